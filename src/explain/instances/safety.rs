//! Which variables only dl-atoms bind. Those range over the universe, which a search from the head must check.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::step::{Step, Test};
use super::term::{Term, VariableId};
use crate::analysis::binding::{Binding, Sort, sorts};
use owlingo_ontology::axiom::Concept;
use owlingo_reasoner::question::Predicate;

pub(super) type Bound = FxHashSet<VariableId>;

/// Lets the dl-atoms among `steps` bind what nothing else does, and adds the checks of the universe.
/// `inner` lists the variables that stand in dl-atoms of nested scopes, each with its check.
pub(super) fn complete(steps: &mut Vec<Step>, inner: Vec<Step>, bound: &mut Bound, binding: &Binding<'_>) {
    let mut checks = Vec::new();
    let mut offered = steps.iter().flat_map(|step| ranges(step, binding)).chain(inner).collect_vec();
    loop {
        close(steps, bound);
        let is_open = |step: &Step| step.needs.iter().any(|variable| !bound.contains(variable));
        let binders = steps.iter().positions(|step| can_bind(step) && is_open(step));
        let newly: Vec<_> = match binders.min_by_key(|&index| is_broad(&steps[index], binding)) {
            Some(index) => {
                let step = &mut steps[index];
                (step.needs, step.binds) = step.needs.iter().partition(|variable| bound.contains(variable));
                step.binds.clone()
            }
            None => {
                offered.iter().flat_map(|check| &check.binds).filter(|v| !bound.contains(v)).take(1).copied().collect()
            }
        };
        if newly.is_empty() {
            break;
        }
        for variable in newly {
            bound.insert(variable);
            let own = offered.extract_if(.., |check| check.binds == [variable]);
            checks.extend(own.reduce(|mut first, next| {
                if let (Test::InUniverse(.., lists), Test::InUniverse(.., more)) = (&mut first.test, next.test) {
                    lists.extend(more);
                }
                first
            }));
        }
    }
    steps.splice(..0, checks);
}

/// A check for each variable that is a whole argument of a dl-atom and stands for an individual.
pub(super) fn ranges(step: &Step, binding: &Binding<'_>) -> Vec<Step> {
    let Test::Dl(question, alternatives) = &step.test else { return Vec::new() };
    let arguments = alternatives.iter().flat_map(|terms| terms.iter().zip(sorts(binding.query(*question))));
    let check = |(term, sort): (&Term, &Sort)| {
        let (&Term::Variable(variable), Sort::Individual) = (term, sort) else { return None };
        let lists = Vec::from_iter((step.negations == 0).then_some(question.list));
        let test = Test::InUniverse(variable, binding.list(question.list).base, lists);
        Some(Step { span: step.span, negations: 0, test, needs: Vec::new(), binds: vec![variable] })
    };
    arguments.filter_map(check).collect()
}

fn can_bind(step: &Step) -> bool {
    step.negations == 0 && matches!(step.test, Test::Dl(..))
}

/// A dl-atom that holds of most terms binds last, as in the solver.
fn is_broad(step: &Step, binding: &Binding<'_>) -> (bool, bool) {
    let Test::Dl(question, _) = step.test else { return (true, true) };
    let is_thing = *binding.query(question) == Predicate::Concept(Concept::THING);
    (is_thing, binding.list(question.list).inputs.is_empty())
}

/// Adds what atoms, assignments and integer bounds bind.
fn close(steps: &[Step], bound: &mut Bound) {
    loop {
        let before = bound.len();
        let (mut below, mut above) = (Bound::default(), Bound::default());
        for step in steps {
            let is_known = |term: &Term| term.variables().iter().all(|variable| bound.contains(variable));
            match &step.test {
                Test::Comparison(terms, relations) if step.negations == 0 => {
                    let sides = [(&terms[0], &terms[1], relations[0]), (&terms[1], &terms[0], relations[0].mirrored())];
                    for (side, _, relation) in sides.into_iter().filter(|(_, other, _)| is_known(other)) {
                        below.extend(side.variables().into_iter().filter(|_| !relation.less));
                        above.extend(side.variables().into_iter().filter(|_| !relation.greater));
                    }
                }
                _ if step.needs.iter().all(|variable| bound.contains(variable)) => bound.extend(&step.binds),
                _ => {}
            }
        }
        bound.extend(below.intersection(&above));
        if bound.len() == before {
            return;
        }
    }
}
