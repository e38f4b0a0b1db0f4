//! Each encoding against its definition, by brute force on random small inputs.

use fastrand::Rng;
use itertools::Itertools;

use super::models::{Formula, INDIVIDUALS, Interpretation, Models, NAMES, ROLE, World, holds};
use crate::support::{AnswerSets, Folder, Run, sorted};

const CASES: u64 = 48;

/// The terms of defaults and rules: two variables, then the individuals.
const TERMS: [&str; 4] = ["X", "Y", "a", "b"];

struct Case {
    folder: Folder,
    arguments: Vec<String>,
    description: String,
}

impl Case {
    fn new(world: &World, input: &str, arguments: &[&str], asks: impl IntoIterator<Item = String>) -> Self {
        let asks = asks.into_iter().map(|ask| format!("--ask={ask}"));
        let flags = world.flags();
        let arguments = ["run", "-o", "o.omn"].iter().chain(arguments).chain(&flags).map(|&word| word.to_owned());
        let arguments = arguments.chain(asks).collect_vec();
        let description = format!("{}\n{input}\n{arguments:?}", world.document);
        Self { folder: Folder::with(&[("o.omn", &world.document), ("input", input)]), arguments, description }
    }

    fn run(&self, options: &[&str]) -> Run {
        self.folder.run_all(&self.arguments.iter().map(String::as_str).chain(options.iter().copied()).collect_vec())
    }

    #[track_caller]
    fn answer_sets(&self, options: &[&str]) -> AnswerSets {
        let run = self.run(options);
        assert!(run.status < 2, "{}\n{}", self.description, run.stderr);
        run.answer_sets()
    }

    /// The same answer sets, as often each; also from the printed program.
    #[track_caller]
    fn assert_gives(&self, expected: impl IntoIterator<Item = String>) {
        let expected = sorted(expected);
        assert_eq!(self.answer_sets(&[]), expected, "{}", self.description);
        self.folder.write("printed.lp", self.run(&["--print-program"]).stdout);
        assert_eq!(self.folder.run_all(&["solve", "printed.lp"]).answer_sets(), expected, "{}", self.description);
    }

    /// The same answer sets, however often, and their union as the brave consequences.
    #[track_caller]
    fn assert_covers(&self, expected: impl IntoIterator<Item = String>) {
        let expected = expected.into_iter().sorted().dedup().collect_vec();
        assert_eq!(self.answer_sets(&[]).into_iter().dedup().collect_vec(), expected, "{}", self.description);
        let union = expected.iter().flat_map(|atoms| separately(atoms)).sorted().dedup().join(" ");
        let brave = Vec::from_iter((!expected.is_empty()).then_some(union));
        assert_eq!(self.answer_sets(&["--brave"]), brave, "{}", self.description);
    }

    #[track_caller]
    fn assert_certain(&self, expected: Option<String>) {
        assert_eq!(self.answer_sets(&["--cautious"]), Vec::from_iter(expected), "{}", self.description);
    }
}

fn random_worlds() -> impl Iterator<Item = (Rng, World)> {
    (0..CASES).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let world = World::new(&mut rng, seed % 2 == 0, seed % 4 < 2);
        (rng, world)
    })
}

fn separately(atoms: &str) -> impl Iterator<Item = String> {
    atoms.split("holds").skip(1).map(|rest| format!("holds{}", rest.trim_end()))
}

fn texts(asks: &[Formula]) -> Vec<String> {
    asks.iter().map(Formula::text).collect()
}

fn list(names: &[usize]) -> String {
    names.iter().map(|&name| NAMES[name]).join(",")
}

/// The instances of a default or a rule, as the individual of each term.
fn instances() -> impl Iterator<Item = [usize; 4]> {
    (0..2).cartesian_product(0..2).map(|(x, y)| [x, y, 0, 1])
}

#[derive(Clone)]
struct Literal {
    formula: Formula,
    terms: Vec<usize>,
}

