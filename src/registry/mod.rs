//! From an identifier to a list. Each file is read on first use, once.

mod supply;
mod unresolved;
mod unused;

use std::cell::RefCell;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use hashbrown::HashMap;

use crate::catalog::{Catalogs, Family};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule};
use crate::formats::{Contents, Context, Mode, complete, read};
use crate::matching::List;
use crate::source::{FileIdentity, Limits, Location};
use crate::table::{Extent, Table};
use crate::text::quote;
pub(crate) use supply::Supply;
use unresolved::Cause;
pub(crate) use unresolved::Unresolved;
pub(crate) use unused::NearMiss;

/// Messages choose the identifiers, so only so many, and only short ones, are remembered.
const REMEMBERED: usize = 1024;
const REMEMBERED_LENGTH: usize = 1024;

#[derive(Debug)]
pub(crate) struct Registry {
    pub catalogs: Catalogs,
    pub limits: Limits,
    /// For each identifier, what was offered for it; the first wins.
    supplied: HashMap<String, Vec<Offer>>,
    /// The lists that the user supplied on purpose.
    requests: Vec<Request>,
    /// Identifiers, or prefixes that end with `*`.
    external: Vec<String>,
    /// Only files that exist get a place here.
    files: Mutex<HashMap<FileIdentity, Arc<OnceLock<LoadedFile>>>>,
    resolutions: RwLock<HashMap<String, Arc<Resolution>>>,
}

#[derive(Debug)]
struct Request {
    pub identifiers: Vec<String>,
    pub place: Place,
}

#[derive(Debug)]
struct Offer {
    origin: Origin,
    extent: Extent,
}

#[derive(Debug)]
enum Origin {
    File(Location),
    Built(Arc<List>),
}

#[derive(Debug)]
pub(crate) enum Resolution {
    Found(Found),
    /// The list is checked elsewhere.
    External,
    Unresolved(Unresolved),
}

#[derive(Debug)]
pub(crate) struct Found {
    pub list: Arc<List>,
    warnings: Vec<Finding>,
}

impl Found {
    /// `of_file` is what was guessed or ignored in reading it.
    pub fn new(list: Arc<List>, of_file: &[Finding]) -> Self {
        Self { warnings: of_file.iter().cloned().chain(list.table.cautions()).collect(), list }
    }

    /// What whoever uses the list now should know.
    pub fn warnings(&self) -> impl Iterator<Item = Finding> {
        self.warnings.iter().cloned().chain(self.list.table.validity_warning())
    }
}

#[derive(Debug)]
struct LoadedFile {
    members: Result<Vec<Member>, Cause>,
    warnings: Vec<Finding>,
}

#[derive(Debug)]
struct Member {
    as_written: Arc<List>,
    completed: OnceLock<Result<Arc<List>, Arc<Finding>>>,
}

/// How to choose among the lists of a file.
#[derive(Clone, Copy)]
enum Choice<'a> {
    /// The list that declares this identifier, or the only one.
    Identifier(&'a str),
    /// The list with this name or identifier, or with none given the only one.
    Name(Option<&'a str>),
}

impl Choice<'_> {
    fn among<'t>(self, tables: impl Iterator<Item = &'t Table> + Clone) -> Result<usize, Cause> {
        let is_named = |table: &Table| match self {
            Self::Identifier(identifier) => table.about.owns(identifier),
            Self::Name(name) => name.is_some_and(|name| {
                table.about.owns(name) || table.about.name.as_deref() == Some(name)
            }),
        };
        let named: Vec<_> =
            tables.clone().enumerate().filter(|(_, table)| is_named(table)).collect();
        // A file may hold a stub of a list beside the list itself.
        let best = named.iter().min_by_key(|(_, table)| table.extent());
        let is_clear = matches!(self, Self::Identifier(_))
            || named
                .iter()
                .all(|(_, table)| table.about.canonical_uri == named[0].1.about.canonical_uri);
        match best {
            Some((index, _)) if is_clear => Ok(*index),
            None if tables.clone().count() == 1 && !matches!(self, Self::Name(Some(_))) => Ok(0),
            _ => Err(Cause::Choices {
                file: tables
                    .clone()
                    .next()
                    .map(|table| table.place.file.clone())
                    .unwrap_or_default(),
                choices: tables
                    .map(|table| table.about.canonical_uri.clone().unwrap_or_else(|| table.name()))
                    .collect(),
            }),
        }
    }
}

impl Registry {
    pub fn new(catalogs: Catalogs, external: Vec<String>, limits: Limits) -> Self {
        Self {
            catalogs,
            limits,
            supplied: HashMap::new(),
            requests: Vec::new(),
            external,
            files: Mutex::default(),
            resolutions: RwLock::default(),
        }
    }

