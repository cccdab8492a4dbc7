"""The results workbook, which `run` writes: its summary, its worklist and its dictionary of columns."""
