"""Sizes past which a file is refused. All are far above real use; docs/performance.md lists them."""

UNPACKED_BYTES = 2 * 1024**3
SHEET_CELLS = 60_000_000
COLUMNS = 2_000
CELL_CHARACTERS = 32_767
LINE_CHARACTERS = 1_000_000
REPEAT_NUMBER = 999

# Excel's own.
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
FORMULA_CHARACTERS = 8_192
ROW_HEIGHT_POINTS = 409
