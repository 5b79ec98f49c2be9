//! Rules 4-11 to 4-15: all that a message's pass needs to know of a declaration and a type.

use std::sync::OnceLock;

use super::declared::BindingId;
use super::run_time::CliName;
use crate::schema::{AttributeId, Preset, Routine, Schema, TypeId, Values};
use crate::xml::NameId;

/// Plans are made on first use: a message meets few of a large schema's components.
#[derive(Debug)]
pub(super) struct Plans {
    pub elements: Vec<OnceLock<Box<Plan>>>,
    pub types: Vec<OnceLock<Box<Plan>>>,
    pub attributes: Vec<OnceLock<Box<AttributePlan>>>,
}

/// For an element declaration with its type, or for a type alone.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub type_id: TypeId,
    /// The bindings that come through the declaration, and then those through the type.
    pub bindings: Vec<BindingId>,
    /// Those that hold only within certain elements.
    pub narrowed: Vec<BindingId>,
    pub has_simple_binding: bool,
    pub has_complex_binding: bool,
    /// A binding on a member or item type, which does not reach this union or list.
    pub unreached: Option<BindingId>,
    /// Whether the content model is too large for the positions of children to be followed.
    pub is_capped: bool,
    /// Whether the type is a member of the declared union, and lacks a binding that the union has.
    pub drops_binding: bool,
    pub values: Values,
    /// Whether enumerations fix its values.
    pub is_enumerated: bool,
    /// The names that a complex binding can know the element by: its own, and its heads'.
    pub group: Vec<NameId>,
    /// Whether each child simply gets the global declaration of its name.
    pub has_global_children: bool,
    /// The attributes whose default or fixed value is bound, or makes a binding.
    pub defaults: Vec<DefaultValue>,
    /// `None` if its start tag must be looked into, for its structure or for its bindings.
    pub routine: Option<Routine>,
}

#[derive(Clone, Debug)]
pub(crate) struct DefaultValue {
    pub name: NameId,
    pub attribute: AttributeId,
    pub cli: Option<CliName>,
    pub preset: Preset,
}

#[derive(Debug)]
pub(crate) struct AttributePlan {
    pub bindings: Vec<BindingId>,
    /// These two are as in [`Plan`].
    pub narrowed: Vec<BindingId>,
    pub unreached: Option<BindingId>,
    pub values: Values,
    pub is_enumerated: bool,
}

impl Plan {
    /// The value that the type fixes for a `cli` attribute.
    #[inline]
    pub fn fixed(&self, name: CliName) -> Option<&str> {
        let default = self.defaults.iter().find(|default| default.cli == Some(name))?;
        default.preset.is_fixed.then_some(&default.preset.value.text)
    }
}

impl AttributePlan {
    #[inline]
    pub fn may_be_bound(&self) -> bool {
        !self.bindings.is_empty() || !self.narrowed.is_empty()
    }
}

impl Plans {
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
