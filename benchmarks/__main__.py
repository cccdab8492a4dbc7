"""Prints each ratio beside its bar: python -m benchmarks [workbook parquet scale messy reconcile]"""

import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.processes import Measure, measure, side_by_side

CALCULATIONS = [path.stem.removeprefix("sample-") for path in sorted(Path(__file__).parents[1].glob("input/sample-*"))]
HELPERS = ("-m", "benchmarks.helpers")


@dataclass(frozen=True)
class Line:
    work: str
    ours: Measure
    against: Measure
    bar: float
    faster: bool = False  # The bar is how many times faster, not how many times as long.
    most_mib: float = float("inf")

    @property
    def ratio(self) -> float:
        return self.against.seconds / self.ours.seconds if self.faster else self.ours.seconds / self.against.seconds

    @property
    def met(self) -> bool:
        return (
            self.ratio >= self.bar if self.faster else self.ratio <= self.bar
        ) and not self.ours.peak_mib > self.most_mib

    def __str__(self) -> str:
        kind = "faster" if self.faster else "the time"
        figures = (f"{each.seconds:.1f} s, {each.peak_mib:,.0f} MiB" for each in (self.ours, self.against))
        return (
            f"| {self.work} | {' | '.join(figures)} | {self.ratio:.1f}x {kind} | {self.bar:g}x "
            f"{'met' if self.met else 'MISSED'} |"
        )


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: int

    def sample(self, calculation: str, rows: int, suffix: str = "csv") -> Path:
        path = self.folder / f"{calculation}-{rows}.{suffix}"
        if not path.exists():
            measure("-m", "batch", "sample", calculation, "--rows", rows, "-o", path)
        return path

    def command(self, name: str, suffix: str, *paths: Path) -> tuple[object, ...]:
        return ("-m", "batch", name, *paths, "-o", self.folder / f"{name}.{suffix}", "--force", "--quiet")

    def workbook(self) -> Iterator[Line]:
        for rows, bar in ((10_000, 6), (100_000, 20)):
            extract = self.sample("lgps-late", rows, "xlsx")
            measure(*self.command("run", "parquet", extract))
            (ours,) = side_by_side([self.command("run", "xlsx", extract)], self.repeats)
            theirs = measure(
                *HELPERS, "pandas_with_openpyxl", extract, self.folder / "run.parquet", self.folder / "pandas.xlsx"
            )
            yield Line(
                f"{rows:,} lgps-late, xlsx to workbook, against pandas with openpyxl", ours, theirs, bar, faster=True
            )

    def parquet(self) -> Iterator[Line]:
        for calculation in CALCULATIONS:
            extract = self.sample(calculation, 1_000_000)
            read = ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1], dtype=str)", extract)
            ours, theirs = side_by_side([self.command("run", "parquet", extract), read], self.repeats)
            yield Line(f"1 million {calculation}, CSV to Parquet, against read_csv", ours, theirs, 5)

    def scale(self) -> Iterator[Line]:
        commands = [self.command("run", "parquet", self.sample("lgps-late", rows)) for rows in (2_000_000, 200_000)]
        large, small = side_by_side(commands, self.repeats)
        yield Line("2 million lgps-late against 200,000, in 1,536 MiB", large, small, 12, most_mib=1536)
        huge = measure(*self.command("run", "parquet", self.sample("lgps-late", 10_000_000)))
        yield Line("10 million against 2 million, in 1,536 MiB", huge, large, 6, most_mib=1536)

    def messy(self) -> Iterator[Line]:
        clean, messy = self.sample("lgps-late", 1_000_000), self.folder / "lgps-late-messy.csv"
        measure(*HELPERS, "make_messy", clean, messy)
        ours, against = side_by_side([self.command("run", "parquet", path) for path in (messy, clean)], self.repeats)
        yield Line("1 million lgps-late, messy against clean", ours, against, 2)

    def reconcile(self) -> Iterator[Line]:
        for calculation in ("lgps-late", "teachers-late"):
            extract, theirs = self.sample(calculation, 100_000), self.folder / "theirs.csv"
            measure(*self.command("run", "parquet", extract))
            measure(*HELPERS, "make_theirs", self.folder / "run.parquet", theirs)
            for suffix in ("parquet", "csv", "xlsx"):
                commands = [self.command("reconcile", suffix, extract, theirs), self.command("run", suffix, extract)]
                ours, against = side_by_side(commands, self.repeats)
                yield Line(f"Reconcile 100,000 {calculation} to {suffix}, against a run", ours, against, 2)


_PARTS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    part.__name__: part for part in (Bench.workbook, Bench.parquet, Bench.scale, Bench.messy, Bench.reconcile)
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
