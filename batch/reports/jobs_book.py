"""The template of jobs.xlsx."""

from collections.abc import Sequence
from typing import IO, Any, NamedTuple

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.page import Page
from batch.reports.excel.styles import INK
from batch.reports.extract_book import reproducible_workbook
from batch.schemes import CALCULATIONS
from batch.schemes.arrears.inputs import BASES

JOB_COMMANDS = {
    "run": "Calculates the extract.",
    "check": "Validates the extract, and lists what to mend.",
    "reconcile": "Compares the extract's results with the administrator's figures, which are under against.",
    "compare": "Shows what moved from the earlier results, under against, to the later ones, under extract.",
    "impact": "Shows who gains and loses under the factor file that is under against.",
    "factors import": "Loads GAD's workbook, which is under extract. It needs in-force.",
}
_YES_OR_NO = ("yes", "no")
_ROWS = 30  # Those ruled and given drop-down lists. More jobs can be typed beneath them.
_FIRST_JOB = {"name": "results", "command": "run", "extract": "input"}
_IN_EVERY_ROW = {"strict": "yes"}
_DOTTED = 4  # XlsxWriter's number for this style of border.


class _Column(NamedTuple):
    """A column that the template offers. A job may also have a column for any option that is not listed here."""

    name: str
    width: int
    help: str
    choices: Sequence[str] = ()


def _columns() -> list[_Column]:
    return [
        _Column("name", 20, "What to call the job. Its results are named after it."),
        _Column("command", 15, "What to do. The sheet Help describes each.", list(JOB_COMMANDS)),
        _Column("extract", 26, "A file or folder, from where this workbook is. Put ; between several."),
        _Column("against", 26, "The administrator's figures, the earlier results, or the other factor file."),
        _Column("calculation", 22, "Needed only if the file's name and headers do not settle it.", list(CALCULATIONS)),
        _Column("strict", 8, "yes refers a row whose data is in doubt. no calculates it with a warning.", _YES_OR_NO),
        _Column("set", 27, "Fills a missing column or its blanks, as in retirement_date=2027-04-01."),
        _Column("group-by", 14, "A column to subtotal by, such as employer."),
        _Column("output", 16, "A folder, or a .xlsx, .csv or .parquet name. The time is added. Blank means output."),
        _Column("columns", 16, "A column map. If blank, one is drafted in the folder maps when it is needed."),
        _Column("their-columns", 16, "The same for the administrator's figures."),
        _Column("sheet", 12, "Reads only these sheets."),
        _Column("factors", 14, "Blank means the factors.xlsx beside this workbook."),
        _Column("strict-factors", 14, "yes refers a row whose factors may be superseded.", _YES_OR_NO),
        _Column("convention", 14, "Overrides the factor file, as in rounding=total_only."),
        _Column("tolerance", 11, "For reconcile, in pounds. Blank means 0.01."),
        _Column("in-force", 12, "For factors import: the first day that the new factors apply."),
        _Column("factor-set", 11, "For factors import: whose Civil Service tables these are.", ("gb", "ni")),
        _Column("arrears-to", 12, "For reconcile: adds corrections, with arrears up to this date."),
        _Column("interest", 11, "The basis of interest on those arrears.", BASES),
        _Column("note", 30, "Anything that you want to remember."),
    ]


def write_jobs_template(file: IO[bytes]) -> None:
    """Writes a jobs file that has one job, which calculates the input folder, and a sheet of help."""
    workbook, style = reproducible_workbook(file)
    columns = _columns()
    _write_jobs_sheet(workbook.add_worksheet("Jobs"), style, columns)
    _write_help(Page(workbook, style, "Help", f"Saved jobs. {NOT_MEMBERS}", [18, 95]), columns)
    workbook.close()


def _write_jobs_sheet(sheet: Any, style: Any, columns: Sequence[_Column]) -> None:
    for position, column in enumerate(columns):
        sheet.set_column(position, position, column.width)
        sheet.write_string(0, position, column.name, style(bold=True, bg_color=INK, font_color="white"))
        for row in range(1, _ROWS + 1):
            filled = _IN_EVERY_ROW | _FIRST_JOB if row == 1 else _IN_EVERY_ROW
            sheet.write(row, position, filled.get(column.name), style(border=_DOTTED, border_color="#BFBFBF"))
        rule = {"validate": "list", "source": list(column.choices)} if column.choices else {"validate": "any"}
        prompt = {"input_title": column.name, "input_message": column.help}
        sheet.data_validation(1, position, _ROWS, position, rule | prompt)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_help(page: Page, columns: Sequence[_Column]) -> None:
    page.text(
        "Give each job a row on the sheet Jobs, save, and double-click run-pension-batch.bat. Jobs run from the top "
        "down, and one that fails does not stop the rest. Any other option can have a column, named as its flag."
    )
    page.heading("Commands")
    page.table(("Command", "What it does"), JOB_COMMANDS.items())
    page.heading("Columns")
    page.table(("Column", "Meaning"), ((column.name, column.help) for column in columns))
