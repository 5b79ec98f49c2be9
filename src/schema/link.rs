//! Joining the documents' syntax into one model.

use hashbrown::{HashMap, HashSet};

use super::load::{Document, Documents};
use super::model::*;
use super::syntax::{self, Definition, DirectiveKind, Global, Reference, TypeUse};
use crate::finding::{Fault, Finding, Findings, Rule};
use crate::source::{SourceText, with_stack};
use crate::text::{bare, nearest, quote};
use crate::value::Builtin;
use crate::xml::{ExpandedName, NameId, Tree, XSD};

/// The model, and which components each global definition became.
pub(crate) struct Linked {
    pub schema: Schema,
    /// A definition in a document without a namespace becomes one for each that includes it.
    pub components: HashMap<Site, Vec<Component>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Space {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl Space {
    fn of(definition: &Definition) -> Self {
        match definition {
            Definition::Element(_) => Self::Element,
            Definition::Attribute(_) => Self::Attribute,
            Definition::Type(_) => Self::Type,
            Definition::Group(_) => Self::Group,
            Definition::AttributeGroup(_) => Self::AttributeGroup,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Type => "type",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
        }
    }

    fn find(self, globals: Globals) -> Option<u32> {
        match self {
            Self::Element => globals.element.map(|id| id.0),
            Self::Attribute => globals.attribute.map(|id| id.0),
            Self::Type => globals.type_id.map(|id| id.0),
            Self::Group => globals.group.map(|id| id.0),
            Self::AttributeGroup => globals.attribute_group.map(|id| id.0),
        }
    }
}

/// A global definition that has its number, and is still to be filled in.
#[derive(Clone, Copy)]
struct Staged<'a> {
    global: &'a Global,
    document: usize,
    namespace: &'a str,
    is_chameleon: bool,
    name: NameId,
    number: u32,
    /// Whether its own name, as a base or a group, means the component that it `redefines`.
    is_redefinition: bool,
    redefines: Option<u32>,
}

#[derive(PartialEq, Eq, Hash)]
enum Missing {
    Component(Space, ExpandedName),
    Namespace(String),
}

struct Linker<'a> {
    schema: Schema,
    sources: Vec<&'a SourceText>,
    declared_namespaces: HashSet<&'a str>,
    reported: HashSet<Missing>,
    /// Global elements without a type of their own, which take their head's.
    untyped: HashSet<ElementId>,
    findings: &'a mut Findings,
}

impl<T> Documents<T> {
    /// `reserved` namespaces get the first ids. Only definitions that are `wanted` are listed in
    /// [`Linked::components`].
    pub fn link(
        &self,
        reserved: &[&str],
        wanted: &HashSet<Site>,
        findings: &mut Findings,
    ) -> Result<Linked, Fault> {
        let mut linker = Linker {
            schema: Schema::default(),
            sources: self.documents.iter().map(|document| &document.source).collect(),
            declared_namespaces: self
                .parts
                .iter()
                .map(|part| part.namespace.as_str())
                .chain([XSD])
                .collect(),
            reported: HashSet::new(),
            untyped: HashSet::new(),
            findings,
        };
        reserved.iter().for_each(|uri| _ = linker.schema.names.add_namespace(uri));
        linker.add_builtin_types();
        let mut parts: Vec<_> = self.parts.iter().collect();
        let mut staged = Vec::new();
        for replaces in [false, true] {
            for part in &parts {
                let syntax = &self.documents[part.document].syntax;
                let globals =
                    syntax.globals.iter().filter(|global| global.replaces.is_some() == replaces);
                let is_chameleon = syntax.target_namespace != part.namespace;
                staged.extend(globals.filter_map(|global| {
                    linker.stage(global, part.document, &part.namespace, is_chameleon)
                }));
            }
            let ranks = self.inclusion_ranks();
            parts.sort_by_key(|part| ranks[part.document]);
        }
        let mut components: HashMap<_, Vec<_>> = HashMap::new();
        for staged in staged {
            let site = Site { document: staged.document, offset: staged.global.offset };
            let component = linker.fill(&staged, site).filter(|_| wanted.contains(&site));
            component
                .into_iter()
                .for_each(|component| components.entry(site).or_default().push(component));
        }
        let Linker { mut schema, sources, untyped, .. } = linker;
        schema.refuse_cycles(&sources)?;
        schema.join_substitution_groups(untyped);
        Ok(Linked { schema, components })
    }

    /// For each document, a number above those of all that it includes or redefines. In that order,
    /// each redefinition finds the component that it replaces.
    fn inclusion_ranks(&self) -> Vec<usize> {
        fn visit<T>(
            documents: &[Document<T>],
            number: usize,
            ranks: &mut [Option<usize>],
        ) -> usize {
            if let Some(rank) = ranks[number] {
                return rank;
            }
            // Documents may include each other.
            ranks[number] = Some(0);
            let links = documents[number].syntax.directives.iter().zip(&documents[number].targets);
            let included = links
                .filter(|(directive, _)| directive.kind != DirectiveKind::Import)
                .filter_map(|(_, target)| *target);
            let rank = included
                .map(|inner| 1 + with_stack(|| visit(documents, inner, ranks)))
                .max()
                .unwrap_or(0);
            *ranks[number].insert(rank)
        }
        let mut ranks = vec![None; self.documents.len()];
        (0..ranks.len()).map(|number| visit(&self.documents, number, &mut ranks)).collect()
    }
}

