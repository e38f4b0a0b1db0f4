//! The helper statements that feed input predicates to the reasoner.

use itertools::Itertools;

use super::{Lowering, form};
use crate::analysis::binding::{Input, InputList, ListId, Sort, sorts};
use crate::program::source::Span;
use owlingo_clingo::Signature;
use owlingo_reasoner::question::InputId;

const VARIABLES: [&str; 2] = ["X", "Y"];

fn with_variables(predicate: &Signature) -> String {
    format!(
        "{}{}({})",
        if predicate.negated { "-" } else { "" },
        predicate.name,
        VARIABLES[..predicate.arity].join(",")
    )
}

impl Lowering<'_, '_> {
    pub(super) fn feed_inputs(&mut self) {
        for (index, list) in self.binding.lists.iter().enumerate() {
            let is_lower = self.layers.is_lower_list(list);
            let (fed, (opening, neck)) = (self.fed(ListId::new(index)), form(is_lower));
            self.out.text.write(list.span, format_args!("{fed}(0).\n"));
            self.out.pacemakers.extend((!is_lower).then(|| Signature::new(&fed, 1)));
            let mut predicates = Vec::new();
            for (number, (input, span)) in list.inputs.iter().enumerate() {
                let predicate = if input.of_absent {
                    self.complement(input, list, *span, index, number)
                } else {
                    input.predicate.clone()
                };
                let (atom, terms) = (with_variables(&predicate), VARIABLES[..predicate.arity].join(","));
                self.out
                    .text
                    .write(*span, format_args!("{opening}{fed}(@feed({index},{number},{terms})) {neck} {atom}.\n"));
                // The warning about an input that nothing derives is ours to give.
                self.out.text.push(format_args!("#defined {}.\n", input.predicate));
                predicates.push(predicate);
            }
            self.out.fed_predicates.push(predicates);
        }
    }

    /// The predicate that is derived once a list has been fed. As a body literal, it orders the grounding.
    pub(super) fn fed(&self, list: ListId) -> String {
        self.out.helpers.name("fed", list.index())
    }

    /// Defines the tuples over the universe that are not in an input predicate under any spelling.
    fn complement(&mut self, input: &Input, of: &InputList, span: Span, list: usize, number: usize) -> Signature {
        let name = |stem: &str| {
            Signature::new(self.out.helpers.name(&format!("{stem}{list}_"), number), input.predicate.arity)
        };
        let (present, absent, base) = (name("present"), name("absent"), of.base.index());
        let listed = name("listed");
        let each = |individual: &str, value: &str| {
            let functions =
                sorts(&input.told).iter().map(|&sort| if sort == Sort::Individual { individual } else { value });
            functions.map(str::to_owned).zip(VARIABLES).collect_vec()
        };
        let standard = each("first_spelling", "standard_value")
            .into_iter()
            .map(|(function, term)| format!("@{function}({base},{term})"));
        let ranges =
            each("individuals", "values").into_iter().map(|(function, term)| format!("{term} = @{function}({base})"));
        let (given, known, missing) =
            (with_variables(&input.predicate), with_variables(&present), with_variables(&absent));
        self.out.text.write(span, format_args!("{}({}) :- {given}.\n", present.name, standard.format(",")));
        if !of.closed.contains(&InputId::new(number)) {
            self.out.text.write(span, format_args!("{missing} :- {}, not {known}.\n", ranges.format(", ")));
            return absent;
        }
        // Only the pairs that may be present are exempt from the closure, and so only those need be told absent.
        let (is_lower, fed) = (self.layers.is_lower_list(of), self.fed(ListId::new(list)));
        let (opening, neck) = form(is_lower);
        self.out.text.write(span, format_args!("{opening}{fed}(@exempt({list},{number},X,Y)) {neck} {known}.\n"));
        self.out.text.push(format_args!("#defined {absent}.\n"));
        if !is_lower {
            let (universe, exempt) = (self.universe(of.base, span), with_variables(&listed));
            self.out.text.write(span, format_args!("#external {exempt} : {known}, {universe}(X), {universe}(Y).\n"));
            self.out.text.write(span, format_args!("{missing} :- {exempt}, not {known}.\n"));
            self.out.late_facts.push(listed);
        }
        absent
    }
}
