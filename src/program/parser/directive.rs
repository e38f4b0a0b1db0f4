//! Statements that start with `#`: clingo's and ours.

use super::dlv::{BUILT_INS, MAXINT};
use super::{Parsed, Parser};
use crate::program::lexer::{Kind, unquote};
use crate::program::source::Span;
use crate::program::tree::{
    BodyPart, Definition, Directive, Element, FileName, Head, Name, Objective, Rule, StatementKind, Steering,
};
use owlingo_clingo::Signature;

/// The keywords with which a rule may start.
const IN_RULES: [&str; 11] =
    ["#true", "#false", "#count", "#sum", "#sum+", "#min", "#max", "#inf", "#infimum", "#sup", "#supremum"];

impl Parser<'_> {
    pub(super) fn directive(&mut self) -> Parsed<Option<StatementKind>> {
        let keyword = self.peek()?;
        if keyword.kind != Kind::Keyword || IN_RULES.contains(&keyword.text) || BUILT_INS.contains(&keyword.text) {
            return Ok(None);
        }
        self.take()?;
        let kind = match keyword.text {
            "#show" if self.eat(".")? => StatementKind::ShowPredicate(None),
            "#show" if self.sees_signature()? => StatementKind::ShowPredicate(Some(self.ended(Self::signature)?)),
            "#show" => rule(Head::Show(self.term()?), self.guard()?),
            "#project" if self.sees_signature()? => StatementKind::ProjectPredicate(self.ended(Self::signature)?),
            "#project" => rule(Head::Steer(Steering::Project(self.atom()?)), self.guard()?),
            "#edge" => rule(Head::Steer(Steering::Edge(self.term()?)), self.guard()?),
            "#heuristic" => {
                let (atom, body) = (self.atom()?, self.guard()?);
                rule(Head::Steer(Steering::Heuristic(atom, self.bracketed(Self::weighted_tuple)?)), body)
            }
            "#external" => {
                let (atom, body) = (self.atom()?, self.guard()?);
                let value = self.sees(&["["])?.then(|| self.bracketed(Self::term)).transpose()?;
                rule(Head::External(atom, value), body)
            }
            "#minimize" | "#minimise" | "#maximize" | "#maximise" => {
                let objective =
                    if keyword.text.starts_with("#min") { Objective::Minimize } else { Objective::Maximize };
                rule(Head::Optimise(objective(self.ended(|this| this.elements(Self::weighted_element))?)), Vec::new())
            }
            "#const" => self.constant()?,
            "#maxint" => {
                self.note_dlvhex(keyword.span);
                self.expect("=")?;
                let (name, value) = (Name::new(keyword.span, MAXINT), self.ended(Self::term)?);
                StatementKind::Constant(Box::new(Definition { name, value, precedence: None }))
            }
            "#defined" => StatementKind::Defined(self.ended(Self::signature)?),
            "#program" => {
                let part = self.ended(Self::atom)?;
                StatementKind::Part { is_base: &*part.name == "base" && part.arguments[0].is_empty() }
            }
            "#theory" => {
                self.expect_kind(Kind::Identifier, "the name of a theory")?;
                self.ended(Self::skip_braces).map(|()| StatementKind::Theory)?
            }
            "#include" if self.sees(&["<"])? => {
                return Err(self
                    .sources
                    .error(keyword.span, "`#include <...>` needs a script, which owlingo does not run"));
            }
            "#include" => StatementKind::Include(self.ended(Self::file_name)?),
            "#script" => {
                return Err(self.sources.error(keyword.span, "`#script` is not supported: owlingo runs no scripts"));
            }
            // dlvhex does without the full stop.
            "#namespace" => {
                self.note_dlvhex(keyword.span);
                let directive = self.own_directive(keyword.text, keyword.span)?;
                self.eat(".").map(|_| StatementKind::Directive(directive))?
            }
            _ => StatementKind::Directive(self.ended(|this| this.own_directive(keyword.text, keyword.span))?),
        };
        Ok(Some(kind))
    }

    pub(super) fn file_name(&mut self) -> Parsed<FileName> {
        let token = self.expect_kind(Kind::String, "a file name in double quotes")?;
        Ok(FileName { span: token.span, path: self.sources.get(token.span.source).folder.join(unquote(token.text)) })
    }

    /// A predicate that is the whole text, as `--show` gives it.
    pub fn whole_signature(&mut self) -> Parsed<Signature> {
        let signature = self.signature()?;
        self.expect_kind(Kind::End, "nothing behind the predicate").map(|_| signature)
    }

    /// `name=value` as the whole text, as `-c` gives it.
    pub fn whole_definition(&mut self) -> Parsed<Definition> {
        let definition = self.definition()?;
        self.expect_kind(Kind::End, "nothing behind the value").map(|_| definition)
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let name = self.name("the name of a constant")?;
        // To clingo the two signs are one token.
        if !self.eat("==")? {
            self.expect("=")?;
        }
        Ok(Definition { name, value: self.term()?, precedence: None })
    }

    /// `p/1` or `-p/1`.
    fn signature(&mut self) -> Parsed<Signature> {
        let negated = self.eat("-")?;
        let name = self.expect_kind(Kind::Identifier, "a predicate such as `p/1`")?.text.to_owned();
        self.expect("/")?;
        let arity = self.expect_kind(Kind::Number, "the number of arguments")?;
        let too_many = |_| self.sources.error(arity.span, "this is no number of arguments");
        Ok(Signature { name, arity: usize::from(arity.text.parse::<u16>().map_err(too_many)?), negated })
    }

    fn own_directive(&mut self, keyword: &str, span: Span) -> Parsed<Directive> {
        Ok(match keyword {
            "#ontology" => Directive::Ontology(self.file_name()?),
            "#rules" => Directive::Rules(self.file_name()?),
            "#layer" => Directive::Layer(self.file_name()?),
            "#table" => Directive::Table(Box::new(self.table()?)),
            "#export" => Directive::Export(self.exports()?),
            "#unique_names" => Directive::UniqueNames,
            "#closed_domain" => Directive::ClosedDomain,
            "#well_supported" => Directive::WellSupported,
            "#class" => Directive::Classes(self.names()?),
            "#role" => Directive::Roles(self.names()?),
            "#prefix" => {
                let declaration = self.expression(&["."])?;
                let parts = declaration.split_once(':').and_then(|(name, iri)| {
                    Some((name.trim().to_owned(), iri.trim().strip_prefix('<')?.strip_suffix('>')?.to_owned()))
                });
                let malformed = || self.sources.error(declaration.span, "syntax error: expected `name: <iri>`");
                parts.map(|(name, iri)| Directive::Prefix { name, iri }).ok_or_else(malformed)?
            }
            "#namespace" => {
                self.expect("(")?;
                let name = self.take()?;
                let name = if name.kind == Kind::String { unquote(name.text) } else { name.text.to_owned() };
                self.expect(",")?;
                let iri = unquote(self.expect_kind(Kind::String, "an IRI in double quotes")?.text);
                self.expect(")")?;
                Directive::Prefix { name, iri }
            }
            "#share" => {
                let predicate = self.signature()?;
                self.expect("as")?;
                let target = self.expression(&["."])?;
                Directive::Share { predicate, target: self.not_empty(target, "a class or a property")? }
            }
            _ => return Err(self.sources.error(span, format!("unknown directive `{keyword}`"))),
        })
    }

    /// Names of the ontology, between commas.
    fn names(&mut self) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        while names.is_empty() || self.eat(",")? {
            let name = self.expression(&[",", "."])?;
            let name = self.not_empty(name, "a name")?;
            if !name.starts_with(['\'', '"']) && name.contains(char::is_whitespace) {
                return Err(self.sources.error(name.span, "syntax error: expected one name, then `,` or `.`"));
            }
            names.push(name);
        }
        Ok(names)
    }

    fn constant(&mut self) -> Parsed<StatementKind> {
        let mut definition = self.ended(Self::definition)?;
        if self.sees(&["["])? {
            definition.precedence = Some(self.bracketed(|this| this.name("`default` or `override`"))?);
        }
        Ok(StatementKind::Constant(Box::new(definition)))
    }

    fn weighted_element(&mut self) -> Parsed<Element> {
        let start = self.peek()?.span;
        let (terms, condition) = (self.weighted_tuple()?, self.condition()?);
        Ok(Element { span: self.since(start), terms, literal: None, condition })
    }

    /// The body that may follow a directive behind a colon, and the full stop.
    fn guard(&mut self) -> Parsed<Vec<BodyPart>> {
        if self.eat(":")? { self.body() } else { self.expect(".").map(|()| Vec::new()) }
    }

    fn sees_signature(&mut self) -> Parsed<bool> {
        let is_arity = |text: &str| text.starts_with(|digit: char| digit.is_ascii_digit());
        Ok(match (self.peek()?, self.peek_further()?) {
            (first, ["/", arity, ".", _]) => first.kind == Kind::Identifier && is_arity(arity),
            (first, [_, "/", arity, "."]) => first.text == "-" && is_arity(arity),
            _ => false,
        })
    }

    /// Something with a full stop behind it.
    fn ended<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let result = parse(self)?;
        self.expect(".").map(|()| result)
    }
}

fn rule(head: Head, body: Vec<BodyPart>) -> StatementKind {
    StatementKind::Rule(Box::new(Rule { head, body }))
}
