//! Finds the inputs `r ?= p` that are told as "`r` has no other pairs", and not pair by pair.

use super::binding::{Binding, Input, InputList};
use super::layers::Layers;
use owlingo_reasoner::question::{InputId, Predicate};

/// In a smaller universe, listing all pairs takes no time, and leaves the input to the Horn engine.
const MANY_INDIVIDUALS: usize = 64;

pub(super) fn mark(binding: &mut Binding<'_>, layers: &Layers) {
    for index in 0..binding.lists.len() {
        let list = &binding.lists[index];
        // Under certain inputs only the tableau would answer these, and it has to be told every pair.
        let is_negative =
            |query: &Predicate| matches!(query, Predicate::NotRole(_) | Predicate::NotData(_) | Predicate::Different);
        if binding.world(list.base).individuals < MANY_INDIVIDUALS
            || (layers.is_lower_list(list) && list.queries.iter().any(is_negative))
        {
            continue;
        }
        let inputs = list.inputs.iter().enumerate().filter(|(_, (input, _))| can_close(binding, list, input));
        binding.lists[index].closed = inputs.map(|(position, _)| InputId::new(position)).collect();
    }
}

fn can_close(binding: &Binding<'_>, list: &InputList, input: &Input) -> bool {
    let ontology = binding.bases[list.base.index()].names.ontology();
    input.of_absent && matches!(input.told, Predicate::NotRole(role) if ontology.is_simple(role))
}
