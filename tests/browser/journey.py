"""Uses the playground in headless Chromium, as a person would.

Usage: journey.py OWLINGO [FOLDER]. With a folder, it keeps a screenshot after each step there.
"""

import gzip
import json
import sys
import tempfile
import time
from pathlib import Path

from webdriver import CONTROL, DEADLINE, DOWN, ENTER, ESCAPE, RELEASE, Browser, announcing, chromium

RUN = CONTROL + ENTER + RELEASE
PROGRAM = "#program .editor:not([hidden]) textarea"
ONTOLOGY = "#ontology .editor:not([hidden]) textarea"
ROWS = "#answer tr"
LAPTOP = 1366, 700
CLIPPED = """[...document.querySelectorAll('button, select, input')].filter(control => {
    const box = control.getBoundingClientRect();
    const frame = (control.closest('.card, section, form') ?? document.body).getBoundingClientRect();
    const isCut = box.left < frame.left || box.right > frame.right || box.right > innerWidth;
    const overflows = control.matches('button') && control.scrollWidth > control.clientWidth;
    return control.checkVisibility() && !control.closest('.tabs') && (isCut || overflows);
}).map(control => control.outerHTML)"""
IN_SIGHT = """[...document.querySelectorAll(arguments[0])].filter(match => {
    const box = match.getBoundingClientRect();
    return match.contains(document.elementFromPoint(box.left + 20, box.top + box.height / 2));
}).length"""


def pick(browser: Browser, example: str) -> None:
    browser.evaluate("void (window.confirm = () => true)")
    browser.click(f'#examples [value="{example}"]')
    browser.expect("#status", "Ready")


def option(atom: str, part: str = ".main") -> str:
    return f'[data-atom="{atom}"] {part}'


def marked(browser: Browser, state: str) -> list[str]:
    return browser.texts(f'[data-state="{state}"] .name')


def every_example_runs_from_the_menu(browser: Browser, _: Path) -> None:
    browser.expect("#status", "Ready")
    examples = browser.evaluate("[...document.querySelectorAll('#examples option')].map(option => option.value)")
    assert len(examples) > 5
    for example in examples[1:-1]:
        pick(browser, example)
        browser.click("#run")
        browser.expect("#status", r"\d s$|options open$|violations$")
        if browser.texts(ROWS):
            browser.click(ROWS)
            browser.expect("#tree", r"^Why is .* true\?|ALCI\(ID\) theory have no explanations")


def an_example_gives_tables(browser: Browser, _: Path) -> None:
    pick(browser, "birds")
    browser.expect("#program .keyword", ":-")
    browser.type(PROGRAM, RUN)
    browser.expect("#answer caption", "flies/1.*grounded/1")
    assert browser.texts(ROWS) == ["tweety", "pingu", "polly"]


def a_click_explains_an_atom(browser: Browser, _: Path) -> None:
    browser.click('tr[title="grounded(polly)"]')
    browser.expect("#tree .step", r"birds\.lp:8.*hasWing only")


def the_keyboard_does_too(browser: Browser, _: Path) -> None:
    browser.click("#tree .link")
    assert browser.evaluate("document.activeElement.ariaLabel") == "birds.lp"
    browser.type('tr[title="grounded(polly)"]', DOWN + ENTER)
    browser.expect("#tree .step", "Penguin")
    browser.retype("#why", "flies(pingu)" + ENTER)
    browser.expect("#tree h3", r"flies\(pingu\)")


def a_query_is_answered(browser: Browser, _: Path) -> None:
    browser.type("#why", ESCAPE)
    assert browser.texts("#tree") == []
    browser.type("[name=query]", "DL[Penguin](X)" + ENTER)
    browser.expect("#status", "Cautious answers")
    assert browser.texts(ROWS) == ["pingu"]


