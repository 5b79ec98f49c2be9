//! Parsing each construct of a schema document.

use std::sync::Arc;

use super::context::{DocumentContext, NameForm, attribute, flag};
use crate::finding::Finding;
use crate::schema::syntax::*;
use crate::schema::xpath::parse_paths;
use crate::source::with_stack;
use crate::text::printable_name;
use crate::value::WhiteSpace;
use crate::xml::{TreeElement, XSD};

type Cx<'c, 'w> = &'c mut DocumentContext<'w>;

pub(in crate::schema) fn parse(
    root: TreeElement<'_>,
    warnings: &mut Vec<Finding>,
) -> DocumentSyntax {
    let cx = &mut DocumentContext::new(root, warnings);
    let target_namespace = attribute(root, "targetNamespace").unwrap_or_default().to_owned();
    let mut syntax = DocumentSyntax { target_namespace, ..DocumentSyntax::default() };
    for node in cx.children(root) {
        let kind = match node.local() {
            "import" => DirectiveKind::Import,
            "include" => DirectiveKind::Include,
            "redefine" => DirectiveKind::Redefine,
            "override" => DirectiveKind::Override,
            _ => {
                syntax.globals.extend(global(cx, node, None));
                continue;
            }
        };
        syntax.directives.push(Directive {
            kind,
            namespace: attribute(node, "namespace").unwrap_or_default().to_owned(),
            location: attribute(node, "schemaLocation").map(str::to_owned),
            offset: node.offset(),
        });
        for child in cx.children(node) {
            syntax.globals.extend(global(cx, child, Some(kind)));
        }
    }
    syntax
}

fn global(
    cx: Cx,
    node: TreeElement<'_>,
    replaces: Option<DirectiveKind>,
) -> Option<GlobalDefinition> {
    let definition = match node.local() {
        "element" => Definition::Element(declaration(cx, node)),
        "attribute" => Definition::Attribute(declaration(cx, node)),
        "simpleType" | "complexType" => Definition::Type(type_definition(cx, node)),
        "group" => {
            Definition::Group(cx.children(node).into_iter().find_map(|child| particle(cx, child)))
        }
        "attributeGroup" => Definition::AttributeGroup(
            cx.children(node).into_iter().filter_map(|child| attribute_item(cx, child)).collect(),
        ),
        "notation" => return None,
        other => {
            cx.ignored(
                node,
                &format!(
                    "xs:{} is no part of a schema here, and is left out",
                    printable_name(other)
                ),
            );
            return None;
        }
    };
    let name = attribute(node, "name")?.into();
    Some(GlobalDefinition { name, node: node.id(), offset: node.offset(), replaces, definition })
}

