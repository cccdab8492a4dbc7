"""Sums up what a reconciliation found, for the reports.

- `findings.py` gives each cause its members, its money and its words.
- `breakdown.py` accounts for the gap between our total and theirs.
- `their_cells.py` sets their table beside ours, and `their_data.py` their inputs.
"""
