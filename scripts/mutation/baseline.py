"""Runs the tests on the unchanged code, to check that they pass and to learn which lines each one reaches."""

import ast
import importlib
import time
from collections.abc import Generator
from dataclasses import dataclass

import coverage
import pytest

from scripts.mutation.forking import in_a_fork, run_pytest
from scripts.mutation.mutants import Mutant
from scripts.mutation.targets import ROOT

# Coverage files each line under a context. Ours are a test's id, a shared fixture's name, or this.
_ON_IMPORT = "on import"


@dataclass(frozen=True)
class Baseline:
    """What the tests did on the unchanged code."""

    seconds: dict[str, float]  # The processor time of each test, by its id.
    tests_of_context: dict[str, set[str]]
    contexts_of_line: dict[str, dict[int, list[str]]]  # By file, and then by line number.

    def tests_reaching(self, mutant: Mutant) -> set[str]:
        """Chooses the tests that could notice a mutant. A line that runs on import could affect any of them."""
        contexts_of_line = self.contexts_of_line[mutant.file]
        contexts = {context for line in mutant.lines for context in contexts_of_line.get(line, [])}
        if not contexts and _is_constant(mutant):
            # Python folds constants into their statement, so a line that holds nothing else is never seen to run.
            return set(self.seconds)
        return {test for context in contexts for test in self.tests_of_context.get(context, ())}

    def tests_reaching_file(self, file: str) -> set[str]:
        """Lists the tests that run any line of a file themselves."""
        contexts = {context for contexts in self.contexts_of_line[file].values() for context in contexts}
        return contexts & self.seconds.keys()


def _is_constant(mutant: Mutant) -> bool:
    return not any(isinstance(node, ast.Name) for node in ast.walk(mutant.node))


class _Recorder:
    """A pytest plugin that times each test and tells coverage whose lines are running."""

    def __init__(self, measurement: coverage.Coverage) -> None:
        self.measurement = measurement
        self.seconds: dict[str, float] = {}
        self.tests_of_context: dict[str, set[str]] = {}
        self.contexts = [_ON_IMPORT]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Function) -> Generator[None, object, object]:
        for context in (_ON_IMPORT, item.nodeid, *item.fixturenames):
            self.tests_of_context.setdefault(context, set()).add(item.nodeid)
        started = time.process_time()
        outcome = yield from self._within(item.nodeid)
        self.seconds[item.nodeid] = time.process_time() - started
        return outcome

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: pytest.FixtureDef[object]) -> Generator[None, object, object]:
        # A shared fixture runs once, but its lines matter to every test that uses it.
        if fixturedef.scope == "function":
            return (yield)
        return (yield from self._within(fixturedef.argname))

    def _within(self, context: str) -> Generator[None, object, object]:
        self.contexts.append(context)
        self.measurement.switch_context(context)
        try:
            return (yield)
        finally:
            self.contexts.pop()
            self.measurement.switch_context(self.contexts[-1])


def measure_baseline(tests: tuple[str, ...], files: list[str]) -> Baseline:
    """Runs the tests once, and stops the whole run if any fails, since every mutant would then seem noticed."""
    outcome = in_a_fork(lambda: _measure(tests, files))
    if not isinstance(outcome, Baseline):
        raise SystemExit(f"{outcome or ''}\nThe tests do not pass on the unchanged code, so nothing was mutated.")
    return outcome


def _measure(tests: tuple[str, ...], files: list[str]) -> Baseline | str:
    """Returns the baseline, or pytest's output if the tests fail."""
    measurement = coverage.Coverage(data_file=None, config_file=False, include=[str(ROOT / file) for file in files])
    recorder = _Recorder(measurement)
    measurement.start()
    measurement.switch_context(_ON_IMPORT)
    _import_modules(files)
    status, output = run_pytest(["--tb=short", *tests], recorder)
    measurement.stop()
    if status != pytest.ExitCode.OK:
        return output
    measured = measurement.get_data()
    contexts_of_line = {file: dict(measured.contexts_by_lineno(str(ROOT / file))) for file in files}
    return Baseline(recorder.seconds, recorder.tests_of_context, contexts_of_line)


def _import_modules(files: list[str]) -> None:
    """Imports the files now. Commands import late, which would credit a module's constants to one test alone."""
    for file in files:
        importlib.import_module(file.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
