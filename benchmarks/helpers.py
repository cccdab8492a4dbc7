"""Work that runs in a process of its own: the pandas baseline, and making the files to be timed."""

import sys

import numpy as np
import pandas as pd


def pandas_with_openpyxl(extract: str, cells: str, target: str) -> None:
    """Reads the extract and writes the values sheet's cells, calculating nothing."""
    pd.read_excel(extract, engine="openpyxl")
    pd.read_parquet(cells).to_excel(target, engine="openpyxl", index=False)


def make_messy(clean: str, target: str) -> None:
    """Text dates, pound signs and thousands separators, and a bad cell in 10% of rows."""
    frame, random = pd.read_csv(clean, dtype=str), np.random.default_rng(1)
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


def make_theirs(results: str, target: str) -> None:
    """Our totals with 10% changed: half left unadjusted, half by a random amount."""
    frame, random = pd.read_parquet(results), np.random.default_rng(1)
    draw, total = random.random(len(frame)), frame["total_pension"]
    wrong = np.where(
        draw < 0.05, frame["pension_before_adjustment"], total + random.integers(2, 9000, len(frame)) / 100
    )
    frame["total_pension"] = np.where(draw < 0.1, wrong, total).round(2)
    frame[["member_id", "total_pension", "total_lump_sum"]].to_csv(target, index=False)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
