"""How long sheets are rendered and packed, and that other programs can read them."""

import re
from datetime import date
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pyarrow as pa
import pylightxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from batch import limits
from batch.files import writing
from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.bulk_rows import rows_xml
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.excel.packing import Archive, Spool, compress
from batch.reports.excel.styles import cell_style
from batch.results.caseload import Heading, Role
from batch.workings.units import Unit
from tests.helpers import CASES, cli, read_csv, refusal, sheet_rows, write
from tests.libreoffice import libreoffice, needs_libreoffice
from tests.reports.awkward_text import AWKWARD

BULK = {
    Heading("text", "", Unit.TEXT, Role.KEY): [*AWKWARD, " padded ", "a\r\nb\tc", "x" * 32_767, None],
    Heading("money", "", Unit.MONEY, Role.RESULT): [0.0, -0.01, 15519.07, 9_999_999.99, None],
    Heading("factor", "", Unit.FACTOR, Role.WORKING): [1e-7, 0.690338123457, 1.0, 1e21],
    Heading("whole", "", Unit.WHOLE, Role.INPUT): [0, -3, None, 2016],
    Heading("date", "", Unit.DATE, Role.INPUT): [date(1900, 3, 1), date(1960, 2, 29), None],
    Heading("truth", "", Unit.TRUTH, Role.WORKING): [True, False, None],
}


