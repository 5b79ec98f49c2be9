//! Elements of whose start tag there is nothing to say, as long as it has no attributes.
//!
//! Nearly all of a message's elements are such, so a walk asks this once for each declaration.

use super::model::ElementId;
use super::view::{ContentKind, Schema};

/// What a routine element holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Routine {
    Elements,
    /// Any text is valid for it.
    FreeText,
    Value,
}

impl Routine {
    pub fn of(id: ElementId, schema: &Schema) -> Option<Self> {
        let element = schema.element(id);
        let (of, profile) = (element.type_id, schema.profile(element.type_id));
        let mut attributes = schema.attributes_of(of).uses.iter();
        if element.is_abstract
            || element.preset.is_some()
            || !element.constraints.is_empty()
            || schema.type_definition(of).is_abstract
            || profile.gap.is_some()
            || attributes.any(|known| known.is_required || known.preset.is_some())
        {
            return None;
        }
        match profile.content {
            ContentKind::Elements => Some(Self::Elements),
            ContentKind::Simple if profile.is_free_text => Some(Self::FreeText),
            ContentKind::Simple => Some(Self::Value),
            ContentKind::Empty | ContentKind::Mixed => None,
        }
    }
}
