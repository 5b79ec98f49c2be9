//! The JSON-LD contexts that the user supplies, and those that the catalogs map.

use std::sync::Arc;

use crate::catalog::Family;
use crate::finding::{Fault, Finding};
use crate::json::{Context, ContextFiles, Layer};
use crate::registry::Registry;
use crate::source::Location;

#[derive(Debug, Default)]
pub(crate) struct Contexts {
    /// In force before a message's own.
    pub supplied: Context,
    files: ContextFiles,
}

impl Contexts {
    pub(super) fn load(
        files: &[Location],
        registry: &Registry,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<Self, Fault> {
        let (contexts, mut supplied) = (Self::default(), Context::default());
        // A later layer wins, and so must the earlier file.
        for file in files.iter().rev() {
            warnings.extend(contexts.extend(
                &mut supplied,
                contexts.files.read(file, &registry.limits)?,
                registry,
            )?);
        }
        Ok(Self { supplied, ..contexts })
    }

    /// Reads now a file that a message may name. A fault in it is for that message.
    pub fn preload(&self, file: &Location, registry: &Registry) {
        if file.is_file() {
            let _ = self.files.read(file, &registry.limits);
        }
    }

    /// Returns the warnings about URLs that lead to no context.
    pub fn extend(
        &self,
        context: &mut Context,
        layers: Vec<Arc<Layer>>,
        registry: &Registry,
    ) -> Result<Vec<Finding>, Fault> {
        let locate = |url: &str| {
            [Family::Uri, Family::System]
                .into_iter()
                .find_map(|family| registry.catalogs.resolve(family, url)?.target)
        };
        self.files.extend(context, layers, locate, &registry.limits)
    }
}
