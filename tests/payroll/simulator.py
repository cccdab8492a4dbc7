"""A seeded payroll of pensioners, some of them wronged, with the truth about each."""

import random
from dataclasses import dataclass
from datetime import date

from tests.payroll import commutation
from tests.payroll.arrears import CORRECTION_DATE, Arrears, Daybook
from tests.payroll.awards import KNOWN_MISTAKES, UNNAMED, Awards, pence
from tests.payroll.ledger import Award, Ledger, Terms, divided, run_payroll
from tests.payroll.members import SCHEMES
from tests.schemes.second_model import DAY

# These are shares of members. Mistakes are far commoner than in life, so that a small payroll has many of each.
KNOWN_MISTAKE_SHARE = 0.42
UNNAMED_MISTAKE_SHARE = 0.04
CORRECTED_SHARE = 0.12
DEATH_SHARE = 0.1
GMP_SHARE = 0.2
STALE_RATE_SHARE = 0.02
# Payroll's rate cannot show that a yearly gap under £1 was put right. Near or below that, the extract has to say so.
LEAST_VISIBLE_GAP = 200
LOWER_RATE_FROM = date(2017, 8, 1)


@dataclass(frozen=True)
class Employment:
    """One row of the extract. Its awards and ledgers are in pence, and its cells and arrears in pounds.

    `mistake` is None where their award is right. `arrears` is what the mistake cost, even if it has since been paid.
    """

    record_id: str
    cells: dict
    terms: Terms
    mistake: str | None
    our_award: Award
    their_award: Award
    commuted: commutation.Commutation
    cash_over_maximum: int  # Against the maximum on our award, and negative where it is under.
    right: Ledger
    paid: Ledger
    arrears: Arrears
    facts: dict
    holds: frozenset


@dataclass(frozen=True)
class Record:
    """One record on the payroll, which pays one or more of a member's employments.

    `holds` names the rules that rightly stop its correction when every fact is given. `right_rate` is the yearly
    pension on the correction date, and None after a death.
    """

    member_id: str
    employments: tuple
    facts: dict
    pension_in_payment: float
    rate_is_repeated: bool
    already_corrected: bool
    right_rate: float | None
    holds: frozenset

    @property
    def total_due(self):
        return 0 if self.already_corrected else round(sum(each.arrears.total_due for each in self.employments), 2)


@dataclass(frozen=True)
class Payroll:
    calculation: str
    records: tuple

    @property
    def rows(self):
        """Each record and employment, by member_id and record_id."""
        return {
            (record.member_id, each.record_id): (record, each) for record in self.records for each in record.employments
        }


def simulate(factors, calculation, members=400, seed=1):
    simulator = _Simulator(factors, calculation, seed)
    records = [record for number in range(1, members + 1) for record in simulator.member(f"M{number:05}")]
    return Payroll(calculation, tuple(records))