    /// The earlier offer wins, unless it has less of the list: a stub hides no file with rows.
    fn offer(&mut self, identifier: String, origin: Origin, extent: Extent) {
        let offers = self.supplied.entry(identifier).or_default();
        let is_same = |known: &Offer| match (&known.origin, &origin) {
            (Origin::File(a), Origin::File(b)) => a.identity() == b.identity(),
            _ => false,
        };
        if !offers.iter().any(is_same) {
            let position = offers.partition_point(|known| known.extent <= extent);
            offers.insert(position, Offer { origin, extent });
        }
    }

    pub fn is_external(&self, identifier: &str) -> bool {
        self.external.iter().any(|given| {
            given
                .strip_suffix('*')
                .map_or(given == identifier, |prefix| identifier.starts_with(prefix))
        })
    }

    pub fn is_supplied(&self, identifier: &str) -> bool {
        self.supplied.contains_key(identifier)
    }

    /// Where an identifier leads, whether or not a file is there.
    pub fn locate(&self, identifier: &str) -> Option<Location> {
        match self
            .supplied
            .get(identifier)
            .and_then(|offers| offers.first())
            .map(|offer| &offer.origin)
        {
            Some(Origin::File(location)) => Some(location.clone()),
            Some(Origin::Built(_)) => None,
            None => self.catalogs.resolve(Family::Uri, identifier)?.target,
        }
    }

    /// The identifiers that the user supplied lists for, in order.
    pub fn supplied_identifiers(&self) -> Vec<&str> {
        let mut identifiers: Vec<_> = self.supplied.keys().map(String::as_str).collect();
        identifiers.sort_unstable();
        identifiers
    }

    fn mapped_files(&self) -> impl Iterator<Item = Location> {
        let supplied = self.supplied.keys().filter_map(|identifier| self.locate(identifier));
        supplied.chain(self.catalogs.uri_entries().map(|entry| entry.target.clone()))
    }

    pub fn resolve(&self, identifier: &str) -> Arc<Resolution> {
        if let Some(known) =
            self.resolutions.read().unwrap_or_else(PoisonError::into_inner).get(identifier)
        {
            return Arc::clone(known);
        }
        let resolution = Arc::new(match self.is_external(identifier) {
            true => Resolution::External,
            false => self.find(identifier).map_or_else(
                |cause| Resolution::Unresolved(Unresolved::new(cause)),
                Resolution::Found,
            ),
        });
        if identifier.len() <= REMEMBERED_LENGTH {
            let mut resolutions = self.resolutions.write().unwrap_or_else(PoisonError::into_inner);
            if resolutions.len() >= REMEMBERED {
                resolutions.clear();
            }
            resolutions.insert(identifier.to_owned(), Arc::clone(&resolution));
        }
        resolution
    }

    fn find(&self, identifier: &str) -> Result<Found, Cause> {
        let offers = self.supplied.get(identifier).map_or(&[][..], Vec::as_slice);
        let mut found = match offers.first().map(|offer| &offer.origin) {
            Some(Origin::Built(list)) => Found::new(Arc::clone(list), &[]),
            _ => self.open(&self.existing_file(identifier)?, Choice::Identifier(identifier))?,
        };
        for offer in offers.iter().skip(1).filter(|offer| offer.extent != Extent::Metadata) {
            let Origin::File(location) = &offer.origin else { continue };
            let message = format!(
                "this file is not used for {}, since {} takes its place",
                quote(identifier),
                found.list.table.place.file
            );
            found.warnings.push(
                Finding::new(Rule::UnusedList, location.place(), message)
                    .advise("supply only one of them"),
            );
        }
        Ok(found)
    }

    fn existing_file(&self, identifier: &str) -> Result<Location, Cause> {
        match self.locate(identifier) {
            Some(location) if location.is_file() => Ok(location),
            Some(location) => Err(Cause::Absent(Box::new(location))),
            None if self.catalogs.resolve(Family::Uri, identifier).is_some() => {
                Err(Cause::LeavesRewrite)
            }
            None => Err(Cause::Unmapped),
        }
    }

    /// The list of a file that has the name `select`, or else its only one.
    pub fn open_file(
        &self,
        location: &Location,
        select: Option<&str>,
    ) -> Result<Found, Unresolved> {
        self.open(location, Choice::Name(select)).map_err(Unresolved::new)
    }

    /// The same among lists that are already read.
    pub fn select(tables: &[Table], select: Option<&str>) -> Result<usize, Unresolved> {
        Choice::Name(select).among(tables.iter()).map_err(Unresolved::new)
    }

