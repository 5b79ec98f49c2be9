//! The kinds of character that a pattern tells apart.
//!
//! Characters that are in the same classes of a pattern share one *symbol*. In UTF-8, `\w` takes
//! hundreds of states, and `\w{1,4000}` 4,000 times as many; over symbols, `\w` takes one. Symbols
//! are characters, numbered from zero, so that nearly always they are a byte long.

use std::ops::Range;

use hashbrown::HashMap;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::budget::CompileBudget;

/// Maps each character to its symbol. A *run* is a range of code points that no class divides.
#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first code point of each run, in ascending order from zero.
    starts: Vec<u32>,
    /// The symbol of each run.
    symbols: Vec<char>,
    /// The symbol of each ASCII character, which saves searching for its run.
    ascii: Vec<char>,
}

impl Alphabet {
    pub fn new(classes: &[ClassUnicode], budget: &mut CompileBudget) -> Option<Self> {
        let mut starts = vec![0];
        for range in classes.iter().flat_map(ClassUnicode::iter) {
            starts.extend([u32::from(range.start()), u32::from(range.end()) + 1]);
        }
        starts.sort();
        starts.dedup();
        let symbols = symbols_for(&kinds_of_runs(&starts, classes, budget)?)?;
        let ascii = ('\0'..='\x7F').map(|c| symbols[run_of(&starts, c)]).collect();
        Some(Self { starts, symbols, ascii })
    }

    #[inline]
    pub fn symbol(&self, c: char) -> char {
        match self.ascii.get(c as usize) {
            Some(&symbol) => symbol,
            None => self.symbols[run_of(&self.starts, c)],
        }
    }

    /// The symbols of one of the classes that the alphabet was made for.
    pub fn translate(&self, class: &ClassUnicode) -> ClassUnicode {
        let runs = class.iter().flat_map(|range| runs_of(&self.starts, range));
        let symbols = runs.map(|run| self.symbols[run]);
        ClassUnicode::new(symbols.map(|symbol| ClassUnicodeRange::new(symbol, symbol)))
    }
}

fn run_of(starts: &[u32], c: char) -> usize {
    starts.partition_point(|&start| start <= u32::from(c)) - 1
}

fn runs_of(starts: &[u32], range: &ClassUnicodeRange) -> Range<usize> {
    run_of(starts, range.start())..run_of(starts, range.end()) + 1
}

/// Gives each run a number, which is the same for runs that are in the same classes. Each class in
/// turn splits the existing groups, by giving new numbers to the runs that it contains.
fn kinds_of_runs(
    starts: &[u32],
    classes: &[ClassUnicode],
    budget: &mut CompileBudget,
) -> Option<Vec<usize>> {
    let mut kinds = vec![0; starts.len()];
    let mut unused = 1;
    for class in classes {
        let mut moves = HashMap::new();
        for run in class.iter().flat_map(|range| runs_of(starts, range)) {
            budget.spend(1)?;
            let fresh = unused + moves.len();
            kinds[run] = *moves.entry(kinds[run]).or_insert(fresh);
        }
        unused += moves.len();
    }
    Some(kinds)
}

/// Renumbers the kinds consecutively from zero.
fn symbols_for(kinds: &[usize]) -> Option<Vec<char>> {
    let mut known = HashMap::new();
    let mut symbols = Vec::with_capacity(kinds.len());
    for kind in kinds {
        let fresh = char::from_u32(u32::try_from(known.len()).ok()?)?;
        symbols.push(*known.entry(kind).or_insert(fresh));
    }
    Some(symbols)
}
