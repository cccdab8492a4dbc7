"""The columns that pcsps-early reads."""

from batch.schemes import civil_service, common, increases
from batch.schemes.civil_service import BEFORE
from batch.workings.vocabulary import FACTOR, WHOLE, Field, choice, money

FIELDS = (
    choice(
        "section",
        "Section",
        "The section of the scheme.",
        {"classic": (), "classic_plus": ("classic+",), "premium": (), "nuvos": ()},
        required=True,
        aliases=("scheme section",),
    ),
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    Field(
        "npa",
        "NPA",
        WHOLE,
        "Blank means 60; in nuvos 65, or 60 for a pension credit member.",
        minimum=40,
        maximum=80,
        aliases=("normal pension age", "nra", "normal retirement age"),
        look_alikes=("pension age",),
    ),
    common.retiring_from("Needed under 55."),
    money(
        "pension",
        "Pension",
        f"A year; in classic plus, the classic tranche. {BEFORE}",
        aliases=("unreduced pension",),
        hints=("final salary pension", "preserved pension"),
    ),
    money("premium_pension", "Premium tranche", f"A year; classic plus only. {BEFORE}"),
    civil_service.ADDED_PENSION,
    money("linked_pension", "Linked service pension", f"A year; nuvos only. {BEFORE}"),
    money(
        "lump_sum",
        "Lump sum",
        f"Automatic, in classic and classic plus only. {BEFORE}",
        aliases=("unreduced lump sum",),
    ),
    civil_service.PENSION_DEBIT,
    money("lump_sum_debit", "Lump sum debit", f"On divorce only. {BEFORE}"),
    Field(
        "pi_multiplier",
        "Pension increase multiplier",
        FACTOR,
        "From HM Treasury's table, for a deferred member under 55.",
        minimum=1,
        maximum=30,
    ),
    Field(
        "debit_pi_multiplier",
        "Debit's multiplier",
        FACTOR,
        "For a debit under 55. Blank means the member's.",
        minimum=1,
        maximum=30,
    ),
    common.last_day_of_service("Used to derive pi_multiplier where that is needed and blank."),
    Field("minimum_age", "Minimum age", WHOLE, "Blank means 50. In nuvos it is always 55.", allowed=(50, 55)),
    civil_service.PENSION_CREDIT_MEMBER,
    money("gmp", "GMP", "Any GMP makes the figure provisional (2.14).", is_beside_the_award=True),
    civil_service.SCHEME_PAYS_DEBIT,
    increases.BEGINNING_DATE,
    civil_service.factor_set(),
)
