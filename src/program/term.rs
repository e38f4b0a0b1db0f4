//! Terms, with clingo's operators.

use smol_str::SmolStr;

use super::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    Number(i32),
    /// A decimal, or an integer beyond 32 bits, as it is written.
    Numeral(SmolStr),
    /// Without its quotes and escapes.
    String(SmolStr),
    Constant(SmolStr),
    Variable(SmolStr),
    Anonymous,
    Infimum,
    Supremum,
    Function {
        name: SmolStr,
        arguments: Arguments,
    },
    /// `@name(arguments)`, as a program calls a function.
    Application {
        name: SmolStr,
        arguments: Vec<Term>,
    },
    /// `@name(arguments)`, as clingo calls us back.
    Call {
        name: SmolStr,
        arguments: Arguments,
    },
    Tuple(Vec<Term>),
    /// `(a; b)`, or a term in parentheses.
    Pool(Vec<Term>),
    Unary(UnaryOperator, Box<Term>),
    Binary(Box<Operation>),
}

/// The alternatives in `(a, b; c, d)`. There is always one, which may be empty.
pub(crate) type Arguments = Vec<Vec<Term>>;

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub operator: BinaryOperator,
    pub operands: [Term; 2],
}

/// A long sum is as deep as it is long, and a program may be dropped on a small stack.
impl Drop for Operation {
    fn drop(&mut self) {
        let mut left = std::mem::replace(&mut self.operands[0].kind, TermKind::Anonymous);
        while let TermKind::Binary(mut operation) = left {
            left = std::mem::replace(&mut operation.operands[0].kind, TermKind::Anonymous);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOperator {
    Minus,
    Complement,
    Absolute,
}

impl UnaryOperator {
    pub fn apply(self, operand: i32) -> i32 {
        match self {
            Self::Minus => operand.wrapping_neg(),
            Self::Complement => !operand,
            Self::Absolute => operand.wrapping_abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOperator {
    Interval,
    Xor,
    Or,
    And,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl BinaryOperator {
    pub fn read(sign: &str) -> Option<Self> {
        Some(match sign {
            ".." => Self::Interval,
            "^" => Self::Xor,
            "?" => Self::Or,
            "&" => Self::And,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "\\" => Self::Remainder,
            "**" => Self::Power,
            _ => return None,
        })
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Interval => "..",
            Self::Xor => "^",
            Self::Or => "?",
            Self::And => "&",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "\\",
            Self::Power => "**",
        }
    }

    /// The greater, the tighter it binds. A unary operator binds tighter than all.
    pub fn strength(self) -> u8 {
        match self {
            Self::Interval => 0,
            Self::Xor => 1,
            Self::Or => 2,
            Self::And => 3,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide | Self::Remainder => 5,
            Self::Power => 6,
        }
    }

    /// The least strength that each operand may have without parentheses. Only `**` groups to the right.
    pub fn operand_strengths(self) -> [u8; 2] {
        let own = self.strength();
        if self == Self::Power { [own + 1, own] } else { [own, own + 1] }
    }

    /// As clingo computes. `None` where that is undefined, and for an interval, which has no one value.
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        match self {
            Self::Interval => None,
            Self::Xor => Some(left ^ right),
            Self::Or => Some(left | right),
            Self::And => Some(left & right),
            Self::Add => Some(left.wrapping_add(right)),
            Self::Subtract => Some(left.wrapping_sub(right)),
            Self::Multiply => Some(left.wrapping_mul(right)),
            Self::Divide => (right != 0).then(|| left.wrapping_div(right)),
            Self::Remainder => (right != 0).then(|| left.wrapping_rem(right)),
            Self::Power => u32::try_from(right).map(|right| left.wrapping_pow(right)).ok().or((left != 0).then_some(0)),
        }
    }
}

impl Term {
    pub fn number(span: Span, number: i32) -> Self {
        Self { span, kind: TermKind::Number(number) }
    }

    pub fn variable(span: Span, name: &str) -> Self {
        Self { span, kind: TermKind::Variable(name.into()) }
    }

    pub fn function(span: Span, name: &str, arguments: Arguments) -> Self {
        Self { span, kind: TermKind::Function { name: name.into(), arguments } }
    }

    pub fn call(span: Span, name: &str, arguments: Arguments) -> Self {
        Self { span, kind: TermKind::Call { name: name.into(), arguments } }
    }

    pub fn binary(span: Span, operator: BinaryOperator, operands: [Self; 2]) -> Self {
        Self { span, kind: TermKind::Binary(Box::new(Operation { operator, operands })) }
    }

    pub fn as_variable(&self) -> Option<&str> {
        if let TermKind::Variable(name) = &self.kind { Some(name) } else { None }
    }

    /// The text of a constant, or the content of a string.
    pub fn as_name(&self) -> Option<&str> {
        if let TermKind::Constant(name) | TermKind::String(name) = &self.kind { Some(name) } else { None }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (flat, nested): (&[Self], &[Vec<Self>]) = match &self.kind {
            TermKind::Function { arguments, .. } | TermKind::Call { arguments, .. } => (&[], arguments),
            TermKind::Tuple(terms) | TermKind::Pool(terms) | TermKind::Application { arguments: terms, .. } => {
                (terms, &[])
            }
            TermKind::Unary(_, operand) => (std::slice::from_ref(operand), &[]),
            TermKind::Binary(operation) => (&operation.operands, &[]),
            _ => (&[], &[]),
        };
        flat.iter().chain(nested.iter().flatten())
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        let (flat, nested): (&mut [Self], &mut [Vec<Self>]) = match &mut self.kind {
            TermKind::Function { arguments, .. } | TermKind::Call { arguments, .. } => (&mut [], arguments),
            TermKind::Tuple(terms) | TermKind::Pool(terms) | TermKind::Application { arguments: terms, .. } => {
                (terms, &mut [])
            }
            TermKind::Unary(_, operand) => (std::slice::from_mut(operand), &mut []),
            TermKind::Binary(operation) => (&mut operation.operands, &mut []),
            _ => (&mut [], &mut []),
        };
        flat.iter_mut().chain(nested.iter_mut().flatten())
    }

    /// Visits this term and all inside it, in the order of the text.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Self)) {
        visitor(self);
        for part in self.parts() {
            part.visit(visitor);
        }
    }

    /// Visits each term after those inside it, so that the visitor never sees what it has put in place.
    pub fn visit_mut(&mut self, visitor: &mut impl FnMut(&mut Self)) {
        for part in self.parts_mut() {
            part.visit_mut(visitor);
        }
        visitor(self);
    }

    pub fn contains(&self, test: &impl Fn(&TermKind) -> bool) -> bool {
        test(&self.kind) || self.parts().any(|part| part.contains(test))
    }

    pub fn has_anonymous(&self) -> bool {
        self.contains(&|kind| matches!(kind, TermKind::Anonymous))
    }

    pub fn is_ground(&self) -> bool {
        !self.contains(&|kind| matches!(kind, TermKind::Variable(_) | TermKind::Anonymous))
    }

    /// Each occurrence of a named variable.
    pub fn variables(&self) -> Vec<&str> {
        let mut variables = Vec::new();
        self.visit(&mut |term| variables.extend(term.as_variable()));
        variables
    }

    /// The terms that this one stands for once pools and parentheses are gone.
    pub fn unpooled(&self) -> smallvec::SmallVec<[&Self; 1]> {
        match &self.kind {
            TermKind::Pool(terms) => terms.iter().flat_map(Self::unpooled).collect(),
            _ => smallvec::smallvec![self],
        }
    }

    /// Without the parentheses around it.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            TermKind::Pool(terms) if terms.len() == 1 => terms[0].bare(),
            _ => self,
        }
    }
}
