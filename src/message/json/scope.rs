//! The message, and the context that is in force at some place in it.

use std::sync::Arc;

use crate::finding::{Fault, Finding, Place};
use crate::json::{Context, Indexed, Json, Layer, Token};
use crate::judge::Judge;
use crate::set::Set;
use crate::source::{Limit, SourceText};
use crate::voice::Setting;

pub(super) struct Scope<'a, 't> {
    pub set: &'a Set,
    pub source: &'t SourceText,
    pub json: &'t Indexed<'t>,
    pub context: Context,
    /// It changes whenever the context does, so that the meanings of keys can be kept until then.
    pub generation: u64,
    /// The last context that was read, since a message may repeat one in each of its records.
    last_read: Option<ReadContext<'t>>,
}

struct ReadContext<'t> {
    written: &'t str,
    layers: Vec<Arc<Layer>>,
}

impl<'a, 't> Scope<'a, 't> {
    pub fn new(set: &'a Set, source: &'t SourceText, json: &'t Indexed<'t>) -> Self {
        Self {
            set,
            source,
            json,
            context: set.contexts.supplied.clone(),
            generation: 0,
            last_read: None,
        }
    }

    pub fn place(&self, token: Token<'_>) -> Place {
        self.source.place(token.span())
    }

    /// What [`Scope::leave`] returns to.
    #[inline]
    pub fn mark(&self) -> usize {
        self.context.0.len()
    }

    #[inline]
    pub fn leave(&mut self, mark: usize) {
        if self.mark() != mark {
            self.context.0.truncate(mark);
            self.generation += 1;
        }
    }

    /// Applies an object's own contexts, wherever among its keys they stand.
    pub fn enter(&mut self, object: Token<'t>, judge: &mut Judge<'_>) -> Result<(), Fault> {
        let (json, limits) = (self.json, &self.set.registry.limits);
        for member in json.members(object).filter(|member| member.key.text() == "@context") {
            if self.last_read.as_ref().is_none_or(|last| last.written != member.value.raw) {
                let layers = self.read(member.value, judge)?;
                self.last_read = Some(ReadContext { written: member.value.raw, layers });
            }
            self.context
                .0
                .extend(self.last_read.iter().flat_map(|last| last.layers.iter().cloned()));
            self.generation += 1;
            if self.mark() as u64
                > limits.get(Limit::Chain).saturating_add(limits.get(Limit::Depth))
            {
                return Err(limits.exceeded(
                    Limit::Chain,
                    "this chain of contexts",
                    self.place(member.key),
                ));
            }
        }
        Ok(())
    }

    fn read(&self, value: Token<'t>, judge: &mut Judge<'_>) -> Result<Vec<Arc<Layer>>, Fault> {
        let (set, mut read) = (self.set, Context::default());
        if !set.registry.limits.allows(Limit::ValueSize, value.raw.len()) {
            return Err(set.registry.limits.exceeded(
                Limit::ValueSize,
                "this context",
                self.place(value),
            ));
        }
        let warnings = match Layer::read(Json::within(self.source, value.raw)) {
            Ok(layers) => set.contexts.extend(&mut read, layers, &set.registry)?,
            Err(fault) => vec![*fault],
        };
        let help = format!(
            "map it to a local file in a catalog, or supply the file with {}",
            judge.voice().name(Setting::Context)
        );
        // A context that the user supplies is meant to stand for one that cannot be had.
        for warning in warnings
            .into_iter()
            .filter(|warning| warning.help.is_some() || set.contexts.supplied.0.is_empty())
        {
            judge.report_placed(Finding {
                help: warning.help.clone().or_else(|| Some(help.clone())),
                ..warning
            });
        }
        Ok(read.0)
    }
}
