//! Finding the cell that a wrong value probably misspells, at a cost independent of the list's
//! length.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use crate::table::{EqualityIndex, Table, WriteKey};
use crate::text::nearest;

/// The most distinct characters that are tried in place of a wrong one.
const MAX_ALPHABET_CHARS: usize = 48;
/// The longest value, in characters, for which all single edits are tried.
const MAX_EDITED_CHARS: usize = 24;
/// A list of at most this many rows may be scanned.
pub(crate) const MAX_SCANNED_ROWS: usize = 400;

/// A column, indexed without regard to letter case, spaces and leading zeros.
#[derive(Debug)]
pub(crate) struct SpellingIndex {
    column: usize,
    index: EqualityIndex,
    alphabet: Vec<char>,
}

/// Appends the folded form of `text`. Folding removes what people and spreadsheets change by
/// accident: letter case, spaces, leading zeros, a final `.0` and lookalike letters.
fn fold(text: &str, folded: &mut Vec<u8>) {
    let text = text.trim();
    let whole = text.strip_suffix(".0").unwrap_or(text);
    if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return folded.extend(
            &whole.as_bytes()[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..],
        );
    }
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        let start = folded.len();
        folded.extend(text.as_bytes());
        return folded[start..].make_ascii_lowercase();
    }
    let is_visible = |c: &char| !c.is_whitespace() && !matches!(c, '\u{200B}' | '\u{FEFF}');
    folded.extend(
        text.nfkc()
            .filter(is_visible)
            .flat_map(char::to_lowercase)
            .map(|c| ascii_lookalike(c).unwrap_or(c))
            .collect::<String>()
            .into_bytes(),
    );
}

/// The ASCII letter, in lower case, that a letter of another script looks like in either case.
/// Unicode Technical Standard 39 has the table.
pub(crate) fn ascii_lookalike(letter: char) -> Option<char> {
    if letter.is_ascii() {
        return None;
    }
    letter.to_uppercase().chain(letter.to_lowercase()).find_map(|form| {
        let skeleton: Vec<_> = unicode_security::skeleton(form.encode_utf8(&mut [0; 4])).collect();
        match skeleton[..] {
            // That standard maps a capital I to a small L.
            ['l'] if form.is_uppercase() => Some('i'),
            [ascii] if ascii.is_ascii_alphabetic() => Some(ascii.to_ascii_lowercase()),
            _ => None,
        }
    })
}

fn folded(text: &str) -> String {
    let mut folded = Vec::new();
    fold(text, &mut folded);
    String::from_utf8_lossy(&folded).into_owned()
}

fn row_key(table: &Table, column: usize) -> impl WriteKey {
    move |row: usize, key: &mut Vec<u8>| {
        let start = key.len();
        fold(table.cells.text(row, column), key);
        key.len() > start
    }
}

impl SpellingIndex {
    pub fn build(table: &Table, column: usize) -> Self {
        let rows = table.cells.len();
        let sample: String = (0..rows)
            .step_by(rows / 256 + 1)
            .map(|row| folded(table.cells.text(row, column)))
            .collect();
        let alphabet =
            sample.chars().collect::<BTreeSet<_>>().into_iter().take(MAX_ALPHABET_CHARS).collect();
        Self { column, index: EqualityIndex::build(rows, row_key(table, column), drop), alphabet }
    }

    /// The row whose cell differs from `value` only in case, spaces or leading zeros.
    pub fn find_folded(&self, value: &str, table: &Table) -> Option<usize> {
        let mut key = Vec::new();
        fold(value, &mut key);
        self.index.first(&mut key, row_key(table, self.column))
    }

    /// The next row whose cell has the same folded form as the cell of `row`.
    pub fn next_with_same_folding(&self, row: usize) -> Option<usize> {
        self.index.next_after(row)
    }

    /// A row whose cell is one edit away from `value`, or a few edits in a short list.
    pub fn find_nearest(&self, value: &str, table: &Table) -> Option<usize> {
        let column = self.column;
        if table.cells.len() <= MAX_SCANNED_ROWS {
            let cell = nearest(value, table.cells.column(column))?;
            return table.cells.column(column).position(|other| other == cell);
        }
        let folded = folded(value);
        if !(3..=MAX_EDITED_CHARS).contains(&folded.chars().count()) {
            return None;
        }
        let mut candidate = Vec::new();
        let mut probe = |before: &str, middle: &[char], after: &str| {
            candidate.clear();
            candidate.extend(before.as_bytes());
            for c in middle {
                candidate.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
            candidate.extend(after.as_bytes());
            self.index.first(&mut candidate, row_key(table, column))
        };
        // Start at the end, where typos are likelier. Try a swap, a deletion, a replacement and an
        // insertion.
        (0..=folded.len()).rev().filter(|&at| folded.is_char_boundary(at)).find_map(|at| {
            let (before, rest) = folded.split_at(at);
            let mut ahead = rest.chars();
            let (first, after_first) = (ahead.next(), ahead.as_str());
            let swapped = first
                .zip(ahead.next())
                .and_then(|(first, second)| probe(before, &[second, first], ahead.as_str()));
            swapped.or_else(|| probe(before, &[], after_first)).or_else(|| {
                self.alphabet.iter().find_map(|&c| {
                    probe(before, &[c], after_first).or_else(|| probe(before, &[c], rest))
                })
            })
        })
    }
}
