import csv
from pathlib import Path

import pytest
from typer.testing import CliRunner

from atucp.cli.app import app
from atucp.intake import read_lists, read_services
from atucp.solver.instances import PAPER_SERVICE, make_instance, paper_instances


def generate(folder, *arguments):
    return CliRunner().invoke(app, ["generate", "-o", str(folder), *arguments])


def contents(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def test_the_files_read_back_as_the_papers_first_instances(tmp_path):
    assert generate(tmp_path / "new", "--count", "2").exit_code == 0
    for scheme in (1, 2, 3):
        expected = tuple(instance.shipment for instance in paper_instances(scheme, count=2))
        assert read_lists(tmp_path / f"new/a{scheme}.csv").shipments == expected
    assert read_services(tmp_path / "new/paper.toml").services == (PAPER_SERVICE,)
    rows = list(csv.DictReader(contents(tmp_path / "new")["optima.csv"].splitlines()))
    assert [(row["shipment"], row["volume_m3"]) for row in rows[:2]] == [("A1-001", "17.016"), ("A1-002", "5.016")]
    assert len(rows) == 6


def test_a_volume_weight_scheme_and_seed_can_be_given(tmp_path):
    generate(tmp_path / "new", "--scheme", "2", "--volume", "1.5", "--weight", "300", "--seed", "7")
    assert contents(tmp_path / "new").keys() == {"a2.csv", "optima.csv", "paper.toml"}
    assert read_lists(tmp_path / "new/a2.csv").shipments == (make_instance(2, 1.5, 300, seed=7).shipment,)


def test_files_are_only_replaced_on_request(tmp_path):
    (tmp_path / "paper.toml").write_text("mine")
    refused = generate(tmp_path, "--count", "1")
    assert (refused.exit_code, contents(tmp_path)) == (2, {"paper.toml": "mine"})
    assert "--force" in refused.stderr
    assert generate(tmp_path, "--count", "1", "--force").exit_code == 0
    assert contents(tmp_path)["paper.toml"] != "mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--volume 3", "--weight"),
        ("--volume 0 --weight 1", "volume"),
        ("--count 101", "100 rows"),
        ("--scheme 4", "scheme"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, arguments, cause):
    result = generate(tmp_path / "new", *arguments.split())
    assert result.exit_code == 2
    assert cause in result.stderr
    assert not (tmp_path / "new").exists()
