"""Small published sheets, typed as lines of text. Every figure is made up."""

from batch.factors.importing.published import Cell, PublishedSheet

MONTHS = ",0,1,2,3,4,5,6,7,8,9,10,11"


def sheet_of(*lines, across=False):
    """A sheet from lines of comma-separated cells. With `across`, each line is a column."""
    cells = []
    for line_number, line in enumerate(lines, 1):
        for position, text in enumerate(line.split(","), 1):
            row, column = (position, line_number) if across else (line_number, position)
            if text:
                cells.append(Cell(text, row, column, f"{chr(64 + column)}{row}"))
    return PublishedSheet(cells, "trial")


def year(age, whole=1):
    """An age and its twelve factors, which are 1.00 to 1.11 if `whole` is 1."""
    return f"{age}," + ",".join(f"{whole}.{month:02}" for month in range(12))
