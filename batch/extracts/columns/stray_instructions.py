"""Refusing a multiplier or a list of codes that is typed in a column map where it would not be followed."""

import re
from collections.abc import Collection

from batch.errors import CannotRun
from batch.extracts.columns.map_headings import column_called
from batch.extracts.columns.map_lines import DECIDE, MULTIPLY_BY, OURS, THEIRS, VALUES, MapLine
from batch.extracts.columns.sayings import says_not_pounds, says_not_yearly
from batch.extracts.columns.small_table import SmallTable

# Under a heading such as "Monthly?", these ask for nothing.
_AS_IT_STANDS = ("no", "n", "false", "", DECIDE, "0", "-", "n/a", "annual", "yearly", "pounds")
# Under these headings a number or an equals sign is the user's own record, and no instruction.
_OWN_RECORD = re.compile(
    r"\b(notes?|comments?|remarks?|descriptions?|no|number|row|line|order|position|col|column|length|width|size"
    r"|examples?|samples?|version|date|ref|checked|agreed)\b|#"
)
_MAY_BE_AN_INSTRUCTION = re.compile(
    r"^[-x×*/÷ ]*(?!1(\.0*)?$)[\d.,/]*\d%?$|^[^=]{1,20}=|\b(multipl|times\b|divide|twelve|month|week|quarter|pence)"
)
# These are an instruction even in a column of notes.
_SURELY_AN_INSTRUCTION = re.compile(r"([x×*/÷]|times|(multiply|divide) by) ?[\d.]+")
# Under such a heading, a mere tick is an instruction.
_HEADING_THAT_INSTRUCTS = re.compile(
    r"month|mthly|week|quarter|pence|\bp\.?c?\.?m\b|multipl|divide|annuali[sz]|convert|negat|subtract|deduct|[x×*/] ?\d"
)
_ARITHMETIC = re.compile(r"\b(multipl(y|ied)|divided?)\b.*\bby\b|(\btimes|\bx|[×*÷]) ?(12|13|52|100|0?\.01)\b")
_LIST_OF_CODES = re.compile(r"\b\w{1,3} ?= ?[a-z]")


def refuse_instructions_in_titles(table: SmallTable, lines: Collection[MapLine]) -> None:
    """Stops at a title or footnote that asks for a multiplier or for codes, where no line of the map gives any."""
    multiplies = any(line.multiply_by != 1 for line in lines)
    translates = any(line.values for line in lines)
    lone_cells = [(row, cells) for row, cells in table.lines if sum(map(bool, cells)) == 1]
    for row, cells in (*table.above, *lone_cells):
        text = " ".join(filter(None, cells))
        # Below the headings, a lone "Monthly pension" is one of their headers, which is to be ignored.
        may_be_prose = (row, cells) in table.above or re.search(r"(?i)\b(all|are|is)\b", text)
        gives_units = may_be_prose and (says_not_yearly(text) or says_not_pounds(text))
        asks_to_multiply = (gives_units or _ARITHMETIC.search(text.lower())) and MULTIPLY_BY not in text
        asks_to_translate = may_be_prose and _LIST_OF_CODES.search(text.lower())
        if (asks_to_multiply and not multiplies) or (asks_to_translate and not translates):
            raise CannotRun(
                f"{table.sheet.where}, row {row} says {text!r}, but only the columns {MULTIPLY_BY} and {VALUES} are "
                "followed. Fill them in on each line that needs it, or reword that row."
            )


def refuse_stray_instruction(table: SmallTable, row: int, column: int, cell: str, line: MapLine) -> None:
    """Stops at a cell, outside the map's own columns, that may be a multiplier or a list of codes."""
    heading = table.headings[column]
    said = cell.lower()
    is_own_record = _OWN_RECORD.search(heading.lower())
    is_instruction = _SURELY_AN_INSTRUCTION.fullmatch(said) if is_own_record else _MAY_BE_AN_INSTRUCTION.search(said)
    is_ticked = bool(said) and said not in _AS_IT_STANDS and not is_own_record
    is_asked_by_heading = is_ticked and _HEADING_THAT_INSTRUCTS.search(heading.lower())
    is_followed = (line.values if "=" in said else line.multiply_by != 1) and column_called(heading) is None
    if (is_instruction or is_asked_by_heading) and line.ours and not is_followed:
        under = f"the heading {heading!r}, which we do not know or have already read" if heading else "no heading"
        raise CannotRun(
            f"{table.address(row, column)} holds {cell!r} under {under}. The map's headings are {THEIRS}, {OURS}, "
            f"{MULTIPLY_BY} and {VALUES}: put it under the one that it belongs to, or head its column notes."
        )
