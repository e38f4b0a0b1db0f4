//! The rules of a program as steps, by the predicates that they derive.

use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::interpretation::Predicate;
use super::reader::Reader;
use super::safety::{self, Bound};
use super::step::{Aggregate, Element, Function, Pattern, Relation, Step, Test};
use super::term::{Bindings, Term, VariableId, rows};
use crate::analysis::Analysis;
use crate::analysis::binding::Binding;
use crate::analysis::constants::{self, Constants};
use crate::analysis::ontologies::Ontologies;
use crate::options::Options;
use crate::program::Program;
use crate::program::lexer::{Kind, Lexer};
use crate::program::source::{Sources, Span};
use crate::program::tree::{self, BodyPart, LiteralKind};
use owlingo_base::error::{Cancel, Result};
use owlingo_base::id;
use owlingo_clingo::Symbol;

id! {
    /// Predicates that depend on each other positively.
    pub(crate) ComponentId
}

/// In the order in which a proof prefers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum HeadKind {
    Normal,
    Disjunction,
    Choice,
    External,
}

#[derive(Debug)]
pub(crate) struct Head {
    pub literal: Step,
    pub condition: Vec<Step>,
}

#[derive(Debug)]
pub(crate) struct Rule<'p> {
    pub span: Span,
    pub syntax: &'p tree::Rule,
    pub kind: HeadKind,
    pub heads: Vec<Head>,
    pub body: Vec<Step>,
    /// The global variables have the ids below this.
    pub globals: usize,
    /// Each place at which a variable stands, in order.
    pub variables: Vec<(Span, VariableId)>,
}

pub(crate) struct Rules<'p> {
    pub program: &'p Program,
    pub all: Vec<Rule<'p>>,
    /// The positions of rule, head and pattern.
    by_head: FxHashMap<Predicate, Vec<[usize; 3]>>,
    /// Only of recursive predicates.
    components: FxHashMap<Predicate, ComponentId>,
    constants: Constants,
}

impl<'p> Rules<'p> {
    /// Also gives the analysis by which the dl-atoms were read.
    pub fn new(program: &'p Program, ontologies: &'p Ontologies, options: &'p Options) -> Result<(Self, Analysis<'p>)> {
        let (analysis, constants) =
            (Analysis::new(program, ontologies, options)?, constants::evaluate(program, &options.cancel)?);
        let binding = &analysis.binding;
        let matters = |rule: &tree::Rule| !matches!(rule.head, tree::Head::Optimise(_) | tree::Head::Steer(_));
        let read = |(span, rule)| Compiler::new(&program.sources, &constants).rule(span, rule, binding);
        let mut all: Vec<_> = program.rules().filter(|(_, rule)| matters(rule)).map(read).try_collect()?;
        all.sort_by_key(|rule| rule.kind);
        let mut by_head = FxHashMap::<_, Vec<_>>::default();
        for (index, rule) in all.iter().enumerate() {
            for (position, head) in rule.heads.iter().enumerate().filter(|(_, head)| head.literal.negations == 0) {
                for (alternative, pattern) in head.literal.patterns().iter().enumerate() {
                    by_head.entry(pattern.predicate).or_default().push([index, position, alternative]);
                }
            }
        }
        Ok((Self { program, components: components(&all, binding)?, all, by_head, constants }, analysis))
    }

    pub fn deriving(&self, predicate: Predicate) -> impl Iterator<Item = (&Rule<'p>, &Head, &Pattern)> {
        self.by_head.get(&predicate).into_iter().flatten().map(|&[rule, head, alternative]| {
            let head = &self.all[rule].heads[head];
            (&self.all[rule], head, &head.literal.patterns()[alternative])
        })
    }

    pub fn component(&self, predicate: Predicate) -> Option<ComponentId> {
        self.components.get(&predicate).copied()
    }

    /// Where each atom is first stated as a fact.
    pub fn facts(&self, cancel: &Cancel) -> Result<FxHashMap<Symbol, Span>> {
        let (mut facts, mut outcome) = (FxHashMap::default(), Ok(()));
        let mut add = |fact: &tree::Atom| {
            for Pattern { predicate, arguments } in Compiler::new(&self.program.sources, &self.constants).atom(fact)? {
                for row in rows(&arguments, &Bindings::default()) {
                    facts.entry(predicate.name.with_arguments(&row)).or_insert(fact.span);
                }
            }
            cancel.poll()
        };
        self.program.for_each_fact(|fact| outcome = outcome.clone().and_then(|()| add(fact)));
        outcome.map(|()| facts)
    }
}

