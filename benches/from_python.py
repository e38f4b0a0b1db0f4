"""Times a solve from Python beside the command line, in turns. It fails if one takes over 1.1 times as long.

Run it with a Python that has the package. Both sides load the files and take every answer set, which the command prints
to a file. Python makes its own values only for the rows that are asked for. The last column adds that for all rows,
and has no limit.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import median

import owlingo
from measure import measure
from twins import solve_command
from workloads import WORKLOADS, Workload

LIMIT = 1.1
SIZES = {"birds": 100_000, "nixon": 15, "campus": 100_000, "reviewers": 2_000, "cars": 2_000, "chain": 10_000}


def from_python(folder: Path, workload: Workload) -> tuple[float, float, int]:
    """The seconds without and with all rows, and the number of those."""
    start = time.perf_counter()
    ontology = owlingo.Ontology(folder / "ontology.ofn", folder / "data.ttl")
    rules = folder / "program.lp"
    answers = list(owlingo.solve(rules, ontology=ontology, models=workload.models, clingo_arguments=workload.search))
    solved = time.perf_counter()
    atoms = sum(len(rows) for answer in answers for rows in dict(answer).values())
    return solved - start, time.perf_counter() - start, atoms


def from_command_line(folder: Path, workload: Workload) -> tuple[float, int]:
    run = measure([*solve_command(folder), "-n", str(workload.models), "--", *workload.search])
    return run.seconds, sum(len(witness["Value"]) for witness in json.loads(run.output)["Call"][0]["Witnesses"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", metavar="NAME=SIZE")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    sizes = {name: int(size) for name, size in (word.split("=") for word in arguments.workloads)} or SIZES
    print(f"{'workload':20}{'atoms':>10}{'command s':>11}{'Python s':>10}{'ratio':>7}{'with rows':>11}")
    ratios = []
    for name, size in sizes.items():
        with tempfile.TemporaryDirectory() as temporary:
            folder, workload = Path(temporary), WORKLOADS[name].generate(size, Random(1))
            workload.write(folder)
            runs = [(from_command_line(folder, workload), from_python(folder, workload)) for _ in range(arguments.runs)]
        counts = {side[-1] for run in runs for side in run}
        assert len(counts) == 1, f"{name}: the two sides differ in their numbers of atoms: {counts}"
        command = median(run[0][0] for run in runs)
        python, with_rows = median(run[1][0] for run in runs), median(run[1][1] for run in runs)
        ratios.append(python / command)
        times = f"{command:11.2f}{python:10.2f}{ratios[-1]:7.2f}{with_rows / command:11.2f}"
        print(f"{f'{name}={size}':20}{counts.pop():10}{times}", flush=True)
    sys.exit(max(ratios) > LIMIT)


if __name__ == "__main__":
    main()
