//! Changes to a program that must change no answer, on seeded random programs that also feed terms from outside
//! the universe. The order of bodies and statements, comments, forced guesses for facts, and questions are such changes.

use std::collections::BTreeSet;

use fastrand::Rng;
use owlingo::{Consequences, Engine, Ontology, Program, Question, Semantics, Solver};

use crate::support::{case_count, ontology};

type AnswerSets = BTreeSet<BTreeSet<String>>;

const AXIOMS: [&str; 7] = [
    "SubClassOf(owl:Thing :A)",
    "SubClassOf(:B :A)",
    "SubClassOf(:B ObjectUnionOf(:A :C))",
    "DisjointClasses(:B :C)",
    "ClassAssertion(:B :a)",
    "ObjectPropertyAssertion(:r :a :b)",
    "ObjectPropertyRange(:r :C)",
];
const DECLARATIONS: &str = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) \
    Declaration(ObjectProperty(:r)) Declaration(NamedIndividual(:a)) Declaration(NamedIndividual(:b))";
const TERMS: [&str; 8] = ["a", "b", "\"a\"", "zoe", "1", "2", "f(1)", "f(a)"];

#[derive(Clone)]
struct Statement {
    head: String,
    body: Vec<String>,
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn dl_atom(random: &mut Rng, variable: &str) -> String {
    let inputs = pick(random, &["", "", "B += p; ", "C += q; ", "A += p, r += e; ", "C -= q; ", "B += s; "]);
    let other = pick(random, &["X", "Y", "a"]);
    match random.usize(..8) {
        0 => format!("DL[{inputs}r]({variable},{other})"),
        1 => format!("DL[{inputs}not r]({other},{variable})"),
        _ => format!("DL[{inputs}{}]({variable})", pick(random, &["A", "A", "B", "C", "Thing", "not B", "A or C"])),
    }
}

/// A safe body with the variable `X`.
fn body(random: &mut Rng) -> Vec<String> {
    let negation = |random: &mut Rng| pick(random, &["", "", "", "not "]);
    let mut body = vec![format!("{}{}", negation(random), dl_atom(random, "X"))];
    for _ in 0..random.usize(..3) {
        let variable = pick(random, &["X", "X", "Y"]);
        match random.usize(..12) {
            0 => body.push(format!("{}({variable})", pick(random, &["p", "q", "s", "w"]))),
            1 => body.push(format!("not {}(X)", pick(random, &["p", "q", "s"]))),
            2 => body.push(format!("0 < {variable} <= 2")),
            3 => body.extend([format!("Y = {}", pick(random, &["X", "f(X)"])), dl_atom(random, "Y")]),
            4 => body.push(format!("#count {{ Z : {} }} > 1", dl_atom(random, "Z").replace('Y', "X"))),
            5 => body.push(dl_atom(random, "f(X)")),
            _ => body.push(format!("{}{}", negation(random), dl_atom(random, variable))),
        }
    }
    body
}

fn statements(random: &mut Rng) -> Vec<Statement> {
    let mut statements = Vec::new();
    for predicate in ["p", "p", "q", "q", "w", "e"] {
        let terms = [(); 2].map(|()| pick(random, &TERMS));
        let atom = format!("{predicate}({})", terms[..1 + usize::from(predicate == "e")].join(","));
        statements.push(Statement {
            head: if random.usize(..6) == 0 { format!("{{ {atom} }}") } else { atom },
            body: Vec::new(),
        });
    }
    for head in ["s(X)", "t(X)", "u(X)"] {
        let mut body = body(random);
        // Terms must not grow without end.
        body.retain(|literal| head != "s(X)" || !literal.contains("f(X)"));
        statements.push(Statement { head: head.to_owned(), body });
    }
    statements
}

fn text(statements: &[Statement]) -> String {
    let line = |Statement { head, body }: &Statement| match body.is_empty() {
        true => format!("{head}.\n"),
        false => format!("{head} :- {}.\n", body.join(", ")),
    };
    statements.iter().map(line).collect()
}

struct Case {
    statements: Vec<Statement>,
    axioms: String,
    ontology: Ontology,
    semantics: Semantics,
    engine: Engine,
}

impl Case {
    fn new(random: &mut Rng) -> Self {
        let axioms = AXIOMS.into_iter().filter(|_| random.usize(..3) == 0).collect::<Vec<_>>().join("\n");
        Self {
            statements: statements(random),
            ontology: Ontology::builder().text("o.ofn", ontology(&format!("{DECLARATIONS}\n{axioms}"))).load().unwrap(),
            axioms,
            semantics: [Semantics::Strong, Semantics::Strong, Semantics::Weak, Semantics::Flp][random.usize(..4)],
            engine: if random.usize(..4) == 0 { Engine::Tableau } else { Engine::Auto },
        }
    }

