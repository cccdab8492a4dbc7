"""A workbook laid out as GAD's consolidated ones are. Every figure in it is made up, by the formulas below."""

from datetime import datetime

import openpyxl

ISSUED = datetime(2023, 6, 29)
PCSPS = "Principal Civil Service Pension Scheme (PCSPS)"
ALPHA = "Civil Servants and Others Pension Scheme (CSOPS)"
CLIENTS = {"gb": "Cabinet Office", "ni": "Department of Finance"}
# The nations' figures differ, so that a test can tell whose were read.
EXTRA_SLOPE = {"gb": 0, "ni": 0.0002}


def figure(table, months, nation="gb"):
    """The made-up factor at an age in months."""
    slope = 0.0030 + EXTRA_SLOPE[nation]
    if table.startswith("P2LPS"):
        return round((1 + slope + 0.0003 * int(table[-1])) ** (months - 720), 3)
    early = 12 * int(table[4:6]) - months
    if table.endswith(("PEN2", "_B")):
        return round((660 - months) * 0.0045 + 0.01, 3)
    if table.endswith("_C"):
        return round(1.4 - 0.0015 * early, 3)
    return round(1 - early * slope * (0.6 if "LS" in table else 1), 3)


def grid(table, first, last, nation, *, whole_last_year=False):
    ages = range(first, last + 1)
    rows = [["Months/Age", *ages]]
    for month in range(12):
        shown = ages if whole_last_year or not month else ages[:-1]
        rows.append([month, *(figure(table, 12 * age + month, nation) for age in shown)])
    return rows


def add_table(sheet, name, rows, *, scheme=PCSPS, column=1, issued=ISSUED, status="Issued", about="ERF"):
    number = sheet.title.removeprefix("x-")
    labels = {
        "Data Item": "Factor Table Information",
        "Scheme": scheme,
        "Section(s)": "Classic and Premium",
        "Factor Type": about,
        "Description": f"Made-up {about} factors for ages 50 to 68",
        "Gender": "Unisex",
        "Factor Age/Period Definition": "Age in years and complete months",
        "Scheme Number": 1,
        "Series Number": number,
        "Table Reference": f"1-{number}",
        "Table Reference Guidance": name,
        "Related Factor Guidance": None,
        "Date Factors Issued to Client": issued,
        "Date Factors Implemented (if known)": None,
        "Factor Status": status,
        "Assumption Set": "2023 factor review set",
    }
    sheet["A1"] = "Made up for a test"
    sheet["A3"] = f"Table {number}"
    sheet["B23"] = "Back to Factor List"
    for row, pair in enumerate(labels.items(), 6):
        for offset, value in enumerate(pair):
            sheet.cell(row, column + offset, value)
    for row, values in enumerate(rows, 26):
        for offset, value in enumerate(values):
            cell = sheet.cell(row, column + offset, value)
            if isinstance(value, float) and isinstance(values[0], str):
                cell.number_format = "0.00%"
    sheet.protection.sheet = True


def front_pages(title, client):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    book.active["A5"] = f"https://example.invalid/[{title}.xlsx]"
    book.create_sheet("Purpose of spreadsheet")["A7"] = f"Provided at the request of {client}."
    book.create_sheet("Factor List").append(["Scheme", "Table Reference", "Table Reference Guidance", "Factor Status"])
    book["Factor List"].append([PCSPS, "1-406", "P1ER60PEN1", "Issued"])
    add_table(book.create_sheet("x-Series Number"), None, [], issued=None, status=None)
    book["x-Series Number"].sheet_state = "hidden"
    return book


def civil_service_book(nation="gb", *, alpha_only=False):
    book = front_pages(f"CS {nation.upper()} Consolidated Factors 2025-02", CLIENTS[nation])

    def add(number, name, rows, **more):
        title = f"x-{number}"
        add_table(book[title] if title in book else book.create_sheet(title), name, rows, **more)

    add(201, "P1CETV60", [["Age", "Factor"], [50, 11.1], [51, 11.2]], about="CETV")
    add(301, "P1ER60PEN1", grid("P1ER65PEN1", 50, 60, nation), status="Withdrawn")
    add(401, "P2ER60", grid("P2ER60", 55, 60, nation), scheme=ALPHA)
    for number, npa in enumerate((65, 66, 67, 68), 402):
        add(number, f"P2ER{npa}", grid(f"P2ER{npa}", 54, npa, nation), scheme=ALPHA)
    extended = "29 June 2023 (Extended table issued 15 September 2023)"
    for number, name in ((419, "P2LPS1"), (420, "P2LPS2")):
        add(number, name, grid(name, 60, 80, nation), scheme=ALPHA, issued=extended, about="LRF")
    if alpha_only:
        return book
    for number, npa in ((406, 60), (410, 65)):
        for offset, name in enumerate((f"P1ER{npa}PEN1", f"P1ER{npa}LS1")):
            add(number + offset, name, grid(name, 50, npa, nation))
        add(number + 2, f"P1ER{npa}PEN2", grid(f"P1ER{npa}PEN2", 50, 55, nation))
        for column, part in ((1, "B"), (10, "C")):
            rows = grid(f"P1ER{npa}LS2_{part}", 50, 55, nation)
            add(number + 3, f"P1ER{npa}LS2 - Table {part}", rows, column=column)
    reductions = [
        ["Factors are simple reductions of", "Factor"],
        ["For the first 3 years that the member retires early", 0.0475],
        ["For the next 3 years", 0.0375],
        ["For each year above 6 years that the member retires early.", 0.0285],
    ]
    add(414, "P1ER65NUV", reductions)
    for number, name in ((417, "P1AANUV"), (418, "P1LPSNUV")):
        bands = [["65 to 69", 0.051], ["70 to 75", 0.062], ["76 and over", 0.073]]
        add(number, name, [["Age Last", "Appropriate percentage"], *bands], about="LRF")
    add(421, "F", [["NPA", "F"], [60, 1.25], [65, 1.6]])
    return book


GB = ("--factor-set", "gb", "--in-force", "2023-07-01", "--yes")


def download(book=None, name="download.xlsx"):
    (book or civil_service_book()).save(name)
    return name
