"""Work that runs in a process of its own: making the files to be timed."""

import sys
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd

from batch.factors.load import packaged_file


def make_messy(clean: str, target: str) -> None:
    """Text dates, pound signs and thousands separators, and a bad cell in 10% of rows."""
    frame = pd.read_csv(clean, dtype=str)
    random = np.random.default_rng(1)
    for name in frame.columns:
        if "date" in name:
            codes, days = pd.factorize(pd.to_datetime(frame[name]))
            spelled = np.array(
                [[*pd.DatetimeIndex(days).strftime(style), ""] for style in ("%d/%m/%Y", "%d-%b-%Y", "%d %B %Y")]
            )
            frame[name] = spelled[random.integers(0, 3, len(frame)), codes]
        elif "pension" in name or "grant" in name:
            frame[name] = frame[name].astype(float).map("£{:,.2f}".format, na_action="ignore")
    bad = random.random(len(frame))
    frame.loc[bad < 0.04, "date_of_birth"] = "31/02/1955"
    frame.loc[(bad >= 0.04) & (bad < 0.07), "retirement_grant"] = "tbc"
    frame.loc[(bad >= 0.07) & (bad < 0.1), "pension_post2015"] = "-£12.00"
    frame.to_csv(target, index=False)


def make_theirs(results: str, target: str, most_pence_out: str) -> None:
    """The totals of some results, each pension raised by a random amount if any is given."""
    frame = pd.read_parquet(results, columns=["member_id", "total_pension", "total_lump_sum"])
    if int(most_pence_out):
        frame["total_pension"] += np.random.default_rng(1).integers(2, int(most_pence_out), len(frame)) / 100
    frame.round(2).to_csv(target, index=False)


def make_other_factors(target: str) -> None:
    """The packaged file, with made-up LGPS rates and Teachers' factors."""
    book = openpyxl.load_workbook(packaged_file())
    for table in ("LGPS_402", "LR1", "LR2", "LR3"):
        for row in book[table].iter_rows(min_row=12, min_col=2):
            for cell in row:
                if isinstance(cell.value, float):
                    cell.value = round(cell.value + 0.002 if table == "LGPS_402" else cell.value * 1.02, 3)
    book.save(target)


def make_a_year_later(extract: str, target: str) -> None:
    """Every retirement date a day later, and every grant 3% more."""
    frame = pd.read_csv(extract, parse_dates=["retirement_date"])
    frame["retirement_date"] += pd.Timedelta(days=1)
    frame["retirement_grant"] = (frame["retirement_grant"] * 1.03).round(2)
    frame.to_csv(target, index=False)


def make_pensioners(target: str, rows: str) -> None:
    """LGPS pensioners who have commuted, all of whom were given no late increase. Payroll's rates are yet to come."""
    count = int(rows)
    random = np.random.default_rng(1)
    retired = pd.Timestamp("2020-10-01") + pd.to_timedelta(random.integers(0, 900, count), unit="D")
    final_salary = random.uniform(2_000, 15_000, count).round(2)
    career_average = random.uniform(500, 3_000, count).round(2)
    columns = {
        "member_id": [f"P{number:07}" for number in range(count)],
        "name": [f"Pensioner {number}" for number in range(count)],
        "date_of_birth": retired - pd.to_timedelta(random.integers(24_150, 24_800, count), unit="D"),  # 66 or 67.
        "retirement_date": retired,
        "last_day_of_service": retired - pd.Timedelta(days=1),
        "pension_pre2009": final_salary,
        "pension_post2015": career_average,
        "retirement_grant": (3 * final_salary).round(2),
        "pension_commuted": (final_salary * random.uniform(0, 0.15, count)).round(2),
        "pension_in_payment": 1.0,
        "admin_total_pension": (final_salary + career_average).round(2),
        "admin_total_lump_sum": (3 * final_salary).round(2),
    }
    pd.DataFrame(columns).to_csv(target, index=False)


def add_payroll_rates(extract: str, corrections: str) -> None:
    """Gives each pensioner the rate that we reproduce, so that all are ready. It is only for timing."""
    frame = pd.read_csv(extract)
    rates = pd.read_parquet(corrections).set_index("member_id")["reproduced_pension"]
    frame["pension_in_payment"] = frame["member_id"].map(rates)
    frame.to_csv(extract, index=False)


def do_the_least(extract: str, results: str) -> None:
    """Does what no run can avoid: the imports, reading the extract's cells, and compressing the unpacked result."""
    import pandera.pandas  # noqa: F401
    from isal import isal_zlib
    from python_calamine import CalamineWorkbook

    CalamineWorkbook.from_path(extract).get_sheet_by_index(0).to_python()
    isal_zlib.compress(Path(results).read_bytes(), 1)


def unpack(workbook: str, target: str) -> None:
    """Puts a workbook's parts end to end, uncompressed."""
    with ZipFile(workbook) as archive:
        Path(target).write_bytes(b"".join(archive.read(name) for name in archive.namelist()))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
