//! A collection of findings in which a fault that repeats does not bury the others.

use hashbrown::HashMap;

use super::{Citation, Finding, Repeat, Rule, Severity};

/// How many repeats keep their place and message.
const REPEATS_LISTED: usize = 10;

/// Findings about a set, in the order in which they were made, with repeats folded.
#[derive(Debug)]
pub(crate) struct FoldedFindings {
    kept: Vec<Finding>,
    folds: HashMap<FoldKey, Fold>,
    repeats: Repeats,
}

/// What becomes of findings that repeat one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// After the first few, one stands for the rest.
    Fold,
    Keep,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct FoldKey {
    rule: Rule,
    spec: Option<Citation>,
    severity: Severity,
    file: Option<String>,
}

#[derive(Debug, Default)]
struct Fold {
    kept: usize,
    last: usize,
}

impl Default for FoldedFindings {
    fn default() -> Self {
        Self::new(Repeats::Fold)
    }
}

impl FoldedFindings {
    pub fn new(repeats: Repeats) -> Self {
        Self { kept: Vec::new(), folds: HashMap::new(), repeats }
    }

    pub fn push(&mut self, finding: Finding) {
        let (keep, file) = match finding.rule {
            _ if self.repeats == Repeats::Keep => return self.kept.push(finding),
            // One habit of one generator, however many files it wrote.
            Rule::PathSpelling | Rule::MissingConformanceTarget => (1, None),
            // Each of these has a remedy of its own.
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
