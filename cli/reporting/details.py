"""One service's plan in the terminal: its price, its pieces, its steps and its air waybill."""

from rich.console import Console

from ...reports.choice import Priced
from ...reports.figures import cm, counted, figure, kg, m3, money, percent, shipment_route, size
from ...reports.pieces import pieces_of, side_up
from ...reports.waybill import Waybill
from ...solver import Shipment, price_loose
from .tables import add_row, line, new_table

MOST_DETAILED = 3
_STANDS = {"h": "upright", "w": "on its side", "l": "on its end"}


def print_offer(shipment: Shipment, priced: Priced, console: Console, steps: bool) -> None:
    console.print()
    console.print(line(priced.service.code, "bold cyan"))
    _print_price(shipment, priced, console)
    console.print()
    _print_pieces(shipment, priced, console)
    if steps:
        _print_steps(shipment, priced, console)


def _print_price(shipment: Shipment, priced: Priced, console: Console) -> None:
    service, offer = priced
    table = new_table("Charge", "", f">{offer.quote.currency}")
    for charge in offer.quote.charges:
        add_row(table, [charge.name, charge.detail, money(charge.amount)])
    add_row(table, ["total", "", money(offer.quote.price)], "bold")
    add_row(table, ["lower bound", f"gap {percent(offer.gap)}", money(offer.lower_bound)], "dim")
    if loose := price_loose(shipment, service):
        detail = f"{figure(loose.chargeable_kg)} kg" + ("" if service.loose_pieces else ", not accepted")
        add_row(table, ["if loose", detail, money(loose.price)], "dim")
    console.print(table)


def _print_pieces(shipment: Shipment, priced: Priced, console: Console) -> None:
    table = new_table("Piece", "", ">Boxes", "Outer size, cm", ">Billed height", ">Gross kg")
    for number, piece in enumerate(pieces_of(shipment, priced.service, priced.offer.plan), 1):
        which = "loose" if piece.loose else f"unit {number}"
        gross = figure(kg(piece.gross * piece.quantity))
        add_row(
            table, [which, piece.name, piece.boxes * piece.quantity, size(piece.size), cm(piece.billed_height), gross]
        )
    console.print(table)


def _print_steps(shipment: Shipment, priced: Priced, console: Console) -> None:
    boxes = {box.name: box for box in shipment.boxes}
    for number, load in enumerate(priced.offer.plan.loads, 1):
        table = new_table(">Step", "Box", "Which way up", "Across × deep × high", ">Left", ">Front", ">Up", "")
        for step, (name, x, y, z, dx, dy, dz) in enumerate(load.placements, 1):
            stands, warning = _STANDS[side_up(boxes[name], dz)], "" if boxes[name].stackable else "nothing on top"
            add_row(table, [step, name, stands, size((dx, dy, dz)), cm(x), cm(y), cm(z), warning])
        console.print()
        console.print(line(f"Unit {number}, {load.unit.code}", "bold"), line("in cm from its front left corner", "dim"))
        console.print(table)


def print_waybill(shipment: Shipment, priced: Priced, console: Console) -> None:
    waybill, quote = Waybill.of(shipment, *priced), priced.offer.quote
    console.print(line(f"{shipment.reference} on {priced.service.code}", "bold"), line(shipment_route(shipment), "dim"))
    table = new_table("", "")
    table.show_header = False
    add_row(table, ["Pieces", f"{quote.pieces:,}, holding {counted(waybill.boxes, 'box', 'boxes')}"])
    add_row(table, ["Gross weight", f"{figure(kg(quote.gross))} kg"])
    add_row(table, ["Chargeable weight", f"{figure(quote.chargeable_kg)} kg"])
    add_row(table, ["Volume", f"{figure(m3(waybill.volume))} m³, billed as {figure(m3(quote.volume))} m³"])
    for index, group in enumerate(waybill.dimensions):
        add_row(table, ["" if index else "Dimensions", f"{group}, {figure(kg(group.gross))} kg"])
    console.print(table)
    console.print()
