"""What would change a figure if it were true, and the words by which a stray column or heading gives it away."""

from dataclasses import dataclass, replace

from batch.workings.vocabulary import ALWAYS, NEVER, Circumstance, Expr, Member, Workings, given


@dataclass(frozen=True, kw_only=True)
class Standing(Circumstance):
    """A circumstance that needs no amount, so that a title or the name of a sheet can give it away too."""

    answered_by: str  # A pattern for the names of the inputs that say which members it is true of.
    # A pattern for the codes that surely mean that it is not so. If there is one, other codes for a status are doubted.
    harmless_codes: str = ""
    # Patterns for words that mean that it is not so. A no under the first, as a header, means that it is.
    opposite: str = ""
    ordinary: str = ""  # In a column that has one of these, or the opposite, any other word is doubted.
    unless_in_cells: str = r"\b(no|non|not)\b"  # A pattern for a cell that only seems to give it away.
    only_doubts: bool = False  # The figure may well be right even so, and the row is warned of but not referred.


@dataclass(frozen=True, kw_only=True)
class MissingDate(Circumstance):
    """An optional date that would change the figure. Any column of dates that is not used could be it."""

    answered_by: str  # A pattern for the names of the inputs that give it.
    # It could be this date only if it falls after and before these inputs, where the row has them.
    after: tuple[str, ...] = ()
    before: tuple[str, ...] = ()
    is_rare: bool = False  # Few members have one, so an empty column for it is an answer, and a full one is not it.


# These are regular expressions, sought in the headings and cells of the columns that no calculation reads.
_DEBIT = r"(?<!direct )\bdebits?\b|scheme pays|pension shar|\bpso\b|earmark|\b(aa|allowance|divorce) (offset|deduction)"
_ILL_HEALTH = r"\bill.?health|incapacit|^\W*(ihr?|ill)\b|\bihr\b|medical retirement"
_OWN_PENSION = r"additional|added|extra|transfer(red)?( in)?|tv in|credit|linked|epa( \d)?|underpin|purchased"
# What may stand before a status in its cell, as in "4 - Deferred" or "Status: Deceased".
_LEAD_IN = r"^\W*(\w{1,2}\W+|(member|pensioner|status)\W+)?"
_SURVIVOR = r"spouses?|widow(er)?s?|partners?|survivors?|depend[ae]nts?|child|children|beneficiary"
_DIED = r"deceased|dec'?d|died|passed away"

