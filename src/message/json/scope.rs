//! The JSON-LD context that is in force at the current place in a message.

use std::sync::Arc;

use hashbrown::HashMap;

use super::constructs::{UnappliedConstruct, record_context_member};
use super::node::JsonNode;
use crate::finding::{Fault, Finding, Place, Rule};
use crate::hint_style::HintedSetting;
use crate::json::{
    ContextLayer, IndexedJson, Json, JsonLdContext, JsonToken, WorkBudget, WrittenIn,
};
use crate::set::{ContextResolver, ValidationSet};
use crate::sink::{FindingSink, Gap};
use crate::source::{Limit, SourceText};

/// The most URLs in scoped contexts whose layers are remembered.
const KEPT_URLS: usize = 4096;

type Layers = Vec<Arc<ContextLayer>>;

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
    extent: ContextUsage,
    /// The layers that open objects have reverted from, the innermost last.
    reverted: Vec<RevertedLayers>,
    /// For each URL in a scoped context, by its address: that layer, and the layers of its file.
    scoped_urls: HashMap<*const ContextLayer, (Arc<ContextLayer>, Layers)>,
    resolver: ContextResolver<'a>,
    /// The last context that was read, since a message may repeat one in each of its records.
    last_read: Option<ReadContext<'t>>,
}

/// Names one stack of contexts in a message, by the offset at which the innermost was applied.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ContextId(usize);

/// How much the contexts in force hold, and how far they reach.
#[derive(Clone, Copy, Default)]
struct ContextUsage {
    /// The size of the message's own contexts, as they are written.
    bytes: usize,
    /// How many layers are scoped or do not propagate. Each slows the lookup of a term.
    scoped_layers: usize,
    /// What the next node object reverts to, if a context does not propagate.
    previous: Option<PreviousContext>,
}

#[derive(Clone, Copy)]
struct PreviousContext {
    layers: usize,
    id: ContextId,
}

/// Layers that do not propagate, and that stood after the first `after`.
struct RevertedLayers {
    after: usize,
    layers: Layers,
}

/// What a context belongs to (JSON-LD 1.1, section 4.1.8).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ContextOwner {
    Object,
    Property,
    Type,
}

/// What [`ContextScope::leave`] returns to.
#[derive(Clone, Copy)]
pub(super) struct ScopeMark {
    layers: usize,
    reverted: usize,
    context_id: ContextId,
    extent: ContextUsage,
}

/// The value of a `@context`, parsed.
struct ReadContext<'t> {
    written: &'t str,
    layers: Layers,
    /// The contexts that were around it where it last stood.
    outer: ContextId,
    /// Those contexts with this one.
    id: ContextId,
}

