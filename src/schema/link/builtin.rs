//! The components that every schema has.

use super::register::push;
use crate::schema::model::*;
use crate::schema::syntax::PlainFacet;
use crate::value::Builtin;
use crate::xml::{XSD, XSI};

pub(super) fn add_builtin_types(schema: &mut Model) {
    let mut add = |local: &str, base: Option<&str>, variety: Variety| {
        let name = schema.add_name(XSD, local);
        let base =
            base.and_then(|base| schema.globals(schema.names.find_expanded(XSD, base)?).type_id);
        let id = schema.add_type(Type { name: Some(name), base, variety, ..Type::default() });
        schema.globals_mut(name).type_id = Some(id);
    };
    add("anyType", None, Variety::Unknown);
    add("anySimpleType", Some("anyType"), Variety::Unknown);
    add("anyAtomicType", Some("anySimpleType"), Variety::SubsetOf(TypeId::ANY_SIMPLE));
    add("error", Some("anySimpleType"), Variety::Union(Vec::new()));
    Builtin::all().for_each(|of| {
        add(of.name(), Some(of.base().map_or("anyAtomicType", Builtin::name)), Variety::Builtin(of))
    });
    add_list_types(schema);
}

/// XSD 1.0 part 2, section 3.3: each has at least one item.
fn add_list_types(schema: &mut Model) {
    for (local, item) in
        Builtin::LIST_NAMES.into_iter().zip([Builtin::NmToken, Builtin::IdRef, Builtin::Entity])
    {
        let (name, item) = (schema.add_name(XSD, local), schema.add_name(XSD, item.name()));
        let id = schema.add_type(Type {
            name: Some(name),
            base: Some(TypeId::ANY_SIMPLE),
            variety: Variety::List(schema.globals(item).type_id.unwrap_or(TypeId::ANY_SIMPLE)),
            facets: vec![PlainFacet { name: "minLength".into(), value: "1".into() }],
            ..Type::default()
        });
        schema.globals_mut(name).type_id = Some(id);
    }
}

/// XSD 1.0 part 1, section 3.2.7: every schema has these four declarations.
pub(super) fn add_instance_attributes(schema: &mut Model) {
    for local in ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"] {
        let name = schema.add_name(XSI, local);
        let declaration = Declaration::global(name, TypeId::ANY_SIMPLE, DocumentOffset::default());
        let id = AttributeId(push(&mut schema.attributes, declaration));
        schema.globals_mut(name).attribute = Some(id);
    }
}
