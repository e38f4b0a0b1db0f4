//! Reads the dl-atoms against the ontologies: which input list each has, and which query.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::constants::{self, Constants};
use super::individuals::{Individuals, spell};
use super::ontologies::{BaseId, Ontologies};
use crate::options::Options;
use crate::program::Program;
use crate::program::lexer::is_constant;
use crate::program::source::Span;
use crate::program::tree::{Directive, DlAtom, DlInput, Operator};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_clingo::Signature;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::Names;
use owlingo_reasoner::question::{Predicate, QueryId, Questions, World};

id! {
    /// A distinct input list. All dl-atoms that have it share one context of the reasoner.
    pub(crate) ListId
}

/// What an argument of a query or an input stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Individual,
    Value,
}

pub(crate) fn sorts(predicate: &Predicate) -> &'static [Sort] {
    match predicate {
        Predicate::Concept(_) => &[Sort::Individual],
        Predicate::Role(_) | Predicate::NotRole(_) | Predicate::Same | Predicate::Different => &[Sort::Individual; 2],
        Predicate::Data(_) | Predicate::NotData(_) => &[Sort::Individual, Sort::Value],
        Predicate::Inclusion(..) | Predicate::NotInclusion(..) | Predicate::Inconsistent => &[],
    }
}

/// `S op p`, with the negation of `-=` and `?=` moved into what is told.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    pub told: Predicate,
    pub predicate: Signature,
    /// It is told of the tuples for which the predicate is false: `?=`.
    pub of_absent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct InputList {
    pub base: BaseId,
    /// Each with the place at which its predicate is first named. Indexed by `InputId`.
    pub inputs: Vec<(Input, Span)>,
    /// Indexed by `QueryId`.
    pub queries: IndexSet<Predicate, FxBuildHasher>,
    /// The first dl-atom with this list.
    pub span: Span,
}

impl InputList {
    pub fn is_monotonic(&self) -> bool {
        self.inputs.iter().all(|(input, _)| !input.of_absent)
    }

    pub fn questions(&self) -> Questions {
        let inputs = self.inputs.iter().map(|(input, _)| input.told.clone()).collect();
        Questions { inputs, queries: self.queries.iter().cloned().collect() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub list: ListId,
    pub query: QueryId,
}

/// An ontology with the names that the program adds to it.
pub(crate) struct Base<'o> {
    pub names: Names<'o>,
    pub individuals: Individuals<'o>,
}

pub(crate) struct Binding<'o> {
    pub bases: Vec<Base<'o>>,
    /// Each ontology that is asked anything has a list without inputs, which tells whether it is consistent.
    pub lists: Vec<InputList>,
    pub unique_names: bool,
    pub closed_domain: bool,
    pub warnings: Vec<Diagnostic>,
    /// The names at individual positions that an ontology lacks, each with its first place.
    pub newcomers: IndexMap<(BaseId, &'static str), Span, FxBuildHasher>,
    pub constants: Constants,
    questions: FxHashMap<Span, Question>,
}

impl<'o> Binding<'o> {
    /// The universe is left open: see [`super::universe`].
    pub(super) fn new(program: &Program, ontologies: &'o Ontologies, options: &Options) -> Result<Self> {
        let has = |test: fn(&Directive) -> bool| program.directives().any(|(_, directive)| test(directive));
        let closed_domain = options.closed_domain || has(|directive| matches!(directive, Directive::ClosedDomain));
        let bases = ontologies.iter().map(|ontology| {
            let names = declared_names(program, Names::new(ontology));
            Base { individuals: Individuals::new(names.clone(), closed_domain), names }
        });
        let binding = Self {
            bases: bases.collect(),
            lists: Vec::new(),
            unique_names: options.unique_names || has(|directive| matches!(directive, Directive::UniqueNames)),
            closed_domain,
            warnings: Vec::new(),
            newcomers: IndexMap::default(),
            constants: constants::evaluate(program, &options.cancel)?,
            questions: FxHashMap::default(),
        };
        let derived = program.derived_predicates();
        let mut reader =
            Reader { program, options, binding, derived, inputs: IndexSet::default(), lists: IndexSet::default() };
        for (_, rule) in program.rules() {
            rule.dl_atoms().try_for_each(|atom| reader.atom(atom, ontologies.base_of(atom)))?;
        }
        Ok(reader.binding)
    }

