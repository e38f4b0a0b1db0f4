//! Rolls the atoms of a conjunctive query up into class expressions (Horrocks and Tessaris 2000).
//!
//! A *hidden* variable, which is no output, stands for any element, with a name or without. The hidden variables
//! must form trees. Each tree becomes an expression about one of its named neighbours. Its other named neighbours
//! become nominals, so that an output among them must be *fixed* to each individual in turn.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::conjunctive::{Argument, Conjunction, QueryAtom};
use crate::program::print::quoted;
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::Entity;

/// One dl-atom of those that all hold just where the query does.
pub(super) struct Part {
    pub query: String,
    pub arguments: Vec<Argument>,
}

/// The error says what cannot be decided.
type Rolled<T> = Result<T, String>;

pub(super) struct Roller<'a, 'o> {
    pub names: &'a Names<'o>,
    pub outputs: &'a [&'a str],
    /// The individual of each output that has one. The others are let go, and are listed in `fixed`.
    pub choice: &'a FxHashMap<&'a str, &'a str>,
    pub fixed: IndexSet<String>,
}

/// The atoms of a conjunction that are still to be rolled up.
struct Walk<'q> {
    all: &'q [QueryAtom],
    open: Vec<&'q QueryAtom>,
    reached: Vec<&'q Argument>,
}

impl<'q> Walk<'q> {
    fn new(all: &'q Conjunction) -> Self {
        Self { all, open: all.iter().collect(), reached: Vec::new() }
    }

    fn take(&mut self, is_wanted: impl Fn(&QueryAtom) -> bool) -> Option<&'q QueryAtom> {
        self.open.iter().position(|atom| is_wanted(atom)).map(|index| self.open.remove(index))
    }
}

impl Roller<'_, '_> {
    pub fn parts(&mut self, union: &[Conjunction]) -> Rolled<Vec<Part>> {
        for (output, conjunction) in self.outputs.iter().cartesian_product(union) {
            if !conjunction.iter().any(|atom| atom.arguments.contains(&Argument::Variable((*output).to_owned()))) {
                return Err(format!("the output `{output}` is missing from the query, or from a part of the union"));
            }
        }
        if let [only] = union {
            return self.conjunction(only);
        }
        // A union may hold by cases, so it is asked as a whole.
        let root = self.outputs.first().map(|&output| Argument::Variable(output.to_owned()));
        let cases: Vec<_> = union.iter().map(|conjunction| self.whole(conjunction, root.as_ref())).try_collect()?;
        let query = cases.iter().map(|case| format!("({case})")).join(" or ");
        Ok(vec![root.map_or_else(|| existence(&query), |root| Part { query: query.clone(), arguments: vec![root] })])
    }

    fn conjunction(&mut self, atoms: &Conjunction) -> Rolled<Vec<Part>> {
        let (mut walk, mut parts) = (Walk::new(atoms), Vec::new());
        while let Some(atom) = walk.take(|atom| !atom.arguments.iter().any(|it| self.is_hidden(it))) {
            let query = format!("{}{}", if atom.is_negated { "not " } else { "" }, name(atom));
            parts.push(Part { query, arguments: atom.arguments.clone() });
        }
        // A tree is best seen from an output, which then need not be fixed.
        for wants_output in [true, false] {
            let fits =
                |this: &Self, it: &Argument| !this.is_hidden(it) && matches!(it, Argument::Variable(_)) == wants_output;
            let root = |this: &Self, atom: &QueryAtom| {
                atom.arguments.iter().take(if this.is_data(atom) { 1 } else { 2 }).position(|it| fits(this, it))
            };
            while let Some(atom) = walk.take(|atom| root(self, atom).is_some()) {
                let position = root(self, atom).unwrap_or_default();
                parts.push(Part {
                    query: self.edge(atom, position, &mut walk)?,
                    arguments: vec![atom.arguments[position].clone()],
                });
            }
        }
        while let Some(atom) = walk.open.first().copied() {
            parts.push(existence(&self.around(&atom.arguments[0], &mut walk)?));
        }
        Ok(parts)
    }

