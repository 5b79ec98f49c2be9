//! The attributes that a type has, through its groups and its bases.

use hashbrown::HashSet;

use super::model::{AttributeId, AttributeItem, Model, Site, Type, TypeId, Variety};
use super::syntax::{Preset, Wildcard};
use crate::xml::NameId;

#[derive(Debug, Default)]
pub(crate) struct Attributes {
    pub uses: Vec<AttributeUse>,
    /// The type's wildcard allows what all of any one of these allow; see [`Attributes::of`].
    wildcards: Vec<Vec<Wildcard>>,
}

#[derive(Debug)]
pub(crate) struct AttributeUse {
    pub name: NameId,
    pub attribute: AttributeId,
    pub preset: Option<Preset>,
}

impl Attributes {
    /// XSD 1.0 part 1, section 3.4.2: a type's own wildcards intersect, an extension unites the
    /// result with its base's, and the first wildcard says how contents are processed.
    pub(super) fn of(id: TypeId, schema: &Model) -> Self {
        let mut attributes = Self::default();
        let mut decided = HashSet::new();
        let mut inherits_wildcard = true;
        for definition in schema.base_chain(id).map(|id| schema.type_definition(id)) {
            let mut wildcards =
                schema.collect_attributes(definition, &mut attributes.uses, &mut decided);
            if matches!(definition.variety, Variety::Unknown) {
                wildcards.push(Wildcard { namespaces: Vec::new(), is_negated: true, skips: false });
            }
            if inherits_wildcard && !wildcards.is_empty() {
                attributes.wildcards.push(wildcards);
            }
            inherits_wildcard &= definition.is_extension;
        }
        attributes
    }
    /// The declaration of an attribute. One that the type does not expect gets the global
    /// declaration of its name, as an unexpected element does.
    pub fn declaration(&self, name: NameId, schema: &Model) -> Option<AttributeId> {
        if let Some(known) = self.uses.iter().find(|known| known.name == name) {
            return Some(known.attribute);
        }
        let is_allowed = || self.wildcard_allows(schema.names.namespace(name));
        let skips =
            self.wildcards.first().and_then(|all| all.first()).is_some_and(|first| first.skips);
        schema.globals(name).attribute.filter(|_| !(skips && is_allowed()))
    }

    pub fn wildcard_allows(&self, namespace: &str) -> bool {
        self.wildcards.iter().any(|all| all.iter().all(|wildcard| wildcard.allows(namespace)))
    }
}

/// A default or fixed value, and the type or attribute group that gives it.
pub(crate) struct GivenDefault<'a> {
    pub name: NameId,
    pub value: &'a str,
    pub site: Site,
}

impl Model {
    /// The defaults that references to global attributes give.
    pub fn given_defaults(&self) -> impl Iterator<Item = GivenDefault<'_>> {
        let of_types =
            self.types.iter().map(|definition| (&definition.attribute_items, definition.site));
        let owners =
            of_types.chain(self.attribute_groups.iter().map(|group| (&group.content, group.site)));
        owners.flat_map(move |(items, site)| {
            items.iter().filter_map(move |item| match item {
                AttributeItem::Use { attribute, preset: Some(Preset { value, .. }) } => {
                    Some(GivenDefault { name: self.attribute(*attribute).name, value, site })
                }
                _ => None,
            })
        })
    }

    /// Adds the uses that no derived type has `decided`, and returns the type's own wildcards.
    fn collect_attributes(
        &self,
        definition: &Type,
        uses: &mut Vec<AttributeUse>,
        decided: &mut HashSet<NameId>,
    ) -> Vec<Wildcard> {
        let (mut wildcards, mut seen) = (Vec::new(), HashSet::new());
        let mut waiting = vec![&definition.attribute_items];
        while let Some(items) = waiting.pop() {
            let first_group = waiting.len();
            for item in items {
                match item {
                    AttributeItem::Use { attribute, preset } => {
                        let declaration = self.attribute(*attribute);
                        // A use cannot loosen what its declaration fixes.
                        let fixed = declaration.preset.as_ref().filter(|preset| preset.is_fixed);
                        let preset = fixed.or(preset.as_ref()).or(declaration.preset.as_ref());
                        uses.extend(decided.insert(declaration.name).then_some(AttributeUse {
                            name: declaration.name,
                            attribute: *attribute,
                            preset: preset.cloned(),
                        }));
                    }
                    // Only a restriction itself can take an attribute away.
                    AttributeItem::Prohibited(name) => decided
                        .extend((!definition.is_extension && seen.is_empty()).then_some(*name)),
                    AttributeItem::Group(_) => {}
                    AttributeItem::Any(wildcard) => wildcards.push(Wildcard::clone(wildcard)),
                }
            }
            for item in items {
                if let AttributeItem::Group(group) = item
                    && seen.insert(*group)
                {
                    waiting.push(&self.attribute_groups[group.index()].content);
                }
            }
            waiting[first_group..].reverse();
        }
        wildcards
    }
}
