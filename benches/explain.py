"""Compares explaining one atom with solving, in time and in memory."""

import json
import tempfile
from pathlib import Path
from random import Random

from measure import measure
from twins import solve_command
from workloads import WORKLOADS

SIZES = {"campus": 25_000, "clinic": 50_000, "birds": 100_000, "chain": 10_000}
RUNS = 3


def main() -> None:
    print("| Workload | Size | Solve | Explain | Time ratio | Memory ratio | Nodes |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, size in SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            WORKLOADS[name].generate(size, Random(1)).write(Path(folder))
            program, _, *arguments = solve = solve_command(Path(folder))
            solved = min((measure(solve) for _ in range(RUNS)), key=lambda run: run.seconds)
            atom = json.loads(solved.output)["Call"][0]["Witnesses"][0]["Value"][-1]
            explain = [program, "explain", *arguments, "--atom", atom]
            explained = min((measure(explain) for _ in range(RUNS)), key=lambda run: run.seconds)
        explanation = json.loads(explained.output)
        if explanation["Verdict"] != "true":
            raise SystemExit(f"{name}: no proof of {atom}")
        times = f"{solved.seconds:.2f} s | {explained.seconds:.2f} s"
        ratios = f"{explained.seconds / solved.seconds:.1f} | {explained.megabytes / solved.megabytes:.1f}"
        print(f"| {name} | {size:,} | {times} | {ratios} | {len(explanation['Nodes']):,} |", flush=True)


if __name__ == "__main__":
    main()
