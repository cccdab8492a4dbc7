"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])
COULD_NOT_RUN = 2
# Keys of click's ctx.meta. A job is its arguments and where it came from.
DEBUG = "batch.debug"
JOB = "batch.job"
WANTS_MAP = "batch.wants_map"
PATH = click.Path(path_type=Path, allow_dash=True, readable=False)


def _pairs(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise click.BadParameter(f"{text!r} must be written as {option.metavar}.")
        if pairs.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is given twice. Keep one.")
    return pairs


def _note_debug(ctx: click.Context, option: click.Parameter, on: bool) -> None:
    ctx.meta[DEBUG] = on or ctx.meta.get(DEBUG)


debug_option = click.option(
    "--debug", is_flag=True, expose_value=False, callback=_note_debug, help="Show a traceback on an error."
)
factors_option = click.option(
    "--factors", "factor_file", type=PATH, metavar="FILE", help="Default: ./factors.xlsx, else the packaged copy."
)
force_option = click.option("--force", is_flag=True, help="Replace the output file if it exists.")
quiet_option = click.option("--quiet", is_flag=True, help="Print no progress or summary.")
output_option = click.option(
    "-o",
    "--output",
    "target",
    type=PATH,
    metavar="OUT",
    help="A .xlsx, .csv or .parquet file, or - for CSV on standard output. Default: a new, dated workbook in output/.",
)

_READING = [
    click.option(
        "--calculation",
        metavar="ID",
        help="Such as lgps-late. Default: from a calculation column, the sheet's or file's name, or the headers.",
    ),
    click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="Read only this sheet. May be repeated."),
    factors_option,
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="COLUMN=VALUE",
        callback=_pairs,
        help="Fill a missing column, or its blanks.",
    ),
    click.option(
        "--convention",
        "conventions",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_pairs,
        help="Override a convention of the factor file.",
    ),
    click.option(
        "--columns",
        "column_map",
        type=PATH,
        metavar="FILE",
        help="A column map: your headers, each with our name or 'ignore'. `map` drafts one.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy"]),
        help="How to read 03/04/1960. Default: day first, unless the file casts doubt on it.",
    ),
    click.option(
        "--decimal-mark",
        type=click.Choice(["point", "comma"]),
        help="Default: a point, unless a semicolon file shows commas.",
    ),
    click.option(
        "--strict-factors", is_flag=True, help="Refer rows whose factors may be superseded or were not yet in force."
    ),
    click.option("--strict", is_flag=True, help="Refer rows whose data is in doubt, instead of warning of them."),
    quiet_option,
]


def reading_options(command: Command) -> Command:
    for option in reversed(_READING):
        command = option(command)
    return command
