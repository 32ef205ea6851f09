from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from atucp.reports import ReportError
from atucp.reports.choice import Choice
from atucp.solver import Answer, Box, Load, Placement, Plan, Shipment
from support.reporting import DEAR, DOLLAR_AT_HALF, ELSEWHERE, EUR1, LOW, WIDE, compared, mixed, service, twelve

DOLLARS = service("US", "3", "USD")


def test_the_saving_is_against_the_next_best_service():
    choice = Choice.of(twelve(services=[service("DEAREST", "9"), WIDE, DEAR]))
    assert (choice.best.service, choice.next_best.service, choice.saving) == (WIDE, DEAR, Decimal("256.00"))
    assert choice.concerns == []


def test_a_saving_across_currencies_is_in_the_currency_of_the_best():
    choice = Choice.of(twelve(services=[WIDE, DOLLARS], exchange=DOLLAR_AT_HALF))
    assert (choice.best.service, choice.saving) == (DOLLARS, 2 * 588 - 844)


def test_without_a_rate_there_is_no_best_service_and_the_shipment_needs_attention():
    choice = Choice.of(twelve(services=[DOLLARS, WIDE]))
    assert (choice.best, choice.saving, len(choice.priced)) == (None, None, 2)
    assert choice.concerns == ["Prices in EUR and USD cannot be compared without an exchange rate"]


def test_a_failed_service_needs_attention_though_another_has_a_plan():
    comparison = twelve(services=[WIDE])
    comparison = replace(comparison, answers=(*comparison.answers, Answer(DEAR, "failed", reason="out of memory")))
    assert Choice.of(comparison).concerns == ["DEAR failed: out of memory"]


def test_an_unserved_shipment_is_told_the_nearest_miss():
    def concerns(*services):
        return Choice.of(compared(mixed().shipment, None, services)).concerns

    expired = service("OLD", "1", valid_until=date(2026, 1, 1))
    assert concerns(ELSEWHERE) == ["No service flies FRA → JFK"]
    assert "the rates end on 2026-01-01" in concerns(ELSEWHERE, expired)[0]
    assert "taller than" in concerns(ELSEWHERE, expired, LOW)[0]


@pytest.mark.parametrize(("x", "kg", "flagged"), [(0, 100, True), (0, 99, False), (750, 100, False), (760, 100, True)])
def test_a_heavy_lopsided_unit_needs_attention(x, kg, flagged):
    plan = Plan((Load(EUR1, (Placement("a", x, 250, 0, 300, 300, 300),)),))
    concerns = Choice.of(compared(Shipment("S", (Box("a", 300, 300, 300, 1000 * kg),)), plan)).concerns
    assert ["centre of gravity" in concern for concern in concerns] == [True] * flagged


@pytest.mark.parametrize(
    ("code", "reason"), [("LOW", "taller than"), ("ELSEWHERE", "from AMS"), ("X", "no such service")]
)
def test_asking_for_a_service_without_a_plan_gives_the_reason(code, reason):
    with pytest.raises(ReportError, match=reason):
        Choice.of(mixed()).on(code)
