//! The global restrictions of OWL 2 DL that decidability needs (Structural Specification, section 11).
//!
//! The variables of rules are checked here too. Cycles among datatype definitions are found where those are expanded.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::axiom::{Argument, Axiom, Characteristic, Concept, Role, Rule, RuleAtom, Statement};
use super::visit::Part;
use super::vocabulary::{DataPropertyId, ObjectPropertyId};
use super::{Ontology, render};
use owlingo_base::diagnostic::Diagnostic;

/// How many further axioms a message lists.
const LISTED: usize = 8;

/// Removes the axioms that break a restriction and hands each to `refuse`. Fills in [`Ontology::composite`].
pub(super) fn check<E>(ontology: &mut Ontology, mut refuse: impl FnMut(Diagnostic) -> Result<(), E>) -> Result<(), E> {
    let irregular = irregular_chains(ontology);
    remove(ontology, irregular, &mut refuse)?;
    ontology.composite = composite_properties(ontology);
    let faults = ontology.axioms.iter().enumerate();
    let faults = faults.filter_map(|(index, axiom)| Some((index, ontology.check_statement(&axiom.statement).err()?)));
    remove(ontology, faults.collect(), &mut refuse)
}

/// The faults are in the order of their axioms.
fn remove<E>(
    ontology: &mut Ontology,
    faults: Vec<(usize, Diagnostic)>,
    refuse: &mut impl FnMut(Diagnostic) -> Result<(), E>,
) -> Result<(), E> {
    let mut indexes = Vec::new();
    for (index, fault) in faults {
        let Axiom { statement, source } = &ontology.axioms[index];
        let shown = render::statement(&ontology.vocabulary, statement);
        refuse(fault.at(ontology.vocabulary.place(*source)).note(format!("in the axiom `{shown}`")))?;
        indexes.push(index);
    }
    let mut positions = 0..;
    ontology.axioms.retain(|_| positions.next().is_some_and(|index| indexes.binary_search(&index).is_err()));
    Ok(())
}

impl Ontology {
    /// Whether no chain or transitivity axiom implies the role.
    pub fn is_simple(&self, role: Role) -> bool {
        role.property != ObjectPropertyId::TOP && !self.composite.contains_key(&role.property)
    }

    /// Whether OWL 2 DL allows this class expression in this ontology.
    pub fn check_concept(&self, concept: &Concept) -> Result<(), Diagnostic> {
        let mut verdict = Ok(());
        concept.visit(&mut |part| self.check_part(part, &mut verdict));
        verdict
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
            Part::Concept(Concept::Count(_, role, _)) => self.require_simple(*role, "be counted"),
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

fn check_data_variables(rule: &Rule) -> Result<(), Diagnostic> {
    let atoms = || rule.body.iter().chain(&rule.head);
    for argument in atoms().flat_map(RuleAtom::values) {
        let &Argument::Variable(variable) = argument else { continue };
        let name = &rule.variables[variable.index()];
        if atoms().flat_map(RuleAtom::individuals).any(|other| *other == Argument::Variable(variable)) {
            let message = format!("the variable {name} of a rule stands both for an individual and for a data value");
            return Err(Diagnostic::new(message));
        }
        if !rule.body.iter().any(|atom| matches!(atom, RuleAtom::Valued(_, _, value) if value == argument)) {
            return Err(Diagnostic::new(format!("the data variable {name} of a rule is not bound"))
                .note("it must be the value of a data property in the rule's body"));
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

fn composite_properties(ontology: &Ontology) -> FxHashMap<ObjectPropertyId, Axiom> {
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
fn irregular_chains(ontology: &Ontology) -> Vec<(usize, Diagnostic)> {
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
