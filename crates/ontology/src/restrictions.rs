//! The global restrictions of OWL 2 DL that decidability needs (Structural Specification, section 11).
//!
//! The variables of rules are checked here too. Cycles among datatype definitions are found where those are expanded.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::aside::{Direction, Effect, Property, SetAside, approximate, not_in_map};
use super::axiom::{Argument, Axiom, Cardinality, Characteristic, Concept, Role, Rule, RuleAtom, Statement};
use super::datatype::DataRange;
use super::read::effect_of;
use super::visit::Part;
use super::vocabulary::{DataPropertyId, ObjectPropertyId};
use super::{Ontology, render};
use owlingo_base::diagnostic::Diagnostic;

/// How many further axioms a message lists.
const LISTED: usize = 8;

/// Sets aside the axioms that break a restriction, and fills in [`Ontology::composite`].
pub(super) fn check(ontology: &mut Ontology) {
    let irregular = irregular_chains(ontology);
    set_aside(ontology, irregular);
    ontology.composite = composite_properties(ontology);
    let faults = ontology.axioms.iter().enumerate();
    let faults = faults.filter_map(|(index, axiom)| Some((index, ontology.check_statement(&axiom.statement).err()?)));
    set_aside(ontology, faults.collect());
}

/// The faults are in the order of their axioms.
fn set_aside(ontology: &mut Ontology, faults: Vec<(usize, Diagnostic)>) {
    let (mut indexes, mut remains) = (Vec::new(), Vec::new());
    for (index, fault) in faults {
        let Axiom { statement, source } = &ontology.axioms[index];
        let shown = render::statement(&ontology.vocabulary, statement);
        let fault = fault.at(ontology.vocabulary.place(*source)).note(format!("in the axiom `{shown}`"));
        remains
            .extend(ontology.remains_of(statement).into_iter().map(|statement| Axiom { statement, source: *source }));
        let effects = vec![effect_of_faulty(statement)];
        ontology.set_aside.push(SetAside { fault, effects });
        indexes.push(index);
    }
    let mut positions = 0..;
    ontology.axioms.retain(|_| positions.next().is_some_and(|index| indexes.binary_search(&index).is_err()));
    ontology.axioms.extend(remains);
}

fn effect_of_faulty(statement: &Statement) -> Effect {
    let mut has_top = false;
    statement.visit(&mut |part| has_top |= matches!(part, Part::DataProperty(DataPropertyId::TOP)));
    match statement {
        _ if !has_top => effect_of(statement.clone()),
        Statement::DataDomain(_, Concept::THING) => Effect::None,
        Statement::DataDomain(_, class @ Concept::Class(_)) => {
            Effect::at_most(vec![Statement::inclusion(Concept::THING, class.clone())])
        }
        Statement::DataRange(_, range) if **range == DataRange::literal() => Effect::None,
        _ => Effect::anything(),
    }
}

/// The roles that the statement needs to be simple.
pub(crate) fn counted_roles(statement: &Statement) -> Vec<Role> {
    use Characteristic::{Asymmetric, Functional, InverseFunctional, Irreflexive};
    let mut roles = match statement {
        Statement::Characteristic(Functional | InverseFunctional | Irreflexive | Asymmetric, role) => vec![*role],
        Statement::DisjointRoles(roles) => roles.to_vec(),
        _ => Vec::new(),
    };
    statement.visit(&mut |part| match part {
        Part::Concept(Concept::Count(bound, role, _)) if counts(*bound) => roles.push(*role),
        Part::Concept(Concept::HasSelf(role)) => roles.push(*role),
        _ => {}
    });
    roles
}

/// The others are `some`, `only` or `Thing` by another name.
fn counts(bound: Cardinality) -> bool {
    !matches!(bound, Cardinality::Min(0 | 1) | Cardinality::Max(0) | Cardinality::Exactly(0))
}

impl Ontology {
    /// Whether no chain or transitivity axiom implies the role.
    pub fn is_simple(&self, role: Role) -> bool {
        role.property != ObjectPropertyId::TOP && !self.composite.contains_key(&role.property)
    }

    /// Whether OWL 2 DL allows this class expression in this ontology.
    pub fn check_concept(&self, concept: &Concept) -> Result<(), Diagnostic> {
        let mut verdict = Ok(());
        concept.visit(&mut |part| {
            self.check_part(part, &mut verdict);
            // One that no file has is likelier a slip.
            if let Part::Concept(part) = part
                && let Some(datatype) = part.own_opaque_datatype().filter(|datatype| !self.has_datatype(datatype))
            {
                verdict = Err(Diagnostic::new(format!("{}, nor in the ontology", not_in_map(datatype))));
            }
        });
        verdict
    }

