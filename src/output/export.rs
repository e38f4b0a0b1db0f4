//! `#export`: atoms as assertions.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::analysis::binding::{self, declared_names, sorts};
use crate::analysis::individuals::name_in;
use crate::analysis::schema::{self, membership};
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Directive, DlInput, Name, Operator, StatementKind};
use crate::values::{self, is_null, written};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Signature, Symbol};
use owlingo_ontology::Ontology;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::iri::{LABEL, is_absolute};
use owlingo_ontology::manchester::{Hint, parse_expression};
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::{Entity, IndividualId};
use owlingo_ontology::write::{Document, Object, escaped};
use owlingo_reasoner::question::{Predicate, Schema};

/// What the atoms of one predicate assert.
#[derive(Debug)]
struct Export {
    predicate: Signature,
    /// The first argument, where that only says what was asked.
    caption: Option<Symbol>,
    told: Predicate,
    place: Place,
}

#[derive(Debug)]
pub(crate) struct Exports {
    ontology: Arc<Ontology>,
    /// The program's `#prefix`, `#class` and `#role`, and nothing else.
    declarations: Program,
    /// The names in class expressions that the ontology lacks, in the order of their ids.
    newcomers: Vec<String>,
    exports: Vec<Export>,
}

impl Exports {
    /// `asks` are the expressions of which an encoding shows `holds`.
    pub fn new(program: &Program, asks: &[Span], ontology: &Arc<Ontology>) -> Result<Self> {
        let statements = program.statements.iter().filter(|it| matches!(it.kind, StatementKind::Directive(_)));
        let mut this = Self {
            ontology: ontology.clone(),
            declarations: Program::default(),
            newcomers: Vec::new(),
            exports: Vec::new(),
        };
        this.declarations.statements = statements.cloned().collect();
        let (mut names, derived) = (declared_names(program, Names::new(ontology)), program.derived_predicates());
        let inputs =
            program.directives().filter_map(|(_, it)| if let Directive::Export(all) = it { Some(all) } else { None });
        for DlInput { target, operator, predicate, negated } in inputs.flatten() {
            let alike =
                derived.iter().filter(|other| other.name == **predicate && other.negated == *negated).collect_vec();
            let arity = alike.iter().map(|other| other.arity).exactly_one().ok();
            let told = this.read(program, target, arity, *operator == Operator::Deny, &mut names)?;
            let wanted = Signature { name: predicate.to_string(), arity: sorts(&told).len(), negated: *negated };
            if !alike.contains(&&wanted) {
                let fault = program
                    .sources
                    .error(predicate.span, format!("`{target}` needs `{wanted}`, which nothing derives"));
                return Err(alike
                    .iter()
                    .fold(fault, |fault, other| fault.note(format!("the program has `{other}`")))
                    .into());
            }
            this.exports.push(Export {
                predicate: wanted,
                caption: None,
                told,
                place: program.sources.place(target.span),
            });
        }
        for &span in asks {
            let text = Name::new(span, program.sources.text(span));
            let told = this.read(program, &text, None, false, &mut names)?;
            let (predicate, caption) = (Signature::new("holds", 1 + sorts(&told).len()), Some(Symbol::string(&text)?));
            this.exports.push(Export { predicate, caption, told, place: program.sources.place(span) });
        }
        Ok(this)
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Signature> {
        self.exports.iter().map(|export| &export.predicate).unique()
    }

    fn read(
        &mut self,
        program: &Program,
        text: &Name,
        arity: Option<usize>,
        negate: bool,
        names: &mut Names<'_>,
    ) -> Result<Predicate> {
        let fault = |message: &str| program.sources.error(text.span, message);
        let told = match schema::read(text, names).map_err(|fault| fault.at(program.sources.place(text.span)))? {
            Some(Schema::Annotation(_)) if negate => return Err(fault("an annotation cannot be denied").into()),
            Some(found) => Predicate::Schema(schema::signed(found, negate)),
            None => {
                let (lookup, known) = (names.clone(), self.ontology.vocabulary.individuals.len());
                let mut individual = |name: &str| {
                    Ok(lookup.find_individual(name)?.unwrap_or_else(|| {
                        self.newcomers.push(name.to_owned());
                        IndividualId::new(known + self.newcomers.len() - 1)
                    }))
                };
                let expression = parse_expression(text, names, &mut individual, Hint { arity, lenient: false })
                    .map_err(|it| {
                        it.notes
                            .into_iter()
                            .fold(program.sources.error(text.part(it.range), it.message), Diagnostic::note)
                    })?;
                binding::predicate(expression, negate)
            }
        };
        let is_assertion = match told {
            Predicate::Schema(found) => matches!(found, Schema::Type | Schema::NotType | Schema::Annotation(_)),
            _ => !sorts(&told).is_empty(),
        };
        if is_assertion {
            Ok(told)
        } else {
            Err(fault("only a class, a property or an annotation can be exported").into())
        }
    }

    /// Needs a large stack.
    pub fn turtle(&self, atoms: impl Iterator<Item = Symbol>) -> Result<String> {
        let names = declared_names(&self.declarations, Names::new(&self.ontology));
        let known = &self.ontology.vocabulary.individuals;
        let individual = |id: IndividualId| match id.index().checked_sub(known.len()) {
            Some(index) => new_iri(&names, &self.newcomers[index]),
            None => known.get(id.index()).to_owned(),
        };
        let mut writer =
            Writer { names: &names, document: Document::new(&names, &individual), new: FxHashMap::default() };
        let by_predicate = atoms.filter_map(|atom| Some((atom.signature()?, atom.arguments()))).into_group_map();
        for Export { predicate, caption, told, place } in &self.exports {
            let all = by_predicate
                .get(predicate)
                .into_iter()
                .flatten()
                .filter(|it| caption.is_none_or(|first| it[0] == first));
            let rows = all.map(|terms| terms[usize::from(caption.is_some())..].to_vec());
            let mut rows = rows.filter(|terms| !terms.iter().any(|&term| writer.is_empty_cell(term))).collect_vec();
            values::sort_rows(&mut rows);
            writer.write(told, &rows).map_err(|message| Diagnostic::new(message).at(place.clone()))?;
        }
        Ok(writer.document.finish())
    }
}

fn new_iri(names: &Names<'_>, name: &str) -> String {
    let is_iri = is_absolute(name) && (name.contains("://") || name.starts_with("urn:"));
    names.expand(name).unwrap_or_else(|| if is_iri { name.to_owned() } else { names.unknown_iri(&escaped(name, "")) })
}

struct Writer<'a, 'o> {
    names: &'a Names<'o>,
    document: Document<'a, 'o>,
    /// The IRIs that have been made up, each with a term that it stands for.
    new: FxHashMap<String, Symbol>,
}

impl Writer<'_, '_> {
    fn write(&mut self, told: &Predicate, rows: &[Vec<Symbol>]) -> Result<(), String> {
        let (names, is_true) =
            (self.names, !matches!(told, Predicate::NotRole(_) | Predicate::NotData(_) | Predicate::Different));
        let has_values = match told {
            Predicate::Role(role) | Predicate::NotRole(role) => {
                let is_declared = role.property.index() >= names.ontology().vocabulary.object_properties.len();
                is_declared && !role.inverted && self.are_values(rows.iter().map(|terms| terms[1]))
            }
            _ => true,
        };
        for terms in rows {
            match told {
                Predicate::Concept(concept) => {
                    self.individual(terms[0]).map(|it| self.document.member(&it, concept))?
                }
                Predicate::Role(role) | Predicate::NotRole(role) => {
                    let [from, to] = if role.inverted { [terms[1], terms[0]] } else { [terms[0], terms[1]] };
                    let subject = self.individual(from)?;
                    let object = if has_values { value(to)? } else { Object::Iri(self.individual(to)?) };
                    self.document.related(
                        &subject,
                        names.entity_iri(Entity::ObjectProperty(role.property)),
                        &object,
                        is_true,
                    );
                }
                Predicate::Data(property) | Predicate::NotData(property) => {
                    let (subject, object) = (self.individual(terms[0])?, value(terms[1])?);
                    self.document.related(
                        &subject,
                        names.entity_iri(Entity::DataProperty(*property)),
                        &object,
                        is_true,
                    );
                }
                Predicate::Schema(Schema::Annotation(property)) => {
                    let subject = self.annotated(terms[0])?;
                    let object = value(terms[1]).or_else(|_| self.annotated(terms[1]).map(Object::Iri))?;
                    self.document.annotation(
                        &subject,
                        names.ontology().annotations.properties.get(property.index()),
                        &object,
                    );
                }
                Predicate::Schema(found) => {
                    let is_class = |entity| matches!(entity, Entity::Class(_));
                    let class = name_in(terms[1]).map(|it| names.find_among(it, &is_class)).transpose();
                    let class = class.map_err(|fault| fault.message().to_owned())?.flatten();
                    let told = class.and_then(|class| membership(*found, class));
                    self.write(&told.ok_or_else(|| format!("{} is no class", written(terms[1])))?, &[vec![terms[0]]])?;
                }
                _ => {
                    let (one, other) = (self.individual(terms[0])?, self.individual(terms[1])?);
                    self.document.same(&one, &other, is_true);
                }
            }
        }
        Ok(())
    }

