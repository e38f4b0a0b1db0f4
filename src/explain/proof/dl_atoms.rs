//! The axioms and inputs that make a dl-atom true, and the inputs that a false one lacks.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Claim, Draft, Limit, Prover, Task};
use crate::analysis::binding::{ListId, Sort, sorts};
use crate::analysis::schema::membership;
use crate::explain::graph::{Kind, Node};
use crate::explain::instances::interpretation::Truth;
use crate::explain::instances::reasoning::DlGoal;
use crate::explain::justification::{self, Entailment, Inputs, Library, Member, Pool};
use crate::explain::wording;
use crate::ground::calls::{Element, tuple};
use owlingo_base::error::Result;
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::render;
use owlingo_reasoner::question::{Predicate, Tuple};

/// Missing inputs are looked for among this many individuals near a dl-atom's own.
const NEIGHBOURS: usize = 8;
/// Of an input with `rdf:type`, so many classes are tried.
const CLASSES: usize = 1000;

impl<'r> Prover<'r> {
    pub(super) fn dl_node(&self, goal: &DlGoal, truth: Truth) -> Node {
        let (kind, verdict) = match truth {
            Truth::True => (Kind::DlAtom, "is entailed"),
            Truth::Undefined => (Kind::DlAtom, "is undefined: it needs an undefined input"),
            Truth::False => (Kind::Absent, "is not entailed"),
        };
        Node::about(kind, self.wording.dl_atom(self.dl_atoms[&goal.question], &goal.terms), verdict)
    }

    pub(super) fn entailed(&mut self, goal: &DlGoal, truth: Truth, limit: Limit) -> Result<Draft> {
        let (list, mut node) = (goal.question.list, self.dl_node(goal, truth));
        if let Some(source) = self.world.reasoning.annotation_source(goal, &self.world.atoms)? {
            let binding = self.world.reasoning.binding();
            let place = binding.bases[binding.list(list).base.index()].names.ontology().vocabulary.place(source);
            return Ok(Draft::new(node, vec![Node::new(Kind::Axiom, "the annotation is stated").at(place).into()]));
        }
        let is_inconsistent = match limit.and_then(|(component, _)| self.foundations[&component].entailment(goal)) {
            Some((_, is_inconsistent)) => is_inconsistent,
            None => self.world.reasoning.is_inconsistent(list, truth, &self.world.atoms)?,
        };
        let tasks = match self.entailment(goal)?.filter(|_| !is_inconsistent) {
            Some(entailment) => self.justified(list, truth, limit, &entailment)?,
            None => {
                if *self.world.reasoning.binding().query(goal.question) != Predicate::Inconsistent {
                    node.text += ", since an inconsistent ontology entails everything";
                }
                vec![Task::Claim(Claim::Clash(list, truth, limit))]
            }
        };
        if tasks.is_empty() {
            node.text += ", and needs no axiom";
        }
        if self.is_direct(goal) && !is_inconsistent {
            node.text += "; nothing is entailed to lie between";
        }
        Ok(Draft::new(node, tasks))
    }

    pub(super) fn clash(&mut self, list: ListId, truth: Truth, limit: Limit) -> Result<Draft> {
        let tasks = self.justified(list, truth, limit, &Entailment::CLASH)?;
        let has_inputs = tasks.iter().any(|task| matches!(task, Task::Draft(draft) if draft.node.kind == Kind::Input));
        let text =
            if has_inputs { "the inputs make the ontology inconsistent" } else { "the ontology is inconsistent" };
        Ok(Draft::new(Node::new(Kind::Clash, text), tasks))
    }

    pub(super) fn unentailed(&mut self, goal: &DlGoal) -> Result<Draft> {
        let (id, mut node) = (goal.question.list, self.dl_node(goal, Truth::False));
        if self.is_direct(goal) {
            node.text += ", or is not direct";
        }
        let list = self.world.reasoning.binding().list(id).clone();
        // Any number of inputs could bring about a clash, and none of them is news.
        let entailment =
            self.entailment(goal)?.filter(|wanted| !list.inputs.is_empty() && wanted.tuple != Tuple::Empty);
        let Some(entailment) = entailment else { return Ok(Draft::detour(node, Vec::new())) };
        let (library, inputs) = self.pool(id, Truth::Undefined)?;
        let pool = Pool { library: &library, inputs: &inputs, is_usable: &|_| true };
        let own = entailment.tuple.individuals().map(Element::Individual).collect_vec();
        let named =
            pool.vicinity(&entailment).into_iter().filter(|&one| !library.ontology.vocabulary.is_anonymous(one));
        let near = named.take(NEIGHBOURS).map(Element::Individual).collect_vec();
        let (mut atoms, mut statements) = (Vec::new(), Vec::new());
        for (input, _) in &list.inputs {
            let rows = match (sorts(&input.told), &entailment.tuple) {
                ([_, Sort::Class], _) => {
                    let classes = self.world.reasoning.everything(list.base, Sort::Class)?;
                    classes.into_iter().take(CLASSES).map(|class| vec![own[0].clone(), class]).collect_vec()
                }
                ([_], _) => near.iter().map(|one| vec![one.clone()]).collect_vec(),
                ([_, Sort::Individual], _) => {
                    let pairs = near.iter().cloned().cartesian_product(near.iter().cloned());
                    pairs
                        .filter(|(from, to)| own.contains(from) || own.contains(to))
                        .map(|pair| <[_; 2]>::from(pair).into())
                        .collect()
                }
                (_, Tuple::Valued(_, value)) => vec![vec![own[0].clone(), Element::Value(value.clone())]],
                _ => Vec::new(),
            };
            for row in rows {
                let atom = self.world.reasoning.atom(list.base, input, &row)?;
                let told = match (&input.told, &row[..]) {
                    (&Predicate::Schema(schema), [member, Element::Term(class)]) => {
                        let entities = &mut self.world.reasoning.analysis.binding.bases[list.base.index()].entities;
                        let class = entities.find(Sort::Class, *class)?;
                        class.and_then(|class| membership(schema, class)).zip(member.individual().map(Tuple::One))
                    }
                    (plain, _) => tuple(&row).map(|tuple| (plain.clone(), tuple)),
                };
                let statement = told.and_then(|(predicate, tuple)| Entailment { predicate, tuple }.statement());
                if (self.world.atoms.truth(atom) == Truth::False) != input.of_absent {
                    atoms.extend(statement.is_some().then_some(atom));
                    statements.extend(statement);
                }
            }
        }
        let mut remedies = Vec::new();
        for index in pool.remedies(&entailment, &statements)? {
            let text = format!("{} would give it, but is not told", self.render(id, &statements[index])?);
            let draft = Draft::new(Node::new(Kind::Blocked, text), vec![Task::Claim(self.claim(atoms[index]))]);
            remedies.push(vec![Task::Draft(draft)]);
        }
        Ok(Draft::detour(node, self.cut(remedies.into_iter(), "inputs")))
    }

