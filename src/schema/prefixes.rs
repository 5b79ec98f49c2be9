//! The prefixes that schemas declare, by which users and JSON messages name components.

use hashbrown::HashMap;

use super::document::SchemaDocument;

/// For each prefix, the namespaces that documents bind it to.
#[derive(Debug, Default)]
pub(crate) struct PrefixTable(HashMap<String, Vec<String>>);

impl PrefixTable {
    pub fn of<'d, T: 'd>(documents: impl Iterator<Item = &'d SchemaDocument<T>>) -> Self {
        let mut table = Self::default();
        for declared in documents.flat_map(|document| &document.prefixes) {
            let namespaces = table.0.entry_ref(declared.prefix.as_str()).or_default();
            if !namespaces.contains(&declared.namespace) {
                namespaces.push(declared.namespace.clone());
            }
        }
        table
    }

    /// Documents can differ in what they mean by a prefix. The first document's comes first.
    pub fn namespaces(&self, prefix: &str) -> &[String] {
        self.0.get(prefix).map_or(&[], Vec::as_slice)
    }

    /// The shortest prefix that means this namespace and no other.
    pub fn prefix_of(&self, namespace: &str) -> Option<&str> {
        let own = self.0.iter().filter(|(_, namespaces)| namespaces.as_slice() == [namespace]);
        own.map(|(prefix, _)| prefix.as_str()).min_by_key(|&prefix| (prefix.len(), prefix))
    }
}
