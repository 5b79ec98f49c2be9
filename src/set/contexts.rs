//! The JSON-LD contexts that the user supplies, and those that the catalogs map.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use crate::catalog::IdentifierKind;
use crate::finding::{Fault, Finding, Rule};
use crate::json::{ContextLayer, Json, WrittenIn};
use crate::registry::Registry;
use crate::source::{FileIdentity, Limit, Limits, Location, SourceText, decode_text};
use crate::text::quote;

/// The most URLs that are remembered, since a message can name any number.
const MAX_CACHED_URLS: usize = 256;

type Layers = Vec<Arc<ContextLayer>>;

/// The JSON-LD contexts of a set.
#[derive(Debug, Default)]
pub(crate) struct ContextStore {
    /// The user's contexts, which apply before a message's own.
    pub supplied: Layers,
    /// The context files that have been read.
    files: Mutex<HashMap<FileIdentity, Result<Layers, Fault>>>,
}

/// Replaces the URLs in the contexts of one message by their files' content, and caches the result
/// for each URL.
pub(crate) struct ContextResolver<'a> {
    contexts: &'a ContextStore,
    registry: &'a Registry,
    /// The error says why the URL leads to no context.
    by_url: HashMap<String, Result<Layers, String>>,
}

impl ContextStore {
    pub(super) fn load(
        files: &[Location],
        registry: &Registry,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<Self, Fault> {
        let (contexts, mut supplied) = (Self::default(), Layers::new());
        let mut resolver = contexts.resolver(registry);
        // A later layer overrides an earlier one, so the user's first file is added last.
        for file in files.iter().rev() {
            supplied.extend(resolver.resolve(contexts.read(file, &registry.limits)?, warnings)?);
        }
        Ok(Self { supplied, ..contexts })
    }

    /// Reads a context file ahead of the messages. A fault in it is reported only for a message
    /// that names it.
    pub fn preload(&self, file: &Location, registry: &Registry) {
        if file.is_file() {
            let _ = self.read(file, &registry.limits);
        }
    }

    pub fn resolver<'a>(&'a self, registry: &'a Registry) -> ContextResolver<'a> {
        ContextResolver { contexts: self, registry, by_url: HashMap::new() }
    }

    /// A file may hold its context with or without an `@context` member around it.
    fn read(&self, location: &Location, limits: &Limits) -> Result<Layers, Fault> {
        let read = || {
            let file = location.to_string();
            let text =
                decode_text(location.read(limits, Limit::SchemaSize)?, &file, &mut Vec::new())?;
            let source = SourceText::new(file, text);
            let whole = Json::parse(&source, limits)?;
            ContextLayer::read(
                whole.object().get(&["@context"]).unwrap_or(whole),
                WrittenIn::File,
                limits,
            )
        };
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        files.entry(location.identity()).or_insert_with(read).clone()
    }
}

impl ContextResolver<'_> {
    /// Replaces each URL by the layers of its file. A URL that has none stays, and draws a warning.
    pub fn resolve(
        &mut self,
        layers: Layers,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<Layers, Fault> {
        let limits = &self.registry.limits;
        let mut waiting: Layers = layers.into_iter().rev().collect();
        let (mut resolved, mut followed) = (Layers::new(), 0);
        while let Some(layer) = waiting.pop() {
            if let ContextLayer::Remote { url, place } = &*layer {
                followed += 1;
                if !limits.allows(Limit::Chain, followed) {
                    return Err(limits.exceeded(
                        Limit::Chain,
                        "this chain of contexts",
                        place.clone(),
                    ));
                }
                match self.follow(url) {
                    Ok(inner) => {
                        waiting.extend(inner.iter().rev().cloned());
                        continue;
                    }
                    Err(why) => {
                        let message = format!("the context {} is not used: {why}", quote(url));
                        warnings.extend([Finding::new(
                            Rule::UnresolvedContext,
                            place.clone(),
                            message,
                        )]);
                    }
                }
            }
            resolved.push(layer);
        }
        Ok(resolved)
    }

    fn follow(&mut self, url: &str) -> &Result<Layers, String> {
        if self.by_url.len() > MAX_CACHED_URLS {
            self.by_url.clear();
        }
        self.by_url.entry_ref(url).or_insert_with(|| {
            let file = [IdentifierKind::Uri, IdentifierKind::System]
                .into_iter()
                .find_map(|kind| self.registry.catalogs.resolve(kind, url)?.target)
                .filter(Location::is_file)
                .ok_or("no catalog maps it to a file, and nothing is ever fetched")?;
            let layers = self.contexts.read(&file, &self.registry.limits);
            layers.map_err(|fault| format!("{}: {}", fault.place, fault.message))
        })
    }
}
