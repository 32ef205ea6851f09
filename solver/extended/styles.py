"""How a hold is filled, and a choice among the ways that leans to what has worked on this shipment."""

from collections import deque
from random import Random
from typing import NamedTuple

from .kernels.spaces import FROM_FAR_X, FROM_FAR_Y


class Style(NamedTuple):
    width: int = 1
    branching: int = 1
    # The appeal of each block is raised by up to this share.
    noise: float = 0.05
    corners: int = 0
    # The weight of height, against 4 for length and width, in choosing the next space.
    climb: int = 4
    # A gap of this share of a block's side still counts as contact.
    contact_reach: float = 0.0
    contact_power: int = 3
    # How much a non-stackable top is put off while there is room above it.
    capping_power: int = 1
    # Full-height blocks turn the search into one for the best layer.
    prefers_towers: bool = False
    seeks_balance: bool = False

    def at_level(self, level: int) -> "Style":
        """Level 0 is one greedy pass, and each further level takes about twice the work of the one before."""
        if level <= 0:
            return self._replace(width=1, branching=1)
        return self._replace(width=round(2 ** ((level - 1) / 2)), branching=max(2, round(2 ** (level / 2))))


_CHOICES = {
    "noise": (0.05, 0.3),
    "corners": (0, FROM_FAR_X | FROM_FAR_Y),
    "climb": (2, 4, 16),
    "contact_reach": (0.0, 0.0, 0.03),
    "contact_power": (2, 3, 4),
    "capping_power": (0, 1, 3),
    "prefers_towers": (False, False, False, True),
}
_REMEMBERED = 20
# With few kinds a fill is cheap and soon repeats itself, so variety pays. With many, the best style does.
_FEW_KINDS = 30
_FRESH_WITH_FEW, _FRESH_WITH_MANY = 0.35, 0.08


class Styles:
    def __init__(self, random: Random, kinds: int) -> None:
        self._random = random
        self._winners = deque([Style()], _REMEMBERED)
        self._fresh = _FRESH_WITH_FEW if kinds <= _FEW_KINDS else _FRESH_WITH_MANY

    def draw(self, level: int) -> Style:
        """A recent winner, with some of its choices made afresh."""
        random = self._random
        fresh = {name: random.choice(among) for name, among in _CHOICES.items() if random.random() < self._fresh}
        return random.choice(self._winners)._replace(**fresh).at_level(level)

    def reward(self, style: Style) -> None:
        self._winners.append(style)
