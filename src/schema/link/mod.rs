//! Joining the documents' syntax into one model: every global is first staged under its name, and
//! then filled in, so that references resolve in any order.

mod fill;

use hashbrown::{HashMap, HashSet};

use super::load::{Documents, SchemaDocument};
use super::model::*;
use super::syntax::{Definition, DirectiveKind, Global};
use crate::finding::{Fault, Finding, FoldedFindings, Rule};
use crate::source::{SourceText, with_stack};
use crate::text::bare;
use crate::value::Builtin;
use crate::xml::{ExpandedName, NameId, NodeId, XSD, XSI, tag_place};

/// The model, and which components each global definition became.
pub(crate) struct Linked {
    pub schema: Schema,
    /// A definition in a document without a namespace becomes one for each that includes it.
    pub components: HashMap<GlobalNode, Vec<Component>>,
}

/// The element that defines a global.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GlobalNode {
    pub document: usize,
    pub node: NodeId,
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
    findings: &'a mut FoldedFindings,
}

impl<T> Documents<T> {
    /// `reserved` namespaces get the first ids. Only definitions that are `wanted` are listed in
    /// [`Linked::components`].
    pub fn link(
        &self,
        reserved: &[&str],
        wanted: &HashSet<GlobalNode>,
        findings: &mut FoldedFindings,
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
        if linker.declared_namespaces.insert(XSI) {
            linker.add_instance_attributes();
        }
        let as_found: Vec<_> = self.parts.iter().collect();
        let (mut included_first, ranks) = (as_found.clone(), self.inclusion_ranks());
        included_first.sort_by_key(|part| ranks[part.document]);
        let mut staged = Vec::new();
        for (replaces, parts) in [(false, as_found), (true, included_first)] {
            for part in parts {
                let syntax = &self.documents[part.document].syntax;
                let globals =
                    syntax.globals.iter().filter(|global| global.replaces.is_some() == replaces);
                let is_chameleon = syntax.target_namespace != part.namespace;
                staged.extend(globals.filter_map(|global| {
                    linker.stage(global, part.document, &part.namespace, is_chameleon)
                }));
            }
        }
        let mut components: HashMap<_, Vec<_>> = HashMap::new();
        for staged in staged {
            let site = Site { document: staged.document, offset: staged.global.offset };
            let node = GlobalNode { document: staged.document, node: staged.global.node };
            let component = linker.fill(&staged, site).filter(|_| wanted.contains(&node));
            component
                .into_iter()
                .for_each(|component| components.entry(node).or_default().push(component));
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
            documents: &[SchemaDocument<T>],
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
        TypeId(push(&mut self.types, definition))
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

    /// XSD 1.0 part 1, section 3.2.7: every schema has these four declarations.
    fn add_instance_attributes(&mut self) {
        for local in ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"] {
            let name = self.schema.add_name(XSI, local);
            let declaration = Declaration {
                name,
                type_id: TypeId::ANY_SIMPLE,
                preset: None,
                heads: Vec::new(),
                is_nillable: false,
                is_global: true,
                site: Site::default(),
            };
            let id = AttributeId(push(&mut self.schema.attributes, declaration));
            self.schema.globals_mut(name).attribute = Some(id);
        }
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
                tag_place(self.sources[document], global.offset),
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
            preset: None,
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
}

/// Adds an item, and returns its number.
fn push<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}
