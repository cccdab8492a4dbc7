"""The code that bears money, and the tests that should notice a fault in each part of it."""

from pathlib import Path

ROOT = Path(__file__).parents[2]

# Each key is how a source file's path starts, so it serves for a module and for a package alike.
TESTS_OF = {
    "batch/schemes": ["tests/schemes"],
    "batch/reconcile/corrections": ["tests/reconcile/test_corrections*.py", "tests/payroll/test_against_payroll.py"],
    "batch/reconcile/movement": ["tests/reconcile/test_compare*.py"],
    "batch/factors/importing": ["tests/factors/test_gad_workbook*.py", "tests/factors/test_import*.py"],
}

# These make up members for `sample`. A fault in them gives other members, and no wrong figure.
_BEARS_NO_MONEY = "made_up.py"


def source_files(paths: list[Path]) -> list[str]:
    """Lists the Python files at or under the paths, from the project's root. With no paths, it lists every target."""
    everything = [file for file in sorted(ROOT.glob("batch/**/*.py")) if file.name != _BEARS_NO_MONEY]
    if not paths:
        return [_from_root(file) for file in everything if _from_root(file).startswith(tuple(TESTS_OF))]
    chosen = []
    for path in paths:
        found = [_from_root(file) for file in everything if file.is_relative_to(path.resolve())]
        if not found:
            raise SystemExit(f"{path} holds none of the source files of batch/.")
        chosen += found
    return sorted(set(chosen))


def tests_for(source_file: str) -> tuple[str, ...]:
    """Names the test files and folders that should notice a fault in a source file."""
    for start, patterns in TESTS_OF.items():
        if source_file.startswith(start):
            return tuple(_from_root(path) for pattern in patterns for path in sorted(ROOT.glob(pattern)))
    raise SystemExit(f"No tests are listed for {source_file}. Name them with --tests.")


def _from_root(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()
