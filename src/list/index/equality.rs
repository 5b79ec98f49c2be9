//! The rows that have a key, in constant time.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

const NUMBER: usize = size_of::<u32>();

#[derive(Debug)]
pub(crate) struct EqualityIndex {
    /// For each distinct key: its first row, its length, and its bytes.
    records: Vec<u8>,
    /// Where each record starts.
    table: HashTable<usize>,
    hasher: DefaultHashBuilder,
    /// For each row, the next that has its key; 0, which cannot be next, if none has.
    next: Vec<u32>,
}

fn number_at(records: &[u8], at: usize) -> u32 {
    records[at..].first_chunk().map_or(0, |bytes| u32::from_ne_bytes(*bytes))
}

fn key_at(records: &[u8], start: usize) -> &[u8] {
    &records[start + 2 * NUMBER..][..number_at(records, start + NUMBER) as usize]
}

impl EqualityIndex {
    /// `write_key` appends a row's key, and returns false for a row that has none.
    pub fn build(rows: usize, mut write_key: impl FnMut(usize, &mut Vec<u8>) -> bool) -> Self {
        let hasher = DefaultHashBuilder::default();
        let (mut records, mut table, mut next) =
            (Vec::new(), HashTable::with_capacity(rows), vec![0; rows]);
        let mut key = Vec::new();
        // From the last row up, so that each chain runs in the order of the list.
        for row in (0..rows).rev() {
            key.clear();
            if !write_key(row, &mut key) {
                continue;
            }
            let first_row = (row as u32).to_ne_bytes();
            let is_key = |&start: &usize| key_at(&records, start) == key;
            match table.entry(hasher.hash_one(key.as_slice()), is_key, |&start| {
                hasher.hash_one(key_at(&records, start))
            }) {
                Entry::Occupied(known) => {
                    next[row] = number_at(&records, *known.get());
                    records[*known.get()..][..NUMBER].copy_from_slice(&first_row);
                }
                Entry::Vacant(free) => {
                    free.insert(records.len());
                    records.extend(first_row);
                    records.extend((key.len() as u32).to_ne_bytes());
                    records.extend(&key);
                }
            }
        }
        Self { records, table, hasher, next }
    }

    /// The first row that has `key`.
    #[inline]
    pub fn first(&self, key: &[u8]) -> Option<usize> {
        let start = self
            .table
            .find(self.hasher.hash_one(key), |&start| key_at(&self.records, start) == key)?;
        Some(number_at(&self.records, *start) as usize)
    }

    /// All the rows that have `key`, in order.
    pub fn rows(&self, key: &[u8]) -> impl Iterator<Item = usize> + use<'_> {
        std::iter::successors(self.first(key), |&row| self.next_after(row))
    }

    /// The next row that has the key of `row`.
    pub fn next_after(&self, row: usize) -> Option<usize> {
        Some(self.next[row] as usize).filter(|&next| next != 0)
    }
}
