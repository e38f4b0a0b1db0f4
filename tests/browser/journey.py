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
ROWS = "#answer tr"


def pick(browser: Browser, example: str) -> None:
    browser.click(f'#examples [value="{example}"]')
    browser.expect("#status", "Ready")


def every_example_runs_from_the_menu(browser: Browser, _: Path) -> None:
    browser.expect("#status", "Ready")
    examples = browser.evaluate("[...document.querySelectorAll('#examples option')].map(option => option.value)")
    assert len(examples) > 5
    for example in examples[1:-1]:
        pick(browser, example)
        browser.click("#run")
        browser.expect("#status", r"\d s$")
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
        browser.emulate(1360, 860, "light")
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
