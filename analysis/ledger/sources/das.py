"""Das (2022), the AZD1222 dissertation."""

from collections.abc import Callable

from analysis.ledger.computed import Computations, estimated, exactly, under
from analysis.ledger.entries import published
from analysis.methods.bayes.beta import first_shape_for_mean
from analysis.methods.bayes.grids import urn
from analysis.methods.bayes.hierarchical import Hierarchical
from analysis.methods.bayes.two_arms import TwoArms, arm_counts, beta_binomial_posterior
from analysis.methods.simulation.monte_carlo import Statistics, errors_of_one_draw, exact_statistics
from analysis.trials.catalog import data_rows, published_trial
from analysis.trials.rules import CASES, PARTICIPANTS
from analysis.trials.trial import Trial

LEVELS = {"overall": 0.958, "ldsd": 0.95, "sdsd": 0.95}
_SITES = {
    "overall": ["uk_ldsd", "uk_sdsd", "brazil"],
    "ldsd": ["uk_ldsd"],
    "sdsd": ["uk_sdsd", "brazil"],
}
_TABLES: dict[str, tuple[Callable[[Trial], TwoArms], list[str]]] = {
    "table3": (beta_binomial_posterior, ["direct", "hmc", "nuts"]),
    "table4": (Hierarchical, ["hmc", "nuts"]),
}


def compute() -> Computations:
    update = urn(balls=4, black_drawn=2, white_drawn=1)
    rows = exactly(**{f"urn.likelihood{i}": x for i, x in enumerate(update.likelihood)})
    rows |= exactly(urn_posterior=update.posterior[1], alpha=first_shape_for_mean(0.02))
    for row in data_rows("azd1222-ages.csv"):
        total = sum(int(count) for band, count in row.items() if band[0].isdigit())
        rows |= exactly(**{f"table1.{row['site']}.{row['arm']}": total})
    for group in LEVELS:
        rows |= under(f"table2.{group}", _case_table(group))
        for table in _TABLES:
            rows |= under(f"{table}.{group}", _posterior_table(table, group))

    rows |= exactly(
        original_short=_original("overall", "estimate"),
        original_repeated=_original("sdsd", "lower"),
        largest_gap=max(
            abs(rows[f"table4.{group}.nuts.mean"].value - _original(group, "estimate"))
            for group in LEVELS
        ),
    )
    for table, (model, _) in _TABLES.items():
        vaccine, control = model(published_trial("das_overall")).mean_risks()
        rows |= under(table, exactly(vaccine_risk=100 * vaccine, control_risk=100 * control))
    return rows


def _original(group: str, statistic: str) -> float:
    """What the trial's own paper prints, against which Das's copy is compared."""
    return float(published(f"papers.voysey_{group}.{statistic}"))


def _case_table(group: str) -> Computations:
    trial = published_trial(f"das_{group}")
    sites = [published_trial(f"voysey_{site}") for site in _SITES[group]]
    vaccine, control = (100 * ill / (ill + well) for ill, well in arm_counts(trial))
    return (
        exactly(cases=trial.cases, vaccine_percent=vaccine, control_percent=control)
        | exactly(**{name: sum(getattr(s, name) for s in sites) for name in CASES + PARTICIPANTS})
        | exactly(**{name: _original(group, name) for name in ("estimate", "lower", "upper")})
    )


def _posterior_table(table: str, group: str) -> Computations:
    model, samplers = _TABLES[table]
    belief, level = model(published_trial(f"das_{group}")), LEVELS[group]
    exact, errors = exact_statistics(belief, level), errors_of_one_draw(belief, level)
    return {
        f"{sampler}.{name}": estimated(100 * value, 100 * error)
        for sampler in samplers
        for name, value, error in zip(Statistics._fields, exact, errors, strict=True)
    }
