//! Finds a list by whatever a user calls it: a file, an identifier, or the name that reports print.

use std::ffi::OsStr;
use std::path::Path;

use super::{CodeList, CodeLists};
use crate::Error;
use crate::finding::{Finding, Place, Rule};
use crate::registry::{ListAddress, NamedList, list_file, split_sheet};
use crate::source::{Limit, Location, decode_text};
use crate::text::{printable_name, quote, quote_all, same_folded_or_nearest};
use crate::xml::root_element;

/// The most lists with one name that an error names.
const MAX_NAMED_LISTS: usize = 12;

/// `name` as text, unless it is a file or a sheet of one.
fn unless_file(name: &OsStr) -> Option<&str> {
    let path = Path::new(name);
    let is_sheet = || Location::on_disk(path).is_ok_and(|path| split_sheet(&path).is_some());
    name.to_str().filter(|_| !path.is_file() && !is_sheet())
}

/// One letter before the colon is a Windows drive, not a scheme.
fn has_scheme(name: &str) -> bool {
    name.find(':').is_some_and(|colon| colon > 1 && !name[..colon].contains(['/', '\\']))
}

impl CodeLists {
    /// The list in the file `name`; or else the one with that identifier; or else the one that
    /// reports print by that name, which may be a schema's enumeration. `select` is as for
    /// [`open`](Self::open).
    ///
    /// # Errors
    /// If there is no such list or it cannot be read, or if several lists have the name.
    pub fn find(&self, name: impl AsRef<OsStr>, select: Option<&str>) -> Result<CodeList, Error> {
        let Some(text) = unless_file(name.as_ref()) else {
            return self.open(name.as_ref(), select);
        };
        let registry = &self.registry;
        let is_identifier = registry.is_supplied(text)
            || (has_scheme(text)
                && (registry.is_external(text) || registry.locate(text).is_some()));
        if is_identifier {
            return self.get(text);
        }
        let known = if text.contains(['/', '\\']) { Vec::new() } else { registry.named_lists() };
        let mut named: Vec<_> = known.iter().filter(|list| list.name == text).collect();
        let enumerations =
            if named.is_empty() { self.enumerations_named(text) } else { Vec::new() };
        named.extend(&enumerations);
        match named[..] {
            [only] => match &only.address {
                ListAddress::Identifier(identifier) => self.get(identifier),
                ListAddress::File { file, select } => self.open_location(file, select.as_deref()),
            },
            [] if has_scheme(text) => self.get(text),
            [] if known.is_empty() => self.open(text, select),
            [] => Err(no_such_list(text, &known)),
            _ => Err(ambiguous_name(text, &named)),
        }
    }

    /// Whether each of `names` is a file whose list needs no other file.
    pub(crate) fn suffices_for(&self, names: &[&OsStr], select: Option<&str>) -> bool {
        let is_file = |name: &&OsStr| unless_file(name).is_none();
        if !names.iter().all(is_file) {
            return false;
        }
        // The registry keeps what it reads. A fault is reported when the list is opened.
        for file in names.iter().filter_map(|name| Location::on_disk(Path::new(name)).ok()) {
            if let Ok(file) = list_file(&file, select, &self.registry.limits) {
                let _ = self.registry.open_file(&file, select);
            }
        }
        !self.registry.has_followed_reference()
    }

    /// The enumerated types that reports call `name`, with or without the prefix.
    fn enumerations_named(&self, name: &str) -> Vec<NamedList> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        if !crate::xml::is_ncname(local) {
            return Vec::new();
        }
        let limits = &self.registry.limits;
        let mapped = self.registry.catalogs.targets().filter(|target| target.has_ending(".xsd"));
        let (mut seen, mut found) = (hashbrown::HashSet::new(), Vec::new());
        for file in self.schemas.iter().chain(mapped).filter(|file| seen.insert(file.identity())) {
            // A search of the text spares parsing the schemas that cannot declare the type.
            let Ok(bytes) = file.read(limits, Limit::ListSize) else { continue };
            let Ok(text) = decode_text(bytes, "", &mut Vec::new()) else { continue };
            let has = |attribute: &str, value: &str| {
                ['"', '\'']
                    .iter()
                    .any(|mark| text.contains(&format!("{attribute}={mark}{value}{mark}")))
            };
            if !has("name", local) || self.open_location(file, Some(local)).is_err() {
                continue;
            }
            let has_prefix = root_element(file, limits).is_ok_and(|root| {
                root.attribute("targetNamespace")
                    .is_some_and(|uri| has(&format!("xmlns:{prefix}"), uri))
            });
            let address =
                ListAddress::File { file: Box::new(file.clone()), select: Some(local.to_owned()) };
            let list = NamedList {
                name: name.to_owned(),
                file: file.to_string(),
                address,
                canonical_uri: None,
            };
            found.push((has_prefix, list));
        }
        let prefix_decides = found.iter().any(|(has_prefix, _)| *has_prefix);
        found
            .into_iter()
            .filter(|(has_prefix, _)| *has_prefix || !prefix_decides)
            .map(|(_, list)| list)
            .collect()
    }
}

fn no_such_list(name: &str, known: &[NamedList]) -> Error {
    let names = known.iter().map(|list| list.name.as_str());
    let help = match same_folded_or_nearest(name, names.clone()) {
        Some(near) => format!("did you mean {}?", quote(near)),
        None => format!("the lists are {}", quote_all(names)),
    };
    let message = "cannot be read: there is no such file, and no list has this name";
    let finding = Finding::new(Rule::UnreadableFile, Place::in_file(name), message);
    Box::new(finding.with_help(help).caused_by(std::io::ErrorKind::NotFound.into())).into()
}

fn ambiguous_name(name: &str, lists: &[&NamedList]) -> Error {
    let describe = |list: &&NamedList| match &list.address {
        ListAddress::Identifier(identifier) => {
            format!("{} (in {})", printable_name(identifier), printable_name(&list.file))
        }
        ListAddress::File { .. } => printable_name(&list.file),
    };
    let mut named: Vec<_> = lists.iter().take(MAX_NAMED_LISTS).map(describe).collect();
    if lists.len() > named.len() {
        named.push(format!("and {} more", lists.len() - named.len()));
    }
    Error::Request(format!(
        "{} lists are named {}; give the identifier or the file of one: {}",
        lists.len(),
        quote(name),
        named.join(", ")
    ))
}
