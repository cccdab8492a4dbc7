"""The LGPS late retirement increase from one NPA: days × daily rates (2.8 to 2.10)."""

from collections import defaultdict
from dataclasses import dataclass

from batch.workings.editions import TOO_EARLY
from batch.workings.vocabulary import (
    ALWAYS,
    BLANK,
    DATE,
    FACTOR,
    KEY,
    NEVER,
    PERCENT,
    WHOLE,
    Expr,
    Workings,
    add_years,
    choose,
    days_between,
    earlier,
    edition_date,
    later,
    nil,
    sum_product,
    total,
)


@dataclass(frozen=True)
class _Tranche:
    name: str
    label: str
    npa: Expr
    benefits: dict[str, Expr]  # "pension" and "grant", each with the rows that have it and have reached the NPA.
    when: Expr


class Increases:
    def __init__(self, work: Workings, retires: Expr, earliest_npa: Expr, latest: Expr) -> None:
        self._work, self._retires, self._in_time = work, retires, retires <= latest
        self._banded_from = work.constant("lgps_banded_date")
        self._flat, self._banded = work.table("LGPS_FLAT"), work.table("LGPS_402")
        constants = work.constants
        self._years = range(1, int(constants["lgps_latest_age"].value - constants["lgps_pre2015_npa"].value) + 1)
        self._by_period = work.convention("lgps_before_2017") == "by_period"
        self._mistaken: dict[str, dict[Expr, Expr]] = defaultdict(dict)
        self._first_days: list[tuple[Expr, Expr]] = []
        work.refer(
            (retires < self._flat.first_key()) & (retires >= earliest_npa),
            "before_flat_rates",
            "Retirement is before the earliest rates held (table LGPS_FLAT). Use the guidance of the time.",
        )

    def since(self, npa: Expr, name: str, label: str, *, pension: Expr, grant: Expr = NEVER) -> tuple[Expr, Expr]:
        """The multipliers for the pension and the grant that have this NPA."""
        work, reached = self._work, (self._retires >= npa) & self._in_time
        benefits = {
            benefit: work.condition(f"{name}_{benefit}_due", has & reached, f"{label} {benefit}: NPA reached", "2.12")
            for benefit, has in (("pension", pension), ("grant", grant))
        }
        tranche = _Tranche(name, label, npa, benefits, benefits["pension"] | benefits["grant"])
        if tranche.when is NEVER:
            return BLANK, BLANK
        flat_days, flat = self._before_banded_rates(tranche)
        first_year, banded = self._year_by_year(tranche)
        self._first_days += [(flat_days, flat_days > 0), (first_year, flat_days.equals(0))]
        multipliers, increase = {}, {}
        for benefit, when in benefits.items():
            prefix, words = f"{name}_{benefit}", f"{label} {benefit}"
            increase[benefit] = work.step(
                f"{prefix}_increase_pct",
                total([flat[benefit], *banded[benefit]]),
                f"{words}: total increase",
                PERCENT,
                "2.10",
                when=when,
            )
            multiplier = 1 + increase[benefit] / 100
            multipliers[benefit] = work.step(
                f"{prefix}_multiplier", multiplier, f"{words}: multiplier", FACTOR, "2.10", when=when
            )
            flat_rate = self._flat.in_row(self._flat.rows[-1], benefit)
            self._mistaken["flat_rate"][increase[benefit]] = days_between(npa, self._retires) * flat_rate
        self._mistaken["wrong_table"][multipliers["grant"]] = multipliers["pension"]
        return multipliers["pension"], multipliers["grant"]

    def _before_banded_rates(self, tranche: _Tranche) -> tuple[Expr, dict[str, Expr]]:
        """2.9: days before September 2019 earn the flat rates of the earlier guidance."""
        work, flat, name, label = self._work, self._flat, tranche.name, tranche.label
        end = earlier(self._retires, self._banded_from)
        all_days = work.step(
            f"{name}_flat_days",
            days_between(tranche.npa, end),
            f"{label}: days before {self._banded_from}",
            WHOLE,
            "2.9",
            when=tranche.when,
        )
        periods: dict[int | None, Expr] = {None: all_days}
        if self._by_period:
            periods = {}
            for row in flat.rows:
                start = tranche.npa if row == 1 else later(tranche.npa, flat.in_row(row, KEY))
                stop = choose(flat.has_row(row + 1), earlier(end, flat.in_row(row + 1, KEY)), end)
                periods[row] = work.step(
                    f"{name}_flat_{row}_days",
                    days_between(start, stop),
                    f"{label}: days at flat rate {row}",
                    WHOLE,
                    "2.9",
                    when=(all_days > 0) & flat.has_row(row),
                )
        elif len(flat.rows) > 1:
            lowered = flat.in_row(2, KEY)
            work.warn(
                tranche.when & (tranche.npa < lowered) & (self._retires >= lowered),
                "lower_rate_before_2017",
                "The lower flat rate was applied to days before August 2017, as published for England and Wales. "
                "Confirm this with the fund (convention lgps_before_2017).",
            )
        increases = {}
        for benefit, when in tranche.benefits.items():
            rates = [
                work.step(
                    f"{name}_flat{f'_{row}' if row else ''}_{benefit}_rate_pct",
                    flat.in_row(row, benefit) if row else flat.at(self._retires, benefit),
                    f"{label} {benefit}: flat daily rate {row or ''}".strip(),
                    PERCENT,
                    "2.9",
                    when=when & (days > 0),
                )
                for row, days in periods.items()
            ]
            increases[benefit] = work.step(
                f"{name}_flat_{benefit}_increase_pct",
                sum_product(list(periods.values()), rates),
                f"{label} {benefit}: increase at flat rates",
                PERCENT,
                "2.9",
                when=when & (all_days > 0),
            )
        return all_days, increases

    def _year_by_year(self, tranche: _Tranche) -> tuple[Expr, dict[str, list[Expr]]]:
        """2.8: each year's days earn that year's rate. At a new edition the days are split and the years run on."""
        work, name, label, retires = self._work, tranche.name, tranche.label, self._retires
        anniversaries, begun = [tranche.npa], []
        for year in self._years:
            begun.append((retires > anniversaries[-1]) & (tranche.when if year == 1 else ALWAYS))
            end = add_years(tranche.npa, year)
            words = f"{label}: anniversary {year}"
            anniversaries.append(work.step(f"{name}_anniversary_{year}", end, words, DATE, "2.8", when=begun[-1]))

        increases: dict[str, list[Expr]] = defaultdict(list)
        editions, first_year = self._banded.editions, BLANK
        for edition, following in zip(editions, (*editions[1:], None), strict=True):
            tag, which = (f"_ed{edition.number}", f", edition {edition.number}") if len(editions) > 1 else ("", "")
            in_force = edition_date(edition, "in_force")
            start = self._banded_from if edition is editions[0] else later(self._banded_from, in_force)
            stop = earlier(retires, edition_date(following, "in_force")) if following else retires
            last_day = earlier(retires, edition_date(following, "in_force") - 1) if following else retires
            days = [
                work.step(
                    f"{name}{tag}_year_{year}_days",
                    days_between(later(anniversaries[year - 1], start), earlier(anniversaries[year], stop)),
                    f"{label}: days in year {year}{which}",
                    WHOLE,
                    "2.8",
                    when=begun[year - 1],
                )
                for year in self._years
            ]
            if edition is editions[0]:
                first_year = days[0]
                uncovered = tranche.when & (later(tranche.npa, start) < earlier(retires, in_force))
                work.refer(uncovered, TOO_EARLY, "Some days fall before the first edition of LGPS_402. Load theirs.")
            table = self._banded.only(edition).on(last_day)
            for benefit, when in tranche.benefits.items():
                rates = [
                    work.step(
                        f"{name}{tag}_year_{year}_{benefit}_rate_pct",
                        table.at(year, benefit),
                        f"{label} {benefit}: daily rate in year {year}{which}",
                        PERCENT,
                        "Table 402",
                        when=when & (count > 0),
                    )
                    for year, count in zip(self._years, days, strict=True)
                ]
                increase = work.step(
                    f"{name}{tag}_banded_{benefit}_increase_pct",
                    sum_product(days, rates),
                    f"{label} {benefit}: increase at Table 402's rates{which}",
                    PERCENT,
                    "2.8",
                    when=when,
                )
                increases[benefit].append(increase)
        return first_year, increases

    def declare_mistakes(self) -> None:
        work, retires = self._work, self._retires
        at_start = [
            {days: nil(days) + choose(is_first, out, 0) for days, is_first in self._first_days} for out in (1, -1)
        ]
        at_end = [{retires: retires + out} for out in (1, -1)]
        work.mistake("days_one_out", "One day too many or too few was counted.", *at_end, *at_start)
        work.mistake("flat_rate", "The old flat daily rate was used throughout.", self._mistaken["flat_rate"])
        work.mistake("wrong_table", "The pension's factor was used on the lump sum.", self._mistaken["wrong_table"])