    fn is_empty_cell(&self, term: Symbol) -> bool {
        is_null(term) && self.names.find_individual("null") == Ok(None)
    }

    /// For a property of `#role`, of which nothing tells the kind.
    fn are_values(&self, objects: impl Iterator<Item = Symbol> + Clone) -> bool {
        let is_individual =
            |term: Symbol| matches!(term.shape(), Shape::String(it) if self.names.find_individual(it) != Ok(None));
        objects.clone().all(|term| value(term).is_ok()) && !objects.clone().all(is_individual)
    }

    fn annotated(&mut self, term: Symbol) -> Result<String, String> {
        let entity = name_in(term)
            .filter(|it| self.names.find_individual(it) == Ok(None))
            .map(|it| self.names.find_among(it, &|_| true));
        match entity.transpose().map_err(|fault| fault.message().to_owned())?.flatten() {
            Some(entity) => Ok(self.names.entity_iri(entity).to_owned()),
            None => self.individual(term),
        }
    }

    /// One that the ontology lacks gets an IRI in its namespace, and a label if that cannot keep its text.
    fn individual(&mut self, term: Symbol) -> Result<String, String> {
        if let Some(known) = name_in(term).map(|name| self.names.find_individual(name)).transpose()?.flatten() {
            return Ok(self.names.ontology().vocabulary.individuals.get(known.index()).to_owned());
        }
        if term.arguments().len() == 2 && value(term).is_ok() {
            return Err(format!("{} is a data value, but an individual is needed here", written(term)));
        }
        let text = name_in(term).map_or_else(|| term.to_string(), str::to_owned);
        if text.is_empty() {
            return Err("an empty string can be no individual's IRI".to_owned());
        }
        let iri = new_iri(self.names, &text);
        let other = *self.new.entry(iri.clone()).or_insert(term);
        if other != term && (name_in(other).is_none() || name_in(term).is_none()) {
            return Err(format!("{other} and {term} are two individuals, but would get one IRI"));
        }
        if iri == self.names.unknown_iri(&escaped(&text, "")) && escaped(&text, "") != text {
            self.document.annotation(&iri, LABEL, &Object::Value(Value::string(&text)));
        }
        Ok(iri)
    }
}

fn value(term: Symbol) -> Result<Object, String> {
    values::from_symbol(term)?
        .map(Object::Value)
        .ok_or_else(|| format!("`{term}` is no data value, but one is needed here"))
}
