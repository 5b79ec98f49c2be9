//! A column/value pair.

use std::fmt;

use crate::text::{printable_name, quote};

/// A column, and a value for it. It displays as `make "FORD"`, escaped and cut for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ColumnValue {
    /// A column's name, `#code` or `#range`.
    pub column: String,
    /// The value.
    pub value: String,
}

impl ColumnValue {
    /// A value for `column`.
    pub fn new(column: impl Into<String>, value: impl Into<String>) -> Self {
        Self { column: column.into(), value: value.into() }
    }
}

impl fmt::Display for ColumnValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", printable_name(&self.column), quote(&self.value))
    }
}
