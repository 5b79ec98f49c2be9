//! What checking one node needs: the node, its namespace declarations, and the sink for findings.

use super::violation::Violation;
use crate::finding::{Rule, Severity};
use crate::schema::Schema;
use crate::sink::{FindingSink, MessageNode};
use crate::value::PrefixResolver;

/// What a value can refer to in its document: prefixes for `xs:QName`, and entities for `xs:ENTITY`.
pub(crate) trait NamespaceContext: PrefixResolver {
    fn has_unparsed_entity(&self, name: &str) -> bool;
}

/// The context of JSON, which has neither namespace declarations nor entities.
pub(crate) struct NoNamespaces;

impl PrefixResolver for NoNamespaces {
    fn namespace_of(&self, _: &str) -> Option<&str> {
        Some("")
    }
}

impl NamespaceContext for NoNamespaces {
    fn has_unparsed_entity(&self, _: &str) -> bool {
        false
    }
}

/// The node that is being checked, and where findings about it go.
pub(crate) struct NodeContext<'s, 'a> {
    pub(super) sink: &'s mut FindingSink<'a>,
    pub(super) node: &'s dyn MessageNode,
    pub(super) namespaces: &'s dyn NamespaceContext,
}

impl<'s, 'a> NodeContext<'s, 'a> {
    #[inline]
    pub fn new(
        sink: &'s mut FindingSink<'a>,
        node: &'s dyn MessageNode,
        namespaces: &'s dyn NamespaceContext,
    ) -> Self {
        Self { sink, node, namespaces }
    }

    pub fn without_namespaces(sink: &'s mut FindingSink<'a>, node: &'s dyn MessageNode) -> Self {
        Self::new(sink, node, &NoNamespaces)
    }

    #[inline]
    pub(super) fn schema(&self) -> &'a Schema {
        self.sink.schema()
    }

    #[cold]
    pub(super) fn report(&mut self, violation: Violation<'_>) {
        let (schema, node) = (self.schema(), self.node);
        self.sink
            .report_with(Rule::SchemaInvalid, Severity::Error, || violation.finding(schema, node));
    }
}
