//! Boolean combinations of restricted datatypes, as what they take from each space.

use std::cmp::Ordering;
use std::sync::Arc;

use super::MANY;
use super::date_time::UNCERTAINTY;
use super::facet::{Facet, Test};
use super::line::{Cut, Line};
use super::map::{Datatype, Family};
use super::number::Number;
use super::opaque::Types;
use super::space::Space;
use super::value::{Value, View};
use super::words::{Alphabet, Words};

#[derive(Debug, Default)]
pub(super) struct Region {
    /// Sorted by space, and without empty parts.
    parts: Vec<(Space, Part)>,
    size: u64,
}

#[derive(Clone, Debug)]
enum Part {
    Empty,
    Full,
    Line(Line),
    Words(Words),
    Types(Types),
}

impl Region {
    fn new(mut parts: Vec<(Space, Part)>) -> Self {
        let mut size = 0u64;
        parts.retain(|(space, part)| {
            let own = part.size(*space);
            size = size.saturating_add(own);
            own > 0
        });
        Self { parts, size }
    }

    pub fn of(datatype: Datatype, facets: &[Facet]) -> Result<Self, String> {
        let part = |space| {
            let restrict = |part: Part, facet| part.intersect(&Part::of_facet(space, facet)?);
            Ok((space, facets.iter().try_fold(Part::of_datatype(datatype, space)?, restrict)?))
        };
        Ok(Self::new(Space::of_family(datatype.family()).into_iter().map(part).collect::<Result<_, String>>()?))
    }

    pub fn opaque(datatype: Option<&Arc<str>>) -> Self {
        Self::new(vec![(Space::Others, Part::Types(Types::of(datatype)))])
    }

    fn part(&self, space: Space) -> &Part {
        self.parts.iter().find(|(own, _)| *own == space).map_or(&Part::Empty, |(_, part)| part)
    }

    pub fn complement(&self) -> Self {
        let spaces = Space::of_family(Family::Literal).into_iter();
        Self::new(spaces.map(|space| (space, self.part(space).complement())).collect())
    }

    pub fn intersect(&self, other: &Self) -> Result<Self, String> {
        let parts = self.parts.iter().map(|(space, part)| Ok((*space, part.intersect(other.part(*space))?)));
        Ok(Self::new(parts.collect::<Result<_, String>>()?))
    }

    pub fn contains(&self, value: &Value) -> bool {
        let value = value.view();
        match self.part(Space::of_value(value)) {
            Part::Empty => false,
            Part::Full => true,
            Part::Line(line) => Space::point(value).is_some_and(|point| line.contains(&point)),
            Part::Words(words) => words.contains(value),
            Part::Types(types) => types.contains(value),
        }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// The members, which must be few.
    pub fn values(&self) -> Vec<Value> {
        let mut values = Vec::new();
        for (space, part) in &self.parts {
            if let Part::Words(words) = part {
                words.each_word(|word| values.push(space.spell(word)));
            } else {
                let line = part.points(*space).expect("a finite part");
                for (lower, upper) in line.bounded_intervals().expect("a finite part") {
                    values.extend(space.values_between(lower, upper));
                }
            }
        }
        values
    }
}

impl Part {
    fn of_datatype(datatype: Datatype, space: Space) -> Result<Self, String> {
        Ok(match datatype.family() {
            Family::Integer(least, greatest) => Self::Line(Line::between(
                least.map(|least| Cut::before(least.into())),
                greatest.map(|greatest| Cut::before((greatest + 1).into())),
            )),
            // The row of no months.
            Family::Seconds => Self::Line(Line::between(
                Some(Cut::before(Number::Small(if space == Space::WholeMonths { 0 } else { -1 }))),
                Some(Cut::before(Number::Small(1))),
            )),
            Family::String => match datatype.pattern() {
                Some(pattern) => Self::Words(Words::matching(Alphabet::Characters, pattern)?),
                None => Self::Full,
            },
            _ => Self::Full,
        })
    }

