//! Reading the entries of a ZIP file without extracting it to disk.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use zip::ZipArchive;

use super::{Limit, Limits, Location, unreadable};
use crate::finding::{Fault, Place};

/// An open ZIP file, which threads may share.
#[derive(Debug)]
pub(crate) struct Archive {
    name: String,
    /// Each file's index in the ZIP, by its path with forward slashes.
    entries: BTreeMap<String, usize>,
    /// The paths of the files that cannot be read: they repeat an earlier path, or have `..`.
    pub unreachable: Vec<String>,
    limits: Limits,
    state: Mutex<ArchiveReader>,
}

/// A file on disk, or bytes in memory.
trait ReadSeek: Read + Seek + Send + std::fmt::Debug {}

impl<T: Read + Seek + Send + std::fmt::Debug> ReadSeek for T {}

/// The ZIP reader, and the entries and bytes that have counted against the size limit.
#[derive(Debug)]
struct ArchiveReader {
    zip: ZipArchive<Box<dyn ReadSeek>>,
    unpacked: HashSet<usize>,
    unpacked_bytes: u64,
}

impl Archive {
    pub fn open(path: &Path, name: &str, limits: &Limits) -> Result<Self, Fault> {
        let file = File::open(path).map_err(|error| unreadable(name, &error))?;
        Self::new(Box::new(BufReader::new(file)), name, limits)
    }

    /// A ZIP that is not on disk is held in memory.
    pub fn of_file(file: &Location, limits: &Limits) -> Result<Self, Fault> {
        let name = file.to_string();
        match file.disk_path() {
            Some(path) => Self::open(&path, &name, limits),
            None => Self::in_memory(file.read(limits, Limit::ZipSize)?, &name, limits),
        }
    }

    fn new(bytes: Box<dyn ReadSeek>, name: &str, limits: &Limits) -> Result<Self, Fault> {
        let read_error = |error: zip::result::ZipError| unreadable(name, &io::Error::other(error));
        let zip = ZipArchive::new(bytes).map_err(read_error)?;
        if !limits.allows(Limit::ZipEntries, zip.len()) {
            return Err(limits.exceeded(Limit::ZipEntries, "the ZIP", Place::in_file(name)));
        }
        let (mut entries, mut unreachable) = (BTreeMap::new(), Vec::new());
        for (number, entry) in zip.file_names().enumerate() {
            // Some Windows tools store backslashes.
            let entry = entry.map_err(read_error)?.replace('\\', "/");
            let segments: Vec<_> =
                entry.split('/').filter(|segment| !matches!(*segment, "" | ".")).collect();
            if !entry.ends_with('/')
                && (segments.contains(&"..")
                    || *entries.entry(segments.join("/")).or_insert(number) != number)
            {
                unreachable.push(entry);
            }
        }
        let state = Mutex::new(ArchiveReader { zip, unpacked: HashSet::new(), unpacked_bytes: 0 });
        Ok(Self { name: name.to_owned(), entries, unreachable, limits: *limits, state })
    }

    pub fn in_memory(bytes: Vec<u8>, name: &str, limits: &Limits) -> Result<Self, Fault> {
        Self::new(Box::new(Cursor::new(bytes)), name, limits)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// Fails unless this ZIP can serve as a folder of messages.
    pub fn require_messages(&self) -> Result<(), Fault> {
        let office_parts = ["[Content_Types].xml", "META-INF/manifest.xml"];
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let why = if office_parts.iter().any(|part| self.contains(part)) {
            "it is an Office document, and no message; validate the XML or JSON that was sent"
        } else if state.zip.has_duplicate_names() {
            // `ZipArchive` shows only the last file of each name.
            "it has several files of one name, which cannot all be read; pack it again"
        } else {
            return Ok(());
        };
        Err(unreadable(self.name(), &io::Error::other(why)))
    }

    pub fn contains(&self, path: &str) -> bool {
        self.entries.contains_key(path)
    }

    /// The bytes of one entry. Only entries that are read count against the limit, each once.
    pub fn read(&self, path: &str) -> Result<Vec<u8>, Fault> {
        let name = format!("{}/{path}", self.name);
        let read_error = |error: io::Error| unreadable(&name, &error);
        let number =
            *self.entries.get(path).ok_or_else(|| read_error(io::ErrorKind::NotFound.into()))?;
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let ArchiveReader { zip, unpacked, unpacked_bytes } = &mut *state;
        let entry = zip.by_index(number).map_err(|error| read_error(io::Error::other(error)))?;
        let size = entry.size();
        if !unpacked.contains(&number) {
            if unpacked_bytes.saturating_add(size) > self.limits.get(Limit::ZipSize) {
                let what = "what the ZIP unpacks to";
                return Err(self.limits.exceeded(Limit::ZipSize, what, Place::in_file(&name)));
            }
            unpacked.insert(number);
            *unpacked_bytes += size;
        }
        let mut bytes = Vec::new();
        // The stated size is within the limit, but the real size may be larger.
        let capacity = usize::try_from(size).unwrap_or(usize::MAX).saturating_add(1);
        bytes.try_reserve_exact(capacity).map_err(|error| read_error(error.into()))?;
        entry.take(size.saturating_add(1)).read_to_end(&mut bytes).map_err(read_error)?;
        if bytes.len() as u64 > size {
            return Err(read_error(io::Error::other("it is larger than the ZIP states")));
        }
        Ok(bytes)
    }
}
