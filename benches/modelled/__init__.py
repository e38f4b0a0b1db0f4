"""Problems as people model them in Protégé: covering axioms, `exactly n`, closure, keys, SWRL and data ranges."""

import os

from workloads import Family

from . import identity, people, places, products

MODELLED: dict[str, Family] = {
    "computers": Family(products.computers, 1_200),
    "roster": Family(people.roster, 3_000),
    "policies": Family(people.policies, 2_500),
    "sizing": Family(products.sizing, 5_000),
    "crews": Family(people.crews, 3_000),
    "university": Family(people.university, 15_000),
    "timetable": Family(places.timetable, 1_000),
    "frequencies": Family(places.frequencies, 4_000),
    "taxis": Family(people.taxis, 5_000),
    "partners": Family(places.partners, 1_500),
    "bikes": Family(products.bikes, 3_000),
    "menus": Family(products.menus, 3_000),
    "licences": Family(products.licences, 3_000),
    "seating": Family(people.seating, 5_000),
    "freight": Family(places.freight, 5_000),
    "relays": Family(places.relays, 3_000),
    "teams": Family(people.teams, 2_000),
    "wards": Family(people.wards, 5_000),
    "exams": Family(places.exams, 3_000),
    "records": Family(identity.records, 5_000),
    "lockers": Family(identity.lockers, 5_000),
    "tutors": Family(identity.tutors, 6_000),
    "cabins": Family(identity.cabins, 5_000),
    "maps": Family(identity.maps, 5_000),
}
if products.PIZZA_VARIABLE in os.environ:
    MODELLED["pizzas"] = Family(products.pizzas, 1_200)
