"""Whether a lone column of weights is for one carton or for the whole line."""

import math
import statistics

from ..cells.units import GRAMS, unit_in
from ..options import WeightPer
from ..tables.body import Body
from .evidence import Evidence, mostly, times
from .headers import is_per
from .running_sums import rough
from .weight_column import WeightColumn, stated_basis

# In kg/m³. At about this, cargo is billed the same by weight as by volume.
_USUAL_DENSITY = 170
_PER: dict[WeightPer, str] = {"carton": "for one carton", "line": "for the whole line"}


def weight_basis(
    own: WeightColumn, unit: str, counts: list[int], volumes: list[float], evidence: Evidence
) -> WeightPer:
    body, column = evidence.body, own.column
    if body.options.weight_per:
        return body.options.weight_per
    if (
        {"piece", "each"} & set(column.terms)
        and not {"carton", "gross"} & set(column.terms)
        and _counts_goods_too(body, counts)
    ):
        report = body.fault if "piece" in column.terms else body.warn
        report(f"{column} may be the weight of a piece inside a carton; if it is not, give --weight-per carton")
    if own.basis or max(counts) <= 1:
        return own.basis or "carton"
    lines: dict[WeightPer, list[float]] = {"carton": times(own.values, counts), "line": own.values}
    tests = {
        "the total": lambda per: evidence.totals_hold("weight", lines[per], column),
        "the net weight": lambda per: _is_above_net(body, own, lines[per], counts),
    }
    for source, test in tests.items():
        borne_out: list[WeightPer] = [per for per in lines if test(per)]
        if len(borne_out) == 1:
            body.note(f"{column} is read as the weight {_PER[borne_out[0]]}, which {source} bears out (--weight-per)")
            return borne_out[0]
    if "carton" in column.terms or is_per(column.terms, "cartons"):
        body.note(f"{column} is read as the weight {_PER['carton']} (--weight-per)")
        return "carton"
    kilograms = [value * float(GRAMS[own.unit or unit]) / 1000 for value in own.values]
    per = _by_density(kilograms, counts, volumes, is_gross="gross" in column.terms)
    body.warn(f"{column} is taken for the weight {_PER[per]}, a guess from the cartons' sizes (--weight-per)")
    return per


def _counts_goods_too(body: Body, counts: list[int]) -> bool:
    goods = body.table.holding("quantity", "pieces_per_carton")
    return any([rough(text, body.mark) for text in body.texts(column)] != counts for column in goods)


def _is_above_net(body: Body, own: WeightColumn, lines: list[float], counts: list[int]) -> bool:
    """Whether these weights of lines are a little above the net weights, where the header of those is plain."""
    for net in body.table.holding("net_weight"):
        if (per := stated_basis(net.terms)) and unit_in(net.terms, GRAMS) in (None, own.unit) and net != own.column:
            values = [rough(text, body.mark) for text in body.texts(net)]
            triples = zip(lines, values if per == "line" else times(values, counts), counts, strict=True)
            return mostly(least <= gross < least * 1.9 for gross, least, count in triples if least and count > 1)
    return False


def _by_density(kilograms: list[float], counts: list[int], volumes: list[float], is_gross: bool) -> WeightPer:
    """The reading under which cartons of many to a line are about as dense as single ones, and as usual cargo."""
    triples = zip(kilograms, counts, volumes, strict=True)
    lines = [(math.log(kg * 1e9 / volume), math.log(count)) for kg, count, volume in triples if kg * count * volume]
    usual = statistics.fmean([math.log(_USUAL_DENSITY), *(density for density, count in lines if not count)])
    gains = [(density - usual) ** 2 - (density - count - usual) ** 2 for density, count in lines if count]
    # Packing lists often give gross weights for the line; a plain "weight" is more often that of one piece.
    return "line" if gains and statistics.fmean(gains) > (0 if is_gross else 4) else "carton"
