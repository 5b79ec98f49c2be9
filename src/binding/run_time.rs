//! The `cli` attributes of one element (Rules 4-1 to 4-5).

use crate::list::CODE;
use crate::niem::CLI;
use crate::value::{WhiteSpace, read_boolean};
use crate::xml::{Names, NamespaceId, XSI};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CliAttribute {
    List,
    Column,
    Constraining,
}

impl CliAttribute {
    pub const ALL: [Self; 3] = [Self::List, Self::Column, Self::Constraining];

    pub fn name(self) -> &'static str {
        match self {
            Self::List => "codeListURI",
            Self::Column => "codeListColumnName",
            Self::Constraining => "codeListConstrainingIndicator",
        }
    }

    #[inline]
    pub fn from_local(local: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|attribute| attribute.name() == local)
    }

    pub fn named(namespace: &str, local: &str) -> Option<Self> {
        Self::from_local(local).filter(|_| CLI.contains(&namespace))
    }
}

/// Tells the namespaces that matter to every message by their ids.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    cli: [Option<NamespaceId>; CLI.len()],
    xsi: Option<NamespaceId>,
}

impl Vocabulary {
    /// `names` has all of these namespaces.
    pub fn new(names: &Names) -> Self {
        Self { cli: CLI.map(|uri| names.find_namespace(uri)), xsi: names.find_namespace(XSI) }
    }

    #[inline]
    pub fn is_cli(&self, namespace: Option<NamespaceId>) -> bool {
        self.cli.contains(&namespace)
    }

    #[inline]
    pub fn is_xsi(&self, namespace: Option<NamespaceId>) -> bool {
        self.xsi == namespace
    }
}

/// A run-time binding as its attributes come. The buffers serve one element after another.
#[derive(Debug, Default)]
pub(crate) struct RunTime {
    /// An element can name a list in each version's namespace, and each is a binding.
    lists: [String; CLI.len()],
    list_count: usize,
    column: String,
    has_column: bool,
    constraining: Option<bool>,
}

impl RunTime {
    #[inline]
    pub fn clear(&mut self) {
        (self.list_count, self.has_column, self.constraining) = (0, false, None);
    }

    /// False if the value is not of the attribute's type.
    #[inline]
    pub fn set(&mut self, attribute: CliAttribute, value: &str) -> bool {
        match attribute {
            CliAttribute::List => {
                if let Some(list) = self.lists.get_mut(self.list_count) {
                    WhiteSpace::Collapse.apply(value).as_ref().clone_into(list);
                    self.list_count += 1;
                }
            }
            CliAttribute::Column => {
                value.clone_into(&mut self.column);
                self.has_column = true;
            }
            // A doubtful value must not loosen the check.
            CliAttribute::Constraining => {
                self.constraining =
                    Some(read_boolean(value).unwrap_or(true) || self.constraining == Some(true));
                return read_boolean(value).is_some();
            }
        }
        true
    }

    pub fn has(&self, attribute: CliAttribute) -> bool {
        match attribute {
            CliAttribute::List => self.list_count > 0,
            CliAttribute::Column => self.has_column,
            CliAttribute::Constraining => self.constraining.is_some(),
        }
    }

    #[inline]
    pub fn lists(&self) -> &[String] {
        &self.lists[..self.list_count]
    }

    pub fn column(&self) -> &str {
        if self.has_column { &self.column } else { CODE }
    }

    pub fn constraining(&self) -> bool {
        self.constraining.unwrap_or(true)
    }
}
