"""Files that other programs have bent, in ways that once gave a wrong figure without a word."""

import re
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import batch
from batch.extracts.cells import spellings
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.formats.sheet import matches
from batch.extracts.options import ReadOptions
from tests.extracts.test_files import rewrite_sheet
from tests.helpers import codes, made_up, one, run, write, write_book

HEADER = ["member_id", "date_of_birth", "retirement_date", "pension_pre2015", "retirement_grant"]
MEMBER = {"date_of_birth": "1955-05-04", "retirement_date": "2022-05-24", "pension_pre2015": "5000"}


def members(*dates):
    return [HEADER, *([f"m{n}", born, retired, 1000] for n, (born, retired) in enumerate(dates))]


def as_csv(rows):
    return write("lgps-late.csv", "".join(",".join(map(str, row)) + "\n" for row in [rows[0][:4], *rows[1:]]))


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
    assert not any("swapped" in row["messages"] for row in run(write_book("lgps-late.xlsx", Data=rows)))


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


@pytest.mark.parametrize(("pension", "grant", "is_doubted"), [(12346, 4115, True), (12346, 4000, False)])
@pytest.mark.slow
def test_a_pension_three_times_its_grant(pension, grant, is_doubted):
    row = one("lgps-late", **MEMBER | {"pension_pre2015": pension, "retirement_grant": grant})
    assert ("lump_sum_out_of_proportion" in codes(row)) == is_doubted


@pytest.mark.parametrize("calculation", ["pension-increase", "nuvos-lps", "pcsps-early"])
@pytest.mark.slow
def test_an_age_over_110(calculation):
    frame = made_up(calculation, 2)
    on = frame["as_at_date" if "as_at_date" in frame else "retirement_date"]
    frame["date_of_birth"] = [date(on[0].year - 111, 1, 1), date(on[1].year - 109, 1, 1)]
    results = batch.calculate(frame, calculation)
    assert ["unlikely_age" in codes(row) for _, row in results.iterrows()] == [True, False]


def test_ids_that_became_dates():
    spoilt = [date(2026, 12, 3), "03-Dec", "Mar-01", "03/12/2026"]
    sound = ["MAR-01", "12-34-56", "1001-01-02", "A/12/2026"]
    rows = [HEADER, *([each, *MEMBER.values()] for each in (*spoilt, *sound))]
    found = [codes(row) for row in run(write_book("lgps-late.xlsx", Data=rows))]
    assert found == [{"id_looks_like_date"}] * len(spoilt) + [set()] * len(sound)


def test_an_apostrophe_before_an_id_is_not_part_of_it():
    rows = [HEADER, *([each, *MEMBER.values()] for each in ("'00123", "'A 1'", "O'Neill 1", "'-5"))]
    assert [row["member_id"] for row in run(as_csv(rows))][:3] == ["00123", "A 1", "O'Neill 1"]


GARBLINGS = [("utf-8", "cp1252"), ("utf-8", "mac_roman"), ("utf-8", "cp850"), ("cp1252", "cp850"), ("cp850", "cp1252")]


@pytest.mark.parametrize(("written", "opened"), [*GARBLINGS, ("cp1252", "utf-8")])
@pytest.mark.slow
def test_a_garbled_pound_sign_is_still_a_pound_sign(written, opened):
    text = "£15,000.50".encode(written).decode(opened, "replace")
    assert one("lgps-late", **MEMBER, retirement_grant=text).retirement_grant == 15000.5
    assert re.match(spellings.AMOUNT, text)


def test_what_looks_like_an_amount_is_the_same_to_both_engines():
    amounts = ["1200.00-", "1,200.00 CR", "DR 5", "(£1,200)", "£-5", "?1,200.00", "1 200,50", "800 p.a.", "−5", ".5"]
    others = ["CR", "1200 AB", "01/04/2022", "AB123456C", "CR0 1AA", ""]
    expected = [True] * len(amounts) + [False] * len(others)
    assert matches(pa.array([*amounts, *others]), spellings.AMOUNT).tolist() == expected
    assert [bool(re.match(spellings.AMOUNT, text)) for text in (*amounts, *others)] == expected


@pytest.mark.parametrize(
    ("text", "says"), [("15000.00 CR", "CR and DR"), ("15\n000", "two lines"), ("15000¹", "footnote")]
)
def test_an_amount_that_could_be_misread_says_why_it_is_not_read(text, says):
    row = one("lgps-late", **MEMBER, retirement_grant=text)
    assert (row.status, says in row.messages) == ("rejected", True)


def test_a_comma_after_spaced_thousands_is_not_taken_for_more_thousands():
    assert codes(one("lgps-late", **MEMBER, retirement_grant="2 025,180")) == {"ambiguous_number"}


