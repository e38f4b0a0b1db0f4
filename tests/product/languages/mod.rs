//! Shared predicates, WORL and ALCI(ID): cases, and random inputs against each paper's definition.

mod alci;
mod alci_definition;
mod layers;
mod shared;
mod shared_definition;
mod worl;
mod worl_definition;

use fastrand::Rng;

use crate::support::{AnswerSets, Folder, sorted};

/// The seeds of a random test. `OWLINGO_SEEDS` asks for more.
fn seeds(usual: u64) -> impl Iterator<Item = (u64, Rng)> {
    let count = std::env::var("OWLINGO_SEEDS").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(|seed| (seed, Rng::with_seed(seed)))
}

/// The names of the bits that are set, in the form of an answer set.
fn atoms(bits: u64, name: impl Fn(usize) -> Option<String>) -> String {
    sorted((0..64).filter(|bit| bits >> bit & 1 == 1).filter_map(name)).join(" ")
}

/// All sets of bits within `mask`.
fn subsets(mask: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(mask), move |&set| (set > 0).then(|| (set - 1) & mask))
}

/// The answer sets of a command, which must also be those of its printed program when solved elsewhere.
#[track_caller]
fn answers_also_when_printed(folder: &Folder, command: &[&str]) -> AnswerSets {
    let printed = folder.run(&[command, &["--print-program"]].concat());
    assert_eq!(printed.status, 0, "{}", printed.stderr);
    let flags = printed.stdout.lines().next().and_then(|line| line.strip_prefix("% Solve with:")).unwrap_or_default();
    let again = ["solve", "core.lp"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>();
    let answers = folder.run_all(command).answer_sets();
    assert_eq!(
        Folder::with(&[("core.lp", &printed.stdout)]).run_all(&again).answer_sets(),
        answers,
        "{}",
        printed.stdout
    );
    answers
}
