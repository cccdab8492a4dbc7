"""Sizes past which a file is refused or split. All are far above real use; docs/performance.md lists them."""

import os

WORKERS = min(os.cpu_count() or 1, 3)

UNPACKED_BYTES = 2 * 1024**3
MARKUP_BYTES = 100 * 1024**2
MARKUP_DEPTH = 100
SHEET_CELLS = 60_000_000
COLUMNS = 2_000
CELL_CHARACTERS = 32_767
LINE_CHARACTERS = 1_000_000
REPEAT_NUMBER = 999
SCHEDULE_LINES = 250_000
# A part of 2 GiB needs ZIP64, which Excel may offer to repair. A sheet stops at the first slice past this.
SHEET_BYTES = 1024**3
WORKBOOK_BYTES = 1900 * 1024**2

# Excel's own.
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
FORMULA_CHARACTERS = 8_192
ROW_HEIGHT_POINTS = 409
