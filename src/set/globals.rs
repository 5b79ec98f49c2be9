//! The global components of all of a set's schemas, and how a user names one.

use hashbrown::HashSet;

use crate::choice::AvailableSchemas;
use crate::schema::{GlobalKind, PrefixTable};
use crate::text::{printable_name, quote, same_folded_or_nearest};
use crate::xml::ExpandedName;

/// The kind and name of a global component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GlobalName<'s> {
    pub kind: GlobalKind,
    pub namespace: &'s str,
    pub local: &'s str,
}

/// The names of the global components in all of a set's schema documents.
pub(crate) struct GlobalIndex<'s> {
    all: Vec<GlobalName<'s>>,
    pub prefixes: &'s PrefixTable,
}

/// Why a name matches no component, or several.
pub(crate) struct NameError {
    pub message: String,
    pub help: String,
}

impl GlobalName<'_> {
    pub fn name(self) -> ExpandedName {
        ExpandedName { namespace: self.namespace.to_owned(), local: self.local.to_owned() }
    }
}

impl<'s> GlobalIndex<'s> {
    pub fn of(schemas: &'s AvailableSchemas) -> Self {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for (namespace, document) in schemas.all_documents() {
            for kind in GlobalKind::ALL {
                let unseen = document
                    .globals(kind)
                    .filter(|&local| seen.insert((kind.word(), namespace, local)));
                all.extend(unseen.map(|local| GlobalName { kind, namespace, local }));
            }
        }
        Self { all, prefixes: schemas.prefixes() }
    }

    pub fn iter(&self) -> impl Iterator<Item = GlobalName<'s>> {
        self.all.iter().copied()
    }

    /// `prefix:Local` if that is unambiguous, or else `{namespace}Local`.
    pub fn spell(&self, global: GlobalName<'_>) -> String {
        let GlobalName { kind, namespace, local } = global;
        let name = match self.prefixes.prefix_of(namespace) {
            _ if namespace.is_empty() => local.to_owned(),
            Some(prefix) => format!("{prefix}:{local}"),
            None => format!("{{{namespace}}}{local}"),
        };
        let other_kind_has_name = self.iter().any(|other| {
            other.kind != kind && other.local == local && other.namespace == namespace
        });
        if other_kind_has_name { format!("{}({name})", kind.word()) } else { name }
    }

    /// The one component of these kinds that `written` names.
    pub fn find(&self, written: &str, kinds: &[GlobalKind]) -> Result<GlobalName<'s>, NameError> {
        let (written_kind, name) = split_kind(written.trim());
        let local = name.rsplit(['}', ':']).next().unwrap_or(name);
        let namespaces = self.namespaces_of(&name[..name.len() - local.len()]);
        let is_of_kind = |global: &GlobalName<'_>| {
            kinds.contains(&global.kind) && written_kind.is_none_or(|kind| kind == global.kind)
        };
        let candidates: Vec<_> = self.iter().filter(is_of_kind).collect();
        let is_named = |global: &GlobalName<'_>| {
            global.local == local && namespaces.contains(&global.namespace)
        };
        match candidates.iter().copied().filter(is_named).collect::<Vec<_>>().as_slice() {
            [only] => Ok(*only),
            [] => {
                let what = if kinds == [GlobalKind::Element] {
                    "element"
                } else {
                    "element, attribute or type"
                };
                Err(NameError {
                    message: format!("no schema has a global {what} {}", quote(written)),
                    help: self.suggest(local, &candidates),
                })
            }
            several => Err(NameError {
                message: format!("the name {} is ambiguous", quote(written)),
                help: format!("write {}", self.spell_all(several)),
            }),
        }
    }

    /// `qualifier` is what stands before a local name: `prefix:`, `{namespace}` or nothing.
    fn namespaces_of<'n>(&'n self, qualifier: &'n str) -> Vec<&'n str> {
        match qualifier.strip_suffix(':') {
            Some(prefix) => self.prefixes.namespaces(prefix).iter().map(String::as_str).collect(),
            None => vec![qualifier.trim_matches(['{', '}'])],
        }
    }

    fn suggest(&self, local: &str, candidates: &[GlobalName<'_>]) -> String {
        let meant = same_folded_or_nearest(local, candidates.iter().map(|global| global.local));
        let meant: Vec<_> =
            candidates.iter().copied().filter(|global| Some(global.local) == meant).collect();
        if meant.is_empty() {
            return "write prefix:Name, with a prefix that the schemas declare, or {namespace}Name"
                .to_owned();
        }
        format!("did you mean {}?", self.spell_all(&meant))
    }

    pub fn spell_all(&self, globals: &[GlobalName<'_>]) -> String {
        let names: Vec<_> =
            globals.iter().take(5).map(|&global| printable_name(&self.spell(global))).collect();
        names.join(" or ")
    }
}

/// Splits off the kind, if the name states one: `@name`, `element(name)`, `attribute(name)` or
/// `type(name)`.
fn split_kind(written: &str) -> (Option<GlobalKind>, &str) {
    if let Some(name) = written.strip_prefix('@') {
        return (Some(GlobalKind::Attribute), name);
    }
    let inside = |kind: GlobalKind| {
        Some((Some(kind), written.strip_prefix(kind.word())?.strip_prefix('(')?.strip_suffix(')')?))
    };
    GlobalKind::ALL.into_iter().find_map(inside).unwrap_or((None, written))
}
