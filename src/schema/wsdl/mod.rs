//! Finding the schemas and the imports in a WSDL 1.1 or 2.0 file.
//!
//! The root of a message in rpc style is in no schema. `rpc` derives its declaration from the
//! operation, whose parts `interfaces` finds.

mod interfaces;
mod rpc;

pub(super) use rpc::{RpcWrappers, UnsupportedOperation, rpc_wrappers};

use crate::source::Location;
use crate::xml::{TreeElement, XSD};

pub(crate) const WSDL: &str = "http://schemas.xmlsoap.org/wsdl/";
pub(crate) const WSDL_2: &str = "http://www.w3.org/ns/wsdl";

pub(super) fn is_wsdl(root: TreeElement<'_>) -> bool {
    root.is(WSDL, "definitions") || root.is(WSDL_2, "description")
}

/// The children that have this local name in the parent's own namespace.
fn children<'a>(
    parent: TreeElement<'a>,
    local: &'static str,
) -> impl Iterator<Item = TreeElement<'a>> {
    parent.children().filter(move |child| child.is(parent.namespace(), local))
}

fn in_types<'a>(
    root: TreeElement<'a>,
    local: &'static str,
) -> impl Iterator<Item = TreeElement<'a>> {
    let content = children(root, "types").flat_map(TreeElement::children);
    content.filter(move |child| child.is(XSD, local))
}

pub(super) fn schemas(root: TreeElement<'_>) -> impl Iterator<Item = TreeElement<'_>> {
    in_types(root, "schema")
}

/// The files that a WSDL imports or includes. WSDL 2.0 may also import a schema directly in `types`
/// (part 1, section 3.1.1).
pub(super) fn imports(root: TreeElement<'_>, location: &Location) -> Vec<Location> {
    let links = children(root, "import").chain(children(root, "include"));
    let written = links
        .filter_map(|link| link.attribute("location"))
        .chain(in_types(root, "import").filter_map(|import| import.attribute("schemaLocation")));
    written.map(|written| location.join(written)).collect()
}
