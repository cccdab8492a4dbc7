"""What is written about corrections: their own sheets and flat files, and their part of Verdict."""
