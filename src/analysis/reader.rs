//! Reads the brackets of dl-atoms against the ontologies.

use std::cell::OnceCell;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smol_str::SmolStr;

use super::binding::{Base, Binding, BracketsOf, Input, InputList, ListId, Question, declared_names, predicate, sorts};
use super::constants;
use super::entities::Entities;
use super::individuals::{Individuals, spell};
use super::ontologies::{BaseId, Ontologies};
use super::safety::variables;
use super::schema;
use crate::options::Options;
use crate::program::Program;
use crate::program::lexer::is_constant;
use crate::program::source::Span;
use crate::program::tree::{Directive, DlAtom, DlInput, Name, Operator, Rule, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::Signature;
use owlingo_ontology::axiom::Concept;
use owlingo_ontology::manchester::{Expression, Hint, parse_expression};
use owlingo_ontology::names::Names;
use owlingo_reasoner::question::{Predicate, Schema, World};

pub(super) struct Reader<'a, 'o> {
    program: &'a Program,
    ontologies: &'o Ontologies,
    options: &'a Options,
    pub binding: Binding<'o>,
    strings: OnceCell<FxHashSet<SmolStr>>,
    derived: IndexSet<Signature, FxBuildHasher>,
    inputs: IndexSet<Input, FxBuildHasher>,
    /// Each list as a sorted set of indexes into `inputs`, so that their order does not matter.
    lists: IndexSet<(BaseId, Vec<usize>), FxBuildHasher>,
}

impl<'a, 'o> Reader<'a, 'o> {
    pub fn new(program: &'a Program, ontologies: &'o Ontologies, options: &'a Options) -> Result<Self> {
        let World { unique_names, closed_domain, .. } = options.world(program, 0);
        let bases = ontologies.iter().map(|ontology| {
            let names = declared_names(program, Names::new(ontology));
            let entities = Entities::new(names.clone(), options.engine, &options.cancel);
            let mut individuals = Individuals::new(names.clone(), closed_domain);
            individuals.reaches_anonymous = options.reaches_anonymous;
            Base { entities, individuals, names }
        });
        let binding = Binding {
            bases: bases.collect(),
            lists: Vec::new(),
            lists_of_program: 0,
            unique_names,
            closed_domain,
            warnings: Vec::new(),
            newcomers: IndexMap::default(),
            constants: constants::evaluate(program, options)?,
            questions: IndexMap::default(),
        };
        Ok(Self {
            program,
            ontologies,
            options,
            binding,
            strings: OnceCell::new(),
            derived: program.derived_predicates(),
            inputs: IndexSet::default(),
            lists: IndexSet::default(),
        })
    }

    pub fn read(&mut self, rules: &[&Rule]) -> Result<()> {
        for (rule, atom) in rules.iter().flat_map(|rule| rule.dl_atoms().map(move |atom| (rule, atom))) {
            let question = match self.binding.questions.get(&BracketsOf::new(atom)) {
                Some(&known) => known,
                None => self.question(atom).map_err(|error| self.diagnosed(error, rule, atom))?,
            };
            let wanted = sorts(self.binding.query(question)).len();
            if let Some(terms) = atom.arguments.iter().find(|terms| terms.len() != wanted) {
                let usage = match wanted {
                    0 => "is an inclusion and takes no terms".to_owned(),
                    1 => "is a class and takes one term".to_owned(),
                    2 => "is a property and takes two terms".to_owned(),
                    more => format!("takes {more} terms"),
                };
                let message = format!("wrong arity: `{}` {usage}, but has {}", atom.query, terms.len());
                return Err(self.program.sources.error(atom.span, message).into());
            }
        }
        Ok(())
    }

    /// A name is also unknown where it is meant as a variable, or where the ontology was forgotten.
    fn diagnosed(&self, error: Error, rule: &Rule, atom: &DlAtom) -> Error {
        let Error::Input(fault) = &error else { return error };
        let found = fault.message().split_once(", found `").and_then(|(_, rest)| rest.strip_suffix('`'));
        if found.is_some_and(|name| variables(rule.terms()).contains(&name)) {
            return fault.clone().note("a variable cannot stand inside the brackets").into();
        }
        let kinds = ["unknown class `", "unknown property `"];
        let name = kinds.iter().find_map(|start| fault.message().strip_prefix(start)?.strip_suffix('`'));
        let (Some(name), Some(place)) = (name, fault.place()) else { return error };
        let ontology = self.binding.bases[self.ontologies.base_of(atom).index()].names.ontology();
        let has_own_names =
            self.program.directives().any(|(_, it)| matches!(it, Directive::Classes(_) | Directive::Roles(_)));
        let better = if variables(rule.terms()).contains(&name) {
            Diagnostic::new(format!("the variable `{name}` cannot stand inside the brackets"))
                .note(format!("`DL[rdf:type](X,{name})` asks for the classes of an individual"))
        } else if ontology.vocabulary.files.is_empty() && !has_own_names {
            Diagnostic::new(fault.message())
                .note("no ontology is loaded: give one with `-o FILE`, or with `#ontology \"FILE\".`")
        } else {
            return error;
        };
        better.at(place.clone()).into()
    }

    fn question(&mut self, atom: &DlAtom) -> Result<Question> {
        let base = self.ontologies.base_of(atom);
        let inputs = atom.inputs.iter().map(|input| Ok((self.input(input, base)?, input.predicate.span)));
        let mut inputs: Vec<_> = inputs.collect::<Result<_>>()?;
        let arity = atom.arguments[0].len();
        let query = match self.predicate(&atom.query, base, Some(arity), false)? {
            Predicate::Concept(concept) if arity == 0 && concept == Concept::NOTHING => Predicate::Inconsistent,
            Predicate::Schema(schema) if schema.is_direct() && !inputs.is_empty() => {
                let fault = self.program.sources.error(atom.span, "a direct query takes no inputs");
                return Err(fault
                    .note("more inputs could make it false; ask without `direct`, and compare in rules")
                    .into());
            }
            query => query,
        };
        // No input changes what the files say.
        if matches!(query, Predicate::Schema(Schema::Annotation(_))) {
            inputs.clear();
        }
        self.list(base, Vec::new(), atom.span);
        let list = self.list(base, inputs, atom.span);
        let question = self.binding.ask(list, query);
        self.binding.questions.insert(BracketsOf::new(atom).owned(), question);
        Ok(question)
    }

    fn list(&mut self, base: BaseId, inputs: Vec<(Input, Span)>, span: Span) -> ListId {
        let key = inputs.iter().map(|(input, _)| self.inputs.insert_full(input.clone()).0).sorted().dedup().collect();
        let (index, is_new) = self.lists.insert_full((base, key));
        if is_new {
            let inputs = inputs.into_iter().unique_by(|(input, _)| input.clone()).collect();
            self.binding.lists.push(InputList {
                base,
                inputs,
                further_inputs: IndexSet::default(),
                asks_pairs: false,
                closed: Vec::new(),
                queries: IndexSet::default(),
                span,
            });
        }
        ListId::new(index)
    }

    fn input(&mut self, input: &DlInput, base: BaseId) -> Result<Input> {
        let sources = &self.program.sources;
        let name = &*input.predicate;
        let same_name = self.derived.iter().filter(|other| other.name == name && other.negated == input.negated);
        let arities = same_name.map(|other| other.arity).collect_vec();
        let hint = arities.iter().copied().exactly_one().ok();
        let told = self.predicate(&input.target, base, hint, input.operator != Operator::Add)?;
        if let Predicate::Schema(schema) = told {
            let fault = match schema {
                Schema::Type | Schema::NotType if input.operator != Operator::Constrain => None,
                Schema::Type | Schema::NotType => Some("`rdf:type` takes `+=` and `-=`; write `?=` for each class"),
                Schema::Annotation(_) => Some("an annotation has no logical meaning, so it cannot be an input"),
                _ => Some("this can be asked, but cannot be an input"),
            };
            fault.map_or(Ok(()), |message| Err(sources.error(input.target.span, message)))?;
        }
        let predicate = Signature { name: name.to_owned(), arity: sorts(&told).len(), negated: input.negated };
        if predicate.arity == 0 {
            return Err(sources.error(input.target.span, "an inclusion cannot be an input").into());
        }
        if !arities.is_empty() && !arities.contains(&predicate.arity) {
            let (target, found) = (&input.target, Signature { arity: arities[0], ..predicate.clone() });
            let message = match (self.program.is_hidden(&predicate), predicate.arity) {
                (true, 1) => format!("wrong arity: `{target}` is a class, but is fed pairs"),
                (true, _) => format!("wrong arity: `{target}` is a property, but is fed single terms"),
                (false, _) => format!("wrong arity: `{target}` is fed by `{predicate}`, but the program has `{found}`"),
            };
            return Err(sources.error(input.predicate.span, message).into());
        }
        Ok(Input { told, predicate, of_absent: input.operator == Operator::Constrain })
    }

    fn predicate(&mut self, text: &Name, base: BaseId, arity: Option<usize>, negate: bool) -> Result<Predicate> {
        let schema = schema::read(text, &self.binding.bases[base.index()].names);
        Ok(match schema.map_err(|fault| fault.at(self.program.sources.place(text.span)))? {
            Some(found) => Predicate::Schema(schema::signed(found, negate)),
            None => predicate(self.expression(text, base, arity)?, negate),
        })
    }

    fn expression(&mut self, text: &Name, base: BaseId, arity: Option<usize>) -> Result<Expression> {
        let sources = &self.program.sources;
        let Base { names, individuals, .. } = &mut self.binding.bases[base.index()];
        let constants = &self.binding.constants;
        let mut individual = |name: &str| {
            if let Some(&value) = constants.get(name) {
                return individuals
                    .resolve(value)?
                    .ok_or_else(|| format!("`{value}` is not in the ontology, whose domain is closed"));
            }
            // A name with a capital may well be meant as a variable, or be a slip.
            let is_plain = |name: &str| !is_constant(name) && !name.contains(':');
            let is_quoted = || {
                text.contains(&format!("\"{name}\""))
                    || self.strings.get_or_init(|| strings(self.program)).contains(name)
            };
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
        let expression = parse_expression(text, names, &mut resolve, hint).map_err(|error| {
            error.notes.into_iter().fold(sources.error(text.part(error.range), error.message), Diagnostic::note)
        })?;
        for (id, name) in mentioned {
            individuals.suggest_spelling(id, constants.get(&name).map_or_else(|| spell(&name), |&value| Ok(value))?);
        }
        self.binding.warnings.extend(names.warnings.drain(..).map(|warning| warning.at(sources.place(text.span))));
        Ok(expression)
    }
}

/// The strings that the program writes, as terms or inside brackets.
fn strings(program: &Program) -> FxHashSet<SmolStr> {
    let mut strings = FxHashSet::default();
    let mut note = |term: &Term| {
        if let TermKind::String(content) = &term.kind {
            strings.insert(content.clone());
        }
    };
    program.for_each_fact(|fact| fact.arguments.iter().flatten().for_each(|term| term.visit(&mut note)));
    let rules = || program.rules().filter(|(span, _)| !program.is_question(*span)).map(|(_, rule)| rule);
    for term in rules().flat_map(Rule::terms).chain(program.definitions().map(|definition| &definition.value)) {
        term.visit(&mut note);
    }
    for atom in rules().flat_map(Rule::dl_atoms) {
        for name in atom.inputs.iter().map(|input| &input.target).chain([&atom.query]) {
            strings.extend(name.split('"').skip(1).step_by(2).map(SmolStr::from));
        }
    }
    strings
}
