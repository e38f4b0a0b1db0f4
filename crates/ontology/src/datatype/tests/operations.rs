//! Arithmetic and order against fractions of machine integers.

use itertools::{Itertools, iproduct};

use super::*;
use crate::datatype::Fault;

fn fraction(numerator: i128, denominator: i128) -> Value {
    value(&format!("{}/{}", numerator * denominator.signum(), denominator.abs()), "owl:rational")
}

#[test]
fn numbers_agree_with_fractions() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut pick = || {
        let size = [5, 1000, 1 << 62][random.usize(..3)];
        (random.i128(-size..=size), [1, 1, 3, 10, 100, 7][random.usize(..6)])
    };
    for _ in 0..2000 {
        let ((a, b), (c, d)) = (pick(), pick());
        let (left, right) = (fraction(a, b), fraction(c, d));
        assert_eq!(left.add(&right), Ok(fraction(a * d + c * b, b * d)));
        assert_eq!(left.subtract(&right), Ok(fraction(a * d - c * b, b * d)));
        assert_eq!(left.multiply(&right), Ok(fraction(a * c, b * d)));
        assert_eq!(left.divide(&right).ok(), (c != 0).then(|| fraction(a * d, b * c)));
        assert_eq!(left.floor(), Ok(fraction(a.div_euclid(b), 1)));
        assert_eq!(left.ceiling(), Ok(fraction(-(-a).div_euclid(b), 1)));
        assert_eq!(left.round(&Value::integer(1)), Ok(fraction(a.signum() * ((20 * a.abs() + b) / (2 * b)), 10)));
        assert_eq!(left.order(&right), Some((a * d).cmp(&(c * b))));
        assert_eq!(left.sort_key().cmp(&right.sort_key()), (a * d).cmp(&(c * b)), "{left} {right}");
    }
}

#[test]
fn a_float_is_the_decimal_that_it_prints_as() {
    assert_eq!(value("0.1", "float").add(&value("0.2", "double")), Ok(value("0.3", "decimal")));
    let rising = [
        value("-INF", "float"),
        value("-1e300", "double"),
        value("0.1", "float"),
        value("0.10000000001", "decimal"),
        value(&"9".repeat(400), "integer"),
        value("INF", "double"),
    ];
    for ((i, left), (j, right)) in iproduct!(rising.iter().enumerate(), rising.iter().enumerate()) {
        assert_eq!((left.order(right), left.sort_key().cmp(&right.sort_key())), (Some(i.cmp(&j)), i.cmp(&j)));
    }
    assert_eq!(value("NaN", "double").order(&Value::integer(1)), None);
    assert!(value("INF", "double").add(&Value::integer(1)).is_err());
}

#[test]
fn huge_numbers_are_refused_at_once() {
    let [minus_one, two, ten, huge] = [-1, 2, 10, i64::MAX].map(Value::integer);
    assert_eq!(minus_one.power(&huge), Ok(minus_one.clone()));
    assert_eq!(two.power(&minus_one), Ok(value("0.5", "decimal")));
    let large = ten.power(&Value::integer(9_999)).unwrap();
    let refused = [two.power(&huge), large.multiply(&large), two.round(&huge), Value::string("1e99999999").to_number()];
    assert!(refused.iter().all(|result| matches!(result, Err(Fault::Unsupported(_)))));
    let small = two.power(&Value::integer(-20_000)).unwrap();
    for (number, (lexical, tag)) in [large, small].iter().map(|number| (number, number.literal())).collect_vec() {
        assert_eq!(Value::from_literal(&lexical, &tag).as_ref(), Ok(number));
    }
}
