"""What the user asks of each task, whether by typing a command or by saving a job.

To add an option, add a field here and use it in the task. That gives the command its flag and a job its column.
Nothing heavy is imported here, so that `--help` is quick.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from batch.tasks.options import PATH, PATHS, SWITCH, TEXT, TEXTS, Argument, BadValue, Kind, Option, one_of, pairs

JOBS_FILE = "jobs.xlsx"
INPUT_FOLDER = Path("input")
OUTPUT_FOLDER = Path("output")

# The options that a job treats specially, by name.
EXTRACT = "extract"
AGAINST = "against"
OUTPUT = "output"
COLUMNS = "columns"
THEIR_COLUMNS = "their-columns"
STRICT = "strict"
ACCEPTED = "accepted"
MEMBER = "member"
FACTORS = "factors"
FORCE = "force"
YES = "yes"

FACTORS_HELP = "Default: ./factors.xlsx, else the packaged copy."
FORCE_HELP = "Replace the output file if it exists."
_OUTPUT_HELP = (
    "A .xlsx, .csv or .parquet file, or - for CSV on standard output. Default: a new, dated workbook in output/."
)
_USUAL_FORMULA_COUNT = 50  # Enough for a spot check, and few enough that Excel opens the workbook at once.

FactorFile = Annotated[Path | None, Option(FACTORS, PATH, FACTORS_HELP, "FILE")]
Target = Annotated[Path | None, Option(OUTPUT, PATH, _OUTPUT_HELP, "OUT", "-o")]
Force = Annotated[bool, Option(FORCE, SWITCH, FORCE_HELP)]
Quiet = Annotated[bool, Option("quiet", SWITCH, "Print no progress or summary.")]
Extracts = Annotated[Sequence[Path], Argument(EXTRACT, PATHS, metavar="[PATH]...")]
# A bare `field()` beside this drops the inherited default, so that the path has to be typed.
LeadingExtracts = Annotated[Sequence[Path], Argument(EXTRACT, PATHS, metavar="PATH", typed_once=True)]


def _read_formula_count(texts: Sequence[str]) -> int | None:
    """Reads how many members get live formulas. None stands for all of them."""
    text = texts[0].lower()
    if text == "all":
        return None
    if text == "none":
        return 0
    if not re.fullmatch(r"\d{1,18}", text):
        raise BadValue("Give all, none or a number of members.")
    return int(text)


@dataclass(frozen=True, kw_only=True)
class ExtractRequest:
    """What every task that reads extracts is told: the files, how to read them, and the factors to use."""

    paths: Extracts = ()
    calculation: Annotated[
        str | None,
        Option(
            "calculation",
            TEXT,
            "Such as lgps-late. Default: from a calculation column, the sheet's or file's name, or the headers.",
            "ID",
        ),
    ] = None
    sheets: Annotated[Sequence[str], Option("sheet", TEXTS, "Read only this sheet. May be repeated.", "NAME")] = ()
    factor_file: FactorFile = None
    settings: Annotated[
        Mapping[str, str], Option("set", pairs("COLUMN=VALUE"), "Fill a missing column, or its blanks.", "COLUMN=VALUE")
    ] = field(default_factory=dict)
    conventions: Annotated[
        Mapping[str, str],
        Option("convention", pairs("NAME=VALUE"), "Override a convention of the factor file.", "NAME=VALUE"),
    ] = field(default_factory=dict)
    column_map: Annotated[
        Path | None,
        Option(COLUMNS, PATH, "A column map: your headers, each with our name or 'ignore'. `map` drafts one.", "FILE"),
    ] = None
    date_order: Annotated[
        str | None,
        Option(
            "date-order",
            one_of("dmy", "mdy"),
            "How to read 03/04/1960. Default: day first, unless the file casts doubt on it.",
        ),
    ] = None
    decimal_mark: Annotated[
        str | None,
        Option("decimal-mark", one_of("point", "comma"), "Default: a point, unless a semicolon file shows commas."),
    ] = None
    strict_factors: Annotated[
        bool, Option("strict-factors", SWITCH, "Refer rows whose factors may be superseded or were not yet in force.")
    ] = False
    strict: Annotated[
        bool, Option(STRICT, SWITCH, "Refer rows whose data is in doubt, instead of warning of them.")
    ] = False
    accepted: Annotated[
        Sequence[Path],
        Option(ACCEPTED, PATHS, "A workbook or list in which someone has accepted rows. May be repeated.", "FILE"),
    ] = ()
    quiet: Quiet = False

    @property
    def sources(self) -> Sequence[Path]:
        """The files and folders to read, which are the input folder if none was named."""
        return self.paths or (INPUT_FOLDER,)

    @property
    def other_files(self) -> dict[str, Path]:
        """The files that are read but are not extracts, each under the label that About gives it."""
        accepted = {f"Acceptances {number}": path for number, path in enumerate(self.accepted, 1)}
        return _those_given({"Column map": self.column_map, **accepted})

    @property
    def shares_its_map(self) -> bool:
        """Whether the column map has to serve the administrator's figures as well as the extracts."""
        return False


