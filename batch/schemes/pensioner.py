"""What an extract, or the administrator's file, may say about a pension in payment.

These facts change no award, so they are not inputs of any calculation and a plain run only carries them through.
Corrections read them.
"""

from dataclasses import replace

from batch.schemes import common, increases
from batch.workings.vocabulary import Field, Unit, day, flag, money

PENSION_IN_PAYMENT = money(
    "pension_in_payment",
    "Pension in payment",
    "What payroll pays now, or last paid: gross, a year.",
    aliases=("annual pension in payment", "current pension in payment", "current annual pension"),
    hints=("current pension", "payroll rate", "payroll pension", "gross pension", "in payment"),
    is_beside_the_award=True,
)
IN_PAYMENT_DATE = day(
    "in_payment_date",
    "Date of that rate",
    "The day on which pension_in_payment applied. Blank means the date of death, or else the day before correction.",
    hints=("payroll date", "rate date"),
)
_GMP_HELP = "A year, at the start. It is part of the pension."
GMP_PRE88 = money("gmp_pre88", "GMP to April 1988", _GMP_HELP, aliases=("pre 88 gmp",), is_beside_the_award=True)
GMP_POST88 = money("gmp_post88", "GMP from April 1988", _GMP_HELP, aliases=("post 88 gmp",), is_beside_the_award=True)
ARREARS_ALREADY_PAID = flag("arrears_already_paid", "Arrears already paid", "Some arrears have been paid before.")
PENSION_INTERRUPTED = flag("pension_interrupted", "Pension interrupted", "The pension has been abated or suspended.")
DATE_OF_DEATH = day(
    "date_of_death",
    "Date of death",
    "The last day of the pension.",
    aliases=("death date", "date died", "died on", "dod"),
    hints=("died", "deceased"),
)
RETIRING_FROM = replace(
    common.retiring_from(), help="A deferred pension's first increase is whole.", known_by_contents=False
)
LAST_DAY_OF_SERVICE = common.last_day_of_service("Increases begin the day after, unless beginning_date is given.")
BEGINNING_DATE = increases.BEGINNING_DATE
INCREASES_AT_ANY_AGE = increases.AT_ANY_AGE

PAYROLL_NUMBER = Field(
    "payroll_number",
    "Payroll number",
    Unit.TEXT,
    "The pension's record on payroll. A member's rows that share one are added together.",
    aliases=("payroll no", "payroll ref", "payroll reference", "payroll id"),
)
NI_NUMBER = Field(
    "ni_number",
    "NI number",
    Unit.TEXT,
    "Shown to payroll and in letters.",
    aliases=("nino", "ni no", "ni num", "national insurance number", "national insurance no"),
)
ADDRESS = Field("address", "Address", Unit.TEXT, "For letters.", aliases=("home address", "postal address"))
POSTCODE = Field("postcode", "Postcode", Unit.TEXT, "For letters.")

# Those that a correction is worked from, and those that only tell payroll and the post who is meant.
HISTORY = (
    PENSION_IN_PAYMENT,
    IN_PAYMENT_DATE,
    GMP_PRE88,
    GMP_POST88,
    ARREARS_ALREADY_PAID,
    PENSION_INTERRUPTED,
    DATE_OF_DEATH,
    RETIRING_FROM,
    LAST_DAY_OF_SERVICE,
    BEGINNING_DATE,
    INCREASES_AT_ANY_AGE,
)
IDENTIFIERS = (PAYROLL_NUMBER, NI_NUMBER, ADDRESS, POSTCODE)
FACTS = (*HISTORY, *IDENTIFIERS)
# The proof against payroll notices if any other fact was passed over. It may not notice these.
UNPROVABLE = (DATE_OF_DEATH, ARREARS_ALREADY_PAID, PENSION_INTERRUPTED)
