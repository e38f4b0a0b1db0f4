//! Dates, times and durations: forms, order, and sets against the test of each single value.

use std::cmp::Ordering::{Equal, Greater, Less};

use itertools::{Itertools, iproduct};

use super::*;

const BOUNDS: [&str; 4] = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"];

#[test]
fn forms_are_read_and_made_canonical() {
    for (datatype, lexical, canonical) in [
        ("date", "2024-02-29+00:00", "2024-02-29Z"),
        ("date", "-0001-12-31-14:00", "-0001-12-31-14:00"),
        ("time", "24:00:00", "00:00:00"),
        ("time", "00:30:09.50+05:30", "00:30:09.5+05:30"),
        ("gYear", "12345-05:00", "12345-05:00"),
        ("gYearMonth", "1999-05-05:00", "1999-05-05:00"),
        ("gMonth", "--12", "--12"),
        ("gMonthDay", "--02-29Z", "--02-29Z"),
        ("gDay", "---31", "---31"),
        ("duration", "P14M35DT25H61M0.50S", "P1Y2M36DT2H1M0.5S"),
        ("duration", "-P0Y", "PT0S"),
        ("yearMonthDuration", "-P13M", "-P1Y1M"),
        ("dayTimeDuration", "PT48H", "P2D"),
    ] {
        let read = value(lexical, datatype);
        let (text, tag) = read.literal();
        assert_eq!(text, canonical);
        assert_eq!(Value::from_literal(&text, &tag), Ok(read));
    }
}

#[test]
fn ill_formed_values_are_refused() {
    for (datatype, forms) in [
        ("date", "2023-02-29 2024-1-01 2024-01-01T00:00:00 02024-01-01 2024-01-01+14:01 2024-01-01z"),
        ("time", "24:00:01 12:60:00 12:00 12:00:60 12:00:00. 1:00:00"),
        ("gYear", "99 +1999 1999-01 1234567890123456789"),
        ("gMonthDay", "--02-30 --13-01 02-01"),
        ("gDay", "---32 ---00"),
        ("duration", "P PT P1YT P1M1Y P1.5D PT.5S P-1D 1D P1H P1W P1D1D P99999999999999999999999Y"),
        ("yearMonthDuration", "P1D P1YT0S"),
        ("dayTimeDuration", "P0Y P1M"),
    ] {
        for form in forms.split(' ') {
            assert!(Value::parse(form, &iri(datatype)).is_err(), "{form}");
        }
    }
}

#[test]
fn days_follow_each_other() {
    let mut previous = value("-0102-12-31", "date");
    for (year, month, day) in iproduct!(-101i32..=101, 1..=12, 1..=31) {
        let lexical = format!("{}{:04}-{month:02}-{day:02}", if year < 0 { "-" } else { "" }, year.abs());
        if let Ok(date) = Value::parse(&lexical, &iri("date")) {
            assert_eq!((date.literal().0, previous.days_until(&date)), (lexical, Ok(Value::integer(1))));
            previous = date;
        }
    }
    assert_eq!(previous.literal().0, "0101-12-31");
}

#[test]
fn orders_are_partial() {
    for (datatype, left, right, order) in [
        ("duration", "P1M", "P27D", Some(Greater)),
        ("duration", "P1M", "P28D", None),
        ("duration", "P1M", "P31D", None),
        ("duration", "P1M", "P32D", Some(Less)),
        ("duration", "P1Y", "P364D", Some(Greater)),
        ("duration", "P1Y", "P366D", None),
        ("duration", "P400Y", "P146097D", Some(Equal)),
        ("date", "2024-01-01", "2024-01-01Z", None),
        ("date", "2024-01-01", "2024-01-02Z", Some(Less)),
        ("date", "2024-01-02+12:00", "2024-01-01-12:00", Some(Equal)),
        ("time", "23:00:00-05:00", "05:00:00Z", Some(Greater)),
        ("time", "00:00:00", "14:00:00Z", None),
        ("time", "00:00:00", "14:00:00.1Z", Some(Less)),
    ] {
        assert_eq!(value(left, datatype).compare(&value(right, datatype)), order, "{left} {right}");
    }
    assert_eq!(value("2024", "gYear").compare(&value("2025-01-01", "date")), None);
}

