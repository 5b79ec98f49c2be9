//! Which declarations allow the fast path, on which the driver skips most checks of a start
//! tag. `BoundSchema::fast_path` adds the conditions that depend on bindings.
//!
//! Nearly all of a message's elements qualify, so this is worked out once for each declaration.

use super::model::ElementId;
use super::type_facts::{ContentKind, Schema};

/// The content of an element that may take the fast path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FastContent {
    Elements,
    /// Simple content for which any text is valid.
    AnyText,
    /// Simple content that must be validated.
    Value,
    /// No content, since the start tag has `xsi:nil`. No declaration has this by itself.
    Nil,
}

impl FastContent {
    pub fn of(id: ElementId, schema: &Schema) -> Option<Self> {
        let element = schema.element(id);
        let (of, summary) = (element.type_id, schema.content_summary(element.type_id));
        let mut attributes = schema.attributes_of(of).uses.iter();
        if element.is_abstract
            || element.has_type_alternatives
            || element.value_constraint.is_some()
            || !element.constraints.is_empty()
            || schema.type_definition(of).is_abstract
            || summary.missing.is_some()
            || attributes.any(|known| known.is_required || known.value_constraint.is_some())
        {
            return None;
        }
        match summary.content {
            ContentKind::Elements => Some(Self::Elements),
            ContentKind::Simple if summary.allows_any_text => Some(Self::AnyText),
            ContentKind::Simple => Some(Self::Value),
            ContentKind::Empty | ContentKind::Mixed => None,
        }
    }
}
