//! How to judge, as far as it has been said: by the caller, or by a settings file.

use crate::finding::{Paths, Policy, Rule};
use crate::set::Options;
use crate::source::{Limit, Limits};
use crate::voice::Voice;

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub allowed: Vec<Rule>,
    pub deny_warnings: Option<bool>,
    pub max_findings: Option<usize>,
    pub show_bindings: Option<bool>,
    pub xsd: Option<bool>,
    pub skip_empty_lists: Option<bool>,
    /// Only the caller says this.
    pub paths: Paths,
    /// Of two values for one limit, the later holds.
    pub limits: Vec<LimitChoice>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LimitChoice {
    pub limit: Limit,
    pub value: u64,
}

impl Choices {
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        self.limits.push(LimitChoice { limit, value });
    }

    /// These choices, and the weaker ones where these are silent.
    pub fn or(self, weaker: Self) -> Self {
        Self {
            allowed: [self.allowed, weaker.allowed].concat(),
            deny_warnings: self.deny_warnings.or(weaker.deny_warnings),
            max_findings: self.max_findings.or(weaker.max_findings),
            show_bindings: self.show_bindings.or(weaker.show_bindings),
            xsd: self.xsd.or(weaker.xsd),
            skip_empty_lists: self.skip_empty_lists.or(weaker.skip_empty_lists),
            paths: self.paths,
            limits: [weaker.limits, self.limits].concat(),
        }
    }

    pub fn into_options(self, voice: Voice) -> Options {
        let mut limits = Limits::default();
        limits.voice = voice;
        for choice in self.limits {
            limits.set(choice.limit, choice.value);
        }
        let policy = Policy {
            allowed: self.allowed,
            deny_warnings: self.deny_warnings.unwrap_or_default(),
            max_findings: self.max_findings.unwrap_or(Policy::default().max_findings),
            voice,
            paths: self.paths,
        };
        Options {
            policy,
            limits,
            show_bindings: self.show_bindings.unwrap_or_default(),
            judges_structure: self.xsd.unwrap_or_default(),
            skips_empty_lists: self.skip_empty_lists.unwrap_or_default(),
        }
    }
}
