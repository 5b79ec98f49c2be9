//! The bytes of a file.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};

use super::{Location, Store, unreadable};
use crate::finding::Fault;
use crate::source::{Limit, Limits, decode_first_bytes};

/// An open file and its size in bytes.
pub(crate) struct OpenedFile {
    pub reader: Box<dyn Read>,
    pub size: u64,
}

impl Location {
    /// The file as a stream, however large.
    pub fn open(&self) -> Result<Box<dyn Read>, Fault> {
        Ok(self.open_sized()?.reader)
    }

    pub fn size_on_disk(&self) -> Option<u64> {
        Some(fs::metadata(self.disk_path()?).ok()?.len())
    }

    /// The bytes of the file, if its size is within `limit`.
    pub fn read(&self, limits: &Limits, limit: Limit) -> Result<Vec<u8>, Fault> {
        let mut opened = self.open_within(limits, limit)?;
        let fault = |error: io::Error| unreadable(&self.to_string(), &error);
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(opened.size as usize).map_err(|error| fault(error.into()))?;
        opened.reader.read_to_end(&mut bytes).map_err(fault)?;
        Ok(bytes)
    }

    /// The first bytes of the file: enough to tell its format.
    pub fn first_bytes(&self) -> Result<Vec<u8>, Fault> {
        let (mut input, mut first_bytes) = (self.open()?, Vec::with_capacity(1024));
        for length in [1 << 10, 1 << 20] {
            let read = input.by_ref().take(length).read_to_end(&mut first_bytes);
            read.map_err(|error| unreadable(&self.to_string(), &error))?;
            if !decode_first_bytes(&first_bytes).trim().is_empty() {
                break;
            }
        }
        Ok(first_bytes)
    }

    /// The file as a stream, if its size is within `limit`.
    pub fn open_within(&self, limits: &Limits, limit: Limit) -> Result<OpenedFile, Fault> {
        let opened = self.open_sized()?;
        if opened.size > limits.get(limit) {
            return Err(limits.exceeded(limit, "the file", self.place()));
        }
        Ok(opened)
    }

    fn open_sized(&self) -> Result<OpenedFile, Fault> {
        let fault = |error: io::Error| unreadable(&self.to_string(), &error);
        let bytes: Cow<'static, [u8]> = match &self.store {
            Store::Disk { .. } => {
                let path = self.disk_path().unwrap_or_default();
                let metadata = fs::metadata(&path).map_err(fault)?;
                // Opening a pipe or a device could wait for ever.
                if !metadata.is_file() {
                    let kind = if metadata.is_dir() {
                        "it is a folder"
                    } else {
                        "it is not a regular file"
                    };
                    return Err(fault(io::Error::other(kind)));
                }
                return Ok(OpenedFile {
                    reader: Box::new(File::open(path).map_err(fault)?),
                    size: metadata.len(),
                });
            }
            Store::Zip(archive) => archive.read(&self.inner_path())?.into(),
            Store::Memory(files) => files
                .get(&self.inner_path())
                .cloned()
                .ok_or_else(|| fault(io::ErrorKind::NotFound.into()))?,
            Store::Remote { .. } => return Err(fault(io::Error::other("it is not local"))),
        };
        Ok(OpenedFile { size: bytes.len() as u64, reader: Box::new(Cursor::new(bytes)) })
    }
}
