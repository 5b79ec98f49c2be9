//! The public types through which a report shows bindings and their verdicts.

use std::fmt;

use crate::finding::ColumnValue;
use crate::finding::Place;
use crate::table::Entry;

/// Where a binding is declared. It displays as `run-time` or `schema-time`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// By `cli` attributes in the message.
    RunTime,
    /// By a `clsa` annotation in the schema.
    SchemaTime,
}

/// What came of matching a binding. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// At least one entry matches.
    Matched,
    /// No entry matches.
    Unmatched,
    /// The identifier leads to no list.
    Unresolved,
    /// The list is external, or the element has no value.
    Skipped,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::RunTime => "run-time",
            Self::SchemaTime => "schema-time",
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Matched => "matched",
            Self::Unmatched => "unmatched",
            Self::Unresolved => "unresolved",
            Self::Skipped => "skipped",
        })
    }
}

/// One binding in a message, and its verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// The line on which its element's start tag begins.
    pub line: u64,
    /// The column at which that tag begins.
    pub column: u64,
    /// The path of the element or attribute, such as `/t:Root/t:Make[1]`.
    pub path: String,
    /// Where it is declared.
    pub origin: Origin,
    /// The list's identifier.
    pub code_list: String,
    /// Whether it is invalid without a match.
    pub constraining: bool,
    /// Its columns and values; the values have their white space normalized.
    pub values: Vec<ColumnValue>,
    /// What came of matching it.
    pub status: Status,
    /// The verdict of Rule 4-16.
    pub valid: bool,
    /// The entries that it matches.
    pub entries: Vec<Entry>,
}

/// One `clsa` binding of the schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SchemaBinding {
    /// The kind and local name of the component that it is on, such as `element Make`.
    pub component: String,
    /// Where it is written.
    pub place: Place,
    /// The list's identifier.
    pub code_list: String,
    /// The columns that it names.
    pub columns: Vec<String>,
    /// Whether a value without a match is invalid.
    pub constraining: bool,
    /// The number of entries in the list; `None` if the list is unresolved or external.
    pub entries: Option<usize>,
}

/// A value whose type has an enumeration. It is no binding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EnumeratedValue {
    /// The line on which its element starts.
    pub line: u64,
    /// The column at which its element starts.
    pub column: u64,
    /// The path of the element or attribute.
    pub path: String,
    /// The name of the type that has the enumeration.
    pub type_name: String,
    /// The value, with its white space normalized as the type asks.
    pub value: String,
    /// Whether the enumeration has it.
    pub valid: bool,
}
