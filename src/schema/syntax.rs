//! One schema document as it is written: its references are still names.

use std::sync::Arc;

use crate::source::with_stack;
use crate::value::WhiteSpace;
use crate::xml::NodeId;

/// A qualified name, and the offset of the element that has it.
#[derive(Debug)]
pub(super) struct Reference {
    pub namespace: Arc<str>,
    pub local: Box<str>,
    pub offset: usize,
}

#[derive(Debug, Default)]
pub(super) struct Syntax {
    pub target_namespace: String,
    pub directives: Vec<Directive>,
    pub globals: Vec<Global>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DirectiveKind {
    Import,
    Include,
    Redefine,
    Override,
}

#[derive(Debug)]
pub(super) struct Directive {
    pub kind: DirectiveKind,
    pub namespace: String,
    pub location: Option<String>,
    pub offset: usize,
}

#[derive(Debug)]
pub(super) struct Global {
    pub name: Box<str>,
    pub node: NodeId,
    pub offset: usize,
    /// Whether it stands in `xs:redefine` or `xs:override`.
    pub replaces: Option<DirectiveKind>,
    pub definition: Definition,
}

#[derive(Debug)]
pub(super) enum Definition {
    Element(Declaration),
    Attribute(Declaration),
    Type(Box<Type>),
    Group(Option<Particle>),
    AttributeGroup(Vec<AttributeItem>),
}

/// A default or fixed value.
#[derive(Clone, Debug)]
pub(crate) struct Preset {
    pub value: Box<str>,
    pub is_fixed: bool,
}

/// What element and attribute declarations share.
#[derive(Debug)]
pub(super) struct Declaration {
    pub type_use: Option<TypeUse>,
    pub preset: Option<Preset>,
    pub is_nillable: bool,
    pub heads: Vec<Reference>,
}

#[derive(Debug)]
pub(super) struct Local {
    pub name: Box<str>,
    pub qualified: bool,
    /// XSD 1.1 lets a local declaration name its namespace.
    pub namespace: Option<Box<str>>,
    pub declaration: Declaration,
    pub offset: usize,
}

#[derive(Debug)]
pub(super) enum TypeUse {
    Named(Reference),
    Anonymous(Box<Type>),
}

#[derive(Debug, Default)]
pub(super) struct Type {
    pub offset: usize,
    pub is_complex: bool,
    pub base: Option<TypeUse>,
    pub is_extension: bool,
    pub has_simple_content: bool,
    pub is_mixed: bool,
    /// In a restriction of simple content, the simple type that it restricts.
    pub content_type: Option<TypeUse>,
    pub item: Option<TypeUse>,
    pub members: Vec<TypeUse>,
    pub white_space: Option<WhiteSpace>,
    /// Shared with the model, since a published schema can have tens of thousands.
    pub enumerations: Arc<Vec<Box<str>>>,
    pub particle: Option<Particle>,
    pub attributes: Vec<AttributeItem>,
}

#[derive(Debug)]
pub(super) struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Occurs {
    pub min: u32,
    /// `None` is unbounded.
    pub max: Option<u32>,
}

#[derive(Debug)]
pub(super) enum Term {
    Local(Box<Local>),
    Element(Reference),
    Group(Reference),
    Any(Box<Wildcard>),
    Compound(Compositor, Vec<Particle>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compositor {
    Sequence,
    Choice,
    All,
}

#[derive(Debug)]
pub(super) enum AttributeItem {
    Local { local: Box<Local>, prohibited: bool },
    Use { attribute: Reference, preset: Option<Preset>, prohibited: bool },
    Group(Reference),
    Any(Box<Wildcard>),
}

#[derive(Clone, Debug)]
pub(super) struct Wildcard {
    /// Namespaces; until the wildcard is linked, also `##targetNamespace` and `##local`.
    pub namespaces: Vec<String>,
    /// Whether it allows all but those.
    pub is_negated: bool,
    /// `strict` and `lax` both assign a global declaration if there is one.
    pub skips: bool,
}

impl Wildcard {
    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|listed| listed == namespace) != self.is_negated
    }
}

/// The derived drop would recurse as deep as the schema nests.
impl Drop for Particle {
    fn drop(&mut self) {
        if let Term::Compound(_, inner) = &mut self.term {
            with_stack(|| inner.clear());
        }
    }
}

impl Drop for Type {
    fn drop(&mut self) {
        with_stack(|| {
            (self.base, self.content_type, self.item, self.particle) = (None, None, None, None);
            self.members.clear();
            self.attributes.clear();
        });
    }
}