    pub fn question(&self, atom: &DlAtom) -> Question {
        self.questions[&atom.span]
    }

    /// The same query with no inputs, if [`Self::ask_without_inputs`] has added it.
    pub fn without_inputs(&self, question: Question) -> Option<Question> {
        let list = self.plain_list(question)?;
        Some(Question { list, query: QueryId::new(self.list(list).queries.get_index_of(self.query(question))?) })
    }

    pub(super) fn ask_without_inputs(&mut self, question: Question) {
        if let Some(list) = self.plain_list(question) {
            let query = self.query(question).clone();
            self.lists[list.index()].queries.insert(query);
        }
    }

    fn plain_list(&self, question: Question) -> Option<ListId> {
        let base = self.list(question.list).base;
        self.lists.iter().position(|list| list.base == base && list.inputs.is_empty()).map(ListId::new)
    }

    pub fn list(&self, id: ListId) -> &InputList {
        &self.lists[id.index()]
    }

    pub fn query(&self, question: Question) -> &Predicate {
        &self.list(question.list).queries[question.query.index()]
    }

    pub fn world(&self, base: BaseId) -> World {
        let individuals = self.bases[base.index()].individuals.universe_end();
        World { unique_names: self.unique_names, closed_domain: self.closed_domain, individuals }
    }
}

/// The names of an ontology with those of the program's `#prefix`, `#class` and `#role`.
pub(crate) fn declared_names<'o>(program: &Program, mut names: Names<'o>) -> Names<'o> {
    for (_, directive) in program.directives() {
        if let Directive::Prefix { name, iri } = directive {
            names.declare_prefix(name, iri);
        }
    }
    for (_, directive) in program.directives() {
        match directive {
            Directive::Classes(spans) => {
                spans.iter().for_each(|&span| _ = names.declare_class(program.sources.text(span)))
            }
            Directive::Roles(spans) => {
                spans.iter().for_each(|&span| _ = names.declare_role(program.sources.text(span)))
            }
            _ => {}
        }
    }
    names
}

struct Reader<'a, 'o> {
    program: &'a Program,
    options: &'a Options,
    binding: Binding<'o>,
    derived: IndexSet<Signature, FxBuildHasher>,
    inputs: IndexSet<Input, FxBuildHasher>,
    /// Each list as a sorted set of indexes into `inputs`, so that their order does not matter.
    lists: IndexSet<(BaseId, Vec<usize>), FxBuildHasher>,
}

impl Reader<'_, '_> {
    fn atom(&mut self, atom: &DlAtom, base: BaseId) -> Result<()> {
        let inputs =
            atom.inputs.iter().map(|input| Ok((self.input(input, base)?, input.predicate))).collect::<Result<_>>()?;
        let arity = atom.arguments[0].len();
        let query = match predicate(self.expression(atom.query, base, Some(arity))?, false) {
            Predicate::Concept(concept) if arity == 0 && concept == Concept::NOTHING => Predicate::Inconsistent,
            query => query,
        };
        let wanted = sorts(&query).len();
        if let Some(terms) = atom.arguments.iter().find(|terms| terms.len() != wanted) {
            let (kind, usage) =
                [("an inclusion", "no terms"), ("a class", "one term"), ("a property", "two terms")][wanted];
            let query = self.program.sources.text(atom.query);
            let message = format!("wrong arity: `{query}` is {kind} and takes {usage}, but has {}", terms.len());
            return Err(self.program.sources.error(atom.span, message).into());
        }
        self.list(base, Vec::new(), atom.span);
        let list = self.list(base, inputs, atom.span);
        let query = QueryId::new(self.binding.lists[list.index()].queries.insert_full(query).0);
        self.binding.questions.insert(atom.span, Question { list, query });
        Ok(())
    }

    fn list(&mut self, base: BaseId, inputs: Vec<(Input, Span)>, span: Span) -> ListId {
        let key = inputs.iter().map(|(input, _)| self.inputs.insert_full(input.clone()).0).sorted().dedup().collect();
        let (index, is_new) = self.lists.insert_full((base, key));
        if is_new {
            let inputs = inputs.into_iter().unique_by(|(input, _)| input.clone()).collect();
            self.binding.lists.push(InputList { base, inputs, queries: IndexSet::default(), span });
        }
        ListId::new(index)
    }

