"""Solves the same problems with decimals or dates and with whole numbers, and prints the ratios of time and memory.

The exit status is 1 if a ratio is above its target.
"""

import argparse
import datetime
import json
import random
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from measure import Measurement, measure, owlingo

TARGET = 1.5
PREFIXES = "@prefix : <http://example.org/o#> .\n@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
FIRST_DAY = datetime.date(1970, 1, 1)


@dataclass(frozen=True)
class Problem:
    triples: str
    program: str
    expected: str
    """The cost of the optimum, or else the one shown term."""


def parts(count: int, has_values: bool) -> Problem:
    """The cheapest choice of one part for each slot, within a budget."""
    generator = random.Random(1)
    cents = [generator.randrange(100, 50_000) for _ in range(count)]
    slots = max(count // 10, 1)

    def money(amount: int) -> str:
        return f"{Decimal(amount).scaleb(-2).normalize():f}" if has_values else str(amount)

    triples = "".join(
        f":p{part} :slot :s{part % slots} ; :price {money(price)} .\n" for part, price in enumerate(cents)
    )
    best = sum(min(cents[slot::slots]) for slot in range(slots))
    program = f"""
        1 {{ buy(P) : DL[slot](P,S) }} 1 :- DL[slot](_,S).
        :- #sum {{ E,P : buy(P), DL[price](P,E) }} > {money(3 * best)}.
        #minimize {{ E,P : buy(P), DL[price](P,E) }}.
        #show."""
    return Problem(triples, program, money(best))


def dates(count: int, span: int, has_values: bool) -> Problem:
    """Counts the orders that came after they were due. The dates are drawn from `span` days."""
    generator = random.Random(2)
    orders = [(generator.randrange(span), generator.randrange(span)) for _ in range(count // 2)]

    def day(number: int) -> str:
        return f'"{FIRST_DAY + datetime.timedelta(number)}"^^xsd:date' if has_values else str(number)

    triples = "".join(f":o{order} :due {day(due)} ; :came {day(came)} .\n" for order, (due, came) in enumerate(orders))
    program = "late(O) :- DL[due](O,D), DL[came](O,C), C > D. #show. #show N : N = #count { O : late(O) }."
    return Problem(triples, program, str(sum(came > due for due, came in orders)))


def solve(problem: Problem, repeats: int) -> Measurement:
    """The fastest of some runs."""
    with tempfile.TemporaryDirectory() as folder:
        program, ontology = Path(folder, "p.lp"), Path(folder, "o.ttl")
        program.write_text(problem.program)
        ontology.write_text(PREFIXES + problem.triples)
        options = ["--format", "json", "--quiet=1", "--", "--opt-strategy=usc"]
        runs = [measure([owlingo(), "solve", program, "-o", ontology, *options], timeout=120) for _ in range(repeats)]
    witness = json.loads(runs[0].output, parse_float=str)["Call"][0]["Witnesses"][-1]
    found = str(witness.get("Costs", witness["Value"])[0])
    if found != problem.expected:
        sys.exit(f"wrong answer: {found} for {problem.expected}")
    return min(runs, key=lambda run: run.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", type=int, default=2_000)
    parser.add_argument("--dates", type=int, default=500_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    problems: dict[str, Callable[[bool], Problem]] = {
        f"{options.parts:,} prices": lambda has_values: parts(options.parts, has_values),
        f"{options.dates:,} dates in 50 years": lambda has_values: dates(options.dates, 18_262, has_values),
        f"{options.dates:,} dates, nearly all different": lambda has_values: dates(
            options.dates, 2_900_000, has_values
        ),
    }
    print(f"| Problem | Values | Whole numbers | Ratio of time | of memory (target: {TARGET}) |")
    print("|---|---|---|---|---|")
    worst = 0.0
    for name, make in problems.items():
        exact, whole = solve(make(True), options.repeats), solve(make(False), options.repeats)
        ratios = exact.seconds / whole.seconds, exact.megabytes / whole.megabytes
        sizes = " | ".join(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in (exact, whole))
        print(f"| {name} | {sizes} | {ratios[0]:.2f} | {ratios[1]:.2f} |")
        worst = max(worst, *ratios)
    sys.exit(worst > TARGET)


if __name__ == "__main__":
    main()
