//! Paths as GitHub wants them: from the root of the repository, with slashes.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::{env, fs};

use crate::finding::PathVisibility;
use crate::source::without_verbatim_prefix;

/// The repository that the working directory is in.
pub(super) struct Repository {
    working: PathBuf,
    /// `None` if the report's files are names, and not paths on this machine.
    root: Option<PathBuf>,
}

impl Repository {
    pub fn find(paths: PathVisibility) -> Self {
        let working = env::current_dir().unwrap_or_default();
        let root = match paths {
            PathVisibility::Shown => Some(root_above(&working)),
            PathVisibility::Hidden => None,
        };
        Self { working, root }
    }

    /// A file outside the repository keeps the path that it was given by.
    pub fn path_of(&self, file: &str) -> String {
        let file = without_verbatim_prefix(file);
        let path = self.inside(&file).unwrap_or_else(|| with_drive(Path::new(&*file)));
        path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }

    /// The file's path from the root; `None` if the file is outside the repository.
    fn inside(&self, file: &str) -> Option<PathBuf> {
        let root = self.root.as_ref()?;
        // A name such as `<stdin>` is no path.
        if file.is_empty() || file.starts_with('<') {
            return None;
        }
        let absolute = self.working.join(file);
        if let Ok(inside) = without_dots(&absolute).strip_prefix(root) {
            return Some(inside.to_owned());
        }
        // The path may lead into the repository through a symbolic link, or in other letter case.
        let root = fs::canonicalize(root).ok()?;
        Some(fs::canonicalize(absolute).ok()?.strip_prefix(root).ok()?.to_owned())
    }
}

/// The repository's root. In a submodule, that is the workflow's own checkout. A checkout that was
/// made without Git has no `.git`, so `GITHUB_WORKSPACE` serves instead.
fn root_above(working: &Path) -> PathBuf {
    let is_checkout = |folder: &&Path| folder.join(".git").exists();
    let named = env::var_os("GITHUB_WORKSPACE").and_then(|folder| fs::canonicalize(folder).ok());
    let workspace = working
        .ancestors()
        .find(|folder| named.is_some() && fs::canonicalize(folder).ok() == named);
    let checkout = workspace.filter(is_checkout).or_else(|| working.ancestors().find(is_checkout));
    checkout.or(workspace).unwrap_or(working).to_owned()
}

/// Completes the Windows forms `D:a.xml` and `\a.xml`, which no relative URI can express.
fn with_drive(path: &Path) -> PathBuf {
    let is_anchored =
        matches!(path.components().next(), Some(Component::Prefix(_) | Component::RootDir));
    let completed = (is_anchored && path.is_relative()).then(|| std::path::absolute(path).ok());
    completed.flatten().unwrap_or_else(|| path.to_owned())
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for step in path.components() {
        if step == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(step);
        }
    }
    plain
}
