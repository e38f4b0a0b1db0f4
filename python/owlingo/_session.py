"""Configuring step by step."""

import sys
import threading
from dataclasses import dataclass, field
from typing import Unpack

from ._answers import Answer
from ._errors import Error, about
from ._options import Options, problem
from ._reasons import Explanation
from ._solving import atom_text
from ._sources import Texts
from ._values import Term


@dataclass(frozen=True)
class State:
    """What the choices leave. Atoms are written as in a program, and a rejection as `not part(rim)`."""

    forced: list[str] = field(default_factory=list)
    """The shown atoms that are in every answer set that meets the choices."""
    open: list[str] = field(default_factory=list)
    """Those in some of them, but not in all."""
    excluded: list[str] = field(default_factory=list)
    """Those in none of them, which were possible before the choices."""
    best: Answer | None = None
    """An optimal answer set, or any without optimisation. It is `None` if the choices clash."""
    optimal: bool = False
    """Whether `best` is proven best. It is not if the time limit ended the search for a better one."""
    conflict: list[str] | None = None
    """A minimal set of choices that clash, or `None`. It is empty if the program has no answer set at all."""
    repairs: list[list[str]] = field(default_factory=list)
    """Minimal sets of choices to give up, the smallest first."""

    @property
    def satisfiable(self) -> bool:
        """Whether some answer set meets the choices."""
        return self.conflict is None


class Session:
    """A program that is ground once, and then asked what a changing list of choices leaves.

    The arguments are those of `solve`. An atom is a text such as `part(bike,steel)`, or a `Term`. One that no rule can
    give is an `Error` that names the nearest, and changes nothing. After Ctrl-C or a `Timeout` the session goes on.
    """

    def __init__(self, rules: Texts = "", **options: Unpack[Options]) -> None:
        self._native = problem(rules, options).session()
        self._lock = threading.RLock()

    @property
    def choices(self) -> list[str]:
        """The choices, the oldest first, as `part(rim)` or `not part(rim)`."""
        with self._lock:
            return self._native.choices()

    def choose(self, atom: str | Term) -> None:
        """Keeps to the answer sets with this atom. That replaces a rejection of it."""
        with self._lock:
            self._native.choose(atom_text(atom))

    def reject(self, atom: str | Term) -> None:
        """Keeps to the answer sets without this atom. That replaces a choice of it."""
        with self._lock:
            self._native.reject(atom_text(atom))

    def undo(self, choice: str | Term | None = None) -> None:
        """Takes back the choice or rejection of an atom, or else the last one. It also takes the items of a repair."""
        with self._lock:
            if choice is None and not self.choices:
                raise Error("there is no choice to take back")
            self._native.undo(atom_text(self.choices[-1] if choice is None else choice))

    def reset(self) -> None:
        """Takes back all choices."""
        with self._lock:
            self._native.reset()

    def set(self, atom: str | Term, value: bool = True) -> None:
        """Gives an `#external` atom its truth. That changes the problem and is no choice, so no repair undoes it."""
        with self._lock:
            self._native.set(atom_text(atom), bool(value))

    def state(self, *, best: bool = True, repairs: int = 20) -> State:
        """What the choices leave, or why they clash.

        Args:
            best: Whether to search for the best answer set too.
            repairs: How many repairs to list at most; 0 is all.
        """
        with about("repairs"):
            if repairs < 0 or repairs != int(repairs):
                raise ValueError("expected a count")
        with self._lock:
            if (atoms := self._native.sort()) is None:
                most = min(int(repairs) or sys.maxsize, sys.maxsize)
                return State(conflict=self._native.conflict() or [], repairs=self._native.repairs(most))
            forced, open_atoms, excluded = atoms
            if best and (found := self._native.best()):
                return State(forced, open_atoms, excluded, Answer(found[0]), found[1])
            return State(forced, open_atoms, excluded)

    def why(self, atom: str | Term | None = None) -> Explanation:
        """Which choices, rules, facts and axioms force or exclude the atom. Without one, which of them clash.

        The verdict on an atom is `forced`, `excluded`, `open`, or `impossible`, which is excluded without any choice.
        """
        with self._lock:
            return Explanation._from(self._native.why(None if atom is None else atom_text(atom)))
