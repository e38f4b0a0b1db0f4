//! Every run that the check lets go on must give the answers of the whole ontology.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::check;
use super::data::closure;
use super::likeness::NOWHERE;
use crate::normal::Theory;
use crate::question::{InputId, Predicate, QueryId, Questions, Tuple, World};
use crate::shorthand::load;
use crate::tableau::tests::random::{Generator, INDIVIDUALS, NAMED, tuples, vocabulary};
use crate::tableau::tests::seeds;
use crate::{Context, Engine, Inputs};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::{Effect, SetAside};
use owlingo_ontology::axiom::{Axiom, Concept};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId};

fn passes(ontology: &Ontology, world: World, questions: &Questions) -> bool {
    check(ontology, world, std::slice::from_ref(questions), &Cancel::default()).is_ok()
}

/// Whether the ontology is inconsistent, then whether each tuple of each query is entailed.
fn answers(
    ontology: &Ontology,
    world: World,
    questions: &Questions,
    assumptions: &[(InputId, Tuple)],
    individuals: &[IndividualId],
) -> Result<Vec<bool>> {
    let cancel = Cancel::default();
    let theory = Theory::new(&ontology.vocabulary, &ontology.axioms, world, std::slice::from_ref(questions), &cancel)?;
    let mut context = Context::new(Arc::new(theory), 0, Inputs::Certain, Engine::Auto, &cancel)?;
    for (input, tuple) in assumptions {
        context.add(*input, tuple.clone());
    }
    let mut answers = vec![context.is_inconsistent()?];
    for (index, query) in questions.queries.iter().enumerate() {
        for tuple in tuples(query, individuals) {
            answers.push(context.holds(QueryId::new(index), Some(&tuple))?);
        }
    }
    Ok(answers)
}

