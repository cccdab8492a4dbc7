"""Sets one side's figures against another's, and says why they differ.

A reconciliation is of *ours*, the figures that we calculate, against *theirs*, the administrator's. A *figure* is one
compared column, such as `total_pension`, or one member's value in it. `reconciliation.py` is the place to start. It
calls on the rest in this order:

1. `theirs.py` and `ours.py` gather the two sides, and `their_inputs.py` sets their data beside our rows.
2. `keys.py` finds which rows are the same member, and `matching.py` gives each figure an outcome under `tolerance.py`.
   `stand_ins.py` first sets a figure after commutation against our total, where we have no such figure.
3. `diagnosis/` gives each difference its likely causes. It tries `known_mistakes.py`, and then the `patterns/` that can
   be learned from the whole file. Both work members again through `trial.py`.
4. `findings.py`, `their_cells.py`, `their_data.py`, `breakdown.py` and `line_tables.py` sum up for the reports.
   `whereabouts/` says where each finding lies, and `uncompared.py` what was left out, helped by `lookalikes.py`.

`corrections/` goes on to what is owed. Two other jobs set our own figures against each other: `movement/` those of
two runs, and `impact.py` those under two sets of factors.
"""
