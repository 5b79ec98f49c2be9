//! One schema document as it is written, with references that are still names.

use std::sync::Arc;

use hashbrown::HashMap;

use super::wsdl::UnsupportedOperation;
use super::xpath::{ConstraintPath, UnlinkedNameTest};
use crate::source::with_stack;
use crate::value::{PrefixResolver, WhiteSpace};
use crate::xml::TreeElementId;

/// A QName that refers to a component, and the offset of the element that contains it.
#[derive(Debug)]
pub(super) struct ComponentReference {
    pub namespace: Arc<str>,
    pub local: Box<str>,
    pub offset: usize,
}

/// The directives and global definitions of one document.
#[derive(Debug, Default)]
pub(super) struct DocumentSyntax {
    pub target_namespace: String,
    pub directives: Vec<Directive>,
    pub globals: Vec<GlobalDefinition>,
    /// Whether the globals are derived from a WSDL's operations in rpc style.
    pub has_rpc_wrappers: bool,
    /// The operations from which none could be derived, by the local name of their root.
    pub unsupported_operations: HashMap<String, UnsupportedOperation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DirectiveKind {
    Import,
    Include,
    Redefine,
    Override,
}

/// An `xs:import`, `xs:include`, `xs:redefine` or `xs:override`.
#[derive(Debug)]
pub(crate) struct Directive {
    pub kind: DirectiveKind,
    pub namespace: String,
    pub location: Option<String>,
    pub offset: usize,
}

/// A named definition at the top level of a document.
#[derive(Debug)]
pub(super) struct GlobalDefinition {
    pub name: Box<str>,
    pub node: TreeElementId,
    pub offset: usize,
    /// Set if the definition is inside `xs:redefine` or `xs:override`.
    pub replaces: Option<DirectiveKind>,
    pub definition: Definition,
}

/// The body of a global definition.
#[derive(Debug)]
pub(super) enum Definition {
    Element(Declaration),
    Attribute(Declaration),
    Type(Box<Type>),
    Group(Option<Particle>),
    AttributeGroup(Vec<AttributeItem>),
}

/// A value as a schema writes it.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub text: Box<str>,
    /// The prefixes that the value needs if its type turns out to be `xs:QName`.
    pub prefixes: Arc<UsedPrefixes>,
}

/// The namespace declarations that one literal uses.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct UsedPrefixes(pub(super) Vec<UsedPrefix>);

#[derive(Debug, PartialEq, Eq)]
pub(super) struct UsedPrefix {
    pub prefix: Box<str>,
    pub namespace: Box<str>,
}

impl PrefixResolver for UsedPrefixes {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.0.iter().find(|used| *used.prefix == *prefix).map(|used| &*used.namespace)
    }
}

/// A default or fixed value.
#[derive(Clone, Debug)]
pub(crate) struct ValueConstraint {
    pub value: Literal,
    pub is_fixed: bool,
}

/// One `xs:enumeration` facet.
#[derive(Debug)]
pub(crate) struct EnumerationFacet {
    pub value: Literal,
    /// The facet's element. Its documentation is read only if a finding needs it.
    pub(super) node: TreeElementId,
}

/// Any facet but an enumeration or `whiteSpace`.
#[derive(Clone, Debug)]
pub(super) struct PlainFacet {
    pub name: Box<str>,
    pub value: Box<str>,
}

/// A set of derivation methods and substitution, as in the `block` attribute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DerivationMethods {
    pub extension: bool,
    pub restriction: bool,
    pub substitution: bool,
}

