"""Servers and databases for all tests. Each pytest process starts its own, on first use."""

import os
import shutil
from contextlib import closing

import pytest

from atucp.migrations import upgrade
from atucp.models import Database
from support.servers import Postgres, Redis


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch, tmp_path):
    """No test may reach the developer's own database or broker."""
    for name in [name for name in os.environ if name.startswith("ATUCP_") and name != "ATUCP_CACHE_DIR"]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("ATUCP_DATABASE_URL", f"sqlite:///{tmp_path / 'atucp.db'}")


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        server.execute("CREATE DATABASE migrated")
        with closing(Database(server.url("migrated"))) as template:
            upgrade(template)
        yield server


@pytest.fixture(scope="session")
def _migrated_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("migrated") / "atucp.db"
    with closing(Database(f"sqlite:///{path}")) as template:
        upgrade(template)
    return path


@pytest.fixture
def sqlite_url(_migrated_file, tmp_path):
    return f"sqlite:///{shutil.copy(_migrated_file, tmp_path / 'atucp.db')}"


@pytest.fixture
def postgres_url(postgres):
    return postgres.new_database(template="migrated")


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, monkeypatch):
    """An empty, migrated database of each kind. Commands use it too, through ATUCP_DATABASE_URL."""
    url = request.getfixturevalue(f"{request.param}_url")
    monkeypatch.setenv("ATUCP_DATABASE_URL", url)
    return url


@pytest.fixture
def database(database_url):
    with closing(Database(database_url)) as opened:
        yield opened


@pytest.fixture
def broker():
    with Redis() as server:
        yield server
