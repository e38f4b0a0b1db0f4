//! Compiles clingo into a static library, with nothing but a C++ compiler.

mod repairs;
mod source;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Every C++ file below these folders is compiled.
const SOURCE_FOLDERS: [&str; 6] =
    ["libgringo/src", "libgringo/gen", "libclingo/src", "libreify/src", "clasp/src", "clasp/libpotassco/src"];

const INCLUDE_FOLDERS: [&str; 13] = [
    "libclingo",
    "libgringo",
    "libgringo/src",
    "libgringo/gen/src",
    "libreify",
    "clasp",
    "clasp/libpotassco",
    "third_party/hopscotch-map/include",
    "third_party/optional/include",
    "third_party/ordered-map/include",
    "third_party/sparse-map/include",
    "third_party/variant/include",
    "third_party/wide-integer",
];

/// What CMake would put into clasp's `config.h`, for a build with threads.
const CLASP_SETTINGS: [(&str, &str); 8] = [
    ("@CLASP_VERSION_STRING@", "3.4.1"),
    ("@CLASP_VERSION_MAJOR@", "3"),
    ("@CLASP_VERSION_MINOR@", "4"),
    ("@CLASP_VERSION_PATCH@", "1"),
    ("#cmakedefine01 CLASP_HAS_THREADS", "#define CLASP_HAS_THREADS 1"),
    ("@CLASP_USE_STD_VECTOR@", "0"),
    ("@CLASP_DEFINE_ATOMIC@", "namespace mt { using std::atomic; }"),
    ("@CLASP_ATOMIC_TYPE@", "std::atomic"),
];

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=build");
    // Clippy links nothing, and has an output folder of its own, in which clingo would be compiled a second time.
    if cfg!(clippy) || env::var_os("DOCS_RS").is_some() {
        return ExitCode::SUCCESS;
    }
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot build clingo: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("Cargo has not set OUT_DIR")?);
    let package = source::find(&out)?;
    let copy = out.join("clingo");
    copy_folder(&package.join("clingo"), &copy)?;
    // With relative paths the commands are the same in every profile, so a compiler cache can serve them all.
    env::set_current_dir(&copy)?;
    repairs::apply(&package.join("patches"))?;
    fill_template("clasp/clasp/config.h", &CLASP_SETTINGS)?;
    fill_template("libgringo/src/input/clingopath.hh", &[("@CLINGO_CLINGOPATH@", "")])?;
    compile()
}

fn compile() -> Result<()> {
    let mut sources = Vec::new();
    for folder in SOURCE_FOLDERS {
        sources.extend(files_below(Path::new(folder))?);
    }
    sources.retain(|file| file.extension().is_some_and(|extension| extension == "cc" || extension == "cpp"));

    let mut compiler = cc::Build::new();
    compiler.cpp(true).std("c++14").warnings(false);
    // Unoptimised, clingo is more than ten times slower, so the profile has no say.
    compiler.opt_level(3).debug(false).force_frame_pointer(false).inherit_rustflags(false);
    compiler.define("NDEBUG", None).define("CLINGO_NO_VISIBILITY", None).define("CLINGO_MAP_TYPE", "0");
    if compiler.try_get_compiler()?.is_like_msvc() {
        compiler.flag("/EHsc").flag("/bigobj");
    }
    Ok(compiler.includes(INCLUDE_FOLDERS).files(sources).try_compile("clingo")?)
}

/// Writes `header` from the template beside it.
fn fill_template(header: &str, settings: &[(&str, &str)]) -> io::Result<()> {
    let mut text = fs::read_to_string(format!("{header}.in"))?;
    for (placeholder, value) in settings {
        text = text.replace(placeholder, value);
    }
    fs::write(header, text)
}

/// Copies the content alone, since the original may be read-only.
fn copy_folder(original: &Path, copy: &Path) -> Result<()> {
    for file in files_below(original)? {
        let target = copy.join(file.strip_prefix(original)?);
        fs::create_dir_all(target.parent().unwrap_or(copy))?;
        fs::write(target, fs::read(file)?)?;
    }
    Ok(())
}

/// In the order of their names.
fn files_below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_below(&path)?);
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
