"""What would change a figure if it were true, and the words by which a stray column gives it away."""

from batch.workings.vocabulary import ALWAYS, NEVER, Circumstance, Expr, Workings

# These are regular expressions, sought in the headings and cells of the columns that no calculation reads.
_DEBIT = r"(?<!direct )\bdebits?\b|scheme pays|pension shar|\bpso\b|earmark|\b(aa|allowance|divorce) (offset|deduction)"
_ILL_HEALTH = r"\bill.?health|incapacit|^\W*(ihr?|ill)\b|\bihr\b|medical retirement"
_OWN_PENSION = r"additional|added|extra|transfer(red)?( in)?|tv in|credit|linked|epa( \d)?|underpin|purchased"

DEBIT = Circumstance(
    "a debit",
    "Give it in this calculation's own debit columns, if it has any",
    f"{_DEBIT}|^divorce$",
    amounts_only=True,
)
# Unlike DEBIT, this needs no amount: a date or a reference is enough.
SIGN_OF_DEBIT = Circumstance("a debit", DEBIT.remedy, _DEBIT)
FURTHER_PENSION = Circumstance(
    "further pension",
    "Add it to the input that it belongs in",
    rf"\b({_OWN_PENSION}) (pension|pen|benefits?)\b|\bpension credit\b|\badded years\b|^(apc|arc)s?( pension| pen)?$",
    amounts_only=True,
)
ILL_HEALTH = Circumstance(
    "ill health", "These factors are for normal health, so use the ill-health rules", _ILL_HEALTH, _ILL_HEALTH
)
DEFERRED = Circumstance(
    "a deferred member",
    "Give that in this calculation's own column for it",
    r"\b(deferred|preserved)\b",
    r"^\W*(deferred|preserved|deferment)\b",
)
COUNCILLOR = Circumstance("a councillor", "Give councillor", r"\bcouncillor|\bcllr\b", r"^\W*councillor( member)?\W*$")
CREDIT_MEMBER = Circumstance(
    "a pension credit member", "Give pension_credit_member", r"\bcredit member\b", r"^\W*pension credit( member)?\W*$"
)
DECEASED = Circumstance(
    "a death",
    "Give date_of_death",
    r"^(?!.*\b(spouse|partner|widow|child|depend|grant|benefit|gratuity|lump|nominat|in service))"
    r".*\b(died|deceased|decd|dead|deaths?|dod)\b",
    r"^\W*(\w{1,2}\W+|(member|pensioner)\W+)?(deceased|dec'?d|died|dead|death\W*$)|\((deceased|dec'?d)\.?\)",
)
CIRCUMSTANCES = (DEBIT, SIGN_OF_DEBIT, FURTHER_PENSION, ILL_HEALTH, DEFERRED, COUNCILLOR, CREDIT_MEMBER, DECEASED)


def on_any_retirement(work: Workings, *, has_debit: Expr = NEVER) -> None:
    """Watches for what would change any retirement figure: a debit, further pension, or ill health.

    Where the row gives its debit, a further column such as its reference is no news.
    """
    work.circumstances |= {DEBIT: ALWAYS, SIGN_OF_DEBIT: ~has_debit, FURTHER_PENSION: ALWAYS, ILL_HEALTH: ALWAYS}
