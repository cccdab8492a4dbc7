"""Sets one side's figures against another's, and says why they differ.

A reconciliation is of *ours*, the figures that we calculate, against *theirs*, the administrator's. A *figure* is one
compared column, such as `total_pension`, or one member's value in it. `reconciliation.py` is the place to start. It
calls on the rest in this order:

1. `sides/` gathers the two sides, and finds which rows are the same member.
2. `matching.py` gives each figure an outcome, under `tolerance.py`.
3. `diagnosis/` gives each difference its likely causes, whose codes are in `causes.py`. It works members again through
   `trials/`, first with the known mistakes and then with the `patterns/` that can be learned from the whole file.
4. `summaries/` sums up for the reports, `whereabouts/` says where each finding lies, and `uncompared/` says what was
   left out.

`line_tables.py` then spells out the lines, and `corrections/` goes on to what is owed. Two other jobs set our own
figures against each other: `movement/` those of two runs, and `impact.py` those under two sets of factors. All of them
pick rows with `rows.py`, and count people with `people.py`.
"""
