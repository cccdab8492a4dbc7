"""The columns that lgps-late reads."""

from batch.schemes import common
from batch.workings.vocabulary import day, flag, money

_AFTER = "After pension increases."


FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    money(
        "pension_pre2009",
        "Pension before April 2009",
        f"A year, including any GMP. {_AFTER}",
        hints=("80 pension", "pension to 2009", "pension pre 2008"),
    ),
    money(
        "pension_2009_2015",
        "Pension April 2009 to March 2015",
        f"A year. {_AFTER}",
        hints=("60 pension", "pension post 2009"),
    ),
    money(
        "pension_pre2015",
        "Pension before April 2015",
        f"Instead of the two split columns. {_AFTER}",
        hints=("final salary pension", "pension to 2015"),
    ),
    money(
        "retirement_grant",
        "Retirement grant",
        f"The automatic lump sum only. {_AFTER}",
        look_alikes=("lump sum", "automatic lump sum", "auto lump sum"),
    ),
    money(
        "underpin_pension",
        "Underpin pension",
        "Where the underpin bites: post-2015 pension earned to 65 plus the addition. "
        f"Not also in pension_post2015. {_AFTER}",
    ),
    money(
        "pension_post2015",
        "Pension from April 2015",
        f"A year. {_AFTER}",
        look_alikes=("care pension", "post 15 pension"),
        hints=("career average pension", "49 pension"),
    ),
    money("credit_pension", "Pension credit", f"A year, from a pension sharing order. {_AFTER}"),
    money(
        "gmp_in_payment",
        "GMP in payment",
        "The part of pension_pre2009 (or pension_pre2015) already being drawn.",
        is_beside_the_award=True,
    ),
    day("npa_date", "Post-2015 NPA date", "Only to override the later of 65 and State Pension age."),
    day("credit_npa_date", "Pension credit NPA date", "Only if it differs from the post-2015 NPA date."),
    flag("councillor", "Councillor", "A councillor's post-2015 NPA is 65."),
    common.early_reduction_pct("Reduces pension_post2015 taken before its NPA; from the early payment guidance."),
)
