"""The calculator, the explorable figures and the ledger's filter, in Chromium, from a file."""

import json
import re
import shlex
from itertools import groupby

import numpy as np
import pytest
from scipy.stats import binom

from analysis import (
    Trial,
    cases_needed,
    confidence_limits,
    estimate,
    estimate_all,
    participants_needed,
    posterior,
)
from analysis.book.live_data import DATA_FILE, live_data
from analysis.ledger.sources.protocol import protocol_design
from analysis.ledger.verdicts import judgements
from analysis.trials.location import ROOT

READ_OUTPUTS = """(states) => states.map((state) => {
    const form = document.querySelector("#calculator form");
    for (const input of form.querySelectorAll("input")) input.value = state[input.name] ?? "";
    form.querySelector("input").dispatchEvent(new Event("input", { bubbles: true }));
    const shown = [...form.querySelectorAll("output")].filter((x) => x.value);
    return Object.fromEntries(shown.map((x) => [x.name, x.dataset.value]));
})"""


SET_QUIETLY = "(all, fields) => all.forEach((x) => (x.value = fields[x.name] ?? ''))"


@pytest.fixture
def visit(book, browser):
    """Open the page that holds an element, with no network, and fail on any script's error."""
    faults = []

    def open_page(identifier, state="", **context):
        (path,) = [p for p in book.rglob("*.html") if f'id="{identifier}"' in p.read_text("utf-8")]
        page = browser.new_page(offline=True, **context)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.goto(path.as_uri() + state)
        return page

    yield open_page
    assert faults == []


def seeded_trials(count):
    generator = np.random.default_rng(0)
    for _ in range(count):
        cases = (10 ** generator.uniform(0, generator.choice([1, 3, 7.5]), 2)).astype(int)
        cases[generator.integers(2)] *= generator.random() > 0.15
        state = dict(zip(("vaccine_cases", "control_cases"), cases.tolist(), strict=True))
        extra = (10 ** generator.uniform(0, 1.5, 2) * cases.max()).astype(int)
        sizes = np.maximum(cases + extra * (generator.random(2) > 0.15), cases.max() // 1000 + 1)
        match generator.integers(4):
            case 0:
                state["exposure_ratio"] = 10 ** generator.uniform(-2, 2)
            case 1:
                state["vaccine_time"], state["control_time"] = generator.uniform(1, 9, 2).tolist()
            case 2:
                state["vaccine_participants"], state["control_participants"] = sizes.tolist()
        yield (
            state,
            {
                "level": float(generator.choice([0.5, 0.8, 0.95, 0.958, 0.999, 0.999999])),
                "threshold": float(generator.choice([-0.5, 0, 0.3, 0.9])),
                "prior": str(
                    generator.choice(["0.700102,1", "uniform", "jeffreys", "20,3", "0.1,0.1"])
                ),
            },
        )


def estimated(cases):
    """Each trial's three results. Neighbours with the same settings are computed together."""
    for settings, alike in groupby(cases, key=lambda case: case[1]):
        trials = [Trial(**counts) for counts, _ in alike]
        methods = ["exact", "beta", "miettinen-nurminen"]
        rows = estimate_all(trials, methods, absolute=True, **settings)
        yield from (rows[start : start + 3] for start in range(0, len(rows), 3))


def test_the_calculator_agrees_with_the_package_on_a_thousand_trials(visit):
    cases = sorted(seeded_trials(1000), key=lambda case: str(case[1]))
    shown = visit("calculator").evaluate(READ_OUTPUTS, [a | b for a, b in cases])
    for (counts, settings), outputs, rows in zip(cases, shown, estimated(cases), strict=True):
        expected = {"evidence": rows[0].p_value, "beta_evidence": rows[1].probability_above}
        for prefix, row in zip(("", "beta_", "risk_"), rows, strict=True):
            if row.lower is not None:
                expected |= {prefix + x: getattr(row, x) for x in ("estimate", "lower", "upper")}
        if rows[0].risk_difference is not None:
            for part in ("estimate", "lower", "upper"):
                field = f"risk_difference_{part}".removesuffix("_estimate")
                expected[f"difference_{part}"] = getattr(rows[0], field)
        if rows[0].number_to_vaccinate:
            expected["number_to_vaccinate"] = rows[0].number_to_vaccinate
        found = {name: float(value) for name, value in outputs.items()}
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-9), (counts, settings)


