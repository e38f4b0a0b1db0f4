//! What includes a class, from as few models as can tell.

use super::Tableau;
use super::engine::Claim;
use super::registry::Focus;
use crate::normal::{Atom, Feed};
use crate::question::{QueryId, Tuple};
use owlingo_base::error::Result;

/// The atoms of one element in one model.
struct Member {
    /// Those that it has without a decision.
    known: Vec<Atom>,
    possible: Vec<Atom>,
}

impl Tableau {
    /// The atoms among those that are read which every element with `sub` has; `None` if there is no such element.
    pub fn subsumers(&mut self, sub: Atom, is_read: &dyn Fn(Atom) -> bool) -> Result<Option<Vec<Atom>>> {
        let Some(Member { mut known, mut possible }) = self.member(sub, None)? else { return Ok(None) };
        known.retain(|&atom| is_read(atom));
        possible.retain(|&atom| is_read(atom));
        while let Some(atom) = possible.pop() {
            match self.member(sub, Some(Claim::NotMember(atom)))? {
                Some(other) => possible.retain(|atom| other.known.contains(atom) || other.possible.contains(atom)),
                None => known.push(atom),
            }
        }
        Ok(Some(known))
    }

    /// Whether a query about a class holds of every element with `sub`.
    pub fn is_subsumed(&mut self, sub: Atom, query: QueryId) -> Result<bool> {
        Ok(self.member(sub, Some(self.denial(query)))?.is_none())
    }

    /// An element with `sub` of which the claim holds too, if there can be one.
    fn member(&mut self, sub: Atom, claim: Option<Claim>) -> Result<Option<Member>> {
        self.list_denials()?;
        let Self { session, registry, .. } = self;
        session.tidy();
        if session.clash(registry, Focus::All)?.is_some() {
            return Ok(None);
        }
        let look = |session: &mut super::Session| {
            let clash = session.solve(registry, Focus::All)?;
            Ok(clash.is_none().then(|| {
                let [known, possible] = session.engine.atoms_of_probe();
                Member { known, possible }
            }))
        };
        let member = session.suppose(Claim::Feed(Feed::Member(sub)), &Tuple::Empty, |session| match claim {
            Some(claim) => Ok(session.suppose(claim, &Tuple::Empty, look)?.flatten()),
            None => look(session),
        })?;
        Ok(member.flatten())
    }
}
