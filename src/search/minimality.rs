//! Whether a candidate is a minimal model of the rules whose bodies it satisfies, within one component.
//!
//! This decides strong answer sets where two disjuncts share a loop through a guess, and FLP answer
//! sets where `?=` lies on a cycle (Faber, Leone and Pfeifer 2004).

use itertools::Itertools;

use super::loops::{Component, Loops};
use super::trial::{Trial, first_model};
use super::wiring::Link;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Atom, Backend, Control, Literal};

/// True atoms that a smaller model does without; none if there is no such model.
pub(super) fn droppable(
    loops: &Loops<'_>,
    component: &Component,
    holds: &dyn Fn(Literal) -> bool,
    cancel: &Cancel,
) -> Result<Vec<Atom>> {
    if !component.fragment.tracked.iter().any(|&literal| holds(literal)) {
        return Ok(Vec::new());
    }
    let mut control = Control::new(&[], cancel)?;
    let Trial { copies, links, .. } = control.extend(|backend| {
        let mut trial = Trial::new(loops, component, holds, backend)?;
        backend.rule(&[], &trial.copies.values().map(|copy| copy.positive()).collect_vec())?;
        require_rules(loops, component, holds, &trial, backend)?;
        require_guesses(loops, component, &mut trial);
        Ok(trial)
    })?;
    let (dropped, _) = super::checked(&mut control, &links, &Loops::default(), cancel, |control| {
        first_model(control, &[], |model| {
            copies.iter().filter(|(_, copy)| !model.holds(copy.positive())).map(|(&atom, _)| atom).collect()
        })
    })?;
    Ok(dropped.unwrap_or_default())
}

fn require_rules(
    loops: &Loops<'_>,
    component: &Component,
    holds: &dyn Fn(Literal) -> bool,
    trial: &Trial<'_>,
    backend: &mut Backend<'_>,
) -> Result<()> {
    for rule in component.fragment.rules(&loops.definitions).filter(|rule| rule.fires(holds)) {
        let body = backend.atom()?;
        backend.weight_rule(
            body,
            rule.bound as i32,
            rule.body.iter().map(|&(literal, weight)| (trial.literal(literal), weight)),
        )?;
        let heads = rule
            .head
            .iter()
            .map(|head| head.positive())
            .filter(|&head| holds(head))
            .map(|head| !trial.literal(head))
            .collect_vec();
        // A choice asks for each of its true heads, and a disjunction for one.
        for wanted in heads.chunks(if rule.choice { 1 } else { heads.len().max(1) }) {
            backend.rule(&[], &[wanted, &[body.positive()]].concat())?;
        }
    }
    Ok(())
}

/// Each true guess of the component stays true exactly where the remaining inputs entail it.
fn require_guesses(loops: &Loops<'_>, component: &Component, trial: &mut Trial<'_>) {
    let definitions = &loops.definitions;
    let guesses = component.fragment.guesses.iter().map(|&(_, guess)| guess);
    for (index, guesses) in &guesses.sorted_by_key(|guess| guess.link).chunk_by(|guess| guess.link) {
        let link = &definitions.links[index];
        let (mut inputs, mut copies) = (vec![None; link.inputs.len()], vec![None; link.guesses.len()]);
        let guesses = guesses.filter(|guess| trial.copies.contains_key(&link.guesses[guess.goal])).collect_vec();
        for scope in guesses.iter().map(|&guess| definitions.scope(guess).1).unique() {
            link.scope_inputs(scope)
                .for_each(|(assumption, input)| inputs[assumption.index()] = Some(trial.literal(input)));
        }
        guesses.iter().for_each(|guess| copies[guess.goal] = Some(trial.copies[&link.guesses[guess.goal]]));
        trial.links.push(Link {
            oracle: link.oracle.restricted(|goal| copies[goal].is_some()).into(),
            inputs,
            doubts: None,
            guesses: copies.into_iter().flatten().collect(),
            must_be_founded: false,
        });
    }
}
