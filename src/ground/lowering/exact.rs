//! Writes what may have values, through [`crate::ground::exact`].

use super::Lowering;
use crate::ground::exact::{Origin, Rewriting};
use crate::program::facts_in;
use crate::program::source::Span;
use crate::program::tree::{Definition, Head, Objective, Rule, Term};
use owlingo_base::error::Result;

impl Lowering<'_, '_> {
    /// Writes a rule that has no dl-atoms.
    pub(super) fn emit(&mut self, span: Span, rule: &Rule, origin: Origin<'_>) -> Result<()> {
        if !self.analysis.flow.has_values {
            self.out.text.rule(span, rule);
            return Ok(());
        }
        for rewritten in self.rewritten(rule, origin)? {
            self.out.text.rule(span, &rewritten);
        }
        Ok(())
    }

    fn rewritten(&mut self, rule: &Rule, origin: Origin<'_>) -> Result<Vec<Rule>> {
        Rewriting::new(&self.program.sources, self.analysis, self.plan, &mut self.out.sites, origin)
            .rules(rule, self.weighs_values)
    }

    /// Copies the facts that clingo can read as they are.
    pub(super) fn computed_facts(&mut self, run: Span) -> Result<()> {
        let (sources, flow) = (&self.program.sources, &self.analysis.flow);
        let mut unchanged = run;
        for (span, fact) in facts_in(sources, run) {
            if !fact.terms().any(|term| flow.needs_work(term, &Default::default())) {
                continue;
            }
            self.out.text.copy(sources, Span { end: span.start, ..unchanged });
            unchanged.start = span.end;
            for rule in self.rewritten(&fact, Origin { rule: &fact, is_helper: false })? {
                match &rule.head {
                    // A place for each token would take more memory than the text.
                    Head::Literal(literal) => self.out.text.write(span, format_args!("{literal}.")),
                    _ => self.out.text.rule(span, &rule),
                }
            }
        }
        self.out.text.copy(sources, unchanged);
        self.out.text.push('\n');
        Ok(())
    }

    pub(super) fn computed_constant(&mut self, span: Span, Definition { name, precedence, .. }: &Definition) {
        self.out.text.write(span, format_args!("#const {name}={}.", self.binding.constants[&**name]));
        self.out.text.push(precedence.as_ref().map_or("\n".to_owned(), |precedence| format!(" [{precedence}]\n")));
    }

    /// Whether a weight or a priority of the objective may be a value.
    pub(super) fn finds_valued_weight(&self) -> bool {
        let flow = &self.analysis.flow;
        self.program.rules().filter(|_| flow.has_values).any(|(_, rule)| {
            let Head::Optimise(objective) = &rule.head else { return false };
            let variables = flow.variables(rule, self.binding);
            let is_valued = |tuple: &[Term]| tuple[..2].iter().any(|term| flow.of_term(term, &variables).is_value);
            matches!(objective, Objective::Weak(tuple) if is_valued(tuple))
                || rule.head.elements().iter().any(|element| is_valued(&element.terms))
        })
    }
}
