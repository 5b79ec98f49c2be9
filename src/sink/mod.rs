//! Where the findings and counts of one message go.
//!
//! The checks of bindings and of structure both report to a [`FindingSink`], about a
//! [`MessageNode`]. The sink applies the user's policy, builds only the findings that will be
//! listed, and ends as the message's [`Report`].
//!
//! Content is judged, or it is on record: whatever a reader or a check does not apply, it hands to
//! [`FindingSink::pass_over`] as a [`Gap`].

mod enumerations;
mod gaps;
mod known;
mod node;
mod paths;

use std::sync::Arc;

pub(crate) use gaps::{Gap, GapName, GapWarning, NameKind};
pub(crate) use node::MessageNode;

use crate::advice::SearchEffort;
use crate::finding::{
    CappedFindings, Fault, Finding, FindingBuilder, ReportPolicy, Rule, Severity,
};
use crate::hint_style::HintStyle;
use crate::report::{Document, EnumeratedValue, ListUsage, Report};
use crate::schema::{Schema, TypeId};
use crate::set::ValidationSet;
use crate::source::{Limit, Limits};
use crate::text::truncate_for_report;
use enumerations::EnumerationTallies;
use gaps::MessageGaps;
use known::BaselineComparison;

/// How many of a message's wrong values get a full search for the value that was meant.
const FULL_SEARCHES: usize = 200;

/// The findings and counts of one message.
pub(crate) struct FindingSink<'a> {
    set: &'a ValidationSet,
    /// The schema of the root that is being read.
    schema: &'a Schema,
    /// The set's policy, or a stricter one for this message.
    policy: Arc<ReportPolicy>,
    findings: CappedFindings,
    /// `None` unless the baseline has this message.
    comparison: Option<BaselineComparison<'a>>,
    gaps: MessageGaps,
    pub paths: paths::PathBudget,
    /// The message's counts.
    pub document: Document,
    /// The tallies by list, and the findings about the set that this message led to.
    pub lists: ListUsage,
    /// The counts under `schema`.
    enumerations: EnumerationTallies,
    /// How many `schema-invalid` findings there have been, listed or not.
    violations: usize,
    /// The limit that has been exceeded, which ends the reading.
    exceeded: Option<Fault>,
    /// The bytes of IDs and keys that are charged to the `id-size` limit.
    pub id_bytes: usize,
    searches: usize,
}

impl<'a> FindingSink<'a> {
    pub fn new(set: &'a ValidationSet, schema: &'a Schema, policy: Arc<ReportPolicy>) -> Self {
        Self {
            set,
            schema,
            findings: CappedFindings::new(&policy),
            policy,
            comparison: None,
            gaps: MessageGaps::default(),
            paths: paths::PathBudget::default(),
            document: Document {
                kept_bindings: set.show_bindings.then(Vec::new),
                ..Document::default()
            },
            lists: ListUsage { near_misses: set.near_misses.clone(), ..ListUsage::default() },
            enumerations: EnumerationTallies::default(),
            violations: 0,
            exceeded: None,
            id_bytes: 0,
            searches: 0,
        }
    }

    #[inline]
    pub fn schema(&self) -> &'a Schema {
        self.schema
    }

    /// Lowers the policy's `max_findings` for the message, but not for the set. Call this first.
    pub fn list_at_most(&mut self, most: usize) {
        if most < self.policy.max_findings {
            let policy = ReportPolicy { max_findings: most, ..ReportPolicy::clone(&self.policy) };
            self.findings = CappedFindings::new(&Arc::new(policy));
        }
    }

    /// From now on, type ids are those of `schema`.
    pub fn use_schema(&mut self, schema: &'a Schema) {
        std::mem::take(&mut self.enumerations).add_to(&mut self.lists.tallies, self.schema);
        self.schema = schema;
    }

    pub fn hint_style(&self) -> HintStyle {
        self.policy.hint_style
    }

    pub fn into_report(mut self) -> Report {
        self.use_schema(self.schema);
        self.finish_comparison();
        let mut listed = self.findings.finish();
        // A run keeps the reports of all its messages.
        listed.findings.shrink_to_fit();
        listed.counts += self.document.listed.counts;
        let mut document = Document { listed, ..self.document };
        // A binding is checked at its element's end, but is listed at its start.
        document.listed.findings.sort_by_key(|finding| (finding.place.line, finding.place.column));
        if let Some(bindings) = &mut document.kept_bindings {
            bindings.sort_by_key(|binding| (binding.line, binding.column));
        }
        document.kept_enumerated.sort_by_key(|value| (value.line, value.column));
        document.kept_unchecked.sort_by_key(|item| (item.line, item.column));
        Report::of_message(
            self.set.load_findings(&self.policy),
            document,
            self.lists,
            self.gaps.record,
            &self.policy,
        )
    }
}

