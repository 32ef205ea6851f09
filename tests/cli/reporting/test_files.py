import csv
import io
import json

import pytest
from jsonschema import validate
from openpyxl import load_workbook

from atucp.reports.site.folder import page_path
from support.reporting import ODD_TEXT, WIDE, cartons
from support.runs import finished_run, queued_run

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def test_every_export_and_the_site_hold_the_run_that_is_asked_for(atucp, history, tmp_path):
    plans = json.loads(atucp("export", 2, "--format", "json").stdout)
    validate(plans, json.loads(atucp("schema", "plans").stdout))
    best = [(shipment["reference"], shipment["best_service"]) for shipment in plans["shipments"]]
    assert best == [("JAN", "WIDE"), ("FEB", "WIDE"), ("UNDATED", "WIDE"), ("BAD", None)]
    assert "no boxes" in plans["shipments"][3]["error"]

    rows = csv.DictReader(io.StringIO(atucp("export", "--format", "csv", "--best", "--shipment", "LATE").stdout))
    assert [(row["shipment"], row["service"], row["price"]) for row in rows] == [("LATE", "NEW", "460.00")]

    atucp("export", 1, "--best", "-o", tmp_path / "plans.xlsx")
    book = load_workbook(tmp_path / "plans.xlsx")
    assert [row[1] for row in book["Plans"].values] == ["Service", "WIDE", "WIDE", "WIDE"]
    assert list(book["Summary"].values)[1] == ("WIDE", 3, 3, 0, 768, 1764, 768, "EUR")

    atucp("report", 2, "-o", tmp_path / "site")
    index = (tmp_path / "site/index.html").read_text("utf-8")
    assert all(words in index for words in ("Run 2", "1,764.00", "no boxes", page_path("UNDATED")))
    assert "588.00" in (tmp_path / "site" / page_path("UNDATED")).read_text("utf-8")


@on_sqlite
def test_a_mistake_is_named_and_nothing_is_lost(atucp, database, tmp_path):
    assert "no run yet" in atucp("export", status=2).stderr
    finished_run(database, [cartons()], [WIDE])
    kept = tmp_path / "kept.json"
    kept.write_text("mine")
    for arguments, cause in [
        (["export", 9, "-o", kept], "no run 9"),
        (["export", "--shipment", "X", "-o", kept], "has no shipment X"),
        (["export", "--table", "charges", "-o", kept], "--table goes with --format csv"),
        (["export", "-o", tmp_path], "it is a folder"),
        (["export", "-o", tmp_path / "no" / "plans.csv"], "no such folder"),
        (["export", "-o", database.file], "is a database"),
        (["report", "-o", kept], "is not a folder"),
    ]:
        assert cause in atucp(*arguments, status=2).stderr
    assert kept.read_text() == "mine"


@on_sqlite
def test_an_unfinished_run_is_exported_with_a_warning(atucp, database):
    queued_run(database, [cartons(ODD_TEXT)], [WIDE])
    result = atucp("export")
    assert "run 1 is running" in result.stderr
    [shipment] = json.loads(result.stdout)["shipments"]
    assert (shipment["reference"], shipment["plans"][0]["status"]) == (ODD_TEXT, "failed")
