//! One binding on one node, with the values that it is to match.

use std::borrow::Cow;

use crate::binding::{BindingId, Declared};
use crate::finding::ColumnValue;
use crate::matching::Query;
use crate::text::kept;
use crate::value::WhiteSpace;

/// One column/value pair. The value is as it is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Datum<'a> {
    pub query: Query<'a>,
    pub text: &'a str,
}

impl AsRef<str> for Datum<'_> {
    fn as_ref(&self) -> &str {
        self.text
    }
}

impl<'a> Datum<'a> {
    pub fn normalized(&self) -> Cow<'a, str> {
        self.query.value_type.map_or(WhiteSpace::Collapse, |of| of.white_space).apply(self.text)
    }
}

pub(super) struct Subject<'a> {
    pub list: &'a str,
    pub constraining: bool,
    /// `None` for a run-time binding.
    pub declared: Option<BindingId>,
    pub data: &'a [Datum<'a>],
    /// False if an element that should give a value holds elements instead.
    pub has_values: bool,
    pub is_complex: bool,
}

impl<'a> Subject<'a> {
    #[inline]
    pub fn of_schema(id: BindingId, declared: &'a Declared, data: &'a [Datum<'a>]) -> Self {
        Self {
            list: &declared.list,
            constraining: declared.constraining,
            declared: Some(id),
            data,
            has_values: true,
            is_complex: declared.is_complex(),
        }
    }

    pub fn values(&self) -> Vec<ColumnValue> {
        self.data
            .iter()
            .map(|datum| ColumnValue::new(kept(datum.query.column), kept(&datum.normalized())))
            .collect()
    }
}
