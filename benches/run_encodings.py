"""Times `owlingo run` and the well-founded model beside `solve`, and checks their answers."""

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median

from measure import measure, owlingo
from twins import FAMILIES

Command = Sequence[str | Path]

BIRDS = 10_000
MOST_BESIDE_SOLVE = 5
STUDENTS = 15_000
MOST_BESIDE_CASES = 10
MOST_GROWTH = 15
RUNS = 3
HEADING = "| Command | Time | Memory | Time ratio | Memory ratio | Target |\n|---|--:|--:|--:|--:|---|"


@dataclass(frozen=True)
class Result:
    seconds: float
    megabytes: float
    verdict: str
    atoms: frozenset[str]
    """Of the last answer, the undefined ones included."""


def run(arguments: Command) -> Result:
    runs = [measure([owlingo(), *arguments, "--format", "json"]) for _ in range(RUNS)]
    try:
        report = json.loads(runs[-1].output)
    except ValueError:
        sys.exit(f"no result from owlingo {' '.join(map(str, arguments))}")
    last = (report["Call"][-1].get("Witnesses") or [{}])[-1]
    atoms = frozenset([*last.get("Value", []), *last.get("Undefined", [])])
    return Result(median(one.seconds for one in runs), max(one.megabytes for one in runs), report["Result"], atoms)


def write(name: str, size: int, root: Path) -> tuple[Path, Command]:
    """The folder of a workload, and the flags that load its ontology."""
    folder = root / f"{name}{size}"
    FAMILIES[name].generate(size, Random(1)).write(folder)
    return folder, ["-o", folder / "ontology.ofn", "-o", folder / "data.ttl"]


def row(label: str, result: Result, base: Result, limit: float, is_right: bool) -> bool:
    time, memory = result.seconds / base.seconds, result.megabytes / base.megabytes
    is_met = is_right and max(time, memory) <= limit
    verdict = "met" if is_met else "MISSED" if is_right else "WRONG ANSWER"
    figures = f"{result.seconds:.2f} s | {result.megabytes:.0f} MB | {time:.1f} | {memory:.1f}"
    print(f"| {label} | {figures} | {limit:g}: {verdict} |", flush=True)
    return is_met


def birds(root: Path) -> bool:
    folder, ontology = write("birds", BIRDS, root)
    (folder / "birds.df").write_text("[Bird(X); Flier(X)]/[Flier(X)]\n")
    solve = ["solve", folder / "program.lp", *ontology]
    base = run([*solve, "-n", "0"])

    def answers(ask: str) -> frozenset[str]:
        """The birds that fly in `solve` are those that are not penguins."""
        return frozenset(atom.replace("flies(", f'holds("{ask}",') for atom in base.atoms)

    print(f"Beside `solve` on {BIRDS:,} birds, which takes {base.seconds:.2f} s and {base.megabytes:.0f} MB:\n")
    print(HEADING)
    met = []
    for name, options, ask in [
        ("reiter", ["--defaults", str(folder / "birds.df")], "Flier"),
        ("poole", ["--defaults", str(folder / "birds.df")], "Flier"),
        ("cwa", ["--close", "Penguin"], "not Penguin"),
    ]:
        result = run(["run", name, *ontology, *options, "--ask", ask, "-n", "0"])
        met.append(row(f"`run {name}`", result, base, MOST_BESIDE_SOLVE, result.atoms == answers(ask)))
    result = run([*solve, "--semantics", "well-founded"])
    met.append(row("the well-founded model", result, base, MOST_BESIDE_SOLVE, base.atoms <= result.atoms))

    ecwa = ["run", "ecwa", "--minimize", "Penguin", "--vary", "Flier", "--cautious"]
    asks = ["--ask", "not Penguin", "--ask", "Flier"]
    small, large = run([*ecwa, *asks, *write("birds", BIRDS // 10, root)[1]]), run([*ecwa, *asks, *ontology])
    label = f"`run ecwa --cautious`, beside itself on {BIRDS // 10:,}"
    met.append(row(label, large, small, MOST_GROWTH, large.atoms == answers("not Penguin")))
    return all(met)


def university(root: Path) -> bool:
    """The encodings over axioms that are not Horn."""
    folder, ontology = write("university", STUDENTS, root)
    defaults, rules = folder / "usual.df", folder / "safe.rules"
    defaults.write_text("[Student(X); Undergraduate(X)]/[Undergraduate(X)]\n[Course(X); Advanced(X)]/[Advanced(X)]\n")
    students = "".join(f"known(s{student}).\n" for student in range(STUDENTS))
    rules.write_text(
        students + "billed(X) :- Undergraduate(X), known(X).\nbilled(X) :- Graduate(X), known(X).\n"
        "Person(X) :- billed(X).\n"
    )
    base = run(["solve", folder / "program.lp", *ontology])
    print(f"\nBeside `solve` on {STUDENTS:,} students, which takes {base.seconds:.2f} s and {base.megabytes:.0f} MB:\n")
    print(HEADING)
    reiter = run(["run", "reiter", *ontology, "--defaults", defaults, "--ask", "Undergraduate", "--ask", "Graduate"])
    safe = run(["run", "dl-safe", *ontology, "--rules", rules, "--ask", "billed", "--cautious"])
    # In an extension, and by cases, each student is of one of the two kinds.
    results = {"`run reiter`": reiter, "`run dl-safe --cautious`": safe}
    met = [row(name, it, base, MOST_BESIDE_CASES, len(it.atoms) == STUDENTS) for name, it in results.items()]
    return all(met)


def close_all(label: str, ontology: Command) -> bool:
    result = run(["run", "cwa", *ontology])
    print(f"\n`run cwa` on {label}: {result.verdict} in {result.seconds:.2f} s and {result.megabytes:.0f} MB")
    return result.verdict in {"SATISFIABLE", "UNSATISFIABLE"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ontologies", nargs="*", type=Path, help="further files, such as LUBM's, to close all names of")
    further: list[Path] = parser.parse_args().ontologies
    with tempfile.TemporaryDirectory() as temporary:
        root = Path(temporary)
        met = [
            birds(root),
            university(root),
            close_all("`campus` with 2,500 students", write("campus", 2_500, root)[1]),
        ]
    met += [close_all(path.name, ["-o", path]) for path in further]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