def output(page, name):
    return page.locator(f"output[name={name}]").text_content()


def test_a_result_can_be_shared_and_its_command_run(visit, command):
    page = visit("calculator")
    assert [output(page, x) for x in ("lower", "upper")] == ["90.0", "97.9"]  # Polack's Table 3.
    page.get_by_label("Start from").select_option("Sputnik V, interim")
    page.get_by_label("Level").fill("90%")
    page.get_by_label("Threshold", exact=True).fill("-0.1")
    again = visit("calculator", page.evaluate("location.hash"))
    assert again.inner_text("#calculator .verdict") == page.inner_text("#calculator .verdict")
    words = shlex.split(again.inner_text("#calculator code"))
    exact, beta = json.loads(command(words[1:], "--format json").out)
    assert (exact["level"], exact["exposure_ratio"]) == (0.9, 3)
    assert output(again, "lower") == f"{100 * exact['lower']:.1f}"
    assert output(again, "beta_upper") == f"{100 * beta['upper']:.1f}"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("vaccine_cases", "2.5"),
        ("vaccine_cases", "99999"),
        ("control_cases", "-1"),
        ("control_participants", ""),
        ("vaccine_time", "2214"),
        ("control_time", "2,2"),
        ("level", "95"),
        ("threshold", "30"),
        ("prior", "0,1"),
        ("prior", "constructor"),
    ],
)
def test_bad_input_has_a_message_beside_its_field_and_no_answer(visit, name, text):
    page = visit("calculator")
    page.get_by_label("Start from").select_option("Pfizer, with person-time")
    page.click("#calculator summary")
    page.fill(f"input[name={name}]", text)
    assert page.inner_text(f"#{name}-error")
    assert page.locator("[aria-invalid=true]").get_attribute("name") == name
    assert output(page, "lower") == ""


def typed(page, **fields):
    for name, text in fields.items():
        page.fill(f"input[name={name}]", str(text))
    return page.inner_text("#calculator .answer")


def test_the_headline_uses_the_method_that_it_recommends(visit):
    counts = {"vaccine_participants": 100, "control_participants": 100}
    page, found = visit("calculator"), estimate(Trial(30, 60, **counts), "miettinen-nurminen")
    said = typed(page, vaccine_cases=30, control_cases=60, **counts)
    assert f"{found.lower:.1%} to {found.upper:.1%}, so the counts show an efficacy above" in said
    assert output(page, "lower") == f"{100 * estimate(Trial(30, 60)).lower:.1f}"
    assert "Of 100 controls, 60 fell ill" in page.inner_text(".crowds")


@pytest.mark.parametrize("by_button", [False, True])
def test_starting_afresh_leaves_nothing_behind(visit, by_button):
    page = visit("calculator")
    page.get_by_label("Start from").select_option("Sputnik V, interim")
    assert page.locator("input[name=exposure_ratio]").is_visible()
    if by_button:
        page.get_by_role("button", name="Reset").click()
    else:
        page.get_by_label("Start from").select_option("Your own counts")
    assert (output(page, "lower"), page.locator("[aria-invalid=true]").count()) == ("", 0)
    assert "Efficacy 50.0%" in typed(page, vaccine_cases=30, control_cases=60)


