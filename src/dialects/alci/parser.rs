//! Reads a theory, with clingo's tokens and comments.
//!
//! From loose to tight: `or`, `and`, `o`, `x`, `not`, `some` and `only`, `inverse`. A restriction at the end of a
//! join restricts the whole join, which is the only reading in which the kinds agree.

use super::theory::{Definition, Expression, Inclusion, Kind, NameId, Rule, Shape, Theory};
use crate::program::lexer::{Kind as TokenKind, Lexer, Token};
use crate::program::source::{Sources, Span};
use owlingo_base::diagnostic::Diagnostic;

const NESTING_LIMIT: usize = 1000;
const RESERVED: [&str; 12] =
    ["and", "or", "not", "some", "only", "inverse", "o", "x", "Thing", "Nothing", "SubClassOf", "EquivalentTo"];

type Parsed<T> = Result<T, Diagnostic>;

pub(super) fn parse(sources: &Sources, span: Span) -> Parsed<Theory> {
    let mut lexer = Lexer::new(sources, span);
    let mut parser =
        Parser { sources, next: lexer.next()?, lexer, last: span.part(0..0), depth: 0, theory: Theory::default() };
    while parser.next.kind != TokenKind::End {
        parser.statement()?;
    }
    Ok(parser.theory)
}

struct Parser<'a> {
    sources: &'a Sources,
    lexer: Lexer<'a>,
    next: Token<'a>,
    last: Span,
    depth: usize,
    theory: Theory,
}

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<()> {
        if self.eat("{")? {
            return self.definition();
        }
        for (keyword, kind) in [("#given", None), ("#class", Some(Kind::Concept)), ("#role", Some(Kind::Role))] {
            if self.eat(keyword)? {
                return self.declaration(kind);
            }
        }
        let sub = self.union()?;
        if self.eat_pair(":", '=')? {
            let Shape::Name(head) = sub.shape else {
                return Err(self.sources.error(sub.span, "only a name can be defined"));
            };
            let body = self.union()?;
            self.theory.definitions.push(Definition { rules: vec![Rule { span: sub.span.to(body.span), head, body }] });
        } else {
            let is_equivalence = self.eat("EquivalentTo")?;
            if !is_equivalence && !self.eat("SubClassOf")? && !self.eat("SubPropertyOf")? {
                let error = self.unexpected("`:=`, `SubClassOf` or `EquivalentTo`");
                return Err(if self.next.text == "<" { error.note("rules with `<-` stand in braces") } else { error });
            }
            self.eat(":")?;
            let sup = self.union()?;
            self.theory.inclusions.push(Inclusion { span: sub.span.to(sup.span), sub, sup, is_equivalence });
        }
        self.expect(".")
    }

    fn definition(&mut self) -> Parsed<()> {
        let mut rules = Vec::new();
        while !self.eat("}")? {
            let (start, head) = (self.next.span, self.name("a name to define, or `}`")?);
            if !self.eat_pair("<", '-')? {
                return Err(self.unexpected("`<-`"));
            }
            rules.push(Rule { head, body: self.union()?, span: start.to(self.last) });
            if self.next.text != "}" {
                self.expect(".")?;
            }
        }
        self.theory.definitions.push(Definition { rules });
        self.eat(".").map(drop)
    }

    fn declaration(&mut self, kind: Option<Kind>) -> Parsed<()> {
        loop {
            let name = self.name("a name")?;
            match kind {
                Some(kind) => self.theory.declarations.push((name, kind, self.last)),
                None => self.theory.given.push(name),
            }
            if !self.eat(",")? {
                return self.expect(".");
            }
        }
    }

    fn union(&mut self) -> Parsed<Expression> {
        self.several("or", Shape::Or, |this| this.several("and", Shape::And, Self::join))
    }

    fn several(
        &mut self,
        word: &str,
        shape: fn(Vec<Expression>) -> Shape,
        part: fn(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Expression> {
        let (start, first) = (self.next.span, part(self)?);
        if self.next.text != word {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(word)? {
            parts.push(part(self)?);
        }
        Ok(self.since(start, shape(parts)))
    }

    fn join(&mut self) -> Parsed<Expression> {
        let (start, depth, is_negated) = (self.next.span, self.depth, self.next.text == "not");
        let mut joined = self.product()?;
        while self.eat("o")? {
            self.descend()?;
            let last = self.product()?;
            let is_open = |pair: &[Expression; 2]| !is_negated && last.span.start == pair[0].span.start;
            let extend = |joined, [role, filler]: [Expression; 2]| {
                Box::new([Expression { span: start.to(role.span), shape: Shape::Join([joined, role].into()) }, filler])
            };
            let shape = match last.shape {
                Shape::Some(pair) if is_open(&pair) => Shape::Some(extend(joined, *pair)),
                Shape::Only(pair) if is_open(&pair) => Shape::Only(extend(joined, *pair)),
                shape => Shape::Join([joined, Expression { span: last.span, shape }].into()),
            };
            joined = self.since(start, shape);
        }
        self.depth = depth;
        Ok(joined)
    }

    fn product(&mut self) -> Parsed<Expression> {
        let (start, first) = (self.next.span, self.unary()?);
        if !self.eat("x")? {
            return Ok(first);
        }
        let shape = Shape::Product([first, self.unary()?].into());
        Ok(self.since(start, shape))
    }

    fn unary(&mut self) -> Parsed<Expression> {
        let start = self.next.span;
        let shape = if self.eat("not")? {
            Shape::Not(self.nested(Self::unary)?.into())
        } else {
            let first = self.primary()?;
            if self.eat("some")? {
                Shape::Some([first, self.nested(Self::unary)?].into())
            } else if self.eat("only")? {
                Shape::Only([first, self.nested(Self::unary)?].into())
            } else {
                return Ok(first);
            }
        };
        Ok(self.since(start, shape))
    }

    fn primary(&mut self) -> Parsed<Expression> {
        let start = self.next.span;
        let shape = if self.eat("(")? {
            let inner = self.nested(Self::union)?;
            self.expect(")")?;
            inner.shape
        } else if self.eat("inverse")? {
            Shape::Inverse(self.nested(if self.next.text == "not" { Self::unary } else { Self::primary })?.into())
        } else if self.eat("Thing")? {
            Shape::Constant(true)
        } else if self.eat("Nothing")? {
            Shape::Constant(false)
        } else {
            Shape::Name(self.name("a concept or a role")?)
        };
        Ok(self.since(start, shape))
    }

    fn name(&mut self, wanted: &str) -> Parsed<NameId> {
        let Token { text, span, .. } = self.next;
        if !text.starts_with(|letter: char| letter.is_ascii_alphabetic()) || RESERVED.contains(&text) || text == "Not" {
            return Err(self.unexpected(wanted));
        }
        self.eat(text)?;
        let entry = self.theory.names.entry(text.to_owned());
        let name = NameId::new(entry.index());
        entry.or_insert(span);
        Ok(name)
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        self.descend()?;
        let inner = parse(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > NESTING_LIMIT {
            Err(self.sources.error(self.last, "nesting deeper than 1,000 levels"))
        } else {
            Ok(())
        }
    }

    fn eat(&mut self, text: &str) -> Parsed<bool> {
        let is_there = self.next.text == text;
        if is_there {
            self.last = std::mem::replace(&mut self.next, self.lexer.next()?).span;
        }
        Ok(is_there)
    }

    /// A sign that is two of clingo's tokens.
    fn eat_pair(&mut self, first: &str, second: char) -> Parsed<bool> {
        Ok(self.lexer.rest().starts_with(second) && self.eat(first)? && self.eat(&second.to_string())?)
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (span, found) = match self.next.kind {
            TokenKind::End => (self.last.after(), "the end of the file".to_owned()),
            _ => (self.next.span, format!("`{:.40}`", self.next.text)),
        };
        self.sources.error(span, format!("syntax error: expected {wanted}, found {found}"))
    }

    fn since(&self, start: Span, shape: Shape) -> Expression {
        Expression { span: start.to(self.last), shape }
    }
}
