"""Gathers the two sides of a reconciliation, and finds which of their rows is which of ours.

- `ours.py` keeps what is needed of our results.
- `theirs.py` reads their figures, from the columns that `their_headings.py` chooses.
- `keys.py` finds which rows are the same member.
- `their_inputs.py` sets their data beside our rows.
- `signs/` finds what else suggests a death, an interruption or earlier arrears.
- `stand_ins.py` sets a figure after commutation against our total, where we have no such figure.
"""
