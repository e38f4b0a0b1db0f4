"""The kinds of reasoning that need no program, as `owlingo run` offers them."""

from dataclasses import dataclass
from typing import NamedTuple

from ._sources import Names, Source, Texts, names, sources


class Parts(NamedTuple):
    kind: str
    names: list[str]
    vary: list[str]
    sources: list[Source]


class Encoding:
    """A kind of reasoning, for the option `encoding`. Its answers show `holds(EXPRESSION, x)` for each `ask`."""

    def _parts(self) -> Parts:
        raise TypeError("expected one of the subclasses of Encoding")


@dataclass(frozen=True)
class Cwa(Encoding):
    """What is not entailed is false."""

    close: Names = ()
    """The classes and properties to close. With none, all are closed."""

    def _parts(self) -> Parts:
        return Parts("cwa", names(self.close), [], [])


@dataclass(frozen=True)
class Ecwa(Encoding):
    """Minimal models, with unique names and a closed domain."""

    minimize: Names
    """The classes and properties to minimise."""
    vary: Names = ()
    """Those that may change to that end. All others are fixed."""

    def _parts(self) -> Parts:
        return Parts("ecwa", names(self.minimize), names(self.vary), [])


@dataclass(frozen=True)
class Poole(Encoding):
    """Maximal scenarios of normal defaults, without chaining."""

    defaults: Texts
    """Such as `[; Flier(X)]/[Flier(X)]`. A `str` is a text, and a `pathlib.Path` a file."""

    def _parts(self) -> Parts:
        return Parts("poole", [], [], sources("defaults", self.defaults))


@dataclass(frozen=True)
class Reiter(Encoding):
    """Extensions of any defaults, with chaining."""

    defaults: Texts
    """Such as `[Bird(X); Flier(X)]/[Flier(X)]`. A `str` is a text, and a `pathlib.Path` a file."""

    def _parts(self) -> Parts:
        return Parts("reiter", [], [], sources("defaults", self.defaults))


@dataclass(frozen=True)
class DlSafe(Encoding):
    """Models of the ontology with DL-safe rules."""

    rules: Texts = ()
    """Such as `Man(X) ; Woman(X) :- Person(X), known(X).` A `str` is a text, and a `pathlib.Path` a file."""

    def _parts(self) -> Parts:
        return Parts("dl-safe", [], [], sources("dl-safe rules", self.rules))


@dataclass(frozen=True)
class Repair(Encoding):
    """Maximal sets of assertions that are consistent with the other axioms. The rest show as `dropped`."""

    def _parts(self) -> Parts:
        return Parts("repair", [], [], [])
