"""Noticing that one job refers rows which another, on the same extract, lets through on someone's signature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from batch.results.accepting.lines import EVERY_MEMBER
from batch.tasks.jobs.job import Job, several_paths
from batch.tasks.preparing import EXTRACT_ROLE, ExtractOutcome
from batch.tasks.requests import ACCEPTED, MEMBER
from batch.wording import listed


@dataclass(frozen=True)
class Signatures:
    """What one finished job read, what was signed for it, and what it still referred."""

    job: Job
    extracts: frozenset[Path]
    signed: frozenset[tuple[str, str]]  # Each a member's id and a code.
    referred_codes: frozenset[str]

    @classmethod
    def of(cls, job: Job, outcome: ExtractOutcome) -> "Signatures":
        """Keeps only what is needed later, since an outcome holds the whole of its extracts."""
        recalc = outcome.recalc
        extracts = frozenset(path.resolve() for role, path in recalc.files if role == EXTRACT_ROLE)
        signed = frozenset(
            (EVERY_MEMBER if line.is_for_everyone else line.member_id, line.code) for line in recalc.acceptances.lines
        )
        return cls(job, extracts, signed, frozenset(outcome.referred_codes))

    def would_gain_from(self, other: "Signatures") -> bool:
        """Says whether the other job has a signature that this one lacks, for a doubt that stopped some row here."""
        member = self.job.cells.get(MEMBER)  # A job that explains one member cares about no other.
        lacking = {code for who, code in other.signed - self.signed if member is None or who in (member, EVERY_MEMBER)}
        return bool(self.extracts & other.extracts and lacking & self.referred_codes)


def unshared_signatures(finished: Sequence[Signatures]) -> Iterator[str]:
    """Words a sentence for each job that another's signatures would help, with the cell to fill."""
    for each in finished:
        if others := [other.job for other in finished if each.would_gain_from(other)]:
            job = each.job
            cells = (one.cells.get(ACCEPTED, "") for one in (job, *others))
            sources = dict.fromkeys(text for cell in cells for text in several_paths(cell))
            yield (
                f"The job {job.name} referred rows that have been signed for {listed([one.name for one in others])}, "
                f"so their figures differ. To use those signatures too, put {'; '.join(sources)} in "
                f"{job.cell(ACCEPTED)} of {job.file.name}."
            )
