"""Saved jobs: reading jobs.xlsx, and making each row into the request that a typed command would make."""
