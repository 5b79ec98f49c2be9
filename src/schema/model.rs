//! The components of the whole schema, with their references resolved.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::syntax::{
    Compositor, ConstraintCategory, DerivationMethods, EnumerationFacet, Occurs, PlainFacet, Usage,
    ValueConstraint, Wildcard,
};
use super::xpath::ConstraintPath;
use crate::source::with_stack;
use crate::text::{nearest, printable_name, quote};
use crate::value::{Builtin, WhiteSpace};
use crate::xml::{NameId, NameTable, NamespaceId, XSD};

macro_rules! ids {
    ($($id:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) struct $id(pub(super) u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(ElementId, AttributeId, TypeId, GroupId, AttributeGroupId, ConstraintId);

impl TypeId {
    pub const ANY: Self = Self(0);
    pub const ANY_SIMPLE: Self = Self(1);
}

/// A global component that can have bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Component {
    Element(ElementId),
    Attribute(AttributeId),
    Type(TypeId),
}

/// Where a component is defined: a document's number, and a byte offset in its file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DocumentOffset {
    pub document: usize,
    pub offset: usize,
}

/// An element or attribute declaration.
#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: NameId,
    pub type_id: TypeId,
    pub value_constraint: Option<ValueConstraint>,
    /// The heads of the substitution groups that an element is a direct member of.
    pub heads: Vec<ElementId>,
    /// The heads that an element names, and that no document declares.
    pub missing_heads: Vec<NameId>,
    pub constraints: Vec<ConstraintId>,
    pub blocked: DerivationMethods,
    pub is_nillable: bool,
    pub is_abstract: bool,
    pub is_global: bool,
    /// Whether an `xs:alternative` of XSD 1.1 may give the element another type than `type_id`.
    pub has_type_alternatives: bool,
    pub defined_at: DocumentOffset,
}

impl Declaration {
    pub fn is_fixed(&self) -> bool {
        self.value_constraint.as_ref().is_some_and(|constraint| constraint.is_fixed)
    }
    pub(super) fn global(name: NameId, type_id: TypeId, defined_at: DocumentOffset) -> Self {
        Self {
            name,
            type_id,
            value_constraint: None,
            heads: Vec::new(),
            missing_heads: Vec::new(),
            constraints: Vec::new(),
            blocked: DerivationMethods::default(),
            is_abstract: false,
            is_nillable: false,
            is_global: true,
            has_type_alternatives: false,
            defined_at,
        }
    }
}

/// A simple or complex type definition.
#[derive(Debug, Default)]
pub(crate) struct Type {
    pub name: Option<NameId>,
    /// `None` only for `xs:anyType`.
    pub base: Option<TypeId>,
    pub variety: Variety,
    pub enumerations: Arc<Vec<EnumerationFacet>>,
    /// `None` for a type that is built in or missing.
    pub defined_at: Option<DocumentOffset>,
    pub is_abstract: bool,
    pub blocked: DerivationMethods,
    pub(super) missing: Option<MissingComponent>,
    pub(super) facets: Vec<PlainFacet>,
    pub(super) is_extension: bool,
    pub(super) white_space: Option<WhiteSpace>,
    pub(super) particle: Option<Particle>,
    pub(super) attribute_items: Vec<AttributeItem>,
}

/// Something that a type needs, and without which its values or content cannot be fully validated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MissingComponent {
    /// A component that no document declares.
    Undeclared(NameId),
    /// A namespace of which an imported or included document was not found.
    Namespace(String),
    /// The description of an XSD 1.1 construct, or of a facet that cannot be evaluated.
    Unsupported(String),
}

/// An `xs:unique`, `xs:key` or `xs:keyref`.
#[derive(Debug)]
pub(crate) struct Constraint {
    pub name: NameId,
    /// A `keyref` has the name of its key.
    pub category: ConstraintCategory<NameId>,
    pub selector: Vec<ConstraintPath<NameTest>>,
    pub fields: Vec<Vec<ConstraintPath<NameTest>>>,
    pub defined_at: DocumentOffset,
}

/// A step in an identity constraint's path: `*`, `prefix:*` or a name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NameTest {
    Any,
    In(NamespaceId),
    Is(NameId),
}

