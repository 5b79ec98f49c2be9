//! The site's bindings, which are added from outside the schema.

use std::path::PathBuf;

use super::globals::{GlobalIndex, NameError};
use crate::binding::{BindingDeclaration, ColumnBinding, ElementName, SiteBinding};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::niem::why_not_absolute;
use crate::schema::GlobalKind;
use crate::table::CODE;
use crate::text::quote;

/// A binding that a site adds to a schema which it must not edit. It acts as a `clsa` annotation
/// on the named component would.
///
/// ```
/// use niemcl::Bind;
///
/// let color = Bind::new("ex:Vehicle/ex:ColorText", "lists/colors.csv");
/// let case = Bind::new("ex:Case", "urn:example:case-type")
///     .child("ex:CategoryCode", "category")
///     .child("ex:TypeCode", "code");
/// let builder = niemcl::Validator::builder().bind(color).bind(case);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Bind {
    name: String,
    pub(super) list: String,
    column: Option<String>,
    children: Vec<BoundChild>,
    ignores_absent: bool,
    constraining: bool,
    /// Where a settings file declares the binding; `None` if it comes from elsewhere.
    place: Option<Place>,
    /// The folder against which a relative list path is resolved.
    folder: PathBuf,
}

/// A child element as the user wrote it, and its column.
#[derive(Clone, Debug)]
struct BoundChild {
    name: String,
    column: String,
}

impl Bind {
    /// Binds a global element, attribute or type to a list, which is an identifier or a file.
    ///
    /// `name` is `prefix:Local`, with a prefix that the schemas declare, or `{namespace}Local`.
    /// `Parent/Child` binds the child only where it is in that parent.
    pub fn new(name: impl Into<String>, list: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            list: list.into(),
            column: None,
            children: Vec::new(),
            ignores_absent: false,
            constraining: true,
            place: None,
            folder: PathBuf::new(),
        }
    }

    /// Matches the value against this column, and not against `#code`.
    pub fn column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }

    /// Matches a child's value against a column. All the children must match one entry.
    pub fn child(mut self, name: impl Into<String>, column: impl Into<String>) -> Self {
        self.children.push(BoundChild { name: name.into(), column: column.into() });
        self
    }

    /// With `true`, only the [children](Self::child) that are present must match, and with none
    /// there is no binding. Otherwise an absent child counts as an empty value.
    pub fn ignore_absent(mut self, ignore: bool) -> Self {
        self.ignores_absent = ignore;
        self
    }

    /// With `false`, a value that the list lacks is only a note.
    pub fn constraining(mut self, constraining: bool) -> Self {
        self.constraining = constraining;
        self
    }

    pub(crate) fn declared_at(self, place: Place, folder: PathBuf) -> Self {
        Self { place: Some(place), folder, ..self }
    }

    pub(super) fn is_from_settings(&self) -> bool {
        self.place.is_some()
    }

    /// The list's file; `None` if the list is named by an identifier. `C:\a.csv` is a file, not a
    /// URI.
    pub(super) fn file(&self) -> Option<PathBuf> {
        let has_drive = self.list.as_bytes().get(1) == Some(&b':');
        let path = self.folder.join(self.list.replace('\\', "/"));
        (has_drive
            || !self.list.contains(':')
            || (why_not_absolute(&self.list).is_some() && path.exists()))
        .then_some(path)
    }

    pub(super) fn resolve(
        &self,
        globals: &GlobalIndex<'_>,
        hint_style: HintStyle,
    ) -> Result<SiteBinding, Fault> {
        let place = self
            .place
            .clone()
            .unwrap_or_else(|| Place::in_file(hint_style.name(HintedSetting::Bind(&self.name))));
        match self.resolve_at(&place, globals) {
            Ok(binding) => Ok(binding),
            Err(NameError { message, help }) => {
                Err(Finding::new(Rule::InvalidSettings, place, message).with_help(help).into())
            }
        }
    }

    fn resolve_at(
        &self,
        place: &Place,
        globals: &GlobalIndex<'_>,
    ) -> Result<SiteBinding, NameError> {
        let element = |written: &str| {
            let expanded = globals.find(written, &[GlobalKind::Element])?.name();
            Ok(ElementName {
                written: written.to_owned(),
                expanded,
                id: None,
                place: place.clone(),
            })
        };
        let mut steps = steps(&self.name);
        let target = globals.find(steps.pop().unwrap_or_default(), &GlobalKind::ALL)?;
        let mut columns = Vec::new();
        for child in &self.children {
            columns.push(ColumnBinding {
                column: child.column.clone(),
                element: Some(element(&child.name)?),
            });
        }
        self.check_form(target.kind)?;
        if columns.is_empty() {
            let column = self.column.as_deref().unwrap_or(CODE).to_owned();
            columns.push(ColumnBinding { column, element: None });
        }
        let declaration = BindingDeclaration {
            list: self.list.clone(),
            constraining: self.constraining,
            columns,
            ignores_absent: self.ignores_absent,
            ancestors: steps.into_iter().map(element).collect::<Result<_, _>>()?,
            place: place.clone(),
        };
        Ok(SiteBinding { kind: target.kind, name: target.name(), declaration })
    }

    /// Refuses a mix of what belongs to a simple binding and to a complex one.
    fn check_form(&self, kind: GlobalKind) -> Result<(), NameError> {
        let has_own_value = self.column.is_some() || kind == GlobalKind::Attribute;
        let (problem, help) = match self.children.is_empty() {
            false if has_own_value => (
                "cannot be bound both by its own value and by children",
                "give it one column, or columns for its children",
            ),
            true if self.ignores_absent => (
                "is bound by its own value, so it has no absent child to ignore",
                "give it columns for its children, or remove ignore-absent",
            ),
            _ => return Ok(()),
        };
        Err(NameError {
            message: format!("{} {problem}", quote(&self.name)),
            help: help.to_owned(),
        })
    }
}

/// Splits a path at its slashes, except those in a `{namespace}`.
pub(super) fn steps(path: &str) -> Vec<&str> {
    let mut is_in_braces = false;
    let steps = path.split(|c| {
        is_in_braces = c == '{' || (is_in_braces && c != '}');
        c == '/' && !is_in_braces
    });
    steps.filter(|step| !step.is_empty()).collect()
}
