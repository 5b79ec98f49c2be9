//! Schema-time bindings, as a schema or the site declares them.

use crate::finding::Place;
use crate::schema::{Component, GlobalKind};
use crate::xml::{ExpandedName, NameId};

/// An index into `BoundSchema::bindings`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BindingId(pub usize);

/// A schema-time binding: a list, and the values that are matched against its columns.
#[derive(Clone, Debug)]
pub(crate) struct BindingDeclaration {
    pub list: String,
    pub constraining: bool,
    /// A simple binding has one column, without an element. In a complex binding, each column has
    /// an element.
    pub columns: Vec<ColumnBinding>,
    /// Whether the columns of absent children are left out of the match. Only a site can ask that.
    pub ignores_absent: bool,
    /// The ancestors that a bound node must have, the outermost first. Only a site's binding has
    /// any.
    pub ancestors: Vec<ElementName>,
    pub place: Place,
}

/// A column of the list, and the child whose value is matched against it.
#[derive(Clone, Debug)]
pub(crate) struct ColumnBinding {
    pub column: String,
    /// `None` for the value of the bound node itself.
    pub element: Option<ElementName>,
}

/// The `elementName` of a complex binding, or a step of a path.
#[derive(Clone, Debug)]
pub(crate) struct ElementName {
    pub written: String,
    pub expanded: ExpandedName,
    /// Set when the binding is attached to a schema.
    pub id: Option<NameId>,
    pub place: Place,
}

impl BindingDeclaration {
    pub fn is_complex(&self) -> bool {
        self.columns.iter().any(|column| column.element.is_some())
    }
}

/// A binding that is attached to a component of a linked schema.
#[derive(Debug)]
pub(crate) struct AttachedBinding {
    pub component: Component,
    pub declaration: BindingDeclaration,
    /// For a site's binding, its index among the site's bindings.
    pub site_index: Option<usize>,
}

/// A binding that the site adds from outside the schema, to the global component of this name.
#[derive(Clone, Debug)]
pub(crate) struct SiteBinding {
    pub kind: GlobalKind,
    pub name: ExpandedName,
    pub declaration: BindingDeclaration,
}

/// A list that a default or fixed `cli:codeListURI` names.
#[derive(Debug)]
pub(crate) struct DefaultList {
    pub identifier: String,
    pub place: Place,
}