    fn solver(&self, text: &str) -> Solver {
        let program = Program::new().text("p.lp", text).unwrap();
        Solver::new(program).ontology(&self.ontology).semantics(self.semantics).engine(self.engine).models(0)
    }

    fn describe(&self, changed: &str) -> String {
        format!("{:?}, {:?}\n{}\n{}\n{changed}", self.semantics, self.engine, self.axioms, text(&self.statements))
    }

    fn answers(&self, solver: Solver) -> AnswerSets {
        let answers =
            solver.answers().map(|answer| answer.unwrap_or_else(|error| panic!("{error}\n{}", self.describe(""))));
        answers.map(|answer| answer.atoms().iter().map(ToString::to_string).collect()).collect()
    }
}

fn for_each_case(usual: u64, check: impl Fn(&Case, &AnswerSets, &mut Rng)) {
    let mut with_outsiders = 0;
    for seed in 0..case_count(usual) {
        let mut random = Rng::with_seed(seed);
        let case = Case::new(&mut random);
        let expected = case.answers(case.solver(&text(&case.statements)));
        with_outsiders += u64::from(expected.iter().flatten().any(|atom| atom == "t(1)" || atom == "u(f(1))"));
        check(&case, &expected, &mut random);
    }
    assert!(with_outsiders > 0);
}

fn check_change(change: impl Fn(&mut Vec<Statement>, &mut Rng)) {
    for_each_case(120, |case, expected, random| {
        let mut statements = case.statements.clone();
        change(&mut statements, random);
        let changed = text(&statements);
        assert_eq!(&case.answers(case.solver(&changed)), expected, "{}", case.describe(&changed));
    });
}

#[test]
fn the_order_of_bodies_and_statements_and_comments_change_nothing() {
    check_change(|statements, random| {
        random.shuffle(statements);
        for statement in statements {
            statement.body.reverse();
            if random.bool() {
                random.shuffle(&mut statement.body);
            }
            let comment = pick(random, &["", "% p(yan). \"Zed\"\n", "%* DL[A](1..9) \"b\" *% "]);
            statement.head.insert_str(0, comment);
            for literal in &mut statement.body {
                *literal = literal.replace("](", &format!(" {comment}]({comment}"));
            }
        }
    });
}

#[test]
fn a_forced_guess_is_as_good_as_a_fact() {
    check_change(|statements, random| {
        for fact in statements.iter_mut().filter(|it| it.body.is_empty() && !it.head.starts_with('{')) {
            if random.bool() {
                fact.head = format!("{{ {0} }}. :- not {0}", fact.head);
            }
        }
    });
}

#[test]
fn a_query_sees_the_answer_sets_that_there_are_without_it() {
    for_each_case(80, |case, expected, random| {
        let (one, other) = (pick(random, &["s", "t", "u"]), pick(random, &["p", "q", "w"]));
        // The dl-atoms always hold, but would make individuals of more terms if they stood in the program.
        let query = format!("{one}(X), {other}(Y), DL[Thing](Y), DL[Thing or {{yan}}](\"b\"), DL[C += w; Thing](vic)");
        let arguments = |atoms: &BTreeSet<String>, name: &str| -> Vec<String> {
            atoms.iter().filter_map(|atom| Some(atom.strip_prefix(name)?[1..].strip_suffix(')')?.to_owned())).collect()
        };
        let mut brave = BTreeSet::new();
        for atoms in expected {
            for x in arguments(atoms, one) {
                brave.extend(arguments(atoms, other).iter().map(|y| format!("answer({x},{y})")));
            }
        }
        let found = case.answers(case.solver(&text(&case.statements)).query(&query).consequences(Consequences::Brave));
        assert_eq!(found, expected.iter().map(|_| brave.clone()).collect(), "{}", case.describe(&query));
    });
}

#[test]
fn an_explanation_agrees_with_the_answer_sets() {
    for_each_case(80, |case, expected, random| {
        let Some(answer) = expected.first() else { return };
        let given = answer.iter().cloned().collect::<Vec<_>>().join(" ");
        for predicate in ["t", "u"] {
            let atom = format!("{predicate}({})", pick(random, &[&TERMS[..], &["yan"]].concat()));
            let question = Question::default().atom(&atom).given("answer", given.clone());
            let explanation = case.solver(&text(&case.statements)).explain(question);
            let explanation = explanation.unwrap_or_else(|error| panic!("{error}\n{}", case.describe(&atom)));
            assert_eq!(explanation.verdict, answer.contains(&atom).to_string(), "{}", case.describe(&atom));
            let differs = expected.iter().any(|other| other.contains(&atom) != answer.contains(&atom));
            let says_so = explanation.notes.iter().any(|note| note.contains("in another answer set. `"));
            assert_eq!(says_so, differs, "{:?}\n{}", explanation.notes, case.describe(&atom));
        }
    });
}
