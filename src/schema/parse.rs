//! From a schema document's tree to its syntax.

use std::sync::Arc;

use super::syntax::*;
use crate::finding::{Finding, Rule};
use crate::source::with_stack;
use crate::text::{bare, trim};
use crate::value::{WhiteSpace, read_boolean};
use crate::xml::{Node, XSD};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

struct Parser<'a> {
    elements_qualified: bool,
    attributes_qualified: bool,
    /// The namespaces that references have used; a document has few.
    namespaces: Vec<Arc<str>>,
    warnings: &'a mut Vec<Finding>,
}

pub(super) fn parse(root: Node<'_>, warnings: &mut Vec<Finding>) -> Syntax {
    let is_qualified = |name: &str| attribute(root, name) == Some("qualified");
    let mut parser = Parser {
        elements_qualified: is_qualified("elementFormDefault"),
        attributes_qualified: is_qualified("attributeFormDefault"),
        namespaces: Vec::new(),
        warnings,
    };
    if root.attribute("defaultAttributes").is_some() {
        parser.ignored(root, "defaultAttributes of XSD 1.1 is not applied");
    }
    for node in root.descendants() {
        if let Some(prefixed) = node.attributes().find(|attribute| attribute.namespace() == XSD)
            && node.namespace() == XSD
        {
            parser.ignored(
                node,
                &format!(
                    "the attribute {} has a prefix, and so is ignored",
                    bare(prefixed.local())
                ),
            );
        }
    }
    let mut syntax = Syntax {
        target_namespace: attribute(root, "targetNamespace").unwrap_or_default().to_owned(),
        ..Syntax::default()
    };
    for node in parser.children(root) {
        let kind = match node.local() {
            "import" => DirectiveKind::Import,
            "include" => DirectiveKind::Include,
            "redefine" => DirectiveKind::Redefine,
            "override" => DirectiveKind::Override,
            _ => {
                syntax.globals.extend(parser.global(node, None));
                continue;
            }
        };
        syntax.directives.push(Directive {
            kind,
            namespace: attribute(node, "namespace").unwrap_or_default().to_owned(),
            location: attribute(node, "schemaLocation").map(str::to_owned),
            offset: node.offset(),
        });
        syntax.globals.extend(
            parser.children(node).into_iter().filter_map(|child| parser.global(child, Some(kind))),
        );
    }
    syntax
}

fn attribute<'a>(node: Node<'a>, name: &str) -> Option<&'a str> {
    node.attribute(name).map(trim)
}

