"""Pieces of functional syntax, and choices, that the modelled problems share."""

from collections.abc import Iterable
from random import Random

from workloads import Workload

XSD = "http://www.w3.org/2001/XMLSchema#"


def integer(number: int) -> str:
    """A literal in functional syntax."""
    return f'"{number}"^^<{XSD}integer>'


def integers(**facets: int) -> str:
    """A data range, such as integers(minInclusive=4)."""
    restrictions = " ".join(f"<{XSD}{facet}> {integer(bound)}" for facet, bound in facets.items())
    return f"DatatypeRestriction(<{XSD}integer> {restrictions})"


def one_of(*names: str) -> str:
    return f"ObjectOneOf({' '.join(':' + name for name in names)})"


def some(role: str, filler: str) -> str:
    return f"ObjectSomeValuesFrom({role} {filler})"


def only(role: str, filler: str) -> str:
    return f"ObjectAllValuesFrom({role} {filler})"


def rule(body: str, head: str) -> str:
    """A SWRL rule from atoms such as `r(x,y) C(x) d[x,v] greaterThan<v,w>`; brackets mark a data property."""

    def atom(text: str) -> str:
        position = min(text.index(bracket) for bracket in "([<" if bracket in text)
        name, names = text[:position], text[position + 1 : -1].split(",")
        variables = " ".join(f"Variable(:{variable})" for variable in names)
        if text[position] == "<":
            return f"BuiltInAtom(<http://www.w3.org/2003/11/swrlb#{name}> {variables})"
        kind = "Class" if len(names) == 1 else "DataProperty" if text[position] == "[" else "ObjectProperty"
        return f"{kind}Atom({name if ':' in name else ':' + name} {variables})"

    return f"DLSafeRule(Body({' '.join(map(atom, body.split()))}) Head({atom(head)}))"


def tell_number(w: Workload, name: str, subject: str, number: int) -> None:
    """As `Workload.tell`, for a data property."""
    w.abox.append(f"DataPropertyAssertion(:{name} :{subject} {integer(number)})")
    w.triples.append(f":{subject} :{name} {number} .")
    w.facts.append(f"{name}({subject},{number}).")


def all_different(w: Workload, names: Iterable[str]) -> None:
    """Protégé's "Make all individuals different"."""
    w.tbox.append(f"DifferentIndividuals({' '.join(':' + name for name in names)})")


def options(rng: Random, planted: int, count: int, k: int) -> list[int]:
    """The planted choice, which keeps the instance satisfiable, among up to k - 1 random others."""
    return sorted({planted, *rng.sample(range(count), min(k - 1, count))})
