//! Schema-time bindings, as a schema declares them.

use crate::finding::Place;
use crate::schema::{Component, GlobalKind};
use crate::xml::{ExpandedName, NameId};

/// A schema-time binding, by its place in the schema's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BindingId(pub usize);

/// A schema-time binding.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub list: String,
    pub constraining: bool,
    /// One without an element for a simple binding; one with an element each for a complex one.
    pub pairs: Vec<Pair>,
    /// The elements that a bound node must be in, the outermost first. Only a site's binding has any.
    pub within: Vec<ChildName>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub column: String,
    pub element: Option<ChildName>,
}

/// The `elementName` of a complex binding, or a step of a path.
#[derive(Clone, Debug)]
pub(crate) struct ChildName {
    pub written: String,
    pub expanded: ExpandedName,
    /// Set when the binding joins the schema.
    pub id: Option<NameId>,
    pub place: Place,
}

impl Declared {
    pub fn is_complex(&self) -> bool {
        self.pairs.iter().any(|pair| pair.element.is_some())
    }
}

#[derive(Debug)]
pub(crate) struct BoundComponent {
    pub component: Component,
    pub declared: Declared,
    /// For a binding from outside the schema, its number among those.
    pub site: Option<usize>,
}

/// A binding from outside the schema.
#[derive(Clone, Debug)]
pub(crate) struct SiteBinding {
    pub kind: GlobalKind,
    pub name: ExpandedName,
    pub declared: Declared,
}

/// A list that a default or fixed `cli:codeListURI` names.
#[derive(Debug)]
pub(crate) struct DefaultList {
    pub identifier: String,
    pub place: Place,
}
