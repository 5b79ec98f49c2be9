//! What has changed between two versions of a list, of any two kinds.

use std::collections::VecDeque;
use std::sync::Arc;
use std::{fmt, io};

use hashbrown::HashMap;
use serde::Serialize;

use crate::Error;
use crate::finding::ColumnValue;
use crate::matching::IndexedList;
use crate::report::json::{JsonEntry, write_pretty};
use crate::table::{Entry, Table};
use crate::text::{fold_name, printable_name, quote, quote_all};
use crate::value::Comparison;

/// The result of [`CodeList::diff`](crate::CodeList::diff). It displays with the removed entries
/// first, since messages that use them become invalid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diff {
    /// The entries that only the old list has.
    pub removed: Vec<Entry>,
    /// The entries that only the new list has.
    pub added: Vec<Entry>,
    /// The entries that differ in a column that both lists have.
    pub changed: Vec<Change>,
    /// The columns with cells that only the old list has.
    pub removed_columns: Vec<String>,
    /// The columns with cells that only the new list has.
    pub added_columns: Vec<String>,
}

/// An entry that is in both lists, and differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// The cells that paired the two, as the new list has them.
    pub key: Vec<ColumnValue>,
    /// The entry in the old list.
    pub old: Entry,
    /// The entry in the new list.
    pub new: Entry,
    /// The cells that differ.
    pub cells: Vec<CellChange>,
}

/// A cell that differs. An undefined cell is the same as an empty one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellChange {
    /// The column's name in the new list.
    pub column: String,
    /// The cell in the old list.
    pub old: String,
    /// The cell in the new list.
    pub new: String,
}

/// The indexes of one column in the old list and in the new list.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PairedColumn {
    old: usize,
    new: usize,
}

#[derive(Clone, Copy)]
enum Side {
    Old,
    New,
}

/// Two lists, and which of their columns correspond.
struct ListPairing<'a> {
    old: &'a Table,
    new: &'a Table,
    columns: Vec<PairedColumn>,
}

impl<'a> ListPairing<'a> {
    /// Pairs columns by well-known meaning, then by name, then by label. The two `#code` columns
    /// are paired last, if both are still free.
    fn new(old: &'a Table, new: &'a Table) -> Self {
        let tests: [&dyn Fn(usize, usize) -> bool; 5] = [
            &|a, b| {
                old.columns[a].well_known.is_some()
                    && old.columns[a].well_known == new.columns[b].well_known
            },
            &|a, b| old.columns[a].name == new.columns[b].name,
            &|a, b| {
                old.columns[a].label.as_ref() == Some(&new.columns[b].name)
                    || new.columns[b].label.as_ref() == Some(&old.columns[a].name)
            },
            // A name may have lost its spaces to become a genericode Id.
            &|a, b| fold_name(&old.columns[a].name) == fold_name(&new.columns[b].name),
            &|a, b| a == old.code_column() && b == new.code_column(),
        ];
        let (mut partners, mut is_taken) =
            (vec![None; old.columns.len()], vec![false; new.columns.len()]);
        for is_same in tests {
            for (a, partner) in
                partners.iter_mut().enumerate().filter(|(_, partner)| partner.is_none())
            {
                *partner = (0..is_taken.len()).find(|&b| !is_taken[b] && is_same(a, b));
                if let Some(b) = *partner {
                    is_taken[b] = true;
                }
            }
        }
        Self {
            old,
            new,
            columns: partners
                .into_iter()
                .enumerate()
                .filter_map(|(old, new)| Some(PairedColumn { old, new: new? }))
                .collect(),
        }
    }

    /// The columns that pair entries when the user names none.
    fn default_key(&self) -> Vec<PairedColumn> {
        let of_old = |columns: &[usize]| {
            columns
                .iter()
                .map(|&column| self.columns.iter().find(|pair| pair.old == column).copied())
                .collect()
        };
        let of_new = |columns: &[usize]| {
            columns
                .iter()
                .map(|&column| self.columns.iter().find(|pair| pair.new == column).copied())
                .collect()
        };
        let codes = PairedColumn { old: self.old.code_column(), new: self.new.code_column() };
        // Messages carry the code, so a key on the code column is preferred to other keys.
        let code_is_key =
            |table: &Table| table.keys.iter().any(|key| key.columns == [table.code_column()]);
        let mut declared = self
            .old
            .keys
            .iter()
            .map(|key| of_old(&key.columns))
            .chain(self.new.keys.iter().map(|key| of_new(&key.columns)));
        let by_code = (self.columns.contains(&codes)
            && (code_is_key(self.old) || code_is_key(self.new)))
        .then(|| vec![codes]);
        by_code
            .or_else(|| declared.find_map(|key: Option<Vec<_>>| key))
            .or_else(|| of_old(&[codes.old]))
            .unwrap_or_else(|| vec![codes])
    }

