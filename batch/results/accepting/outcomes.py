"""What became of each signed line, in words. Ask only when every row has been through."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
import pandas as pd

from batch.results.accepting.acceptances import Acceptances, Effect
from batch.results.accepting.lines import ACCEPTED_BY, EVERY_MEMBER, Line
from batch.wording import counted, listed

# Enough places to start from, and few enough to keep an alert to a line or two.
_PLACES_NAMED = 3
# Close enough for a slip of the finger, and not for another code of the same family.
_LIKENESS_OF_A_MISSPELLING = 0.8
_LAPSED = "The figure has changed since it was accepted, or there is a new reason. Check the row, and accept it again."
_LAPSED_FOR_SOME = f"A line for {EVERY_MEMBER} accepts only rows with the figure beside it. Clear that figure."
_WHY_NOT = {
    Effect.NO_FIGURE: "The row has no figure, for another reason. Put that right first.",
    Effect.NOT_ACCEPTABLE: "{code} is not something that can be accepted. Do what its message asks.",
    Effect.ONLY_BY_MEMBER: "{code} is accepted only member by member. Give each member a line.",
}


class LineOutcome(NamedTuple):
    """How many rows one line accepted, and anything that its signer should be told."""

    line: Line
    rows: int
    remark: str = ""
    # Another line accepts the same rows, so this one is neither needed nor at fault.
    is_spare: bool = False


def line_outcomes(acceptances: Acceptances) -> list[LineOutcome]:
    """Gives an outcome for each line, in the order of `acceptances.lines`."""
    effects, lapsed = _effects_by_line(acceptances)
    return [
        _outcome(acceptances, line, effects[position], has_lapsed=position in lapsed)
        for position, line in enumerate(acceptances.lines)
    ]


def acceptance_alerts(acceptances: Acceptances) -> list[str]:
    """Gives a sentence for each reason why signed lines did not do what they say."""
    if acceptances.are_given and not acceptances.lines:
        where = listed([sheet.where for sheet in acceptances.sheets])
        return [f"Nothing was accepted, because no line has a name under {ACCEPTED_BY} in {where}."]
    places_by_remark: dict[str, dict[str, None]] = defaultdict(dict)
    for outcome in line_outcomes(acceptances):
        if outcome.remark and not outcome.is_spare:
            places_by_remark[outcome.remark][outcome.line.place] = None
    return [f"Not accepted: {_some_of(list(places))}. {remark}" for remark, places in places_by_remark.items()]


def acceptance_notes(acceptances: Acceptances) -> Iterator[str]:
    """Says of each sheet how much of it was signed."""
    for sheet in acceptances.sheets:
        signed_rows = len({line.row for line in sheet.lines})
        note = f"{sheet.where} has {counted(signed_rows, 'signed line')}"
        if sheet.unsigned_rows:
            note += f", and {sheet.unsigned_rows:,} with no name under {ACCEPTED_BY}, by which nothing is accepted"
        yield f"{note}."


def _some_of(places: list[str]) -> str:
    named = "; ".join(places[:_PLACES_NAMED])
    others = len(places) - _PLACES_NAMED
    return f"{named}; and {counted(others, 'more line')}" if others > 0 else named


def _effects_by_line(acceptances: Acceptances) -> tuple[dict[int, Counter[Effect]], set[int]]:
    """Counts each line's rows by effect, and finds the lines that lapsed.

    A row may be asked about twice, with different figures. A line has lapsed if either check left it no row.
    """
    effects: dict[int, Counter[Effect]] = defaultdict(Counter)
    checks = {meeting.figures_checked for meeting in acceptances.meetings}
    lapsed: set[int] = set()
    for check in checks:
        meetings = [meeting for meeting in acceptances.meetings if meeting.figures_checked == check]
        pairs = pd.DataFrame(
            {
                "line": np.concatenate([meeting.lines for meeting in meetings]),
                "key": np.concatenate([meeting.keys for meeting in meetings]),
                "effect": np.concatenate([meeting.effects for meeting in meetings]),
            }
        ).drop_duplicates()
        counts = pairs.groupby(["line", "effect"]).size().reset_index()
        for line, effect, rows in counts.to_numpy().tolist():
            effects[line][Effect(effect)] = max(effects[line][Effect(effect)], rows)
        accepting = pairs["line"][pairs["effect"] == Effect.ACCEPTED]
        lapsed |= set(pairs["line"][pairs["effect"] == Effect.LAPSED]) - set(accepting)
    return effects, lapsed


def _outcome(acceptances: Acceptances, line: Line, effects: Counter[Effect], *, has_lapsed: bool) -> LineOutcome:
    if line.is_for_everyone and effects[Effect.LAPSED]:
        return LineOutcome(line, effects[Effect.ACCEPTED], _LAPSED_FOR_SOME)
    if has_lapsed:
        return LineOutcome(line, 0, _LAPSED)
    if effects[Effect.ACCEPTED]:
        return LineOutcome(line, effects[Effect.ACCEPTED])
    for effect, sentence in _WHY_NOT.items():
        if effects[effect]:
            return LineOutcome(line, 0, sentence.format(code=line.code))
    if effects[Effect.ACCEPTED_ELSEWHERE]:
        return LineOutcome(line, 0, "Another line accepts the same thing.", is_spare=True)
    return LineOutcome(line, 0, _why_it_fits_no_row(acceptances, line))


def _why_it_fits_no_row(acceptances: Acceptances, line: Line) -> str:
    if not line.code:
        return "The line has no code. Give the code of what is accepted."
    if not line.member_id:
        return f"The line has no member_id. Give one, or {EVERY_MEMBER} for every member."
    if not line.is_for_everyone and line.member_id not in acceptances.members_found:
        return "The member is not in this run. Check the id, and that Excel has not dropped its leading noughts."
    if line.code not in acceptances.codes_met:
        close = get_close_matches(line.code, sorted(acceptances.codes_met), n=1, cutoff=_LIKENESS_OF_A_MISSPELLING)
        advice = f"Did you mean {close[0]}?" if close else "It is misspelt, or no longer needed."
        return f"No row of this run has the code {line.code}. {advice}"
    if line.calculation and not line.record_id:
        return f"The member has no row of {line.calculation} with the code {line.code}, so the line is not needed."
    if line.record_id:
        return f"No row with that member_id and record_id has the code {line.code}. Check the record_id."
    return f"The member does not have the code {line.code} in this run, so the line is not needed."
