from dataclasses import replace
from decimal import Decimal

import pytest

from atucp.solver import (
    Box,
    ExchangeRates,
    InvalidPlanError,
    Load,
    Placement,
    Plan,
    Service,
    Settings,
    Shipment,
    Surcharge,
    UnitType,
    compare,
    problem_key,
    rank_prices,
    select,
    solve,
)
from support.tariffs import random_priced_case, tariff

SMALL, LARGE = UnitType("small", 800, 600, 10**6), UnitType("large", 1200, 800, 10**6)
SERVICE = Service("S", (SMALL, LARGE), 1600, tariff("2", minimum_charge=Decimal(1000)))
SHIPMENT = Shipment("S", [Box("a", 400, 400, 400, 1000)])


def one_box_plan(unit, x, y):
    return Plan((Load(unit, (Placement("a", x, y, 0, 400, 400, 400),)),))


def test_among_equal_prices_volume_decides_then_balance_then_the_restart_number():
    plans = [one_box_plan(LARGE, 400, 200), one_box_plan(SMALL, 0, 0), *[one_box_plan(SMALL, 200, 100)] * 2]
    assert select(SHIPMENT, SERVICE, reversed(list(enumerate(plans)))).offer.restart == 2


def test_an_invalid_plan_is_never_selected():
    with pytest.raises(InvalidPlanError):
        select(SHIPMENT, SERVICE, [(0, one_box_plan(SMALL, 500, 0))])


def test_currencies_are_compared_only_through_a_given_rate():
    prices = {"A": (Decimal(100), "EUR"), "B": (Decimal(105), "USD")}
    assert rank_prices(prices, ExchangeRates()) == []
    assert rank_prices(prices, ExchangeRates("EUR", {"USD": Decimal("0.9")})) == ["B", "A"]
    assert rank_prices({"B": prices["B"]}, ExchangeRates()) == ["B"]


def test_services_share_restarts_only_where_their_best_plans_must_agree():
    def key(service, algorithm="extended"):
        return problem_key(SHIPMENT, service, algorithm)

    other_rates = replace(SERVICE, code="T", units=(LARGE, SMALL), tariff=tariff({0: "9", 45: "3"}), origins=("FRA",))
    per_piece = replace(SERVICE, tariff=tariff("2", surcharges=(Surcharge("handling", Decimal(9), "piece"),)))
    assert key(other_rates) == key(SERVICE)
    assert key(per_piece) != key(SERVICE)
    assert key(per_piece, "paper") == key(SERVICE, "paper")
    assert key(replace(SERVICE, max_height=1500), "paper") != key(SERVICE, "paper")


def test_the_paper_search_ends_its_restarts_only_on_a_plan_that_no_tariff_could_better():
    paper = Settings("paper")
    assert solve(SHIPMENT, SERVICE, paper).at_bound
    assert not solve(SHIPMENT, replace(SERVICE, units=(replace(SMALL, cost=Decimal(5)), LARGE)), paper).at_bound


@pytest.mark.parametrize("seed", range(6))
def test_more_restarts_never_give_a_dearer_plan(seed):
    shipment, service = random_priced_case(seed)
    prices = [compare(shipment, [service], Settings(effort=0.1), n).best.offer.quote.price for n in (1, 2, 4)]
    assert prices == sorted(prices, reverse=True)
