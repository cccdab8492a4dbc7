"""Sheets, and parts of sheets, that several kinds of workbook have."""
