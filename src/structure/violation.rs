//! The ways in which a node can break its schema, with the wording and the citation of each.

use super::context::NodeContext;
use super::names::{
    ExpectedChildren, concrete_names, describe_namespace, did_you_mean, expanded_names, local,
    one_of, with_declaration,
};
use super::value_violation::{broken_constraint, value_help};
use crate::finding::{Citation, Finding, FindingBuilder, Rule, Severity, XsdConstraint};
use crate::schema::{ContentKind, ElementId, LeafTerm, Schema, TypeId};
use crate::sink::MessageNode;
use crate::text::{printable_name, quote, trim};
use crate::value::ValueError;
use crate::xml::{Name, NameId};

/// A fault whose wording needs a search of the schema, and so is made only if it will be listed.
pub(super) enum Violation<'v> {
    Element(ElementViolation<'v>),
    /// `of` is the type that is broken.
    Type {
        of: TypeId,
        fault: TypeViolation<'v>,
    },
}

/// An element that is not allowed where it appears.
pub(super) enum ElementViolation<'v> {
    /// `remedy` is the help that the choice of the schema has for this root.
    UndeclaredRoot {
        name: Name<'v>,
        remedy: Option<String>,
    },
    /// A child that matches a strict wildcard.
    UndeclaredChild(Name<'v>),
    Unexpected {
        name: Name<'v>,
        parent: TypeId,
        expected: Vec<&'v LeafTerm>,
    },
    Abstract(ElementId),
}

