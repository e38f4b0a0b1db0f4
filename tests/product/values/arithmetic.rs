//! Random sums, products and optima, against fixed-point arithmetic in 128 bits.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use fastrand::Rng;
use itertools::Itertools;

use super::{answers, solve};
use crate::support::{case_count, sorted};

type Relation = fn(Ordering) -> bool;

const RELATIONS: [(&str, Relation); 6] = [
    ("<", Ordering::is_lt),
    ("<=", Ordering::is_le),
    (">", Ordering::is_gt),
    (">=", Ordering::is_ge),
    ("=", Ordering::is_eq),
    ("!=", Ordering::is_ne),
];

/// `digits / 10^places`
#[derive(Clone, Copy)]
struct Decimal {
    digits: i128,
    places: u32,
}

impl Decimal {
    const ZERO: Self = Self { digits: 0, places: 0 };

    fn random(random: &mut Rng, most_digits: u32, most_places: u32) -> Self {
        let limit = 10i128.pow(random.u32(1..=most_digits));
        Self { digits: random.i128(-limit / 3..limit), places: random.u32(..=most_places) }
    }

    fn at(self, places: u32) -> i128 {
        self.digits * 10i128.pow(places - self.places)
    }

    fn plus(self, other: Self) -> Self {
        let places = self.places.max(other.places);
        Self { digits: self.at(places) + other.at(places), places }
    }

    fn minus(self, other: Self) -> Self {
        self.plus(Self { digits: -other.digits, ..other })
    }

    fn times(self, other: Self) -> Self {
        Self { digits: self.digits * other.digits, places: self.places + other.places }
    }

    /// To so many places, with halves away from zero.
    fn over(self, divisor: Self, places: u32) -> Self {
        let common = self.places.max(divisor.places);
        let (above, below) = (self.at(common) * 10i128.pow(places), divisor.at(common));
        let size = (2 * above.abs() + below.abs()) / (2 * below.abs());
        Self { digits: size * above.signum() * below.signum(), places }
    }

    fn floor(self) -> i128 {
        self.digits.div_euclid(10i128.pow(self.places))
    }

