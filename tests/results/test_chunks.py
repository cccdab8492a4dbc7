"""Nothing depends on where the chunks fall."""

import pytest

from batch.extracts.formats import delimited
from batch.extracts.layout import survey
from batch.results import recalculation
from tests.helpers import cli, codes, made_up, page, run, sheet_rows


@pytest.mark.slow
def test_results_do_not_depend_on_the_chunks(monkeypatch):
    members = made_up("lgps-late", 120).astype(object)
    members.loc[119, "member_id"] = members.member_id[0]
    members.loc[[1, 118], "date_of_birth"] = ["03/04/1955", "03/25/1955"]
    members.loc[:100, "credit_pension"] = None
    members.loc[50, "employer"] = 'two\nlines, "quoted"'
    members.to_csv("lgps-late.csv", index=False)

    def everything():
        cli("run", "lgps-late.csv", "-o", "out.xlsx", "--force", "--group-by", "employer", "--formulas", "30")
        return (
            run("lgps-late.csv"),
            sheet_rows("out.xlsx", "lgps-late check"),
            page("out.xlsx", "Summary"),
            page("out.xlsx", "Chart data"),
        )

    whole = everything()
    assert "repeated_key" in codes(whole[0][0])
    assert "ambiguous_date" in codes(whole[0][1])
    monkeypatch.setattr(recalculation, "CHUNK_ROWS", 7)
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 900)
    monkeypatch.setattr(survey, "_KEPT_BYTES", 0)
    assert everything() == whole
