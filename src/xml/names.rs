//! Names: their syntax, and their interning.

use std::fmt;

use hashbrown::HashMap;
use xmlparser::XmlCharExt;

use crate::swar::LookupName;

/// The namespace of the `xml` prefix.
pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// The namespace of XML Schema documents.
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema";
/// The namespaces of the SOAP 1.1 and 1.2 envelopes.
pub(crate) const SOAP: [&str; 2] =
    ["http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"];
/// The namespace of `xsi:type` and `xsi:nil`.
pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Which bytes are ASCII name characters other than the colon.
pub(super) const NAME_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_xml_name()
}

pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_xml_name_start()) && text.chars().all(is_name_char)
}

/// Whether `text` is a name without a colon.
pub(crate) fn is_ncname(text: &str) -> bool {
    let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|byte| NAME_BYTES[usize::from(byte)]);
    is_plain || (is_name(text) && !text.contains(':'))
}

/// The name of an element or attribute, borrowed from the reader.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    /// As written, with its prefix.
    pub raw: &'a str,
    pub local: &'a str,
    pub namespace: &'a str,
    /// `None` if the reader has no [`NameTable`], or the table lacks this namespace.
    pub namespace_id: Option<NamespaceId>,
}

/// A namespace and a local name. No namespace is the empty string.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExpandedName {
    pub namespace: String,
    pub local: String,
}

impl fmt::Display for ExpandedName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace.as_str() {
            "" => f.write_str(&self.local),
            namespace => write!(f, "{{{namespace}}}{}", self.local),
        }
    }
}

/// A namespace in a [`NameTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NamespaceId(u32);

/// An expanded name in a [`NameTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameId(u32);

impl NamespaceId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl NameId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Interns the names that a schema uses. Validating a message looks names up, and never adds any.
#[derive(Debug, Default)]
pub(crate) struct NameTable {
    namespace_ids: HashMap<Box<str>, NamespaceId>,
    namespaces: Vec<InternedNamespace>,
    names: Vec<InternedName>,
}

#[derive(Debug)]
struct InternedNamespace {
    uri: Box<str>,
    names: HashMap<Box<str>, NameId>,
}

#[derive(Debug)]
struct InternedName {
    namespace: NamespaceId,
    local: Box<str>,
}

impl NameTable {
    pub fn add_namespace(&mut self, uri: &str) -> NamespaceId {
        self.find_namespace(uri).unwrap_or_else(|| {
            let id = NamespaceId(self.namespaces.len() as u32);
            self.namespaces.push(InternedNamespace { uri: uri.into(), names: HashMap::new() });
            self.namespace_ids.insert(uri.into(), id);
            id
        })
    }

    pub fn add(&mut self, namespace: NamespaceId, local: &str) -> NameId {
        self.find(namespace, local).unwrap_or_else(|| {
            let id = NameId(self.names.len() as u32);
            self.names.push(InternedName { namespace, local: local.into() });
            self.namespaces[namespace.index()].names.insert(local.into(), id);
            id
        })
    }

    pub fn find_namespace(&self, uri: &str) -> Option<NamespaceId> {
        self.namespace_ids.get(uri).copied()
    }

    #[inline(always)]
    pub fn find(&self, namespace: NamespaceId, local: &str) -> Option<NameId> {
        self.namespaces[namespace.index()].names.get(&LookupName(local)).copied()
    }

    #[inline]
    pub fn find_written(&self, name: Name<'_>) -> Option<NameId> {
        self.find(name.namespace_id?, name.local)
    }

    pub fn find_expanded(&self, namespace: &str, local: &str) -> Option<NameId> {
        self.find(self.find_namespace(namespace)?, local)
    }

    pub fn uri(&self, namespace: NamespaceId) -> &str {
        &self.namespaces[namespace.index()].uri
    }

    /// Every namespace, in the order of their ids.
    pub fn namespaces(&self) -> impl Iterator<Item = &str> {
        self.namespaces.iter().map(|namespace| &*namespace.uri)
    }

    /// The names in a namespace, in the order in which they were added.
    pub fn in_namespace(&self, namespace: NamespaceId) -> impl Iterator<Item = NameId> + use<> {
        let mut names: Vec<_> =
            self.namespaces[namespace.index()].names.values().copied().collect();
        names.sort_unstable_by_key(|name| name.0);
        names.into_iter()
    }

    pub fn namespace(&self, name: NameId) -> &str {
        &self.namespaces[self.names[name.index()].namespace.index()].uri
    }

    pub fn namespace_id(&self, name: NameId) -> NamespaceId {
        self.names[name.index()].namespace
    }

    pub fn local(&self, name: NameId) -> &str {
        &self.names[name.index()].local
    }
}
