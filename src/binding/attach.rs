//! Attaching bindings to the components of a linked schema.

use super::declaration::{AttachedBinding, BindingDeclaration, ElementName, SiteBinding};
use crate::finding::{Finding, Rule};
use crate::schema::{Component, GlobalKind, Schema};
use crate::text::{printable_name, quote};

/// What a name without a namespace means in a binding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UnqualifiedNames {
    HaveNoNamespace,
    /// In a chameleon document, such a name takes the including document's namespace.
    AreTheIncluders,
}

/// Attaches a binding to a component, and gives the element names in the binding their ids.
pub(super) fn attach(
    schema: &mut Schema,
    component: Component,
    mut declaration: BindingDeclaration,
    unqualified_names: UnqualifiedNames,
) -> AttachedBinding {
    let own_namespace = schema
        .name_of(component)
        .map(|name| schema.names.namespace(name).to_owned())
        .unwrap_or_default();
    let children = declaration.columns.iter_mut().filter_map(|column| column.element.as_mut());
    for child in children.chain(&mut declaration.ancestors) {
        let may_take_own_namespace = unqualified_names == UnqualifiedNames::AreTheIncluders
            && child.expanded.namespace.is_empty();
        let in_own_namespace = schema
            .names
            .find_expanded(&own_namespace, &child.expanded.local)
            .filter(|_| may_take_own_namespace);
        let namespace = schema.names_mut().add_namespace(&child.expanded.namespace);
        child.id = Some(
            in_own_namespace
                .unwrap_or_else(|| schema.names_mut().add(namespace, &child.expanded.local)),
        );
    }
    AttachedBinding { component, declaration, site_index: None }
}

/// Attaches a site's binding. `None` if this schema lacks the component; the binding then applies
/// only in the set's other schemas.
pub(super) fn attach_site(
    schema: &mut Schema,
    number: usize,
    site: &SiteBinding,
) -> Option<AttachedBinding> {
    let globals =
        schema.globals(schema.names.find_expanded(&site.name.namespace, &site.name.local)?);
    let component = match site.kind {
        GlobalKind::Element => Component::Element(globals.element?),
        GlobalKind::Attribute => Component::Attribute(globals.attribute?),
        GlobalKind::Type => Component::Type(globals.type_id?),
    };
    Some(AttachedBinding {
        site_index: Some(number),
        ..attach(schema, component, site.declaration.clone(), UnqualifiedNames::HaveNoNamespace)
    })
}

/// The warning for a site's `Parent/Child` path that no valid message can have. Such a binding
/// would check nothing.
pub(super) fn impossible_path(schema: &Schema, binding: &AttachedBinding) -> Option<Finding> {
    let ancestors = &binding.declaration.ancestors;
    let own = match binding.component {
        Component::Element(id) => Some(schema.element(id).name),
        Component::Attribute(_) | Component::Type(_) => None,
    };
    let children = ancestors.iter().skip(1).map(|step| step.id).chain([own]);
    let (parent, child) =
        ancestors.iter().zip(children).find_map(|(parent, child): (&ElementName, _)| {
            let (element, child) = (schema.globals(parent.id?).element?, child?);
            (!schema.can_be_child(child, Component::Element(element))).then_some((parent, child))
        })?;
    let message = format!(
        "{} can never be a child of {}, so this binds nothing",
        printable_name(schema.names.local(child)),
        quote(&parent.written)
    );
    let finding =
        Finding::new(Rule::UnreachableElement, binding.declaration.place.clone(), message);
    Some(finding.advise("name each element of the path, augmentations included"))
}
