"""Trials as a layout gives them, and the checks that make a table of them."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from analysis.reading.account import Account, Indices
from analysis.reading.headers.heading import Heading, read_heading
from analysis.reading.numerals import both_readings
from analysis.reading.roles.asking import ask
from analysis.reading.roles.plan import Plan, naming
from analysis.reading.roles.rivals import contested, could_each_be
from analysis.reading.rows.follow_up import follow_up_faults
from analysis.trials.rules import (
    CASES,
    COLUMNS,
    EXPOSURES,
    NONCASES,
    PARTICIPANTS,
    Array,
    Columns,
    Mask,
    Refusal,
    count_faults,
    exposure_ratio,
    faults,
)
from analysis.trials.trial import TrialTable, is_total

AS_EPISODES = {"If the counts are episodes": {"episodes": True}}


@dataclass(frozen=True)
class Draft:
    rows: Indices
    """The number of each trial's row in the file, or of its first row."""
    sizes: Indices
    """How many rows make each trial."""
    names: list[str]
    numbers: dict[str, Array]
    notes: list[str]
    clusters: list[Array | None] = field(default_factory=list)


def checked_table(draft: Draft, plan: Plan, account: Account) -> tuple[TrialTable, Mask]:
    """Every trial, and which of them are sound."""
    rows, absent, episodes = draft.rows, np.full(len(draft.rows), np.nan), plan.choices.episodes
    columns = {name: draft.numbers.get(name, absent) for name in COLUMNS}
    for cases, others, size in zip(CASES, NONCASES, PARTICIPANTS, strict=True):
        if others in draft.numbers:
            columns[size] = _size_from(draft, cases, others, size, account)
    columns |= dict.fromkeys(NONCASES, absent)
    if plan.choices.case_control:
        columns = _as_sample(columns, plan, rows, account)
    sized = dict(columns)
    has_time = ~np.isnan(columns["vaccine_time"] + columns["control_time"])
    if episodes:
        if not has_time.any():
            raise Refusal("has no person-time, which a count of episodes needs.")
        account.reject(rows, ~has_time, lambda _: "has no person-time, which episodes need.")
        columns |= dict.fromkeys(PARTICIPANTS, absent)  # They no longer bound the counts.

    outnumber = (columns[x] > columns[size] for x, size in zip(CASES, PARTICIPANTS, strict=True))
    as_episodes = AS_EPISODES if (has_time & np.logical_or(*outnumber)).any() else {}
    account.reject_faults(rows, faults(columns), columns, as_episodes)
    _reject_unexposed(draft, columns, plan, account)
    by_size = {"To go by participants instead": naming(**dict.fromkeys(plan.roles_of("time")))}
    way_out = by_size if np.isfinite(columns["vaccine_participants"]).all() else {}
    account.reject_faults(rows, follow_up_faults(sized, _time_heading(plan)), sized, way_out)
    if not episodes and (claims := contested(plan, "participants")):
        columns |= {x: np.where(has_time, np.nan, columns[x]) for x in PARTICIPANTS}
        account.notices.append(
            f"{could_each_be(claims)} Beside person-time none is used, so for risks, name one."
        )

    good = account.sound(rows)
    account.refuse_bad_rows(plan.choices.skip_bad_rows, some_are_good=bool(good.any()))
    lost = [row for row in np.flatnonzero(~good).tolist() if not is_total(draft.names[row])]
    account.cases_lost += np.nansum([columns[name][lost] for name in CASES])
    account.left_out["in a trial with a bad row"] += int(np.sum(draft.sizes[~good] - 1))
    return TrialTable(draft.names, columns, draft.notes, clusters=draft.clusters), good


def _reject_unexposed(draft: Draft, columns: Columns, plan: Plan, account: Account) -> None:
    """Arms with no exposure are taken as equal, but not in a total or under a named column."""
    lacking = np.isnan(exposure_ratio(columns))
    if lacking.all() or not lacking.any() or plan.choices.columns.get("exposure_ratio") == []:
        return
    is_named = plan.choices.names_any((*EXPOSURES, *NONCASES, "participants", "noncases", "time"))
    if not is_named:
        lacking[lacking] = list(map(is_total, compress(draft.names, lacking.tolist())))
    complaint = "is without the sizes or person-time that other rows have."
    account.reject(draft.rows, lacking, lambda _: complaint)


def _as_sample(
    columns: dict[str, Array], plan: Plan, rows: Indices, account: Account
) -> dict[str, Array]:
    """A case-control study keeps its cases and its non-cases, and no exposure."""
    sample = dict.fromkeys(COLUMNS, np.full(len(rows), np.nan))
    for cases, others, size in zip(CASES, NONCASES, PARTICIPANTS, strict=True):
        sample |= {cases: columns[cases], others: columns[size] - columns[cases]}
    lacking = np.isnan(sample["vaccine_noncases"] + sample["control_noncases"])
    if not (plan.has("noncases") or plan.row_holds == "participant") and lacking.all():
        raise ask(
            plan,
            "has no non-cases, which an odds ratio needs. Name them, or each group's total as its "
            "participants.",
            "noncases",
        )
    account.reject(rows, lacking, lambda _: "lacks a count. An odds ratio needs all four.")
    return sample


def _time_heading(plan: Plan) -> Heading:
    if plan.row_holds == "participant":  # People's times add up to a total, whatever their header.
        return read_heading("person-time")
    column = plan.roles.get(plan.roles_of("time")[0]) or plan.roles[plan.roles_of("cases")[0]]
    # A cell such as 530,567 leaves the size of the times in doubt, and so the unit is no help.
    readings = map(both_readings, column.cells[:50].tolist())
    in_doubt = any(point < comma or point > comma for point, comma in readings)
    return replace(column.heading, unit_days=None) if in_doubt else column.heading


def _size_from(draft: Draft, cases: str, others: str, size: str, account: Account) -> Array:
    """Participants as cases plus non-cases, which must agree with any that are stated."""
    well = draft.numbers[others]
    total = draft.numbers[cases] + well
    stated = draft.numbers.get(size, total)
    account.reject_faults(draft.rows, count_faults(others, well), draft.numbers, {})
    account.reject(
        draft.rows,
        (stated < total) | (stated > total),
        lambda i: (
            f"{cases} and {others} add up to {total[i]:.12g}, but {size} is "
            f"{stated[i]:.12g}. Correct one, or choose with --column."
        ),
    )
    return np.where(np.isnan(total), stated, total)
