"""Decides whether the cause of a difference shows that their figure is the wrong one.

Only a mistake of method does. After a convention, a learned pattern or a difference of data, ours may be the wrong one.
Several causes often fit one figure, as when swapping a day and a month happens to move an age by one month.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.reconcile.causes import AND, COMMUTED, GENERAL_CAUSES, OR, Kind, codes_in, kind_of
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.plain_words import FOR_A_MEMBER, NO_KNOWN_MISTAKE
from batch.reconcile.diagnosis.labels import Words
from batch.reconcile.rows import NONE
from batch.workings.calculation import Model
from batch.workings.calendar import Column

_OF_METHOD = (Kind.METHOD, Kind.COMMUTATION)


@dataclass(frozen=True)
class Blame:
    """The causes of some rows' pensions and lump sums, taken together."""

    cause: pa.Array  # Every cause of either, or null where neither differs.
    is_an_error: Column  # False where nothing differs, or where commutation alone explains it.
    is_known: Column
    in_words: pa.Array


def blame(model: Model, causes: Sequence[Words], rows: Column) -> Blame:
    """Judges these rows. `causes` has a column for each benefit, which covers all the calculation's rows."""
    sole_causes = {text for each in causes for text, count in each.counts().items() if count and OR not in text}
    wordings = {**GENERAL_CAUSES, **{mistake.code: mistake.sentence for mistake in model.work.mistakes}, **FOR_A_MEMBER}
    codes = np.column_stack([np.full(len(rows), NONE), *(each.codes[rows] for each in causes)])
    alike = Groups.by(*codes.T)
    distinct = codes[alike.first_rows]
    position = alike.of_row

    texts = []
    is_an_error = []
    is_known = []
    in_words = []
    for line in distinct:
        of_benefits = [each.texts[code] for each, code in zip(causes, line[1:], strict=True) if code != NONE]
        errors = [cause for cause in of_benefits if cause != COMMUTED]
        mistakes = [_mistake_of_method(cause, sole_causes) for cause in errors]
        texts.append(OR.join(dict.fromkeys(OR.join(of_benefits).split(OR))) or None)
        is_an_error.append(bool(errors))
        is_known.append(all(mistakes))
        in_words.append(_in_words(mistakes, wordings))
    return Blame(
        cause=pa.array(texts, pa.string()).take(position),
        is_an_error=np.array(is_an_error, dtype=bool)[position],
        is_known=np.array(is_known, dtype=bool)[position],
        in_words=pa.array(in_words, pa.string()).take(position),
    )


def _mistake_of_method(cause: str, sole_causes: Collection[str]) -> str | None:
    """Gives the likeliest alternative if it is wholly a mistake of method, and no other casts real doubt on it."""
    alternatives = cause.split(OR)
    likeliest = alternatives[0]
    is_of_method = all(kind_of(code) in _OF_METHOD for code in codes_in(likeliest))
    return likeliest if is_of_method and not any(_casts_doubt(each, sole_causes) for each in alternatives) else None


def _casts_doubt(alternative: str, sole_causes: Collection[str]) -> bool:
    """A slip in the data that we merely imagined counts only if it is the one cause of some other member's figure."""
    if alternative == COMMUTED:
        return True
    for code in alternative.split(AND):
        kind = kind_of(code)
        is_imagined = kind is Kind.DATA and code in GENERAL_CAUSES
        if is_imagined and alternative not in sole_causes:
            continue
        if kind not in _OF_METHOD:
            return True
    return False


def _in_words(mistakes: Sequence[str | None], wordings: Mapping[str, str]) -> str:
    """A letter names a mistake only when it is known."""
    codes = dict.fromkeys(code for each in mistakes if each for code in codes_in(each) if code != COMMUTED)
    if not codes or not all(mistakes):
        return NO_KNOWN_MISTAKE
    return " ".join(wordings[code] for code in codes)
