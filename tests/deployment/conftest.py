import pytest

from support.site import Site


@pytest.fixture
def site(tmp_path, postgres_url, broker):
    with Site(tmp_path, postgres_url, broker.url) as running:
        yield running


@pytest.fixture
def local_site(tmp_path):
    """No broker, and a SQLite file that does not exist yet."""
    with Site(tmp_path, f"sqlite:///{tmp_path}/new.db") as running:
        yield running