impl Literal {
    fn new(rng: &mut Rng) -> Self {
        let atom = if rng.usize(..12) == 0 { Formula::Same } else { Formula::name(rng.usize(..4)) };
        let terms =
            (0..atom.arity()).map(|position| [position, position, position, 0, 1, 2, 3][rng.usize(..7)]).collect();
        Self { formula: atom.signed(rng.usize(..3) > 0), terms }
    }

    fn several(rng: &mut Rng, counts: &[usize]) -> Vec<Self> {
        (0..counts[rng.usize(..counts.len())]).map(|_| Self::new(rng)).collect()
    }

    fn holds(&self, model: &Interpretation, instance: &[usize; 4]) -> bool {
        self.formula.holds(model, &self.terms.iter().map(|&term| instance[term]).collect_vec())
    }

    fn text(&self) -> String {
        format!(
            "{}({})",
            self.formula.text().replace("not ", "-"),
            self.terms.iter().map(|&term| TERMS[term]).format(",")
        )
    }
}

#[test]
fn cwa_adds_the_negation_of_all_that_is_not_entailed() {
    for (mut rng, world) in random_worlds() {
        let closed = (0..4).filter(|&name| name == ROLE || rng.bool()).collect_vec();
        let mut assumptions = Vec::new();
        for atom in closed.iter().map(|&name| Formula::name(name)) {
            for tuple in atom.tuples().into_iter().filter(|tuple| !world.entails(&world.models, &atom, tuple)) {
                let text = format!("not {}({})", atom.text(), tuple.iter().map(|&one| INDIVIDUALS[one]).format(","));
                assumptions.push((text, world.satisfying(|model| !atom.holds(model, &tuple))));
            }
        }
        let under =
            |assumed: &[&(String, Models)]| assumed.iter().fold(world.models.clone(), |all, (_, one)| &all & one);
        let (models, asks) = (under(&assumptions.iter().collect_vec()), world.asks(&mut rng));
        let case = Case::new(&world, "", &["cwa", "--close", &list(&closed)], texts(&asks));
        case.assert_gives((!models.is_clear()).then(|| world.answers(&models, &asks)));
        if models.is_clear() && !world.models.is_clear() {
            let message = case.run(&[]).stderr;
            let named = assumptions.iter().filter(|(text, _)| message.contains(text)).collect_vec();
            let is_minimal = named.iter().copied().combinations(named.len() - 1).all(|fewer| !under(&fewer).is_clear());
            assert!(under(&named).is_clear() && is_minimal, "{}\n{message}", case.description);
        }
    }
}

#[test]
fn ecwa_gives_the_minimal_models() {
    for mut rng in (0..CASES).map(Rng::with_seed) {
        let world = World::new(&mut rng, true, true);
        let mut names = [0, 1, 2, 3];
        rng.shuffle(&mut names);
        let (minimised, rest) = names.split_at(rng.usize(1..=3));
        let (varied, fixed) = rest.split_at(rng.usize(..=rest.len()));
        let is_below = |one: usize, other: usize| {
            let (one, other) = (world.all[one].extensions, world.all[other].extensions);
            fixed.iter().all(|&name| one[name] == other[name])
                && minimised.iter().all(|&name| one[name] & !other[name] == 0)
                && minimised.iter().any(|&name| one[name] != other[name])
        };
        let minimal: Models =
            world.models.ones().filter(|&one| !world.models.ones().any(|other| is_below(other, one))).collect();
        let flags = [format!("--minimize={}", list(minimised)), format!("--vary={}", list(varied))];
        let arguments = &["ecwa", &flags[0], &flags[1]][..2 + usize::from(!varied.is_empty())];
        let each = |asks: &[Formula]| {
            minimal.ones().map(|model| world.answers(&[model].into_iter().collect(), asks)).collect_vec()
        };

        let everything = names.map(Formula::name);
        Case::new(&world, "", arguments, texts(&everything)).assert_gives(each(&everything));
        let asks = world.asks(&mut rng);
        let case = Case::new(&world, "", arguments, texts(&asks));
        case.assert_covers(each(&asks));
        case.assert_certain((!minimal.is_clear()).then(|| world.answers(&minimal, &asks)));
    }
}