#[test]
fn sets_have_the_right_sizes() {
    let between = |datatype, low, high| {
        set(&range(datatype, &[("minInclusive", value(low, datatype)), ("maxInclusive", value(high, datatype))])).size()
    };
    let zones = 1 + 2 * 14 * 60 + 1;
    assert_eq!(set(&range("gMonth", &[])).size(), 12 * zones);
    assert_eq!(set(&range("gMonthDay", &[])).size(), 366 * zones);
    assert_eq!(set(&range("gDay", &[])).size(), 31 * zones);
    assert_eq!(between("gYear", "2000", "2000"), 1);
    assert_eq!(between("date", "2000-01-01", "2000-01-02"), 2);
    assert_eq!(between("date", "2000-01-01+12:00", "2000-01-01+12:00"), 2);
    assert_eq!(between("time", "00:00:00Z", "00:00:00Z"), 14 * 60 + 1);
    assert_eq!(between("yearMonthDuration", "-P1M", "P1Y"), 14);
    assert_eq!(between("dayTimeDuration", "PT1.5S", "PT1.5S"), 1);
    assert_eq!(between("duration", "P1M", "P30D"), 0);
    assert_eq!(set(&and([range("yearMonthDuration", &[]), range("dayTimeDuration", &[])])).size(), 1);
}

fn samples(datatype: &str) -> Vec<Value> {
    let zoned = |forms: &str| {
        let zones = ["", "Z", "+14:00", "-14:00", "+10:00", "-09:59"];
        iproduct!(forms.split(' '), zones).map(|(form, zone)| format!("{form}{zone}")).collect_vec()
    };
    let forms = match datatype {
        "date" => zoned("2023-12-31 2024-01-01 2024-01-02 2024-01-04"),
        "time" => zoned("00:00:00 09:59:59.5 14:00:00 23:59:59"),
        "gYear" => zoned("-0001 0000 0001"),
        "gYearMonth" => zoned("2023-12 2024-01 2024-03"),
        "gMonth" => zoned("--01 --02 --12"),
        "gMonthDay" => zoned("--01-01 --02-29 --03-01 --12-31"),
        "gDay" => zoned("---01 ---02 ---31"),
        _ => iproduct!(["", "-"], [0, 1, 2, 12], [0, 1, 28, 30, 31, 32, 62, 365], ["0", "0.5"])
            .map(|(sign, months, days, seconds)| format!("{sign}P{months}M{days}DT{seconds}S"))
            .collect(),
    };
    forms.iter().map(|form| value(form, if datatype.contains("uration") { "duration" } else { datatype })).collect()
}

#[test]
fn sets_agree_with_single_values() {
    let mut random = fastrand::Rng::with_seed(1);
    let datatypes = "date time gYear gYearMonth gMonth gMonthDay gDay duration yearMonthDuration dayTimeDuration";
    for datatype in datatypes.split(' ') {
        let samples = samples(datatype);
        for _ in 0..60 {
            let mut restricted = || {
                let facet = |_| (BOUNDS[random.usize(..4)], samples[random.usize(..samples.len())].clone());
                range(datatype, &[(); 2].map(facet))
            };
            let (one, other) = (restricted(), restricted());
            for range in [one.clone(), and([one, not(other)])] {
                let set = set(&range);
                for sample in &samples {
                    assert_eq!(set.contains(sample), range.contains(sample), "{sample} in {range}");
                }
                if let Some(members) = set.values(3000) {
                    assert_eq!(members.iter().unique().count() as u64, set.size(), "{range}");
                    assert!(members.iter().all(|member| range.contains(member)), "{range}");
                    assert!(samples.iter().all(|sample| range.contains(sample) == members.contains(sample)), "{range}");
                }
            }
        }
    }
}
