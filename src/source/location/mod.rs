//! Where a file is, and how references in it lead to others.

mod folder;
mod read;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::fs::{self, File};
use std::io;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use url::Url;

use super::{Archive, FileAccess, Limits};
use crate::finding::{Fault, Finding, Place, Rule};

/// Files held in memory, by their relative paths.
pub(crate) type MemoryFiles = BTreeMap<String, Cow<'static, [u8]>>;

/// The placeholder URL for the root of a ZIP or of the in-memory files. It is one folder deep, so
/// that a path which leaves the root through `..` can be detected.
const INNER_ROOT: &str = "http://inner.invalid/top/";

/// The error codes of Windows for a file that another program has opened for itself, or locked.
const SHARING_VIOLATION: i32 = 32;
const LOCK_VIOLATION: i32 = 33;

/// A file or folder. It need not exist.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    store: Store,
    url: Url,
}

/// The storage that a location is in.
#[derive(Clone, Debug)]
enum Store {
    /// `shown_from` is the working directory, if the user's path was relative to it.
    Disk {
        shown_from: Option<Arc<Url>>,
        file_access: FileAccess,
    },
    Zip(Arc<Archive>),
    Memory(Arc<MemoryFiles>),
    /// Anything that is never opened: the network, or the outside of a ZIP.
    Remote {
        shown: String,
    },
}

/// The error for a file that cannot be read. If `error` wraps a finding, as it may from a
/// decompressing reader, that finding is the result.
pub(crate) fn unreadable(file: &str, error: &io::Error) -> Fault {
    if let Some(finding) = error.get_ref().and_then(|inner| inner.downcast_ref::<Finding>()) {
        return finding.clone().into();
    }
    // An `io::Error` cannot be cloned.
    let copy = match error.raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::new(error.kind(), error.to_string()),
    };
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ if cfg!(windows)
            && matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION)) =>
        {
            "another program has locked it; close it there, and try again".to_owned()
        }
        _ => error.to_string(),
    };
    Finding::new(Rule::UnreadableFile, Place::in_file(file), format!("cannot be read: {reason}"))
        .caused_by(copy)
        .into()
}

/// Opens a message that the user named. Unlike a file of the set, it may be a pipe.
pub(crate) fn open_message(path: &Path) -> Result<File, Fault> {
    File::open(path).map_err(|error| unreadable(&path.display().to_string(), &error))
}

impl Location {
    pub fn on_disk(path: &Path) -> Result<Self, Fault> {
        let fault = |error: io::Error| unreadable(&path.display().to_string(), &error);
        let mut absolute = std::path::absolute(path).map_err(fault)?;
        // After a symbolic link, only the system knows where `..` leads.
        let goes_up = absolute.ancestors().find(|ancestor| ancestor.ends_with(".."));
        if let Some(goes_up) = goes_up
            && let (Ok(real), Ok(rest)) =
                (fs::canonicalize(goes_up), absolute.strip_prefix(goes_up))
        {
            absolute = real.join(rest);
        }
        let url = if absolute.is_dir() {
            Url::from_directory_path(&absolute)
        } else {
            Url::from_file_path(&absolute)
        };
        let url =
            url.map(keep_share_host).map_err(|()| fault(io::ErrorKind::InvalidFilename.into()))?;
        let working = std::env::current_dir().ok().filter(|_| path.is_relative());
        let shown_from = working
            .and_then(|dir| Url::from_directory_path(dir).ok())
            .map(keep_share_host)
            .map(Arc::new);
        Ok(Self { store: Store::Disk { shown_from, file_access: FileAccess::default() }, url })
    }

    pub fn with_file_access(mut self, given: &FileAccess) -> Self {
        if let Store::Disk { file_access: custody, .. } = &mut self.store {
            custody.clone_from(given);
        }
        self
    }

    /// The root folder of this file, which must be a ZIP on disk.
    pub fn open_zip_on_disk(&self, limits: &Limits) -> Result<Self, Fault> {
        let name = self.to_string();
        let nested = || unreadable(&name, &io::Error::other("a ZIP must be a file on disk"));
        Ok(Self::zip_root(Archive::open(&self.disk_path().ok_or_else(nested)?, &name, limits)?))
    }

    /// The root folder of this ZIP, which may be on disk, in another ZIP or in memory.
    pub fn open_zip(&self, limits: &Limits) -> Result<Self, Fault> {
        Ok(Self::zip_root(Archive::of_file(self, limits)?))
    }

    /// The root folder of an open ZIP.
    pub fn zip_root(archive: Archive) -> Self {
        Self::root_of(Store::Zip(Arc::new(archive)))
    }

    /// The folder that holds `files`.
    pub fn in_memory(files: MemoryFiles) -> Self {
        Self::root_of(Store::Memory(Arc::new(files)))
    }

    fn root_of(store: Store) -> Self {
        Self { store, url: Url::parse(INNER_ROOT).expect("INNER_ROOT is a URL") }
    }

