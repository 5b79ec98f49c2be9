//! The file of a schema document, kept so that a finding can point into it and quote it.

use std::sync::OnceLock;

use hashbrown::HashMap;

use crate::formats::documentation;
use crate::source::SourceText;
use crate::xml::{Tree, TreeElement, TreeElementId, XSD};

/// The tree and text of a schema file.
#[derive(Debug)]
pub(crate) struct SchemaSource {
    tree: Tree,
    /// The documentation of each `xs:enumeration`. It is read on first use, since documentation is
    /// most of a NIEM schema's text, and only a wrong value needs it.
    documentation: OnceLock<HashMap<TreeElementId, EnumerationDocumentation>>,
}

/// The line and the `xs:documentation` of one enumeration value.
#[derive(Debug)]
pub(super) struct EnumerationDocumentation {
    pub line: u64,
    pub text: Option<String>,
}

impl SchemaSource {
    pub(super) fn new(tree: Tree) -> Self {
        Self { tree, documentation: OnceLock::new() }
    }

    pub fn text(&self) -> &SourceText {
        &self.tree.source
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub(super) fn documentation_of(
        &self,
        enumeration: TreeElementId,
    ) -> Option<&EnumerationDocumentation> {
        let define = |node: TreeElement<'_>| {
            (
                node.id(),
                EnumerationDocumentation {
                    line: self.text().line(node.offset()),
                    text: documentation(node),
                },
            )
        };
        let read = |root: TreeElement<'_>| {
            root.descendants().filter(|node| node.is(XSD, "enumeration")).map(define).collect()
        };
        self.documentation
            .get_or_init(|| self.tree.with_root(read).unwrap_or_default())
            .get(&enumeration)
    }
}
