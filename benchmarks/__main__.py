"""Prints each ratio beside its bar: python -m benchmarks [PARTS]"""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import click

from benchmarks.processes import Measure, measure, side_by_side

LAST_RELEASE = "b85153a"  # 1.1.0
_TARGETS = {"parquet": "Parquet", "xlsx": "a workbook"}
HELPERS = ("-m", "benchmarks.helpers")


@dataclass(frozen=True)
class Line:
    work: str
    ours: Measure
    against: Measure | None = None
    most_times: float = float("inf")
    most_mib: float = float("inf")

    @property
    def met(self) -> bool:
        is_quick = self.against is None or self.ours.seconds <= self.most_times * self.against.seconds
        return is_quick and not self.ours.peak_mib > self.most_mib

    def __str__(self) -> str:
        bar = f"{self.most_times:.2g}" if self.against else f"{self.most_mib:,} MiB"
        has_bar = min(self.most_times, self.most_mib) < float("inf")
        cells = (
            self.work,
            f"{self.ours.seconds:.1f} s, {self.ours.peak_mib:,.0f} MiB",
            f"{self.against.seconds:.1f} s" if self.against else "",
            f"{self.ours.seconds / self.against.seconds:.2f}" if self.against else "",
            f"{bar}: {'met' if self.met else 'MISSED'}" if has_bar else "",
        )
        return f"| {' | '.join(cells)} |"


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: int

    def sample(self, calculation: str, rows: int, suffix: str = "csv") -> Path:
        path = self.folder / f"{calculation}-{rows}.{suffix}"
        if not path.exists():
            measure("-m", "batch", "sample", calculation, "--rows", rows, "-o", path)
        return path

    def command(self, name: str, target: str, *arguments: object) -> tuple[object, ...]:
        return ("-m", "batch", name, *arguments, "-o", self.folder / target, "--force", "--quiet")

    def line(self, work: str, ours: Sequence[object], against: Sequence[object], most_times: float) -> Line:
        first, second = side_by_side([ours, against], self.repeats)
        return Line(work, first, second, most_times)

    def as_last_released(self, command: Sequence[object]) -> tuple[object, ...]:
        """Gives the same command for the last release to run, with its own factor file."""
        folder = self.folder / "released"
        if not folder.exists():
            archive = subprocess.run(["git", "archive", "--format=zip", LAST_RELEASE], capture_output=True, check=True)
            ZipFile(BytesIO(archive.stdout)).extractall(folder)
        start = "import sys; sys.path.insert(0, sys.argv.pop(1)); from batch.cli import main; main()"
        return ("-c", start, folder, *command[2:], "--factors", folder / "factors.xlsx")

    def workbook(self) -> Iterator[Line]:
        small = self.sample("lgps-late", 2_000, "xlsx")
        large = self.sample("lgps-late", 100_000, "xlsx")
        imports = ("-c", "import pandas, pandera.pandas")
        work = "2,000 members, xlsx to workbook, against importing pandas and pandera"
        yield self.line(work, self.command("run", "run.xlsx", small), imports, 2)
        ours = self.command("run", "run.xlsx", large)
        released = self.as_last_released(self.command("run", "old.xlsx", large))
        yield self.line("100,000, xlsx to workbook, against release 1.1.0", ours, released, 1 / 1.15)
        measure(*HELPERS, "unpack", self.folder / "run.xlsx", self.folder / "run.xml")
        floor = (*HELPERS, "do_the_least", large, self.folder / "run.xml")
        yield self.line(
            "The same, against only importing, reading the cells and compressing", ours, floor, float("inf")
        )

    def two_million(self) -> Iterator[Line]:
        ours = self.command("run", "run.parquet", self.sample("lgps-late", 2_000_000))
        yield self.line("2 million, CSV to Parquet, against release 1.1.0", ours, self.as_last_released(ours), 1 / 1.15)

    def flat(self) -> Iterator[Line]:
        clean = self.sample("lgps-late", 1_000_000)
        messy = self.folder / "lgps-late-messy.csv"
        ours = self.command("run", "run.parquet", clean)
        read = ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1], dtype=str)", clean)
        yield self.line("1 million, CSV to Parquet, against `read_csv` alone", ours, read, 5)
        measure(*HELPERS, "make_messy", clean, messy)
        yield self.line("The same, messy against clean", self.command("run", "run.parquet", messy), ours, 2)

    def ten_million(self) -> Iterator[Line]:
        huge = measure(*self.command("run", "run.parquet", self.sample("lgps-late", 10_000_000)))
        yield Line("10 million, CSV to Parquet", huge, most_mib=1536)

    def arrears(self) -> Iterator[Line]:
        for suffix, name in _TARGETS.items():
            ours, against = (
                self.command("run", f"run.{suffix}", self.sample(each, 100_000)) for each in ("arrears", "lgps-late")
            )
            yield self.line(f"100,000 of `arrears` to {name}, against `lgps-late`", ours, against, 3)

    def theirs(self, extract: Path, *, by_another_table: bool) -> Path:
        other = self.folder / "other.xlsx"
        theirs = self.folder / "theirs.csv"
        measure(*HELPERS, "make_other_factors", other)
        measure(*self.command("run", "theirs.parquet", extract, *(("--factors", other) if by_another_table else ())))
        measure(*HELPERS, "make_theirs", self.folder / "theirs.parquet", theirs, 0 if by_another_table else 9000)
        return theirs

    def reconcile(self) -> Iterator[Line]:
        extract = self.sample("lgps-late", 100_000)
        for how, by_another_table in (("at random", False), ("by another table", True)):
            theirs = self.theirs(extract, by_another_table=by_another_table)
            for suffix, name in _TARGETS.items():
                ours = self.command("reconcile", f"out.{suffix}", extract, theirs)
                against = self.command("run", f"run.{suffix}", extract)
                yield self.line(f"Reconciling 100,000 who differ {how}, to {name}, against a run", ours, against, 3)

    def correct(self) -> Iterator[Line]:
        extract = self.folder / "lgps-late-pensioners.csv"
        terms = ("--arrears-to", "2026-10-01", "--interest", "lgps")
        measure(*HELPERS, "make_pensioners", extract, 100_000)
        measure(*self.command("reconcile", "out.parquet", extract, *terms))
        measure(*HELPERS, "add_payroll_rates", extract, self.folder / "out.corrections.parquet")
        for suffix, name in _TARGETS.items():
            ours = self.command("reconcile", f"out.{suffix}", extract, *terms)
            against = self.command("reconcile", f"out.{suffix}", extract)
            yield self.line(f"Correcting 100,000 who are all wrong, to {name}, against reconciling", ours, against, 2)

    def two_years(self, rows: int) -> tuple[Path, Path]:
        """Makes the workbooks of two runs between which every member moved."""
        extract = self.sample("lgps-late", rows)
        later = self.folder / "lgps-late-later.csv"
        measure(*HELPERS, "make_a_year_later", extract, later)
        measure(*self.command("run", "before.xlsx", extract))
        measure(*self.command("run", "after.xlsx", later))
        return self.folder / "before.xlsx", self.folder / "after.xlsx"

    def compare(self) -> Iterator[Line]:
        ours = self.command("compare", "out.xlsx", *self.two_years(100_000))
        work = "Comparing two workbooks of 100,000 who all moved, against release 1.1.0"
        yield self.line(work, ours, self.as_last_released(ours), 1 / 2)

    def million(self) -> Iterator[Line]:
        extract = self.sample("lgps-late", 1_000_000)
        theirs = self.theirs(extract, by_another_table=False)
        reconciled = measure(*self.command("reconcile", "out.xlsx", extract, theirs))
        yield Line("Reconciling 1 million who all differ, to a workbook", reconciled, most_mib=2048)
        compared = measure(*self.command("compare", "out.xlsx", *self.two_years(1_000_000)))
        yield Line("Comparing two workbooks of 1 million who all moved", compared, most_mib=2048)


_PARTS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    part.__name__: part
    for part in (
        Bench.workbook,
        Bench.flat,
        Bench.two_million,
        Bench.ten_million,
        Bench.arrears,
        Bench.reconcile,
        Bench.correct,
        Bench.compare,
        Bench.million,
    )
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(_PARTS)))
@click.option("--repeats", default=3, show_default=True)
def main(parts: tuple[str, ...], repeats: int) -> None:
    click.echo(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "batch", "--help"], capture_output=True, check=True
    )
    met = [b"pandas" not in imports.stderr]
    click.echo(f"--help takes {measure('-m', 'batch', '--help').seconds:.2f} s and imports {'no ' * met[0]}pandas\n")
    click.echo("| Work | Ours | Against | Ratio | Bar |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for part in parts or _PARTS:
            for line in _PARTS[part](Bench(Path(folder), repeats)):
                click.echo(line)
                met.append(line.met)
    raise SystemExit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