    fn of_facet(space: Space, facet: &Facet) -> Result<Self, String> {
        Ok(match (facet.test(), space.alphabet()) {
            (Test::Bound { side, inclusive }, None) => Self::of_bound(space, facet.value().view(), *side, *inclusive)?,
            (Test::Length { start, end }, Some(alphabet)) => Self::Words(Words::of_length(alphabet, *start, *end)?),
            (Test::Text(pattern), Some(alphabet)) => Self::Words(Words::matching(alphabet, pattern)?),
            (Test::Language(range), Some(Alphabet::Tagged)) => Self::Words(Words::in_language(range)?),
            (Test::Language(_), Some(Alphabet::Characters)) => Self::Empty,
            _ => return Err(format!("the facet {facet} belongs to another datatype")),
        })
    }

    /// The values on one side of a bound.
    fn of_bound(space: Space, bound: View<'_>, side: Ordering, inclusive: bool) -> Result<Self, String> {
        let is_lower = side.is_gt();
        let ray = |cut| if is_lower { Line::between(Some(cut), None) } else { Line::between(None, Some(cut)) };
        let after = is_lower != inclusive;
        Ok(Self::Line(match bound {
            View::Number(number) => ray(space.cut(number.clone(), after)),
            View::DateTime(time) if Space::of_value(bound) == space => ray(space.cut(time.instant(), after)),
            // A time with a zone never equals one without.
            View::DateTime(time) => ray(space.cut(time.instant().plus(side as i64 * UNCERTAINTY), is_lower)),
            View::Duration(duration) => duration.side(side, inclusive, space == Space::WholeMonths)?,
            View::Float(precision, rank) if precision.ordered_ranks().contains(&rank) => {
                // The two zeros are equal, so no cut falls between them.
                let rank = if matches!(rank, -1 | 0) { i64::from(after) - 1 } else { rank };
                let numbers = Line::between(None, Some(Cut::before(Number::Small(precision.ordered_ranks().end))));
                ray(space.cut(Number::Small(rank), after)).intersect(&numbers)
            }
            // Nothing lies on either side of NaN.
            _ => return Ok(Self::Empty),
        }))
    }

    fn complement(&self) -> Self {
        match self {
            Self::Empty => Self::Full,
            Self::Full => Self::Empty,
            Self::Line(line) => Self::Line(line.complement()),
            Self::Words(words) => Self::Words(words.complement()),
            Self::Types(types) => Self::Types(types.complement()),
        }
    }

    fn intersect(&self, other: &Self) -> Result<Self, String> {
        Ok(match (self, other) {
            (Self::Empty, _) | (_, Self::Empty) => Self::Empty,
            (Self::Full, part) | (part, Self::Full) => part.clone(),
            (Self::Line(left), Self::Line(right)) => Self::Line(left.intersect(right)),
            (Self::Words(left), Self::Words(right)) => Self::Words(left.intersect(right)?),
            (Self::Types(left), Self::Types(right)) => Self::Types(left.intersect(right)),
            _ => unreachable!("the parts of a space are of one kind"),
        })
    }

    /// The part as a line that stays within its space, if it is one.
    fn points(&self, space: Space) -> Option<Line> {
        match self {
            Self::Full => space.extent(),
            Self::Line(line) => Some(space.extent().map_or_else(|| line.clone(), |extent| extent.intersect(line))),
            Self::Empty | Self::Words(_) | Self::Types(_) => None,
        }
    }

    fn size(&self, space: Space) -> u64 {
        let count = |line: Line| {
            let counts = line.bounded_intervals()?.map(|(lower, upper)| space.count(lower, upper));
            Some(counts.fold(0, u64::saturating_add))
        };
        match self {
            Self::Empty => 0,
            Self::Words(words) => words.size(),
            Self::Types(types) => {
                if types.is_empty() {
                    0
                } else {
                    MANY
                }
            }
            Self::Full | Self::Line(_) => self.points(space).and_then(count).unwrap_or(MANY),
        }
    }
}
