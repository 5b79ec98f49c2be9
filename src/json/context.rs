//! JSON-LD contexts, as far as they say what a key means (JSON-LD 1.1, section 4.1).

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::value::{Json, JsonKind};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{FileIdentity, Limit, Limits, Location, SourceText, decode_text};
use crate::text::quote;

/// A term may be defined by another, but not without end.
const DEFINITIONS_FOLLOWED: usize = 8;

/// One item of a context.
#[derive(Debug)]
pub(crate) enum Layer {
    /// `None` for a term that is defined as nothing.
    Terms { terms: HashMap<String, Option<String>>, vocabulary: Option<String> },
    /// `null`, which hides all before it.
    Reset,
    /// A URL, as long as it has not been resolved.
    Remote { url: String, place: Place },
}

/// The layers in force, the outermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context(pub Vec<Arc<Layer>>);

/// What a key stands for.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expansion {
    Keyword(String),
    /// `stem` is the namespace, give or take its last character.
    Name {
        stem: String,
        local: String,
    },
    /// With a prefix that the context does not define.
    Prefixed {
        prefix: String,
        local: String,
    },
    Bare(String),
}

impl Layer {
    /// The layers of the value of an `@context`.
    pub fn read(value: Json<'_>) -> Result<Vec<Arc<Self>>, Fault> {
        let mut layers = Vec::new();
        for item in if value.kind() == JsonKind::Array { value.items() } else { vec![value] } {
            let object = item.object();
            let remote = |url: Json<'_>| Self::Remote { url: url.text(), place: url.place() };
            layers.extend(object.get(&["@import"]).map(remote));
            layers.push(match item.kind() {
                JsonKind::Null => Self::Reset,
                JsonKind::String => remote(item),
                JsonKind::Object => Self::of_terms(&object),
                other => {
                    let finding = Finding::new(
                        Rule::UnresolvedContext,
                        item.place(),
                        format!("a context cannot be {other}"),
                    );
                    return Err(finding.advise("write an object of prefixes, or a URL").into());
                }
            });
        }
        Ok(layers.into_iter().map(Arc::new).collect())
    }

    fn of_terms(object: &super::Object<'_>) -> Self {
        let mut terms = HashMap::new();
        // Section 9.15.1: a term that looks like an IRI cannot mean another. Nor could a message
        // then hide a key by defining it.
        for member in object.members.iter().filter(|member| !member.name.contains([':', '@'])) {
            let meaning = match member.value.kind() {
                JsonKind::String => Some(member.value.text()),
                JsonKind::Object => match member.value.object().text(&["@id", "@reverse"]) {
                    Some(id) => Some(id),
                    None => continue,
                },
                _ => None,
            };
            terms.insert(member.name.clone(), meaning);
        }
        Self::Terms { terms, vocabulary: object.text(&["@vocab"]) }
    }
}

impl Context {
    /// Whether it defines anything, and nothing of it is missing.
    pub fn is_whole(&self) -> bool {
        let layers = in_force(&self.0);
        !layers.is_empty() && layers.iter().all(|layer| matches!(**layer, Layer::Terms { .. }))
    }

    pub fn expand(&self, key: &str) -> Expansion {
        expand(in_force(&self.0), key, DEFINITIONS_FOLLOWED)
    }
}

fn in_force(layers: &[Arc<Layer>]) -> &[Arc<Layer>] {
    let reset = layers.iter().rposition(|layer| matches!(**layer, Layer::Reset));
    &layers[reset.map_or(0, |reset| reset + 1)..]
}

/// A definition, and the layers in which it is to be read.
struct Defined<'l> {
    meaning: Option<&'l str>,
    layers: &'l [Arc<Layer>],
}

fn defined<'l>(layers: &'l [Arc<Layer>], term: &str) -> Option<Defined<'l>> {
    layers.iter().enumerate().rev().find_map(|(number, layer)| match &**layer {
        Layer::Terms { terms, .. } => {
            Some(Defined { meaning: terms.get(term)?.as_deref(), layers: &layers[..=number] })
        }
        Layer::Reset | Layer::Remote { .. } => None,
    })
}