impl<'a, 't> ContextScope<'a, 't> {
    pub fn new(set: &'a ValidationSet, source: &'t SourceText, json: &'t IndexedJson<'t>) -> Self {
        let budget = WorkBudget::for_message(source.text.len(), &set.registry.limits);
        let mut context = JsonLdContext::new(budget);
        set.contexts.supplied.iter().for_each(|layer| context.push(Arc::clone(layer)));
        Self {
            set,
            source,
            json,
            context,
            context_id: ContextId::default(),
            searches: 0,
            extent: ContextUsage::default(),
            reverted: Vec::new(),
            scoped_urls: HashMap::new(),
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

    /// Refuses the message at `token` if its contexts have caused too much work. No key that was read
    /// since then has its true meaning.
    #[inline]
    pub fn check_work(&self, token: JsonToken<'_>) -> Result<(), Fault> {
        if !self.context.budget.is_used_up() {
            return Ok(());
        }
        let what = "the work of applying this message's contexts";
        Err(self.set.registry.limits.exceeded(Limit::Chain, what, self.place(token)))
    }

    #[inline]
    pub fn mark(&self) -> ScopeMark {
        ScopeMark {
            layers: self.context.len(),
            context_id: self.context_id,
            reverted: self.reverted.len(),
            extent: self.extent,
        }
    }

    #[inline]
    pub fn leave(&mut self, mark: ScopeMark) {
        if self.context_id != mark.context_id || self.reverted.len() != mark.reverted {
            self.restore(mark);
        }
    }

    fn restore(&mut self, mark: ScopeMark) {
        for RevertedLayers { after, layers } in self.reverted.drain(mark.reverted..).rev() {
            self.context.truncate(after);
            layers.into_iter().for_each(|layer| self.context.push_scoped(layer));
        }
        self.context.truncate(mark.layers);
        (self.context_id, self.extent) = (mark.context_id, mark.extent);
    }

    /// Whether every context in force also applies in the node objects further in.
    #[inline]
    pub fn propagates(&self) -> bool {
        self.extent.previous.is_none()
    }

    /// Takes the contexts that do not propagate out of force.
    pub fn revert(&mut self) {
        let Some(PreviousContext { layers: after, id }) = self.extent.previous.take() else {
            return;
        };
        let layers: Layers = self.context.layers_after(after).cloned().collect();
        self.context.truncate(after);
        self.extent.scoped_layers -= layers.len();
        self.context_id = id;
        self.reverted.push(RevertedLayers { after, layers });
    }

    /// Records what is not applied of the contexts that the user has supplied.
    pub fn record_supplied(&self, top: &JsonNode<'_, 't>, sink: &mut FindingSink<'_>) {
        for layer in &self.set.contexts.supplied {
            let propagate = (layer.propagates() == Some(false)).then_some("@propagate");
            for name in layer.unapplied().iter().map(String::as_str).chain(propagate) {
                record_context_member(name, top, sink);
            }
        }
    }

    /// Applies the value of an object's `@context`.
    pub fn apply_own(
        &mut self,
        node: &JsonNode<'_, 't>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        let value = node.value;
        // Terms take many times the memory of their text, so nested contexts share one limit.
        let what = if self.extent.bytes == 0 {
            "this context"
        } else {
            "this context, with those around it,"
        };
        self.extent.bytes += value.raw.len();
        self.check_limit(Limit::ValueSize, self.extent.bytes, what, value)?;
        let (outer, id) = (self.context_id, ContextId(value.start));
        let read = match self.last_read.take().filter(|last| last.written == value.raw) {
            Some(last) if last.outer == outer => last,
            Some(last) => ReadContext { outer, id, ..last },
            None => ReadContext { written: value.raw, layers: self.read(value, sink)?, outer, id },
        };
        self.push(&read.layers, ContextOwner::Object, node, sink)?;
        self.context_id = read.id;
        self.last_read = Some(read);
        Ok(())
    }

    /// Applies the context in the definition of a term. `node` shows the object or the type that
    /// brings it into force.
    pub fn apply_scoped(
        &mut self,
        written: &[Arc<ContextLayer>],
        owner: ContextOwner,
        node: &JsonNode<'_, 't>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        let mut layers = Layers::new();
        for layer in written {
            if !matches!(**layer, ContextLayer::Remote { .. }) {
                layers.push(Arc::clone(layer));
            } else if let Some((_, known)) = self.scoped_urls.get(&Arc::as_ptr(layer)) {
                layers.extend_from_slice(known);
            } else {
                if self.scoped_urls.len() >= KEPT_URLS {
                    self.scoped_urls.clear();
                }
                self.context.budget.charge(1024);
                let resolved = self.resolve(vec![Arc::clone(layer)], sink)?;
                layers.extend_from_slice(&resolved);
                self.scoped_urls.insert(Arc::as_ptr(layer), (Arc::clone(layer), resolved));
            }
        }
        if !layers.is_empty() {
            self.push(&layers, owner, node, sink)?;
            self.context_id = ContextId(node.value.start);
        }
        Ok(())
    }

    fn push(
        &mut self,
        layers: &[Arc<ContextLayer>],
        owner: ContextOwner,
        node: &JsonNode<'_, 't>,
        sink: &mut FindingSink<'_>,
    ) -> Result<(), Fault> {
        let propagates = layers.iter().find_map(|layer| layer.propagates());
        if !propagates.unwrap_or(owner != ContextOwner::Type) {
            let previous = PreviousContext { layers: self.context.len(), id: self.context_id };
            self.extent.previous.get_or_insert(previous);
        }
        let is_scoped = owner != ContextOwner::Object || !self.propagates();
        if is_scoped {
            self.extent.scoped_layers += layers.len();
            let what = "this chain of scoped contexts";
            self.check_limit(Limit::Chain, self.extent.scoped_layers, what, node.start)?;
        }
        for layer in layers {
            for name in layer.unapplied() {
                self.context.budget.charge(32 + name.len() / 4);
                record_context_member(name, node, sink);
            }
            if owner == ContextOwner::Object && self.context.would_override_protected(layer) {
                UnappliedConstruct::Protected.record(node, sink);
            }
            if is_scoped {
                self.context.push_scoped(Arc::clone(layer));
            } else {
                self.context.push(Arc::clone(layer));
            }
        }
        self.check_work(node.start)?;
        let limits = &self.set.registry.limits;
        ContextLayer::check_count(self.context.len(), limits, || self.place(node.start))
    }

    fn read(&mut self, value: JsonToken<'t>, sink: &mut FindingSink<'_>) -> Result<Layers, Fault> {
        let written = Json::within(self.source, value.raw);
        match ContextLayer::read(written, WrittenIn::Message, &self.set.registry.limits) {
            Ok(layers) => self.resolve(layers, sink),
            Err(fault) if fault.rule == Rule::LimitExceeded => Err(fault),
            Err(fault) => {
                sink.pass_over(Gap::construct("@context"), &fault.place);
                sink.add(*fault);
                Ok(Vec::new())
            }
        }
    }

    fn resolve(&mut self, layers: Layers, sink: &mut FindingSink<'_>) -> Result<Layers, Fault> {
        let set = self.set;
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
