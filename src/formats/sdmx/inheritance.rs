//! Adds to a list the codes that it inherits, and to a hierarchy the names of its codes.

use std::cell::LazyCell;
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::items::{Item, items_of, with_items};
use crate::finding::{Fault, Finding, Place, Rule, Severity};
use crate::hint_style::HintedSetting;
use crate::source::{Limit, Limits, with_stack};
use crate::table::{Cascade, CodeSelection, CodelistExtension, Table};
use crate::text::quote;

/// Finds a list by its URN, without inherited codes. The second argument is the list that refers to
/// it. The error completes the sentence "… extends URN, which …".
pub(crate) type ListFinder<'a> = &'a dyn Fn(&str, &Table) -> Result<Arc<Table>, String>;

/// `table` with the codes and names that it takes from other lists.
pub(crate) fn resolve_inheritance(
    table: &Table,
    find: ListFinder<'_>,
    limits: &Limits,
) -> Result<Table, Fault> {
    let mut assembler = Assembler {
        find,
        limits,
        chain: Vec::new(),
        done: HashMap::new(),
        size: 0,
        warnings: Vec::new(),
        dropped_content: Vec::new(),
    };
    let mut whole = assembler.assemble(table)?;
    if table.is_hierarchy {
        assembler.copy_code_names(table, &mut whole.items);
    }
    let mut table =
        Table { extensions: Vec::new(), extension_warnings: assembler.warnings, ..table.clone() };
    table.metadata.is_partial = whole.is_partial;
    assembler.dropped_content.iter().for_each(|what| table.note_dropped_content(what));
    with_items(table, &whole.items, limits)
}

/// A list's own and inherited items.
struct Assembled {
    items: Vec<Item>,
    is_partial: bool,
}

/// Follows extensions recursively, and assembles each base list only once.
struct Assembler<'a> {
    find: ListFinder<'a>,
    limits: &'a Limits,
    /// The lists that are being assembled. Each one is extended by the one before it.
    chain: Vec<ListId>,
    done: HashMap<ListId, Rc<Assembled>>,
    /// The estimated bytes of inherited items. A few lists that each extend the next one twice
    /// would make millions of items.
    size: usize,
    warnings: Vec<Finding>,
    /// The content of the base lists that a `Table` cannot hold.
    dropped_content: Vec<String>,
}

