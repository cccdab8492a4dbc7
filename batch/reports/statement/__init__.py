"""One member's working, as the guidance sets out its examples; and the same steps in words for no one member."""

from batch.reports.statement.content import Statement, statement_for
from batch.reports.statement.general import in_general, when_it_applies
from batch.reports.statement.html import as_html
from batch.reports.statement.terminal import as_text

__all__ = ["Statement", "as_html", "as_text", "in_general", "statement_for", "when_it_applies"]
