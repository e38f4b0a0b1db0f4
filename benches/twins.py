"""Times owlingo beside each workload's twin in plain clingo, in turns, and checks its answer against the twin's.

The twin's time is the shorter of clingo's and of owlingo's own on the twin, so that neither Python's start nor a
difference between two builds of clingo counts as a gain.
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median

import baseline
from measure import Measurement, clingo, measure, owlingo
from modelled import MODELLED
from workloads import WORKLOADS

FAMILIES = WORKLOADS | MODELLED


@dataclass
class Comparison:
    seconds: float = 0
    megabytes: float = 0
    twin_seconds: float = 0
    twin_megabytes: float = 0
    baseline_seconds: float = 0
    is_right: bool = True


def solve_command(folder: Path) -> list[str | Path]:
    files: list[str | Path] = [folder / "program.lp", "-o", folder / "ontology.ofn", "-o", folder / "data.ttl"]
    return [owlingo(), "solve", *files, "--format", "json"]


def agrees(ours: Measurement, twin: Measurement, folder: Path, is_brave: bool) -> bool:
    """Whether verdict and count (or optimum) match, and the twin accepts our last answer set as it stands."""
    try:
        own, other = json.loads(ours.output), json.loads(twin.output)
    except ValueError:
        return False
    if is_brave:
        return len({frozenset(report["Call"][-1]["Witnesses"][-1]["Value"]) for report in (own, other)}) == 1
    figure = "Costs" if other["Result"] == "OPTIMUM FOUND" else "Number"
    if own["Result"] != other["Result"] or own["Models"].get(figure) != other["Models"][figure]:
        return False
    if other["Result"] == "UNSATISFIABLE":
        return True
    pins = [f"pinned({atom}). :- not {atom}." for atom in own["Call"][-1]["Witnesses"][-1]["Value"]]
    for line in (folder / "twin.lp").read_text().splitlines():
        if line.startswith("#show "):
            name, arity = line.removeprefix("#show ").removesuffix(".").split("/")
            atom = f"{name}({','.join('XY'[: int(arity)])})"
            pins.append(f":- {atom}, not pinned({atom}).")
    (folder / "pins.lp").write_text("\n".join(pins))
    pinned = measure([*clingo(), "--quiet", "--opt-mode=ignore", folder / "twin.lp", folder / "pins.lp"])
    return bool(json.loads(pinned.output)["Result"] == "SATISFIABLE")


def compare(
    name: str,
    size: int,
    *,
    seed: int = 1,
    runs: int = 3,
    options: Sequence[str] = (),
    with_baseline: bool = False,
    is_brave: bool = False,
) -> Comparison:
    family, result = FAMILIES[name], Comparison()
    for instance in range(seed, seed + family.instances):
        with tempfile.TemporaryDirectory() as temporary:
            folder, workload = Path(temporary), family.generate(size, Random(instance))
            workload.write(folder)
            shared = ["-n", "0" if is_brave else str(workload.models), "--quiet=1"]
            for_owlingo = [*shared, *["--brave"] * is_brave, "--", *workload.search]
            for_clingo = [*shared, *["--enum-mode=brave", "--opt-mode=optN"] * is_brave, *workload.search]
            ours: list[Measurement] = []
            twins: list[Measurement] = []
            embedded: list[Measurement] = []
            for _ in range(runs if family.instances == 1 else 1):
                ours.append(measure([*solve_command(folder), *options, *for_owlingo]))
                twins.append(measure([*clingo(), folder / "twin.lp", *for_clingo]))
                embedded.append(measure([owlingo(), "solve", folder / "twin.lp", "--format", "json", *for_owlingo]))
            result.seconds += median(run.seconds for run in ours)
            result.twin_seconds += min(median(run.seconds for run in side) for side in (twins, embedded))
            result.megabytes = max(result.megabytes, ours[-1].megabytes)
            result.twin_megabytes = max(result.twin_megabytes, twins[-1].megabytes)
            result.is_right &= agrees(ours[-1], twins[-1], folder, is_brave)
            if with_baseline:
                result.baseline_seconds += measure(baseline.command(folder, workload.models, name == "power")).seconds
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="NAME[=SIZE]")
    parser.add_argument("--modelled", action="store_true", help="by default, the problems with non-Horn axioms")
    parser.add_argument("--brave", action="store_true", help="brave consequences, at a tenth of the size")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--baseline", action="store_true", help="also time hexlite with HermiT (needs Java)")
    arguments = parser.parse_args()
    columns = ["Workload", "Size", "owlingo", "Twin", "Ratio", "owlingo MB", "Twin MB"]
    columns += ["hexlite"] * arguments.baseline
    print(f"| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")
    all_right = True
    for item in arguments.workloads or (MODELLED if arguments.modelled else WORKLOADS):
        name, _, given = item.partition("=")
        size = int(given or FAMILIES[name].full_size // (10 if arguments.brave else 1))
        row = compare(
            name,
            size,
            seed=arguments.seed,
            runs=arguments.runs,
            options=["--engine", arguments.engine],
            with_baseline=arguments.baseline,
            is_brave=arguments.brave,
        )
        ratio = f"{row.seconds / row.twin_seconds:.2f}" if row.is_right else "no right answer"
        cells = [name, f"{size:,}", f"{row.seconds:.2f} s", f"{row.twin_seconds:.2f} s", ratio]
        cells += [f"{row.megabytes:.0f}", f"{row.twin_megabytes:.0f}"]
        cells += [f"{row.baseline_seconds:.1f} s"] * arguments.baseline
        print(f"| {' | '.join(cells)} |", flush=True)
        all_right &= row.is_right
    sys.exit(not all_right)


if __name__ == "__main__":
    main()
