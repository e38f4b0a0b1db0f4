//! The datatypes of the map, each as a family of values with its restrictions.

use std::fmt;
use std::sync::LazyLock;

use super::date_time::Form;
use super::float::Precision;
use super::number::Number;
use super::pattern::Pattern;
use super::value::{Value, View};

pub(super) const NAMESPACES: [(&str, &str); 4] = [
    ("xsd:", "http://www.w3.org/2001/XMLSchema#"),
    ("owl:", "http://www.w3.org/2002/07/owl#"),
    ("rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs:", "http://www.w3.org/2000/01/rdf-schema#"),
];

/// Whether the IRI is what a name such as `xsd:int` stands for.
pub(super) fn abbreviates(name: &str, iri: &str) -> bool {
    NAMESPACES.into_iter().any(|(prefix, namespace)| {
        name.strip_prefix(prefix).is_some_and(|local| iri.strip_suffix(local) == Some(namespace))
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Literal,
    Real,
    Rational,
    Decimal,
    /// With the least and the greatest member, where there is one.
    Integer(Option<i128>, Option<i128>),
    Float(Precision),
    Boolean,
    String,
    Tagged,
    /// Strings with or without a language tag.
    Plain,
    Uri,
    Hex,
    Base64,
    DateTime {
        form: Form,
        needs_zone: bool,
    },
    Duration,
    /// Durations without seconds.
    Months,
    /// Durations without months.
    Seconds,
    Xml,
}

const fn signed(bits: u32) -> Family {
    Family::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1))
}

const fn unsigned(bits: u32) -> Family {
    Family::Integer(Some(0), Some((1 << bits) - 1))
}

const fn times(form: Form) -> Family {
    Family::DateTime { form, needs_zone: false }
}

macro_rules! datatypes {
    ($($variant:ident $name:literal $family:expr;)*) => {
        /// A datatype of the OWL 2 datatype map, another of dates, times or durations, `rdf:langString` or `rdfs:Literal`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Datatype {
            $($variant,)*
        }

        /// In the order of the variants.
        pub(super) const DATATYPES: &[(Datatype, &str, Family)] = &[$((Datatype::$variant, $name, $family),)*];
    };
}

datatypes! {
    String "xsd:string" Family::String;
    Integer "xsd:integer" Family::Integer(None, None);
    Decimal "xsd:decimal" Family::Decimal;
    Rational "owl:rational" Family::Rational;
    Real "owl:real" Family::Real;
    Boolean "xsd:boolean" Family::Boolean;
    Float "xsd:float" Family::Float(Precision::Single);
    Double "xsd:double" Family::Float(Precision::Double);
    NonNegativeInteger "xsd:nonNegativeInteger" Family::Integer(Some(0), None);
    NonPositiveInteger "xsd:nonPositiveInteger" Family::Integer(None, Some(0));
    PositiveInteger "xsd:positiveInteger" Family::Integer(Some(1), None);
    NegativeInteger "xsd:negativeInteger" Family::Integer(None, Some(-1));
    Long "xsd:long" signed(64);
    Int "xsd:int" signed(32);
    Short "xsd:short" signed(16);
    Byte "xsd:byte" signed(8);
    UnsignedLong "xsd:unsignedLong" unsigned(64);
    UnsignedInt "xsd:unsignedInt" unsigned(32);
    UnsignedShort "xsd:unsignedShort" unsigned(16);
    UnsignedByte "xsd:unsignedByte" unsigned(8);
    NormalizedString "xsd:normalizedString" Family::String;
    Token "xsd:token" Family::String;
    Language "xsd:language" Family::String;
    Name "xsd:Name" Family::String;
    NcName "xsd:NCName" Family::String;
    NmToken "xsd:NMTOKEN" Family::String;
    PlainLiteral "rdf:PlainLiteral" Family::Plain;
    LangString "rdf:langString" Family::Tagged;
    AnyUri "xsd:anyURI" Family::Uri;
    HexBinary "xsd:hexBinary" Family::Hex;
    Base64Binary "xsd:base64Binary" Family::Base64;
    DateTime "xsd:dateTime" times(Form::DateTime);
    DateTimeStamp "xsd:dateTimeStamp" Family::DateTime { form: Form::DateTime, needs_zone: true };
    Date "xsd:date" times(Form::Date);
    Time "xsd:time" times(Form::Time);
    GYear "xsd:gYear" times(Form::Year);
    GYearMonth "xsd:gYearMonth" times(Form::YearMonth);
    GMonth "xsd:gMonth" times(Form::Month);
    GMonthDay "xsd:gMonthDay" times(Form::MonthDay);
    GDay "xsd:gDay" times(Form::Day);
    Duration "xsd:duration" Family::Duration;
    YearMonthDuration "xsd:yearMonthDuration" Family::Months;
    DayTimeDuration "xsd:dayTimeDuration" Family::Seconds;
    XmlLiteral "rdf:XMLLiteral" Family::Xml;
    Literal "rdfs:Literal" Family::Literal;
}

