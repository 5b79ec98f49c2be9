//! Whether a column's cells are single values, sets or JSON.

use std::borrow::Cow;

/// What each cell of a column is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum CellShape {
    #[default]
    Single,
    /// A subset of these members, stored as a JSON array of strings. A value matches a cell that
    /// contains it.
    Set(Vec<String>),
    /// JSON, without white space between its tokens.
    Json,
}

impl CellShape {
    pub fn is_set(&self) -> bool {
        matches!(self, Self::Set(_))
    }

    /// The text of a cell that holds the set of these members.
    pub fn encode_set(members: &[String]) -> String {
        serde_json::Value::from(members).to_string()
    }

    /// The values that match a cell.
    pub fn values<'a>(&self, cell: &'a str) -> Vec<Cow<'a, str>> {
        match self {
            Self::Set(_) => serde_json::from_str(cell).unwrap_or_else(|_| vec![cell.into()]),
            Self::Single | Self::Json => vec![cell.into()],
        }
    }
}
