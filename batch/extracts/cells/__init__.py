"""Text to dates, amounts, choices and ids, each validated."""
