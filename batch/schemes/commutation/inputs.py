"""The columns that say how a member commuted. They have no aliases, since an older extract may mean something else."""

from dataclasses import replace

from batch.workings.vocabulary import Expr, Member, any_of, flag, given, money

UNREADABLE = flag(
    "commutation_unreadable",
    "Commutation could not be read",
    "The run ticks this where a commutation cell is faulty, and then gives no commutation result.",
    comes_last=True,
)
_STATED = (
    money(
        "pension_commuted",
        "Pension commuted",
        "A year, given up at retirement. 0 means none, and blank means not known.",
        hints=("commuted pension", "pension exchanged", "pension surrendered"),
    ),
    money(
        "extra_lump_sum",
        "Extra lump sum",
        "Instead of pension_commuted: the cash taken for it, without any automatic lump sum or AVCs.",
        hints=("commutation lump sum", "commuted lump sum", "additional lump sum"),
    ),
    flag(
        "maximum_commutation",
        "Maximum commutation",
        "Instead of an amount: the member takes as much cash as is allowed.",
        hints=("max cash", "max commutation"),
    ),
    money(
        "avc_cash",
        "AVC cash",
        "Cash from additional voluntary contributions, which uses up part of the maximum.",
        hints=("avc lump sum",),
    ),
    money(
        "lump_sum_allowance",
        "Lump sum allowance",
        "What the member has unused. Blank means the standard limit on the retirement date.",
    ),
    money(
        "minimum_pension", "Minimum pension", "A year. The maximum may not take the pension below it, as with a GMP."
    ),
)
FIELDS = (
    *(
        replace(each, is_beside_the_award=each.unit.is_money, comes_last=True, unreadable_flag=UNREADABLE.name)
        for each in _STATED
    ),
    UNREADABLE,
)


def says_anything(member: Member) -> Expr:
    """The rows with something in a commutation column."""
    return any_of(given(getattr(member, each.name)) for each in _STATED)
