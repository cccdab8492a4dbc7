"""The template of jobs.xlsx."""

from collections.abc import Sequence
from typing import IO, Any, NamedTuple

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.page import Page
from batch.reports.excel.styles import INK, PALE
from batch.reports.templates.extract_book import reproducible_workbook
from batch.schemes import CALCULATIONS
from batch.schemes.arrears.inputs import BASES

JOB_COMMANDS = {
    "run": "Calculates the extract.",
    "check": "Checks the extract, and lists what to mend.",
    "explain": "Writes out the working for one member of the extract. It needs member.",
    "reconcile": "Compares the extract's results with the administrator's figures, which are under against. With "
    "arrears-to and interest, it also works out the corrections and the instructions for payroll.",
    "compare": "Shows what moved from the earlier results, under against, to the later ones, under extract.",
    "impact": "Shows who would gain and lose in going from your factors to the factor file that is under against.",
    "factors import": "Loads GAD's workbook, which is under extract. It needs in-force.",
    "factors list": "Says whether each calculation's factors are current, doubtful or missing.",
    "factors check": "Looks for mistyped figures in the factor file.",
    "factors upgrade": "Adds what an older factor file lacks.",
}
_EXAMPLES = {
    "Calculate this year's extract": "name: results; command: run; extract: input",
    "Value everyone at one date": "Add set: retirement_date=2027-04-01",
    "Check the administrator": "name: agree; command: reconcile; extract: input; against: their figures.xlsx",
    "Go on to Payroll": "Add arrears-to: 01/10/2026; interest: lgps; accepted: results; agree. Sign the rows that you "
    "accept under accepted_by in the newest agree workbook, save it, and run the jobs again.",
    "Sign once for every job": "In each job on that extract, put all the names under accepted, as in results; agree.",
    "See arrears month by month": "name: months; command: run; extract: agree",
    "Compare with last year": "name: moved; command: compare; extract: results; against: last year's workbook",
    "See one member's working": "command: explain; extract: input; member: 00123",
}
HOW_TO_UNFOLD = "For more options, click + above"
_YES_OR_NO = ("yes", "no")
_ROWS = 30  # Those ruled and given drop-down lists. More jobs can be typed beneath them.
_FIRST_JOB = {"name": "results", "command": "run", "extract": "input"}
_IN_EVERY_ROW = {"strict": "yes"}
_DOTTED = 4  # XlsxWriter's number for this style of border.
_FOLDED_WIDTH = 20


class _Column(NamedTuple):
    """A column of the template. Excel shows its `help` when one of its cells is chosen."""

    name: str
    help: str
    choices: Sequence[str] = ()
    width: int = _FOLDED_WIDTH


def _usual_columns() -> list[_Column]:
    return [
        _Column("name", "What to call the job. Its results are named after it.", width=14),
        _Column("command", "What to do. Choose from the list. See the sheet Help.", list(JOB_COMMANDS), 14),
        _Column(
            "extract",
            "Your file or folder, from where this workbook is. Put ; between several. "
            "A job's name stands for its newest results. For compare, give the later results.",
            width=22,
        ),
        _Column(
            "against",
            "The administrator's figures, the earlier results, or the other factor file. "
            "For compare, a job's name will do.",
            width=22,
        ),
        _Column("set", "Fills a missing column, as in retirement_date=2027-04-01. It fills blanks too.", width=25),
        _Column("member", "For explain: the member's id.", width=10),
        _Column("in-force", "For factors import: the day that the new factors start.", width=13),
        _Column("arrears-to", "For reconcile: the day up to which arrears are worked.", width=13),
        _Column("interest", "The basis of interest on those arrears.", choices=BASES, width=11),
        _Column("minimum", "The least amount worth correcting, in pounds.", width=11),
        _Column(
            "accepted",
            "The workbook in which you signed rows, or a job's name for its newest result. Put ; between several.",
            width=15,
        ),
        _Column("strict", "yes holds back a row whose data is in doubt. no gives it a warning.", _YES_OR_NO, 11),
        _Column("note", "Anything that you want to remember.", width=20),
    ]


