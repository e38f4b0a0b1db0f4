//! The instances that a newly possible fact completes.

use smallvec::{SmallVec, smallvec};

use super::{Element, Fact, Gap, Ground};
use crate::circuit::Literals;
use crate::clausal::index::{Filler, Index, Only, Trigger};
use crate::clausal::links::Link;
use crate::clausal::{Cause, Reason};
use crate::normal::Atom;
use crate::sat::{Literal, Variable};
use owlingo_base::error::Result;

/// A label, or the copy of a state that belongs to the paths from a source.
fn label(element: Element, atom: Atom, source: Option<Element>) -> Fact {
    source.map_or(Fact::Label(element, atom), |source| Fact::Trace { element, state: atom, source })
}

impl Ground {
    pub(super) fn infer_from(&mut self, index: &Index, variable: Variable) -> Result<()> {
        let literal = self.store.literal(variable);
        match self.store.fact(variable) {
            Fact::Label(element, atom) => {
                self.store[element].labels.push((atom, variable));
                self.note_label(index, element, atom);
                self.fire(index, element, atom, None, literal)
            }
            Fact::Trace { element, state, source } => {
                self.store[element].traces.push(variable);
                self.fire(index, element, state, Some(source), literal)
            }
            Fact::Edge(link, from, to) => self.infer_from_edge(index, link, [from, to], variable),
            Fact::Auxiliary(_) => Ok(()),
        }
    }

    fn note_label(&mut self, index: &Index, element: Element, atom: Atom) {
        self.stars.note_label(element);
        if index.atom(atom).shapes_star || self.awaited.contains(&Fact::Label(element, atom)) {
            self.outdated.insert(element);
        }
        for &link in &index.atom(atom).counted_along {
            let counters = self.store.neighbours(element, index.links.inverse(link));
            self.outdated.extend(counters.iter().map(|&(counter, _)| counter));
        }
    }

    fn fire(&mut self, index: &Index, own: Element, atom: Atom, source: Option<Element>, fact: Literal) -> Result<()> {
        let links = &index.links;
        for trigger in &index.atom(atom).triggers {
            match *trigger {
                Trigger::Implication(id) => {
                    let implication = &index.implications[id as usize];
                    let premise = |&atom: &Atom| self.store.find_processed(label(own, atom, source));
                    let body: Option<Literals> = match implication.body.len() {
                        1 => Some(smallvec![fact]),
                        _ => implication.body.iter().map(premise).collect(),
                    };
                    if let Some(body) = body {
                        let heads = implication.head.iter().map(|&atom| label(own, atom, source));
                        self.conclude(&body, &heads.collect::<SmallVec<[Fact; 4]>>());
                    }
                }
                Trigger::Only(id) => {
                    let only = &index.onlys[id.index()];
                    for position in 0..self.store.neighbours(own, only.link).len() {
                        let (neighbour, edge) = self.store.neighbours(own, only.link)[position];
                        self.restrict(only, [fact, self.store.literal(edge)], neighbour, source);
                    }
                }
                Trigger::HasValue(need, target) => {
                    let edge = Fact::edge(links, index.needs[need.index()].link, own, self.element(target));
                    self.conclude(&[fact], &[edge]);
                }
                Trigger::DataHasValue(need, ref value) => {
                    let edge = Fact::edge(links, index.needs[need.index()].link, own, self.store.intern(value));
                    self.conclude(&[fact], &[edge]);
                }
                Trigger::HasSelf(link) => self.conclude(&[fact], &[Fact::edge(links, link, own, own)]),
                Trigger::OneOf(ref members, clause) => {
                    if !self.store[own].names.iter().any(|name| members.binary_search(name).is_ok()) {
                        let merges: Vec<_> = members.iter().map(|&member| [own, self.element(member)]).collect();
                        let cause = Cause { reason: Reason::Equality, clause: Some(clause) };
                        self.conclude_or_merge(&[fact], &[], &merges, cause);
                    }
                }
                Trigger::Everywhere(clause) => {
                    let cause = Cause { reason: Reason::Everywhere, clause: Some(clause) };
                    self.instances.leave_gap(Gap { when: smallvec![fact], unless: smallvec![], owner: own, cause });
                }
                Trigger::Start(path) => _ = self.follow(path, own, own),
                Trigger::Arrive(link) => {
                    if let Some(source) = source {
                        self.conclude(&[fact], &[Fact::edge(links, link, source, own)]);
                    }
                }
                Trigger::Rule { rule, premise } if source.is_none() => {
                    self.match_rule(&index.rules[rule as usize], premise as usize, &[own], fact)?;
                }
                Trigger::Rule { .. } | Trigger::Need(_) | Trigger::Limit(_) => {}
            }
        }
        Ok(())
    }