    fn has_datatype(&self, iri: &str) -> bool {
        self.definitions.datatypes().any(|declared| declared == iri)
            || self.axioms.iter().any(|axiom| axiom.statement.opaque_datatype() == Some(iri))
    }

    /// What a faulty statement implies within OWL 2 DL.
    fn remains_of(&self, statement: &Statement) -> Vec<Statement> {
        if matches!(statement, Statement::SubRoleOf(..)) {
            return Vec::new();
        }
        let mut remains = approximate(statement, Direction::Grow, &|concept, direction| match (concept, direction) {
            (Concept::Count(bound, role, filler), _) if counts(bound) && !self.is_simple(role) => {
                match (bound, direction) {
                    (Cardinality::Min(_), Direction::Grow) => Concept::Some(role, filler),
                    (Cardinality::Max(_), Direction::Shrink) => Concept::Only(role, Box::new(filler.complement())),
                    _ => direction.limit(),
                }
            }
            (Concept::HasSelf(role), Direction::Grow) if !self.is_simple(role) => Property::Object(role).holders(),
            (Concept::HasSelf(role), Direction::Shrink) if !self.is_simple(role) => Concept::NOTHING,
            (other, _) => other,
        });
        remains.retain(|statement| self.check_statement(statement).is_ok());
        remains
    }

    fn check_statement(&self, statement: &Statement) -> Result<(), Diagnostic> {
        use Characteristic::{Asymmetric, Functional, InverseFunctional, Irreflexive};
        if let Statement::Rule(rule) = statement {
            check_data_variables(rule)?;
        }
        match statement {
            Statement::Characteristic(kind @ (Functional | InverseFunctional | Irreflexive | Asymmetric), role) => {
                self.require_simple(*role, &format!("be {}", kind.name()))
            }
            Statement::DisjointRoles(roles) => {
                roles.iter().try_for_each(|role| self.require_simple(*role, "be disjoint with another"))
            }
            Statement::SubDataPropertyOf(_, DataPropertyId::TOP) => Ok(()),
            _ => {
                let mut verdict = Ok(());
                statement.visit(&mut |part| self.check_part(part, &mut verdict));
                verdict
            }
        }
    }

    fn check_part(&self, part: Part<'_>, verdict: &mut Result<(), Diagnostic>) {
        *verdict = match part {
            _ if verdict.is_err() => return,
            Part::Concept(Concept::Count(bound, role, _)) if counts(*bound) => self.require_simple(*role, "be counted"),
            Part::Concept(Concept::HasSelf(role)) => self.require_simple(*role, "take Self"),
            Part::DataProperty(DataPropertyId::TOP) => {
                Err(Diagnostic::new("OWL 2 DL allows owl:topDataProperty only as a super-property"))
            }
            _ => return,
        };
    }

    fn require_simple(&self, role: Role, purpose: &str) -> Result<(), Diagnostic> {
        if self.is_simple(role) {
            return Ok(());
        }
        let name = render::show(&self.vocabulary, &Role::from(role.property)).to_string();
        let fault = Diagnostic::new(format!("the property `{name}` is not simple, so in OWL 2 DL it cannot {purpose}"));
        Err(match self.composite.get(&role.property) {
            Some(cause) => fault.note(format!("it is not simple because of {}", self.cite(cause))),
            None => fault,
        })
    }

    fn cite(&self, Axiom { statement, source }: &Axiom) -> String {
        format!("`{}` ({})", render::statement(&self.vocabulary, statement), self.vocabulary.place(*source))
    }
}

pub(crate) fn check_data_variables(rule: &Rule) -> Result<(), Diagnostic> {
    let atoms = || rule.body.iter().chain(&rule.head);
    let bound = rule.bound_values();
    for argument in atoms().flat_map(RuleAtom::values) {
        let &Argument::Variable(variable) = argument else { continue };
        let name = &rule.variables[variable.index()];
        if atoms().flat_map(RuleAtom::individuals).any(|other| *other == Argument::Variable(variable)) {
            let message = format!("the variable {name} of a rule stands both for an individual and for a data value");
            return Err(Diagnostic::new(message));
        }
        if !bound[variable.index()] {
            return Err(Diagnostic::new(format!("the data variable {name} of a rule is not bound")).note(
                "it must be the value of a data property in the rule's body, or the result of a built-in there",
            ));
        }
    }
    Ok(())
}

/// The inclusions between single roles that a statement makes, or enough of them to imply the rest.
fn inclusions(statement: &Statement) -> Vec<(Role, Role)> {
    match statement {
        Statement::SubRoleOf(chain, role) if chain.len() == 1 => vec![(chain[0], *role)],
        Statement::EquivalentRoles(all) => {
            all.windows(2).flat_map(|two| [(two[0], two[1]), (two[1], two[0])]).collect()
        }
        Statement::InverseRoles(first, second) => vec![(*first, second.inverse()), (second.inverse(), *first)],
        Statement::Characteristic(Characteristic::Symmetric, role) => vec![(*role, role.inverse())],
        _ => Vec::new(),
    }
}

