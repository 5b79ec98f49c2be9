//! The rules of a package that are not applied: Schematron, JSON Schema and constraint schemas.
//!
//! `RuleFiles` finds the files of one language when the first message of that syntax ends, so that
//! loading reads none of them. A file that cannot be understood counts for every message.

use std::io::Read;
use std::sync::OnceLock;

use hashbrown::HashSet;
use serde_json::Value;

use crate::schema::SchemaDocument;
use crate::source::{Limit, Limits, Location, decode_first_bytes, decode_text};
use crate::xml::{Tree, TreeElement, XSD, XSI, root_element};

/// ISO Schematron, and Schematron 1.5.
const SCHEMATRON: [&str; 2] =
    ["http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron"];

/// Rules declare namespaces that start with these for their functions, whatever they check.
const FUNCTION_NAMESPACES: [&str; 5] = [
    XSD,
    "http://www.w3.org/1999/XSL/Transform",
    "http://www.w3.org/2005/xpath-functions",
    "http://saxon.sf.net/",
    "http://exslt.org/",
];

/// A JSON Schema names its dialect within this many bytes of its start.
const SEARCHED_BYTES: u64 = 16 << 10;

/// A language of rules. Each is for messages of one syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleLanguage {
    Schematron,
    JsonSchema,
}

/// A file of a package that may hold rules.
#[derive(Debug)]
pub(crate) struct RuleCandidate {
    location: Location,
    language: RuleLanguage,
    /// Whether its ending or the manifest says that it does. If not, its content decides.
    is_certain: bool,
}

/// A file of rules, and the messages that it is for.
#[derive(Debug)]
pub(super) struct RuleFile {
    pub name: String,
    scope: RuleScope,
}

#[derive(Debug)]
enum RuleScope {
    EveryMessage,
    /// The messages that use one of these namespaces.
    Namespaces(Vec<String>),
    /// The messages that have a root with one of these local names.
    Roots(Vec<String>),
}

/// The names in one message by which rules are tied to it.
pub(super) struct MessageNames<'m> {
    pub namespaces: HashSet<&'m str>,
    pub roots: HashSet<&'m str>,
}

/// The files of rules in a set's packages.
#[derive(Debug, Default)]
pub(super) struct RuleFiles {
    candidates: Vec<RuleCandidate>,
    /// By language.
    found: [OnceLock<Vec<RuleFile>>; 2],
}

impl RuleLanguage {
    pub const ALL: [Self; 2] = [Self::Schematron, Self::JsonSchema];
}

impl RuleCandidate {
    /// A file that the manifest says is in this language.
    pub fn stated(location: Location, language: RuleLanguage) -> Self {
        Self { location, language, is_certain: true }
    }

    /// A file that the manifest lists as rules of some kind, whatever its ending.
    pub fn in_any_language(location: &Location) -> [Self; 2] {
        RuleLanguage::ALL.map(|language| Self {
            location: location.clone(),
            language,
            is_certain: false,
        })
    }

    pub fn by_ending(location: &Location) -> Option<Self> {
        let name = location.file_name().to_lowercase();
        let (language, is_certain) = match name.rsplit_once('.')? {
            (_, "sch" | "schematron" | "scmt") => (RuleLanguage::Schematron, true),
            (_, "xml") => (RuleLanguage::Schematron, false),
            (_, "jschema" | "jsonschema") => (RuleLanguage::JsonSchema, true),
            (stem, "json") => (RuleLanguage::JsonSchema, stem.ends_with(".schema")),
            _ => return None,
        };
        Some(Self { location: location.clone(), language, is_certain })
    }

    /// `None` if the file has no rules for messages.
    fn scope(&self, limits: &Limits) -> Option<RuleScope> {
        let location = &self.location;
        match self.language {
            RuleLanguage::Schematron if self.is_certain || is_schematron(location, limits) => {
                let scope = Tree::read(location, limits).and_then(|tree| {
                    tree.with_root(|root| (!checks_schemas(root)).then(|| schematron_scope(root)))
                });
                scope.unwrap_or(Some(RuleScope::EveryMessage))
            }
            RuleLanguage::JsonSchema if self.is_certain || is_json_schema(location) => Some(
                required_roots(location, limits).map_or(RuleScope::EveryMessage, RuleScope::Roots),
            ),
            _ => None,
        }
    }
}

impl RuleFiles {
    pub fn new(candidates: Vec<RuleCandidate>) -> Self {
        Self { candidates, ..Self::default() }
    }

    pub fn of(&self, language: RuleLanguage, limits: &Limits) -> &[RuleFile] {
        self.found[language as usize].get_or_init(|| {
            let mut seen = HashSet::new();
            let read = |candidate: &RuleCandidate| {
                let scope = candidate.scope(limits)?;
                let is_new = seen.insert(candidate.location.identity());
                is_new.then(|| RuleFile { name: candidate.location.to_string(), scope })
            };
            let candidates = self.candidates.iter();
            candidates.filter(|candidate| candidate.language == language).filter_map(read).collect()
        })
    }
}

