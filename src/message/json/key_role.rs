//! What a key is to the type of its object.

use crate::driver::OnRecord;
use crate::json::JsonKind;
use crate::schema::{Assigned, AttributeId, TypeId};
use crate::xml::NameId;

/// The element that a key names.
#[derive(Clone, Copy)]
pub(super) struct KeyElement {
    pub assigned: Assigned,
    pub name: Option<NameId>,
    pub on_record: OnRecord,
}

impl KeyElement {
    pub const UNDECLARED: Self =
        Self { assigned: Assigned::Undeclared, name: None, on_record: OnRecord::No };
}

/// The role of a key in the type of its object.
#[derive(Clone, Copy)]
pub(super) enum KeyRole {
    Element(KeyElement),
    /// `None` for an attribute that the type does not allow, or that the schema does not declare.
    Attribute(Option<AttributeId>),
    /// The object's own value (NDR 5.1).
    Literal,
    Undeclared,
}

/// The role that a key had in an object of the type `owner`, with a value of this kind.
#[derive(Clone, Copy)]
pub(super) struct RoleInType {
    pub owner: TypeId,
    pub kind: JsonKind,
    pub role: KeyRole,
}
