//! Options that may still be unset, and their defaults.

use super::BaselineFile;
use crate::finding::{PathVisibility, ReportPolicy, Rule};
use crate::hint_style::HintStyle;
use crate::set::{SetOptions, WrittenAllowance};
use crate::source::{Limit, Limits};

/// The options that the caller, or one settings file, has set.
#[derive(Clone, Debug, Default)]
pub(crate) struct PartialOptions {
    pub allowed: Vec<Rule>,
    pub deny_warnings: Option<bool>,
    pub deny_unchecked: Option<bool>,
    pub allowed_unchecked: Vec<WrittenAllowance>,
    pub payloads: Option<bool>,
    pub baseline: Option<BaselineFile>,
    pub max_findings: Option<usize>,
    pub show_bindings: Option<bool>,
    pub xsd: Option<bool>,
    pub skip_empty_lists: Option<bool>,
    /// A settings file has no key for this.
    pub paths: PathVisibility,
    /// Of two values for one limit, the later holds.
    pub limits: Vec<LimitOverride>,
}

/// A value in place of a limit's default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LimitOverride {
    pub limit: Limit,
    pub value: u64,
}

impl PartialOptions {
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        self.limits.push(LimitOverride { limit, value });
    }

    /// Merges two sets of options. Where both set an option, `self` wins.
    pub fn or(self, fallback: Self) -> Self {
        Self {
            allowed: [self.allowed, fallback.allowed].concat(),
            deny_warnings: self.deny_warnings.or(fallback.deny_warnings),
            deny_unchecked: self.deny_unchecked.or(fallback.deny_unchecked),
            allowed_unchecked: [self.allowed_unchecked, fallback.allowed_unchecked].concat(),
            payloads: self.payloads.or(fallback.payloads),
            baseline: self.baseline.or(fallback.baseline),
            max_findings: self.max_findings.or(fallback.max_findings),
            show_bindings: self.show_bindings.or(fallback.show_bindings),
            xsd: self.xsd.or(fallback.xsd),
            skip_empty_lists: self.skip_empty_lists.or(fallback.skip_empty_lists),
            paths: self.paths,
            limits: [fallback.limits, self.limits].concat(),
        }
    }

    /// Gives each unset option its default.
    pub fn into_options(self, hint_style: HintStyle) -> SetOptions {
        let mut limits = Limits::default();
        limits.hint_style = hint_style;
        for choice in self.limits {
            limits.set(choice.limit, choice.value);
        }
        let policy = ReportPolicy {
            allowed: self.allowed,
            deny_warnings: self.deny_warnings.unwrap_or_default(),
            deny_unchecked: self.deny_unchecked.unwrap_or_default(),
            max_findings: self.max_findings.unwrap_or(ReportPolicy::default().max_findings),
            hint_style,
            paths: self.paths,
            baseline: None,
        };
        SetOptions {
            policy,
            limits,
            show_bindings: self.show_bindings.unwrap_or_default(),
            judges_structure: self.xsd.unwrap_or_default(),
            skips_empty_lists: self.skip_empty_lists.unwrap_or_default(),
            judges_payloads: self.payloads.unwrap_or_default(),
            allowed_unchecked: self.allowed_unchecked,
        }
    }
}
