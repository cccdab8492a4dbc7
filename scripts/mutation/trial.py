"""Tries one mutant against some tests. The fault is planted as the module is imported, so no file is touched."""

from dataclasses import dataclass
from functools import cache
from importlib.machinery import SourceFileLoader
from types import CodeType
from unittest import mock

import pytest

from scripts.mutation.forking import in_a_fork, run_pytest
from scripts.mutation.mutants import Mutant
from scripts.mutation.targets import ROOT

# A mutant that takes this much longer than the unchanged code is taken to loop for ever.
_TIMES_SLOWER = 3
# This allows for importing the project, collecting the tests and making their shared fixtures.
_SECONDS_TO_START = 20


@dataclass(frozen=True)
class Verdict:
    """Whether the tests noticed a mutant."""

    noticed: bool
    failed_test: str | None = None  # There is none if the mutant could not be imported, crashed or ran out of time.


class _Chooser:
    """A pytest plugin that runs only the given tests, in the given order, and remembers which failed."""

    def __init__(self, tests: list[str]) -> None:
        self.tests = tests
        self.failed_test: str | None = None

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        collected = {item.nodeid: item for item in items}
        items[:] = [collected[test] for test in self.tests if test in collected]

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            self.failed_test = report.nodeid


def try_mutant(mutant: Mutant, tests: list[str], usual_seconds: float) -> Verdict:
    """Runs the tests in order on the mutant, as far as the first that fails."""
    if not tests:
        return Verdict(noticed=False)
    limit = int(_SECONDS_TO_START + _TIMES_SLOWER * usual_seconds)
    project = _compiled_project()
    return in_a_fork(lambda: _run(mutant, tests, project), limit) or Verdict(noticed=True)


@cache
def _compiled_project() -> dict[str, CodeType]:
    """Compiles the project and its tests once, by path, so that no fork has to."""
    files = [*ROOT.glob("batch/**/*.py"), *ROOT.glob("tests/**/*.py")]
    return {str(file): compile(file.read_bytes(), file, "exec", dont_inherit=True) for file in files}


def _run(mutant: Mutant, tests: list[str], project: dict[str, CodeType]) -> Verdict:
    code_by_path = project | {str(ROOT / mutant.file): mutant.compiled()}
    usual_code_of = SourceFileLoader.get_code

    def code_of(loader: SourceFileLoader, module: str) -> CodeType | None:
        return code_by_path.get(loader.path) or usual_code_of(loader, module)

    chooser = _Chooser(tests)
    test_files = sorted({test.partition("::")[0] for test in tests})
    with mock.patch.object(SourceFileLoader, "get_code", code_of):
        status, _ = run_pytest(["--tb=no", *test_files], chooser)
    return Verdict(status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED), chooser.failed_test)