impl RuleFile {
    /// The Schematron rules in a schema document's annotations, if it has any.
    pub fn embedded_in<T>(document: &SchemaDocument<T>) -> Option<Self> {
        // Searching the text is faster than walking the tree.
        let source = document.source.text();
        memchr::memmem::find(source.text.as_bytes(), b"/schematron")?;
        let scope = document.source.tree().with_root(|root| {
            schematron_elements(root, "rule").next()?;
            // A document of types alone has a namespace that no message shows.
            if document.namespace().is_empty() || document.elements().is_empty() {
                return Some(RuleScope::EveryMessage);
            }
            let namespaces = checked_namespaces(root).chain([document.namespace()]);
            Some(RuleScope::Namespaces(namespaces.map(str::to_owned).collect()))
        });
        let scope = scope.unwrap_or(Some(RuleScope::EveryMessage))?;
        Some(Self { name: source.file.clone(), scope })
    }

    pub fn is_for(&self, message: &MessageNames<'_>) -> bool {
        match &self.scope {
            RuleScope::EveryMessage => true,
            RuleScope::Namespaces(own) => own.iter().any(|uri| message.namespaces.contains(&**uri)),
            RuleScope::Roots(own) => own.iter().any(|local| message.roots.contains(&**local)),
        }
    }
}

fn is_schematron(location: &Location, limits: &Limits) -> bool {
    root_element(location, limits).is_ok_and(|root| SCHEMATRON.contains(&&*root.name.namespace))
}

fn schematron_elements<'t>(
    root: TreeElement<'t>,
    local: &'static str,
) -> impl Iterator<Item = TreeElement<'t>> {
    root.descendants().filter(move |node| SCHEMATRON.iter().any(|uri| node.is(uri, local)))
}

/// The namespaces of the `ns` declarations, without those of functions and of `xsi`.
fn checked_namespaces(root: TreeElement<'_>) -> impl Iterator<Item = &str> {
    let declared = schematron_elements(root, "ns").filter_map(|ns| ns.attribute("uri"));
    declared
        .map(str::trim)
        .filter(|&uri| uri != XSI && !FUNCTION_NAMESPACES.iter().any(|stem| uri.starts_with(stem)))
}

fn schematron_scope(root: TreeElement<'_>) -> RuleScope {
    let namespaces: Vec<_> = checked_namespaces(root).map(str::to_owned).collect();
    if namespaces.is_empty() { RuleScope::EveryMessage } else { RuleScope::Namespaces(namespaces) }
}

/// Whether most rules are about elements of XML Schema, as those of NIEM's Naming and Design Rules.
fn checks_schemas(root: TreeElement<'_>) -> bool {
    let prefixes: Vec<_> = schematron_elements(root, "ns")
        .filter(|ns| ns.attribute("uri") == Some(XSD))
        .filter_map(|ns| ns.attribute("prefix"))
        .collect();
    let is_in_schema = |context: &&str| {
        let first_step = context.trim_start_matches(['/', '(', ' ']);
        first_step.split_once(':').is_some_and(|(prefix, _)| prefixes.contains(&prefix))
    };
    let (in_schemas, others): (Vec<_>, Vec<_>) = schematron_elements(root, "rule")
        .filter_map(|rule| rule.attribute("context"))
        .partition(is_in_schema);
    in_schemas.len() > others.len()
}

fn is_json_schema(location: &Location) -> bool {
    let mut start = Vec::new();
    let is_read =
        location.open().is_ok_and(|file| file.take(SEARCHED_BYTES).read_to_end(&mut start).is_ok());
    let text = decode_first_bytes(&start);
    let dialect = text.split_once("\"$schema\"").and_then(|(_, rest)| rest.split('"').nth(1));
    is_read && dialect.is_some_and(|uri| uri.contains("json-schema.org"))
}

/// The local names of the keys that a JSON Schema has for the top of a message, if it requires one.
/// A key without a prefix could stand for any element, so it ties the schema to no root.
fn required_roots(location: &Location, limits: &Limits) -> Option<Vec<String>> {
    let bytes = location.read(limits, Limit::SchemaSize).ok()?;
    let schema: Value =
        serde_json::from_str(&decode_text(bytes, "", &mut Vec::new()).ok()?).ok()?;
    let required = schema.get("required")?.as_array()?.iter().filter_map(Value::as_str);
    required.clone().find(|key| !key.starts_with('@'))?;
    let described = schema.get("properties").and_then(Value::as_object).into_iter().flatten();
    let keys = required.chain(described.map(|(key, _)| key.as_str()));
    let local = |key: &str| Some(key.rsplit_once([':', '/', '#'])?.1.to_owned());
    keys.filter(|key| !key.starts_with('@')).map(local).collect()
}
