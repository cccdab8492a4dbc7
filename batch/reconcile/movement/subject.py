"""What is settled about one calculation's comparison before any member is looked at."""

from collections.abc import Sequence
from dataclasses import dataclass

from batch.reconcile.movement.pairing import Both
from batch.reconcile.movement.reviews import Reviews
from batch.reconcile.movement.run_rows import RunRows, model_for
from batch.reconcile.movement.transfers import Transfers, transfers_for
from batch.workings.calculation import Model
from batch.workings.steps import Step
from batch.workings.tables import Factors


@dataclass(frozen=True)
class Subject:
    """One calculation as both runs have it."""

    model: Model  # It has the inputs of either run, and the later run's conventions.
    figures: Sequence[Step]  # The headlines, and then any further results that both runs have.
    not_compared: Sequence[Step]  # The further results that only one run has.
    reviews: Reviews
    transfers: Transfers

    @property
    def figure_names(self) -> list[str]:
        return [step.name for step in self.figures]


def subject_of(runs: Both[RunRows], factors: Factors) -> Subject:
    """Builds the model that can work either run's members, and decides which figures are compared."""
    inputs_of_either_run = {**runs.before.inputs, **runs.after.inputs}
    model = model_for(runs.after.calculation, inputs_of_either_run, factors.with_conventions(runs.after.conventions))
    figures = [headline.step for headline in model.work.headlines]
    not_compared = []
    for step in model.work.further_results:
        if all(step.name in run.numbers for run in runs):
            figures.append(step)
        elif any(step.name in run.numbers for run in runs):
            not_compared.append(step)
    return Subject(model, figures, not_compared, Reviews(model), transfers_for(model, runs))
