"""Measure each speed goal beside its baseline, in one run. Exits 1 if a goal is missed."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from nuts import sampling_seconds
from scipy import special

from analysis import (
    Trial,
    confidence_limits,
    estimate,
    estimate_all,
    posterior,
    published_trial,
)
from analysis.book.rendering.execution import execute
from analysis.book.rendering.project import working_copy
from analysis.trials.rules import CASES, PARTICIPANTS, valid_columns
from analysis.trials.trial import TrialTable

COMMAND = ["-m", "analysis"]
BASELINE = str(Path(__file__).with_name("statsmodels_loop.py"))
# Containers often set these. One slows our start, and the other the baseline's output.
USUAL_ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": ""}
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
TIME_UPDATES = """async () => {
    const [vaccine, control] = document.querySelectorAll("#calculator input");
    const times = [];
    for (let i = 0; i < 40; i++) {
        await new Promise((typed) => setTimeout(typed, 100)); // A fast typist's pace.
        [vaccine.value, control.value] = [Math.round(1.5 ** i), Math.round(3 * 1.5 ** i)];
        const started = performance.now();
        vaccine.dispatchEvent(new Event("input", { bubbles: true }));
        document.body.getBoundingClientRect();
        times.push(performance.now() - started);
    }
    return times;
}"""


class Result(NamedTuple):
    work: str
    ours: str
    baseline: str
    outcome: str
    goal: str
    met: bool


def seconds(duration: float) -> str:
    return f"{1000 * duration:.3g} ms" if duration < 1 else f"{duration:.3g} s"


def faster(work: str, ours: float, baseline: float, goal: float) -> Result:
    outcome, met = f"{baseline / ours:,.1f}× faster", baseline >= goal * ours
    return Result(work, seconds(ours), seconds(baseline), outcome, f"{goal:,}× faster", met)


def within(work: str, ours: float, baseline: float, goal: float) -> Result:
    outcome, met = f"{ours / baseline:.2f}×", ours <= goal * baseline
    return Result(work, seconds(ours), seconds(baseline), outcome, f"at most {goal}×", met)


def medians(repeats: int, *tasks: Callable[[], object]) -> list[float]:
    """Tasks take turns, so that a slow spell of the machine touches them all."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats):
        for task, record in zip(tasks, times, strict=True):
            started = time.perf_counter()
            task()
            record.append(time.perf_counter() - started)
    return [median(record) for record in times]


def process(*arguments: str) -> Callable[[], int]:
    """A task that runs Python to its end and returns its peak memory in bytes."""

    def run() -> int:
        child = subprocess.Popen(
            [sys.executable, *arguments],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=USUAL_ENVIRONMENT,
        )
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{arguments} failed")
        return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    return run


def random_trials(count: int) -> list[np.ndarray]:
    generator = np.random.default_rng(0)
    cases = generator.integers(1, [[200], [1000]], (2, count))
    sizes = generator.integers(5_000, 20_000, (2, count))
    return [*cases, *sizes, *generator.uniform(1_000, 5_000, (2, count))]


def trials_file(folder: str, count: int) -> str:
    path = f"{folder}/{count}.csv"
    header = "name,vaccine_cases,control_cases,vaccine_participants,control_participants,"
    rows = np.column_stack([np.arange(count), *random_trials(count)])
    layout = "trial %d,%d,%d,%d,%d,%.1f,%.1f"
    np.savetxt(path, rows, layout, header=f"{header}vaccine_time,control_time", comments="")
    return path


def people_file(folder: str, count: int) -> str:
    generator, path = np.random.default_rng(0), f"{folder}/people.csv"
    arms = generator.choice(["Vaccine", "Placebo"], count)
    ill, days = generator.binomial(1, 0.01, count), generator.uniform(1, 400, count)
    with open(path, "w", encoding="utf-8") as file:
        file.write("id,arm,infected,follow-up (days)\n")
        for number, (arm, case, time_at_risk) in enumerate(zip(arms, ill, days, strict=True)):
            file.write(f"S-{number},{arm},{case},{time_at_risk:.1f}\n")
    return path


def workbook_of(path: str) -> str:
    """The same table as xlsx, written by another process, so that this one stays small."""
    convert = "import pandas, sys; pandas.read_csv(sys.argv[1]).to_excel(sys.argv[2], index=False)"
    process("-c", convert, path, f"{path}.xlsx")()
    return f"{path}.xlsx"


def wide_file(folder: str, columns: int) -> str:
    path = f"{folder}/wide-{columns}.csv"
    header = ",".join([*CASES, *PARTICIPANTS, *(f"x{i}" for i in range(columns - 4))])
    others = np.random.default_rng(0).integers(0, 1000, (100, columns - 4))
    rows = np.column_stack([*random_trials(100)[:4], others])
    np.savetxt(path, rows, "%d", ",", header=header, comments="")
    return path


