"""What differs between two factor files, or two editions, cell by cell."""

import math
from collections.abc import Iterator, Sequence

from batch.factors.printed import particulars
from batch.factors.series import is_running_series
from batch.wording import in_a_sentence
from batch.workings.tables import Edition, Factors

_ABSENT = "none"


def figures(edition: Edition) -> dict[tuple[str, float], float]:
    """Gives each of an edition's figures by its column and key."""
    return {
        (column, key): value
        for column, values in edition.columns.items()
        for key, value in zip(edition.keys.tolist(), values.tolist(), strict=True)
        if not math.isnan(value)
    }


def place(edition: Edition, column: str, key: float) -> str:
    """Says where a figure stands in its table, such as `70 years 2 months` or `pension at years late 2`."""
    if edition.layout.is_grid:
        return edition.key_unit.show(key)
    return f"{column} at {in_a_sentence(edition.key_heading)} {edition.key_unit.show(key)}"


def changed_figures(old: Edition, new: Edition) -> Iterator[str]:
    """Gives a line for each figure that was changed, added or removed."""
    before = figures(old)
    after = figures(new)
    # A later edition of a series keeps the rows that it does not list.
    only_adds = is_running_series(new.table) and new.in_force != old.in_force
    for cell in sorted(after.keys() if only_adds else before.keys() | after.keys()):
        was = before.get(cell)
        now = after.get(cell)
        if was != now:
            yield f"{place(new, *cell)}: {_in_full(was)} -> {_in_full(now)}"
    if _end_of_last_band(old) != _end_of_last_band(new):
        yield f"end of the last band: {_end_of_last_band(old)} -> {_end_of_last_band(new)}"


def _in_full(figure: float | None) -> str:
    return _ABSENT if figure is None else f"{figure:.15g}"


def _end_of_last_band(edition: Edition) -> str:
    """A last band that has an end is followed by a row of blanks."""
    has_an_end = edition.is_loaded and math.isnan(edition.values[0][-1])
    return f"{edition.keys[-1] - 1:g}" if has_an_end else _ABSENT


def differences(old: Factors, new: Factors) -> Iterator[str]:
    """Gives a line for each edition, figure, constant and convention in which two factor files differ."""
    for table in dict.fromkeys([*old.tables, *new.tables]):
        yield from _table_differences(old.tables.get(table, ()), new.tables.get(table, ()), old.origin, new.origin)
    before = _settings(old)
    after = _settings(new)
    for name in dict.fromkeys([*before, *after]):
        was = before.get(name, _ABSENT)
        now = after.get(name, _ABSENT)
        if was != now:
            yield f"{name}: {was} -> {now}"


def _table_differences(
    old: Sequence[Edition], new: Sequence[Edition], old_origin: str, new_origin: str
) -> Iterator[str]:
    """Editions are paired by their dates in force. One that is only in the new file is held against the latest."""
    old_by_date = {edition.in_force: edition for edition in old}
    new_dates = {edition.in_force for edition in new}
    for edition in old:
        if edition.in_force not in new_dates:
            yield f"{edition.label}: edition only in {old_origin}"
    for edition in new:
        counterpart = old_by_date.get(edition.in_force)
        if counterpart is None:
            yield f"{edition.label}: edition only in {new_origin}"
        elif particulars(counterpart) != particulars(edition):
            yield f"{edition.label}: {particulars(counterpart)} -> {particulars(edition)}"
        if old:
            for change in changed_figures(counterpart or old[-1], edition):
                yield f"{edition.label}, {change}"


def _settings(factors: Factors) -> dict[str, str]:
    constants = {name: constant.unit.show(constant.value) for name, constant in factors.constants.items()}
    return {**constants, **factors.conventions}