    /// Bytes that are equal when the cells are equal. Cells compare as typed values if a list gives
    /// their column a type other than string, and otherwise as text.
    fn fingerprint(&self, side: Side, row: usize, columns: &[PairedColumn]) -> Vec<u8> {
        let mut key = Vec::new();
        for pair in columns {
            let (old, new) =
                (self.old.columns[pair.old].value_type, self.new.columns[pair.new].value_type);
            let cell = match side {
                Side::Old => self.old.cells.text(row, pair.old),
                Side::New => self.new.cells.text(row, pair.new),
            };
            let comparison = Comparison::for_equality(old, new);
            let reading = if let Side::Old = side { comparison.value } else { comparison.cell };
            let typed = reading.key(cell).filter(|_| !comparison.compared_as.is_text());
            let bytes = typed.as_deref().unwrap_or(cell.as_bytes());
            key.push(typed.is_some().into());
            key.extend(bytes.len().to_ne_bytes().iter().chain(bytes));
        }
        key
    }

    /// Pairs, in order, the rows still without a partner that agree in `columns`.
    fn pair_rows(
        &self,
        columns: &[PairedColumn],
        partners: &mut [Option<usize>],
        is_taken: &mut [bool],
    ) {
        let mut free: HashMap<_, VecDeque<_>> = HashMap::new();
        for row in (0..is_taken.len()).filter(|&row| !is_taken[row]) {
            free.entry(self.fingerprint(Side::New, row, columns)).or_default().push_back(row);
        }
        for (row, partner) in
            partners.iter_mut().enumerate().filter(|(_, partner)| partner.is_none())
        {
            *partner = free
                .get_mut(&self.fingerprint(Side::Old, row, columns))
                .and_then(VecDeque::pop_front);
            if let Some(new_row) = *partner {
                is_taken[new_row] = true;
            }
        }
    }

    /// Whether neither list declares a key or a code column, and the values of `key` repeat, as a
    /// make does in a list of vehicle models.
    fn needs_wider_key(&self, key: &[PairedColumn]) -> bool {
        let declares_none =
            |table: &Table| table.keys.is_empty() && table.declared_code_column().is_none();
        declares_none(self.old) && declares_none(self.new) && !self.is_unique(key)
    }

    fn is_unique(&self, key: &[PairedColumn]) -> bool {
        [(Side::Old, self.old), (Side::New, self.new)].into_iter().all(|(side, table)| {
            let rows = 0..table.cells.len();
            let distinct: hashbrown::HashSet<_> =
                rows.map(|row| self.fingerprint(side, row, key)).collect();
            distinct.len() == table.cells.len()
        })
    }

    /// Adds columns to an undeclared key until it tells the rows of each list apart. Otherwise one
    /// vehicle model replaced by another of the same make would be shown as a changed entry.
    fn widen_key(&self, mut key: Vec<PairedColumn>) -> Vec<PairedColumn> {
        let others: Vec<_> =
            self.columns.iter().filter(|pair| !key.contains(pair)).copied().collect();
        for next in others {
            if !self.needs_wider_key(&key) {
                break;
            }
            key.push(next);
        }
        key
    }

    /// The column that the user named as part of the key.
    fn named_column(&self, name: &str) -> Result<PairedColumn, Error> {
        let column_of = |table: &Table| {
            table.column(name).ok_or_else(|| {
                Error::Request(format!(
                    "{} has no column {}; its columns are {}",
                    table.name(),
                    quote(name),
                    table.column_names()
                ))
            })
        };
        Ok(PairedColumn { old: column_of(self.old)?, new: column_of(self.new)? })
    }

    /// The names of the columns with cells that only one list has.
    fn unpaired_columns(&self, side: Side) -> Vec<String> {
        let (table, paired): (_, Vec<_>) = match side {
            Side::Old => (self.old, self.columns.iter().map(|pair| pair.old).collect()),
            Side::New => (self.new, self.columns.iter().map(|pair| pair.new).collect()),
        };
        (0..table.columns.len())
            .filter(|column| !paired.contains(column))
            .filter(|&column| table.cells.column(column).any(|cell| !cell.is_empty()))
            .map(|column| table.columns[column].name.clone())
            .collect()
    }

    fn changed_cells(&self, old_row: usize, new_row: usize) -> Vec<CellChange> {
        let differs = |pair: &PairedColumn| {
            self.fingerprint(Side::Old, old_row, &[*pair])
                != self.fingerprint(Side::New, new_row, &[*pair])
        };
        let change = |pair: PairedColumn| CellChange {
            column: self.new.columns[pair.new].name.clone(),
            old: self.old.cells.text(old_row, pair.old).to_owned(),
            new: self.new.cells.text(new_row, pair.new).to_owned(),
        };
        self.columns.iter().copied().filter(differs).map(change).collect()
    }
}

