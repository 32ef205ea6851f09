"""Services side by side in the terminal: a table for each shipment, or a summary of many."""

import sys
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from rich.console import Console

from ...reports.choice import Choice, Priced
from ...reports.figures import counted, figure, kg, m3, money, percent, pieces_in_words, shipment_route
from ...reports.totals import Totals
from ...solver import Comparison
from .tables import add_row, line, new_table, say

MOST_TABLES = 12
MOST_LINES = 10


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
    most = sys.maxsize if everything else MOST_LINES
    _print_prices(choice.priced[:most], choice.best, console)
    for answer in choice.refusals(most):
        say(console, f"{answer.service.code} ({answer.status}): {answer.reason}", "dim")
    if left_out := choice.left_out(most):
        say(console, f"Not shown: {left_out}", "dim")
    if choice.best:
        best, other = choice.best, choice.next_best
        verdict = f"Best: {best.service.code} at {money(best.offer.quote.price, best.offer.quote.currency)}"
        if other and choice.saving:
            verdict += f", {money(choice.saving, best.offer.quote.currency)} less than {other.service.code}"
        say(console, verdict, "green")
    for concern in choice.concerns:
        say(console, concern, "yellow")


def _print_prices(shown: Sequence[Priced], best: Priced | None, console: Console) -> None:
    if not shown:
        return
    table = new_table("Service", "Pieces", ">Gross\nkg", ">Volumetric\nkg", ">Chargeable\nkg", ">Price", ">Gap")
    for priced in shown:
        offer, quote = priced.offer, priced.offer.quote
        weights = [figure(weight, 1) for weight in (kg(quote.gross), quote.volumetric_kg)]
        cells = [priced.service.code, pieces_in_words(offer.plan), *weights, figure(quote.chargeable_kg)]
        cells += money(quote.price, quote.currency), percent(offer.gap)
        add_row(table, cells, "bold" if priced is best else None)
    console.print(table)


def _print_summary(choices: Iterable[Choice], console: Console) -> None:
    totals = Totals()
    for choice in choices:
        totals.add(choice)
    say(console, f"{counted(totals.shipments, 'shipment')}, {counted(totals.boxes, 'box', 'boxes')}", "bold")
    if totals.services:
        table = new_table("Best\nservice", ">Shipments", ">Units", ">Loose", ">Chargeable\nkg", ">Spend", ">Saving")
        for row in totals.services:
            counts = [figure(value, 1) for value in (row.shipments, row.units, row.loose, row.chargeable_kg)]
            add_row(table, [row.service, *counts, money(row.spend, row.currency), money(row.saving)])
        console.print(table)
        say(console, f"Total: {totals.spend}; saved against the next-best services: {totals.saving}", "green")
    if attention := totals.attention:
        say(console, f"Needing attention: {len(attention):,}", "yellow")
        for entry in attention[:MOST_LINES]:
            say(console, f"{entry.reference}: {entry.concern}")
        if len(attention) > MOST_LINES:
            say(console, f"and {len(attention) - MOST_LINES:,} more", "dim")
