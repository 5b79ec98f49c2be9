//! Reading `.xsd` and WSDL files into schema documents, each file once.

use std::cmp::Reverse;
use std::io::Read;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::document::{Prefix, SchemaDocument};
use super::parse::parse;
use super::source::SchemaSource;
use super::wsdl::{self, RpcWrappers};
use crate::finding::Fault;
use crate::source::{FileIdentity, Limits, Location, decode_first_bytes};
use crate::xml::{Tree, TreeElement, XSD, root_element};

/// What `check --xsd` compiles in place of rpc wrappers, which have no text of their own.
const EMPTY_SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"/>"#;

/// The most files that are read without starting threads.
const MAX_SERIAL_FILES: usize = 3;

/// A schema's root is within this many bytes of the file's start, even after a long licence.
const SEARCHED_BYTES: u64 = 64 << 10;

/// The result of reading a file as a schema.
#[derive(Debug)]
pub(crate) enum SchemaFile<T> {
    /// A schema is one document. A WSDL has any number, and may import other files.
    Schemas { documents: Vec<Arc<SchemaDocument<T>>>, imports: Vec<Location> },
    /// Well-formed XML of another kind.
    Other,
    /// The file cannot be parsed. `namespace` is the target namespace, if the text shows one.
    Broken { fault: Fault, namespace: Option<String> },
}

impl<T> SchemaFile<T> {
    pub fn documents(&self) -> &[Arc<SchemaDocument<T>>] {
        match self {
            Self::Schemas { documents, .. } => documents,
            Self::Other | Self::Broken { .. } => &[],
        }
    }
}

/// The target namespace that a file seems to give, though it cannot be parsed.
fn claimed_namespace(location: &Location) -> Option<String> {
    let mut start = Vec::new();
    location.open().ok()?.take(SEARCHED_BYTES).read_to_end(&mut start).ok()?;
    let text = decode_first_bytes(&start);
    let value = text.split_once("targetNamespace")?.1.trim_start().strip_prefix('=')?.trim_start();
    Some(value.strip_prefix(['"', '\''])?.split_once(['"', '\''])?.0.to_owned())
}

/// The schema files that have been read. All the schemas of one set share them.
#[derive(Debug)]
pub(crate) struct DocumentCache<T> {
    files: Mutex<HashMap<FileIdentity, Arc<FileSlot<T>>>>,
    pub limits: Limits,
    extract: fn(TreeElement<'_>) -> T,
}

type FileSlot<T> = OnceLock<Arc<SchemaFile<T>>>;

impl<T: Send + Sync> DocumentCache<T> {
    pub fn new(limits: Limits, extract: fn(TreeElement<'_>) -> T) -> Self {
        Self { files: Mutex::default(), limits, extract }
    }

    pub fn get(&self, location: &Location) -> Arc<SchemaFile<T>> {
        Arc::clone(self.slot(location).get_or_init(|| Arc::new(self.read(location))))
    }

    /// Whether a file exists, or has been read already. Files may be deleted while a set is in use.
    pub fn has_file(&self, location: &Location) -> bool {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let read = files.get(&location.lexical_identity()).and_then(|slot| slot.get());
        let was_read = read.is_some_and(|file| !file.documents().is_empty());
        drop(files);
        was_read || location.is_file()
    }

    /// Reads in parallel the files that are not yet in the cache.
    pub fn read_ahead<'l>(&self, locations: impl Iterator<Item = &'l Location>) {
        let mut fresh: Vec<_> =
            locations.filter(|location| self.slot(location).get().is_none()).collect();
        if fresh.len() > MAX_SERIAL_FILES {
            // The largest first, so that no thread is left with a large one at the end.
            fresh.sort_by_cached_key(|location| Reverse(location.size_on_disk()));
            fresh.into_iter().par_bridge().for_each(|location| drop(self.get(location)));
        }
    }

    /// Whether a file that a catalog maps is a schema. Any `.xsd` file counts as one.
    pub fn is_schema(&self, location: &Location) -> bool {
        let starts_like_xml = || {
            location
                .first_bytes()
                .is_ok_and(|head| decode_first_bytes(&head).trim_start().starts_with('<'))
        };
        location.has_ending(".xsd")
            || (starts_like_xml()
                && root_element(location, &self.limits)
                    .is_ok_and(|root| root.name.namespace == XSD))
    }

    /// The cache entry of a file. It is also stored under the path as written, since finding a
    /// file's identity costs system calls.
    fn slot(&self, location: &Location) -> Arc<FileSlot<T>> {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let spelling = location.lexical_identity();
        if let Some(slot) = files.get(&spelling) {
            return Arc::clone(slot);
        }
        let slot = Arc::clone(files.entry(location.identity()).or_default());
        files.insert(spelling, Arc::clone(&slot));
        slot
    }

    fn read(&self, location: &Location) -> SchemaFile<T> {
        let read = Tree::read(location, &self.limits).and_then(|tree| {
            let source = Arc::new(SchemaSource::new(tree));
            source.tree().with_root(|root| self.read_root(root, &source, location))
        });
        read.unwrap_or_else(|fault| SchemaFile::Broken {
            fault,
            namespace: claimed_namespace(location),
        })
    }

    fn read_root(
        &self,
        root: TreeElement<'_>,
        source: &Arc<SchemaSource>,
        location: &Location,
    ) -> SchemaFile<T> {
        let document = |node: TreeElement<'_>| {
            let mut warnings = source.tree().warnings.clone();
            let prefix = |[prefix, namespace]: [&str; 2]| Prefix {
                prefix: prefix.to_owned(),
                namespace: namespace.to_owned(),
            };
            Arc::new(SchemaDocument {
                source: Arc::clone(source),
                location: location.clone(),
                syntax: parse(node, &mut warnings),
                extract: (self.extract)(node),
                prefixes: node.prefixes().map(prefix).collect(),
                embedded_text: node.parent().map(|_| node.as_document()),
                warnings,
                elements: OnceLock::new(),
            })
        };
        if root.is(XSD, "schema") {
            return SchemaFile::Schemas { documents: vec![document(root)], imports: Vec::new() };
        }
        if !wsdl::is_wsdl(root) {
            return SchemaFile::Other;
        }
        let derived = |RpcWrappers { node, syntax }| {
            Arc::new(SchemaDocument {
                source: Arc::clone(source),
                location: location.clone(),
                syntax,
                extract: (self.extract)(node),
                prefixes: Vec::new(),
                embedded_text: Some(EMPTY_SCHEMA.to_owned()),
                warnings: Vec::new(),
                elements: OnceLock::new(),
            })
        };
        let wrappers = wsdl::rpc_wrappers(root, location, &self.limits).into_iter().map(derived);
        SchemaFile::Schemas {
            documents: wsdl::schemas(root).map(document).chain(wrappers).collect(),
            imports: wsdl::imports(root, location),
        }
    }
}
