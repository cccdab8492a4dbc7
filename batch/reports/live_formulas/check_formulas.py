"""The columns of a check sheet, and the formula of each: every step, check and status, over its own row."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from xlsxwriter.utility import xl_col_to_name

from batch import limits
from batch.errors import CannotRun
from batch.reports.excel.bulk_rows import THIS_ROW
from batch.results.caseload import MEMBER, MESSAGES, STATUS, Caseload, Heading, Role
from batch.wording import in_a_sentence
from batch.workings.expression import Expr, Named, any_of
from batch.workings.member import Input
from batch.workings.steps import Status
from batch.workings.units import Unit
from batch.workings.workings import Workings

AGREEMENT = Heading("check", "Live against recorded")
AGREES = "agrees"
DIFFERS = "DIFFERS"
# What no formula over the row could know. These two are copied from the run, as codes with spaces between.
FOUND_IN_READING = Heading("referred_in_reading", "Referred for something outside the row's inputs", role=Role.SOURCE)
SET_ASIDE = Heading("checks_set_aside", "Checks that did not stop it, such as an accepted doubt", role=Role.SOURCE)
_INVALID_INPUT = "invalid_input"
# More conditions than this go on in another column, which keeps a formula readable and within Excel's length.
_TERMS_IN_A_FORMULA = 12
# In pounds: well under a penny, and well over the noise of Excel's arithmetic.
_TOLERANCE = 0.001
_Term = TypeVar("_Term")


@dataclass(frozen=True)
class LiveCheck:
    """One column of the checks: a calculation's `condition` or, without one, any fault in the `inputs` themselves."""

    name: str
    status: Status
    code: str
    condition: Expr | None = None
    inputs: Sequence[Input] = ()

    @property
    def heading(self) -> Heading:
        label = f"{self.status.word.capitalize()}: {self.code.replace('_', ' ')}"
        return Heading(self.name, label, Unit.TRUTH, Role.CHECK)


@dataclass(frozen=True)
class CheckLayout:
    """What a check sheet holds. A column with no formula is copied from the results."""

    headings: list[Heading]
    checks: list[LiveCheck]
    # These three are by the name of the check sheet's column.
    letters: dict[str, str]
    formulas: dict[str, str]
    recorded_from: dict[str, str]


@dataclass
class _Row:
    """Tells an expression where the other cells of its row are."""

    letters: dict[str, str]
    month_end: bool
    # A headline is worked only in an ok row, where no factor can be missing.
    factors_found: bool = False

    def at(self, name: str) -> str:
        return self.letters[name] + THIS_ROW

    def cell(self, named: Named) -> str:
        return self.at(named.name)

    def span(self, named: Sequence[Named]) -> str:
        return self.across([each.name for each in named])

    def across(self, names: Sequence[str]) -> str:
        left_to_right = sorted(names, key=lambda name: (len(self.letters[name]), self.letters[name]))
        return f"{self.at(left_to_right[0])}:{self.at(left_to_right[-1])}"


def lay_out(caseload: Caseload, last_headings: Sequence[Heading]) -> CheckLayout:
    """Plans a caseload's check sheet, and stops if Excel could not hold one of its formulas."""
    work = caseload.model.work
    checks = list(_live_checks(work))
    in_results = {heading.name: heading for heading in caseload.headings}
    figures = [in_results[step.name] for step in work.results]
    recorded = [STATUS, *figures]
    headings = [
        MEMBER,
        AGREEMENT,
        STATUS,
        replace(MESSAGES, label="Checks that it fails"),
        *figures,
        *(key for key in caseload.keys if key != MEMBER),
        *(in_results[each.name] for each in (*work.inputs, *work.intermediate_steps)),
        *(check.heading for check in checks),
        FOUND_IN_READING,
        SET_ASIDE,
        *map(_as_recorded, recorded),
        *last_headings,
    ]
    letters = {heading.name: xl_col_to_name(position) for position, heading in enumerate(headings)}
    formulas = dict(_formulas(work, checks, _Row(letters, work.month_end)))
    for name, formula in formulas.items():
        if len(formula.replace(THIS_ROW, str(limits.SHEET_ROWS))) > limits.FORMULA_CHARACTERS:
            raise CannotRun(f"The formula for {name} would be too long for Excel. Run again with --formulas none.")
    recorded_from = {_recorded_name(heading.name): heading.name for heading in recorded}
    return CheckLayout(headings, checks, letters, formulas, recorded_from)


def _recorded_name(name: str) -> str:
    return f"recorded_{name}"