impl Diff {
    pub(super) fn new(
        old: &Arc<IndexedList>,
        new: &Arc<IndexedList>,
        key: &[&str],
    ) -> Result<Self, Error> {
        let (old, new) = (&old.table, &new.table);
        let pairing = ListPairing::new(old, new);
        let key = if key.is_empty() {
            pairing.widen_key(pairing.default_key())
        } else {
            key.iter().map(|name| pairing.named_column(name)).collect::<Result<_, Error>>()?
        };
        let mut partners = vec![None; old.cells.len()];
        let mut is_taken = vec![false; new.cells.len()];
        // If a key repeats, entries that are equal in every column are paired first.
        let all_columns = [key.as_slice(), &pairing.columns].concat();
        pairing.pair_rows(&all_columns, &mut partners, &mut is_taken);
        pairing.pair_rows(&key, &mut partners, &mut is_taken);

        let added = (0..is_taken.len()).filter(|&row| !is_taken[row]);
        let mut diff = Self {
            added: added.map(|row| Entry::new(new, row)).collect(),
            removed_columns: pairing.unpaired_columns(Side::Old),
            added_columns: pairing.unpaired_columns(Side::New),
            ..Self::default()
        };
        for (old_row, partner) in partners.into_iter().enumerate() {
            let Some(new_row) = partner else {
                diff.removed.push(Entry::new(old, old_row));
                continue;
            };
            let now = |pair: &PairedColumn| {
                ColumnValue::new(&new.columns[pair.new].name, new.cells.text(new_row, pair.new))
            };
            let cells = pairing.changed_cells(old_row, new_row);
            if !cells.is_empty() {
                diff.changed.push(Change {
                    key: key.iter().map(now).collect(),
                    old: Entry::new(old, old_row),
                    new: Entry::new(new, new_row),
                    cells,
                });
            }
        }
        Ok(diff)
    }

    /// Whether the lists have no difference.
    pub fn is_empty(&self) -> bool {
        self.removed.len()
            + self.added.len()
            + self.changed.len()
            + self.removed_columns.len()
            + self.added_columns.len()
            == 0
    }

    /// Writes `{"removed": [...], "added": [...], "changed": [...]}`, and the columns likewise.
    pub fn write_json(&self, mut out: impl io::Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct JsonChange<'a> {
            old: JsonEntry<'a>,
            new: JsonEntry<'a>,
            columns: Vec<&'a str>,
        }
        #[derive(Serialize)]
        struct JsonDiff<'a> {
            removed: Vec<JsonEntry<'a>>,
            added: Vec<JsonEntry<'a>>,
            changed: Vec<JsonChange<'a>>,
            removed_columns: &'a [String],
            added_columns: &'a [String],
        }
        let changed = self.changed.iter().map(|change| JsonChange {
            old: JsonEntry(&change.old),
            new: JsonEntry(&change.new),
            columns: change.cells.iter().map(|cell| cell.column.as_str()).collect(),
        });
        let (removed, added) = (
            self.removed.iter().map(JsonEntry).collect(),
            self.added.iter().map(JsonEntry).collect(),
        );
        let json = JsonDiff {
            removed,
            added,
            changed: changed.collect(),
            removed_columns: &self.removed_columns,
            added_columns: &self.added_columns,
        };
        write_pretty(&json, &mut out)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.removed.iter().try_for_each(|entry| writeln!(f, "- {}", entry.describe()))?;
        self.added.iter().try_for_each(|entry| writeln!(f, "+ {}", entry.describe()))?;
        for change in &self.changed {
            let key: Vec<_> = change.key.iter().map(ToString::to_string).collect();
            let cells: Vec<_> = change
                .cells
                .iter()
                .map(|cell| {
                    format!(
                        "{} {} → {}",
                        printable_name(&cell.column),
                        quote(&cell.old),
                        quote(&cell.new)
                    )
                })
                .collect();
            writeln!(f, "~ {}: {}", key.join(", "), cells.join(", "))?;
        }
        for (columns, how) in [(&self.removed_columns, "removed"), (&self.added_columns, "added")] {
            if !columns.is_empty() {
                writeln!(f, "columns {how}: {}", quote_all(columns))?;
            }
        }
        if self.is_empty() {
            return writeln!(f, "no difference");
        }
        let (removed, added, changed) = (self.removed.len(), self.added.len(), self.changed.len());
        writeln!(f, "{removed} removed, {added} added, {changed} changed")
    }
}
