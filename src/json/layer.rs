//! The items of a JSON-LD context, as they are written (JSON-LD 1.1, section 9.15).

use std::sync::Arc;

use hashbrown::HashMap;
use url::Url;

use super::indexed::JsonKind;
use super::term::TermDefinition;
use super::value::{Json, JsonObject};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Limit, Limits};
use crate::text::truncate_for_report;

/// How deep scoped contexts may be written inside each other. Each level reads its text again.
const MAX_SCOPED_DEPTH: usize = 8;

/// The most names of unapplied members that one layer keeps.
const MAX_UNAPPLIED: usize = 8;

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
    pub(super) terms: HashMap<Arc<str>, TermDefinition>,
    pub(super) vocabulary: IriSetting,
    pub(super) base: IriSetting,
    /// `base` as a URL, if it is one.
    pub(super) base_url: Option<Url>,
    pub(super) written_in: WrittenIn,
    /// Whether any term has a [`TermForm`](super::TermForm).
    pub(super) has_forms: bool,
    /// Whether it has `@protected`, for all its terms or for one.
    pub(super) protects: bool,
    propagates: Option<bool>,
    /// The names of the members that are not understood, here or in a term's definition.
    unapplied: Vec<String>,
}

/// The `@vocab` or `@base` of one layer.
#[derive(Debug, Default)]
pub(super) enum IriSetting {
    #[default]
    Inherited,
    Null,
    Iri(Box<str>),
}

/// Reads one object of a context.
pub(super) struct LayerReader<'l> {
    limits: &'l Limits,
    written_in: WrittenIn,
    /// How many term definitions are around it.
    depth: usize,
    unapplied: Vec<String>,
    pub protects: bool,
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
        Self::read_at(0, value, written_in, limits)
    }

    fn read_at(
        depth: usize,
        value: Json<'_>,
        written_in: WrittenIn,
        limits: &Limits,
    ) -> Result<Vec<Arc<Self>>, Fault> {
        let items = value.one_or_many();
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
                    let reader = LayerReader {
                        limits,
                        written_in,
                        depth,
                        unapplied: Vec::new(),
                        protects: false,
                    };
                    Self::Terms(reader.read(&object)?)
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

    /// The value of its `@propagate`.
    pub fn propagates(&self) -> Option<bool> {
        self.terms()?.propagates
    }

    /// The names of its members that are not understood.
    pub fn unapplied(&self) -> &[String] {
        self.terms().map_or(&[], |terms| &terms.unapplied)
    }

    pub(super) fn terms(&self) -> Option<&TermDefinitions> {
        match self {
            Self::Terms(terms) => Some(terms),
            Self::Reset | Self::Remote { .. } => None,
        }
    }
}

impl IriSetting {
    pub fn iri(&self) -> Option<&str> {
        match self {
            Self::Iri(iri) => Some(iri),
            Self::Inherited | Self::Null => None,
        }
    }
}

impl LayerReader<'_> {
    fn read(mut self, object: &JsonObject<'_>) -> Result<TermDefinitions, Fault> {
        let (mut terms, mut propagates) = (HashMap::new(), None);
        let (mut vocabulary, mut base) = (IriSetting::Inherited, IriSetting::Inherited);
        for member in &object.members {
            let (name, value) = (member.name.as_str(), member.value);
            match name {
                "@vocab" => vocabulary = self.setting(name, value)?,
                "@base" => base = self.setting(name, value)?,
                "@propagate" if value.kind() == JsonKind::Boolean => {
                    propagates = Some(value.raw() == "true");
                }
                "@protected" => self.protects |= value.raw() == "true",
                // `@import` is a layer of its own. The others change no name and no value.
                "@import" | "@version" | "@language" | "@direction" | "@type" => {}
                _ if name.starts_with('@') => self.leave_unapplied(name),
                _ => drop(terms.insert(name.into(), self.term(value)?)),
            }
        }
        let base_url = base.iri().and_then(|base| Url::parse(base).ok());
        if base.iri().is_some() && base_url.is_none() {
            self.leave_unapplied("@base");
        }
        let Self { written_in, unapplied, protects, .. } = self;
        let has_forms = terms.values().any(|term: &TermDefinition| term.form.is_some());
        Ok(TermDefinitions {
            terms,
            vocabulary,
            base,
            base_url,
            written_in,
            has_forms,
            protects,
            propagates,
            unapplied,
        })
    }

    fn setting(&mut self, name: &str, value: Json<'_>) -> Result<IriSetting, Fault> {
        Ok(self.iri_or_null(name, value)?.map_or(IriSetting::Null, IriSetting::Iri))
    }

    /// A value that is neither is taken as null, and `name` is left unapplied.
    pub fn iri_or_null(&mut self, name: &str, value: Json<'_>) -> Result<Option<Box<str>>, Fault> {
        match value.kind() {
            JsonKind::String => return read_iri(value, self.limits).map(Some),
            JsonKind::Null => {}
            _ => self.leave_unapplied(name),
        }
        Ok(None)
    }

    pub fn scoped_context(&mut self, value: Json<'_>) -> Result<Vec<Arc<ContextLayer>>, Fault> {
        if self.depth < MAX_SCOPED_DEPTH {
            match ContextLayer::read_at(self.depth + 1, value, self.written_in, self.limits) {
                Err(fault) if fault.rule != Rule::LimitExceeded => {}
                read => return read,
            }
        }
        self.leave_unapplied("@context");
        Ok(Vec::new())
    }

    pub fn leave_unapplied(&mut self, name: &str) {
        let name = truncate_for_report(name);
        if self.unapplied.len() < MAX_UNAPPLIED && !self.unapplied.contains(&name) {
            self.unapplied.push(name);
        }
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
