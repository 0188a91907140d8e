"""When the cases cannot be found, say what is missing, and which options would do.

People follow a suggestion, so a column is suggested only on the evidence of its words.
"""

from analysis.reading.choices import MOST_COMMANDS, Blank
from analysis.reading.headers.heading import read_heading
from analysis.reading.headers.vocabulary import NAMES, PART_NAMES, label_kind, resembles_time, words
from analysis.reading.roles.misfits import rates_are_not_counts
from analysis.reading.roles.plan import ARMS, Plan, exposure_roles, naming
from analysis.reading.table import Column
from analysis.trials.rules import CASES, Fix, Refusal

_Guess = tuple[str | None, str | None]

_MANY_ROWS = 12
_MOST_OUTCOMES = 4
_HINTS = {
    **dict.fromkeys(["shot", "jab", "active", "exposed", "exp", "t1"], "vaccine"),
    **dict.fromkeys(["saline", "sham", "unexposed", "pbo", "t2"], "control"),
    "all": "total",
}
"""Words too loose to act on."""


def missing_columns(wide: Plan, long: Plan) -> Refusal:
    """`wide` and `long` hold the roles that were found for each layout."""
    if _looks_wide(wide, long):
        return Refusal(_what_is_missing(wide, long), _by_trial(wide))
    arms = [] if "arm" in long.roles else list(filter(_resembles_arms, long.free))
    # With an arm to try, the rest is asked when it is tried.
    fixes = {f"If the arm is in {x.label!r}": naming(arm=x) for x in arms}
    return Refusal(_what_is_missing(long, long), fixes or _by_arm_or_person(long))


def _looks_wide(wide: Plan, long: Plan) -> bool:
    if wide.choices.says_long:
        return False
    counts = _counts(wide.table.columns)
    times = [x for x in wide.table.columns if x.measure == "time"]
    if long is wide or sum(bool(_guess(x)[0]) for x in {*counts, *times}) >= len(ARMS):
        return True
    if "arm" in long.roles:
        return False
    is_all_counts = len(counts) >= 2 * len(ARMS) and not any(map(_resembles_arms, long.free))
    return wide.has("cases") or is_all_counts


def _what_is_missing(plan: Plan, long: Plan) -> str:
    lacking = [role for role in plan.roles_of("cases") if role not in plan.roles]
    if "arm" in plan.roles:
        arm = plan.roles["arm"].label
        said = [f"has arms in {arm!r}, but no column that plainly gives the cases."]
    elif plan.choices.says_long:
        said = ["the column arm is missing."]
    elif plan.is_wide and len(lacking) == 1:
        said = [f"the column {lacking[0]} is missing."]
    else:
        said = [f"has no headers that plainly mean {' and '.join(CASES)}, or arm and cases."]
    rates = [x for x in plan.free if x.measure == "rate" and x.heading.arm in plan.arms]
    if rates and not any(map(_is_flag, plan.table.columns)):
        said.append(rates_are_not_counts(rates[0].label))
    if {"noncases", "participants"} <= set(long.roles):
        well = long.roles["noncases"].label
        said.append(f"{well!r} counts those who stayed well: take it from the total for the cases.")
    roles = " and ".join(plan.roles_of("cases"))
    roles += "" if plan.is_wide else " (or outcome, if a column says who fell ill)"
    return f"{' '.join(said)}\nName {roles}, and any of {exposure_roles(plan)}."


def _is_flag(column: Column) -> bool:
    """Two values in many rows, which only a list of people has."""
    return len(column.sample) >= _MANY_ROWS and len(column.values) == 2


def _counts(columns: list[Column]) -> list[Column]:
    return [x for x in columns if x.is_count and not _is_flag(x)]


def resembles_control(label: str) -> bool:
    said = set(words(label[:300]))
    return bool(said & {"placebo", "control", "controls", "saline", "sham", "unvaccinated"})


def _resembles_arms(column: Column) -> bool:
    if not 1 < len(column.values) <= _MANY_ROWS:
        return False
    is_headed = _guess(column)[1] == "bare" and (not column.is_numeric or len(column.values) == 2)
    return is_headed or any(map(resembles_control, column.values))


def _resembles_cases(column: Column) -> bool:
    in_header = {"outcome", "status", "result"} & set(words(column.header[:300]))
    in_labels = {"cases", "noncases"} & set(map(label_kind, column.values[:2]))
    return _guess(column) == (None, "cases") or bool(in_header or in_labels)


def _guess(column: Column) -> _Guess:
    """The arm and the measure that its known words spell, whatever its other words are."""
    text = " ".join(_HINTS.get(x, x) for x in words(column.header[:300]))
    heading, negated = read_heading(text), read_heading(text, no_negates=True)
    return (heading.arm, heading.measure) if heading.arm == negated.arm else (None, None)