/// The predicates whose atoms a step may need to be derived first.
fn supporting(step: &Step, binding: &Binding<'_>) -> Result<Vec<Predicate>> {
    match &step.test {
        _ if step.negations > 0 => Ok(Vec::new()),
        Test::Atom(patterns) => Ok(patterns.iter().map(|pattern| pattern.predicate).collect()),
        Test::Dl(question, _) => {
            let fed = binding.list(question.list).inputs.iter().filter(|(input, _)| !input.of_absent);
            fed.map(|(input, _)| Predicate::with_signature(&input.predicate)).collect()
        }
        _ => step.inner().into_iter().map(|inner| supporting(inner, binding)).flatten_ok().collect(),
    }
}

fn components(rules: &[Rule<'_>], binding: &Binding<'_>) -> Result<FxHashMap<Predicate, ComponentId>> {
    let (mut predicates, mut edges) = (IndexSet::<_, FxBuildHasher>::default(), FxHashSet::default());
    for (rule, head) in rules.iter().flat_map(|rule| rule.heads.iter().map(move |head| (rule, head))) {
        for step in head.condition.iter().chain(&rule.body) {
            for (body, pattern) in supporting(step, binding)?.into_iter().cartesian_product(head.literal.patterns()) {
                let mut number = |predicate| predicates.insert_full(predicate).0 as u32;
                edges.insert((number(pattern.predicate), number(body)));
            }
        }
    }
    let graph = DiGraph::<(), ()>::from_edges(&edges);
    let cycles = kosaraju_scc(&graph).into_iter().filter(|all| all.len() > 1 || graph.contains_edge(all[0], all[0]));
    let members = cycles.enumerate().flat_map(|(index, all)| all.into_iter().map(move |member| (member, index)));
    Ok(members.map(|(member, index)| (predicates[member.index()], ComponentId::new(index))).collect())
}

struct Compiler<'a, 'p> {
    sources: &'p Sources,
    constants: &'a Constants,
    /// Each with its element, if it is local.
    names: IndexSet<(&'p str, Option<Span>), FxBuildHasher>,
    element: Option<Span>,
    variables: Vec<(Span, VariableId)>,
}

impl<'a, 'p> Compiler<'a, 'p> {
    fn new(sources: &'p Sources, constants: &'a Constants) -> Self {
        Self { sources, constants, names: IndexSet::default(), element: None, variables: Vec::new() }
    }

    fn rule(mut self, span: Span, syntax: &'p tree::Rule, binding: &Binding<'_>) -> Result<Rule<'p>> {
        let names = syntax.global_terms().into_iter().flat_map(tree::Term::variables);
        self.names.extend(names.map(|name| (self.sources.text(name), None)));
        let globals = self.names.len();
        let (kind, mut heads) = self.heads(&syntax.head, binding)?;
        let mut body: Vec<_> = syntax.body.iter().map(|part| self.part(part, binding)).flatten_ok().try_collect()?;
        self.element = None;
        if let tree::Head::Aggregate(aggregate) = &syntax.head {
            aggregate.guards.iter().try_for_each(|(term, _)| self.term(term).map(drop))?;
        }
        let is_global = |variable: &VariableId| variable.index() < globals;
        let nested = body.iter().flat_map(Step::inner).chain(heads.iter().flat_map(|head| &head.condition));
        let inner = nested.flat_map(|step| safety::ranges(step, binding)).filter(|check| is_global(&check.binds[0]));
        let (inner, mut bound) = (inner.collect(), Bound::default());
        body.iter_mut().for_each(|step| step.needs.retain(is_global));
        safety::complete(&mut body, inner, &mut bound, binding);
        let complete = |steps: &mut Vec<_>| safety::complete(steps, Vec::new(), &mut bound.clone(), binding);
        heads.iter_mut().for_each(|head| complete(&mut head.condition));
        for step in &mut body {
            match &mut step.test {
                Test::Aggregate(aggregate) => aggregate.elements.iter_mut().for_each(|part| complete(&mut part.steps)),
                Test::Conditional(_, condition) => complete(condition),
                _ => {}
            }
        }
        let variables = self.variables.into_iter().sorted().dedup().collect();
        Ok(Rule { span, syntax, kind, heads, body, globals, variables })
    }

    fn heads(&mut self, head: &tree::Head, binding: &Binding<'_>) -> Result<(HeadKind, Vec<Head>)> {
        let single = |literal| vec![Head { literal, condition: Vec::new() }];
        let mut heads = Vec::new();
        for element in head.elements() {
            self.element = Some(element.span);
            self.terms(&element.terms)?;
            let condition = self.literals(element.conditions(), binding)?;
            let literal = element.literal.as_ref().map(|literal| self.literal(literal, binding)).transpose()?;
            heads.extend(literal.map(|literal| Head { literal, condition }));
        }
        self.element = None;
        Ok(match head {
            tree::Head::Literal(literal) => (HeadKind::Normal, single(self.literal(literal, binding)?)),
            tree::Head::External(atom) => {
                (HeadKind::External, single(step(atom.span, 0, Test::Atom(self.atom(atom)?))))
            }
            tree::Head::Show(term) => {
                let pattern = Pattern { predicate: Predicate::shown()?, arguments: vec![self.term(term)?] };
                (HeadKind::Normal, single(step(term.span, 0, Test::Atom(vec![pattern]))))
            }
            tree::Head::Disjunction(_) => (HeadKind::Disjunction, heads),
            tree::Head::Aggregate(_) => (HeadKind::Choice, heads),
            tree::Head::Empty | tree::Head::Theory | tree::Head::Optimise(_) | tree::Head::Steer(_) => {
                (HeadKind::Normal, Vec::new())
            }
        })
    }

    fn part(&mut self, part: &BodyPart, binding: &Binding<'_>) -> Result<Vec<Step>> {
        self.element = None;
        Ok(match part {
            BodyPart::Literal(literal) => self.literals([literal], binding)?,
            BodyPart::Conditional(element) => {
                self.element = Some(element.span);
                let condition = self.literals(element.conditions(), binding)?;
                let literal = element.literal.as_ref().map(|literal| self.literal(literal, binding)).transpose()?;
                Vec::from_iter(
                    literal.map(|literal| step(element.span, 0, Test::Conditional(literal.into(), condition))),
                )
            }
            BodyPart::Aggregate(aggregate) => {
                vec![step(aggregate.span, aggregate.negations, Test::Aggregate(self.aggregate(aggregate, binding)?))]
            }
            BodyPart::Theory(span) => vec![step(*span, 0, Test::Theory)],
        })
    }

    /// The literals of a conjunction. A chain of comparisons becomes its links, each of which may bind.
    fn literals<'l>(
        &mut self,
        literals: impl IntoIterator<Item = &'l tree::Literal>,
        binding: &Binding<'_>,
    ) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for literal in literals {
            match self.literal(literal, binding)? {
                Step { span, negations: 0, test: Test::Comparison(terms, relations), .. } => {
                    let links = terms.windows(2).zip(relations);
                    steps.extend(
                        links.map(|(pair, relation)| step(span, 0, Test::Comparison(pair.into(), vec![relation]))),
                    );
                }
                other => steps.push(other),
            }
        }
        Ok(steps)
    }

    fn literal(&mut self, literal: &tree::Literal, binding: &Binding<'_>) -> Result<Step> {
        let (span, mut negations) = (literal.span, literal.negations);
        let test = match &literal.kind {
            LiteralKind::Boolean => Test::Boolean(self.sources.text(span).ends_with("#true")),
            LiteralKind::Atom(atom) => Test::Atom(self.atom(atom)?),
            LiteralKind::Dl(atom) => {
                let alternatives = atom.arguments.iter().map(|terms| self.terms(terms)).try_collect()?;
                Test::Dl(binding.question(atom), alternatives)
            }
            LiteralKind::Comparison(terms, _) => {
                let gaps = terms.iter().tuple_windows().map(|(left, right)| left.span.after().to(right.span));
                let mut relations: Vec<_> = gaps.map(|gap| self.relation(gap)).try_collect()?;
                if negations == 1 && relations.len() == 1 {
                    (relations[0], negations) = (relations[0].complement(), 0);
                }
                negations %= 2;
                Test::Comparison(self.terms(terms)?, relations)
            }
            LiteralKind::External(_) => return Err(self.sources.error(span, "unknown external atom").into()),
        };
        Ok(step(span, negations, test))
    }

    fn aggregate(&mut self, aggregate: &tree::Aggregate, binding: &Binding<'_>) -> Result<Aggregate> {
        let (mut lexer, mut function) = (Lexer::new(self.sources, aggregate.span), Function::Count);
        let opening = loop {
            let token = lexer.next()?;
            match token.text {
                "#sum" => function = Function::Sum,
                "#sum+" => function = Function::PositiveSum,
                "#min" => function = Function::Min,
                "#max" => function = Function::Max,
                _ if token.text == "{" || token.kind == Kind::End => break token.span,
                _ => {}
            }
        };
        let mut guards = Vec::new();
        for (term, _) in &aggregate.guards {
            let relation = if term.span < opening {
                self.relation(term.span.after().to(opening))?.mirrored()
            } else {
                let last = aggregate.elements.last().map_or(opening, |element| element.span);
                let mut lexer = Lexer::new(self.sources, last.after().to(term.span));
                self.relation(lexer.next()?.span.after().to(term.span))?
            };
            guards.push((relation, self.term(term)?));
        }
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            self.element = Some(element.span);
            let (terms, steps) = (self.terms(&element.terms)?, self.literals(element.literals(), binding)?);
            elements.push(Element { terms, steps, counted: element.literal.as_ref().map(|literal| literal.span) });
        }
        Ok(Aggregate { function, guards, elements })
    }

    /// The relation with which a text starts. A guard without one is a bound.
    fn relation(&self, span: Span) -> Result<Relation> {
        Ok(Relation::read(Lexer::new(self.sources, span).next()?.text).unwrap_or(Relation::AT_MOST))
    }

    fn atom(&mut self, atom: &tree::Atom) -> Result<Vec<Pattern>> {
        let pattern = |terms: &Vec<_>| {
            let predicate = Predicate::named(self.sources.text(atom.name), atom.negated, terms.len())?;
            Ok(Pattern { predicate, arguments: self.terms(terms)? })
        };
        atom.arguments.iter().map(pattern).collect()
    }

    fn terms(&mut self, terms: &[tree::Term]) -> Result<Vec<Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &tree::Term) -> Result<Term> {
        let Self { sources, constants, names, element, variables } = self;
        let mut variable = |span: Span| {
            let name = sources.text(span);
            let index = names.get_index_of(&(name, None)).unwrap_or_else(|| names.insert_full((name, *element)).0);
            variables.push((span, VariableId::new(index)));
            VariableId::new(index)
        };
        Reader::new(sources, term.span, constants, &mut variable)?.term()
    }
}

