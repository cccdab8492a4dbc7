"""A run's extracts and factors, ready to be calculated chunk by chunk."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from batch.extracts.contents.extract import Extract
from batch.extracts.contents.header_faults import header_faults
from batch.extracts.contents.member_data import MemberData
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.header import stop_for
from batch.extracts.options import ReadOptions
from batch.limits import WORKERS
from batch.results.accepting.acceptances import Acceptances
from batch.results.accepting.outcomes import acceptance_alerts
from batch.results.caseload import WHO_HEADINGS, Caseload, Heading, gather_caseload
from batch.results.chunk import Results, calculate_chunk
from batch.wording import counted
from batch.workings.calculation import LENIENT, Strictness
from batch.workings.tables import Factors

# Long enough that NumPy's cost for each call is lost in the work, and short enough to keep memory flat.
CHUNK_ROWS = 65_536
# Wide results get shorter chunks, so that memory does not grow with the number of years or debits.
_CHUNK_CELLS = 10_000_000


class UnmatchedDetail(NamedTuple):
    """A row of details that belongs to no member."""

    member_id: str
    file: str
    sheet: str
    row: int


@dataclass
class Recalculation:
    """Everything that a run reads, sorted into a caseload for each calculation. Make one with `prepare`."""

    data: MemberData
    factors: Factors
    options: ReadOptions
    strict: Strictness
    # Every file that was read, with what it was for. None of them may be written over.
    files: list[tuple[str, Path]]
    caseloads: list[Caseload]
    acceptances: Acceptances
    # Is told the number of rows in each chunk that is finished.
    on_progress: Callable[[int], None] = lambda rows: None

    @classmethod
    def prepare(
        cls,
        data: MemberData,
        factors: Factors,
        options: ReadOptions | None = None,
        strict: Strictness = LENIENT,
        files: Sequence[tuple[str, Path]] = (),
        acceptances: Acceptances | None = None,
    ) -> Recalculation:
        """Sorts the extracts into caseloads, and stops if a header makes any of them unsafe to read."""
        acceptances = acceptances or Acceptances()
        by_calculation: dict[str, list[Extract]] = {}
        for extract in data.extracts:
            by_calculation.setdefault(extract.calculation.id, []).append(extract)
        caseloads = [
            gather_caseload(each, factors, strict, data.unused_lines, acceptances) for each in by_calculation.values()
        ]
        stop_for(
            fault
            for caseload in caseloads
            for extract in caseload.extracts
            for fault in header_faults(extract, caseload.our_names, caseload.vanished[extract])
        )
        return cls(data, factors, options or ReadOptions(), strict, list(files), caseloads, acceptances)

    def with_factors(self, factors: Factors) -> Recalculation:
        """Prepares the same members under another set of factors."""
        acceptances = self.acceptances.under_other_factors()
        other = Recalculation.prepare(self.data, factors, self.options, self.strict, self.files, acceptances)
        other.on_progress = self.on_progress
        return other

    @property
    def rows(self) -> int:
        return sum(extract.rows for extract in self.data.extracts)

    @property
    def who_headings(self) -> list[Heading]:
        """The headings for name and employer, if any extract has them."""
        found = {name for caseload in self.caseloads for who in caseload.who.values() for name in who}
        return [heading for name, heading in WHO_HEADINGS.items() if name in found]

    @property
    def headline_names(self) -> set[str]:
        """The names of the figures that the calculations arrive at."""
        return {each.step.name for caseload in self.caseloads for each in caseload.model.work.headlines}

    @property
    def unmatched_details(self) -> list[UnmatchedDetail]:
        return [
            UnmatchedDetail(member_id, details.sheet.file, details.sheet.name, row)
            for details in self.data.details
            for member_id, row in details.unmatched()
        ]

    @property
    def omissions(self) -> list[str]:
        """A sentence for each thing that was in the files, and is in no row of the results. Ask for it last."""
        omissions = list(self.data.unread)
        if count := len(self.unmatched_details):
            omissions.append(f"Details that match no member were not used: {counted(count, 'row')}.")
        return [*omissions, *acceptance_alerts(self.acceptances)]

    def results(self, *, most_rows: int | None = None) -> Iterator[Results]:
        """Calculates chunk by chunk. Each calculation's rows come in the order of the input.

        A caller that is short of memory may ask for chunks of at most so many rows.
        """
        return (ours for (ours,) in self.results_beside(most_rows=most_rows))

    def results_beside(self, *others: Recalculation, most_rows: int | None = None) -> Iterator[list[Results]]:
        """Calculates each chunk under these factors and the others'. Later ones are worked while the caller writes."""
        pending: deque[Future[list[Results]]] = deque()
        pool = ThreadPoolExecutor(WORKERS)
        try:
            for extract, block in self._chunks(min(most_rows or CHUNK_ROWS, CHUNK_ROWS)):
                caseloads = [recalc._caseload_of(extract) for recalc in (self, *others)]
                pending.append(pool.submit(calculate_chunk, caseloads, extract, block))
                if len(pending) >= WORKERS:
                    yield self._wait_for(pending.popleft())
            while pending:
                yield self._wait_for(pending.popleft())
        finally:
            pool.shutdown(cancel_futures=True)

    def _chunks(self, most_rows: int) -> Iterator[tuple[Extract, Block]]:
        """Reads each sheet once, and shares each block of its rows among the extracts that the sheet holds."""
        for survey in dict.fromkeys(extract.survey for extract in self.data.extracts):
            extracts = [extract for extract in self.data.extracts if extract.survey is survey]
            most_columns = max(len(self._caseload_of(extract).headings) for extract in extracts)
            for block in survey.blocks(min(most_rows, _CHUNK_CELLS // most_columns)):
                for extract in extracts:
                    members = extract.members_in(block)
                    if len(members):
                        yield extract, members

    def _caseload_of(self, extract: Extract) -> Caseload:
        by_calculation = {caseload.calculation.id: caseload for caseload in self.caseloads}
        return by_calculation[extract.calculation.id]

    def _wait_for(self, future: Future[list[Results]]) -> list[Results]:
        results = future.result()
        self.on_progress(len(results[0]))
        return results
