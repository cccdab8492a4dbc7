"""What can be said about each difference: its causes, whether one covers the member, and where it starts."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from batch.limits import WORKERS
from batch.reconcile.causes import AND, OR, THEIR_TABLE, UNEXPLAINED, known_causes, known_changes
from batch.reconcile.evidence import Evidence, Masks, evenly, members_in
from batch.reconcile.implied import implied_age, implied_factor
from batch.reconcile.matching import NONE, Lines, Outcome
from batch.reconcile.ours import OurCalculation
from batch.reconcile.patterns import Patterns
from batch.reconcile.patterns.cells import Cells
from batch.reconcile.patterns.fitting import AGREES, EXPLAINED, OPEN, Figures
from batch.reconcile.patterns.theory import Theory
from batch.results.arrays import combinations
from batch.workings.calendar import Column
from batch.workings.steps import MainFactor

_CHUNK_ROWS = 25_000
# Patterns are learned from this many members of each standing, and a few more of each age, and then tried on all.
_SAMPLED = 3_000
_OF_EACH_AGE = 10


class Words:
    """A column of a few distinct texts."""

    def __init__(self, rows: int) -> None:
        self.codes = np.full(rows, NONE, dtype=np.int32)
        self.texts = list[str]()

    def put(self, rows: Column, codes: Column, texts: Iterable[str]) -> None:
        known = {text: code for code, text in enumerate(self.texts)}
        self.codes[rows] = np.array([known.setdefault(text, len(known)) for text in texts], dtype=np.int32)[codes]
        self.texts = list(known)


class Notes:
    """Columns that go beside one figure's lines."""

    def __init__(self, lines: Lines) -> None:
        self.cause, self.one_cause, self.first_departure, self.implied_age = (
            Words(len(lines.outcomes)) for _ in range(4)
        )
        self.implied_factor = np.full(len(lines.outcomes), np.nan)


def _listed(causes: Mapping[str, Column], rows: int, otherwise: str) -> tuple[Column, list[str]]:
    codes, sets = combinations(list(causes.values()), rows)
    names = list(causes)
    return codes, [OR.join(names[n] for n in each) or otherwise for each in sets]


