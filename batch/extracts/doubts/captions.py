"""What the words around a table say of its rows: names, titles, group headings, notes and cover sheets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import MULTIPLY_BY
from batch.extracts.columns.sayings import Says, says_not_pounds, says_not_yearly, what_it_says
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import Matters, any_named, once_for_each_extract
from batch.extracts.doubts.periods import are_surely_yearly, is_multiplied, is_rescaled
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.captions import Caption, CaptionKind
from batch.schemes.circumstances import CIRCUMSTANCES, Standing
from batch.workings.calendar import Column
from batch.workings.fields import Circumstance
from batch.workings.steps import Status

# Enough of a title to recognise it by.
_SHOWN_CHARACTERS = 80


class _Finding(NamedTuple):
    caption: Caption
    status: Status


def caption_problems(
    extract: Extract, block: Block, matters: Matters, shown: Mapping[Circumstance, Column]
) -> Iterator[Problem]:
    """Finds the rows that such words bear on. `shown` marks those for which a column has already said as much."""
    for standing in (each for each in matters if isinstance(each, Standing)):
        findings = _findings(extract).get(standing.noun, ())
        unsaid = matters[standing]() & ~shown[standing] if findings else shown[standing]
        for caption, status in findings:
            if len(rows := np.flatnonzero(caption.covers(block.rows) & unsaid)):
                sentence = (
                    f"That may mean {standing.noun}, which would change the figure. {standing.remedy}; "
                    "or, if it does not bear on this row, reword it."
                )
                yield _problem(caption, rows, sentence, Status.OK if standing.only_doubts else status)
                unsaid[rows] = False
    unsaid = np.ones(len(block), dtype=bool)
    for caption in _about_units(extract):
        if len(rows := np.flatnonzero(caption.covers(block.rows) & unsaid)):
            sentence = (
                "The amounts were taken to be in pounds, and pensions yearly. If they are, reword it. "
                f"If not, use {MULTIPLY_BY} in a column map."
            )
            yield _problem(caption, rows, sentence, Status.OK)
            unsaid[rows] = False


def _problem(caption: Caption, rows: Column, sentence: str, status: Status) -> Problem:
    place = re.sub(r"^the ", "The ", caption.place)
    return Problem(rows, status, "text_not_used", f'{place} says "{_text(caption)[:_SHOWN_CHARACTERS]}". {sentence}')


def _text(caption: Caption) -> str:
    if caption.kind is CaptionKind.FILE_NAME:
        return re.split(r"[/\\]", caption.text)[-1].rsplit(".", 1)[0]
    return caption.text


def _captions(extract: Extract) -> Sequence[Caption]:
    """Our own results describe their columns and the whole run, which says nothing new of any row."""
    is_ours = extract.header.is_of_our_results or extract.is_of_our_corrections
    return [] if is_ours else [*extract.survey.captions, *extract.cover]


@once_for_each_extract
def _findings(extract: Extract) -> dict[str, list[_Finding]]:
    """Lists the words that point to each standing, by its noun, with those that refer a row first."""
    found = {}
    for standing in (each for each in CIRCUMSTANCES if isinstance(each, Standing)):
        # Where a column says which members it is true of, "active and deferred" in a title is no news.
        has_column = any_named(standing.answered_by, extract.fields) or _is_in_a_column(extract, standing)
        findings = []
        for caption in _captions(extract):
            says = what_it_says(_text(caption), standing)
            is_of_cover = caption in extract.cover
            is_of_these_rows = not is_of_cover and caption.kind not in (CaptionKind.FILE_NAME, CaptionKind.NOTE)
            if says is Says.STATES and is_of_these_rows:
                findings.append(_Finding(caption, Status.REFERRED))
            elif says is not Says.NOTHING and not has_column and not (is_of_cover and says is Says.MENTIONS):
                findings.append(_Finding(caption, Status.OK))
        found[standing.noun] = sorted(findings, key=lambda each: -each.status)
    return found


def _is_in_a_column(extract: Extract, standing: Standing) -> bool:
    contents = extract.survey.contents
    headings = extract.header.headings
    return any(contents[n].rows_giving_away(standing, headings[n]) for n in extract.carried if n in contents)


@once_for_each_extract
def _about_units(extract: Extract) -> list[Caption]:
    """Lists the words that say that amounts are not yearly pounds, unless the map or their size settles it."""
    return [caption for caption in _captions(extract) if _casts_doubt_on_units(extract, caption)]


def _casts_doubt_on_units(extract: Extract, caption: Caption) -> bool:
    text = _text(caption)
    if says_not_pounds(text) and not is_rescaled(extract):
        return True
    if not says_not_yearly(text) or is_multiplied(extract):
        return False
    return not are_surely_yearly(extract, lambda block: caption.covers(block.rows))
