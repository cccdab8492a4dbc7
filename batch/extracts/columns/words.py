"""A header's words, and those that speak of a status or of a period."""

import re

from batch.extracts.cells import spellings

# A header with one of these words may give the status today, and not at retirement.
STATUS_WORDS = "status|category|type"
# The ways to say a period that is shorter than a year.
SHORT_PERIOD = (
    r"(calendar |lunar |(4|four|2|two).?)?(month|week)ly|mthly|wkly|quarterly|fortnightly|half.?yearly|lunar"
    r"|p\W?c\W?m"
    r"|(per|a|each|every) (cal |calendar |lunar |4 |four )?(month|mth|mnth|mo|weeks?|wk|fortnight|quarter|qtr)"
)
_FOR_STATUS = {"status", "stat", "state", "sts", "category", "cat", "type"}
_BESIDE_STATUS = {
    "member", "members", "s", "mem", "mbr", "membership", "scheme", "pension", "pensioner", "benefit", "code", "cd",
    "ind", "indicator", "flag", "current", "prior", "previous", "prev", "last", "at", "before", "pre", "on", "ret",
    "retirement", "exit", "leaver", "leaving", "employment", "service", "life", "payment", "record", "of",
    "payroll", "employee", "emp", "staff", "svc", "serv", "memb",
}  # fmt: skip
# A database runs the words together, as in STATCD.
_STATUS_HEADER = re.compile("({1})*({0})({0}|{1})*".format("|".join(_FOR_STATUS), "|".join(_BESIDE_STATUS)))
# Anything longer is a sentence, and slow to try.
_LONGEST_STATUS_HEADER = 40


def header_words(header: str) -> str:
    """Spells a header as separate words in lower case: `PensionDebit_1 (£)` is `pension debit 1 £`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", spellings.with_pound_mended(header))
    return " ".join(re.findall(r"[a-z]+|\d+|[£%]", spaced.lower()))


def is_status_header(header: str) -> bool:
    """Says whether the header is of the member's own status, as "Marital status" and "Pay type" are not."""
    spelling = header_words(header).replace(" ", "")
    return len(spelling) <= _LONGEST_STATUS_HEADER and bool(_STATUS_HEADER.fullmatch(spelling))
