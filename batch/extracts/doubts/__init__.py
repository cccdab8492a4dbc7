"""What the rest of a row, or of its file, says against calculating it as it stands."""

from batch.extracts.doubts.rows import detail_problems, row_problems, vanished_header
from batch.extracts.doubts.unused import unknown_column_problems

__all__ = ["detail_problems", "row_problems", "unknown_column_problems", "vanished_header"]