def pages_show_their_differences(browser: Browser, _: Path) -> None:
    pick(browser, "vendors")
    browser.click("#run")
    browser.expect("#status", "3 answer sets")
    first = set(browser.evaluate("[...document.querySelectorAll('tr')].map(row => row.title)"))
    browser.click("#next")
    rows = dict(browser.evaluate("[...document.querySelectorAll('tr')].map(row => [row.title, row.className])"))
    assert {atom for atom, change in rows.items() if change != "added"} == first
    assert {"added", "removed"} <= set(rows.values()) and rows["rebate(spokes)"] == ""
    browser.click('tr[title="rebate(spokes)"]')
    browser.expect("#tree .step", "Discounter")


def the_filter_and_the_graph_work_in_the_dark(browser: Browser, _: Path) -> None:
    browser.click("#close-explanation")
    browser.click("#theme")
    assert browser.evaluate("getComputedStyle(document.body).colorScheme") == "dark"
    browser.type("#filter", "buy")
    assert browser.texts("#answer caption") == ["4 buy/2"]
    browser.click("#as-graph")
    browser.expect(".graph text", "spokes")
    assert len(browser.texts(".arc:not(.is-removed)")) == 4


def results_download(browser: Browser, folder: Path) -> None:
    browser.click("#theme")
    browser.click("#as-tables")
    browser.click("#download")
    deadline = time.monotonic() + DEADLINE
    while not (folder / "results.json").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert json.loads((folder / "results.json").read_text())["Models"]["Number"] == 3


def violations_are_listed_with_their_places(browser: Browser, _: Path) -> None:
    pick(browser, "validation")
    browser.click("#run")
    browser.expect(".violations li", r"has a known manager\.\s*checks\.lp:5 X = ")


def options_are_grouped_and_labelled(browser: Browser, _: Path) -> None:
    pick(browser, "bike")
    browser.click("#run")
    browser.expect("#status", "^Best cost 448.9 10 options open")
    assert browser.texts("#options h3") == ["brakes", "extra", "frame", "gears"]
    assert browser.texts(option("extra(rack)", ".name")) == ["Luggage rack"]


def a_click_chooses_and_an_excluded_option_says_why(browser: Browser, _: Path) -> None:
    browser.click(option("extra(motor)"))
    browser.expect("#status", "^Best cost 1363.5")
    states = [marked(browser, state) for state in ("chosen", "forced", "excluded")]
    assert states == [["Motor"], ["Disc brakes", "Lights"], ["Rim brakes"]]
    browser.click(option("extra(lights)"))
    browser.expect("#tree h3", r"extra\(lights\) forced")
    browser.click(option("brakes(rim)"))
    browser.expect("#tree .step", r"extra\(motor\).*Electric DisjointWith")
    assert browser.evaluate(IN_SIGHT, ".option") == 10


def a_conflict_offers_its_repairs(browser: Browser, _: Path) -> None:
    browser.click(option("gears(hub)"))
    browser.click(option("brakes(disc)", ".aside"))
    browser.expect("#conflict b", "^“Motor” and “no Disc brakes”$")
    assert browser.texts(".repairs button") == ["Give up “Motor”", "Give up “no Disc brakes”"]
    browser.click("#conflict .link")
    browser.expect("#tree .step", "rejected")


def a_repair_is_carried_out_and_choices_are_undone(browser: Browser, _: Path) -> None:
    browser.click(".repairs button")
    browser.expect("#status", "^Best cost 569.9")
    assert (marked(browser, "chosen"), marked(browser, "rejected")) == (["Hub gears"], ["Disc brakes"])
    assert browser.texts("#conflict") == []
    browser.click("#undo")
    browser.expect("#status", "8 options open")
    browser.click("#reset")
    browser.expect("#status", "10 options open")


def choices_outlive_their_session(browser: Browser, _: Path) -> None:
    browser.type(option("frame(carbon)"), ENTER)
    browser.expect("#status", "^Best cost 1278.9")
    # As other tabs would. The server keeps two sessions.
    others = """(async () => {
        const { Session } = await import('./scripts/session.js');
        const request = { command: ['configure'], inputs: ['a.lp'], options: {}, files: { 'a.lp': '{ a }.' } };
        for (const _ of [1, 2]) await new Session(request).send('state');
    })()"""
    browser.evaluate(others)
    browser.click(option("gears(hub)"))
    browser.expect("#status", "^Best cost 1399.9")
    assert marked(browser, "chosen") == ["Carbon", "Hub gears"]
    assert ["410" in complaint for complaint in browser.complaints()] == [True]