fn expand(layers: &[Arc<Layer>], key: &str, steps: usize) -> Expansion {
    if key.starts_with('@') {
        return Expansion::Keyword(key.to_owned());
    }
    if let Some((prefix, local)) = key.split_once(':') {
        return match defined(layers, prefix).filter(|_| !local.starts_with("//")) {
            Some(Defined { meaning: Some(stem), layers }) => joined(whole_iri(layers, stem), local),
            _ if local.contains([':', '/', '#']) => joined(String::new(), key),
            _ => Expansion::Prefixed { prefix: prefix.to_owned(), local: local.to_owned() },
        };
    }
    let vocabulary = layers.iter().rev().find_map(|layer| match &**layer {
        Layer::Terms { vocabulary, .. } => vocabulary.as_deref(),
        Layer::Reset | Layer::Remote { .. } => None,
    });
    match (defined(layers, key), vocabulary) {
        (Some(Defined { meaning: Some(meaning), layers }), _) if steps > 0 && meaning != key => {
            expand(layers, meaning, steps - 1)
        }
        (Some(Defined { meaning: None, .. }), _) | (_, None) => Expansion::Bare(key.to_owned()),
        (_, Some(vocabulary)) => joined(whole_iri(layers, vocabulary), key),
    }
}

/// A namespace may itself be written with a prefix, or as one.
fn whole_iri(layers: &[Arc<Layer>], written: &str) -> String {
    let (prefix, rest) = written.split_once(':').unwrap_or((written, ""));
    match defined(layers, prefix)
        .and_then(|found| found.meaning)
        .filter(|&stem| !rest.starts_with("//") && stem != written)
    {
        Some(stem) => format!("{stem}{rest}"),
        None => written.to_owned(),
    }
}

/// The local name is what follows the last `#`, `/` or `:`.
fn joined(stem: String, rest: &str) -> Expansion {
    let (more, local) = rest.split_at(rest.rfind(['#', '/', ':']).map_or(0, |last| last + 1));
    Expansion::Name { stem: stem + more, local: local.to_owned() }
}

type Loaded = Result<Vec<Arc<Layer>>, Fault>;

/// The context files of a set, each read once.
#[derive(Debug, Default)]
pub(crate) struct ContextFiles(Mutex<HashMap<FileIdentity, Loaded>>);

impl ContextFiles {
    /// A file has its context with or without an `@context` around it.
    pub fn read(&self, location: &Location, limits: &Limits) -> Loaded {
        let read = || {
            let file = location.to_string();
            let text =
                decode_text(location.read(limits, Limit::SchemaSize)?, &file, &mut Vec::new())?;
            let source = SourceText::new(file, text);
            let whole = Json::parse(&source, limits)?;
            Layer::read(whole.object().get(&["@context"]).unwrap_or(whole))
        };
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        files.entry(location.identity()).or_insert_with(read).clone()
    }

    /// Adds layers to a context, each URL by the file that `locate` gives. One that has none stays,
    /// and is returned as a warning.
    pub fn extend(
        &self,
        context: &mut Context,
        layers: Vec<Arc<Layer>>,
        locate: impl Fn(&str) -> Option<Location>,
        limits: &Limits,
    ) -> Result<Vec<Finding>, Fault> {
        let (mut waiting, mut warnings, mut followed): (Vec<_>, _, _) =
            (layers.into_iter().rev().collect(), Vec::new(), 0);
        while let Some(layer) = waiting.pop() {
            if let Layer::Remote { url, place } = &*layer {
                followed += 1;
                if !limits.allows(Limit::Chain, followed) {
                    return Err(limits.exceeded(
                        Limit::Chain,
                        "this chain of contexts",
                        place.clone(),
                    ));
                }
                let why = match locate(url)
                    .filter(Location::is_file)
                    .map(|file| self.read(&file, limits))
                {
                    Some(Ok(inner)) => {
                        waiting.extend(inner.into_iter().rev());
                        continue;
                    }
                    Some(Err(fault)) => format!("{}: {}", fault.place, fault.message),
                    None => "no catalog maps it to a file, and nothing is ever fetched".to_owned(),
                };
                warnings.push(Finding::new(
                    Rule::UnresolvedContext,
                    place.clone(),
                    format!("the context {} is not used: {why}", quote(url)),
                ));
            }
            context.0.push(layer);
        }
        Ok(warnings)
    }
}
