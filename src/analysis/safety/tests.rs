//! The steps against clingo's own notion of safety, on random bodies.

use std::path::PathBuf;

use fastrand::Rng;
use itertools::Itertools;

use super::{Scope, domain, variables};
use crate::analysis::constants;
use crate::program::Program;
use crate::program::source::Rewrite;
use crate::program::tree::{Atom, Rule, Term};
use owlingo_base::error::Cancel;
use owlingo_base::files::Files;
use owlingo_clingo::{Control, Signature, Symbol};
use owlingo_fuzz::rounds;

const FACTS: &str = "#const n=2. p(1..3). p(f(1;2)). q(0..2,1..2). q(f(1),2).\n";

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// Fills `V` with a variable, `K` with an integer, and `R` with a relation.
fn filled(random: &mut Rng, template: &str) -> String {
    let mut fill = |letter| match letter {
        'V' => pick(random, &["X", "Y", "Z"]).to_owned(),
        'K' => pick(random, &["1", "2", "3", "-1", "n"]).to_owned(),
        'R' => pick(random, &["=", "=", "<", "<=", ">", ">=", "!="]).to_owned(),
        other => String::from(other),
    };
    template.chars().map(&mut fill).collect()
}

fn part(random: &mut Rng) -> String {
    let arguments =
        ["V", "V", "V", "K", "V+K", "K-V", "K*V", "-V", "f(V)", "V*V", "V+V", "|V|", "V/2", "(V+1)*2", "1..V"];
    let sides = ["V", "V", "V", "K", "K", "V+K", "2*V", "-V", "X+Y", "V*V", "1..3", "1..V", "V\\2"];
    let [one, other] = [(); 2].map(|()| pick(random, &arguments));
    let [left, right] = [(); 2].map(|()| pick(random, &sides));
    let template = match random.usize(..12) {
        0 | 1 => format!("p({one})"),
        2 => format!("q({one},{other})"),
        3 => format!("not p({one})"),
        4 => format!("0 <= {left} <= 3"),
        5 => format!("not {left} R {right}"),
        6 => "V = #count { L : q(L,V) }".to_owned(),
        7 => "f(V) = V".to_owned(),
        _ => format!("{left} R {right}"),
    };
    filled(random, &template)
}

/// The arguments of the atoms of `h`; `None` if the text is unsafe.
fn heads(text: &str, arity: usize) -> Option<Vec<&'static [Symbol]>> {
    let mut control = Control::new(&[], &Cancel::default()).unwrap();
    control.add(&format!("{FACTS}{text}")).unwrap();
    control.ground(|_, _, _| Ok(())).ok()?;
    Some(control.atoms(&Signature::new("h", arity)).unwrap().iter().map(|atom| atom.symbol.arguments()).collect())
}

#[test]
fn a_body_binds_all_its_variables_just_where_clingo_finds_it_safe_and_a_domain_has_all_their_values() {
    let (mut safe, mut unsafe_bodies) = (0, 0);
    for mut random in rounds(1500) {
        let body = (0..random.usize(1..5)).map(|_| part(&mut random)).join(", ");
        let mut program = Program::default();
        program.add_bytes(&Files::sealed(), "p.lp", PathBuf::new(), format!("{FACTS}:- {body}.").into()).unwrap();
        let constants = constants::evaluate(&program, &Default::default()).unwrap();
        let (span, rule) = program.rules().next().unwrap();
        let (scope, all) = (Scope::of_body(rule, &constants), variables(rule.global_terms()));
        let instances = heads(&format!("h({}) :- {body}.", all.join(",")), all.len());
        if !all.iter().all(|name| scope.is_bound(name)) {
            // Clingo also passes a body that it sees to be false.
            assert!(instances.is_none_or(|instances| instances.is_empty()), "safe for clingo: {body}");
            unsafe_bodies += 1;
            continue;
        }
        let instances = instances.unwrap_or_else(|| panic!("unsafe for clingo: {body}"));
        safe += 1;
        for (index, &name) in all.iter().enumerate() {
            let parts = domain(&scope.steps, &[name]).into_iter().filter_map(|step| step.part()).collect();
            let mut text = Rewrite::default();
            text.rule(span, &Rule::normal(Atom::new(span, "h", vec![vec![Term::variable(span, name)]]), parts));
            let values = heads(text.text(), 1).unwrap_or_else(|| panic!("{} is unsafe, for {body}", text.text()));
            assert!(instances.iter().all(|row| values.contains(&&row[index..=index])), "{} for {body}", text.text());
        }
    }
    assert!(safe > 100 && unsafe_bodies > 100);
}