def _those_given(files: Mapping[str, Path | None]) -> dict[str, Path]:
    return {label: path for label, path in files.items() if path}


@dataclass(frozen=True, kw_only=True)
class RunRequest(ExtractRequest):
    """Asks for every member's results."""

    target: Target = None
    force: Force = False
    group_by: Annotated[
        str | None, Option("group-by", TEXT, "Subtotal by this column, such as employer.", "COLUMN")
    ] = None
    formula_count: Annotated[
        int | None,
        Option(
            "formulas",
            Kind(_read_formula_count),
            f"How many members of each calculation get live formulas. Default: {_USUAL_FORMULA_COUNT}.",
            "all|none|N",
        ),
    ] = _USUAL_FORMULA_COUNT
    formulas_for: Annotated[
        Sequence[str],
        Option("formulas-for", TEXTS, "Give this member live formulas too. May be repeated.", "MEMBER_ID"),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class CheckRequest(ExtractRequest):
    """Asks what needs mending in the extracts."""


@dataclass(frozen=True, kw_only=True)
class ExplainRequest(ExtractRequest):
    """Asks for one member's working."""

    paths: LeadingExtracts = field()
    member_id: Annotated[str, Argument(MEMBER, TEXT, metavar="MEMBER_ID")]
    full: Annotated[bool, Option("full", SWITCH, "Show every step, in place of the tables.")] = False
    target: Annotated[Path | None, Option(OUTPUT, PATH, "Write a printable page instead.", "OUT.html", "-o")] = None
    force: Force = False


@dataclass(frozen=True, kw_only=True)
class MapRequest(ExtractRequest):
    """Asks for a draft of a column map."""

    target: Annotated[Path, Option(OUTPUT, PATH, "Default: columns.xlsx.", "OUT", "-o")] = Path("columns.xlsx")
    their_figures: Annotated[
        bool, Option("their-figures", SWITCH, "The file is the administrator's results, for `reconcile`.")
    ] = False
    force: Force = False


@dataclass(frozen=True, kw_only=True)
class ReconcileRequest(ExtractRequest):
    """Asks how our figures differ from the administrator's, and perhaps what it would cost to put them right."""

    paths: LeadingExtracts = field()
    their_file: Annotated[Path | None, Argument(AGAINST, PATH, metavar="[THEIRS]")] = None
    target: Target = None
    force: Force = False
    tolerances: Annotated[
        Sequence[str],
        Option("tolerance", TEXTS, "In pounds; default 0.01. May be repeated for single columns.", "[COLUMN=]AMOUNT"),
    ] = ()
    their_map: Annotated[Path | None, Option(THEIR_COLUMNS, PATH, "A column map for their file alone.", "FILE")] = None
    relative_tolerance: Annotated[
        str | None,
        Option("relative-tolerance", TEXT, "Also accept differences up to this percentage of our figure.", "PERCENT"),
    ] = None
    arrears_to: Annotated[
        str | None,
        Option("arrears-to", TEXT, "Add corrections: what is owed, if it is put right on this date.", "DATE"),
    ] = None
    interest: Annotated[
        str | None, Option("interest", TEXT, "The interest on those arrears: lgps, bank_rate, simple or none.", "BASIS")
    ] = None
    minimum: Annotated[
        str | None, Option("minimum", TEXT, "The least amount that is worth correcting. Default: none.", "POUNDS")
    ] = None

    @property
    def other_files(self) -> dict[str, Path]:
        return _those_given(
            {"Their figures": self.their_file, **super().other_files, "Their column map": self.their_map}
        )

    @property
    def shares_its_map(self) -> bool:
        return self.their_file is not None and self.their_map is None


@dataclass(frozen=True, kw_only=True)
class ImpactRequest(ExtractRequest):
    """Asks who gains and who loses under another factor file."""

    paths: LeadingExtracts = field()
    other_factor_file: Annotated[Path, Option(AGAINST, PATH, "The factor file after the change.", "OTHER_FACTORS")]
    target: Target = None
    force: Force = False

    @property
    def other_files(self) -> dict[str, Path]:
        return {"Other factor file": self.other_factor_file, **super().other_files}


@dataclass(frozen=True, kw_only=True)
class CompareRequest:
    """Asks what moved between two runs' results."""

    before: Annotated[Path, Argument(AGAINST, PATH, metavar="BEFORE")]
    after: Annotated[Path, Argument(EXTRACT, PATH, metavar="AFTER")]
    target: Target = None
    force: Force = False
    factor_file: FactorFile = None
    quiet: Quiet = False


@dataclass(frozen=True, kw_only=True)
class FactorFileRequest:
    """Asks for something that needs only the factor file, such as a check of it."""

    factor_file: FactorFile = None


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    """Asks for published tables to be added to the factor file."""

    file: Annotated[Path, Argument(EXTRACT, PATH, metavar="FILE")]
    in_force: Annotated[str, Option("in-force", TEXT, "The first day that the new editions apply.", "DATE")]
    factor_set: Annotated[
        str | None, Option("factor-set", one_of("gb", "ni", any_case=True), "Whose Civil Service tables these are.")
    ] = None
    confirmed: Annotated[
        Sequence[str], Option("confirm", TEXTS, "Accept the match proposed for this table. May be repeated.", "TABLE")
    ] = ()
    table: Annotated[
        str | None, Option("table", TEXT, "Import only this table, by our name for it from `factors list`.")
    ] = None
    sheet: Annotated[str | None, Option("sheet", TEXT, "The sheet to read, such as x-402.", "NAME")] = None
    source: Annotated[
        str | None, Option("source", TEXT, "Where it was published. Default: the file's and sheet's names.")
    ] = None
    issued: Annotated[
        str | None, Option("issued", TEXT, "When it was published. Default: as its sheet says.", "DATE")
    ] = None
    doubtful_after: Annotated[str | None, Option("doubtful-after", TEXT, "Warn on rows dated after this.", "DATE")] = (
        None
    )
    nil_columns: Annotated[
        Sequence[str], Option("nil-column", TEXTS, "A column that the edition gives nothing, such as grant.", "COLUMN")
    ] = ()
    none_between: Annotated[
        bool, Option("none-between", SWITCH, "No other edition came between these and the ones that you hold.")
    ] = False
    accept_doubts: Annotated[bool, Option("accept-doubts", SWITCH, "Save even if some figures look wrong.")] = False
    without_asking: Annotated[bool, Option(YES, SWITCH, "Save without asking. It confirms no proposed match.")] = False
    dry_run: Annotated[bool, Option("dry-run", SWITCH, "Only show the change.")] = False
    factor_file: FactorFile = None
