"""Answers, options, values and functions."""

import dataclasses
import gc
import sqlite3
import warnings
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import owlingo
import pytest
from owlingo import Literal, Term

SHOP = """@prefix : <http://example.org/shop#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
:price a owl:DatatypeProperty . :lamp :price 19.99 . :desk :price 120 ."""


def only(rules: str, **options: Any) -> owlingo.Answer:
    [answer] = owlingo.solve(rules, models=0, **options)
    return answer


def test_strings_in_facts_join_with_individuals(tmp_path: Path) -> None:
    (tmp_path / "shop.ttl").write_text(SHOP)
    shop = owlingo.Ontology(str(tmp_path / "shop.ttl"))
    for ontology in (shop, tmp_path / "shop.ttl", owlingo.Ontology(text=SHOP)):
        answer = only("buy(X,P) :- wish(X), DL[price](X,P).", ontology=ontology, facts={"wish": [("lamp",)]})
        assert answer["buy"] == [("lamp", Decimal("19.99"))]
        assert answer.costs == []


def test_a_file_names_others_beside_it(tmp_path: Path) -> None:
    (tmp_path / "shop.ttl").write_text(SHOP)
    (tmp_path / "rules.lp").write_text('#ontology "shop.ttl". cheap(X) :- DL[price](X,P), P < limit.')
    [answer] = owlingo.solve([tmp_path / "rules.lp", "#show cheap/1."], constants={"limit": Decimal("20.5")})
    assert dict(answer) == {"cheap": [("lamp",)]}


def test_an_answer_sorts_its_atoms_by_predicate() -> None:
    answer = only('p(2;1). p(a,"b"). -p(3). q. #show 7.')
    assert dict(answer) == {"": [(7,)], "-p": [(3,)], "p": [(1,), (2,), ("a", "b")], "q": [()]}
    assert (answer["p/2"], answer["absent"]) == ([("a", "b")], [])
    assert ["q" in answer, "p(1)" in answer, "p(3)" in answer, "r" in answer] == [True, True, False, False]
    assert answer == only('#show 7. q. -p(3). p(a,"b"). p(1;2).') != only("q.")


def test_the_end_of_a_search_tells_how_it_ended() -> None:
    some, every, none = owlingo.solve("{a;b}."), owlingo.solve("{a;b}.", models=0), owlingo.solve("a. :- a.")
    assert [bool(some), bool(none)] == [True, False]
    assert [len(list(it)) for it in (some, every, none)] == [1, 4, 0]
    assert [it.exhausted for it in (some, every, none)] == [False, True, True]
    assert list(every) == []


def test_costs_are_exact() -> None:
    answers = owlingo.solve("1 { p(0.1;0.7) } 1. #minimize { X@2 : p(X); 5@1 : p(_) }.")
    best = answers.last()
    assert best is not None
    assert [(type(cost), cost) for cost in best.costs] == [(Decimal, Decimal("0.1")), (int, 5)]
    assert answers.optimal


def test_options_reach_the_solver() -> None:
    assert only("{a}. b.", consequences="cautious").atoms == ["b"]
    assert only("{a}. b.", consequences="brave", threads=2).atoms == ["a", "b"]
    assert only("p(1..3).", query="p(X), X > 2")["answer"] == [(3,)]
    assert only("a. b.", show="a/0", ontology=None).atoms == ["a"]
    assert only("a :- not a.", semantics="well-founded").undefined == ["a"]
    assert only("{a}. #show.", clingo_arguments=["--project"]).atoms == []
    shop = owlingo.Ontology(text=SHOP)
    assert only("p(X) :- DL[price](X,120).", ontology=shop, iris=True)["p"] == [("<http://example.org/shop#desk>",)]
    differ = "d :- DL[not SameAs](lamp,desk)."
    assert [only(differ, ontology=shop, unique_names=unique).atoms for unique in (False, True)] == [[], ["d"]]


VALUES = [
    *(0, -7, 2**31, -(2**31), 10**5000, True, False, None),
    *("", "lamp", 'a "b"\\\n\t\r é 😀 %* ', "true", "007"),
    *(Decimal("19.99"), Decimal("-1E-30"), 0.1, -2.5e300, float("inf"), Fraction(1, 3)),
    *(date(2025, 1, 31), date(1, 1, 1), datetime(2025, 1, 31, 9, 30, 0, 120), datetime(2025, 1, 31, tzinfo=UTC)),
    *(time(9, 30), timedelta(0), timedelta(days=-3, microseconds=5), timedelta(days=400)),
    *(Literal("chat", "@fr"), Literal("2025", "xsd:gYear"), Literal("P1M", "xsd:duration")),
    *(Literal("2025-01-31Z", "xsd:date"), Literal("2025-01-31T00:00:00.0000001", "xsd:dateTime")),
    *((), (1,), (1, ("x", Decimal("0.5"))), Term("rack", 3, "a"), Term("-up"), Term("literal", "a", "b")),
]


