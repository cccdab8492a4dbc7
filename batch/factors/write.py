"""The former home of what is now in `save` and `write_sheets`."""

from batch.factors.save import save_editions
from batch.factors.write_sheets import add_convention, add_edition, add_thresholds, start_sheet, write_row

__all__ = ["add_convention", "add_edition", "add_thresholds", "save_editions", "start_sheet", "write_row"]
