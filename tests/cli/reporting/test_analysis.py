import json

from atucp.scheduler import Scope
from support.reporting import DOLLAR_AT_HALF, WIDE, cartons, service
from support.runs import comparisons_of, finished_run, queued_run


def printed(result, columns):
    return [tuple(row[column] for column in columns.split()) for row in json.loads(result.stdout)]


def test_spend_counts_each_shipment_once_at_its_latest_answer(atucp, history):
    what_if = finished_run(history, scope=Scope(references=["JAN"], service_codes=["WIDE"]))
    assert comparisons_of(history, what_if)[0].best.service == WIDE
    queued_run(history, [cartons("UNDATED", layers=1)])

    def spend(*options):
        return printed(atucp("spend", "--format", "json", *options), "service destination shipments spend")

    assert spend() == [("NEW", "JFK", 2, "920.00"), ("WIDE", None, 1, "588.00"), ("NEW", "ORD", 1, "460.00")]
    assert spend("--by", "service") == [("NEW", None, 3, "1380.00"), ("WIDE", None, 1, "588.00")]
    assert spend("--from", "2027-01-31", "--to", "2027-01-31", "--by", "lane") == [(None, "JFK", 1, "460.00")]
    assert spend("--from", "2027-02-01", "--to", "2027-02-01", "--by", "service") == [("NEW", None, 2, "920.00")]
    result = atucp("spend")
    assert "Total for 4 shipments: 1,968.00 EUR" in result.stdout
    assert "1 shipment with no best service" in result.stderr
    assert "after its end" in atucp("spend", "--from", "2027-02-01", "--to", "2027-01-01", status=2).stderr


def test_spend_adds_currencies_only_through_a_rate(atucp, database):
    shipments = [cartons("EU", origin="FRA"), cartons("US", origin="JFK")]
    services = [service("EU", "2", origins=("FRA",)), service("US", "2", "USD", origins=("JFK",))]
    finished_run(database, shipments, services)
    assert atucp("spend").stdout.endswith(": 588.00 EUR + 588.00 USD\n")
    finished_run(database, shipments, services, DOLLAR_AT_HALF)
    assert atucp("spend").stdout.endswith(": 588.00 EUR + 588.00 USD = 882.00 EUR\n")


def test_diff_tells_what_changed_and_by_how_much(atucp, history):
    def changes(*runs):
        return printed(atucp("diff", *runs, "--format", "json"), "shipment change service_after difference")

    assert changes(1, 2) == [("BAD", "added", None, None)]
    assert changes(1) == [
        ("FEB", "edited", "NEW", "-128.00"),
        ("JAN", "service", "NEW", "-128.00"),
        ("LATE", "added", "NEW", None),
        ("UNDATED", "removed", None, None),
    ]
    assert "1,176.00 EUR in run 2, 920.00 EUR in run 3" in atucp("diff").stdout
    assert ",-128.00" in atucp("diff", "--format", "csv").stdout


def test_diff_needs_two_runs_and_sees_a_new_rate(atucp, database):
    finished_run(database, [cartons()], [WIDE])
    assert "only one run" in atucp("diff", status=2).stderr
    finished_run(database, [cartons()], [service("WIDE", "2.5")])
    assert printed(atucp("diff", "--format", "json"), "change difference") == [("price", "128.00")]
