//! Finds the package that carries clingo's source.
//!
//! That package wants CMake and a newer Rust. So our manifest names it for a platform that does not exist: Cargo locks,
//! fetches and vendors it, but never builds it, and does not tell us where it is.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

use crate::Result;

const PACKAGE: &str = "clingox-sys";
/// As pinned in `Cargo.toml`.
const VERSION: &str = "508.2.0-beta.5";
const VARIABLE: &str = "OWLINGO_CLINGO_SOURCE";

/// The folder of the unpacked package. `scratch` is a folder to write in.
pub fn find(scratch: &Path) -> Result<PathBuf> {
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    let wanted = format!("the unpacked crate {PACKAGE} {VERSION}");
    if let Some(folder) = env::var_os(VARIABLE).map(PathBuf::from) {
        if !is_package(&folder) {
            return Err(format!("{VARIABLE} is {}, which is not {wanted}", folder.display()).into());
        }
        return Ok(std::path::absolute(folder)?);
    }
    if let Some(folder) = beside_this_package() {
        return Ok(folder);
    }
    ask_cargo(scratch, &["--offline"]).or_else(|_| ask_cargo(scratch, &[])).map_err(|error| {
        format!("{error}\nRun `cargo fetch` while online, or set {VARIABLE} to the folder of {wanted}.").into()
    })
}

fn is_package(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    manifest.contains(&format!("version = \"{VERSION}\"")) && folder.join("clingo").is_dir()
}

/// Where a registry or `cargo vendor` has put it, if this package came from there too.
fn beside_this_package() -> Option<PathBuf> {
    let packages = Path::new(&env::var_os("CARGO_MANIFEST_DIR")?).parent()?.to_owned();
    let candidates = [packages.join(format!("{PACKAGE}-{VERSION}")), packages.join(PACKAGE)];
    candidates.into_iter().find(|folder| is_package(folder))
}

/// Asks about a project with this one dependency, so that no other is fetched and no lock file of the user's is touched.
fn ask_cargo(scratch: &Path, options: &[&str]) -> Result<PathBuf> {
    let project = scratch.join("source-finder");
    fs::create_dir_all(&project)?;
    let manifest = project.join("Cargo.toml");
    let lines = [
        "package = { name = 'source-finder', edition = '2021' }",
        "lib = { path = 'unused.rs' }",
        &format!("dependencies = {{ {PACKAGE} = '={VERSION}' }}"),
        "[workspace]",
    ];
    fs::write(&manifest, lines.join("\n"))?;

    let mut cargo = Command::new(env::var_os("CARGO").ok_or("Cargo has not set CARGO")?);
    cargo.args(["metadata", "--format-version=1", "--manifest-path"]).arg(manifest).args(options);
    let output = cargo.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let metadata: Value = serde_json::from_slice(&output.stdout)?;
    let package = metadata["packages"].as_array().into_iter().flatten().find(|package| package["name"] == PACKAGE);
    let folder = package.and_then(|package| Path::new(package["manifest_path"].as_str()?).parent());
    Ok(folder.ok_or_else(|| format!("Cargo does not list {PACKAGE}"))?.to_owned())
}
