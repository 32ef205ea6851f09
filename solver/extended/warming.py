"""Loads the kernels ahead of their first use."""

from decimal import Decimal
from functools import cache

from ..compiled.jit import announce_compiling
from ..service import Service, UnitType
from ..shipment import Box
from ..tariff import Tariff
from .kernels.balancing import balance
from .single_unit import fullest_load


@cache
def warm_up() -> None:
    announce_compiling(balance, "extended")
    service = Service("warm-up", (UnitType("unit", 1, 1, 1),), 1, Tariff("-", ((Decimal(0), Decimal(1)),)))
    fullest_load([Box("box", 1, 1, 1, 1)], service, effort=1, seed=0, should_stop=lambda: False)
