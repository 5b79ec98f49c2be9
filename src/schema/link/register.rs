//! Registering each global definition under its name, so that references resolve in any order.

use hashbrown::HashSet;

use crate::finding::{Finding, Place, Rule};
use crate::schema::collected::UsedDocument;
use crate::schema::model::*;
use crate::schema::syntax::{
    ComponentReference, Definition, DirectiveKind, DocumentSyntax, GlobalDefinition,
};
use crate::text::printable_name;
use crate::xml::NameId;

/// A symbol space (XSD 1.0 part 1, section 2.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SymbolSpace {
    Element,
    Attribute,
    Type,
    Group,
    AttributeGroup,
}

impl SymbolSpace {
    pub fn of(definition: &Definition) -> Self {
        match definition {
            Definition::Element(_) => Self::Element,
            Definition::Attribute(_) => Self::Attribute,
            Definition::Type(_) => Self::Type,
            Definition::Group(_) => Self::Group,
            Definition::AttributeGroup(_) => Self::AttributeGroup,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Type => "type",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
        }
    }

    pub fn find(self, globals: GlobalsOfName) -> Option<u32> {
        match self {
            Self::Element => globals.element.map(|id| id.0),
            Self::Attribute => globals.attribute.map(|id| id.0),
            Self::Type => globals.type_id.map(|id| id.0),
            Self::Group => globals.group.map(|id| id.0),
            Self::AttributeGroup => globals.attribute_group.map(|id| id.0),
        }
    }
}

/// A global definition that has its id, and whose component is still to be built.
#[derive(Clone, Copy)]
pub(super) struct RegisteredGlobal<'a> {
    pub global: &'a GlobalDefinition,
    pub document: usize,
    pub namespace: &'a str,
    pub is_chameleon: bool,
    pub name: NameId,
    pub number: u32,
    /// Whether the definition's own name, as a base or a group, means the component in `redefines`.
    pub is_redefinition: bool,
    pub redefines: Option<u32>,
}

impl<'a> RegisteredGlobal<'a> {
    /// In a chameleon document, a name without a namespace takes the including document's.
    pub fn namespace_of(&self, reference: &'a ComponentReference) -> &'a str {
        if self.is_chameleon && reference.namespace.is_empty() {
            self.namespace
        } else {
            &reference.namespace
        }
    }
}

/// `None` if an earlier definition has the same name.
pub(super) fn register<'a>(
    schema: &mut Model,
    global: &'a GlobalDefinition,
    part: &'a UsedDocument,
    syntax: &DocumentSyntax,
) -> Option<RegisteredGlobal<'a>> {
    let (space, name) =
        (SymbolSpace::of(&global.definition), schema.add_name(&part.namespace, &global.name));
    let earlier = space.find(schema.globals(name));
    if earlier.is_some() && global.replaces.is_none() {
        return None;
    }
    let defined_at = DocumentOffset { document: part.document, offset: global.offset };
    let declaration = || Declaration::global(name, TypeId::ANY, defined_at);
    let mut globals = schema.globals(name);
    match space {
        SymbolSpace::Element => {
            globals.element = Some(ElementId(push(&mut schema.elements, declaration())))
        }
        SymbolSpace::Attribute => {
            globals.attribute = Some(AttributeId(push(&mut schema.attributes, declaration())))
        }
        SymbolSpace::Type => globals.type_id = Some(schema.add_type(Type::default())),
        SymbolSpace::Group => {
            globals.group =
                Some(GroupId(push(&mut schema.groups, Group { name, defined_at, content: None })))
        }
        SymbolSpace::AttributeGroup => {
            let group = Group { name, defined_at, content: Vec::new() };
            globals.attribute_group =
                Some(AttributeGroupId(push(&mut schema.attribute_groups, group)));
        }
    }
    *schema.globals_mut(name) = globals;
    Some(RegisteredGlobal {
        global,
        document: part.document,
        namespace: &part.namespace,
        is_chameleon: syntax.target_namespace != part.namespace,
        name,
        number: space.find(globals)?,
        is_redefinition: global.replaces == Some(DirectiveKind::Redefine),
        redefines: earlier,
    })
}

/// The warning for a definition whose name was already taken.
pub(super) fn shadowed(global: &GlobalDefinition, place: Place) -> Finding {
    let message = format!(
        "this {} is not used, since an earlier one has the name {}",
        SymbolSpace::of(&global.definition).noun(),
        printable_name(&global.name)
    );
    Finding::new(Rule::ShadowedSchema, place, message)
        .advise("bindings that would come through it go unchecked; remove one of the two")
}

impl Model {
    pub(super) fn join_substitution_groups(&mut self, mut untyped: HashSet<ElementId>) {
        for id in self.element_ids() {
            for index in 0..self.element(id).heads.len() {
                self.members.entry(self.elements[id.index()].heads[index]).or_default().push(id);
            }
            for name in self.element(id).missing_heads.clone() {
                self.members_of_missing.entry(name).or_default().push(id);
            }
            // A member of a substitution group that declares no type has its head's type.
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

    pub(super) fn globals_mut(&mut self, name: NameId) -> &mut GlobalsOfName {
        if self.globals.len() <= name.index() {
            self.globals.resize(name.index() + 1, GlobalsOfName::default());
        }
        &mut self.globals[name.index()]
    }

    pub(super) fn add_name(&mut self, namespace: &str, local: &str) -> NameId {
        let namespace = self.names.add_namespace(namespace);
        self.names.add(namespace, local)
    }

    pub(super) fn add_type(&mut self, definition: Type) -> TypeId {
        TypeId(push(&mut self.types, definition))
    }
}

/// Adds an item, and returns its number.
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}
