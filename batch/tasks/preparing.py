"""What every task that calculates does first and last: open its extracts and its output, and sum up."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells import validation
from batch.extracts.columns.column_map import read_column_map
from batch.extracts.columns.map_lines import DECIDE, ColumnMap, MapLine
from batch.extracts.columns.names import KEY_FIELDS, WHO, input_called, match_fields
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.options import ReadOptions
from batch.factors.load import chosen_factors, find_factor_file, packaged_file
from batch.files import Outputs, writing
from batch.reports.flat import STANDARD_OUTPUT, is_workbook
from batch.results.accepting.acceptances import Acceptances
from batch.results.accepting.outcomes import acceptance_notes
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.schemes import calculation_called
from batch.tasks.caller import Caller, Outcome
from batch.tasks.dated_names import dated
from batch.tasks.extract_files import extract_files
from batch.tasks.requests import INPUT_FOLDER, OUTPUT_FOLDER, ExtractRequest
from batch.workings.calculation import Strictness
from batch.workings.steps import Status

EXTRACT_ROLE = "Extract"  # What About calls an extract, among the files that were read.
_ABOUT_AN_UNUSED_COLUMN = ("unused_amount", "column_not_used", "unused_date", "status_in_code", "may_not_be_yearly")


@dataclass(frozen=True, kw_only=True)
class ExtractOutcome(Outcome):
    """What every task that calculates hands back."""

    recalc: Recalculation
    written: Sequence[Path]
    alerts: Sequence[str] = ()
    referred_codes: Collection[str] = ()


def chosen_target(given: Path | None, stem: str) -> Path:
    """Gives the file to write, which is a new, dated workbook in output/ unless the user named one."""
    target = given or dated(OUTPUT_FOLDER / f"{stem}.xlsx")
    is_workbook(target)  # This refuses a kind of file that we cannot write, before any work is done.
    return target


def read_options(request: ExtractRequest) -> ReadOptions:
    """Gathers what the request says about how to read the extracts, and loads its column map."""
    return ReadOptions(
        calculation=request.calculation and calculation_called(request.calculation).id,
        sheets=request.sheets,
        settings=request.settings,
        column_map=read_column_map(request.column_map) if request.column_map else ColumnMap(),
        date_order=request.date_order,
        decimal_mark=request.decimal_mark,
    )


@contextmanager
def calculating(
    request: ExtractRequest, caller: Caller, target: Path | None = None, *, force: bool = False
) -> Iterator[tuple[Recalculation, Outputs]]:
    """Opens the extracts and shows progress. Files written inside the block appear when it ends, or not at all."""
    if not request.paths and not INPUT_FOLDER.is_dir():
        raise CannotRun("There is no input folder here. Name an extract, or run `pension-batch init` to make one.")
    options = read_options(request)
    to_standard_output = target == STANDARD_OUTPUT
    with writing(target or Path(), force=force, protected=_never_written_over(request)) as outputs:
        if target and not to_standard_output:
            outputs.try_out(target)
        with caller.progress(quiet=request.quiet or to_standard_output) as advance:
            recalc = prepare(request, options)
            recalc.on_progress = lambda rows: advance(rows, recalc.rows)
            yield recalc, outputs


def prepare(request: ExtractRequest, options: ReadOptions) -> Recalculation:
    """Loads the factors and surveys the extracts, ready to calculate."""
    factor_path, factors = chosen_factors(request.factor_file)
    factors = factors.with_conventions(request.conventions)

    notes: list[str] = []
    files = extract_files(request.sources, notes, request.other_files.values())
    extract_options = options
    if request.shares_its_map:  # One map serves both files, and their "Pension" is a result where ours is an input.
        extract_options = replace(options, column_map=options.column_map.only(_is_for_the_extract))
    with validation.getting_ready():
        sheets, left_out = open_files(files, options.sheets)
        members = find_members(sheets, extract_options, notes, left_out)
    acceptances = Acceptances.read(request.accepted)
    notes.extend(acceptance_notes(acceptances))

    files_read = [(EXTRACT_ROLE, file) for file in files]
    files_read.append(("Factor file", factor_path))
    files_read.extend(request.other_files.items())
    return Recalculation.prepare(
        members, factors, options, Strictness(request.strict, request.strict_factors), files_read, acceptances
    )


def has_unused_data(recalc: Recalculation) -> bool:
    """Whether some of what the user gave went into no result, which needs attention even if every row is ok."""
    return bool(recalc.data.unread or recalc.unmatched_details)


def doubted_columns(totals: ControlTotals) -> set[str]:
    """Gives the headers of the columns that were not used and raised a doubt, which a map can name or ignore."""
    return {kind.column for kind in totals.kinds.values() if kind.code in _ABOUT_AN_UNUSED_COLUMN}


def referred_codes(totals: ControlTotals) -> set[str]:
    """Gives the codes for which some row was referred."""
    return {code for status, code in totals.codes if status is Status.REFERRED}


def _never_written_over(request: ExtractRequest) -> list[Path]:
    factor_files = (find_factor_file(request.factor_file), find_factor_file(), packaged_file())
    return [*expand(request.sources, notes=[]), *factor_files, *request.other_files.values()]


def _is_for_the_extract(line: MapLine) -> bool:
    if line.ours in ("", DECIDE, *WHO):
        return True
    return bool(input_called(line.ours) or match_fields(line.ours, KEY_FIELDS))
