//! Reading catalog files.

use hashbrown::HashMap;

use super::IdentifierKind::{Public, System, Uri};
use super::model::{CatalogOrigin, CatalogSource, RootCatalog};
use super::resolve::normalize;
use super::{CatalogEntry, CatalogFile, CatalogFileId, Catalogs, EntryKind};
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::hint_style::HintedSetting;
use crate::source::{FileIdentity, Limit, Limits, Location, with_stack};
use crate::text::{nearest, printable_name};
use crate::xml::{ExpandedName, Tree, TreeElement, XML};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// The element and attribute names of one kind of catalog entry.
struct EntrySyntax {
    element: &'static str,
    kind: EntryKind,
    /// The attribute that holds the name, prefix or suffix to match.
    name: Option<&'static str>,
    /// The attribute that holds the target.
    target: &'static str,
}

const fn syntax(
    element: &'static str,
    action: EntryKind,
    name: &'static str,
    target: &'static str,
) -> EntrySyntax {
    EntrySyntax { element, kind: action, name: Some(name), target }
}

/// XML Catalogs 1.1, section 6.5.
const ENTRIES: [EntrySyntax; 11] = [
    syntax("uri", EntryKind::Exact(Uri), "name", "uri"),
    syntax("rewriteURI", EntryKind::Rewrite(Uri), "uriStartString", "rewritePrefix"),
    syntax("uriSuffix", EntryKind::Suffix(Uri), "uriSuffix", "uri"),
    syntax("delegateURI", EntryKind::Delegate(Uri), "uriStartString", "catalog"),
    syntax("system", EntryKind::Exact(System), "systemId", "uri"),
    syntax("rewriteSystem", EntryKind::Rewrite(System), "systemIdStartString", "rewritePrefix"),
    syntax("systemSuffix", EntryKind::Suffix(System), "systemIdSuffix", "uri"),
    syntax("delegateSystem", EntryKind::Delegate(System), "systemIdStartString", "catalog"),
    syntax("public", EntryKind::Exact(Public), "publicId", "uri"),
    syntax("delegatePublic", EntryKind::Delegate(Public), "publicIdStartString", "catalog"),
    EntrySyntax { element: "nextCatalog", kind: EntryKind::Next, name: None, target: "catalog" },
];

/// Whether a root element is that of an XML catalog.
pub(crate) fn is_catalog(root: &ExpandedName) -> bool {
    root.namespace == NAMESPACE && root.local == "catalog"
}

/// Reports a broken catalog or manifest that validation goes on without: as a warning, and as an
/// error for `check`.
pub(crate) fn report_unusable(
    noun: &str,
    fault: &Finding,
    findings: &mut FoldedFindings,
    audits: &mut FoldedFindings,
) {
    let message = format!("the {noun} {} is ignored: {}", fault.place.file, fault.message);
    let help = fault.help.clone().unwrap_or_else(|| "correct the file, or remove it".to_owned());
    let rule = if fault.rule == Rule::LimitExceeded { fault.rule } else { Rule::InvalidCatalog };
    let finding = Finding::new(rule, fault.place.clone(), message).with_help(help);
    findings.push(finding.clone().with_severity(Severity::Warning));
    audits.push(finding);
}

struct CatalogLoader<'a> {
    files: Vec<CatalogFile>,
    ids: HashMap<FileIdentity, CatalogFileId>,
    limits: &'a Limits,
    /// The origin of the catalog whose chain is being read.
    origin: CatalogOrigin,
    findings: &'a mut FoldedFindings,
    audits: &'a mut FoldedFindings,
}

impl Catalogs {
    /// Reads these catalogs and all that they lead to. In the chain of a named catalog, one that
    /// is malformed is an error, since it may map schemas that hold bindings. Findings that only
    /// `check` reports go to `audits`.
    pub fn load(
        sources: &[CatalogSource],
        limits: &Limits,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let (files, ids, origin) = (Vec::new(), HashMap::new(), CatalogOrigin::User);
        let mut loader = CatalogLoader { files, ids, limits, origin, findings, audits };
        let (mut inner, outer): (Vec<_>, Vec<_>) =
            sources.iter().partition(|source| source.origin == CatalogOrigin::Inner);
        // The named ones are read first, so that a fault in a file that both kinds reach is an error.
        for source in outer.iter().filter(|source| !source.origin.is_found()) {
            loader.load_root(source)?;
        }
        let mut roots: Vec<_> =
            outer.into_iter().map(|source| loader.load_root(source)).collect::<Result<_, _>>()?;
        inner.sort_by_key(|source| (source.is_constraint, source.location.depth()));
        for source in inner {
            // A catalog that one above it leads to keeps the place that its author gave it.
            let is_chained = loader.ids.contains_key(&source.location.identity())
                && roots.iter().any(|root| root.source.is_above(&source.location));
            if !is_chained {
                roots.push(loader.load_root(source)?);
            }
        }
        Ok(Self { files: loader.files.into(), roots })
    }
}