def web_page(*pensions, style=""):
    lines = [HEADER, *([f"m{n}", "04/05/1955", "24/05/2022", each, 15000] for n, each in enumerate(pensions))]
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in line) + "</tr>" for line in lines)
    return write("lgps-late.xls", f"<html><style>{style}</style><table>{body}</table></html>")


SHOWN_AS_5000 = [
    "5000<sup>1</sup>",
    "<sup>2</sup>5,000",
    '5000<a href="#fn1">1</a>',
    '5000<span style="vertical-align: super">3</span>',
    '5000<span class="mark">3</span>',
    '<span style="display:none">00<b>7</b></span>5000',
    '<span class="key">1</span>5000',
    "<span hidden>1</span>5000",
    "<del>4</del>5000",
    "<table><tr><td>5000</td></tr></table>",
    "<table><tr><td>£</td><td><table><tr><td>5,000.00</table></td></tr></table>",
    '<span class="screen">5,</span>000',
    '<span style="display:none">5000</span>',
]


def test_a_web_page_is_read_as_it_is_shown():
    style = "td .key, .k2 {display: none} .mark {vertical-align: super} @media print { .screen {display: none} }"
    rows = run(web_page(*SHOWN_AS_5000, style=style))
    assert [(row["pension_pre2015"], row["retirement_grant"]) for row in rows] == [("5000.00", "15000.00")] * len(
        SHOWN_AS_5000
    )


@pytest.mark.slow
def test_figures_that_a_web_page_keeps_apart_are_never_joined():
    unclear = ["5000<sup>50</sup>", "5<br>000", "<table><tr><td>5</td><td>000</td></tr></table>"]
    assert [codes(row) for row in run(web_page(*unclear))] == [{"unreadable_value"}] * len(unclear)
    with_own_table = run(web_page("<table><tr><td>Basic<td>part<td>4000</table>"))[0]
    assert (with_own_table["status"], with_own_table["retirement_grant"]) == ("rejected", "15000.00")


def cells_in(name):
    (sheet,) = open_sheets(Path(name))
    return [cells for _, cells in sheet.all_lines()]


SAVED_BY_EXCEL = '<meta name=Generator content="Microsoft Excel 15">'
CLIPPED = "<span\n style='display:none'>"


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        (f"{SAVED_BY_EXCEL}<table><td>14/03/19{CLIPPED}55</span><td>{CLIPPED}12</span>34", [["14/03/1955", "1234"]]),
        (f"{SAVED_BY_EXCEL}<table><td>12{CLIPPED}<b>34</b></span>", [["12|34"]]),
        (f"<table><td>{CLIPPED}12</span>34", [["34"]]),
        ("<table><td>a<td rowspan=2>1</table><table><td>b<td>2", [["a", "1"], ["b", "2"]]),
        (
            "<table><td rowspan=2>Menu<td><table><td>a<td>1<td>2</table><tr><td>End",
            [["Menu", "", ""], ["a", "1", "2"], ["", "End", ""]],
        ),
        ('<table><td colspan=" 2">a<td>1<tr><td>b<td>c<td>2', [["a", "", "1"], ["b", "c", "2"]]),
        ("<table><td><input type=checkbox checked><td><input value=50><td>7<input value=1>", [["TRUE", "50", "7"]]),
        ("<table><td>a<td><input type=checkbox value=on><td><input type=hidden value=5>", [["a"]]),
        ('<table><td x:num="0.456">0.5<td x:num="1234.56">£ 1,235', [["0.456", "1234.56"]]),
        ('<table><td x:num="2.456E-2">2.5%<td x:num="2.5">2.5%', [["2.456%", "2.5%"]]),
    ],
)
def test_a_web_page_gives_each_cell_its_own_whole_value(page, expected):
    assert cells_in(write("a.html", f"{page}</table>")) == expected


def test_open_document_joins_no_figures_across_a_break_and_takes_no_failed_sum_for_a_blank():
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    cells = (
        "<table:table-cell><text:p>1<text:line-break/>300</text:p></table:table-cell>"
        "<table:table-cell><text:p>1<text:tab/>300</text:p></table:table-cell>"
        '<table:table-cell office:value-type="float" office:value="NaN"/>'
    )
    with ZipFile("a.ods", "w") as book:
        table = f"<table:table><table:table-row>{cells}</table:table-row></table:table>"
        book.writestr("content.xml", f"<office:document-content {' '.join(spaces)}>{table}</office:document-content>")
    assert cells_in("a.ods") == [["1\n300", "1\t300", "#NUM!"]]


def test_nan_in_a_workbook_is_no_blank():
    path = write_book("lgps-late.xlsx", Data=[HEADER, ["a", *MEMBER.values(), 777]])
    (row,) = run(rewrite_sheet(path, lambda xml: xml.replace(b"777", b"NaN")))
    assert (row["status"], codes(row)) == ("rejected", {"error_value"})


