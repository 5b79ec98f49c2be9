//! Works out which bindings reach a declaration or type, and whether it may take the fast path.

use std::sync::OnceLock;

use super::BoundSchema;
use super::declaration::BindingId;
use super::plan::{AttributePlan, DefaultValue, ElementPlan, FastAttribute};
use super::run_time::{CliAttribute, CliName};
use crate::niem::{is_augmentation, is_code_name, is_reference_attribute};
use crate::schema::{AttributeId, AttributeUse, Component, ElementId, FastContent, TypeId};

/// Rules 4-11 to 4-15.
impl BoundSchema {
    #[inline]
    pub fn element_plan(&self, id: ElementId) -> &ElementPlan {
        self.plans.elements[id.index()].get_or_init(|| {
            let plan = self.plan(Some(id), self.schema.element(id).type_id);
            let fast_path = self.fast_path(id, &plan);
            let uses = self.schema.attributes_of(plan.type_id).uses.iter();
            let fast_attributes = uses
                .filter(|_| fast_path.is_some())
                .filter_map(|known| self.fast_attribute(known))
                .collect();
            Box::new(ElementPlan { fast_path, fast_attributes, ..plan })
        })
    }

    fn fast_path(&self, id: ElementId, plan: &ElementPlan) -> Option<FastContent> {
        let namespace = self.schema.names.namespace_id(self.schema.element(id).name);
        let needs_start_tag_checks = !plan.path_bindings.is_empty()
            || plan.member_type_binding.is_some()
            || plan.has_capped_content_model
            || self.known_namespaces.cli_version(Some(namespace)).is_some();
        if needs_start_tag_checks {
            return None;
        }
        FastContent::of(id, &self.schema)
            .filter(|&content| content == FastContent::Elements || !plan.has_complex_binding)
    }

    fn fast_attribute(&self, known: &AttributeUse) -> Option<FastAttribute> {
        let (id, names) = (known.attribute?, &self.schema.names);
        let (namespace, local) = (names.namespace_id(known.name), names.local(known.name));
        let plan = self.attribute_plan(id);
        let needs_more_checks = plan.may_be_bound()
            || plan.member_type_binding.is_some()
            || self.schema.content_summary(self.schema.attribute(id).type_id).missing.is_some()
            || (is_code_name(local) && !plan.is_enumerated)
            || CliAttribute::resembles(local)
            || self.known_namespaces.cli_version(Some(namespace)).is_some()
            || self.known_namespaces.is_xsi(Some(namespace));
        (!needs_more_checks).then(|| FastAttribute {
            namespace,
            local: local.into(),
            type_id: self.schema.attribute(id).type_id,
            is_enumerated: plan.is_enumerated,
            is_reference: is_reference_attribute(names.uri(namespace), local),
        })
    }

    #[inline]
    pub fn type_plan(&self, id: TypeId) -> &ElementPlan {
        self.plans.types[id.index()].get_or_init(|| Box::new(self.plan(None, id)))
    }

    pub fn attribute_plan(&self, id: AttributeId) -> &AttributePlan {
        self.plans.attributes[id.index()].get_or_init(|| {
            let type_id = self.schema.attribute(id).type_id;
            let bindings =
                self.on(Component::Attribute(id)).iter().copied().chain(self.through_type(type_id));
            let simple = bindings.filter(|&id| !self.declaration(id).is_complex());
            let (bindings, path_bindings): (Vec<_>, _) =
                simple.partition(|&id| self.declaration(id).ancestors.is_empty());
            Box::new(AttributePlan {
                member_type_binding: self.member_type_binding(type_id, &bindings),
                bindings,
                path_bindings,
                values: self.schema.values(type_id),
                is_enumerated: self.schema.code_list_type(type_id).is_some(),
            })
        })
    }

