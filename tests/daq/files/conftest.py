import pytest

from daq.files import FileOptions, read_rows


@pytest.fixture
def save(tmp_path):
    def write(content, name="readings.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def rows(save):
    def read(content, name="readings.csv", **options):
        return list(read_rows(save(content, name), FileOptions(**options)))

    return read


@pytest.fixture
def fields(rows):
    """The fields of every row, none of which may have a problem."""

    def read(content, name="readings.csv", **options):
        found = rows(content, name, **options)
        assert [row.problem for row in found if row.problem] == []
        return [row.fields for row in found]

    return read