    /// Where a URI reference in this file leads. Backslashes are read as slashes.
    pub fn join(&self, reference: &str) -> Self {
        let reference = reference.trim();
        let slashed = reference.replace('\\', "/");
        let has_drive =
            matches!(slashed.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic());
        let spelled = if has_drive { format!("file:///{slashed}") } else { slashed };
        let remote =
            |url: Url, shown: &str| Self { store: Store::Remote { shown: shown.to_owned() }, url };
        let Ok(url) = self.url.join(&spelled) else { return remote(self.url.clone(), reference) };
        let is_local = match &self.store {
            // A file: URL with a host is a network share, unless this file is on that share.
            Store::Disk { .. } => {
                url.scheme() == "file" && (url.host().is_none() || url.host() == self.url.host())
            }
            Store::Zip(_) | Store::Memory(_) => url.as_str().starts_with(INNER_ROOT),
            Store::Remote { .. } => false,
        };
        match url.host_str() {
            _ if is_local => Self { store: self.store.clone(), url },
            Some("inner.invalid") => remote(url, reference),
            _ => remote(url.clone(), url.as_str()),
        }
    }

    /// Where a plain relative path leads. Unlike in a URI reference, `%`, `#` and `?` are literal.
    pub fn join_path(&self, path: &str) -> Self {
        self.join(&format!(
            "./{}",
            path.replace('%', "%25").replace('#', "%23").replace('?', "%3F")
        ))
    }

    /// This location with `suffix` appended, or `None` if the result is outside this location.
    pub fn with_suffix(&self, suffix: &str) -> Option<Self> {
        let suffix = suffix.replace('?', "%3F").replace('#', "%23");
        let url = Url::parse(&format!("{}{suffix}", self.url)).ok()?;
        if let Store::Remote { shown } = &self.store {
            return Some(Self { store: Store::Remote { shown: format!("{shown}{suffix}") }, url });
        }
        // An escaped slash hides `..` from the URL parser, but not from the file system.
        let path = percent_decode_str(url.path()).decode_utf8_lossy();
        let goes_up = path.split(['/', '\\']).any(|segment| {
            segment.starts_with("..") && segment.trim_end_matches(['.', ' ']).is_empty()
        });
        // After the folder `lists`, a suffix may spell the file `lists-b.csv`, but must not lead
        // into the neighbouring folder `lists-private`.
        let added = path
            .get(percent_decode_str(self.url.path()).decode_utf8_lossy().len()..)
            .unwrap_or_default();
        let is_sibling = !self.as_uri().ends_with('/')
            && !added.starts_with('/')
            && added.contains(['/', '\\'])
            && self.is_folder();
        let stays = url.as_str().starts_with(self.url.as_str()) && !goes_up && !is_sibling;
        stays.then(|| Self { store: self.store.clone(), url: url.clone() })
    }

    pub fn is_local(&self) -> bool {
        !matches!(self.store, Store::Remote { .. })
    }

    pub fn is_file(&self) -> bool {
        match &self.store {
            Store::Disk { .. } => self.disk_path().is_some_and(|path| path.is_file()),
            Store::Zip(archive) => archive.contains(&self.inner_path()),
            Store::Memory(files) => files.contains_key(&self.inner_path()),
            Store::Remote { .. } => false,
        }
    }

    pub fn is_folder(&self) -> bool {
        match self.disk_path() {
            Some(path) => path.is_dir(),
            None => {
                let folder = self.inner_path();
                self.url.path().ends_with('/')
                    && self.inner_paths().iter().any(|path| path.starts_with(&folder))
            }
        }
    }

    /// The last segment of the path.
    pub fn file_name(&self) -> String {
        let last = self.url.path().rsplit('/').next().unwrap_or_default();
        percent_decode_str(last).decode_utf8_lossy().into_owned()
    }

    /// Whether the file name ends with `ending`, ignoring case. `ending` must be in lower case.
    pub fn has_ending(&self, ending: &str) -> bool {
        self.file_name().to_lowercase().ends_with(ending)
    }

    /// What follows the `#` of the reference that led here.
    pub fn fragment(&self) -> Option<String> {
        let fragment = self.url.fragment().filter(|fragment| !fragment.is_empty())?;
        Some(percent_decode_str(fragment).decode_utf8_lossy().into_owned())
    }

    pub fn without_fragment(mut self) -> Self {
        self.url.set_fragment(None);
        self
    }

    /// The absolute URI, by which a catalog may map this location.
    pub fn as_uri(&self) -> &str {
        self.url.as_str()
    }

    /// How many folders deep this is.
    pub fn depth(&self) -> usize {
        self.url.path().matches('/').count()
    }

    /// How many leading folders the paths of two files share. Zero if their stores differ.
    pub fn folders_shared_with(&self, other: &Self) -> usize {
        let is_same_store = match (&self.store, &other.store) {
            (Store::Zip(own), Store::Zip(others)) => Arc::ptr_eq(own, others),
            (Store::Disk { .. }, Store::Disk { .. }) | (Store::Memory(_), Store::Memory(_)) => true,
            _ => false,
        };
        let segments = self.url.path().split('/').zip(other.url.path().split('/'));
        let alike = segments.take_while(|(own, others)| is_same_store && own == others).count();
        alike.min(self.depth())
    }