def _folded_columns() -> list[_Column]:
    """Lists every other option that a message might ask for, so that each has a cell to name."""
    return [
        _Column("calculation", "Needed only if the file's name and headers do not settle it.", list(CALCULATIONS)),
        _Column("group-by", "A column to subtotal by, such as employer."),
        _Column("output", "A folder, or a .xlsx, .csv or .parquet name. The time is added. Blank means output."),
        _Column("columns", "A column map. If blank, one is drafted in the folder maps when it is needed."),
        _Column("their-columns", "The same for the administrator's figures."),
        _Column("sheet", "Reads only these sheets."),
        _Column("date-order", "How to read 03/04/1960: dmy is day first, and mdy month first.", ("dmy", "mdy")),
        _Column("decimal-mark", "What stands before the pence.", ("point", "comma")),
        _Column("factors", "Blank means the factors.xlsx beside this workbook."),
        _Column("strict-factors", "yes holds back a row whose factors may be superseded.", _YES_OR_NO),
        _Column("convention", "Overrides the factor file, as in rounding=total_only."),
        _Column("formulas", "For run: how many members get live formulas. A number, all or none."),
        _Column("formulas-for", "For run: the ids of more members who get live formulas."),
        _Column("full", "For explain: yes shows every step of the working.", _YES_OR_NO),
        _Column("tolerance", "For reconcile, in pounds. Blank means 0.01."),
        _Column("relative-tolerance", "For reconcile: also accepts differences up to this percentage."),
        _Column("factor-set", "For factors import: whose Civil Service tables these are.", ("gb", "ni")),
        _Column("confirm", "For factors import: the proposed tables that you accept, such as LR1; LR2."),
        _Column("none-between", "For factors import: yes if no edition came between yours and this.", _YES_OR_NO),
        _Column("table", "For factors import: our name for the one table to load."),
        _Column("source", "For factors import: where the table was published."),
        _Column("issued", "For factors import: the day that it was published."),
        _Column("doubtful-after", "For factors import: rows after this day are warned."),
        _Column("nil-column", "For factors import: a column that the edition gives nothing, such as grant."),
        _Column("accept-doubts", "For factors import: yes saves figures that look wrong.", _YES_OR_NO),
        _Column("dry-run", "For factors import: yes only shows the change.", _YES_OR_NO),
        _Column("debug", "yes shows the details of a fault, to report it.", _YES_OR_NO),
    ]


def write_jobs_template(file: IO[bytes]) -> None:
    """Writes a jobs file that has one job, which calculates the input folder, and a sheet of help."""
    workbook, style = reproducible_workbook(file)
    usual = _usual_columns()
    folded = _folded_columns()
    _write_jobs_sheet(workbook.add_worksheet("Jobs"), style, usual, folded)
    _write_help(Page(workbook, style, "Help", f"Saved jobs. {NOT_MEMBERS}", [26, 95]), usual, folded)
    workbook.close()


def _write_jobs_sheet(sheet: Any, style: Any, usual: Sequence[_Column], folded: Sequence[_Column]) -> None:
    for position, column in enumerate([*usual, *folded]):
        folding = {"level": 1, "hidden": True} if column in folded else {}
        sheet.set_column(position, position, column.width, None, folding)
        sheet.write_string(0, position, column.name, style(bold=True, bg_color=INK, font_color="white"))
        # Cells are text, so that Excel keeps an id's leading noughts and leaves a date as it was typed.
        ruled = style(border=_DOTTED, border_color="#BFBFBF", num_format="@")
        for row in range(1, _ROWS + 1):
            filled = _IN_EVERY_ROW | _FIRST_JOB if row == 1 else _IN_EVERY_ROW
            sheet.write(row, position, filled.get(column.name), ruled)
        rule = {"validate": "list", "source": list(column.choices)} if column.choices else {"validate": "any"}
        prompt = {"input_title": column.name, "input_message": column.help}
        sheet.data_validation(0, position, 0, position, {"validate": "any"} | prompt)
        sheet.data_validation(1, position, _ROWS, position, rule | prompt)
    after_the_fold = len(usual) + len(folded)
    sheet.set_column(after_the_fold, after_the_fold, 30, None, {"collapsed": True})
    sheet.write_string(0, after_the_fold, HOW_TO_UNFOLD, style(italic=True, bg_color=PALE))
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _write_help(page: Page, usual: Sequence[_Column], folded: Sequence[_Column]) -> None:
    page.text(
        "Give each job a row on the sheet Jobs, save, and double-click run-pension-batch.bat. Jobs run from the top "
        "down, and one that fails does not stop the rest. Choose any cell there to see what it is for."
    )
    page.heading("Examples")
    page.table(("To do this", "Fill in these cells"), _EXAMPLES.items())
    page.heading("Commands")
    page.table(("Command", "What it does"), JOB_COMMANDS.items())
    page.heading("The usual columns")
    page.table(("Column", "Meaning"), ((column.name, column.help) for column in usual))
    page.heading("The columns that are folded away")
    page.text("To see them, click the + above the last column of the sheet Jobs.")
    page.table(("Column", "Meaning"), ((column.name, column.help) for column in folded))
