//! Compiling and running an XML Schema pattern.

use std::panic::{RefUnwindSafe, UnwindSafe};

use regex_automata::Anchored;
use regex_automata::MatchKind;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::{Pool, PoolGuard};
use regex_automata::util::start;
use regex_syntax::hir::{Class, ClassUnicode, Hir, Repetition};

use super::alphabet::Alphabet;
use super::budget::{Budget, COMPILED_BYTES};
use super::parse::{Node, parse};

/// The room for the states that one thread has met, beyond the least that the pattern needs.
const CACHE_BYTES: usize = 2 << 20;

/// A lazy DFA fails only at a quit byte or a limit on clearing its cache, and ours has neither.
const NEVER_GIVES_UP: &str = "the DFA is not configured to give up";

type NewCache = Box<dyn Fn() -> Cache + Send + Sync + UnwindSafe + RefUnwindSafe>;

#[derive(Debug)]
pub(super) struct Automaton {
    alphabet: Alphabet,
    dfa: DFA,
    caches: Pool<Cache, NewCache>,
}

impl Automaton {
    pub fn compile(source: &str) -> Option<Self> {
        let mut budget = Budget::new();
        let syntax = parse(source, &mut budget)?;
        let alphabet = Alphabet::new(&syntax.classes, &mut budget)?;
        let classes: Vec<_> =
            syntax.classes.iter().map(|class| alphabet.translate(class)).collect();
        let dfa = lazy_dfa(&lower(&syntax.root, &classes, &mut budget)?)?;
        let owner = dfa.clone();
        let new_cache: NewCache = Box::new(move || owner.create_cache());
        Some(Self { alphabet, dfa, caches: Pool::new(new_cache) })
    }

    pub fn stream(&self) -> PatternStream<'_> {
        let mut cache = self.caches.get();
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let state = self.dfa.start_state(&mut cache, &anchored).expect(NEVER_GIVES_UP);
        PatternStream { automaton: self, cache, state }
    }
}

/// The pattern as `regex` would have parsed it, had it been written over symbols.
fn lower(node: &Node, classes: &[ClassUnicode], budget: &mut Budget) -> Option<Hir> {
    let mut lower_all = |nodes: &[Node]| -> Option<Vec<Hir>> {
        nodes.iter().map(|node| lower(node, classes, budget)).collect()
    };
    match node {
        Node::Sequence(pieces) => Some(Hir::concat(lower_all(pieces)?)),
        Node::Choice(branches) => Some(Hir::alternation(lower_all(branches)?)),
        Node::Repeat(atom, count) => {
            let sub = Box::new(lower(atom, classes, budget)?);
            Some(Hir::repetition(Repetition { min: count.min, max: count.max, greedy: true, sub }))
        }
        Node::Class(place) => {
            let class = classes.get(*place)?;
            budget.spend(class.ranges().len())?;
            Some(Hir::class(Class::Unicode(class.clone())))
        }
    }
}

fn lazy_dfa(hir: &Hir) -> Option<DFA> {
    let config = thompson::Config::new()
        .which_captures(WhichCaptures::None)
        .nfa_size_limit(Some(COMPILED_BYTES));
    let nfa = thompson::Compiler::new().configure(config).build_from_hir(hir).ok()?;
    // By default an earlier branch that matches would cut off the others, as `a` does in `a|ab`.
    let config = DFA::config().match_kind(MatchKind::All);
    let capacity = config.get_minimum_cache_capacity(&nfa).ok()? + CACHE_BYTES;
    DFA::builder().configure(config.cache_capacity(capacity)).build_from_nfa(nfa).ok()
}

/// A match under way. Its memory does not grow with the value: a full cache is cleared.
pub(crate) struct PatternStream<'a> {
    automaton: &'a Automaton,
    cache: PoolGuard<'a, Cache, NewCache>,
    state: LazyStateID,
}

impl PatternStream<'_> {
    /// Takes the next piece of the value.
    pub fn feed(&mut self, text: &str) {
        let Automaton { alphabet, dfa, .. } = self.automaton;
        let cache = &mut *self.cache;
        for c in text.chars() {
            if self.state.is_dead() {
                return;
            }
            for byte in alphabet.symbol(c).encode_utf8(&mut [0; 4]).bytes() {
                self.state = dfa.next_state(cache, self.state, byte).expect(NEVER_GIVES_UP);
            }
        }
    }

    /// Whether the pattern matches the whole of what was fed.
    #[allow(clippy::wrong_self_convention, reason = "the answer ends the stream")]
    pub fn is_match(mut self) -> bool {
        let end = self.automaton.dfa.next_eoi_state(&mut self.cache, self.state);
        end.expect(NEVER_GIVES_UP).is_match()
    }
}
