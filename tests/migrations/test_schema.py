import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import CheckConstraint, inspect, text

from atucp.migrations import check_schema, current_revision, head_revision, upgrade
from atucp.models import Base, Database, OperationError


def test_the_migrations_build_the_schema_of_the_models(database):
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Base.metadata) == []
        for table in Base.metadata.sorted_tables:
            built = {check["name"] for check in inspect(connection).get_check_constraints(table.name)}
            assert built == {check.name for check in table.constraints if isinstance(check, CheckConstraint)}


def test_upgrading_twice_changes_nothing(database):
    upgrade(database)
    assert current_revision(database) == head_revision()
    check_schema(database)


@pytest.mark.parametrize(("revision", "remedy"), [("0000", "atucp db upgrade"), ("9999", "newer atucp")])
def test_another_schema_is_refused_with_the_remedy(database, revision, remedy):
    with database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = :revision"), {"revision": revision})
    with pytest.raises(OperationError, match=remedy):
        check_schema(database)


def test_foreign_keys_are_on_again_after_an_upgrade(tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/new.db")) as database:
        upgrade(database)
        with database.read() as connection:
            assert connection.scalar(text("PRAGMA foreign_keys")) == 1


def test_two_processes_can_upgrade_postgres_at_once(postgres):
    url = postgres.new_database()
    script = f"from atucp import migrations, models; migrations.upgrade(models.Database({url!r}))"
    processes = [subprocess.Popen([sys.executable, "-c", script]) for _ in range(2)]
    assert [process.wait() for process in processes] == [0, 0]