impl Parser<'_> {
    fn ignored(&mut self, node: Node<'_>, message: &str) {
        let finding = Finding::new(Rule::IgnoredConstruct, node.place(), message);
        self.warnings.push(finding.advise("bindings that only this would bring go unchecked"));
    }

    /// The children that define something. Of alternatives by version, XSD 1.0's is taken.
    fn children<'a>(&mut self, node: Node<'a>) -> Vec<Node<'a>> {
        let mut children = Vec::new();
        for child in node.children().filter(|child| child.namespace() == XSD) {
            let needs_later = child
                .attribute_in(VERSIONING, "minVersion")
                .and_then(|v| trim(v).parse::<f32>().ok())
                > Some(1.0);
            match child.local() {
                "annotation" | "assert" | "assertion" => {}
                _ if needs_later => {
                    self.ignored(child, "this is for XSD 1.1 only, and is left out")
                }
                name @ ("alternative" | "openContent" | "defaultOpenContent") => {
                    self.ignored(child, &format!("xs:{name} of XSD 1.1 is not applied"));
                }
                _ => {
                    if child
                        .attributes()
                        .any(|a| a.namespace() == VERSIONING && a.local().ends_with("vailable"))
                    {
                        self.ignored(child, "this condition of XSD 1.1 is taken to hold");
                    }
                    children.push(child);
                }
            }
        }
        children
    }

    fn reference(&mut self, node: Node<'_>, name: &str) -> Reference {
        // With an undeclared prefix the name finds nothing, and is reported as it is written.
        let [namespace, local] = node.split_name(name).unwrap_or(["", name]);
        let known = self.namespaces.iter().find(|known| ***known == *namespace).cloned();
        let namespace = known.unwrap_or_else(|| {
            self.namespaces.truncate(63);
            self.namespaces.push(namespace.into());
            Arc::clone(&self.namespaces[self.namespaces.len() - 1])
        });
        Reference { namespace, local: local.into(), offset: node.offset() }
    }

    fn reference_in(&mut self, node: Node<'_>, attribute_name: &str) -> Option<Reference> {
        attribute(node, attribute_name).map(|name| self.reference(node, name))
    }

    fn references_in(&mut self, node: Node<'_>, attribute_name: &str) -> Vec<Reference> {
        node.attribute(attribute_name)
            .unwrap_or_default()
            .split_whitespace()
            .map(|name| self.reference(node, name))
            .collect()
    }

    fn global(&mut self, node: Node<'_>, replaces: Option<DirectiveKind>) -> Option<Global> {
        let definition = match node.local() {
            "element" => Definition::Element(self.declaration(node)),
            "attribute" => Definition::Attribute(self.declaration(node)),
            "simpleType" | "complexType" => Definition::Type(self.type_definition(node)),
            "group" => Definition::Group(
                self.children(node).into_iter().find_map(|child| self.particle(child)),
            ),
            "attributeGroup" => Definition::AttributeGroup(
                self.children(node)
                    .into_iter()
                    .filter_map(|child| self.attribute_item(child))
                    .collect(),
            ),
            "notation" => return None,
            other => {
                self.ignored(
                    node,
                    &format!("xs:{} is no part of a schema here, and is left out", bare(other)),
                );
                return None;
            }
        };
        Some(Global {
            name: attribute(node, "name")?.into(),
            node: node.id(),
            offset: node.offset(),
            replaces,
            definition,
        })
    }

    /// The type that `attribute_name` names, or else the anonymous one among the children.
    fn type_use(&mut self, node: Node<'_>, attribute_name: &str) -> Option<TypeUse> {
        let anonymous =
            self.children(node).into_iter().find(|child| child.local().ends_with("Type"));
        let named = self.reference_in(node, attribute_name).map(TypeUse::Named);
        named.or_else(|| Some(TypeUse::Anonymous(self.type_definition(anonymous?))))
    }

    fn declaration(&mut self, node: Node<'_>) -> Declaration {
        Declaration {
            type_use: self.type_use(node, "type"),
            preset: preset_of(node),
            is_nillable: node.attribute("nillable").and_then(read_boolean) == Some(true),
            heads: self.references_in(node, "substitutionGroup"),
        }
    }

    fn local(&mut self, node: Node<'_>, qualified_by_default: bool) -> Option<Box<Local>> {
        Some(Box::new(Local {
            name: attribute(node, "name")?.into(),
            qualified: attribute(node, "form")
                .map_or(qualified_by_default, |form| form == "qualified"),
            namespace: attribute(node, "targetNamespace").map(Into::into),
            declaration: self.declaration(node),
            offset: node.offset(),
        }))
    }

    fn type_definition(&mut self, node: Node<'_>) -> Box<Type> {
        let mut definition = Box::<Type>::default();
        (definition.offset, definition.is_complex) = (node.offset(), node.local() == "complexType");
        with_stack(|| self.type_parts(node, &mut definition));
        definition
    }

    /// Reads a type's element, or the content or derivation element inside it.
    fn type_parts(&mut self, node: Node<'_>, definition: &mut Type) {
        definition.is_mixed =
            node.attribute("mixed").and_then(read_boolean).unwrap_or(definition.is_mixed);
        for child in self.children(node) {
            match child.local() {
                name @ ("simpleContent" | "complexContent") => {
                    definition.has_simple_content = name == "simpleContent";
                    with_stack(|| self.type_parts(child, definition));
                }
                name @ ("restriction" | "extension") => {
                    definition.is_extension = name == "extension";
                    definition.base = self.reference_in(child, "base").map(TypeUse::Named);
                    with_stack(|| self.type_parts(child, definition));
                }
                "simpleType" => {
                    let inner = Some(TypeUse::Anonymous(self.type_definition(child)));
                    *(if definition.is_complex {
                        &mut definition.content_type
                    } else {
                        &mut definition.base
                    }) = inner;
                }
                "list" => definition.item = self.type_use(child, "itemType"),
                "union" => {
                    definition.members = self
                        .references_in(child, "memberTypes")
                        .into_iter()
                        .map(TypeUse::Named)
                        .collect();
                    let anonymous = self.children(child).into_iter();
                    definition.members.extend(
                        anonymous.map(|member| TypeUse::Anonymous(self.type_definition(member))),
                    );
                }
                "enumeration" => Arc::make_mut(&mut definition.enumerations)
                    .extend(child.attribute("value").map(Into::into)),
                "whiteSpace" => {
                    definition.white_space =
                        child.attribute("value").and_then(WhiteSpace::from_name)
                }
                "attribute" | "attributeGroup" | "anyAttribute" => {
                    definition.attributes.extend(self.attribute_item(child))
                }
                "sequence" | "choice" | "all" | "group" => {
                    // XSD 1.0 part 1, section 3.4.2: an empty group is no content at all.
                    let is_empty = |particle: &Particle| match &particle.term {
                        Term::Compound(_, inner) => inner.is_empty(),
                        _ => false,
                    };
                    definition.particle =
                        self.particle(child).filter(|particle| !is_empty(particle));
                }
                _ => {}
            }
        }
    }

    fn particle(&mut self, node: Node<'_>) -> Option<Particle> {
        let count = |name: &str| attribute(node, name).map_or(Some(1), |text| text.parse().ok());
        let occurs = Occurs { min: count("minOccurs").unwrap_or(1), max: count("maxOccurs") };
        let mut compound = |compositor| {
            let particles = with_stack(|| {
                self.children(node).into_iter().filter_map(|child| self.particle(child)).collect()
            });
            Term::Compound(compositor, particles)
        };
        let term = match node.local() {
            _ if occurs.max == Some(0) => return None,
            "sequence" => compound(Compositor::Sequence),
            "choice" => compound(Compositor::Choice),
            "all" => compound(Compositor::All),
            "group" => Term::Group(self.reference_in(node, "ref")?),
            "any" => Term::Any(self.wildcard(node)),
            "element" => match self.reference_in(node, "ref") {
                Some(reference) => Term::Element(reference),
                None => Term::Local(self.local(node, self.elements_qualified)?),
            },
            _ => return None,
        };
        Some(Particle { occurs, term })
    }

    fn attribute_item(&mut self, node: Node<'_>) -> Option<AttributeItem> {
        let prohibited = attribute(node, "use") == Some("prohibited");
        Some(match (node.local(), self.reference_in(node, "ref")) {
            ("attribute", Some(attribute)) => {
                AttributeItem::Use { attribute, preset: preset_of(node), prohibited }
            }
            ("attribute", None) => AttributeItem::Local {
                local: self.local(node, self.attributes_qualified)?,
                prohibited,
            },
            ("attributeGroup", Some(group)) => AttributeItem::Group(group),
            ("anyAttribute", _) => AttributeItem::Any(self.wildcard(node)),
            _ => return None,
        })
    }

    fn wildcard(&mut self, node: Node<'_>) -> Box<Wildcard> {
        let skips = attribute(node, "processContents") == Some("skip");
        if skips && node.attribute("notQName").is_some() {
            self.ignored(node, "notQName of XSD 1.1 is not applied");
        }
        let (listed, is_negated) =
            match (attribute(node, "namespace"), attribute(node, "notNamespace")) {
                (None, Some(excluded)) => (excluded, true),
                (None | Some("##any"), _) => ("", true),
                (Some("##other"), _) => ("##targetNamespace ##local", true),
                (Some(listed), _) => (listed, false),
            };
        Box::new(Wildcard {
            namespaces: listed.split_whitespace().map(str::to_owned).collect(),
            is_negated,
            skips,
        })
    }
}

fn preset_of(node: Node<'_>) -> Option<Preset> {
    let fixed = node.attribute("fixed");
    let value = fixed.or(node.attribute("default"))?;
    Some(Preset { value: value.into(), is_fixed: fixed.is_some() })
}