/// Each formula as its models.
struct GroundDefault {
    prerequisite: Models,
    justifications: Vec<Models>,
    conclusion: Models,
}

fn random_defaults(rng: &mut Rng, world: &World, are_normal: bool) -> (String, Vec<GroundDefault>) {
    let (mut file, mut ground) = (String::new(), Vec::new());
    for _ in 0..rng.usize(2..=3) {
        let (prerequisite, conclusion) = (Literal::several(rng, &[0, 0, 1, 1, 2]), Literal::several(rng, &[1, 1, 2]));
        let mut justifications = vec![conclusion.clone()];
        if !are_normal && rng.bool() {
            justifications = (0..rng.usize(..=2)).map(|_| Literal::several(rng, &[1, 1, 2, 3])).collect();
        }
        let text = |literals: &Vec<Literal>| literals.iter().map(Literal::text).join(" & ");
        let between = justifications.iter().map(text).join(", ");
        file += &format!("[{}; {between}]/[{}]\n", text(&prerequisite), text(&conclusion));
        for instance in instances() {
            let models =
                |all: &Vec<Literal>| world.satisfying(|model| all.iter().all(|one| one.holds(model, &instance)));
            ground.push(GroundDefault {
                prerequisite: models(&prerequisite),
                justifications: justifications.iter().map(models).collect(),
                conclusion: models(&conclusion),
            });
        }
    }
    (file, ground)
}

/// The ontology with each set of conclusions.
fn candidates<'a>(world: &World, defaults: impl Iterator<Item = &'a GroundDefault>) -> Vec<Models> {
    let subsets = defaults.map(|default| &default.conclusion).unique().powerset();
    subsets.map(|subset| subset.into_iter().fold(world.models.clone(), |all, one| &all & one)).unique().collect()
}

#[test]
fn reiter_gives_the_fixpoints_of_the_operator() {
    for (mut rng, world) in random_worlds() {
        let (file, defaults) = random_defaults(&mut rng, &world, false);
        let operator = |extension: &Models| {
            let is_justified =
                |default: &&GroundDefault| default.justifications.iter().all(|one| !one.is_disjoint(extension));
            let mut derived = world.models.clone();
            while let Some(default) = (defaults.iter().filter(is_justified))
                .find(|default| derived.is_subset(&default.prerequisite) && !derived.is_subset(&default.conclusion))
            {
                derived &= &default.conclusion;
            }
            derived
        };
        let extensions =
            candidates(&world, defaults.iter()).into_iter().filter(|candidate| operator(candidate) == *candidate);
        let asks = world.asks(&mut rng);
        Case::new(&world, &file, &["reiter", "--defaults", "input"], texts(&asks))
            .assert_gives(extensions.map(|extension| world.answers(&extension, &asks)));
    }
}

#[test]
fn poole_gives_the_maximal_scenarios() {
    for (mut rng, world) in random_worlds() {
        let (file, defaults) = random_defaults(&mut rng, &world, true);
        let enabled = defaults.iter().filter(|default| world.models.is_subset(&default.prerequisite));
        let scenarios = candidates(&world, enabled).into_iter().filter(|models| !models.is_clear()).collect_vec();
        let maximal =
            scenarios.iter().filter(|one| !scenarios.iter().any(|other| other != *one && other.is_subset(one)));
        let asks = world.asks(&mut rng);
        Case::new(&world, &file, &["poole", "--defaults", "input"], texts(&asks))
            .assert_gives(maximal.map(|scenario| world.answers(scenario, &asks)));
    }
}

/// An atom of a DL-safe rule.
enum Atom {
    Told(Literal),
    /// Of `p` or `q`, with a term.
    Ordinary(usize, usize),
}

/// An interpretation with the extensions of `p` and `q`.
type Combined = (usize, [u8; 2]);

const ORDINARY: [&str; 2] = ["p", "q"];

impl Atom {
    fn new(rng: &mut Rng) -> Self {
        if rng.usize(..3) == 0 { Self::Ordinary(rng.usize(..2), rng.usize(..4)) } else { Self::Told(Literal::new(rng)) }
    }

