"""How a workbook is written, whatever it says."""
