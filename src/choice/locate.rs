//! Finding the file that an import or an include means.

use std::sync::LazyLock;

use crate::catalog::{Catalogs, IdentifierKind, builtin_catalogs};
use crate::schema::{Directive, DirectiveKind, DocumentCache, SchemaDocument};
use crate::source::Location;

static BUILTIN: LazyLock<Catalogs> = LazyLock::new(|| builtin_catalogs().unwrap_or_default());

/// Whether the catalogs or a directive's own `schemaLocation` is tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precedence {
    Catalogs,
    /// The `schemaLocation` first, since a package often holds several subsets of a namespace, and
    /// its catalog maps only one.
    OwnLocation,
}

/// Resolves directives through the catalogs and relative paths.
pub(super) struct Locator<'a, T> {
    pub cache: &'a DocumentCache<T>,
    pub catalogs: &'a Catalogs,
    pub precedence: Precedence,
}

impl<T: Send + Sync> Locator<'_, T> {
    /// The directive's file; or, if none exists, the location that was most likely meant.
    pub fn locate(&self, document: &SchemaDocument<T>, directive: &Directive) -> Option<Location> {
        let written = directive.location.as_deref();
        let relative = written.map(|written| document.location.join(written));
        if self.precedence == Precedence::OwnLocation
            && relative.as_ref().is_some_and(|file| self.cache.has_file(file))
        {
            return relative;
        }
        let absolute = relative.as_ref().map(Location::as_uri);
        let from_catalogs = [
            self.mapped(IdentifierKind::Uri, imported_namespace(directive)),
            self.mapped(IdentifierKind::System, written),
            self.mapped(IdentifierKind::Uri, written),
            self.mapped(IdentifierKind::System, absolute),
            self.mapped(IdentifierKind::Uri, absolute),
        ];
        let candidates: Vec<_> = from_catalogs.into_iter().flatten().chain(relative).collect();
        if let Some(file) = candidates.iter().find(|candidate| self.cache.has_file(candidate)) {
            return Some(file.clone());
        }
        // A package that was made on Windows may spell a path in another case than its file.
        let respelled = candidates
            .last()
            .filter(|_| self.precedence == Precedence::OwnLocation)
            .and_then(Location::in_other_case);
        respelled.or_else(|| candidates.into_iter().next())
    }

    fn mapped(&self, kind: IdentifierKind, name: Option<&str>) -> Option<Location> {
        // One URI can be both a namespace and a list's identifier.
        let could_serve = |target: &Location| !target.is_file() || self.cache.is_schema(target);
        self.catalogs.resolve(kind, name?)?.target.filter(could_serve)
    }
}

pub(super) fn imported_namespace(directive: &Directive) -> Option<&str> {
    Some(directive.namespace.as_str())
        .filter(|uri| directive.kind == DirectiveKind::Import && !uri.is_empty())
}

/// The schema that is compiled in for a namespace, such as `cli`'s.
pub(super) fn builtin_schema(namespace: &str) -> Option<Location> {
    BUILTIN.resolve(IdentifierKind::Uri, namespace)?.target
}
