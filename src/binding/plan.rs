//! Rules 4-11 to 4-15: all that a message's pass needs to know of a declaration and a type.

use std::sync::OnceLock;

use super::{BindingId, BoundSchema, CliName};
use crate::schema::{
    AttributeId, AttributeUse, Component, ElementId, Preset, Schema, TypeId, Values,
};
use crate::xml::NameId;

/// Plans are made on first use: a message meets few of a large schema's components.
#[derive(Debug)]
pub(crate) struct Plans {
    elements: Vec<OnceLock<Box<Plan>>>,
    types: Vec<OnceLock<Box<Plan>>>,
    attributes: Vec<OnceLock<Box<AttributePlan>>>,
}

/// For an element declaration with its type, or for a type alone.
#[derive(Debug)]
pub(crate) struct Plan {
    pub type_id: TypeId,
    /// The bindings that come through the declaration, and then those through the type.
    pub bindings: Vec<BindingId>,
    pub has_simple_binding: bool,
    pub has_complex_binding: bool,
    /// A binding on a member or item type, which does not reach this union or list.
    pub unreached: Option<BindingId>,
    /// Whether the content model is too large for the positions of children to be followed.
    pub is_capped: bool,
    /// Whether the type is a member of the declared union, and lacks a binding that the union has.
    pub drops_binding: bool,
    pub values: Values,
    /// The names that a complex binding can know the element by: its own, and its heads'.
    pub group: Vec<NameId>,
    /// Whether each child simply gets the global declaration of its name.
    pub has_global_children: bool,
    /// The attributes whose default or fixed value is bound, or makes a binding.
    pub defaults: Vec<DefaultValue>,
}

#[derive(Debug)]
pub(crate) struct DefaultValue {
    pub name: NameId,
    pub attribute: AttributeId,
    pub cli: Option<CliName>,
    pub preset: Preset,
}

#[derive(Debug)]
pub(crate) struct AttributePlan {
    pub bindings: Vec<BindingId>,
    /// As in [`Plan`].
    pub unreached: Option<BindingId>,
    pub values: Values,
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

impl BoundSchema {
    #[inline]
    pub fn element_plan(&self, id: ElementId) -> &Plan {
        self.plans.elements[id.index()]
            .get_or_init(|| Box::new(self.plan(Some(id), self.schema.element(id).type_id)))
    }

    #[inline]
    pub fn type_plan(&self, id: TypeId) -> &Plan {
        self.plans.types[id.index()].get_or_init(|| Box::new(self.plan(None, id)))
    }

    pub fn attribute_plan(&self, id: AttributeId) -> &AttributePlan {
        self.plans.attributes[id.index()].get_or_init(|| {
            let type_id = self.schema.attribute(id).type_id;
            let bindings =
                self.on(Component::Attribute(id)).iter().copied().chain(self.through_type(type_id));
            let bindings: Vec<_> = bindings.filter(|&id| !self.declared(id).is_complex()).collect();
            Box::new(AttributePlan {
                unreached: self.unreached(type_id, &bindings),
                bindings,
                values: self.schema.values(type_id),
            })
        })
    }

    /// Rules 4-13 and 4-15: "derived" follows the base type chain.
    pub fn through_type(&self, id: TypeId) -> impl Iterator<Item = BindingId> {
        self.schema.base_chain(id).flat_map(|id| self.on(Component::Type(id))).copied()
    }

    /// Rules 4-12 and 4-14: a head's binding reaches its whole substitution group.
    pub fn through_element(&self, id: ElementId) -> impl Iterator<Item = BindingId> {
        self.schema
            .heads_of(id)
            .into_iter()
            .flat_map(|head| self.on(Component::Element(head)))
            .copied()
    }

    /// A binding on a part of the type, whose list is not among those that do reach it.
    fn unreached(&self, id: TypeId, reaching: &[BindingId]) -> Option<BindingId> {
        let is_missed = |&binding: &BindingId| {
            let list = &self.declared(binding).list;
            reaching.iter().all(|&other| self.declared(other).list != *list)
        };
        let parts = self.schema.parts_of(id).into_iter();
        parts.flat_map(|part| self.through_type(part)).find(is_missed)
    }

    /// The plan of an element whose `xsi:type` names `type_id`, which may stand for the declared.
    pub fn retyped_plan(&self, element: ElementId, type_id: TypeId) -> Plan {
        let mut plan = self.plan(Some(element), type_id);
        let declared = self.element_plan(element);
        plan.drops_binding = declared.bindings.iter().any(|id| !plan.bindings.contains(id));
        plan
    }

    fn plan(&self, element: Option<ElementId>, type_id: TypeId) -> Plan {
        let schema = &self.schema;
        let bindings: Vec<_> = element
            .into_iter()
            .flat_map(|id| self.through_element(id))
            .chain(self.through_type(type_id))
            .collect();
        let default = |known: &AttributeUse| {
            let cli =
                CliName::of(schema.names.namespace(known.name), schema.names.local(known.name));
            let preset = known.preset.clone().filter(|_| {
                cli.is_some() || !self.attribute_plan(known.attribute).bindings.is_empty()
            })?;
            Some(DefaultValue { name: known.name, attribute: known.attribute, cli, preset })
        };
        Plan {
            type_id,
            has_simple_binding: bindings.iter().any(|&id| !self.declared(id).is_complex()),
            has_complex_binding: bindings.iter().any(|&id| self.declared(id).is_complex()),
            unreached: self.unreached(type_id, &bindings),
            is_capped: schema.children(type_id).is_capped,
            bindings,
            drops_binding: false,
            values: schema.values(type_id),
            group: element
                .into_iter()
                .flat_map(|id| schema.heads_of(id))
                .map(|head| schema.element(head).name)
                .collect(),
            has_global_children: schema.children(type_id).are_global(),
            defaults: schema.attributes_of(type_id).uses.iter().filter_map(default).collect(),
        }
    }
}