fn step(span: Span, negations: u8, test: Test) -> Step {
    fn variables<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<VariableId> {
        terms.into_iter().flat_map(Term::variables).unique().collect()
    }
    let mut step = Step { span, negations, test, needs: Vec::new(), binds: Vec::new() };
    let nested = step.inner().into_iter().flat_map(|inner| inner.needs.iter().chain(&inner.binds)).copied().collect();
    let (needs, binds): (Vec<_>, _) = match &step.test {
        Test::Atom(patterns) => (Vec::new(), variables(patterns.iter().flat_map(|pattern| &pattern.arguments))),
        Test::Dl(_, alternatives) => (variables(alternatives.iter().flatten()), Vec::new()),
        Test::Comparison(terms, relations) if relations[..] == [Relation::EQUAL] => (Vec::new(), variables(terms)),
        Test::Comparison(terms, _) => (variables(terms), Vec::new()),
        Test::Aggregate(Aggregate { guards, elements, .. }) => {
            let guards = |assigns| guards.iter().filter(move |guard| (guard.0 == Relation::EQUAL) == assigns);
            let terms = elements.iter().flat_map(|element| &element.terms).chain(guards(false).map(|guard| &guard.1));
            ([nested, variables(terms)].concat(), variables(guards(true).map(|guard| &guard.1)))
        }
        Test::Conditional(..) | Test::Boolean(_) | Test::InUniverse(..) | Test::Theory => (nested, Vec::new()),
    };
    (step.needs, step.binds) = if negations == 0 { (needs, binds) } else { ([needs, binds].concat(), Vec::new()) };
    step
}
