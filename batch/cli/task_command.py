"""What joins a request to the function that performs it, for the command line and for jobs alike."""

import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import click

from batch.cli.exit_status import ExitStatus
from batch.cli.options import parameter_for, values_given
from batch.cli.terminal import Terminal
from batch.errors import NeedsMap
from batch.tasks.caller import Caller, Outcome
from batch.tasks.options import request_fields
from batch.tasks.requests import COLUMNS, THEIR_COLUMNS, ExtractRequest, MapRequest, ReconcileRequest

Request = TypeVar("Request")


@dataclass(frozen=True)
class TaskCommand(Generic[Request]):
    """A task as the user knows it. `perform` carries out a request and reports on it. Its docstring is the help."""

    name: str
    request_type: type[Request]
    perform: Callable[[Request, Caller], Outcome]

    def for_click(self) -> click.Command:
        """Makes the command, with a parameter for each field of the request."""

        def invoke(**parsed: Any) -> None:
            # The group `factors` takes --factors too, so it may come before the subcommand or after it.
            group = click.get_current_context().parent
            given_earlier = {name: value for name, value in group.params.items() if value} if group else {}
            request = self.request_type(**(given_earlier | values_given(parsed)))
            raise SystemExit(self.perform_as_typed(request))

        parameters = [parameter_for(field) for field in request_fields(self.request_type)]
        return click.Command(self.name.split()[-1], params=parameters, callback=invoke, help=self.perform.__doc__)

    def perform_as_typed(self, request: Request) -> ExitStatus:
        """Performs a request for someone at the keyboard, who is told what to type if a column map is needed."""
        try:
            return ExitStatus.of(self.perform(request, Terminal.as_typed()))
        except NeedsMap as error:
            if isinstance(request, ExtractRequest) and not isinstance(request, MapRequest):
                raise NeedsMap(f"{error}\n{_how_to_draft_a_map(request, error)}") from error
            raise


def task_command(
    name: str, request_type: type[Request]
) -> Callable[[Callable[[Request, Caller], Outcome]], TaskCommand[Request]]:
    """Makes a `TaskCommand` of the function that it decorates."""
    return lambda perform: TaskCommand(name, request_type, perform)


def _how_to_draft_a_map(request: ExtractRequest, error: NeedsMap) -> str:
    if error.for_their_figures and isinstance(request, ReconcileRequest) and request.their_file:
        flag = THEIR_COLUMNS
        named_map = request.their_map
        words = [str(request.their_file), "--their-figures"]
    else:
        flag = COLUMNS
        named_map = request.column_map
        words = [str(path) for path in request.sources]
        words += [word for sheet in request.sheets for word in ("--sheet", sheet)]
    if request.calculation:
        words += ["--calculation", request.calculation]
    target = str(named_map or f"{flag}.xlsx")
    command = subprocess.list2cmdline(["pension-batch", "map", *words, "-o", target])
    return f"To draft the map, type: {command}\nThen add --{flag} {target}"
