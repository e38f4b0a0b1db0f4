"""The interpreter's lock, Ctrl-C, time limits and the end of the process."""

import signal
import subprocess
import sys
import threading

import owlingo
import pytest

PIGEONS = "1 { in(P,1..19) } 1 :- P = 1..20, hard. :- in(P,H), in(Q,H), P < Q."
"""With `hard` it has no answer set, and no search will prove that."""
JOIN = "n(1..2000). p :- n(A), n(B), n(C), n(D), A + B + C + D < 0."
"""Clingo cannot be stopped in a join without result."""


def test_another_thread_runs_during_a_search_and_can_close_it() -> None:
    answers = owlingo.solve(f"{{ hard }}. {PIGEONS} #show hard/0.", models=0)
    threading.Timer(0.2, answers.close).start()
    assert len(list(answers)) == 1
    assert not answers.exhausted


def test_a_limit_is_no_verdict() -> None:
    with pytest.raises(owlingo.Timeout):
        owlingo.solve(f"hard. {PIGEONS}", time_limit=0.2)
    with pytest.raises(owlingo.Timeout):
        owlingo.solve(f"hard. {PIGEONS}", clingo_arguments="--solve-limit=10")
    with pytest.raises(TimeoutError):
        owlingo.solve("{ a(1..60) }.", models=0, time_limit=0.2).last()
    with pytest.raises(owlingo.Timeout):
        owlingo.explain(f"hard. {PIGEONS}", time_limit=0.2)


def test_a_session_goes_on_after_its_time_limit() -> None:
    session = owlingo.Session(f"#external hard. {{ a }}. {PIGEONS} #show a/0.", time_limit=2)
    session.set("hard")
    with pytest.raises(owlingo.Timeout):
        session.state()
    session.set("hard", False)
    assert session.state().open == ["a"]


@pytest.mark.parametrize(
    "call",
    [
        f"owlingo.solve('hard. {PIGEONS}')",
        f"owlingo.solve('{JOIN}')",
        f"owlingo.Session('{JOIN}')",
        f"owlingo.Session('hard. {PIGEONS}').state()",
        f"owlingo.validate('hard. {PIGEONS}')",
        "owlingo.solve('p(@wait(99)).', functions={'wait': time.sleep})",
    ],
    ids=range(6),
)
def test_ctrl_c_interrupts_and_python_goes_on(call: str) -> None:
    script = f"""
import os, signal, threading, time, owlingo
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), {signal.SIGINT.value})).start()
try:
    {call}
except KeyboardInterrupt:
    print(*owlingo.solve("alive."))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60) == "alive\n"


def test_the_process_ends_cleanly_with_work_under_way() -> None:
    script = f"""
import owlingo
waiting = owlingo.solve("{{ a(1..60) }}. p(@f(1)).", models=0, functions={{"f": abs}})
searching = owlingo.solve("{{ hard }}. {PIGEONS}", models=0)
session = owlingo.Session("{{ a }}.")
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, b"")
