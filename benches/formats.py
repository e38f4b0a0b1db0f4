"""Loads the same triples in each format at two sizes, and prints how time and memory grow with the size."""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import Measurement, measure, owlingo

NAMESPACE = "http://example.org/o#"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
PROGRAM = "members(N) :- N = #count { X : DL[Item](X) }.\n"
LINKS = 3
"""Each item has a type and this many links."""


def targets(item: int, items: int) -> list[str]:
    return [f"i{(item * 7 + step) % items}" for step in range(1, LINKS + 1)]


def statements(items: int) -> Iterator[str]:
    for item in range(items):
        yield f":i{item} a :Item ; :near {', '.join(':' + name for name in targets(item, items))} .\n"


def turtle(items: int) -> str:
    return f"@prefix : <{NAMESPACE}> .\n" + "".join(statements(items))


def trig(items: int) -> str:
    return f"@prefix : <{NAMESPACE}> .\n:graph {{\n" + "".join(statements(items)) + "}\n"


def n_quads(items: int) -> str:
    lines = []
    for item in range(items):
        pairs = [(TYPE, "Item"), *((NAMESPACE + "near", name) for name in targets(item, items))]
        lines += [f"<{NAMESPACE}i{item}> <{link}> <{NAMESPACE}{name}> <urn:graph> .\n" for link, name in pairs]
    return "".join(lines)


def json_ld(items: int) -> str:
    context = {"@vocab": NAMESPACE, "near": {"@type": "@vocab"}}
    nodes = [{"@id": f"{NAMESPACE}i{item}", "@type": "Item", "near": targets(item, items)} for item in range(items)]
    return json.dumps({"@context": context, "@graph": nodes})


def obo_graphs(items: int) -> str:
    nodes = [{"id": f"i{item}", "type": "INDIVIDUAL"} for item in range(items)]
    edges = []
    for item in range(items):
        edges.append({"sub": f"i{item}", "pred": "type", "obj": "Item"})
        edges += [{"sub": f"i{item}", "pred": "near", "obj": name} for name in targets(item, items)]
    return json.dumps({"graphs": [{"nodes": nodes, "edges": edges}]})


FORMATS: dict[str, Callable[[int], str]] = {
    "Turtle": turtle,
    "TriG": trig,
    "N-Quads": n_quads,
    "JSON-LD": json_ld,
    "OBO Graphs": obo_graphs,
}


def load(write: Callable[[int], str], triples: int) -> Measurement:
    items = triples // (LINKS + 1)
    with tempfile.TemporaryDirectory() as folder:
        program, ontology = Path(folder, "count.lp"), Path(folder, "data")
        program.write_text(PROGRAM)
        ontology.write_text(write(items))
        result = measure([owlingo(), "solve", program, "-o", ontology], timeout=120)
    if f"members({items})" not in result.output:
        sys.exit(f"wrong answer: {result.output}")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=100_000, help="the smaller size; the larger is ten times that")
    triples = parser.parse_args().triples
    print(f"| Format | {triples:,} triples | {10 * triples:,} triples | Growth of time | of memory |")
    print("|---|---|---|---|---|")
    for name, write in FORMATS.items():
        small, large = load(write, triples), load(write, 10 * triples)
        sizes = " | ".join(f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in (small, large))
        print(f"| {name} | {sizes} | {large.seconds / small.seconds:.1f} | {large.megabytes / small.megabytes:.1f} |")


if __name__ == "__main__":
    main()
