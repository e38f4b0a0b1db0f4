//! Mends faults of clingo in the copy of its source, which is the current folder.

use std::fs;
use std::path::Path;

use crate::{Result, files_below};

struct Repair {
    file: &'static str,
    faulty: &'static str,
    mended: &'static str,
}

const LOOKAHEAD: &str = "clasp/src/lookahead.cpp";

const REPAIRS: [Repair; 6] = [
    // The mixed hash is dropped. The keys of an index on one argument then share a few buckets,
    // and a join takes quadratic time.
    Repair { file: "libgringo/gringo/utility.hh", faulty: " hash_mix(hash);", mended: " hash = hash_mix(hash);" },
    // The solver's costs have 64 bits, but a model passes them on in 32. They would wrap, and spoil each optimum that
    // is found by comparing them.
    Repair {
        file: "libclingo/clingo/control.hh",
        faulty: "using Int64Vec = std::vector<Potassco::Weight_t>;",
        mended: "using Int64Vec = std::vector<int64_t>;",
    },
    // Even one round of lookahead is quadratic where each atom implies many others. These make a limited one linear:
    // it stops once its probes have assigned each variable 32 times, with a charge for checking unfounded sets.
    Repair {
        file: LOOKAHEAD,
        faulty: "#include <algorithm>",
        mended: "#include <clasp/dependency_graph.h>
            #include <algorithm>
            static thread_local uint64_t probeWork;",
    },
    Repair {
        file: LOOKAHEAD,
        faulty: "bool Lookahead::init(Solver& s) {",
        mended: "bool Lookahead::init(Solver& s) { probeWork = 0;",
    },
    Repair {
        file: LOOKAHEAD,
        faulty: "bool Lookahead::test(Solver& s, Literal p) {",
        mended: "bool Lookahead::test(Solver& s, Literal p) {
            if (limit_ && probeWork > 32 * uint64_t(s.numVars()) + 1000000) { return true; }
            if (s.sharedContext()->sccGraph.get()) { probeWork += s.sharedContext()->sccGraph->nodes() / 256; }",
    },
    Repair {
        file: LOOKAHEAD,
        faulty: "const LitVec& a = s.trail();",
        mended: "const LitVec& a = s.trail(); probeWork += a.size() - s.levelStart(s.decisionLevel());",
    },
];

/// Applies the patches that come with the source, and then our own repairs.
pub fn apply(patches: &Path) -> Result<()> {
    for patch in files_below(patches)? {
        apply_patch(&fs::read_to_string(&patch)?).map_err(|error| format!("{}: {error}", patch.display()))?;
    }
    for Repair { file, faulty, mended } in REPAIRS {
        let text = fs::read_to_string(file)?;
        if text.matches(faulty).count() != 1 {
            return Err(format!("{file} should have `{faulty}` exactly once").into());
        }
        fs::write(file, text.replace(faulty, mended))?;
    }
    Ok(())
}

/// A patch is a description, followed by Git's difference for each file.
fn apply_patch(text: &str) -> Result<()> {
    for section in text.split_inclusive('\n').collect::<Vec<_>>().split(|line| line.starts_with("diff --git ")).skip(1)
    {
        let section = section.concat();
        let patch = diffy::Patch::from_str(&section)?;
        let file = patch.modified().and_then(|name| name.strip_prefix("b/")).ok_or("a difference names no file")?;
        fs::write(file, diffy::apply(&fs::read_to_string(file)?, &patch)?)?;
    }
    Ok(())
}