def _as_recorded(heading: Heading) -> Heading:
    label = f"Recorded: {in_a_sentence(heading.label)}"
    return replace(heading, name=_recorded_name(heading.name), label=label, role=Role.SOURCE, paragraph="")


def _live_checks(work: Workings) -> Iterator[LiveCheck]:
    """Makes a column for each code that rejects or refers a row, with the rejections first."""
    for name, inputs in _in_columns(_INVALID_INPUT, work.inputs):
        yield LiveCheck(name, Status.REJECTED, _INVALID_INPUT, inputs=inputs)
    for status in (Status.REJECTED, Status.REFERRED):
        conditions_by_code: dict[str, list[Expr]] = defaultdict(list)
        for check in work.checks:
            if check.status is status:
                conditions_by_code[check.code].append(check.condition)
        for code, conditions in conditions_by_code.items():
            for name, some in _in_columns(code, conditions):
                yield LiveCheck(name, status, code, any_of(some))


def _in_columns(code: str, terms: Sequence[_Term]) -> Iterator[tuple[str, list[_Term]]]:
    """Shares a code's terms among columns named is_code, is_code_2 and so on."""
    for number, start in enumerate(range(0, len(terms), _TERMS_IN_A_FORMULA), 1):
        name = f"is_{code}" if number == 1 else f"is_{code}_{number}"
        yield name, list(terms[start : start + _TERMS_IN_A_FORMULA])


def _formulas(work: Workings, checks: Sequence[LiveCheck], row: _Row) -> Iterator[tuple[str, str]]:
    status = row.at(STATUS.name)
    further_results = set(work.further_results)
    for step in work.steps:
        formula = step.definition(row)
        yield step.name, f'IF({status}="ok",{formula},"")' if step in further_results else formula
    for check in checks:
        yield check.name, _check_formula(check, row)
    yield STATUS.name, _status_formula(checks, row)
    codes = "&".join(f'IF({row.at(check.name)},"{check.code} ","")' for check in checks)
    yield MESSAGES.name, f"TRIM({codes}&{row.at(FOUND_IN_READING.name)})"
    for headline in work.headlines:
        figure = headline.step.definition(replace(row, factors_found=True))
        yield headline.step.name, f'IF({status}="ok",{figure},{status})'
    yield AGREEMENT.name, _agreement_formula(work, row)


def _check_formula(check: LiveCheck, row: _Row) -> str:
    if check.condition is None:
        return f"OR({','.join(_is_invalid(each, row.cell(each)) for each in check.inputs)})"
    # A test that cannot be made follows from a bad input or a missing factor, and each has a column of its own.
    return f"IFERROR({check.condition.formula(row).text},FALSE)"


def _is_invalid(each: Input, cell: str) -> str:
    """Writes the input's part of the pandera schema as a formula."""
    field = each.field
    is_filled = f'{cell}<>""'
    if field.options:
        options = [f'"{option}"' if field.choices else option for option in field.options]
        is_no_option = [f"{cell}<>{option}" for option in options]
        if not field.required:
            is_no_option.append(is_filled)
        return f"AND({','.join(is_no_option)})"
    faults = []
    if field.minimum is not None:
        faults.append(f"{cell}<{field.minimum:.15g}")
    if field.maximum is not None:
        faults.append(f"{cell}>{field.maximum:.15g}")
    if each.unit.is_whole or each.unit is Unit.DATE:
        faults.append(f"{cell}<>INT({cell})")
    when_a_number = f"OR({','.join(faults) or 'FALSE'})"
    when_not_a_number = "TRUE" if field.required else is_filled
    return f"IF(ISNUMBER({cell}),{when_a_number},{when_not_a_number})"


def _status_formula(checks: Sequence[LiveCheck], row: _Row) -> str:
    """A row is ok if it fails no check, or just those that the run set aside. Otherwise the worst status wins."""
    rejections = row.across([check.name for check in checks if check.status is Status.REJECTED])
    if_stopped = f'IF(OR({rejections}),"{Status.REJECTED.word}","{Status.REFERRED.word}")'
    failed = row.at(MESSAGES.name)
    return f'IF(OR({failed}="",{failed}={row.at(SET_ASIDE.name)}&""),"{Status.OK.word}",{if_stopped})'


def _agreement_formula(work: Workings, row: _Row) -> str:
    same = [f"{row.at(STATUS.name)}={row.at(_recorded_name(STATUS.name))}"]
    for step in work.results:
        live = row.at(step.name)
        recorded = row.at(_recorded_name(step.name))
        same.append(f"ABS(N({live})-N({recorded}))<{_TOLERANCE}")
    return f'IFERROR(IF(AND({",".join(same)}),"{AGREES}","{DIFFERS}"),"{DIFFERS}")'
