//! Pattern facets, in the dialects of XML Schema and JSON Schema.
//!
//! A [`Pattern`] in XML Schema's dialect is parsed, rewritten over an alphabet of the few kinds of
//! character that it tells apart, and run as a lazy DFA. If its quantifiers are too large for a
//! DFA, it is matched with counters instead. A [`PatternStream`] matches a value that comes in
//! pieces.

mod alphabet;
#[expect(clippy::single_range_in_vec_init, reason = "a class is a list of ranges, often of one")]
mod blocks;
mod budget;
mod classes;
mod counting;
mod dfa;
mod ecma;
mod parse;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use regex::Regex;

use budget::CompileBudget;
use counting::{CountingAutomaton, CountingStream};
use dfa::{DfaStream, PatternDfa};

/// A compiled regular expression, which threads can share.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// As the list or the schema writes it.
    pub source: String,
    engine: Engine,
}

/// The matcher that a pattern was compiled for.
#[derive(Clone, Debug)]
enum Engine {
    Dfa(Arc<PatternDfa>),
    Counting(Arc<CountingAutomaton>),
    Ecma(Regex),
}

impl Pattern {
    /// An XML Schema pattern, which must match the whole value. `None` if it cannot be evaluated.
    pub fn xsd(source: &str) -> Option<Self> {
        let mut budget = CompileBudget::new();
        let syntax = parse::parse(source, &mut budget)?;
        let engine = match PatternDfa::compile(&syntax, budget) {
            Some(automaton) => Engine::Dfa(Arc::new(automaton)),
            None => Engine::Counting(Arc::new(CountingAutomaton::new(syntax))),
        };
        Some(Self { source: source.to_owned(), engine })
    }

    /// A JSON Schema pattern, which may match anywhere. `None` if it cannot be evaluated.
    pub fn ecma(source: &str) -> Option<Self> {
        let engine = Engine::Ecma(ecma::compile(source)?);
        Some(Self { source: source.to_owned(), engine })
    }

    pub(super) fn outcome(&self, text: &str) -> PatternOutcome {
        let mut stream = match &self.engine {
            Engine::Dfa(automaton) => PatternStream::Dfa(automaton.stream()),
            Engine::Counting(automaton) => PatternStream::Counting(automaton.stream()),
            Engine::Ecma(regex) => return PatternOutcome::of(regex.is_match(text)),
        };
        stream.feed(text);
        stream.finish()
    }

    /// Starts to match a value that comes in pieces. `None` only for a JSON Schema pattern.
    pub(super) fn stream(&self) -> Option<PatternStream<'_>> {
        match &self.engine {
            Engine::Dfa(automaton) => Some(PatternStream::Dfa(automaton.stream())),
            Engine::Counting(automaton) => Some(PatternStream::Counting(automaton.stream())),
            Engine::Ecma(_) => None,
        }
    }
}

/// Whether a pattern matches a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PatternOutcome {
    Match,
    Mismatch,
    /// Matching with counters ran out of steps, because the pattern is too ambiguous for this
    /// value.
    Undecided,
}

impl PatternOutcome {
    fn of(is_match: bool) -> Self {
        if is_match { Self::Match } else { Self::Mismatch }
    }

    /// The outcome of patterns of which any one must match.
    #[inline]
    pub fn any(alternatives: impl Iterator<Item = Self>) -> Self {
        let mut outcome = Self::Mismatch;
        for alternative in alternatives {
            match alternative {
                Self::Match => return Self::Match,
                Self::Mismatch => {}
                Self::Undecided => outcome = Self::Undecided,
            }
        }
        outcome
    }
}

/// The match of a value that comes in pieces.
pub(super) enum PatternStream<'a> {
    Dfa(DfaStream<'a>),
    Counting(CountingStream<'a>),
}

impl PatternStream<'_> {
    #[inline]
    pub fn feed(&mut self, piece: &str) {
        match self {
            Self::Dfa(stream) => stream.feed(piece),
            Self::Counting(stream) => stream.feed(piece),
        }
    }

    #[inline]
    pub fn finish(self) -> PatternOutcome {
        match self {
            Self::Dfa(stream) => PatternOutcome::of(stream.is_match()),
            Self::Counting(stream) => stream.finish(),
        }
    }
}