def no_control_is_clipped_on_a_phone(browser: Browser, _: Path) -> None:
    browser.emulate(390, 844, "light")
    browser.click("#more")
    browser.click(option("extra(seat)", ".aside"))
    browser.expect("#conflict", "Child seat")
    assert (browser.evaluate(CLIPPED), browser.evaluate(IN_SIGHT, ".repairs button")) == ([], 2)


def nor_is_one_beside_answer_sets(browser: Browser, _: Path) -> None:
    for example in ("wine", "vendors"):
        pick(browser, example)
        browser.click("#run")
        browser.click(ROWS)
        browser.expect("#tree .step", ".")
        assert browser.evaluate(CLIPPED) == []


def a_laptop_shows_the_answer_beside_warnings_and_an_explanation(browser: Browser, _: Path) -> None:
    browser.emulate(*LAPTOP, "light")
    pick(browser, "birds")
    typos = " ".join(f"q :- typo{number}." for number in range(8))
    browser.retype(PROGRAM, f"p(1). p(N+1) :- p(N), N < 30. #show p/1. {typos}" + RUN)
    browser.expect("#messages summary", "^8 warnings")
    browser.click('tr[title="p(8)"]')
    browser.expect("#tree .step", r"p\(1\)")
    assert browser.evaluate(IN_SIGHT, ROWS) >= 10
    assert browser.evaluate(IN_SIGHT, "#tree .step") >= 5


def messages_name_controls_and_no_flags(browser: Browser, _: Path) -> None:
    browser.click('[name=command] [value="run ecwa"]')
    browser.click("#run")
    browser.expect("#messages", "^Error the task “Minimal models” needs “Minimize”$")
    browser.click("[name=command] [value=solve]")
    browser.type("[name=query]", "p(" + ENTER)
    browser.expect("#messages", "^Error Query ")
    wordings = {
        "leave `--engine` out": "set “Reasoner” to auto",
        "`--semantics flp` covers it": "“Semantics” set to FLP covers it",
        "or pass --unique-names, or": "or tick “Unique names”, or",
        "--ignore-unsupported goes on": "“Skip unsupported axioms” goes on",
        "--without-import urn:a goes on": "“Without imports” set to urn:a goes on",
        "clingo's `--enum-mode=record` and --project": "clingo's `--enum-mode=record` and --project",
    }
    for text, worded in wordings.items():
        assert (
            browser.evaluate("import('./scripts/controls.js').then(it => it.withControls(arguments[0]))", text)
            == worded
        )


def a_long_list_is_filtered_and_its_labels_stay_text(browser: Browser, _: Path) -> None:
    browser.click("[name=command] [value=configure]")
    browser.type(ONTOLOGY, '\nIndividual: bold Annotations: rdfs:label "<b id=markup>"')
    browser.retype(PROGRAM, '#ontology "birds.omn". { n(1..2000; bold) }.' + RUN)
    browser.expect("#status", "^The choices fit 2,001 options open")
    assert len(browser.texts(".option")) == 50
    browser.type("#search", "MARKUP")
    assert browser.texts(".option .name") == ["<b id=markup>"]


def a_session_is_stopped_and_goes_on(browser: Browser, _: Path) -> None:
    pigeons = "1 { in(P,1..12) } 1 :- P = 1..13, hard. :- in(P,H), in(Q,H), P < Q."
    browser.retype(PROGRAM, f"{{ a; hard }}. :- a, hard. {pigeons} #show a/0." + RUN)
    browser.expect("#status", "1 option open")
    browser.retype("#why", "hard" + ENTER)
    browser.click("#stop")
    browser.expect("#status", "^Stopped$")
    browser.click(option("a"))
    browser.expect("#status", "all is decided")


