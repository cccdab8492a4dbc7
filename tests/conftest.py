import shutil

import pytest
from hypothesis import settings

from batch.factors.load import load_factors, packaged_file

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def factors():
    return load_factors(packaged_file())


@pytest.fixture
def factor_file(tmp_path):
    """A copy to edit, which commands pick up as ./factors.xlsx."""
    return shutil.copyfile(packaged_file(), tmp_path / "factors.xlsx")