    fn entailment(&mut self, goal: &DlGoal) -> Result<Option<Entailment>> {
        Ok(self.world.reasoning.claim(goal)?.map(|(predicate, tuple)| Entailment { predicate, tuple }))
    }

    fn is_direct(&self, goal: &DlGoal) -> bool {
        matches!(self.world.reasoning.binding().query(goal.question), Predicate::Schema(schema) if schema.is_direct())
    }

    fn justified(&mut self, id: ListId, truth: Truth, limit: Limit, goal: &Entailment) -> Result<Vec<Task>> {
        let ((library, inputs), told) =
            (self.pool(id, truth)?, self.world.reasoning.told(id, truth, &self.world.atoms)?);
        let is_usable = |index: usize| {
            let precedes =
                |(component, rank)| self.foundations[&component].precedes(told[index].atom, rank, &self.world);
            told[index].is_absent || limit.is_none_or(precedes)
        };
        let justification = Pool { library: &library, inputs: &inputs, is_usable: &is_usable }.justify(goal)?;
        let (mut axioms, mut fed) = (Vec::new(), Vec::new());
        for (member, statement) in &justification.members {
            match *member {
                Member::Axiom(index) => {
                    let (binding, index) = (self.world.reasoning.binding(), index as usize);
                    let base = binding.list(id).base;
                    self.used_axioms.insert((base, index));
                    axioms.push(wording::axiom(
                        &binding.bases[base.index()].names,
                        &library.ontology.axioms[index],
                        statement,
                    ));
                }
                Member::Input(index) => {
                    let tasks = vec![Task::Claim(self.claim(told[index as usize].atom))];
                    fed.push(Task::Draft(Draft::new(Node::new(Kind::Input, self.render(id, statement)?), tasks)));
                }
            }
        }
        axioms.extend(wording::caveat(justification.members.len()));
        Ok(axioms.into_iter().chain(wording::premises(justification.world)).map(Task::from).chain(fed).collect())
    }

    fn pool(&mut self, id: ListId, truth: Truth) -> Result<(Rc<Library<'r>>, Rc<Inputs>)> {
        let key = (id, if self.world.atoms.is_partial() { truth } else { Truth::True });
        let told = self.world.reasoning.told(id, truth, &self.world.atoms)?;
        let (binding, cancel) = (self.world.reasoning.binding(), &self.world.reasoning.options.cancel);
        let list = binding.list(id);
        let library = self.libraries.entry(list.base).or_insert_with(|| {
            Rc::new(Library::new(binding.bases[list.base.index()].names.ontology(), binding.world(list.base), cancel))
        });
        let inputs = self.inputs.entry(key).or_insert_with(|| {
            let statements = told.iter().map(|told| {
                let predicate = list.told(told.input).clone();
                Entailment { predicate, tuple: told.tuple.clone() }.statement().expect("inputs are assertions")
            });
            Rc::new(Inputs::new(statements.collect()))
        });
        Ok((library.clone(), inputs.clone()))
    }

    /// In Manchester syntax.
    fn render(&mut self, list: ListId, statement: &Statement) -> Result<String> {
        let binding = &mut self.world.reasoning.analysis.binding;
        let base = &mut binding.bases[binding.lists[list.index()].base.index()];
        let known = base.names.ontology().vocabulary.individuals.len();
        let beyond = justification::individuals(statement).into_iter().filter(|individual| individual.index() >= known);
        let spellings: FxHashMap<_, _> = beyond
            .map(|individual| base.individuals.spelling(individual).map(|term| (individual, term)))
            .try_collect()?;
        Ok(render::show(&base.names.naming(|individual| spellings[&individual].to_string()), statement).to_string())
    }
}
