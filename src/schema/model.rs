//! The components of the whole schema, with their references resolved.

use std::sync::Arc;

use hashbrown::HashMap;

use super::syntax::{Compositor, Occurs, Preset, Wildcard};
use crate::source::with_stack;
use crate::text::{bare, nearest, quote};
use crate::value::{Builtin, WhiteSpace};
use crate::xml::{NameId, Names};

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

ids!(ElementId, AttributeId, TypeId, GroupId, AttributeGroupId);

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

/// Where a component is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Site {
    pub document: usize,
    pub offset: usize,
}

/// An element or attribute declaration.
#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: NameId,
    pub type_id: TypeId,
    pub preset: Option<Preset>,
    /// The heads of the substitution groups that an element is a direct member of.
    pub heads: Vec<ElementId>,
    pub is_nillable: bool,
    pub is_global: bool,
    pub site: Site,
}

impl Declaration {
    pub(super) fn global(name: NameId, type_id: TypeId, site: Site) -> Self {
        Self {
            name,
            type_id,
            preset: None,
            heads: Vec::new(),
            is_nillable: false,
            is_global: true,
            site,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Type {
    pub name: Option<NameId>,
    /// `None` only for `xs:anyType`.
    pub base: Option<TypeId>,
    pub variety: Variety,
    pub enumerations: Arc<Vec<Box<str>>>,
    pub site: Site,
    pub(super) is_extension: bool,
    pub(super) white_space: Option<WhiteSpace>,
    pub(super) particle: Option<Particle>,
    pub(super) attribute_items: Vec<AttributeItem>,
}

/// Where a type's values come from.
#[derive(Debug, Default)]
pub(crate) enum Variety {
    /// `xs:anyType`, `xs:anySimpleType`, or a type that is missing.
    #[default]
    Unknown,
    Builtin(Builtin),
    /// A restriction, or simple content: they are some of this type's.
    Like(TypeId),
    List(TypeId),
    Union(Vec<TypeId>),
    ComplexContent {
        is_mixed: bool,
    },
}

#[derive(Debug)]
pub(super) struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

/// The derived drop would recurse as deep as the schema nests.
impl Drop for Particle {
    fn drop(&mut self) {
        if let Term::Compound(_, inner) = &mut self.term {
            with_stack(|| inner.clear());
        }
    }
}

#[derive(Debug)]
pub(super) enum Term {
    Element(ElementId),
    Any(Box<Wildcard>),
    Group(GroupId),
    Compound(Compositor, Vec<Particle>),
}

#[derive(Debug)]
pub(super) enum AttributeItem {
    Use { attribute: AttributeId, preset: Option<Preset> },
    Prohibited(NameId),
    Group(AttributeGroupId),
    Any(Box<Wildcard>),
}

/// A named model group or attribute group.
#[derive(Debug)]
pub(super) struct Group<T> {
    pub name: NameId,
    pub site: Site,
    pub content: T,
}

/// The global components that have one name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Globals {
    pub element: Option<ElementId>,
    pub attribute: Option<AttributeId>,
    pub type_id: Option<TypeId>,
    pub(super) group: Option<GroupId>,
    pub(super) attribute_group: Option<AttributeGroupId>,
}

#[derive(Debug, Default)]
pub(crate) struct Model {
    pub names: Names,
    pub elements: Vec<Declaration>,
    pub attributes: Vec<Declaration>,
    pub types: Vec<Type>,
    pub(super) groups: Vec<Group<Option<Particle>>>,
    pub(super) attribute_groups: Vec<Group<Vec<AttributeItem>>>,
    /// By [`NameId`].
    pub(super) globals: Vec<Globals>,
    /// The direct members of each substitution group.
    pub(super) members: HashMap<ElementId, Vec<ElementId>>,
}

impl Model {
    #[inline]
    pub fn globals(&self, name: NameId) -> Globals {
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

    /// The global element that an undeclared one was probably meant to be: its name in a similar
    /// namespace, such as another version's, or a similar name in its own.
    pub fn similar_element(&self, namespace: &str, local: &str) -> Option<ElementId> {
        let find = |namespace: &str, local: &str| {
            self.globals(self.names.find_expanded(namespace, local)?).element
        };
        let homes = self.names.namespaces().filter(|uri| find(uri, local).is_some());
        let in_own = || {
            let names = self.names.in_namespace(self.names.find_namespace(namespace)?);
            let elements = names.filter(|&name| self.globals(name).element.is_some());
            find(namespace, nearest(local, elements.map(|name| self.names.local(name)))?)
        };
        // A prefix that was left out is as likely as a misspelled namespace.
        let home =
            if namespace.is_empty() { homes.into_iter().next() } else { nearest(namespace, homes) };
        home.and_then(|home| find(home, local)).or_else(in_own)
    }

    /// The help that offers an element in place of an undeclared one.
    pub fn suggest(&self, id: ElementId) -> String {
        let name = self.element(id).name;
        format!(
            "did you mean {}, in the namespace {}?",
            bare(self.names.local(name)),
            quote(self.names.namespace(name))
        )
    }

    /// The type, its base, and so on up to `xs:anyType`.
    pub fn base_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self.type_definition(id).base)
    }

    /// The type, and then each type whose values it takes some of.
    pub fn value_chain(&self, id: TypeId) -> impl Iterator<Item = &Type> {
        let like = |definition: &&Type| {
            if let Variety::Like(next) = definition.variety {
                Some(self.type_definition(next))
            } else {
                None
            }
        };
        std::iter::successors(Some(self.type_definition(id)), like)
    }

    /// Whether `xsi:type` may name `named` on an element that is declared with `declared`.
    /// A type whose base is missing is not known to be derived, and so may not.
    pub fn may_stand_for(&self, named: TypeId, declared: TypeId) -> bool {
        let members = |id| self.union_members(id).to_vec();
        let is_unknown = |id: TypeId| {
            matches!(self.type_definition(id).variety, Variety::Unknown)
                && id.index() > TypeId::ANY_SIMPLE.index()
        };
        let allowed = closure(declared, members);
        is_unknown(declared) || self.base_chain(named).any(|base| allowed.contains(&base))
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
    pub fn parts_of(&self, id: TypeId) -> Vec<TypeId> {
        closure(id, |id| match &self.type_definition(id).variety {
            Variety::Like(inner) | Variety::List(inner) => vec![*inner],
            Variety::Union(members) => members.clone(),
            Variety::Unknown | Variety::Builtin(_) | Variety::ComplexContent { .. } => Vec::new(),
        })
    }

    /// The element, and every head of a substitution group that it is in.
    pub fn heads_of(&self, id: ElementId) -> Vec<ElementId> {
        closure(id, |id| self.element(id).heads.clone())
    }

    /// The element, and every member of its substitution group.
    pub fn substitutes_for(&self, id: ElementId) -> Vec<ElementId> {
        closure(id, |id| self.members.get(&id).cloned().unwrap_or_default())
    }

    /// Whether the type's content is elements only, or empty.
    pub fn has_no_text(&self, id: TypeId) -> bool {
        self.value_chain(id)
            .any(|last| matches!(last.variety, Variety::ComplexContent { is_mixed: false }))
    }

    /// Every value that the type allows, if enumerations fix them.
    pub fn enumerations(&self, id: TypeId) -> Option<Vec<&str>> {
        let own = |id| {
            self.value_chain(id)
                .map(|definition| definition.enumerations.as_slice())
                .find(|values| !values.is_empty())
        };
        let parts = closure(id, |id| {
            if own(id).is_some() { Vec::new() } else { self.union_members(id).to_vec() }
        });
        let leaves =
            parts.into_iter().filter(|&id| own(id).is_some() || self.union_members(id).is_empty());
        Some(
            leaves
                .map(own)
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .flatten()
                .map(|value| &**value)
                .collect(),
        )
    }
}

/// All that can be reached from `start`, each once, depth first and in order.
pub(super) fn closure<T: Copy + Eq + std::hash::Hash>(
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
