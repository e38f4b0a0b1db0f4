//! From an analysed program to a ground one, with the lower layer solved and the replacement atoms defined.

use itertools::Itertools;
use num_rational::BigRational;

use crate::analysis::Analysis;
use crate::analysis::binding::ListId;
use crate::ground::calls::Grounding;
use crate::ground::exact::{self, Evaluator, Plan};
use crate::ground::inspection::Subject;
use crate::ground::lowering::{self, Lowered, Mode, Occurrence};
use crate::ground::messages::Translator;
use crate::lint;
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::tree::{Head, Steering};
use crate::report::{Listener, Phase, Statistics};
use crate::search::replacement::{Condition, Replacements};
use crate::search::slow_paths;
use crate::search::wiring::Link;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::parallel::in_parallel;
use owlingo_clingo::Control;
use owlingo_reasoner::{Context, Effort};

/// With fewer compiled rules, undoing all decisions costs next to nothing.
const MANY_RULES: usize = 1000;

pub(super) struct Ground {
    pub control: Control,
    pub lowered: Lowered,
    pub lists: Vec<Replacements>,
    pub links: Vec<Link>,
    pub effort: Effort,
    /// The causes of slow paths that the search may never take.
    pub unannounced: Vec<Diagnostic>,
    /// Of the costs, by falling priority; none where clingo has counted them as they are.
    pub units: Vec<BigRational>,
}

impl Ground {
    /// `None` if the plan has changed, and the program must be analysed and ground again.
    pub fn new(
        program: &Program,
        analysis: &mut Analysis<'_>,
        plan: &mut Plan,
        options: &Options,
        statistics: &mut Statistics,
        listener: &mut dyn Listener,
    ) -> Result<Option<Self>> {
        let lowered = lowering::lower(program, analysis, plan, options)?;
        let translator = Translator::new(&program.sources, &lowered.text);
        let relay = |result, control: &mut Control, listener: &mut dyn Listener| -> Result<()> {
            translator
                .translate(result, &control.take_messages())?
                .into_iter()
                .for_each(|warning| listener.warning(warning));
            Ok(())
        };
        let mut control = new_control(program, analysis, options)?;
        relay(control.add(lowered.text.text()), &mut control, listener)?;
        let theories = analysis.theories(options)?;
        if options.lints {
            let subject = Subject { program, analysis, lowered: &lowered, theories: &theories, options };
            for warning in lint::cheap_warnings(&subject)? {
                listener.warning(warning);
            }
        }
        let ids = (0..analysis.binding.lists.len()).map(ListId::new).collect_vec();
        let (lower, upper): (Vec<_>, Vec<_>) =
            ids.iter().partition(|&&id| analysis.layers.is_lower_list(analysis.binding.list(id)));
        let mut contexts = in_parallel(&ids, |&id| {
            let mut context = analysis.context(program, id, &theories, options)?;
            context.warm_up()?;
            Ok(context)
        })?;
        for (context, &id) in
            contexts.iter_mut().zip(&ids).filter(|(_, id)| analysis.binding.list(**id).inputs.is_empty())
        {
            if context.is_inconsistent()? {
                let (binding, base) = (&analysis.binding, analysis.binding.list(id).base);
                listener.warning(lint::inconsistency::warning("the ontology", binding, base, &options.cancel)?);
            }
            ask_ahead(context, id, &lowered)?;
        }
        statistics.end(contexts.iter().map(Context::effort).sum());

        statistics.begin(
            Phase::Grounding,
            &format!("{} rules, {} input lists", program.rules().count(), ids.len()),
            listener,
        );
        let contexts = contexts.into_iter().zip(ids.iter().map(|id| upper.contains(id))).collect();
        let mut grounding =
            Grounding::new(&program.sources, &mut analysis.binding, &lowered, &theories, contexts, &options.cancel);
        let effort = |grounding: &Grounding<'_, '_>| grounding.lists.iter().map(|list| list.context.effort()).sum();
        let mut evaluator = Evaluator::new(&lowered.sites, &program.sources, plan, &options.cancel);
        let grounded = control.ground(|name, arguments, out| match name {
            exact::CALL => evaluator.call(arguments, out),
            _ => grounding.call(name, arguments, out),
        });
        let mut undefined = std::mem::take(&mut evaluator.undefined);
        if !evaluator.review(&control, grounded.is_ok()).map_err(|error| grounding.with_cause(error))? {
            return Ok(None);
        }
        relay(grounded, &mut control, listener)?;
        let units = exact::define_costs(&lowered.sites, &program.sources, &mut control, &mut undefined);
        let units = units.map_err(|error| grounding.with_cause(error))?;
        undefined.warnings(&program.sources).for_each(|warning| listener.warning(warning));
        check_domain(&grounding, &lowered, &control)?;
        check_decided(program, &grounding, &lowered, &control, &lower)?;
        statistics.end(effort(&grounding));

        let (mut lists, mut links, mut unannounced) = (Vec::new(), Vec::new(), Vec::new());
        if !upper.is_empty() {
            let count: usize = grounding.retrievals.iter().map(|retrieval| retrieval.candidates.len()).sum();
            statistics.begin(Phase::Compiling, &format!("{count} ground dl-atoms"), listener);
            lists = upper.iter().map(|&id| Replacements::new(id, &mut grounding, &lowered, &control)).try_collect()?;
            let first_own = control.extend(|backend| backend.atom())?;
            links = define(&lists, &lowered, options.semantics, &mut control)?;
            if options.consequences.is_none() && lists.iter().any(|list| !list.circuit.requirements().is_empty()) {
                control.ignore_atoms_from(first_own)?;
            }
            let paths = upper.iter().flat_map(|&id| slow_paths::of(id, &grounding, &program.sources)).collect_vec();
            statistics.slow_paths.extend(paths.iter().map(|path| path.cause.clone()));
            for path in paths.into_iter().filter(|path| path.takes_tableau).take(slow_paths::MOST_WARNINGS) {
                if path.is_foreseen { listener.warning(path.cause) } else { unannounced.push(path.cause) }
            }
            let rules = |list: &Replacements| list.circuit.gates().len() + list.circuit.requirements().len();
            statistics.compiled_rules = lists.iter().map(rules).sum();
            let has_cases = upper.iter().any(|id| grounding.lists[id.index()].context.has_compiled_cases());
            if has_cases && statistics.compiled_rules >= MANY_RULES {
                guide_search(program, &lists, &mut control)?;
            }
            statistics.end(effort(&grounding));
        }
        statistics.engines = grounding.lists.iter().flat_map(|list| list.context.engines()).unique().collect();
        let effort = effort(&grounding);
        Ok(Some(Self { control, lowered, lists, links, effort, unannounced, units }))
    }
}

