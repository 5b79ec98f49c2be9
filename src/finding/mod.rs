//! What a report is made of.
//!
//! A [`Finding`] has a [`Rule`], a [`Place`] and often a [`Citation`] of a specification.
//! [`FindingBuilder`] is a finding that has no place yet. [`CappedFindings`] collects the findings
//! of one message under the user's [`ReportPolicy`], and [`FoldedFindings`] collects those about
//! catalogs, schemas and lists. A [`Baseline`] holds the findings that are known already.

mod baseline;
mod builder;
mod capped;
mod column_value;
mod folded;
mod io_cause;
mod path;
mod place;
mod rule;
mod unchecked_reason;
mod xsd_constraint;

use std::{fmt, io};

pub(crate) use baseline::{Baseline, FileNames, KnownFindings, KnownGroup, Matches};
pub(crate) use builder::FindingBuilder;
pub(crate) use capped::{CappedFindings, FindingCounts, ListedFindings, ReportPolicy};
pub use column_value::ColumnValue;
pub(crate) use folded::{FoldedFindings, RepeatHandling};
use io_cause::IoCause;
pub(crate) use path::ElidedPath;
pub use place::Place;
pub(crate) use place::{Excerpt, PathVisibility, Position};
pub use rule::Rule;
pub use unchecked_reason::UncheckedReason;
pub use xsd_constraint::XsdConstraint;

/// How much a finding matters. Only errors make a report invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input breaks a rule.
    Error,
    /// Something went unchecked, was guessed, or is likely a mistake.
    Warning,
    /// Worth knowing, and no fault.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A numbered rule of a specification. It displays as `NIEM 4-16`, `genericode 37` or
/// `XSD cvc-complex-type.2.4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Citation {
    /// A rule of the NIEM Code Lists Specification: its section, and its number there.
    Niem(u8, u8),
    /// A rule of OASIS genericode 1.0.
    Genericode(u8),
    /// A clause of a validation rule of XML Schema 1.0.
    Xsd(XsdConstraint),
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Niem(section, number) => write!(f, "NIEM {section}-{number}"),
            Self::Genericode(number) => write!(f, "genericode {number}"),
            Self::Xsd(constraint) => write!(f, "XSD {}", constraint.name()),
        }
    }
}

/// One thing that a reader of the report should know.
///
/// It serializes as a finding of the JSON report.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that drew the finding.
    pub rule: Rule,
    /// The specification's rule behind it, if there is one.
    pub spec: Option<Citation>,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in one sentence. The wording may change between releases.
    pub message: String,
    /// The likely cause or the remedy.
    pub help: Option<String>,
    /// Where it is.
    pub place: Place,
    /// The path of the element or attribute in a message, such as `/t:Root/t:Make[2]`.
    pub path: Option<String>,
    /// How many more findings of the same kind this one stands for.
    pub repeats: usize,
    /// For a finding about a bound value, the identifier of its list.
    pub code_list: Option<String>,
    /// For a finding about a bound value, its columns and values.
    pub values: Vec<ColumnValue>,
    /// The codes that a wrong value may have been meant to be: at most 12, all equally near.
    pub suggestions: Vec<String>,
    /// The code to write in place of a wrong value, if the cause is plain, such as letter case.
    pub fix: Option<String>,
    /// For a finding about structure, the elements or attributes that the schema allows or
    /// requires there: at most 256, each as `{namespace}local`, or as `local` without a namespace.
    pub expected: Vec<String>,
    /// The first few of the findings that `repeats` counts.
    pub(crate) repeated: Vec<Repeat>,
    /// The list that a value was matched against, and the origin of the binding, in words.
    pub(crate) list: Option<String>,
    pub(crate) cause: IoCause,
    /// For a broken schema, the message that it kept from being judged.
    pub(crate) unjudged_message: Option<Box<str>>,
}

/// The place and message of a finding that was folded into an earlier one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Repeat {
    pub place: Place,
    pub message: String,
}

/// A finding that ends the reading of a file.
pub(crate) type Fault = Box<Finding>;

impl Finding {
    /// A finding with its rule's severity, and its rule's citation if it has just one.
    pub(crate) fn new(rule: Rule, place: Place, message: impl Into<String>) -> Self {
        Self {
            rule,
            spec: if let [only] = rule.citations() { Some(*only) } else { None },
            severity: rule.severity(),
            message: message.into(),
            help: None,
            place,
            path: None,
            repeats: 0,
            code_list: None,
            values: Vec::new(),
            suggestions: Vec::new(),
            fix: None,
            expected: Vec::new(),
            repeated: Vec::new(),
            list: None,
            cause: IoCause::default(),
            unjudged_message: None,
        }
    }

    pub(crate) fn caused_by(self, error: io::Error) -> Self {
        Self { cause: IoCause::new(error), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<Option<String>>) -> Self {
        Self { help: help.into(), ..self }
    }

    pub(crate) fn advise(self, help: &str) -> Self {
        self.with_help(help.to_owned())
    }

    pub(crate) fn citing(self, spec: impl Into<Option<Citation>>) -> Self {
        let spec = spec.into();
        debug_assert!(spec.is_none_or(|spec| self.rule.can_cite(spec)));
        Self { spec, ..self }
    }

    /// The message, the list, the help and the repeats, each on a line of its own.
    pub(crate) fn in_lines(&self) -> String {
        let spec = self.spec.map(|spec| format!(" ({spec})")).unwrap_or_default();
        let list = self.list.as_ref().map(|list| format!("\nlist: {list}")).unwrap_or_default();
        let help = self.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let also = if self.repeats > 0 {
            format!("\nalso: {} more like this", self.repeats)
        } else {
            String::new()
        };
        format!("{}{spec}{list}{help}{also}", self.message)
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }
}

/// One line: the place, the rule, the message and the help.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let help = self.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        let line = format!("{}: {}{help} [{}]", self.place, self.message, self.rule);
        f.write_str(&crate::text::printable(&line))
    }
}

/// The source of a finding about a file that cannot be read is an [`io::Error`].
impl std::error::Error for Finding {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.cause.get()?)
    }
}
