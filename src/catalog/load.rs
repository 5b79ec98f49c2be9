//! Reading catalog files.

use hashbrown::HashMap;

use super::Family::{Public, System, Uri};
use super::resolve::normalize;
use super::{Action, CatalogEntry, CatalogFile, Catalogs, FileId};
use crate::finding::{Fault, Finding, FoldedFindings, Rule, Severity};
use crate::source::{FileIdentity, Limit, Limits, Location, with_stack};
use crate::text::{bare, nearest};
use crate::voice::Setting;
use crate::xml::{ExpandedName, Node, Tree, XML};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// The element and attribute names of one kind of catalog entry.
struct EntrySyntax {
    element: &'static str,
    action: Action,
    /// The attribute that holds the name, prefix or suffix to match.
    name: Option<&'static str>,
    /// The attribute that holds the target.
    target: &'static str,
}

const fn syntax(
    element: &'static str,
    action: Action,
    name: &'static str,
    target: &'static str,
) -> EntrySyntax {
    EntrySyntax { element, action, name: Some(name), target }
}

/// XML Catalogs 1.1, section 6.5.
const ENTRIES: [EntrySyntax; 11] = [
    syntax("uri", Action::Exact(Uri), "name", "uri"),
    syntax("rewriteURI", Action::Rewrite(Uri), "uriStartString", "rewritePrefix"),
    syntax("uriSuffix", Action::Suffix(Uri), "uriSuffix", "uri"),
    syntax("delegateURI", Action::Delegate(Uri), "uriStartString", "catalog"),
    syntax("system", Action::Exact(System), "systemId", "uri"),
    syntax("rewriteSystem", Action::Rewrite(System), "systemIdStartString", "rewritePrefix"),
    syntax("systemSuffix", Action::Suffix(System), "systemIdSuffix", "uri"),
    syntax("delegateSystem", Action::Delegate(System), "systemIdStartString", "catalog"),
    syntax("public", Action::Exact(Public), "publicId", "uri"),
    syntax("delegatePublic", Action::Delegate(Public), "publicIdStartString", "catalog"),
    EntrySyntax { element: "nextCatalog", action: Action::Next, name: None, target: "catalog" },
];

/// Whether a root element is that of an XML catalog.
pub(crate) fn is_catalog(root: &ExpandedName) -> bool {
    root.namespace == NAMESPACE && root.local == "catalog"
}

struct CatalogLoader<'a> {
    files: Vec<CatalogFile>,
    ids: HashMap<FileIdentity, FileId>,
    limits: &'a Limits,
    findings: &'a mut FoldedFindings,
}

impl Catalogs {
    /// Reads the named catalogs and all that they lead to. A catalog that exists but is malformed
    /// is an error anywhere in the chain, since it may map schemas that hold bindings.
    pub fn load(
        named: &[Location],
        limits: &Limits,
        findings: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let mut loader = CatalogLoader { files: Vec::new(), ids: HashMap::new(), limits, findings };
        let roots =
            named.iter().map(|location| loader.load(location, 1)).collect::<Result<_, _>>()?;
        Ok(Self { files: loader.files, roots })
    }
}

