//! The codes of a set that nothing checks, as `check --show-bindings` lists them.

use std::fmt;

use serde::Serialize;

use super::{Report, TextTable};
use crate::finding::Place;
use crate::text::count;

/// An element or attribute that is named as a code, and has neither a binding nor an enumeration.
/// Its values are checked only where a message binds them with `cli` attributes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnboundCode {
    /// As in [`Unchecked::name`](crate::Unchecked::name). That of an attribute starts with `@`.
    pub name: String,
    /// Whether it is declared globally, so that [`Bind::new`](crate::Bind::new) takes its name.
    pub is_global: bool,
    /// Where it is declared.
    pub place: Place,
}

#[derive(Serialize)]
pub(super) struct JsonUnboundCode<'a> {
    name: &'a str,
    global: bool,
    file: &'a str,
    line: Option<u64>,
    column: Option<u64>,
}

impl Report {
    /// After [`Validator::check`](crate::Validator::check) with
    /// [`Builder::show_bindings`](crate::Builder::show_bindings), the set's unbound codes, by name.
    pub fn unbound_codes(&self) -> &[UnboundCode] {
        self.shown_unbound_codes().unwrap_or_default()
    }

    pub(super) fn shown_unbound_codes(&self) -> Option<&[UnboundCode]> {
        self.inventory.as_ref()?.unbound_codes.as_deref()
    }
}

pub(super) fn json(code: &UnboundCode) -> JsonUnboundCode<'_> {
    let Place { file, line, column, .. } = &code.place;
    JsonUnboundCode { name: &code.name, global: code.is_global, file, line: *line, column: *column }
}

pub(super) fn write_text(f: &mut fmt::Formatter<'_>, codes: &[UnboundCode]) -> fmt::Result {
    if codes.is_empty() {
        return Ok(());
    }
    let mut table = TextTable::new(["name", "declared at"], &[]);
    for code in codes {
        table.push([code.name.clone(), code.place.brief()]);
    }
    writeln!(
        f,
        "{} with neither a binding nor an enumeration:\n\n{table}",
        count(codes.len(), "code")
    )
}
