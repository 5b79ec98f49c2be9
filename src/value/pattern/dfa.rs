//! Compiling an XML Schema pattern to a lazy DFA, and running it.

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
use super::budget::{
    COMPILED_BYTES, CompileBudget, UNROLLED_CLASSES, UNROLLED_CLASSES_OF_ONE_REPEAT,
};
use super::parse::{ParsedPattern, PatternNode, Quantifier};

/// The size of each thread's cache of DFA states, beyond the minimum that the pattern needs.
const CACHE_BYTES: usize = 2 << 20;

/// A lazy DFA fails only at a quit byte or a limit on clearing its cache, and ours has neither.
const NEVER_GIVES_UP: &str = "the DFA is not configured to give up";

type NewCache = Box<dyn Fn() -> Cache + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// A lazy DFA over a pattern's alphabet, with a pool of caches for the threads that run it.
#[derive(Debug)]
pub(super) struct PatternDfa {
    alphabet: Alphabet,
    dfa: DFA,
    caches: Pool<Cache, NewCache>,
}

impl PatternDfa {
    /// `None` if the pattern is too large for a DFA.
    pub fn compile(syntax: &ParsedPattern, mut budget: CompileBudget) -> Option<Self> {
        if !is_worth_unrolling(&syntax.root) {
            return None;
        }
        let alphabet = Alphabet::new(&syntax.classes, &mut budget)?;
        let classes: Vec<_> =
            syntax.classes.iter().map(|class| alphabet.translate(class)).collect();
        let dfa = lazy_dfa(&lower(&syntax.root, &classes, &mut budget)?)?;
        let owner = dfa.clone();
        let new_cache: NewCache = Box::new(move || owner.create_cache());
        Some(Self { alphabet, dfa, caches: Pool::new(new_cache) })
    }

    pub fn stream(&self) -> DfaStream<'_> {
        let mut cache = self.caches.get();
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let state = self.dfa.start_state(&mut cache, &anchored).expect(NEVER_GIVES_UP);
        DfaStream { automaton: self, cache, state }
    }
}

/// How many character classes and repeats a part of a pattern has.
#[derive(Default)]
struct PatternSize {
    written_classes: u64,
    /// The classes once each repeat is written out, as `a{3}` is to `aaa`.
    unrolled_classes: u64,
    class_repeats: usize,
    group_repeats: usize,
}

impl PatternSize {
    fn of(node: &PatternNode) -> Self {
        match node {
            PatternNode::Class(_) => {
                Self { written_classes: 1, unrolled_classes: 1, ..Self::default() }
            }
            PatternNode::Sequence(parts) | PatternNode::Choice(parts) => {
                parts.iter().map(Self::of).fold(Self::default(), Self::plus)
            }
            PatternNode::Repeat(atom, count) => {
                let mut size = Self::of(atom);
                let copies = if count.max == Quantifier::UNBOUNDED { count.min } else { count.max };
                size.unrolled_classes = size.unrolled_classes.max(1).saturating_mul(copies.max(1));
                match **atom {
                    PatternNode::Class(_) => size.class_repeats += 1,
                    _ => size.group_repeats += 1,
                }
                size
            }
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            written_classes: self.written_classes + other.written_classes,
            unrolled_classes: self.unrolled_classes.saturating_add(other.unrolled_classes),
            class_repeats: self.class_repeats + other.class_repeats,
            group_repeats: self.group_repeats + other.group_repeats,
        }
    }
}

fn is_worth_unrolling(root: &PatternNode) -> bool {
    let size = PatternSize::of(root);
    let has_one_repeat = size.class_repeats == 1 && size.group_repeats == 0;
    let most = if has_one_repeat { UNROLLED_CLASSES_OF_ONE_REPEAT } else { UNROLLED_CLASSES };
    size.unrolled_classes <= size.written_classes + most
}

/// Converts a part of the pattern to the syntax tree of `regex_syntax`, over symbols.
fn lower(node: &PatternNode, classes: &[ClassUnicode], budget: &mut CompileBudget) -> Option<Hir> {
    let mut lower_all = |nodes: &[PatternNode]| -> Option<Vec<Hir>> {
        nodes.iter().map(|node| lower(node, classes, budget)).collect()
    };
    match node {
        PatternNode::Sequence(pieces) => Some(Hir::concat(lower_all(pieces)?)),
        PatternNode::Choice(branches) => Some(Hir::alternation(lower_all(branches)?)),
        PatternNode::Repeat(atom, count) => {
            let sub = Box::new(lower(atom, classes, budget)?);
            let min = count.min.try_into().ok()?;
            let max = if count.max == Quantifier::UNBOUNDED {
                None
            } else {
                Some(count.max.try_into().ok()?)
            };
            Some(Hir::repetition(Repetition { min, max, greedy: true, sub }))
        }
        PatternNode::Class(index) => {
            let class = classes.get(*index)?;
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

/// A match in progress. Its memory does not grow with the value, since a full cache is cleared.
pub(in crate::value) struct DfaStream<'a> {
    automaton: &'a PatternDfa,
    cache: PoolGuard<'a, Cache, NewCache>,
    state: LazyStateID,
}

impl DfaStream<'_> {
    /// Takes the next piece of the value.
    pub fn feed(&mut self, text: &str) {
        let PatternDfa { alphabet, dfa, .. } = self.automaton;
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
