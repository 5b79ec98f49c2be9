//! The attributes of the XML element that has just started.

use super::cursor::Cursor;
use crate::binding::BoundSchema;
use crate::driver::{AttributeSource, MessageAttribute};
use crate::finding::Fault;
use crate::niem::is_reference_attribute;
use crate::sink::MessageNode;
use crate::structure::XsiType;
use crate::text::trim;
use crate::value::read_boolean;
use crate::xml::{Attribute, NameId, NameTable, Reader, SOAP};

/// The attributes that say how their element is to be read: `xsi:type`, `xsi:nil`, and the
/// `structures:ref` or `structures:uri` of a reference.
#[derive(Clone, Copy, Default)]
pub(super) struct XsiAttributes<'r> {
    pub written_type: Option<Attribute<'r>>,
    pub nil: Option<&'r str>,
    pub is_reference: bool,
}

impl<'r> XsiAttributes<'r> {
    #[inline]
    pub fn of(reader: &'r Reader<'_>, bound: &BoundSchema) -> Self {
        let mut found = Self::default();
        for attribute in reader.attributes() {
            match attribute.name.local {
                "type" if bound.known_namespaces.is_xsi(attribute.name.namespace_id) => {
                    found.written_type = Some(attribute)
                }
                "nil" if bound.known_namespaces.is_xsi(attribute.name.namespace_id) => {
                    found.nil = Some(attribute.value)
                }
                local => {
                    found.is_reference |= is_reference_attribute(attribute.name.namespace, local)
                }
            }
        }
        found
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.nil.and_then(read_boolean) == Some(true)
    }

    /// Whether the element says that it has no value of its own.
    #[inline]
    pub fn is_absent(self) -> bool {
        self.is_nil() || self.is_reference
    }
}

/// Finds the type that the value of an `xsi:type` names.
pub(super) fn resolve_type<'r>(
    value: &'r str,
    reader: &'r Reader<'_>,
    bound: &BoundSchema,
) -> XsiType<'r> {
    let text = trim(value);
    let (prefix, local) = text.split_once(':').unwrap_or(("", text));
    let namespace = reader.namespace_of(prefix);
    let name = namespace.and_then(|namespace| bound.schema.names.find_expanded(namespace, local));
    XsiType { text, namespace, named: name.and_then(|name| bound.schema.globals(name).type_id) }
}

/// The attributes of the start tag under the cursor.
pub(super) struct XmlAttributes<'t> {
    pub cursor: &'t Cursor<'t>,
    pub names: &'t NameTable,
    /// Whether the element is a root inside a SOAP envelope.
    pub is_enveloped_root: bool,
}

impl AttributeSource for XmlAttributes<'_> {
    #[inline(always)]
    fn each(
        &mut self,
        mut take: impl FnMut(MessageAttribute<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for Attribute { name, value, mark, .. } in self.cursor.reader.attributes() {
            let belongs_to_envelope = self.is_enveloped_root && SOAP.contains(&name.namespace);
            let node = &self.cursor.attribute(name.raw, mark);
            take(MessageAttribute { name, value, belongs_to_envelope, node })?;
        }
        Ok(())
    }

    fn if_absent(&mut self, name: NameId, take: impl FnOnce(&dyn MessageNode)) {
        let reader = &self.cursor.reader;
        if !reader.attributes().any(|written| self.names.find_written(written.name) == Some(name)) {
            take(&self.cursor.attribute(self.names.local(name), reader.tag_mark()));
        }
    }
}
