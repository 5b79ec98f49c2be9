//! Warnings about an XML start tag that concern neither its values nor its structure.

use super::attributes::XsiAttributes;
use super::cursor::Cursor;
use crate::driver::{ElementDriver, RootRole, cli_element, not_nillable};
use crate::schema::Assigned;
use crate::structure::AlreadyReported;
use crate::text::printable_name;

/// A cause that a finding about the structure has explained is not reported again.
#[inline]
pub(super) fn warn_of_element(
    driver: &mut ElementDriver<'_, '_>,
    cursor: &Cursor<'_>,
    assigned: Assigned,
    xsi: XsiAttributes<'_>,
    already_reported: AlreadyReported,
) {
    let (bound, name, node) = (driver.bound, cursor.reader.name(), cursor.element());
    let is_unexplained = already_reported == AlreadyReported::No;
    if xsi.is_nil()
        && is_unexplained
        && !driver.plan().bindings.is_empty()
        && matches!(assigned, Assigned::Declared(id) if !bound.schema.element(id).is_nillable)
    {
        driver.sink().report(&node, not_nillable(name.raw));
    }
    if let Some(binding) = driver.plan().member_type_binding.filter(|_| !xsi.is_absent()) {
        driver.warn_of_unreached_type(binding, &node);
    }
    let is_global = || {
        let id = bound.schema.names.find_written(name);
        id.is_some_and(|id| bound.schema.globals(id).element.is_some())
    };
    if assigned == Assigned::Undeclared && name.namespace_id.is_some() && !is_global() {
        let unchosen =
            driver.message.set.schemas.unused_declaration_warning(name.namespace, name.local);
        driver.sink().report_on_set(unchosen.map(|found| found.with_help(unused_help(name.raw))));
    }
    if driver.plan().has_capped_content_model {
        driver.warn_of_capped_model(&node);
    }
    if bound.known_namespaces.cli_version(name.namespace_id).is_some() {
        driver.sink().report(&node, cli_element(name.raw));
    } else if assigned == Assigned::Undeclared
        && is_unexplained
        && driver.role != RootRole::Auxiliary
        && !bound.bindings.is_empty()
    {
        driver.warn_of_undeclared_element(name, &node);
    }
}

/// The help for an element that only an unused document of its namespace declares.
fn unused_help(element: &str) -> String {
    format!(
        "<{}> is the first such element, and its value and bindings go unchecked; \
         to check it, declare it in the schema that the root uses for this namespace",
        printable_name(element)
    )
}
