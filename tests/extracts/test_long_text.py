"""A long text file is parsed in halves, and must lose nothing at the cut."""

import pytest

from batch.extracts.formats import delimited
from tests.helpers import run, write


@pytest.mark.parametrize("end", ["", "\n"])
def test_every_row_keeps_its_place_when_text_is_parsed_in_halves(end, monkeypatch):
    monkeypatch.setattr(delimited, "_FEWEST_BYTES_FOR_A_THREAD", 1)
    lines = [f'm{number},1956-06-01,2022-06-01,"{1000 + number}"' for number in range(9)]
    text = "\n".join(["member_id,date_of_birth,retirement_date,pension_pre2009", *lines]) + end
    rows = run(write("lgps-late.csv", text))
    found = [(row["member_id"], row["pension_pre2009"], row["source_row"]) for row in rows]
    assert found == [(f"m{number}", f"{1000 + number}.00", str(number + 2)) for number in range(9)]
