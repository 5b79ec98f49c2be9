//! Checking for bindings that do not apply where their author expects them to.

use crate::binding::{AttachedBinding, BoundSchema, ElementName};
use crate::finding::{Finding, FoldedFindings, Rule};
use crate::schema::{Component, TypeId, Variety};
use crate::text::{printable_name, quote};

pub(super) fn check_reach(
    bound: &BoundSchema,
    binding: &AttachedBinding,
    findings: &mut FoldedFindings,
) {
    let children = binding.declaration.columns.iter().filter_map(|pair| pair.element.as_ref());
    findings.extend(children.filter_map(|child| impossible_child(bound, binding.component, child)));
    if let Component::Type(id) = binding.component {
        findings.extend(unreached_type(bound, binding, id));
    }
}

/// Reports an `elementName` that can never be a child of the bound component.
fn impossible_child(
    bound: &BoundSchema,
    component: Component,
    child: &ElementName,
) -> Option<Finding> {
    let (schema, name) = (&bound.schema, child.id?);
    if schema.can_be_child(name, component) {
        return None;
    }
    let (problem, help) = match schema.globals(name).element {
        Some(_) => (
            format!("can never be a child of the {}", bound.describe(component)),
            "name a child, or the head of a child's substitution group".to_owned(),
        ),
        None => {
            let meant = schema.similar_element(&child.expanded.namespace, &child.expanded.local);
            let unknown =
                || format!("it stands for {}", printable_name(&child.expanded.to_string()));
            let help = meant.map_or_else(unknown, |id| schema.suggest(id));
            ("is not declared".to_owned(), help)
        }
    };
    let message = format!("{} {problem}, so its value is always empty", quote(&child.written));
    Some(Finding::new(Rule::UnreachableElement, child.place.clone(), message).with_help(help))
}

/// Reports a related type that a binding misses. A binding applies to derived types, but not across
/// a union or list.
fn unreached_type(bound: &BoundSchema, binding: &AttachedBinding, id: TypeId) -> Option<Finding> {
    let schema = &bound.schema;
    let is_unbound = |other: TypeId| {
        !bound
            .through_type(other)
            .any(|known| bound.declaration(known).list == binding.declaration.list)
    };
    let is_reached = |part: &TypeId| schema.base_chain(*part).any(|base| base == id);
    let is_made_of_it = |other: &TypeId| match &schema.type_definition(*other).variety {
        Variety::Union(members) => members.iter().any(is_reached),
        Variety::List(item) => is_reached(item),
        // In a restriction of simple content, the inner simple type is no base.
        Variety::SubsetOf(inner) => is_reached(inner) && !is_reached(other),
        _ => false,
    };
    let is_own =
        |member: &TypeId| !matches!(schema.type_definition(*member).variety, Variety::Builtin(_));
    let is_used_alone = |member: &TypeId| {
        schema
            .elements
            .iter()
            .chain(&schema.attributes)
            .any(|used| schema.base_chain(used.type_id).any(|base| base == *member))
    };
    let whole = schema
        .type_ids()
        .filter(is_made_of_it)
        .find(|&other| is_unbound(other))
        .map(|other| (other, "which is made from it and not derived from it"));
    let part = || {
        schema
            .union_members(id)
            .iter()
            .copied()
            .filter(is_own)
            .filter(is_used_alone)
            .find(|&member| is_unbound(member))
    };
    let (other, relation) = whole.or_else(|| Some((part()?, "a member of the union")))?;
    let message = format!(
        "this binding does not reach the {}, {relation}",
        bound.describe(Component::Type(other))
    );
    Some(
        Finding::new(Rule::UnreachedType, binding.declaration.place.clone(), message)
            .advise("if its values should be checked, bind it too"),
    )
}
