//! Why the choices of a session clash, or force or exclude an atom.

use std::time::Duration;

use super::conflict::{Conflict, Wishes};
use super::graph::{Explanation, Graph, Kind, Node};
use super::solving::Run;
use super::{Extent, inconsistency, wording};
use crate::job::Core;
use crate::options::Options;
use crate::program::tree::Head;
use crate::session::{Choice, Configurator};
use crate::values::written;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Symbol;

pub(crate) struct Situation<'b, 's, 'a> {
    pub configurator: &'b mut Configurator<'s, 'a>,
    pub core: &'b Core,
    pub choices: &'b [Choice],
    pub externals: &'b [Choice],
    pub grounding_time: Duration,
    pub cancel: Cancel,
}

impl Situation<'_, '_, '_> {
    /// Without an atom, the choices must clash.
    pub fn explain(mut self, atom: Option<Symbol>) -> Result<Explanation> {
        if let Some(conflict) = self.configurator.conflict(self.choices, None)? {
            let notes = atom.map(|atom| format!("There is no answer set in which to look for {}.", written(atom)));
            return self.refute(&conflict, None, Vec::from_iter(notes));
        }
        let atom = atom.ok_or_else(|| Diagnostic::new("the choices do not clash").note("name an atom to ask about"))?;
        self.explain_atom(atom)
    }

    fn explain_atom(&mut self, atom: Symbol) -> Result<Explanation> {
        let question = |verdict: &str| format!("Why is {} {verdict}?", written(atom));
        let briefly = |verdict, root: Node, reason: Option<Node>| {
            let mut graph = Graph::default();
            let children = reason.into_iter().map(|reason| graph.leaf(reason)).collect();
            let root = graph.add(Node { children, atom: Some(atom.to_string()), ..root });
            Explanation { question: question(verdict), verdict, notes: Vec::new(), nodes: graph.finish(root) }
        };
        for holds in [true, false] {
            let (supposed, opposite) = (Choice { atom, holds }, Choice { atom, holds: !holds });
            let Some(conflict) = self.configurator.conflict(self.choices, Some(supposed))? else { continue };
            let verdict = match holds {
                true if conflict.is_empty() => "impossible",
                true => "excluded",
                false => "forced",
            };
            if conflict == [opposite] {
                let root = Node::new(Kind::Summary, format!("{} is {verdict} by a choice", written(atom)));
                return Ok(briefly(verdict, root, Some(wording::choice(opposite))));
            }
            let explanation = self.refute(&conflict, Some(supposed), Vec::from_iter(self.external_note(atom)))?;
            let question = question(verdict);
            let verdict = if explanation.verdict == Explanation::STOPPED { explanation.verdict } else { verdict };
            return Ok(Explanation { question, verdict, ..explanation });
        }
        let text = format!("of the answer sets that meet the choices, some have {} and others lack it", written(atom));
        Ok(briefly("open", Node::new(Kind::Summary, text), None))
    }

    fn external_note(&self, atom: Symbol) -> Option<String> {
        let mut externals = self.core.program.rules().filter(|(_, rule)| matches!(rule.head, Head::External(..)));
        let is_external = externals.any(|(_, rule)| rule.derived_predicates().any(|it| Some(it) == atom.signature()));
        is_external.then(|| "An `#external` atom gets its truth by being set, not by being chosen.".to_owned())
    }

    fn refute(&self, choices: &[Choice], supposed: Option<Choice>, notes: Vec<String>) -> Result<Explanation> {
        let mut program = self.core.program.clone();
        program.write_out_rules()?;
        let options = &Options { cancel: self.cancel.clone(), ..self.core.options.clone() };
        let run = Run { program: &program, ontologies: &self.core.ontologies, options, wanted: None, assumptions: &[] };
        if choices.is_empty()
            && supposed.is_none()
            && let Some(explanation) = inconsistency(&run)?
        {
            return Ok(Explanation { notes: [notes, explanation.notes].concat(), ..explanation });
        }
        let wishes = Wishes { choices, settings: self.externals, supposed };
        Conflict::new(&run, wishes, Extent::default(), self.grounding_time)?.explain(notes)
    }
}
