"""Work that runs in a process of its own: making the files to be timed."""

import sys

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


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