def write_both():
    table = pa.table({heading.name: (values * 20)[:40] for heading, values in BULK.items()})
    with writing(Path("fast.xlsx")) as outputs:
        book = Book.open(Path("fast.xlsx"), outputs)
        sheet = LongSheet(book, "Data", "", list(BULK))
        sheet.append(table[:7])
        sheet.append(table[7:])
        sheet.place()
        book.close()
    with xlsxwriter.Workbook("plain.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet("Data")
        formats = [book.add_format(cell_style(heading)) for heading in BULK]
        for row, values in enumerate(table.to_pylist(), HEADER_ROWS):
            for column, value in enumerate(values.values()):
                if value is not None:
                    (sheet.write_string if isinstance(value, str) else sheet.write)(row, column, value, formats[column])
    return "fast.xlsx", "plain.xlsx"


def by_openpyxl(path):
    rows = openpyxl.load_workbook(path)["Data"].iter_rows(min_row=HEADER_ROWS + 1)
    return [
        (c.coordinate, c.value, c.data_type, c.number_format, c.font.b, c.font.i)
        for row in rows
        for c in row
        if c.value is not None
    ]


def test_the_fast_writer_is_identical_to_xlsxwriter():
    fast, plain = write_both()
    assert by_openpyxl(fast) == by_openpyxl(plain)
    fast_rows, plain_rows = (
        CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(False)[HEADER_ROWS:] for path in (fast, plain)
    )
    assert len(fast_rows) == 40
    assert fast_rows == plain_rows


@pytest.mark.slow
@needs_libreoffice
def test_the_fast_writers_file_opens_in_libreoffice():
    fast, plain = libreoffice("xlsx", *write_both())
    assert [cell[:3] for cell in by_openpyxl(fast)] == [cell[:3] for cell in by_openpyxl(plain)]


@pytest.mark.slow
def test_past_the_last_row_a_sheet_goes_on(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", HEADER_ROWS + 15)
    cli("run", CASES / "nuvos-lps.csv", "-o", "out.xlsx", "--formulas", "all")
    for name in ("nuvos-lps", "nuvos-lps check"):
        ids = [row["member_id"] for suffix in ("", " 2", " 3") for row in sheet_rows("out.xlsx", name + suffix)]
        assert ids == [row["member_id"] for row in read_csv(CASES / "nuvos-lps.csv")]
    assert "C5=" in openpyxl.load_workbook("out.xlsx")["nuvos-lps check 3"]["E5"].value


@pytest.mark.slow
def test_past_a_safe_size_a_sheet_goes_on_and_still_reads_back(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_BYTES", 20_000)
    monkeypatch.setattr("batch.results.recalculation.CHUNK_ROWS", 10)
    cli("run", CASES / "nuvos-lps.csv", "-o", "out.xlsx", "--formulas", "none")
    cli("run", CASES / "nuvos-lps.csv", "-o", "out.csv")
    with ZipFile("out.xlsx") as package:
        assert package.testzip() is None
        assert {part.extract_version for part in package.infolist()} == {20}  # ZIP64 would need 45.
    assert 0 < len(sheet_rows("out.xlsx", "nuvos-lps 2")) < 40
    assert "0 of 40 members moved" in cli("compare", "out.xlsx", "out.csv", "-o", "-").stderr


def test_a_workbook_too_large_for_a_plain_zip_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 100)
    assert ".parquet" in refusal("run", CASES / "nuvos-lps.csv", "-o", "out.xlsx")


@given(st.binary(), st.lists(st.binary(), max_size=4), st.binary())
def test_a_part_packed_in_pieces_unpacks_whole(start, pieces, end):
    spool = Spool(BytesIO())
    for piece in pieces:
        spool.add(compress(piece))
    file = BytesIO()
    archive = Archive(file)
    archive.add("plain", end)
    archive.add("pieced", start, spool, end)
    archive.close()
    with ZipFile(file) as package:  # Reading checks each part's checksum.
        assert package.read("plain") == end
        assert package.read("pieced") == start + b"".join(pieces) + end


MEMBERS_WITH_BLANKS = """member_id,dob,retirement_date,pension_pre2009,pension_2009_2015
sound,1956-06-01,2022-06-01,1000,
young,1960-06-01,2022-06-01,700,300
double,1956-06-01,2022-06-01,,2000
"""


@pytest.mark.filterwarnings("ignore:pylightxl - Ill formatted")  # It does not know a sheet's print titles.
@pytest.mark.slow
def test_a_reader_that_needs_addresses_finds_each_value_in_its_column():
    """Only figures are checked, since pylightxl reads no inline text from any writer."""
    cli("run", write("lgps-late.csv", MEMBERS_WITH_BLANKS), "-o", "out.xlsx")
    sheet = pylightxl.readxl("out.xlsx", ws="lgps-late").ws("lgps-late")
    columns = {column[HEADER_ROWS - 1]: column[HEADER_ROWS:] for column in sheet.cols}
    assert columns["pension_pre2009"] == [1000, 700, ""]
    assert columns["pension_2009_2015"] == ["", 300, 2000]
    assert columns["total_pension"] == [1036.5, "", 2073]  # 365 days late, at 0.010% a day.
    assert columns["source_row"] == [2, 3, 4]


def test_every_row_and_cell_of_every_sheet_has_its_address():
    cli("run", write("lgps-late.csv", MEMBERS_WITH_BLANKS), "-o", "out.xlsx")
    with ZipFile("out.xlsx") as package:
        sheets = [package.read(name) for name in package.namelist() if name.startswith("xl/worksheets/sheet")]
    rows = [row for sheet in sheets for row in ElementTree.fromstring(sheet).iterfind(".//{*}row")]
    assert rows
    for row in rows:
        for cell in row:
            assert re.fullmatch("[A-Z]+" + row.attrib["r"], cell.attrib["r"])


@pytest.mark.parametrize("encode", [pa.array, lambda texts: pa.array(texts).dictionary_encode()])
def test_only_text_with_space_at_an_end_asks_for_it_to_be_kept(encode):
    texts = ["plain", "in the middle", " before", "after ", "line\n", None, ""]
    xml = rows_xml([encode(texts)], [0], 1, len(texts), None).to_pybytes().decode()
    assert re.findall('<t xml:space="preserve">([^<]*)', xml) == [" before", "after ", "line\n"]
    assert re.findall("<t>([^<]*)", xml) == ["plain", "in the middle"]


def test_a_cells_limit_is_counted_as_excel_counts_it():
    write(
        "nuvos-lps.csv", f"member_id,dob,retirement_date,pension,note\na,1950-01-01,2017-01-01,1000,{'😀' * 20_000}\n"
    )
    cli("run", "nuvos-lps.csv", "-o", "out.xlsx")
    note = sheet_rows("out.xlsx", "nuvos-lps")[0]["note"]
    assert (32_700 < len(note.encode("utf-16-le")) // 2 <= 32_767, "too long" in note) == (True, True)
