//! Expanding the paths on the command line into the message files to validate.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::{GlobBuilder, GlobMatcher};
use niemcl::{MessageZip, Validator};

use crate::CommandError;

pub const STANDARD_INPUT: &str = "-";

/// The most findings that are listed for one ZIP, since a small one can hold millions.
const FINDINGS_PER_ZIP: usize = 100_000;

/// Each finding has a copy of its file's name, so a longer path in a ZIP is shown by its end.
const SHOWN_ENTRY_BYTES: usize = 400;

/// A message to validate, or a path that yielded none.
pub struct MessageFile {
    pub path: PathBuf,
    pub source: MessageSource,
}

/// Where a message's bytes are.
pub enum MessageSource {
    /// A file, or standard input.
    File,
    Zip {
        zip: Arc<MessageZip>,
        entry: String,
        /// The message's share of [`FINDINGS_PER_ZIP`].
        max_findings: NonZeroUsize,
    },
    /// The report lists it like any unreadable message.
    Unreadable(niemcl::Error),
}

impl MessageFile {
    fn unreadable(path: PathBuf, error: io::Error) -> Self {
        Self { source: MessageSource::Unreadable(niemcl::Error::unreadable(&path, error)), path }
    }
}

/// A path of the command line or of a folder. It can be found before the set is loaded.
pub enum ListedPath {
    Message(MessageFile),
    Zip(PathBuf),
}

impl ListedPath {
    fn of_file(path: PathBuf) -> Self {
        if is_zip(&path) {
            return Self::Zip(path);
        }
        Self::Message(MessageFile { path, source: MessageSource::File })
    }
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

    /// Expands a folder to its matching files, sorted.
    pub fn list(&self, path: PathBuf) -> Vec<ListedPath> {
        if path == Path::new(STANDARD_INPUT) {
            return vec![ListedPath::Message(MessageFile { path, source: MessageSource::File })];
        }
        if !path.is_dir() {
            return vec![ListedPath::of_file(path)];
        }
        let mut listed = self.in_folder(&path);
        if listed.is_empty() {
            listed.push(ListedPath::Message(self.without_match("folder", path)));
        }
        listed
    }

    /// Expands a ZIP to its matching files, within the validator's limits.
    pub fn open(&self, listed: ListedPath, validator: &Validator) -> Vec<MessageFile> {
        match listed {
            ListedPath::Message(message) => vec![message],
            ListedPath::Zip(path) => match self.in_zip(&path, validator) {
                none if none.is_empty() => vec![self.without_match("ZIP", path)],
                messages => messages,
            },
        }
    }

    /// A folder or ZIP with no match yields an error, so that it cannot pass in silence.
    fn without_match(&self, kind: &str, path: PathBuf) -> MessageFile {
        let patterns: Vec<_> = self.0.iter().map(|matcher| matcher.glob().glob()).collect();
        let reason =
            format!("the {kind} holds no {} file; --glob picks others", patterns.join(" or "));
        MessageFile::unreadable(path, io::Error::other(reason))
    }

    fn in_folder(&self, folder: &Path) -> Vec<ListedPath> {
        // Comparing whole paths orders siblings by name, without extracting the names.
        let entries = walkdir::WalkDir::new(folder)
            .follow_links(true)
            .sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()));
        let mut messages = Vec::new();
        for entry in entries {
            match entry {
                // macOS leaves "._" files of metadata beside the real ones.
                Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(b"._") => {}
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry)
                    if !self.matches(entry.path().strip_prefix(folder).unwrap_or(entry.path())) => {
                }
                Ok(entry) => messages.push(ListedPath::of_file(entry.into_path())),
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    // A symbolic link to an ancestor has no I/O error, and is skipped.
                    messages.extend(
                        error
                            .into_io_error()
                            .map(|error| ListedPath::Message(MessageFile::unreadable(path, error))),
                    );
                }
            }
        }
        messages
    }

    fn in_zip(&self, path: &Path, validator: &Validator) -> Vec<MessageFile> {
        let zip = match validator.open_zip(path) {
            Ok(zip) => Arc::new(zip),
            Err(error) => {
                return vec![MessageFile {
                    path: path.to_owned(),
                    source: MessageSource::Unreadable(error),
                }];
            }
        };
        let entries: Vec<_> = zip.paths().filter(|entry| self.matches(Path::new(entry))).collect();
        let share = NonZeroUsize::new(FINDINGS_PER_ZIP / entries.len().max(1));
        let max_findings = share.unwrap_or(NonZeroUsize::MIN);
        let message = |entry: &str| {
            let cut = entry.ceil_char_boundary(entry.len().saturating_sub(SHOWN_ENTRY_BYTES));
            let ellipsis = if cut > 0 { "…" } else { "" };
            MessageFile {
                path: format!("{}/{ellipsis}{}", path.display(), &entry[cut..]).into(),
                source: MessageSource::Zip {
                    zip: Arc::clone(&zip),
                    entry: entry.to_owned(),
                    max_findings,
                },
            }
        };
        entries.into_iter().map(message).collect()
    }

    /// `path` is relative to the folder or the ZIP.
    fn matches(&self, path: &Path) -> bool {
        self.0.iter().any(|matcher| {
            if matcher.glob().glob().contains('/') {
                matcher.is_match(path)
            } else {
                matcher.is_match(path.file_name().unwrap_or_default())
            }
        })
    }
}

/// A file that is named as XML or JSON is not opened to find out, since a run may have thousands.
fn is_zip(path: &Path) -> bool {
    let has_ending = |ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    let mut start = [0; 4];
    !has_ending("xml")
        && !has_ending("json")
        // Reading from a pipe would lose the bytes.
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && matches!(&start, b"PK\x03\x04" | b"PK\x05\x06")
}
