import subprocess
import sys
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from atucp.solver import Box, ProblemError, Service, Settings, Shipment, Tariff, UnitType, refusal, solve
from support.tariffs import tariff

BOX = Box("a", 600, 400, 400, 1000)
SHIPMENT = Shipment("S", [BOX], "FRA", "JFK", date(2027, 3, 1))
SERVICE = Service("S", (UnitType("U", 1200, 800, 50_000),), 1600, tariff("1"), loose_pieces=False)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: replace(BOX, length=0), "length"),
        (lambda: replace(BOX, height=40.5), "whole number"),
        (lambda: replace(BOX, quantity=10**9), "quantity"),
        (lambda: replace(BOX, vertical="up"), "vertical"),
        (lambda: Shipment("S", []), "no boxes"),
        (lambda: Shipment("S", [BOX, BOX]), "2 lines are named a"),
        (lambda: Tariff("EUR", ((Decimal(0), 2.05),)), "Decimal"),
        (lambda: tariff("NaN"), "a rate"),
        (lambda: replace(SERVICE, min_support=Decimal(75)), "min_support"),
        (lambda: Settings(time_limit=0), "time limit"),
    ],
)
def test_nonsense_is_refused_with_its_cause(make, message):
    with pytest.raises(ProblemError, match=message):
        make()


@pytest.mark.parametrize(
    ("shipment_changes", "service_changes", "status", "reason"),
    [
        ({"freighter_only": True}, {}, "ineligible", "needs a freighter"),
        ({}, {"origins": ("MUC",)}, "ineligible", "from MUC, not from FRA"),
        ({}, {"destinations": ("ORD",)}, "ineligible", "to ORD, not to JFK"),
        ({}, {"valid_from": date(2027, 3, 2)}, "ineligible", "start on 2027-03-02"),
        ({}, {"valid_until": date(2027, 2, 28)}, "ineligible", "end on 2027-02-28"),
        ({"boxes": [replace(BOX, length=2505)]}, {}, "infeasible", "250.5 x 40 x 40 cm and 1 kg, fits no unit"),
        ({"boxes": [replace(BOX, weight=50_001)]}, {}, "infeasible", "heavier than any unit's payload"),
        ({"boxes": [replace(BOX, height=1601)]}, {"loose_pieces": True}, "infeasible", "taller than the 160 cm deck"),
    ],
)
def test_a_service_says_why_it_cannot_take_a_shipment(shipment_changes, service_changes, status, reason):
    shipment, service = replace(SHIPMENT, **shipment_changes), replace(SERVICE, **service_changes)
    refused = refusal(shipment, service)
    assert refused.status == status
    assert reason in refused.reason
    with pytest.raises(ProblemError, match="cannot take"):
        solve(shipment, service)


def test_a_shipment_is_held_only_to_the_lane_and_date_that_it_states():
    day = SHIPMENT.ready_date
    service = replace(SERVICE, origins=("fra",), destinations=("JFK",), valid_from=day, valid_until=day)
    assert refusal(SHIPMENT, service) is None
    assert refusal(Shipment("S", [BOX]), service) is None


def test_importing_the_library_loads_neither_numba_nor_numpy():
    script = "import sys, atucp.solver; print(sorted({'numba', 'numpy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
