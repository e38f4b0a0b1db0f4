//! Random dates and instants, against a calendar that is counted off day by day.

use std::fmt::Write;

use fastrand::Rng;
use itertools::Itertools;

use super::{answers, solve};
use crate::support::{case_count, sorted};

const DAY: i64 = 86_400;

/// Year, month and day of each day in five centuries.
fn calendar() -> Vec<[i64; 3]> {
    let mut days = Vec::new();
    for year in 1699..2200 {
        let february = if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) { 29 } else { 28 };
        for (month, length) in (1..).zip([31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) {
            days.extend((1..=length).map(|day| [year, month, day]));
        }
    }
    days
}

fn date([year, month, day]: [i64; 3]) -> String {
    format!("{year}-{month:02}-{day:02}")
}

#[test]
fn dates_follow_the_calendar() {
    let calendar = calendar();
    let february_ends = calendar.iter().positions(|&[year, month, day]| year % 100 == 0 && (month, day) == (2, 28));
    for seed in 0..case_count(3) {
        let mut random = Rng::with_seed(seed);
        let days = (0..15).map(|_| random.usize(..calendar.len() - 500)).chain(february_ends.clone()).collect_vec();
        let step = random.usize(1..400);
        let (mut triples, mut expected) = (String::new(), Vec::new());
        for (x, &day) in days.iter().enumerate() {
            writeln!(triples, ":e{x} :on \"{}\"^^xsd:date .", date(calendar[day])).unwrap();
            expected.push(format!("f(e{x},{},{})", calendar[day].iter().join(","), date(calendar[day + step])));
            for (y, &other) in days.iter().enumerate().filter(|&(_, &other)| day < other) {
                expected.push(format!("b(e{x},e{y},{})", other - day));
            }
        }
        expected.push(format!("last({})", date(calendar[*days.iter().max().unwrap()])));
        let program = format!(
            r#"#show. #show b(X,Y,@days(D,E)) : DL[on](X,D), DL[on](Y,E), D < E.
            #show f(X,@year(D),@month(D),@day(D),D+literal("P{step}D","xsd:duration")) : DL[on](X,D).
            #show last(L) : L = #max {{ D : DL[on](_,D) }}."#
        );
        assert_eq!(answers(&solve(&triples, &program, &[])), [sorted(expected).join(" ")], "seed {seed}");
    }
}

#[test]
fn instants_lie_on_one_time_line_in_rules_and_in_facets() {
    let calendar = calendar();
    for seed in 0..case_count(4) {
        let mut random = Rng::with_seed(seed);
        let around = random.i64(5..calendar.len() as i64 - 5) * DAY;
        let mut instant = || {
            let (utc, minutes) = (around + random.i64(-20..20) * 3600 + random.i64(0..2), random.i64(-28..=28) * 30);
            let local = utc + minutes * 60;
            let clock = format!("{:02}:{:02}:{:02}", local % DAY / 3600, local / 60 % 60, local % 60);
            let zone =
                format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60);
            (utc, format!("\"{}T{clock}{zone}\"^^xsd:dateTime", date(calendar[(local / DAY) as usize])))
        };
        let (limit, instants) = (instant(), (0..15).map(|_| instant()).collect_vec());
        let (mut triples, mut expected) = (String::new(), Vec::new());
        for (x, (utc, text)) in instants.iter().enumerate() {
            writeln!(triples, ":e{x} :at {text} .").unwrap();
            expected.extend((*utc >= limit.0).then(|| format!("late(e{x})")));
            for (y, (other, _)) in instants.iter().enumerate().filter(|(_, (other, _))| utc <= other) {
                expected.push(format!("b(e{x},e{y},{})", other - utc));
            }
        }
        let program = format!(
            "#show. #show b(X,Y,@seconds(S,T)) : DL[at](X,S), DL[at](Y,T), S <= T.
            #show late(X) : DL[at some xsd:dateTime[>= {}]](X).",
            limit.1
        );
        for engine in ["horn", "tableau"] {
            let run = solve(&triples, &program, &["--engine", engine]);
            assert_eq!(answers(&run), [sorted(expected.clone()).join(" ")], "seed {seed}");
        }
    }
}

#[test]
fn ranges_of_dates_include_each_other() {
    let between = |first: &str, last: &str| format!(r#"xsd:date[>= "{first}"^^xsd:date, <= "{last}"^^xsd:date]"#);
    let february = between("2023-02-01", "2023-02-28");
    let program = format!(
        r#"#show. #show within : DL[on some {february} SubClassOf on some {}].
        #show beyond : DL[on some {february} SubClassOf on some {}].
        #show apart : DL[on some (xsd:date and xsd:dateTime) SubClassOf Nothing]."#,
        between("2023-01-01", "2023-03-01"),
        between("2023-02-02", "2023-03-01"),
    );
    assert_eq!(answers(&solve(":on a owl:DatatypeProperty .", &program, &[])), ["apart within"]);
}
