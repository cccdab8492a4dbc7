"""Click's parameters: those made from a request's fields, and the few that other commands share."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from batch.tasks.options import SWITCH, Argument, BadValue, Kind, RequestField
from batch.tasks.requests import FACTORS_HELP, FORCE_HELP

PATH = click.Path(path_type=Path, allow_dash=True, readable=False)
_DEBUG = "batch.debug"  # A key of the context's `meta`, which a command shares with its subcommands.
_NOT_GIVEN = object()  # None will not do, since it is what `--formulas all` is read as.


def _note_debug(context: click.Context, option: click.Parameter, is_on: bool) -> None:
    if is_on:
        context.meta[_DEBUG] = True


def is_debugging(context: click.Context) -> bool:
    """Whether `--debug` was typed, before the subcommand or after it."""
    return _DEBUG in context.meta


debug_option = click.option(
    "--debug", is_flag=True, expose_value=False, callback=_note_debug, help="Show a traceback on an error."
)
factors_option = click.option("--factors", "factor_file", type=PATH, metavar="FILE", help=FACTORS_HELP)
force_option = click.option("--force", is_flag=True, help=FORCE_HELP)


def parameter_for(field: RequestField) -> click.Parameter:
    """Makes the flag or the positional argument that fills a field of a request."""
    option = field.option
    kind = option.kind
    common: dict[str, Any] = {"required": field.is_required, "metavar": option.metavar}
    if kind is not SWITCH:
        common["type"] = PATH if kind.is_path else click.STRING
        common["callback"] = partial(_read, kind)
    if kind.choices:
        common["metavar"] = f"[{'|'.join(kind.choices)}]"
    if isinstance(option, Argument):
        takes_several = kind.repeats and not option.typed_once
        return click.Argument([field.attribute], nargs=-1 if takes_several else 1, **common)
    flags = [flag for flag in (option.short_flag, f"--{option.name}") if flag]
    if kind is SWITCH:
        return click.Option([*flags, field.attribute], is_flag=True, help=option.help)
    return click.Option([*flags, field.attribute], multiple=kind.repeats, help=option.help, **common)


def _read(kind: Kind, context: click.Context, parameter: click.Parameter, typed: object) -> object:
    if typed is None or typed == ():
        return _NOT_GIVEN
    texts = typed if isinstance(typed, tuple) else (typed,)
    try:
        return kind.read([str(text) for text in texts])
    except BadValue as error:
        raise click.BadParameter(str(error)) from error


def values_given(parsed: Mapping[str, Any]) -> dict[str, Any]:
    """Leaves out what was not typed, so that the request's own defaults apply."""
    return {attribute: value for attribute, value in parsed.items() if value is not _NOT_GIVEN}
