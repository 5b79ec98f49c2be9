//! Listing a folder, and explaining why a file is absent.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;

use hashbrown::HashSet;
use url::Url;

use super::{Location, unreadable};
use crate::finding::{Fault, Finding, Rule, Severity};

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$") || name == "__MACOSX"
}

/// What a folder holds.
#[derive(Default)]
struct Listing {
    files: Vec<PathBuf>,
    /// Symbolic links that lead to nothing.
    dangling_links: Vec<PathBuf>,
}

impl Location {
    /// The files under this folder, sorted, without hidden files, `__MACOSX` folders and the
    /// `~$` lock files that Excel keeps beside open workbooks.
    pub fn files(&self) -> Result<Vec<Self>, Fault> {
        self.files_with_warnings(&mut Vec::new())
    }

    /// As [`files`](Self::files), with a warning for each symbolic link that leads to nothing.
    pub fn files_with_warnings(
        &self,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<Vec<Self>, Fault> {
        let Some(folder) = self.disk_path() else {
            let prefix = self.inner_path();
            let paths =
                self.inner_paths().into_iter().filter_map(|path| path.strip_prefix(&prefix));
            let shown = paths.filter(|path| !path.split('/').any(is_hidden));
            return Ok(shown.map(|path| self.join_path(path)).collect());
        };
        let Listing { files, dangling_links } = self.list(folder)?;
        let locate =
            |path| Some(Self { store: self.store.clone(), url: Url::from_file_path(path).ok()? });
        warnings.extend(dangling_links.into_iter().filter_map(locate).map(|link| {
            let message = "this symbolic link leads to no file or folder";
            Finding::new(Rule::DanglingReference, link.place(), message)
                .citing(None)
                .with_severity(Severity::Warning)
                .advise("restore what it leads to, or remove it")
        }));
        Ok(files.into_iter().filter_map(locate).collect())
    }

    /// Linked folders are listed after the others, so that a folder is listed once, and by its own
    /// path if it has one here. A link to a folder that holds `top` is a loop, and is left out.
    fn list(&self, top: PathBuf) -> Result<Listing, Fault> {
        let real = |folder: &PathBuf| fs::canonicalize(folder).unwrap_or_else(|_| folder.clone());
        let mut listed: HashSet<_> = real(&top).ancestors().skip(1).map(PathBuf::from).collect();
        let (mut waiting, mut listing) = (VecDeque::from([top]), Listing::default());
        while let Some(folder) = waiting.pop_front() {
            let real_folder = real(&folder);
            if !listed.insert(real_folder.clone()) {
                continue;
            }
            self.add_to_watch(&folder);
            let is_new = |entry: &walkdir::DirEntry| {
                let inner = entry.path().strip_prefix(&folder).unwrap_or(entry.path());
                !is_hidden(&entry.file_name().to_string_lossy())
                    && (!entry.file_type().is_dir() || listed.insert(real_folder.join(inner)))
            };
            for entry in walkdir::WalkDir::new(&folder)
                .min_depth(1)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(is_new)
            {
                let entry = entry.map_err(|error| unreadable(&self.to_string(), &error.into()))?;
                if entry.file_type().is_dir() {
                    self.add_to_watch(entry.path());
                } else if entry.path().is_file() {
                    listing.files.push(entry.into_path());
                } else if entry.path().is_dir() {
                    waiting.push_back(entry.into_path());
                } else if !entry.path().exists() {
                    listing.dangling_links.push(entry.into_path());
                }
            }
        }
        listing.files.sort_unstable();
        Ok(listing)
    }

    /// The names of the folders in this one, in order.
    pub fn subfolders(&self) -> Vec<String> {
        let mut names: Vec<_> = match self.disk_path() {
            Some(folder) => {
                let entries = fs::read_dir(folder).into_iter().flatten().flatten();
                entries
                    .filter(|entry| entry.path().is_dir())
                    .map(|entry| entry.file_name().to_string_lossy().into_owned())
                    .collect()
            }
            None => {
                let prefix = self.inner_path();
                let paths = self
                    .inner_paths()
                    .into_iter()
                    .filter_map(|path| path.strip_prefix(&prefix)?.split_once('/'));
                paths.map(|(folder, _)| folder.to_owned()).collect()
            }
        };
        names.sort_unstable();
        names.dedup();
        names
    }

    /// If no file has exactly this path, the existing file whose path differs only in letter case.
    /// The answer is the same on file systems that ignore case.
    pub fn in_other_case(&self) -> Option<Self> {
        let Some(path) = self.disk_path() else {
            let wanted = self.inner_path().to_lowercase();
            let found =
                self.inner_paths().into_iter().find(|path| path.to_lowercase() == wanted)?;
            return (!self.is_file()).then(|| Self::root_of(self.store.clone()).join_path(found));
        };
        let mut real = PathBuf::new();
        for component in path.iter() {
            let entries = fs::read_dir(&real).into_iter().flatten().flatten();
            let alike: Vec<_> = entries
                .map(|e| e.file_name())
                .filter(|name| name.eq_ignore_ascii_case(component))
                .collect();
            let is_exact = alike.iter().any(|name| name == component);
            real.push(alike.iter().min().filter(|_| !is_exact).map_or(component, |name| name));
        }
        let url = Url::from_file_path(&real).ok().filter(|_| real != path && real.exists())?;
        Some(Self { store: self.store.clone(), url })
    }

    /// Why there is no file here, as the end of a sentence that names this location.
    pub fn why_absent(&self) -> String {
        if !self.is_local() {
            let is_path = self.url.has_authority()
                && matches!(self.url.host_str(), None | Some("inner.invalid"));
            if is_path {
                return "lies outside the package, and so is never opened".to_owned();
            }
            return "is not local, and nothing is ever fetched".to_owned();
        }
        match self.in_other_case() {
            Some(other) => format!("does not exist, though {other} differs only in letter case"),
            None if self.is_folder() => "is a folder".to_owned(),
            None => "does not exist".to_owned(),
        }
    }
}