/// An element or attribute that is not valid for its type.
pub(super) enum TypeViolation<'v> {
    /// The children end while one of these terms is still required.
    Incomplete(Vec<&'v LeafTerm>),
    Abstract,
    /// This and the next three hold the value of `xsi:type`.
    MalformedType(&'v str),
    UnknownType(&'v str),
    UnderivedType(&'v str),
    BlockedType(&'v str),
    /// This and the next hold the child's name.
    ChildInValue(&'v str),
    ChildInEmpty(&'v str),
    Text(&'v str),
    TextInEmpty,
    UnexpectedAttribute(Name<'v>),
    MissingAttribute(NameId),
    Value {
        text: &'v str,
        why: &'v ValueError<'v>,
    },
}

/// Starts a finding of `schema-invalid`.
pub(super) fn invalid(constraint: XsdConstraint, message: String) -> FindingBuilder {
    FindingBuilder::without_help(Rule::SchemaInvalid, message).citing(Citation::Xsd(constraint))
}

impl NodeContext<'_, '_> {
    /// Reports that the node breaks `constraint`.
    #[cold]
    pub(super) fn report_violation(
        &mut self,
        constraint: XsdConstraint,
        message: String,
        help: impl Into<String>,
    ) {
        self.report_invalid(invalid(constraint, message).with_help(help.into()));
    }

    /// Reports that a fault of the schema keeps the node from being judged. That is an error too.
    #[cold]
    pub(super) fn report_unjudged(&mut self, finding: FindingBuilder) {
        self.count_as_unjudged();
        self.report_invalid(finding);
    }

    /// The next violation may be the schema's fault, and so does not make the structure invalid.
    pub(super) fn count_as_unjudged(&mut self) {
        self.sink.document.unjudged_nodes += 1;
    }

    /// Reports a finding of `schema-invalid` at the node.
    #[cold]
    pub(super) fn report_invalid(&mut self, finding: FindingBuilder) {
        let node = self.node;
        self.sink.report_with(Rule::SchemaInvalid, Severity::Error, || {
            finding.at(node.place(), node.path())
        });
    }
}

impl Violation<'_> {
    pub fn finding(self, schema: &Schema, node: &dyn MessageNode) -> Finding {
        let element = printable_name(node.name());
        let finding = match self {
            Self::Element(fault) => fault.describe(schema, &element),
            Self::Type { of, fault } => {
                citing_declaration(fault.describe(schema, of, &element), schema, of)
            }
        };
        finding.at(node.place(), node.path())
    }
}

/// Adds to the help where the type `of` is declared.
fn citing_declaration(finding: FindingBuilder, schema: &Schema, of: TypeId) -> FindingBuilder {
    FindingBuilder { help: with_declaration(finding.help, schema, of), ..finding }
}

impl ElementViolation<'_> {
    fn describe(self, schema: &Schema, element: &str) -> FindingBuilder {
        let undeclared = |constraint, name: Name<'_>, remedy: Option<String>| {
            let namespace = describe_namespace(name.namespace);
            let similar = || schema.similar_element(name.namespace, name.local);
            let help = remedy.or_else(|| similar().map(|id| schema.suggest(id)));
            let general = || "correct the name, or add the schema that declares it".to_owned();
            invalid(constraint, format!("the schema does not declare <{element}>, in {namespace}"))
                .with_help(help.unwrap_or_else(general))
        };
        match self {
            Self::UndeclaredRoot { name, remedy } => {
                undeclared(XsdConstraint::UndeclaredRoot, name, remedy)
            }
            Self::UndeclaredChild(name) => undeclared(XsdConstraint::ContentModel, name, None),
            Self::Unexpected { name, parent, expected } => {
                let expected = ExpectedChildren::at(&expected, schema);
                let message = format!("<{element}> is not allowed here");
                let finding = invalid(XsdConstraint::ContentModel, message)
                    .with_help(unexpected_child_help(name, parent, &expected, schema))
                    .expecting(expanded_names(schema, &expected.names));
                citing_declaration(finding, schema, parent)
            }
            Self::Abstract(id) => {
                let members: Vec<_> = concrete_names(schema, id).collect();
                let help = if members.is_empty() {
                    "the schema declares nothing that can stand for it; leave it out".to_owned()
                } else {
                    let tags = members.iter().map(|&name| format!("<{}>", local(schema, name)));
                    format!("write {} in its place", one_of(tags.collect()))
                };
                let message = format!("<{element}> is abstract, and cannot stand in a message");
                invalid(XsdConstraint::AbstractElement, message)
                    .with_help(help)
                    .expecting(expanded_names(schema, &members))
            }
        }
    }
}

fn unexpected_child_help(
    name: Name<'_>,
    parent: TypeId,
    expected: &ExpectedChildren,
    schema: &Schema,
) -> String {
    let expects = match expected.describe(schema) {
        Some(some) => format!("expected {some}"),
        None => "expected no more elements".to_owned(),
    };
    let known = schema.children(parent).names();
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

impl TypeViolation<'_> {
    fn describe(self, schema: &Schema, of: TypeId, element: &str) -> FindingBuilder {
        let expected = match &self {
            Self::Incomplete(leaves) => ExpectedChildren::at(leaves, schema).names,
            Self::UnexpectedAttribute(_) => attribute_names(schema, of),
            Self::MissingAttribute(name) => vec![*name],
            _ => Vec::new(),
        };
        invalid(self.constraint(schema, of), self.message(schema, of, element))
            .with_help(self.help(schema, of))
            .expecting(expanded_names(schema, &expected))
    }

    fn constraint(&self, schema: &Schema, of: TypeId) -> XsdConstraint {
        let content = schema.content_summary(of).content;
        // A complex type with simple content extends a simple type, directly or through a base.
        let is_simple_type =
            schema.derivation(of, TypeId::ANY_SIMPLE).is_some_and(|steps| !steps.methods.extension);
        match self {
            Self::Incomplete(_) => XsdConstraint::ContentModel,
            Self::Abstract => XsdConstraint::AbstractType,
            Self::MalformedType(_) => XsdConstraint::XsiTypeSyntax,
            Self::UnknownType(_) => XsdConstraint::XsiTypeUnknown,
            Self::UnderivedType(_) | Self::BlockedType(_) => XsdConstraint::XsiTypeDerivation,
            Self::ChildInValue(_) if is_simple_type => XsdConstraint::ChildInSimpleType,
            Self::ChildInValue(_) if content == ContentKind::Mixed => {
                XsdConstraint::ChildInFixedValue
            }
            Self::ChildInValue(_) => XsdConstraint::SimpleContent,
            Self::Text(_) if content != ContentKind::Empty => XsdConstraint::ElementOnlyContent,
            Self::Text(_) | Self::ChildInEmpty(_) | Self::TextInEmpty => {
                XsdConstraint::EmptyContent
            }
            Self::UnexpectedAttribute(_) if is_simple_type => XsdConstraint::AttributeOnSimpleType,
            Self::UnexpectedAttribute(_) => XsdConstraint::AttributeNotAllowed,
            Self::MissingAttribute(_) => XsdConstraint::RequiredAttribute,
            Self::Value { text, why } => broken_constraint(text, why),
        }
    }

    fn message(&self, schema: &Schema, of: TypeId, element: &str) -> String {
        let type_name = schema.type_name(of);
        let about_type =
            |written: &str, problem: &str| format!("xsi:type names {}, {problem}", quote(written));
        match self {
            Self::Incomplete(_) => format!("<{element}> ends too soon"),
            Self::Abstract => format!("<{element}> has an abstract type"),
            Self::MalformedType(written) | Self::UnknownType(written) => {
                about_type(written, "which the schema does not define")
            }
            Self::UnderivedType(written) => {
                about_type(written, &format!("which is not derived from {type_name}"))
            }
            Self::BlockedType(written) => about_type(written, "which the schema blocks here"),
            Self::ChildInValue(child) => {
                format!("<{}> is not allowed here, inside a value", printable_name(child))
            }
            Self::ChildInEmpty(child) => format!("<{}> is not allowed here", printable_name(child)),
            Self::Text(text) => {
                format!("the text {} is not allowed in <{element}>", quote(trim(text)))
            }
            Self::TextInEmpty => format!("<{element}> must be empty"),
            Self::UnexpectedAttribute(name) => {
                format!("the attribute {} is not allowed on <{element}>", printable_name(name.raw))
            }
            Self::MissingAttribute(name) => {
                format!("<{element}> lacks the required attribute {}", local(schema, *name))
            }
            Self::Value { text, .. } => format!("{} is not a value of {type_name}", quote(text)),
        }
    }

    fn help(&self, schema: &Schema, of: TypeId) -> Option<String> {
        Some(match self {
            Self::Incomplete(leaves) => {
                format!("expected {}", ExpectedChildren::at(leaves, schema).describe(schema)?)
            }
            Self::Abstract
            | Self::MalformedType(_)
            | Self::UnknownType(_)
            | Self::UnderivedType(_) => derived_types(schema, of),
            Self::BlockedType(_) => "leave xsi:type out".to_owned(),
            Self::ChildInValue(_) => "its parent holds only text".to_owned(),
            Self::ChildInEmpty(_) => "its parent must be empty".to_owned(),
            Self::Text(_) => "it holds only elements".to_owned(),
            Self::TextInEmpty => "remove its text, spaces and line ends included".to_owned(),
            Self::UnexpectedAttribute(name) => allowed_attributes(*name, of, schema),
            Self::MissingAttribute(name) => how_to_add(*name, schema),
            Self::Value { text, why } => value_help(text, why, schema, of),
        })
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

fn attribute_names(schema: &Schema, of: TypeId) -> Vec<NameId> {
    schema.attributes_of(of).uses.iter().map(|known| known.name).collect()
}

fn allowed_attributes(name: Name<'_>, of: TypeId, schema: &Schema) -> String {
    let known = attribute_names(schema, of);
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