DEBIT = Circumstance(
    "a debit",
    "Give it in this calculation's own debit columns, if it has any",
    f"{_DEBIT}|^divorce$",
    amounts_only=True,
)
# Unlike DEBIT, this needs no amount: a date or a reference is enough.
SIGN_OF_DEBIT = Standing("a debit", DEBIT.remedy, _DEBIT, answered_by="debit")
FURTHER_PENSION = Circumstance(
    "further pension",
    "Add it to the input that it belongs in",
    rf"\b({_OWN_PENSION}) (pension|pen|benefits?)\b|\bpension credit\b|\badded years\b|^(apc|arc)s?( pension| pen)?$",
    amounts_only=True,
)
ILL_HEALTH = Standing(
    "ill health",
    "These factors are for normal health, so use the ill-health rules",
    _ILL_HEALTH,
    _ILL_HEALTH,
    answered_by="increases_at_any_age",
)
DEFERRED = Standing(
    "a deferred member",
    "Give that in this calculation's own column for it",
    r"\b(deferreds?|preserveds?|(date of|from) deferment|deferment date|early leavers?|^defs?$|^frozen$"
    r"|(def|frozen|paid up|dormant|inactive) (members?|benefits?|pensions?|pensioners?)|(?<!days )out of service)\b",
    rf"({_LEAD_IN}|\b(ex|from|was|previously)\W+)(deferreds?|preserved|deferment)\b"
    r"|^\W*(frozen|paid.up|out.of.service)\W*$",
    answered_by="retiring_from|deferred|last_day_of_service",
    harmless_codes="a|ac|act",
    opposite=r"actives?|in.service|contributing|contributor|serving",
    ordinary=r"current|employed|employee|in employment",
)
COUNCILLOR = Standing(
    "a councillor",
    "Give councillor",
    r"\bcouncillors?|\bcllrs?\b|\belected members?\b",
    rf"{_LEAD_IN}(councillors?( member)?|elected member)\W*$",
    answered_by="councillor",
)
CREDIT_MEMBER = Standing(
    "a pension credit member",
    "Give pension_credit_member",
    r"\bcredit members?\b",
    rf"{_LEAD_IN}(pension credit( member)?|credit member)\W*$",
    answered_by="pension_credit_member",
)
DECEASED = Standing(
    "a death",
    "Give date_of_death",
    r"\b(died|deceased|decd|dead|deaths?|dod|dth|rip)\b(?!.*\b(grant|benefit|gratuity|lump|nominat|in service))"
    r"|\bdeath (grant|benefit|gratuity|lump sum) paid\b",
    rf"{_LEAD_IN}(dead|death\W*$|r\.?i\.?p\W*($|\d))|\b({_DIED}|date of death|death (cert|notif)\w*)\b|\bdod\W+\d",
    answered_by="date_of_death|end_date",
    harmless_codes="a|ac|act|l|p|pen|ip|pip",
    opposite=r"alive|living|in.payment",
    ordinary=rf"active|live|current|paying|pensioner|retired|member|deferred|pension credit|{_SURVIVOR}",
    unless_in_cells=(
        rf"\b(no|non|not)\W+(\w+ )?({_DIED}|dead|death|date of)|({_DIED}|dead|death)\W*no?\W*$|\bof (the |a )?deceased"
        rf"|\b({_SURVIVOR}|wife|husband|mother|father|son|daughter)('s)? (has |is |now )?({_DIED}|date of|death|dod)"
    ),
)
CIRCUMSTANCES = (DEBIT, SIGN_OF_DEBIT, FURTHER_PENSION, ILL_HEALTH, DEFERRED, COUNCILLOR, CREDIT_MEMBER, DECEASED)

BEGINNING = MissingDate(
    "the day from which increases run",
    "Give beginning_date",
    r"\b(pi|increases?|deemed|beginning)\b",
    answered_by="beginning_date",
    before=("last_day_of_service", "start_date", "as_at_date"),
)
ENDING = MissingDate(
    "the day that the pension ended",
    "Give date_of_death or end_date",
    rf"\b(ceased?|cessation|stop|stopped|pension end\w*|({_SURVIVOR}) .*(start\w*|commence\w*|from))\b",
    answered_by=DECEASED.answered_by,
    after=("start_date",),
    before=("correction_date",),
    is_rare=True,
)
LEAVING = MissingDate(
    "the day that the member left",
    "Give last_day_of_service",
    r"\b(left|leaving|exit|service end\w*)\b",
    answered_by="last_day_of_service",
    before=("retirement_date",),
)


def on_any_retirement(work: Workings, *, has_debit: Expr = NEVER) -> None:
    """Watches for what would change any retirement figure: a debit, further pension, or ill health.

    Where the row gives its debit, a further column such as its reference is no news.
    """
    work.circumstances |= {DEBIT: ALWAYS, SIGN_OF_DEBIT: ~has_debit, FURTHER_PENSION: ALWAYS, ILL_HEALTH: ALWAYS}


def on_leaving(work: Workings, member: Member) -> None:
    """Watches for a date of leaving, where a blank last day of service is taken to mean something."""
    work.circumstances[LEAVING] = ~given(member.last_day_of_service)


def on_increases(work: Workings, member: Member) -> None:
    """Watches for what would change a pension that is brought up to date: another beginning date, or a death."""
    remedy = "The figure is what a living member would be paid, so check as_at_date"
    work.circumstances |= {
        replace(DECEASED, remedy=remedy, only_doubts=True): ALWAYS,
        BEGINNING: ~given(member.beginning_date),
    }


def on_arrears(work: Workings, member: Member) -> None:
    """Watches for what would change arrears: an end to the pension, or increases that began before it did."""
    is_still_paid = ~given(member.end_date) & ~given(member.date_of_death)
    is_undated = ~given(member.beginning_date)
    work.circumstances |= {
        DECEASED: is_still_paid,
        ENDING: is_still_paid,
        replace(DEFERRED, only_doubts=True, harmless_codes=""): is_undated & ~given(member.retiring_from),
        BEGINNING: is_undated,
    }
