"""Times twenty choices in `owlingo configure --interactive`, beside multi-shot clingo on the twin.

After each choice owlingo gives the forced, open and excluded atoms and the best answer set. Clingo, which also grounds
once, gives the brave and the cautious consequences, and the two must agree. Then memory is watched over many steps.
The exit status is 1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from measure import owlingo, python_with
from modelled import MODELLED
from modelled.axioms import tell_number
from twins import solve_command
from workloads import Workload

CHOICES = 20
TARGET = 1.0
GROWTH = 1.1
SAMPLING = 20
"""Memory is read after every so many steps."""


def catalogue(parts: int, per_slot: int, rng: Random) -> Workload:
    """The cheapest machine with one part in each slot. Some neighbouring slots must agree on a standard."""
    slots = parts // per_slot
    pairs = range(0, slots - 1, max(2, slots // 50))
    clashes = [(f"{one}{slot}", f"{other}{slot + 1}") for slot in pairs for one, other in ("MI", "IM")]
    w = Workload(
        [f"DisjointClasses(ObjectSomeValuesFrom(:has :{a}) ObjectSomeValuesFrom(:has :{b}))" for a, b in clashes],
        "fits(P,S) :- DL[fits](P,S).\nprice(P,E) :- DL[price](P,E).\nhas(machine,P) :- part(P).\n"
        ":- DL[has += has; Nothing].\n",
        "".join(
            f"uses({a.lower()}) :- part(P), {a.lower()}(P).\n:- part(P), {b.lower()}(P), uses({a.lower()}).\n"
            for a, b in clashes
        ),
        "slot(S) :- fits(_,S).\n1 { part(P) : fits(P,S) } 1 :- slot(S).\n"
        "#minimize { E,P : part(P), price(P,E) }.\n#show part/1.\n",
    )
    standards = {name for pair in clashes for name in pair}
    for part in range(parts):
        slot = part // per_slot
        w.tell("fits", f"p{part}", f"s{slot}")
        tell_number(w, "price", f"p{part}", rng.randrange(1, 500))
        if (standard := f"{'MI'[part % 2]}{slot}") in standards:
            w.tell(standard, f"p{part}")
    return w


PROBLEMS: dict[str, Callable[[], Workload]] = {
    "computers": lambda: MODELLED["computers"].generate(150, Random(1)),
    "slots": lambda: catalogue(50_000, 10, Random(1)),
    "shelves": lambda: catalogue(50_000, 1_000, Random(1)),
}


class Dialogue:
    """A running `owlingo configure --interactive`."""

    def __init__(self, folder: Path) -> None:
        binary, _, *arguments = solve_command(folder)
        command = [binary, "configure", "--interactive", *arguments]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.seconds = 0.0
        self.state: dict[str, Any] = {}
        self.tell(None)

    def tell(self, line: str | None) -> dict[str, Any]:
        assert self.process.stdin
        assert self.process.stdout
        start = time.perf_counter()
        if line:
            print(line, file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline()
        self.seconds += time.perf_counter() - start
        self.state = dict(json.loads(reply))
        return self.state

    def megabytes(self) -> float:
        size = subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])
        return int(size) / 1024


def compare(name: str, patience: float) -> float:
    with tempfile.TemporaryDirectory() as temporary:
        folder, rng = Path(temporary), Random(2)
        PROBLEMS[name]().write(folder)
        dialogue, choices = Dialogue(folder), list[str]()
        states, first = [dialogue.state], dialogue.seconds
        while len(choices) < CHOICES:
            choices.append(rng.choice(states[-1]["Open"]))
            states.append(dialogue.tell(f"choose {choices[-1]}"))
        dialogue.process.communicate()
        limit = patience * dialogue.seconds
        script = Path(__file__).with_name("multi_shot.py")
        command = [python_with("clingo==5.8.3"), str(script), str(folder / "twin.lp"), str(limit), *choices]
        theirs = [json.loads(line) for line in subprocess.check_output(command, text=True).splitlines()]
    for ours, twin in zip(states, theirs, strict=False):
        if [set(ours["Forced"]), {*ours["Forced"], *ours["Open"]}] != [set(twin["Cautious"]), set(twin["Brave"])]:
            sys.exit(f"{name}: the consequences differ")
    is_done = len(theirs) == len(states)
    seconds: float = theirs[-1]["Seconds"] if is_done else limit
    clingo = f"{seconds:.2f} s" if is_done else f"{len(theirs)} of {len(states)} answers in {limit:.0f} s"
    ratio = dialogue.seconds / seconds
    times = f"{first:.2f} s | {dialogue.seconds:.2f} s | {clingo}"
    print(f"| {name} | {times} | {'' if is_done else 'under '}{ratio:.2f} |", flush=True)
    return ratio


def growth(steps: int) -> float:
    """Chooses, rejects and takes back at random, also into conflicts. The first fifth fills the caches."""
    with tempfile.TemporaryDirectory() as temporary:
        PROBLEMS["computers"]().write(Path(temporary))
        dialogue, rng, sizes = Dialogue(Path(temporary)), Random(3), []
        atoms = dialogue.state["Open"]
        for step in range(steps):
            choices = dialogue.state.get("Conflict") or dialogue.state["Choices"]
            if "Conflict" in dialogue.state or len(choices) > rng.randrange(2 * CHOICES):
                dialogue.tell(f"undo {rng.choice(choices).removeprefix('not ')}")
            else:
                dialogue.tell(f"{rng.choice(['choose', 'reject'])} {rng.choice(atoms)}")
            if step % SAMPLING == 0 or step == steps - 1:
                sizes.append(dialogue.megabytes())
        dialogue.process.communicate()
    early, late = max(sizes[: len(sizes) // 5 + 1]), max(sizes)
    print(f"\nMemory: {early:.1f} MB after {steps // 5} steps, {late:.1f} MB after {steps} (target: {GROWTH} times)")
    return late / early


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS), metavar="NAME", help=", ".join(PROBLEMS))
    parser.add_argument("--patience", type=float, default=10, help="clingo may take this many times as long")
    parser.add_argument("--steps", type=int, default=1_000, help="of the test of memory; 0 skips it")
    options = parser.parse_args()
    owlingo()
    print(f"| Problem | First answer | With {CHOICES} choices | Multi-shot clingo | Ratio (target: {TARGET}) |")
    print("|---|--:|--:|--:|--:|")
    ratios = [compare(name, options.patience) for name in options.problems]
    has_grown = options.steps > 0 and growth(options.steps) > GROWTH
    sys.exit(has_grown or max(ratios) > TARGET)


if __name__ == "__main__":
    main()
