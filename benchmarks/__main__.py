"""Prints each ratio beside its bar: python -m benchmarks [workbook flat arrears reconcile million]"""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import click

from benchmarks.processes import Measure, measure, side_by_side

FIRST_RELEASE = "0506a69"
_TARGETS = {"parquet": "Parquet", "xlsx": "a workbook"}
HELPERS = ("-m", "benchmarks.helpers")


@dataclass(frozen=True)
class Line:
    work: str
    ours: Measure
    against: Measure | None = None
    most_times: float = float("inf")
    most_mib: float = float("inf")
    share_of_size: float | None = None  # Of the file written, which must be a quarter smaller.

    @property
    def met(self) -> bool:
        is_quick = self.against is None or self.ours.seconds <= self.most_times * self.against.seconds
        return is_quick and not self.ours.peak_mib > self.most_mib and (self.share_of_size or 0) <= 0.75

    def __str__(self) -> str:
        ratios = [f"{self.ours.seconds / self.against.seconds:.2f} of the time"] if self.against else []
        bars = [f"{self.most_times:.2g}" if self.against else f"{self.most_mib:,} MiB"]
        if self.share_of_size:
            ratios = [*ratios, f"{self.share_of_size:.2f} of the size"]
            bars = [*bars, "0.75"]
        cells = (
            self.work,
            f"{self.ours.seconds:.1f} s, {self.ours.peak_mib:,.0f} MiB",
            f"{self.against.seconds:.1f} s" if self.against else "",
            ", ".join(ratios),
            f"{', '.join(bars)}: {'met' if self.met else 'MISSED'}",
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

    def first_release(self) -> tuple[object, ...]:
        """What to give Python in place of `-m batch`."""
        archive = subprocess.run(["git", "archive", "--format=zip", FIRST_RELEASE], capture_output=True, check=True)
        ZipFile(BytesIO(archive.stdout)).extractall(self.folder / "first")
        start = "import sys; sys.path.insert(0, sys.argv.pop(1)); from batch.cli import main; main()"
        return ("-c", start, self.folder / "first")

    def workbook(self) -> Iterator[Line]:
        small, large = (self.sample("lgps-late", rows, "xlsx") for rows in (2_000, 100_000))
        imports = ("-c", "import pandas, pandera.pandas")
        work = "2,000 members, xlsx to workbook, against importing pandas and pandera"
        yield self.line(work, self.command("run", "run.xlsx", small), imports, 2)
        old = (
            *self.first_release(),
            *self.command("run", "old.xlsx", large)[2:],
            "--factors",
            self.folder / "first" / "factors.xlsx",
        )
        line = self.line(
            "100,000, xlsx to workbook, against release 1.0.0", self.command("run", "run.xlsx", large), old, 1 / 1.3
        )
        new_size, old_size = ((self.folder / name).stat().st_size for name in ("run.xlsx", "old.xlsx"))
        yield replace(line, share_of_size=new_size / old_size)

    def flat(self) -> Iterator[Line]:
        clean = self.sample("lgps-late", 1_000_000)
        messy = self.folder / "lgps-late-messy.csv"
        ours = self.command("run", "run.parquet", clean)
        read = ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1], dtype=str)", clean)
        yield self.line("1 million, CSV to Parquet, against `read_csv` alone", ours, read, 5)
        measure(*HELPERS, "make_messy", clean, messy)
        yield self.line("The same, messy against clean", self.command("run", "run.parquet", messy), ours, 2)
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

    def million(self) -> Iterator[Line]:
        extract = self.sample("lgps-late", 1_000_000)
        later = self.folder / "lgps-late-later.csv"
        theirs = self.theirs(extract, by_another_table=False)
        reconciled = measure(*self.command("reconcile", "out.xlsx", extract, theirs))
        yield Line("Reconciling 1 million who all differ, to a workbook", reconciled, most_mib=2048)
        measure(*HELPERS, "make_a_year_later", extract, later)
        measure(*self.command("run", "later.parquet", later))
        compared = measure(
            *self.command("compare", "out.xlsx", self.folder / "theirs.parquet", self.folder / "later.parquet")
        )
        yield Line("Comparing 1 million who all moved, Parquet to a workbook", compared, most_mib=2048)


_PARTS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    part.__name__: part for part in (Bench.workbook, Bench.flat, Bench.arrears, Bench.reconcile, Bench.million)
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
