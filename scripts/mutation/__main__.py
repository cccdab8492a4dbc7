"""Plants small faults in the code that bears money, and prints each one that the tests do not notice.

Run it as `python -m scripts.mutation [PATH ...]`, on Linux or macOS. It changes no source file. A survivor needs
either a test with an independent expected value or a reason why it is harmless. The exit status is 1 if any survives.
"""

import argparse
import json
import os
import random
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from scripts.mutation.baseline import Baseline, measure_baseline
from scripts.mutation.forking import import_libraries
from scripts.mutation.mutants import Mutant, mutants_of
from scripts.mutation.targets import ROOT, source_files, tests_for
from scripts.mutation.trial import try_mutant

_SURVIVORS_FILE = ROOT / ".mutation_cache" / "survivors.json"


def main() -> int:
    options = _read_options()
    files = source_files(options.paths)
    os.chdir(ROOT)
    possible = [mutant for file in files for mutant in mutants_of(file)]
    chosen = _choose(possible, options)
    print(f"Trying {len(chosen)} of {len(possible)} mutants.", flush=True)

    by_tests: defaultdict[tuple[str, ...], list[Mutant]] = defaultdict(list)
    for mutant in chosen:
        by_tests[tuple(options.tests or tests_for(mutant.file))].append(mutant)

    import_libraries()
    started = time.monotonic()
    outcomes: Counter[str] = Counter()
    for tests, mutants in by_tests.items():
        for mutant, outcome in _try_all(mutants, tests, options.every_test):
            outcomes[outcome] += 1
            _remember(mutant, survived=outcome != "noticed")
            if outcome != "noticed":
                print(f"{outcome}: {mutant}", flush=True)

    survivors = outcomes["survived"] + outcomes["never run"]
    print(
        f"The tests noticed {outcomes['noticed']} of {len(chosen)} mutants in {time.monotonic() - started:.0f} seconds."
        f" {survivors} survived, of which {outcomes['never run']} were never run."
    )
    return 1 if survivors else 0


def _read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m scripts.mutation", description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="source files or folders (default: all that bear money)")
    parser.add_argument("--sample", type=int, metavar="N", help="try only N mutants, chosen at random")
    parser.add_argument("--seed", type=int, default=1, help="the seed of the sample (default: 1)")
    parser.add_argument("--survivors", action="store_true", help="try only those that survived when last tried")
    parser.add_argument("--match", metavar="TEXT", help="try only those whose printed line would hold this text")
    parser.add_argument("--tests", nargs="+", metavar="TEST", help="use these tests in place of the usual ones")
    parser.add_argument(
        "--every-test",
        action="store_true",
        help="also run the tests that never reach the changed line, which matters where its result is cached",
    )
    return parser.parse_args()


def _choose(mutants: list[Mutant], options: argparse.Namespace) -> list[Mutant]:
    """Narrows the mutants to those that the options ask for."""
    if options.survivors:
        survivors = _stored_survivors()
        mutants = [mutant for mutant in mutants if mutant.name in survivors]
    if options.match:
        mutants = [mutant for mutant in mutants if options.match in str(mutant)]
    if options.sample is not None:
        # Each mutant draws its own lot, so a small edit to the code leaves most of the sample as it was.
        by_lot = sorted(mutants, key=lambda mutant: random.Random(f"{options.seed} {mutant.name}").random())
        drawn = {mutant.name for mutant in by_lot[: options.sample]}
        mutants = [mutant for mutant in mutants if mutant.name in drawn]
    return mutants


def _try_all(mutants: list[Mutant], tests: tuple[str, ...], every_test: bool) -> Iterator[tuple[Mutant, str]]:
    """Yields each mutant with its outcome: "noticed", "survived" or "never run"."""
    baseline = measure_baseline(tests, sorted({mutant.file for mutant in mutants}))
    print(f"{len(baseline.seconds)} tests pass on the unchanged code: {' '.join(tests)}", flush=True)
    catches: defaultdict[str, Counter[str]] = defaultdict(Counter)  # By file, how many mutants each test has noticed.
    for mutant in mutants:
        candidates = set(baseline.seconds) if every_test else baseline.tests_reaching(mutant)
        in_order = _likeliest_first(candidates, mutant.file, baseline, catches[mutant.file])
        verdict = try_mutant(mutant, in_order, sum(baseline.seconds[test] for test in candidates))
        if verdict.failed_test:
            catches[mutant.file][verdict.failed_test] += 1
        if verdict.noticed:
            yield mutant, "noticed"
        else:
            yield mutant, "survived" if candidates else "never run"


def _likeliest_first(tests: set[str], file: str, baseline: Baseline, catches: Counter[str]) -> list[str]:
    """Puts first the tests that have noticed a fault in this file, then those that run it, each cheapest first."""
    runs_the_file = baseline.tests_reaching_file(file)
    return sorted(tests, key=lambda test: (not catches[test], test not in runs_the_file, baseline.seconds[test]))


def _stored_survivors() -> set[str]:
    return set(json.loads(_SURVIVORS_FILE.read_text())) if _SURVIVORS_FILE.exists() else set()


def _remember(mutant: Mutant, survived: bool) -> None:
    """Stores each outcome as it comes, so that an interrupted run loses nothing."""
    others = _stored_survivors() - {mutant.name}
    survivors = others | {mutant.name} if survived else others
    _SURVIVORS_FILE.parent.mkdir(exist_ok=True)
    _SURVIVORS_FILE.write_text(json.dumps(sorted(survivors), indent=0))


if __name__ == "__main__":
    raise SystemExit(main())