def an_error_is_marked_at_its_line(browser: Browser, _: Path) -> None:
    pick(browser, "birds")
    browser.type(PROGRAM, "swims(X) :- DL[Pengin](X)." + RUN)
    browser.expect("#messages", r"birds\.lp:9:16.*Penguin")
    assert browser.evaluate("document.querySelector('.line.error').dataset.number") == "9"


def markup_stays_text(browser: Browser, _: Path) -> None:
    markup = "<img src=x onerror=alert(1)><b id=markup>"
    browser.retype(PROGRAM, f'p("{markup}").' + RUN)
    browser.expect(ROWS, "<b id=markup>")
    browser.click(ROWS)
    browser.expect("#tree .step", "<b id=markup>")
    browser.retype(PROGRAM, f'#include "{markup}".' + RUN)
    browser.expect("#messages", "<b id=markup>")
    assert browser.evaluate("document.querySelector('#markup, main img')") is None


def stop_stops(browser: Browser, _: Path) -> None:
    browser.retype(PROGRAM, "1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q." + RUN)
    browser.expect("#status", "Solving")
    browser.click("#stop")
    browser.expect("#status", "^Stopped$")


def having_no_answer_set_is_explained(browser: Browser, _: Path) -> None:
    browser.retype(PROGRAM, "rain. :- rain." + RUN)
    browser.expect("#status", "No answer set")
    browser.type("#why", ENTER)
    browser.expect("#tree .step", ":- rain")


def an_opened_file_survives_a_reload(browser: Browser, folder: Path) -> None:
    turtle = '<http://example.org/rex> a <http://example.org/Dog> ; <http://example.org/says> "wäff" .'
    (folder / "dogs.ttl.gz").write_bytes(gzip.compress(turtle.encode("utf-16")))
    browser.type("#ontology [type=file]", str(folder / "dogs.ttl.gz"))
    browser.expect("#ontology [role=tab]", "dogs.ttl$")
    browser.retype(PROGRAM, "says(X,W) :- DL[Dog](X), DL[says](X,W).")
    browser.call("/refresh")
    browser.expect("#status", "Ready")
    browser.click("#run")
    browser.expect(ROWS, 'rex "wäff"')


def a_narrow_window_needs_no_sideways_scrolling(browser: Browser, _: Path) -> None:
    browser.emulate(380, 1400, "light")
    browser.click(ROWS)
    browser.expect("#tree .step", "Dog")
    assert browser.evaluate("document.documentElement.scrollWidth") <= 380


STEPS = [
    every_example_runs_from_the_menu,
    an_example_gives_tables,
    a_click_explains_an_atom,
    the_keyboard_does_too,
    a_query_is_answered,
    pages_show_their_differences,
    the_filter_and_the_graph_work_in_the_dark,
    results_download,
    violations_are_listed_with_their_places,
    options_are_grouped_and_labelled,
    a_click_chooses_and_an_excluded_option_says_why,
    a_conflict_offers_its_repairs,
    a_repair_is_carried_out_and_choices_are_undone,
    choices_outlive_their_session,
    no_control_is_clipped_on_a_phone,
    nor_is_one_beside_answer_sets,
    a_laptop_shows_the_answer_beside_warnings_and_an_explanation,
    messages_name_controls_and_no_flags,
    a_long_list_is_filtered_and_its_labels_stay_text,
    a_session_is_stopped_and_goes_on,
    an_error_is_marked_at_its_line,
    markup_stays_text,
    stop_stops,
    having_no_answer_set_is_explained,
    an_opened_file_survives_a_reload,
    a_narrow_window_needs_no_sideways_scrolling,
]


def main(owlingo: str, screenshots: str | None = None) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        announcing([owlingo, "serve", "--port=0"], r"(http://\S+)") as address,
        chromium(Path(folder)) as browser,
    ):
        browser.emulate(*LAPTOP, "light")
        browser.call("/url", {"url": address})
        for step in STEPS:
            try:
                step(browser, Path(folder))
            finally:
                if screenshots:
                    Path(screenshots, f"{step.__name__}.png").write_bytes(browser.screenshot())
                complaints = browser.complaints()
                assert not complaints, complaints
            print("ok:", step.__name__.replace("_", " "), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
