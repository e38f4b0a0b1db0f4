//! Plain programs against clingo on the very same text, and a fuzzer for all that comes before the search.

use std::ops::ControlFlow;
use std::path::PathBuf;

use fastrand::Rng;
use itertools::Itertools;

use super::{Assumption, Grounded, Search};
use crate::analysis::Analysis;
use crate::analysis::ontologies::Ontologies;
use crate::ground::lowering::lower;
use crate::ground::messages::Translator;
use crate::options::Consequences;
use crate::options::Options;
use crate::program::Program;
use crate::program::source::Rewrite;
use crate::report::{Answer, Listener, Statistics};
use crate::values::Costs;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;
use owlingo_base::parallel::with_large_stack;
use owlingo_clingo::{Control, Symbol};
use owlingo_fuzz::rounds;
use owlingo_reasoner::Engine;

const PLAIN: [&str; 6] = [
    include_str!("../../tests/plain/aggregates.lp"),
    include_str!("../../tests/plain/directives.lp"),
    include_str!("../../tests/plain/disjunction.lp"),
    include_str!("../../tests/plain/optimisation.lp"),
    include_str!("../../tests/plain/terms.lp"),
    include_str!("../../tests/plain/theory.lp"),
];

const WITH_DL_ATOMS: &str = r#"#ontology "o.omn". #prefix e: <http://example.org/>. #class N, M. #role s. #closed_domain.
{ p(X) : DL[A or N](X) }. q(X,Y) :- DL[r += q, A -= p; inverse r](X,Y), not DL[B ?= -p; r some {a}](Y).
n(N) :- N = #count { X : DL[A += p; B](X), not DL[d](X,_) }, 1 { DL[A](Y) : q(Y,_); p(a) }, DL[A += p; B](Z) : p(Z).
:- DL[A += p; Nothing], not DL[A SubClassOf B], p(X), p(Y), DL[r](X,Y). #show f(X) : DL[not SameAs](X,"a"; b,X)."#;

const ONTOLOGY: &str = "Prefix: : <http://example.org/> Ontology: Class: A SubClassOf: B Class: B ObjectProperty: r DataProperty: d \
    Individual: a Types: A Facts: r b, d 1 Individual: b";

const HUGE: &str = "99999999999";

type Found = Vec<(Vec<Symbol>, Vec<i64>)>;

impl Listener for Found {
    fn warning(&mut self, _: Diagnostic) {}

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()> {
        self.push(((answer.atoms)().into_iter().sorted().collect(), answer.costs.integers));
        ControlFlow::Continue(())
    }
}

fn parse(text: &str) -> Result<(Program, Ontologies)> {
    let (mut program, mut files) = (Program::default(), Files::sealed());
    files.hold("o.omn", ONTOLOGY);
    program.add_bytes(&files, "p.lp", PathBuf::new(), text.into())?;
    let ontologies = Ontologies::load(&program, &[], None, &files, false, &Cancel::default())?;
    Ok((program, ontologies))
}

#[test]
fn plain_programs_have_exactly_clingo_s_answer_sets() {
    let arguments = vec!["--models=0".to_owned(), "--opt-mode=enum".to_owned()];
    // An unrelated dl-atom brings in all the machinery, which must not show.
    for (text, addition) in
        PLAIN.into_iter().cartesian_product(["", "\n#class C. :- DL[C += fed; C](a). #defined fed/1."])
    {
        let (mut control, mut expected, mut found) =
            (Control::new(&arguments, &Cancel::default()).unwrap(), Found::new(), Found::new());
        control.add(text).unwrap();
        control.ground(|_, _, _| Ok(())).unwrap();
        let outcome = control.search(&[], |model| {
            expected.answer(Answer { atoms: &|| model.shown(), undefined: None, costs: Costs::new(model.costs(), &[]) })
        });
        assert!(outcome.unwrap().exhausted && !expected.is_empty());
        let (program, ontologies) = parse(&format!("{text}{addition}")).unwrap();
        let options = Options { clingo_arguments: arguments.clone(), ..Options::default() };
        super::solve(&program, &ontologies, &options, &[], Statistics::default(), &mut found).unwrap();
        assert_eq!(found.into_iter().sorted().collect_vec(), expected.into_iter().sorted().collect_vec(), "{text}");
    }
}

