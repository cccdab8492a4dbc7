"""Giving a published sheet's figures the shape of one of our tables."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import NoReturn

from batch.errors import CannotRun
from batch.factors.importing.grids import grid_figures
from batch.factors.importing.lists import list_figures
from batch.factors.importing.published import PublishedSheet
from batch.factors.layout import FiguresByKey, as_columns
from batch.workings.tables import Edition, Layout


def edition_like(sheet: PublishedSheet, like: Edition, nil_columns: Collection[str] = ()) -> Edition:
    """A copy of an existing edition that has the sheet's figures, whether they run down or across."""
    found = _figures(sheet, like, nil_columns) or _figures(sheet.transposed(), like, nil_columns)
    if not found:
        raise CannotRun(
            f"{sheet.where} has nothing laid out like {like.table}, which needs {_shape_in_words(like)}. "
            "Check the sheet and the table name. "
            "If the new edition gives a column nothing, name that column with --nil-column."
        )
    _refuse_gaps(sheet, sorted(found), like)
    keys, values = as_columns(found)
    return replace(like, keys=keys, values=values, sheet="", doubtful_cells=frozenset())


def _figures(sheet: PublishedSheet, like: Edition, nil_columns: Collection[str]) -> FiguresByKey:
    if like.layout.is_grid:
        return grid_figures(sheet, like.table)
    return list_figures(sheet, like, nil_columns)


def _shape_in_words(like: Edition) -> str:
    if like.layout.is_grid:
        return "a line of months 0 to 11, with ages along the other edge"
    return f"rows of {', '.join((like.key_heading, *like.headings))}"


def _refuse_gaps(sheet: PublishedSheet, keys: list[float], like: Edition) -> None:
    """A grid or a list needs every whole key. A grid starts on a birthday, and ends on one or with a whole year."""

    def refuse(missing: float) -> NoReturn:
        shown = like.key_unit.show(missing)
        raise CannotRun(f"{sheet.where} has a gap: no figure for {shown}. Fill it in, and import again.")

    if like.layout.is_grid or like.layout is Layout.LIST:
        for before, key in pairwise(keys):
            if key != before + 1:
                refuse(before + 1)
    if like.layout.is_grid:
        if keys[0] % 12 != 0:
            refuse(keys[0] - 1)
        if keys[-1] % 12 not in (0, 11):
            refuse(keys[-1] + 1)
