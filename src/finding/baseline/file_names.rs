//! One spelling for each file, so that two runs may name a file in different ways.

use std::path::{Path, PathBuf};

use crate::finding::PathVisibility;

/// Turns the names in reports into absolute paths with `/` between folders.
#[derive(Debug)]
pub(crate) struct FileNames {
    working_folder: PathBuf,
    /// The other folders in which the baseline's run may have been made.
    other_folders: Vec<PathBuf>,
    paths: PathVisibility,
}

impl FileNames {
    pub fn new<'p>(other_folders: impl Iterator<Item = &'p Path>, paths: PathVisibility) -> Self {
        let working_folder = std::env::current_dir().unwrap_or_default();
        let other_folders = other_folders.map(|folder| working_folder.join(folder)).collect();
        Self { working_folder, other_folders, paths }
    }

    /// The name of a file in the baseline, as this run would write it. A path that leads nowhere
    /// from the working directory may start from one of the other folders.
    pub(super) fn locate(&self, file: &str) -> String {
        let file = file.replace('\\', "/");
        // An ancestor that is a file is a ZIP.
        let exists = |path: &PathBuf| path.is_dir() || path.ancestors().any(Path::is_file);
        if exists(&self.working_folder.join(&file)) {
            return file;
        }
        let elsewhere = self.other_folders.iter().map(|folder| folder.join(&file)).find(exists);
        elsewhere.map_or(file, |path| path.display().to_string())
    }

    pub(super) fn of_message(&self, file: &str) -> String {
        normalize(&self.working_folder.join(file.replace('\\', "/")))
    }

    /// Where paths are hidden, a finding has only the last part of its file's path.
    pub(super) fn of_set_file(&self, file: &str) -> String {
        match self.paths {
            PathVisibility::Shown => self.of_message(file),
            PathVisibility::Hidden => file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned(),
        }
    }

    /// What a finding's file has beyond the name of its message, such as the name of a MIME part.
    pub fn within_message(message: &str, file: &str) -> String {
        file.strip_prefix(message).unwrap_or(file).replace('\\', "/")
    }
}

/// Resolves `.` and `..` without the file system, since the file may no longer exist.
fn normalize(path: &Path) -> String {
    let path = path.to_string_lossy();
    let mut steps = Vec::new();
    for step in path.split(['/', '\\']) {
        match step {
            "." => {}
            "" if steps.iter().any(|step: &&str| !step.is_empty()) => {}
            ".." if steps.len() > 1 => _ = steps.pop(),
            ".." => {}
            step => steps.push(step),
        }
    }
    steps.join("/")
}