/// Asks a list without inputs what it will be asked anyway: its whole extensions.
fn ask_ahead(context: &mut Context, id: ListId, lowered: &Lowered) -> Result<()> {
    let is_whole = |occurrence: &&Occurrence| !occurrence.modes.is_empty() && !occurrence.modes.contains(&Mode::Given);
    let questions = lowered.occurrences.iter().filter(is_whole).map(|occurrence| occurrence.question);
    context.prefetch(&questions.filter(|question| question.list == id).map(|question| question.query).collect_vec())
}

/// Gives the replacement atoms their rules, and lets go of the external atoms that paced the grounding.
fn define(lists: &[Replacements], lowered: &Lowered, semantics: Semantics, control: &mut Control) -> Result<Vec<Link>> {
    let pacemakers: Vec<_> =
        lowered.pacemakers.iter().map(|predicate| control.atoms(predicate)).flatten_ok().try_collect()?;
    let facts: Vec<_> =
        lowered.late_facts.iter().map(|predicate| control.atoms(predicate)).flatten_ok().try_collect()?;
    control.extend(|backend| {
        pacemakers.iter().filter(|atom| !atom.is_fact).try_for_each(|atom| backend.release(atom.atom))?;
        facts.iter().try_for_each(|fact| backend.rule(&[fact.atom], &[]))?;
        let mut links = Vec::new();
        for list in lists {
            links.extend(list.define(backend, list.is_monotonic && semantics != Semantics::Weak)?);
        }
        Ok(links)
    })
}

/// Compiled cases propagate less than the rules that a person would write, and each late conflict undoes many decisions.
fn guide_search(program: &Program, lists: &[Replacements], control: &mut Control) -> Result<()> {
    // A closure makes a goal need enough good neighbours, where a person would forbid each bad one.
    control.probe_once();
    // A guess settles all the gates above it, while decisions on two gates may clash only much later.
    if !program.rules().any(|(_, rule)| matches!(rule.head, Head::Steer(Steering::Heuristic(..)))) {
        control.decide_first(lists.iter().flat_map(|list| &list.conditions).filter_map(Condition::atom))?;
    }
    Ok(())
}

/// Refuses a term that a dl-atom is asked about, and that the closed domain lacks.
fn check_domain(grounding: &Grounding<'_, '_>, lowered: &Lowered, control: &Control) -> Result<()> {
    match control.atoms(&lowered.helpers.foreign())?.first().map(|atom| atom.symbol.arguments()) {
        Some(&[occurrence, term]) => Err(grounding
            .foreign(term, lowered.occurrences[occurrence.as_number().unwrap_or_default() as usize].span)
            .into()),
        _ => Ok(()),
    }
}

fn new_control(program: &Program, analysis: &Analysis<'_>, options: &Options) -> Result<Control> {
    let mut control = Control::new(&options.search_arguments(), &options.cancel)?;
    let Analysis { binding, layers, .. } = analysis;
    if binding.lists.iter().any(|list| !list.inputs.is_empty()) {
        super::settings::require_foundedness(&control)?;
    }
    let may_loop = program.rules().any(|(_, rule)| {
        rule.dl_atoms().map(|atom| binding.question(atom).list).any(|id| match binding.list(id) {
            list if list.is_monotonic() => !layers.is_lower_list(list) && layers.has_positive_loop(id),
            list => layers.is_recursive(rule, list),
        })
    });
    if options.semantics == Semantics::WellFounded || (may_loop && options.semantics != Semantics::Weak) {
        control.record();
    }
    Ok(control)
}

/// The lower layer is right only if clingo has made facts of all that was fed to it, and asked of it.
fn check_decided(
    program: &Program,
    grounding: &Grounding<'_, '_>,
    lowered: &Lowered,
    control: &Control,
    lower: &[ListId],
) -> Result<()> {
    let fed = lower.iter().flat_map(|&id| {
        lowered.fed_predicates[id.index()].iter().zip(grounding.binding.list(id).inputs.iter().map(|(_, span)| span))
    });
    for (predicate, &span) in fed.chain(lowered.lower_wakers.iter().map(|(predicate, span)| (predicate, span))) {
        if control.atoms(predicate)?.iter().any(|atom| !atom.is_fact) {
            let error =
                program.sources.error(span, "this part of the program is stratified, but grounding left it undecided");
            return Err(error.note("this is a fault of owlingo, or of an option passed to clingo").into());
        }
    }
    Ok(())
}
