"""How a request declares what the user may give it.

Each field of a request is annotated with an `Option`. The command line makes a flag of it and a job makes a column of
it, and both read the user's text with the same function. Nothing heavy is imported here, so that `--help` is quick.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any


class BadValue(ValueError):
    """The text is not one that the option takes. Whoever catches this says where the text was given."""


@dataclass(frozen=True)
class Kind:
    """A kind of value, and how it is read from what the user gave."""

    read: Callable[[Sequence[str]], object]  # It is given exactly one text, unless the kind repeats.
    repeats: bool = False
    is_path: bool = False
    choices: Sequence[str] = ()


def _read_switch(texts: Sequence[str]) -> bool:
    answer = texts[0].lower()
    if answer in ("yes", "y", "true", "1", "x", "on"):
        return True
    if answer in ("no", "n", "false", "0", "off"):
        return False
    raise BadValue("Give yes or no.")


TEXT = Kind(lambda texts: texts[0])
TEXTS = Kind(tuple, repeats=True)
PATH = Kind(lambda texts: Path(texts[0]), is_path=True)
PATHS = Kind(lambda texts: tuple(map(Path, texts)), repeats=True, is_path=True)
SWITCH = Kind(_read_switch)


def one_of(*choices: str, any_case: bool = False) -> Kind:
    """Makes the kind whose value is one of a few words, which are given in lower case."""

    def read(texts: Sequence[str]) -> str:
        word = texts[0].casefold() if any_case else texts[0]
        if word not in choices:
            raise BadValue(f"{texts[0]!r} is not one of {', '.join(map(repr, choices))}.")
        return word

    return Kind(read, choices=choices)


def pairs(form: str) -> Kind:
    """Makes the kind whose value is a mapping, given as texts of a form such as NAME=VALUE."""

    def read(texts: Sequence[str]) -> dict[str, str]:
        values: dict[str, str] = {}
        for text in texts:
            name, equals, value = (part.strip() for part in text.partition("="))
            if not (name and equals):
                raise BadValue(f"{text!r} must be written as {form}.")
            if name in values and values[name] != value:
                raise BadValue(f"{name} is given twice. Keep one.")
            values[name] = value
        return values

    return Kind(read, repeats=True)


@dataclass(frozen=True)
class Option:
    """Something that the user may give. Its name is both its flag and its column in a jobs file."""

    name: str
    kind: Kind
    help: str = ""
    metavar: str | None = None
    short_flag: str | None = None


@dataclass(frozen=True)
class Argument(Option):
    """An option that the command line takes by its position, without a flag."""

    # Where another argument follows, the command line can take only one. A job's cell may still hold several.
    typed_once: bool = False


@dataclass(frozen=True)
class RequestField:
    """A field of a request, with the option that fills it."""

    attribute: str
    option: Option
    is_required: bool


def request_fields(request_type: type[Any]) -> list[RequestField]:
    """Lists a request's fields in the order of `--help`: its own first, and then those that it inherits."""
    required = {
        each.name for each in fields(request_type) if each.default is MISSING and each.default_factory is MISSING
    }
    options: dict[str, Option] = {}
    for ancestor in request_type.__mro__:
        for attribute, annotation in inspect.get_annotations(ancestor).items():
            (option,) = annotation.__metadata__
            options.setdefault(attribute, option)
    return [RequestField(attribute, option, attribute in required) for attribute, option in options.items()]
