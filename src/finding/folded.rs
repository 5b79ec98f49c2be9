//! Folds repeated findings into one with a count, so that one frequent fault does not hide others.

use hashbrown::HashMap;

use super::{Citation, Finding, Repeat, Rule, Severity};

/// How many repeats keep their place and message.
const REPEATS_LISTED: usize = 10;

/// Findings about a set, in the order in which they were made, with repeats folded.
#[derive(Debug)]
pub(crate) struct FoldedFindings {
    kept: Vec<Finding>,
    folds: HashMap<FoldKey, Fold>,
    repeats: RepeatHandling,
}

/// What becomes of findings that repeat one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RepeatHandling {
    /// The first few are kept, and the last of those counts the rest.
    Fold,
    Keep,
}

/// Findings with equal keys are repeats of one fault.
#[derive(Debug, PartialEq, Eq, Hash)]
struct FoldKey {
    rule: Rule,
    spec: Option<Citation>,
    severity: Severity,
    file: Option<String>,
}

/// The findings that were kept for one [`FoldKey`].
#[derive(Debug, Default)]
struct Fold {
    kept: usize,
    /// The index of the last of them.
    last: usize,
}

impl Default for FoldedFindings {
    fn default() -> Self {
        Self::new(RepeatHandling::Fold)
    }
}

impl FoldedFindings {
    pub fn new(repeats: RepeatHandling) -> Self {
        Self { kept: Vec::new(), folds: HashMap::new(), repeats }
    }

    pub fn push(&mut self, finding: Finding) {
        let (keep, file) = match finding.rule {
            _ if self.repeats == RepeatHandling::Keep => return self.kept.push(finding),
            rule if rule.folds_across_files() => (1, None),
            // Each such finding needs its own correction, so more of them are kept.
            Rule::UnresolvedCodeList
            | Rule::UnknownColumn
            | Rule::UnreachableElement
            | Rule::UnresolvedSchema
            | Rule::EnumerationDrift => (50, Some(finding.place.file.clone())),
            _ => (5, Some(finding.place.file.clone())),
        };
        let key =
            FoldKey { rule: finding.rule, spec: finding.spec, severity: finding.severity, file };
        let fold = self.folds.entry(key).or_default();
        if fold.kept < keep {
            *fold = Fold { kept: fold.kept + 1, last: self.kept.len() };
            return self.kept.push(finding);
        }
        let last = &mut self.kept[fold.last];
        last.repeats += 1 + finding.repeats;
        if last.repeated.len() < REPEATS_LISTED {
            last.repeated.push(Repeat { place: finding.place, message: finding.message });
        }
    }

    pub fn into_vec(self) -> Vec<Finding> {
        self.kept
    }
}

impl Extend<Finding> for FoldedFindings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }
}
