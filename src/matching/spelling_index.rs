//! Finding the cells that a wrong value may misspell, at a cost independent of the list's
//! length.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use crate::table::{EqualityIndex, Table, WriteKey};
use crate::text::all_nearest;

/// The most distinct characters that are tried in place of a wrong one.
const MAX_ALPHABET_CHARS: usize = 72;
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
        // As in 09A. The last digit of the number stays.
        let zeros = text
            .as_bytes()
            .windows(2)
            .take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit());
        folded.extend(&text.as_bytes()[zeros.count()..]);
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
        // A sample would miss a rare letter, and with it a code that is as near as the others.
        let mut is_used = [false; 256];
        for byte in table.cells.column(column).flat_map(str::bytes) {
            is_used[usize::from(byte.to_ascii_lowercase())] = true;
        }
        let ascii = (b'!'..=b'~').filter(|&byte| is_used[usize::from(byte)]).map(char::from);
        let used: BTreeSet<_> = ascii.chain(sample.chars()).collect();
        let alphabet = used.into_iter().take(MAX_ALPHABET_CHARS).collect();
        Self { column, index: EqualityIndex::build(rows, row_key(table, column), drop), alphabet }
    }

    /// The first rows whose cells differ from `value` only in case, spaces or leading zeros.
    pub fn find_folded(&self, value: &str, table: &Table) -> Vec<usize> {
        let mut key = Vec::new();
        fold(value, &mut key);
        let first = self.index.first(&mut key, row_key(table, self.column));
        let rows = std::iter::successors(first, |&row| self.index.next_after(row));
        rows.take(MAX_SCANNED_ROWS).collect()
    }

    /// The next row whose cell has the same folded form as the cell of `row`.
    pub fn next_with_same_folding(&self, row: usize) -> Option<usize> {
        self.index.next_after(row)
    }

    /// The rows whose cells are nearest to `value`, in order: one edit away, or a few edits in a
    /// short list.
    pub fn find_nearest(&self, value: &str, table: &Table) -> Vec<usize> {
        if table.cells.len() <= MAX_SCANNED_ROWS {
            let text = |row| table.cells.text(row, self.column);
            return all_nearest(value, 0..table.cells.len(), text);
        }
        let folded = folded(value);
        if !(3..=MAX_EDITED_CHARS).contains(&folded.chars().count()) {
            return Vec::new();
        }
        let (mut candidate, mut rows) = (Vec::new(), BTreeSet::new());
        let mut probe = |before: &str, middle: &[char], after: &str| {
            candidate.clear();
            candidate.extend(before.as_bytes());
            for c in middle {
                candidate.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
            candidate.extend(after.as_bytes());
            rows.extend(self.index.first(&mut candidate, row_key(table, self.column)));
        };
        // At each place, try a swap, a deletion, a replacement and an insertion.
        for at in (0..=folded.len()).filter(|&at| folded.is_char_boundary(at)) {
            let (before, rest) = folded.split_at(at);
            let mut ahead = rest.chars();
            let (first, after_first) = (ahead.next(), ahead.as_str());
            if let Some((first, second)) = first.zip(ahead.next()) {
                probe(before, &[second, first], ahead.as_str());
            }
            probe(before, &[], after_first);
            for &c in &self.alphabet {
                probe(before, &[c], after_first);
                probe(before, &[c], rest);
            }
        }
        rows.into_iter().collect()
    }
}
