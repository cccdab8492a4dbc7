"""What `compare` keeps of one run's results for one calculation.

Results repeat every input beside the figures. That is what lets a member be worked again without the extract.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from batch.extracts.columns.names import Match
from batch.schemes import CONVENTIONS
from batch.workings.calculation import Calculation, Model
from batch.workings.calendar import Column
from batch.workings.tables import Factors

NAME = "name"  # The member's name, if the extract had one.
BASIS = "basis"  # The editions and conventions that the row records, as one text.


@dataclass(frozen=True)
class RunRows:
    """One run's rows of one calculation."""

    calculation: Calculation
    inputs: Mapping[str, Match]  # The inputs that the run had, by name.
    text: pa.Table  # Its columns are member_id, record_id, NAME and BASIS.
    numbers: dict[str, Column]  # The status, the figures in pounds and the inputs, by name.
    extracts: Sequence[str] = ()  # The names of the files that the run read these rows from.

    def __len__(self) -> int:
        return len(self.text)

    @property
    def conventions(self) -> dict[str, str]:
        """Returns the conventions that the run used. Every row records the same ones, so the first is read.

        Any that this release does not know is passed over, since nobody could be worked again under it.
        """
        if not len(self):
            return {}
        recorded = re.findall(r"(\w+)=(\w+)", self.text[BASIS][0].as_py())
        return {name: value for name, value in recorded if name in CONVENTIONS and value in CONVENTIONS[name].meanings}

    def emptied(self) -> RunRows:
        """Returns the same columns with no rows, to stand for a run that did not have this calculation."""
        return replace(self, text=self.text[:0], numbers={name: values[:0] for name, values in self.numbers.items()})


def end_to_end(parts: Sequence[RunRows]) -> RunRows:
    """Joins rows from several blocks, sheets or files. An input that only some parts have is blank in the others.

    The parts are emptied as it goes, so that a million members are never held twice.
    """
    names = dict.fromkeys(name for part in parts for name in part.numbers)
    numbers = {name: np.concatenate([_taken_out(part, name) for part in parts]) for name in names}
    inputs = {name: match for part in parts for name, match in part.inputs.items()}
    text = pa.concat_tables(part.text for part in parts).combine_chunks()
    extracts = list(dict.fromkeys(name for part in parts for name in part.extracts))
    return RunRows(parts[0].calculation, inputs, text, numbers, extracts)


def _taken_out(part: RunRows, name: str) -> Column:
    return part.numbers.pop(name) if name in part.numbers else np.full(len(part), np.nan)


def model_for(calculation: Calculation, inputs: Mapping[str, Match], factors: Factors) -> Model:
    """Builds the calculation's steps as they would be for an extract with just these inputs."""
    # Some inputs come in numbered groups, such as one for each debit or each child.
    group_numbers = {match.number for match in inputs.values() if match.number is not None}
    return Model.build(calculation, factors, inputs, group_numbers)