/// Findings.
impl FindingSink<'_> {
    #[cold]
    pub fn report(&mut self, node: &dyn MessageNode, finding: FindingBuilder) {
        self.report_with(finding.rule, finding.severity, || node.locate(finding));
    }

    /// Counts a finding, and calls `build` only if it will be listed or may be known.
    pub fn report_with(&mut self, rule: Rule, severity: Severity, build: impl FnOnce() -> Finding) {
        self.violations += usize::from(rule == Rule::SchemaInvalid);
        if self.may_be_known(rule) {
            return self.add(build().with_severity(severity));
        }
        self.findings.add_with(rule, severity, build);
    }

    /// Reports a wrong value. `build` is told how hard it may search for the value that was meant.
    pub fn report_wrong_value(
        &mut self,
        rule: Rule,
        severity: Severity,
        build: impl Fn(SearchEffort) -> Finding,
    ) {
        self.violations += usize::from(rule == Rule::SchemaInvalid);
        if self.may_be_known(rule)
            && self.hold_if_known(build(SearchEffort::Quick).with_severity(severity)).is_none()
        {
            return;
        }
        self.findings.add_with(rule, severity, || {
            self.searches += 1;
            build(if self.searches <= FULL_SEARCHES {
                SearchEffort::Full
            } else {
                SearchEffort::Quick
            })
        });
    }

    /// Reports a finding that has its place already.
    pub fn add(&mut self, finding: Finding) {
        let new = if self.may_be_known(finding.rule) {
            self.hold_if_known(finding)
        } else {
            Some(finding)
        };
        self.findings.extend(new);
    }

    /// Reports findings about the set. Each is listed once, however many messages lead to it.
    pub fn report_on_set(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.lists.findings.extend(findings);
    }

    #[inline]
    pub fn violations(&self) -> usize {
        self.violations
    }
}

/// Enumerated values.
impl FindingSink<'_> {
    #[inline]
    pub fn count_enumerated(&mut self, list: TypeId, text: &str, node: &dyn MessageNode) {
        self.document.enumerated += 1;
        self.enumerations.count(list);
        if self.document.kept_bindings.is_some() {
            self.keep_enumerated(list, text, node);
        }
    }

    #[cold]
    fn keep_enumerated(&mut self, list: TypeId, text: &str, node: &dyn MessageNode) {
        let start = node.start();
        self.document.kept_enumerated.push(EnumeratedValue {
            line: start.line.unwrap_or(1),
            column: start.column.unwrap_or(1),
            path: self.paths.path_of(node),
            type_name: self.schema.enumeration_label(list).name.clone(),
            value: truncate_for_report(
                &self.schema.simple(list).datatype.white_space().apply(text),
            ),
            valid: true,
        });
    }

    /// Counts a value that was counted as enumerated, and that its enumeration lacks.
    pub fn count_enumeration_miss(&mut self, list: TypeId, value: &str) {
        self.document.invalid_enumerated += 1;
        self.enumerations.count_miss(list, value);
        if let Some(kept) = self.document.kept_enumerated.last_mut() {
            kept.valid = false;
        }
    }
}

/// Limits.
impl<'a> FindingSink<'a> {
    #[inline]
    pub fn limits(&self) -> &'a Limits {
        &self.set.registry.limits
    }

    /// Ends the reading at the next event if `amount` is past `limit`.
    pub fn enforce(&mut self, limit: Limit, amount: usize, what: &str, node: &dyn MessageNode) {
        if !self.limits().allows(limit, amount) && self.exceeded.is_none() {
            self.exceeded = Some(self.limits().exceeded(limit, what, node.place()));
        }
    }

    #[inline]
    pub fn has_stopped(&self) -> bool {
        self.exceeded.is_some()
    }

    /// The error is the limit that has been exceeded.
    #[inline]
    pub fn check_limits(&self) -> Result<(), Fault> {
        self.exceeded.as_ref().map_or(Ok(()), |fault| Err(fault.clone()))
    }

    pub fn hold_ids(&mut self, bytes: usize, node: &dyn MessageNode) {
        self.id_bytes += bytes;
        // The tables of IDs and keys have offsets of 32 bits, whatever the limit.
        let amount = if self.id_bytes > i32::MAX as usize { usize::MAX } else { self.id_bytes };
        self.enforce(Limit::IdSize, amount, "the size of this message's IDs and keys", node);
    }

    pub fn release_ids(&mut self, bytes: usize) {
        self.id_bytes -= bytes;
    }
}
