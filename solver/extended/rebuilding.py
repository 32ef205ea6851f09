"""Ruins a few units and loads their boxes again, on a cheaper mix of units or with the slack gathered in one."""

from collections.abc import Sequence

from .cargo import Hold
from .kernels.records import Integers
from .loader import Fill, Loader
from .mixes import cheaper_mix
from .workshop import P, Workshop


def rebuild(shop: Workshop, fills: list[Fill], level: int) -> list[Fill]:
    """One step. Returns the plan as it was unless the new one is at least as good."""
    ruined, kept = _ruin(shop, fills)
    stock = sum(shop.cargo.count(fill.boxes) for fill in ruined)
    cost, holds = shop.cost(fills), [fill.hold for fill in ruined]
    mix = None
    if len(ruined) == 1 or shop.random.random() < P.get("aim", 0.6):
        mix = cheaper_mix(shop, stock, holds, shop.costing.fixed.plus(fill.totals for fill in kept), cost)
    if mix is None and len(ruined) == 1:
        return fills
    if mix:
        shop.random.shuffle(mix)
    rebuilt = load_onto(shop, stock, mix or holds[::-1], level)
    if rebuilt is None:
        return fills
    before, after = (cost[:2], -_gathered_slack(ruined)), (shop.offer(kept + rebuilt)[:2], -_gathered_slack(rebuilt))
    return kept + rebuilt if after <= before else fills


def load_onto(shop: Workshop, stock: Integers, holds: Sequence[Hold], level: int) -> list[Fill] | None:
    """Fills the holds in turn. Gives up once the remaining boxes are too many for the remaining holds."""
    stock, values = stock.copy(), shop.values(stock)
    loader = Loader(shop.cargo, stock, shop.budget, P.get("mbr", 10000))
    fills = []
    for index, hold in enumerate(holds, 1):
        fill = loader.fill(hold, stock, values, shop.style(level), shop.chance)
        if len(fill.boxes):
            fills.append(fill)
            stock -= shop.cargo.count(fill.boxes)
        if not stock.any():
            return fills
        too_bulky = shop.volumes @ stock > sum(later.capacity for later in holds[index:])
        if too_bulky or shop.weights @ stock > sum(later.unit.payload for later in holds[index:]) or shop.is_done():
            break
    return None


def _ruin(shop: Workshop, fills: list[Fill]) -> tuple[list[Fill], list[Fill]]:
    """Draws units with a leaning to those that have the most slack. The first drawn has usually the most."""
    kept = sorted(fills, key=_slack, reverse=True)
    count = min(len(kept), shop.random.choice(P.get("ruin", (1, 2, 2, 3, 3, 4, 5))))
    leanings = [P.get("lean0", 8)] + [P.get("lean", 2)] * (count - 1)
    return [kept.pop(int(len(kept) * shop.random.random() ** leaning)) for leaning in leanings], kept


def _slack(fill: Fill) -> int:
    return fill.hold.capacity - fill.volume


def _gathered_slack(fills: Sequence[Fill]) -> int:
    return sum(_slack(fill) ** 2 for fill in fills)
