//! A ZIP file as a folder of messages.

use std::io;
use std::path::Path;

use crate::source::{Archive, unreadable};
use crate::{Error, Validator};

/// A ZIP of messages, which is read within the validator's limits on ZIPs. Threads may share it.
///
/// ```no_run
/// # let validator = niemcl::Validator::builder().build()?;
/// let zip = validator.open_zip("monday.zip")?;
/// for path in zip.paths().filter(|path| path.ends_with(".xml")) {
///     validator.validate_reader(path, zip.read(path)?.as_slice())?.assert_valid();
/// }
/// # Ok::<(), niemcl::Error>(())
/// ```
#[derive(Debug)]
pub struct MessageZip(Archive);

impl Validator {
    /// Opens a ZIP of messages.
    ///
    /// # Errors
    /// If the file cannot be read as a ZIP, has too many entries, or is an Office document.
    pub fn open_zip(&self, path: impl AsRef<Path>) -> Result<MessageZip, Error> {
        let name = path.as_ref().display().to_string();
        MessageZip::new(Archive::open(path.as_ref(), &name, &self.set.registry.limits)?)
    }

    /// [`open_zip`](Self::open_zip), for a ZIP in memory. `name` is what errors call it.
    ///
    /// # Errors
    /// As for [`open_zip`](Self::open_zip).
    pub fn open_zip_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<MessageZip, Error> {
        MessageZip::new(Archive::in_memory(bytes, name, &self.set.registry.limits)?)
    }
}

impl MessageZip {
    fn new(archive: Archive) -> Result<Self, Error> {
        archive.require_messages()?;
        Ok(Self(archive))
    }

    /// The paths of its files, sorted, with `/` between folders. The metadata that macOS adds is
    /// left out. A path that repeats another, or leads out of the ZIP, comes last and cannot be read.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let is_metadata =
            |path: &str| path.split('/').any(|name| name == "__MACOSX" || name.starts_with("._"));
        let unreachable = self.0.unreachable.iter().map(String::as_str);
        self.0.paths().chain(unreachable).filter(move |path| !is_metadata(path))
    }

    /// The bytes of one file.
    ///
    /// # Errors
    /// If the file is missing, damaged or encrypted, or takes the ZIP past [`Limit::ZipSize`](crate::Limit::ZipSize).
    pub fn read(&self, path: &str) -> Result<Vec<u8>, Error> {
        if self.0.unreachable.iter().any(|known| known == path) {
            let why =
                io::Error::other("its path repeats another or leads out of the ZIP; pack it again");
            return Err(unreadable(&format!("{}/{path}", self.0.name()), &why).into());
        }
        Ok(self.0.read(path)?)
    }
}
