"""A run's extracts and factors, ready to be calculated chunk by chunk."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from batch.extracts.contents.extract import Extract
from batch.extracts.contents.member_data import MemberData
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.header import stop_for
from batch.extracts.options import ReadOptions
from batch.limits import WORKERS
from batch.results.caseload import WHO_HEADINGS, Caseload, Heading
from batch.results.chunk import Results, calculate_chunk
from batch.workings.calculation import LENIENT, Strictness
from batch.workings.tables import Factors

CHUNK_ROWS = 65_536
# Wide results get shorter chunks, so that memory does not grow with the number of years or debits.
_CHUNK_CELLS = 10_000_000


@dataclass
class Recalculation:
    data: MemberData
    factors: Factors
    options: ReadOptions = field(default_factory=ReadOptions)
    strict: Strictness = LENIENT
    # Every file that was read, with what it was for. None of them may be written over.
    files: list[tuple[str, Path]] = field(default_factory=list)
    on_progress: Callable[[int], None] = lambda rows: None

    def __post_init__(self) -> None:
        by_calculation: dict[str, list[Extract]] = {}
        for extract in self.data.extracts:
            by_calculation.setdefault(extract.calculation.id, []).append(extract)
        self.caseloads = [
            Caseload(each, self.factors, self.strict, self.data.unused_lines) for each in by_calculation.values()
        ]
        stop_for(fault for caseload in self.caseloads for fault in caseload.header_faults)

    @classmethod
    def prepare(
        cls,
        data: MemberData,
        factors: Factors,
        options: ReadOptions | None = None,
        strict: Strictness = LENIENT,
        files: Sequence[tuple[str, Path]] = (),
    ) -> Recalculation:
        """Sorts the extracts into caseloads, and stops if a header makes any of them unsafe to read."""
        return cls(data, factors, options or ReadOptions(), strict, list(files))

    def with_factors(self, factors: Factors) -> Recalculation:
        """Prepares the same members under another set of factors."""
        other = Recalculation.prepare(self.data, factors, self.options, self.strict, self.files)
        other.on_progress = self.on_progress
        return other

    @property
    def rows(self) -> int:
        return sum(extract.rows for extract in self.data.extracts)

    @property
    def who_headings(self) -> list[Heading]:
        """Name and employer, if any extract has them."""
        found = {name for caseload in self.caseloads for who in caseload.who.values() for name in who}
        return [heading for name, heading in WHO_HEADINGS.items() if name in found]

    @property
    def headline_names(self) -> set[str]:
        return {each.step.name for caseload in self.caseloads for each in caseload.model.work.headlines}

    @property
    def unmatched_details(self) -> list[tuple[str, str, str, int]]:
        """The member id, file, sheet and row of each detail that belongs to no member."""
        return [
            (member_id, details.sheet.file, details.sheet.name, row)
            for details in self.data.details
            for member_id, row in details.unmatched()
        ]

    @property
    def omissions(self) -> list[str]:
        """What was in the files, and is in no row of the results."""
        count = len(self.unmatched_details)
        return [
            *self.data.unread,
            *([f"{count:,} row(s) of details match no member, and were not used."] if count else []),
        ]

    def _chunks(self) -> Iterator[tuple[Extract, Block]]:
        for survey in dict.fromkeys(extract.survey for extract in self.data.extracts):
            extracts = [each for each in self.data.extracts if each.survey is survey]
            widest = max(len(self.caseloads[self._position(each)].headings) for each in extracts)
            for block in survey.blocks(min(CHUNK_ROWS, _CHUNK_CELLS // widest)):
                yield from ((extract, members) for extract in extracts if len(members := extract.members_in(block)))

    def _position(self, extract: Extract) -> int:
        return [caseload.calculation for caseload in self.caseloads].index(extract.calculation)

    def results(self) -> Iterator[Results]:
        """Each calculation's rows in input order."""
        return (ours for (ours,) in self.results_beside())

    def results_beside(self, *others: Recalculation) -> Iterator[list[Results]]:
        """Each chunk under these factors and the others'. Later chunks are worked while the caller writes this one."""
        pending: deque[Future[list[Results]]] = deque()
        pool = ThreadPoolExecutor(WORKERS)
        try:
            for extract, block in self._chunks():
                caseloads = [each.caseloads[self._position(extract)] for each in (self, *others)]
                pending.append(pool.submit(calculate_chunk, caseloads, extract, block))
                if len(pending) >= WORKERS:
                    yield self._done(pending.popleft())
            while pending:
                yield self._done(pending.popleft())
        finally:
            pool.shutdown(cancel_futures=True)

    def _done(self, future: Future[list[Results]]) -> list[Results]:
        results = future.result()
        self.on_progress(len(results[0]))
        return results
