//! The code elements and attributes of a set that have neither a binding nor an enumeration.

use hashbrown::HashSet;

use super::coverage::SchemaCoverage;
use crate::binding::{BoundSchema, ElementPlan};
use crate::niem::is_code_name;
use crate::report::UnboundCode;
use crate::schema::{Declaration, PrefixTable, Schema};
use crate::xml::NameId;

/// Each name once, sorted. Of several copies of a declaration, the first without a binding is shown.
pub(super) fn unbound_codes(
    coverage: &SchemaCoverage<'_>,
    prefixes: &PrefixTable,
) -> Vec<UnboundCode> {
    let bindings = coverage.schemas.iter().flat_map(|checked| &checked.compiled.bound().bindings);
    let columns = bindings.flat_map(|binding| &binding.declaration.columns);
    let bound_children: HashSet<_> = columns
        .filter_map(|pair| pair.element.as_ref())
        .map(|child| [child.expanded.namespace.as_str(), child.expanded.local.as_str()])
        .collect();
    let mut codes = Vec::new();
    for checked in &coverage.schemas {
        let bound = checked.compiled.bound();
        let schema = &bound.schema;
        let is_bound_child = |&name: &NameId| {
            bound_children.contains(&[schema.names.namespace(name), schema.names.local(name)])
        };
        let elements = schema.element_ids().filter(|&id| {
            let plan = || bound.element_plan(id);
            holds_code(schema.element(id), schema)
                && lacks_list(plan(), schema)
                && !plan().substitution_names.iter().any(is_bound_child)
        });
        let attributes = schema.attributes.iter().filter(|attribute| {
            holds_code(attribute, schema) && attribute_lacks_list(attribute, bound)
        });
        let elements = elements.map(|id| ("", schema.element(id)));
        for (at, declaration) in elements.chain(attributes.map(|attribute| ("@", attribute))) {
            let place = schema.place(declaration.defined_at);
            if checked.covers(&place.file) {
                let name = format!("{at}{}", spell(declaration, schema, prefixes));
                codes.push(UnboundCode { name, is_global: declaration.is_global, place });
            }
        }
    }
    codes.sort_by(|one, other| one.name.cmp(&other.name));
    codes.dedup_by(|one, other| one.name == other.name);
    codes
}

fn holds_code(declaration: &Declaration, schema: &Schema) -> bool {
    is_code_name(schema.names.local(declaration.name))
        && !declaration.is_abstract
        && !schema.has_no_text(declaration.type_id)
}

fn lacks_list(plan: &ElementPlan, schema: &Schema) -> bool {
    let mut cli_defaults = plan.defaults.iter().filter(|default| default.cli.is_some());
    plan.needs_list
        && !plan.has_simple_binding
        && plan.path_bindings.is_empty()
        && cli_defaults.all(|default| schema.names.local(default.name) != "codeListURI")
}

fn attribute_lacks_list(attribute: &Declaration, bound: &BoundSchema) -> bool {
    let global = bound.schema.globals(attribute.name).attribute.filter(|_| attribute.is_global);
    bound.schema.code_list_type(attribute.type_id).is_none()
        && bound.through_type(attribute.type_id).next().is_none()
        && !global.is_some_and(|id| bound.attribute_plan(id).may_be_bound())
}

/// The name as a report of unchecked content has it.
fn spell(declaration: &Declaration, schema: &Schema, prefixes: &PrefixTable) -> String {
    let (namespace, local) =
        (schema.names.namespace(declaration.name), schema.names.local(declaration.name));
    match prefixes.prefix_of(namespace).filter(|_| declaration.is_global) {
        _ if namespace.is_empty() => local.to_owned(),
        Some(prefix) => format!("{prefix}:{local}"),
        None => format!("{{{namespace}}}{local}"),
    }
}
