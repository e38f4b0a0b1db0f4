//! The direction of imports, which the compiler does not check inside a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each module may import only those before it.
const ORDER: [&str; 18] = [
    "program",
    "values",
    "options",
    "analysis",
    "output",
    "report",
    "dialects",
    "ground",
    "search",
    "lint",
    "session",
    "job",
    "encodings",
    "explain",
    "validate",
    "api",
    "cli",
    "lib",
];

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The first word of each path behind `prefix`, also inside braces. Comments do not count.
fn imported(file: &Path, prefix: &str) -> BTreeSet<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let word = |text: &str| text.trim().chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect::<String>();
    let mut words = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => words.extend(list.split('}').next().unwrap().split(',').map(word)),
            None => _ = words.insert(word(rest)),
        }
    }
    words
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

#[test]
fn imports_between_folders_run_one_way() {
    let rank = |module: &str| ORDER.iter().position(|known| *known == module);
    for file in files(&source()) {
        let top = file.strip_prefix(source()).unwrap().iter().next().unwrap();
        let Some(own) = rank(Path::new(top).file_stem().unwrap().to_str().unwrap()) else { continue };
        for module in imported(&file, "crate::") {
            assert!(rank(&module).is_none_or(|other| other <= own), "{} imports {module}", file.display());
        }
    }
}

#[test]
fn the_command_line_uses_the_public_api_alone_and_has_no_circle_of_imports() {
    let root = source().join("cli");
    let mut imports = BTreeMap::new();
    for file in files(&root) {
        let inner =
            imported(&file, "crate::").into_iter().filter(|name| name != "cli" && ORDER.contains(&name.as_str()));
        assert_eq!(inner.chain(imported(&file, "owlingo_")).next(), None, "{}", file.display());
        let beside = imported(&file, "super::").into_iter().map(|name| file.with_file_name(name));
        let above = imported(&file, "crate::cli::").into_iter().map(|name| root.join(name));
        // A name that is no file's belongs to the folder's own module.
        let target = |path: PathBuf| {
            let candidates = [path.with_extension("rs"), path.join("mod.rs"), path.with_file_name("mod.rs")];
            candidates.into_iter().find(|candidate| candidate.is_file()).unwrap()
        };
        let mut targets: Vec<_> = beside.chain(above).map(target).collect();
        if file.ends_with("mod.rs") {
            targets.extend(files(file.parent().unwrap()).into_iter().filter(|other| *other != file));
        }
        imports.insert(file, targets);
    }
    while let Some(leaf) =
        imports.keys().find(|file| imports[*file].iter().all(|it| !imports.contains_key(it))).cloned()
    {
        imports.remove(&leaf);
    }
    assert!(imports.is_empty(), "a circle among {:?}", imports.keys());
}
