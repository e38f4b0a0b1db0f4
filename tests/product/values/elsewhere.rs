//! Values in explanations, in the other languages, and from Rust.

use owlingo::{Program, Solver, Term};

use super::{SHOP, answers, folder, solve};

#[test]
fn explanations_write_values_as_people_do() {
    let program = "cost(X,P*2) :- DL[price](X,P). total(T) :- T = #sum { C,X : cost(X,C), C < 100 }.
        square(X,P*P) :- DL[price](X,P).";
    let explain = |atom| folder(SHOP, program).run(&["explain", "p.lp", "-o", "o.ttl", "--atom", atom]).stdout;
    let proof = explain("total(82.2)");
    assert!(proof.contains("total(82.2) is true") && proof.contains("cost(pen,2.2)"), "{proof}");
    assert!(!proof.contains("literal("), "{proof}");
    assert!(explain("cost(pen,2.3)").contains("cost(pen,2.3) is false"));
    assert!(explain("square(pen,2)").contains("no such answer for which the rule's arithmetic comes out"));
}

#[test]
fn every_semantics_computes_alike() {
    let program = "a(X) :- DL[price](X,P), P*2 < 80.5, not b(X). b(X) :- DL[price](X,P), P < 1.2, not c. c :- not b(pen), #false.";
    for semantics in ["strong", "weak", "well-founded", "flp", "well-supported"] {
        assert_eq!(answers(&solve(SHOP, program, &["--semantics", semantics])), ["a(lamp) b(pen)"], "{semantics}");
    }
}

#[test]
fn a_caller_adds_functions_and_reads_exact_costs() {
    let program = Program::new().text("p.lp", "p(@double(1.25)). #minimize { P : p(P) }.").unwrap();
    let solver = Solver::new(program).function("double", |arguments| {
        let (text, datatype) = arguments[0].as_literal().ok_or("expected a value")?;
        Ok(Term::literal(&(2.0 * text.parse::<f64>()?).to_string(), &datatype)?)
    });
    let answer = solver.answers().next().unwrap().unwrap();
    assert_eq!(answer.to_string(), r#"p(literal("2.5","xsd:decimal"))"#);
    assert_eq!(answer.exact_costs()[0].to_string(), "2.5");
}

#[test]
fn a_caller_s_error_ends_the_solve() {
    let solver =
        Solver::new(Program::new().text("p.lp", "p(@fail(1)).").unwrap()).function("fail", |_| Err("no luck".into()));
    let error = solver.answers().next().unwrap().unwrap_err().to_string();
    assert!(error.contains("no luck") && error.contains("@fail(1)"), "{error}");
}
