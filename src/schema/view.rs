//! The model, with what is worked out about each type when it is first needed.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::attributes::Attributes;
use super::content::Children;
use super::model::{Component, Gap, Model, Site, Type, TypeId, Variety};
use super::source::SchemaSource;
use crate::finding::Place;
use crate::matching::List;
use crate::source::{Limits, with_stack};
use crate::table::{Column, Conventions, Table};
use crate::text::quote;
use crate::value::{Builtin, Datatype, ValueType, WrittenFacet};
use crate::xml::{NameId, Names, tag_place};

/// What the values of a type are, as far as matching goes.
#[derive(Clone, Debug)]
pub(crate) enum Values {
    Untyped,
    Atomic(ValueType),
    Union(Arc<Datatype>),
    /// Element-only content, which has no value.
    Elements,
}

impl Values {
    #[inline]
    pub fn type_of(&self, text: &str) -> Option<ValueType> {
        match self {
            Self::Untyped | Self::Elements => None,
            Self::Atomic(value_type) => Some(*value_type),
            Self::Union(datatype) => datatype.member_for(text),
        }
    }
}

/// The values of a simple type, or of a complex type with simple content.
#[derive(Debug)]
pub(crate) struct Simple {
    pub datatype: Arc<Datatype>,
    /// The type whose enumerations are its code list, if it has one.
    pub enumerated_as: Option<TypeId>,
    pub gap: Option<Gap>,
}

/// What an element of some type may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContentKind {
    Empty,
    Simple,
    Elements,
    Mixed,
}

#[derive(Debug)]
pub(crate) struct Profile {
    pub content: ContentKind,
    /// Whether it is simple, and any text is valid for it.
    pub is_free_text: bool,
    /// What the type or one of its bases relies on in vain.
    pub gap: Option<Gap>,
}

/// How a report lists an enumeration among the code lists.
#[derive(Debug)]
pub(crate) struct EnumerationLabel {
    pub name: String,
    pub size: usize,
    /// It tells this one from all others. Unlike an identifier, it has a space.
    pub key: String,
}

#[derive(Debug)]
pub(crate) struct Schema {
    model: Model,
    /// By the number of the document.
    sources: Vec<Arc<SchemaSource>>,
    /// By [`TypeId`]. A message meets few of a large schema's types.
    views: Vec<TypeView>,
}

#[derive(Debug, Default)]
struct TypeView {
    children: OnceLock<Box<Children>>,
    attributes: OnceLock<Box<Attributes>>,
    simple: OnceLock<Box<Simple>>,
    profile: OnceLock<Box<Profile>>,
    codes: OnceLock<Arc<List>>,
    label: OnceLock<Box<EnumerationLabel>>,
}

impl Deref for Schema {
    type Target = Model;

