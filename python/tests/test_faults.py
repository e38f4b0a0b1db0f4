"""Bad input is an `Error` that says where, and never a crash."""

import pickle
import random
import threading
import warnings
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import owlingo
import pytest
from owlingo import Literal, Term

DEEP: Any = ()
for _ in range(5000):
    DEEP = (DEEP,)


def test_an_error_has_its_place_and_survives_pickling() -> None:
    with pytest.raises(owlingo.Error) as raised:
        owlingo.solve("a.\nb :- DL[Unknown](x).", ontology=owlingo.Ontology(text="Class: Known"))
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line, error.column) == ("<rules>", 2, 9)
    assert "Unknown" in error.message
    assert "b :- DL[Unknown](x)." in str(error)


BAD_OPTIONS: list[tuple[dict[str, Any], str]] = [
    ({"rules": 5}, "rules: expected a str"),
    ({"rules": b"a."}, "rules: expected a str"),
    ({"rules": "a(\ud800)."}, "surrogate"),
    ({"rules": "rules.lp"}, "pathlib.Path"),
    ({"rules": Path("absent.lp")}, "absent.lp"),
    ({"rules": 'p("\0").'}, "<rules>"),
    ({"rules": "p(" * 100_000}, "deep"),
    ({"modles": 0}, "did you mean `models`"),
    ({"models": -1}, "models:"),
    ({"models": "all"}, "models:"),
    ({"semantics": "stable"}, "expected one of strong"),
    ({"time_limit": float("nan")}, "time_limit:"),
    ({"ontology": 7}, "expected a path"),
    ({"ontology": "absent.ttl"}, "absent.ttl"),
    ({"ontology": "Class: A\nClass: B"}, "text="),
    ({"encoding": "cwa"}, "owlingo.Cwa"),
    ({"ask": "Bird"}, "encoding"),
    ({"theory": Path("absent.dlid")}, "absent.dlid"),
    ({"functions": {"f": 3}}, "no function"),
    ({"rules": "p(@f(1)).", "functions": {"f": lambda _: object()}}, "cannot be a term"),
    ({"constants": {"n": object()}}, "constants:"),
    ({"clingo_arguments": ["--no-such"]}, "no-such"),
    ({"facts": [("p", 1)]}, "facts:"),
    ({"facts": {"": [1]}}, "name of a predicate"),
    ({"facts": {"P": [1]}}, "small letter"),
    ({"facts": {"p(1). q": [1]}}, "small letter"),
    ({"facts": {"p": "lamp"}}, "list of rows"),
    ({"facts": {"p": {"lamp": 3}}}, "list of rows"),
    ({"facts": {"p": [1, object()]}}, r'facts\["p"\]\[1\]'),
    ({"facts": {"p": ["\0"]}}, r'facts\["p"\]\[0\]'),
    ({"facts": {"p": ["\ud800"]}}, "surrogate"),
    ({"facts": {"p": [Decimal("NaN")]}}, "no decimal number"),
    ({"facts": {"p": [Decimal("1e999999999")]}}, "digits"),
    ({"facts": {"p": [1 << 10_000_000]}}, "digits"),
    ({"facts": {"p": [Literal("x", "xsd:date")]}}, "xsd:date"),
    ({"facts": {"p": [Term("Upper")]}}, "small letter"),
    ({"facts": {"p": [DEEP]}}, "deeper"),
]


@pytest.mark.parametrize(("options", "words"), BAD_OPTIONS, ids=range(len(BAD_OPTIONS)))
@pytest.mark.parametrize("start", [owlingo.solve, owlingo.Session])
def test_bad_arguments_are_refused(start: Callable[..., object], options: dict[str, Any], words: str) -> None:
    with pytest.raises(owlingo.Error, match=words):
        start(**options)


@pytest.mark.parametrize("atom", ["", "p(", "p(X)", "\0", "\ud800", 7, object(), Term("p", DEEP)], ids=range(8))
def test_a_session_outlives_a_bad_atom(atom: Any) -> None:
    session = owlingo.Session("{ p(1) }.")
    for call in (session.choose, session.reject, session.undo, session.set, session.why):
        with pytest.raises(owlingo.Error):
            call(atom)
    assert session.state().open == ["p(1)"]


def test_deep_terms_do_not_overflow_a_small_stack() -> None:
    numerals = "n(0,z). n(I+1,s(X)) :- n(I,X), I < 20000. d(X) :- n(20000,X). e(X) :- n(190,X)."
    [answer] = owlingo.solve(numerals, show=["d/1", "e/1"])
    outcomes: list[object] = []

    def read() -> None:
        for predicate in "de":
            try:
                outcomes.append(len(answer[predicate]))
            except owlingo.Error as error:
                outcomes.append("deeper" in error.message)

    usual = threading.stack_size(512 << 10)
    thread = threading.Thread(target=read)
    thread.start()
    threading.stack_size(usual)
    thread.join()
    assert outcomes == [True, 1]


def test_mutated_input_is_solved_or_refused() -> None:
    def mutated(text: str) -> str:
        at = rng.randrange(len(text))
        return text[:at] + rng.choice(["", "\0", '"', "(", "]", "@f", "é", "#", "-", "9" * 30]) + text[at + 1 :]

    rng, outcomes = random.Random(1), set()
    rules, ontology = "{ p(a;b) }. q(X,1.5) :- DL[A += p; B](X).", "Class: B  Class: A SubClassOf: B"
    warnings.simplefilter("ignore")
    for turn in range(150):
        texts = (mutated(rules), ontology) if turn % 3 else (rules, mutated(ontology))
        try:
            outcomes.add(bool([dict(it) for it in owlingo.solve(texts[0], ontology=owlingo.Ontology(text=texts[1]))]))
        except owlingo.Error as error:
            assert "internal error" not in error.message, texts
            outcomes.add(False)
    assert outcomes == {True, False}