#[test]
fn searches_of_one_grounding_find_what_fresh_solves_with_constraints_do() {
    const RULES: &str =
        "#ontology \"o.omn\". #class C, D. { p(a;b); q(a;b) }. s(X) :- DL[A or C += p, not C += q; B](X).
        p(X) :- DL[A += p; B](X), q(X). #show s/1. #show some : p(X). #show some : q(a), s(b).";
    let atom = |name, term| Symbol::function(name, &[Symbol::constant(term).unwrap()]).unwrap();
    let atoms = [atom("p", "a"), atom("p", "b"), atom("q", "a"), atom("q", "b"), atom("s", "b"), atom("s", "zoe")];
    let (program, ontologies) = parse(RULES).unwrap();
    for engine in [Engine::Auto, Engine::Tableau] {
        let options = Options { engine, ..Options::default() };
        let mut grounded =
            Grounded::new(&program, &ontologies, &options, Statistics::default(), &mut Found::new()).unwrap();
        let searches = grounded.session(|session| {
            for mut random in (0..30).map(Rng::with_seed) {
                let (mut assumptions, mut text) = (Vec::new(), RULES.to_owned());
                for (index, &atom) in atoms.iter().enumerate() {
                    let is_true = random.bool();
                    if random.usize(..3) == 0 {
                        assumptions.push(Assumption::Atom(atom, is_true));
                        // The last atom is never true, and would make its term an individual.
                        let literal = if index + 1 == atoms.len() { "#false".to_owned() } else { atom.to_string() };
                        text += &format!(" :- {}{literal}.", if is_true { "not " } else { "" });
                    }
                }
                if random.usize(..3) == 0 {
                    assumptions.push(Assumption::Shown(Symbol::constant("some")?, false));
                    text += " :- p(X). :- q(a), s(b).";
                }
                let consequences = [None, Some(Consequences::Brave), Some(Consequences::Cautious)][random.usize(..3)];
                let (mut found, mut expected) = (Found::new(), Found::new());
                session.search(&Search { assumptions: &assumptions, models: Some(0), consequences }, &mut found)?;
                let options = Options { models: Some(0), consequences, ..options.clone() };
                super::solve(&parse(&text)?.0, &ontologies, &options, &[], Statistics::default(), &mut expected)?;
                let plain =
                    |all: Found| all.into_iter().map(|(atoms, _)| atoms.into_iter().dedup().collect_vec()).sorted();
                assert_eq!(plain(found).collect_vec(), plain(expected).collect_vec(), "{text}");
            }
            Ok(())
        });
        searches.unwrap();
    }
}

fn printed(program: &Program) -> String {
    let mut text = Rewrite::default();
    for statement in &program.statements {
        text.statement(&program.sources, statement);
    }
    text.text().to_owned()
}

/// Takes a text as far as clingo's parser.
fn front_end(text: &str) -> Result<()> {
    let (program, ontologies) = parse(text)?;
    let (once, again) =
        (printed(&program), parse(&printed(&program)).unwrap_or_else(|error| panic!("{error}\n{text}")).0);
    assert_eq!(printed(&again).replace(char::is_whitespace, ""), once.replace(char::is_whitespace, ""), "{text}");
    let options = Options::default();
    let analysis = Analysis::new(&program, &ontologies, &options)?;
    let lowered = lower(&program, &analysis, &Default::default(), &options)?;
    let mut control = Control::new(&[], &options.cancel)?;
    let added = control.add(lowered.text.text());
    Translator::new(&program.sources, &lowered.text).translate(added, &control.take_messages()).map(drop)
}

fn mutated(random: &mut Rng) -> String {
    let sample = if random.bool() { WITH_DL_ATOMS } else { PLAIN[random.usize(0..PLAIN.len())] };
    let mut pieces = sample.split_inclusive(|letter: char| !letter.is_alphanumeric()).collect_vec();
    let strays = ["é", "\"", "'", "%*", "<", "\\", "#", HUGE, "not ", "_", "(", "]", "\r", "&", "@", " v "];
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(0..pieces.len()), random.usize(0..pieces.len()));
        match random.usize(0..9) {
            0 => pieces.truncate(at + 1),
            1 | 2 if pieces.len() > 1 => _ = pieces.remove(at),
            3 | 4 => pieces.insert(at, strays[other % strays.len()]),
            5 => pieces.swap(at, other),
            _ => pieces[at] = pieces[other],
        }
    }
    pieces.concat()
}

/// `OWLINGO_FUZZ_SECONDS` makes it go on for that long.
#[test]
fn fuzzed_programs_are_refused_with_a_place_and_never_if_clingo_takes_them() {
    let fuzz = || {
        front_end(WITH_DL_ATOMS)?;
        for mut random in rounds(1500) {
            let text = mutated(&mut random);
            if let Err(crate::Error::Input(fault)) = front_end(&text) {
                assert!(fault.place().is_some() && !fault.to_string().contains("__owl_"), "{fault}\n{text}");
                let is_our_limit = ["32 bits", "no number of arguments", "unknown function"]
                    .iter()
                    .any(|limit| fault.message().contains(limit));
                // Clingo reads on behind an error, and for `#project p/N` makes N variables: gigabytes, with this N.
                let is_too_costly = text.contains("#project") && text.contains(HUGE);
                assert!(
                    is_our_limit || is_too_costly || Control::new(&[], &Cancel::default())?.add(&text).is_err(),
                    "{fault}\n{text}"
                );
            }
        }
        Ok(())
    };
    with_large_stack(fuzz).unwrap();
}
