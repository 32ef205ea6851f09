"""Reads one table of a rate sheet into services."""

import functools
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from ...solver import ProblemError, Service, Tariff
from ..cells.dates import shown_order
from ..cells.text import plain, read_name
from ..messages import CellError, quoted, some
from ..tables.body import Body
from ..tables.statements import Statement
from .currencies import Currencies, read_currency, take_currency
from .rate_cells import Hold, read_airports, read_height, read_holds, read_lane, read_validity, read_volumetric
from .rate_fields import Fields
from .rate_headers import SURCHARGES, terms_of
from .rate_prices import Prices, read_prices
from .rate_surcharges import add_surcharges
from .toml_file import catalogue

_DATE_FIELDS = ("validity", "valid_from", "valid_until")


class Draft(NamedTuple):
    """A service whose code may have to be told from another's, by these `marks` in turn."""

    service: Service
    marks: tuple[str, ...]


class _Row(NamedTuple):
    """What a row says besides its prices."""

    carrier: str | None
    product: str | None
    via: str | None
    lane: tuple[tuple[str, ...], tuple[str, ...]]
    holds: tuple[Hold, ...]
    currency: Currencies | None
    validity: tuple[date | None, date | None]
    max_height: int | None
    volumetric: dict[str, Any] | None


def read_drafts(body: Body, stated: list[Statement], carrier: str) -> list[Draft]:
    fields = Fields(body, stated)
    rows = _rows(fields)
    drafts, unpriced = [], set(range(len(rows)))
    for prices in read_prices(fields):
        if "included" not in terms_of(prices[0].product):
            add_surcharges(fields, prices)
        for line, row, own in _joined(fields, rows, prices):
            try:
                drafts += _drafts(body, row._replace(carrier=row.carrier or carrier), own) if own.rates else []
            except (CellError, ProblemError) as error:
                body.findings.fault(body.place(line), error)
        unpriced -= {line for line, own in enumerate(prices) if own.rates or fields.columns("weight_break")}
    if any(not draft.service.tariff.minimum_charge for draft in drafts):
        body.note("where no minimum is given, there is none (--column 'HEADER=minimum')")
    if unpriced:
        body.findings.warn(body.lines_place(sorted(unpriced)), "there is no rate, so no service")
    for own in set(stated) - fields.applied:
        text = f"{own.column.header} {own.value}"
        if re.search(r"\d", text) and {*SURCHARGES, "valid"} & set(terms_of(text)):
            body.findings.warn(body.table.sheet.place(own.row), f"{quoted(text)} is not applied")
    return drafts


def _rows(fields: Fields) -> list[_Row]:
    mark = fields.body.mark
    heights = fields.columns("max_height")
    columns = (
        fields.values("carrier", read_name, fill_down=True),
        fields.values("product", read_name),
        fields.values("via", read_name),
        _lanes(fields),
        _holds(fields),
        _currencies(fields),
        _validities(fields),
        fields.values(
            "max_height", functools.partial(read_height, mark=mark, header=heights[0].header if heights else "")
        ),
        fields.values("volumetric", functools.partial(read_volumetric, mark=mark)),
    )
    return list(itertools.starmap(_Row, zip(*columns, strict=True)))


def _lanes(fields: Fields) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    origins, destinations = (fields.values(end, read_airports, fill_down=True) for end in ("origin", "destination"))
    lanes = fields.values("lane", read_lane) if not any(destinations) else [None] * len(origins)
    result = [lane or (one or (), other or ()) for lane, one, other in zip(lanes, origins, destinations, strict=True)]
    for end, name in enumerate(("origin", "destination")):
        places = sorted({place for lane in result for place in lane[end]})
        if not places:
            fields.body.note(f"no {name} is given, so the rates hold for any (--column 'HEADER={name}')")
        elif odd := [quoted(place) for place in places if len(place) != 3]:
            fields.body.warn(f"{some(odd, 3)}: no airport code, so only a shipment whose {name} is spelt so will match")
    return result


def _holds(fields: Fields) -> list[tuple[Hold, ...]]:
    body = fields.body
    given = read_holds(body.options.deck) if body.options.deck else None

    def parse(text: str) -> tuple[Hold, ...] | None:
        try:
            return read_holds(text)
        except CellError:
            if not given:
                raise
            return None

    if len(columns := fields.columns("deck")) > 1:
        holds = body.read(
            columns[0], parse, [" ".join(own).strip() for own in zip(*map(body.texts, columns), strict=True)]
        )
    else:
        holds = fields.values("deck", parse)
    for column in fields.columns("product") if not any(holds) else ():
        holds = body.glance(column, read_holds)
    for column in fields.columns("is_freighter"):
        ticked = (re.fullmatch("(?i)y|yes|x|ja|true|1", text) for text in body.texts(column))
        holds = [read_holds("freighter") if tick else own for tick, own in zip(ticked, holds, strict=True)]
    usual = given or read_holds("passenger")
    result = [
        tuple(usual[0] if hold.is_guess and usual[0].aircraft == "passenger" else hold for hold in own or usual)
        for own in holds
    ]
    if any(hold.is_guess for own in result for hold in own):
        body.note("where no deck is named, the service is taken to be a wide-body's lower deck (--deck)")
    return result


