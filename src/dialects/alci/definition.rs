//! Rules that derive the well-founded model of one definition, and have no answer set unless it is total.
//!
//! The model is computed component by component, each in the cheapest way that is exact for it:
//!
//! - without recursion through negation, as a least fixpoint;
//! - without positive recursion, by deriving the true and the false atoms side by side, since then an atom is
//!   unfounded only if all its bodies are already false;
//! - with both, by the alternating fixpoint (section 6.2), unrolled for as many rounds as it can take.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::{Atom, Formula, Reading, Variable};
use super::kinds::Symbol;
use super::rules::Rules;
use super::theory::{Component, Definition, NameId, strongly_connected};

type Predicates = FxHashMap<NameId, String>;

pub(super) struct Induction<'a> {
    pub symbols: &'a [Symbol],
    /// The defined names that are derived under another predicate than their own.
    pub copies: Predicates,
}

impl Induction<'_> {
    pub fn derive(&self, definition: &Definition, rules: &mut Rules<'_>) {
        for component in definition.components() {
            rules.cause = component.rules[0].span;
            if component.recursion.iter().all(|(_, used)| used.is_positive) {
                self.least_fixpoint(&component, rules);
            } else if has_positive_cycle(&component) {
                self.alternating_fixpoint(&component, rules);
            } else {
                self.true_and_false(&component, rules);
            }
        }
    }

    /// The reading of a name whose extension is known.
    pub fn settled(&self, name: NameId, is_positive: bool, at: &[Variable]) -> Formula {
        Formula::Atom(Atom { is_negated: !is_positive, ..Atom::new(self.predicate(name), at.iter().copied()) })
    }

    pub fn arguments(&self, name: NameId) -> &'static [Variable] {
        &Variable::FREE[..self.symbols[name.index()].predicate.arity]
    }

    fn least_fixpoint(&self, component: &Component<'_>, rules: &mut Rules<'_>) {
        let own = self.own(component);
        self.apply(component, rules, &|name| atom(&own[&name], false, self.arguments(name)), &|name, _, at| {
            recursive(atom(&own[&name], false, at))
        });
    }

    fn true_and_false(&self, component: &Component<'_>, rules: &mut Rules<'_>) {
        let (truths, falsehoods) = (self.own(component), fresh(component, "false", rules));
        let reading = |name, is_positive, at: &[Variable]| {
            recursive(atom(&if is_positive { &truths } else { &falsehoods }[&name], false, at))
        };
        self.apply(component, rules, &|name| atom(&truths[&name], false, self.arguments(name)), &reading);
        for &name in &component.names {
            let own = component.rules.iter().filter(|rule| rule.head == name).collect_vec();
            rules.cause = own[0].span;
            let at = self.arguments(name);
            let refuted =
                own.iter().map(|rule| Formula::new(&rule.body, false, at.len(), &self.within(component, &reading)));
            let [is_true, is_false] = [&truths, &falsehoods].map(|predicates| atom(&predicates[&name], false, at));
            rules.derive(&is_false, Formula::connect(true, refuted));
            rules.forbid(at, Formula::Or(vec![Formula::Atom(is_true), Formula::Atom(is_false)]).negated());
        }
    }

    /// Round K has the atoms that are possible given the certain ones of round K-1, and those that are then certain.
    fn alternating_fixpoint(&self, component: &Component<'_>, rules: &mut Rules<'_>) {
        let last = self.count_rounds(component, rules);
        let (possible, certain) = (fresh(component, "possible", rules), fresh(component, "certain", rules));
        for (own, other, is_earlier) in [(&possible, &certain, true), (&certain, &possible, false)] {
            self.apply(
                component,
                rules,
                &|name| atom(&own[&name], true, self.arguments(name)),
                &|name, is_positive, at| match is_positive {
                    true => recursive(atom(&own[&name], true, at)),
                    false => Formula::Atom(Atom { is_negated: true, is_earlier, ..atom(&other[&name], true, at) }),
                },
            );
        }
        for &name in &component.names {
            let at = self.arguments(name);
            let (is_possible, is_certain) = (atom(&possible[&name], true, at), atom(&certain[&name], true, at));
            rules.write(format_args!("{} :- {last}(K), {is_certain}.", atom(self.predicate(name), false, at)));
            rules.write(format_args!(":- {last}(K), {is_possible}, not {is_certain}."));
        }
    }

    /// Defines the rounds, and gives the predicate for the last. Each round but two makes one of the negated atoms
    /// true and another false, and only those count that hold when all negations are taken to be true.
    fn count_rounds(&self, component: &Component<'_>, rules: &mut Rules<'_>) -> String {
        let bounds = fresh(component, "bound", rules);
        self.apply(
            component,
            rules,
            &|name| atom(&bounds[&name], false, self.arguments(name)),
            &|name, is_positive, at| {
                if is_positive { recursive(atom(&bounds[&name], false, at)) } else { Formula::TRUE }
            },
        );
        let negated = component.recursion.iter().filter(|(_, used)| !used.is_positive).map(|(_, used)| used.name);
        let elements = negated.unique().map(|name| {
            let at = self.arguments(name);
            format!("{},{} : {}", name.index(), at.iter().format(","), atom(&bounds[&name], false, at))
        });
        let (last, rounds) = (rules.fresh("last"), rules.fresh("round"));
        rules.write(format_args!("{last}(N/2+2) :- N = #count {{ {} }}.", elements.format("; ")));
        rules.write(format_args!("{rounds}(1..K) :- {last}(K)."));
        rules.rounds = rounds;
        last
    }

    /// Writes the component's rules with other heads, and with `reading` for its own names.
    fn apply(
        &self,
        component: &Component<'_>,
        rules: &mut Rules<'_>,
        head: &dyn Fn(NameId) -> Atom,
        reading: &Reading<'_>,
    ) {
        for rule in &component.rules {
            rules.cause = rule.span;
            let body =
                Formula::new(&rule.body, true, self.arguments(rule.head).len(), &self.within(component, reading));
            rules.derive(&head(rule.head), body);
        }
    }

    fn within(
        &self,
        component: &Component<'_>,
        reading: &Reading<'_>,
    ) -> impl Fn(NameId, bool, &[Variable]) -> Formula {
        move |name, is_positive, at: &[Variable]| match component.names.contains(&name) {
            true => reading(name, is_positive, at),
            false => self.settled(name, is_positive, at),
        }
    }

    fn own(&self, component: &Component<'_>) -> Predicates {
        component.names.iter().map(|&name| (name, self.predicate(name).to_owned())).collect()
    }

    fn predicate(&self, name: NameId) -> &str {
        self.copies.get(&name).unwrap_or(&self.symbols[name.index()].predicate.name)
    }
}

fn atom(predicate: &str, has_round: bool, at: &[Variable]) -> Atom {
    Atom::new(predicate, has_round.then_some(Variable::ROUND).into_iter().chain(at.iter().copied()))
}

fn recursive(atom: Atom) -> Formula {
    Formula::Atom(Atom { is_recursive: true, ..atom })
}

fn fresh(component: &Component<'_>, stem: &str, rules: &mut Rules<'_>) -> Predicates {
    component.names.iter().map(|&name| (name, rules.fresh(stem))).collect()
}

fn has_positive_cycle(component: &Component<'_>) -> bool {
    let index: FxHashMap<_, _> = component.names.iter().copied().zip(0..).collect();
    let positive = component.recursion.iter().filter(|(_, used)| used.is_positive);
    let edges = positive.map(|(head, used)| (index[head], index[&used.name])).collect_vec();
    edges.iter().any(|(from, to)| from == to) || strongly_connected(index.len(), edges).len() < index.len()
}
