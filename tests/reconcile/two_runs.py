"""Results to compare, and the movements between them.

Everyone here is 65 on 1 June 2021. A pension taken that day is unchanged, and LGPS adds 0.010% for each day after it.
"""

from tests.helpers import cli, run, write

ON_TIME = "1956-06-01,2021-06-01"
LATE_100_DAYS = "1956-06-01,2021-09-09"
TOO_EARLY = "1956-06-01,2020-06-01"
PLAIN = "member_id,date_of_birth,retirement_date,pension_pre2009"
FULL = "member_id,record_id,surname,date_of_birth,retirement_date,pension_pre2009,retirement_grant"


def results(target, header, *rows, options=()):
    cli("run", write("lgps-late.csv", "\n".join([header, *rows])), "-o", target, *options)
    return target


def movements(before, after, columns=("member_id", "cause", "movement")):
    return [tuple(line[name] for name in columns) for line in run(before, after, command="compare")]