def test_typed_participants_displace_a_presets_ratio(visit):
    page = visit("calculator")
    page.get_by_label("Start from").select_option("Sputnik V, interim")
    sizes = {"vaccine_participants": 4000, "control_participants": 4000}
    assert "Efficacy 50.0%" in typed(page, vaccine_cases=30, control_cases=60, **sizes)


def test_the_counts_outlast_a_contents_link_and_a_reload(visit):
    page = visit("calculator")
    said = typed(page, vaccine_cases=13, control_cases=47)
    page.locator("a[href$='#in-a-notebook']:visible").first.click()
    page.reload()
    assert (page.url.endswith("#in-a-notebook"), typed(page)) == (True, said)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ("vaccine_cases=40&control_cases=10", "points to harm"),
        ("vaccine_cases=21&control_cases=20", "chance could explain"),
        ("vaccine_cases=9&control_cases=0", "no lower limit"),
        (
            "vaccine_cases=8&control_cases=31&exposure_ratio=3&vaccine_time=5&control_time=5",
            "contradicts the person-time",
        ),
        (
            "vaccine_cases=8&control_cases=162&vaccine_participants=17\u2009411&control_participants=17\xa0511",
            "Efficacy 95.0%",
        ),
    ],
)
def test_what_the_calculator_says(visit, state, words):
    page = visit("calculator", f"#{state}")
    assert words in typed(page)
    assert not re.search(
        "∞|Infinity|NaN", page.inner_html("#calculator").replace('data-value="-Infinity"', "")
    )


@pytest.mark.parametrize("width", [1280, 390])
def test_the_answer_and_its_plot_are_in_view_of_the_counts(visit, width):
    page = visit("calculator", viewport={"width": width, "height": 700})
    top, plot = (page.locator(x).bounding_box() for x in (".counts", ".answer svg"))
    assert plot["y"] + plot["height"] - top["y"] < 450


def test_the_planner_agrees_with_the_package(visit, command):
    choose, page = np.random.default_rng(0).choice, visit("planner")
    page.click("#planner summary")
    for _ in range(40):
        rule = {"threshold": choose([-0.2, 0, 0.3]), "alpha": choose([0.001, 0.025, 0.1])}
        setting = {"incidence": choose([0.0001, 0.013, 0.4]), "follow_up": choose([0.5, 2])}
        setting["dropout"] = choose([0, 0.2])
        both = {"efficacy": choose([0.45, 0.6, 0.9, 1]), "exposure_ratio": choose([0.5, 1, 3])}
        power = choose([0.5, 0.8, 0.99])
        fields = {name: str(value) for name, value in {**rule, **setting, **both}.items()}
        page.eval_on_selector_all("#planner input", SET_QUIETLY, fields)
        page.fill("input[name=power]", str(power))
        size = cases_needed(power=power, **both, **rule)
        expected = vars(size) | vars(participants_needed(size.cases, **both, **setting))
        found = page.eval_on_selector_all(
            "#planner output", "all => all.map(x => [x.name, +x.dataset.value])"
        )
        assert (len(found), found) == (5, [[name, expected[name]] for name, _ in found])
    assert command(shlex.split(page.inner_text("#planner code"))[1:]).code == 0
    page.fill("input[name=efficacy]", "60")
    assert (page.inner_text("#efficacy-error"), page.locator("#planner output").count()) == (
        "Write 60% or 0.6.",
        0,
    )


def test_sliding_the_coin_finds_the_ends_of_the_interval(visit):
    page = visit("fig-slide")
    slider, words = page.locator("#fig-slide input"), page.locator("#fig-slide [role=status]")
    for step, verdict in ((899, "rule this efficacy out"), (901, "keep"), (978, "keep")):
        slider.fill(str(step))
        assert (verdict in words.inner_text(), "both ends" in words.inner_text()) == (True, False)
    slider.fill("980")
    assert "out. You have found both ends of the interval: 90.0% and 97.9%" in words.inner_text()


