from dataclasses import replace
from decimal import Decimal

import pytest

from atucp.solver import (
    Box,
    InvalidPlanError,
    Load,
    LoosePieces,
    Placement,
    Plan,
    Service,
    Shipment,
    UnitType,
    faults,
    verify,
)
from support.tariffs import tariff

UNIT = UnitType("U", 1200, 800, 100_000, base_height=150)
SERVICE = Service("S", (UNIT,), 1150, tariff("1"))
BOXES = {
    box.name: box
    for box in (
        Box("a", 400, 400, 300, 1000),
        Box("lower", 400, 400, 290, 1000),
        Box("too low", 400, 400, 289, 1000),
        Box("sheet", 400, 400, 5, 1000),
        Box("glass", 400, 400, 300, 1000, stackable=False),
        Box("lead", 400, 400, 300, 99_001),
    )
}


def judged(*places, service=SERVICE, turned=None):
    """The faults of one load of (name, x, y, z), for a shipment of just those boxes."""
    names = [name for name, *_ in places]
    shipment = Shipment("S", [replace(BOXES[name], quantity=names.count(name)) for name in set(names)])
    placements = tuple(Placement(name, *corner, *(turned or BOXES[name].shapes[0])) for name, *corner in places)
    return faults(shipment, service, Plan((Load(UNIT, placements),)))


@pytest.mark.parametrize(
    "places",
    [
        [("a", 800, 400, 0), ("a", 400, 400, 0), ("glass", 600, 400, 300)],
        [("a", 0, 0, 0), ("a", 100, 0, 300)],
        [("a", 0, 0, 0), ("lower", 400, 0, 0), ("a", 300, 0, 300)],
        [("glass", 0, 0, 0), ("a", 400, 0, 0), ("a", 400, 0, 300)],
    ],
)
def test_sound_loads_pass(places):
    assert judged(*places) == []


@pytest.mark.parametrize(
    ("places", "fault"),
    [
        ([("a", 801, 0, 0)], "outside the unit"),
        ([("a", 0, -1, 0)], "outside the unit"),
        ([("a", 0, 0, z) for z in (0, 300, 600, 900)], "outside the unit"),
        ([("a", 0, 0, 0), ("a", 399, 399, 0)], "overlaps"),
        ([("a", 0, 0, 0), ("a", 0, 0, 0)], "overlaps"),
        ([("a", 0, 0, 1)], "floats"),
        ([("a", 0, 0, 0), ("a", 0, 0, 301)], "floats"),
        ([("a", 0, 0, 0), ("a", 101, 0, 300)], "is supported"),
        ([("a", 0, 0, 0), ("too low", 400, 0, 0), ("a", 300, 0, 300)], "only 25%"),
        ([("a", 0, 0, 0), ("sheet", 0, 0, 300), ("a", 200, 0, 305)], "only 50%"),
        ([("a", 0, 0, 300), ("lower", 0, 0, 0)], "listed before"),
        ([("glass", 0, 0, 0), ("a", 400, 0, 0), ("a", 400, 0, 300), ("a", 399, 0, 600)], "above non-stackable"),
        ([("lead", 0, 0, 0), ("a", 400, 0, 0)], "payload"),
    ],
)
def test_each_broken_rule_is_named(places, fault):
    assert any(fault in found for found in judged(*places))


def test_a_box_may_only_stand_on_the_sides_it_allows():
    assert "forbidden side" in judged(("a", 0, 0, 0), turned=(300, 400, 400))[0]
    assert "wrong size" in judged(("a", 0, 0, 0), turned=(400, 399, 300))[0]


def test_without_a_support_rule_a_box_must_still_touch():
    free = replace(SERVICE, min_support=Decimal(0))
    assert judged(("a", 0, 0, 0), ("a", 399, 0, 300), service=free) == []
    assert "floats" in judged(("a", 0, 0, 0), ("a", 400, 0, 300), service=free)[0]


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (Plan(()), "0 packed of 1"),
        (Plan((), (LoosePieces("a", 1),)), "may not fly loose"),
        (Plan((), (LoosePieces("b", 1),)), "not on the list"),
        (Plan((Load(replace(UNIT, tare=1), (Placement("a", 0, 0, 0, 400, 400, 300),)),)), "not in the catalogue"),
        (Plan((Load(UNIT, (Placement("a", 0, 0, 0, 400, 400, 300),)), Load(UNIT, ()))), "empty"),
    ],
)
def test_a_plan_must_account_for_every_box_and_unit(plan, fault):
    with pytest.raises(InvalidPlanError, match=fault):
        verify(Shipment("S", [BOXES["a"]]), SERVICE, plan)
