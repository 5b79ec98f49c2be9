//! The messages and port types of a WSDL 1.1 file, and of the files that it imports.

use hashbrown::{HashMap, HashSet};

use super::{WSDL, children, imports};
use crate::source::{Limits, Location};
use crate::text::trim;
use crate::xml::{ExpandedName, Tree, TreeElement};

/// One `wsdl:part` of a message.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Part {
    pub name: String,
    /// `None` if the part names an element instead.
    pub type_name: Option<ExpandedName>,
}

/// Whether a message is an operation's request or its response.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    Input,
    Output,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Input, Self::Output];

    /// The `wsdl:input` or `wsdl:output` of an operation.
    pub fn child_of(self, operation: TreeElement<'_>) -> Option<TreeElement<'_>> {
        children(operation, if self == Self::Input { "input" } else { "output" }).next()
    }
}

/// The input or the output of one operation of a port type.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct OperationMessage {
    pub port_type: ExpandedName,
    pub operation: String,
    pub direction: Direction,
}

/// The definitions that a binding refers to.
#[derive(Default)]
pub(super) struct Interfaces {
    parts: HashMap<ExpandedName, Vec<Part>>,
    /// `None` if operations of one name have different messages.
    messages: HashMap<OperationMessage, Option<ExpandedName>>,
}

/// The value of an attribute that holds a qualified name.
pub(super) fn reference(node: TreeElement<'_>, attribute: &str) -> Option<ExpandedName> {
    node.expand_name(trim(node.attribute(attribute)?))
}

pub(super) fn name_of(node: TreeElement<'_>) -> &str {
    trim(node.attribute("name").unwrap_or_default())
}

impl Interfaces {
    /// The imports are read past the `DocumentCache`, since two files that import each other would
    /// wait for each other there. One that cannot be read leaves its operations without parts.
    pub fn read(root: TreeElement<'_>, location: &Location, limits: &Limits) -> Self {
        let (mut interfaces, mut seen) = (Self::default(), HashSet::new());
        seen.insert(location.identity());
        let mut waiting = interfaces.add(root, location);
        while let Some(file) = waiting.pop() {
            if file.is_file() && seen.insert(file.identity()) {
                let further = Tree::read(&file, limits)
                    .and_then(|tree| tree.with_root(|root| interfaces.add(root, &file)));
                waiting.extend(further.unwrap_or_default());
            }
        }
        interfaces
    }

    /// Adds the definitions of one file, and returns its imports.
    fn add(&mut self, root: TreeElement<'_>, location: &Location) -> Vec<Location> {
        if !root.is(WSDL, "definitions") {
            return Vec::new();
        }
        let namespace = trim(root.attribute("targetNamespace").unwrap_or_default());
        let global = |node| ExpandedName {
            namespace: namespace.to_owned(),
            local: name_of(node).to_owned(),
        };
        let part =
            |node| Part { name: name_of(node).to_owned(), type_name: reference(node, "type") };
        for message in children(root, "message") {
            let parts = children(message, "part").map(part);
            self.parts.entry(global(message)).or_insert_with(|| parts.collect());
        }
        for port_type in children(root, "portType") {
            for operation in children(port_type, "operation") {
                self.add_operation(&global(port_type), operation);
            }
        }
        imports(root, location)
    }

    fn add_operation(&mut self, port_type: &ExpandedName, operation: TreeElement<'_>) {
        for direction in Direction::BOTH {
            let Some(child) = direction.child_of(operation) else { continue };
            let key = OperationMessage {
                port_type: port_type.clone(),
                operation: name_of(operation).to_owned(),
                direction,
            };
            let message = reference(child, "message");
            let known = self.messages.entry(key).or_insert_with(|| message.clone());
            known.take_if(|known| Some(&*known) != message.as_ref());
        }
    }

    pub fn message_of(&self, operation: &OperationMessage) -> Option<&ExpandedName> {
        self.messages.get(operation)?.as_ref()
    }

    pub fn parts_of(&self, message: &ExpandedName) -> Option<&[Part]> {
        self.parts.get(message).map(Vec::as_slice)
    }
}