    /// The augmentations that an element of this type may hold, and that have complex bindings.
    /// Only JSON needs them, so they are found on first use.
    #[inline]
    pub fn bound_augmentations(&self, of: TypeId) -> &[ElementId] {
        let plan = self.type_plan(of);
        plan.bound_augmentations.get_or_init(|| {
            let schema = &self.schema;
            (schema.children(plan.type_id).names().into_iter())
                .filter(|&name| is_augmentation(schema.names.local(name)))
                .filter_map(|name| schema.globals(name).element)
                .filter(|&id| self.element_plan(id).has_complex_binding)
                .collect()
        })
    }

    /// Rules 4-13 and 4-15: the bindings on a type and on all its base types.
    pub fn through_type(&self, id: TypeId) -> impl Iterator<Item = BindingId> {
        self.schema.base_chain(id).flat_map(|id| self.on(Component::Type(id))).copied()
    }

    /// Rules 4-12 and 4-14: the bindings on an element, and on the head of every substitution group
    /// that it is in.
    pub fn through_element(&self, id: ElementId) -> impl Iterator<Item = BindingId> {
        self.schema
            .heads_of(id)
            .into_iter()
            .flat_map(|head| self.on(Component::Element(head)))
            .copied()
    }

    /// A binding on a union's member type or a list's item type, to a code list that none of the
    /// `reaching` bindings names. It does not apply to the type `id`, which draws a warning.
    fn member_type_binding(&self, id: TypeId, reaching: &[BindingId]) -> Option<BindingId> {
        let is_missed = |&binding: &BindingId| {
            let list = &self.declaration(binding).list;
            reaching.iter().all(|&other| self.declaration(other).list != *list)
        };
        let parts = self.schema.constituent_types(id).into_iter();
        parts.flat_map(|part| self.through_type(part)).find(is_missed)
    }

    /// The plan of an element whose valid `xsi:type` names `type_id`.
    pub fn retyped_plan(&self, element: ElementId, type_id: TypeId) -> ElementPlan {
        let mut plan = self.plan(Some(element), type_id);
        let as_declared = self.element_plan(element);
        plan.drops_binding = as_declared.bindings.iter().any(|id| !plan.bindings.contains(id));
        plan
    }

    fn plan(&self, element: Option<ElementId>, type_id: TypeId) -> ElementPlan {
        let schema = &self.schema;
        let (bindings, path_bindings): (Vec<_>, _) = element
            .into_iter()
            .flat_map(|id| self.through_element(id))
            .chain(self.through_type(type_id))
            .partition(|&id| self.declaration(id).ancestors.is_empty());
        let default = |known: &AttributeUse| {
            let cli =
                CliName::of(schema.names.namespace(known.name), schema.names.local(known.name));
            let attribute = known.attribute?;
            let value_constraint = known
                .value_constraint
                .as_ref()
                .filter(|_| cli.is_some() || self.attribute_plan(attribute).may_be_bound())?;
            Some(DefaultValue {
                name: known.name,
                attribute,
                cli,
                value_constraint: value_constraint.clone(),
            })
        };
        let is_enumerated = schema.code_list_type(type_id).is_some();
        ElementPlan {
            type_id,
            has_simple_binding: bindings.iter().any(|&id| !self.declaration(id).is_complex()),
            has_complex_binding: bindings.iter().any(|&id| self.declaration(id).is_complex()),
            member_type_binding: self.member_type_binding(type_id, &bindings),
            has_capped_content_model: schema.children(type_id).has_capped_content_model(),
            bindings,
            path_bindings,
            drops_binding: false,
            values: schema.values(type_id),
            is_enumerated,
            needs_list: !is_enumerated
                && element
                    .is_some_and(|id| is_code_name(schema.names.local(schema.element(id).name))),
            substitution_names: element
                .into_iter()
                .flat_map(|id| schema.heads_of(id))
                .map(|head| schema.element(head).name)
                .collect(),
            has_global_children: schema.children(type_id).are_global(),
            defaults: schema.attributes_of(type_id).uses.iter().filter_map(default).collect(),
            fast_path: None,
            fast_attributes: Vec::new(),
            bound_augmentations: OnceLock::new(),
        }
    }
}
