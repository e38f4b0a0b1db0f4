//! Data values. Each has one representation, so that structural equality is OWL's identity.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::date_time::{DateTime, Form};
use super::duration::Duration;
use super::excerpt;
use super::float::Precision;
use super::map::Datatype;
use super::number::Number;

/// The most bytes of a string that are stored without allocating.
const SHORT: usize = 14;

/// A data value. Equal exactly where OWL 2 holds two values identical; cheap to clone.
///
/// `Ord` is an arbitrary total order. [`Value::compare`] is the meaningful one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(Stored);

const _: () = assert!(size_of::<Value>() <= 16);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Stored {
    Number(Number),
    Single(i64),
    Double(i64),
    Boolean(bool),
    Short([u8; SHORT], u8),
    /// A date or time without a fraction of a second. As bytes, its seconds need no padding.
    DateTime(Form, [u8; 8], Option<i16>),
    Shared(Arc<Shared>),
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Shared {
    String(Box<str>),
    Tagged(Box<str>, Box<str>),
    Uri(Box<str>),
    Hex(Box<[u8]>),
    Base64(Box<[u8]>),
    DateTime { form: Form, seconds: i128, fraction: Option<Number>, offset: Option<i16> },
    Duration(Duration),
    Xml(Box<str>),
    Opaque { lexical: Box<str>, datatype: Box<str> },
}

/// What a value is, however it is stored.
#[derive(Clone, Copy)]
pub(super) enum View<'a> {
    Number(&'a Number),
    /// By rank.
    Float(Precision, i64),
    Boolean(bool),
    String(&'a str),
    /// Text, and a language tag in lower case.
    Tagged(&'a str, &'a str),
    Uri(&'a str),
    Hex(&'a [u8]),
    Base64(&'a [u8]),
    DateTime(DateTime<'a>),
    Duration(&'a Duration),
    /// In canonical form.
    Xml(&'a str),
    Opaque {
        lexical: &'a str,
        datatype: &'a str,
    },
}

impl From<View<'_>> for Value {
    fn from(view: View<'_>) -> Self {
        let shared = |shared| Stored::Shared(Arc::new(shared));
        Self(match view {
            View::Number(number) => Stored::Number(number.clone()),
            View::Float(Precision::Single, rank) => Stored::Single(rank),
            View::Float(Precision::Double, rank) => Stored::Double(rank),
            View::Boolean(boolean) => Stored::Boolean(boolean),
            View::String(text) if text.len() <= SHORT => {
                let mut bytes = [0; SHORT];
                bytes[..text.len()].copy_from_slice(text.as_bytes());
                Stored::Short(bytes, text.len() as u8)
            }
            View::String(text) => shared(Shared::String(text.into())),
            View::Tagged(text, language) => shared(Shared::Tagged(text.into(), language.into())),
            View::Uri(text) => shared(Shared::Uri(text.into())),
            View::Hex(bytes) => shared(Shared::Hex(bytes.into())),
            View::Base64(bytes) => shared(Shared::Base64(bytes.into())),
            View::DateTime(DateTime { form, seconds, fraction, offset }) => match (i64::try_from(seconds), fraction) {
                (Ok(seconds), None) => Stored::DateTime(form, seconds.to_be_bytes(), offset),
                _ => shared(Shared::DateTime { form, seconds, fraction: fraction.cloned(), offset }),
            },
            View::Duration(duration) => shared(Shared::Duration(duration.clone())),
            View::Xml(text) => shared(Shared::Xml(text.into())),
            View::Opaque { lexical, datatype } => {
                shared(Shared::Opaque { lexical: lexical.into(), datatype: datatype.into() })
            }
        })
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self(Stored::Number(number))
    }
}

impl Value {
    pub fn string(text: &str) -> Self {
        View::String(text).into()
    }

    /// Text in a language. As in `rdf:PlainLiteral` and `xml:lang`, an empty tag means none.
    pub fn tagged(text: &str, language: &str) -> Result<Self, String> {
        if language.is_empty() {
            Ok(Self::string(text))
        } else if Datatype::Language.admits_text(language) {
            Ok(View::Tagged(text, &language.to_ascii_lowercase()).into())
        } else {
            Err(format!("{} has the ill-formed language tag {}", excerpt(text), excerpt(language)))
        }
    }

    pub fn integer(integer: i64) -> Self {
        Self(Stored::Number(Number::Small(integer)))
    }

    pub fn boolean(boolean: bool) -> Self {
        Self(Stored::Boolean(boolean))
    }

    /// The inverse of [`Self::integer`]. Floats are other values than integers, so they give `None`.
    pub fn as_i32(&self) -> Option<i32> {
        if let Stored::Number(number) = &self.0 { number.as_i64()?.try_into().ok() } else { None }
    }

    /// The text of a string that has no language tag.
    pub fn as_string(&self) -> Option<&str> {
        if let View::String(text) = self.view() { Some(text) } else { None }
    }

    pub fn as_boolean(&self) -> Option<bool> {
        if let Stored::Boolean(boolean) = self.0 { Some(boolean) } else { None }
    }

    /// XPath's comparison, as in facets and SWRL: a number that meets a float is promoted to one.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self.view(), other.view()) {
            (View::Number(left), View::Number(right)) => Some(left.cmp(right)),
            (View::Float(left, left_rank), View::Float(right, right_rank)) => {
                left.float(left_rank).partial_cmp(&right.float(right_rank))
            }
            (View::Number(number), View::Float(precision, rank)) => {
                precision.nearest(number)?.partial_cmp(&precision.float(rank))
            }
            (View::Float(..), View::Number(_)) => other.compare(self).map(Ordering::reverse),
            (View::Boolean(left), View::Boolean(right)) => Some(left.cmp(&right)),
            (View::String(left) | View::Uri(left), View::String(right) | View::Uri(right)) => Some(left.cmp(right)),
            (View::DateTime(left), View::DateTime(right)) => left.compare(right),
            (View::Duration(left), View::Duration(right)) => left.compare(right),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }

    pub(super) fn view(&self) -> View<'_> {
        match &self.0 {
            Stored::Number(number) => View::Number(number),
            Stored::Single(rank) => View::Float(Precision::Single, *rank),
            Stored::Double(rank) => View::Float(Precision::Double, *rank),
            Stored::Boolean(boolean) => View::Boolean(*boolean),
            Stored::Short(bytes, length) => {
                View::String(str::from_utf8(&bytes[..usize::from(*length)]).expect("copied from a string"))
            }
            &Stored::DateTime(form, seconds, offset) => {
                View::DateTime(DateTime { form, seconds: i64::from_be_bytes(seconds).into(), fraction: None, offset })
            }
            Stored::Shared(shared) => match &**shared {
                Shared::String(text) => View::String(text),
                Shared::Tagged(text, language) => View::Tagged(text, language),
                Shared::Uri(text) => View::Uri(text),
                Shared::Hex(bytes) => View::Hex(bytes),
                Shared::Base64(bytes) => View::Base64(bytes),
                &Shared::DateTime { form, seconds, ref fraction, offset } => {
                    View::DateTime(DateTime { form, seconds, fraction: fraction.as_ref(), offset })
                }
                Shared::Duration(duration) => View::Duration(duration),
                Shared::Xml(text) => View::Xml(text),
                Shared::Opaque { lexical, datatype } => View::Opaque { lexical, datatype },
            },
        }
    }
}

impl<'a> View<'a> {
    /// What the `pattern` facet looks at.
    pub fn text(self) -> Option<&'a str> {
        if let Self::String(text) | Self::Tagged(text, _) | Self::Uri(text) = self { Some(text) } else { None }
    }

    /// What the length facets measure: characters or bytes.
    pub fn length(self) -> Option<usize> {
        match self {
            Self::Hex(bytes) | Self::Base64(bytes) => Some(bytes.len()),
            _ => self.text().map(|text| text.chars().count()),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
