"""What every task that reads an extract starts from: files, factors and options, made ready to calculate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from batch.extracts.columns.column_map import DECIDE, MapLine
from batch.extracts.columns.names import KEY_FIELDS, WHO, input_called, match_fields
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.options import ReadOptions
from batch.factors.load import chosen_factors, find_factor_file, packaged_file
from batch.results.recalculation import Recalculation
from batch.workings.calculation import LENIENT, Strictness

THEIR_FIGURES = "Their figures"
THEIR_MAP = "Their column map"


@dataclass(frozen=True)
class Request:
    paths: Sequence[Path]
    options: ReadOptions = field(default_factory=ReadOptions)
    factor_file: Path | None = None
    conventions: Mapping[str, str] = field(default_factory=dict)
    strict: Strictness = LENIENT
    other_files: Sequence[tuple[str, Path]] = ()  # Each with what it is for. They are not extracts.

    @property
    def shares_its_map(self) -> bool:
        roles = dict(self.other_files)
        return THEIR_FIGURES in roles and THEIR_MAP not in roles

    def extract_files(self, notes: list[str]) -> list[Path]:
        others = {path.resolve() for _, path in self.other_files}
        files = expand(self.paths, notes)
        return [file for file in files if file in self.paths or file.resolve() not in others]

    @property
    def protected(self) -> list[Path]:
        factor_files = (find_factor_file(self.factor_file), find_factor_file(), packaged_file())
        return [*self.extract_files([]), *factor_files, *(path for _, path in self.other_files)]


def _is_for_the_extract(line: MapLine) -> bool:
    return line.ours in ("", DECIDE, *WHO) or bool(input_called(line.ours) or match_fields(line.ours, KEY_FIELDS))


def prepare(request: Request) -> Recalculation:
    path, factors = chosen_factors(request.factor_file)
    factors = factors.with_conventions(request.conventions)
    notes = list[str]()
    files = request.extract_files(notes)
    sheets, left_out = open_files(files, request.options.sheets)
    options = request.options
    if request.shares_its_map:  # One map serves both files, and their "Pension" is a result where ours is an input.
        options = replace(options, column_map=options.column_map.only(_is_for_the_extract))
    found = find_members(sheets, options, notes, left_out)
    samples = [file for file in files if file.name.startswith("sample-")]
    if 0 < len(samples) < len(files) and not set(samples) <= set(request.paths):
        notes.append(
            f"{len(samples)} file(s) named sample-... were read along with yours. "
            "Delete them if they are the made-up ones."
        )
    read = [*(("Extract", file) for file in files), ("Factor file", path), *request.other_files]
    return Recalculation(found, factors, request.options, request.strict, read)
