//! Warnings about what a converted list leaves out, or holds in a form that can change a verdict.

use super::conversion::ListWriter;
use crate::finding::{Finding, Rule};
use crate::table::{CellShape, WellKnownColumn};
use crate::text::{quote, quote_all};
use crate::value::{Builtin, KeyEncoder, ValueType, WhiteSpace};

impl ListWriter<'_> {
    /// Records that the new file leaves out `what`, a noun phrase.
    pub fn record_loss(&mut self, what: &str) {
        self.losses.push(what.to_owned());
    }

    /// Records that the columns for which `is_lost` holds lose their `what`, such as "types".
    pub fn record_column_loss(&mut self, what: &str, is_lost: impl Fn(usize) -> bool) {
        let names: Vec<_> = self
            .columns()
            .filter(|&column| is_lost(column))
            .map(|column| &self.table.columns[column].name)
            .collect();
        if !names.is_empty() {
            self.record_loss(&format!("the {what} of {}", quote_all(&names)));
        }
    }

    pub fn record_validity_loss(&mut self) {
        if !self.table.metadata.validity.is_unlimited() {
            self.record_loss("the period of validity");
        }
    }

    /// Records the loss of labels and languages, for a format that has only a column's name.
    pub fn record_label_loss(&mut self, keeps_language: impl Fn(usize) -> bool) {
        let columns = &self.table.columns;
        self.record_column_loss("languages", |column| {
            columns[column].language.is_some() && !keeps_language(column)
        });
        self.record_column_loss("labels", |column| {
            columns[column].label.as_ref().is_some_and(|label| *label != columns[column].name)
        });
    }

    /// Warns that sets and documents become text, for a format whose cells are single values.
    /// `is_kept` says which columns are written.
    pub fn warn_of_structured_cells(&mut self, is_kept: impl Fn(usize) -> bool) {
        let table = self.table;
        for column in self.columns().filter(|&column| is_kept(column)) {
            let name = quote(&table.columns[column].name);
            let message = match table.columns[column].shape {
                CellShape::Single => continue,
                CellShape::Set(_) => {
                    format!(
                        "the sets of {name} become JSON text, which their members no longer match"
                    )
                }
                CellShape::Json => format!("the documents of {name} become JSON text"),
            };
            self.warn(table.place.clone(), message);
        }
    }

    /// Records the loss of all identifiers except `kept`, for a format that cannot hold them all.
    pub fn record_identifier_loss(&mut self, kept: &[&str]) {
        let others = self.table.metadata.identifiers().filter(|own| !kept.contains(own));
        let others = quote_all(others);
        if self.options.uri.is_none() && !others.is_empty() {
            self.record_loss(&format!("the identifiers {others}"));
        }
    }

    /// Warns if giving an untyped column the type `new` can change a match. By Rule 4-17, an
    /// untyped cell is read in the type of the value that it is compared with.
    pub fn warn_of_new_type(&mut self, column: usize, new: Builtin) {
        let (table, definition) = (self.table, &self.table.columns[column]);
        if definition.value_type.is_some() {
            return;
        }
        let effect = if matches!(definition.well_known, Some(WellKnownColumn::RangeEnd(_))) {
            Some("a value of an unrelated type is compared with it as text".to_owned())
        } else {
            describe_lost_match(table.cells.column(column))
        };
        let Some(effect) = effect else { return };
        let message =
            format!("the column {} gets the type {new}, so {effect}", quote(&definition.name));
        let finding = Finding::new(Rule::LossyConversion, table.place.clone(), message);
        self.warnings
            .push(finding.advise("in the new file, give it the type that its values have"));
    }

    /// All warnings, including one that lists everything that was left out.
    pub fn finish(mut self) -> Vec<Finding> {
        let table = self.table;
        self.record_column_loss("restrictions", |column| {
            let definition = &table.columns[column];
            let has_own_spaces = definition.value_type.is_some_and(|of| of != of.builtin.into());
            !definition.facets.is_empty() || definition.schema_type.is_some() || has_own_spaces
        });
        self.record_column_loss("types", |column| table.columns[column].unknown_type.is_some());
        if !table.foreign_keys.is_empty() {
            self.record_loss("references to keys");
        }
        if !table.periods.is_empty() {
            self.record_loss("the periods of validity of single codes");
        }
        if table.metadata.is_partial && !self.marks_partial {
            self.record_loss("the mark that the list is partial");
        }
        if !self.losses.is_empty() {
            let message = format!("the new file leaves out {}", self.losses.join("; "));
            self.warn(table.place.clone(), message);
        }
        self.warnings.extend(self.row_warnings.into_vec());
        self.warnings
    }
}

/// Describes a match that is lost when untyped cells become strings: some cell has white space to
/// collapse, or is a typed value that is not in canonical form.
fn describe_lost_match<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<String> {
    use Builtin::{Boolean, Date, DateTime, Decimal, Double, Duration, HexBinary, Time};
    let cells = cells.filter(|cell| !cell.is_empty());
    if let Some(cell) = cells.clone().find(|cell| WhiteSpace::Collapse.apply(cell) != *cell) {
        return Some(format!("the white space in {} now counts", quote(cell)));
    }
    // Many codes are valid in these types by chance, so a type counts only if all cells are.
    let by_column = [Boolean, Double, HexBinary]
        .into_iter()
        .filter(|&of| cells.clone().all(|cell| ValueType::from(of).is_lexically_valid(cell)));
    [Decimal, Date, Time, DateTime, Duration].into_iter().chain(by_column).find_map(|of| {
        let differs =
            |cell: &&str| KeyEncoder::from(of).canonical(cell).is_some_and(|c| c != *cell);
        Some(format!("{} no longer matches a value of {of}", quote(cells.clone().find(differs)?)))
    })
}