class _Simulator:
    def __init__(self, factors, calculation, seed):
        self.calculation = calculation
        self.chance = random.Random(f"{calculation} {seed}")
        self.awards = Awards(factors, calculation)
        self.scheme = SCHEMES[calculation](self.chance, self.awards.right_system)
        self.daybook = Daybook(factors)

    def happens(self, share):
        return self.chance.random() < share

    def member(self, member_id):
        """Makes up a member, and gives their records on the payroll."""
        person = self.scheme.person()
        died = None
        if self.happens(DEATH_SHARE):
            died = self.scheme.day_between(person.start + 30 * DAY, CORRECTION_DATE - 20 * DAY)
        mistake = self.mistake()
        employments = [self.employment("1", person, died, mistake)]
        for number in range(2, 2 + self.chance.choices((0, 1, 2), (85, 12, 3))[0]):
            employments.append(self.employment(str(number), person, died, self.chance.choice((mistake, None))))
        groups = [employments] if self.happens(0.6) else [[each] for each in employments]
        is_numbered = self.happens(0.5)
        is_corrected = self.happens(CORRECTED_SHARE)
        records = []
        for number, group in enumerate(groups, 1):
            facts = {"sex": person.sex, "date_of_death": died}
            if is_numbered:
                facts["payroll_number"] = f"PAY-{member_id}-{number}"
            records.append(self.record(member_id, group, facts, is_corrected))
        return records

    def mistake(self):
        if self.happens(UNNAMED_MISTAKE_SHARE):
            return UNNAMED
        return self.chance.choice(KNOWN_MISTAKES[self.calculation]) if self.happens(KNOWN_MISTAKE_SHARE) else None

    def employment(self, record_id, person, died, mistake):
        cells = {"date_of_birth": person.born, "retirement_date": person.start, **self.scheme.employment(person)}
        ours = self.awards.right(cells)
        theirs = self.their_award(cells, mistake, ours)
        gmps = self.gmps(cells, ours)
        terms = Terms(
            person.born,
            person.start,
            cells["last_day_of_service"],
            self.scheme.career_average_tranche(cells),
            self.scheme.before_increases,
            **({name: pence(pounds) for name, pounds in gmps.items()} if person.state_pays_gmp_increases else {}),
        )
        offered = terms.at_retirement(theirs)
        commuted = commutation.choose(self.chance, offered)
        given_up = commutation.by_tranche(commuted.given_up, self.chance.choice(commutation.ORDERS), offered, terms)
        right = run_payroll(terms, ours, given_up, CORRECTION_DATE)
        paid = run_payroll(terms, theirs, given_up, CORRECTION_DATE)
        arrears = self.daybook.arrears(right, paid, died)
        is_wronged = theirs != ours
        cash_allowed = commutation.most_cash(terms.at_retirement(ours))
        rules = {
            "cause_not_known": mistake == UNNAMED,
            "may_be_entitled": self.calculation == "pcsps-early" and theirs == self.awards.unadjusted(cells),
            "old_overpayment": arrears.has_old_overpayment,
            "our_own_rule": self.calculation == "lgps-late" and person.birthday(65) < LOWER_RATE_FROM,
            "under_55": person.start < person.birthday(55),
        }
        return Employment(
            record_id=record_id,
            cells=cells,
            terms=terms,
            mistake=mistake if is_wronged else None,
            our_award=ours,
            their_award=theirs,
            commuted=commuted,
            cash_over_maximum=commuted.cash - cash_allowed,
            right=right,
            paid=paid,
            arrears=arrears,
            facts=gmps | self.commutation_cell(commuted),
            holds=frozenset(code for code, applies in rules.items() if applies and is_wronged),
        )

    def their_award(self, cells, mistake, ours):
        """A mistake that moves neither figure by more than the reconciliation's penny is dropped."""
        if mistake is None:
            return ours
        if mistake == UNNAMED:
            return self.awards.miskeyed(cells, self.chance)
        theirs = self.awards.mistaken(cells, mistake, self.chance.choice((1, -1)))
        return theirs if max(abs(theirs.pension - ours.pension), abs(theirs.lump_sum - ours.lump_sum)) > 1 else ours

    def gmps(self, cells, award):
        """Only service before 1997 earns a GMP. Many who have one retired too late for it to limit their increases."""
        has_old_service = "pension_pre2009" in cells or "npa60_pension" in cells
        if not (self.scheme.has_gmps and has_old_service and self.happens(GMP_SHARE)):
            return {}
        oldest_tranche = next(iter(award.tranches.values())) / 100
        return {
            name: round(oldest_tranche * self.chance.uniform(0.03, 0.12), 2) for name in ("gmp_pre88", "gmp_post88")
        }

    def commutation_cell(self, commuted):
        """An extract gives the pension, or the cash, or only says that the member took the most."""
        ways = [{"pension_commuted": commuted.given_up / 100}, {"extra_lump_sum": commuted.cash / 100}]
        if commuted.kind == "maximum":
            ways.append({"maximum_commutation": "Y"})
        return self.chance.choice(ways)

    def record(self, member_id, employments, facts, is_corrected):
        died = facts["date_of_death"]
        is_corrected = is_corrected and any(each.mistake for each in employments)
        is_stale = not died and self.happens(STALE_RATE_SHARE)
        stated_day = date(2026, 3, 31) if is_stale else self.chance.choice((None, None, date(2026, 8, 31)))
        in_payment_date = None if died else stated_day
        day = died or in_payment_date or CORRECTION_DATE - DAY
        right_then = sum(each.right.rate_on(day) for each in employments)
        paid_then = sum(each.paid.rate_on(day) for each in employments)
        is_flagged = is_corrected and abs(right_then - paid_then) < LEAST_VISIBLE_GAP
        monthly = divided(right_then if is_corrected else paid_then, 12)
        rules = {
            "already_corrected": is_corrected and not is_flagged,
            "history_differs": is_flagged,
            "payroll_needed": is_stale,
        }
        holds = frozenset(code for code, applies in rules.items() if applies)
        return Record(
            member_id=member_id,
            employments=tuple(employments),
            facts=facts | {"in_payment_date": in_payment_date, "arrears_already_paid": "Y" if is_flagged else None},
            pension_in_payment=12 * monthly / 100,
            rate_is_repeated=self.happens(0.5),
            already_corrected=is_corrected,
            right_rate=None if died else sum(each.right.rate_on(CORRECTION_DATE) for each in employments) / 100,
            holds=holds.union(*(each.holds for each in employments)),
        )
