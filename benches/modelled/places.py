"""Things placed in rooms, slots and networks."""

from random import Random

from workloads import Workload

from .axioms import all_different, one_of, options, rule, tell_number


def timetable(n: int, rng: Random) -> Workload:
    """Rooms and periods for n lessons: keys forbid double booking."""
    w = Workload(
        [
            "HasKey(:Lesson (:room :period) ())",
            "HasKey(:Lesson (:teacher :period) ())",
            "SubClassOf(:Practical :Lesson)",
            "SubClassOf(:Practical ObjectAllValuesFrom(:room :Lab))",
            "DisjointClasses(:Lab :Hall)",
        ],
        "#unique_names.\nlesson(L) :- DL[Lesson](L).\n:- DL[room += room, period += period; Nothing].\n",
        "lesson(L) :- practical(L).\n:- practical(L), room(L,R), hall(R).\n"
        "booked(R,P,L) :- room(L,R), period(L,P).\n:- booked(R,P,_), 2 { booked(R,P,L) }.\n"
        "busy(T,P,L) :- teacher(L,T), period(L,P).\n:- busy(T,P,_), 2 { busy(T,P,L) }.\n",
        "1 { room(L,R) : suits(L,R) } 1 :- lesson(L).\n1 { period(L,P) : free(L,P) } 1 :- lesson(L).\n"
        "#show room/2.\n#show period/2.\n",
        models=1,
    )
    periods, rooms = min(n, 20), n // 10 + 2
    for r in range(rooms):
        w.tell("Hall" if r % 3 else "Lab", f"r{r}")
    for i in range(n):
        w.tell("Practical" if i // 10 % 3 == 0 and i % 2 else "Lesson", f"l{i}")
        w.tell("teacher", f"l{i}", f"t{i // 3}")
        w.common += "".join(f"suits(l{i},r{r}).\n" for r in options(rng, i // 10, rooms, 3))
        w.common += "".join(f"free(l{i},p{p}).\n" for p in options(rng, i % periods, periods, 4))
    return w


def frequencies(n: int, rng: Random) -> Workload:
    """Bands for n new masts among old ones whose band is unknown: only a covering axiom shows a clash."""
    bands = ["low", "mid", "high"]
    w = Workload(
        [
            "DisjointUnion(:Mast :Low :Mid :High)",
            "SubClassOf(ObjectUnionOf(:New :Old) :Mast)",
            "SymmetricObjectProperty(:overlaps)",
            "SubClassOf(:Low ObjectAllValuesFrom(:overlaps ObjectUnionOf(:Mid :High)))",
            "SubClassOf(:Mid ObjectAllValuesFrom(:overlaps ObjectUnionOf(:Low :High)))",
            "SubClassOf(:High ObjectAllValuesFrom(:overlaps ObjectUnionOf(:Low :Mid)))",
        ],
        "new(X) :- DL[New](X).\n:- DL[Low += low, Mid += mid, High += high; Nothing].\n",
        "".join(f":- overlaps(X,Y), {b}(X), {b}(Y).\nhears(Y,{b}) :- overlaps(X,Y), {b}(X).\n" for b in bands)
        + ":- old(Y), hears(Y,low), hears(Y,mid), hears(Y,high).\n",
        "1 { low(X); mid(X); high(X) } 1 :- new(X).\n#show low/1.\n#show mid/1.\n#show high/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell("New", f"m{i}")
        if i:
            w.tell("overlaps", f"m{i}", f"m{rng.randrange(i)}")
    for i in range(n // 2):
        w.tell("Old", f"o{i}")
        for k in rng.sample(range(n), min(n, 3)):
            w.tell("overlaps", f"m{k}", f"o{i}")
    return w


def partners(n: int, rng: Random) -> Workload:
    """Partner units for a row of n zones: qualified `max 2` beside `exactly 1`, under AllDifferent."""
    w = Workload(
        [
            "DisjointUnion(:Element :Zone :Sensor)",
            "DisjointClasses(:Element :Unit)",
            "InverseObjectProperties(:hostedBy :hosts)",
            "SymmetricObjectProperty(:partner)",
            "SubClassOf(:Element ObjectExactCardinality(1 :hostedBy :Unit))",
            "SubClassOf(:Unit ObjectMaxCardinality(2 :hosts :Zone))",
            "SubClassOf(:Unit ObjectMaxCardinality(2 :hosts :Sensor))",
            "SubClassOf(:Unit ObjectMaxCardinality(2 :partner :Unit))",
        ],
        "element(E) :- DL[Element](E).\nwatches(S,Z) :- DL[watches](S,Z).\n"
        ":- DL[hostedBy += on, partner += link; Nothing].\n",
        "element(E) :- zone(E).\nelement(E) :- sensor(E).\n"
        ":- unit(U), 3 { on(E,U) : zone(E), near(E,U) }.\n:- unit(U), 3 { on(E,U) : sensor(E), near(E,U) }.\n"
        "partner(U,V) :- link(U,V).\npartner(V,U) :- link(U,V).\n:- unit(U), 3 { partner(U,V) }.\n",
        "1 { on(E,U) : near(E,U) } 1 :- element(E).\nlink(U,V) :- watches(S,Z), on(S,U), on(Z,V), U != V.\n"
        "#show on/2.\n",
        models=1,
    )
    count = n * 2 // 3 + 2
    for u in range(count):
        w.tell("Unit", f"u{u}")
    for i in range(n):
        w.tell("Zone", f"z{i}")
        w.tell("Sensor", f"s{i}")
        for z in {i, min(i + rng.randrange(2), n - 1), max(i - 1, 0)}:
            w.tell("watches", f"s{i}", f"z{z}")
        units = range(i * 2 // 3, min(i * 2 // 3 + 3, count))
        w.common += "".join(f"near({e}{i},u{u}).\n" for e in "zs" for u in units)
    all_different(w, [f"u{u}" for u in range(count)] + [f"{e}{i}" for e in "zs" for i in range(n)])
    return w


def freight(n: int, rng: Random) -> Workload:
    """Containers for n parcels: a union of `only`, goods of unknown kind, and a SWRL rule that compares weights."""
    w = Workload(
        [
            "DisjointUnion(:Parcel :Food :Chemical :General)",
            "DisjointUnion(:Chemical :Acid :Base)",
            "InverseFunctionalObjectProperty(:holds)",
            "SubClassOf(:Container ObjectMaxCardinality(5 :holds :Parcel))",
            "SubClassOf(:Container ObjectUnionOf(ObjectAllValuesFrom(:holds ObjectComplementOf(:Food)) "
            "ObjectAllValuesFrom(:holds ObjectComplementOf(:Chemical))))",
            "SubClassOf(ObjectSomeValuesFrom(:holds :Acid) ObjectAllValuesFrom(:holds ObjectComplementOf(:Base)))",
            "EquivalentClasses(:Hazardous ObjectUnionOf(ObjectSomeValuesFrom(:holds :Acid) "
            "ObjectSomeValuesFrom(:holds :Base)))",
            rule("holds(c,p) weight[p,w] lift[c,l] greaterThan<w,l>", "Strained(c)"),
            "DisjointClasses(:Strained :Container)",
        ],
        "parcel(P) :- DL[Parcel](P).\n:- DL[holds += load; Nothing].\n"
        "hazardous(C) :- DL[Container](C), DL[holds += load; Hazardous](C).\n",
        "chemical(P) :- acid(P).\nchemical(P) :- base(P).\nparcel(P) :- weight(P,_).\n"
        ":- container(C), 6 { load(C,P) }.\nhazardous(C) :- load(C,P), chemical(P).\n"
        ":- hazardous(C), load(C,P), food(P).\n:- load(C,P), acid(P), load(C,Q), base(Q).\n"
        ":- load(C,P), weight(P,W), lift(C,L), W > L.\n",
        "1 { load(C,P) : route(P,C) } 1 :- parcel(P).\n:- airborne(C), hazardous(C).\n"
        "#show load/2.\n#show hazardous/1.\n",
        models=1,
    )
    count = n // 3 + 1
    cargoes = [["Food", "General"], ["Acid", "Chemical", "General"], ["Base", "Chemical"]]
    lifts = [rng.randrange(40, 100) for _ in range(count)]
    for c in range(count):
        w.tell("Container", f"c{c}")
        tell_number(w, "lift", f"c{c}", lifts[c])
        w.common += f"airborne(c{c}).\n" * (c % 6 == 0)
    for p in range(n):
        w.tell(rng.choice(cargoes[p // 3 % 3]), f"p{p}")
        tell_number(w, "weight", f"p{p}", rng.randrange(lifts[p // 3]))
        w.common += "".join(f"route(p{p},c{c}).\n" for c in options(rng, p // 3, count, 4))
    all_different(w, [f"p{p}" for p in range(n)] + [f"c{c}" for c in range(count)])
    return w


def relays(n: int, rng: Random) -> Workload:
    """A feed for each of n stations: positive recursion through the ontology, where each step is by cases."""
    inputs = "Online += online, feeds += link"
    w = Workload(
        [
            "DisjointUnion(:Station :Hub :Repeater)",
            "SubClassOf(:Source ObjectIntersectionOf(:Hub :Online :Reached))",
            "SubClassOf(ObjectIntersectionOf(:Hub :Online) ObjectAllValuesFrom(:feeds :Reached))",
            "SubClassOf(ObjectIntersectionOf(:Repeater :Online) ObjectAllValuesFrom(:feeds :Reached))",
            "SubClassOf(:Hub ObjectMaxCardinality(3 :feeds :Station))",
            "SubClassOf(:Repeater ObjectMaxCardinality(1 :feeds :Station))",
        ],
        f"#unique_names.\nstation(X) :- DL[Station](X).\nsource(X) :- DL[Source](X).\n:- DL[{inputs}; Nothing].\n"
        f"online(X) :- station(X), DL[{inputs}; Reached](X).\nhub(X) :- station(X), DL[{inputs}; Hub](X).\n",
        "station(X) :- repeater(X).\nonline(X) :- source(X).\nonline(Y) :- online(X), link(X,Y).\n"
        "hub(X) :- source(X).\nhub(X) :- station(X), 2 { link(X,Y) }.\n:- hub(X), repeater(X).\n"
        ":- station(X), 4 { link(X,Y) }.\n",
        "1 { link(X,Y) : cable(X,Y) } 1 :- station(Y), not source(Y).\n:- station(X), not online(X).\n"
        "#show link/2.\n#show hub/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell("Station" if i % 20 == 0 or rng.random() < 0.7 else "Repeater", f"s{i}")
        if i % 20 == 0:
            w.tell("Source", f"s{i}")
        near = {i - 1, *(i + step for step in rng.sample(range(-6, 7), 3))} - {i}
        w.common += "".join(f"cable(s{k},s{i}).\n" for k in sorted(near) if 0 <= k < n)
    return w


def exams(n: int, rng: Random) -> Workload:
    """Slots for n exams, which must leave room for those that another faculty will place among the same nominals."""
    slots = [f"s{k}" for k in range(6)]
    w = Workload(
        [
            f"EquivalentClasses(:Morning {one_of(*slots[:3])})",
            f"EquivalentClasses(:Afternoon {one_of(*slots[3:])})",
            "DisjointUnion(:Slot :Morning :Afternoon)",
            "DisjointUnion(:Exam :Ours :Theirs)",
            "ObjectPropertyRange(:at :Slot)",
            "SubClassOf(:Exam ObjectExactCardinality(1 :at))",
            "SubClassOf(:Long ObjectAllValuesFrom(:at :Morning))",
            "EquivalentClasses(:Late ObjectSomeValuesFrom(:at :Afternoon))",
            rule("shares(x,y) at(x,s) at(y,s)", "owl:Nothing(x)"),
        ],
        "ours(E) :- DL[Ours](E).\n:- DL[at += at; Nothing].\nlate(E) :- ours(E), DL[at += at; Late](E).\n",
        "1 { held(E,S) : slot(S) } 1 :- theirs(E).\nheld(E,S) :- at(E,S).\n:- shares(E,F), held(E,S), held(F,S).\n"
        ":- long(E), held(E,(s3;s4;s5)).\nlate(E) :- at(E,(s3;s4;s5)).\n",
        f"slot({';'.join(slots)}).\n1 {{ at(E,S) : slot(S) }} 1 :- ours(E).\n#show at/2.\n#show late/1.\n",
        models=1,
    )
    all_different(w, slots)
    for i in range(n):
        w.tell("Ours" if i % 5 else "Theirs", f"e{i}")
        if i % 6 < 3 and rng.random() < 0.5:
            w.tell("Long", f"e{i}")
        for k in sorted({rng.randrange(n) for _ in range(4)}):
            if k % 6 != i % 6:
                w.tell("shares", f"e{i}", f"e{k}")
    return w
