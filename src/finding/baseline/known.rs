//! Matching findings with a baseline's, one for one.

use hashbrown::{HashMap, HashSet};

use super::subjects::{Subject, Wording};
use crate::finding::{ColumnValue, Finding, Rule, Severity};

/// More values than a message of an earlier release quotes.
const MAX_OLDER_VALUES: usize = 16;

/// What a finding shares with the baseline's finding that it matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct MatchKey {
    pub rule: Rule,
    /// `None` for repeats that were folded across files.
    pub file: Option<String>,
    pub path: Option<String>,
    pub values: Vec<ColumnValue>,
    pub subject: Subject,
}

/// The baseline's findings that have one key, one severity and one list.
#[derive(Debug)]
pub(crate) struct KnownGroup {
    pub rule: Rule,
    pub severity: Severity,
    /// The file of the first of them.
    pub file: String,
    pub code_list: Option<String>,
    pub(super) count: usize,
}

/// A baseline's findings about one message, or about the set.
#[derive(Debug, Default)]
pub(crate) struct KnownFindings {
    groups: Vec<KnownGroup>,
    by_key: HashMap<MatchKey, Vec<usize>>,
    by_wording: HashMap<(MatchKey, String), usize>,
    rules: HashSet<Rule>,
    /// Whether the report predates the `values` of a finding.
    pub(super) lacks_values: bool,
    /// Whether the report is of an earlier release, whose messages may quote fewer values.
    pub(super) has_older_wording: bool,
}

/// How many findings have matched each group of one [`KnownFindings`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Matches {
    by_group: HashMap<usize, usize>,
    /// The rules and files of those findings.
    sources: HashSet<(Rule, String)>,
}

/// Where more findings have a key than the baseline has, the least alike are the new ones. Wording
/// and severity decide only that.
#[derive(Clone, Copy)]
enum MatchPrecision {
    Wording,
    Severity,
    Key,
}

impl MatchKey {
    /// The finding about a namespace without a schema points at the namespace's first use, which
    /// depends on the messages of the run.
    fn for_wording(&self) -> Self {
        let key = Self { subject: Subject::None, ..self.clone() };
        match self.rule {
            Rule::UndeclaredName => Self { file: None, path: None, ..key },
            _ => key,
        }
    }
}

