import os
from contextlib import closing

import pytest

from atucp.intake import read_lists
from atucp.models import Database
from atucp.models.shipments import current_shipment_ids, load_shipments
from atucp.scheduler import Inbox, inbox
from support.cargo import small, write_list


@pytest.fixture
def database(sqlite_url):
    with closing(Database(sqlite_url)) as opened:
        yield opened


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def drop(path, shipments, second=0):
    os.utime(write_list(path, shipments), (second, second))


def stored(database, *references):
    with database.read() as connection:
        return list(load_shipments(connection, current_shipment_ids(connection, references).values())[0].values())


def test_the_newest_file_wins_and_no_earlier_file_is_overwritten(database, folder):
    drop(folder / "b.csv", [small("A", 1)], second=1)
    drop(folder / "a.csv", [small("A", 2)], second=2)
    Inbox(folder, read_lists).import_into(database)
    assert stored(database, "A") == [small("A", 2)]
    drop(folder / "a.csv", [small("A", 3)])
    Inbox(folder, read_lists).import_into(database)
    assert {path.name for path in (folder / "imported").glob("*.csv")} == {"a.csv", "a-2.csv", "b.csv"}


def test_a_bad_file_is_set_aside_whole_with_its_errors(database, folder):
    drop(folder / "good.csv", [small("GOOD")], second=2)
    bad = write_list(folder / "bad.csv", [small("FINE")])
    bad.write_text(bad.read_text() + "BROKEN,a,1,-40,30,20,5\n")
    os.utime(bad, (1, 1))
    Inbox(folder, read_lists).import_into(database)
    assert stored(database, "GOOD", "FINE", "BROKEN") == [small("GOOD")]
    assert "row 4" in (folder / "rejected" / "bad.csv.errors.txt").read_text()


def test_files_that_are_still_being_written_are_left_alone(database, folder, monkeypatch):
    drop(folder / "upload.csv.part", [small("PART")])
    write_list(folder / "growing.csv", [small("GROWING")])
    monkeypatch.setattr(inbox, "QUIET_SECONDS", 3600)
    monkeypatch.setattr(inbox.time, "sleep", lambda _: write_list(folder / "growing.csv", [small("A"), small("B")]))
    Inbox(folder, read_lists).import_into(database)
    assert {path.name for path in folder.iterdir()} == {"upload.csv.part", "growing.csv"}