def memory(peaks: list[int]) -> Result:
    return Result("Its peak memory", f"{max(peaks) / 1e6:.0f} MB", "", "", "1 GB", max(peaks) < 1e9)


def summary_task(method: str) -> Callable[[], object]:
    def summary() -> object:
        belief = posterior(published_trial("das_overall"), method)
        return belief.mean(), belief.sd(), belief.interval()

    return summary


def against_nuts(method: str, goal: int) -> Result:
    trial, summary = published_trial("das_overall"), summary_task(method)
    seconds = sampling_seconds(trial, hierarchical=method == "hierarchical")
    return faster(f"One {method} posterior", medians(51, summary)[0], seconds, goal)


def table_of(count: int, sized: bool = False) -> TrialTable:
    names = (*CASES, *PARTICIPANTS) if sized else CASES
    columns = valid_columns(dict(zip(names, random_trials(count), strict=False)))
    return TrialTable([""] * count, columns, [""] * count)


def arrays() -> Iterator[Result]:
    many, fewer, sized = table_of(100_000), table_of(10_000), table_of(100_000, sized=True)
    vaccine, control = (many.columns[name] for name in CASES)

    def bare_exact() -> object:
        lower = special.betaincinv(vaccine, control + 1, 0.025)
        return lower, special.betaincinv(vaccine + 1, control, 0.975)

    def bare_beta() -> object:
        a, b = vaccine + 0.5, control + 0.5
        return [special.betaincinv(a, b, p) for p in (0.025, 0.5, 0.975)], special.betainc(
            a, b, 0.4
        )

    def run(table: TrialTable, method: str) -> Callable[[], object]:
        return lambda: estimate_all(table, method)

    ours, baseline = medians(7, lambda: confidence_limits(vaccine, control), bare_exact)
    yield within("`exact` limits, 100,000 trials", ours, baseline, 1.5)
    for method in ("beta", "jeffreys"):
        ours, baseline = medians(5, run(many, method), bare_beta)
        yield within(f"`{method}`, 100,000 trials", ours, baseline, 2)
    ours, baseline = medians(5, run(many, "mid-p"), run(many, "exact"))
    yield within("`mid-p`, 100,000 trials", ours, baseline, 5)
    ours, baseline = medians(5, run(fewer, "reduced-likelihood"), run(fewer, "exact"))
    yield within("`reduced-likelihood`, 10,000 trials", ours, baseline, 30)
    hdi = partial(estimate_all, fewer, "beta", interval="hdi")
    ours, baseline = medians(5, hdi, run(fewer, "exact"))
    yield within("`beta` with an HDI, 10,000 trials", ours, baseline, 30)
    ours, baseline = medians(3, run(sized, "miettinen-nurminen"), lambda: score_loop(sized[:5000]))
    yield faster("`miettinen-nurminen`, 100,000 trials", ours, 20 * baseline, 50)


def score_loop(table: TrialTable) -> None:
    from statsmodels.stats.proportion import confint_proportions_2indep

    for v, c, m, n in zip(*(table.columns[name] for name in CASES + PARTICIPANTS), strict=True):
        confint_proportions_2indep(v, m, c, n, method="score", compare="ratio")


def small_trials() -> Iterator[Result]:
    def run(vaccine: int, control: int, method: str) -> Callable[[], object]:
        trial = Trial(vaccine, control, vaccine_participants=50, control_participants=50)
        return lambda: estimate(trial, method)

    usual = published_trial("das_overall")
    ours, baseline = medians(15, run(0, 2, "hierarchical"), lambda: estimate(usual, "hierarchical"))
    yield within("`hierarchical`, 0/50 against 2/50", ours, baseline, 10)
    ours, baseline = medians(15, run(10, 25, "unconditional"), summary_task("beta-binomial"))
    yield within("`unconditional`, 10/50 against 25/50", ours, baseline, 100)


def calculator(book: str) -> Result:
    from playwright.sync_api import sync_playwright

    (page_file,) = (x for x in Path(book).rglob("*.html") if b'id="calculator"' in x.read_bytes())
    with sync_playwright() as playwright:
        chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
        browser, visits = playwright.chromium.launch(executable_path=chromium), []
        for _ in range(3):
            page = browser.new_page()
            counts = "&".join(f"{x}=1" for x in CASES) + "".join(f"&{x}=1e9" for x in PARTICIPANTS)
            address = f"{page_file.as_uri()}#{counts}"
            page.goto(address, wait_until="networkidle")
            visits.append(page.evaluate(TIME_UPDATES))
    duration = float(np.median(visits, axis=0).max()) / 1000
    return Result(
        "The calculator's slowest update", seconds(duration), "", "", "50 ms", duration < 0.05
    )


