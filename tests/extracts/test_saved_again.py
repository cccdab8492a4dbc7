"""However a report is laid out, spelt and saved, every member comes out once, with the figures that went in."""

import csv
import gzip
import io
import random
import re
from datetime import date, timedelta
from decimal import Decimal
from html import escape
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.archives import zipped
from tests.helpers import fuzz_rounds, made_up, run

ROUNDS = fuzz_rounds(6)
HEADINGS = {
    "member_id": ("member_id", "Member Ref", "MEMBER ID"),
    "date_of_birth": ("DOB", "Date of Birth"),
    "retirement_date": ("Date of Retirement", "retirement_date"),
    "pension_pre2015": ("pension_pre2015", "Pension pre 2015 (£)"),
    "retirement_grant": ("Retirement grant", "retirement_grant"),
    "surname": ("Surname",),
}
AMOUNTS = ("pension_pre2015", "retirement_grant")
SURNAMES = ("O'Neill", "Smith, Jr", "Müller", 'A "B" C', "Page", "Total", "Run", "Count", "A & B <c>", "x;y|z", "")
IDS = ("{:06}", "A{}", "AB 12 34 {:02} C", "{}/2", "9000000000000000000{}", "RUN-{}", "Count {}")
TITLES = (["Late retirements"], ["Run on", "01/04/2022"], ["Scheme:", "Anytown (a+b"], ["Page 1 of 2"], [])
FOOTERS = (["End of report"], ["Printed 01/04/2022"], ["12 rows"], ["-----"], [])
DATE_SPELLINGS = ("%d/%m/%Y", "%Y-%m-%d", "%d.%m.%Y", "%d-%b-%Y", "%d %B %Y", "%Y%m%d", "%d/%m/%Y 00:00:00")
AMOUNT_SPELLINGS = ("{}", "£{:,}", "{:,}", " {} ", "GBP {}")


class Report(NamedTuple):
    members: list[dict]
    lines: list[list]


def made_up_report(chance):
    id_spelling = chance.choice(IDS)
    members = []
    for number in range(1, chance.choice((2, 4, 9, 70))):
        born = date(1952, 1, 1) + timedelta(chance.randrange(1500))
        pension = Decimal(chance.randrange(50_000, 4_000_000)) / 100
        grant = chance.choice((pension * 3, ""))
        figures = (id_spelling.format(number), born, born + timedelta(24_500), pension, grant, chance.choice(SURNAMES))
        members.append(dict(zip(HEADINGS, figures, strict=True)))
    names = chance.sample(list(HEADINGS), len(HEADINGS))
    header = [chance.choice(HEADINGS[name]) for name in names]
    lines = [*chance.sample(TITLES, chance.randrange(3)), header]
    has_subtotals = len(members) > 1 and chance.random() < 0.5
    label = chance.choice(("", "Total", "Sub-total"))
    for start in range(0, len(members), 3):
        group = members[start : start + 3]
        lines += chance.choice(([], [], [[]], [header], [["Employer: Anytown Council"]])) if start else []
        lines += [[member[name] for name in names] for member in group]
        if has_subtotals:
            totals = {name: sum(member[name] or 0 for member in group) or "" for name in AMOUNTS}
            lines.append([{"member_id": label, **totals}.get(name, "") for name in names])
    lines.append(chance.choice(FOOTERS))
    return Report(members, [line + [""] * (len(names) - len(line)) for line in lines])


def as_text(lines, chance):
    dates = chance.choice(DATE_SPELLINGS)

    def spelt(value):
        if isinstance(value, Decimal):
            return chance.choice(AMOUNT_SPELLINGS).format(value.quantize(Decimal("0.01")))
        return value.strftime(dates) if isinstance(value, date) else value

    return [[spelt(value) for value in line] for line in lines]