impl KnownFindings {
    pub(super) fn add(&mut self, key: MatchKey, group: KnownGroup, wording: Option<String>) {
        self.rules.insert(key.rule);
        let numbers = self.by_key.entry(key.clone()).or_default();
        let alike = numbers.iter().copied().find(|&number| {
            let known = &self.groups[number];
            known.severity == group.severity && known.code_list == group.code_list
        });
        let number = alike.unwrap_or(self.groups.len());
        match self.groups.get_mut(number) {
            Some(known) => known.count += group.count,
            None => {
                numbers.push(number);
                self.groups.push(group);
            }
        }
        self.by_wording.extend(wording.map(|wording| ((key.for_wording(), wording), number)));
    }

    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.groups.iter().map(|group| &group.file)
    }

    pub fn has_rule(&self, rule: Rule) -> bool {
        self.rules.contains(&rule)
    }

    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// Whether `finding` would be known if no other finding had its key.
    pub fn has_key_of(&self, finding: &Finding, file: String) -> bool {
        !self.candidates(finding, &self.key_of(finding, file)).is_empty()
    }

    /// Returns the new findings, in their order. `file_key` spells a finding's file for its key.
    pub fn remove_known(
        &self,
        findings: Vec<Finding>,
        file_key: impl Fn(&str) -> String,
        matches: &mut Matches,
    ) -> Vec<Finding> {
        let keys: Vec<_> =
            findings.iter().map(|one| self.key_of(one, file_key(&one.place.file))).collect();
        let mut unmatched: Vec<_> = findings.iter().map(|finding| 1 + finding.repeats).collect();
        for likeness in [MatchPrecision::Wording, MatchPrecision::Severity, MatchPrecision::Key] {
            for ((finding, key), left) in findings.iter().zip(&keys).zip(&mut unmatched) {
                if *left > 0 {
                    for number in self.groups_like(finding, key, likeness) {
                        *left -= matches.take(number, &self.groups[number], finding, *left);
                    }
                }
            }
        }
        let new = |(mut finding, left): (Finding, usize)| {
            finding.repeats = left.checked_sub(1)?;
            finding.repeated.truncate(finding.repeats);
            Some(finding)
        };
        findings.into_iter().zip(unmatched).filter_map(new).collect()
    }

    /// Counts the findings that nothing has matched, in the groups that this run could have found.
    pub fn count_gone(&self, matches: &Matches, could_find: impl Fn(&KnownGroup) -> bool) -> usize {
        let gone = |(number, group): (usize, &KnownGroup)| {
            let left = group.count.saturating_sub(*matches.by_group.get(&number).unwrap_or(&0));
            if left > 0 && could_find(group) { left } else { 0 }
        };
        self.groups.iter().enumerate().map(gone).sum()
    }

    fn key_of(&self, finding: &Finding, file: String) -> MatchKey {
        let values = if self.lacks_values { Vec::new() } else { finding.values.clone() };
        let (rule, path) = (finding.rule, finding.path.clone());
        MatchKey { rule, file: Some(file), path, values, subject: Subject::None }
    }

    /// The subjects under which the baseline may have `finding`, from the most telling.
    fn subjects_of(&self, finding: &Finding, key: &MatchKey) -> Vec<Subject> {
        let wording = Wording {
            rule: finding.rule,
            message: &finding.message,
            citation: finding.spec.map(|citation| citation.to_string()),
            has_path: key.path.is_some(),
            has_values: !key.values.is_empty(),
        };
        let mut subjects = wording.subjects();
        if let (true, Some(Subject::Values(all))) = (self.has_older_wording, subjects.first()) {
            let runs = (1..all.len().min(MAX_OLDER_VALUES)).rev().flat_map(|len| all.windows(len));
            let fewer: Vec<_> = runs.map(|run| Subject::Values(run.to_vec())).collect();
            subjects.splice(1..1, fewer);
        }
        subjects
    }

    /// The groups that `finding` can match. The repeats whose files the report does not name come
    /// last.
    fn candidates(&self, finding: &Finding, key: &MatchKey) -> Vec<usize> {
        let subjects = self.subjects_of(finding, key).into_iter();
        let in_file = subjects.map(|subject| MatchKey { subject, ..key.clone() });
        let in_any_file =
            key.rule.folds_across_files().then(|| MatchKey { file: None, ..key.clone() });
        let groups = in_file.chain(in_any_file).filter_map(|key| self.by_key.get(&key));
        groups.flatten().copied().collect()
    }

    fn groups_like(
        &self,
        finding: &Finding,
        key: &MatchKey,
        likeness: MatchPrecision,
    ) -> Vec<usize> {
        match likeness {
            MatchPrecision::Wording => {
                let wording = (key.for_wording(), finding.message.clone());
                self.by_wording.get(&wording).copied().into_iter().collect()
            }
            MatchPrecision::Severity => self
                .candidates(finding, key)
                .into_iter()
                .filter(|&number| self.groups[number].severity == finding.severity)
                .collect(),
            MatchPrecision::Key => self.candidates(finding, key),
        }
    }
}

impl Matches {
    /// Matches up to `wanted` occurrences of `finding` with a group, and returns how many it could.
    fn take(
        &mut self,
        number: usize,
        group: &KnownGroup,
        finding: &Finding,
        wanted: usize,
    ) -> usize {
        let matched = self.by_group.entry(number).or_default();
        let taken = wanted.min(group.count.saturating_sub(*matched));
        *matched += taken;
        if taken > 0 {
            self.sources.insert((finding.rule, finding.place.file.clone()));
        }
        taken
    }

    pub fn count(&self) -> usize {
        self.by_group.values().sum()
    }

    pub fn sources(&self) -> impl Iterator<Item = (Rule, &String)> {
        self.sources.iter().map(|(rule, file)| (*rule, file))
    }
}
