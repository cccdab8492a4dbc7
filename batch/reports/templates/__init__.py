"""Workbooks that a user fills in and gives back: extracts, saved jobs and column maps."""
