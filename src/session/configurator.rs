//! The questions of a configurator, each about a list of choices.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cores::ANY_ONE;
use super::witnesses::{Demands, Possible, Under, Witnesses, complement};
use super::{Assumption, Choice, Session, optimum, spelling};
use crate::analysis::constants::Constants;
use crate::values::{Costs, written};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_clingo::{Literal, Model, Symbol};

const TO_THE_OPTIMUM: [(&str, &str); 3] =
    [("solve.models", "0"), ("solve.enum_mode", "auto"), ("solve.opt_mode", "opt")];

/// The shown terms that are possible without any choice, by what the choices leave of them.
pub(crate) struct Sorted {
    pub forced: Vec<Symbol>,
    pub open: Vec<Symbol>,
    pub excluded: Vec<Symbol>,
}

/// An answer set that meets the choices.
pub(crate) struct Completion {
    pub shown: Vec<Symbol>,
    pub costs: Costs,
    /// False if the search for a better one was interrupted.
    pub is_optimal: bool,
}

#[derive(Clone)]
struct Priced {
    shown: FixedBitSet,
    costs: Costs,
}

pub(crate) struct Configurator<'s, 'a> {
    session: &'s mut Session<'a>,
    /// The shown terms in clingo's order, and their literals.
    terms: Vec<Symbol>,
    literals: Vec<Literal>,
    memory: Memory,
    interruption: Cancel,
}

/// All that is lost when an `#external` atom changes.
struct Memory {
    witnesses: Witnesses,
    /// The terms that are known to be in some answer set, and in none.
    possible: FixedBitSet,
    impossible: FixedBitSet,
    optimum: Option<Under<Priced>>,
}

impl Memory {
    fn new(terms: usize) -> Self {
        let none = FixedBitSet::with_capacity(terms);
        Self { witnesses: Witnesses::default(), possible: none.clone(), impossible: none, optimum: None }
    }
}

fn shown_in(model: &Model<'_>, literals: &[Literal]) -> FixedBitSet {
    let mut shown = FixedBitSet::with_capacity(literals.len());
    shown.extend(literals.iter().positions(|&literal| model.holds(literal)));
    shown
}

impl<'s, 'a> Configurator<'s, 'a> {
    pub fn new(session: &'s mut Session<'a>) -> Result<Self> {
        session.control.keep_atoms()?;
        session.control.allow_steering()?;
        // Nothing is counted here, and a projection would hide shown atoms and better costs from the search.
        session.control.set_option("solve.project", "no")?;
        let shown = session.literals.shown(session.control)?.iter().map(|(&term, &literal)| (term, literal));
        let (terms, literals): (Vec<_>, Vec<_>) = shown.sorted().unzip();
        Ok(Self { memory: Memory::new(terms.len()), session, terms, literals, interruption: Cancel::default() })
    }

    /// All terms that may be shown.
    pub fn terms(&self) -> &[Symbol] {
        &self.terms
    }

    /// Lets this flag end the questions from now on, without harm to later ones.
    pub fn interrupt_on(&mut self, flag: &Cancel) {
        self.session.control.interrupt_on(flag);
        self.interruption = flag.clone();
    }

    /// As [`Choice::read`]. Fails if no rule can give the atom, and then names the nearest.
    pub fn read(&mut self, origin: &str, text: &str, holds: bool, constants: &Constants) -> Result<Choice> {
        match Choice::read(origin, text, holds, constants) {
            Ok(choice) => self.assumed(&[choice]).map(|_| choice),
            Err(Error::Input(fault)) if !text.trim().is_empty() => {
                Err(spelling::with_nearest(fault, text, self.session.program, self.session.control)?.into())
            }
            Err(error) => Err(error),
        }
    }

    pub fn set_external(&mut self, Choice { atom, holds }: Choice) -> Result<()> {
        if !self.session.control.assign_external(atom, holds)? {
            let error = Diagnostic::new(format!("`{}` is not `#external`, so it cannot be set", written(atom)));
            return Err(error.note("it can be chosen or rejected").into());
        }
        self.memory = Memory::new(self.terms.len());
        Ok(())
    }

    /// `None` if the choices clash.
    pub fn sort(&mut self, choices: &[Choice]) -> Result<Option<Sorted>> {
        let demands = self.demands(choices)?;
        let Some(possible) = self.possible(&demands)? else { return Ok(None) };
        let mut excluded = complement(&possible.present);
        self.settle_without_choices(&excluded, choices.is_empty())?;
        excluded.intersect_with(&self.memory.possible);
        Ok(Some(Sorted {
            forced: self.named(possible.present.difference(&possible.absent)),
            open: self.named(possible.present.intersection(&possible.absent)),
            excluded: self.named(excluded.ones()),
        }))
    }

    /// An optimal answer set, or any if there are no costs. `None` if the choices clash.
    pub fn best(&mut self, choices: &[Choice]) -> Result<Option<Completion>> {
        let demands = self.demands(choices)?;
        let stands =
            |it: &&Under<Priced>| it.assumes_no_more_than(&demands) && demands.are_met(&it.found.shown, &it.assumed);
        let (mut best, mut is_optimal) = (self.memory.optimum.as_ref().filter(stands).map(|it| it.found.clone()), true);
        if best.is_none() {
            (best, is_optimal) = self.optimise(&demands)?;
            if let Some(found) = best.clone().filter(|_| is_optimal) {
                self.memory.optimum = Some(Under { assumed: demands.literals, found });
            }
        }
        match best {
            Some(Priced { shown, costs }) => {
                Ok(Some(Completion { shown: self.named(shown.ones()), costs, is_optimal }))
            }
            None if is_optimal => Ok(None),
            None => Err(Error::Cancelled),
        }
    }