def delimited(lines, chance):
    text = io.StringIO()
    ending = chance.choice(("\n", "\r\n", "\r"))
    quoting = chance.choice((csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    writer = csv.writer(text, delimiter=chance.choice(",;\t|"), lineterminator=ending, quoting=quoting)
    writer.writerows(as_text(lines, chance))
    encoding = chance.choice(("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"))
    return text.getvalue().removesuffix(chance.choice((ending, ""))).encode(encoding)


def web_page(lines, chance):
    def marked_up(text):
        cut = chance.randrange(len(text) + 1)
        clipped = f"{escape(text[:cut])}<span\n style='display:none'>{escape(text[cut:])}</span>"
        text = escape(text) or "&nbsp;"
        return chance.choice((text, clipped, f"\n <font><b>{text}</font>", f"<p>{text}</p>", f"{text}<!-- 1 -->"))

    page = '<html><meta name=Generator content="Microsoft Excel 15"><table>'
    for line in as_text(lines, chance):
        ends_table = chance.random() < 0.2
        starts = ("<td>", "<TH>", "<td rowspan=3>") if ends_table else ("<td>", "<TH>")
        page += "<tr>" + "".join(
            chance.choice(starts) + marked_up(text) + chance.choice(("</td>", "")) for text in line
        )
        page += "</table><table>" if ends_table else chance.choice(("</tr>", ""))
    return f"{page}</table>".encode(chance.choice(("utf-8", "utf-16", "cp1252")))


def xml_2003(lines, chance):
    def cell(column, value, follows_another):
        index = "" if follows_another and chance.random() < 0.5 else f' ss:Index="{column}"'
        kind = {Decimal: "Number", date: "DateTime", str: "String"}[type(value)]
        text = f"{value}T00:00:00.000" if kind == "DateTime" else escape(str(value))
        return f'<Cell{index}><Data ss:Type="{kind}">{text}</Data><Comment><Data>7</Data></Comment></Cell>'

    rows = ""
    for number, line in enumerate(lines, 1):
        cells = [cell(n, value, n == 1 or line[n - 2] != "") for n, value in enumerate(line, 1) if value != ""]
        rows += f'<Row ss:Index="{number}">{"".join(cells)}</Row>' if cells else ""
    office = '"urn:schemas-microsoft-com:office:spreadsheet"'
    book = f'<Workbook xmlns={office} xmlns:ss={office}><Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?>{book}</Workbook>'.encode(chance.choice(("utf-8", "utf-8-sig", "utf-16")))


def open_document(lines, chance):
    def cell(value, repeats):
        stored = {
            Decimal: f'office:value-type="{chance.choice(("float", "currency"))}" office:value="{value}"',
            date: f'office:value-type="date" office:date-value="{value}"',
            str: 'office:value-type="string"' if value else "",
        }[type(value)]
        shown = escape(value).replace(" ", "<text:s/>") if isinstance(value, str) else "###"
        note = "<office:annotation><text:p>7</text:p></office:annotation>" * chance.randrange(2)
        start = f'<table:table-cell table:number-columns-repeated="{repeats}" {stored}>'
        return f"{start}{note}<text:p>{shown}</text:p></table:table-cell>"

    rows = ""
    for line, alike in groupby(lines):
        cells = "".join(cell(value, len(list(same))) for value, same in groupby([*line, *[""] * 1000]))
        rows += f'<table:table-row table:number-rows-repeated="{len(list(alike))}">{cells}</table:table-row>'
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="a">{rows}</table:table>'
    return zipped("content.xml", f"<office:document-content {' '.join(spaces)}>{table}</office:document-content>")


def workbook(lines, chance):
    data = io.BytesIO()
    options = {"date_1904": chance.random() < 0.5, "constant_memory": chance.random() < 0.5}
    with xlsxwriter.Workbook(data, {"default_date_format": "d mmm yy", **options}) as book:
        sheet = book.add_worksheet()
        top = chance.choice((0, 3))
        left = chance.choice((0, 0, 30, 3000))
        for row, line in enumerate(chance.choice((lines, as_text(lines, chance))), top):
            sheet.write_row(row, left, line)
    if chance.random() < 0.5:
        return data.getvalue()
    with ZipFile(data) as old, ZipFile(indented := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<c ", b"\n  <c ").replace(b"<v>", b"\n   <v>"))
    return indented.getvalue()


WRITERS = {"csv": delimited, "html": web_page, "xml": xml_2003, "ods": open_document, "xlsx": workbook}


def saved(lines, stem, chance, ending=None):
    """Saves the lines as any kind of file, which may be packed or misnamed, and gives its name."""
    ending = ending or chance.choice(list(WRITERS))
    name = f"{stem}.{ending}"
    data = WRITERS[ending](lines, chance)
    packed = {f"{stem}.zip": zipped(f"reports/{name}", data), f"{name}.gz": gzip.compress(data)}
    name = chance.choice([name, f"{stem}.xls", *packed])
    Path(name).write_bytes(packed.get(name, data))
    return name


def as_written_in_results(value):
    return f"{value:.2f}" if isinstance(value, Decimal) else str(value)


@pytest.mark.slow
@pytest.mark.parametrize("ending", WRITERS)
def test_a_report_gives_back_its_members_however_it_is_saved(ending):
    names = [name for name in HEADINGS if name != "surname"]
    for seed in range(ROUNDS):
        chance = random.Random(f"{ending} {seed}")
        report = made_up_report(chance)
        rows = run(saved(report.lines, "a", chance, ending), "--calculation", "lgps-late")
        found = [[row["status"], *(row[name] for name in names)] for row in rows]
        expected = [["ok", *(as_written_in_results(member[name]) for name in names)] for member in report.members]
        assert found == expected, f"seed {seed}"


@pytest.mark.slow
def test_each_debit_joins_its_own_member_however_the_two_files_are_saved():
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        ids = chance.sample(["1", "01", "001", "A1", "a1", "1/2", "AB 12", "NA"], 5)
        born = date(1954, 9, 21)
        members = [[each, born, date(2020, 9, 21), Decimal(9000)] for each in ids]
        amounts = chance.sample(range(10_000, 90_000), 7)
        debits = [[chance.choice(ids), "divorce", "65", date(2015, 9, 21), Decimal(pence) / 100] for pence in amounts]
        files = (
            saved([["member_id", "DOB", "retirement_date", "npa65_pension_to_65"], *members], "a", chance),
            saved([["member_id", "type", "npa", "date", "pension"], *debits], "b", chance),
        )
        rows = run(*files, "--calculation", "teachers-late")
        found = {
            row["member_id"]: [cell for n in range(1, len(debits) + 1) if (cell := row.get(f"debit_{n}_pension"))]
            for row in rows
        }
        expected = {each: [f"{debit[-1]:.2f}" for debit in debits if debit[0] == each] for each in ids}
        assert found == expected, f"seed {seed}"


MIXED_DATE_SPELLINGS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%d-%b-%Y",
    "%d %B %Y",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d/%m/%Y 00:00",
    "%d/%m/%y",
]
OTHER_SPELLINGS = {
    "Y": ["yes", "TRUE", "1"],
    "M": ["Male"],
    "F": ["female"],
    "classic_plus": ["Classic Plus"],
    "annual_allowance": ["Annual allowance"],
}


@pytest.mark.parametrize("calculation", ["lgps-late", "teachers-late", "pcsps-early", "added-years-capital"])
@settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, 1000),
    st.randoms(use_true_random=True),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
@pytest.mark.slow
@pytest.mark.sampled
def test_random_members_in_random_spellings_give_the_clean_result(calculation, seed, random, separator, encoding):
    members = made_up(calculation, 25, seed)

    def spelled(name, value):
        if value is None or value != value:
            return random.choice(["", " "])
        if isinstance(value, date):
            return value.strftime(random.choice(MIXED_DATE_SPELLINGS))
        if "pct" in name:
            return random.choice([f"{value}", f"{value}%"])
        if re.search("pension$|grant|lump_sum$", name):
            return random.choice([f"{value}", f"£{value:,.2f}", f"\xa0{value:,.2f} "])
        return random.choice([str(value), *OTHER_SPELLINGS.get(value, [])])

    names = random.sample(list(members), len(members.columns))
    with Path("messy.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerow(
            name if name == "employer" else random.choice([name.upper(), name.replace("_", " ").title()])
            for name in names
        )
        writer.writerows([spelled(name, row[name]) for name in names] for row in members.to_dict("records"))
    members.to_csv("clean.csv", index=False)
    messy, clean = (
        [list(row.values())[:-3] for row in run(name, "--calculation", calculation)]
        for name in ("messy.csv", "clean.csv")
    )
    assert messy == clean
