"""A file past a limit is refused within a cap on memory, and one within the limits still runs."""

import gzip
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest

from tests.archives import zipped
from tests.helpers import cli, made_up, posix_only, under_limits, write, write_book

HEADER = "member_id,date_of_birth,retirement_date,pension_pre2009"
MEMBER = "a,1956-06-01,2022-06-01,1000"


def under_a_memory_cap(path):
    return under_limits({"DATA": 2 * 1024**3}, "run", path, "-o", "-")


def bomb():
    write_book("small.xlsx", Data=[HEADER.split(","), MEMBER.split(",")])
    with ZipFile("small.xlsx") as small, ZipFile("lgps-late.xlsx", "w", ZIP_DEFLATED) as large:
        for name in small.namelist():
            large.writestr(name, small.read(name) + b" " * (150 * 1024**2 if "sheet1" in name else 0))
    return "lgps-late.xlsx"


def diagonal():
    book = openpyxl.Workbook()
    for n in range(1, 16_000):
        book.active.cell(60 * n, n, 1)
    book.save("lgps-late.xlsx")
    return "lgps-late.xlsx"


PAST_THE_LIMITS = {
    "unpacked size": bomb,
    "scattered cells": diagonal,
    "columns": lambda: write("lgps-late.csv", f"{HEADER}{',x' * 5000}\n{MEMBER}\n"),
    "cell length": lambda: write("lgps-late.csv", f"{HEADER},note\n{MEMBER},{'x' * 40_000}\n"),
    "line length": lambda: write("lgps-late.csv", f"{HEADER},note\n{MEMBER},{'x' * 9_000_000}\n"),
    "repeat number": lambda: write("teachers-late.csv", f"{HEADER},debit_999999999_pension\n{MEMBER},1\n"),
    "span of years": lambda: write("afps-late.csv", f"{HEADER},accrued_1015,accrued_9999\n{MEMBER},1,1\n"),
}


@posix_only
@pytest.mark.parametrize("limit", PAST_THE_LIMITS)
@pytest.mark.slow
@pytest.mark.sampled
def test_past_a_limit_the_file_is_refused(limit):
    result = under_a_memory_cap(PAST_THE_LIMITS[limit]())
    assert result.returncode == 2
    assert "limit" in result.stderr


@posix_only
@pytest.mark.parametrize("corner", ["XFD1048576", "XFD1", "Z1048576"])
@pytest.mark.slow
def test_a_stray_cell_far_away_spoils_nothing(corner):
    book = openpyxl.load_workbook(write_book("lgps-late.xlsx", Data=[HEADER.split(","), MEMBER.split(",")]))
    book.active[corner] = "stray"
    book.save("lgps-late.xlsx")
    result = under_a_memory_cap("lgps-late.xlsx")
    assert (result.returncode, result.stdout.splitlines()[1][:14]) == (0, "a,ok,,1036.50,"), result.stderr


@posix_only
@pytest.mark.slow
def test_one_absurd_opening_year_spoils_only_its_row():
    members = made_up("nuvos-age-addition", 20)
    members.loc[3, "opening_year"] = 1015
    members.to_csv("nuvos-age-addition.csv", index=False)
    result = under_a_memory_cap("nuvos-age-addition.csv")
    assert [line.split(",")[1] for line in result.stdout.splitlines()[1:]] == ["ok"] * 3 + ["rejected"] + ["ok"] * 16


@pytest.mark.slow
def test_the_widest_extract_allowed_still_runs():
    years = {
        f"{name}_{year}": value for year in range(1990, 2099) for name, value in (("accrued", 0.5), ("cpi_pct", 1))
    }
    header = ",".join(["member_id,dob,retirement_date,opening_year,opening_balance", *years])
    write(
        "nuvos-age-addition.csv", f"{header}\na,2034-01-01,2099-04-01,1990,0.5,{','.join(map(str, years.values()))}\n"
    )
    for rounding in ("each_part", "total_only"):
        result = cli(
            "run", "nuvos-age-addition.csv", "-o", "out.xlsx", "--force", "--convention", f"rounding={rounding}"
        )
        assert result.exit_code == 0


TABLE = "<tr><td>member_id</td><td>dob</td></tr>"
OFFICE = '"urn:schemas-microsoft-com:office:spreadsheet"'
XML = f'<?xml version="1.0"?>{{}}<Workbook xmlns={OFFICE} xmlns:ss={OFFICE}>{{}}</Workbook>'
FAR = '<Row ss:Index="999999999999"><Cell ss:Index="999999999" ss:MergeDown="999999999"><Data>x</Data></Cell></Row>'
SHEET = '<Worksheet ss:Name="a"><Table>{}</Table></Worksheet>'
LAUGHS = "".join(f'<!ENTITY a{n} "{f"&a{n - 1};" * 10 if n else "ha"}">' for n in range(10))


OVERSIZED = {
    "deep.html": lambda: ("<html>" + "<table><tr><td>" * 50_000).encode(),
    "wide.html": lambda: f"<html><table>{TABLE}<tr>{'<td colspan=1000>x' * 5000}</table>".encode(),
    "spans.html": lambda: f"<html><table>{TABLE}{'<tr><td rowspan=65000 colspan=1000>x' * 3000}</table>".encode(),
    "deep.xml": lambda: XML.format("", SHEET.format("<a>" * 200_000)).encode(),
    "laughs.xml": lambda: XML.format(
        f"<!DOCTYPE a [{LAUGHS}]>", SHEET.format("<Row><Cell><Data>&a9;</Data></Cell></Row>")
    ).encode(),
    "far.xml": lambda: XML.format("", SHEET.format(FAR)).encode(),
    "bomb.csv.gz": lambda: gzip.compress(b"a" * 2**20) * 4096,
    "bomb.zip": lambda: zipped("members.csv", bytes(120 * 2**20)),
    "nested.zip": lambda: zipped("inner.zip", zipped("members.csv", b"a,b")),
}


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("name", OVERSIZED)
@pytest.mark.sampled
def test_oversized_input_is_refused_within_a_cap_on_memory_and_time(name):
    Path(name).write_bytes(OVERSIZED[name]())
    result = under_limits({"DATA": 1536 * 2**20, "CPU": 30}, "check", name)
    assert (result.returncode, name in result.stderr) == (2, True), result.stderr[-500:]
    assert "memory" not in result.stderr
    assert "A fault in" not in result.stderr
