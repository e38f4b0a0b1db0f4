"""Classifies, loads a table and validates, each beside its reference in the same run, and prints the ratios.

Needs Konclude (Debian's `konclude`). The exit status is 1 if a ratio is above its target.
"""

import argparse
import json
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from measure import Measurement, clingo, measure, owlingo
from workloads import campus, clinic

Command = Sequence[str | Path]
TIMEOUT = 600


@dataclass(frozen=True)
class Contest:
    ours: Command
    reference: Command
    check: Callable[[str, str], bool]
    """Whether the two outputs are right."""
    time_target: float
    memory_target: float | None


def shown(output: str) -> list[str]:
    return list(json.loads(output)["Call"][0]["Witnesses"][-1]["Value"])


def hierarchy(folder: Path, size: int) -> Contest:
    """The direct hierarchy of `clinic`, written out by both."""
    konclude = shutil.which("Konclude") or sys.exit("Konclude is missing: run `apt-get install konclude`")
    clinic(size, Random(1)).write(folder)
    ontology, result = folder / "ontology.ofn", folder / "classified.owx"

    def agree(ours: str, _: str) -> bool:
        inclusions = re.findall(
            r"<SubClassOf>\s*<Class IRI=\"\S*#(\w+)\"/>\s*<Class IRI=\"\S*#(\w+)\"/>", result.read_text()
        )
        return {f"{sub},{sup}" for sub, sup in inclusions if sup != "Thing"} == set(ours.split()[1:])

    query = ["--query", "DL[direct rdfs:subClassOf](C,D)", "--format", "csv"]
    reference: Command = [konclude, "classification", "-w", "AUTO", "-i", ontology, "-o", result]
    return Contest([owlingo(), "solve", "-o", ontology, *query], reference, agree, 1, 1)


def table(folder: Path, size: int) -> Contest:
    """Rows with a name, a price, a count and a date, beside the same facts."""
    rng = Random(2)
    rows = [
        (
            f"part{row}",
            f"{rng.randrange(500)}.{rng.randrange(10)}5",
            rng.randrange(1000),
            f"2025-03-{rng.randrange(10, 32)}",
        )
        for row in range(size)
    ]
    rule = "#show. #show X : part(X,_,7,_).\n"
    (folder / "t.csv").write_text("name,price,count,due\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    (folder / "table.lp").write_text('#table part(name, price, count, due) from "t.csv".\n' + rule)
    facts = ('part("{}",literal("{}","xsd:decimal"),{},literal("{}","xsd:date")).\n'.format(*row) for row in rows)
    (folder / "facts.lp").write_text("".join(facts) + rule)

    def agree(ours: str, theirs: str) -> bool:
        return sorted(shown(ours)) == sorted(shown(theirs))

    ours: Command = [owlingo(), "solve", folder / "table.lp", "--format", "json"]
    return Contest(ours, [*clingo(), folder / "facts.lp"], agree, 1, None)


def validation(folder: Path, size: int) -> Contest:
    """`campus` with 1,000 students who lack an advisor and 100 who are teachers, beside solving it without."""
    workload = campus(size, Random(1))
    workload.tbox.append("DisjointClasses(:Student :Teacher)")
    workload.common += "% Every student has an advisor.\n:- DL[Student](X), not DL[advisor](X,_).\n"
    workload.write(folder / "sound")
    students = Random(3).sample(range(size), 1100)
    unadvised = {f":s{student}" for student in students[:1000]}
    workload.triples = [it for it in workload.triples if not (" :advisor " in it and it.split()[0] in unadvised)]
    for student in students[1000:]:
        workload.tell("Teacher", f"s{student}")
    workload.write(folder / "flawed")

    def command(name: str, files: Path) -> Command:
        ontologies = ["-o", str(files / "ontology.ofn"), "-o", str(files / "data.ttl")]
        return [owlingo(), name, files / "program.lp", *ontologies, "--format", "json"]

    def agree(ours: str, theirs: str) -> bool:
        kinds = [entry["Kind"] for entry in json.loads(ours)["Violations"]]
        return kinds == ["clash"] * 100 + ["constraint"] * 1000 and bool(shown(theirs))

    return Contest(command("validate", folder / "flawed"), command("solve", folder / "sound"), agree, 3, 3)


def run(contest: Contest, repeats: int) -> tuple[Measurement, Measurement]:
    """The two take turns, and the fastest run of each counts."""
    runs = [(measure(contest.ours, TIMEOUT), measure(contest.reference, TIMEOUT)) for _ in range(repeats)]
    ours, theirs = (min(side, key=lambda one: one.seconds) for side in zip(*runs, strict=True))
    if not contest.check(ours.output, theirs.output):
        sys.exit(f"wrong answer: {' '.join(map(str, contest.ours))}")
    return ours, theirs


CONTESTS = {"hierarchy": (hierarchy, 50_000), "table": (table, 1_000_000), "validation": (validation, 250_000)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contests", nargs="*", metavar="NAME[=SIZE]", default=list(CONTESTS), help=", ".join(CONTESTS))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Job | owlingo | Reference | Ratio of time | of memory |\n|---|---|---|---|---|")
    is_missed = False
    for name, _, given in (text.partition("=") for text in options.contests):
        make, usual = CONTESTS[name]
        size = int(given or usual)
        with tempfile.TemporaryDirectory() as folder:
            contest = make(Path(folder), size)
            ours, theirs = run(contest, options.repeats)
        time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
        sizes = " | ".join(f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in (ours, theirs))
        print(f"| {name}, {size:,} | {sizes} | {time:.2f} | {memory:.2f} |", flush=True)
        is_missed |= time > contest.time_target or memory > (contest.memory_target or memory)
    sys.exit(is_missed)


if __name__ == "__main__":
    main()