@pytest.mark.parametrize("value", VALUES, ids=range(len(VALUES)))
def test_a_value_comes_back_as_it_went_in(value: object) -> None:
    answer = only("q(@same(X)) :- p(X).", facts={"p": [(value,)]}, functions={"same": lambda it: it})
    for [(back,)] in (answer["p"], answer["q"]):
        assert (type(back), back, getattr(back, "tag", None)) == (type(value), value, getattr(value, "tag", None))


def test_a_str_is_a_string_and_a_term_a_constant() -> None:
    answer = only("", facts={"p": ["red", Term("red")], "-q": [[Decimal("5.00"), 1]]})
    assert sorted(answer.atoms) == ["-q(5,1)", 'p("red")', "p(red)"]
    assert [type(value) for (value,) in answer["p"]] == [str, str]


def test_facts_are_values_that_compute_exactly() -> None:
    facts = {"p": [Decimal("0.1"), Decimal("0.2")], "due": [date(2024, 2, 28)]}
    answer = only('t(S) :- S = #sum { X : p(X) }. d(@days(D,literal("2024-03-01","xsd:date"))) :- due(D).', facts=facts)
    assert (answer["t"], answer["d"]) == ([(Decimal("0.3"),)], [(2,)])


def test_a_function_runs_on_the_calling_thread_and_may_solve() -> None:
    database = sqlite3.connect(":memory:")
    functions: dict[str, Any] = {
        "double": lambda x: database.execute("select 2 * ?", (x,)).fetchone()[0],
        "count": lambda n: len(list(owlingo.solve(f"{{ a(1..{n}) }}.", models=0))),
    }
    assert only("p(@double(1..2),@count(3)).", functions=functions)["p"] == [(2, 8), (4, 8)]
    database.close()


def test_a_function_s_exception_is_the_cause_of_an_error_with_the_rule_s_place() -> None:
    functions = {"inverse": lambda x: Fraction(1, x)}
    with pytest.raises(owlingo.Error, match=r"@inverse\(0\)") as raised:
        owlingo.solve("n(0..1).\np(@inverse(X)) :- n(X).", functions=functions)
    assert (raised.value.line, type(raised.value.__cause__)) == (2, ZeroDivisionError)
    assert only("n(0..1). p(@inverse(X)) :- n(X), X != 0.", functions=functions)["p"] == [(1,)]
    with pytest.raises(SystemExit):
        owlingo.solve("p(@leave(1)).", functions={"leave": exit})


def test_a_warning_has_its_place_and_is_charged_to_the_caller() -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        only("a.\nb :- typo.")
    [warning] = caught
    assert isinstance(warning.message, owlingo.InputWarning)
    assert (warning.message.file, warning.message.line, warning.filename) == ("<rules>", 2, __file__)


def test_a_search_without_end_can_be_closed_or_dropped() -> None:
    with owlingo.solve("{ a(1..60) }.", models=0) as answers:
        assert len({next(answers) for _ in range(200)}) == 200
    assert (list(answers), answers.exhausted) == ([], False)
    assert next(owlingo.solve("{ a(1..60) }. b.", models=0))["b"] == [()]
    gc.collect()


def test_an_ontology_takes_a_list_of_paths(tmp_path: Path) -> None:
    paths = [tmp_path / "one.omn", tmp_path / "other.omn"]
    for path in paths:
        path.write_text(f"Class: Part  Individual: {path.stem} Types: Part")
    (answer,) = owlingo.solve("part(X) :- DL[Part](X).", ontology=owlingo.Ontology(paths))
    assert answer["part"] == [("one",), ("other",)]


def test_a_state_is_a_plain_data_class_and_its_choices_can_be_replayed() -> None:
    session, other = owlingo.Session("1 { a; b } 1."), owlingo.Session("1 { a; b } 1.")
    session.reject("a")
    other.choose(session.choices[0])
    assert dataclasses.asdict(session.state()) == dataclasses.asdict(other.state())
    assert other.state().forced == ["b"]
