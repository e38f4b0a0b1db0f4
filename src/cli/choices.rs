//! The library's choices as values of options. Clap is no part of the library's contract, so this is hidden there.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::{Engine, Semantics};

macro_rules! choices {
    ($choice:ident { $($variant:ident  $help:literal)* }) => {
        #[doc(hidden)]
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new(self.name()).help($help),)*
                })
            }
        }
    };
}

choices!(Semantics {
    Strong "No atom supports itself, not even through a monotonic dl-atom"
    Weak "Dl-atoms are guessed and checked, so loops through them may support themselves"
    WellFounded "One model with true and undefined atoms, found without search"
    Flp "Minimal models of the rules whose bodies hold, as in dlvhex"
    WellSupported "No atom supports itself, not even by cases through `?=`"
    Standard "The one model of stratified layers"
});

const ENGINES: [(Engine, &str, &str); 4] = [
    (Engine::Auto, "auto", "The Horn engine where it is complete, then the clausal engine, then the tableau"),
    (Engine::Tableau, "tableau", "The general reasoner, for all of OWL 2 DL"),
    (Engine::Horn, "horn", "Forward chaining, for EL, Horn-SHIQ and a little more"),
    (Engine::Whelk, "whelk", "The Whelk reasoner, as a second opinion on EL"),
];

pub(super) fn engine() -> impl TypedValueParser<Value = Engine> {
    let names = PossibleValuesParser::new(ENGINES.map(|(_, name, help)| PossibleValue::new(name).help(help)));
    names.map(|given| ENGINES.iter().find(|(_, name, _)| *name == given).map_or(Engine::Auto, |&(engine, ..)| engine))
}
