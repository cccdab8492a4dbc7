"""Made-up members, for trials and benchmarks."""

from pathlib import Path

from batch.factors.load import find_factor_file, packaged_file
from batch.files import writing
from batch.reports.flat import is_workbook, open_flat
from batch.reports.templates.extract_book import fields_of, write_extract
from batch.results.caseload import Heading, Role
from batch.samples import sample, sample_batches
from batch.workings.calculation import Calculation


def write_made_up_members(calculation: Calculation, rows: int, seed: int, target: Path, *, force: bool) -> None:
    """Writes made-up members as an extract. A flat file is written in batches, so it can be of any length."""
    with writing(target, force=force, protected=(find_factor_file(), packaged_file())) as outputs:
        if is_workbook(target):
            write_extract(outputs.keep_open(target), calculation, sample(calculation, rows, seed))
            return
        fields = fields_of(sample(calculation, 1), calculation)
        headings = [Heading(field.name, field.label, field.unit, Role.INPUT) for field in fields]
        file = open_flat(target, headings, outputs)
        for members in sample_batches(calculation, rows, seed):
            file.append(members)
        file.finish()
