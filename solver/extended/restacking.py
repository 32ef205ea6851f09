"""Looks for lower and more central centres of gravity at the same price."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from .budget import Budget
from .fill import Fill
from .kernels.balancing import DECK, MASS, balance
from .kernels.records import Integers
from .loader import Loader
from .rebuilding import load_onto
from .styles import Style
from .workshop import Workshop

# Nearly solid loads have their weight at half height anyway, and like very mixed ones could hardly be found again.
_FULLEST = 0.95
_MOST_KINDS = 16
_MOST_BOXES = 100
_WORK_PER_BOX = 100_000
_MOST_UNITS_COMPARED = 12
_MOST_BLOCKS = 1000
_STYLES = [
    Style(
        width=6,
        branching=6,
        noise=noise,
        corners=corners,
        climb=16,
        contact_reach=0.04,
        contact_power=power,
        seeks_balance=True,
    )
    for noise, corners, power in ((0.0, 3, 3), (1.0, 0, 1), (1.0, 3, 1))
]


class Steadied(NamedTuple):
    imbalance: float
    fill: Fill


class Restacker:
    """Remembers the steadiest stacking of each set of boxes on each unit."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self._known: dict[tuple, Steadied] = {}
        self._masses = np.empty(len(shop.weights), MASS)
        self._masses["weight"], self._masses["stackable"] = shop.weights + 1e-9, shop.cargo.kinds["stackable"]

    def restacked(self, fill: Fill) -> Fill:
        """The same boxes on the same unit."""
        if fill.contents() in self._known or (self._is_worth_it(fill) and not self.shop.budget.is_overdue()):
            return self._steadied(fill).fill
        return fill

    def trade(self) -> bool:
        """Deals the boxes of two units of the best plan anew. False if it has no two that are worth it."""
        shop = self.shop
        places = [place for place, fill in enumerate(shop.best) if self._is_worth_it(fill)]
        if len(places) < 2:
            return False
        pair = shop.random.sample(places, 2)
        old = [shop.best[place] for place in pair]
        stock = shop.stock_of(old)
        values = shop.values.draw(stock, 0.1) * shop.generator.uniform(0.5, 1, len(stock))
        new = load_onto(shop, stock, [fill.hold for fill in old], values, shop.random.randint(0, 3))
        if new:
            self.offer([fill for place, fill in enumerate(shop.best) if place not in pair] + new)
        return True

    def offer(self, plan: list[Fill]) -> None:
        """Keeps a plan if it is the cheapest so far, or as cheap and steadier."""
        shop = self.shop
        if shop.offer(plan) != shop.best_cost or not shop.best:
            return
        new, old = _not_in(shop.best, plan), _not_in(plan, shop.best)
        affordable = len(new) <= _MOST_UNITS_COMPARED and all(map(self._is_worth_it, new + old))
        if affordable and self._imbalance(new) < self._imbalance(old):
            shop.best = plan

    def _imbalance(self, fills: list[Fill]) -> float:
        return sum(self._steadied(fill).imbalance for fill in fills)

    def _is_worth_it(self, fill: Fill) -> bool:
        roomy = fill.volume <= _FULLEST * fill.hold.capacity
        return roomy and len(fill.boxes) <= _MOST_BOXES and len(set(fill.boxes["kind"].tolist())) <= _MOST_KINDS

    def _steadied(self, fill: Fill) -> Steadied:
        key = fill.contents()
        if key not in self._known:
            found = [fill, *self._stackings(fill, self.shop.cargo.count(fill.boxes))]
            self._known[key] = min(map(self._balanced, found), key=lambda steadied: steadied.imbalance)
        return self._known[key]

    def _stackings(self, fill: Fill, stock: Integers) -> list[Fill]:
        """It has a budget of its own, since it also runs once the search is over."""
        shop, budget = self.shop, Budget(_WORK_PER_BOX * len(fill.boxes), lambda: 0.0)
        loader = Loader(shop.cargo, stock, budget, _MOST_BLOCKS, joins=False)
        values = np.sqrt(shop.volumes * (shop.weights + 1))
        found = [
            loader.fill(fill.hold, stock, values, style, shop.chance) for style in _STYLES if not budget.is_spent()
        ]
        shop.budget.spend(budget.work + 15_000 * len(fill.boxes))
        return [other for other in found if len(other.boxes) == len(fill.boxes) and other.totals == fill.totals]

    def _balanced(self, fill: Fill) -> Steadied:
        cargo, hold, boxes = self.shop.cargo, fill.hold, fill.boxes.copy()
        rules = (cargo.support_ppm, cargo.level_tolerance, cargo.service.billed_height == "built")
        deck = np.array([(hold.dx, hold.dy, hold.dz, *rules)], DECK)
        imbalance = balance(boxes, np.empty_like(boxes), self._masses, deck, self.shop.chance)
        return Steadied(imbalance, fill._replace(boxes=boxes))


def _not_in(others: list[Fill], fills: list[Fill]) -> list[Fill]:
    by_contents = {fill.contents(): fill for fill in fills}
    surplus = Counter(fill.contents() for fill in fills) - Counter(fill.contents() for fill in others)
    return [by_contents[contents] for contents in surplus.elements()]
