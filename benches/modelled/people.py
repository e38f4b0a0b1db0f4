"""People assigned to shifts, roles, seats and beds."""

from random import Random

from workloads import Workload

from .axioms import XSD, all_different, integers, options, rule, tell_number


def roster(n: int, rng: Random) -> Workload:
    """Nurses for n shifts: `min` and `max` on one property and its inverse, under AllDifferent."""
    w = Workload(
        [
            "DisjointUnion(:Shift :Day :Night)",
            "DisjointUnion(:Nurse :Senior :Junior)",
            "InverseObjectProperties(:works :staff)",
            "SubClassOf(:Shift ObjectMinCardinality(1 :staff :Nurse))",
            "SubClassOf(:Shift ObjectMaxCardinality(3 :staff :Nurse))",
            "SubClassOf(:Nurse ObjectMaxCardinality(4 :works :Shift))",
            "SubClassOf(:Nurse ObjectMaxCardinality(2 :works :Night))",
            "EquivalentClasses(:Covered ObjectIntersectionOf(:Shift ObjectMinCardinality(2 :staff :Nurse) "
            "ObjectSomeValuesFrom(:staff :Senior)))",
        ],
        "shift(S) :- DL[Shift](S).\n:- DL[works += works; Nothing].\n"
        ":- shift(S), not DL[works += works; Covered](S).\n",
        "shift(S) :- day(S).\nshift(S) :- night(S).\nnurse(N) :- senior(N).\nnurse(N) :- junior(N).\n"
        ":- shift(S), not 2 { works(N,S) } 3.\n:- nurse(N), 5 { works(N,S) }.\n"
        ":- nurse(N), 3 { works(N,S) : night(S), able(N,S) }.\nled(S) :- works(N,S), senior(N).\n"
        ":- shift(S), not led(S).\n",
        "{ works(N,S) } :- able(N,S).\n#show works/2.\n",
        models=1,
    )
    count = 2 * (n // 2 + 1)
    for i in range(count):
        w.tell("Junior" if i % 2 else "Senior", f"n{i}")
    for s in range(n):
        w.tell("Day" if s % 3 == 2 else "Night", f"s{s}")
        w.common += "".join(f"able(n{i},s{s}).\n" for i in {s // 2 * 2, *options(rng, s // 2 * 2 + 1, count, 4)})
    all_different(w, [f"n{i}" for i in range(count)] + [f"s{s}" for s in range(n)])
    return w


def policies(n: int, rng: Random) -> Workload:
    """Roles for n users: chains, separation of duty, and a closure axiom that settles a user's status by cases."""
    w = Workload(
        [
            "DisjointUnion(:User :Employee :Contractor)",
            "DisjointUnion(:Permission :Public :Internal :Secret)",
            "SubObjectPropertyOf(ObjectPropertyChain(:hasRole :inherits) :hasRole)",
            "SubObjectPropertyOf(ObjectPropertyChain(:hasRole :grants) :may)",
            "SubClassOf(:Contractor ObjectAllValuesFrom(:may ObjectUnionOf(:Public :Internal)))",
            "EquivalentClasses(:Buyer ObjectSomeValuesFrom(:may :Ordering))",
            "EquivalentClasses(:Approver ObjectSomeValuesFrom(:may :Approving))",
            "DisjointClasses(:Buyer :Approver)",
        ],
        "user(U) :- DL[User](U).\n:- DL[hasRole += role; Nothing].\n:- needs(U,P), not DL[hasRole += role; may](U,P).\n"
        "insider(U) :- user(U), DL[hasRole += role; Employee](U).\n",
        "user(U) :- contractor(U).\nhas(U,R) :- role(U,R).\nhas(U,S) :- has(U,R), inherits(R,S).\n"
        "may(U,P) :- has(U,R), grants(R,P).\n:- needs(U,P), not may(U,P).\ninsider(U) :- may(U,P), secret(P).\n"
        ":- contractor(U), insider(U).\n:- may(U,P), ordering(P), may(U,Q), approving(Q).\n",
        "{ role(U,R) : eligible(U,R) } 2 :- user(U).\n#show role/2.\n#show insider/1.\n",
        models=1,
    )
    count = n // 10 + 12
    for r in range(count):
        w.tell("grants", f"r{r}", f"p{r}")
        w.tell(["Public", "Internal", "Internal", "Secret"][r % 4], f"p{r}")
        if r % 4 in (1, 2):
            w.tell("Ordering" if r % 4 == 1 else "Approving", f"p{r}")
        if r:
            w.tell("inherits", f"r{r}", f"r{(r - 1) // 16 * 4 if r % 4 == 0 else r // 4 * 4}")
    for u in range(n):
        planted = rng.randrange(count)
        w.tell("Contractor" if planted % 4 != 3 and u % 2 else "User", f"u{u}")
        w.common += f"needs(u{u},p{planted}).\n"
        w.common += "".join(f"eligible(u{u},r{r}).\n" for r in options(rng, planted, count, 6))
    return w


def crews(n: int, rng: Random) -> Workload:
    """Crews for n flights: `#closed_domain` and `?=` close a guessed property, so that `only` follows."""
    w = Workload(
        [
            "SubClassOf(:Captain :Pilot)",
            "EquivalentClasses(:Legal ObjectIntersectionOf(:Flight ObjectSomeValuesFrom(:crew :Captain) "
            "ObjectAllValuesFrom(:crew :Rested)))",
        ],
        "#closed_domain.\n#unique_names.\nflight(F) :- DL[Flight](F).\n"
        ":- flight(F), not DL[crew += crew, crew ?= crew; Legal](F).\n",
        "led(F) :- crew(F,P), captain(P).\n:- flight(F), not led(F).\n:- crew(F,P), not rested(P).\n",
        "2 { crew(F,P) : rated(F,P) } 2 :- flight(F).\n:- rated(_,P), 3 { crew(F,P) }.\n#show crew/2.\n",
        models=1,
    )
    for p in range(3 * n):
        w.tell("Pilot" if p % 3 else "Captain", f"p{p}")
        if p % 3 < 2 or rng.random() < 0.3:
            w.tell("Rested", f"p{p}")
    for f in range(n):
        w.tell("Flight", f"f{f}")
        w.common += "".join(f"rated(f{f},p{p}).\n" for p in {3 * f, *options(rng, 3 * f + 1, 3 * n, 4)})
    return w


def university(n: int, rng: Random) -> Workload:
    """Two competing defaults over n students of a LUBM-like university with covering axioms."""
    inputs = "Undergraduate += junior, Advanced += hard"
    w = Workload(
        [
            "DisjointUnion(:Student :Undergraduate :Graduate)",
            "DisjointUnion(:Course :Basic :Advanced)",
            "EquivalentClasses(:Student ObjectIntersectionOf(:Person ObjectSomeValuesFrom(:takes :Course)))",
            "ObjectPropertyDomain(:takes :Person)",
            "ObjectPropertyRange(:takes :Course)",
            "SubClassOf(:Undergraduate ObjectAllValuesFrom(:takes :Basic))",
            "SubClassOf(:Graduate ObjectSomeValuesFrom(:advisor :Professor))",
        ],
        f"junior(X) :- DL[Student](X), not DL[{inputs}; Graduate](X).\n"
        f"hard(C) :- DL[Course](C), not DL[{inputs}; Basic](C).\n",
        "student(X) :- takes(X,_).\ncourse(C) :- takes(_,C).\ngraduate(X) :- takes(X,C), hard(C).\n"
        "graduate(X) :- takes(X,C), advanced(C).\nbasic(C) :- takes(X,C), junior(X).\n"
        "junior(X) :- student(X), not graduate(X).\nhard(C) :- course(C), not basic(C).\ncourse(C) :- advanced(C).\n",
        "#show junior/1.\n#show hard/1.\n",
        models=1,
    )
    count = n // 3 + 5
    for c in range(0, count, 10):
        w.tell("Advanced", f"c{c}")
    for s in range(n):
        if rng.random() < 0.1:
            w.tell("Graduate", f"s{s}")
        for c in rng.sample(range(count), 2):
            w.tell("takes", f"s{s}", f"c{c}")
    return w


def taxis(n: int, rng: Random) -> Workload:
    """Taxis for n customers: `?=` on a class and a class defined by `not` keep a driver free in each region."""
    inputs = "drives += ride, Busy ?= busy"
    w = Workload(
        [
            "DisjointUnion(:Driver :Electric :Petrol)",
            "SubClassOf(:EcoCustomer :Customer)",
            "SubClassOf(:EcoCustomer ObjectAllValuesFrom(ObjectInverseOf(:drives) :Electric))",
            "SubClassOf(:Driver ObjectMaxCardinality(3 :drives :Customer))",
            "EquivalentClasses(:Busy ObjectSomeValuesFrom(:drives :Customer))",
            "EquivalentClasses(:Free ObjectIntersectionOf(:Driver ObjectComplementOf(:Busy)))",
            "EquivalentClasses(:Served ObjectIntersectionOf(:Region "
            "ObjectSomeValuesFrom(ObjectInverseOf(:waitsIn) :Free)))",
        ],
        "#unique_names.\ncustomer(C) :- DL[Customer](C).\nregion(R) :- DL[Region](R).\n"
        "waitsIn(D,R) :- DL[waitsIn](D,R).\ncallsFrom(C,R) :- DL[callsFrom](C,R).\n"
        f":- DL[{inputs}; Nothing].\n:- region(R), not DL[{inputs}; Served](R).\n",
        "customer(C) :- ecoCustomer(C).\n:- ride(D,C), ecoCustomer(C), petrol(D).\n:- waitsIn(D,_), 4 { ride(D,C) }.\n"
        "served(R) :- waitsIn(D,R), not busy(D).\n:- region(R), not served(R).\n",
        "1 { ride(D,C) : waitsIn(D,R) } 1 :- customer(C), callsFrom(C,R).\nbusy(D) :- ride(D,_).\n#show ride/2.\n",
        models=1,
    )
    for c in range(n):
        region = c // 8
        if c % 8 == 0:
            w.tell("Region", f"r{region}")
            for d, kind in enumerate(["Electric", "Electric", "Petrol", "Petrol", rng.choice(["Electric", "Petrol"])]):
                w.tell(kind, f"d{region}_{d}")
                w.tell("waitsIn", f"d{region}_{d}", f"r{region}")
        w.tell("Customer" if c % 2 else "EcoCustomer", f"c{c}")
        w.tell("callsFrom", f"c{c}", f"r{region}")
    return w


def seating(n: int, rng: Random) -> Workload:
    """Tables for n guests, who differ only by their ticket numbers: a SWRL rule, and classes by age."""
    w = Workload(
        [
            "FunctionalDataProperty(:ticket)",
            f"SubClassOf(:Guest DataExactCardinality(1 :age <{XSD}integer>))",
            f"EquivalentClasses(:Child ObjectIntersectionOf(:Guest "
            f"DataSomeValuesFrom(:age {integers(maxExclusive=18)})))",
            "DisjointUnion(:Guest :Adult :Child)",
            "SubClassOf(:Guest ObjectExactCardinality(1 :sitsAt :Table))",
            "SubClassOf(:Table ObjectMaxCardinality(6 ObjectInverseOf(:sitsAt) :Guest))",
            "EquivalentClasses(:Minded ObjectSomeValuesFrom(ObjectInverseOf(:sitsAt) :Adult))",
            rule("sitsAt(x,t) sitsAt(y,t) avoids(x,y)", "Tense(t)"),
        ],
        "guest(G) :- DL[Guest](G).\nchild(G) :- DL[Child](G).\n:- DL[sitsAt += seat; Nothing].\n"
        ":- DL[Table](T), DL[sitsAt += seat; Tense](T).\n:- child(G), seat(G,T), not DL[sitsAt += seat; Minded](T).\n",
        "child(G) :- age(G,A), A < 18.\n:- table(T), 7 { seat(G,T) }.\n:- seat(X,T), seat(Y,T), avoids(X,Y).\n"
        "minded(T) :- seat(G,T), not child(G).\n:- child(G), seat(G,T), not minded(T).\n",
        "1 { seat(G,T) : prefers(G,T) } 1 :- guest(G).\n#show seat/2.\n",
        models=1,
    )
    tables = n // 4 + 1
    for t in range(tables):
        w.tell("Table", f"t{t}")
    for g in range(n):
        w.tell("Guest", f"g{g}")
        tell_number(w, "ticket", f"g{g}", 1000 + g)
        tell_number(w, "age", f"g{g}", rng.randrange(3, 60) if g % 4 else 40)
        if g >= 8:
            w.tell("avoids", f"g{g}", f"g{g // 4 * 4 - 1 - rng.randrange(8)}")
        near = {g // 4, *((g // 4 + step) % tables for step in rng.sample(range(-3, 4), 3))}
        w.common += "".join(f"prefers(g{g},t{t}).\n" for t in sorted(near))
    return w


def teams(n: int, rng: Random) -> Workload:
    """The cheapest teams for n projects: a property chain, seniority by a data range, and `some` beside `max`."""
    w = Workload(
        [
            "DisjointUnion(:Engineer :Senior :Junior)",
            "FunctionalDataProperty(:years)",
            "EquivalentClasses(:Senior ObjectIntersectionOf(:Engineer "
            f"DataSomeValuesFrom(:years {integers(minInclusive=5)})))",
            "ObjectPropertyRange(:member :Engineer)",
            "SubClassOf(:Project ObjectMinCardinality(2 :member))",
            "SubClassOf(:Project ObjectMaxCardinality(3 :member))",
            "SubClassOf(ObjectSomeValuesFrom(:member :Junior) ObjectSomeValuesFrom(:member :Senior))",
            "SubClassOf(:Engineer ObjectMaxCardinality(2 ObjectInverseOf(:member) :Project))",
            "SubObjectPropertyOf(ObjectPropertyChain(:member :knows) :covers)",
        ],
        "#unique_names.\nproject(P) :- DL[Project](P).\n:- DL[member += on; Nothing].\n"
        ":- needs(P,S), not DL[member += on; covers](P,S).\n",
        "covers(P,S) :- on(P,E), knows(E,S).\n:- needs(P,S), not covers(P,S).\n:- project(P), 4 { on(P,E) }.\n"
        "junior(E) :- years(E,Y), Y < 5.\n:- project(P), 3 { on(P,E) : junior(E), free(E,P) }.\n"
        ":- engineer(E), 3 { on(P,E) }.\n",
        "{ on(P,E) : free(E,P) } :- project(P).\n:~ on(P,E), pay(E,C). [C,P,E]\n#show on/2.\n",
        search=["--opt-strategy=usc"],
    )
    skills = [rng.sample(range(10), 2) for _ in range(3 * n + 3)]
    for e, known in enumerate(skills):
        w.tell("Engineer", f"e{e}")
        tell_number(w, "years", f"e{e}", rng.randrange(10) if e % 3 else 8)
        w.common += f"pay(e{e},{rng.randrange(1, 4)}).\n"
        for skill in known:
            w.tell("knows", f"e{e}", f"k{skill}")
    for p in range(n):
        w.tell("Project", f"p{p}")
        w.common += "".join(f"needs(p{p},k{skills[3 * p + k][0]}).\n" for k in range(3))
        w.common += "".join(f"free(e{e},p{p}).\n" for e in range(max(3 * p - 2, 0), 3 * p + 5))
    return w


def wards(n: int, rng: Random) -> Workload:
    """Beds for n patients, some of unrecorded sex: a key, and a union of `only` along a property chain."""
    w = Workload(
        [
            "DisjointUnion(:Patient :Man :Woman)",
            "HasKey(:Patient (:occupies) ())",
            "FunctionalDataProperty(:record)",
            "SubClassOf(:Patient ObjectExactCardinality(1 :occupies :Bed))",
            "SubClassOf(:Bed ObjectExactCardinality(1 :standsIn :Room))",
            "SubObjectPropertyOf(ObjectPropertyChain(:occupies :standsIn) :staysIn)",
            "EquivalentClasses(:MensRoom ObjectIntersectionOf(:Room "
            "ObjectAllValuesFrom(ObjectInverseOf(:staysIn) :Man)))",
            "SubClassOf(:Room ObjectUnionOf(:MensRoom ObjectAllValuesFrom(ObjectInverseOf(:staysIn) :Woman)))",
            "SubClassOf(:Critical ObjectAllValuesFrom(:staysIn :Monitored))",
            "DisjointClasses(:Monitored :Plain)",
        ],
        "patient(P) :- DL[Patient](P).\n:- DL[occupies += lies; Nothing].\n"
        "men(R) :- DL[Room](R), DL[occupies += lies; MensRoom](R).\n",
        "patient(P) :- record(P,_).\n:- bed(B), 2 { lies(P,B) }.\nstays(P,R) :- lies(P,B), standsIn(B,R).\n"
        "men(R) :- stays(P,R), man(P).\n:- men(R), stays(P,R), woman(P).\n:- stays(P,R), critical(P), plain(R).\n",
        "1 { lies(P,B) : suits(P,B) } 1 :- patient(P).\n#show lies/2.\n#show men/1.\n",
        models=1,
    )
    rooms = n // 2 + 1
    for r in range(rooms):
        w.tell("Room", f"r{r}")
        w.tell("Plain" if r % 3 else "Monitored", f"r{r}")
        for b in range(4 * r, 4 * r + 4):
            w.tell("Bed", f"b{b}")
            w.tell("standsIn", f"b{b}", f"r{r}")
    for p in range(n):
        room = p // 2
        w.tell("Patient" if rng.random() < 0.2 else "Man" if room % 2 else "Woman", f"p{p}")
        tell_number(w, "record", f"p{p}", p)
        if room % 3 == 0 and rng.random() < 0.5:
            w.tell("Critical", f"p{p}")
        w.common += "".join(f"suits(p{p},b{b}).\n" for b in options(rng, 4 * room + p % 2, 4 * rooms, 4))
    return w
