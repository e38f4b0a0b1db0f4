//! From the tree to text, which remembers for each token where it came from. Parsing the text gives the tree again.

use std::fmt;

use super::source::{Rewrite, Sources, Span};
use super::tree::{
    Aggregate, Arguments, Atom, BodyPart, Directive, DlAtom, DlInput, Element, FileName, Function, Head, Literal,
    LiteralKind, Name, Objective, Operator, Relation, Rule, Statement, StatementKind, Steering, Term, TermKind,
    UnaryOperator,
};

/// The strength that an operand of a unary operator needs.
const TIGHTEST: u8 = u8::MAX;

/// A string as a program writes it.
pub(crate) fn quoted(content: &str) -> String {
    format!("\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

impl Rewrite {
    /// Writes a statement and the end of its line.
    pub fn statement(&mut self, sources: &Sources, Statement { span, kind }: &Statement) {
        match kind {
            StatementKind::Rule(rule) => return self.rule(*span, rule),
            StatementKind::ShowPredicate(None) => self.write(*span, "#show."),
            StatementKind::ShowPredicate(Some(predicate)) => self.write(*span, format_args!("#show {predicate}.")),
            StatementKind::ProjectPredicate(predicate) => self.write(*span, format_args!("#project {predicate}.")),
            StatementKind::Defined(predicate) => self.write(*span, format_args!("#defined {predicate}.")),
            StatementKind::Constant(definition) => {
                self.write(*span, format_args!("#const {}=", definition.name));
                self.term(&definition.value);
                self.write(*span, ".");
                if let Some(precedence) = &definition.precedence {
                    self.push(format_args!(" [{precedence}]"));
                }
            }
            StatementKind::Directive(Directive::Ontology(name)) => {
                self.write(*span, "#ontology ");
                self.file(name);
                self.write(*span, ".");
            }
            StatementKind::Directive(Directive::WellSupported) => self.write(*span, "#well_supported."),
            // No dialect changes or adds these.
            StatementKind::Facts
            | StatementKind::Theory
            | StatementKind::Include(_)
            | StatementKind::Part { .. }
            | StatementKind::Directive(_) => self.copy(sources, *span),
        }
        self.push('\n');
    }

    /// Writes a rule and the end of its line.
    pub fn rule(&mut self, span: Span, Rule { head, body }: &Rule) {
        self.head(span, head);
        let neck = match head {
            Head::Empty | Head::Optimise(_) => "",
            Head::Literal(_) | Head::Disjunction(_) | Head::Aggregate(_) | Head::Theory(_) => " :- ",
            Head::External(..) | Head::Show(_) | Head::Steer(_) => " : ",
        };
        let mut separator = neck;
        for part in body {
            self.push(separator);
            self.part(part);
            separator = if matches!(part, BodyPart::Conditional(_)) { "; " } else { ", " };
        }
        self.write(span, ".");
        match head {
            Head::Optimise(Objective::Weak(tuple)) | Head::Steer(Steering::Heuristic(_, tuple)) => {
                self.push(" [");
                self.weighted(tuple);
                self.write(span, "]");
            }
            Head::External(_, Some(value)) => {
                self.push(" [");
                self.term(value);
                self.write(span, "]");
            }
            _ => {}
        }
        self.push('\n');
    }

    fn head(&mut self, span: Span, head: &Head) {
        match head {
            Head::Empty => self.write(span, ":- "),
            Head::Literal(literal) => self.literal(literal),
            Head::Disjunction(elements) => self.list(elements, "; ", |out, element| out.element(element, false)),
            Head::Aggregate(aggregate) => self.aggregate(aggregate),
            Head::Theory(text) => self.name(text),
            Head::External(atom, _) => self.directive(span, "#external ", atom),
            Head::Steer(Steering::Heuristic(atom, _)) => self.directive(span, "#heuristic ", atom),
            Head::Steer(Steering::Project(atom)) => self.directive(span, "#project ", atom),
            Head::Show(term) | Head::Steer(Steering::Edge(term)) => {
                self.write(span, if matches!(head, Head::Show(_)) { "#show " } else { "#edge " });
                self.term(term);
            }
            Head::Optimise(Objective::Weak(_)) => self.write(span, ":~ "),
            Head::Optimise(objective @ (Objective::Minimize(elements) | Objective::Maximize(elements))) => {
                self.write(span, if matches!(objective, Objective::Minimize(_)) { "#minimize" } else { "#maximize" });
                self.push(" { ");
                self.list(elements, "; ", |out, element| {
                    out.weighted(&element.terms);
                    out.condition(element);
                });
                self.write(span, " }");
            }
        }
    }

    fn directive(&mut self, span: Span, keyword: &str, atom: &Atom) {
        self.write(span, keyword);
        self.atom(atom);
    }

    fn weighted(&mut self, tuple: &[Term]) {
        for (index, term) in tuple.iter().enumerate() {
            self.push(["", "@"].get(index).unwrap_or(&","));
            self.term(term);
        }
    }

    fn part(&mut self, part: &BodyPart) {
        match part {
            BodyPart::Literal(literal) => self.literal(literal),
            BodyPart::Conditional(element) => self.element(element, false),
            BodyPart::Aggregate(aggregate) => self.aggregate(aggregate),
            BodyPart::Theory(text) => self.name(text),
        }
    }

    fn aggregate(&mut self, Aggregate { span, negations, function, guards, elements }: &Aggregate) {
        self.negations(*span, *negations);
        if let [left, _] = &guards[..] {
            self.term(&left.term);
            self.push(format_args!(" {} ", left.relation.mirrored()));
        }
        let keyword = function.map_or("", |function| match function {
            Function::Count => "#count ",
            Function::Sum => "#sum ",
            Function::PositiveSum => "#sum+ ",
            Function::Min => "#min ",
            Function::Max => "#max ",
        });
        self.write(*span, format_args!("{keyword}{{ "));
        self.list(elements, "; ", |out, element| out.element(element, function.is_some()));
        self.write(*span, " }");
        if let Some(right) = guards.last() {
            self.push(format_args!(" {} ", right.relation));
            self.term(&right.term);
        }
    }

    fn element(&mut self, element: &Element, has_tuple: bool) {
        self.list(&element.terms, ",", Self::term);
        if let Some(literal) = &element.literal {
            self.push(if has_tuple { " : " } else { "" });
            self.literal(literal);
        }
        self.condition(element);
    }

    fn condition(&mut self, element: &Element) {
        if let Some(literals) = &element.condition {
            self.push(" : ");
            self.list(literals, ", ", Self::literal);
        }
    }

    fn negations(&mut self, span: Span, count: u8) {
        for _ in 0..count {
            self.write(span, "not ");
        }
    }

    fn literal(&mut self, Literal { span, negations, kind }: &Literal) {
        self.negations(*span, *negations);
        match kind {
            LiteralKind::Boolean(truth) => self.write(*span, format_args!("#{truth}")),
            LiteralKind::Atom(atom) => self.atom(atom),
            LiteralKind::Comparison(terms, relations) => {
                self.term(&terms[0]);
                for (relation, term) in relations.iter().zip(&terms[1..]) {
                    self.push(format_args!(" {relation} "));
                    self.term(term);
                }
            }
            LiteralKind::Dl(atom) => self.dl_atom(atom),
            LiteralKind::External(atom) => {
                self.write(atom.span, format_args!("&{}[", atom.name));
                self.list(&atom.inputs, ",", Self::term);
                self.push("](");
                self.list(&atom.outputs, ",", Self::term);
                self.write(atom.span, ")");
            }
        }
    }

    fn atom(&mut self, Atom { span, negated, name, arguments }: &Atom) {
        self.write(*span, format_args!("{}{name}", if *negated { "-" } else { "" }));
        self.optional_arguments(*span, arguments);
    }

    fn dl_atom(&mut self, DlAtom { span, ontology, inputs, query, arguments }: &DlAtom) {
        self.write(*span, "DL");
        if let Some(name) = ontology {
            self.push("(");
            self.file(name);
            self.push(")");
        }
        self.push("[");
        self.list(inputs, ", ", Self::input);
        self.push(if inputs.is_empty() { "" } else { "; " });
        self.name(query);
        self.write(*span, "]");
        self.optional_arguments(*span, arguments);
    }

    fn input(&mut self, input: &DlInput) {
        self.name(&input.target);
        self.push(format_args!(" {} {}", input.operator, if input.negated { "-" } else { "" }));
        self.name(&input.predicate);
    }

    fn file(&mut self, name: &FileName) {
        self.write(name.span, quoted(&name.path.to_string_lossy()));
    }

    fn name(&mut self, name: &Name) {
        self.write(name.span, name);
    }

    fn optional_arguments(&mut self, span: Span, arguments: &Arguments) {
        if !matches!(&arguments[..], [terms] if terms.is_empty()) {
            self.arguments(span, arguments);
        }
    }

    fn arguments(&mut self, span: Span, arguments: &Arguments) {
        self.push("(");
        self.list(arguments, ";", |out, terms| out.list(terms, ",", Self::term));
        self.write(span, ")");
    }

    fn term(&mut self, term: &Term) {
        let span = term.span;
        match &term.kind {
            TermKind::Number(number) => self.write(span, number),
            TermKind::String(content) => self.write(span, quoted(content)),
            TermKind::Constant(name) | TermKind::Variable(name) | TermKind::Numeral(name) => self.write(span, name),
            TermKind::Anonymous => self.write(span, "_"),
            TermKind::Infimum => self.write(span, "#inf"),
            TermKind::Supremum => self.write(span, "#sup"),
            TermKind::Function { name, arguments } => {
                self.write(span, name);
                self.arguments(span, arguments);
            }
            TermKind::Application { name, arguments } => {
                self.write(span, format_args!("@{name}("));
                self.list(arguments, ",", Self::term);
                self.write(span, ")");
            }
            TermKind::Call { name, arguments } => {
                self.write(span, format_args!("@{name}"));
                self.arguments(span, arguments);
            }
            TermKind::Tuple(_) => self.pool(span, std::slice::from_ref(term)),
            TermKind::Pool(alternatives) => self.pool(span, alternatives),
            TermKind::Unary(UnaryOperator::Absolute, operand) => {
                self.write(span, "|");
                self.term(operand);
                self.write(span, "|");
            }
            TermKind::Unary(operator, operand) => {
                self.write(span, if *operator == UnaryOperator::Minus { "-" } else { "~" });
                self.operand(operand, TIGHTEST);
            }
            TermKind::Binary(operation) => {
                let [left, right] = operation.operator.operand_strengths();
                self.operand(&operation.operands[0], left);
                self.push(operation.operator.sign());
                self.operand(&operation.operands[1], right);
            }
        }
    }

    fn operand(&mut self, term: &Term, least_strength: u8) {
        match &term.kind {
            TermKind::Binary(operation) if operation.operator.strength() < least_strength => {
                self.pool(term.span, std::slice::from_ref(term));
            }
            _ => self.term(term),
        }
    }

    /// A tuple shares the parentheses of its pool.
    fn pool(&mut self, span: Span, alternatives: &[Term]) {
        self.write(span, "(");
        self.list(alternatives, ";", |out, alternative| match &alternative.kind {
            TermKind::Tuple(terms) => {
                out.list(terms, ",", Self::term);
                out.push(if terms.len() == 1 { "," } else { "" });
            }
            _ => out.term(alternative),
        });
        self.write(span, ")");
    }

    fn list<T>(&mut self, items: &[T], separator: &str, mut write: impl FnMut(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.push(if index == 0 { "" } else { separator });
            write(self, item);
        }
    }
}

macro_rules! display {
    ($($node:ident $method:ident),*) => {$(
        impl fmt::Display for $node {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut text = Rewrite::default();
                text.$method(self);
                out.write_str(text.text())
            }
        }
    )*};
}

display!(Term term, Atom atom, DlInput input, Literal literal, BodyPart part);

impl fmt::Display for Relation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Add => "+=",
            Self::Deny => "-=",
            Self::Constrain => "?=",
        })
    }
}
