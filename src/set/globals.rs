//! The global components of all of a set's schemas, and how a user names one.

use hashbrown::HashSet;

use super::schemas::Schemas;
use crate::schema::{GlobalKind, PrefixTable};
use crate::text::{bare, letters, nearest, quote};
use crate::xml::ExpandedName;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Global<'s> {
    pub kind: GlobalKind,
    pub namespace: &'s str,
    pub local: &'s str,
}

pub(crate) struct Globals<'s> {
    all: Vec<Global<'s>>,
    pub prefixes: &'s PrefixTable,
}

/// Why a name leads to no one component.
pub(crate) struct Misnamed {
    pub message: String,
    pub help: String,
}

impl Global<'_> {
    pub fn name(self) -> ExpandedName {
        ExpandedName { namespace: self.namespace.to_owned(), local: self.local.to_owned() }
    }
}

impl<'s> Globals<'s> {
    pub fn of(schemas: &'s Schemas) -> Self {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        for (namespace, document) in schemas.parts() {
            for kind in GlobalKind::ALL {
                let fresh = document
                    .globals(kind)
                    .filter(|&local| seen.insert((kind.word(), namespace, local)));
                all.extend(fresh.map(|local| Global { kind, namespace, local }));
            }
        }
        Self { all, prefixes: schemas.prefixes() }
    }

    pub fn iter(&self) -> impl Iterator<Item = Global<'s>> {
        self.all.iter().copied()
    }

    /// `prefix:Local` if that is unmistakable, or else `{namespace}Local`.
    pub fn spell(&self, global: Global<'_>) -> String {
        let Global { kind, namespace, local } = global;
        let name = match self.prefixes.prefix_of(namespace) {
            _ if namespace.is_empty() => local.to_owned(),
            Some(prefix) => format!("{prefix}:{local}"),
            None => format!("{{{namespace}}}{local}"),
        };
        let has_twin = self.iter().any(|other| {
            other.kind != kind && other.local == local && other.namespace == namespace
        });
        if has_twin { format!("{}({name})", kind.word()) } else { name }
    }

    /// The one component of these kinds that `written` names.
    pub fn find(&self, written: &str, kinds: &[GlobalKind]) -> Result<Global<'s>, Misnamed> {
        let (stated, name) = split_kind(written.trim());
        let (namespaces, local) = match name.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        {
            Some((namespace, local)) => (vec![namespace], local),
            None => match name.split_once(':') {
                Some((prefix, local)) => {
                    (self.prefixes.namespaces(prefix).iter().map(String::as_str).collect(), local)
                }
                None => (vec![""], name),
            },
        };
        let of_kind = || {
            self.iter().filter(|global| {
                kinds.contains(&global.kind) && stated.is_none_or(|kind| kind == global.kind)
            })
        };
        let found: Vec<_> = of_kind()
            .filter(|global| global.local == local && namespaces.contains(&global.namespace))
            .collect();
        let spell_all = |globals: &[Global<'_>]| {
            globals
                .iter()
                .take(5)
                .map(|&global| bare(&self.spell(global)))
                .collect::<Vec<_>>()
                .join(" or ")
        };
        match found.as_slice() {
            [only] => Ok(*only),
            [] => {
                let is_alike = |global: &Global<'_>| letters(global.local) == letters(local);
                let meant = of_kind()
                    .find(is_alike)
                    .map(|alike| alike.local)
                    .or_else(|| nearest(local, of_kind().map(|global| global.local)));
                let meant: Vec<_> =
                    of_kind().filter(|global| Some(global.local) == meant).collect();
                let help = if meant.is_empty() {
                    "write prefix:Name, with a prefix that the schemas declare, or {namespace}Name"
                        .to_owned()
                } else {
                    format!("did you mean {}?", spell_all(&meant))
                };
                let what = if kinds == [GlobalKind::Element] {
                    "element"
                } else {
                    "element, attribute or type"
                };
                Err(Misnamed {
                    message: format!("no schema has a global {what} {}", quote(written)),
                    help,
                })
            }
            several => Err(Misnamed {
                message: format!("the name {} is ambiguous", quote(written)),
                help: format!("write {}", spell_all(several)),
            }),
        }
    }
}

/// As in XPath, `@name` is an attribute, and `type(name)` says which kind is meant.
fn split_kind(written: &str) -> (Option<GlobalKind>, &str) {
    if let Some(name) = written.strip_prefix('@') {
        return (Some(GlobalKind::Attribute), name);
    }
    let inside = |kind: GlobalKind| {
        Some((Some(kind), written.strip_prefix(kind.word())?.strip_prefix('(')?.strip_suffix(')')?))
    };
    GlobalKind::ALL.into_iter().find_map(inside).unwrap_or((None, written))
}
