//! The rows that have a key, in constant time.
//!
//! Keys would take more room than the cells that they come from, so the index holds only rows,
//! and writes a row's key again to compare it.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

/// Appends a row's key, and returns false for a row that has none.
/// Each call on one index is given the same.
pub(crate) trait WriteKey: Fn(usize, &mut Vec<u8>) -> bool {}

impl<F: Fn(usize, &mut Vec<u8>) -> bool> WriteKey for F {}

#[derive(Debug)]
pub(crate) struct EqualityIndex {
    /// The first row of each distinct key.
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// For each row, the next that has its key; 0, which cannot be next, if none has.
    next: Vec<u32>,
}

/// Works in the room after `key`, and leaves it as it was.
#[inline]
fn has_key(row: u32, key: &mut Vec<u8>, write_key: &impl WriteKey) -> bool {
    let length = key.len();
    let is_same = write_key(row as usize, key) && key[..length] == key[length..];
    key.truncate(length);
    is_same
}

impl EqualityIndex {
    /// `keyless` is told of each row that has no key, from the last up.
    pub fn build(rows: usize, write_key: impl WriteKey, mut keyless: impl FnMut(usize)) -> Self {
        let hasher = DefaultHashBuilder::default();
        let (mut table, mut next) = (HashTable::with_capacity(rows), vec![0; rows]);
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
                keyless(row);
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
        // A type that reads few of the cells must not cost the room of them all.
        if table.len() < rows / 8 {
            table.shrink_to_fit(rehash);
        }
        Self { table, hasher, next }
    }

    /// The first row that has `key`.
    #[inline]
    pub fn first(&self, key: &mut Vec<u8>, write_key: impl WriteKey) -> Option<usize> {
        let hash = self.hasher.hash_one(key.as_slice());
        self.table.find(hash, |&row| has_key(row, key, &write_key)).map(|&row| row as usize)
    }

    /// The next row that has the key of `row`.
    pub fn next_after(&self, row: usize) -> Option<usize> {
        Some(self.next[row] as usize).filter(|&next| next != 0)
    }
}
