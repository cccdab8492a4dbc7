"""Web pages and XML spreadsheets are read as they are shown."""

from pathlib import Path
from zipfile import ZipFile

import pytest

from batch.extracts.formats import open_sheets
from tests.extracts.one_member import HEADER
from tests.extracts.two_members import CLEAN, ROWS, figures
from tests.helpers import codes, run, write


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


def test_digits_in_separate_elements_are_not_joined():
    unclear = ["500<i>1</i>", '<span id="key">1</span>500', "<b>50</b><b>00</b>", "GBP 500<a href='n.htm'>2</a>"]
    assert [codes(row) for row in run(web_page(*unclear))] == [{"unreadable_value"}] * len(unclear)


def test_a_web_page_with_nested_tables_spans_and_markup():
    cells = ["".join(f"<td><b>{cell}</b>&nbsp;" for cell in row) for row in ROWS]
    cells[2] = cells[2].replace("<td><b>2000", '<td x:num="2000.00"><b>2,001')
    body = "<table><tr><th colspan=6>Members" + "".join(f"<tr>{row}" for row in cells) + "</table>"
    assert figures(write("a.xls", f"<html><style>td {{}}</style><table><tr><td>{body}</table>")) == CLEAN
