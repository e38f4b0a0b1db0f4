"""rdflib and pandas, in and out."""

import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy
import owlingo
import pandas
import pytest
import rdflib
from rdflib import OWL, RDF

EX = rdflib.Namespace("http://example.org/shop#")


@pytest.mark.parametrize("kind", [rdflib.Graph, rdflib.Dataset])
def test_a_graph_keeps_its_prefixes_and_its_digits(kind: type[rdflib.Graph]) -> None:
    whole = kind()
    whole.bind("ex", EX)
    graph = whole.graph(EX.named) if isinstance(whole, rdflib.Dataset) else whole
    graph.add((EX.weight, RDF.type, OWL.DatatypeProperty))
    graph.add((EX.lamp, EX.weight, rdflib.Literal(0.1234567890123)))
    [answer] = owlingo.solve("w(X,W) :- DL[ex:weight](X,W).", ontology=owlingo.Ontology(whole))
    assert answer["w"] == [("lamp", 0.1234567890123)]


def test_rdflib_s_terms_are_facts_and_an_answer_is_a_graph() -> None:
    graph = rdflib.Graph()
    graph.add((EX.price, RDF.type, OWL.DatatypeProperty))
    graph.add((EX.lamp, RDF.type, EX.Product))
    rules = "offer(X,P*2) :- cost(X,P), DL[Product](X). #export price += offer."
    facts = {"cost": [(EX.lamp, rdflib.Literal(Decimal("9.99")))]}
    [answer] = owlingo.solve(rules, ontology=graph, facts=facts, export=True)
    assert (EX.lamp, EX.price, rdflib.Literal(Decimal("19.98"))) in answer.graph()
    with pytest.raises(owlingo.Error, match="export=True"):
        next(owlingo.solve("a.")).graph()
    with pytest.raises(owlingo.Error, match="blank node"):
        owlingo.solve(facts={"p": [rdflib.BNode()]})


def test_a_frame_gives_a_fact_for_each_row() -> None:
    frame = pandas.DataFrame(
        {
            "name": ["lamp", "desk"],
            "stock": pandas.array([3, None], dtype="Int64"),
            "weight": numpy.array([0.1, numpy.nan], dtype="float32"),
            "due": pandas.to_datetime(["2025-01-31 09:30", "NaT"]),
            "sold": [True, False],
        }
    )
    rows = [("desk", None, None, None, False), ("lamp", 3, 0.1, datetime(2025, 1, 31, 9, 30), True)]
    for given in (frame, frame.set_index("name")):
        [answer] = owlingo.solve(facts={"part": given, "name": frame["name"]})
        assert (answer["part"], answer["name"]) == (rows, [("desk",), ("lamp",)])


def test_numpy_s_values_are_python_s() -> None:
    row = (numpy.int8(3), numpy.True_, numpy.float64(0.5), numpy.datetime64("2025-01-31"), numpy.timedelta64(2, "D"))
    [answer] = owlingo.solve(facts={"p": [row], "q": numpy.array([[1, 2]])})
    assert (answer["p"], answer["q"]) == ([(3, True, 0.5, date(2025, 1, 31), timedelta(2))], [(1, 2)])


def test_a_predicate_is_a_frame() -> None:
    [answer] = owlingo.solve("buy(lamp,19.99). p(1). p(1,2).")
    assert answer.frame("buy", ["item", "price"]).to_dict("records") == [{"item": "lamp", "price": Decimal("19.99")}]
    assert list(next(owlingo.solve("p(1,2).", query="p(Low,High)")).frame("answer").columns) == ["Low", "High"]
    assert list(answer.frame("absent", ["item"]).columns) == ["item"]
    with pytest.raises(owlingo.Error, match="several arities"):
        answer.frame("p")


def test_neither_library_is_needed_or_imported() -> None:
    script = "import sys, owlingo; owlingo.solve(facts={'p': [0.5]}); print({'pandas', 'rdflib'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