def files(folder: str) -> Iterator[Result]:
    small, large = trials_file(folder, 100_000), trials_file(folder, 1_000_000)
    forms = ["table", "csv", "json"]
    tasks = [process(*COMMAND, "estimate", small, "--format", form) for form in forms]
    *ours, baseline = medians(3, *tasks, process(BASELINE, small))
    for form, duration in zip(forms, ours, strict=True):
        yield faster(f"`estimate`, 100,000 rows, {form}", duration, baseline, 10)
    peaks: list[int] = []
    task = process(*COMMAND, "estimate", large, "--format", "csv")
    (duration,) = medians(3, lambda: peaks.append(task()))
    yield within("`estimate`, 1,000,000 rows, csv", duration, ours[1], 11)
    yield memory(peaks)
    peaks.clear()
    task = process(*COMMAND, "estimate", people_file(folder, 1_000_000))
    (duration,) = medians(3, lambda: peaks.append(task()))
    yield Result(
        "`estimate`, 1,000,000 participants", seconds(duration), "", "", "5 s", duration < 5
    )
    yield memory(peaks)

    def estimating(*paths: str) -> list[float]:
        return medians(3, *(process(*COMMAND, "estimate", path) for path in paths))

    as_text = people_file(folder, 100_000)
    duration, baseline = estimating(workbook_of(as_text), as_text)
    yield within("`estimate`, 100,000 participants, xlsx", duration, baseline, 3)
    duration, baseline = estimating(wide_file(folder, 16_000), wide_file(folder, 1_600))
    yield within("`estimate`, ten times the columns", duration, baseline, 11)


def clusters() -> Result:
    import statsmodels.api as sm

    generator, village = np.random.default_rng(0), np.arange(100_000) // 100
    vaccinated = village % 2
    risks = generator.gamma(4, 0.01, 1000)[village] * (1 - 0.5 * vaccinated)
    ill = generator.binomial(1, risks)

    def ours() -> object:
        arms = vaccinated, 1 - vaccinated
        totals = np.column_stack([np.bincount(village, x * arm) for x in (ill, 1) for arm in arms])
        vaccine, control, *sizes = totals.sum(axis=0)
        return estimate(
            Trial(vaccine, control, exposure_ratio=np.divide(*sizes), clusters=totals.astype(float))
        )

    def by_gee() -> object:
        design = sm.add_constant(vaccinated)
        model = sm.GEE(ill, design, village, family=sm.families.Poisson())
        return model.fit(cov_type="bias_reduced")

    duration, baseline = medians(3, ours, by_gee)
    return faster("`robust`, 100,000 people in 1,000 clusters", duration, baseline, 10)


def slowest_notebook(folder: str) -> Result:
    project = working_copy(Path(folder, "notebooks"))
    others = [path for path in project.chapters if "das" not in path.name]
    duration, name = max((medians(1, partial(execute, x))[0], x.stem) for x in others)
    return Result(
        f"The slowest notebook but Das's, {name[3:]}",
        seconds(duration),
        "",
        "",
        "15 s",
        duration < 15,
    )


def results(folder: str) -> Iterator[Result]:
    # Processes come first: a child's peak memory starts from its parent's, which PyMC swells.
    yield from files(folder)
    one = process(*COMMAND, "estimate", "--vaccine-cases=8", "--control-cases=162")
    ours, baseline = medians(7, one, process("-c", "import scipy.stats"))
    yield within("`estimate`, one trial", ours, baseline, 1.5)
    yield from arrays()
    yield from small_trials()
    yield clusters()
    yield against_nuts("hierarchical", 300)
    yield against_nuts("beta-binomial", 1000)
    (duration,) = medians(1, process(*COMMAND, "render", "--output", f"{folder}/book"))
    yield Result("The whole report", seconds(duration), "", "", "180 s", duration <= 180)
    yield slowest_notebook(folder)
    yield calculator(f"{folder}/book")


def processor() -> str:
    details = Path("/proc/cpuinfo")
    named = details.exists() and re.search(r"model name\s*: (.*)", details.read_text())
    return named[1] if named else platform.machine()


def main() -> int:
    machine = (
        f"Python {platform.python_version()} and PyMC {version('pymc')}, on {os.cpu_count()} cores "
        f"of {processor()} under {platform.system()}. The report was rendered with "
        f"{'Quarto' if shutil.which('quarto') else 'Pandoc'}."
    )
    lines = [machine, "", "| Work | Ours | Baseline | Result | Goal | Met |", "| --- " * 6 + "|"]
    print("\n".join(lines))
    met = []
    with tempfile.TemporaryDirectory() as folder:
        for result in results(folder):
            lines.append(f"| {' | '.join(result[:-1])} | {'yes' if result.met else 'NO'} |")
            print(lines[-1], flush=True)
            met.append(result.met)
    before, _, after = re.split("<!-- (?:measured|end) -->", PAGE.read_text("utf-8"))
    measured = "\n".join(["<!-- measured -->", *lines, "<!-- end -->"])
    PAGE.write_text(before + measured + after, "utf-8")
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
