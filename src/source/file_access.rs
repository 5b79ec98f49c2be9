//! Options for how files on disk are named in findings and watched for changes.

use std::sync::Arc;

use super::{FileAliases, Watch};

/// How files on disk are named and watched. A location inherits this from the one that refers to
/// it.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileAccess {
    /// If set, findings show these names instead of paths.
    pub aliases: Option<Arc<FileAliases>>,
    pub watch: Option<Watch>,
}