impl Schema {
    fn join_substitution_groups(&mut self, mut untyped: HashSet<ElementId>) {
        for id in self.element_ids() {
            for index in 0..self.element(id).heads.len() {
                self.members.entry(self.elements[id.index()].heads[index]).or_default().push(id);
            }
            // A member without a type has its head's.
            let (mut chain, mut typed) = (Vec::new(), id);
            while let (true, Some(&head)) =
                (untyped.remove(&typed), self.element(typed).heads.first())
            {
                chain.push(std::mem::replace(&mut typed, head));
            }
            chain.into_iter().for_each(|member| {
                self.elements[member.index()].type_id = self.elements[typed.index()].type_id
            });
        }
    }

    fn globals_mut(&mut self, name: NameId) -> &mut Globals {
        if self.globals.len() <= name.index() {
            self.globals.resize(name.index() + 1, Globals::default());
        }
        &mut self.globals[name.index()]
    }

    fn add_name(&mut self, namespace: &str, local: &str) -> NameId {
        let namespace = self.names.add_namespace(namespace);
        self.names.add(namespace, local)
    }

    fn add_type(&mut self, definition: Type) -> TypeId {
        self.types.push(definition);
        TypeId(self.types.len() as u32 - 1)
    }
}

impl<'a> Linker<'a> {
    fn add_builtin_types(&mut self) {
        let schema = &mut self.schema;
        let mut add = |local: &str, base: Option<&str>, variety: Variety| {
            let name = schema.add_name(XSD, local);
            let base = base
                .and_then(|base| schema.globals(schema.names.find_expanded(XSD, base)?).type_id);
            let id = schema.add_type(Type { name: Some(name), base, variety, ..Type::default() });
            schema.globals_mut(name).type_id = Some(id);
        };
        add("anyType", None, Variety::Unknown);
        add("anySimpleType", Some("anyType"), Variety::Unknown);
        add("anyAtomicType", Some("anySimpleType"), Variety::Like(TypeId::ANY_SIMPLE));
        add("error", Some("anySimpleType"), Variety::Like(TypeId::ANY_SIMPLE));
        Builtin::all().for_each(|of| {
            add(
                of.name(),
                Some(of.base().map_or("anyAtomicType", Builtin::name)),
                Variety::Builtin(of),
            )
        });
        Builtin::LIST_NAMES
            .into_iter()
            .for_each(|name| add(name, Some("anySimpleType"), Variety::List(TypeId::ANY_SIMPLE)));
    }

    /// Gives a global its name and number, so that references to it resolve in any order.
    fn stage(
        &mut self,
        global: &'a Global,
        document: usize,
        namespace: &'a str,
        is_chameleon: bool,
    ) -> Option<Staged<'a>> {
        let (schema, space) = (&mut self.schema, Space::of(&global.definition));
        let (name, site) =
            (schema.add_name(namespace, &global.name), Site { document, offset: global.offset });
        let earlier = space.find(schema.globals(name));
        if earlier.is_some() && global.replaces.is_none() {
            let message = format!(
                "this {} is not used, since an earlier one has the name {}",
                space.noun(),
                bare(&global.name)
            );
            let finding = Finding::new(
                Rule::ShadowedSchema,
                Tree::tag_place(self.sources[document], global.offset),
                message,
            );
            self.findings.push(
                finding.advise(
                    "bindings that would come through it go unchecked; remove one of the two",
                ),
            );
            return None;
        }
        let declaration = || Declaration {
            name,
            type_id: TypeId::ANY,
            default: None,
            heads: Vec::new(),
            is_nillable: false,
            is_global: true,
            site,
        };
        let mut globals = schema.globals(name);
        match space {
            Space::Element => {
                globals.element = Some(ElementId(push(&mut schema.elements, declaration())))
            }
            Space::Attribute => {
                globals.attribute = Some(AttributeId(push(&mut schema.attributes, declaration())))
            }
            Space::Type => globals.type_id = Some(schema.add_type(Type::default())),
            Space::Group => {
                globals.group =
                    Some(GroupId(push(&mut schema.groups, Group { name, site, content: None })))
            }
            Space::AttributeGroup => {
                globals.attribute_group = Some(AttributeGroupId(push(
                    &mut schema.attribute_groups,
                    Group { name, site, content: Vec::new() },
                )));
            }
        }
        *schema.globals_mut(name) = globals;
        let is_redefinition = global.replaces == Some(DirectiveKind::Redefine);
        Some(Staged {
            global,
            document,
            namespace,
            is_chameleon,
            name,
            number: space.find(globals)?,
            is_redefinition,
            redefines: earlier,
        })
    }

    fn fill(&mut self, staged: &Staged<'_>, site: Site) -> Option<Component> {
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
        let place = Tree::tag_place(self.sources[within.document], reference.offset);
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
            default: written.default.clone(),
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
            enumerations: written.enumerations.clone(),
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
                            default: None,
                        }
                    }
                    Written::Use { attribute, default, prohibited } => {
                        match AttributeId(self.find(within, Space::Attribute, attribute, false)?) {
                            attribute if *prohibited => {
                                AttributeItem::Prohibited(self.schema.attribute(attribute).name)
                            }
                            attribute => AttributeItem::Use { attribute, default: default.clone() },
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

/// Adds an item, and returns its number.
fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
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
