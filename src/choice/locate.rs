//! Finding the file that an import or an include means.

use std::cmp::Reverse;
use std::sync::LazyLock;

use hashbrown::HashMap;

use super::local_copies::{LocalCopies, folders_like_url};
use crate::catalog::{Catalogs, IdentifierKind, NearbyCatalogs, builtin_catalogs};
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

/// Resolves directives through the catalogs, relative paths and local copies.
pub(super) struct Locator<'a, T> {
    pub cache: &'a DocumentCache<T>,
    pub catalogs: NearbyCatalogs,
    pub copies: &'a LocalCopies,
    pub precedence: Precedence,
    /// The schema files that the user named, by namespace. Each serves every import of its namespace.
    pub named: HashMap<String, Location>,
}

impl<T: Send + Sync> Locator<'_, T> {
    /// The directive's file; or, if none exists, the location that was most likely meant.
    pub fn locate(&self, document: &SchemaDocument<T>, directive: &Directive) -> Option<Location> {
        if let Some(named) = imported_namespace(directive).and_then(|uri| self.named.get(uri)) {
            return Some(named.clone());
        }
        let written = directive.location.as_deref();
        let relative = written.map(|written| document.location.join(written));
        if self.precedence == Precedence::OwnLocation
            && relative.as_ref().is_some_and(|file| self.cache.has_file(file))
        {
            return relative;
        }
        let mut candidates = self.mapped(&self.catalogs.own, directive, relative.as_ref());
        candidates.extend(relative.clone());
        if let Some(file) = candidates.iter().find(|candidate| self.cache.has_file(candidate)) {
            return Some(file.clone());
        }
        // A package that was made on Windows may spell a path in another case than its file.
        let respelled = candidates
            .last()
            .filter(|_| self.precedence == Precedence::OwnLocation)
            .and_then(Location::in_other_case);
        if respelled.is_some() {
            return respelled;
        }
        // Another folder's catalog is weaker evidence than a copy that lies nearer.
        let mut elsewhere = self.mapped(&self.catalogs.others, directive, relative.as_ref());
        elsewhere.retain(|file| self.cache.has_file(file));
        elsewhere.truncate(1);
        elsewhere.extend(self.copies.find(document, directive, self.cache));
        let distance = |file: &Location| {
            Reverse((
                file.folders_shared_with(&document.location),
                folders_like_url(file, directive),
            ))
        };
        elsewhere.into_iter().min_by_key(distance).or_else(|| candidates.into_iter().next())
    }

    /// Where `catalogs` lead for a directive: by its namespace, and then by its location.
    fn mapped(
        &self,
        catalogs: &Catalogs,
        directive: &Directive,
        relative: Option<&Location>,
    ) -> Vec<Location> {
        let (written, absolute) = (directive.location.as_deref(), relative.map(Location::as_uri));
        let names = [
            (IdentifierKind::Uri, imported_namespace(directive)),
            (IdentifierKind::System, written),
            (IdentifierKind::Uri, written),
            (IdentifierKind::System, absolute),
            (IdentifierKind::Uri, absolute),
        ];
        // One URI can be both a namespace and a list's identifier.
        let could_serve = |target: &Location| !target.is_file() || self.cache.is_schema(target);
        let targets =
            names.into_iter().filter_map(|(kind, name)| catalogs.resolve(kind, name?)?.target);
        targets.filter(could_serve).collect()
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
