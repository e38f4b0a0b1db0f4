"""Answers, and the search that gives them."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from . import _native
from ._errors import Error, about
from ._values import number

if TYPE_CHECKING:
    import pandas
    import rdflib


def _signature(predicate: str) -> tuple[str, int | None]:
    if isinstance(predicate, str) and predicate.isprintable():
        name, slash, arity = predicate.partition("/")
        if not slash or (arity.isdecimal() and len(arity) < 10):
            return name, int(arity) if slash else None
    raise Error(f"expected a predicate such as `buy` or `buy/2`, not {predicate!r}")


class Answer:
    """An answer set, a set of consequences or the well-founded model: its shown atoms, by predicate.

    Iterating gives the names of the predicates that have a true atom, so `dict(answer)` has all rows.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _native.Answer) -> None:
        self._native = native

    def __getitem__(self, predicate: str) -> list[tuple[Any, ...]]:
        """The arguments of the true atoms of `buy`, `buy/2` or `-flies`, in clingo's order. There may be none.

        Shown terms that are no atoms are under the empty name.
        """
        return self._native.rows(*_signature(predicate))

    def keys(self) -> list[str]:
        """The names of the predicates that have a true atom, sorted."""
        return self._native.predicates()

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, item: str) -> bool:
        """Whether a predicate has a true atom, or an atom such as `part(rim)` is true."""
        return item in self.atoms if "(" in item else bool(self[item])

    @property
    def atoms(self) -> list[str]:
        """The true atoms as a program writes them, in clingo's order."""
        return self._native.atoms()

    @property
    def undefined(self) -> list[str]:
        """The atoms that the well-founded model leaves undefined. There is none under the other semantics."""
        return self._native.undefined()

    @property
    def costs(self) -> list[int | Decimal | Fraction]:
        """The exact costs, the highest priority first. There is none without optimisation."""
        return [number(cost) for cost in self._native.costs()]

    def frame(self, predicate: str, columns: list[str] | None = None) -> pandas.DataFrame:
        """The rows of a predicate as a data frame. Needs pandas.

        The columns are named by default after the variables in the predicate's rule, or in the query.
        """
        import pandas

        rows = self[predicate]
        if len({len(row) for row in rows}) > 1:
            raise Error(f"`{predicate}` has several arities; name one, as in `{predicate}/{len(rows[0])}`")
        if columns is None:
            columns = self._native.headings(*_signature(predicate))
        with about("columns"):
            return pandas.DataFrame(rows, columns=columns)

    def turtle(self) -> str:
        """The answer as assertions, by the program's `#export`. The solve must have had `export=True`."""
        try:
            return self._native.turtle()
        except Error as error:
            error.add_note("`turtle` and `graph` take an answer of a solve with export=True")
            raise

    def graph(self) -> rdflib.Graph:
        """As `turtle`, but as a graph. Needs rdflib."""
        import rdflib

        return rdflib.Graph().parse(data=self.turtle(), format="turtle")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answer) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __deepcopy__(self, _: object) -> Self:
        """An answer never changes. This lets `dataclasses.asdict` take a `State`."""
        return self

    def _content(self) -> tuple[tuple[object, ...], ...]:
        return tuple(self.atoms), tuple(self.undefined), tuple(self.costs)

    def __str__(self) -> str:
        return " ".join(self.atoms)

    def __repr__(self) -> str:
        atoms = self.atoms
        return f"<Answer {' '.join(atoms[:20])}{' ...' * (len(atoms) > 20)}>"


class Answers(Iterator[Answer]):
    """The answers of a search, which keeps a few ahead of the iterator. Closing or dropping this stops the search.

    Attributes:
        exhausted: The iterator has run out, and there is no further answer set.
        optimal: The iterator has run out, and its last answer is proven to have the least costs.
    """

    def __init__(self, search: _native.Search) -> None:
        self.exhausted = False
        self.optimal = False
        self._search: _native.Search | None = search
        self._lock = threading.RLock()
        self._first = self._take()
        self._has_any = self._first is not None

    def __next__(self) -> Answer:
        with self._lock:
            answer, self._first = self._first or self._take(), None
        if answer is None:
            raise StopIteration
        return answer

    def _take(self) -> Answer | None:
        if (search := self._search) is None:
            return None
        try:
            native = search.next()
        except BaseException as error:
            # Where another thread has closed this, the search's end is no news.
            is_closed, self._search = self._search is None, None
            if is_closed and isinstance(error, Error):
                return None
            raise
        if native is None:
            self.exhausted, self.optimal = search.outcome()
            self._search = None
        return native and Answer(native)

    def __bool__(self) -> bool:
        """Whether the search has found any answer."""
        return self._has_any

    def last(self) -> Answer | None:
        """Runs the search to its end, and gives the last of the remaining answers: under optimisation, the best."""
        return next(iter(deque(self, maxlen=1)), None)

    def close(self) -> None:
        """Stops the search, also from another thread. The iterator then runs out."""
        search, self._search, self._first = self._search, None, None
        if search is not None:
            search.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