/// Where a type's values come from.
#[derive(Debug, Default)]
pub(crate) enum Variety {
    /// `xs:anyType`, `xs:anySimpleType`, or a type that is missing.
    #[default]
    Unknown,
    Builtin(Builtin),
    /// A restriction, or simple content: the values are a subset of the given type's.
    SubsetOf(TypeId),
    List(TypeId),
    Union(Vec<TypeId>),
    ComplexContent {
        is_mixed: bool,
    },
}

/// A particle whose references have been resolved.
#[derive(Debug)]
pub(super) struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

/// Grows the stack as needed, since dropping recurses as deep as the schema nests.
impl Drop for Particle {
    fn drop(&mut self) {
        if let Term::Compound(_, inner) = &mut self.term {
            with_stack(|| inner.clear());
        }
    }
}

/// The term of a particle, with components by their ids.
#[derive(Debug)]
pub(super) enum Term {
    Element(ElementId),
    Any(Box<Wildcard>),
    Group(GroupId),
    /// A reference to an element that no document declares.
    MissingElement(NameId),
    MissingGroup(NameId),
    Compound(Compositor, Vec<Particle>),
}

/// An attribute use, attribute group reference or attribute wildcard.
#[derive(Debug)]
pub(super) enum AttributeItem {
    /// `attribute` is `None` if no document declares it.
    Use {
        name: NameId,
        attribute: Option<AttributeId>,
        value_constraint: Option<ValueConstraint>,
        usage: Usage,
    },
    MissingGroup(NameId),
    Group(AttributeGroupId),
    Any(Box<Wildcard>),
}

/// A summary of the steps from a derived type up to one of its base types.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DerivationSteps {
    pub methods: DerivationMethods,
    /// The methods blocked by the types above the derived type, up to and including that base.
    pub blocked_by_bases: DerivationMethods,
}

/// A named model group or attribute group.
#[derive(Debug)]
pub(super) struct Group<T> {
    pub name: NameId,
    pub defined_at: DocumentOffset,
    pub content: T,
}

/// The global components that share one name, one for each symbol space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GlobalsOfName {
    pub element: Option<ElementId>,
    pub attribute: Option<AttributeId>,
    pub type_id: Option<TypeId>,
    pub(super) group: Option<GroupId>,
    pub(super) attribute_group: Option<AttributeGroupId>,
}

/// All the components of a linked schema. An id is an index into one of its vectors.
#[derive(Debug, Default)]
pub(crate) struct Model {
    pub names: NameTable,
    pub elements: Vec<Declaration>,
    pub attributes: Vec<Declaration>,
    pub types: Vec<Type>,
    pub(super) groups: Vec<Group<Option<Particle>>>,
    pub(super) attribute_groups: Vec<Group<Vec<AttributeItem>>>,
    /// By [`NameId`].
    pub(super) globals: Vec<GlobalsOfName>,
    /// The direct members of each substitution group.
    pub(super) members: HashMap<ElementId, Vec<ElementId>>,
    /// The direct members of each head that no document declares.
    pub(super) members_of_missing: HashMap<NameId, Vec<ElementId>>,
    pub constraints: Vec<Constraint>,
    /// The namespaces that are imported, and whose documents were not found.
    pub absent_namespaces: HashSet<String>,
    /// The namespaces of which an included document was not found.
    pub(super) partial_namespaces: HashSet<String>,
    /// The namespaces for which the package has a document that cannot be read.
    pub unreadable_namespaces: Vec<String>,
}

impl Model {
    /// Whether a document of this namespace was imported or included, but not found.
    pub fn lacks_document(&self, namespace: &str) -> bool {
        self.absent_namespaces.contains(namespace) || self.partial_namespaces.contains(namespace)
    }

