//! A hash index for a column whose cells are sets.

use hashbrown::HashMap;

use crate::table::Table;
use crate::value::KeyEncoder;

/// Maps a value's key to the rows whose set contains the value.
#[derive(Debug)]
pub(super) struct MemberIndex(HashMap<Vec<u8>, Vec<usize>>);

impl MemberIndex {
    pub fn build(table: &Table, column: usize, encoder: KeyEncoder) -> Self {
        let mut index: HashMap<_, Vec<usize>> = HashMap::new();
        for (row, cell) in table.cells.column(column).enumerate() {
            for member in table.columns[column].shape.values(cell) {
                let mut key = Vec::new();
                if encoder.write_equality_key(&member, &mut key) {
                    let rows = index.entry(key).or_default();
                    if rows.last() != Some(&row) {
                        rows.push(row);
                    }
                }
            }
        }
        Self(index)
    }

    pub fn rows(&self, key: &[u8]) -> &[usize] {
        self.0.get(key).map_or(&[], Vec::as_slice)
    }
}
