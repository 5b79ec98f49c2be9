//! Deriving the root elements of messages in rpc style (WSDL 1.1, section 3.5).
//!
//! Such a root, the *wrapper*, has the name of its operation, followed by `Response` in a response.
//! It holds one unqualified element for each part, in the order of the parts and never nil, as the
//! WS-I Basic Profile requires.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::interfaces::{Direction, Interfaces, OperationMessage, Part, name_of, reference};
use super::{WSDL, children};
use crate::schema::syntax::*;
use crate::source::{Limits, Location};
use crate::text::trim;
use crate::xml::TreeElement;

/// The namespaces of the bindings to SOAP 1.1 and 1.2.
const SOAP_BINDINGS: [&str; 2] =
    ["http://schemas.xmlsoap.org/wsdl/soap/", "http://schemas.xmlsoap.org/wsdl/soap12/"];
const MIME_BINDING: &str = "http://schemas.xmlsoap.org/wsdl/mime/";

/// Why no wrapper can be derived from an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum UnsupportedOperation {
    #[error("has the style rpc/encoded, which is not supported; rpc/literal is")]
    Encoded,
    #[error("has rpc style and a part without a type, which is not supported")]
    PartWithoutType,
    #[error(
        "has rpc style, and its message is missing or ambiguous; check the WSDL and its imports"
    )]
    UnknownMessage,
}

/// The wrappers that one WSDL has in one namespace.
pub(in crate::schema) struct RpcWrappers<'a> {
    /// The first operation's `soap:body`.
    pub node: TreeElement<'a>,
    pub syntax: DocumentSyntax,
}

/// The input or output of an operation that is bound in rpc style.
struct Wrapper<'a> {
    body: TreeElement<'a>,
    parts: Result<Vec<Part>, UnsupportedOperation>,
}

fn is_soap(node: TreeElement<'_>, local: &str) -> bool {
    node.local() == local && SOAP_BINDINGS.contains(&node.namespace())
}

fn style<'a>(parent: TreeElement<'a>, local: &str) -> Option<&'a str> {
    parent.children().find(|&child| is_soap(child, local))?.attribute("style").map(trim)
}

/// Each `wsdl:operation` of a binding that has rpc style.
fn rpc_operations(root: TreeElement<'_>) -> impl Iterator<Item = TreeElement<'_>> {
    root.children().filter(|child| child.is(WSDL, "binding")).flat_map(|binding| {
        let usual = style(binding, "binding");
        children(binding, "operation")
            .filter(move |&operation| style(operation, "operation").or(usual) == Some("rpc"))
    })
}

pub(in crate::schema) fn rpc_wrappers<'a>(
    root: TreeElement<'a>,
    location: &Location,
    limits: &Limits,
) -> Vec<RpcWrappers<'a>> {
    let mut interfaces = None;
    let mut namespaces: BTreeMap<&str, BTreeMap<String, Wrapper<'a>>> = BTreeMap::new();
    for operation in rpc_operations(root) {
        let interfaces = interfaces.get_or_insert_with(|| Interfaces::read(root, location, limits));
        for direction in Direction::BOTH {
            let Some(wrapper) = Wrapper::of(operation, direction, interfaces) else { continue };
            let namespace =
                wrapper.body.attribute("namespace").or(root.attribute("targetNamespace"));
            let suffix = if direction == Direction::Output { "Response" } else { "" };
            namespaces
                .entry(trim(namespace.unwrap_or_default()))
                .or_default()
                .entry(format!("{}{suffix}", name_of(operation)))
                .and_modify(|known| known.join(&wrapper))
                .or_insert(wrapper);
        }
    }
    namespaces.into_iter().filter_map(|(uri, wrappers)| RpcWrappers::new(uri, wrappers)).collect()
}

