from dataclasses import replace
from datetime import date

import pytest
from sqlalchemy import text
from typer.testing import CliRunner

from atucp.cli.app import app
from support.reporting import DEAR, LOW, WIDE, cartons, service
from support.runs import finished_run

JANUARY = cartons("JAN", origin="FRA", destination="JFK", ready_date=date(2027, 1, 31))
FEBRUARY = cartons("FEB", origin="FRA", destination="ORD", ready_date=date(2027, 2, 1))


@pytest.fixture
def atucp(monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)))
        assert result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def history(database):
    """Three runs. Each shipment fills one pallet, at 588.00 on WIDE, 844.00 on DEAR and 460.00 on NEW.

    1. JAN, FEB and UNDATED.
    2. The same, carried over, and BAD, which has no boxes.
    3. JAN as it was, FEB with a new lane and LATE, after NEW has come.
    """
    first = [JANUARY, FEBRUARY, cartons("UNDATED")]
    finished_run(database, first, [DEAR, LOW, WIDE])
    with database.write() as connection:
        connection.execute(text("INSERT INTO shipments (reference) VALUES ('BAD')"))
    finished_run(database, first)
    third = [JANUARY, replace(FEBRUARY, destination="JFK"), replace(FEBRUARY, reference="LATE")]
    finished_run(database, third, [service("NEW", "1.5"), WIDE])
    return database
