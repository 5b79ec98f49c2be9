//! Expanding the paths on the command line into the message files to validate.

use std::io;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::CommandError;

pub const STANDARD_INPUT: &str = "-";

/// A message to validate, or a path that yielded none.
pub struct MessageFile {
    pub path: PathBuf,
    /// Why the path cannot be read. The report lists it like any unreadable message.
    pub error: Option<io::Error>,
}

/// The `--glob` patterns, which select the messages in a folder.
pub struct MessageGlobs(Vec<GlobMatcher>);

impl MessageGlobs {
    pub fn new(patterns: &[String]) -> Result<Self, CommandError> {
        let compile = |pattern: &String| {
            let slashed = pattern.replace('\\', "/");
            let glob = GlobBuilder::new(slashed.trim_start_matches("./"))
                .case_insensitive(true)
                .literal_separator(true)
                .build();
            glob.map(|glob| glob.compile_matcher()).map_err(|error| {
                CommandError::Usage(format!("--glob {pattern} is no pattern: {}", error.kind()))
            })
        };
        patterns.iter().map(compile).collect::<Result<_, _>>().map(Self)
    }

    /// Expands a folder to its matching files, sorted. A folder with no match yields an error, so
    /// that it cannot pass in silence.
    pub fn expand(&self, path: PathBuf) -> Vec<MessageFile> {
        if path == Path::new(STANDARD_INPUT) || !path.is_dir() {
            return vec![MessageFile { path, error: None }];
        }
        let message = |entry: Result<walkdir::DirEntry, walkdir::Error>| match entry {
            // macOS leaves "._" files of metadata beside the real ones.
            Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b"._") => None,
            Ok(entry) => (entry.file_type().is_file() && self.matches(&entry, &path))
                .then(|| MessageFile { path: entry.into_path(), error: None }),
            // A symbolic link to an ancestor has no I/O error, and is skipped.
            Err(error) => Some(MessageFile {
                path: error.path().unwrap_or(&path).to_owned(),
                error: Some(error.into_io_error()?),
            }),
        };
        // Comparing whole paths orders siblings by name, without extracting the names.
        let entries = walkdir::WalkDir::new(&path)
            .follow_links(true)
            .sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()));
        let messages: Vec<_> = entries.into_iter().filter_map(message).collect();
        if messages.is_empty() {
            let patterns: Vec<_> = self.0.iter().map(|matcher| matcher.glob().glob()).collect();
            let reason =
                format!("the folder holds no {} file; --glob picks others", patterns.join(" or "));
            return vec![MessageFile { path, error: Some(io::Error::other(reason)) }];
        }
        messages
    }

    fn matches(&self, entry: &walkdir::DirEntry, folder: &Path) -> bool {
        self.0.iter().any(|matcher| {
            if matcher.glob().glob().contains('/') {
                matcher.is_match(entry.path().strip_prefix(folder).unwrap_or(entry.path()))
            } else {
                matcher.is_match(entry.file_name())
            }
        })
    }
}
