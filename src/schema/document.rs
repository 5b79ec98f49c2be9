//! One parsed schema document.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::source::SchemaSource;
use super::syntax::{Definition, Directive, DirectiveKind, DocumentSyntax, GlobalDefinition};
use super::wsdl::UnsupportedOperation;
use crate::finding::Finding;
use crate::source::Location;

/// One `xs:schema` element. `T` is extra data that the caller extracts from its tree: the bindings.
#[derive(Debug)]
pub(crate) struct SchemaDocument<T> {
    pub source: Arc<SchemaSource>,
    pub location: Location,
    pub extract: T,
    /// The prefixes in scope on the `xs:schema` element.
    pub prefixes: Vec<Prefix>,
    /// For a schema inside a WSDL, its text as a separate document with the same line numbers.
    pub embedded_text: Option<String>,
    pub(super) syntax: DocumentSyntax,
    pub warnings: Vec<Finding>,
    pub(super) elements: OnceLock<HashSet<Box<str>>>,
}

/// A namespace declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Prefix {
    pub prefix: String,
    pub namespace: String,
}

/// The kinds of global component that can be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GlobalKind {
    Element,
    Attribute,
    Type,
}

impl GlobalKind {
    pub const ALL: [Self; 3] = [Self::Element, Self::Attribute, Self::Type];

    pub fn word(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Type => "type",
        }
    }
}

impl<T> SchemaDocument<T> {
    pub fn namespace(&self) -> &str {
        &self.syntax.target_namespace
    }

    pub fn directives(&self) -> &[Directive] {
        &self.syntax.directives
    }

    /// The local names of its global components of one kind.
    pub fn globals(&self, kind: GlobalKind) -> impl Iterator<Item = &str> {
        let is_of_kind = move |global: &&GlobalDefinition| match global.definition {
            Definition::Element(_) => kind == GlobalKind::Element,
            Definition::Attribute(_) => kind == GlobalKind::Attribute,
            Definition::Type(_) => kind == GlobalKind::Type,
            Definition::Group(_) | Definition::AttributeGroup(_) => false,
        };
        self.syntax.globals.iter().filter(is_of_kind).map(|global| &*global.name)
    }

    /// The local names of its global elements.
    pub fn elements(&self) -> &HashSet<Box<str>> {
        self.elements.get_or_init(|| self.globals(GlobalKind::Element).map(Box::from).collect())
    }

    /// Whether this is a schema in a WSDL that has only imports, as most do, or only rpc wrappers.
    /// Such a document does not count as the document of its namespace.
    pub fn only_imports(&self) -> bool {
        let only_imports =
            self.syntax.directives.iter().all(|directive| directive.kind == DirectiveKind::Import);
        self.syntax.has_rpc_wrappers
            || (self.embedded_text.is_some() && self.syntax.globals.is_empty() && only_imports)
    }

    /// Why the rpc operation whose root has this local name has no declaration here.
    pub fn unsupported_operation(&self, local: &str) -> Option<UnsupportedOperation> {
        self.syntax.unsupported_operations.get(local).copied()
    }

    /// The file's text, for deciding whether two documents are copies of each other.
    pub fn trimmed_text(&self) -> &str {
        self.source.text().text.trim()
    }

    /// The namespaces that it imports.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let imports = self
            .syntax
            .directives
            .iter()
            .filter(|directive| directive.kind == DirectiveKind::Import);
        imports.map(|directive| directive.namespace.as_str())
    }
}
