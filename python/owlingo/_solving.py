"""Solving, explaining and validating."""

from collections.abc import Iterable
from typing import Unpack

from . import _native
from ._answers import Answer, Answers
from ._errors import about
from ._options import Options, problem
from ._reasons import Explanation, Violation
from ._sources import Texts
from ._values import Term


def solve(rules: Texts = "", **options: Unpack[Options]) -> Answers:
    """Starts a search, and waits for its first answer or its end.

    Args:
        rules: The program. A `str` is its text, and a `pathlib.Path` a file. A list may have several of each.
        options: See `Options`.

    Returns:
        An iterator, which is empty and false if there is no answer set. Under optimisation each answer is better than
        the one before, and `Answers.last` gives the best.

    Raises:
        Error: The input is wrong.
        Timeout: The `time_limit` was reached. The iterator may raise this too.
    """
    return Answers(problem(rules, options).search())


def explain(
    rules: Texts = "",
    atom: str | Term | None = None,
    *,
    given: Answer | None = None,
    choose: str | Term | Iterable[str | Term] = (),
    reject: str | Term | Iterable[str | Term] = (),
    depth: int = 4,
    width: int = 10,
    **options: Unpack[Options],
) -> Explanation:
    """Says why an atom is true or false, why there is no answer set, or why an ontology is inconsistent.

    Args:
        rules: The program, as for `solve`.
        atom: A ground atom, shown term or dl-atom. Without one, this explains why there is no answer set.
        given: The answer set to explain. The default is the one with which `solve` ends.
        choose: Keep to the answer sets with these atoms.
        reject: Keep to the answer sets without these.
        depth: How many false atoms are followed along one path; 0 is no limit.
        width: How many instances of a rule, or elements of an aggregate, are listed; 0 is no limit.
        options: See `Options`.
    """
    question: dict[str, object] = {"depth": depth, "width": width}
    if atom is not None:
        question["atom"] = atom_text(atom)
    if given is not None:
        question["given"] = str(given)
    for name, atoms in (("choose", choose), ("reject", reject)):
        with about(name):
            question[name] = [atom_text(one) for one in ([atoms] if isinstance(atoms, str | Term) else atoms)]
    return Explanation._from(problem(rules, options).explain(question))


def validate(rules: Texts = "", **options: Unpack[Options]) -> list[Violation]:
    """Lists every violated instance of a constraint, every clash in the ontology, and every class without a member.

    With guesses, the instances are those of an answer set that has the fewest. The arguments are those of `solve`.
    """
    return [Violation._from(record) for record in problem(rules, options).validate()]


def atom_text(atom: str | Term) -> str:
    with about("atom"):
        return atom.encode().decode() if isinstance(atom, str) else _native.atom_text(atom)