    /// ```text
    /// x : ∀link.filler    link(x, y)
    /// ------------------------------
    ///           y : filler
    /// ```
    fn restrict(&mut self, only: &Only, body: [Literal; 2], neighbour: Element, source: Option<Element>) {
        match only.filler {
            Filler::Atom(atom) => self.conclude(&body, &[label(neighbour, atom, source)]),
            filler if self.filler(neighbour, filler) == Literal::FALSE => self.conclude(&body, &[]),
            _ => {}
        }
    }

    /// The literal that says that a neighbour is in a filler, as far as that is possible now.
    pub(super) fn filler(&self, neighbour: Element, filler: Filler) -> Literal {
        let holds = match filler {
            Filler::Atom(atom) => return self.label(neighbour, atom),
            Filler::Range(range) => {
                self.store.value(neighbour).is_some_and(|value| self.index.range(range).contains(value))
            }
            Filler::Nominal(name) => self.store[neighbour].names.contains(&name),
        };
        if holds { Literal::TRUE } else { Literal::FALSE }
    }

    fn infer_from_edge(
        &mut self,
        index: &Index,
        link: Link,
        [from, to]: [Element; 2],
        variable: Variable,
    ) -> Result<()> {
        let (links, edge) = (&index.links, self.store.literal(variable));
        let directions = [(link, from, to), (links.inverse(link), to, from)];
        let directions = &directions[..if directions[0] == directions[1] { 1 } else { 2 }];
        for &(link, from, to) in directions {
            self.store.connect(link, from, to, variable);
            if self.store[from].is_new {
                self.conclude(&[edge], &[Fact::Label(from, Atom::TOP)]);
            }
        }
        for &sup in links.supers(link).iter().filter(|&&sup| sup != link) {
            self.conclude(&[edge], &[Fact::edge(links, sup, from, to)]);
        }
        for &other in &index.link(link).disjoint {
            if let Some(other) = self.store.find_processed(Fact::edge(links, other, from, to)) {
                self.conclude(&[edge, other], &[]);
            }
        }
        for &(link, from, to) in directions {
            let rules = index.link(link);
            self.restrict_along(index, link, [from, to], edge);
            for &sup in rules.if_self.iter().filter(|_| from == to) {
                self.conclude(&[edge], &[Fact::Label(from, sup)]);
            }
            for &(range, sup) in &rules.if_data {
                if self.filler(to, Filler::Range(range)) == Literal::TRUE {
                    self.conclude(&[edge], &[Fact::Label(from, sup)]);
                }
            }
            for &(rule, premise) in &rules.rules {
                self.match_rule(&index.rules[rule as usize], premise as usize, &[from, to], edge)?;
            }
            if rules.is_counted || rules.is_needed {
                self.outdated.insert(from);
            }
        }
        Ok(())
    }

    /// Applies the universal restrictions that an element has had to a new edge.
    fn restrict_along(&mut self, index: &Index, link: Link, [from, to]: [Element; 2], edge: Literal) {
        let rules = index.link(link);
        if rules.onlys.is_empty() {
            return;
        }
        let description = &self.store[from];
        let traces = description.traces.iter().filter(|_| rules.has_states);
        let facts: SmallVec<[Variable; 8]> =
            description.labels.iter().map(|(_, fact)| fact).chain(traces).copied().collect();
        for fact in facts {
            let (atom, source) = match self.store.fact(fact) {
                Fact::Label(_, atom) => (atom, None),
                Fact::Trace { state, source, .. } => (state, Some(source)),
                Fact::Edge(..) | Fact::Auxiliary(_) => continue,
            };
            // The restrictions on one link are sorted by their atom.
            let first = rules.onlys.partition_point(|only| index.onlys[only.index()].sub < atom);
            let onlys = rules.onlys[first..].iter().map(|only| &index.onlys[only.index()]);
            for only in onlys.take_while(|only| only.sub == atom) {
                self.restrict(only, [self.store.literal(fact), edge], to, source);
            }
        }
    }
}