    /// Choices that clash, given the `supposed` one, and of which none can be dropped.
    pub fn conflict(&mut self, choices: &[Choice], supposed: Option<Choice>) -> Result<Option<Vec<Choice>>> {
        let (fixed, candidates) = (self.assumed(supposed.as_slice())?, self.assumed(choices)?);
        let conflict = self.session.minimal_conflict(&fixed, &candidates, usize::MAX)?;
        Ok(conflict.map(|members| members.into_iter().map(|index| choices[index]).collect()))
    }

    pub fn repairs(&mut self, choices: &[Choice], most: usize) -> Result<Vec<Vec<Choice>>> {
        let literals = self.assumed(choices)?;
        let repairs = self.session.repairs(&literals, most, &self.interruption)?;
        Ok(repairs.into_iter().map(|members| members.into_iter().map(|index| choices[index]).collect()).collect())
    }

    /// `None` if the demands clash.
    fn possible(&mut self, demands: &Demands) -> Result<Option<Possible>> {
        let known = self.memory.witnesses.seen(demands, self.terms.len());
        let mut is_satisfiable = known.is_some();
        let mut seen = known.unwrap_or_else(|| Possible::nothing(self.terms.len()));
        let mut wanted = self.memory.witnesses.unsettled(demands, &seen);
        wanted.present.difference_with(&self.memory.impossible);
        if (!is_satisfiable || !wanted.present.is_clear() || !wanted.absent.is_clear())
            && let Some(found) = self.cover(demands, wanted)?
        {
            is_satisfiable = true;
            seen.merge(&found);
        }
        if is_satisfiable {
            self.memory.witnesses.conclude(demands, seen.clone());
        }
        Ok(is_satisfiable.then_some(seen))
    }

    /// Finds out which of the `lacking` terms are in any answer set at all.
    fn settle_without_choices(&mut self, lacking: &FixedBitSet, has_no_choices: bool) -> Result<()> {
        let mut wanted = Possible { present: lacking.clone(), ..Possible::nothing(self.terms.len()) };
        wanted.present.difference_with(&self.memory.possible);
        wanted.present.difference_with(&self.memory.impossible);
        if !has_no_choices && !wanted.present.is_clear() {
            self.cover(&Demands::default(), wanted.clone())?;
        }
        self.memory.impossible.extend(wanted.present.difference(&self.memory.possible));
        Ok(())
    }

    /// Truths that the demands leave possible, among them all `wanted` ones that they do. `None` if the demands clash.
    fn cover(&mut self, demands: &Demands, mut wanted: Possible) -> Result<Option<Possible>> {
        let Self { session, literals, memory, .. } = self;
        let present = wanted.present.ones().map(|term| literals[term]);
        let absent = wanted.absent.ones().map(|term| !literals[term]);
        let mut seen = None;
        let impossible = session.control.cover(&demands.literals, present.chain(absent), |model| {
            let witness = shown_in(model, literals);
            seen.get_or_insert_with(|| Possible::nothing(literals.len())).add(&witness);
            memory.possible.union_with(&witness);
            memory.witnesses.add(demands, witness);
        })?;
        let impossible = FxHashSet::from_iter(impossible.ok_or(Error::Cancelled)?);
        let Some(mut seen) = seen else { return Ok(None) };
        for (term, &literal) in literals.iter().enumerate() {
            wanted.present.set(term, wanted.present[term] && !impossible.contains(&literal));
            wanted.absent.set(term, wanted.absent[term] && !impossible.contains(&!literal));
        }
        seen.merge(&wanted);
        memory.possible.union_with(&seen.present);
        Ok(Some(seen))
    }

    /// The best answer set that was found, and whether the search came to its end.
    fn optimise(&mut self, demands: &Demands) -> Result<(Option<Priced>, bool)> {
        let Self { session, literals, memory, .. } = self;
        let Session { control, options, units, statistics, .. } = session;
        let has_costs = control.has_costs() && control.option("solve.opt_mode") != "ignore";
        if let Some(witness) = memory.witnesses.fitting(demands).next().filter(|_| !has_costs) {
            return Ok((Some(Priced { shown: witness.clone(), costs: Costs::default() }), true));
        }
        let mut best = None;
        let outcome = control.with_options(if has_costs { &TO_THE_OPTIMUM[..] } else { &ANY_ONE }, |control| {
            optimum::search(control, &demands.literals, !options.chooses_strategy(), statistics, |model| {
                best = Some(Priced { shown: shown_in(model, literals), costs: Costs::new(model.costs(), units) });
                if has_costs { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        })?;
        let is_final = outcome.exhausted || (best.is_some() && !has_costs);
        Ok((best, is_final))
    }

    fn assumed(&mut self, choices: &[Choice]) -> Result<Vec<Literal>> {
        self.session.literals(&choices.iter().copied().map(Assumption::Chosen).collect_vec())
    }

    fn demands(&mut self, choices: &[Choice]) -> Result<Demands> {
        let literals = self.assumed(choices)?;
        let mut demands =
            Demands { literals: literals.iter().copied().sorted().dedup().collect(), ..Demands::default() };
        for (choice, literal) in choices.iter().zip(literals) {
            match self.terms.binary_search(&choice.atom) {
                Ok(term) => demands.shown.push((term, choice.holds)),
                Err(_) => demands.hidden.push(literal),
            }
        }
        Ok(demands)
    }

    fn named(&self, terms: impl Iterator<Item = usize>) -> Vec<Symbol> {
        terms.map(|term| self.terms[term]).collect()
    }
}
