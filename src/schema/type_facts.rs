//! `Schema`: the model, with facts about each type that are worked out on first use.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::attributes::Attributes;
use super::content::AllowedChildren;
use super::model::{Component, DocumentOffset, MissingComponent, Model, Type, TypeId, Variety};
use super::source::SchemaSource;
use crate::finding::Place;
use crate::matching::IndexedList;
use crate::source::{Limits, with_stack};
use crate::table::{Column, FormatConventions, Table};
use crate::text::quote;
use crate::value::{Builtin, Datatype, ValueType, WrittenFacet};
use crate::xml::{NameId, NameTable, tag_place};

/// The type with which a node's value is matched against a code list.
#[derive(Clone, Debug)]
pub(crate) enum ValueKind {
    Untyped,
    Atomic(ValueType),
    Union(Arc<Datatype>),
    /// Element-only content, which has no value.
    Elements,
}

impl ValueKind {
    #[inline]
    pub fn type_of(&self, text: &str) -> Option<ValueType> {
        match self {
            Self::Untyped | Self::Elements => None,
            Self::Atomic(value_type) => Some(*value_type),
            Self::Union(datatype) => datatype.member_for(text),
        }
    }
}

/// How to validate the values of a simple type, or of a complex type with simple content.
#[derive(Debug)]
pub(crate) struct SimpleTypeFacts {
    pub datatype: Arc<Datatype>,
    /// The type whose enumerations are this type's code list, if it has one.
    pub code_list_type: Option<TypeId>,
    pub missing: Option<MissingComponent>,
}

/// The variety of a type's content (XSD 1.0 part 1, section 3.4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContentKind {
    Empty,
    Simple,
    Elements,
    Mixed,
}

/// What validating an element first needs to know about its type.
#[derive(Debug)]
pub(crate) struct ContentSummary {
    pub content: ContentKind,
    /// Whether the content is simple, and any text is valid.
    pub allows_any_text: bool,
    /// A component that this type or a base type needs, and that is missing or not supported.
    pub missing: Option<MissingComponent>,
}

/// How a report lists an enumeration among the code lists.
#[derive(Debug)]
pub(crate) struct EnumerationLabel {
    pub name: String,
    pub size: usize,
    /// Unique among enumerations. It contains a space, so it never equals a list's identifier.
    pub key: String,
}

/// The labels of one schema, by [`TypeId`]. Reports share them, and may outlive the schema.
#[derive(Debug)]
pub(crate) struct EnumerationLabels(Vec<OnceLock<Box<EnumerationLabel>>>);

impl EnumerationLabels {
    /// `None` until [`Schema::enumeration_label`] has been asked for this type.
    pub fn get(&self, id: TypeId) -> Option<&EnumerationLabel> {
        self.0[id.index()].get().map(Box::as_ref)
    }
}

/// A linked schema. It dereferences to its [`Model`].
#[derive(Debug)]
pub(crate) struct Schema {
    model: Model,
    /// By the number of the document.
    sources: Vec<Arc<SchemaSource>>,
    /// Indexed by [`TypeId`], and filled on first use: a message uses few of a large schema's
    /// types.
    type_facts: Vec<TypeFacts>,
    pub enumeration_labels: Arc<EnumerationLabels>,
}

