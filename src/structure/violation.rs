//! The ways in which a node can break its schema, and how each is said.

use super::names::{
    Expected, concrete_names, describe_namespace, did_you_mean, local, one_of, with_declaration,
};
use crate::finding::{Finding, Rule};
use crate::judge::Node;
use crate::matching::SHORT_LIST;
use crate::schema::{ElementId, Schema, Takes, TypeId};
use crate::text::{bare, nearest, quote, quote_all, trim};
use crate::value::{Builtin, Invalid, spelling_hint};
use crate::xml::{Name, NameId};

pub(super) enum Violation<'v> {
    Place(PlaceFault<'v>),
    /// `of` is the type that is broken.
    Type {
        of: TypeId,
        fault: TypeFault<'v>,
    },
    /// In words that need nothing of the schema.
    Plain {
        message: String,
        help: String,
    },
}

/// An element that cannot stand where it does.
pub(super) enum PlaceFault<'v> {
    /// The root, or a child under a strict wildcard.
    Undeclared {
        name: Name<'v>,
        remedy: Option<String>,
    },
    Unexpected {
        name: Name<'v>,
        parent: TypeId,
        expected: Vec<&'v Takes>,
    },
    Abstract(ElementId),
}

/// An element or attribute that does not keep to its type.
pub(super) enum TypeFault<'v> {
    Incomplete(Vec<&'v Takes>),
    Abstract,
    /// Each with the name that `xsi:type` gives.
    UnknownType(&'v str),
    UnderivedType(&'v str),
    BlockedType(&'v str),
    /// With the child's name.
    ChildInValue(&'v str),
    ChildInEmpty(&'v str),
    Text(&'v str),
    TextInEmpty,
    UnexpectedAttribute(Name<'v>),
    MissingAttribute(NameId),
    Value {
        text: &'v str,
        why: &'v Invalid<'v>,
    },
}

struct Words {
    message: String,
    help: Option<String>,
}

impl Violation<'_> {
    pub fn plain(message: String, help: impl Into<String>) -> Self {
        Self::Plain { message, help: help.into() }
    }

    pub fn finding(self, schema: &Schema, node: &dyn Node) -> Finding {
        let Words { message, help } = match self {
            Self::Place(fault) => fault.words(schema, &bare(node.name())),
            Self::Type { of, fault } => {
                let Words { message, help } = fault.words(schema, of, &bare(node.name()));
                Words { message, help: with_declaration(help, schema, of) }
            }
            Self::Plain { message, help } => Words { message, help: Some(help) },
        };
        let finding = Finding::new(Rule::SchemaInvalid, node.place(), message).with_help(help);
        Finding { path: Some(node.path()), ..finding }
    }
}

impl PlaceFault<'_> {
    fn words(self, schema: &Schema, element: &str) -> Words {
        match self {
            Self::Undeclared { name, remedy } => {
                let home = describe_namespace(name.namespace);
                let meant =
                    schema.similar_element(name.namespace, name.local).map(|id| schema.suggest(id));
                Words {
                    message: format!("the schema does not declare <{element}>, in {home}"),
                    help: remedy.or(meant).or_else(|| {
                        Some("correct the name, or add the schema that declares it".to_owned())
                    }),
                }
            }
            Self::Unexpected { name, parent, expected } => Words {
                message: format!("<{element}> is not allowed here"),
                help: with_declaration(
                    Some(instead_of(name, parent, &expected, schema)),
                    schema,
                    parent,
                ),
            },
            Self::Abstract(id) => {
                let members: Vec<_> = concrete_names(schema, id)
                    .map(|name| format!("<{}>", local(schema, name)))
                    .collect();
                let help = if members.is_empty() {
                    "the schema declares nothing that can stand for it; leave it out".to_owned()
                } else {
                    format!("write {} in its place", one_of(members))
                };
                Words {
                    message: format!("<{element}> is abstract, and cannot stand in a message"),
                    help: Some(help),
                }
            }
        }
    }
}

/// The help for a child that its parent's content model does not expect.
fn instead_of(name: Name<'_>, parent: TypeId, leaves: &[&Takes], schema: &Schema) -> String {
    let (expected, children) = (Expected::at(leaves, schema), schema.children(parent));
    let expects = match expected.describe(schema) {
        Some(some) => format!("expected {some}"),
        None => "expected no more elements".to_owned(),
    };
    let known = children.names();
    if schema.names.find_written(name).is_some_and(|name| known.contains(&name)) {
        return format!(
            "{expects}; this one is out of order, or repeats too often, or one before it is missing"
        );
    }
    let meant = [&expected.names, &known]
        .into_iter()
        .find_map(|names| did_you_mean(name.namespace, name.local, names, schema));
    match meant {
        Some(question) => format!("{expects}; {question}"),
        None => expects,
    }
}

impl TypeFault<'_> {
    fn words(self, schema: &Schema, of: TypeId, element: &str) -> Words {
        let named = schema.type_name(of);
        let about_type =
            |written: &str, problem: &str| format!("xsi:type names {}, {problem}", quote(written));
        let (message, help) = match self {
            Self::Incomplete(leaves) => {
                let expected = Expected::at(&leaves, schema).describe(schema);
                (
                    format!("<{element}> ends too soon"),
                    expected.map(|some| format!("expected {some}")),
                )
            }
            Self::Abstract => {
                (format!("<{element}> has an abstract type"), Some(derived_types(schema, of)))
            }
            Self::UnknownType(written) => (
                about_type(written, "which the schema does not define"),
                Some(derived_types(schema, of)),
            ),
            Self::UnderivedType(written) => (
                about_type(written, &format!("which is not derived from {named}")),
                Some(derived_types(schema, of)),
            ),
            Self::BlockedType(written) => (
                about_type(written, "which the schema blocks here"),
                Some("leave xsi:type out".to_owned()),
            ),
            Self::ChildInValue(child) => (
                format!("<{}> is not allowed here, inside a value", bare(child)),
                Some("its parent holds only text".to_owned()),
            ),
            Self::ChildInEmpty(child) => (
                format!("<{}> is not allowed here", bare(child)),
                Some("its parent must be empty".to_owned()),
            ),
            Self::Text(text) => (
                format!("the text {} is not allowed in <{element}>", quote(trim(text))),
                Some("it holds only elements".to_owned()),
            ),
            Self::TextInEmpty => (
                format!("<{element}> must be empty"),
                Some("remove its text, spaces and line ends included".to_owned()),
            ),
            Self::UnexpectedAttribute(name) => (
                format!("the attribute {} is not allowed on <{element}>", bare(name.raw)),
                Some(allowed_attributes(name, of, schema)),
            ),
            Self::MissingAttribute(name) => {
                let message =
                    format!("<{element}> lacks the required attribute {}", local(schema, name));
                (message, Some(how_to_add(name, schema)))
            }
            Self::Value { text, why } => {
                let help = union_demand(text, why, schema, of).unwrap_or_else(|| demand(text, why));
                (format!("{} is not a value of {named}", quote(text)), Some(help))
            }
        };
        Words { message, help }
    }
}

fn derived_types(schema: &Schema, base: TypeId) -> String {
    let can_be_named = |&id: &TypeId| {
        let definition = schema.type_definition(id);
        definition.name.is_some()
            && !definition.is_abstract
            && id != base
            && schema.base_chain(id).any(|other| other == base)
    };
    let names: Vec<_> =
        schema.type_ids().filter(can_be_named).map(|id| schema.type_name(id)).collect();
    if names.is_empty() {
        "the schema derives no type from the declared one".to_owned()
    } else {
        format!("xsi:type can name {}", one_of(names))
    }
}

fn how_to_add(attribute: NameId, schema: &Schema) -> String {
    match schema.names.namespace(attribute) {
        "" => "add it, without a prefix".to_owned(),
        namespace => format!("add it, in the namespace {}", quote(namespace)),
    }
}

fn allowed_attributes(name: Name<'_>, of: TypeId, schema: &Schema) -> String {
    let known: Vec<_> = schema.attributes_of(of).uses.iter().map(|known| known.name).collect();
    did_you_mean(name.namespace, name.local, &known, schema).unwrap_or_else(|| {
        if known.is_empty() {
            return "remove it".to_owned();
        }
        format!(
            "the element can have {}",
            one_of(known.iter().map(|&name| local(schema, name)).collect())
        )
    })
}

/// The members of a union, with the codes of those that have some.
fn union_demand(text: &str, why: &Invalid<'_>, schema: &Schema, of: TypeId) -> Option<String> {
    let Invalid::NoMember = why else { return None };
    let (mut choices, mut meant) = (Vec::new(), None);
    for &member in schema.union_members(of) {
        let Some(list) = schema.simple(member).enumerated_as else {
            choices.push(format!("a value of {}", schema.type_name(member)));
            continue;
        };
        let codes = schema.codes(list).table.cells.column(0);
        meant = meant.or_else(|| nearest(text, codes.clone().take(SHORT_LIST)));
        choices.push(format!("one of {}", quote_all(codes)));
    }
    let question = meant.map(|code| format!("did you mean {}? ", quote(code))).unwrap_or_default();
    let it = if question.is_empty() { "it" } else { "It" };
    (!choices.is_empty()).then(|| format!("{question}{it} must be {}", choices.join(", or ")))
}

/// What a value must do, that it does not.
fn demand(text: &str, why: &Invalid<'_>) -> String {
    match why {
        Invalid::Lexical(of) if trim(text).is_empty() => format!(
            "it must be an {of}, and cannot be empty; leave it out, or use xsi:nil if it is nillable"
        ),
        Invalid::Lexical(of @ Builtin::Base64Binary) => format!(
            "it must be an {of}: groups of four letters, digits, + or /, with = only at the end"
        ),
        Invalid::Lexical(of) => format!("it must be an {of}{}", spelling_hint(text, *of)),
        Invalid::UndeclaredPrefix => "its prefix must be declared".to_owned(),
        Invalid::Facet(facet) => format!("it must {facet}"),
        Invalid::NotEnumerated => {
            "it must be one of the values that the type enumerates".to_owned()
        }
        Invalid::NoMember => "it must be a value of one of the members of the union".to_owned(),
        Invalid::Item(item, why) => format!("of its item {}: {}", quote(item), demand(item, why)),
    }
}
