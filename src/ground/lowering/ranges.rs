//! The helper predicates that list the range of a variable.

use itertools::Itertools;

use super::Lowering;
use crate::analysis::binding::{Sort, sorts};
use crate::analysis::ontologies::BaseId;
use crate::analysis::safety::ranges::Range;
use crate::program::source::Span;
use crate::program::tree::Atom;
use owlingo_ontology::axiom::Concept;
use owlingo_reasoner::question::Predicate;

impl Lowering<'_, '_> {
    /// The predicate that lists the range in all its spellings.
    pub(super) fn range(&mut self, Range { sort, bases, feeders }: &Range, cause: Span) -> String {
        if let (Sort::Individual, &[base], []) = (sort, &bases[..], &feeders[..]) {
            return self.universe(base, cause);
        }
        let name = self.out.helpers.name("range", self.ranges);
        self.ranges += 1;
        let function = match sort {
            Sort::Individual | Sort::Annotated => "universe",
            Sort::Value => "values",
            Sort::Class => "classes",
            Sort::Property => "properties",
        };
        for base in bases {
            self.out.text.write(cause, format_args!("{name}(@{function}({})). #defined {name}/1.\n", base.index()));
        }
        for &feeder in feeders {
            let list = self.binding.list(feeder.list);
            if *sort == Sort::Individual {
                let everything = self.binding.find(feeder.list, &Predicate::Concept(Concept::THING));
                let fed = self.extension(everything.expect("the analysis has added the question"), cause.generated());
                self.out.text.write(cause, format_args!("{name}(X) :- {fed}(X).\n"));
                continue;
            }
            for (input, _) in list.inputs.iter().filter(|(input, _)| !input.of_absent) {
                let (atom, base) = (Atom::pattern(cause, &input.predicate), list.base.index());
                for index in sorts(&input.told).iter().positions(|other| other == sort) {
                    let value = &atom.arguments[0][index];
                    self.out.text.write(cause, format_args!("{name}(@standard_value({base},{value})) :- {atom}.\n"));
                }
            }
            // A value may be entailed that nothing mentions.
            if matches!(self.binding.query(feeder), Predicate::Data(_)) {
                let entailed = self.extension(feeder, cause.generated());
                self.out.text.write(cause, format_args!("{name}(V) :- {entailed}(_,V).\n"));
            }
        }
        name
    }

    pub(super) fn universe(&mut self, base: BaseId, cause: Span) -> String {
        let name = self.out.helpers.name("universe", base.index());
        if !std::mem::replace(&mut self.has_universe[base.index()], true) {
            self.out.text.write(cause, format_args!("{name}(@universe({0})). #defined {name}/1.\n", base.index()));
        }
        name
    }
}