/// The type that `attribute_name` names, or else the anonymous one among the children.
fn type_use(
    cx: Cx,
    node: TreeElement<'_>,
    children: &[TreeElement<'_>],
    attribute_name: &str,
) -> Option<TypeUse> {
    let named = cx.reference_in(node, attribute_name).map(TypeUse::Named);
    let anonymous = children.iter().find(|child| child.local().ends_with("Type"));
    named.or_else(|| Some(TypeUse::Anonymous(type_definition(cx, *anonymous?))))
}

fn declaration(cx: Cx, node: TreeElement<'_>) -> Declaration {
    let children = cx.children(node);
    Declaration {
        type_use: type_use(cx, node, &children, "type"),
        value_constraint: cx.value_constraint(node),
        is_nillable: flag(node, "nillable") == Some(true),
        is_abstract: flag(node, "abstract") == Some(true),
        has_type_alternatives: node.children().any(|child| child.is(XSD, "alternative")),
        blocked: cx.blocked(node),
        heads: cx.references_in(node, "substitutionGroup"),
        constraints: children.iter().filter_map(|&child| constraint(cx, child)).collect(),
    }
}

fn constraint(cx: Cx, node: TreeElement<'_>) -> Option<Constraint> {
    let category = match node.local() {
        "unique" => Some(ConstraintCategory::Unique),
        "key" => Some(ConstraintCategory::Key),
        "keyref" => cx.reference_in(node, "refer").map(ConstraintCategory::KeyRef),
        _ => return None,
    };
    let paths = |local: &str| -> Option<Vec<_>> {
        let parts = node.children().filter(|child| child.is(XSD, local));
        parts
            .map(|part| parse_paths(part.attribute("xpath")?, &|prefix| part.namespace_of(prefix)))
            .collect()
    };
    let read = || {
        Some(Constraint {
            name: attribute(node, "name")?.into(),
            category: category?,
            selector: paths("selector")?.pop()?,
            fields: paths("field").filter(|fields| !fields.is_empty())?,
            offset: node.offset(),
        })
    };
    let constraint = read();
    if constraint.is_none() {
        cx.ignored(node, "this constraint is not one of XSD 1.0, and is not applied");
    }
    constraint
}

fn local(cx: Cx, node: TreeElement<'_>, usual_form: NameForm) -> Option<Box<LocalDeclaration>> {
    Some(Box::new(LocalDeclaration {
        name: attribute(node, "name")?.into(),
        qualified: NameForm::of(node, "form").unwrap_or(usual_form) == NameForm::Qualified,
        namespace: attribute(node, "targetNamespace").map(Into::into),
        declaration: declaration(cx, node),
        offset: node.offset(),
    }))
}

fn type_definition(cx: Cx, node: TreeElement<'_>) -> Box<Type> {
    let mut definition = Box::<Type>::default();
    definition.offset = node.offset();
    definition.is_complex = node.local() == "complexType";
    definition.is_abstract = flag(node, "abstract") == Some(true);
    if definition.is_complex {
        definition.blocked = cx.blocked(node);
    }
    type_parts(cx, node, &mut definition);
    definition
}

/// Reads a type's element, or the content or derivation element inside it.
fn type_parts(cx: Cx, node: TreeElement<'_>, definition: &mut Type) {
    definition.is_mixed = flag(node, "mixed").unwrap_or(definition.is_mixed);
    let mut enumerations = Vec::new();
    for child in cx.children(node) {
        match (child.local(), child.attribute("value")) {
            ("enumeration", Some(value)) => enumerations
                .push(EnumerationFacet { value: cx.literal(child, value), node: child.id() }),
            ("whiteSpace", Some(value)) => definition.white_space = WhiteSpace::from_name(value),
            (name, Some(value)) => {
                definition.facets.push(PlainFacet { name: name.into(), value: value.into() })
            }
            (_, None) => with_stack(|| type_part(cx, child, definition)),
        }
    }
    if !enumerations.is_empty() {
        definition.enumerations = Arc::new(enumerations);
    }
}

fn type_part(cx: Cx, part: TreeElement<'_>, definition: &mut Type) {
    match part.local() {
        name @ ("simpleContent" | "complexContent") => {
            definition.has_simple_content = name == "simpleContent";
            type_parts(cx, part, definition);
        }
        name @ ("restriction" | "extension") => {
            definition.is_extension = name == "extension";
            definition.base = cx.reference_in(part, "base").map(TypeUse::Named);
            type_parts(cx, part, definition);
        }
        "simpleType" if definition.is_complex => {
            definition.content_type = Some(TypeUse::Anonymous(type_definition(cx, part)))
        }
        "simpleType" => definition.base = Some(TypeUse::Anonymous(type_definition(cx, part))),
        "list" => {
            let children = cx.children(part);
            definition.item = type_use(cx, part, &children, "itemType");
        }
        "union" => {
            definition.members =
                cx.references_in(part, "memberTypes").into_iter().map(TypeUse::Named).collect();
            for member in cx.children(part) {
                definition.members.push(TypeUse::Anonymous(type_definition(cx, member)));
            }
        }
        "attribute" | "attributeGroup" | "anyAttribute" => {
            definition.attributes.extend(attribute_item(cx, part))
        }
        "sequence" | "choice" | "all" | "group" if !is_no_content(part) => {
            definition.particle = particle(cx, part)
        }
        "assert" => definition.unsupported = Some("xs:assert"),
        "assertion" => definition.unsupported = Some("xs:assertion"),
        _ => {}
    }
}

/// XSD 1.0 part 1, section 3.4.2: an empty group counts as no content, unless it is a required
/// choice.
fn is_no_content(group: TreeElement<'_>) -> bool {
    let is_empty = group.children().all(|child| child.is(XSD, "annotation"));
    match group.local() {
        "sequence" | "all" => is_empty,
        "choice" => is_empty && occurs(group).min == 0,
        _ => false,
    }
}

/// A count that overflows is treated as more than any message can reach.
fn occurs(node: TreeElement<'_>) -> Occurs {
    let count = |name: &str| attribute(node, name).map_or(Some(1), |text| text.parse().ok());
    let is_huge = || {
        attribute(node, "minOccurs")
            .is_some_and(|text| text.starts_with(|c: char| c.is_ascii_digit()))
    };
    Occurs {
        min: count("minOccurs").unwrap_or_else(|| if is_huge() { u32::MAX } else { 1 }),
        max: count("maxOccurs"),
    }
}

fn particle(cx: Cx, node: TreeElement<'_>) -> Option<Particle> {
    let occurs = occurs(node);
    let mut compound = |compositor| {
        let particles = with_stack(|| {
            cx.children(node).into_iter().filter_map(|child| particle(cx, child)).collect()
        });
        Term::Compound(compositor, particles)
    };
    let term = match node.local() {
        _ if occurs.max == Some(0) => return None,
        "sequence" => compound(Compositor::Sequence),
        "choice" => compound(Compositor::Choice),
        "all" => compound(Compositor::All),
        "group" => Term::Group(cx.reference_in(node, "ref")?),
        "any" => Term::Any(wildcard(cx, node)),
        "element" => match cx.reference_in(node, "ref") {
            Some(reference) => Term::Element(reference),
            None => Term::Local(local(cx, node, cx.element_form)?),
        },
        _ => return None,
    };
    Some(Particle { occurs, term })
}

fn attribute_item(cx: Cx, node: TreeElement<'_>) -> Option<AttributeItem> {
    let usage = match attribute(node, "use") {
        // The W3C test suite reads a prohibition with a fixed value as allowing that one value.
        Some("prohibited") if node.attribute("fixed").is_none() => Usage::Prohibited,
        Some("required") => Usage::Required,
        _ => Usage::Optional,
    };
    Some(match (node.local(), cx.reference_in(node, "ref")) {
        ("attribute", Some(attribute)) => {
            AttributeItem::Use { attribute, value_constraint: cx.value_constraint(node), usage }
        }
        ("attribute", None) => {
            AttributeItem::Local { local: local(cx, node, cx.attribute_form)?, usage }
        }
        ("attributeGroup", Some(group)) => AttributeItem::Group(group),
        ("anyAttribute", _) => AttributeItem::Any(wildcard(cx, node)),
        _ => return None,
    })
}

fn wildcard(cx: Cx, node: TreeElement<'_>) -> Box<Wildcard> {
    let process = match attribute(node, "processContents") {
        Some("skip") => ProcessContents::Skip,
        Some("lax") => ProcessContents::Lax,
        _ => ProcessContents::Strict,
    };
    if node.attribute("notQName").is_some() {
        cx.ignored(node, "notQName of XSD 1.1 is not applied");
    }
    let (listed, is_negated) = match (attribute(node, "namespace"), attribute(node, "notNamespace"))
    {
        (None, Some(excluded)) => (excluded, true),
        (None | Some("##any"), _) => ("", true),
        (Some("##other"), _) => ("##targetNamespace ##local", true),
        (Some(listed), _) => (listed, false),
    };
    Box::new(Wildcard {
        namespaces: listed.split_whitespace().map(str::to_owned).collect(),
        is_negated,
        process,
    })
}
