//! The findings for bindings that no value could satisfy.

use crate::finding::{Finding, Place, Rule};
use crate::formats::code_column_problem;
use crate::matching::UnmatchableQuery;
use crate::table::{CODE, RANGE, Table};
use crate::text::{nearest, quote};

impl UnmatchableQuery {
    pub fn rule(&self) -> Rule {
        match self {
            Self::UnknownColumn(_) | Self::NoRangeColumns => Rule::UnknownColumn,
            Self::Unordered(_) => Rule::UnorderedRange,
            Self::TooLarge => Rule::LimitExceeded,
        }
    }

    pub fn finding(&self, table: &Table, place: Place) -> Finding {
        let list = table.name();
        let columns = format!("its columns are {}", table.column_names());
        match self {
            Self::UnknownColumn(name) => {
                let by_label = table
                    .columns
                    .iter()
                    .find(|column| column.label.as_ref() == Some(name))
                    .map(|column| column.name.as_str());
                let names =
                    table.columns.iter().map(|column| column.name.as_str()).chain([CODE, RANGE]);
                let help =
                    match (by_label.or_else(|| nearest(name, names)), code_column_problem(table)) {
                        (Some(meant), _) => {
                            format!("did you mean {}? Names are exact, and {columns}", quote(meant))
                        }
                        (None, Some(doubt)) => format!("{columns}; {doubt}"),
                        (None, None) => columns,
                    };
                Finding::new(self.rule(), place, format!("{list} has no column {}", quote(name)))
                    .with_help(help)
            }
            Self::NoRangeColumns => {
                let wanted = table.range_column_help();
                let doubt = code_column_problem(table)
                    .map(|doubt| format!("; {doubt}"))
                    .unwrap_or_default();
                Finding::new(self.rule(), place, format!("{list} has no range columns for #range"))
                    .with_help(format!("{wanted}; {columns}{doubt}"))
            }
            Self::Unordered(builtin) => {
                let message =
                    format!("#range cannot match in {list}, since {builtin} has no order");
                Finding::new(self.rule(), place, message)
                    .advise("compare numbers, dates or times, or bind a column of codes")
            }
            Self::TooLarge => {
                Finding::new(self.rule(), place, format!("the index of {list} would be past 4 GB"))
                    .advise("split the list")
            }
        }
    }
}
