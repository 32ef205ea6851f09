"""Services side by side in the terminal: a table for each shipment, or a summary of many."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice

from rich.console import Console

from ...reports.choice import Choice
from ...reports.figures import counted, figure, kg, m3, money, percent, pieces_in_words, shipment_route
from ...reports.totals import Totals
from ...solver import Answer, Comparison
from .tables import add_row, line, new_table

MOST_TABLES = 12
MOST_LINES = 10
MOST_INELIGIBLE = 3


def print_comparisons(comparisons: Iterable[Comparison], console: Console) -> None:
    choices = map(Choice.of, comparisons)
    first = list(islice(choices, MOST_TABLES + 1))
    if not first:
        console.print("No shipments.")
    elif len(first) > MOST_TABLES:
        _print_summary(chain(first, choices), console)
    else:
        for choice in first:
            print_choice(choice, console)
            console.print()
        if len(first) > 1:
            _print_summary(first, console)


def print_choice(choice: Choice, console: Console, everything: bool = False) -> None:
    """Long lists of services are cut short unless `everything` is asked for."""
    shipment = choice.shipment
    cargo = f"{counted(shipment.box_count, 'box', 'boxes')}, {figure(kg(shipment.weight))} kg, "
    facts = filter(None, [cargo + f"{figure(m3(shipment.volume))} m³", shipment_route(shipment)])
    console.print(line(shipment.reference, "bold"), line(" " + "; ".join(facts), "dim"))
    _print_prices(choice, console, len(choice.priced) if everything else MOST_LINES)
    _print_reasons(choice.refused, console, len(choice.refused) if everything else MOST_LINES)
    if everything or len(choice.ineligible) <= MOST_INELIGIBLE:
        _print_reasons(choice.ineligible, console, len(choice.ineligible))
    else:
        console.print(line(f"{len(choice.ineligible):,} services are not open to its lane, date or aircraft", "dim"))
    if choice.best:
        best, other = choice.best, choice.next_best
        verdict = f"Best: {best.service.code} at {money(best.offer.quote.price, best.offer.quote.currency)}"
        if other and choice.saving:
            verdict += f", {money(choice.saving, best.offer.quote.currency)} less than {other.service.code}"
        console.print(line(verdict, "green"))
    for concern in choice.concerns:
        console.print(line(concern, "yellow"))


def _print_prices(choice: Choice, console: Console, most: int) -> None:
    if not choice.priced:
        return
    table = new_table("Service", "Pieces", ">Gross kg", ">Volum. kg", ">Charged kg", ">Price", ">Gap")
    for priced in choice.priced[:most]:
        offer, quote = priced.offer, priced.offer.quote
        weights = [figure(weight, 1) for weight in (kg(quote.gross), quote.volumetric_kg)]
        cells = [priced.service.code, pieces_in_words(offer.plan), *weights, figure(quote.chargeable_kg)]
        cells += money(quote.price, quote.currency), percent(offer.gap)
        add_row(table, cells, "bold" if priced is choice.best else None)
    console.print(table)
    _print_rest(len(choice.priced) - most, console)


def _print_reasons(answers: Sequence[Answer], console: Console, most: int) -> None:
    for answer in answers[:most]:
        console.print(line(f"{answer.service.code} ({answer.status}): {answer.reason}", "dim"))
    _print_rest(len(answers) - most, console)


def _print_rest(count: int, console: Console) -> None:
    if count > 0:
        console.print(line(f"and {count:,} more", "dim"))


def _print_summary(choices: Iterable[Choice], console: Console) -> None:
    totals, concerns = Totals(), []
    for choice in choices:
        totals.add(choice)
        if choice.concerns and len(concerns) < MOST_LINES:
            concerns.append(f"{choice.shipment.reference}: {choice.concerns[0]}")
    console.print(line(f"{counted(totals.shipments, 'shipment')}, {counted(totals.boxes, 'box', 'boxes')}", "bold"))
    if totals.services:
        table = new_table("Best service", ">Shipments", ">Units", ">Loose", ">Charged kg", ">Spend", ">Saving")
        for row in totals.services:
            counts = [figure(value, 1) for value in (row.shipments, row.units, row.loose, row.chargeable_kg)]
            add_row(table, [row.service, *counts, money(row.spend, row.currency), money(row.saving)])
        console.print(table)
        console.print(line(f"Total: {totals.spend}; saved against the next-best services: {totals.saving}", "green"))
    if concerns:
        console.print(line(f"Needing attention: {totals.needing_attention:,}", "yellow"))
        for concern in concerns:
            console.print(line(concern))
        _print_rest(totals.needing_attention - len(concerns), console)
