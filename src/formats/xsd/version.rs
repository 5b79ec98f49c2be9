//! The NIEM version that some schemas or lists are written for.

use crate::niem::NiemVersion;
use crate::source::{Limits, Location};
use crate::xml::root_element;

/// The schemas of one package agree, so a few of them are enough.
const MAX_FILES: usize = 40;

/// The latest version that the files' root elements name, as a target namespace or in a claim.
pub(crate) fn niem_version_of<'a>(
    files: impl IntoIterator<Item = &'a Location>,
    limits: &Limits,
) -> Option<NiemVersion> {
    let roots =
        files.into_iter().take(MAX_FILES).filter_map(|file| root_element(file, limits).ok());
    let versions = roots.filter_map(|root| {
        let values =
            root.attributes.iter().flat_map(|attribute| attribute.value.split_whitespace());
        NiemVersion::latest_of(values)
    });
    versions.max()
}
