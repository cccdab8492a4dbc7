"""Puts advice that was written for the command line in a job's terms: its cells, and other jobs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from batch.tasks.jobs.job import NAME, Job
from batch.tasks.options import SWITCH, Option
from batch.tasks.requests import ACCEPTED, OUTPUT
from batch.wording import GIVE_AS_ACCEPTED

# A flag, with any verb that leads to it and the word that follows. One that is quoted is the user's own text.
_FLAG = re.compile(
    r"(?:\b(?P<verb>[Aa]dd|[Uu]se|[Gg]ive|[Ll]eave out|[Rr]un again with|with) )?"
    r"`?(?<![\w'\"/\\-])(?:--(?P<name>[a-z]+(?:-[a-z]+)*)|-o)(?![\w=-])`?"
    r"(?: (?P<following>[^\s`]*[^\s`.,;:)])`?)?"
)
_COMMAND = re.compile(
    r"(?:\b(?P<verb>[Ss]ee) )?`?\bpension-batch "
    r"(?P<command>factors (?:import|list|check|upgrade)|run|check|explain|reconcile|compare|impact)\b`?"
)
# A value is told from the next word of the sentence by having more in it than small letters.
_LOOKS_LIKE_A_VALUE = re.compile(r"[^a-z]|^(all|none)$")
_STAND_INS = ("FILE", "DATE", "NAME", "COLUMN", "POUNDS", "BASIS", "ID", "TABLE", "OUT")
_COMMAND_ON_RECORD = re.compile(r"pension-batch .* --( |$)")


@dataclass(frozen=True)
class JobAdvice:
    """Rewords sentences for one job. `options` has every option that any job takes, by name."""

    job: Job
    options: Mapping[str, Option]

    def __call__(self, advice: str) -> str:
        if _COMMAND_ON_RECORD.match(advice):
            return advice  # About shows the command that the job stands for, so that it can be typed.
        advice = advice.replace(GIVE_AS_ACCEPTED, self._how_to_accept)
        return _COMMAND.sub(_as_a_job, _FLAG.sub(self._as_a_cell, advice))

    @property
    def _how_to_accept(self) -> str:
        """A job's name stands for its newest workbook, so nobody need type a file's name."""
        where = f"under {ACCEPTED} in its row of {self.job.file.name}"
        if NAME in self.job.cells:
            return f"type the job's name ({self.job.name}) {where}"
        return f"give the job a name, type that {where}"

    def _as_a_cell(self, found: re.Match[str]) -> str:
        option = self.options.get(found["name"] or OUTPUT)
        if option is None:
            return found[0]
        following = found["following"] or ""
        is_value = _is_value(following, option, rest=found.string[found.end() :])
        value = following if is_value and following not in _STAND_INS else ""
        if option.kind is SWITCH:
            value = "yes"
        cell = f"{self.job.cell(option.name)} of {self.job.file.name}"
        words = _instruction((found["verb"] or "").lower(), value, cell)
        if following and not is_value:
            words += f" {self(following)}"
        starts_a_sentence = found[0][0].isupper() or (found.start() == 0 and not value)
        return words[0].upper() + words[1:] if starts_a_sentence else words


def _is_value(word: str, option: Option, rest: str) -> bool:
    """Says whether the word after a flag is its value, as in "--date-order dmy" or "--group-by region is not"."""
    if option.kind is SWITCH or not word or word.startswith(("(", "-")):
        return False
    return word in option.kind.choices or bool(_LOOKS_LIKE_A_VALUE.search(word)) or rest.startswith(" is not ")


def _instruction(verb: str, value: str, cell: str) -> str:
    """Says what to do with a cell, in place of what the verb would have done with a flag."""
    if verb == "leave out":
        return f"clear {cell}"
    if not verb:
        return f"{value} in {cell}" if value else cell
    if verb == "with":
        return f"with {value} in {cell}" if value else f"in {cell}"
    action = f"put {value} in {cell}" if value else f"fill in {cell}"
    return f"{action} and run again" if verb == "run again with" else action


def _as_a_job(found: re.Match[str]) -> str:
    job = f"a job whose command is {found['command']}"
    if found["verb"]:
        return f"{'Run' if found['verb'][0].isupper() else 'run'} {job}"
    before = found.string[: found.start()]
    return job.capitalize() if not before or before.endswith(". ") else job
