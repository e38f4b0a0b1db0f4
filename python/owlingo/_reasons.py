"""Explanations and violations."""

from dataclasses import dataclass, field
from typing import Any, Self

NodeRecord = tuple[str, str, str | None, tuple[str, int | None, int | None] | None, list[int]]
ExplanationRecord = tuple[str, str, list[str], list[NodeRecord], str]
ViolationRecord = tuple[
    str, str, tuple[str, int | None, int | None] | None, list[str], tuple[Any, ...], list[NodeRecord]
]


@dataclass(frozen=True, eq=False)
class Node:
    """One line of an explanation."""

    kind: str
    """What it is about, such as `atom`, `rule`, `fact`, `axiom` or `chosen`."""
    text: str
    """The line, for a person."""
    atom: str | None
    """The atom or dl-atom that it is about."""
    file: str | None
    """Where the rule, fact or axiom stands."""
    line: int | None
    children: list["Node"] = field(default_factory=list, repr=False)
    """Its reasons. Several nodes may share one, but there is no cycle."""


def _node(record: NodeRecord) -> Node:
    kind, text, atom, place, _ = record
    return Node(kind, text, atom, *(place[:2] if place else (None, None)))


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why an atom has its truth, or why there is no answer set. `str()` gives the tree of `owlingo explain`."""

    question: str
    """The question in words."""
    verdict: str
    """The answer in a word or a few, such as `true`, `excluded` or `no answer set`."""
    notes: list[str]
    """Which answer set this is about, and how the atom fares in the others."""
    nodes: list[Node] = field(repr=False)
    """All nodes, in the order in which a reader meets them."""
    _text: str = field(repr=False)

    @property
    def root(self) -> Node:
        """The node from which all others are reached."""
        return self.nodes[0]

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    @classmethod
    def _from(cls, record: ExplanationRecord) -> Self:
        question, verdict, notes, records, text = record
        nodes = list(map(_node, records))
        for node, (*_, children) in zip(nodes, records, strict=True):
            node.children.extend(nodes[child] for child in children)
        return cls(question, verdict, notes, nodes, text)


@dataclass(frozen=True)
class Violation:
    """One entry of what `validate` finds."""

    kind: str
    """`constraint`, `clash`, `empty-class` or `no-answer-set`."""
    message: str
    """For a constraint, the comment above it, or else its text."""
    file: str | None
    """Where the constraint stands, or one of the axioms."""
    line: int | None
    bindings: dict[str, Any]
    """The constraint's variables with their values."""
    axioms: list[Node]
    """The axioms behind a clash or an empty class, none of which can be dropped."""

    @classmethod
    def _from(cls, record: ViolationRecord) -> Self:
        kind, message, place, variables, values, axioms = record
        file, line = place[:2] if place else (None, None)
        return cls(kind, message, file, line, dict(zip(variables, values, strict=True)), list(map(_node, axioms)))