impl<'a> RpcWrappers<'a> {
    fn new(namespace: &str, wrappers: BTreeMap<String, Wrapper<'a>>) -> Option<Self> {
        let node = wrappers.values().next()?.body;
        let mut syntax = DocumentSyntax {
            target_namespace: namespace.to_owned(),
            has_rpc_wrappers: true,
            ..DocumentSyntax::default()
        };
        for (name, Wrapper { body, parts }) in wrappers {
            match parts {
                Ok(parts) => syntax.globals.push(GlobalDefinition {
                    name: name.into(),
                    node: body.id(),
                    offset: body.offset(),
                    replaces: None,
                    definition: Definition::Element(wrapper_element(parts, body.offset())),
                }),
                Err(why) => _ = syntax.unsupported_operations.insert(name, why),
            }
        }
        Some(Self { node, syntax })
    }
}

impl<'a> Wrapper<'a> {
    fn of(operation: TreeElement<'a>, direction: Direction, known: &Interfaces) -> Option<Self> {
        let bound = direction.child_of(operation)?;
        let body = bound.descendants().find(|&node| is_soap(node, "body"))?;
        if body.attribute("use").map(trim) == Some("encoded") {
            return Some(Self { body, parts: Err(UnsupportedOperation::Encoded) });
        }
        let key = reference(operation.parent()?, "type").map(|port_type| OperationMessage {
            port_type,
            operation: name_of(operation).to_owned(),
            direction,
        });
        let parts = match key.and_then(|key| body_parts(&key, bound, body, known)) {
            None => Err(UnsupportedOperation::UnknownMessage),
            Some(parts) if parts.iter().all(|part| part.type_name.is_some()) => Ok(parts),
            Some(_) => Err(UnsupportedOperation::PartWithoutType),
        };
        Some(Self { body, parts })
    }

    /// Several bindings may give one wrapper, as for SOAP 1.1 and 1.2. They must agree.
    fn join(&mut self, other: &Self) {
        if self.parts.is_ok() && self.parts != other.parts {
            self.parts = other.parts.clone().and(Err(UnsupportedOperation::UnknownMessage));
        }
    }
}

/// The parts that `body` lists, or else all that `bound` puts in no header and no attachment.
fn body_parts(
    operation: &OperationMessage,
    bound: TreeElement<'_>,
    body: TreeElement<'_>,
    interfaces: &Interfaces,
) -> Option<Vec<Part>> {
    let message = interfaces.message_of(operation)?;
    let holds_own_part = |&node: &TreeElement<'_>| {
        node.is(MIME_BINDING, "content")
            || (is_soap(node, "header") && reference(node, "message").as_ref() == Some(message))
    };
    let holders = bound.descendants().filter(holds_own_part);
    let elsewhere: HashSet<_> = holders.filter_map(|node| node.attribute("part")).collect();
    let listed: Option<HashSet<_>> =
        body.attribute("parts").map(|names| names.split_whitespace().collect());
    let is_in_body = |part: &&Part| match &listed {
        Some(listed) => listed.contains(part.name.as_str()),
        None => !elsewhere.contains(part.name.as_str()),
    };
    Some(interfaces.parts_of(message)?.iter().filter(is_in_body).cloned().collect())
}

fn wrapper_element(parts: Vec<Part>, offset: usize) -> Declaration {
    let once = |term| Particle { occurs: Occurs { min: 1, max: Some(1) }, term };
    let accessor = |part: Part| {
        let type_use = part.type_name.map(|name| {
            let (namespace, local) = (name.namespace.into(), name.local.into());
            TypeUse::Named(ComponentReference { namespace, local, offset })
        });
        once(Term::Local(Box::new(LocalDeclaration {
            name: part.name.into(),
            qualified: false,
            namespace: None,
            declaration: Declaration { type_use, ..Declaration::default() },
            offset,
        })))
    };
    let mut content = Box::<Type>::default();
    (content.offset, content.is_complex) = (offset, true);
    // Even without parts it has a sequence, since toolkits write white space into an empty wrapper.
    let accessors = parts.into_iter().map(accessor).collect();
    content.particle = Some(once(Term::Compound(Compositor::Sequence, accessors)));
    Declaration { type_use: Some(TypeUse::Anonymous(content)), ..Declaration::default() }
}