def _by_trial(plan: Plan) -> dict[str, Fix]:
    columns = [*_counts(plan.free), *(x for x in plan.free if x.measure == "time")]
    guesses = {x: _guess(x) for x in columns}
    named: dict[str, list[str]] = {}
    for measure in ("cases", "time", "participants", "noncases"):
        found = {
            role: plan.roles.get(role) or _likeliest(guesses, arm, measure)
            for arm, role in zip(ARMS, plan.roles_of(measure), strict=True)
        }
        if measure == "cases" or all(found.values()):
            named |= {role: [x.label if x else Blank()] for role, x in found.items()}
    if set(named) == set(CASES) and len(guesses) > len(CASES):
        is_timed = sum(x.measure == "time" for x in guesses) > 1
        named |= {role: [Blank()] for role in plan.roles_of("time" if is_timed else "participants")}
    asked = {role: headers for role, headers in named.items() if role not in plan.choices.columns}
    kind = "study" if plan.choices.case_control else "trial, with everyone followed up"
    return {f"If each row is a whole {kind}": {"columns": asked}}


def _likeliest(guesses: dict[Column, _Guess], arm: str, measure: str) -> Column | None:
    meanings: list[_Guess] = [(arm, measure)]
    if arm == "vaccine":  # It may go by its own name.
        meanings.append((None, measure))
    if measure == "cases":  # An arm's other count is likely to be its cases.
        meanings.append((arm, "bare"))
    for meaning in meanings:
        if found := [column for column, guess in guesses.items() if guess == meaning]:
            return found[0] if len(found) == 1 else None
    return None


def _by_arm_or_person(plan: Plan) -> dict[str, Fix]:
    if outcomes := _possible_outcomes(plan):
        role, likely = "outcome", list(filter(_resembles_cases, outcomes))
        likely = likely or (outcomes if len(outcomes) == 1 else [])
    else:
        role, likely = "cases", _likely_cases(plan)
    if "arm" in plan.roles and likely:
        return {f"If {role} is {x.label!r}": naming(**{role: x}) for x in likely}
    return {f"For a row for each {'person' if outcomes else 'arm'}": _template(plan, role)}


def _possible_outcomes(plan: Plan) -> list[Column]:
    """None unless the rows seem to be people, or a table of frequencies with its one count."""
    columns = plan.table.columns
    arms = plan.roles["arm"].sample if "arm" in plan.roles else []
    has_frequencies = len(set(arms)) < len(arms) and len(_counts(columns)) <= 1
    wants_counts = plan.choices.episodes or plan.has("participants")
    is_list = has_frequencies or any(map(_is_flag, columns))
    if not is_list or (wants_counts and _counts(plan.free)):
        return []
    few = [x for x in plan.free if 1 < len(x.values) <= _MOST_OUTCOMES]
    few = [x for x in few if x.spelling not in NAMES + PART_NAMES and not resembles_time(x.header)]
    return [x for x in few if len(x.values) == 2 or (_resembles_cases(x) and not x.is_numeric)]


def _likely_cases(plan: Plan) -> list[Column]:
    counts = _counts(plan.free)
    if plan.has("participants") and plan.has("time") and not counts:
        return [plan.roles["participants"]]  # An "n" beside person-time.
    if worded := list(filter(_resembles_cases, counts)):
        return worded
    # Beside an exposure, a few counts that differ by arm have little else to be.
    is_exposed = plan.has("participants") or plan.has("time")
    varied = [x for x in counts if is_exposed and plan.differs_by_arm(x) and not x.heading.kinds]
    return varied if len(varied) <= MOST_COMMANDS else []


def _template(plan: Plan, role: str) -> Fix:
    """A command with a blank for all that the table may need. `role` is cases or outcome."""
    has_arm = "arm" in plan.roles
    has_cases = any(x.measure == "cases" and x.heading.is_known for x in plan.free)
    has_time = any(x.measure == "time" for x in plan.table.columns)
    is_exposed = has_time or plan.has("participants")
    amounts = [x for x in plan.free if x.is_filled and not x.measure]
    times = [x for x in amounts if resembles_time(x.header) or (role == "cases" and not x.is_whole)]
    is_needed = {
        "arm": not has_arm,
        role: has_arm or not has_cases,
        "participants": role == "cases" and len(_counts(plan.free)) > 1 and not is_exposed,
        "time": bool(times) and not has_time,
    }
    labels = ["case"] if role == "outcome" else []
    if not (has_arm and set(ARMS) <= set(map(label_kind, plan.roles["arm"].values))):
        labels += ["vaccine_arm", "control_arm"]
    columns = {name: [Blank()] for name in is_needed if is_needed[name]}
    return {"columns": columns, **{x: [Blank()] for x in labels if not getattr(plan.choices, x)}}
