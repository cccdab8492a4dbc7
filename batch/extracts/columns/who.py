"""The columns that name a member and their employer. They are not inputs, but are shown in worklists and statements."""

import re
from collections import defaultdict
from collections.abc import Mapping

from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import EMPLOYER, NAME

_HEADERS = {
    NAME: r"(members?)?(full|sur|last|family|fore|first|given)?names?|initials",
    EMPLOYER: r"(employer|employing(authority|body)|school|establishment)(name|code|ref|id|no|number)?",
}


def who_called(header: str) -> str | None:
    """Says whether the header means the member's name, their employer, or neither."""
    return next((each for each, pattern in _HEADERS.items() if re.fullmatch(pattern, squashed(header))), None)


def who_columns(names: Mapping[int, str]) -> dict[str, list[int]]:
    """Finds the columns for the name and for the employer. Each may have several, such as forename and surname."""
    found = defaultdict(list)
    for column, name in names.items():
        if each := who_called(name):
            found[each].append(column)
    return found
