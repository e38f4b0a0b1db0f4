//! Lists the files that the playground embeds, so that a new example or script needs no change to the code.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(playground)");
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_PLAYGROUND").is_none() || env::var_os("CARGO_CFG_UNIX").is_none() {
        return Ok(());
    }
    println!("cargo::rustc-cfg=playground");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    for folder in ["playground", "examples"] {
        println!("cargo::rerun-if-changed={folder}");
        let mut entries = Vec::new();
        list(Path::new(folder), &mut entries)?;
        entries.sort();
        fs::write(out.join(format!("{folder}.rs")), format!("&[{}]", entries.join(",\n")))?;
    }
    Ok(())
}

/// Adds an expression `(path below the top folder, content)` for each file.
fn list(folder: &Path, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let text = path.to_string_lossy();
        if path.is_dir() {
            list(&path, entries)?;
        } else if let Some((_, name)) = text.split_once('/').filter(|_| !text.contains("/.")) {
            entries.push(format!(r#"({name:?}, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/", {text:?})))"#));
        }
    }
    Ok(())
}
