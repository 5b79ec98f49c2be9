//! Filling a staged component in, with its references resolved.

use std::sync::Arc;

use hashbrown::HashSet;

use super::resolve::{OwnName, Resolver};
use super::stage::{Space, Staged, push};
use crate::schema::model::*;
use crate::schema::syntax::{self, Definition, TypeUse};
use crate::source::with_stack;
use crate::xml::NameId;

pub(super) struct Filler<'a> {
    schema: &'a mut Model,
    resolver: Resolver<'a>,
    /// Global elements without a type of their own, which take their head's.
    untyped: HashSet<ElementId>,
}

impl<'a> Filler<'a> {
    pub fn new(schema: &'a mut Model, resolver: Resolver<'a>) -> Self {
        Self { schema, resolver, untyped: HashSet::new() }
    }

    /// The elements that are still to take their head's type.
    pub fn finish(self) -> HashSet<ElementId> {
        self.untyped
    }

    pub(super) fn fill(&mut self, staged: &Staged<'_>, site: Site) -> Option<Component> {
        let (number, index) = (staged.number, staged.number as usize);
        match &staged.global.definition {
            Definition::Element(written) => {
                if written.type_use.is_none() && !written.heads.is_empty() {
                    self.untyped.insert(ElementId(number));
                }
                self.schema.elements[index] = Declaration {
                    is_global: true,
                    ..self.declaration(staged, staged.name, written, TypeId::ANY, site)
                };
                return Some(Component::Element(ElementId(number)));
            }
            Definition::Attribute(written) => {
                self.schema.attributes[index] = Declaration {
                    is_global: true,
                    ..self.declaration(staged, staged.name, written, TypeId::ANY_SIMPLE, site)
                };
                return Some(Component::Attribute(AttributeId(number)));
            }
            Definition::Type(written) => {
                self.schema.types[index] = Type {
                    name: Some(staged.name),
                    ..self.type_definition(staged, written, OwnName::MeansReplaced)
                };
                return Some(Component::Type(TypeId(number)));
            }
            Definition::Group(particle) => {
                self.schema.groups[index].content =
                    particle.as_ref().and_then(|p| self.particle(staged, p))
            }
            Definition::AttributeGroup(items) => {
                self.schema.attribute_groups[index].content = self.attribute_items(staged, items)
            }
        }
        None
    }

    fn declaration(
        &mut self,
        within: &Staged<'_>,
        name: NameId,
        written: &syntax::Declaration,
        untyped: TypeId,
        site: Site,
    ) -> Declaration {
        Declaration {
            name,
            type_id: written
                .type_use
                .as_ref()
                .map_or(untyped, |type_use| self.type_id(within, type_use, OwnName::MeansNew)),
            preset: written.preset.clone(),
            is_nillable: written.is_nillable,
            heads: written
                .heads
                .iter()
                .filter_map(|head| {
                    self.resolver.find(self.schema, within, Space::Element, head, OwnName::MeansNew)
                })
                .map(ElementId)
                .collect(),
            is_global: false,
            site,
        }
    }

    fn local_name(&mut self, within: &Staged<'_>, local: &syntax::Local) -> NameId {
        let namespace = local.namespace.as_deref().unwrap_or(if local.qualified {
            within.namespace
        } else {
            ""
        });
        self.schema.add_name(namespace, &local.name)
    }

    fn local(
        &mut self,
        within: &Staged<'_>,
        local: &syntax::Local,
        untyped: TypeId,
    ) -> Declaration {
        let name = self.local_name(within, local);
        // Inside a local declaration, a redefined name means the new component.
        self.declaration(
            &Staged { is_redefinition: false, ..*within },
            name,
            &local.declaration,
            untyped,
            Site { document: within.document, offset: local.offset },
        )
    }

    fn type_id(&mut self, within: &Staged<'_>, type_use: &TypeUse, own_name: OwnName) -> TypeId {
        let definition = match type_use {
            TypeUse::Anonymous(written) => {
                with_stack(|| self.type_definition(within, written, OwnName::MeansNew))
            }
            TypeUse::Named(reference) => {
                match self.resolver.find(self.schema, within, Space::Type, reference, own_name) {
                    Some(number) => return TypeId(number),
                    None => Type { base: Some(TypeId::ANY), ..Type::default() },
                }
            }
        };
        self.schema.add_type(definition)
    }

