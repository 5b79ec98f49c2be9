//! The file that holds a baseline.

use std::path::PathBuf;

use crate::finding::{Baseline, Fault, FileNames};
use crate::set::SetOptions;
use crate::source::{FileAccess, Limit, Location, decode_text};

/// A JSON report that is to be the baseline.
#[derive(Clone, Debug)]
pub(crate) struct BaselineFile {
    pub path: PathBuf,
    /// The folder of the settings file that names it, if one does.
    pub settings_folder: Option<PathBuf>,
}

impl BaselineFile {
    pub fn read(&self, file_access: &FileAccess, options: &SetOptions) -> Result<Baseline, Fault> {
        let SetOptions { policy, limits, .. } = options;
        let location = Location::on_disk(&self.path)?.with_file_access(file_access);
        let name = location.to_string();
        // After a wrong guess at the encoding, fewer findings are known, so none passes by it.
        let text = decode_text(location.read(limits, Limit::ListSize)?, &name, &mut Vec::new())?;
        let folders = self.settings_folder.as_deref().into_iter().chain(self.path.parent());
        let names = FileNames::new(folders, policy.paths);
        Baseline::parse(&text, &name, names, policy.hint_style)
    }
}