def _currencies(fields: Fields) -> list[Currencies | None]:
    """A remark such as "All rates in EUR" needs no label."""
    remarks = [own for own in fields.stated if own.column.field not in ("surcharge", "minimum", "currency")]
    named = {found for own in remarks if (found := take_currency(f"{own.column.header} {own.value}")[0])}
    remarked = named.pop() if len(named) == 1 else None
    return [own or remarked for own in fields.values("currency", read_currency, fill_down=True)]


def _validities(fields: Fields) -> list[tuple[date | None, date | None]]:
    body = fields.body
    texts = [text for column in fields.columns(*_DATE_FIELDS) for text in body.texts(column)]
    texts += [own.value for own in fields.stated if own.column.field in _DATE_FIELDS]
    order = body.date_order(texts) or shown_order(f"{own.column.header} {own.value}" for own in fields.stated)
    read = (fields.values(own, functools.partial(read_validity, order=order, field=own)) for own in _DATE_FIELDS)
    result = []
    for found in zip(*read, strict=True):
        starts, ends = ([pair[end] for pair in found if pair and pair[end]] for end in (0, 1))
        result.append((starts[-1] if starts else None, ends[-1] if ends else None))
    if any(map(any, result)) and not all(map(any, result)):
        body.note("a row without dates is valid at any time")
    return result


def _joined(fields: Fields, rows: list[_Row], prices: list[Prices]) -> Iterator[tuple[int, _Row, Prices]]:
    """Where each break has a row of its own, the rows that agree in all else are one tariff."""
    lines = list(zip(itertools.count(), rows, prices))
    if not fields.columns("weight_break"):
        yield from lines
        return
    tariffs: dict[str, tuple[int, _Row, Prices]] = {}
    for line, row, own in lines:
        first = tariffs.setdefault(repr(row), (line, row, Prices()))[2]
        for weight in own.rates.keys() & first.rates.keys():
            fields.body.findings.fault(fields.body.place(line), f"a second rate from {plain(weight)} kg")
        first.rates |= own.rates
        first.currencies += own.currencies
        first.minimum, first.surcharges = own.minimum or first.minimum, first.surcharges or own.surcharges
    yield from tariffs.values()


def _drafts(body: Body, row: _Row, prices: Prices) -> list[Draft]:
    currency = _currency(body, [*filter(None, [row.currency]), *prices.currencies])
    tariff = Tariff(
        currency, tuple(prices.rates.items()), prices.minimum, tuple(prices.surcharges), **row.volumetric or {}
    )
    origins, destinations = row.lane
    lane = "-".join("/".join(end) or "any" for end in row.lane) if origins or destinations else ""
    code = " ".join(filter(None, (row.carrier, row.product, prices.product, lane)))
    start, end = row.validity
    drafts = []
    for hold in row.holds:
        service = Service(code, tariff=tariff, origins=origins, destinations=destinations, **catalogue(hold.deck))
        own = {"aircraft": hold.aircraft, "max_height": row.max_height or service.max_height}
        marks = (
            hold.deck,
            hold.aircraft,
            f"via {row.via}" if row.via else "",
            f"from {start}" if start else "",
            currency,
        )
        drafts.append(Draft(replace(service, valid_from=start, valid_until=end, **own), marks))
    return drafts


def _currency(body: Body, named: list[Currencies]) -> str:
    """The one currency that all of a row's codes and signs allow."""
    given = (body.options.currency or "").upper()
    if not named and not given:
        raise CellError("no currency is named; give it, such as --currency EUR")
    allowed = [code for code in (named[0] if named else (given,)) if code and all(code in own for own in named)]
    if not allowed:
        raise CellError(
            f"its prices are in {' and '.join(dict.fromkeys(own[0] for own in named))}; a tariff has one currency"
        )
    if given in allowed:
        return given
    if len(allowed) > 1 and allowed[0] != "USD":
        raise CellError(f"the sign may mean {' or '.join(allowed)}; give --currency")
    if len(allowed) > 1:
        body.note("$ is read as USD (--currency)")
    return allowed[0]
