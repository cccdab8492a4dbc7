import gc
import os
import shutil
from collections import Counter

# The tests already use every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from batch.factors.load import load_factors, packaged_file
from tests.factors.look_alike import civil_service_book
from tests.helpers import cli

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every case of the costliest tests")


def is_in_an_ordinary_run(item, place):
    """A `sampled` test keeps every fourth case, or else those whose parameters the mark's `keep` is true of."""
    mark = item.get_closest_marker("sampled")
    if mark is None:
        return True
    if "keep" in mark.kwargs:
        return mark.kwargs["keep"](**item.callspec.params)
    return place % 4 == 0


def pytest_collection_modifyitems(config, items):
    """Leaves the other cases to `pytest --thorough`, so that every check can be run in ten minutes on two cores."""
    if config.getoption("--thorough"):
        return
    seen = Counter()
    kept = []
    left_out = []
    for item in items:
        (kept if is_in_an_ordinary_run(item, seen[item.function]) else left_out).append(item)
        seen[item.function] += 1
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def pytest_collection_finish():
    """Spares the garbage collector from searching all that has been imported, again and again."""
    gc.collect()
    gc.freeze()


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


@pytest.fixture(scope="session")
def loaded_file(tmp_path_factory):
    """The packaged file, with made-up factors imported for Great Britain and for Northern Ireland's alpha."""
    folder = tmp_path_factory.mktemp("loaded")
    path = shutil.copyfile(packaged_file(), folder / "factors.xlsx")
    for nation in ("gb", "ni"):
        civil_service_book(nation, alpha_only=nation == "ni").save(folder / "download.xlsx")
        options = ("--factor-set", nation, "--in-force", "2012-04-01", "--yes", "--factors", path)
        result = cli("factors", "import", folder / "download.xlsx", *options)
        assert result.exit_code == 0, result.output
    return path


@pytest.fixture(scope="session")
def loaded(loaded_file):
    return load_factors(loaded_file)


@pytest.fixture
def loaded_factor_file(loaded_file, tmp_path):
    return shutil.copyfile(loaded_file, tmp_path / "factors.xlsx")


@pytest.fixture(scope="session")
def new_working_folder(tmp_path_factory):
    """What `init` lays out, for a test to copy."""
    folder = tmp_path_factory.mktemp("working")
    assert cli("init", folder).exit_code == 0
    return folder
