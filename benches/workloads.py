"""Benchmark problems, each written as a dl-program and as its twin in plain clingo.

The twin has the ontology's effect on this one problem compiled into rules, and shows the same atoms.
So it checks the answer, and tells how long solving would take if the ontology were free.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

NAMESPACE = "http://example.org/o#"


@dataclass
class Workload:
    tbox: list[str]
    program: str
    twin: str
    common: str
    """The rules and facts that both sides use."""
    models: int = 0
    search: list[str] = field(default_factory=list)
    """Options for clingo, on both sides."""
    abox: list[str] = field(default_factory=list)
    triples: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)

    def tell(self, name: str, *args: str) -> None:
        """Adds an assertion to the ontology, and the matching fact to the twin."""
        kind = "ClassAssertion" if len(args) == 1 else "ObjectPropertyAssertion"
        self.abox.append(f"{kind}(:{name} {' '.join(':' + a for a in args)})")
        self.triples.append(f":{args[0]} a :{name} ." if len(args) == 1 else f":{args[0]} :{name} :{args[1]} .")
        self.facts.append(f"{name[0].lower()}{name[1:]}({','.join(args)}).")

    def write(self, folder: Path) -> None:
        """Writes ontology.ofn and data.ttl for owlingo, and both as whole.ofn for HermiT."""
        folder.mkdir(parents=True, exist_ok=True)
        opening = f"Prefix(:=<{NAMESPACE}>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\nOntology(\n"
        for name, axioms in (("ontology.ofn", self.tbox), ("whole.ofn", self.tbox + self.abox)):
            (folder / name).write_text(opening + "\n".join(axioms) + "\n)\n")
        (folder / "data.ttl").write_text(f"@prefix : <{NAMESPACE}> .\n" + "\n".join(self.triples) + "\n")
        (folder / "program.lp").write_text(self.program + self.common)
        (folder / "twin.lp").write_text(self.twin + self.common + "\n".join(self.facts) + "\n")


def birds(n: int, rng: Random) -> Workload:
    """A default over n birds: one answer set, behind a cycle through negation."""
    w = Workload(
        ["SubClassOf(:Penguin :Bird)", "DisjointClasses(:Penguin :Flier)"],
        "flies(X) :- DL[Bird](X), not walks(X).\nwalks(X) :- DL[Bird](X), DL[Flier += flies; not Flier](X).\n",
        "bird(X) :- penguin(X).\nflies(X) :- bird(X), not walks(X).\nwalks(X) :- penguin(X).\n"
        "clash :- flies(X), penguin(X).\nwalks(X) :- bird(X), clash.\n",
        "#show flies/1.\n",
    )
    for i in range(n):
        w.tell("Penguin" if i == 0 or rng.random() < 0.1 else "Bird", f"b{i}")
    return w


def nixon(n: int, rng: Random) -> Workload:
    """Two conflicting defaults over n people: 2^n answer sets to enumerate."""
    update = "Pacifist += dove, Pacifist -= hawk"
    w = Workload(
        ["Declaration(Class(:Pacifist))"],
        f"dove(X) :- DL[Quaker](X), not DL[{update}; not Pacifist](X).\n"
        f"hawk(X) :- DL[Republican](X), not DL[{update}; Pacifist](X).\n",
        "dove(X) :- quaker(X), not hawk(X).\nhawk(X) :- republican(X), not dove(X).\n",
        "#show dove/1.\n",
    )
    for i in range(n):
        w.tell("Quaker", f"p{i}")
        w.tell("Republican", f"p{i}")
    return w


def colouring(n: int, rng: Random) -> Workload:
    """Three-colouring of a graph just past the threshold: the ontology is the only constraint."""
    colours = ["Red", "Green", "Blue"]
    w = Workload(
        ["SymmetricObjectProperty(:edge)"]
        + [f"SubClassOf(:{c} ObjectAllValuesFrom(:edge ObjectComplementOf(:{c})))" for c in colours],
        "node(X) :- DL[Node](X).\n:- DL[Red += red, Green += green, Blue += blue; Nothing].\n",
        "".join(f":- edge(X,Y), {c.lower()}(X), {c.lower()}(Y).\n" for c in colours),
        "1 { red(X); green(X); blue(X) } 1 :- node(X).\n#show red/1.\n#show green/1.\n#show blue/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell("Node", f"n{i}")
    for _ in range(n * 5 // 2):
        w.tell("edge", *(f"n{i}" for i in rng.sample(range(n), 2)))
    return w


def power(n: int, rng: Random) -> Workload:
    """Every way to feed a 4 by n grid from one corner: positive recursion through the ontology."""
    w = Workload(
        ["SubClassOf(:Source :Live)", "SubClassOf(:Live ObjectAllValuesFrom(:feeds :Supplied))"],
        "cable(X,Y) :- DL[cable](X,Y).\nsite(X) :- DL[Site](X).\n"
        "live(X) :- site(X), DL[Live += live, feeds += link; Supplied](X).\n",
        "live(Y) :- link(X,Y), source(X).\nlive(Y) :- link(X,Y), live(X).\n",
        "1 { link(X,Y) : cable(X,Y) } 1 :- site(Y).\n:- site(X), not live(X).\n#show link/2.\n",
    )
    cells = [(x, y) for x in range(4) for y in range(n)]
    for x, y in cells:
        w.tell("Site" if x or y else "Source", f"g{x}_{y}")
        for u, v in cells:
            if abs(x - u) + abs(y - v) == 1:
                w.tell("cable", f"g{x}_{y}", f"g{u}_{v}")
    return w


def racks(n: int, rng: Random) -> Workload:
    """Cheapest configuration of n modules: counting, existentials and disjointness in the ontology."""
    w = Workload(
        [
            "SubClassOf(:Rack ObjectMaxCardinality(4 :holds))",
            "SubClassOf(:Gpu ObjectSomeValuesFrom(:emits :Heat))",
            "SubClassOf(ObjectSomeValuesFrom(:holds ObjectSomeValuesFrom(:emits :Heat)) :Cooled)",
            "SubClassOf(ObjectMinCardinality(2 :holds :Disk) :Damped)",
            "SubClassOf(ObjectSomeValuesFrom(:holds :Radio) ObjectAllValuesFrom(:holds ObjectComplementOf(:Sensor)))",
        ],
        "#unique_names.\nmodule(M) :- DL[Gpu or Disk or Radio or Sensor](M).\nrack(R) :- DL[Rack](R).\n"
        ":- DL[holds += put; Nothing].\ncooled(R) :- rack(R), DL[holds += put; Cooled](R).\n"
        "damped(R) :- rack(R), DL[holds += put; Damped](R).\n",
        "module(M) :- gpu(M).\nmodule(M) :- disk(M).\nmodule(M) :- radio(M).\nmodule(M) :- sensor(M).\n"
        ":- rack(R), 5 { put(R,M) }.\n:- put(R,A), put(R,B), radio(A), sensor(B).\n"
        "cooled(R) :- put(R,M), gpu(M).\ndamped(R) :- rack(R), 2 { put(R,M) : disk(M) }.\n",
        "1 { put(R,M) : rack(R), fits(R,M) } 1 :- module(M).\nused(R) :- put(R,M).\n"
        ":~ used(R). [5,R,used]\n:~ cooled(R). [3,R,cooled]\n:~ damped(R). [2,R,damped]\n#show put/2.\n",
    )
    count = n // 2 + 1
    for r in range(count):
        w.tell("Rack", f"r{r}")
    for m in range(n):
        w.tell(["Gpu", "Disk", "Radio", "Sensor"][m % 4], f"m{m}")
        w.common += "".join(f"fits(r{r},m{m}).\n" for r in rng.sample(range(count), 3))
    return w


def reviewers(n: int, rng: Random) -> Workload:
    """Assigns n papers. Two referees cover a paper only by cases: one is senior, or both are junior."""
    w = Workload(
        [
            "SubClassOf(:Referee ObjectUnionOf(:Senior :Junior))",
            "SubClassOf(:Senior :Referee)",
            "SubClassOf(ObjectSomeValuesFrom(:reviewedBy :Senior) :Covered)",
            "SubClassOf(ObjectMinCardinality(2 :reviewedBy :Junior) :Covered)",
        ],
        "#unique_names.\nbid(P,R) :- DL[bid](P,R).\npaper(P) :- DL[Paper](P).\nreferee(R) :- DL[Referee](R).\n"
        ":- paper(P), not DL[reviewedBy += assign; Covered](P).\n",
        "referee(R) :- senior(R).\ncovered(P) :- assign(P,R), senior(R).\n"
        "covered(P) :- paper(P), 2 { assign(P,R) }.\n:- paper(P), not covered(P).\n",
        "{ assign(P,R) } :- bid(P,R).\n:- referee(R), 5 { assign(P,R) }.\n#show assign/2.\n",
        models=1,
    )
    count = max(5, n // 2)
    for r in range(count):
        w.tell("Senior" if r % 8 == 0 else "Referee", f"r{r}")
    for p in range(n):
        w.tell("Paper", f"p{p}")
        for r in rng.sample(range(count), 5):
            w.tell("bid", f"p{p}", f"r{r}")
    return w


def campus(n: int, rng: Random) -> Workload:
    """Stratified rules over n students (about 4n assertions): loading and retrieval."""
    w = Workload(
        [
            "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Seminar))",
            "SubClassOf(:Seminar :Course)",
            "ObjectPropertyRange(:takes :Course)",
            "SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student)",
            "SubObjectPropertyOf(ObjectPropertyChain(:memberOf :partOf) :memberOf)",
            "TransitiveObjectProperty(:partOf)",
            "InverseObjectProperties(:advisor :advises)",
            "ObjectPropertyRange(:advisor :Teacher)",
            "SubClassOf(ObjectSomeValuesFrom(:advises :Flagged) :Notified)",
        ],
        "flagged(X) :- DL[Student](X), not DL[takes some Seminar](X), DL[memberOf some Faculty](X).\n"
        "notify(X) :- DL[Teacher](X), DL[Flagged += flagged; Notified](X).\n",
        "student(X) :- graduate(X).\nstudent(X) :- takes(X,_).\nattends(X) :- graduate(X).\n"
        "attends(X) :- takes(X,C), seminar(C).\ninside(D) :- faculty(D).\ninside(D) :- partOf(D,E), inside(E).\n"
        "flagged(X) :- student(X), not attends(X), memberOf(X,D), inside(D).\n"
        "notify(Y) :- advisor(X,Y), flagged(X).\n",
        "#show notify/1.\n",
    )
    units, courses = n // 50 + 4, n // 10 + 4
    w.tell("Faculty", "d1")
    for d in range(1, units):
        w.tell("partOf", f"d{d}", f"d{(d - 1) // 3}")
    for c in range(0, courses, 4):
        w.tell("Seminar", f"c{c}")
    for s in range(n):
        w.tell("memberOf", f"s{s}", f"d{rng.randrange(units)}")
        w.tell("advisor", f"s{s}", f"t{rng.randrange(n // 3 + 1)}")
        if rng.random() < 0.2:
            w.tell("Graduate", f"s{s}")
        else:
            for c in rng.sample(range(courses), 2):
                w.tell("takes", f"s{s}", f"c{c}")
    return w


def clinic(n: int, rng: Random) -> Workload:
    """An EL terminology of 2n classes and n/10 patients, with a default on top."""
    w = Workload(
        ["TransitiveObjectProperty(:partOf)", "SubObjectPropertyOf(ObjectPropertyChain(:site :partOf) :site)"],
        "urgent(X) :- DL[finding some Disorder1](X), not DL[finding some Disorder7](X).\n",
        "below(P,P) :- P = (1;7).\nbelow(P,Q) :- up(P,R), below(R,Q).\n"
        "urgent(X) :- has(X,P), below(P,1), not excused(X).\nexcused(X) :- has(X,P), below(P,7).\n",
        "#show urgent/1.\n",
    )
    for p in range(n):
        w.tbox.append(
            f"EquivalentClasses(:Disorder{p} ObjectIntersectionOf(:Disorder ObjectSomeValuesFrom(:site :Part{p})))"
        )
        for up in {(p - 1) // 3, rng.randrange(p // 9 + 1)} if p else ():
            above = f":Part{up}" if rng.random() < 0.5 else f"ObjectSomeValuesFrom(:partOf :Part{up})"
            w.tbox.append(f"SubClassOf(:Part{p} {above})")
            w.facts.append(f"up({p},{up}).")
    for x in range(n // 10):
        for p in rng.sample(range(n), 2):
            w.tbox.append(f"ClassAssertion(ObjectSomeValuesFrom(:finding :Disorder{p}) :x{x})")
            w.facts.append(f"has(x{x},{p}).")
    return w


def dispatch(n: int, rng: Random) -> Workload:
    """Staffs n sites. A guessed shift bars a technician from some sites, which `-=` tells the ontology of a role."""
    inputs = "serves += send, presentAt -= barred"
    w = Workload(
        [
            "SubObjectPropertyOf(:serves :presentAt)",
            "InverseFunctionalObjectProperty(:serves)",
            "SubClassOf(:Electrician :Technician)",
            "SubClassOf(:Grid :Site)",
            "SubClassOf(:Remote :Site)",
            "SubClassOf(ObjectIntersectionOf(:Grid ObjectSomeValuesFrom(ObjectInverseOf(:serves) :Electrician)) :Safe)",
        ],
        "#unique_names.\ntechnician(T) :- DL[Technician](T).\nsite(S) :- DL[Site](S).\nremote(S) :- DL[Remote](S).\n"
        "near(T,S) :- technician(T), site(S), DL[near](T,S).\n"
        f":- DL[{inputs}; Nothing].\n:- DL[Grid](S), not DL[{inputs}; Safe](S).\n"
        "idle(T,S) :- near(T,S), DL[presentAt -= barred; not serves](T,S).\n",
        "technician(T) :- electrician(T).\nsite(S) :- grid(S).\nsite(S) :- remote(S).\n"
        ":- send(T,S), barred(T,S).\n:- site(S), 2 { send(T,S) }.\n"
        "safe(S) :- grid(S), send(T,S), electrician(T).\n:- grid(S), not safe(S).\nidle(T,S) :- barred(T,S).\n",
        "{ late(T) } :- technician(T).\nbarred(T,S) :- late(T), near(T,S), remote(S).\n"
        "{ send(T,S) } :- near(T,S).\n:- site(S), not send(_,S).\n:- technician(T), 7 { send(T,S) }.\n"
        ":- technician(T), not late(T), 5 { send(T,S) }.\n#show send/2.\n#show idle/2.\n",
        models=1,
    )
    count = max(6, n // 2)
    for t in range(count):
        w.tell("Electrician" if t % 2 == 0 else "Technician", f"t{t}")
    for s in range(n):
        w.tell(rng.choice(["Site", "Grid", "Remote"]), f"s{s}")
        for t in {2 * rng.randrange(count // 2), *rng.sample(range(count), 4)}:
            w.tell("near", f"t{t}", f"s{s}")
    return w


def cars(n: int, rng: Random) -> Workload:
    """Configures n cars from a catalogue of enumerations: nearly every axiom has a nominal."""
    features = {name: [f"{name}{k}" for k in range(6)] for name in ("engine", "gearbox", "paint")}
    inputs = ", ".join(f"{name} += {name}" for name in features)
    w = Workload(
        [],
        f"#unique_names.\ncar(C) :- DL[Car](C).\n:- DL[{inputs}; Nothing].\n"
        f"premium(C) :- car(C), DL[{inputs}; Premium](C).\nfleet(C) :- DL[Fleet](C).\n",
        "",
        ":- fleet(C), not premium(C).\n#show premium/1.\n",
        models=1,
    )
    for name, options in features.items():
        kind = name.capitalize()
        w.tbox += [
            f"EquivalentClasses(:{kind} ObjectOneOf({' '.join(':' + option for option in options)}))",
            f"FunctionalObjectProperty(:{name})",
            f"SubClassOf(:Car ObjectSomeValuesFrom(:{name} :{kind}))",
        ]
        w.common += f"1 {{ {name}(C,({';'.join(options)})) }} 1 :- car(C).\n#show {name}/2.\n"

    def restrict(condition: str, literal: str, name: str) -> None:
        allowed = [f"{name}0", *rng.sample(features[name][1:], 3)]
        members = " ".join(":" + option for option in allowed)
        w.tbox.append(f"SubClassOf({condition} ObjectAllValuesFrom(:{name} ObjectOneOf({members})))")
        w.twin += "".join(f":- {literal}, {name}(C,{option}).\n" for option in features[name] if option not in allowed)

    for engine in features["engine"]:
        restrict(f"ObjectHasValue(:engine :{engine})", f"engine(C,{engine})", "gearbox")
    models = ["Coupe", "Estate", "Van"]
    for model in models:
        w.tbox.append(f"SubClassOf(:{model} :Car)")
        w.twin += f"car(C) :- {model.lower()}(C).\n"
        for name in ("engine", "paint"):
            restrict(f":{model}", f"{model.lower()}(C)", name)
    for engine, paint in (("engine0", "paint0"), ("engine1", "paint2")):
        both = f"ObjectHasValue(:engine :{engine}) ObjectHasValue(:paint :{paint})"
        w.tbox.append(f"SubClassOf(ObjectIntersectionOf({both}) :Premium)")
        w.twin += f"premium(C) :- engine(C,{engine}), paint(C,{paint}).\n"
    for c in range(n):
        w.tell(rng.choice(models), f"c{c}")
        if c % 5 == 0:
            w.tell("Fleet", f"c{c}")
    return w


def chain(n: int, rng: Random) -> Workload:
    """Stratified recursion through a dl-atom that takes n rounds."""
    w = Workload(
        ["SubClassOf(:Reached ObjectAllValuesFrom(:next :Ahead))", "SubClassOf(:Start :Reached)"],
        "reached(X) :- DL[Reached += reached; Ahead](X).\n",
        "reached(Y) :- start(X), next(X,Y).\nreached(Y) :- reached(X), next(X,Y).\n",
        "#show reached/1.\n",
    )
    w.tell("Start", "x0")
    for i in rng.sample(range(n), n):
        w.tell("next", f"x{i}", f"x{i + 1}")
    return w


@dataclass(frozen=True)
class Family:
    generate: Callable[[int, Random], Workload]
    full_size: int
    instances: int = 1
    """Where the time swings with the order of choices, several instances are summed."""


WORKLOADS: dict[str, Family] = {
    "birds": Family(birds, 100_000),
    "nixon": Family(nixon, 20),
    "colouring": Family(colouring, 400, instances=5),
    "power": Family(power, 4),
    "racks": Family(racks, 46, instances=5),
    "reviewers": Family(reviewers, 5_000),
    "campus": Family(campus, 250_000),
    "clinic": Family(clinic, 50_000),
    "dispatch": Family(dispatch, 10_000),
    "cars": Family(cars, 5_000),
    "chain": Family(chain, 10_000),
}
