//! The items of a JSON-LD context, as they are written (JSON-LD 1.1, section 9.15).

use std::sync::Arc;

use hashbrown::HashMap;

use super::indexed::JsonKind;
use super::value::{Json, JsonObject};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Limit, Limits};

/// One item of an `@context` array, or the whole value if that is no array.
#[derive(Debug)]
pub(crate) enum ContextLayer {
    Terms(TermDefinitions),
    /// `null`, which hides all earlier layers.
    Reset,
    /// A URL that has not been replaced by the layers of its file.
    Remote {
        url: Box<str>,
        place: Place,
    },
}

/// The definitions in one object of a context.
#[derive(Debug)]
pub(crate) struct TermDefinitions {
    /// What each term is defined as; `None` if it is mapped to no IRI, as by `null`.
    pub(super) meanings: HashMap<Arc<str>, Option<Box<str>>>,
    pub(super) vocabulary: Option<Box<str>>,
    pub(super) written_in: WrittenIn,
}

/// Where a context is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WrittenIn {
    Message,
    File,
}

impl ContextLayer {
    /// The layers of the value of an `@context`.
    pub fn read(
        value: Json<'_>,
        written_in: WrittenIn,
        limits: &Limits,
    ) -> Result<Vec<Arc<Self>>, Fault> {
        let items = if value.kind() == JsonKind::Array { value.items() } else { vec![value] };
        Self::check_count(items.len(), limits, || value.place())?;
        let mut layers = Vec::new();
        for item in items {
            let layer = match item.kind() {
                JsonKind::Null => Self::Reset,
                JsonKind::String => Self::remote(item, limits)?,
                JsonKind::Object => {
                    let object = item.object();
                    if let Some(url) = object.get(&["@import"]) {
                        layers.push(Self::remote(url, limits)?);
                    }
                    Self::Terms(TermDefinitions::read(&object, written_in, limits)?)
                }
                other => {
                    let message = format!("a context cannot be {other}");
                    let finding = Finding::new(Rule::UnresolvedContext, item.place(), message);
                    return Err(finding.advise("write an object of prefixes, or a URL").into());
                }
            };
            layers.push(layer);
        }
        Ok(layers.into_iter().map(Arc::new).collect())
    }

    /// Limits the number of layers to the longest chain of contexts, plus one for each level of
    /// nesting.
    pub fn check_count(
        count: usize,
        limits: &Limits,
        place: impl FnOnce() -> Place,
    ) -> Result<(), Fault> {
        if count as u64 > limits.get(Limit::Chain).saturating_add(limits.get(Limit::Depth)) {
            return Err(limits.exceeded(Limit::Chain, "this chain of contexts", place()));
        }
        Ok(())
    }

    fn remote(url: Json<'_>, limits: &Limits) -> Result<Self, Fault> {
        Ok(Self::Remote { url: read_iri(url, limits)?, place: url.place() })
    }

    pub(super) fn terms(&self) -> Option<&TermDefinitions> {
        match self {
            Self::Terms(terms) => Some(terms),
            Self::Reset | Self::Remote { .. } => None,
        }
    }
}

impl TermDefinitions {
    fn read(
        object: &JsonObject<'_>,
        written_in: WrittenIn,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let read = |iri: Option<Json<'_>>| iri.map(|iri| read_iri(iri, limits)).transpose();
        let mut meanings = HashMap::new();
        // Section 9.15.1: a term that looks like an IRI cannot stand for another IRI. Ignoring such
        // terms also stops a message from hiding a key by redefining it.
        for member in object.members.iter().filter(|member| !member.name.contains([':', '@'])) {
            let meaning = match member.value.kind() {
                JsonKind::String => Some(member.value),
                JsonKind::Object => match member.value.object().get(&["@id", "@reverse"]) {
                    Some(id) => Some(id),
                    None => continue,
                },
                _ => None,
            };
            meanings.insert(member.name.as_str().into(), read(meaning)?);
        }
        Ok(Self { meanings, vocabulary: read(object.get(&["@vocab"]))?, written_in })
    }
}

/// The length is limited because the IRI is copied for each key that uses it.
fn read_iri(value: Json<'_>, limits: &Limits) -> Result<Box<str>, Fault> {
    let iri = value.text();
    if !limits.allows(Limit::NameSize, iri.len()) {
        return Err(limits.exceeded(Limit::NameSize, "this IRI", value.place()));
    }
    Ok(iri.into())
}
