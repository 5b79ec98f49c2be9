//! Pattern facets, in the dialects of XML Schema and JSON Schema.
//!
//! An XML Schema pattern is parsed, rewritten over an alphabet of the few kinds of character that
//! it tells apart, and run as a lazy DFA.

mod alphabet;
mod automaton;
mod blocks;
mod budget;
mod classes;
mod ecma;
mod parse;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use regex::Regex;

use automaton::Automaton;
pub(crate) use automaton::PatternStream;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// As the list or the schema writes it.
    pub source: String,
    engine: Engine,
}

#[derive(Clone, Debug)]
enum Engine {
    Xsd(Arc<Automaton>),
    Ecma(Regex),
}

impl Pattern {
    /// An XML Schema pattern, which must match the whole value. `None` if it cannot be evaluated.
    pub fn xsd(source: &str) -> Option<Self> {
        let engine = Engine::Xsd(Arc::new(Automaton::compile(source)?));
        Some(Self { source: source.to_owned(), engine })
    }

    /// A JSON Schema pattern, which may match anywhere. `None` if it cannot be evaluated.
    pub fn ecma(source: &str) -> Option<Self> {
        let engine = Engine::Ecma(ecma::compile(source)?);
        Some(Self { source: source.to_owned(), engine })
    }

    pub fn matches(&self, text: &str) -> bool {
        match &self.engine {
            Engine::Xsd(automaton) => {
                let mut stream = automaton.stream();
                stream.feed(text);
                stream.is_match()
            }
            Engine::Ecma(regex) => regex.is_match(text),
        }
    }

    /// Starts to match a value that comes in pieces. `None` only for a JSON Schema pattern.
    pub fn stream(&self) -> Option<PatternStream<'_>> {
        match &self.engine {
            Engine::Xsd(automaton) => Some(automaton.stream()),
            Engine::Ecma(_) => None,
        }
    }
}
