//! Building the component of a registered global definition, with its references resolved.

use std::sync::Arc;

use hashbrown::HashSet;

use super::register::{RegisteredGlobal, SymbolSpace, push};
use super::resolve::{OwnName, ReferenceResolver};
use crate::schema::model::*;
use crate::schema::syntax::{self, ComponentReference, ConstraintCategory, Definition, TypeUse};
use crate::schema::xpath::{ConstraintPath, UnlinkedNameTest};
use crate::source::with_stack;
use crate::xml::NameId;

/// Turns `syntax` into the components of a `Model`.
pub(super) struct ComponentBuilder<'a> {
    schema: &'a mut Model,
    resolver: ReferenceResolver<'a>,
    /// Global elements without a type of their own, which take their head's.
    untyped: HashSet<ElementId>,
}

impl<'a> ComponentBuilder<'a> {
    pub fn new(schema: &'a mut Model, resolver: ReferenceResolver<'a>) -> Self {
        Self { schema, resolver, untyped: HashSet::new() }
    }

    /// The elements that must still be given their head's type.
    pub fn finish(self) -> HashSet<ElementId> {
        self.untyped
    }

    pub fn build(
        &mut self,
        registered: &RegisteredGlobal<'_>,
        defined_at: DocumentOffset,
    ) -> Option<Component> {
        let (number, index) = (registered.number, registered.number as usize);
        match &registered.global.definition {
            Definition::Element(written) => {
                if written.type_use.is_none() && !written.heads.is_empty() {
                    self.untyped.insert(ElementId(number));
                }
                let bare = Declaration::global(registered.name, TypeId::ANY, defined_at);
                self.schema.elements[index] = self.declaration(registered, written, bare);
                return Some(Component::Element(ElementId(number)));
            }
            Definition::Attribute(written) => {
                let bare = Declaration::global(registered.name, TypeId::ANY_SIMPLE, defined_at);
                self.schema.attributes[index] = self.declaration(registered, written, bare);
                return Some(Component::Attribute(AttributeId(number)));
            }
            Definition::Type(written) => {
                let definition = self.type_definition(registered, written, OwnName::MeansReplaced);
                self.schema.types[index] = Type { name: Some(registered.name), ..definition };
                return Some(Component::Type(TypeId(number)));
            }
            Definition::Group(particle) => {
                self.schema.groups[index].content =
                    particle.as_ref().map(|particle| self.particle(registered, particle))
            }
            Definition::AttributeGroup(items) => {
                self.schema.attribute_groups[index].content =
                    self.attribute_items(registered, items)
            }
        }
        None
    }

    /// The number of the component that `reference` means, or else the name that is missing.
    fn find(
        &mut self,
        within: &RegisteredGlobal<'_>,
        space: SymbolSpace,
        reference: &ComponentReference,
        own_name: OwnName,
    ) -> Result<u32, NameId> {
        let found = self.resolver.find(self.schema, within, space, reference, own_name);
        found.ok_or_else(|| self.name_of(within, reference))
    }

    fn name_of(&mut self, within: &RegisteredGlobal<'_>, reference: &ComponentReference) -> NameId {
        self.schema.add_name(within.namespace_of(reference), &reference.local)
    }

    /// Completes a declaration that so far has only its name, its place and the default type.
    fn declaration(
        &mut self,
        within: &RegisteredGlobal<'_>,
        written: &syntax::Declaration,
        mut declaration: Declaration,
    ) -> Declaration {
        if let Some(type_use) = &written.type_use {
            declaration.type_id = self.type_id(within, type_use, OwnName::MeansNew);
        }
        for head in &written.heads {
            match self.find(within, SymbolSpace::Element, head, OwnName::MeansNew) {
                Ok(number) => declaration.heads.push(ElementId(number)),
                Err(name) => declaration.missing_heads.push(name),
            }
        }
        if let (None, Some(&head)) = (&written.type_use, declaration.missing_heads.first()) {
            declaration.type_id = self.missing_type(head);
        }
        Declaration {
            value_constraint: written.value_constraint.clone(),
            constraints: written
                .constraints
                .iter()
                .map(|written| self.constraint(within, written))
                .collect(),
            blocked: written.blocked,
            is_nillable: written.is_nillable,
            is_abstract: written.is_abstract,
            has_type_alternatives: written.has_type_alternatives,
            ..declaration
        }
    }

    fn constraint(
        &mut self,
        within: &RegisteredGlobal<'_>,
        written: &syntax::Constraint,
    ) -> ConstraintId {
        let constraint = Constraint {
            name: self.schema.add_name(within.namespace, &written.name),
            category: match &written.category {
                ConstraintCategory::Unique => ConstraintCategory::Unique,
                ConstraintCategory::Key => ConstraintCategory::Key,
                ConstraintCategory::KeyRef(key) => {
                    ConstraintCategory::KeyRef(self.name_of(within, key))
                }
            },
            selector: self.paths(&written.selector),
            fields: written.fields.iter().map(|field| self.paths(field)).collect(),
            defined_at: DocumentOffset { document: within.document, offset: written.offset },
        };
        ConstraintId(push(&mut self.schema.constraints, constraint))
    }

    fn paths(
        &mut self,
        written: &[ConstraintPath<UnlinkedNameTest>],
    ) -> Vec<ConstraintPath<NameTest>> {
        let mut link = |test: &UnlinkedNameTest| match (&test.namespace, &test.local) {
            (Some(namespace), Some(local)) => NameTest::Is(self.schema.add_name(namespace, local)),
            (Some(namespace), None) => NameTest::In(self.schema.names.add_namespace(namespace)),
            (None, _) => NameTest::Any,
        };
        written.iter().map(|path| path.map(&mut link)).collect()
    }

