"""Products configured from parts and options."""

import os
from pathlib import Path
from random import Random

from workloads import Workload

from .axioms import XSD, all_different, integers, one_of, options

PIZZA = "http://www.co-ode.org/ontologies/pizza/pizza.owl#"
PIZZA_VARIABLE = "PIZZA_ONTOLOGY"
"""Names a copy of Manchester's pizza.owl, which is not part of this project."""


def pizzas(n: int, rng: Random) -> Workload:
    """Three toppings for each of n orders, over the real pizza ontology: vegetarian needs closure."""
    kinds = {
        "mozzarella": "Mozzarella",
        "tomato": "Tomato",
        "ham": "Ham",
        "anchovy": "Anchovies",
        "chili": "JalapenoPepper",
    }
    inputs = ", ".join(f"{kind}Topping += {name}" for name, kind in kinds.items())
    w = Workload(
        [
            f"SubClassOf(:Order ObjectIntersectionOf(<{PIZZA}Pizza> ObjectMaxCardinality(3 <{PIZZA}hasTopping>)))",
            f"SubObjectPropertyOf(:layer <{PIZZA}hasTopping>)",
        ],
        f'#ontology "{Path(os.environ[PIZZA_VARIABLE]).resolve()}".\n#unique_names.\norder(P) :- DL[Order](P).\n'
        f"layer(P,T) :- DL[layer](P,T).\n"
        + "".join(f"{name}(T) :- kind(T,{name}).\n" for name in kinds)
        + f":- DL[{inputs}; Nothing].\n"
        + "".join(
            f"{q.lower()}(P) :- order(P), DL[{inputs}; {q}Pizza](P).\n" for q in ("Vegetarian", "Spicy", "Cheesey")
        ),
        "has(P,K) :- layer(P,T), kind(T,K).\nvegetarian(P) :- order(P), not has(P,ham), not has(P,anchovy).\n"
        "spicy(P) :- has(P,chili).\ncheesey(P) :- has(P,mozzarella).\n",
        f"1 {{ kind(T,({';'.join(kinds)})) }} 1 :- layer(_,T).\n"
        f":- layer(P,S), layer(P,T), S < T, kind(S,K), kind(T,K).\n"
        ":- order(P), not cheesey(P).\n:- wants(P,vegetarian), not vegetarian(P).\n:- wants(P,spicy), not spicy(P).\n"
        "#show kind/2.\n#show vegetarian/1.\n#show spicy/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell("Order", f"o{i}")
        w.common += f"wants(o{i},{rng.choice(['vegetarian', 'spicy', 'anything'])}).\n"
        for k in range(3):
            w.tell("layer", f"o{i}", f"t{i}_{k}")
    return w


def computers(n: int, rng: Random) -> Workload:
    """Builds n PCs from stock: `exactly n`, a closure axiom, and a class defined by `only`."""
    w = Workload(
        [
            "DisjointUnion(:Component :Cpu :Board :Ram)",
            "DisjointUnion(:Cpu :AmdCpu :IntelCpu)",
            "DisjointUnion(:Board :AmdBoard :IntelBoard)",
            "InverseFunctionalObjectProperty(:hasPart)",
            "SubClassOf(:Pc ObjectExactCardinality(1 :hasPart :Cpu))",
            "SubClassOf(:Pc ObjectExactCardinality(1 :hasPart :Board))",
            "SubClassOf(:Pc ObjectExactCardinality(2 :hasPart :Ram))",
            "SubClassOf(:Pc ObjectAllValuesFrom(:hasPart ObjectUnionOf(:Cpu :Board :Ram)))",
            "SubClassOf(ObjectSomeValuesFrom(:hasPart :AmdBoard) ObjectSomeValuesFrom(:hasPart :AmdCpu))",
            "SubClassOf(ObjectSomeValuesFrom(:hasPart :IntelBoard) ObjectSomeValuesFrom(:hasPart :IntelCpu))",
            "EquivalentClasses(:GreenPc ObjectIntersectionOf(:Pc ObjectAllValuesFrom(:hasPart :Frugal)))",
        ],
        "#unique_names.\npc(P) :- DL[Pc](P).\ncpu(X) :- DL[Cpu](X).\nboard(X) :- DL[Board](X).\nram(X) :- DL[Ram](X).\n"
        ":- DL[hasPart += part; Nothing].\ngreen(P) :- pc(P), DL[hasPart += part; GreenPc](P).\n",
        "cpu(X) :- amdCpu(X).\ncpu(X) :- intelCpu(X).\nboard(X) :- amdBoard(X).\nboard(X) :- intelBoard(X).\n"
        ":- offer(_,X), 2 { part(P,X) }.\n:- part(P,B), amdBoard(B), part(P,C), intelCpu(C).\n"
        ":- part(P,B), intelBoard(B), part(P,C), amdCpu(C).\n"
        "hungry(P) :- part(P,X), not frugal(X).\ngreen(P) :- pc(P), not hungry(P).\n",
        "1 { part(P,X) : offer(P,X), cpu(X) } 1 :- pc(P).\n1 { part(P,X) : offer(P,X), board(X) } 1 :- pc(P).\n"
        "2 { part(P,X) : offer(P,X), ram(X) } 2 :- pc(P).\n:- wantsGreen(P), not green(P).\n"
        "#show part/2.\n#show green/1.\n",
        models=1,
    )
    stock = 2 * n
    for i in range(stock):
        make = rng.choice(["Amd", "Intel"])
        for kind, name in ((f"{make}Cpu", f"c{i}"), (f"{make}Board", f"b{i}"), ("Ram", f"m{i}"), ("Ram", f"n{i}")):
            w.tell(kind, name)
            if i % 3 == 0 or rng.random() < 0.5:
                w.tell("Frugal", name)
    for i in range(n):
        w.tell("Pc", f"p{i}")
        w.common += f"wantsGreen(p{i}).\n" * (i % 3 == 0)
        w.common += "".join(f"offer(p{i},{kind}{k}).\n" for kind in "cbmn" for k in options(rng, i, stock, 3))
    return w


def sizing(n: int, rng: Random) -> Workload:
    """Memory and cores for n servers: guessed data values against `exactly 1` and numeric ranges."""
    inputs = "memory += memory, cores += cores"
    w = Workload(
        [
            "Declaration(DataProperty(:memory))",
            "Declaration(DataProperty(:cores))",
            f"SubClassOf(:Server DataExactCardinality(1 :memory <{XSD}integer>))",
            f"SubClassOf(:Server DataExactCardinality(1 :cores <{XSD}integer>))",
            f"DataPropertyRange(:memory {integers(minInclusive=8, maxInclusive=512)})",
            "SubClassOf(:Database :Server)",
            f"SubClassOf(:Database DataAllValuesFrom(:memory {integers(minInclusive=32)}))",
            f"EquivalentClasses(:Large ObjectIntersectionOf(:Server "
            f"DataSomeValuesFrom(:memory {integers(minInclusive=64)})))",
            f"SubClassOf(DataSomeValuesFrom(:cores {integers(minExclusive=8)}) :Large)",
            "SubClassOf(:Large ObjectAllValuesFrom(:standby :Large))",
        ],
        f"server(S) :- DL[Server](S).\n:- DL[{inputs}; Nothing].\nlarge(S) :- server(S), DL[{inputs}; Large](S).\n",
        "server(S) :- database(S).\n:- memory(S,M), M < 8.\n:- database(S), memory(S,M), M < 32.\n"
        "large(S) :- memory(S,M), M >= 64.\n:- cores(S,C), C > 8, not large(S).\n"
        ":- large(S), standby(S,T), not large(T).\n",
        "1 { memory(S,(4;16;32;64;128)) } 1 :- server(S).\n1 { cores(S,(4;8;16)) } 1 :- server(S).\n"
        ":- load(S,L), cores(S,C), C < L.\n#show memory/2.\n#show cores/2.\n#show large/1.\n",
        models=1,
    )
    for i in range(n):
        w.tell("Server" if i % 3 else "Database", f"s{i}")
        w.common += f"load(s{i},{rng.randrange(10)}).\n"
        if i:
            w.tell("standby", f"s{i}", f"s{rng.randrange(i)}")
    return w


def bikes(n: int, rng: Random) -> Workload:
    """The cheapest n bicycles: options are enumerated individuals, and the brake follows from the others."""
    inputs = "frame += frame, wheels += wheels"
    choices = {"frame": ["steel", "alloy", "carbon"], "wheels": ["road", "gravel", "trail"], "brake": ["rim", "disc"]}
    w = Workload(
        [
            "SubClassOf(ObjectHasValue(:frame :carbon) ObjectHasValue(:brake :disc))",
            "SubClassOf(ObjectHasValue(:brake :rim) ObjectHasValue(:wheels :road))",
            "EquivalentClasses(:Light ObjectIntersectionOf(:Bike "
            f"ObjectAllValuesFrom(:frame ObjectComplementOf({one_of('steel')})) "
            f"ObjectAllValuesFrom(:wheels {one_of('road', 'gravel')})))",
            f"EquivalentClasses(:Rugged ObjectSomeValuesFrom(:wheels {one_of('gravel', 'trail')}))",
            "SubClassOf(:Shop ObjectMaxCardinality(1 :sells ObjectHasValue(:frame :alloy)))",
        ],
        f"bike(B) :- DL[Bike](B).\n:- DL[{inputs}; Nothing].\nlight(B) :- bike(B), DL[{inputs}; Light](B).\n"
        f"rugged(B) :- bike(B), DL[{inputs}; Rugged](B).\ndisc(B) :- bike(B), DL[{inputs}; brake value disc](B).\n",
        "light(B) :- bike(B), not frame(B,steel), not wheels(B,trail).\nrugged(B) :- wheels(B,(gravel;trail)).\n"
        "disc(B) :- frame(B,carbon).\ndisc(B) :- rugged(B).\n:- sells(S,_), 2 { frame(B,alloy) : sells(S,B) }.\n",
        "1 { frame(B,(steel;alloy;carbon)) } 1 :- bike(B).\n1 { wheels(B,(road;gravel;trail)) } 1 :- bike(B).\n"
        ":- wants(B,light), not light(B).\n:- wants(B,rugged), not rugged(B).\n"
        ":~ frame(B,alloy). [2,B,frame]\n:~ frame(B,carbon). [5,B,frame]\n:~ wheels(B,gravel). [1,B,wheels]\n"
        ":~ disc(B). [1,B,brake]\n#show frame/2.\n#show wheels/2.\n#show disc/1.\n",
        search=["--opt-strategy=usc"],
    )
    for name, members in choices.items():
        w.tbox.append(f"EquivalentClasses(:{name.title()} {one_of(*members)})")
        w.tbox.append(f"ObjectPropertyRange(:{name} :{name.title()})")
        w.tbox.append(f"SubClassOf(:Bike ObjectExactCardinality(1 :{name}))")
        all_different(w, members)
    for i in range(n):
        w.tell("Bike", f"b{i}")
        w.tell("sells", f"s{i // 3}", f"b{i}")
        w.tell("Shop", f"s{i // 3}")
        w.common += "".join(f"wants(b{i},{wish}).\n" for wish in ("light", "rugged") if rng.random() < 0.5)
    all_different(w, [f"b{i}" for i in range(n)])
    return w


def menus(n: int, rng: Random) -> Workload:
    """Three courses for n menus from one small card, whose recipes are classes with closure axioms."""
    recipes = {
        "Salad": ("Starter", ["Leaf", "Nut"]),
        "Broth": ("Starter", ["Meat", "Root"]),
        "Soup": ("Starter", ["Root", "Leaf"]),
        "Roast": ("Main", ["Meat", "Root"]),
        "Gratin": ("Main", ["Dairy", "Root"]),
        "Stew": ("Main", ["Root", "Leaf"]),
        "Praline": ("Dessert", ["Nut", "Dairy"]),
        "Sorbet": ("Dessert", ["Fruit", "Leaf"]),
    }
    ask = "menu(M), DL[serves += serves;"
    w = Workload(
        [
            "DisjointUnion(:Dish :Starter :Main :Dessert)",
            "DisjointUnion(:Food :Plant :Meat :Dairy)",
            "DisjointUnion(:Plant :Leaf :Root :Nut :Fruit)",
            "ObjectPropertyRange(:serves :Dish)",
            "SubClassOf(:Menu ObjectExactCardinality(3 :serves :Dish))",
            *(
                f"SubClassOf(:Menu ObjectSomeValuesFrom(:serves :{course}))"
                for course in ("Starter", "Main", "Dessert")
            ),
            "EquivalentClasses(:Vegan ObjectAllValuesFrom(:serves ObjectAllValuesFrom(:contains :Plant)))",
            "EquivalentClasses(:Nutty ObjectSomeValuesFrom(:serves ObjectSomeValuesFrom(:contains :Nut)))",
        ],
        "menu(M) :- DL[Menu](M).\ndish(D) :- DL[Dish](D).\n:- DL[serves += serves; Nothing].\n"
        f"vegan(M) :- {ask} Vegan](M).\nnutty(M) :- {ask} Nutty](M).\nsafe(M) :- {ask} not Nutty](M).\n",
        ":- menu(M), course(_,C), 2 { serves(M,D) : course(D,C) }.\nnutty(M) :- serves(M,D), has(D,nut).\n"
        "animal(M) :- serves(M,D), has(D,(meat;dairy)).\nvegan(M) :- menu(M), not animal(M).\n"
        "safe(M) :- menu(M), not nutty(M).\n",
        "3 { serves(M,D) : likes(M,D) } 3 :- menu(M).\n:- diet(M,vegan), not vegan(M).\n"
        ":- diet(M,allergic), not safe(M).\n#show serves/2.\n#show vegan/1.\n#show nutty/1.\n",
        models=1,
    )
    dishes = [f"{recipe.lower()}{k}" for recipe in recipes for k in range(3)]
    for recipe, (course, foods) in recipes.items():
        needs = " ".join(f"ObjectSomeValuesFrom(:contains :{food})" for food in foods)
        closure = f"ObjectAllValuesFrom(:contains ObjectUnionOf(:{' :'.join(foods)}))"
        w.tbox.append(f"SubClassOf(:{recipe} ObjectIntersectionOf(:{course} {needs} {closure}))")
        for dish in (dish for dish in dishes if dish[:-1] == recipe.lower()):
            w.tell(recipe, dish)
            w.facts += [f"course({dish},{course.lower()}).", *(f"has({dish},{food.lower()})." for food in foods)]
    all_different(w, dishes)
    for i in range(n):
        w.tell("Menu", f"m{i}")
        w.common += f"diet(m{i},{rng.choice(['vegan', 'allergic', 'any'])}).\n"
        liked = {f"{recipe}{rng.randrange(3)}" for recipe in ("soup", "stew", "sorbet")} | set(rng.sample(dishes, 5))
        w.common += "".join(f"likes(m{i},{dish}).\n" for dish in sorted(liked))
    return w


def licences(n: int, rng: Random) -> Workload:
    """Libraries for n products: a transitive property, and licences of which only a range is known."""
    w = Workload(
        [
            "TransitiveObjectProperty(:dependsOn)",
            "SubObjectPropertyOf(:uses :dependsOn)",
            f"EquivalentClasses(:Licence {one_of('mit', 'bsd', 'gpl', 'agpl')})",
            "SubClassOf(:Library ObjectExactCardinality(1 :licence :Licence))",
            f"SubClassOf(:Shared ObjectSomeValuesFrom(:licence {one_of('gpl', 'agpl')}))",
            f"SubClassOf(:Liberal ObjectSomeValuesFrom(:licence {one_of('mit', 'bsd')}))",
            "EquivalentClasses(:Copyleft ObjectUnionOf(ObjectHasValue(:licence :gpl) ObjectHasValue(:licence :agpl)))",
            "EquivalentClasses(:Open ObjectSomeValuesFrom(:dependsOn :Copyleft))",
            "SubClassOf(:Closed ObjectIntersectionOf(:Product ObjectComplementOf(:Open)))",
            "SubClassOf(:Product ObjectMaxCardinality(1 :uses :Logger))",
        ],
        "product(P) :- DL[Product](P).\n:- DL[uses += pick; Nothing].\n"
        "open(P) :- product(P), DL[uses += pick; Open](P).\n",
        "product(P) :- closed(P).\ntainted(L) :- shared(L).\ntainted(L) :- uses(L,K), tainted(K).\n"
        "open(P) :- pick(P,L), tainted(L).\n:- closed(P), open(P).\n"
        ":- product(P), 2 { pick(P,L) : logger(L), fits(P,_,L) }.\n",
        "1 { pick(P,L) : fits(P,F,L) } 1 :- product(P), F = 0..2.\n#show pick/2.\n#show open/1.\n",
        models=1,
    )
    all_different(w, ["mit", "bsd", "gpl", "agpl"])
    count = n // 10 * 3 + 30
    for k in range(count):
        w.tell("Library", f"l{k}")
        w.tell("Shared" if k % 15 == 14 else "Liberal", f"l{k}")
        if k % 4 == 0:
            w.tell("Logger", f"l{k}")
        if k > 3:
            w.tell("uses", f"l{k}", f"l{rng.randrange(k)}")
    all_different(w, [f"l{k}" for k in range(count)])
    for i in range(n):
        w.tell("Closed" if i % 2 else "Product", f"p{i}")
        for feature in range(3):
            fitting = {feature + 1, *(3 * k + (feature + 1) % 3 for k in rng.sample(range(count // 3), 3))}
            w.common += "".join(f"fits(p{i},{feature},l{k}).\n" for k in sorted(fitting))
    return w
