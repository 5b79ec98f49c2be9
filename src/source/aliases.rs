//! Display names for files that hide their paths.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

/// Shows each file by its file name alone. Findings must still tell files apart, so a second file
/// with the same name is shown as `2/NAME`, and so on.
#[derive(Debug, Default)]
pub(crate) struct FileAliases {
    by_name: Mutex<HashMap<String, Vec<PathBuf>>>,
}

impl FileAliases {
    pub fn of(&self, path: &Path) -> String {
        let name = path.file_name().unwrap_or(".".as_ref()).to_string_lossy().into_owned();
        let mut by_name = self.by_name.lock().unwrap_or_else(PoisonError::into_inner);
        let known = by_name.get(&name).and_then(|paths| paths.iter().position(|own| own == path));
        let number = match known {
            Some(index) => index + 1,
            // Not recorded, since a message can name any number of files that do not exist.
            None if !path.exists() => 1,
            None => {
                let paths = by_name.entry(name.clone()).or_default();
                paths.push(path.to_owned());
                paths.len()
            }
        };
        if number == 1 { name } else { format!("{number}/{name}") }
    }
}