def test_the_hundred_trials_start_as_the_chapters_and_miss_as_often_as_they_should(visit):
    page = visit("fig-hundred")
    words = page.locator("#fig-hundred [role=status]")
    printed = re.search(r"Intervals that miss: (\d+)\n", page.inner_text("main"))[1]
    assert f"intervals, {printed} miss" in words.inner_text()
    page.evaluate("let x = 1; Math.random = () => (x = (x * 48271) % 2147483647) / 2147483647; 0")
    page.locator("#fig-hundred button").evaluate("x => { for (let i = 1; i < 100; i++) x.click() }")
    missed = int(re.search(r"10,000 so far, (\d+) have", words.inner_text())[1])
    ratio, heads = 2.214 / 2.222, np.arange(61)
    lower, upper = confidence_limits(heads, 60 - heads, ratio)
    chances = binom.pmf(heads, 60, 0.4 * ratio / (1 + 0.4 * ratio))
    expected = 10_000 * chances[(lower > 0.6) | (upper < 0.6)].sum()
    assert missed == pytest.approx(expected, abs=4 * np.sqrt(expected))


def test_text_from_the_address_stays_text(visit):
    markup = '"><img src=x onerror=alert(1)>'
    page = visit("calculator", f"#vaccine_cases={markup}&control_cases=9&prior={markup}")
    assert page.input_value("input[name=prior]") == markup
    assert page.locator("#calculator img").count() == 0


@pytest.mark.parametrize(
    "figure", ["fig-arrivals", "fig-coverage", "fig-power", "fig-slide", "fig-hundred"]
)
def test_a_figure_answers_to_keys_and_touch_and_stays_without_scripts(visit, figure):
    page = visit(figure, has_touch=True, viewport={"width": 390, "height": 800})
    slider, seen = page.locator(f"#{figure} input"), set()
    for act in (
        lambda: None,
        lambda: slider.press("ArrowRight"),
        lambda: page.locator(f"#{figure} select").press("ArrowDown"),
        lambda: slider.tap(position={"x": slider.bounding_box()["width"] - 3, "y": 20}),
    ):
        act()
        seen.add(page.inner_html(f"#{figure} .plot"))
    assert len(seen) == 4
    assert "NaN" not in "".join(seen)
    assert visit(figure, java_script_enabled=False).locator(f"#{figure} img").is_visible()


def test_the_figures_say_what_the_package_computes(visit):
    page = visit("fig-arrivals")
    page.locator("#fig-arrivals input").press("End")
    lower, upper = posterior(Trial(8, 162)).interval()
    assert f"{lower:.1%} to {upper:.1%}" in page.inner_text("#fig-arrivals")
    type_i_error = protocol_design().characteristics(0.3).success
    assert f"succeeds {type_i_error:.1%}" in visit("fig-power").inner_text("#fig-power")


def test_the_ledger_filters_by_source_and_verdict(visit):
    page = visit("ledger-filter")
    page.get_by_label("Verdict").select_option("slip")
    slips = [row.entry.source for row in judgements() if row.finding == "slip"]
    rows = page.locator("[id^=tbl-ledger] tbody tr:visible")
    assert rows.count() == len(slips)
    page.get_by_label("Source").select_option("Graziani")
    assert rows.count() == slips.count("graziani2020")
    assert all("≠" in text for text in rows.all_inner_texts())


def test_the_stored_data_are_what_the_package_gives_now():
    number = re.compile(r"-?\d[\d.]*(?:e[+-]?\d+)?")
    stored = (ROOT / DATA_FILE).read_text("utf-8").partition(" = ")[2].removesuffix(";\n")
    fresh = json.dumps(live_data(), separators=(",", ":"))
    assert number.sub("", stored) == number.sub("", fresh)
    old, new = (np.array(number.findall(text), float) for text in (stored, fresh))
    assert np.mean(old != new) < 1e-4  # Another machine may round a tie the other way.
    assert old == pytest.approx(new, abs=0.11)
