"""Problems that turn on which elements there are: two names for one, nominals, and the closed domain."""

from random import Random

from workloads import Workload

from .axioms import all_different, integers, one_of, only, options, some, tell_number


def records(n: int, rng: Random) -> Workload:
    """Matches between two lists of n people, each of which says that two names are the same."""
    w = Workload(
        [
            "DisjointUnion(:Person :Man :Woman)",
            "FunctionalDataProperty(:born)",
            "EquivalentClasses(:Regular ObjectIntersectionOf(:Customer :Member))",
        ],
        ":- DL[SameAs += match; Nothing].\nregular(X) :- left(X), DL[SameAs += match; Regular](X).\n",
        ":- match(X,Y), man(X), woman(Y).\n:- match(X,Y), woman(X), man(Y).\n"
        ":- match(X,Y), born(X,A), born(Y,B), A != B.\nregular(X) :- match(X,Y), customer(X), member(Y).\n",
        "1 { match(X,Y) : like(X,Y) } 1 :- left(X).\n:- like(_,Y), 2 { match(X,Y) }.\n"
        "#show match/2.\n#show regular/1.\n",
        models=1,
    )
    for i in range(n):
        sex, year = rng.choice(["Man", "Woman"]), rng.randrange(1980, 1984)
        for side, role in (("a", "Customer"), ("b", "Member")):
            w.tell(sex if rng.random() < 0.7 else "Person", f"{side}{i}")
            if rng.random() < 0.7:
                tell_number(w, "born", f"{side}{i}", year)
            if rng.random() < 0.7:
                w.tell(role, f"{side}{i}")
        w.common += f"left(a{i}).\n" + "".join(f"like(a{i},b{k}).\n" for k in options(rng, i, n, 3))
    return w


def lockers(n: int, rng: Random) -> Workload:
    """Lockers for n pupils, with `exactly 1` both ways and no unique names: two who share one are the same pupil."""
    w = Workload(
        [
            "DisjointUnion(:Pupil :Boy :Girl)",
            "DisjointUnion(:Locker :High :Low)",
            "DisjointClasses(:Pupil :Locker)",
            "SubClassOf(:Pupil ObjectExactCardinality(1 :uses :Locker))",
            "SubClassOf(:Locker ObjectMaxCardinality(1 ObjectInverseOf(:uses) :Pupil))",
            "FunctionalDataProperty(:height)",
            "EquivalentClasses(:Short ObjectIntersectionOf(:Pupil "
            f"DataSomeValuesFrom(:height {integers(maxExclusive=140)})))",
            f"SubClassOf(:Short {only(':uses', ':Low')})",
            f"EquivalentClasses(:Tall {some(':uses', ':High')})",
        ],
        "pupil(P) :- DL[Pupil](P).\n:- DL[uses += gets; Nothing].\ntall(P) :- pupil(P), DL[uses += gets; Tall](P).\n",
        "pupil(P) :- height(P,_).\n:- gets(P,L), high(L), height(P,H), H < 140.\ntall(P) :- gets(P,L), high(L).\n"
        ":- gets(P,L), gets(Q,L), boy(P), girl(Q).\n:- gets(P,L), gets(Q,L), height(P,A), height(Q,B), A < B.\n",
        "1 { gets(P,L) : near(P,L) } 1 :- pupil(P).\n#show gets/2.\n#show tall/1.\n",
        models=1,
    )
    for i in range(n):
        height = rng.randrange(130, 160)
        w.tell(rng.choice(["Boy", "Girl"]), f"p{i}")
        tell_number(w, "height", f"p{i}", height)
        w.tell("Low" if height < 140 or i % 3 == 0 else "High", f"l{i}")
        w.common += "".join(f"near(p{i},l{k}).\n" for k in options(rng, i, n, 4))
    return w


