//! The files that a set was made from, and whether they have changed since.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// Notes the files and folders that a set reads or looks for, to tell when it is out of date.
///
/// Give it to [`Builder::watch`](crate::Builder::watch). Its clones share one record, which a build
/// that fails leaves behind too.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<Mutex<WatchedPaths>>);

/// The state of each watched path when it was first accessed.
#[derive(Debug, Default)]
struct WatchedPaths {
    /// `None` for a path at which there was nothing.
    stamps: BTreeMap<PathBuf, Option<FileStamp>>,
    is_closed: bool,
}

/// The metadata that shows whether a file has changed.
#[derive(Debug, PartialEq, Eq)]
struct FileStamp {
    size: u64,
    modified: Option<SystemTime>,
    /// A copy can keep the size and the time of the file that it replaces, but not these.
    #[cfg(unix)]
    inode: u64,
    #[cfg(unix)]
    inode_changed: [i64; 2],
}

impl FileStamp {
    fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let metadata = fs::metadata(path).ok()?;
        Some(Self {
            size: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: metadata.ino(),
            #[cfg(unix)]
            inode_changed: [metadata.ctime(), metadata.ctime_nsec()],
        })
    }
}

impl Watch {
    /// Whether a file or folder has changed, come or gone since the set first looked at it.
    pub fn has_changed(&self) -> bool {
        self.record().stamps.iter().any(|(path, stamp)| FileStamp::of(path) != *stamp)
    }

    /// Notes no further file. Call it before judging messages from others, since the identifiers
    /// in a message can make the set look for any number of files.
    pub fn close(&self) {
        self.record().is_closed = true;
    }

    /// Records the state of `path`. Call this before reading the file, so that no change is missed.
    pub(crate) fn add(&self, path: &Path) {
        let mut record = self.record();
        if !record.is_closed && !record.stamps.contains_key(path) {
            record.stamps.insert(path.to_owned(), FileStamp::of(path));
        }
    }

    /// Whether the set has looked for this file, or has read the ZIP that holds it.
    pub(crate) fn has_file(&self, path: &Path) -> bool {
        let record = self.record();
        let is_watched = |path: &Path| record.stamps.contains_key(path);
        is_watched(path) || path.ancestors().any(|zip| is_watched(zip) && zip.is_file())
    }

    fn record(&self) -> MutexGuard<'_, WatchedPaths> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
