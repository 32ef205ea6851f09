import json

import pytest
from typer.testing import CliRunner

from atucp.cli.app import app


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def atucp(*arguments):
    return CliRunner().invoke(app, arguments)


def test_read_prints_the_canonical_list_and_its_assumptions_apart(tmp_path):
    (tmp_path / "pl.csv").write_text("Aantal;Maße;kg/ctn\n2;600x400x300;9,5\n", encoding="utf-8")
    result = atucp("read", "pl.csv", "--column", "Aantal=quantity", "--length-unit", "mm", "--ready-date", "2027-03-04")
    assert result.stdout.splitlines()[1] == "pl,1,2,60,40,30,9.5,h,yes,2027-03-04"
    assert "(--side-order)" in result.stderr


def test_read_refuses_a_bad_list_with_status_2_and_prints_none_of_it(tmp_path):
    (tmp_path / "pl.csv").write_text("Cartons,Size cm,kg/ctn\n2,60x40x30,9\n[red]3,60x40x30,9\n")
    result = atucp("read", "pl.csv")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "row 3, column A 'Cartons': '[red]3'" in result.stderr


def test_read_shows_a_rate_sheet_as_a_services_file(tmp_path):
    (tmp_path / "rates.csv").write_text("Carrier,Origin,Dest,MIN,N,+45\nXA,FRA,JFK,80,4.10,3\n")
    result = atucp("read", "--services", "rates.csv", "--currency", "usd", "--exchange-rate", "USD=0.92EUR")
    for line in ('[services."XA FRA-JFK"]', "rates = { 0 = 4.10, 45 = 3 }", 'currency = "USD"', "USD = 0.92"):
        assert line in result.stdout.splitlines()


@pytest.mark.parametrize(
    "flags", [[], ["a", "--column", "Qty"], ["a", "--exchange-rate", "0.9"], ["a", "--currency", "€"]]
)
def test_read_refuses_flags_that_make_no_sense(tmp_path, flags):
    (tmp_path / "a").write_text("Cartons,Size cm,kg/ctn\n2,60x40x30,9\n")
    assert atucp("read", *flags).exit_code == 2


def test_what_init_writes_is_packed_as_it_is():
    assert atucp("init").exit_code == 0
    result = atucp(
        "pack", "list.csv", "--services", "services.toml", "--format", "json", "--restarts", "1", "--jobs", "1"
    )
    (shipment,) = json.loads(result.stdout)["shipments"]
    assert [plan["status"] for plan in shipment["plans"]] == ["ok", "ok"]
    assert shipment["best_service"]
    assert not atucp("read", "list.csv").stderr + atucp("read", "--services", "services.toml").stderr


def test_init_keeps_a_file_that_exists(tmp_path):
    (tmp_path / "services.toml").write_text("mine")
    result = atucp("init")
    assert ((tmp_path / "services.toml").read_text(), (tmp_path / "list.csv").exists()) == ("mine", True)
    assert "services.toml exists" in result.stderr