    fn holds(&self, world: &World, (model, ordinary): &Combined, instance: &[usize; 4]) -> bool {
        match self {
            Self::Told(literal) => literal.holds(&world.all[*model], instance),
            Self::Ordinary(predicate, term) => {
                ordinary[*predicate] >> world.all[*model].element(instance[*term]) & 1 == 1
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Told(Literal { formula: Formula::Same, terms }) => {
                format!("{} = {}", TERMS[terms[0]], TERMS[terms[1]])
            }
            Self::Told(literal) => literal.text(),
            Self::Ordinary(predicate, term) => format!("{}({})", ORDINARY[*predicate], TERMS[*term]),
        }
    }
}

#[test]
fn dl_safe_gives_the_first_order_models() {
    for (mut rng, world) in random_worlds() {
        let mut file = "known(a; b). p(a) ; q(b).\n".to_owned();
        let mut rules = vec![(vec![Atom::Ordinary(0, 2), Atom::Ordinary(1, 3)], Vec::new())];
        for _ in 0..rng.usize(1..=4) {
            let head = (0..[0, 1, 1, 1, 1, 2, 2][rng.usize(..7)]).map(|_| Atom::new(&mut rng)).collect_vec();
            let body = (0..rng.usize(1..=2)).map(|_| Atom::new(&mut rng)).collect_vec();
            let text = |atoms: &[Atom], separator| atoms.iter().map(Atom::text).join(separator);
            file += &format!("{} :- {}, known(X), known(Y).\n", text(&head, " ; "), text(&body, ", "));
            rules.push((head, body));
        }
        let extensions =
            |model: usize| (0..1_u8 << world.all[model].size).cartesian_product(0..1_u8 << world.all[model].size);
        let mut models =
            world.models.ones().flat_map(|model| extensions(model).map(move |(p, q)| (model, [p, q]))).collect_vec();
        models.retain(|model| {
            rules.iter().cartesian_product(instances().collect_vec()).all(|((head, body), instance)| {
                let holds = |atom: &Atom| atom.holds(&world, model, &instance);
                head.iter().any(holds) || !body.iter().all(holds)
            })
        });
        let answers = |models: &[Combined], asks: &[Formula], ordinary: &[(usize, bool)]| {
            let told = world.answers(&models.iter().map(|(model, _)| *model).collect(), asks);
            let own = ordinary.iter().cartesian_product(0..2).filter(|((predicate, is_true), individual)| {
                models
                    .iter()
                    .all(|model| Atom::Ordinary(*predicate, 0).holds(&world, model, &[*individual; 4]) == *is_true)
            });
            let own = own.map(|(ask, individual)| holds(&ordinary_text(ask), &[individual]));
            separately(&told).chain(own).sorted().join(" ")
        };
        let case = |asks: &[Formula], ordinary: &[(usize, bool)]| {
            let asks = texts(asks).into_iter().chain(ordinary.iter().map(ordinary_text));
            Case::new(&world, &file, &["dl-safe", "--rules", "input"], asks)
        };
        let (asks, ordinary) = (world.asks(&mut rng), [(rng.usize(..2), rng.usize(..4) > 0)]);
        case(&asks, &ordinary).assert_certain((!models.is_empty()).then(|| answers(&models, &asks, &ordinary)));
        // To make an expression true may take a further element.
        let asks = asks.into_iter().filter(|ask| world.is_closed || !ask.text().contains('(')).collect_vec();
        case(&asks, &ordinary).assert_covers(models.iter().map(|&model| answers(&[model], &asks, &ordinary)));
        if models.len() < 1000 {
            let (asks, ordinary) = (
                [0, 1, 2, 3].map(Formula::name).into_iter().chain([Formula::Same]).collect_vec(),
                [(0, true), (1, true)],
            );
            case(&asks, &ordinary).assert_gives(models.iter().map(|&model| answers(&[model], &asks, &ordinary)));
        }
    }
}

fn ordinary_text(&(predicate, is_true): &(usize, bool)) -> String {
    format!("{}{}", if is_true { "" } else { "not " }, ORDINARY[predicate])
}
