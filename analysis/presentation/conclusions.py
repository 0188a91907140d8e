"""What a trial's counts show, in a plain sentence, and how far the prior matters."""

from collections.abc import Sequence

from analysis.methods.answers import Settings
from analysis.presentation.results import Estimate, estimate
from analysis.presentation.tables import table
from analysis.presentation.text import (
    Markdown,
    between,
    escape,
    percent,
    points,
    probability,
    say,
    setting,
    span,
)
from analysis.trials.trial import Trial

_PRIORS = {
    "Pfizer's Beta(0.700102, 1) on the share": ("beta", None),
    "Jeffreys on the share": ("jeffreys", None),
    "Uniform on the share": ("beta", "uniform"),
    "Uniform on efficacy, 0 to 100%": ("reduced-likelihood", "uniform"),
    "Show-me on efficacy, 0 to 100%": ("reduced-likelihood", "show-me"),
}


def conclusion(rows: Sequence[Estimate], threshold: float) -> Markdown:
    """For one trial. The first method with an interval speaks, and any dissent is named."""
    verdicts = {row.method: _verdict(row, threshold) for row in rows if row.lower is not None}
    if not verdicts:
        return say("No conclusion can be drawn.", escape(rows[0].note))
    first = next(row for row in rows if row.method in verdicts)
    dissent = [method for method, verdict in verdicts.items() if verdict != verdicts[first.method]]
    sentence = (
        f"By the {first.method} method the efficacy is {percent(first.estimate)} "
        f"({setting(first.level)} interval {between(first.limits)}), so the counts "
        f"{verdicts[first.method]} {setting(threshold)}."
    )
    return (
        say(sentence, f"Other methods disagree: {', '.join(dissent)}.")
        if dissent
        else say(sentence)
    )


def _verdict(row: Estimate, threshold: float) -> str:
    if row.lower is not None and row.lower > threshold:
        return "show an efficacy above"
    if row.upper is not None and row.upper < threshold:
        return "show an efficacy below"
    return "do not settle whether it is above"


def sensitivity_table(trial: Trial, settings: Settings | None = None) -> Markdown:
    settings = settings or Settings()
    kind = settings.interval or "equal-tailed"
    level, threshold = settings.level, settings.threshold
    rows = []
    for label, (method, prior) in _PRIORS.items():
        row = estimate(trial, method, level=level, threshold=threshold, prior=prior, interval=kind)
        rows.append(
            [label, points(row.estimate), span(row.limits), probability(row.probability_above)]
        )
    headings = f"Prior | Efficacy, % | {setting(level)} interval | P(above {setting(threshold)})"
    return table(headings, rows)
