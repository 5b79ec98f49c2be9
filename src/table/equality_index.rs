//! A hash index that finds the rows with a given key in constant time.
//!
//! Keys take more memory than their cells, so the index stores row numbers, and rebuilds a row's
//! key to compare it. That costs four cache misses, so a list of ordinary length stores its short
//! keys.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

/// A list with more rows than this stores no keys.
const MAX_ROWS_WITH_STORED_KEYS: usize = 50_000;

/// A function that appends a row's key to a buffer, or returns false if the row has no key. Every
/// call on one index must pass the same function.
pub(crate) trait WriteKey: Fn(usize, &mut Vec<u8>) -> bool {}

impl<F: Fn(usize, &mut Vec<u8>) -> bool> WriteKey for F {}

/// Maps a key to its first row, and chains the other rows that have the same key.
#[derive(Debug)]
pub(crate) struct EqualityIndex {
    /// The first row of each short key; `None` in a long list.
    short: Option<HashMap<ShortKey, u32>>,
    /// The first row of each other key.
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// For each row, the next row with the same key. 0 ends the chain, since row 0 follows no row.
    next: Vec<u32>,
}

/// A key of at most 15 bytes, packed with its length into 128 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ShortKey {
    high: u64,
    low: u64,
}

impl ShortKey {
    /// `None` if the key is too long. Uses the end of `key` as scratch space, and restores it.
    #[inline]
    fn of(key: &mut Vec<u8>) -> Option<Self> {
        let length = key.len();
        if length >= size_of::<u128>() {
            return None;
        }
        key.extend_from_slice(&[0; size_of::<u128>()]);
        let packed = u128::from_be_bytes(*key.first_chunk()?) | length as u128;
        key.truncate(length);
        Some(Self { high: (packed >> 64) as u64, low: packed as u64 })
    }
}

/// Whether `row` has this key. Uses the end of `key` as scratch space, and restores it.
#[inline]
fn has_key(row: u32, key: &mut Vec<u8>, write_key: &impl WriteKey) -> bool {
    let length = key.len();
    let is_same = write_key(row as usize, key) && key[..length] == key[length..];
    key.truncate(length);
    is_same
}

impl EqualityIndex {
    /// Calls `on_keyless_row` for each row that has no key, from the last row to the first.
    pub fn build(
        rows: usize,
        write_key: impl WriteKey,
        mut on_keyless_row: impl FnMut(usize),
    ) -> Self {
        let hasher = DefaultHashBuilder::default();
        let mut short = (rows <= MAX_ROWS_WITH_STORED_KEYS).then(|| HashMap::with_capacity(rows));
        let mut table = HashTable::with_capacity(rows);
        let mut next = vec![0; rows];
        let rehash = |&row: &u32| {
            let mut key = Vec::new();
            write_key(row as usize, &mut key);
            hasher.hash_one(key.as_slice())
        };
        let mut key = Vec::new();
        // From the last row up, so that each chain runs in the order of the list.
        for row in (0..rows).rev() {
            key.clear();
            if !write_key(row, &mut key) {
                on_keyless_row(row);
                continue;
            }
            if let Some(short) = &mut short
                && let Some(key) = ShortKey::of(&mut key)
            {
                next[row] = short.insert(key, row as u32).unwrap_or(0);
                continue;
            }
            let hash = hasher.hash_one(key.as_slice());
            match table.entry(hash, |&known| has_key(known, &mut key, &write_key), rehash) {
                Entry::Occupied(known) => {
                    next[row] = std::mem::replace(known.into_mut(), row as u32)
                }
                Entry::Vacant(free) => _ = free.insert(row as u32),
            }
        }
        // If few cells are valid for the type, free the capacity reserved for the others.
        if table.len() < rows / 8 {
            table.shrink_to_fit(rehash);
        }
        if let Some(short) = &mut short
            && short.len() < rows / 8
        {
            short.shrink_to_fit();
        }
        Self { short, table, hasher, next }
    }

    /// The first row that has `key`.
    #[inline]
    pub fn first(&self, key: &mut Vec<u8>, write_key: impl WriteKey) -> Option<usize> {
        if let Some(short) = &self.short
            && let Some(key) = ShortKey::of(key)
        {
            return short.get(&key).map(|&row| row as usize);
        }
        let hash = self.hasher.hash_one(key.as_slice());
        self.table.find(hash, |&row| has_key(row, key, &write_key)).map(|&row| row as usize)
    }

    /// The next row that has the key of `row`.
    pub fn next_after(&self, row: usize) -> Option<usize> {
        Some(self.next[row] as usize).filter(|&next| next != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_of_every_length_find_their_rows_in_short_and_long_lists() {
        // Zeros pad a short key, so keys of zeros alone are the likeliest to be confused.
        const LENGTHS: usize = 20;
        let write_key = |row: usize, key: &mut Vec<u8>| {
            key.extend(vec![0; row % LENGTHS]);
            true
        };
        for rows in [2 * LENGTHS, MAX_ROWS_WITH_STORED_KEYS + 1] {
            let index = EqualityIndex::build(rows, write_key, drop);
            for length in 0..LENGTHS {
                assert_eq!(index.first(&mut vec![0; length], write_key), Some(length));
                assert_eq!(index.next_after(length), Some(length + LENGTHS));
                assert_eq!(index.first(&mut vec![1; length + 1], write_key), None);
            }
        }
    }
}