class Diagnosis:
    """Of one calculation's rows. Making it fills in the notes."""

    def __init__(self, ours: OurCalculation, figures: Sequence[tuple[Lines, Notes]]) -> None:
        self.ours = ours
        self._model = ours.caseload.model
        self.notes = {lines.field.name: notes for lines, notes in figures if ours.works_out(lines.field.name)}
        # For each figure and each of our rows: its line, their figure where the two are paired, and whether it differs.
        self.line = dict[str, Column]()
        self.theirs = dict[str, Column]()
        self.differs = Masks()
        for lines in (lines for lines, _ in figures if lines.field.name in self.notes):
            self._pair(lines)
        self.members = np.flatnonzero(members_in(self.differs)) if self.differs else np.zeros(0, dtype=int)
        self.ages = np.full(ours.rows, np.nan)
        self.patterns: Patterns | None = None
        self.causes: dict[str, Masks] = {}
        self.members_of: dict[Theory, int] = {}
        self.cell_readers: list[Column] = []  # From each chunk, how many members bear out each cell of their table.
        self._implied_ages: list[tuple[MainFactor, Column, Column]] = []
        if len(self.members):
            self._find_causes()
            self._note_causes()

    def _pair(self, lines: Lines) -> None:
        name = lines.field.name
        rows = lines.our_rows - self.ours.start
        paired = np.flatnonzero((lines.outcomes <= Outcome.DIFFERENT) & (rows >= 0) & (rows < self.ours.rows))
        self.line[name] = np.full(self.ours.rows, NONE)
        self.theirs[name] = np.full(self.ours.rows, np.nan)
        self.line[name][rows[paired]] = paired
        self.theirs[name][rows[paired]] = lines.theirs[paired]
        self.differs[name] = (self.line[name] != NONE) & (lines.outcomes[self.line[name]] == Outcome.DIFFERENT)

    def _evidence(self, rows: Column, wanted: Masks) -> Evidence:
        theirs = {
            name: np.where(wanted[name][rows], self.theirs[name][rows], np.nan)
            for name, differs in self.differs.items()
            if differs.any()
        }
        return Evidence(self.ours.working(rows), theirs)

    def _in_chunks(self, work: Callable[[Column], None], rows: Column) -> None:
        with ThreadPoolExecutor(WORKERS) as pool:
            list(pool.map(work, np.array_split(rows, -(-len(rows) // _CHUNK_ROWS)) if len(rows) else ()))

    def _no_rows(self) -> Masks:
        return {name: np.zeros(self.ours.rows, dtype=bool) for name in self.differs}

    def _cause(self, code: str) -> Masks:
        return self.causes[code] if code in self.causes else self.causes.setdefault(code, self._no_rows())

    def _unexplained(self) -> Masks:
        return {
            name: differs & ~np.any([each[name] for each in self.causes.values()], axis=0)
            for name, differs in self.differs.items()
        }

    def _find_causes(self) -> None:
        changes = known_changes(self._model)

        def try_known(rows: Column) -> None:
            evidence = self._evidence(rows, self.differs)
            for code, fits in known_causes(changes, evidence).items():
                for name, mask in fits.items():
                    self._cause(code)[name][rows] = mask
            self.ages[rows] = evidence.working.scope.column(self._model.work.age) / 12

        self._in_chunks(try_known, self.members)
        unexplained = self._unexplained()
        if not members_in(unexplained).any():
            return
        sample = self._sample(np.flatnonzero(members_in(unexplained)))
        counts = {code: int(members_in(fits).sum()) for code, fits in self.causes.items()}
        # Among many random differences, a few fit each mistake by chance.
        known = Counter({code: count for code, count in counts.items() if count > len(self.members) / 200})
        self.patterns = Patterns(
            self._evidence(sample, unexplained), self._headlines(sample, unexplained), changes, known
        )
        learned = {theory: self._no_rows() for theory in self.patterns.theories}
        rows = self.members if learned else np.flatnonzero(members_in(unexplained))
        self._in_chunks(partial(self._try_learned, learned, unexplained), rows)
        self._keep(learned, unexplained)

    def _sample(self, rows: Column) -> Column:
        by_age = rows[np.argsort(self.ages[rows], kind="stable")]
        is_rare = np.arange(len(rows)) - np.searchsorted(self.ages[by_age], self.ages[by_age]) < _OF_EACH_AGE
        return np.union1d(evenly(rows, _SAMPLED), by_age[is_rare])

    def _headlines(self, sample: Column, unexplained: Masks) -> Figures:
        names = [each.step.name for each in self._model.work.headlines if each.step.name in self.theirs]
        paired = members_in({name: line != NONE for name, line in self.line.items()})
        differs = members_in(self.differs)
        explained = self._sample(np.flatnonzero(differs & ~members_in(unexplained)))
        rows = np.unique(np.concatenate([sample, explained, evenly(np.flatnonzero(paired & ~differs), _SAMPLED)]))
        standing = {
            name: np.select([unexplained[name], self.differs[name]], [OPEN, EXPLAINED], AGREES)[rows] for name in names
        }
        return Figures(self.ours.working(rows), {name: self.theirs[name][rows] for name in names}, standing)

    def _try_learned(self, learned: Mapping[Theory, Masks], unexplained: Masks, rows: Column) -> None:
        evidence = self._evidence(rows, self.differs)
        still_open = {name: unexplained[name][rows] for name in evidence.theirs}
        for theory, found in learned.items():
            fits = theory.fits(evidence)
            for name, mask in fits.items():
                found[name][rows] = mask
                still_open[name] &= ~mask
            if theory.code == THEIR_TABLE:
                working = evidence.changed(theory.changes[0])
                self.cell_readers.append(Cells(working.model).readers(working, fits))
        for main in self._model.work.main_factors:
            if len(some := np.flatnonzero(still_open.get(main.headline, ()))):
                working = evidence.working.take(some)
                theirs = evidence.theirs[main.headline][some]
                notes = self.notes[main.headline]
                lines = self.line[main.headline][rows[some]]
                notes.implied_factor[lines] = implied_factor(working, main, theirs)
                if main.age is not None:
                    self._implied_ages.append((main, lines, implied_age(working, main.headline, main.age, theirs)))

    def _keep(self, learned: Mapping[Theory, Masks], unexplained: Masks) -> None:
        """Each figure takes the first theory that fits it.

        A theory is also listed before a known mistake that fits, if many of its members have no other cause.
        """
        known = self.causes
        self.causes = {}
        taken = self._no_rows()
        previous = None
        for theory, fits in learned.items():
            own = {name: mask & unexplained[name] for name, mask in fits.items()}
            if theory.code in known:  # A mistake in some tranches also fits those who have no other tranche.
                fits = {name: mask & ~known[theory.code][name] for name, mask in fits.items()}
            is_often_alone = 4 * members_in(own).sum() > members_in(fits).sum()
            claims = fits if theory.code == THEIR_TABLE or (is_often_alone and AND not in theory.code) else own
            is_an_equal = previous is not None and all((own[name] == previous[name]).all() for name in own)
            claims = {name: mask & (is_an_equal | ~taken[name]) for name, mask in claims.items()}
            cause = known[theory.code] if theory.code in known else self._cause(theory.code)
            for name, mask in claims.items():
                cause[name] |= mask
                taken[name] |= mask
            self.members_of[theory] = int(members_in(claims).sum())
            previous = own
        self.causes |= known

    def _note_causes(self) -> None:
        members = self.members
        steps = [step.name for step in self._model.work.steps if step.name in self.differs]
        shared = {
            code: np.all([fits[name] | ~differs for name, differs in self.differs.items()], axis=0)
            for code, fits in self.causes.items()
        }
        one_cause, alternatives = _listed(shared, self.ours.rows, "none")
        first = np.select([self.differs[name] for name in steps], range(len(steps)), NONE) if steps else None
        for name, notes in self.notes.items():
            rows = members[self.differs[name][members]]
            lines = self.line[name][rows]
            causes = {code: fits[name][rows] for code, fits in self.causes.items()}
            notes.cause.put(lines, *_listed(causes, len(rows), UNEXPLAINED))
            if len(self.notes) > 1:
                notes.one_cause.put(lines, one_cause[rows], alternatives)
            if first is not None:
                notes.first_departure.put(lines[first[rows] != NONE], first[rows][first[rows] != NONE], steps)
        for main, lines, ages in self._implied_ages:
            distinct, codes = np.unique(ages[~np.isnan(ages)], return_inverse=True)
            notes = self.notes[main.headline]
            notes.implied_age.put(
                lines[~np.isnan(ages)], codes, map(main.age.show, distinct) if main.age is not None else ()
            )
