"""Sets the signs in their file against our pensioners, and doubts each fact that a sign says we have wrong."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.records import bare_number
from batch.reconcile.corrections.texts import listed_by_group
from batch.reconcile.rows import only_where
from batch.reconcile.sides.signs.table import BORN, DIED_ON, FACT, NUMBERS, SENTENCE
from batch.results.arrays import plain
from batch.results.caseload import MEMBER
from batch.schemes.pensioner import ARREARS_ALREADY_PAID, DATE_OF_DEATH, PENSION_INTERRUPTED
from batch.workings.calendar import Column


def with_signs_heard(pensioners: Pensioners, identifiers: pa.Table, signs: pa.Table) -> Pensioners:
    """Passes over a sign that tells us nothing new. `identifiers` are of all our rows."""
    if not len(signs):
        return pensioners
    rows, sign_rows = _pairs(pensioners, identifiers, signs)
    history = pensioners.history
    is_another_day = np.abs(signs[DIED_ON].to_numpy()[sign_rows] - history.date_of_death[rows]) > 0
    is_news = {
        DATE_OF_DEATH.name: ~history.has_died[rows] | is_another_day,
        PENSION_INTERRUPTED.name: ~history.was_interrupted[rows],
        ARREARS_ALREADY_PAID.name: ~history.arrears_already_paid[rows],
    }

    doubts = {}
    for name, is_new in is_news.items():
        heard = np.flatnonzero(is_new & mask_of(pc.equal(plain(signs[FACT]), name))[sign_rows])
        sentences = _every_sentence(plain(signs[SENTENCE]).take(sign_rows[heard]), rows[heard], len(pensioners))
        doubts[name] = DoubtfulFacts.about(name, sentences)
    may_have_died = history.may_have_died | mask_of(doubts[DATE_OF_DEATH.name].grounds.is_valid())
    return replace(pensioners, history=replace(history, may_have_died=may_have_died)).doubting(*doubts.values())


def _every_sentence(sentences: pa.Array, rows: Column, count: int) -> pa.Array:
    """Joins all the sentences about each row, since a harmless sign must not hide a real one from whoever signs."""
    with_one_for_every_row = pa.concat_arrays([pa.nulls(count, pa.string()), sentences])
    return listed_by_group(with_one_for_every_row, Groups(np.concatenate([np.arange(count), rows])), " ")


def _pairs(pensioners: Pensioners, identifiers: pa.Table, signs: pa.Table) -> tuple[Column, Column]:
    """Pairs pensioners with the signs that may be about them, as a column of the one and a column of the other.

    A sign under an id that we do not have goes by a like id, a payroll number or an NI number. Any of those may be
    someone else's, so another date of birth rules it out.
    """
    ours = identifiers.take(pensioners.our_row)
    their_ids = plain(signs[MEMBER.name])
    pairs = [_alike(plain(ours[MEMBER.name]), their_ids)]
    is_a_stranger = ~mask_of(pc.is_in(their_ids, plain(identifiers[MEMBER.name]), skip_nulls=True))
    their_births = signs[BORN].to_numpy()
    for name in NUMBERS:
        theirs = only_where(is_a_stranger, bare_number(plain(signs[name])))
        alike = _alike(bare_number(plain(ours[name])), theirs)
        is_someone_else = np.abs(pensioners.born[alike["row"]] - their_births[alike["sign"]]) > 0
        pairs.append(alike[~is_someone_else])
    every_pair = pd.concat(pairs).sort_values("sign", kind="stable")
    return every_pair["row"].to_numpy(), every_pair["sign"].to_numpy()


def _alike(ours: pa.Array, theirs: pa.Array) -> pd.DataFrame:
    def filled(texts: pa.Array, name: str) -> pd.DataFrame:
        positions = np.flatnonzero(mask_of(pc.not_equal(texts, "")))
        return pd.DataFrame({"key": texts.take(positions).to_pandas(), name: positions})

    return filled(ours, "row").merge(filled(theirs, "sign"), on="key")
