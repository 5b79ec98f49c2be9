//! One parsed schema document.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::source::SchemaSource;
use super::syntax::{
    Definition, Directive, DirectiveKind, DocumentSyntax, GlobalDefinition, Particle,
    ProcessContents, Term, TypeUse,
};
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
            || (self.is_embedded() && !self.has_components() && only_imports)
    }

    /// Why the rpc operation whose root has this local name has no declaration here.
    pub fn unsupported_operation(&self, local: &str) -> Option<UnsupportedOperation> {
        self.syntax.unsupported_operations.get(local).copied()
    }

    /// Whether it is a schema inside a WSDL.
    pub fn is_embedded(&self) -> bool {
        self.embedded_text.is_some()
    }

    /// Whether it has a global component of its own, and not only imports and includes.
    pub fn has_components(&self) -> bool {
        !self.syntax.globals.is_empty()
    }

    /// Whether two documents have the same text, apart from line endings, indentation and blank
    /// lines.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|document| {
            // The roots of rpc operations are derived from the whole WSDL.
            let own = document.embedded_text.as_ref().filter(|_| !document.syntax.has_rpc_wrappers);
            let text = own.unwrap_or(&document.source.text().text);
            text.lines().map(str::trim).filter(|line| !line.is_empty())
        });
        std::ptr::eq(self, other) || own.eq(others)
    }

    /// Whether one of its elements is in a substitution group.
    pub fn has_substitutes(&self) -> bool {
        self.syntax.globals.iter().any(|global| {
            matches!(&global.definition, Definition::Element(element) if !element.heads.is_empty())
        })
    }

    /// Whether it has a wildcard that looks up the declarations of elements in no namespace.
    pub fn has_wildcard_for_no_namespace(&self) -> bool {
        fn particle_of(type_use: Option<&TypeUse>) -> Option<&Particle> {
            match type_use? {
                TypeUse::Anonymous(own) => own.particle.as_ref(),
                TypeUse::Named(_) => None,
            }
        }
        let particles = self.syntax.globals.iter().filter_map(|global| match &global.definition {
            Definition::Element(element) => particle_of(element.type_use.as_ref()),
            Definition::Type(own) => own.particle.as_ref(),
            Definition::Group(particle) => particle.as_ref(),
            Definition::Attribute(_) | Definition::AttributeGroup(_) => None,
        });
        let mut waiting: Vec<_> = particles.collect();
        while let Some(particle) = waiting.pop() {
            match &particle.term {
                Term::Any(any) if any.allows("") && any.process != ProcessContents::Skip => {
                    return true;
                }
                Term::Compound(_, inner) => waiting.extend(inner),
                Term::Local(local) => {
                    waiting.extend(particle_of(local.declaration.type_use.as_ref()))
                }
                Term::Any(_) | Term::Element(_) | Term::Group(_) => {}
            }
        }
        false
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