pub(crate) fn composite_properties(ontology: &Ontology) -> FxHashMap<ObjectPropertyId, Axiom> {
    let mut above: FxHashMap<_, Vec<_>> = FxHashMap::default();
    let mut pending = Vec::new();
    for axiom in &ontology.axioms {
        match &axiom.statement {
            Statement::SubRoleOf(chain, role) if chain.len() > 1 => pending.push((role.property, axiom)),
            Statement::Characteristic(Characteristic::Transitive, role) => pending.push((role.property, axiom)),
            other => inclusions(other).into_iter().for_each(|(sub, sup)| match sub.property {
                ObjectPropertyId::TOP => pending.push((sup.property, axiom)),
                _ => above.entry(sub.property).or_default().push(sup.property),
            }),
        }
    }
    let mut composite = FxHashMap::default();
    while let Some((property, cause)) = pending.pop() {
        composite.entry(property).or_insert_with(|| {
            pending.extend(above.get(&property).into_iter().flatten().map(|&sup| (sup, cause)));
            cause.clone()
        });
    }
    composite
}

/// The number of each node's strongly connected component.
fn components<Weight>(graph: &DiGraph<(), Weight>) -> Vec<usize> {
    let mut numbers = vec![0; graph.node_count()];
    for (number, nodes) in kosaraju_scc(graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| numbers[node.index()] = number);
    }
    numbers
}

/// A chain is regular if the role that it implies leads back to none of its links, except that the first link
/// or the last (or both of two) may be that role itself. Equivalent roles count as one.
pub(crate) fn irregular_chains(ontology: &Ontology) -> Vec<(usize, Diagnostic)> {
    let node = |role: Role| 2 * role.property.index() + usize::from(role.inverted);
    let mut graph = DiGraph::new();
    for _ in 0..2 * ontology.vocabulary.object_properties.len() {
        graph.add_node(());
    }
    let link = |graph: &mut DiGraph<(), usize>, sub: Role, sup: Role, axiom| {
        graph.add_edge(NodeIndex::new(node(sub)), NodeIndex::new(node(sup)), axiom);
        graph.add_edge(NodeIndex::new(node(sub.inverse())), NodeIndex::new(node(sup.inverse())), axiom);
    };
    let mut chains = Vec::new();
    for (index, Axiom { statement, .. }) in ontology.axioms.iter().enumerate() {
        match statement {
            Statement::SubRoleOf(chain, role) if chain.len() > 1 => chains.push((index, &chain[..], *role)),
            other => inclusions(other).into_iter().for_each(|(sub, sup)| link(&mut graph, sub, sup, index)),
        }
    }
    chains.retain(|(_, _, role)| role.property != ObjectPropertyId::TOP);
    let equivalent = components(&graph);
    for (index, chain, role) in &mut chains {
        let same = |other: &Role| equivalent[node(*other)] == equivalent[node(*role)];
        *chain = match *chain {
            [first, last] if same(first) && same(last) => &[],
            [first, rest @ ..] if same(first) => rest,
            [rest @ .., last] if same(last) => rest,
            all => all,
        };
        // The order is on properties: a role and its inverse share a rank.
        for sub in chain.iter().flat_map(|sub| [*sub, sub.inverse()]) {
            link(&mut graph, sub, *role, *index);
        }
    }
    let cycles = components(&graph);
    let mut axioms_by_cycle: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for edge in graph.edge_references().filter(|edge| cycles[edge.source().index()] == cycles[edge.target().index()]) {
        let axioms = axioms_by_cycle.entry(cycles[edge.source().index()]).or_default();
        if axioms.len() < LISTED && !axioms.contains(edge.weight()) {
            axioms.push(*edge.weight());
        }
    }
    let faults = chains.into_iter().filter_map(|(index, chain, role)| {
        let cycle = cycles[node(role)];
        let back = chain.iter().find(|sub| cycles[node(**sub)] == cycle)?;
        let [back, role] = [back, &role].map(|role| render::show(&ontology.vocabulary, role).to_string());
        let message =
            format!("the property chain is not regular, as OWL 2 DL demands: `{role}` leads back to `{back}`");
        let others = axioms_by_cycle[&cycle].iter().filter(|&&other| other != index);
        let notes = others.map(|&other| format!("together with {}", ontology.cite(&ontology.axioms[other])));
        Some((index, notes.fold(Diagnostic::new(message), Diagnostic::note)))
    });
    faults.collect()
}
