//! The public types of a conversion, and the `ListWriter` that all output formats use.

use hashbrown::HashSet;

use super::column_change::ColumnChange;
use super::context::why_relative;
use super::translations::is_language_tag;
use crate::Error;
use crate::finding::{Finding, FoldedFindings, Place, ReportPolicy, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::niem::{NiemVersion, why_not_absolute};
use crate::table::{Column, KeyedRows, ListKey, Table, WellKnownColumn};
use crate::text::{fold_name, quote};
use crate::value::{Builtin, ValueType};
use crate::xml::{escape, is_name_char, is_ncname, is_xml_char};

/// A format that a list can be converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListFormat {
    /// RFC 4180, in UTF-8.
    Csv,
    /// Genericode 1.0.
    Genericode,
    /// OpenCodeList 0.3.
    OpenCodeList,
    /// An XML Schema simple type, with an enumeration for each code.
    Xsd,
    /// An SDMX-ML 3.1 structure message with one list.
    Sdmx,
    /// The same in SDMX-ML 3.0, for tools that cannot read 3.1.
    Sdmx30,
}

/// Choices for [`CodeList::convert`](crate::CodeList::convert).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// The new list's identifier. Genericode, OpenCodeList and SDMX need it if the source has none.
    pub uri: Option<String>,
    /// In CSV, put an apostrophe before each cell that a spreadsheet would run as a formula.
    pub neutralize_formulas: bool,
    /// In XSD, whose `clsa` namespace to write. The default is the version that the list's file or
    /// the set's schemas show, or else NIEM 4.
    pub niem_version: Option<NiemVersion>,
    /// New names and types for columns.
    pub columns: Vec<ColumnChange>,
}

/// A list in another format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The whole of the new file.
    pub text: String,
    /// What the new file lacks, or holds in another form.
    pub findings: Vec<Finding>,
}

/// One conversion in progress: the source table, the options, and the warnings so far.
pub(super) struct ListWriter<'a> {
    pub table: &'a Table,
    pub options: &'a ConvertOptions,
    pub hint_style: HintStyle,
    /// Warnings about the list and its columns. These never repeat, so they are not folded.
    pub warnings: Vec<Finding>,
    /// Warnings about single rows. There may be many, so repeats are folded.
    pub row_warnings: FoldedFindings,
    /// What the new file leaves out, each as a noun phrase.
    pub losses: Vec<String>,
    /// Whether the new file can say that the list is partial.
    pub marks_partial: bool,
    /// The type for range ends whose columns declare none.
    inferred_end_type: Builtin,
}

/// The identifiers of the new list.
pub(super) struct ListIdentifiers<'a> {
    pub canonical: &'a str,
    pub version: &'a str,
    pub locations: &'a [String],
}

impl<'a> ListWriter<'a> {
    pub fn new(
        table: &'a Table,
        options: &'a ConvertOptions,
        policy: &ReportPolicy,
    ) -> Result<Self, Error> {
        if let Some(uri) = &options.uri
            && let Some(why) = why_not_absolute(uri)
        {
            return Err(Error::Request(format!(
                "the identifier {} is not an absolute URI: {why}",
                quote(uri)
            )));
        }
        Ok(Self {
            table,
            options,
            hint_style: policy.hint_style,
            warnings: Vec::new(),
            row_warnings: FoldedFindings::new(policy.repeats()),
            losses: table.dropped_content.clone(),
            marks_partial: false,
            inferred_end_type: table.infer_end_type(),
        })
    }

    pub fn warn(&mut self, place: Place, message: String) {
        self.warnings.push(Finding::new(Rule::LossyConversion, place, message));
    }

    pub fn warn_of_row(&mut self, place: Place, message: String) {
        self.row_warnings.push(Finding::new(Rule::LossyConversion, place, message));
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.table.columns.len()
    }

