from contextlib import closing

import pytest
from sqlalchemy import func, select
from sqlalchemy.exc import DBAPIError

from atucp.models import Database, ShipmentRow, store_shipments
from support.cargo import small

COUNT = select(func.count(ShipmentRow.id))


def test_a_reader_keeps_its_view_and_holds_up_no_writer(database):
    with database.read() as reader:
        assert reader.scalar(COUNT) == 0
        with database.write(exclusive=True) as writer:
            store_shipments(writer, [small("A")])
        assert reader.scalar(COUNT) == 0


def test_a_process_that_stalls_in_a_transaction_loses_its_locks_and_may_try_again(postgres_url):
    with closing(Database(postgres_url, stall_seconds=0.2)) as stalling, closing(Database(postgres_url)) as other:
        with pytest.raises(DBAPIError) as caught, stalling.write(exclusive=True), other.write(exclusive=True):
            pass
        assert stalling.may_pass(caught.value)
