//! A list to supply, and how to read it.

use std::path::PathBuf;

use crate::formats::ReadOptions;
use crate::set::{Input, ListInput};

/// A file for [`Builder::list_with`](crate::Builder::list_with), with options for reading it.
///
/// ```
/// use niemcl::{ListSource, Validator};
///
/// let classes = ListSource::new("examples/towing/lists/weight-classes.csv")
///     .identifier("urn:example:weight-class")
///     .header_row(1);
/// let lists = Validator::builder().list_with(classes).build_lists()?;
/// assert!(lists.resolve("urn:example:weight-class").resolved);
/// # Ok::<(), niemcl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ListSource {
    file: PathBuf,
    identifier: Option<String>,
    options: ReadOptions,
}

impl ListSource {
    /// A file, folder or ZIP. Without an [`identifier`](Self::identifier), its lists must declare
    /// their own.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self { file: file.into(), identifier: None, options: ReadOptions::default() }
    }

    /// Says that the file is the list with this identifier, whatever it declares.
    pub fn identifier(mut self, identifier: impl Into<String>) -> Self {
        self.identifier = Some(identifier.into());
        self
    }

    /// Of several lists or sheets, takes the one with this name or identifier.
    pub fn select(mut self, name: impl Into<String>) -> Self {
        self.options.select = Some(name.into());
        self
    }

    /// Says which line of a CSV file, or row of a sheet, names the columns. The first is 1.
    pub fn header_row(mut self, row: u64) -> Self {
        self.options.header_row = Some(row);
        self
    }

    /// Says which column holds the codes, and so is `#code`.
    pub fn code_column(mut self, name: impl Into<String>) -> Self {
        self.options.code_column = Some(name.into());
        self
    }

    pub(super) fn into_input(self) -> ListInput {
        let (file, options) = (Input::Disk(self.file), self.options);
        match self.identifier {
            Some(identifier) => ListInput::Named { identifier, file, options },
            None => ListInput::Declared { file, options },
        }
    }
}
