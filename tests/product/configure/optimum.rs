//! Optimisation without a word on the strategy.

use std::ops::ControlFlow;

use fastrand::Rng;
use owlingo::{Consequences, Solver};

use super::solver;
use crate::support::{case_count, sorted};

/// One part for each slot, and the least that each slot can cost. Branch and bound alone would never prove the sum.
fn catalogue(random: &mut Rng, slots: usize, dearest: i64) -> (String, Vec<Vec<i64>>) {
    let prices: Vec<Vec<_>> = (0..slots).map(|_| (0..6).map(|_| random.i64(1..=dearest)).collect()).collect();
    let mut text =
        "1 { buy(S,P) : price(S,P,_) } 1 :- price(S,_,_). #minimize { E,S : buy(S,P), price(S,P,E) }. #show buy/2."
            .to_owned();
    for (slot, prices) in prices.iter().enumerate() {
        text.extend(prices.iter().enumerate().map(|(part, price)| format!("price({slot},{part},{price}).")));
    }
    (text, prices)
}

fn least(prices: &[i64]) -> i64 {
    *prices.iter().min().unwrap()
}

/// The costs of each answer, and how many are optimal.
fn costs(solver: Solver) -> (Vec<Vec<i64>>, u64) {
    let mut costs = Vec::new();
    let outcome = solver.solve(|answer| {
        costs.push(answer.costs().to_vec());
        ControlFlow::Continue(())
    });
    (costs, outcome.unwrap().optimal_answers())
}

#[test]
fn a_sum_of_many_minima_is_proven_after_ever_better_answers() {
    for seed in 0..case_count(3) {
        let (text, prices) = catalogue(&mut Rng::with_seed(seed), 150, 500);
        let (costs, optimal) = costs(solver(&format!("{text} {{ a }}. :~ a. [-1@1]")));
        assert!(costs.len() > 10 && costs.is_sorted_by(|one, next| one > next));
        assert_eq!((costs.last().unwrap(), optimal), (&vec![-1, prices.iter().map(|it| least(it)).sum()], 1));
    }
}

#[test]
fn a_sum_of_many_maxima_over_rivals_is_proven() {
    let (text, prices) = catalogue(&mut Rng::with_seed(3), 300, 200);
    let (_, facts) = text.split_once("#show buy/2.").unwrap();
    let rules =
        "{ buy(S,P) } :- price(S,P,_). :- buy(S,P), buy(S,Q), P < Q. #maximize { E,S : buy(S,P), price(S,P,E) }.";
    let (costs, optimal) = costs(solver(&format!("{rules} {facts}")));
    let most: i64 = prices.iter().map(|it| it.iter().max().unwrap()).sum();
    assert_eq!((costs.last().unwrap(), optimal), (&vec![-most], 1));
}

#[test]
fn all_optima_and_their_consequences_are_found() {
    let (text, prices) = catalogue(&mut Rng::with_seed(1), 80, 60);
    let cheapest = |slot: usize| (0..6).filter(|&part| prices[slot][part] == least(&prices[slot])).collect::<Vec<_>>();
    let count: usize = (0..prices.len()).map(|slot| cheapest(slot).len()).product();
    assert!(count > 1);
    assert_eq!(costs(solver(&text).models(0).clingo_argument("--opt-mode=optN")).1, count as u64);
    let brave = solver(&text).consequences(Consequences::Brave).answers().last().unwrap().unwrap();
    let expected =
        (0..prices.len()).flat_map(|slot| cheapest(slot).into_iter().map(move |it| format!("buy({slot},{it})")));
    assert_eq!(sorted(brave.atoms().iter().map(ToString::to_string)), sorted(expected));
}

#[test]
fn a_session_keeps_finding_the_optimum() {
    let random = &mut Rng::with_seed(2);
    let (text, mut prices) = catalogue(random, 150, 500);
    let mut session = solver(&text).session().unwrap();
    for slot in 0..8 {
        let part = random.usize(..6);
        session.choose(&format!("buy({slot},{part})")).unwrap();
        prices[slot] = vec![prices[slot][part]];
        assert_eq!(session.best().unwrap().unwrap().answer.costs(), [prices.iter().map(|it| least(it)).sum::<i64>()]);
    }
}

#[test]
fn quotas_that_overlap_or_may_be_lifted_change_no_cost() {
    for seed in 0..case_count(4) {
        let random = &mut Rng::with_seed(seed);
        let (mut text, _) = catalogue(random, 100, 500);
        text += "2 { extra(S,1..4) } 2 :- S = 1..20. :~ extra(S,P). [(S*P*7)\\11-4,S,P,e] :~ buy(S,P), S < 9. [P+1@1,S]
            1 { extra(1..3,1) } 1. { lifted }. :~ lifted. [150] 1 { toll(1..3) } 1 :- not lifted. :~ toll(T). [100*T,t]
            #external due. 1 { fee(1..2) } 1 :- due. :~ fee(F). [50*F,f]";
        let optimum = |text: &str| costs(solver(text).clingo_argument("--opt-strategy=usc")).0.pop().unwrap();
        assert_eq!(costs(solver(&text)).0.last(), Some(&optimum(&text)));
        let mut session = solver(&text).session().unwrap();
        for (is_due, fact) in [(true, "due."), (false, "")] {
            session.set("due", is_due).unwrap();
            assert_eq!(session.best().unwrap().unwrap().answer.costs(), optimum(&format!("{text} {fact}")));
        }
    }
}