    pub fn identifiers(&self) -> Result<ListIdentifiers<'a>, Error> {
        let metadata = &self.table.metadata;
        if let Some(uri) = &self.options.uri {
            return Ok(ListIdentifiers { canonical: uri, version: uri, locations: &[] });
        }
        let canonical = metadata.identifiers().find(|uri| is_absolute(uri));
        let needed = || {
            Error::Request(format!(
                "{} declares no identifier, and this format needs one; give it with {}",
                self.table.place.file,
                self.hint_style.name(HintedSetting::Uri)
            ))
        };
        let canonical = canonical.ok_or_else(needed)?;
        Ok(ListIdentifiers {
            canonical,
            version: metadata
                .version_uri
                .as_deref()
                .filter(|uri| is_absolute(uri))
                .unwrap_or(canonical),
            locations: &metadata.location_uris,
        })
    }

    /// The list's name, or its file's without the ending, as an XML name.
    pub fn short_name(&self) -> String {
        let name = self.table.name();
        let stem = name
            .rsplit_once('.')
            .filter(|_| self.table.metadata.name.is_none())
            .map_or(name.as_str(), |(stem, _)| stem);
        xml_name(stem)
    }

    /// A distinct name for each column: its `preferred_name`, with a number added if that is taken.
    /// Well-known columns choose first.
    pub fn distinct_names(&self, preferred_name: impl Fn(usize) -> String) -> Vec<String> {
        let mut order: Vec<_> = self.columns().collect();
        order.sort_by_key(|&column| self.table.columns[column].well_known.is_none());
        let (mut names, mut taken) = (vec![String::new(); order.len()], HashSet::new());
        for column in order {
            let preferred = Some(preferred_name(column))
                .filter(|name| !name.trim().is_empty())
                .unwrap_or_else(|| format!("column-{}", column + 1));
            let mut name = preferred.clone();
            let mut number = 1;
            while taken.contains(&name) {
                number += 1;
                name = format!("{preferred}-{number}");
            }
            taken.insert(name.clone());
            names[column] = name;
        }
        names
    }

    pub fn warn_of_new_name(&mut self, column: usize, new: &str) {
        let old = &self.table.columns[column].name;
        if old != new {
            let message = format!(
                "the column {} is now {}, so bindings that name it must change",
                quote(old),
                quote(new)
            );
            self.warn(self.table.place.clone(), message);
        }
    }

    /// Names for a format in which a column is well-known by its name.
    pub fn well_known_names(&mut self) -> Vec<String> {
        let table = self.table;
        let names = self.distinct_names(|column| {
            let definition = &table.columns[column];
            match (definition.well_known, WellKnownColumn::from_name(&definition.name)) {
                (Some(known), _) => known.name().to_owned(),
                // Under its own name, the column would become a range end and affect matching.
                (None, Some(WellKnownColumn::RangeEnd(_))) => format!("{}-column", definition.name),
                (None, _) => definition.name.clone(),
            }
        });
        self.columns().for_each(|column| self.warn_of_new_name(column, &names[column]));
        names
    }

    /// The code column. Fails if the list has only ranges, which `target` cannot express.
    pub fn require_code_column(&self, target: &str) -> Result<usize, Error> {
        let code = self.table.code_column();
        match self.table.columns[code].well_known {
            Some(WellKnownColumn::RangeEnd(_)) => Err(Error::Request(format!(
                "{} has ranges and no codes, and {target} cannot say that",
                self.table.name()
            ))),
            _ => Ok(code),
        }
    }

    /// The column that best says what each code means: its definition, or else a name.
    pub fn definition_column(&self) -> Option<usize> {
        let table = self.table;
        let is_usable = |&column: &usize| column != table.code_column() && self.has_text(column);
        let by_name = |wanted: &str| {
            // A list may have a text only in translations, as `name@de`.
            let is_wanted =
                |name: &String| name.split('@').next().map(fold_name).as_deref() == Some(wanted);
            let named = self.columns().filter(|&column| {
                let Column { name, label, .. } = &table.columns[column];
                is_wanted(name) || label.as_ref().is_some_and(is_wanted)
            });
            named.filter(is_usable).min_by_key(|&column| table.columns[column].name.contains('@'))
        };
        let names = ["definition", "name", "shortname", "longname", "description"];
        let own = table.well_known(WellKnownColumn::Definition);
        let best = own.filter(is_usable).or_else(|| names.into_iter().find_map(by_name));
        best.or(own.filter(|&column| column != table.code_column()))
    }

    /// The language of the list's name, if the source states one.
    pub fn list_language(&self) -> Option<&'a str> {
        self.table.metadata.language.as_deref().filter(|tag| is_language_tag(tag))
    }

    pub fn has_text(&self, column: usize) -> bool {
        self.table.cells.column(column).any(|cell| !cell.is_empty())
    }

    /// A column's type. Ranges need one, or they would be compared as text.
    pub fn value_type(&self, column: usize) -> Option<ValueType> {
        let is_end =
            matches!(self.table.columns[column].well_known, Some(WellKnownColumn::RangeEnd(_)));
        if is_end {
            self.table.columns[column].value_type.or(Some(self.inferred_end_type.into()))
        } else {
            self.table.columns[column].value_type
        }
    }

    /// Whether every cell of the column has text.
    pub fn is_filled(&self, column: usize) -> bool {
        self.table.cells.column(column).all(|cell| !cell.is_empty())
    }

    /// Whether `columns` form a key: no cell is empty, and no two rows are equal in them.
    pub fn identifies_rows(&self, columns: &[usize]) -> bool {
        let rows = KeyedRows::new(self.table, columns);
        columns.iter().all(|&column| self.is_filled(column))
            && (0..self.table.cells.len()).all(|row| rows.next_duplicate(row).is_none())
    }

    /// The keys to write: the code column and then the source's keys, each only if it identifies
    /// the rows. If none does, the key is the fewest leading columns that do.
    pub fn keys(&mut self) -> Vec<ListKey> {
        let mut code =
            ListKey { id: "codeKey".to_owned(), columns: vec![self.table.code_column()] };
        let mut keys = self.table.keys.clone();
        while keys.iter().any(|key| key.id == code.id) {
            code.id.push('_');
        }
        match keys.iter().position(|key| key.columns == code.columns) {
            Some(index) => keys[..=index].rotate_right(1),
            None => keys.insert(0, code),
        }
        for broken in
            keys.extract_if(.., |key| !self.identifies_rows(&key.columns)).collect::<Vec<_>>()
        {
            if self.table.keys.iter().any(|own| own.id == broken.id) {
                self.record_loss(&format!("the key {}, which does not hold", quote(&broken.id)));
            }
        }
        if keys.is_empty() {
            let filled: Vec<_> = self.columns().filter(|&column| self.is_filled(column)).collect();
            let columns = (2..=filled.len())
                .map(|count| &filled[..count])
                .find(|columns| self.identifies_rows(columns));
            keys.extend(
                columns
                    .map(|columns| ListKey { id: "rowKey".to_owned(), columns: columns.to_vec() }),
            );
        }
        if keys.is_empty() {
            self.warn(
                self.table.place.clone(),
                "no columns tell the entries apart, so the new list \
                 lacks the key that its format requires"
                    .to_owned(),
            );
        }
        keys
    }

    /// A cell escaped for XML, with a warning if XML cannot hold one of its characters.
    pub fn xml_cell(&mut self, row: usize, cell: &str) -> String {
        if !cell.chars().all(is_xml_char) {
            self.warn_of_row(
                self.table.row_place(row),
                format!("XML cannot hold a character of {}, which became U+FFFD", quote(cell)),
            );
        }
        escape(cell)
    }
}

/// `text` as an XML name without a colon.
pub(super) fn xml_name(text: &str) -> String {
    let name = text.trim().replace(|c| !is_name_char(c) || c == ':', "_");
    if is_ncname(&name) { name } else { format!("_{name}") }
}

pub(super) fn is_absolute(uri: &str) -> bool {
    why_relative(uri).is_none()
}

/// The nearest type that XML Schema 1.0 has.
pub(super) fn in_xsd_1_0(of: Builtin) -> Builtin {
    match of {
        Builtin::DateTimeStamp | Builtin::DayTimeDuration | Builtin::YearMonthDuration => {
            of.primitive()
        }
        _ => of,
    }
}
