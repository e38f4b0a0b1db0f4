//! Grounds the lemmas of a star for one element.

use itertools::Itertools;

use super::{Element, Fact, Gap, Ground, Output};
use crate::circuit::{Constraint, Literals};
use crate::clausal::index::{Filler, Index, NeedId, Trigger};
use crate::clausal::star::{Centre, Lemma, Star, Surroundings, Tally};
use crate::clausal::{Cause, Reason};
use crate::normal::Atom;
use crate::sat::Literal;
use owlingo_base::error::Result;

/// The neighbours that a tally may count.
struct Members {
    at_least: usize,
    /// For each: where the first literals all hold, it is counted unless one of the needs takes it as a witness.
    members: Vec<(Element, Literals)>,
}

impl Ground {
    /// Tells whether the element has needs at all.
    pub(super) fn ground_needs(&mut self, owner: Element, output: &mut Output) -> Result<bool> {
        let index = self.index.clone();
        let description = &self.store[owner];
        let shaping = description.labels.iter().filter(|(atom, _)| index.atom(*atom).shapes_star);
        let has_need = |atom: Atom| index.atom(atom).triggers.iter().any(|trigger| matches!(trigger, Trigger::Need(_)));
        if !shaping.clone().any(|&(atom, _)| has_need(atom)) {
            return Ok(false);
        }
        let atoms = shaping.map(|&(atom, variable)| (atom, self.store.literal(variable) == Literal::TRUE));
        let neighbours: usize = description.edges.iter().map(|(_, neighbours)| neighbours.len()).sum();
        let centre = Centre::named(atoms.collect(), neighbours);
        let differ = |one, other| self.identity.tells_apart(&[one, other], &self.store, &index.theory);
        for star in self.stars.of(centre, Surroundings { store: &self.store, differ: &differ })? {
            for lemma in &star.lemmas {
                self.ground_lemma(&index, owner, &star, lemma, output);
            }
        }
        Ok(true)
    }

    fn ground_lemma(&mut self, index: &Index, owner: Element, star: &Star, lemma: &Lemma, output: &mut Output) {
        let mut body: Literals = lemma.body.iter().map(|&atom| self.store.find(Fact::Label(owner, atom))).collect();
        let is_served = |&(need, count): &(NeedId, u32)| {
            self.witnesses(index, owner, need).iter().filter(|&&both| both == [Literal::TRUE; 2]).count()
                >= count as usize
        };
        if body.contains(&Literal::FALSE) {
            self.awaited.extend(lemma.body.iter().map(|&atom| Fact::Label(owner, atom)));
            return;
        }
        if lemma.heads.iter().any(|&atom| self.label(owner, atom) == Literal::TRUE)
            || lemma.served.iter().any(is_served)
        {
            return;
        }
        let tallies = lemma.tallies.iter().map(|tally| self.members(index, owner, tally)).collect_vec();
        if tallies.iter().any(|tally| tally.members.len() < tally.at_least) {
            return;
        }
        let ranges: Option<Vec<_>> =
            lemma.served.iter().map(|&(need, _)| self.range(index, owner, star, need)).collect();
        let gap = lemma.gap.filter(|_| self.budget.sample.is_none());
        let mut are_distinct = |tally: &Members| {
            tally.at_least < 2 || self.all_differ(&tally.members.iter().map(|(element, _)| *element).collect_vec())
        };
        let reason = match (gap, &ranges) {
            (Some(reason), _) => Some(reason),
            (None, None) => Some(Reason::Witnesses),
            (None, Some(_)) => (!tallies.iter().all(&mut are_distinct)).then_some(Reason::Equality),
        };
        if let Some(reason) = reason {
            for Members { at_least, members } in tallies {
                let members =
                    members.iter().map(|(_, conditions)| self.implied_by(owner, conditions, output)).collect_vec();
                body.push(self.implied_by_count(owner, at_least, &members, output));
            }
            let unless = self.exemptions(index, owner, lemma, output);
            let cause = Cause { reason, clause: Some(index.needs[lemma.need.index()].clause) };
            return output.leave_gap(Gap { when: body, unless, owner, cause });
        }
        let mut clause = Constraint::clause(body.into_iter().map(|literal| !literal));
        for &atom in &lemma.heads {
            clause.plain.push(self.admit(Fact::Label(owner, atom)));
        }
        for (&(need, count), range) in lemma.served.iter().zip(ranges.into_iter().flatten()) {
            let witnesses = range.into_iter().map(|element| self.witness(index, owner, need, element, false, output));
            let witnesses = witnesses.collect_vec();
            if count == 1 {
                clause.plain.extend(witnesses);
            } else {
                let is_served = self.store.auxiliary(owner);
                output.push(&Constraint::at_least([!is_served], count as usize, &witnesses));
                clause.plain.push(is_served);
            }
        }
        self.add_tallies(index, owner, clause, lemma.tallies.iter().zip(tallies).collect(), output);
    }

