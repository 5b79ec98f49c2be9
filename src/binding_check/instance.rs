//! One binding on one node, with the values that it is to match.

use std::borrow::Cow;

use crate::binding::{BindingDeclaration, BindingId};
use crate::finding::ColumnValue;
use crate::matching::ColumnQuery;
use crate::text::truncate_for_report;
use crate::value::WhiteSpace;

/// One column/value pair. The value is as it is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct ColumnPair<'a> {
    pub query: ColumnQuery<'a>,
    pub text: &'a str,
}

impl AsRef<str> for ColumnPair<'_> {
    fn as_ref(&self) -> &str {
        self.text
    }
}

impl<'a> ColumnPair<'a> {
    pub fn normalized(&self) -> Cow<'a, str> {
        self.query.value_type.map_or(WhiteSpace::Collapse, |of| of.white_space).apply(self.text)
    }
}

/// A binding as it applies to one element or attribute of a message (section 4.1).
pub(super) struct BindingInstance<'a> {
    /// The identifier of the code list.
    pub list: &'a str,
    pub constraining: bool,
    /// `None` for a run-time binding.
    pub declared: Option<BindingId>,
    pub pairs: &'a [ColumnPair<'a>],
    /// False if an element that should give a value holds elements instead.
    pub has_values: bool,
    pub is_complex: bool,
}

impl<'a> BindingInstance<'a> {
    #[inline]
    pub fn of_schema(
        id: BindingId,
        declared: &'a BindingDeclaration,
        pairs: &'a [ColumnPair<'a>],
    ) -> Self {
        Self {
            list: &declared.list,
            constraining: declared.constraining,
            declared: Some(id),
            pairs,
            has_values: true,
            is_complex: declared.is_complex(),
        }
    }

    /// The pairs as a report shows them.
    pub fn values(&self) -> Vec<ColumnValue> {
        self.pairs
            .iter()
            .map(|pair| {
                ColumnValue::new(
                    truncate_for_report(pair.query.column),
                    truncate_for_report(&pair.normalized()),
                )
            })
            .collect()
    }
}
