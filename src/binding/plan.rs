//! Rules 4-11 to 4-15: the bindings that apply to a node, worked out once for each declaration and
//! type.

use std::sync::OnceLock;

use super::declaration::BindingId;
use super::run_time::CliName;
use crate::schema::{
    AttributeId, ElementId, FastContent, Schema, TypeId, ValueConstraint, ValueKind,
};
use crate::xml::{NameId, NamespaceId};

/// The plans of one schema. Each is made on first use, since a message uses few components.
#[derive(Debug)]
pub(super) struct PlanCache {
    pub elements: Vec<OnceLock<Box<ElementPlan>>>,
    pub types: Vec<OnceLock<Box<ElementPlan>>>,
    pub attributes: Vec<OnceLock<Box<AttributePlan>>>,
}

/// What validation needs to know about an element with some declaration and type, or a type alone.
#[derive(Clone, Debug)]
pub(crate) struct ElementPlan {
    pub type_id: TypeId,
    /// The bindings that apply through the declaration, and then those through the type.
    pub bindings: Vec<BindingId>,
    /// The bindings that apply only under certain ancestors.
    pub path_bindings: Vec<BindingId>,
    pub has_simple_binding: bool,
    pub has_complex_binding: bool,
    /// A binding on a member type of this union, or the item type of this list. It does not apply
    /// here, although the schema's author may expect it to, so it draws a warning.
    pub member_type_binding: Option<BindingId>,
    /// Whether a child could get the wrong declaration, because the content model is too large.
    pub has_capped_content_model: bool,
    /// Whether `xsi:type` has removed a binding of the declared type. That happens when it names a
    /// member of a bound union.
    pub drops_binding: bool,
    pub values: ValueKind,
    /// Whether all the type's values are enumerated.
    pub is_enumerated: bool,
    /// Whether the element is named as a code, and has no enumeration. It then needs a binding.
    pub needs_list: bool,
    /// The names by which a complex binding can refer to the element: its own, and its heads'.
    pub substitution_names: Vec<NameId>,
    /// Whether each child has the global declaration of its name, so that finding it needs no
    /// content model.
    pub has_global_children: bool,
    /// The attributes with a default or fixed value that are bound, or are `cli` attributes.
    pub defaults: Vec<DefaultValue>,
    /// `None` if even a start tag without attributes needs checks, of its structure or its
    /// bindings.
    pub fast_path: Option<FastContent>,
    /// The attributes that the element may have on the fast path.
    pub fast_attributes: Vec<FastAttribute>,
    /// See [`BoundSchema::bound_augmentations`](super::BoundSchema::bound_augmentations).
    pub(super) bound_augmentations: OnceLock<Vec<ElementId>>,
}

/// A declared attribute that needs no check but that of its type, such as `structures:id`.
#[derive(Clone, Debug)]
pub(crate) struct FastAttribute {
    pub namespace: NamespaceId,
    pub local: Box<str>,
    pub type_id: TypeId,
    pub is_enumerated: bool,
    /// Whether it makes its element a reference to another.
    pub is_reference: bool,
}

/// An attribute whose default or fixed value applies when the message omits it.
#[derive(Clone, Debug)]
pub(crate) struct DefaultValue {
    pub name: NameId,
    pub attribute: AttributeId,
    pub cli: Option<CliName>,
    pub value_constraint: ValueConstraint,
}

/// What validation needs to know about an attribute. The fields are as in [`ElementPlan`].
#[derive(Debug)]
pub(crate) struct AttributePlan {
    pub bindings: Vec<BindingId>,
    pub path_bindings: Vec<BindingId>,
    pub member_type_binding: Option<BindingId>,
    pub values: ValueKind,
    pub is_enumerated: bool,
}

impl ElementPlan {
    /// The value that the type fixes for a `cli` attribute.
    #[inline]
    pub fn fixed(&self, name: CliName) -> Option<&str> {
        let default = self.defaults.iter().find(|default| default.cli == Some(name))?;
        default.value_constraint.is_fixed.then_some(&default.value_constraint.value.text)
    }
}

impl AttributePlan {
    #[inline]
    pub fn may_be_bound(&self) -> bool {
        !self.bindings.is_empty() || !self.path_bindings.is_empty()
    }
}

impl PlanCache {
    pub fn new(schema: &Schema) -> Self {
        fn slots<T>(count: usize) -> Vec<OnceLock<T>> {
            std::iter::repeat_with(OnceLock::new).take(count).collect()
        }
        Self {
            elements: slots(schema.elements.len()),
            types: slots(schema.types.len()),
            attributes: slots(schema.attributes.len()),
        }
    }
}
