//! The JSON-LD context that is in force at the current place in a message.

use std::sync::Arc;

use crate::finding::{Fault, Finding, Place, Rule};
use crate::hint_style::HintedSetting;
use crate::json::{ContextLayer, IndexedJson, Json, JsonLdContext, JsonToken, WrittenIn};
use crate::set::{ContextResolver, ValidationSet};
use crate::sink::{FindingSink, Gap};
use crate::source::{Limit, SourceText};

/// A message, with the contexts of the objects that are open in it.
pub(super) struct ContextScope<'a, 't> {
    pub set: &'a ValidationSet,
    pub source: &'t SourceText,
    pub json: &'t IndexedJson<'t>,
    pub context: JsonLdContext,
    /// A key has one meaning wherever this id is the same.
    pub context_id: ContextId,
    /// How many undeclared keys have had a search for the name that was meant.
    pub searches: usize,
    /// The size of the message's contexts that are in force, as they are written.
    context_bytes: usize,
    resolver: ContextResolver<'a>,
    /// The last context that was read, since a message may repeat one in each of its records.
    last_read: Option<ReadContext<'t>>,
}

/// Names one stack of contexts in a message, by the offset of the innermost.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ContextId(usize);

/// What [`ContextScope::leave`] returns to.
#[derive(Clone, Copy)]
pub(super) struct ScopeMark {
    layers: usize,
    context_id: ContextId,
    context_bytes: usize,
}

/// The value of a `@context`, parsed.
struct ReadContext<'t> {
    written: &'t str,
    layers: Vec<Arc<ContextLayer>>,
    /// The contexts that were around it where it last stood.
    outer: ContextId,
    /// Those contexts with this one.
    id: ContextId,
}

impl<'a, 't> ContextScope<'a, 't> {
    pub fn new(set: &'a ValidationSet, source: &'t SourceText, json: &'t IndexedJson<'t>) -> Self {
        Self {
            set,
            source,
            json,
            context: set.contexts.supplied.clone(),
            context_id: ContextId::default(),
            searches: 0,
            context_bytes: 0,
            resolver: set.contexts.resolver(&set.registry),
            last_read: None,
        }
    }

    pub fn place(&self, token: JsonToken<'_>) -> Place {
        self.source.place(token.span())
    }

    /// Refuses `token`, which is `what`, if `amount` is past the limit.
    #[inline]
    pub fn check_limit(
        &self,
        limit: Limit,
        amount: usize,
        what: &str,
        token: JsonToken<'_>,
    ) -> Result<(), Fault> {
        let limits = &self.set.registry.limits;
        if limits.allows(limit, amount) {
            Ok(())
        } else {
            Err(limits.exceeded(limit, what, self.place(token)))
        }
    }

    #[inline]
    pub fn mark(&self) -> ScopeMark {
        ScopeMark {
            layers: self.context.len(),
            context_id: self.context_id,
            context_bytes: self.context_bytes,
        }
    }

    #[inline]
    pub fn leave(&mut self, mark: ScopeMark) {
        if self.context_id != mark.context_id {
            self.context.truncate(mark.layers);
            (self.context_id, self.context_bytes) = (mark.context_id, mark.context_bytes);
        }
    }

    /// Applies an object's own contexts, wherever among its keys they stand.
    pub fn enter(
        &mut self,
        object: JsonToken<'t>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        let (json, limits) = (self.json, &self.set.registry.limits);
        for member in json.members(object).filter(|member| member.key.text() == "@context") {
            self.apply(member.value, sink)?;
            ContextLayer::check_count(self.context.len(), limits, || self.place(member.key))?;
        }
        Ok(())
    }

    fn apply(&mut self, value: JsonToken<'t>, sink: &mut FindingSink<'_>) -> Result<(), Fault> {
        // Terms take many times the memory of their text, so nested contexts share one limit.
        let what = if self.context_bytes == 0 {
            "this context"
        } else {
            "this context, with those around it,"
        };
        self.context_bytes += value.raw.len();
        self.check_limit(Limit::ValueSize, self.context_bytes, what, value)?;
        let (outer, id) = (self.context_id, ContextId(value.start));
        let read = match self.last_read.take().filter(|last| last.written == value.raw) {
            Some(last) if last.outer == outer => last,
            Some(last) => ReadContext { outer, id, ..last },
            None => ReadContext { written: value.raw, layers: self.read(value, sink)?, outer, id },
        };
        read.layers.iter().for_each(|layer| self.context.push(Arc::clone(layer)));
        self.context_id = read.id;
        self.last_read = Some(read);
        Ok(())
    }

    fn read(
        &mut self,
        value: JsonToken<'t>,
        sink: &mut FindingSink<'_>,
    ) -> Result<Vec<Arc<ContextLayer>>, Fault> {
        let (set, written) = (self.set, Json::within(self.source, value.raw));
        let layers = match ContextLayer::read(written, WrittenIn::Message, &set.registry.limits) {
            Ok(layers) => layers,
            Err(fault) if fault.rule == Rule::LimitExceeded => return Err(fault),
            Err(fault) => {
                sink.pass_over(Gap::construct("@context"), &fault.place);
                sink.add(*fault);
                return Ok(Vec::new());
            }
        };
        let mut warnings = Vec::<Finding>::new();
        let resolved = self.resolver.resolve(layers, &mut warnings)?;
        // A context that the user supplies is meant to stand for one that cannot be had.
        for warning in warnings.into_iter().filter(|_| set.contexts.supplied.is_empty()) {
            let setting = sink.hint_style().name(HintedSetting::Context);
            let help =
                format!("map it to a local file in a catalog, or supply the file with {setting}");
            sink.pass_over(Gap::construct("@context"), &warning.place);
            sink.add(warning.with_help(help));
        }
        Ok(resolved)
    }
}
