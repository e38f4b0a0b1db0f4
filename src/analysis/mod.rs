//! All that is known of a program before it is grounded.

pub(crate) mod binding;
mod closures;
pub(crate) mod constants;
pub(crate) mod definitions;
pub(crate) mod dependencies;
pub(crate) mod entities;
pub(crate) mod flow;
mod fragment;
pub(crate) mod individuals;
pub(crate) mod layers;
pub(crate) mod ontologies;
mod reader;
pub(crate) mod safety;
pub(crate) mod schema;
pub(crate) mod sorts;
pub(crate) mod universe;

use std::sync::Arc;

use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::tree::{BodyPart, DlAtom, Head, LiteralKind, Rule};
use binding::{Binding, InputList, ListId};
use flow::Flow;
use itertools::{Either, Itertools};
use layers::Layers;
use ontologies::{BaseId, Ontologies};
use owlingo_base::error::Result;
use owlingo_ontology::axiom::Concept;
use owlingo_reasoner::question::{Predicate, Questions};
use owlingo_reasoner::{Bound, Context, Engine, Inputs, Theory, aside, whelk};
use reader::Reader;
use safety::outsiders::Outsiders;
use sorts::Sorts;

pub(crate) struct Analysis<'o> {
    pub binding: Binding<'o>,
    pub sorts: Sorts,
    pub layers: Layers,
    pub flow: Flow,
    outsiders: Outsiders,
}

impl<'o> Analysis<'o> {
    pub fn new(program: &Program, ontologies: &'o Ontologies, options: &Options) -> Result<Self> {
        for literal in program.rules().flat_map(|(_, rule)| rule.tested_literals()) {
            if let LiteralKind::External(atom) = &literal.kind {
                let message = format!("unknown external atom `&{}`", atom.name);
                return Err(program.sources.error(atom.span, message).into());
            }
        }
        let (questions, rules): (Vec<_>, Vec<_>) = program.rules().partition_map(|(span, rule)| {
            if program.is_question(span) { Either::Left(rule) } else { Either::Right(rule) }
        });
        // The universe is settled before a question is read.
        let mut reader = Reader::new(program, ontologies, options)?;
        reader.read(&rules)?;
        reader.binding.lists_of_program = reader.binding.lists.len();
        let mut sorts = Sorts::new(rules.iter().copied(), &reader.binding);
        let unnamed = universe::complete(program, &sorts, &mut reader.binding, &options.cancel)?;
        reader.read(&questions)?;
        let mut binding = reader.binding;
        for base in &mut binding.bases {
            base.individuals.close_names();
        }
        let outsiders = Outsiders::new(program, &binding, &sorts, unnamed);
        if !questions.is_empty() {
            sorts = Sorts::new(program.rules().map(|(_, rule)| rule), &binding);
        }
        for question in questions {
            universe::note_newcomers(question, &sorts, &mut binding)?;
        }
        if options.semantics == Semantics::WellFounded {
            fragment::check_well_founded(program, &binding)?;
        }
        let layers = Layers::new(program, &binding, options.semantics);
        let flow = Flow::new(program, &mut binding, &options.functions)?;
        let mut analysis = Self { binding, sorts, layers, flow, outsiders };
        for (_, rule) in program.rules().filter(|(_, rule)| rule.dl_atoms().next().is_some()) {
            analysis.add_questions(rule);
        }
        schema::expand(program, &mut analysis.binding)?;
        if options.engine == Engine::Auto {
            closures::mark(&mut analysis.binding, &analysis.layers);
        }
        Ok(analysis)
    }

    /// Adds what grounding asks on a rule's account, beside its own dl-atoms.
    fn add_questions(&mut self, rule: &Rule) {
        if self.layers.has_certain_part(&self.binding, rule) {
            for atom in rule.dl_atoms() {
                self.binding.ask_without_inputs(self.binding.question(atom));
            }
        }
        if !self.outsiders.is_empty() {
            for list in self.ranged_lists(rule) {
                self.binding.ask(list, Predicate::Concept(Concept::THING));
            }
        }
    }

    /// Each ontology in normal form, by base. One that is asked nothing is left empty.
    pub fn theories(&self, options: &Options) -> Result<Vec<Arc<Theory>>> {
        self.check_set_aside(options)?;
        self.unchecked_theories(options)
    }