    #[inline]
    pub fn globals(&self, name: NameId) -> GlobalsOfName {
        self.globals.get(name.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn element(&self, id: ElementId) -> &Declaration {
        &self.elements[id.index()]
    }

    pub fn attribute(&self, id: AttributeId) -> &Declaration {
        &self.attributes[id.index()]
    }

    #[inline]
    pub fn type_definition(&self, id: TypeId) -> &Type {
        &self.types[id.index()]
    }

    pub fn element_ids(&self) -> impl Iterator<Item = ElementId> + use<> {
        (0..self.elements.len() as u32).map(ElementId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    pub fn name_of(&self, component: Component) -> Option<NameId> {
        match component {
            Component::Element(id) => Some(self.element(id).name),
            Component::Attribute(id) => Some(self.attribute(id).name),
            Component::Type(id) => self.type_definition(id).name,
        }
    }

    pub fn type_of(&self, component: Component) -> TypeId {
        match component {
            Component::Element(id) => self.element(id).type_id,
            Component::Attribute(id) => self.attribute(id).type_id,
            Component::Type(id) => id,
        }
    }

    /// The global element that an undeclared element was probably meant to be: the same local name
    /// in a similar namespace, such as another version's, or a similar name in the same namespace.
    pub fn similar_element(&self, namespace: &str, local: &str) -> Option<ElementId> {
        let find = |namespace: &str, local: &str| {
            self.globals(self.names.find_expanded(namespace, local)?).element
        };
        let declaring_namespaces = self.names.namespaces().filter(|uri| find(uri, local).is_some());
        let in_own = || {
            let names = self.names.in_namespace(self.names.find_namespace(namespace)?);
            let elements = names.filter(|&name| self.globals(name).element.is_some());
            find(namespace, nearest(local, elements.map(|name| self.names.local(name)))?)
        };
        // A prefix that was left out is as likely as a misspelled namespace.
        let meant_namespace = if namespace.is_empty() {
            declaring_namespaces.into_iter().next()
        } else {
            nearest(namespace, declaring_namespaces)
        };
        meant_namespace.and_then(|meant_namespace| find(meant_namespace, local)).or_else(in_own)
    }

    /// The "did you mean" hint that names an element.
    pub fn suggest(&self, id: ElementId) -> String {
        let name = self.element(id).name;
        format!(
            "did you mean {}, in the namespace {}?",
            printable_name(self.names.local(name)),
            quote(self.names.namespace(name))
        )
    }

    /// "PersonType", "xs:date", or for one without a name "the type of Person".
    pub fn type_name(&self, id: TypeId) -> String {
        let local = |name: NameId| printable_name(self.names.local(name));
        let owner =
            || self.elements.iter().chain(&self.attributes).find(|owner| owner.type_id == id);
        match self.type_definition(id).name {
            Some(name) if self.names.namespace(name) == XSD => format!("xs:{}", local(name)),
            Some(name) => local(name),
            None => owner().map_or_else(
                || "an anonymous type".to_owned(),
                |owner| format!("the type of {}", local(owner.name)),
            ),
        }
    }

    /// The type, its base, and so on up to `xs:anyType`.
    pub fn base_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self.type_definition(id).base)
    }

    /// The type, and then each type reached through [`Variety::SubsetOf`].
    pub fn value_chain(&self, id: TypeId) -> impl Iterator<Item = &Type> {
        let like = |definition: &&Type| {
            if let Variety::SubsetOf(next) = definition.variety {
                Some(self.type_definition(next))
            } else {
                None
            }
        };
        std::iter::successors(Some(self.type_definition(id)), like)
    }

    /// Whether `xsi:type` may name `named` on an element that is declared with `declared`. A type
    /// whose base is missing is not known to be derived, and is refused.
    pub fn is_valid_xsi_type(&self, named: TypeId, declared: TypeId) -> bool {
        self.derivation(named, declared).is_some()
    }

    /// How one type is derived from another, if it is (XSD 1.0 part 1, sections 3.4.6 and 3.14.6).
    pub fn derivation(&self, derived: TypeId, base: TypeId) -> Option<DerivationSteps> {
        let mut derivation = DerivationSteps::default();
        if derived == base
            || matches!(self.type_definition(base).missing, Some(MissingComponent::Undeclared(_)))
        {
            return Some(derivation);
        }
        // A member of a union counts as a restriction of it.
        let members = reachable_from(base, |id| self.union_members(id).to_vec());
        for id in self.base_chain(derived) {
            let definition = self.type_definition(id);
            if id != derived {
                derivation.blocked_by_bases = derivation.blocked_by_bases.with(definition.blocked);
            }
            if members.contains(&id) {
                derivation.methods.restriction |= id != base;
                return Some(derivation);
            }
            derivation.methods.extension |= definition.is_extension;
            derivation.methods.restriction |= !definition.is_extension;
        }
        None
    }

    /// Section 3.3.6: the elements that may stand where a content model names `head`.
    pub fn unblocked_substitutes(&self, head: ElementId) -> impl Iterator<Item = ElementId> {
        let declaration = self.element(head);
        let is_blocked = move |member: ElementId| {
            let derivation = self
                .derivation(self.element(member).type_id, declaration.type_id)
                .unwrap_or_default();
            let methods = DerivationMethods { substitution: true, ..derivation.methods };
            methods.overlaps(
                declaration
                    .blocked
                    .with(DerivationMethods { substitution: false, ..derivation.blocked_by_bases }),
            )
        };
        self.substitutes_for(head)
            .into_iter()
            .filter(move |&member| member == head || !is_blocked(member))
    }

    pub fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.constraints[id.index()]
    }

    /// The member types, if the type's values are a union's.
    pub fn union_members(&self, id: TypeId) -> &[TypeId] {
        match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::Union(members)) => members,
            _ => &[],
        }
    }

    /// The types that a type's values are made from without being derived from them: members of
    /// unions, items of lists, and the inner types of restricted simple content, at any depth.
    pub fn constituent_types(&self, id: TypeId) -> Vec<TypeId> {
        reachable_from(id, |id| match &self.type_definition(id).variety {
            Variety::SubsetOf(inner) | Variety::List(inner) => vec![*inner],
            Variety::Union(members) => members.clone(),
            Variety::Unknown | Variety::Builtin(_) | Variety::ComplexContent { .. } => Vec::new(),
        })
    }

    /// The element, and every head of a substitution group that it is in.
    pub fn heads_of(&self, id: ElementId) -> Vec<ElementId> {
        reachable_from(id, |id| self.element(id).heads.clone())
    }

    /// The element, and every member of its substitution group.
    pub fn substitutes_for(&self, id: ElementId) -> Vec<ElementId> {
        reachable_from(id, |id| self.members.get(&id).cloned().unwrap_or_default())
    }

    /// Whether the type's content is elements only, or empty.
    pub fn has_no_text(&self, id: TypeId) -> bool {
        self.value_chain(id)
            .any(|last| matches!(last.variety, Variety::ComplexContent { is_mixed: false }))
    }

    /// The types whose enumerations together list all this type's values; `None` if some values are
    /// not enumerated.
    pub fn enumerating_types(&self, id: TypeId) -> Option<Vec<TypeId>> {
        let like = |&id: &TypeId| match self.type_definition(id).variety {
            Variety::SubsetOf(next) => Some(next),
            _ => None,
        };
        let own = |id| {
            std::iter::successors(Some(id), like)
                .find(|&id| !self.type_definition(id).enumerations.is_empty())
        };
        let parts = reachable_from(id, |id| {
            if own(id).is_some() { Vec::new() } else { self.union_members(id).to_vec() }
        });
        let leaves =
            parts.into_iter().filter(|&id| own(id).is_some() || self.union_members(id).is_empty());
        leaves.map(own).collect()
    }

    /// Every value of the type, if all its values are enumerated.
    pub fn enumerations(&self, id: TypeId) -> Option<Vec<&str>> {
        let owners = self.enumerating_types(id)?.into_iter();
        let values = owners.flat_map(|id| self.type_definition(id).enumerations.iter());
        Some(values.map(|enumerated| &*enumerated.value.text).collect())
    }

    /// The type whose enumerations serve as the code list for this type's values or list items.
    pub fn code_list_type(&self, id: TypeId) -> Option<TypeId> {
        let mut whole = id;
        while let Variety::SubsetOf(next) | Variety::List(next) =
            self.type_definition(whole).variety
            && self.type_definition(whole).enumerations.is_empty()
        {
            whole = next;
        }
        self.enumerating_types(whole).map(|_| whole)
    }
}

/// Every node that can be reached from `start`, including itself: each once, depth first.
pub(crate) fn reachable_from<T: Copy + Eq + std::hash::Hash>(
    start: T,
    next: impl Fn(T) -> Vec<T>,
) -> Vec<T> {
    let (mut reached, mut seen, mut waiting) = (Vec::new(), hashbrown::HashSet::new(), vec![start]);
    while let Some(node) = waiting.pop() {
        if seen.insert(node) {
            reached.push(node);
            waiting.extend(next(node).into_iter().rev());
        }
    }
    reached
}