    /// One expression for all atoms, about the root if there is one.
    fn whole<'q>(&mut self, atoms: &'q Conjunction, root: Option<&'q Argument>) -> Rolled<String> {
        let mut walk = Walk::new(atoms);
        let mut conjuncts = Vec::from_iter(root.map(|root| self.around(root, &mut walk)).transpose()?);
        while let Some(atom) = walk.open.first().copied() {
            let start = &atom.arguments[0];
            let mut there = self.around(start, &mut walk)?;
            if let Some(individual) = (!self.is_hidden(start)).then(|| self.individual(start)).transpose()?.flatten() {
                there = format!("{{{individual}}} and {there}");
            }
            conjuncts.push(if conjuncts.is_empty() {
                there
            } else {
                format!("(owl:topObjectProperty some ({there}))")
            });
        }
        Ok(conjuncts.join(" and "))
    }

    /// All that the open atoms say of an element.
    fn around<'q>(&mut self, element: &'q Argument, walk: &mut Walk<'q>) -> Rolled<String> {
        walk.reached.push(element);
        let mut conjuncts = Vec::new();
        while let Some(atom) = walk.take(|atom| atom.arguments.contains(element)) {
            let position = usize::from(atom.arguments[0] != *element);
            conjuncts.push(format!("({})", self.edge(atom, position, walk)?));
        }
        Ok(if conjuncts.is_empty() { "Thing".to_owned() } else { conjuncts.join(" and ") })
    }

    /// What an atom says of its argument at this position, with all that lies behind the other.
    fn edge<'q>(&mut self, atom: &'q QueryAtom, position: usize, walk: &mut Walk<'q>) -> Rolled<String> {
        let name = name(atom);
        let Some(other) = atom.arguments.get(1 - position) else {
            return Ok(if atom.is_negated { format!("not {name}") } else { name });
        };
        if atom.is_negated || atom.name == "SameAs" {
            return Err("a negated property or an equation has a hidden variable, or stands in a union".to_owned());
        }
        if self.is_data(atom) {
            let uses = walk.all.iter().flat_map(|atom| &atom.arguments).filter(|it| *it == other).count();
            return match other {
                Argument::Name(text) if position == 0 => Ok(format!("{name} value {}", quoted(text))),
                Argument::Number(number) if position == 0 => Ok(format!("{name} value {number}")),
                _ if position == 0 && self.is_hidden(other) && uses == 1 => Ok(format!("{name} some rdfs:Literal")),
                _ => Err(format!(
                    "the value of `{}` is joined, or is the output of a hidden variable or a union",
                    atom.name
                )),
            };
        }
        let role = if position == 0 { name } else { format!("inverse {name}") };
        match other {
            _ if !self.is_hidden(other) => Ok(self
                .individual(other)?
                .map_or_else(|| format!("{role} some Thing"), |it| format!("{role} value {it}"))),
            _ if *other == atom.arguments[position] => Ok(format!("{role} Self")),
            _ if walk.reached.contains(&other) => Err("its hidden variables form a cycle".to_owned()),
            _ => Ok(format!("{role} some ({})", self.around(other, walk)?)),
        }
    }

    /// `None` for an output that is yet to be fixed.
    fn individual(&mut self, argument: &Argument) -> Rolled<Option<String>> {
        match argument {
            Argument::Name(name) => Ok(Some(quoted(name))),
            Argument::Number(number) => Err(format!("`{number}` stands where the name of an individual must")),
            Argument::Variable(name) => {
                self.fixed.insert(name.clone());
                Ok(self.choice.get(name.as_str()).map(|individual| quoted(individual)))
            }
        }
    }

    fn is_hidden(&self, argument: &Argument) -> bool {
        matches!(argument, Argument::Variable(name) if !self.outputs.contains(&name.as_str()))
    }

    fn is_data(&self, atom: &QueryAtom) -> bool {
        let found = self.names.find_among(&atom.name, &|entity| !matches!(entity, Entity::Class(_)));
        atom.arguments.len() == 2 && matches!(found, Ok(Some(Entity::DataProperty(_))))
    }
}

fn name(atom: &QueryAtom) -> String {
    if atom.name == "SameAs" { atom.name.clone() } else { quoted(&atom.name) }
}

/// Some element is in the class.
fn existence(class: &str) -> Part {
    Part { query: format!("not (({class}) SubClassOf Nothing)"), arguments: Vec::new() }
}
