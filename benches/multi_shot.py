"""Plain clingo as a configurator: multi_shot.py PROGRAM SECONDS ATOM...

Grounds once, and prints the brave and the cautious consequences before the first choice and after each, a line of JSON
each. It ends without a word when the time is up.
"""

import json
import sys
import time

import clingo


def consequences(control: clingo.Control, mode: str, chosen: list[str], deadline: float) -> list[str]:
    control.configuration.solve.enum_mode = mode
    assumptions = [(clingo.parse_term(atom), True) for atom in chosen]
    # Only the last estimate is read, so that Python costs next to nothing.
    with control.solve(assumptions=assumptions, async_=True) as search:
        if not search.wait(max(0, deadline - time.perf_counter())):
            search.cancel()
            sys.exit()
        return [str(atom) for atom in search.last().symbols(shown=True)]


def main() -> None:
    program, seconds, *choices = sys.argv[1:]
    start = time.perf_counter()
    control = clingo.Control(["--models=0", "--opt-mode=ignore", "--warn=none"])
    control.load(program)
    control.ground([("base", [])])
    for count in range(len(choices) + 1):
        brave = consequences(control, "brave", choices[:count], start + float(seconds))
        cautious = consequences(control, "cautious", choices[:count], start + float(seconds))
        print(json.dumps({"Brave": brave, "Cautious": cautious, "Seconds": time.perf_counter() - start}), flush=True)


if __name__ == "__main__":
    main()