/// The facts about one type that have been worked out so far.
#[derive(Debug, Default)]
struct TypeFacts {
    children: OnceLock<Box<AllowedChildren>>,
    attributes: OnceLock<Box<Attributes>>,
    simple: OnceLock<Box<SimpleTypeFacts>>,
    content_summary: OnceLock<Box<ContentSummary>>,
    enumeration_list: OnceLock<Arc<IndexedList>>,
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
        Self {
            type_facts: model.type_ids().map(|_| TypeFacts::default()).collect(),
            enumeration_labels: Arc::new(EnumerationLabels(
                model.type_ids().map(|_| OnceLock::new()).collect(),
            )),
            model,
            sources,
        }
    }

    pub fn names_mut(&mut self) -> &mut NameTable {
        &mut self.model.names
    }

    pub fn place(&self, defined_at: DocumentOffset) -> Place {
        tag_place(self.sources[defined_at.document].text(), defined_at.offset)
    }

    #[inline]
    pub fn children(&self, id: TypeId) -> &AllowedChildren {
        self.type_facts[id.index()].children.get_or_init(|| Box::new(AllowedChildren::of(id, self)))
    }

    #[inline]
    pub fn attributes_of(&self, id: TypeId) -> &Attributes {
        self.type_facts[id.index()].attributes.get_or_init(|| Box::new(Attributes::of(id, self)))
    }

    #[inline]
    pub fn simple(&self, id: TypeId) -> &SimpleTypeFacts {
        self.type_facts[id.index()]
            .simple
            .get_or_init(|| Box::new(with_stack(|| self.derive_simple(id))))
    }

    #[inline]
    pub fn content_summary(&self, id: TypeId) -> &ContentSummary {
        self.type_facts[id.index()]
            .content_summary
            .get_or_init(|| Box::new(self.derive_content_summary(id)))
    }

    /// The values that a type enumerates, with their documentation, as a code list.
    pub fn enumeration_list(&self, id: TypeId) -> &Arc<IndexedList> {
        self.type_facts[id.index()]
            .enumeration_list
            .get_or_init(|| IndexedList::new(self.table_of_codes(id)))
    }

    /// Whether an element with this name, or a member of its substitution group, can be a child of
    /// `parent`.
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
        self.enumeration_labels.0[id.index()].get_or_init(|| {
            let (name, defined_at) =
                (self.type_name(id), self.type_definition(id).defined_at.unwrap_or_default());
            let file =
                self.sources.get(defined_at.document).map_or("", |source| &source.text().file);
            let owners = self.enumerating_types(id).into_iter().flatten();
            let size = owners.map(|owner| self.type_definition(owner).enumerations.len()).sum();
            Box::new(EnumerationLabel {
                key: format!("{name} {file} {}", defined_at.offset),
                name,
                size,
            })
        })
    }

    pub fn values(&self, id: TypeId) -> ValueKind {
        match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::Union(_)) => ValueKind::Union(Arc::clone(&self.simple(id).datatype)),
            Some(Variety::Builtin(builtin)) => {
                let facet = self.value_chain(id).find_map(|definition| definition.white_space);
                ValueKind::Atomic(ValueType::from(*builtin).with_white_space(facet))
            }
            Some(Variety::List(_)) => ValueKind::Atomic(Builtin::Token.into()),
            Some(Variety::ComplexContent { is_mixed: false }) if !self.children(id).is_empty() => {
                ValueKind::Elements
            }
            Some(Variety::ComplexContent { .. } | Variety::Unknown | Variety::SubsetOf(_))
            | None => ValueKind::Untyped,
        }
    }

    fn derive_simple(&self, id: TypeId) -> SimpleTypeFacts {
        let definition = self.type_definition(id);
        let datatype_of = |id: &TypeId| Arc::clone(&self.simple(*id).datatype);
        let (mut datatype, parts) = match &definition.variety {
            Variety::Unknown | Variety::ComplexContent { .. } => {
                (Arc::new(Datatype::any()), &[][..])
            }
            Variety::Builtin(builtin) => (Arc::new(Datatype::builtin(*builtin)), &[][..]),
            Variety::SubsetOf(base) => (datatype_of(base), std::slice::from_ref(base)),
            Variety::List(item) => {
                (Arc::new(Datatype::list(datatype_of(item))), std::slice::from_ref(item))
            }
            Variety::Union(members) => {
                (Arc::new(Datatype::union(members.iter().map(datatype_of))), members.as_slice())
            }
        };
        let mut missing = definition
            .missing
            .clone()
            .or_else(|| parts.iter().find_map(|&part| self.simple(part).missing.clone()));
        let restricts = definition.white_space.is_some()
            || !definition.facets.is_empty()
            || !definition.enumerations.is_empty();
        // Facets cannot be interpreted if the base type is missing.
        let is_known = !matches!(missing, Some(MissingComponent::Undeclared(_)));
        if restricts && is_known {
            missing = restrict(Arc::make_mut(&mut datatype), definition).or(missing);
        }
        SimpleTypeFacts {
            datatype,
            code_list_type: self.code_list_type(id).filter(|_| is_known),
            missing,
        }
    }

    /// XSD 1.0 part 1, section 3.4.2.
    fn derive_content_summary(&self, id: TypeId) -> ContentSummary {
        let children = self.children(id);
        let content = match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::ComplexContent { is_mixed: true }) => ContentKind::Mixed,
            Some(Variety::ComplexContent { .. }) if children.has_model => ContentKind::Elements,
            Some(Variety::ComplexContent { .. }) => ContentKind::Empty,
            Some(Variety::Unknown) if children.has_model => ContentKind::Mixed,
            _ => ContentKind::Simple,
        };
        let of_bases =
            self.base_chain(id).find_map(|base| self.type_definition(base).missing.clone());
        let of_groups = children
            .missing_group
            .or(self.attributes_of(id).missing_group)
            .map(MissingComponent::Undeclared);
        let is_free = |simple: &SimpleTypeFacts| {
            simple.datatype.admits_any_text() && simple.missing.is_none()
        };
        let is_free_text = content == ContentKind::Simple && is_free(self.simple(id));
        ContentSummary { content, allows_any_text: is_free_text, missing: of_bases.or(of_groups) }
    }

    fn table_of_codes(&self, id: TypeId) -> Table {
        let place = self
            .type_definition(id)
            .defined_at
            .map_or_else(|| Place::in_file(""), |defined_at| self.place(defined_at));
        let mut table = Table::new(place, ["code", "definition"].map(Column::named).into());
        table.conventions = FormatConventions { has_header_row: false, ..FormatConventions::PLAIN };
        for owner in
            self.enumerating_types(id).into_iter().flatten().map(|id| self.type_definition(id))
        {
            let Some(defined_at) = owner.defined_at else { continue };
            for enumerated in owner.enumerations.iter() {
                let found = self.sources[defined_at.document].documentation_of(enumerated.node);
                let row =
                    [Some(&*enumerated.value.text), found.and_then(|found| found.text.as_deref())];
                // The list is used only for hints, so it may be cut short at a limit.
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

/// Applies the facets of one restriction, and returns the first that cannot be evaluated.
fn restrict(datatype: &mut Datatype, definition: &Type) -> Option<MissingComponent> {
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
    datatype.note_valid_codes(definition.enumerations.iter().map(|one| &*one.value.text));
    refused.first().map(|facet| {
        MissingComponent::Unsupported(format!("the facet {} {}", facet.name, quote(facet.value)))
    })
}