    /// Fails if what an ontology has set aside could change the answer to a dl-atom.
    pub fn check_set_aside(&self, options: &Options) -> Result<()> {
        for (index, base) in self.binding.bases.iter().enumerate() {
            let id = BaseId::new(index);
            let questions: Vec<_> = self.lists_of(id).map(InputList::questions).collect();
            aside::check(base.names.ontology(), self.binding.world(id), &questions, &options.cancel)?;
        }
        Ok(())
    }

    /// As [`Self::theories`], for a report that gives no answer.
    pub fn unchecked_theories(&self, options: &Options) -> Result<Vec<Arc<Theory>>> {
        let theory =
            |base| self.theory(base, &self.lists_of(base).map(InputList::questions).collect::<Vec<_>>(), options);
        (0..self.binding.bases.len()).map(BaseId::new).map(theory).collect()
    }

    /// One ontology, ready for these questions.
    pub fn theory(&self, base: BaseId, questions: &[Questions], options: &Options) -> Result<Arc<Theory>> {
        let names = &self.binding.bases[base.index()].names;
        let ontology = names.ontology();
        let axioms = if questions.is_empty() { &[][..] } else { &ontology.axioms };
        let mut theory =
            Theory::new(&ontology.vocabulary, axioms, self.binding.world(base), questions, &options.cancel)?;
        if options.engine == Engine::Whelk && !questions.is_empty() {
            theory.whelk = Some(whelk::Base::new(names, theory.world, questions, &options.cancel)?);
        }
        Ok(Arc::new(theory))
    }

    /// The reasoner for one input list.
    pub fn context(
        &self,
        program: &Program,
        id: ListId,
        theories: &[Arc<Theory>],
        options: &Options,
    ) -> Result<Context> {
        let list = self.binding.list(id);
        let inputs = if list.inputs.is_empty() {
            Inputs::None
        } else if self.layers.is_lower_list(list) {
            Inputs::Certain
        } else {
            Inputs::Possible(self.bound(program, id, options.semantics))
        };
        let index = self.binding.index_in_base(id);
        let theory = theories[list.base.index()].clone();
        let mut context = Context::new(theory, index, inputs, options.engine, &options.cancel)?;
        for &input in &list.closed {
            context.close(input);
        }
        Ok(context)
    }

    pub fn bound(&self, program: &Program, id: ListId, semantics: Semantics) -> Bound {
        let list = self.binding.list(id);
        let is_unfounded = match semantics {
            Semantics::Weak => true,
            Semantics::Strong | Semantics::Standard => !list.is_monotonic(),
            Semantics::WellFounded | Semantics::Flp | Semantics::WellSupported => false,
        };
        // A dl-atom with `?=` is read in the answer set alone, unless the semantics looks at smaller sets too.
        let is_read_where_consistent = match semantics {
            Semantics::WellFounded => false,
            Semantics::Flp | Semantics::WellSupported => list.is_monotonic(),
            Semantics::Strong | Semantics::Standard | Semantics::Weak => true,
        };
        if is_unfounded && self.layers.has_positive_loop(id) {
            Bound::Everything
        } else if is_read_where_consistent && self.forbids_inconsistency(program, id) {
            Bound::ConsistentlyEntailed
        } else {
            Bound::Entailed
        }
    }

    /// Whether the inputs of a dl-atom may have individuals from outside the universe.
    pub fn may_feed_outsiders(&self, atom: &DlAtom) -> bool {
        self.outsiders.may_be_fed_to(self.binding.question(atom).list)
    }

    /// Whether all that a rule tests is the same in every answer set.
    pub fn is_settled(&self, rule: &Rule) -> bool {
        rule.tested_literals().all(|literal| self.layers.is_settled(&self.binding, literal))
    }

    fn lists_of(&self, base: BaseId) -> impl Iterator<Item = &InputList> {
        self.binding.lists.iter().filter(move |list| list.base == base)
    }

    /// Whether the program has `:- DL[inputs; Nothing].`
    fn forbids_inconsistency(&self, program: &Program, list: ListId) -> bool {
        program.rules().any(|(_, rule)| self.guarded_list(rule) == Some(list))
    }

    /// The inputs, if the rule is `:- DL[inputs; Nothing].`
    pub fn guarded_list(&self, rule: &Rule) -> Option<ListId> {
        let (Head::Empty, [BodyPart::Literal(literal)]) = (&rule.head, &rule.body[..]) else { return None };
        let question = self.binding.question(literal.dl_atom().filter(|_| literal.negations != 1)?);
        (*self.binding.query(question) == Predicate::Inconsistent).then_some(question.list)
    }
}
