"""A solver for dl-programs: answer set programs that query and extend OWL ontologies.

>>> import owlingo
>>> birds = owlingo.Ontology(text="Class: Bird  Class: Penguin SubClassOf: Bird  Individual: tux Types: Penguin")
>>> for answer in owlingo.solve("bird(X) :- DL[Bird](X).", ontology=birds):
...     print(answer["bird"])
[('tux',)]
"""

from ._answers import Answer, Answers
from ._encodings import Cwa, DlSafe, Ecwa, Encoding, Poole, Reiter, Repair
from ._errors import Error, InputWarning, Timeout
from ._native import VERSION as _VERSION
from ._ontology import Ontology
from ._options import Options
from ._reasons import Explanation, Node, Violation
from ._session import Session, State
from ._solving import explain, solve, validate
from ._values import Literal, Term

__version__: str = _VERSION

__all__ = [
    "Answer",
    "Answers",
    "Cwa",
    "DlSafe",
    "Ecwa",
    "Encoding",
    "Error",
    "Explanation",
    "InputWarning",
    "Literal",
    "Node",
    "Ontology",
    "Options",
    "Poole",
    "Reiter",
    "Repair",
    "Session",
    "State",
    "Term",
    "Timeout",
    "Violation",
    "explain",
    "solve",
    "validate",
]
