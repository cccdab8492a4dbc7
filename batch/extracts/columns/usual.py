"""The columns that administrators' exports usually have, and that are no part of the benefit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from batch.extracts.columns.unknown import Contents, header_words
from batch.workings.fields import Field

# A header with one of these may be a part of the benefit, whatever else it says: "Final salary pension", "Back pay".
_BENEFIT = (
    r"\b(pensions?|pens?|grant|lump|ls|debits?|credits?|gmp|benefits?|arrears|adj|adjustment|underpin|accrued|accrual"
    r"|award|tranche|owed|due|back|to pay|enhancement|compensation|bought|purchased)\b"
)
# Here "pension" only says which scheme or office is meant.
_ABOUT_THE_SCHEME = r"\bpensions? (?=cont|scheme|fund|payroll|officer|input|ref|no\b|number)"
# A header with one of these may be a date that a calculation needs.
_EVENT = (
    r"\b(died|death|deceased|left|leav\w+|exit|end|ended|ceased?|term\w*|increases?|pi|deemed|pensions?|retire\w*)\b"
)


@dataclass(frozen=True)
class Kind:
    """One kind of usual column. Its patterns are sought in a header's words."""

    noun: str
    words: str
    unless: str = _BENEFIT
    may_hold_money: bool = False


# "Pension with partner's benefits" is the member's own, and so is a debit for a former spouse.
SURVIVORS = Kind(
    "a survivor's benefit or details",
    r"\b(spouses?|sps|widow(er)?s?|partners?|survivors?|depend[ae]nts?|child|childs|childrens?|contingent|nominee)\b",
    unless=r"\b(and|plus|incl?|including|with|without|debits?|ex|former|shar\w+|credit)\b",
    may_hold_money=True,
)
PAY = Kind(
    "pay",
    r"\b(salary|salaries|sal|pay|earnings|remuneration|wages?|fpp|app|overtime|bonus|hourly rate|weighting)\b",
    may_hold_money=True,
)
CONTRIBUTIONS = Kind("contributions", r"\b(contributions?|contribs?|conts?|contbns?|ees|ers)\b", may_hold_money=True)
KINDS = (
    SURVIVORS,
    Kind("a death grant", r"\bdeath (grant|benefits?|gratuity|lump|in service)|\blife (cover|assurance)", "^$", True),
    Kind("a transfer value", r"\b(cetv|cev|transfer value|cash equivalent)\b", rf"{_BENEFIT}|\bin\b", True),
    PAY,
    CONTRIBUTIONS,
    Kind(
        "tax",
        r"\b(tax|paye|lta|(lifetime|annual) allowance|input amount|(ni|national insurance) (cat\w*|letter|table))\b",
        rf"{_BENEFIT}|\b(free|charge|offset|deduction|pays)\b",
        may_hold_money=True,
    ),
    Kind(
        "a date of joining, or of record-keeping",
        r"\b(join\w*|doj|djs|djf|hired?|entry|entered|enrol\w*|appoint\w*|marri\w+|created|updated|modified|amended"
        r"|changed|extract\w*|printed|run|report|checked|authorised|approved|received|sent|letter|quote\w*|review\w*"
        r"|processed|verified|calculated|notified|statement)\b"
        r"|\b(employment|service|scheme|membership) (start\w*|commenced)|\bcommenced (employment|service)",
        _EVENT,
    ),
    Kind(
        "a pension age", r"\b(spa|spd|nrd|birthday|state pension (age|date)|normal (retirement|pension) date)\b", "^$"
    ),
    Kind("service or hours", r"\b(service|svc|serv|membership|hours|hrs|fte|days|part time)\b", f"{_BENEFIT}|{_EVENT}"),
    Kind(
        "a code or reference",
        r"\b(payroll|cost|ledger|gl|nominal|dept|department|directorate|division|location|site|grade|scale|spine|scp"
        r"|job|position|employee|staff|bank|sort code|account (no|number)|phone|telephone|tel|mobile|urn|dfe|uprn"
        r"|folder|case)\b|\b(post|employer|emp|school|scheme|fund) (no|number|ref|code|id)\b",
        f"{_BENEFIT}|{_EVENT}",
    ),
    Kind("a personal detail", r"\b(title|marital|email|e mail|sex|gender|address|postcode|post code|town|county)\b"),
)


def usual_kind(header: str, contents: Contents | None = None, inputs: Iterable[Field] = ()) -> Kind | None:
    """Says which kind of usual column this is, if it is one.

    `inputs` are those of the calculation. A spouse's pension is not passed over where it could be one of them.
    """
    words = re.sub(_ABOUT_THE_SCHEME, "", header_words(header))
    kind = next((each for each in KINDS if re.search(each.words, words) and not re.search(each.unless, words)), None)
    if kind is None:
        return None
    if not kind.may_hold_money:
        return None if contents and contents.is_plainly_money else kind
    is_money = contents is None or contents.is_amounts(header)
    alike = (each for each in inputs if each.unit.is_money == is_money)
    return None if any(re.search(kind.words, header_words(each.name)) for each in alike) else kind
