import pytest

from tests.turnover import write


@pytest.fixture
def grades_of(plan_of, tmp_path):
    def read(files, keys="", listed=None):
        write(tmp_path, files)
        return plan_of(f"[grades]\nfiles = {listed or list(files)}\n{keys}").grades

    return read