    fn local(
        &mut self,
        within: &RegisteredGlobal<'_>,
        local: &syntax::LocalDeclaration,
        untyped: TypeId,
    ) -> Declaration {
        let implied = if local.qualified { within.namespace } else { "" };
        let name = self.schema.add_name(local.namespace.as_deref().unwrap_or(implied), &local.name);
        let defined_at = DocumentOffset { document: within.document, offset: local.offset };
        let bare =
            Declaration { is_global: false, ..Declaration::global(name, untyped, defined_at) };
        // Inside a local declaration, a redefined name means the new component.
        self.declaration(
            &RegisteredGlobal { is_redefinition: false, ..*within },
            &local.declaration,
            bare,
        )
    }

    fn missing_type(&mut self, name: NameId) -> TypeId {
        self.schema.add_type(Type {
            base: Some(TypeId::ANY),
            missing: Some(MissingComponent::Undeclared(name)),
            ..Type::default()
        })
    }

    fn type_id(
        &mut self,
        within: &RegisteredGlobal<'_>,
        type_use: &TypeUse,
        own_name: OwnName,
    ) -> TypeId {
        match type_use {
            TypeUse::Anonymous(written) => {
                let definition =
                    with_stack(|| self.type_definition(within, written, OwnName::MeansNew));
                self.schema.add_type(definition)
            }
            TypeUse::Named(reference) => {
                match self.find(within, SymbolSpace::Type, reference, own_name) {
                    Ok(number) => TypeId(number),
                    Err(name) => self.missing_type(name),
                }
            }
        }
    }

    fn type_definition(
        &mut self,
        within: &RegisteredGlobal<'_>,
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
            (_, Some(content_type)) => Variety::SubsetOf(id_of(content_type)),
            _ if !written.members.is_empty() => {
                Variety::Union(written.members.iter().map(id_of).collect())
            }
            // An extension that adds only attributes keeps its base's content, even simple content.
            _ if written.is_complex && !written.has_simple_content && !particle_adds_nothing => {
                Variety::ComplexContent { is_mixed: written.is_mixed }
            }
            _ => Variety::SubsetOf(base),
        };
        Type {
            name: None,
            base: Some(base),
            variety,
            enumerations: Arc::clone(&written.enumerations),
            defined_at: Some(DocumentOffset { document: within.document, offset: written.offset }),
            is_abstract: written.is_abstract,
            blocked: written.blocked,
            missing: written
                .unsupported
                .map(|name| MissingComponent::Unsupported(format!("{name} of XSD 1.1"))),
            facets: written.facets.clone(),
            is_extension: written.is_extension,
            white_space: written.white_space,
            particle: written.particle.as_ref().map(|particle| self.particle(within, particle)),
            attribute_items: self.attribute_items(within, &written.attributes),
        }
    }

    fn particle(&mut self, within: &RegisteredGlobal<'_>, written: &syntax::Particle) -> Particle {
        let term = match &written.term {
            syntax::Term::Local(local) => {
                let declaration = self.local(within, local, TypeId::ANY);
                Term::Element(ElementId(push(&mut self.schema.elements, declaration)))
            }
            syntax::Term::Element(reference) => {
                match self.find(within, SymbolSpace::Element, reference, OwnName::MeansNew) {
                    Ok(number) => Term::Element(ElementId(number)),
                    Err(name) => Term::MissingElement(name),
                }
            }
            syntax::Term::Group(reference) => {
                match self.find(within, SymbolSpace::Group, reference, OwnName::MeansReplaced) {
                    Ok(number) => Term::Group(GroupId(number)),
                    Err(name) => Term::MissingGroup(name),
                }
            }
            syntax::Term::Any(written) => Term::Any(wildcard(within, written)),
            syntax::Term::Compound(compositor, particles) => {
                let inner = with_stack(|| {
                    particles.iter().map(|particle| self.particle(within, particle)).collect()
                });
                Term::Compound(*compositor, inner)
            }
        };
        Particle { occurs: written.occurs, term }
    }

    fn attribute_items(
        &mut self,
        within: &RegisteredGlobal<'_>,
        items: &[syntax::AttributeItem],
    ) -> Vec<AttributeItem> {
        items.iter().map(|item| self.attribute_item(within, item)).collect()
    }

    fn attribute_item(
        &mut self,
        within: &RegisteredGlobal<'_>,
        item: &syntax::AttributeItem,
    ) -> AttributeItem {
        use syntax::AttributeItem as Written;
        match item {
            Written::Local { local, usage } => {
                let declaration = self.local(within, local, TypeId::ANY_SIMPLE);
                let name = declaration.name;
                let attribute = Some(AttributeId(push(&mut self.schema.attributes, declaration)));
                AttributeItem::Use { name, attribute, value_constraint: None, usage: *usage }
            }
            Written::Use { attribute, value_constraint, usage } => AttributeItem::Use {
                attribute: self
                    .find(within, SymbolSpace::Attribute, attribute, OwnName::MeansNew)
                    .ok()
                    .map(AttributeId),
                name: self.name_of(within, attribute),
                value_constraint: value_constraint.clone(),
                usage: *usage,
            },
            Written::Group(reference) => {
                match self.find(
                    within,
                    SymbolSpace::AttributeGroup,
                    reference,
                    OwnName::MeansReplaced,
                ) {
                    Ok(number) => AttributeItem::Group(AttributeGroupId(number)),
                    Err(name) => AttributeItem::MissingGroup(name),
                }
            }
            Written::Any(written) => AttributeItem::Any(wildcard(within, written)),
        }
    }
}

fn wildcard(within: &RegisteredGlobal<'_>, written: &syntax::Wildcard) -> Box<syntax::Wildcard> {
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