    fn order(&self, other: &Self) -> Ordering {
        self.minus(*other).digits.cmp(&0)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:01$}", self.digits.abs(), self.places as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.places as usize);
        let sign = if self.digits < 0 { "-" } else { "" };
        out.write_str(format!("{sign}{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.'))
    }
}

fn priced(prices: &[Decimal]) -> String {
    prices.iter().enumerate().map(|(item, price)| format!(":i{item} :price {price} .\n")).collect()
}

fn total(prices: impl IntoIterator<Item = Decimal>) -> Decimal {
    prices.into_iter().fold(Decimal::ZERO, Decimal::plus)
}

#[test]
fn operations_are_exact() {
    for seed in 0..case_count(4) {
        let mut random = Rng::with_seed(seed);
        let prices = (0..14).map(|_| Decimal::random(&mut random, 12, 5)).collect_vec();
        let program = "p(X,P) :- DL[price](X,P). #show.
            #show a(X,Y,A+B,A-B,A*B,|A|-A*A*B) : p(X,A), p(Y,B).
            #show d(X,Y,@round(@divide(A,B),3)) : p(X,A), p(Y,B), B != 0.
            #show f(X,@floor(A),@ceiling(A),A**2) : p(X,A).
            #show l(X,Y) : p(X,A), p(Y,B), A < B.
            #show t(S,L,H) : S = #sum { A,X : p(X,A) }, L = #min { A : p(_,A) }, H = #max { A : p(_,A) }.";
        let (low, high) = prices.iter().copied().minmax_by(Decimal::order).into_option().unwrap();
        let mut expected = vec![format!("t({},{low},{high})", total(prices.clone()))];
        for (x, &a) in prices.iter().enumerate() {
            expected.push(format!("f(i{x},{},{},{})", a.floor(), -Decimal::ZERO.minus(a).floor(), a.times(a)));
            for (y, &b) in prices.iter().enumerate() {
                let mixed = Decimal { digits: a.digits.abs(), ..a }.minus(a.times(a).times(b));
                expected.push(format!("a(i{x},i{y},{},{},{},{mixed})", a.plus(b), a.minus(b), a.times(b)));
                expected.extend((b.digits != 0).then(|| format!("d(i{x},i{y},{})", a.over(b, 3))));
                expected.extend(a.order(&b).is_lt().then(|| format!("l(i{x},i{y})")));
            }
        }
        assert_eq!(answers(&solve(&priced(&prices), program, &[])), [sorted(expected).join(" ")], "seed {seed}");
    }
}

/// How an aggregate's value compares with a bound. The extreme of nothing lies beyond all.
fn against(function: &str, chosen: &[Decimal], bound: Decimal) -> Ordering {
    let weights = chosen.iter().copied();
    match function {
        "#sum" => total(weights).order(&bound),
        "#sum+" => total(weights.filter(|weight| weight.digits > 0)).order(&bound),
        "#count" => Decimal { digits: chosen.len() as i128, places: 0 }.order(&bound),
        "#min" => weights.min_by(Decimal::order).map_or(Ordering::Greater, |least| least.order(&bound)),
        _ => weights.max_by(Decimal::order).map_or(Ordering::Less, |most| most.order(&bound)),
    }
}

#[test]
fn aggregates_over_guesses_are_exact() {
    for seed in 0..case_count(25) {
        let mut random = Rng::with_seed(seed);
        let prices = (0..4).map(|_| Decimal::random(&mut random, 4, 3)).collect_vec();
        let mut program = "{ buy(X) } :- DL[price](X,_). #show buy/1. #show t/1. #show s/1.
            s(S) :- S = #sum { P*0.5,X : buy(X), DL[price](X,P) }.\n"
            .to_owned();
        let mut tests = Vec::new();
        for number in 0..12 {
            let function = random.choice(["#sum", "#sum", "#sum+", "#count", "#min", "#max"]).unwrap();
            let (sign, holds) = random.choice(RELATIONS).unwrap();
            // A bound that is reached, or nearly.
            let nudge = Decimal { digits: random.i128(-1..=1), places: 4 };
            let bound = total(prices.iter().copied().filter(|_| random.u8(..3) == 0)).plus(nudge);
            let not = random.choice(["", "not"]).unwrap();
            writeln!(program, "t({number}) :- {not} {function} {{ P,X : buy(X), DL[price](X,P) }} {sign} {bound}.")
                .unwrap();
            tests.push(move |chosen: &[Decimal]| holds(against(function, chosen, bound)) == not.is_empty());
        }
        let expected = (0..prices.len()).powerset().map(|items| {
            let chosen = items.iter().map(|&item| prices[item]).collect_vec();
            let passed = tests.iter().positions(|test| test(&chosen)).map(|number| format!("t({number})"));
            let half = format!("s({})", total(chosen.clone()).times(Decimal { digits: 5, places: 1 }));
            sorted(items.iter().map(|item| format!("buy(i{item})")).chain(passed).chain([half])).join(" ")
        });
        assert_eq!(
            answers(&solve(&priced(&prices), &program, &[])),
            sorted(expected),
            "{prices}{program}",
            prices = priced(&prices)
        );
    }
}

#[test]
fn optima_are_exact() {
    for seed in 0..case_count(20) {
        let mut random = Rng::with_seed(seed);
        let prices = (0..6).map(|_| Decimal::random(&mut random, 5, 3)).collect_vec();
        let least = total(prices.iter().copied().filter(|_| random.bool()));
        let objective = random.choice([
            "#minimize { P,X : buy(X), DL[price](X,P) }.",
            "#maximize { -P,X : buy(X), DL[price](X,P) }.",
            ":~ buy(X), DL[price](X,P). [P,X]",
        ]);
        let program = format!(
            "{least} <= #sum {{ P,X : buy(X) : DL[price](X,P) }}. {} #minimize {{ 1@-1,X : buy(X) }}.",
            objective.unwrap()
        );
        let costs = prices.iter().copied().powerset().map(|chosen| (chosen.len(), total(chosen)));
        let allowed = costs.filter(|(_, cost)| cost.order(&least).is_ge());
        let (count, cost) = allowed.min_by(|one, other| one.1.order(&other.1)).unwrap();
        let run = solve(&priced(&prices), &program, &[]);
        assert!(run.stdout.contains("OPTIMUM FOUND"), "{program}\n{}", run.stderr);
        assert_eq!(run.json()["Models"]["Costs"].to_string(), format!("[{cost},{count}]"), "{program}");
    }
}
