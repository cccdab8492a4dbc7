"""Made-up members, for trials and benchmarks."""

from pathlib import Path

from batch.factors.load import find_factor_file, packaged_file
from batch.files import writing
from batch.reports.extract_book import fields_of, write_extract
from batch.reports.flat import is_workbook, open_flat
from batch.results.caseload import Heading, Role
from batch.samples import sample, sample_batches
from batch.workings.calculation import Calculation


def write_sample(calculation: Calculation, rows: int, seed: int, target: Path, *, force: bool) -> None:
    with writing(target, force=force, protected=(find_factor_file(), packaged_file())) as outputs:
        if is_workbook(target):
            write_extract(outputs.keep_open(target), calculation, sample(calculation, rows, seed))
            return
        fields = fields_of(sample(calculation, 1), calculation)
        file = open_flat(target, [Heading(each.name, each.label, each.unit, Role.INPUT) for each in fields], outputs)
        for members in sample_batches(calculation, rows, seed):
            file.append(members)
        file.finish()