impl CatalogLoader<'_> {
    fn load(&mut self, location: &Location, chain_length: usize) -> Result<FileId, Fault> {
        let id = FileId(self.files.len());
        let known = *self.ids.entry(location.identity()).or_insert(id);
        if known != id {
            return Ok(known);
        }
        if !self.limits.allows(Limit::Chain, chain_length) {
            return Err(self.limits.exceeded(
                Limit::Chain,
                "the chain of catalogs that leads here",
                location.place(),
            ));
        }
        self.files.push(CatalogFile::default());
        let mut file =
            CatalogFile { entries: self.read_entries(location)?, ..CatalogFile::default() };
        for (number, entry) in file.entries.iter_mut().enumerate() {
            match entry.action {
                Action::Exact(identifier_kind) => drop(
                    file.exact[identifier_kind as usize]
                        .entry(entry.normalized.clone())
                        .or_insert(number),
                ),
                _ => file.inexact.push(number),
            }
            if !matches!(entry.action, Action::Next | Action::Delegate(_)) {
                continue;
            }
            if entry.target.is_file() {
                entry.catalog = Some(with_stack(|| self.load(&entry.target, chain_length + 1))?);
            } else {
                let message = format!("the catalog {} {}", entry.target, entry.target.why_absent());
                let finding = Finding::new(Rule::DanglingReference, entry.place.clone(), message);
                self.findings.push(
                    finding
                        .with_severity(Severity::Warning)
                        .advise("the schemas and lists that it maps go unused"),
                );
            }
        }
        self.files[id.0] = file;
        Ok(id)
    }

    fn read_entries(&mut self, location: &Location) -> Result<Vec<CatalogEntry>, Fault> {
        let tree = Tree::read(location, self.limits)?;
        self.findings.extend(tree.warnings.iter().cloned());
        tree.walk(|root| self.read_catalog(root, location))?
    }

    fn read_catalog(
        &mut self,
        root: Node<'_>,
        location: &Location,
    ) -> Result<Vec<CatalogEntry>, Fault> {
        if !root.is(NAMESPACE, "catalog") {
            let finding =
                Finding::new(Rule::InvalidCatalog, root.place(), "this is not an XML catalog");
            let help = format!(
                "its root must be <catalog xmlns=\"{NAMESPACE}\">; for a \
                     package's manifest, give its folder to {}",
                self.limits.voice.name(Setting::Iepd)
            );
            return Err(finding.with_help(help).into());
        }
        let mut entries = Vec::new();
        self.read_group(root, &based(root, location), &mut entries);
        Ok(entries)
    }

    fn read_group(&mut self, group: Node<'_>, base: &Location, entries: &mut Vec<CatalogEntry>) {
        for node in group.children() {
            let name = node.local();
            let syntax = ENTRIES.iter().find(|syntax| syntax.element == name);
            let problem = match (node.namespace(), syntax) {
                (NAMESPACE, Some(syntax)) => match read_entry(node, syntax, &based(node, base)) {
                    Ok(entry) => {
                        entries.push(entry);
                        continue;
                    }
                    Err(attribute) => format!("it has no {attribute} attribute"),
                },
                (NAMESPACE, None) if name == "group" => {
                    with_stack(|| self.read_group(node, &based(node, base), entries));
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
                format!("<{}> is ignored", bare(name)),
            );
            self.findings.push(finding.with_severity(Severity::Warning).with_help(problem));
        }
    }
}

/// The base location of `node`: `outer`, changed by any `xml:base` attribute.
fn based(node: Node<'_>, outer: &Location) -> Location {
    node.attribute_in(XML, "base").map_or_else(|| outer.clone(), |base| outer.join(base))
}

/// The error is the name of a missing attribute.
fn read_entry(
    node: Node<'_>,
    syntax: &EntrySyntax,
    base: &Location,
) -> Result<CatalogEntry, &'static str> {
    let attribute = |name: &'static str| node.attribute(name).map(crate::text::trim).ok_or(name);
    let name = syntax.name.map(attribute).transpose()?.unwrap_or_default();
    let target = attribute(syntax.target)?;
    let identifier_kind = match syntax.action {
        Action::Exact(identifier_kind)
        | Action::Rewrite(identifier_kind)
        | Action::Suffix(identifier_kind)
        | Action::Delegate(identifier_kind) => identifier_kind,
        Action::Next => Uri,
    };
    Ok(CatalogEntry {
        element: syntax.element,
        action: syntax.action,
        name: name.to_owned(),
        normalized: normalize(identifier_kind, name),
        written_target: target.to_owned(),
        base: base.clone(),
        target: base.join(target),
        catalog: None,
        place: node.attribute_place(syntax.target),
    })
}
