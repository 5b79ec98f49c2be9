//! Drafts a first `niemcl.toml` from a package, a court's ECF policy response and the site's lists.
//!
//! `read_policy` reads the lists that the court assigns to elements. `DraftEntries` decides which
//! `[[list]]` and `[[bind]]` entries the file needs, and `write` turns them into text. `SampleSurvey`
//! finds the codes that sample messages use and that nothing checks.

mod court_policy;
mod elements;
mod entries;
mod files;
mod samples;
mod write;

pub(crate) use court_policy::read_policy;
pub(crate) use entries::DraftEntries;
pub(crate) use samples::SampleSurvey;
pub(crate) use write::RelativePaths;
