//! [`Init`]: drafting a first `niemcl.toml` for a package.

use std::path::{Path, PathBuf};

use crate::init::{DraftEntries, RelativePaths, read_policy};
use crate::{Error, Validator};

/// Drafts the settings file of a package.
///
/// ```
/// let draft = niemcl::Init::new("examples/towing").draft(".")?;
/// assert!(draft.text.contains("iepd = [\"examples/towing\"]"));
/// # Ok::<(), niemcl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Init {
    package: PathBuf,
    policy: Option<PathBuf>,
    lists: Vec<PathBuf>,
}

/// The text of a settings file, and what is left to do in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draft {
    /// The whole file.
    pub text: String,
    /// Bindings that were taken from the policy.
    pub bindings: usize,
    /// Files that were matched to the lists that they stand for.
    pub lists: usize,
    /// Empty or unresolved lists, each with a commented entry to fill.
    pub lists_to_fill: usize,
    /// Entries of the policy that were left as comments, since their meaning is unclear.
    pub unclear: usize,
    /// Commented bindings, for lists that are named like an element.
    pub suggested_bindings: usize,
}

impl Init {
    /// For a package as it was published: a folder or a ZIP.
    pub fn new(package: impl Into<PathBuf>) -> Self {
        Self { package: package.into(), policy: None, lists: Vec::new() }
    }

    /// Takes bindings from a court's ECF 4 or ECF 5 policy response.
    pub fn policy(mut self, file: impl Into<PathBuf>) -> Self {
        self.policy = Some(file.into());
        self
    }

    /// Adds a file, folder or ZIP of the site's lists. Each takes the place of an empty or
    /// unresolved list that has its name.
    pub fn lists(mut self, path: impl Into<PathBuf>) -> Self {
        self.lists.push(path.into());
        self
    }

    /// Drafts a file to be saved in `folder`, from which its paths start. Nothing is written.
    ///
    /// # Errors
    /// If the package, the policy or a list cannot be read.
    pub fn draft(&self, folder: impl AsRef<Path>) -> Result<Draft, Error> {
        let builder = Validator::builder().command_line_wording(true).iepd(&self.package);
        let set = builder.build()?.set;
        let policy = self
            .policy
            .as_deref()
            .map(|file| read_policy(file, &set.registry.limits))
            .transpose()?;
        let entries = DraftEntries::of(&set, policy.as_deref(), &self.lists)?;
        Ok(Draft {
            text: entries.text(&self.package, &RelativePaths::from(folder.as_ref())),
            bindings: entries.bindings(),
            lists: entries.lists_filled(),
            lists_to_fill: entries.lists_to_fill(),
            unclear: entries.unclear(),
            suggested_bindings: entries.suggestions.len(),
        })
    }
}