    /// A key that is equal for any two paths to one file.
    pub fn identity(&self) -> FileIdentity {
        match self.lexical_identity() {
            FileIdentity::Disk(path) => FileIdentity::Disk(fs::canonicalize(&path).unwrap_or(path)),
            other => other,
        }
    }

    /// Like `identity`, but without asking the file system, so two paths to one file may differ.
    pub fn lexical_identity(&self) -> FileIdentity {
        match &self.store {
            Store::Disk { .. } => FileIdentity::Disk(self.disk_path().unwrap_or_default()),
            Store::Zip(archive) => {
                FileIdentity::Inner { store: Arc::as_ptr(archive).addr(), path: self.inner_path() }
            }
            Store::Memory(files) => {
                FileIdentity::Inner { store: Arc::as_ptr(files).addr(), path: self.inner_path() }
            }
            Store::Remote { shown } => FileIdentity::Remote(shown.clone()),
        }
    }

    pub fn place(&self) -> Place {
        Place::in_file(self.to_string())
    }

    pub(super) fn disk_path(&self) -> Option<PathBuf> {
        match self.store {
            // Every disk access starts here, so the watch sees each path.
            Store::Disk { .. } => {
                self.url.to_file_path().ok().inspect(|path| self.add_to_watch(path))
            }
            _ => None,
        }
    }

    fn add_to_watch(&self, path: &Path) {
        if let Store::Disk { file_access: FileAccess { watch: Some(watch), .. }, .. } = &self.store
        {
            watch.add(path);
        }
    }

    /// The path within a ZIP or the in-memory files.
    fn inner_path(&self) -> String {
        let path = self.url.path().strip_prefix("/top/").unwrap_or_default();
        percent_decode_str(path).decode_utf8_lossy().replace("//", "/")
    }

    /// The paths of all files in the same ZIP or set of in-memory files.
    fn inner_paths(&self) -> Vec<&str> {
        match &self.store {
            Store::Zip(archive) => archive.paths().collect(),
            Store::Memory(files) => files.keys().map(String::as_str).collect(),
            Store::Disk { .. } | Store::Remote { .. } => Vec::new(),
        }
    }
}

/// A key that tells files apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FileIdentity {
    Disk(PathBuf),
    Inner { store: usize, path: String },
    Remote(String),
}

/// In a `file:` URL, `localhost` means no host (RFC 8089), so a share on `\\localhost` needs the
/// machine's address instead.
fn keep_share_host(mut url: Url) -> Url {
    if url.host_str() == Some("localhost") {
        // Only a URL without a path could refuse a host.
        let _ = url.set_ip_host(Ipv4Addr::LOCALHOST.into());
    }
    url
}

/// On Windows, no relative path leads from one drive or share to another.
fn is_same_drive(one: &Url, other: &Url) -> bool {
    !cfg!(windows) || one.path().split('/').nth(1) == other.path().split('/').nth(1)
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.store {
            Store::Disk { file_access: FileAccess { aliases: Some(aliases), .. }, .. } => {
                f.write_str(&aliases.of(&self.url.to_file_path().unwrap_or_default()))
            }
            Store::Disk { shown_from, .. } => match shown_from
                .as_ref()
                .filter(|from| is_same_drive(from, &self.url))
                .and_then(|from| from.make_relative(&self.url))
            {
                Some(relative) if matches!(relative.as_str(), "" | "/") => f.write_str("."),
                Some(relative) => f.write_str(&percent_decode_str(&relative).decode_utf8_lossy()),
                None => match self.disk_path() {
                    Some(path) => path.display().fmt(f),
                    None => self.url.fmt(f),
                },
            },
            Store::Zip(archive) => write!(f, "{}/{}", archive.name(), self.inner_path()),
            Store::Memory(_) => f.write_str(&self.inner_path()),
            Store::Remote { shown } => f.write_str(shown),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_do_not_leave_a_store() {
        let catalog = Location::in_memory(MemoryFiles::new()).join_path("a/catalog.xml");
        assert_eq!(catalog.join(r"..\my%20lists\b.csv").to_string(), "my lists/b.csv");
        for outside in
            ["../../b.csv", "/etc/hosts", "file:///etc/hosts", r"C:\b.csv", "https://example.org/b"]
        {
            assert!(!catalog.join(outside).is_local(), "{outside}");
        }
    }

    #[test]
    fn a_suffix_stays_under_its_prefix() {
        let prefix = Location::on_disk(Path::new("catalog.xml")).unwrap().join("lists/");
        assert_eq!(prefix.with_suffix("x/../a.csv").unwrap().to_string(), "lists/a.csv");
        for suffix in
            ["../a.csv", "%2e%2e/a.csv", "..%2Fa.csv", "..%5Ca.csv", r"..\a.csv", "x/../../a"]
        {
            assert!(prefix.with_suffix(suffix).is_none(), "{suffix}");
        }
    }
}