    fn input(&mut self, input: &DlInput, base: BaseId) -> Result<Input> {
        let sources = &self.program.sources;
        let name = sources.text(input.predicate);
        let same_name = self.derived.iter().filter(|other| other.name == name && other.negated == input.negated);
        let arities = same_name.map(|other| other.arity).collect_vec();
        let hint = arities.iter().copied().exactly_one().ok();
        let told = predicate(self.expression(input.target, base, hint)?, input.operator != Operator::Add);
        let predicate = Signature { name: name.to_owned(), arity: sorts(&told).len(), negated: input.negated };
        if predicate.arity == 0 {
            return Err(sources.error(input.target, "an inclusion cannot be an input").into());
        }
        if !arities.is_empty() && !arities.contains(&predicate.arity) {
            let (target, found) = (sources.text(input.target), Signature { arity: arities[0], ..predicate.clone() });
            let message = match (self.program.is_hidden(&predicate), predicate.arity) {
                (true, 1) => format!("wrong arity: `{target}` is a class, but is fed pairs"),
                (true, _) => format!("wrong arity: `{target}` is a property, but is fed single terms"),
                (false, _) => format!("wrong arity: `{target}` is fed by `{predicate}`, but the program has `{found}`"),
            };
            return Err(sources.error(input.predicate, message).into());
        }
        Ok(Input { told, predicate, of_absent: input.operator == Operator::Constrain })
    }

    fn expression(&mut self, span: Span, base: BaseId, arity: Option<usize>) -> Result<Expression> {
        let sources = &self.program.sources;
        let Base { names, individuals } = &mut self.binding.bases[base.index()];
        let constants = &self.binding.constants;
        let mut individual = |name: &str| {
            if let Some(&value) = constants.get(name) {
                return individuals
                    .resolve(value)?
                    .ok_or_else(|| format!("`{value}` is not in the ontology, whose domain is closed"));
            }
            // A name with a capital may well be meant as a variable, or be a slip.
            let is_plain = |name: &str| !is_constant(name) && !name.contains(':');
            let is_quoted = || sources.iter().any(|source| source.text().contains(&format!("\"{name}\"")));
            if individuals.find(name)?.is_none() && is_plain(name) && !is_quoted() {
                return Err(match individuals.names.nearest_individual(name) {
                    Some(nearest) => format!("unknown individual `{name}`; did you mean `{nearest}`?"),
                    None => format!("unknown individual `{name}`; variables cannot stand inside the brackets"),
                });
            }
            individuals
                .resolve_name(name)?
                .ok_or_else(|| format!("`{name}` is not in the ontology, whose domain is closed"))
        };
        let mut mentioned = Vec::new();
        let mut resolve = |name: &str| individual(name).inspect(|&id| mentioned.push((id, name.to_owned())));
        let hint = Hint { arity, lenient: self.options.lenient_names };
        let expression = parse_expression(sources.text(span), names, &mut resolve, hint).map_err(|error| {
            error.notes.into_iter().fold(sources.error(span.part(error.range), error.message), Diagnostic::note)
        })?;
        for (id, name) in mentioned {
            individuals.suggest_spelling(id, constants.get(&name).map_or_else(|| spell(&name), |&value| Ok(value))?);
        }
        self.binding.warnings.extend(names.warnings.drain(..).map(|warning| warning.at(sources.place(span))));
        Ok(expression)
    }
}

pub(crate) fn predicate(expression: Expression, negate: bool) -> Predicate {
    match expression {
        Expression::Concept(concept) => Predicate::Concept(if negate { concept.complement() } else { concept }),
        Expression::Role { role, negated } if negated == negate => Predicate::Role(role),
        Expression::Role { role, .. } => Predicate::NotRole(role),
        Expression::Data { property, negated } if negated == negate => Predicate::Data(property),
        Expression::Data { property, .. } => Predicate::NotData(property),
        Expression::Same { negated } if negated == negate => Predicate::Same,
        Expression::Same { .. } => Predicate::Different,
        Expression::Inclusion { sub, sup, negated } if negated == negate => Predicate::Inclusion(sub, sup),
        Expression::Inclusion { sub, sup, .. } => Predicate::NotInclusion(sub, sup),
    }
}
