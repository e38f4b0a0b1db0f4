"""The options that all ways of solving share."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypedDict

from . import _facts, _native
from ._encodings import Encoding
from ._errors import Error, about
from ._ontology import Document, Ontology
from ._sources import Names, Text, Texts, names, sources


class Options(TypedDict, total=False):
    """The keyword arguments of `solve`, `explain`, `validate` and `Session`. `None` is an option's default."""

    ontology: "Ontology | Document | list[Document] | None"
    """What the dl-atoms ask. Paths and graphs are loaded for this call alone."""
    facts: Mapping[str, Iterable[Any]] | None
    """Predicates with their rows: tuples, single values, or a pandas data frame. A `str` is a string."""
    functions: Mapping[str, Callable[..., object]] | None
    """What the program may call as `@name(...)`. Equal arguments must give equal results."""
    constants: Mapping[str, object] | None
    """Values that replace constants, as `#const` does."""
    models: int | None
    """How many answer sets to find; 0 is all. The default is one, or all on the way to an optimum."""
    consequences: Literal["brave", "cautious"] | None
    """Gives one answer, with the shown atoms of some or of every answer set."""
    query: str | None
    """Shows only `answer(V1,...)` for the variables of a rule body. It is cautious by default."""
    show: Names | None
    """Predicates to show, such as `flies/1`."""
    export: bool | None
    """Shows what `#export` names and what an encoding is asked, for `Answer.graph` and `Answer.turtle`."""
    iris: bool | None
    """Gives individuals as `<iri>`."""
    encoding: Encoding | None
    """A kind of reasoning that needs no program."""
    ask: Names | None
    """The class expressions and properties that the encoding is asked about."""
    theory: Text | None
    """An ALCI(ID) theory, whose models over the program's facts are the answers."""
    semantics: Literal["strong", "weak", "well-founded", "flp", "well-supported", "standard"] | None
    """Which interpretations count as answers."""
    engine: Literal["auto", "tableau", "horn", "whelk"] | None
    """The reasoner."""
    unique_names: bool | None
    """Different names are different things."""
    closed_domain: bool | None
    """Nothing exists but the ontology's individuals."""
    ignore_unsupported: bool | None
    """Go on even where what an ontology has set aside could matter. Answers may then be wrong."""
    threads: int | None
    """How many threads search, from 1 to 64."""
    clingo_arguments: Names | None
    """Passed to clingo, such as `--opt-mode=optN`."""
    time_limit: float | None
    """Seconds until `Timeout` is raised; 0 is no limit. In a session each search has them anew."""


def problem(rules: Texts, options: Options) -> _native.Problem:
    """Parses the program, and checks the options."""
    for name in options.keys() - Options.__optional_keys__:
        from difflib import get_close_matches

        nearest = get_close_matches(name, Options.__optional_keys__, 1)
        raise Error(f"there is no option `{name}`" + "".join(f"; did you mean `{it}`?" for it in nearest))
    with about("rules"):
        program = sources("rules", rules)
    for source in program:
        if isinstance(source, tuple) and re.fullmatch(r"[^\s%]+\.[A-Za-z]\w*", source[1]):
            raise Error(f"a str is the text of a program; give a file as pathlib.Path({source[1]!r})")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    facts = _facts.tables(given.pop("facts", {}))
    with about("time_limit"):
        seconds = float(given.pop("time_limit", 0))
        if not seconds >= 0:
            raise ValueError("expected a number of seconds")
    held: list[tuple[str, str]] = []
    for name, value in given.items():
        with about(name):
            given[name] = _for_native(name, value, held, bool(options.get("ignore_unsupported")))
    return _native.Problem(program, held, facts, given, seconds or None)


def _for_native(name: str, value: Any, held: list[tuple[str, str]], ignore_unsupported: bool) -> object:
    """Adds to `held` the texts that the result names as files."""
    match name:
        case "ontology" if isinstance(value, Ontology):
            return value._native
        case "ontology":
            return Ontology(value, ignore_unsupported=ignore_unsupported)._native
        case "show" | "ask" | "clingo_arguments":
            return names(value)
        case "constants":
            return list(dict(value).items())
        case "functions":
            for key, function in dict(value).items():
                if not callable(function):
                    raise TypeError(f"`{key}` is no function")
            return list(dict(value).items())
        case "encoding" if isinstance(value, Encoding):
            parts = value._parts()
            held.extend(source for source in parts.sources if isinstance(source, tuple))
            return *parts[:3], [source if isinstance(source, str) else source[0] for source in parts.sources]
        case "encoding":
            raise TypeError(f"expected an encoding such as owlingo.Cwa(), not {value!r}")
        case "theory" if isinstance(value, os.PathLike):
            try:
                return os.fsdecode(value), Path(value).read_bytes()
            except OSError as error:
                raise Error(f"cannot read `{os.fsdecode(value)}`: {error.strerror}", file=os.fsdecode(value)) from error
        case "theory":
            return "<theory>", str.encode(value)
    return value
