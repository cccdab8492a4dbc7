"""The manual's commands work, its examples say what happens, and its links lead somewhere."""

import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

from tests.helpers import ROOT, cli, codes, page, sheet_rows, write

PAGES = sorted([ROOT / "README.md", ROOT / "CONTRIBUTING.md", *(ROOT / "docs").rglob("*.md")])
BLOCK = re.compile(r"^ *```(console|csv|python) ?(\S*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


def text_of(path):
    return path.read_text(encoding="utf-8")


def check_year_end(text):
    (results,) = Path("output").glob("results-*.xlsx")
    rows = sheet_rows(results, "lgps-late")
    assert [(row["name"], row["status"]) for row in rows] == re.findall(r"\| (Ash|Birch|Cedar) \| `(\w+)`", text)
    # 365 days at 0.01% on £10,000, and at 0.001% on £30,000.
    assert (rows[0]["total_pension"], rows[0]["total_lump_sum"]) == (10365, 30109.5)
    assert "£10,365.00" in text and "£30,109.50" in text
    assert "cell C3" in rows[1]["messages"]


def check_other_columns(text):
    without, transferred = sheet_rows("output/results.xlsx", "lgps-late")
    assert (without["status"], transferred["status"]) == ("ok", "referred")
    assert "Transferred In Pension" in transferred["messages"]
    assert "Salary" not in transferred["messages"]
    assert all(f"`{code}`" in text for code in codes(transferred))


def check_arrears(text):
    (owed,) = sheet_rows("output/arrears.xlsx", "arrears")
    assert owed["total_due"] == round(10 * 100 + (9 * 100 + 21 * 108.42) / 30 + 108.42, 2)
    assert f"| {owed['total_due']:,.2f} |" in text
    (increased,) = sheet_rows("output/increased.xlsx", "pension-increase")
    assert increased["total_pension"] == round(10000 * round(1.0842 * 1.067, 4), 2)
    assert f"£{increased['total_pension']:,.2f}" in text


def check_correcting(text):
    rows = sheet_rows("output/corrections.xlsx", "Corrections")
    assert [(row["name"], row["action"]) for row in rows] == re.findall(r"\| (Ash|Birch|Cedar|Elm) \| `(\w+)`", text)
    growth = 1.0842 * 1.067 * 1.017 * 1.038
    assert rows[0]["pension_to_pay"] == round(10990.93 + 365 * growth, 2)
    assert f"£{rows[0]['pension_to_pay']:,.2f}" in text


def check_reconciling(text):
    found = {row[1]: row[2] for row in page("output/reconciled.xlsx", "Verdict") if len(row) > 2}
    claimed = re.findall(r"(\d+) `(\w+)`", text)
    assert len(claimed) == 6
    assert [(str(found[name]), name) for _, name in claimed] == claimed


EXAMPLE_CHECKS = {
    "year-end.md": check_year_end,
    "other-columns.md": check_other_columns,
    "arrears.md": check_arrears,
    "correcting.md": check_correcting,
    "reconciling.md": check_reconciling,
}


@pytest.mark.parametrize("path", [path for path in PAGES if BLOCK.search(text_of(path))], ids=lambda path: path.name)
@pytest.mark.slow
def test_the_manuals_commands_work(path):
    if path.name != "year-end.md":
        cli("init")
        shutil.copytree(ROOT / "docs" / "examples", "docs/examples")
        shutil.copyfile("factors.xlsx", "old-factors.xlsx")
    for kind, detail, text in BLOCK.findall(text_of(path)):
        text = textwrap.dedent(text)
        if kind == "csv":
            write(detail, text)
        elif kind == "python":
            exec(text, {})
        for line in text.splitlines() if kind == "console" else ():
            result = cli(*shlex.split(line)[1:], answer="y\n")
            assert result.exit_code == int(detail.removeprefix("exit=") or 0), (line, result.output)
    if path.name in EXAMPLE_CHECKS:
        EXAMPLE_CHECKS[path.name](text_of(path))


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(path)):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in text_of(linked).lower()


def test_every_page_can_be_reached_from_the_readme():
    readme = text_of(ROOT / "README.md")
    pages = [path.relative_to(ROOT).as_posix() for path in PAGES if path.name != "README.md"]
    assert [name for name in pages if f"({name})" not in readme] == []
