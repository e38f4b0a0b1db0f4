"""Ontologies, from files, texts and rdflib's graphs."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._errors import Error, about
from ._sources import Names, Source, named, names

if TYPE_CHECKING:
    import rdflib

Document: TypeAlias = "str | os.PathLike[str] | rdflib.Graph"

PREFIX = re.compile(r"([^\W\d_]([\w.-]*[\w-])?)?")
IRI = re.compile(r'[A-Za-z][\w+.-]*:[^\x00-\x20<>"{}|^`\\]*')


class Ontology:
    """An ontology that is loaded once, for any number of solves, sessions and threads. It never changes.

    Args:
        documents: Paths of files in any format that owlingo reads, `rdflib.Graph`s, or lists of those. Together
            they are one ontology.
        text: One or more documents as strings.
        without_imports: The IRIs of imports to go on without.
        ignore_unsupported: Go on even where what is beyond OWL 2 DL could matter. Answers may then be wrong.

    Raises:
        Error: A document cannot be read.
    """

    def __init__(
        self,
        *documents: Document | Sequence[Document],
        text: Names = (),
        without_imports: Names = (),
        ignore_unsupported: bool = False,
    ) -> None:
        with about("Ontology"):
            listed = [one for given in documents for one in (given if isinstance(given, list | tuple) else [given])]
            sources = [_source(document, index) for index, document in enumerate(listed)]
            sources += [named("ontology", one, index) for index, one in enumerate(names(text))]
            self._native = _native.Ontology(sources, names(without_imports), bool(ignore_unsupported))
        self._names = [source if isinstance(source, str) else source[0] for source in sources]

    @property
    def set_aside(self) -> list[str]:
        """What the documents say beyond OWL 2 DL. A solve fails if one of these could change its answers."""
        return self._native.set_aside()

    def __repr__(self) -> str:
        return f"<Ontology of {', '.join(self._names) or 'nothing'}>"


def _source(document: object, index: int) -> Source:
    if isinstance(document, str) and "\n" in document:
        raise Error("a str is the path of a file here; give a document itself as Ontology(text=...)")
    if isinstance(document, str | os.PathLike):
        return os.fsdecode(document)
    if (module := sys.modules.get("rdflib")) and isinstance(document, module.Graph):
        return named("graph", _turtle(document), index)
    raise TypeError(f"expected a path or an rdflib.Graph, not {type(document).__name__}")


def _turtle(graph: rdflib.Graph) -> str:
    """The prefixes, and then N-Triples: rdflib's own Turtle is slow to write, and rounds doubles."""
    import rdflib

    bound = [(prefix, iri) for prefix, iri in graph.namespaces() if PREFIX.fullmatch(prefix) and IRI.fullmatch(iri)]
    prefixes = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in bound)
    if isinstance(graph, rdflib.ConjunctiveGraph | rdflib.Dataset):
        dataset, graph = graph, rdflib.Graph()
        for quad in dataset.quads((None, None, None, None)):
            graph.add(quad[:3])
    try:
        return prefixes + graph.serialize(format="nt")
    except Exception as error:  # It has no class of its own for an IRI that cannot be written.
        raise Error(f"rdflib cannot write the graph: {error}") from error
