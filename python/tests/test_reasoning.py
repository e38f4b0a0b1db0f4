"""Sessions, explanations, validation and the encodings."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import owlingo
import pytest
from owlingo import Term

EXAMPLES = Path(__file__).parents[2] / "examples"
BIRDS = owlingo.Ontology(
    text="""Class: Bird  Class: Flier  Class: Penguin SubClassOf: Bird, not Flier
    Individual: tweety Types: Bird  Individual: tux Types: Penguin"""
)
BIKE = """{ part(motor;rim;disc) }. #external hills.
:- part(motor), part(rim).
:- not part(rim), not part(disc).
:- hills, not part(motor).
#minimize { 400 : part(motor); 20 : part(rim); 60 : part(disc) }. #show part/1."""


def test_a_session_sorts_the_atoms_by_the_choices() -> None:
    session = owlingo.Session(BIKE)
    session.choose(Term("part", Term("motor")))
    state = session.state()
    assert (state.forced, state.open, state.excluded) == (["part(disc)", "part(motor)"], [], ["part(rim)"])
    assert state.best is not None
    assert (state.best["part"], state.best.costs, state.optimal) == ([("disc",), ("motor",)], [460], True)
    assert (state.satisfiable, state.conflict, state.repairs) == (True, None, [])
    assert session.why("part(rim)").verdict == "excluded"
    session.undo()
    assert len(session.state(best=False).open) == 3
    session.set("hills")
    assert "part(motor)" in session.state().forced


def test_a_conflict_has_repairs_that_can_be_carried_out() -> None:
    session = owlingo.Session(BIKE)
    session.choose("part(motor)")
    session.reject("part(disc)")
    state = session.state()
    assert (state.satisfiable, state.best, state.conflict) == (False, None, ["part(motor)", "not part(disc)"])
    assert state.repairs == [["part(motor)"], ["not part(disc)"]] == session.state(repairs=0).repairs
    assert len(session.state(repairs=1).repairs) == 1
    assert {"chosen", "rejected"} <= {node.kind for node in session.why().nodes}
    session.undo(state.repairs[1][0])
    assert session.state().satisfiable
    session.reset()
    assert session.choices == []


def test_a_misspelt_atom_loses_no_choice() -> None:
    session = owlingo.Session(BIKE)
    session.choose("part(rim)")
    with pytest.raises(owlingo.Error, match=r"part\(motor\)"):
        session.choose("part(moter)")
    assert session.choices == ["part(rim)"]


def test_threads_share_an_ontology_and_a_session() -> None:
    session = owlingo.Session(BIKE)

    def work(_: int) -> tuple[list[str], int]:
        return next(owlingo.solve("p(X) :- DL[Penguin](X).", ontology=BIRDS)).atoms, len(session.state().open)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == [(["p(tux)"], 3)] * 12


def test_an_explanation_is_a_graph_and_a_text() -> None:
    why = owlingo.explain("bird(X) :- DL[Bird](X).", "bird(tux)", ontology=BIRDS)
    assert (why.verdict, why.root.atom) == ("true", "bird(tux)")
    [rule] = why.root.children
    assert (rule.kind, rule.file, rule.line) == ("rule", "<rules>", 1)
    assert "axiom: Penguin SubClassOf Bird" in str(why)


def test_an_explanation_is_of_the_given_answer_or_of_a_clash() -> None:
    for answer in owlingo.solve("{a}.", models=0):
        assert owlingo.explain("{a}.", "a", given=answer).verdict == ("true" if "a" in answer else "false")
    assert "chosen: part(rim)" in str(owlingo.explain(BIKE, choose=["part(motor)", "part(rim)"]))


def test_validation_lists_every_violation() -> None:
    found = owlingo.validate("% No age is negative.\n:- age(X,N), N < 0.", facts={"age": [("a", -3), ("b", 1)]})
    assert found == [owlingo.Violation("constraint", "No age is negative.", "<rules>", 2, {"X": "a", "N": -3}, [])]
    assert owlingo.validate(ontology=BIRDS) == []
    [clash] = owlingo.validate(ontology=owlingo.Ontology(text="Class: A  Individual: x Types: A, not A"))
    assert (clash.kind, len(clash.axioms)) == ("clash", 2)


@pytest.mark.parametrize(
    ("encoding", "ask", "expected"),
    [
        (owlingo.Cwa(close="Penguin"), "not Penguin", ["tweety"]),
        (owlingo.Ecwa(minimize=["Penguin"], vary="Flier"), "not Penguin", ["tweety"]),
        (owlingo.Reiter("[Bird(X); Flier(X)]/[Flier(X)]"), "Flier", ["tweety"]),
        (owlingo.Poole(["[; Flier(X)]/[Flier(X)]"]), "Flier", ["tweety"]),
        (owlingo.DlSafe("Penguin(X) :- Bird(X), known(X). known(tweety)."), "Penguin", ["tux", "tweety"]),
        (owlingo.Repair(), "Bird", ["tux", "tweety"]),
    ],
)
def test_each_encoding_answers(encoding: owlingo.Encoding, ask: str, expected: list[str]) -> None:
    [answer] = owlingo.solve(ontology=BIRDS, encoding=encoding, ask=ask, consequences="cautious")
    assert answer["holds"] == [(ask, individual) for individual in expected]


@pytest.mark.parametrize(
    ("name", "rules", "options"),
    [
        (
            "balls",
            EXAMPLES / "balls/board.lp",
            {"theory": EXAMPLES / "balls/move.dlid", "show": ["disappears/1", "up'/2", "left'/2"]},
        ),
        ("birds", EXAMPLES / "birds/birds.lp", {}),
    ],
)
def test_shipped_examples_give_their_expected_atoms(name: str, rules: Path, options: dict[str, Any]) -> None:
    expected = [set(line.split()) for line in (EXAMPLES / name / "expected.txt").read_text().splitlines()]
    assert set(next(owlingo.solve(rules, **options)).atoms) in expected
