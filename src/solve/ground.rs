//! From an analysed program to a ground one, with the lower layer solved and the replacement atoms defined.

use itertools::Itertools;

use super::analysis::Analysis;
use super::binding::ListId;
use super::grounding::Grounding;
use super::inspection::Subject;
use super::lowering::{self, Lowered};
use super::messages::Translator;
use super::options::{Options, Semantics};
use super::replacement::{Link, Replacements};
use super::report::{Listener, Phase, Statistics};
use crate::asp::Control;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::parallel::in_parallel;
use crate::reasoner::Effort;
use crate::syntax::Program;
use crate::syntax::tree::Head;

pub(super) struct Ground {
    pub control: Control,
    pub lowered: Lowered,
    pub lists: Vec<Replacements>,
    pub links: Vec<Link>,
    pub effort: Effort,
}

impl Ground {
    pub fn new(
        program: &Program,
        analysis: &mut Analysis<'_>,
        options: &Options,
        statistics: &mut Statistics,
        listener: &mut dyn Listener,
    ) -> Result<Self> {
        let lowered = lowering::lower(program, &analysis.binding, &analysis.layers, options.semantics)?;
        let translator = Translator::new(&program.sources, &lowered.text);
        let mut control = new_control(program, analysis, options)?;
        let added = control.add(lowered.text.text());
        translator
            .translate(added, &control.take_messages())?
            .into_iter()
            .for_each(|warning| listener.warning(warning));

        let theories = analysis.theories(options)?;
        if let Some(inspect) = options.inspector {
            let subject = Subject { program, analysis, lowered: &lowered, theories: &theories, options };
            inspect(&subject)?.into_iter().for_each(|warning| listener.warning(warning));
        }
        let ids = (0..analysis.binding.lists.len()).map(ListId::new).collect_vec();
        let is_upper = ids.iter().map(|&id| !analysis.layers.is_lower_list(analysis.binding.list(id))).collect_vec();
        let mut contexts = in_parallel(&ids, |&id| analysis.context(program, id, &theories, options))?;
        for (context, list) in contexts.iter_mut().zip(&analysis.binding.lists) {
            if list.inputs.is_empty() && context.is_inconsistent()? {
                let warning = Diagnostic::new("the ontology is inconsistent, so every dl-atom that asks it is true");
                listener.warning(warning.note("`owlingo explain` shows axioms that clash"));
            }
        }
        statistics.end(contexts.iter().map(|context| context.effort()).sum());

        statistics.begin(
            Phase::Grounding,
            &format!("{} rules, {} input lists", program.rules().count(), ids.len()),
            listener,
        );
        let contexts = contexts.into_iter().zip(is_upper.iter().copied()).collect();
        let mut grounding =
            Grounding::new(&program.sources, &mut analysis.binding, &lowered, &theories, contexts, &options.cancel);
        let effort = |grounding: &Grounding<'_, '_>| grounding.lists.iter().map(|list| list.context.effort()).sum();
        let grounded = control.ground(|name, arguments, out| grounding.call(name, arguments, out));
        translator
            .translate(grounded, &control.take_messages())?
            .into_iter()
            .for_each(|warning| listener.warning(warning));
        if let Some(&[occurrence, term]) =
            control.atoms(&lowered.helpers.foreign())?.first().map(|atom| atom.symbol.arguments())
        {
            let span = lowered.occurrences[occurrence.as_number().unwrap_or_default() as usize].span;
            return Err(grounding.foreign(term, span).into());
        }
        for &id in ids.iter().filter(|id| !is_upper[id.index()]) {
            check_decided(program, &grounding, &lowered, &control, id)?;
        }
        statistics.end(effort(&grounding));

        let upper = ids.into_iter().filter(|id| is_upper[id.index()]).collect_vec();
        let (mut lists, mut links) = (Vec::new(), Vec::new());
        if !upper.is_empty() {
            let count: usize = grounding.retrievals.iter().map(|retrieval| retrieval.candidates.len()).sum();
            statistics.begin(Phase::Compiling, &format!("{count} ground dl-atoms"), listener);
            lists =
                upper.into_iter().map(|id| Replacements::new(id, &mut grounding, &lowered, &control)).try_collect()?;
            let pacemakers: Vec<_> =
                lowered.pacemakers.iter().map(|predicate| control.atoms(predicate)).flatten_ok().try_collect()?;
            control.extend(|backend| {
                pacemakers.iter().filter(|atom| !atom.is_fact).try_for_each(|atom| backend.release(atom.atom))?;
                for list in &lists {
                    links.extend(Replacements::define(
                        list,
                        backend,
                        list.is_monotonic && options.semantics != Semantics::Weak,
                    )?);
                }
                Ok(())
            })?;
            statistics.compiled_rules = lists.iter().map(|list| list.circuit.gates().len()).sum();
            statistics.end(effort(&grounding));
        }
        statistics.engines = grounding.lists.iter().flat_map(|list| list.context.engines()).unique().collect();
        let effort = effort(&grounding);
        Ok(Self { control, lowered, lists, links, effort })
    }
}

fn new_control(program: &Program, analysis: &Analysis<'_>, options: &Options) -> Result<Control> {
    let optimises = program.rules().any(|(_, rule)| matches!(rule.head, Head::Optimise(_)));
    let mut control = Control::new(&options.search_arguments(optimises), &options.cancel)?;
    let Analysis { binding, layers, .. } = analysis;
    let may_loop = program.rules().any(|(_, rule)| {
        rule.dl_atoms().map(|atom| binding.question(atom).list).any(|id| match binding.list(id) {
            list if list.is_monotonic() => !layers.is_lower_list(list) && layers.has_positive_loop(id),
            list => layers.is_recursive(&program.sources, rule, list),
        })
    });
    if options.semantics == Semantics::WellFounded || (may_loop && options.semantics != Semantics::Weak) {
        control.record();
    }
    Ok(control)
}

/// The lower layer is right only if clingo has made facts of all that was fed to it.
fn check_decided(
    program: &Program,
    grounding: &Grounding<'_, '_>,
    lowered: &Lowered,
    control: &Control,
    id: ListId,
) -> Result<()> {
    for (predicate, (input, span)) in lowered.fed_predicates[id.index()].iter().zip(&grounding.binding.list(id).inputs)
    {
        if control.atoms(predicate)?.iter().any(|atom| !atom.is_fact) {
            let error = program
                .sources
                .error(*span, format!("`{}` is stratified, but grounding left it undecided", input.predicate));
            return Err(error.note("this is a fault of owlingo, or of an option passed to clingo").into());
        }
    }
    Ok(())
}
