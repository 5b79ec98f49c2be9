//! The local copy of a schema that an import or include names by a remote URL.
//!
//! Publishers often ship a mirror of a web site, such as `release.niem.gov/niem/...`, and no
//! catalog for it. `LocalCopies` finds the file whose path ends most as the URL does.

use std::cmp::Reverse;
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use percent_encoding::percent_decode_str;
use url::Url;

use super::index::is_among;
use crate::finding::{Finding, Rule};
use crate::schema::{Directive, DirectiveKind, DocumentCache, SchemaDocument, SchemaFile};
use crate::source::{FileIdentity, Location};

/// The packages' files that could be copies of remote schemas.
#[derive(Debug)]
pub(super) struct LocalCopies {
    /// The `.xsd`, `.wsdl` and `.xml` files.
    files: Vec<Location>,
    constraints: HashSet<FileIdentity>,
    /// Positions in `files`, by [`stem`]. Built when the first remote location is met.
    by_stem: OnceLock<HashMap<String, Vec<usize>>>,
}

/// The segments of a URI's host and path, in lower case, with the last one first.
fn segments(uri: &str) -> Vec<String> {
    let path = uri.split(['?', '#']).next().unwrap_or_default();
    let path = percent_decode_str(path).decode_utf8_lossy().to_lowercase();
    path.rsplit('/').filter(|segment| !segment.is_empty()).map(str::to_owned).collect()
}

/// The [`segments`] of a directive's location, if that is a remote URL.
fn remote_segments(directive: &Directive) -> Option<Vec<String>> {
    let url = Url::parse(directive.location.as_deref()?).ok().filter(Url::has_host)?;
    Some(segments(url.as_str()))
}

/// How many of the last folders of a file's path are those of a directive's remote URL.
pub(super) fn folders_like_url(file: &Location, directive: &Directive) -> usize {
    remote_segments(directive).map_or(0, |wanted| equal_folders(&segments(file.as_uri()), &wanted))
}

/// How many folders two lists of [`segments`] share at the end of their paths.
fn equal_folders(own: &[String], wanted: &[String]) -> usize {
    own.iter().zip(wanted).skip(1).take_while(|(own, wanted)| own == wanted).count()
}

/// A file's name without its endings: a browser saves `a.xsd` as `a.xml` or as `a.xsd.xml`.
fn stem(name: &str) -> &str {
    name.trim_end_matches(".xml").trim_end_matches(".xsd")
}

impl LocalCopies {
    pub fn new(files: Vec<Location>, constraints: HashSet<FileIdentity>) -> Self {
        Self { files, constraints, by_stem: OnceLock::new() }
    }

    /// The copy for a directive of `from`, if its location is a remote URL. A copy has the URL's
    /// file name and the wanted namespace. Of two whose paths end alike, the nearer to `from` wins.
    pub fn find<T: Send + Sync>(
        &self,
        from: &SchemaDocument<T>,
        directive: &Directive,
        cache: &DocumentCache<T>,
    ) -> Option<Location> {
        let wanted = remote_segments(directive)?;
        let files = self.named_alike(&wanted)?;
        let avoids_constraints = !is_among(&self.constraints, &from.location);
        let copies = files.filter(|file| can_serve(file, from, directive, cache));
        let best = copies.min_by_key(|file| {
            let own = segments(file.as_uri());
            (
                avoids_constraints && is_among(&self.constraints, file),
                Reverse(equal_folders(&own, &wanted)),
                Reverse(file.folders_shared_with(&from.location)),
                own.first() != wanted.first(),
                file.depth(),
            )
        });
        best.cloned()
    }

    /// The warning that the copy in the URL's own folder is broken, and that `used`, which is then
    /// likely to be another version, stands in for it.
    pub fn broken_copy_warning<T: Send + Sync>(
        &self,
        used: &Location,
        from: &SchemaDocument<T>,
        directive: &Directive,
        cache: &DocumentCache<T>,
    ) -> Option<Finding> {
        let wanted = remote_segments(directive)?;
        let is_in_folder = |file: &Location| segments(file.as_uri()).get(1) == wanted.get(1);
        if is_in_folder(used) || self.find(from, directive, cache)?.as_uri() != used.as_uri() {
            return None;
        }
        self.named_alike(&wanted)?.filter(|file| is_in_folder(file)).find_map(|file| {
            let SchemaFile::Broken { fault, .. } = &*cache.get(file) else { return None };
            let message =
                format!("this schema cannot be read, so {used} is used: {}", fault.message);
            let finding = Finding::new(Rule::UnresolvedSchema, fault.place.clone(), message);
            Some(finding.advise("that may be another version; correct this file"))
        })
    }

    fn named_alike(&self, wanted: &[String]) -> Option<impl Iterator<Item = &Location>> {
        let numbers = self.by_stem().get(stem(wanted.first()?))?;
        Some(numbers.iter().map(|&number| &self.files[number]))
    }

    fn by_stem(&self) -> &HashMap<String, Vec<usize>> {
        self.by_stem.get_or_init(|| {
            let mut by_stem: HashMap<_, Vec<_>> = HashMap::new();
            for (number, file) in self.files.iter().enumerate() {
                let name = file.file_name().to_lowercase();
                by_stem.entry(stem(&name).to_owned()).or_default().push(number);
            }
            by_stem
        })
    }
}

/// Whether `file` has a schema of the namespace that `directive` needs. A broken file does not
/// count, so that a file which no one named cannot stop a message.
fn can_serve<T: Send + Sync>(
    file: &Location,
    from: &SchemaDocument<T>,
    directive: &Directive,
    cache: &DocumentCache<T>,
) -> bool {
    let is_wanted = |namespace: &str| match directive.kind {
        DirectiveKind::Import => namespace == directive.namespace,
        _ => namespace.is_empty() || namespace == from.namespace(),
    };
    let serves = |document: &SchemaDocument<T>| {
        is_wanted(document.namespace()) && !std::ptr::eq(document, from)
    };
    cache.is_schema(file) && cache.get(file).documents().iter().any(|document| serves(document))
}