impl DerivationMethods {
    pub fn with(self, other: Self) -> Self {
        Self {
            extension: self.extension || other.extension,
            restriction: self.restriction || other.restriction,
            substitution: self.substitution || other.substitution,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        (self.extension && other.extension)
            || (self.restriction && other.restriction)
            || (self.substitution && other.substitution)
    }
}

/// What element and attribute declarations share.
#[derive(Debug, Default)]
pub(super) struct Declaration {
    pub type_use: Option<TypeUse>,
    pub value_constraint: Option<ValueConstraint>,
    pub is_nillable: bool,
    pub has_type_alternatives: bool,
    pub is_abstract: bool,
    pub blocked: DerivationMethods,
    pub heads: Vec<ComponentReference>,
    pub constraints: Vec<Constraint>,
}

/// An `xs:unique`, `xs:key` or `xs:keyref`.
#[derive(Debug)]
pub(super) struct Constraint {
    pub name: Box<str>,
    pub category: ConstraintCategory<ComponentReference>,
    pub selector: Vec<ConstraintPath<UnlinkedNameTest>>,
    pub fields: Vec<Vec<ConstraintPath<UnlinkedNameTest>>>,
    pub offset: usize,
}

/// The kind of an identity constraint. `R` is how a `keyref` refers to its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstraintCategory<R> {
    Unique,
    Key,
    /// With the key that it refers to.
    KeyRef(R),
}

/// A local element or attribute declaration.
#[derive(Debug)]
pub(super) struct LocalDeclaration {
    pub name: Box<str>,
    pub qualified: bool,
    /// XSD 1.1 lets a local declaration name its namespace.
    pub namespace: Option<Box<str>>,
    pub declaration: Declaration,
    pub offset: usize,
}

/// A type where it is used: by name, or defined in place.
#[derive(Debug)]
pub(super) enum TypeUse {
    Named(ComponentReference),
    Anonymous(Box<Type>),
}

/// An `xs:simpleType` or `xs:complexType`.
#[derive(Debug, Default)]
pub(super) struct Type {
    pub offset: usize,
    pub is_complex: bool,
    pub base: Option<TypeUse>,
    pub is_extension: bool,
    pub has_simple_content: bool,
    pub is_mixed: bool,
    pub is_abstract: bool,
    pub blocked: DerivationMethods,
    pub facets: Vec<PlainFacet>,
    /// The name of an XSD 1.1 element in the type that is not supported, such as `xs:assert`.
    pub unsupported: Option<&'static str>,
    /// In a restriction of simple content, the simple type that it restricts.
    pub content_type: Option<TypeUse>,
    pub item: Option<TypeUse>,
    pub members: Vec<TypeUse>,
    pub white_space: Option<WhiteSpace>,
    /// Shared with the model, since a published schema can have tens of thousands.
    pub enumerations: Arc<Vec<EnumerationFacet>>,
    pub particle: Option<Particle>,
    pub attributes: Vec<AttributeItem>,
}

/// A particle as a document writes it.
#[derive(Debug)]
pub(super) struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

/// `minOccurs` and `maxOccurs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurs {
    pub min: u32,
    /// `None` is unbounded.
    pub max: Option<u32>,
}

/// The term of a particle, with references still by name.
#[derive(Debug)]
pub(super) enum Term {
    Local(Box<LocalDeclaration>),
    Element(ComponentReference),
    Group(ComponentReference),
    Any(Box<Wildcard>),
    Compound(Compositor, Vec<Particle>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compositor {
    Sequence,
    Choice,
    All,
}

/// An attribute use, attribute group reference or attribute wildcard.
#[derive(Debug)]
pub(super) enum AttributeItem {
    Local { local: Box<LocalDeclaration>, usage: Usage },
    Use { attribute: ComponentReference, value_constraint: Option<ValueConstraint>, usage: Usage },
    Group(ComponentReference),
    Any(Box<Wildcard>),
}

/// The `use` attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Optional,
    Required,
    Prohibited,
}

/// A wildcard's `processContents`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProcessContents {
    /// The node must have a global declaration.
    Strict,
    /// The node is validated if it has a global declaration.
    Lax,
    Skip,
}

#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    /// Namespaces; until the wildcard is linked, also `##targetNamespace` and `##local`.
    pub namespaces: Vec<String>,
    /// Whether the wildcard allows every namespace except `namespaces`.
    pub is_negated: bool,
    pub process: ProcessContents,
}

impl Wildcard {
    /// The wildcard of `xs:anyType`.
    pub const ANYTHING: Self =
        Self { namespaces: Vec::new(), is_negated: true, process: ProcessContents::Lax };
    pub fn allows(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|listed| listed == namespace) != self.is_negated
    }
}

/// Grows the stack as needed, since dropping recurses as deep as the schema nests.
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