    fn open(&self, location: &Location, choice: Choice<'_>) -> Result<Found, Cause> {
        self.with_member(location, choice, |member, file| {
            let table = &member.as_written.table;
            let list = match table.needs_other_lists() {
                true => member
                    .completed
                    .get_or_init(|| {
                        self.complete(table, location).map(List::new).map_err(Arc::from)
                    })
                    .clone()
                    .map_err(Cause::Broken)?,
                false => Arc::clone(&member.as_written),
            };
            Ok(Found::new(list, &file.warnings))
        })
    }

    /// Calls `visit` with a list that has rows.
    fn with_member<T>(
        &self,
        location: &Location,
        choice: Choice<'_>,
        visit: impl FnOnce(&Member, &LoadedFile) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let slot = Arc::clone(
            self.files
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(location.identity())
                .or_default(),
        );
        // Reading a file never needs another file's slot, so threads cannot wait for each other.
        let file = slot.get_or_init(|| self.load(location));
        let members = file.members.as_ref().map_err(Cause::clone)?;
        let member =
            &members[choice.among(members.iter().map(|member| &*member.as_written.table))?];
        match &member.as_written.table.absent_rows {
            Some(why) => Err(Cause::NoRows {
                place: member.as_written.table.place.brief(),
                why: why.clone(),
            }),
            None => visit(member, file),
        }
    }

    fn load(&self, location: &Location) -> LoadedFile {
        let mut findings = FoldedFindings::default();
        let members = match self.read(location, Mode::Use, &mut findings) {
            Ok(Contents::Lists(tables)) => Ok(tables
                .into_iter()
                .map(|t| Member { as_written: List::new(t), completed: OnceLock::new() })
                .collect()),
            Ok(other) => Err(Cause::Broken(Arc::new(no_list(&other, location)))),
            Err(fault) => Err(Cause::Broken(fault.into())),
        };
        LoadedFile { members, warnings: findings.into_vec() }
    }

    pub fn read(
        &self,
        location: &Location,
        mode: Mode,
        findings: &mut FoldedFindings,
    ) -> Result<Contents, Fault> {
        read(
            location,
            &mut Context {
                limits: &self.limits,
                locate: &|identifier| self.locate(identifier),
                mode,
                findings,
            },
        )
    }

    /// A list of the file at `location`, with all that it takes from others.
    pub fn complete(&self, table: &Table, location: &Location) -> Result<Table, Fault> {
        // Where each list that has been reached came from, since its own file is searched first.
        let homes =
            RefCell::new(HashMap::<_, _>::from([(table.place.file.clone(), location.clone())]));
        let find = |urn: &str, from: &Table| {
            let mut homes = homes.borrow_mut();
            let in_file = |file: &Location, choice| {
                self.with_member(file, choice, |member, _| Ok(Arc::clone(&member.as_written)))
            };
            if let Some(Ok(list)) =
                homes.get(&from.place.file).map(|home| in_file(home, Choice::Name(Some(urn))))
            {
                return Ok(list);
            }
            let list = self.existing_file(urn).and_then(|file| {
                let list = in_file(&file, Choice::Identifier(urn))?;
                homes.insert(list.table.place.file.clone(), file);
                Ok(list)
            });
            match list {
                Ok(list) if !list.table.is_stranger_to(urn) => Ok(list),
                Ok(list) => Err(format!("is not the list in {}", list.table.place.file)),
                Err(cause) => Err(format!("is unresolved: {}", cause.reason())),
            }
        };
        complete(table, &find, &self.limits)
    }
}

/// Rule 6-1: the finding for a set or a column set, where a list is needed.
pub(crate) fn no_list(contents: &Contents, location: &Location) -> Finding {
    let (what, help) = match contents {
        Contents::Set(_) => (
            "a set of references to lists",
            "give it to --list, and bind the lists that it refers to",
        ),
        _ => ("a set of columns", "bind a list that refers to it"),
    };
    let finding = Finding::new(
        Rule::NotACodeList,
        location.place(),
        format!("this is {what}, not a code list"),
    );
    finding.advise(help)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unknown_identifiers_do_not_grow_a_registry() {
        let registry = Registry::new(Catalogs::default(), Vec::new(), Limits::default());
        for number in 0..3 * REMEMBERED {
            registry.resolve(&format!("urn:unknown:{number}"));
        }
        registry.resolve(&"x".repeat(2 * REMEMBERED_LENGTH));
        let kept = registry.resolutions.read().unwrap();
        assert!(
            kept.len() <= REMEMBERED
                && kept.keys().all(|identifier| identifier.len() <= REMEMBERED_LENGTH)
        );
        assert!(registry.files.lock().unwrap().is_empty());
    }
}
