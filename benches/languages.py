"""Times WORL and ALCI(ID) beside the same rules in plain clingo, in turns, and checks that the answers agree."""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median

from measure import Measurement, clingo, measure, owlingo
from workloads import NAMESPACE, WORKLOADS

CAMPUS_AXIOMS = """
SubClassOf(ObjectUnionOf(:Graduate ObjectSomeValuesFrom(:takes :Seminar)) :Attending)
SubClassOf(:Seminar :Course)
ObjectPropertyRange(:takes :Course)
SubClassOf(ObjectUnionOf(:Graduate ObjectSomeValuesFrom(:takes :Course)) :Student)
SubObjectPropertyOf(ObjectPropertyChain(:memberOf :partOf) :memberOf)
TransitiveObjectProperty(:partOf)
InverseObjectProperties(:advisor :advises)
ObjectPropertyRange(:advisor :Teacher)
SubClassOf(
    ObjectIntersectionOf(:Student ObjectComplementOf(:Attending) ObjectSomeValuesFrom(:memberOf :Faculty)) :Flagged)
SubClassOf(ObjectSomeValuesFrom(:advises :Flagged) :Notified)
"""

CAMPUS_RULES = """
attending(X) :- graduate(X).
attending(X) :- takes(X,Y), seminar(Y).
course(X) :- seminar(X).
course(Y) :- takes(X,Y).
student(X) :- graduate(X).
student(X) :- takes(X,Y), course(Y).
memberOf(X,Z) :- memberOf(X,Y), partOf(Y,Z).
partOf(X,Z) :- partOf(X,Y), partOf(Y,Z).
advises(Y,X) :- advisor(X,Y).
advisor(Y,X) :- advises(X,Y).
teacher(Y) :- advisor(X,Y).
flagged(X) :- student(X), not attending(X), memberOf(X,Y), faculty(Y).
notified(X) :- advises(X,Y), flagged(Y).
"""

Arguments = list[str | Path]


def worl(students: int, folder: Path) -> Arguments:
    """The campus data in Turtle, under axioms that are read as rules."""
    campus, shown = WORKLOADS["campus"].generate(students, Random(1)), "#show notified/1.\n"
    campus.write(folder)
    (folder / "rules.ofn").write_text(f"Prefix(:=<{NAMESPACE}>)\nOntology({CAMPUS_AXIOMS})\n")
    (folder / "program.lp").write_text('#rules "rules.ofn". #rules "data.ttl".\n' + shown)
    (folder / "twin.lp").write_text(CAMPUS_RULES + shown + "\n".join(campus.facts))
    return ["solve", folder / "program.lp"]


def closure(length: int, folder: Path) -> Arguments:
    """The transitive closure of a chain, all of which is printed."""
    chain = "".join(f"up({link + 1},{link}).\n" for link in range(1, length))
    (folder / "theory.dlid").write_text("Above := Up or Up o Above.\n")
    (folder / "chain.lp").write_text(chain)
    (folder / "twin.lp").write_text(
        "above(X,Y) :- up(X,Y).\nabove(X,Y) :- up(X,Z), above(Z,Y).\n#show above/2.\n" + chain
    )
    return ["expand", folder / "theory.dlid", folder / "chain.lp"]


PROBLEMS: dict[str, tuple[Callable[[int, Path], Arguments], int]] = {
    "worl": (worl, 100_000),
    "closure": (closure, 1000),
}


def answers(run: Measurement) -> list[set[str]] | None:
    try:
        return [set(witness["Value"]) for witness in json.loads(run.output)["Call"][-1]["Witnesses"]]
    except (ValueError, KeyError):
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS), metavar="NAME[=SIZE]")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Problem | Size | owlingo | clingo | Ratio | owlingo MB | clingo MB | Ratio |\n|---|" + "--:|" * 7)
    all_right = True
    for item in arguments.problems:
        name, _, given = item.partition("=")
        write, full_size = PROBLEMS[name]
        size = int(given or full_size)
        with tempfile.TemporaryDirectory() as temporary:
            command: Arguments = [owlingo(), *write(size, Path(temporary)), "--format", "json"]
            runs = [(measure(command), measure([*clingo(), Path(temporary, "twin.lp")])) for _ in range(arguments.runs)]
        ours, twin = runs[-1]
        seconds, twin_seconds = (median(pair[side].seconds for pair in runs) for side in (0, 1))
        is_right = answers(ours) is not None and answers(ours) == answers(twin)
        cells = [name, f"{size:,}", f"{seconds:.2f} s", f"{twin_seconds:.2f} s"]
        cells += [f"{seconds / twin_seconds:.2f}" if is_right else "no right answer"]
        cells += [f"{ours.megabytes:.0f}", f"{twin.megabytes:.0f}", f"{ours.megabytes / twin.megabytes:.2f}"]
        print(f"| {' | '.join(cells)} |", flush=True)
        all_right &= is_right
    sys.exit(not all_right)


if __name__ == "__main__":
    main()
