"""Dates whose day, month or year another program may have swapped are doubted, and sound ones are not."""

from datetime import date

import pytest

from tests.extracts.further_columns import OK
from tests.extracts.one_member import HEADER
from tests.helpers import FACTOR_WARNINGS, codes, made_up, run, write_book, write_csv


def members(*dates):
    return [HEADER, *([f"m{n}", born, retired, 1000] for n, (born, retired) in enumerate(dates))]


def as_csv(rows):
    return write_csv("lgps-late.csv", [rows[0][:4], *rows[1:]])


def through_american_excel(day):
    return date(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"


@pytest.fixture(scope="module")
def true_dates():
    frame = made_up("lgps-late", 60)
    return [
        (born, retired.replace(day=1)) for born, retired in zip(frame.date_of_birth, frame.retirement_date, strict=True)
    ]


@pytest.mark.parametrize("save", [as_csv, lambda rows: write_book("lgps-late.xlsx", Data=rows)], ids=["csv", "xlsx"])
@pytest.mark.parametrize("options", [[], ["--date-order", "dmy", "--strict"]])
@pytest.mark.slow
def test_no_swapped_date_passes_even_in_a_column_with_no_text(true_dates, save, options):
    rows = members(*([through_american_excel(day) for day in pair] for pair in true_dates))
    rows[1][1] = date(1955, 3, 25)  # Someone has retyped one cell since.
    results = run(save(rows), *options)[1:]
    for row, pair in zip(results, true_dates[1:], strict=True):
        was_swapped = any(day.month != day.day <= 12 for day in pair)
        assert ("swapped" in row["messages"]) == was_swapped
        assert not (was_swapped and row["status"] == "ok")


def test_a_column_of_real_dates_is_doubted_when_another_shows_that_the_file_was_month_first():
    rows = members((date(1955, 4, 3), date(2022, 1, 6)), ("03/25/1955", date(2022, 1, 7)))
    assert codes(run(write_book("lgps-late.xlsx", Data=rows), "--date-order", "mdy")[1]) == {"ambiguous_date"}


def test_one_early_real_date_beside_late_text_is_only_a_doubt():
    (row,) = run(write_book("lgps-late.xlsx", Data=members(("14/03/1955", date(2022, 4, 6)))))
    assert (row["status"], row["retirement_date"], codes(row)) == ("ok", "2022-04-06", {"doubtful_date"})


@pytest.mark.parametrize("typed_by_hand", ["one birth", "one retirement", "every birth"])
@pytest.mark.slow
def test_sound_mixtures_of_text_and_real_dates_are_not_doubted(true_dates, typed_by_hand):
    rows = members(*true_dates)
    if typed_by_hand == "every birth":
        rows = members(*((f"{born:%d/%m/%Y}", retired) for born, retired in true_dates))
    elif typed_by_hand == "one birth":
        rows[1][1] = "25/03/1955"
    else:
        rows[1][2] = "25/08/2024"
    assert {"swapped" in row["messages"] for row in run(write_book("lgps-late.xlsx", Data=rows))} == {False}


@pytest.mark.parametrize(
    ("other_birth", "birth", "retirement", "code"),
    [
        ("55/03/14", "14 March 1955", "22/04/21", "ambiguous_date"),
        ("1955/03/14", "1955/03/14", "22/04/21", "doubtful_date"),
        ("14/03/1955", "14/03/1955", "22-04-21", "doubtful_date"),
        ("14-03-55", "14-03-55", "22-04-21", None),
        ("14/03/55", "1955-03-14", "22/04/21", None),
        ("14 March 1955", "14 March 1955", "22/04/21", None),
        ("1955-03-14", "1955-03-14", "22-Apr-21", None),
    ],
)
@pytest.mark.slow
def test_a_short_year_that_may_come_first(other_birth, birth, retirement, code):
    extract = as_csv(members((birth, retirement), (other_birth, retirement)))
    assert codes(run(extract)[0]) == {code} - {None}
    assert run(extract, "--date-order", "dmy", "--strict")[0]["retirement_date"] == "2021-04-22"


@pytest.mark.parametrize(
    "saved", [lambda day: f"{day:%d %B %Y}", lambda day: f"{day:%b %d %Y}", lambda day: (day - date(1899, 12, 30)).days]
)
def test_swapped_dates_saved_in_another_form(saved):
    births = [date(1954, 3, day) for day in (4, 5, 6, 20, 21, 22)]
    damaged = [each if isinstance(each, str) else saved(each) for each in map(through_american_excel, births)]
    rows = run(as_csv(members(*((born, "2022-05-24") for born in damaged))))
    assert [codes(row) - FACTOR_WARNINGS for row in rows] == [{"ambiguous_date"}] * 3 + [set()] * 3
    sound = run(as_csv(members(*((saved(born), "24/05/2022") for born in births))), "--strict")
    assert {row["status"] for row in sound} == {OK}


def test_firsts_of_the_month_that_became_early_january():
    def doubted(months, joined):
        rows = members(*(("1954-03-20", date(2022, 1, month)) for month in months))
        rows = [[*row, cell] for row, cell in zip(rows, ["Date joined", *joined], strict=True)]
        rows[0].pop(4)
        return {"doubtful_date" in codes(row) for row in run(write_book("lgps-late.xlsx", Data=rows))}

    joined = [date(1990, 3, day) for day in (4, 5, 6, 20, 21, 22)]
    assert doubted([4, 9] * 3, map(through_american_excel, joined)) == {True}
    assert doubted([4, 9] * 3, joined) == {False}
    assert doubted(range(2, 12), [None] * 10) == {True}
