//! The proleptic Gregorian calendar of XML Schema 1.1, which has a year zero. Days count from its start.

/// In seconds.
pub(super) const DAY: i128 = 24 * 60 * 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    pub year: i128,
    pub month: i128,
    pub day: i128,
}

impl Date {
    pub fn of_day(number: i128) -> Self {
        let mut year = (number * 400).div_euclid(days_before(400)) + 1;
        while days_before(year) > number {
            year -= 1;
        }
        let mut days = number - days_before(year);
        let mut month = 1;
        while days >= days_in(year, month) {
            days -= days_in(year, month);
            month += 1;
        }
        Self { year, month, day: days + 1 }
    }

    /// The first day of a month, counted from the start of year zero.
    pub fn of_month(number: i128) -> Self {
        Self { year: number.div_euclid(12), month: number.rem_euclid(12) + 1, day: 1 }
    }

    pub fn exists(self) -> bool {
        (1..=12).contains(&self.month) && (1..=days_in(self.year, self.month)).contains(&self.day)
    }

    pub fn day_number(self) -> i128 {
        let earlier_months: i128 = (1..self.month).map(|month| days_in(self.year, month)).sum();
        days_before(self.year) + earlier_months + self.day - 1
    }

    pub fn month_number(self) -> i128 {
        self.year * 12 + self.month - 1
    }

    /// The same day of another month, or its last if it is too short.
    pub fn plus_months(self, months: i128) -> Self {
        let first = Self::of_month(self.month_number() + months);
        Self { day: self.day.min(days_in(first.year, first.month)), ..first }
    }
}

fn days_before(year: i128) -> i128 {
    365 * year + (year + 3).div_euclid(4) - (year + 99).div_euclid(100) + (year + 399).div_euclid(400)
}

fn days_in(year: i128, month: i128) -> i128 {
    match month {
        2 => days_before(year + 1) - days_before(year) - 365 + 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
