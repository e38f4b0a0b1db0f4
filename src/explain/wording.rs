//! Rules and atoms as a person reads them: on one line, with values for variables, and without helper predicates.

use itertools::Itertools;

use super::graph::{Kind, Node};
use super::instances::interpretation::{Goal, Predicate, Truth};
use super::instances::rules::Rule;
use super::instances::term::Bindings;
use super::shrink::LARGE;
use crate::program::Program;
use crate::program::roles::{Quotation, Role};
use crate::program::source::{Sources, Span};
use crate::program::tree::{self, DlAtom};
use crate::session::Choice;
use crate::values::written;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::axiom::{Axiom, Statement};
use owlingo_ontology::names::Names;
use owlingo_ontology::render::{self, Naming};
use owlingo_reasoner::question::World;

/// A longer input list is left out: the inputs that matter are listed under the dl-atom anyway.
const LISTED_INPUTS: usize = 3;

pub(super) struct Wording<'p> {
    sources: &'p Sources,
    program: &'p Program,
}

/// The values of variables, each at a place where one stands.
type Values = [(Span, String)];

impl<'p> Wording<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { sources: &program.sources, program }
    }

    pub fn is_helper(&self, atom: Symbol) -> bool {
        matches!(atom.shape(), Shape::Function { name, .. } if self.program.role(name).is_some())
    }

    /// With `_` for what is open. A shown term stands for itself, and a helper atom for what it means, if anything.
    pub fn atom(&self, goal: &Goal, truth: Truth) -> Node {
        let listed =
            |show: fn(Symbol) -> String| goal.arguments.iter().map(|it| it.map_or("_".to_owned(), show)).join(",");
        let terms = listed(written);
        let kind = match truth {
            Truth::True => Kind::Atom,
            Truth::Undefined => Kind::Undefined,
            Truth::False => Kind::Absent,
        };
        if let Shape::Function { name, negated, .. } = goal.predicate.name.shape()
            && let Some(helper) = self.program.role(name)
        {
            let phrase = helper.phrase(negated, &terms, truth != Truth::False);
            let doubt = if truth == Truth::Undefined { "it is undefined whether " } else { "" };
            return Node {
                is_hidden: phrase.is_none(),
                ..Node::new(kind, doubt.to_owned() + &phrase.unwrap_or_default())
            };
        }
        let atom = |terms: String| match goal.predicate {
            predicate if Predicate::shown().is_ok_and(|shown| shown == predicate) => terms,
            Predicate { name, arity: 0 } => name.to_string(),
            Predicate { name, .. } => format!("{name}({terms})"),
        };
        let node = Node::about(kind, atom(terms), &format!("is {}", truth.name()));
        Node { atom: Some(atom(listed(|value| value.to_string()))), ..node }
    }

    /// A whole statement, as near to the user's words as may be.
    pub fn statement(&self, kind: Kind, span: Span, syntax: &tree::Rule) -> Node {
        Node { is_hidden: false, ..self.rule(kind, span, syntax, &[]) }
    }

    /// A rule with the values of its variables. It is hidden where the atom above it says enough.
    pub fn instance(&self, kind: Kind, rule: &Rule<'_>, bindings: &Bindings<'_>) -> Node {
        self.rule(kind, rule.span, rule.syntax, &values(rule, bindings))
    }

    /// A part of a rule with the values of its variables.
    pub fn part(&self, rule: &Rule<'_>, span: Span, bindings: &Bindings<'_>) -> String {
        self.generated(span, rule.syntax, &values(rule, bindings))
    }

    /// Whether the rule is shown in the form in which it is solved, so that its parts can be pointed at.
    pub fn is_verbatim(&self, rule: &Rule<'_>) -> bool {
        self.original(rule.span, rule.syntax).is_none()
    }

    pub fn dl_atom(&self, atom: &DlAtom, terms: &[Symbol]) -> String {
        let opening = one_line(&self.edited(atom.span.to(atom.query.span), self.long_list(atom).into_iter()));
        if terms.is_empty() {
            format!("{opening}]")
        } else {
            format!("{opening}]({})", terms.iter().copied().map(written).format(","))
        }
    }

    fn rule(&self, kind: Kind, span: Span, syntax: &tree::Rule, values: &Values) -> Node {
        let text = match self.original(span, syntax) {
            Some(origin) => {
                let text = one_line(self.sources.text(origin));
                let named = values.iter().map(|(at, value)| (self.sources.text(*at), value));
                let named = named.filter(|(name, _)| mentions(&text, name));
                let given = named.unique().map(|(name, value)| format!("{name} = {value}")).join(", ");
                if given.is_empty() { text } else { format!("{text} (with {given})") }
            }
            None => self.generated(span, syntax, values),
        };
        let is_hidden = self.quotation(syntax) == Some(Quotation::Silent);
        Node { is_hidden, ..Node::new(kind, text).at(self.sources.place(span)) }
    }

    /// `None` unless the head is a helper.
    fn quotation(&self, syntax: &tree::Rule) -> Option<Quotation> {
        syntax.head.derived_atoms().find_map(|atom| self.helper(&atom.name)).map(|helper| helper.quotation)
    }

    /// The user's statement or default behind a rule with helpers, where that tells more than the rule.
    fn original(&self, span: Span, syntax: &tree::Rule) -> Option<Span> {
        let inputs = syntax.dl_atoms().flat_map(|atom| &atom.inputs).map(|input| &input.predicate);
        let has_helper = atoms(syntax).map(|atom| &atom.name).chain(inputs).any(|name| self.helper(name).is_some());
        let is_wanted = has_helper && self.quotation(syntax) != Some(Quotation::Generated);
        let origin = self.sources.origin(span).filter(|origin| is_wanted && origin.source != span.source)?;
        let (text, source) = (self.sources.text(origin), self.sources.get(origin.source));
        (text.ends_with(['.', ']']) && !source.name.starts_with("--")).then_some(origin)
    }

    fn generated(&self, span: Span, syntax: &tree::Rule, values: &Values) -> String {
        let lists = syntax.dl_atoms().filter_map(|atom| self.long_list(atom));
        let helpers = atoms(syntax).filter_map(|atom| {
            let helper = self.helper(&atom.name)?;
            let terms =
                atom.arguments.iter().flatten().map(|term| self.edited(term.span, values.iter().cloned())).join(",");
            Some((
                atom.span,
                helper.phrase(atom.negated, &terms, true).map_or("...".to_owned(), |phrase| format!("'{phrase}'")),
            ))
        });
        one_line(&self.edited(span, values.iter().cloned().chain(lists).chain(helpers)))
    }

    fn helper(&self, name: &str) -> Option<&'p Role> {
        self.program.role(name)
    }

    /// The edit that leaves out an input list, if that is called for.
    fn long_list(&self, atom: &DlAtom) -> Option<(Span, String)> {
        let list = Span { end: atom.query.span.start, ..atom.inputs.first()?.target.span };
        let has_helper = atom.inputs.iter().any(|input| self.helper(&input.predicate).is_some());
        (atom.inputs.len() > LISTED_INPUTS || has_helper).then(|| (list, "...; ".to_owned()))
    }

    /// An edit inside an earlier one is left out.
    fn edited(&self, span: Span, edits: impl Iterator<Item = (Span, String)>) -> String {
        let (mut text, mut rest) = (String::new(), span);
        for (at, replacement) in edits.sorted() {
            if rest.start <= at.start && at.end <= span.end {
                text.extend([self.sources.text(Span { end: at.start, ..rest }), &replacement]);
                rest.start = at.end;
            }
        }
        text + self.sources.text(rest)
    }
}

