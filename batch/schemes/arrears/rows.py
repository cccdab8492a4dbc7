"""The kinds of row that the method and the checks tell apart."""

from batch.workings.vocabulary import Expr, Member, given, is_


def has_pension(member: Member) -> Expr:
    """The rows that correct a pension, and not only a lump sum."""
    return (member.correct_pension > 0) | (member.paid_pension > 0)


def has_lump_sum(member: Member) -> Expr:
    """The rows that correct a lump sum."""
    return (member.correct_lump_sum > 0) | (member.paid_lump_sum > 0)


def has_career_average(member: Member) -> Expr:
    """The rows with pension that may still have to be revalued for the year of leaving."""
    return (member.correct_career_average > 0) | (member.paid_career_average > 0)


def is_deferred(member: Member) -> Expr:
    """The rows that say that the member left service before the pension started."""
    return is_(member.retiring_from, "deferred")


def is_undated_deferred(member: Member) -> Expr:
    """The deferred members of whom it is not known when they left."""
    return is_deferred(member) & ~given(member.beginning_date) & ~given(member.last_day_of_service)


def reads_last_day(member: Member) -> Expr:
    """The rows whose last day of service is used.

    Alone it is not enough: an extract that has always carried the column must keep its figures.
    """
    return given(member.last_day_of_service) & (is_deferred(member) | has_career_average(member))
