//! The one way to input files, so that submitted text can be kept from the disk.

use std::io;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

/// Files held in memory, in front of the disk or in place of it.
#[derive(Clone, Debug, Default)]
pub struct Files {
    held: FxHashMap<PathBuf, Vec<u8>>,
    sealed: bool,
    forgone_imports: Vec<String>,
}

impl Files {
    /// Files that never touch the disk.
    pub fn sealed() -> Self {
        Self { sealed: true, ..Self::default() }
    }

    /// Lets this content stand for the file of that name.
    pub fn hold(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) {
        self.held.insert(tidy(path.as_ref()), content.into());
    }

    /// No file is looked for, or read, for an ontology's import of this IRI.
    pub fn forgo_import(&mut self, iri: &str) {
        self.forgone_imports.push(iri.trim_start_matches('<').trim_end_matches('>').to_owned());
    }

    #[doc(hidden)]
    pub fn forgone_imports(&self) -> &[String] {
        &self.forgone_imports
    }

    /// Also holds what `other` holds, unless a name is taken.
    #[doc(hidden)]
    pub fn include(&mut self, other: &Self) {
        self.forgone_imports.extend_from_slice(&other.forgone_imports);
        for (path, content) in &other.held {
            self.held.entry(path.clone()).or_insert_with(|| content.clone());
        }
    }

    /// The content of a file.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.held.get(&tidy(path)) {
            Some(content) => Ok(content.clone()),
            None if self.sealed => Err(io::Error::new(io::ErrorKind::NotFound, "no such file was submitted")),
            None => std::fs::read(path),
        }
    }

    /// Whether there is such a file.
    pub fn exists(&self, path: &Path) -> bool {
        self.held.contains_key(&tidy(path)) || (!self.sealed && path.is_file())
    }

    /// The files directly in a folder, sorted.
    #[doc(hidden)]
    pub fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let tidied = tidy(folder);
        let mut paths: Vec<_> = self.held.keys().filter(|path| path.parent() == Some(&tidied)).cloned().collect();
        if !self.sealed {
            let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            paths.extend(entries.map(|entry| folder.join(entry.file_name())).filter(|path| path.is_file()));
        }
        paths.sort();
        paths
    }

    /// The same for all paths of one file.
    #[doc(hidden)]
    pub fn identity(&self, path: &Path) -> PathBuf {
        let tidied = tidy(path);
        if self.sealed || self.held.contains_key(&tidied) { tidied } else { path.canonicalize().unwrap_or(tidied) }
    }
}

fn tidy(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// The path that a `file:` URI names.
pub fn path_in_uri(uri: &str) -> Option<String> {
    let path = uri.strip_prefix("file:")?;
    let path = path
        .strip_prefix("//localhost")
        .filter(|rest| rest.starts_with('/'))
        .or(path.strip_prefix("//"))
        .unwrap_or(path);
    Some(percent_decoded(path))
}

pub fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(part.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
