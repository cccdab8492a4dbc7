import os
import re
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

# Each of these repeats, for a further scheme or variant, a costly check that an ordinary run makes for another. They
# are left to `pytest --thorough`, so that every check can be run in under ten minutes on two cores.
ONLY_WHEN_THOROUGH = re.compile(
    r"""test_with_less_to_go_on\w+\[(teachers-late|pcsps-early)-(nothing_given|only_payroll_rate|after_commutation)
      | test_with_every_fact\w+\[(?!lgps).*in_their_file
      | test_our_own_results_agree_in_every_column\[sample-\*
    """,
    re.VERBOSE,
)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every case of the costliest tests")


def pytest_collection_modifyitems(config, items):
    """Keeps the first case of a test that is marked `sampled`, and every fourth after it."""
    if config.getoption("--thorough"):
        return
    seen = Counter()
    kept, left_out = [], []
    for item in items:
        is_passed_over = item.get_closest_marker("sampled") and seen[item.function] % 4
        seen[item.function] += 1
        (left_out if is_passed_over or ONLY_WHEN_THOROUGH.match(item.name) else kept).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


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