impl Assembler<'_> {
    fn assemble(&mut self, table: &Table) -> Result<Assembled, Fault> {
        self.chain.push(identity(table));
        let own = items_of(table);
        let mut taken: HashSet<String> = own.iter().map(|item| item.code.clone()).collect();
        let mut is_partial = table.metadata.is_partial;
        let mut groups = Vec::new();
        // SDMX Information Model, CodelistExtension: a later extension overrides an earlier one.
        for extension in table.extensions.iter().rev() {
            if let Some(fault) = &extension.fault {
                return Err(fault.clone().into());
            }
            let base = self.base(&extension.list, table, &extension.place)?;
            is_partial |= base.is_partial;
            self.check_selected_codes(extension, &base.items);
            groups.push(self.inherit(extension, &base.items, &mut taken)?);
        }
        let mut items: Vec<_> = groups.into_iter().rev().flatten().collect();
        // A code whose parent was not selected is at the top of this list.
        for item in &mut items {
            item.parent.take_if(|parent| !taken.contains(parent.as_str()));
        }
        items.extend(own);
        self.chain.pop();
        Ok(Assembled { items, is_partial })
    }

    fn check_selected_codes(&mut self, extension: &CodelistExtension, base: &[Item]) {
        let (CodeSelection::Only(members) | CodeSelection::AllBut(members)) = &extension.selection;
        let codes =
            LazyCell::new(|| base.iter().map(|item| item.code.as_str()).collect::<HashSet<_>>());
        for member in members {
            if !member.pattern.contains('%') && !codes.contains(member.pattern.as_str()) {
                self.warn_of_unknown_code(
                    &member.pattern,
                    &extension.list,
                    extension.place.clone(),
                );
            }
        }
    }

    /// The items that an extension selects from `base`, except those whose codes are `taken`.
    fn inherit(
        &mut self,
        extension: &CodelistExtension,
        base: &[Item],
        taken: &mut HashSet<String>,
    ) -> Result<Vec<Item>, Fault> {
        let CodelistExtension { prefix, place, selection, .. } = extension;
        let mut inherited = Vec::new();
        for item in select(base, selection) {
            let code = format!("{prefix}{}", item.code);
            let texts = item.descriptions.iter().map(|description| &description.text);
            let texts = texts.chain(item.extra_cells.iter().map(|cell| &cell.text));
            let text = code.len() + texts.map(String::len).sum::<usize>();
            // Vectors, sets and the copy for each list in the chain take several times the item.
            self.size += 4 * (size_of::<Item>() + text);
            if !self.limits.allows(Limit::ListSize, self.size) {
                let what = "what the extensions add up to";
                return Err(self.limits.exceeded(Limit::ListSize, what, place.clone()));
            }
            if taken.insert(code.clone()) {
                let parent = item.parent.as_ref().map(|parent| format!("{prefix}{parent}"));
                let line = place.line.unwrap_or(item.line);
                let prefix_length = prefix.len();
                inherited.push(Item { code, parent, line, prefix_length, ..item.clone() });
            }
        }
        Ok(inherited)
    }

    /// The assembled list `urn`, which `from` refers to at `place`.
    fn base(&mut self, urn: &str, from: &Table, place: &Place) -> Result<Rc<Assembled>, Fault> {
        let dangling = |problem: &str, help: &str| -> Fault {
            let message = format!("{} extends {}, which {problem}", from.name(), quote(urn));
            Finding::new(Rule::DanglingReference, place.clone(), message).advise(help).into()
        };
        let list = (self.find)(urn, from).map_err(|problem| {
            let setting = self.limits.hint_style.name(HintedSetting::List);
            let help = format!("supply that list with {setting}, or map its URN in a catalog");
            dangling(&problem, &help)
        })?;
        let key = identity(&list);
        if self.chain.contains(&key) {
            return Err(dangling("extends it in turn", "break the circular extension"));
        }
        if !self.limits.allows(Limit::Chain, self.chain.len() + 1) {
            return Err(self.limits.exceeded(
                Limit::Chain,
                "this chain of extensions",
                place.clone(),
            ));
        }
        if let Some(done) = self.done.get(&key) {
            return Ok(Rc::clone(done));
        }
        self.warnings.extend(list.validity_warning());
        self.dropped_content.extend_from_slice(&list.dropped_content);
        let assembled = Rc::new(with_stack(|| self.assemble(&list))?);
        self.done.insert(key, Rc::clone(&assembled));
        Ok(assembled)
    }

    fn warn_of_unknown_code(&mut self, code: &str, list: &str, place: Place) {
        let finding = Finding::new(
            Rule::DanglingReference,
            place,
            format!("{} is no code of {}", quote(code), quote(list)),
        );
        self.warnings.push(finding.with_severity(Severity::Warning).advise("correct the code"));
    }

    /// Copies the names of a hierarchy's codes from their code lists. A list that cannot be found
    /// is no fault, since the hierarchy is usable without names.
    fn copy_code_names(&mut self, hierarchy: &Table, items: &mut [Item]) {
        let mut lists: HashMap<String, HashMap<String, Item>> = HashMap::new();
        // A code that a partial list lacks may be a genuine one.
        let mut partial_lists = HashSet::new();
        for item in items {
            let Some((list, _)) = item.urn.as_ref().and_then(|urn| urn.rsplit_once('.')) else {
                continue;
            };
            let codes =
                lists.entry(list.replacen(".Code=", ".Codelist=", 1)).or_insert_with_key(|urn| {
                    let base = self.base(urn, hierarchy, &hierarchy.place);
                    self.chain.clear();
                    if base.as_ref().is_ok_and(|base| base.is_partial) {
                        partial_lists.insert(list.to_owned());
                    }
                    base.iter()
                        .flat_map(|base| &base.items)
                        .map(|code| (code.code.clone(), code.clone()))
                        .collect()
                });
            if let Some(code) = codes.get(&item.code) {
                item.names.clone_from(&code.names);
                item.descriptions.clone_from(&code.descriptions);
                item.extra_cells.extend_from_slice(&code.extra_cells);
            } else if !codes.is_empty() && !partial_lists.contains(list) {
                self.warn_of_unknown_code(
                    &item.code,
                    list,
                    Place::on_line(&hierarchy.place.file, item.line),
                );
            }
        }
    }
}

/// Tells lists apart, even where a file has several on one line.
#[derive(PartialEq, Eq, Hash)]
struct ListId {
    place: Place,
    urn: Option<String>,
}

fn identity(table: &Table) -> ListId {
    ListId { place: table.place.clone(), urn: table.metadata.canonical_uri.clone() }
}

pub(super) fn select<'a>(
    items: &'a [Item],
    selection: &CodeSelection,
) -> impl Iterator<Item = &'a Item> {
    let (CodeSelection::Only(members) | CodeSelection::AllBut(members)) = selection;
    let keeps_named = matches!(selection, CodeSelection::Only(_));
    let mut children: HashMap<&str, Vec<&str>> = HashMap::new();
    for item in items {
        if let Some(parent) = &item.parent {
            children.entry(parent).or_default().push(&item.code);
        }
    }
    let codes: HashSet<&str> = items.iter().map(|item| item.code.as_str()).collect();
    let (mut named, mut ancestors) = (HashSet::new(), Vec::new());
    for member in members {
        let roots: Vec<&str> = if member.pattern.contains('%') {
            codes.iter().copied().filter(|code| matches_pattern(&member.pattern, code)).collect()
        } else {
            Vec::from_iter(codes.get(member.pattern.as_str()).copied())
        };
        if member.cascade != Cascade::DescendantsOnly {
            named.extend(roots.iter().copied());
        }
        if member.cascade != Cascade::None {
            ancestors.extend(roots);
        }
    }
    while let Some(code) = ancestors.pop() {
        // A code's children are removed on the first visit, so a cycle of parents ends.
        let below = children.remove(code).unwrap_or_default();
        named.extend(below.iter().copied());
        ancestors.extend(below);
    }
    items.iter().filter(move |item| named.contains(item.code.as_str()) == keeps_named)
}

/// `pattern` has at least one `%`.
fn matches_pattern(pattern: &str, code: &str) -> bool {
    let mut parts = pattern.split('%');
    let (first, last) = (parts.next().unwrap_or_default(), parts.next_back().unwrap_or_default());
    let middle = code.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    middle
        .and_then(|middle| parts.try_fold(middle, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}
