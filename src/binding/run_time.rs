//! The `cli` attributes of one element (Rules 4-1 to 4-5).

use crate::niem::CLI;
use crate::table::CODE;
use crate::value::{WhiteSpace, read_boolean};
use crate::xml::{NameTable, NamespaceId, XSI};

/// The three attributes of the `cli` namespace.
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

    /// Whether `local` is one of the three names, in any letter case.
    #[inline]
    pub fn resembles(local: &str) -> bool {
        Self::ALL.iter().any(|attribute| local.eq_ignore_ascii_case(attribute.name()))
    }

    /// Whether two values of this attribute mean the same.
    pub fn is_same(self, one: &str, other: &str) -> bool {
        match self {
            Self::List => WhiteSpace::Collapse.apply(one) == WhiteSpace::Collapse.apply(other),
            Self::Column => one == other,
            Self::Constraining => read_boolean(one) == read_boolean(other),
        }
    }
}

/// A version of the `cli` namespace, as an index into [`CLI`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CliVersion(usize);

/// One of the three attributes, in one version's namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CliName {
    pub version: CliVersion,
    pub attribute: CliAttribute,
}

impl CliName {
    pub fn of(namespace: &str, local: &str) -> Option<Self> {
        let attribute = CliAttribute::from_local(local)?;
        let version = CliVersion(CLI.iter().position(|known| *known == namespace)?);
        Some(Self { version, attribute })
    }

    /// The `codeListURI` of the same version.
    pub fn list(self) -> Self {
        Self { attribute: CliAttribute::List, ..self }
    }
}

/// The ids of the `cli` and `xsi` namespaces in one schema, for quick comparison.
#[derive(Debug)]
pub(crate) struct KnownNamespaces {
    cli: [Option<NamespaceId>; CLI.len()],
    xsi: Option<NamespaceId>,
}

impl KnownNamespaces {
    /// `names` must have an id for each `cli` namespace and for `xsi`. Otherwise an unknown
    /// namespace, which is `None`, would be taken for one of them.
    pub fn new(names: &NameTable) -> Self {
        Self { cli: CLI.map(|uri| names.find_namespace(uri)), xsi: names.find_namespace(XSI) }
    }

    #[inline]
    pub fn cli_version(&self, namespace: Option<NamespaceId>) -> Option<CliVersion> {
        self.cli.iter().position(|known| *known == namespace).map(CliVersion)
    }

    #[inline]
    pub fn is_xsi(&self, namespace: Option<NamespaceId>) -> bool {
        self.xsi == namespace
    }
}

/// The `cli` attribute values of one element: up to one binding for each version of the namespace.
/// The buffers are reused from element to element.
#[derive(Debug, Default)]
pub(crate) struct CliValues {
    versions: [RunTimeBinding; CLI.len()],
    is_used: bool,
}

/// The binding that one version's `cli` attributes make.
#[derive(Debug, Default)]
pub(crate) struct RunTimeBinding {
    list: String,
    has_list: bool,
    column: String,
    has_column: bool,
    constraining: Option<bool>,
}

impl CliValues {
    #[inline]
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_used) {
            for binding in &mut self.versions {
                binding.has_list = false;
                binding.has_column = false;
                binding.constraining = None;
            }
        }
    }

    #[inline]
    pub fn set(&mut self, name: CliName, value: &str) {
        self.is_used = true;
        let binding = &mut self.versions[name.version.0];
        match name.attribute {
            CliAttribute::List => {
                WhiteSpace::Collapse.apply(value).as_ref().clone_into(&mut binding.list);
                binding.has_list = true;
            }
            CliAttribute::Column => {
                value.clone_into(&mut binding.column);
                binding.has_column = true;
            }
            // A value that is not a boolean counts as true, so that it cannot loosen the check.
            CliAttribute::Constraining => {
                binding.constraining = Some(read_boolean(value).unwrap_or(true))
            }
        }
    }

    pub fn has(&self, name: CliName) -> bool {
        let binding = &self.versions[name.version.0];
        match name.attribute {
            CliAttribute::List => binding.has_list,
            CliAttribute::Column => binding.has_column,
            CliAttribute::Constraining => binding.constraining.is_some(),
        }
    }

    /// Whether some version has `codeListColumnName` or `codeListConstrainingIndicator`, but no
    /// `codeListURI`.
    #[inline]
    pub fn lacks_list(&self) -> bool {
        let lacks = |binding: &RunTimeBinding| {
            !binding.has_list && (binding.has_column || binding.constraining.is_some())
        };
        self.is_used && self.versions.iter().any(lacks)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.is_used || self.bindings().next().is_none()
    }

    #[inline]
    pub fn bindings(&self) -> impl Iterator<Item = &RunTimeBinding> {
        self.versions.iter().filter(|binding| binding.has_list)
    }
}

impl RunTimeBinding {
    pub fn list(&self) -> &str {
        &self.list
    }

    pub fn column(&self) -> &str {
        if self.has_column { &self.column } else { CODE }
    }

    pub fn constraining(&self) -> bool {
        self.constraining.unwrap_or(true)
    }
}