def tutors(n: int, rng: Random) -> Workload:
    """A tutor for each of n pupils, who are counted although only a boy and a girl are known to differ."""
    w = Workload(
        [
            "DisjointUnion(:Person :Pupil :Tutor)",
            "DisjointUnion(:Tutor :Maths :Arts)",
            "FunctionalObjectProperty(:tutor)",
            "ObjectPropertyRange(:tutor :Tutor)",
            f"SubClassOf(:Weak ObjectIntersectionOf(:Pupil {some(':tutor', ':Maths')}))",
            f"EquivalentClasses(:Arty ObjectIntersectionOf(:Pupil {only(':tutor', ':Arts')}))",
            "EquivalentClasses(:Busy ObjectMinCardinality(2 ObjectInverseOf(:tutor) :Pupil))",
            "DisjointUnion(:Pupil :Boy :Girl)",
        ],
        "pupil(P) :- DL[Pupil](P).\ntutor(T) :- DL[Tutor](T).\n:- DL[tutor += has; Nothing].\n"
        "arty(P) :- pupil(P), DL[tutor += has; Arty](P).\nbusy(T) :- tutor(T), DL[tutor += has; Busy](T).\n",
        "pupil(P) :- boy(P).\npupil(P) :- girl(P).\n:- has(P,T), weak(P), arts(T).\narty(P) :- has(P,T), arts(T).\n"
        "busy(T) :- has(P,T), boy(P), has(Q,T), girl(Q).\n",
        "1 { has(P,T) : likes(P,T) } 1 :- pupil(P).\n:- star(T), not busy(T).\n"
        "#show has/2.\n#show arty/1.\n#show busy/1.\n",
        models=1,
    )
    count = n // 2
    for t in range(count):
        w.tell("Maths" if t % 2 else "Arts", f"t{t}")
        w.common += f"star(t{t}).\n" * (t % 5 == 0)
    for p in range(2 * count):
        w.tell("Boy" if p % 2 else "Girl", f"p{p}")
        if p // 2 % 2 and rng.random() < 0.4:
            w.tell("Weak", f"p{p}")
        w.common += "".join(f"likes(p{p},t{t}).\n" for t in options(rng, p // 2, count, 3))
    return w


def cabins(n: int, rng: Random) -> Workload:
    """Cabins for n travellers in a closed domain, where even the ontology alone must find each of them a bed."""
    w = Workload(
        [
            "DisjointUnion(:Cabin :Single :Double)",
            "DisjointUnion(:Traveller :Smoker :NonSmoker)",
            "DisjointClasses(:Cabin :Traveller)",
            "InverseObjectProperties(:sleepsIn :sleeper)",
            "SubClassOf(:Traveller ObjectExactCardinality(1 :sleepsIn :Cabin))",
            "SubClassOf(:Single ObjectMaxCardinality(1 :sleeper))",
            "SubClassOf(:Double ObjectMaxCardinality(2 :sleeper))",
            f"SubClassOf(:Cabin ObjectUnionOf({only(':sleeper', ':Smoker')} {only(':sleeper', ':NonSmoker')}))",
            "EquivalentClasses(:Full ObjectUnionOf(ObjectIntersectionOf(:Single ObjectMinCardinality(1 :sleeper)) "
            "ObjectMinCardinality(2 :sleeper)))",
        ],
        "#closed_domain.\n#unique_names.\ntraveller(T) :- DL[Traveller](T).\n:- DL[sleepsIn += bed; Nothing].\n"
        "full(C) :- DL[Cabin](C), DL[sleepsIn += bed; Full](C).\n",
        "traveller(T) :- smoker(T).\ntraveller(T) :- nonSmoker(T).\n:- single(C), 2 { bed(T,C) }.\n"
        ":- double(C), 3 { bed(T,C) }.\n:- bed(T,C), bed(U,C), smoker(T), nonSmoker(U).\n"
        "full(C) :- single(C), bed(_,C).\nfull(C) :- double(C), 2 { bed(T,C) }.\n",
        "1 { bed(T,C) : likes(T,C) } 1 :- traveller(T).\n#show bed/2.\n#show full/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell(rng.choice(["Smoker", "NonSmoker"]), f"t{i}")
        w.tell(rng.choice(["Single", "Double"]), f"c{i}")
        w.common += "".join(f"likes(t{i},c{k}).\n" for k in options(rng, i, n, 4))
    return w


def maps(n: int, rng: Random) -> Workload:
    """Colours for n regions, as nominals. Which colours a region cannot have may depend on the whole map."""
    colours = ["red", "green", "blue", "gold"]
    painted = [f"ObjectHasValue(:colour :{colour})" for colour in colours]
    w = Workload(
        [
            f"EquivalentClasses(:Colour {one_of(*colours)})",
            "SubClassOf(:Region ObjectExactCardinality(1 :colour :Colour))",
            "ObjectPropertyRange(:colour :Colour)",
            "SymmetricObjectProperty(:borders)",
            *(f"SubClassOf({own} {only(':borders', f'ObjectComplementOf({own})')})" for own in painted),
            f"EquivalentClasses(:Warm {some(':colour', one_of('red', 'gold'))})",
        ],
        "region(X) :- DL[Region](X).\n:- DL[colour += paint; Nothing].\n"
        "warm(X) :- region(X), DL[colour += paint; Warm](X).\n"
        "barred(X,C) :- region(X), colour(C), DL[colour += paint; not colour](X,C).\n",
        ":- borders(X,Y), paint(X,C), paint(Y,C).\nwarm(X) :- paint(X,(red;gold)).\n"
        "barred(X,C) :- region(X), colour(C), not paint(X,C).\n",
        f"colour({';'.join(colours)}).\n1 {{ paint(X,C) : colour(C) }} 1 :- region(X).\n:- south(X), not warm(X).\n"
        "#show paint/2.\n#show warm/1.\n#show barred/2.\n",
        models=1,
    )
    all_different(w, colours)
    for i in range(n):
        w.tell("Region", f"r{i}")
        w.common += f"south(r{i}).\n" * (i % 8 == 0)
        for k in sorted({rng.randrange(max(0, i - 20), i) for _ in range(2 if i else 0)}):
            if k % 4 != i % 4:
                w.tell("borders", f"r{i}", f"r{k}")
    return w
