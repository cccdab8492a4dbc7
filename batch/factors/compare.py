"""What differs between two factor files, or two editions, cell by cell."""

import math
from collections.abc import Iterator

from batch.factors.printed import particulars
from batch.workings.tables import Edition, Factors


def figures(edition: Edition) -> dict[tuple[str, float], float]:
    """Each figure by its column and key."""
    return {
        (column, key): value
        for column, values in edition.columns.items()
        for key, value in zip(edition.keys.tolist(), values.tolist(), strict=True)
        if not math.isnan(value)
    }


def place(edition: Edition, column: str, key: float) -> str:
    if edition.layout.is_grid:
        return edition.key_unit.show(key)
    return f"{column} at {edition.key_heading.lower()} {edition.key_unit.show(key)}"


def changed_figures(old: Edition, new: Edition) -> Iterator[str]:
    before = figures(old)
    after = figures(new)
    for cell in sorted(before.keys() | after.keys()):
        if before.get(cell) != after.get(cell):
            was, now = (f"{side[cell]:.15g}" if cell in side else "none" for side in (before, after))
            yield f"{place(new, *cell)}: {was} -> {now}"
    ends = [
        f"{side.keys[-1] - 1:g}" if math.isnan(side.values[0][-1]) and side.is_loaded else "none" for side in (old, new)
    ]
    if ends[0] != ends[1]:
        yield f"end of the last band: {ends[0]} -> {ends[1]}"


def differences(old: Factors, new: Factors) -> Iterator[str]:
    for table in dict.fromkeys([*old.tables, *new.tables]):
        before, after = ({each.in_force: each for each in side.tables.get(table, ())} for side in (old, new))
        for in_force, edition in before.items():
            if in_force not in after:
                yield f"{edition.label}: edition only in {old.origin}"
        for in_force, edition in after.items():
            if in_force not in before:
                yield f"{edition.label}: edition only in {new.origin}"
            elif particulars(before[in_force]) != particulars(edition):
                yield f"{edition.label}: {particulars(before[in_force])} -> {particulars(edition)}"
            if before:
                counterpart = before.get(in_force) or list(before.values())[-1]
                yield from (f"{edition.label}, {change}" for change in changed_figures(counterpart, edition))
    was, now = (
        {**{name: each.unit.show(each.value) for name, each in side.constants.items()}, **side.conventions}
        for side in (old, new)
    )
    for name in dict.fromkeys([*was, *now]):
        if was.get(name) != now.get(name):
            yield f"{name}: {was.get(name, 'none')} -> {now.get(name, 'none')}"
