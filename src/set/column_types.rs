//! Looking up the schema types that the columns of lists name.

use std::sync::Arc;

use crate::catalog::Catalogs;
use crate::choice::{AvailableSchemas, SchemaStart};
use crate::registry::{Registry, SchemaTypes};
use crate::schema::ValueKind;
use crate::value::Datatype;

impl AvailableSchemas {
    /// Gives the registry access to the schemas, for the types of columns.
    pub(super) fn share_with(self, registry: &mut Registry) -> Arc<Self> {
        let shared = Arc::new(self);
        registry.schema = Some(shared.clone());
        shared
    }
}

impl SchemaTypes for AvailableSchemas {
    fn datatype(&self, namespace: &str, local: &str, catalogs: &Catalogs) -> Option<Arc<Datatype>> {
        // A list serves every message, so its types come from the stated schema, not a root's.
        let schema = &self.compiled(SchemaStart::Stated(None), catalogs).ok()?.bound().schema;
        let globals = schema.globals(schema.names.find_expanded(namespace, local)?);
        let id = globals.type_id.or_else(|| Some(schema.element(globals.element?).type_id))?;
        match schema.values(id) {
            ValueKind::Atomic(_) | ValueKind::Union(_) => {
                Some(Arc::clone(&schema.simple(id).datatype))
            }
            ValueKind::Untyped | ValueKind::Elements => None,
        }
    }
}
