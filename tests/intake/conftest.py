import pytest

from atucp.intake import InputError, ReadOptions, read_lists, read_services


class Reading:
    """Reads text or bytes as a file, with the options given by name."""

    def __init__(self, folder, read, name):
        self.path, self.read = folder / name, read

    def __call__(self, content, **options):
        self.path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self.read(self.path, ReadOptions(**options))

    def refusal(self, content, **options):
        with pytest.raises(InputError) as raised:
            self(content, **options)
        return str(raised.value).replace(f"{self.path.parent}/", "")


@pytest.fixture
def packing_list(tmp_path):
    return Reading(tmp_path, read_lists, "list.csv")


@pytest.fixture
def rate_sheet(tmp_path):
    return Reading(tmp_path, read_services, "rates.csv")


@pytest.fixture
def services_file(tmp_path):
    return Reading(tmp_path, read_services, "services.toml")
