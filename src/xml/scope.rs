//! The namespace declarations in force.

use std::cell::Cell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::names::{Name, NameTable, NamespaceId, XML};
use crate::swar::{LookupName, short_eq};
use crate::text::printable_name;

const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

const USUAL_PREFIXES: usize = 16;
const CACHE_SLOTS: usize = 64;

/// The index of a declaration in its [`NamespaceScope`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PrefixDeclarationId(usize);

impl PrefixDeclarationId {
    pub const NO_NAMESPACE: Self = Self(0);
}

/// One `xmlns` attribute. The default namespace has the empty prefix.
pub(super) struct PrefixDeclaration {
    pub prefix: Rc<str>,
    pub uri: Box<str>,
    /// The namespace's id, if the reader's [`NameTable`] has it.
    id: Cell<Option<NamespaceId>>,
    /// The [`NamespaceScope::generation`] in which `id` was looked up.
    generation: Cell<u64>,
    /// The outer declaration of the same prefix.
    shadowed: Option<PrefixDeclarationId>,
}

/// The stack of the declarations on all open elements.
pub(super) struct NamespaceScope<'a> {
    declarations: Vec<PrefixDeclaration>,
    by_prefix: HashMap<Rc<str>, PrefixDeclarationId>,
    /// The declaration of the empty prefix. It is kept apart because comparing empty strings is
    /// slow on processors where `memcmp` uses masked loads.
    default: PrefixDeclarationId,
    /// The results of earlier lookups, by [`cache_slot`]. A prefix's slot is cleared when one of its
    /// declarations starts or ends.
    cache: [Cell<PrefixDeclarationId>; CACHE_SLOTS],
    name_table: Option<&'a NameTable>,
    /// How often `name_table` has changed.
    generation: u64,
    /// The bytes of all the declarations.
    size: usize,
}

impl<'a> NamespaceScope<'a> {
    pub fn new() -> Self {
        let mut scope = Self {
            declarations: Vec::with_capacity(USUAL_PREFIXES),
            by_prefix: HashMap::with_capacity(USUAL_PREFIXES),
            default: PrefixDeclarationId::NO_NAMESPACE,
            cache: std::array::from_fn(|_| Cell::default()),
            name_table: None,
            generation: 0,
            size: 0,
        };
        scope.push("", "");
        scope.push("xml", XML);
        scope
    }

    /// Sets the table from which the ids of namespaces are looked up, also for those in force.
    pub fn set_name_table(&mut self, names: &'a NameTable) {
        // Ids are looked up lazily, because each of a message's many roots may bring another table.
        if self.name_table.replace(names).is_none_or(|before| !std::ptr::eq(before, names)) {
            self.generation += 1;
        }
    }

    #[cold]
    fn look_up(&self, declaration: &PrefixDeclaration) {
        declaration
            .id
            .set(self.name_table.and_then(|names| names.find_namespace(&declaration.uri)));
        declaration.generation.set(self.generation);
    }

    /// Declares `prefix`, unless Namespaces in XML 1.0 section 3 forbids it.
    pub fn declare(&mut self, prefix: &str, uri: &str) -> Result<(), String> {
        if prefix == "xmlns" || uri == XMLNS || (prefix == "xml") != (uri == XML) {
            return Err("the prefixes xml and xmlns, and their namespaces, are reserved".to_owned());
        }
        if uri.is_empty() && !prefix.is_empty() {
            return Err(format!(
                "the prefix {} is declared with an empty namespace",
                printable_name(prefix)
            ));
        }
        self.push(prefix, uri);
        Ok(())
    }

    fn push(&mut self, prefix: &str, uri: &str) {
        let shared = Rc::<str>::from(prefix);
        let hides =
            self.by_prefix.insert(Rc::clone(&shared), PrefixDeclarationId(self.declarations.len()));
        self.size += prefix.len() + uri.len();
        self.declarations.push(PrefixDeclaration {
            prefix: shared,
            uri: uri.into(),
            id: Cell::new(None),
            generation: Cell::new(0),
            shadowed: hides,
        });
        self.note_change(prefix);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.declarations.len()
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Builds the [`Name`] that is written as `raw`, and whose prefix has the declaration `id`.
    #[inline(always)]
    pub fn name<'n>(
        &'n self,
        raw: &'n str,
        local_start: usize,
        id: PrefixDeclarationId,
    ) -> Name<'n> {
        let declaration = self.get(id);
        if declaration.generation.get() != self.generation {
            self.look_up(declaration);
        }
        Name {
            raw,
            local: &raw[local_start..],
            namespace: &declaration.uri,
            namespace_id: declaration.id.get(),
        }
    }

    /// The declarations made since the scope had `length`.
    pub fn since(&self, length: usize) -> &[PrefixDeclaration] {
        &self.declarations[length..]
    }

    /// Ends the declarations made since the scope had `length`.
    #[inline]
    pub fn truncate(&mut self, length: usize) {
        if self.declarations.len() > length {
            self.end_declarations(length);
        }
    }

    #[cold]
    fn end_declarations(&mut self, length: usize) {
        while self.declarations.len() > length
            && let Some(ended) = self.declarations.pop()
        {
            self.size -= ended.prefix.len() + ended.uri.len();
            match ended.shadowed {
                Some(hidden) => self.by_prefix.insert(ended.prefix.clone(), hidden),
                None => self.by_prefix.remove(&ended.prefix),
            };
            self.note_change(&ended.prefix);
        }
    }

    fn note_change(&mut self, prefix: &str) {
        match cache_slot(prefix) {
            Some(slot) => self.cache[slot] = Cell::default(),
            None => self.default = self.by_prefix.get("").copied().unwrap_or_default(),
        }
    }

    #[inline(always)]
    pub fn find(&self, prefix: &str) -> Option<PrefixDeclarationId> {
        let Some(slot) = cache_slot(prefix) else { return Some(self.default) };
        let cached = &self.cache[slot];
        if !short_eq(self.get(cached.get()).prefix.as_bytes(), prefix.as_bytes()) {
            cached.set(self.find_uncached(prefix)?);
        }
        Some(cached.get())
    }

    #[inline(never)]
    fn find_uncached(&self, prefix: &str) -> Option<PrefixDeclarationId> {
        self.by_prefix.get(&LookupName(prefix)).copied()
    }

    #[inline]
    pub fn get(&self, id: PrefixDeclarationId) -> &PrefixDeclaration {
        &self.declarations[id.0]
    }
}

/// `None` for the empty prefix.
#[inline(always)]
fn cache_slot(prefix: &str) -> Option<usize> {
    let (first, last) = (*prefix.as_bytes().first()?, *prefix.as_bytes().last()?);
    Some((usize::from(first) + 2 * usize::from(last) + 5 * prefix.len()) % CACHE_SLOTS)
}