#[test]
fn a_run_that_goes_on_gives_the_answers_of_all_axioms() {
    // How often a run went on without inputs, went on with some, and was refused.
    let mut outcomes = [0; 3];
    for seed in seeds(600) {
        let mut generator = Generator::new(seed);
        let axioms = generator.ontology().into_iter().map(|statement| Axiom { statement, source: NOWHERE });
        let whole = Ontology { vocabulary: vocabulary(), axioms: axioms.collect(), ..Ontology::default() };
        let mut kept = whole.clone();
        for _ in 0..generator.rng.u8(1..3) {
            let Axiom { statement, .. } = kept.axioms.remove(generator.rng.usize(..kept.axioms.len()));
            let effects = vec![Effect::at_most(vec![statement])];
            kept.set_aside.push(SetAside { fault: Diagnostic::new("marked"), effects });
        }
        let inputs = (0..generator.rng.u8(..3)).map(|_| generator.predicate(false)).collect_vec();
        let questions = Questions { inputs, queries: vec![generator.predicate(true)] };
        let (unique_names, closed_domain) = (generator.rng.u8(..3) == 0, generator.rng.u8(..5) == 0);
        let world = World { unique_names, closed_domain, individuals: INDIVIDUALS };
        if !passes(&kept, world, &questions) {
            outcomes[2] += 1;
            continue;
        }
        outcomes[usize::from(!questions.inputs.is_empty())] += 1;
        let stranger = (!closed_domain).then_some(INDIVIDUALS);
        let individuals = (0..NAMED).chain(stranger).map(IndividualId::new).collect_vec();
        for _ in 0..=3 * questions.inputs.len() {
            let mut assumptions = Vec::new();
            for (index, input) in questions.inputs.iter().enumerate() {
                let all = tuples(input, &individuals);
                let chosen = generator.rng.choose_multiple(all, 2);
                assumptions.extend(chosen.into_iter().map(|tuple| (InputId::new(index), tuple)));
            }
            let [found, wanted] =
                [&kept, &whole].map(|ontology| answers(ontology, world, &questions, &assumptions, &individuals));
            assert_eq!(
                found.unwrap(),
                wanted.unwrap(),
                "seed {seed}: {:?} for {questions:?} in {world:?}",
                kept.set_aside
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

/// `D` and `E` stand for datatypes, `V` and `W` for values of the first, and `X` for a value of the second.
const TEMPLATES: [&str; 20] = [
    "DataPropertyAssertion(:d :a $V)",
    "DataPropertyAssertion(:d :a $W)",
    "DataPropertyAssertion(:d :b $W)",
    "DataPropertyAssertion(:e :a $X)",
    "DataPropertyAssertion(:e :b \"1\"^^xsd:integer)",
    "DataPropertyRange(:d $D)",
    "DataPropertyRange(:e $E)",
    "DataPropertyRange(:e xsd:integer)",
    "DataPropertyDomain(:d :A)",
    "SubDataPropertyOf(:d :e)",
    "DisjointDataProperties(:d :e)",
    "FunctionalDataProperty(:d)",
    "FunctionalDataProperty(:e)",
    "HasKey(owl:Thing () (:d))",
    "Is(:B :a) SameIndividual(:b :c)",
    "Is(DataSomeValuesFrom(:d $D) :c)",
    "Is(DataMinCardinality(2 :d) :b)",
    "EquivalentClasses(:B DataSomeValuesFrom(:e $D))",
    "EquivalentClasses(:A DataHasValue(:d $V))",
    "SubClassOf(DataMinCardinality(2 :e) :B)",
];

const PLACEHOLDERS: [&str; 5] = ["$D", "$E", "$V", "$W", "$X"];

/// Datatypes that are neither empty nor everything, each with some of its values.
const MEANINGS: [(&str, [u8; 2]); 4] = [
    ("xsd:integer", [1, 2]),
    ("xsd:byte", [2, 3]),
    ("DataOneOf(\"1\"^^xsd:integer)", [1, 1]),
    ("DataOneOf(\"4\"^^xsd:integer \"5\"^^xsd:integer)", [4, 5]),
];

fn filled(template: &str, parts: [String; 5]) -> Ontology {
    let text = PLACEHOLDERS.iter().zip(parts).fold(template.to_owned(), |text, (name, part)| text.replace(name, &part));
    load(&format!(
        "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(DataProperty(:d)) Declaration(DataProperty(:e))
        Is(owl:Thing :a) Is(owl:Thing :b) Is(owl:Thing :c) {text}"
    ))
}

#[test]
fn a_run_that_goes_on_gives_the_same_answers_whatever_the_opaque_datatypes_are() {
    let individuals = [0, 1, 2].map(IndividualId::new);
    let world = World { individuals: individuals.len(), ..World::default() };
    let class = |index| Concept::Class(ClassId::new(index));
    let queries = [class(2), class(3), class(2).complement(), class(3).complement()].map(Predicate::Concept);
    let queries = [&queries[..], &[Predicate::Same, Predicate::Different]].concat();
    let mut outcomes = [0; 2];
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(2..7);
        let template = rng.choose_multiple(TEMPLATES, count).join(" ");
        let query = rng.choice(&queries).unwrap().clone();
        let inputs = Vec::from_iter(rng.bool().then(|| Predicate::Data(DataPropertyId::new(rng.usize(2..4)))));
        let questions = Questions { inputs, queries: vec![query] };
        let fed = |value: Value| {
            Vec::from_iter(questions.inputs.first().map(|_| (InputId::new(0), Tuple::Valued(individuals[1], value))))
        };
        let opaque = filled(&template, [":D", ":E", "\"v\"^^:D", "\"w\"^^:D", "\"x\"^^:E"].map(String::from));
        let found = answers(&opaque, world, &questions, &fed(Value::opaque("v", "urn:test#D")), &individuals);
        let found = found.ok().filter(|_| passes(&opaque, world, &questions));
        outcomes[usize::from(found.is_some())] += 1;
        let Some(found) = found else { continue };
        for _ in 0..8 {
            let [(first, values), (second, others)] = [(); 2].map(|()| rng.choice(MEANINGS).unwrap());
            let [v, w, x] = [values, values, others].map(|values| rng.choice(values).unwrap());
            let literal = |number| format!("\"{number}\"^^xsd:integer");
            let known = filled(&template, [first.to_owned(), second.to_owned(), literal(v), literal(w), literal(x)]);
            let wanted = answers(&known, world, &questions, &fed(Value::integer(v.into())), &individuals).unwrap();
            assert_eq!(found, wanted, "seed {seed}: {template} for {questions:?}, with {first} {second} {v} {w} {x}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

/// What OWL 2 DL forbids on a transitive role is decided here by the definition, on the closure of the asserted pairs.
#[test]
fn a_strict_order_goes_on_exactly_where_its_pairs_have_no_cycle() {
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let pairs = (0..4).map(|_| (rng.usize(..6), rng.usize(..6))).collect_vec();
        let successors = |node: usize| pairs.iter().filter(|pair| pair.0 == node).map(|pair| pair.1).collect_vec();
        let has_cycle = (0..6).any(|node| closure(successors(node), successors).contains(&node));
        let assertions = pairs.iter().map(|(from, to)| format!("Has(:r :n{from} :n{to})")).join(" ");
        let ontology = load(&format!("TransitiveObjectProperty(:r) AsymmetricObjectProperty(:r) {assertions}"));
        let world = World { individuals: ontology.vocabulary.individuals.len(), ..World::default() };
        assert_eq!(passes(&ontology, world, &Questions::default()), !has_cycle, "{pairs:?}");
    }
}

#[test]
fn counting_a_transitive_property_is_refused_only_where_a_path_can_arise() {
    let ask = |axioms: &str| {
        let ontology =
            load(&format!("TransitiveObjectProperty(:r) SubClassOf(:A ObjectExactCardinality(1 :r)) {axioms}"));
        let world = World { individuals: ontology.vocabulary.individuals.len(), ..World::default() };
        passes(&ontology, world, &Questions::default())
    };
    assert!(ask("Has(:r :a :b) Has(:r :b :c)"));
    assert!(ask("Is(:A :a) Has(:r :a :b)"));
    assert!(!ask("Is(:A :a) Has(:r :a :b) Has(:r :b :c) DifferentIndividuals(:b :c)"));
}