impl Datatype {
    pub fn from_iri(iri: &str) -> Option<Self> {
        let (prefix, local) =
            NAMESPACES.into_iter().find_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)))?;
        DATATYPES.iter().find(|(_, name, _)| name.strip_prefix(prefix) == Some(local)).map(|entry| entry.0)
    }

    pub(super) fn family(self) -> Family {
        DATATYPES[self as usize].2
    }

    /// The pattern that derives this datatype from `xsd:string`.
    pub(super) fn pattern(self) -> Option<&'static Pattern> {
        static PATTERNS: LazyLock<[(Datatype, Pattern); 6]> = LazyLock::new(|| {
            [
                (Datatype::NormalizedString, r"[^\t\n\r]*"),
                (Datatype::Token, r"(\S+( \S+)*)?"),
                (Datatype::Language, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
                (Datatype::Name, r"\i\c*"),
                (Datatype::NcName, r"[\i-[:]][\c-[:]]*"),
                (Datatype::NmToken, r"\c+"),
            ]
            .map(|(datatype, source)| (datatype, Pattern::new(source).expect("a built-in pattern")))
        });
        PATTERNS.iter().find(|(datatype, _)| *datatype == self).map(|(_, pattern)| pattern)
    }

    pub(super) fn admits_text(self, text: &str) -> bool {
        self == Self::String || self.pattern().is_none_or(|pattern| pattern.matches(text))
    }

    pub(super) fn contains(self, value: &Value) -> bool {
        match (self.family(), value.view()) {
            (Family::Decimal, View::Number(number)) => number.is_decimal(),
            (Family::Integer(least, greatest), View::Number(number)) => {
                number.is_integer()
                    && least.is_none_or(|least| *number >= Number::from(least))
                    && greatest.is_none_or(|greatest| *number <= Number::from(greatest))
            }
            (Family::Float(wanted), View::Float(precision, _)) => wanted == precision,
            (Family::String, View::String(text)) => self.admits_text(text),
            (Family::DateTime { form, needs_zone }, View::DateTime(time)) => {
                time.form == form && (!needs_zone || time.offset.is_some())
            }
            (Family::Months, View::Duration(duration)) => duration.is_whole_months(),
            (Family::Seconds, View::Duration(duration)) => duration.months == 0,
            (Family::Literal, _)
            | (Family::Real | Family::Rational, View::Number(_))
            | (Family::Boolean, View::Boolean(_))
            | (Family::Plain, View::String(_))
            | (Family::Plain | Family::Tagged, View::Tagged(..))
            | (Family::Uri, View::Uri(_))
            | (Family::Hex, View::Hex(_))
            | (Family::Base64, View::Base64(_))
            | (Family::Duration, View::Duration(_))
            | (Family::Xml, View::Xml(_)) => true,
            _ => false,
        }
    }
}

impl fmt::Display for Datatype {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(DATATYPES[*self as usize].1)
    }
}
