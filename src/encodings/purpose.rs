//! What the helper predicates of the encodings are for.

use crate::program::roles::{Quotation, Role};

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Ready,
    Blocked,
    Applied,
    Concluded,
    Denied,
    Absent,
    Forced,
    True,
    False,
    Lacking,
    Member,
    Relevant,
    Named,
    Known,
    Link,
    Doubted,
    Kept,
    KeptDenial,
    /// A predicate of DL-safe rules whose name clingo would not take, with its number.
    Renamed(usize),
}

impl Purpose {
    /// The start of the predicate's name.
    pub fn stem(self) -> String {
        match self {
            Self::Ready => "ready_default",
            Self::Blocked => "blocked_default",
            Self::Applied => "applied_default",
            Self::Concluded => "concluded_",
            Self::Denied => "denied_",
            Self::Absent => "absent_",
            Self::Forced => "forced_",
            Self::True => "true_",
            Self::False => "false_",
            Self::Lacking => "lacking_",
            Self::Member => "member_",
            Self::Relevant => "relevant_",
            Self::Named => "named_",
            Self::Known => "known_",
            Self::Link => "link_",
            Self::Doubted => "doubted_",
            Self::Kept => "kept_",
            Self::KeptDenial => "kept_not_",
            Self::Renamed(number) => return format!("predicate{number}_"),
        }
        .to_owned()
    }

    pub fn role(self, subject: String) -> Role {
        let quotation = match self {
            Self::Concluded | Self::Denied | Self::Renamed(_) => Quotation::Original,
            Self::Absent | Self::Forced | Self::True | Self::False | Self::Lacking | Self::Member => {
                Quotation::Generated
            }
            Self::Ready
            | Self::Blocked
            | Self::Applied
            | Self::Relevant
            | Self::Named
            | Self::Known
            | Self::Link
            | Self::Doubted
            | Self::Kept
            | Self::KeptDenial => Quotation::Silent,
        };
        Role { subject, phrases: self.phrases(), quotation }
    }

    fn phrases(self) -> Option<[&'static str; 2]> {
        Some(match self {
            Self::Ready => {
                ["the prerequisite of default $name holds$for", "the prerequisite of default $name fails$for"]
            }
            Self::Blocked => ["default $name is blocked$for", "default $name is not blocked$for"],
            Self::Applied => ["default $name is applied$for", "default $name is not applied$for"],
            Self::Concluded => ["a default concludes $atom", "no default concludes $atom"],
            Self::Denied => ["a default concludes not $atom", "no default concludes not $atom"],
            Self::Absent => ["$atom is assumed false", "$atom is not assumed false"],
            Self::Forced => ["the other assumptions force $atom", "the other assumptions do not force $atom"],
            Self::True => ["$atom is taken as true", "$atom is not taken as true"],
            Self::False | Self::Lacking => ["$atom is taken as false", "$atom is not taken as false"],
            Self::Member => ["this model has $atom", "this model lacks $atom"],
            Self::Relevant => ["$atom must be decided", "$atom need not be decided"],
            Self::Renamed(_) => ["$atom is true", "$atom is false"],
            Self::Kept => ["the repair keeps $atom", "the repair does not keep $atom"],
            Self::KeptDenial => ["the repair keeps not $atom", "the repair does not keep not $atom"],
            Self::Named | Self::Known | Self::Link | Self::Doubted => return None,
        })
    }
}
