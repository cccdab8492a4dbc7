"""The mistakes of method in words for a member, who has never heard of a factor or an NPA.

A mistake that is not here is given in the words that the reconciliation has for it.
"""

NO_KNOWN_MISTAKE = "The benefits were worked out again, and the result differs from the original award."
FOR_A_MEMBER = {
    "no_adjustment": "The adjustment for retiring before or after normal pension age was not made in full.",
    "factor_applied_twice": "The adjustment for retiring before or after normal pension age was made twice.",
    "age_one_month_out": "The age at retirement was taken to be one month more or less than it was.",
    "age_last_birthday": "The age at retirement was counted in whole years, when the months should count too.",
    "days_one_out": "The time from normal pension age to retirement was miscounted by one day.",
    "flat_rate": "The increase for late retirement was worked out at a daily rate that had been replaced.",
    "npa_65_used": "Normal pension age was taken to be 65, which is not the right age for these benefits.",
    "wrong_table": "The adjustment for early or late retirement was taken from the wrong table.",
    "other_edition": "The adjustment for early or late retirement came from a table that was not then in force.",
    "debit_ignored": "A deduction from the benefits, such as for a pension sharing order, was not made.",
    "debit_not_divided": "A deduction from the benefits was not adjusted for the date from which it applied.",
    "gmp_increased": "The increase for late retirement was also given on pension that was already being paid.",
    "leaving_date_ignored": "The increase for late payment was counted from pension age, and not from leaving.",
    "simple_interest": "The yearly increases for late payment were added, when each should build on the last.",
    "rounded_to_pound": "An amount was rounded to the nearest pound.",
    "truncated": "An amount was cut short, when it should have been rounded.",
}
