//! SWRL's built-ins on known values.

use itertools::Itertools;

use super::*;
use crate::datatype::BuiltIn;

/// `?` is unbound, `text^type` a literal, a numeral a decimal, and all else a string with `_` for a space.
fn argument(word: &str) -> Option<Value> {
    let plain = || Value::parse(word, &iri("decimal")).unwrap_or_else(|_| Value::string(&word.replace('_', " ")));
    (word != "?").then(|| word.rsplit_once('^').map_or_else(plain, |(lexical, datatype)| value(lexical, datatype)))
}

/// Each line has a call, and then the values of its unbound arguments, `yes` or `no`.
const CASES: &str = r"
add ? 1 2.5 3 = 6.5
add ? 1 2^double = 3^double
add 3^float 1 2 = yes
add ? 1 one = no
subtract ? 1 3000000000 = -2999999999
multiply ? 1.1 1.1 = 1.21
divide ? 1 8 = 0.125
divide ? 2 3 = 0.66666666666666666667
divide ? 1 0 = no
divide ? 1^float 0 = INF^float
integerDivide ? -7 2 = -3
mod ? -7.5 2 = -1.5
pow ? 2 -2 = 0.25
pow ? 9 0.5 = 3^double
unaryMinus ? 2^double = -2^double
abs ? -2 = 2
ceiling ? -1.5 = -1
floor ? -1.5 = -2
round ? -2.5 = -2
roundHalfToEven ? 2.5 = 2
roundHalfToEven ? 0.135 2 = 0.14
cos ? 0 = 1^double
booleanNot ? true^boolean = false^boolean
stringEqualIgnoreCase Äb äB = yes
stringConcat ? a 1.5 b = a1.5b
substring ? añbcd 1.5 2.6 = ñbc
substring ? abc 0 = abc
stringLength ? añb = 3
normalizeSpace ? _a__b_ = a_b
upperCase ? aß = ASS
translate ? abcd abc AB = ABd
contains abc bc = yes
startsWith abc bc = no
substringBefore ? a-b-c - = a
substringAfter ? a-b-c - = b-c
matches abc B i = yes
matches e [a-z-[aeiou]] = no
replace ? banana a(n) $1\$ = bn$n$a
tokenize ? a,b,,a ,+ = a b
yearMonthDuration ? 1 14 = P2Y2M^duration
dayTimeDuration PT25H0.5S^duration ? ? ? ? = 1 1 0 0.5
date ? 2024 2 29 Z = 2024-02-29Z^date
date ? 2023 2 29 = no
date 2024-02-29+01:00^date ? ? ? ? = 2024 2 29 +01:00
dateTime 2024-02-29T10:20:30.5^dateTime ? 2 ? ? ? ? = 2024 29 10 20 30.5
addYearMonthDurationToDate ? 2024-01-31^date P1M^duration = 2024-02-29^date
addYearMonthDurationToDate ? 2024-01-31^date P1D^duration = no
subtractDayTimeDurationFromDate ? 2024-03-01^date PT1H^duration = 2024-02-29^date
addDayTimeDurationToTime ? 23:00:00+02:00^time PT2H^duration = 01:00:00+02:00^time
subtractDates ? 2024-03-01^date 2024-02-27^date = P3D^duration
subtractTimes ? 09:00:00^time 10:30:00^time = -PT1H30M^duration
subtractDateTimesYieldingYearMonthDuration ? 2024-03-09T00:00:00^dateTime 2000-03-10T00:00:00^dateTime = P23Y11M^duration
subtractDateTimesYieldingYearMonthDuration ? 2000-03-10T00:00:00^dateTime 2000-05-09T00:00:00^dateTime = -P1M^duration
multiplyYearMonthDuration ? P2Y11M^duration 2.3 = P6Y9M^duration
divideDayTimeDuration ? P1D^duration 16 = PT1H30M^duration";

#[test]
fn built_ins_give_known_results() {
    for line in CASES.trim().lines() {
        let (call, expected) = line.split_once(" = ").unwrap();
        let (name, arguments) = call.split_once(' ').unwrap();
        let (built_in, given) = (BuiltIn::named(name).unwrap(), arguments.split(' ').map(argument).collect_vec());
        assert!(built_in.takes(given.len()), "{line}");
        assert!(built_in.can_solve(&given.iter().map(Option::is_some).collect_vec()), "{line}");
        let tuples = built_in.solve(&given).unwrap();
        assert_eq!(tuples.is_empty(), expected == "no", "{line}");
        let found = tuples.iter().flat_map(|tuple| tuple.iter().zip(&given)).filter(|(_, given)| given.is_none());
        let expected = expected.split(' ').filter(|word| !["yes", "no"].contains(word)).filter_map(argument);
        assert_eq!(found.map(|(found, _)| found.clone()).collect_vec(), expected.collect_vec(), "{line}");
    }
}
