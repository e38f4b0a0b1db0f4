//! The shape and size of the normal form. What it entails is tested with the tableau.

use itertools::Itertools;

use super::{Clause, Module, Theory};
use crate::question::{Predicate, Questions, World};
use crate::shorthand::load;
use owlingo_base::error::Cancel;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Concept;

/// The theory of some axioms, and its module for one class.
fn module(ontology: &mut Ontology, class: &str) -> (Theory, Module) {
    let query = Predicate::Concept(Concept::Class(ontology.vocabulary.class(&format!("urn:test#{class}"))));
    let questions = [Questions { inputs: Vec::new(), queries: vec![query] }];
    let theory =
        Theory::new(&ontology.vocabulary, &ontology.axioms, World::default(), &questions, &Cancel::default()).unwrap();
    let module = Module::extract(&theory, 0, &[theory.contexts[0].queries[0].reading.unwrap()]);
    (theory, module)
}

fn clauses(axioms: &str) -> Vec<Clause> {
    module(&mut load(axioms), "Unused").0.clauses
}

fn branches(clause: &Clause) -> bool {
    matches!(clause, Clause::Implies { head, .. } if head.len() > 1) || matches!(clause, Clause::OneOf { .. })
}

#[test]
fn horn_axioms_give_horn_clauses() {
    let axioms = "SubClassOf(Or(:A Some(:r And(:B Or(:C Value(:s :a))))) And(Not(:D) Only(Inverse(:r) Or(Not(:B) :C))))
        SubClassOf(Some(:r OneOf(:a :b)) Some(:s And(Value(:r :b) Max(1 :s :A)))) DisjointClasses(:A Some(:s :B) :E)
        ObjectPropertyDomain(:r Not(And(:A :B))) TransitiveObjectProperty(:r) SubClassOf(Not(:A) Not(:F))
        EquivalentClasses(:G And(:A DataSomeValuesFrom(:d xsd:int))) SubClassOf(:G Min(3 :s :G))";
    assert_eq!(clauses(axioms).into_iter().filter(branches).collect_vec(), []);
}

#[test]
fn a_lower_bound_on_the_left_is_one_counter() {
    let (always, mut added) = (clauses("").len(), clauses("SubClassOf(Min(2 :holds :Disk) :Damped)"));
    assert_eq!(added.len(), always + 1);
    added.retain(|clause| matches!(clause, Clause::AtMost { count: 1, .. }));
    assert_eq!(added.len(), 1);
}

#[test]
fn chains_and_disjointness_stay_linear() {
    let size = |count: usize| {
        let inclusions = (0..count).map(|at| format!("SubClassOf(Some(:site :P{at}) :D{at})")).join(" ");
        let classes = (0..count).map(|at| format!(":P{at}")).join(" ");
        let roles = "TransitiveObjectProperty(:part) SubObjectPropertyOf(ObjectPropertyChain(:site :part) :site)";
        clauses(&format!("{roles} {inclusions} DisjointClasses({classes})")).len()
    };
    assert!(size(1000) < 8 * 1000);
}

#[test]
fn a_module_drops_what_nothing_needs_or_derives() {
    let mut ontology = load(
        "SubClassOf(:Referee Or(:Senior :Junior)) SubClassOf(:Senior :Referee) SubClassOf(:Editor :Referee)
        SubClassOf(Some(:by Or(:Senior :Junior)) :Risky) Is(:Senior :a) Has(:by :p :a)",
    );
    let by = ontology.vocabulary.object_property("urn:test#by");
    let (theory, referees) = module(&mut ontology, "Referee");
    assert_eq!(referees.clauses(&theory).count(), 1);
    assert!(!referees.needs_object_property(by));
    let (theory, risks) = module(&mut ontology, "Risky");
    assert!(risks.clauses(&theory).any(branches) && risks.needs_object_property(by));
}
