//! The attributes that a type has, through its groups and its bases.

use hashbrown::HashSet;

use super::model::{AttributeId, AttributeItem, DocumentOffset, Model, Type, TypeId, Variety};
use super::syntax::{ProcessContents, Usage, ValueConstraint, Wildcard};
use crate::xml::NameId;

/// A type's attribute uses and its attribute wildcard.
#[derive(Debug, Default)]
pub(crate) struct Attributes {
    pub uses: Vec<AttributeUse>,
    /// The type's wildcard, as a union of intersections; see [`Attributes::of`].
    wildcards: Vec<Vec<Wildcard>>,
    /// An attribute group that no document declares, and that may allow any attribute.
    pub missing_group: Option<NameId>,
}

/// An attribute that a type allows or requires.
#[derive(Debug)]
pub(crate) struct AttributeUse {
    pub name: NameId,
    /// `None` if no document declares the attribute.
    pub attribute: Option<AttributeId>,
    pub value_constraint: Option<ValueConstraint>,
    pub is_required: bool,
}

impl Attributes {
    /// XSD 1.0 part 1, section 3.4.2: a type's own wildcards intersect, an extension unites the
    /// result with its base's, and the first wildcard says how contents are processed.
    pub(super) fn of(id: TypeId, schema: &Model) -> Self {
        let mut attributes = Self::default();
        let mut decided = HashSet::new();
        let mut inherits_wildcard = true;
        for base in schema.base_chain(id) {
            let definition = schema.type_definition(base);
            let mut wildcards = attributes.add_own(definition, &mut decided, schema);
            let is_open =
                matches!(definition.variety, Variety::Unknown) && base != TypeId::ANY_SIMPLE;
            if is_open {
                wildcards.push(Wildcard::ANYTHING);
            }
            // A missing base type might have any attribute, and even a restriction inherits them.
            let is_missing = is_open && base != TypeId::ANY;
            if (inherits_wildcard || is_missing) && !wildcards.is_empty() {
                attributes.wildcards.push(wildcards);
            }
            inherits_wildcard &= definition.is_extension;
        }
        if attributes.missing_group.is_some() {
            attributes.wildcards.push(vec![Wildcard::ANYTHING]);
        }
        attributes
    }

    /// Adds the uses that no derived type has `decided`, and returns the type's own wildcards.
    fn add_own(
        &mut self,
        definition: &Type,
        decided: &mut HashSet<NameId>,
        schema: &Model,
    ) -> Vec<Wildcard> {
        let (mut wildcards, mut seen) = (Vec::new(), HashSet::new());
        let mut waiting = vec![&definition.attribute_items];
        while let Some(items) = waiting.pop() {
            // Only a restriction itself can take an attribute away.
            let may_prohibit = !definition.is_extension && seen.is_empty();
            let first_group = waiting.len();
            for item in items {
                match item {
                    AttributeItem::Use { usage: Usage::Prohibited, .. } if !may_prohibit => {}
                    AttributeItem::Use { name, attribute, value_constraint, usage } => {
                        if decided.insert(*name) && *usage != Usage::Prohibited {
                            let declared = attribute
                                .and_then(|id| schema.attribute(id).value_constraint.as_ref());
                            // A use cannot loosen what its declaration fixes.
                            let value_constraint = declared
                                .filter(|constraint| constraint.is_fixed)
                                .or(value_constraint.as_ref())
                                .or(declared)
                                .cloned();
                            let is_required = *usage == Usage::Required;
                            self.uses.push(AttributeUse {
                                name: *name,
                                attribute: *attribute,
                                value_constraint,
                                is_required,
                            });
                        }
                    }
                    AttributeItem::Group(group) => {
                        if seen.insert(*group) {
                            waiting.push(&schema.attribute_groups[group.index()].content);
                        }
                    }
                    AttributeItem::MissingGroup(name) => self.missing_group = Some(*name),
                    AttributeItem::Any(wildcard) => wildcards.push(Wildcard::clone(wildcard)),
                }
            }
            waiting[first_group..].reverse();
        }
        wildcards
    }

    pub fn allows_none(&self) -> bool {
        self.uses.is_empty() && self.wildcards.is_empty() && self.missing_group.is_none()
    }

    #[inline]
    pub fn named(&self, name: NameId) -> Option<&AttributeUse> {
        self.uses.iter().find(|known| known.name == name)
    }

    /// The declaration of an attribute. One that the type does not expect gets the global
    /// declaration of its name, as an unexpected element does.
    pub fn declaration(&self, name: NameId, schema: &Model) -> Option<AttributeId> {
        match self.named(name) {
            Some(known) => known.attribute,
            None if self.wildcard_for(schema.names.namespace(name))
                == Some(ProcessContents::Skip) =>
            {
                None
            }
            None => schema.globals(name).attribute,
        }
    }

    /// The wildcard's `processContents`, if the wildcard allows this namespace.
    pub fn wildcard_for(&self, namespace: &str) -> Option<ProcessContents> {
        self.wildcards.iter().find(|all| all.iter().all(|wildcard| wildcard.allows(namespace)))?;
        Some(self.wildcards.first()?.first()?.process)
    }
}

/// A default or fixed value on an attribute reference, and where its type or group is defined.
pub(crate) struct AttributeDefault<'a> {
    pub name: NameId,
    pub value: &'a str,
    pub defined_at: DocumentOffset,
}

impl Model {
    /// The defaults that references to global attributes give.
    pub fn attribute_defaults(&self) -> impl Iterator<Item = AttributeDefault<'_>> {
        let of_types = self
            .types
            .iter()
            .filter_map(|definition| Some((&definition.attribute_items, definition.defined_at?)));
        let owners = of_types
            .chain(self.attribute_groups.iter().map(|group| (&group.content, group.defined_at)));
        owners.flat_map(move |(items, defined_at)| {
            items.iter().filter_map(move |item| match item {
                AttributeItem::Use {
                    name,
                    value_constraint: Some(value_constraint),
                    usage,
                    ..
                } if *usage != Usage::Prohibited => Some(AttributeDefault {
                    name: *name,
                    value: &value_constraint.value.text,
                    defined_at,
                }),
                _ => None,
            })
        })
    }
}