impl CatalogLoader<'_> {
    fn load_root(&mut self, source: &CatalogSource) -> Result<RootCatalog, Fault> {
        self.origin = source.origin;
        Ok(RootCatalog { id: self.load(&source.location, 1)?, source: source.clone() })
    }

    /// An inner catalog may serve no message, so only `check` reports its lesser faults.
    fn warnings(&mut self) -> &mut FoldedFindings {
        if self.origin == CatalogOrigin::Inner { self.audits } else { self.findings }
    }

    fn load(&mut self, location: &Location, chain_length: usize) -> Result<CatalogFileId, Fault> {
        let id = CatalogFileId(self.files.len());
        let known = *self.ids.entry(location.identity()).or_insert(id);
        if known != id {
            return Ok(known);
        }
        self.files.push(CatalogFile::default());
        let is_found = self.origin.is_found();
        let entries = match self.read_entries(location, chain_length) {
            Err(fault) if is_found => {
                report_unusable("catalog", &fault, self.findings, self.audits);
                Vec::new()
            }
            read => read?,
        };
        let mut file = CatalogFile { entries, is_found, ..CatalogFile::default() };
        for (number, entry) in file.entries.iter_mut().enumerate() {
            match entry.kind {
                EntryKind::Exact(identifier_kind) => drop(
                    file.exact[identifier_kind as usize]
                        .entry(entry.normalized.clone())
                        .or_insert(number),
                ),
                _ => file.inexact.push(number),
            }
            if !matches!(entry.kind, EntryKind::Next | EntryKind::Delegate(_)) {
                continue;
            }
            if entry.target.is_file() {
                entry.catalog = Some(with_stack(|| self.load(&entry.target, chain_length + 1))?);
            } else {
                let message = format!("the catalog {} {}", entry.target, entry.target.why_absent());
                let finding = Finding::new(Rule::DanglingReference, entry.place.clone(), message);
                self.warnings().push(
                    finding
                        .with_severity(Severity::Warning)
                        .advise("the schemas and lists that it maps go unused"),
                );
            }
        }
        self.files[id.0] = file;
        Ok(id)
    }

    fn read_entries(
        &mut self,
        location: &Location,
        chain_length: usize,
    ) -> Result<Vec<CatalogEntry>, Fault> {
        if !self.limits.allows(Limit::Chain, chain_length) {
            let what = "the chain of catalogs that leads here";
            return Err(self.limits.exceeded(Limit::Chain, what, location.place()));
        }
        let tree = Tree::read(location, self.limits)?;
        self.warnings().extend(tree.warnings.iter().cloned());
        tree.with_root(|root| self.read_catalog(root, location))?
    }

    fn read_catalog(
        &mut self,
        root: TreeElement<'_>,
        location: &Location,
    ) -> Result<Vec<CatalogEntry>, Fault> {
        if !root.is(NAMESPACE, "catalog") {
            let finding =
                Finding::new(Rule::InvalidCatalog, root.place(), "this is not an XML catalog");
            let help = format!(
                "its root must be <catalog xmlns=\"{NAMESPACE}\">; for a \
                     package's manifest, give its folder to {}",
                self.limits.hint_style.name(HintedSetting::Iepd)
            );
            return Err(finding.with_help(help).into());
        }
        let mut entries = Vec::new();
        self.read_group(root, &base_of(root, location), &mut entries);
        Ok(entries)
    }

    fn read_group(
        &mut self,
        group: TreeElement<'_>,
        base: &Location,
        entries: &mut Vec<CatalogEntry>,
    ) {
        for node in group.children() {
            let name = node.local();
            let syntax = ENTRIES.iter().find(|syntax| syntax.element == name);
            let problem = match (node.namespace(), syntax) {
                (NAMESPACE, Some(syntax)) => match read_entry(node, syntax, &base_of(node, base)) {
                    Ok(entry) => {
                        entries.push(entry);
                        continue;
                    }
                    Err(attribute) => format!("it has no {attribute} attribute"),
                },
                (NAMESPACE, None) if name == "group" => {
                    with_stack(|| self.read_group(node, &base_of(node, base), entries));
                    continue;
                }
                (NAMESPACE, None) => {
                    match nearest(name, ENTRIES.iter().map(|syntax| syntax.element)) {
                        Some(meant) => format!("did you mean <{meant}>?"),
                        None => "XML Catalogs has no such entry".to_owned(),
                    }
                }
                ("", Some(_)) => "it is not in the catalog's namespace".to_owned(),
                // Section 6.2: other namespaces' elements are ignored, with all that they hold.
                _ => continue,
            };
            let finding = Finding::new(
                Rule::InvalidCatalog,
                node.place(),
                format!("<{}> is ignored", printable_name(name)),
            );
            self.warnings().push(finding.with_severity(Severity::Warning).with_help(problem));
        }
    }
}

/// The base location of `node`: `outer`, changed by any `xml:base` attribute.
fn base_of(node: TreeElement<'_>, outer: &Location) -> Location {
    node.attribute_in(XML, "base").map_or_else(|| outer.clone(), |base| outer.join(base))
}

/// The error is the name of a missing attribute.
fn read_entry(
    node: TreeElement<'_>,
    syntax: &EntrySyntax,
    base: &Location,
) -> Result<CatalogEntry, &'static str> {
    let attribute = |name: &'static str| node.attribute(name).map(crate::text::trim).ok_or(name);
    let name = syntax.name.map(attribute).transpose()?.unwrap_or_default();
    let target = attribute(syntax.target)?;
    let identifier_kind = match syntax.kind {
        EntryKind::Exact(identifier_kind)
        | EntryKind::Rewrite(identifier_kind)
        | EntryKind::Suffix(identifier_kind)
        | EntryKind::Delegate(identifier_kind) => identifier_kind,
        EntryKind::Next => Uri,
    };
    Ok(CatalogEntry {
        element: syntax.element,
        kind: syntax.kind,
        name: name.to_owned(),
        normalized: normalize(identifier_kind, name),
        written_target: target.to_owned(),
        base: base.clone(),
        target: base.join(target),
        catalog: None,
        place: node.attribute_place(syntax.target),
    })
}
