"""The columns that administrators' exports usually have, and that are no part of the benefit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.words import header_words, is_status_header
from batch.schemes.circumstances import DEFERRED
from batch.workings.fields import Field

# A header with one of these may be a part of the benefit, whatever else it says: "Final salary pension", "Back pay".
_BENEFIT = (
    r"\b(pensions?|pens?|grant|lump|ls|debits?|credits?|gmp|benefits?|arrears|adj|adjustment|underpin|accrued|accrual"
    r"|award|tranche|owed|due|back|to pay|enhancement|compensation|bought|purchased)\b"
)
# Here "pension" only says which scheme or office is meant.
_ABOUT_THE_SCHEME = r"\bpensions? (?=cont|scheme|fund|payroll|officer|input|ref|no\b|number)"
# Here too a word that could mean a benefit does not: "Pens" is short for pensionable, and the arrears are the member's.
_NOT_THE_BENEFIT = (
    r"\bpens? (?=(pay|rem\w*|earn\w*|sal|salary|allow\w*|cont\w*|svc|serv\w*)\b)"
    r"|\b(arrears|adj|adjustment|due|owed) (of |to )?(?=cont)|(?:(?<=conts )|(?<=contributions )|(?<=contribution ))"
    r"(arrears|adj|adjustment|due|owed)\b|\bbenefits? (?=in kind)"
)
# The older schemes call a pension an allowance.
_PENSION_AS_ALLOWANCE = r"\b(retir\w+|superann\w*|injury|ill health|annual|lifetime) allow"
# The dates of a survivor's own life, of a nomination or of a valuation say nothing of the member's pension.
_OTHER_EVENT = (
    r"\b(birth|born|dob|dod|death(?! (grant|benefit|gratuity|lump))|died|marri\w+|nominat\w+|wish\w*|form|expir\w+"
    r"|cetv|cev|transfer value|tax code)\b"
)
# A header with one of these may be a date that a calculation needs.
_EVENT = (
    r"\b(died|death|deceased|left|leav\w+|exit|end|ended|ceased?|term\w*|increases?|pi|deemed|pensions?|retire\w*)\b"
)
# Beside a usual kind's word, one of these may still head the member's own benefit: "EE APC", "Pension excl spouse".
_OWN_BENEFIT = (
    r"\b(add(ed|itional|l) (pen\w*|years?|yrs|regular)|(sc)?apcs?|arcs?|(tv|transfer\w*) in|annuity|pension excl\w*"
    r"|allocation|modification|ni mod|debts?|final salary (element|part|section))\b"
)
_NO_EXCEPTION = "^$"  # No header's words match this.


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
    r"\b(salary|salaries|sal|pay|earnings|earns|remuneration|rem|remun|emoluments?|wages?|stipend|fees?|honorari\w+"
    r"|fpp|app|cpp|fpe|fae|fas|fps|wte|fte|(whole|full) time equiv\w*|best (of )?(\d|three|years?|last)"
    r"|overtime|bonus|bonuses|(hourly|daily|day) rate|weighting|fringe|allowances?|allces?|allow|tlr ?\d?|sen"
    r"|safeguard\w*|shifts?|standby|on call|call out|unsocial|acting up|sleep in|increment|recruitment|retention"
    r"|x factor|rrp|bounty|expenses|mileage|in kind|ssp|smp|spp|osp|omp|sacrifice)\b",
    unless=rf"{_BENEFIT}|{_PENSION_AS_ALLOWANCE}",
    may_hold_money=True,
)
CONTRIBUTIONS = Kind(
    "contributions",
    r"\b(contributions?|contribs?|conts?|contbns?|ees?|ers?|wps|aslcs?|scape|nics?|ni|national insurance|cep)\b",
    may_hold_money=True,
)
RECORD_KEEPING = Kind(
    "a date of joining, or of record-keeping",
    r"\b(join\w*|doj|djs|djf|hired?|entry|entered|enrol\w*|appoint\w*|marri\w+|created|updated|modified|amended"
    r"|changed|extract\w*|printed|run|report|checked|authorised|approved|received|sent|letter|quote\w*|review\w*"
    r"|processed|verified|calculated|notified|statement|found|identified|discovered|raised|logged|opened|issued"
    r"|returned|signed|audit\w*|qts|qualified|enlist\w*|attest\w*|commissioned|promot\w+|seniority)\b"
    r"|\b(employment|service|scheme|membership) (start\w*|commenced)|\bcommenced (employment|service)",
    _EVENT,
)
KINDS = (
    SURVIVORS,
    Kind(
        "a death grant",
        r"\bdeath (grant|benefits?|gratuity|lump|in service)|\blife (cover|assurance)",
        _NO_EXCEPTION,
        may_hold_money=True,
    ),
    Kind(
        "a transfer value", r"\b(cetv|cev|transfer value|cash equivalent)\b", rf"{_BENEFIT}|\bin\b", may_hold_money=True
    ),
    PAY,
    CONTRIBUTIONS,
    Kind(
        "tax",
        r"\b(tax|taxable|paye|lta|lsdba|pia|(lifetime|annual) allowance|input amount|p (45|60))\b",
        rf"{_BENEFIT}|\b(free|charge|offset|deduction|pays)\b",
        may_hold_money=True,
    ),
    Kind(
        "a payroll's running total or deduction",
        r"\b(ytd|(year|gross|net) to date|td|cumulative|student loan|union|subs|subscriptions?|gaye|charity|niable)\b",
        may_hold_money=True,
    ),
    RECORD_KEEPING,
    Kind(
        "a pension age",
        r"\b(spa|spd|nrd|birthday|state pension (age|date)|normal (retirement|pension) date)\b",
        _NO_EXCEPTION,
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
    if is_status_header(header) or re.fullmatch(DEFERRED.opposite, header_words(header)):
        return None
    words = re.sub(f"{_ABOUT_THE_SCHEME}|{_NOT_THE_BENEFIT}", "", header_words(header))
    kind = next((each for each in KINDS if re.search(each.words, words) and not re.search(each.unless, words)), None)
    if kind is None:
        return None
    if not kind.may_hold_money:
        return None if contents and contents.is_plainly_money else kind
    is_money = contents is None or contents.is_amounts(header)
    alike = [each for each in inputs if each.unit.is_money == is_money]
    if kind is PAY:  # The lump sum allowance is not one that is paid.
        alike = [each for each in alike if not may_be_a_benefit(each.name)]
    return None if any(re.search(kind.words, header_words(each.name)) for each in alike) else kind


def excuses_dates(kind: Kind, header: str) -> bool:
    """Says whether dates are usual under this header. A word for money, as in "Pay stopped", does not make them so."""
    words = header_words(header)
    if not kind.may_hold_money or re.search(_OTHER_EVENT, words):
        return True
    is_record_keeping = re.search(RECORD_KEEPING.words, words) and not re.search(RECORD_KEEPING.unless, words)
    return bool(is_record_keeping)


def may_be_a_benefit(header: str) -> bool:
    """Says whether the header has a word for some part of a benefit."""
    return bool(re.search(_BENEFIT, header_words(header)))


def may_be_own_benefit(header: str) -> bool:
    """Says whether a header of a usual kind could yet be a part of the member's benefit, or a deduction from it."""
    return bool(re.search(_OWN_BENEFIT, header_words(header)))
