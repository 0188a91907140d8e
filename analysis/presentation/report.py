"""A report on the user's own trials."""

from collections import Counter
from collections.abc import Iterator, Sequence

from analysis.methods.bayes.posterior import Posterior
from analysis.methods.registry import EVERY_METHOD, BayesianMethod, posterior
from analysis.methods.results import Results
from analysis.methods.settings import Settings
from analysis.presentation import figures
from analysis.presentation.conclusions import conclusion, sensitivity_table, verdict
from analysis.presentation.estimate_tables import (
    absolute_table,
    estimate_columns,
    estimates_table,
    notes_list,
)
from analysis.presentation.estimates import Estimate, Estimates
from analysis.presentation.footnotes import with_footnotes
from analysis.presentation.markdown_tables import filled_table, pairs_are, trials_table
from analysis.presentation.report_file import Block
from analysis.presentation.terminal_table import legend
from analysis.presentation.text import MISSING, escape, quantity, setting
from analysis.trials.trial import Trial

FEW_TRIALS = 3
"""A report on no more than these gives each one's detail unasked."""
_ROWS_WITH_NUMBERS, _ROWS_ON_A_PAGE = 12, 50


def report_blocks(results: Results, detail: bool = False) -> Iterator[Block]:
    trials, settings, count = results.trials, results.settings, len(results.methods)
    every = Estimates(results)
    by_trial = [every[start : start + count] for start in range(0, len(every), count)]
    first = [rows[0] for rows in by_trial]
    is_detailed = detail or len(trials) <= FEW_TRIALS

    yield "## Conclusions {-}"
    if len(trials) == 1:
        yield conclusion(every, settings.threshold)
    else:
        tally = Counter(verdict(row, settings.threshold) for row in first)
        yield (
            f"Against a threshold of {setting(settings.threshold)}, by the {first[0].method} "
            f"method: {', '.join(f'{n} {word}' for word, n in tally.items())}."
        )
    for start in range(0, len(trials), _ROWS_ON_A_PAGE):
        rows, has_room = first[start : start + _ROWS_ON_A_PAGE], len(first) <= _ROWS_WITH_NUMBERS
        chart = figures.forest(rows, threshold=settings.threshold, numbers=has_room)
        yield chart, _caption(f"the {first[0].method} method", first[0], settings)
    yield from _overview(first if is_detailed else list(every), results)
    if settings.absolute:
        yield absolute_table(first)
    yield from ("## Inputs {-}", pairs_are(trials), trials_table(trials))
    yield "These results use counts alone, with no adjustment for covariates or interim looks."
    if not is_detailed:
        yield "For a section on each trial, add `--detail` to the command."
        return
    for number, (trial, rows) in enumerate(zip(trials, by_trial, strict=True)):
        blocks = [conclusion(rows, settings.threshold)] if len(trials) > 1 else []
        if section := [*blocks, *_detail(trial, rows, settings)]:
            yield from (f"## {escape(trial.name)} {{#trial-{number} -}}", *section)


def _overview(rows: list[Estimate], results: Results) -> Iterator[str]:
    """One table, and under it each note once."""
    threshold = results.settings.threshold
    notes, footnotes = with_footnotes([row.note for row in rows], most_repeats=0)
    columns = estimate_columns(rows, setting(threshold))
    columns[f"Against {setting(threshold)}"] = [verdict(row, threshold) for row in rows]
    columns["Notes"] = [notes[row.note] or MISSING for row in rows]
    if len({row.method for row in rows}) == 1:
        del columns["Method"]
    yield filled_table(columns)
    yield from map(escape, [*footnotes, legend(results)])


def _detail(trial: Trial, rows: list[Estimate], settings: Settings) -> Iterator[Block]:
    if not trial.cases:
        return
    if len(rows) > 1:
        yield estimates_table(rows, setting(settings.threshold), named=False)
        yield notes_list(rows, named=False)
        chart = figures.forest(rows, by="method", threshold=settings.threshold)
        yield chart, _caption("each method", rows[0], settings)
    # The posteriors are for independent cases, in arms that were followed up.
    if not trial.case_control and trial.clusters is None:
        chart = figures.densities({"": (shown := _posteriors(trial, rows, settings))})
        yield chart, f"Posterior density of efficacy: {', '.join(shown)}."
        yield from ("### Sensitivity to the prior {-}", sensitivity_table(trial, settings))


def _caption(by: str, row: Estimate, settings: Settings) -> str:
    measured, threshold = quantity(row.method).capitalize(), setting(settings.threshold)
    return f"{measured} by {by}. The dotted line is the threshold, {threshold}."


def _posteriors(trial: Trial, rows: Sequence[Estimate], settings: Settings) -> dict[str, Posterior]:
    """The Bayesian methods that answered, or `beta` when there are none."""
    shown = {}
    for row in rows:
        method = EVERY_METHOD[row.method]
        if isinstance(method, BayesianMethod) and row.lower is not None:
            shown[row.method] = method.posterior(trial, method.prior_from(settings.prior))
    return shown or {"beta": posterior(trial)}
