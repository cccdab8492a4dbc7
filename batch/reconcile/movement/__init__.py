"""The `compare` command: what moved between an earlier run's results and a later run's, and why.

`comparison.py` is the way in. It uses the other files in this order:

- `stored.py` and `results_sheet.py` read each run's results back, as the `RunRows` of `run_rows.py`.
  `own_workbook.py`, with `own_rows.py`, is their quick way into a workbook that is still as we wrote it.
- `subject.py` settles what is compared for each calculation.
- `pairing.py` finds which earlier row is which later row.
- `causes.py` splits each member's movement by cause, as the `Movement` of `movements.py`. It leaves the members who
  have a figure in both runs to `reworking.py`, which has `reviews.py` set a factor review apart from ageing, and
  `transfers.py` find the amounts that only changed column.
- `lines.py`, `totals.py` and `largest.py` turn the movements into the full list, the bridges and the largest few.

A *headline* is a figure that a calculation reports, such as the total pension. The *basis* is everything but a member's
inputs: the factors, the conventions and the version of this program.
"""