def test_a_member_is_no_footer_and_a_footer_no_member():
    lines = [",dob,member_id,retirement_date,pension_pre2015", ",04/05/1955,RUN-4,24/05/2022,GBP 5000"]
    (row,) = run(write("lgps-late.csv", "\n".join([*lines, ",Printed 01/06/2022,,,"])))
    assert (row["member_id"], row["status"], row["pension_pre2015"]) == ("RUN-4", "ok", "5000.00")


def test_very_long_titles_are_skipped_above_the_header_and_below_it():
    titles = [[f"Note {number} " + "é long " * 3000] for number in range(40)]
    lines = [*titles, HEADER, ["a", *MEMBER.values()], titles[0]]
    path = write("lgps-late.csv", "\n".join(map(",".join, lines)))
    assert [each.rows for each in find_members(open_sheets(Path(path)), ReadOptions(), []).extracts] == [1]


def test_a_map_translates_the_scheme_years_of_a_detail_sheet():
    write("afps-late.csv", "member_id,dob,retirement_date\nm,1960-04-01,2021-04-01\n")
    write("years.csv", "member_id,Year ending,accrued\nm,2020,900\nm,2021,1000\n")
    write("map.csv", "theirs,ours,values\nYear ending,scheme_year,2020=2019; 2021=2020\n")
    (row,) = run("afps-late.csv", "years.csv", "--columns", "map.csv")
    assert (row["accrued_2019"], row["accrued_2020"]) == ("900.00", "1000.00")


@pytest.mark.slow
def test_a_raised_footnote_mark_in_a_workbook():
    with xlsxwriter.Workbook("shared.xlsx") as book:
        sheet = book.add_worksheet("lgps-late")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["a", *MEMBER.values()])
        sheet.write_rich_string(1, 3, "5000", book.add_format({"font_script": 1}), "1")
    inline = openpyxl.load_workbook("shared.xlsx")
    inline.active["D2"] = CellRichText("5000", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    inline.save("inline.xlsx")
    assert [run(name)[0]["pension_pre2015"] for name in ("shared.xlsx", "inline.xlsx")] == ["5000.00"] * 2


def xml_2003(table="", cell="", pension="10000", before="", after=""):
    def row(*cells):
        return "".join(f'<Cell><Data ss:Type="String">{each}</Data></Cell>' for each in cells)

    office = '"urn:schemas-microsoft-com:office:spreadsheet"'
    styles = (
        '<Style ss:ID="grandchild" ss:Parent="child"/><Style ss:ID="child" ss:Parent="percent"><Font/></Style>'
        '<Style ss:ID="percent"><NumberFormat ss:Format="Percent"/></Style>'
        '<Style ss:ID="plain" ss:Parent="percent"><NumberFormat/></Style><Style ss:ID="loop" ss:Parent="loop"/>'
    )
    header = row("member_id", "DOB", "retirement_date", "pension_post2015", "early_reduction_pct")
    member = row("E1", "01/06/1956", "01/09/2021", pension) + f'<Cell {cell}><Data ss:Type="Number">0.04</Data></Cell>'
    sheet = f'<Worksheet ss:Name="a"><Table {table}><Row>{header}</Row><Row>{member}</Row></Table>{after}</Worksheet>'
    text = f"<Workbook xmlns={office} xmlns:ss={office}>{before}<Styles>{styles}</Styles>{sheet}</Workbook>"
    Path("lgps-late.xml").write_text(f'<?xml version="1.0"?>{text}', encoding="utf-8")
    (result,) = run("lgps-late.xml")
    return result


@pytest.mark.parametrize(
    ("table", "cell", "percentage"),
    [
        ("", 'ss:StyleID="grandchild"', 4),
        ('ss:StyleID="child"', "", 4),
        ('ss:StyleID="child"', 'ss:StyleID="plain"', 0.04),
        ("", 'ss:StyleID="loop"', 0.04),
    ],
)
@pytest.mark.slow
def test_xml_2003_inherits_formats(table, cell, percentage):
    assert float(xml_2003(table, cell)["early_reduction_pct"]) == percentage


def test_xml_2003_takes_rows_only_from_its_table_and_drops_footnote_marks():
    row = xml_2003(
        pension="10000<Sup>1</Sup>",
        before="<ExcelWorkbook><SupBook><Xct><Crn><Row>7</Row></Crn></Xct></SupBook></ExcelWorkbook>",
        after="<PageBreaks><RowBreaks><RowBreak><Row>1</Row></RowBreak></RowBreaks></PageBreaks>",
    )
    assert (row["source_row"], row["pension_post2015"]) == ("2", "10000.00")
