//! [`Init`]: drafting a first `niemcl.toml` for a package.

use std::path::{Path, PathBuf};

use crate::init::{DraftEntries, RelativePaths, SampleSurvey, read_policy};
use crate::{Builder, Error, Validator};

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
    samples: Vec<PathBuf>,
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
    /// Samples that were read to their end.
    pub samples: usize,
    /// The other samples, each with its name and the reason. The text lists them too.
    pub unread_samples: Vec<String>,
    /// Code elements and attributes that the samples use and that nothing checks.
    pub unchecked_codes: usize,
    /// Whether the samples have payloads, so that the file turns `payloads` on.
    pub has_payloads: bool,
}

impl Init {
    /// For a package as it was published: a folder or a ZIP.
    pub fn new(package: impl Into<PathBuf>) -> Self {
        Self { package: package.into(), policy: None, lists: Vec::new(), samples: Vec::new() }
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

    /// Adds a sample message, or a folder or ZIP of them, in XML or JSON. Each code that the samples
    /// use and that nothing checks gets a commented binding.
    pub fn samples(mut self, path: impl Into<PathBuf>) -> Self {
        self.samples.push(path.into());
        self
    }

    /// Drafts a file to be saved in `folder`, from which its paths start. Nothing is written.
    ///
    /// # Errors
    /// If the package, the policy or a list cannot be read, or a path has no sample.
    pub fn draft(&self, folder: impl AsRef<Path>) -> Result<Draft, Error> {
        // With every finding listed, the one that ends the reading of a sample cannot be left out.
        let builder =
            Validator::builder().command_line_wording(true).max_findings(0).iepd(&self.package);
        let mut set = builder.clone().build()?.set;
        let policy = self
            .policy
            .as_deref()
            .map(|file| read_policy(file, &set.registry.limits))
            .transpose()?;
        let mut entries = DraftEntries::of(&set, policy.as_deref(), &self.lists)?;
        let bindings = entries.bindings().count();
        if bindings > 0 && !self.samples.is_empty() {
            // What the policy binds is not unchecked.
            set = entries.bindings().fold(builder, Builder::bind).build()?.set;
        }
        entries.samples = SampleSurvey::of(&mut set, &self.samples)?;
        Ok(Draft {
            text: entries.text(&self.package, &RelativePaths::from(folder.as_ref())),
            bindings,
            lists: entries.lists_filled(),
            lists_to_fill: entries.lists_to_fill(),
            unclear: entries.unclear(),
            suggested_bindings: entries.suggestions.len(),
            samples: entries.samples.read,
            unchecked_codes: entries.sample_codes().len(),
            has_payloads: entries.samples.has_payloads,
            unread_samples: entries.samples.unread,
        })
    }
}
