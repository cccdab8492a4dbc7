"""Pension given up for cash at retirement, in pence."""

from dataclasses import dataclass

from tests.payroll.ledger import divided

CASH_FOR_ONE_POUND = 12
LEAST_EXCESS = 1200  # Cash that is no further over the maximum is put down to rounding.
ORDERS = ("pro_rata", "final_salary_first", "career_average_first")


@dataclass(frozen=True)
class Commutation:
    """What the member chose. `kind` is none, part, maximum, or maximum_in_pounds."""

    kind: str
    given_up: int
    cash: int


def most_cash(award):
    """All cash may be a quarter of itself plus 20 times the pension left. Nobody here nears the allowance."""
    return divided(120 * award.pension + 10 * award.lump_sum, 28) - award.lump_sum


def choose(chance, award):
    """Chooses as members do, most of whom take cash. The award must hold its increases to retirement."""
    kind = chance.choices(("none", "part", "maximum", "maximum_in_pounds"), (30, 20, 35, 15))[0]
    cash = most_cash(award)
    if kind == "maximum":
        return Commutation(kind, divided(cash, CASH_FOR_ONE_POUND), cash)
    share = {"none": 0, "part": chance.uniform(0.1, 0.9), "maximum_in_pounds": 1}[kind]
    given_up = int(share * cash / CASH_FOR_ONE_POUND / 100) * 100
    return Commutation(kind, given_up, given_up * CASH_FOR_ONE_POUND)


def by_tranche(given_up, order, award, terms):
    """Shares the pension given up among the tranches. Taken from one part first, it leaves any GMP alone."""
    names = list(award.tranches)
    if order == "pro_rata":
        shares = {name: divided(given_up * award.tranches[name], award.pension) for name in names}
        shares[names[0]] += given_up - sum(shares.values())
        return shares
    room = dict(award.tranches)
    room[names[0]] -= terms.gmp_pre88 + terms.gmp_post88
    shares = {}
    for name in names if order == "final_salary_first" else reversed(names):
        shares[name] = min(room[name], given_up - sum(shares.values()))
    assert sum(shares.values()) == given_up
    return shares