fn values(rule: &Rule<'_>, bindings: &Bindings<'_>) -> Vec<(Span, String)> {
    rule.variables.iter().filter_map(|&(at, variable)| Some((at, written(bindings.get(variable)?)))).collect()
}

fn atoms(rule: &tree::Rule) -> impl Iterator<Item = &tree::Atom> {
    rule.head.derived_atoms().chain(rule.tested_literals().filter_map(tree::Literal::atom))
}

/// For axioms, which have only the ontology's own individuals.
pub(super) fn naming<'a>(names: &'a Names<'_>) -> impl Naming + 'a {
    names.naming(|individual| format!("#{}", individual.index()))
}

/// `part` is as much of the axiom as matters.
pub(super) fn axiom(names: &Names<'_>, axiom: &Axiom, part: &Statement) -> Node {
    let text = format!(
        "{}{}",
        render::show(&naming(names), part),
        if *part == axiom.statement { "" } else { " (among others)" }
    );
    Node::new(Kind::Axiom, text).at(names.ontology().vocabulary.place(axiom.source))
}

pub(super) fn mentions(text: &str, variable: &str) -> bool {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').contains(&variable)
}

/// For a question that is not about one ground atom.
pub(super) fn not_ground(sources: &Sources, span: Span) -> Diagnostic {
    let error = sources.error(span, "expected one ground atom or dl-atom, without variables");
    error.note("a name with a capital is a variable, unless it is in quotes: `\"Bob\"`")
}

pub(super) fn choice(Choice { atom, holds }: Choice) -> Node {
    Node { atom: Some(atom.to_string()), ..Node::new(if holds { Kind::Chosen } else { Kind::Rejected }, written(atom)) }
}

/// Of an `#external` atom.
pub(super) fn setting(Choice { atom, holds }: Choice) -> Node {
    Node::about(Kind::Premise, atom.to_string(), &format!("is set to {holds}"))
}

pub(super) fn premises(world: World) -> impl Iterator<Item = Node> {
    let all = [
        (world.unique_names, "unique names: different names are different things"),
        (world.closed_domain, "closed domain: nothing exists but the ontology's individuals"),
    ];
    all.into_iter().filter(|(is_needed, _)| *is_needed).map(|(_, text)| Node::new(Kind::Premise, text))
}

/// For a set of this size that has been tightened, if it may not be minimal.
pub(super) fn caveat(size: usize) -> Option<Node> {
    (size > LARGE)
        .then(|| Node::new(Kind::Omitted, "a set this large is not checked member by member, so some may be needless"))
}

/// Without comments, and with one space for each run of blanks outside strings.
pub(crate) fn one_line(text: &str) -> String {
    let (mut line, mut rest, mut brackets) = (String::new(), text, 0_usize);
    while let Some(letter) = rest.chars().next() {
        // Inside a dl-atom, `%` may be part of an IRI.
        let is_comment = letter == '%' && (brackets == 0 || line.ends_with(' '));
        let length = match letter {
            '%' if is_comment && rest.starts_with("%*") => rest.find("*%").map_or(rest.len(), |at| at + 2),
            '%' if is_comment => rest.find('\n').unwrap_or(rest.len()),
            '"' => string_length(rest),
            other => other.len_utf8(),
        };
        brackets = (brackets + usize::from(letter == '[')).saturating_sub(usize::from(letter == ']'));
        if !is_comment && !letter.is_whitespace() {
            line.push_str(&rest[..length]);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
        rest = &rest[length..];
    }
    line.trim().to_owned()
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let end = text.find(|letter| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = letter == '\\';
            letter == '"'
        }
    });
    end.map_or(text.len(), |at| at + 1)
}