    fn type_definition(
        &mut self,
        within: &Staged<'_>,
        written: &syntax::Type,
        own_name: OwnName,
    ) -> Type {
        let implied = if written.is_complex { TypeId::ANY } else { TypeId::ANY_SIMPLE };
        let base =
            written.base.as_ref().map_or(implied, |base| self.type_id(within, base, own_name));
        let mut id_of = |type_use| self.type_id(within, type_use, OwnName::MeansNew);
        let particle_adds_nothing =
            written.particle.is_none() && written.is_extension && !written.is_mixed;
        let variety = match (&written.item, &written.content_type) {
            (Some(item), _) => Variety::List(id_of(item)),
            (_, Some(content_type)) => Variety::Like(id_of(content_type)),
            _ if !written.members.is_empty() => {
                Variety::Union(written.members.iter().map(id_of).collect())
            }
            // An extension that adds only attributes keeps its base's content, even simple content.
            _ if written.is_complex && !written.has_simple_content && !particle_adds_nothing => {
                Variety::ComplexContent { is_mixed: written.is_mixed }
            }
            _ => Variety::Like(base),
        };
        Type {
            base: Some(base),
            variety,
            enumerations: Arc::clone(&written.enumerations),
            site: Site { document: within.document, offset: written.offset },
            is_extension: written.is_extension,
            white_space: written.white_space,
            particle: written
                .particle
                .as_ref()
                .and_then(|particle| self.particle(within, particle)),
            attribute_items: self.attribute_items(within, &written.attributes),
            ..Type::default()
        }
    }

    fn particle(&mut self, within: &Staged<'_>, written: &syntax::Particle) -> Option<Particle> {
        let term = match &written.term {
            syntax::Term::Local(local) => {
                let declaration = self.local(within, local, TypeId::ANY);
                Term::Element(ElementId(push(&mut self.schema.elements, declaration)))
            }
            syntax::Term::Element(reference) => Term::Element(ElementId(self.resolver.find(
                self.schema,
                within,
                Space::Element,
                reference,
                OwnName::MeansNew,
            )?)),
            syntax::Term::Group(reference) => Term::Group(GroupId(self.resolver.find(
                self.schema,
                within,
                Space::Group,
                reference,
                OwnName::MeansReplaced,
            )?)),
            syntax::Term::Any(written) => Term::Any(wildcard(within, written)),
            syntax::Term::Compound(compositor, particles) => Term::Compound(
                *compositor,
                with_stack(|| {
                    particles
                        .iter()
                        .filter_map(|particle| self.particle(within, particle))
                        .collect()
                }),
            ),
        };
        Some(Particle { occurs: written.occurs, term })
    }

    fn attribute_items(
        &mut self,
        within: &Staged<'_>,
        items: &[syntax::AttributeItem],
    ) -> Vec<AttributeItem> {
        use syntax::AttributeItem as Written;
        let link = |item: &Written| {
            Some(match item {
                Written::Local { local, prohibited: true } => {
                    AttributeItem::Prohibited(self.local_name(within, local))
                }
                Written::Local { local, prohibited: false } => {
                    let declaration = self.local(within, local, TypeId::ANY_SIMPLE);
                    AttributeItem::Use {
                        attribute: AttributeId(push(&mut self.schema.attributes, declaration)),
                        preset: None,
                    }
                }
                Written::Use { attribute, preset, prohibited } => {
                    match AttributeId(self.resolver.find(
                        self.schema,
                        within,
                        Space::Attribute,
                        attribute,
                        OwnName::MeansNew,
                    )?) {
                        attribute if *prohibited => {
                            AttributeItem::Prohibited(self.schema.attribute(attribute).name)
                        }
                        attribute => AttributeItem::Use { attribute, preset: preset.clone() },
                    }
                }
                Written::Group(reference) => {
                    AttributeItem::Group(AttributeGroupId(self.resolver.find(
                        self.schema,
                        within,
                        Space::AttributeGroup,
                        reference,
                        OwnName::MeansReplaced,
                    )?))
                }
                Written::Any(written) => AttributeItem::Any(wildcard(within, written)),
            })
        };
        items.iter().filter_map(link).collect()
    }
}

fn wildcard(within: &Staged<'_>, written: &syntax::Wildcard) -> Box<syntax::Wildcard> {
    let resolve = |listed: &String| match listed.as_str() {
        "##targetNamespace" => within.namespace.to_owned(),
        "##local" => String::new(),
        _ => listed.clone(),
    };
    Box::new(syntax::Wildcard {
        namespaces: written.namespaces.iter().map(resolve).collect(),
        ..*written
    })
}