    /// Adds a clause that must hold only where all tallies are reached.
    fn add_tallies(
        &mut self,
        index: &Index,
        owner: Element,
        mut clause: Constraint,
        tallies: Vec<(&Tally, Members)>,
        output: &mut Output,
    ) {
        let is_single = tallies.len() == 1 && tallies[0].1.at_least == 1;
        for (tally, Members { at_least, members }) in tallies {
            let link = index.limits[tally.limit.index()].link;
            let mut literals = Vec::new();
            for (element, conditions) in members {
                let mut ways_out: Literals = Literals::new();
                for &need in &tally.not_serving {
                    let is_linked = index.links.implies(link, index.needs[need.index()].link);
                    ways_out.push(self.witness(index, owner, need, element, is_linked, output));
                }
                ways_out.retain(|literal| *literal != Literal::FALSE);
                let is_not_counted = conditions.iter().map(|&literal| !literal).chain(ways_out.iter().copied());
                if is_single {
                    output.push(&Constraint::clause(is_not_counted.chain(clause.literals())));
                } else if ways_out.is_empty() {
                    literals.push(self.implied_by(owner, &conditions, output));
                } else {
                    let is_counted = self.store.auxiliary(owner);
                    output.push(&Constraint::clause(is_not_counted.chain([is_counted])));
                    literals.push(is_counted);
                }
            }
            if is_single {
                return;
            }
            clause.plain.push(!self.implied_by_count(owner, at_least, &literals, output));
        }
        output.push(&clause);
    }

    fn members(&self, index: &Index, owner: Element, tally: &Tally) -> Members {
        let limit = &index.limits[tally.limit.index()];
        let must_serve = |element: Element, need: &NeedId| {
            let need = &index.needs[need.index()];
            let is_linked = || self.store.find(Fact::edge(&index.links, need.link, owner, element)) == Literal::TRUE;
            self.filler(element, need.filler) == Literal::TRUE
                && (index.links.implies(limit.link, need.link) || is_linked())
        };
        let counted = self.counted(owner, limit).into_iter();
        let members = counted.filter(|counted| !tally.not_serving.iter().any(|need| must_serve(counted.element, need)));
        Members {
            at_least: tally.at_least as usize,
            members: members.map(|counted| (counted.element, counted.conditions)).collect(),
        }
    }

    /// The edge and the filler of each neighbour that may be a witness of a need already.
    fn witnesses(&self, index: &Index, owner: Element, need: NeedId) -> Vec<[Literal; 2]> {
        let need = &index.needs[need.index()];
        let neighbours = self.store.neighbours(owner, need.link).iter();
        neighbours.map(|&(element, edge)| [self.store.literal(edge), self.filler(element, need.filler)]).collect()
    }

    /// Literals of which each makes a lemma hold, without making anything possible.
    fn exemptions(&mut self, index: &Index, owner: Element, lemma: &Lemma, output: &mut Output) -> Literals {
        let mut literals: Literals = lemma.heads.iter().map(|&atom| self.label(owner, atom)).collect();
        for &(need, count) in &lemma.served {
            let witnesses = self.witnesses(index, owner, need);
            let witnesses = witnesses.iter().map(|both| self.implied_by(owner, both, output)).collect_vec();
            literals.push(self.implied_by_count(owner, count as usize, &witnesses, output));
        }
        literals
    }

    /// A literal that makes an element a witness of a need.
    fn witness(
        &mut self,
        index: &Index,
        owner: Element,
        need: NeedId,
        element: Element,
        is_linked: bool,
        output: &mut Output,
    ) -> Literal {
        let need = &index.needs[need.index()];
        let edge = Fact::edge(&index.links, need.link, owner, element);
        let mut filler = self.filler(element, need.filler);
        if filler == Literal::FALSE
            && let Filler::Atom(atom) = need.filler
        {
            filler = self.admit(Fact::Label(element, atom));
        }
        let edge = if is_linked || filler == Literal::FALSE { Literal::TRUE } else { self.admit(edge) };
        match (edge, filler) {
            (Literal::TRUE, other) | (other, Literal::TRUE) => other,
            (Literal::FALSE, _) => Literal::FALSE,
            _ => {
                let both = self.store.auxiliary(owner);
                output.push(&Constraint::clause([!both, edge]));
                output.push(&Constraint::clause([!both, filler]));
                both
            }
        }
    }
}
