//! Filling a staged component in, with its references resolved.

use std::sync::Arc;

use super::{Linker, Missing, Space, Staged, push};
use crate::finding::{Finding, Rule};
use crate::schema::model::*;
use crate::schema::syntax::{self, Definition, Reference, TypeUse};
use crate::source::with_stack;
use crate::text::{bare, nearest, quote};
use crate::xml::{ExpandedName, NameId, tag_place};

impl Linker<'_> {
    pub(super) fn fill(&mut self, staged: &Staged<'_>, site: Site) -> Option<Component> {
        let (number, index) = (staged.number, staged.number as usize);
        match &staged.global.definition {
            Definition::Element(written) => {
                self.untyped.extend(
                    (written.type_use.is_none() && !written.heads.is_empty())
                        .then_some(ElementId(number)),
                );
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
                self.schema.types[index] =
                    Type { name: Some(staged.name), ..self.type_definition(staged, written, true) };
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

    fn namespace_of<'r>(within: &Staged<'r>, reference: &'r Reference) -> &'r str {
        if within.is_chameleon && reference.namespace.is_empty() {
            within.namespace
        } else {
            &reference.namespace
        }
    }

    /// The number of the component that `reference` means. `is_self_use` is for the references by
    /// which a redefinition means the component that it replaces.
    fn find(
        &mut self,
        within: &Staged<'_>,
        space: Space,
        reference: &Reference,
        is_self_use: bool,
    ) -> Option<u32> {
        let namespace = Self::namespace_of(within, reference);
        let name = self.schema.names.find_expanded(namespace, &reference.local);
        let is_own_name = is_self_use
            && name == Some(within.name)
            && space == Space::of(&within.global.definition);
        let found = match within.is_redefinition && is_own_name {
            true => within.redefines,
            false => name.and_then(|name| space.find(self.schema.globals(name))),
        };
        if found.is_none() {
            self.missing(within, space, namespace, reference);
        }
        found
    }

    /// One warning for each missing component, or for all those of a missing namespace.
    fn missing(
        &mut self,
        within: &Staged<'_>,
        space: Space,
        namespace: &str,
        reference: &Reference,
    ) {
        let has_schema = self.declared_namespaces.contains(namespace) || namespace.is_empty();
        let subject = match has_schema {
            true => Missing::Component(
                space,
                ExpandedName {
                    namespace: namespace.to_owned(),
                    local: reference.local.to_string(),
                },
            ),
            false => Missing::Namespace(namespace.to_owned()),
        };
        if !self.reported.insert(subject) {
            return;
        }
        let (noun, name) = (space.noun(), bare(&reference.local));
        let message = match namespace {
            "" => format!("no schema declares the {noun} {name}, in no namespace"),
            _ if has_schema => {
                format!("the schema of {} declares no {noun} {name}", quote(namespace))
            }
            _ => format!(
                "no schema is loaded for {}, so its {noun} {name} and any others are missing",
                quote(namespace)
            ),
        };
        let unchecked = match space {
            Space::Type => {
                "what has this type is compared without one, and its bindings go unchecked"
            }
            Space::Element => {
                "its bindings, and those of its type and substitution group, go unchecked"
            }
            Space::Attribute => "its bindings, and those of its type, go unchecked",
            Space::Group | Space::AttributeGroup => {
                "the bindings of the local declarations in it go unchecked"
            }
        };
        // Searching takes time, so only the first few get a suggestion.
        let searched =
            self.schema.names.find_namespace(namespace).filter(|_| self.reported.len() < 20);
        let names =
            searched.into_iter().flat_map(|namespace| self.schema.names.in_namespace(namespace));
        let names = names.filter(|&name| space.find(self.schema.globals(name)).is_some());
        let near = nearest(&reference.local, names.map(|name| self.schema.names.local(name)))
            .map(|near| format!("; did you mean {}?", bare(near)));
        let place = tag_place(self.sources[within.document], reference.offset);
        self.findings.push(
            Finding::new(Rule::MissingComponent, place, message)
                .with_help(format!("{unchecked}{}", near.unwrap_or_default())),
        );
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
                .map_or(untyped, |type_use| self.type_id(within, type_use, false)),
            preset: written.preset.clone(),
            is_nillable: written.is_nillable,
            heads: written
                .heads
                .iter()
                .filter_map(|head| self.find(within, Space::Element, head, false))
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

    fn type_id(&mut self, within: &Staged<'_>, type_use: &TypeUse, is_self_use: bool) -> TypeId {
        let definition = match type_use {
            TypeUse::Anonymous(written) => {
                with_stack(|| self.type_definition(within, written, false))
            }
            TypeUse::Named(reference) => {
                match self.find(within, Space::Type, reference, is_self_use) {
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
        is_global: bool,
    ) -> Type {
        let implied = if written.is_complex { TypeId::ANY } else { TypeId::ANY_SIMPLE };
        let base =
            written.base.as_ref().map_or(implied, |base| self.type_id(within, base, is_global));
        let mut id_of = |type_use| self.type_id(within, type_use, false);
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
            syntax::Term::Element(reference) => {
                Term::Element(ElementId(self.find(within, Space::Element, reference, false)?))
            }
            syntax::Term::Group(reference) => {
                Term::Group(GroupId(self.find(within, Space::Group, reference, true)?))
            }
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
        let link =
            |item: &Written| {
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
                        match AttributeId(self.find(within, Space::Attribute, attribute, false)?) {
                            attribute if *prohibited => {
                                AttributeItem::Prohibited(self.schema.attribute(attribute).name)
                            }
                            attribute => AttributeItem::Use { attribute, preset: preset.clone() },
                        }
                    }
                    Written::Group(reference) => AttributeItem::Group(AttributeGroupId(
                        self.find(within, Space::AttributeGroup, reference, true)?,
                    )),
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
