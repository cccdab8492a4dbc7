"""One extract under two factor files: who gains and who loses."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.ours import key_table
from batch.results.arrays import coded, constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, STATUS, Heading, Role
from batch.results.chunk import Results
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

OUTCOMES = ("gains", "loses", "unchanged", "not_calculated")
HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("current", "Under the current factors", Unit.MONEY, Role.RESULT),
    Heading("other", "Under the other factors", Unit.MONEY, Role.RESULT),
    Heading("change", "Other less current", Unit.MONEY, Role.RESULT),
    Heading("change_pct", "Change", Unit.PERCENT, Role.RESULT),
    Heading("outcome", "Outcome"),
    Heading("current_status", "Status, current"),
    Heading("other_status", "Status, other"),
    RECORD,
    CALCULATION,
    Heading("note", "Why there is no figure"),
]


@dataclass
class Totals:
    """In pence, over the members who have a figure under both files."""

    outcomes: Counter[str] = field(default_factory=Counter)
    current: int = 0
    gains: int = 0
    losses: int = 0


class Impact:
    def __init__(self) -> None:
        self.totals: dict[tuple[str, str], Totals] = {}
        self.spread = Counter[int]()  # Changed figures, by tenths of a percent.

    @property
    def all_calculated(self) -> bool:
        return not any(totals.outcomes[OUTCOMES[-1]] for totals in self.totals.values())

    def add(self, current: Results, other: Results) -> pa.Table:
        """These members' lines: one for each headline."""
        tables = []
        rows = len(current)
        keys = key_table(current)
        notes = [current.reasons, other.reasons]
        for step in (headline.step for headline in current.caseload.model.work.headlines):
            was, now = (whole_units(from_arrow(side.table[step.name])) for side in (current, other))
            change = now - was
            outcomes = np.select([change > 0, change < 0, change == 0], [0, 1, 2], 3)
            share = np.round(change * 100 / np.where(was > 0, was, np.nan), 4)
            totals = self.totals.setdefault((current.caseload.calculation.id, step.label), Totals())
            totals.outcomes.update(dict(zip(OUTCOMES, np.bincount(outcomes, minlength=4).tolist(), strict=True)))
            totals.current += int(was[outcomes < 3].sum())
            totals.gains += int(change[outcomes == 0].sum())
            totals.losses += int(change[outcomes == 1].sum())
            self.spread.update(np.floor(share[(outcomes < 2) & (was > 0)] * 10).astype(int).tolist())
            numbers = {"current": was / 100, "other": now / 100, "change": change / 100, "change_pct": share}
            columns = {
                **dict(zip(keys.column_names, keys.columns, strict=True)),
                **{name: pa.array(values, from_pandas=True) for name, values in numbers.items()},
                "field": plain(constant(step.name, rows)),
                "outcome": plain(coded(outcomes, OUTCOMES)),
                "current_status": plain(current.table[STATUS.name]),
                "other_status": plain(other.table[STATUS.name]),
                "note": pc.coalesce(*notes),
            }
            tables.append(pa.table({heading.name: columns[heading.name] for heading in HEADINGS}))
        return pa.concat_tables(tables).take(np.argsort(np.tile(np.arange(rows), len(tables)), kind="stable"))