    #[inline]
    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Schema {
    pub(super) fn new(model: Model, sources: Vec<Arc<SchemaSource>>) -> Self {
        Self { views: model.type_ids().map(|_| TypeView::default()).collect(), model, sources }
    }

    pub fn names_mut(&mut self) -> &mut Names {
        &mut self.model.names
    }

    pub fn place(&self, site: Site) -> Place {
        tag_place(self.sources[site.document].text(), site.offset)
    }

    #[inline]
    pub fn children(&self, id: TypeId) -> &Children {
        self.views[id.index()].children.get_or_init(|| Box::new(Children::of(id, self)))
    }

    #[inline]
    pub fn attributes_of(&self, id: TypeId) -> &Attributes {
        self.views[id.index()].attributes.get_or_init(|| Box::new(Attributes::of(id, self)))
    }

    #[inline]
    pub fn simple(&self, id: TypeId) -> &Simple {
        self.views[id.index()]
            .simple
            .get_or_init(|| Box::new(with_stack(|| self.derive_simple(id))))
    }

    #[inline]
    pub fn profile(&self, id: TypeId) -> &Profile {
        self.views[id.index()].profile.get_or_init(|| Box::new(self.derive_profile(id)))
    }

    /// The values that a type enumerates, with their documentation, as a code list.
    pub fn codes(&self, id: TypeId) -> &Arc<List> {
        self.views[id.index()].codes.get_or_init(|| List::new(self.table_of_codes(id)))
    }

    /// Whether an element with this name, or one in its group, can be a child of `parent`.
    pub fn can_be_child(&self, name: NameId, parent: Component) -> bool {
        let declared: Vec<_> = match parent {
            Component::Element(head) => self
                .substitutes_for(head)
                .into_iter()
                .map(|member| self.element(member).type_id)
                .collect(),
            other => vec![self.type_of(other)],
        };
        // With xsi:type, an element can have any derived type.
        let mut derived =
            self.type_ids().filter(|&id| self.base_chain(id).any(|base| declared.contains(&base)));
        derived.any(|id| self.children(id).can_hold(name, self))
    }

    pub fn enumeration_label(&self, id: TypeId) -> &EnumerationLabel {
        self.views[id.index()].label.get_or_init(|| {
            let (name, site) =
                (self.type_name(id), self.type_definition(id).site.unwrap_or_default());
            let file = self.sources.get(site.document).map_or("", |source| &source.text().file);
            let owners = self.enumerating_types(id).into_iter().flatten();
            let size = owners.map(|owner| self.type_definition(owner).enumerations.len()).sum();
            Box::new(EnumerationLabel { key: format!("{name} {file} {}", site.offset), name, size })
        })
    }

    pub fn values(&self, id: TypeId) -> Values {
        match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::Union(_)) => Values::Union(Arc::clone(&self.simple(id).datatype)),
            Some(Variety::Builtin(builtin)) => {
                let facet = self.value_chain(id).find_map(|definition| definition.white_space);
                Values::Atomic(ValueType::from(*builtin).with_white_space(facet))
            }
            Some(Variety::List(_)) => Values::Atomic(Builtin::Token.into()),
            Some(Variety::ComplexContent { is_mixed: false }) if !self.children(id).is_empty() => {
                Values::Elements
            }
            Some(Variety::ComplexContent { .. } | Variety::Unknown | Variety::Like(_)) | None => {
                Values::Untyped
            }
        }
    }

    fn derive_simple(&self, id: TypeId) -> Simple {
        let definition = self.type_definition(id);
        let datatype_of = |id: &TypeId| Arc::clone(&self.simple(*id).datatype);
        let (mut datatype, parts) = match &definition.variety {
            Variety::Unknown | Variety::ComplexContent { .. } => {
                (Arc::new(Datatype::any()), &[][..])
            }
            Variety::Builtin(builtin) => (Arc::new(Datatype::builtin(*builtin)), &[][..]),
            Variety::Like(base) => (datatype_of(base), std::slice::from_ref(base)),
            Variety::List(item) => {
                (Arc::new(Datatype::list(datatype_of(item))), std::slice::from_ref(item))
            }
            Variety::Union(members) => {
                (Arc::new(Datatype::union(members.iter().map(datatype_of))), members.as_slice())
            }
        };
        let mut gap = definition
            .gap
            .clone()
            .or_else(|| parts.iter().find_map(|&part| self.simple(part).gap.clone()));
        let restricts = definition.white_space.is_some()
            || !definition.facets.is_empty()
            || !definition.enumerations.is_empty();
        // What facets mean depends on the type that is missing.
        let is_known = !matches!(gap, Some(Gap::Missing(_)));
        if restricts && is_known {
            gap = restrict(Arc::make_mut(&mut datatype), definition).or(gap);
        }
        Simple { datatype, enumerated_as: self.enumerated_as(id).filter(|_| is_known), gap }
    }

    /// XSD 1.0 part 1, section 3.4.2.
    fn derive_profile(&self, id: TypeId) -> Profile {
        let children = self.children(id);
        let content = match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::ComplexContent { is_mixed: true }) => ContentKind::Mixed,
            Some(Variety::ComplexContent { .. }) if children.has_model => ContentKind::Elements,
            Some(Variety::ComplexContent { .. }) => ContentKind::Empty,
            Some(Variety::Unknown) if children.has_model => ContentKind::Mixed,
            _ => ContentKind::Simple,
        };
        let of_bases = self.base_chain(id).find_map(|base| self.type_definition(base).gap.clone());
        let of_groups =
            children.missing_group.or(self.attributes_of(id).missing_group).map(Gap::Missing);
        let is_free = |simple: &Simple| simple.datatype.is_free() && simple.gap.is_none();
        let is_free_text = content == ContentKind::Simple && is_free(self.simple(id));
        Profile { content, is_free_text, gap: of_bases.or(of_groups) }
    }

    fn table_of_codes(&self, id: TypeId) -> Table {
        let place = self
            .type_definition(id)
            .site
            .map_or_else(|| Place::in_file(""), |site| self.place(site));
        let mut table = Table::new(place, ["code", "definition"].map(Column::named).into());
        table.conventions = Conventions { has_header_row: false, ..Conventions::PLAIN };
        for owner in
            self.enumerating_types(id).into_iter().flatten().map(|id| self.type_definition(id))
        {
            let Some(site) = owner.site else { continue };
            for enumerated in owner.enumerations.iter() {
                let found = self.sources[site.document].definition(enumerated.node);
                let row =
                    [Some(&*enumerated.value.text), found.and_then(|found| found.text.as_deref())];
                // The list only serves help, so one that is too large may stay short.
                if table
                    .cells
                    .push(row, found.map_or(0, |found| found.line), "", &Limits::default())
                    .is_err()
                {
                    return table;
                }
            }
        }
        table
    }
}

/// Applies the facets of one restriction. The gap is the first that cannot be evaluated.
fn restrict(datatype: &mut Datatype, definition: &Type) -> Option<Gap> {
    // Section 4.3.5: enumerations are values of the base type.
    let values = definition.enumerations.iter().map(|enumerated| &enumerated.value);
    let identities =
        values.filter_map(|value| datatype.identity_of(&value.text, &*value.prefixes)).collect();
    if !definition.enumerations.is_empty() {
        datatype.enumerate(identities);
    }
    datatype.set_white_space(definition.white_space);
    let written = definition
        .facets
        .iter()
        .map(|facet| WrittenFacet { name: &facet.name, value: &facet.value });
    let refused = datatype.restrict(written);
    refused
        .first()
        .map(|facet| Gap::Unapplied(format!("the facet {} {}", facet.name, quote(facet.value))))
}
