//! `Table` and its parts: columns, keys and metadata.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{
    CellShape, Cells, CodelistExtension, ExcludingConstraint, ListReference, ValidityPeriod,
};
use crate::finding::{Citation, Finding, Place, Rule};
use crate::niem::column_identifier;
use crate::text::{fold_name, nearest, printable_name, quote, quote_all, trim};
use crate::value::{Builtin, Comparison, Datatype, Facet, KeyEncoder, RangeEnd, ValueType};

/// The well-known column references.
pub(crate) const CODE: &str = "#code";
pub(crate) const RANGE: &str = "#range";

/// The properties of a list's file format that affect how the list is used and checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatConventions {
    /// The first row names the columns. By mistake, that row may be an entry or a title.
    pub has_header_row: bool,
    /// A column is well-known by its URI, and not by its name.
    pub knows_columns_by_uri: bool,
    /// The format does not require a row to have a value for each key.
    pub may_lack_keys: bool,
    /// A code may occur twice, unless its column is a key.
    pub may_repeat_codes: bool,
    /// The format's rule that a required cell must be present.
    pub missing_cell_rule: Option<Citation>,
    /// The format's rule that a cell fits its column.
    pub invalid_cell_rule: Option<Citation>,
}

impl FormatConventions {
    /// The conventions of CSV, and of any other format with only named columns of text.
    pub const PLAIN: Self = Self {
        has_header_row: true,
        knows_columns_by_uri: false,
        may_lack_keys: false,
        may_repeat_codes: false,
        missing_cell_rule: None,
        invalid_cell_rule: None,
    };
}

/// A column whose meaning the specification fixes (section 7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WellKnownColumn {
    Code,
    Definition,
    SubclassOf,
    Uri,
    RangeEnd(RangeEnd),
}

impl WellKnownColumn {
    pub const ALL: [Self; 8] = [
        Self::Code,
        Self::Definition,
        Self::SubclassOf,
        Self::Uri,
        Self::RangeEnd(RangeEnd::MinInclusive),
        Self::RangeEnd(RangeEnd::MinExclusive),
        Self::RangeEnd(RangeEnd::MaxInclusive),
        Self::RangeEnd(RangeEnd::MaxExclusive),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Code => "code",
            Self::Definition => "definition",
            Self::SubclassOf => "subclass-of",
            Self::Uri => "uri",
            Self::RangeEnd(RangeEnd::MinInclusive) => "minimum-inclusive",
            Self::RangeEnd(RangeEnd::MinExclusive) => "minimum-exclusive",
            Self::RangeEnd(RangeEnd::MaxInclusive) => "maximum-inclusive",
            Self::RangeEnd(RangeEnd::MaxExclusive) => "maximum-exclusive",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name() == name)
    }

    /// The well-known column that `name` is, apart from letter case, spaces and punctuation.
    pub fn resembling(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| fold_name(known.name()) == fold_name(name))
    }
}

/// The definition of one column of a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    /// The name by which a binding refers to the column.
    pub name: String,
    /// The display name, where the format has one.
    pub label: Option<String>,
    pub well_known: Option<WellKnownColumn>,
    pub value_type: Option<ValueType>,
    pub shape: CellShape,
    /// The schema type that the column declares, from which `value_type` is derived.
    pub schema_type: Option<SchemaType>,
    /// The language of its cells, where the list declares one.
    pub language: Option<String>,
    /// The name of a declared datatype that we cannot evaluate.
    pub unknown_type: Option<String>,
    /// Whether the column has genericode `ComplexValue`s, of which only the text is kept.
    pub has_complex_values: bool,
    pub facets: Vec<Facet>,
    pub required: bool,
    /// Whether the file has spaces around the column's name.
    pub has_padded_name: bool,
}

/// A simple type of the loaded schema that a column uses as its datatype (Rule 6-5).
#[derive(Clone, Debug)]
pub(crate) struct SchemaType {
    pub name: String,
    pub datatype: Arc<Datatype>,
}

impl Column {
    /// A column without a type, which is well-known by its name.
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            well_known: WellKnownColumn::from_name(name),
            ..Self::default()
        }
    }

    /// Like `named`, for a cell of a header row. Spaces around the name are dropped.
    pub fn from_header_cell(cell: &str) -> Self {
        Self { has_padded_name: cell.trim() != cell, ..Self::named(cell.trim()) }
    }

    /// Whether `reference` has the form `NAME@LANG`, with the name or label of this column and its
    /// language.
    pub fn is_translation(&self, reference: &str) -> bool {
        reference.rsplit_once('@').is_some_and(|(name, language)| {
            self.language.as_deref() == Some(language)
                && (self.name == name || self.label.as_deref() == Some(name))
        })
    }

    /// How the column's cells are read, to compare them with each other.
    pub fn reading(&self) -> KeyEncoder {
        self.value_type.unwrap_or(Builtin::String.into()).into()
    }
}

/// Columns whose cells identify an entry.
#[derive(Clone, Debug)]
pub(crate) struct ListKey {
    pub id: String,
    pub columns: Vec<usize>,
}

/// Columns whose cells are the key of an entry of some list.
#[derive(Clone, Debug)]
pub(crate) struct ForeignKey {
    pub columns: Vec<usize>,
    /// `None` for this list itself.
    pub list: Option<ListReference>,
    pub key: String,
    pub place: Place,
}

/// What a list declares about itself: its names, identifiers and period of validity.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListMetadata {
    pub name: Option<String>,
    pub long_name: Option<String>,
    /// The language of its name, and of the texts that declare none themselves.
    pub language: Option<String>,
    pub version: Option<String>,
    /// Who publishes or maintains the list.
    pub agency: Option<String>,
    pub canonical_uri: Option<String>,
    pub version_uri: Option<String>,
    pub location_uris: Vec<String>,
    pub validity: ValidityPeriod,
    pub is_partial: bool,
}

impl ListMetadata {
    /// The candidate identifiers of Rule 4-18.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.canonical_uri
            .iter()
            .chain(&self.version_uri)
            .chain(&self.location_uris)
            .map(String::as_str)
    }

    pub fn declares_identifier(&self, identifier: &str) -> bool {
        self.identifiers().any(|own| own == identifier)
    }

    /// Whether `wanted` is the list's short name or one of its identifiers.
    pub fn has_name_or_identifier(&self, wanted: &str) -> bool {
        self.declares_identifier(wanted) || self.name.as_deref() == Some(wanted)
    }
}

/// One code list: its columns, rows, keys and metadata.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub conventions: FormatConventions,
    /// Whether this is an SDMX hierarchy, which arranges the codes of other lists and may repeat
    /// one.
    pub is_hierarchy: bool,
    /// Whether this is an SDMX scheme of concepts, categories or organisations.
    pub is_item_scheme: bool,
    /// Where an SDMX external reference says that the whole list is.
    pub structure_url: Option<String>,
    /// The length of the prefix that an SDMX extension gave to a code, by row.
    pub prefix_lengths: BTreeMap<usize, usize>,
    /// The codes that SDMX constraints took out of this list.
    pub excluded_codes: BTreeMap<String, Arc<ExcludingConstraint>>,
    /// The file, and the line where the list starts if the file can hold several.
    pub place: Place,
    pub metadata: ListMetadata,
    pub columns: Vec<Column>,
    /// The default key, if there is one, comes first.
    pub keys: Vec<ListKey>,
    pub foreign_keys: Vec<ForeignKey>,
    pub cells: Cells,
    /// The period of validity of each entry that has its own, by row.
    pub periods: BTreeMap<usize, ValidityPeriod>,
    /// Why the file has no rows for this list, as the end of a sentence that names the list.
    pub why_no_rows: Option<String>,
    /// The SDMX extensions whose entries have not been copied in yet.
    pub extensions: Vec<CodelistExtension>,
    /// Warnings about the entries that were copied from other lists, or narrowed by constraints.
    pub extension_warnings: Vec<Finding>,
    /// Descriptions of the file's content that this model drops, which `convert` reports as lost.
    pub dropped_content: Vec<String>,
}

/// How much of a list a file has, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Completeness {
    Complete,
    Partial,
    /// The list has no entries, like a stub that a site is meant to fill.
    Empty,
    /// The file describes the list, but does not hold its rows.
    MetadataOnly,
}

/// A column that holds one end of ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RangeEndColumn {
    pub column: usize,
    pub end: RangeEnd,
}

impl Table {
    pub fn new(place: Place, columns: Vec<Column>) -> Self {
        Self {
            conventions: FormatConventions::PLAIN,
            is_hierarchy: false,
            is_item_scheme: false,
            structure_url: None,
            prefix_lengths: BTreeMap::new(),
            excluded_codes: BTreeMap::new(),
            place,
            metadata: ListMetadata::default(),
            cells: Cells::new(columns.len()),
            columns,
            periods: BTreeMap::new(),
            keys: Vec::new(),
            foreign_keys: Vec::new(),
            why_no_rows: None,
            extensions: Vec::new(),
            extension_warnings: Vec::new(),
            dropped_content: Vec::new(),
        }
    }

    pub fn completeness(&self) -> Completeness {
        if self.why_no_rows.is_some() {
            Completeness::MetadataOnly
        } else if self.cells.is_empty() && self.extensions.is_empty() {
            Completeness::Empty
        } else if self.metadata.is_partial {
            Completeness::Partial
        } else {
            Completeness::Complete
        }
    }

    /// The list's short name, or else the name of its file.
    pub fn name(&self) -> String {
        let file_name = || self.place.file.rsplit(['/', '\\']).next().unwrap_or_default();
        printable_name(self.metadata.name.as_deref().unwrap_or_else(file_name))
    }

    pub fn row_place(&self, row: usize) -> Place {
        Place::on_line(&self.place.file, self.cells.line(row))
    }

    pub fn column_named(&self, name: &str) -> Option<usize> {
        // The names of a CSV file are read without the spaces around them.
        let named = |name: &str| self.columns.iter().position(|column| column.name == name);
        named(name)
            .or_else(|| named(name.trim()).filter(|&column| self.columns[column].has_padded_name))
    }

    /// The column that a reference other than `#range` means.
    pub fn column(&self, reference: &str) -> Option<usize> {
        if reference == CODE {
            return Some(self.code_column());
        }
        let translation =
            || self.columns.iter().position(|column| column.is_translation(reference));
        self.column_named(reference).or_else(translation)
    }

    /// The type inferred from the range ends. It applies when neither column nor value has a type.
    pub fn infer_end_type(&self) -> Builtin {
        let cells = self.end_columns().flat_map(|end_column| self.cells.column(end_column.column));
        Comparison::infer_range_type(cells.filter(|cell| !trim(cell).is_empty()))
    }

    /// Whether entries, or their names, must still be copied from other lists.
    pub fn needs_other_lists(&self) -> bool {
        !self.extensions.is_empty() || self.is_hierarchy
    }

    pub fn well_known(&self, known: WellKnownColumn) -> Option<usize> {
        self.columns.iter().position(|column| column.well_known == Some(known))
    }

    /// The code column, if the list marks one by its name or URI, or as a single-column key.
    pub fn declared_code_column(&self) -> Option<usize> {
        let single_key =
            || self.keys.iter().find(|key| key.columns.len() == 1).map(|key| key.columns[0]);
        self.well_known(WellKnownColumn::Code)
            .or_else(|| self.column_named("code"))
            .or_else(single_key)
    }

    /// `#code`, by Rules 5-4 and 6-5. A table that has rows has a column.
    pub fn code_column(&self) -> usize {
        self.declared_code_column().unwrap_or(0)
    }

    pub fn end_columns(&self) -> impl Iterator<Item = RangeEndColumn> + Clone {
        self.columns.iter().enumerate().filter_map(|(column, definition)| {
            match definition.well_known {
                Some(WellKnownColumn::RangeEnd(end)) => Some(RangeEndColumn { column, end }),
                _ => None,
            }
        })
    }

    pub fn column_names(&self) -> String {
        quote_all(self.columns.iter().map(|column| &column.name))
    }

    /// Records, once, a kind of content that the file has and this model drops.
    pub fn note_dropped_content(&mut self, what: &str) {
        if !self.dropped_content.iter().any(|noted| noted == what) {
            self.dropped_content.push(what.to_owned());
        }
    }

    /// Rule 4-18: whether the list declares identifiers, and this is not one of them.
    pub fn declares_only_other_identifiers(&self, identifier: &str) -> bool {
        self.metadata.identifiers().next().is_some()
            && !self.metadata.declares_identifier(identifier)
    }

    pub fn wrong_identifier_finding(&self, identifier: &str, place: Place) -> Finding {
        let message = format!(
            "{} leads to {}, which does not declare that identifier",
            quote(identifier),
            self.place.brief()
        );
        let help = format!("its identifiers are {}", quote_all(self.metadata.identifiers()));
        Finding::new(Rule::WrongIdentifier, place, message).with_help(help)
    }

    /// The warnings for every user of the list, apart from those that depend on the date.
    pub fn warnings(&self) -> impl Iterator<Item = Finding> {
        let partial = self.metadata.is_partial.then(|| {
            let message =
                format!("{} is partial, so genuine codes may be missing from it", self.name());
            Finding::new(Rule::PartialList, self.place.clone(), message)
                .advise("obtain the whole list")
        });
        partial
            .into_iter()
            .chain(self.misnamed_end_warnings())
            .chain(self.extension_warnings.iter().cloned())
    }

    /// Warns of each column that is named like a range end but is not well-known, since the ranges
    /// are then open at that end.
    fn misnamed_end_warnings(&self) -> impl Iterator<Item = Finding> {
        let has_lower = self.end_columns().any(|end_column| end_column.end.is_lower());
        let has_upper = self.end_columns().any(|end_column| !end_column.end.is_lower());
        let is_misnamed = move |column: &&Column| {
            let name = fold_name(&column.name);
            let is_lower = name.starts_with("minimum")
                || ["min", "mininclusive", "minexclusive", "lo", "low", "lower", "from"]
                    .contains(&name.as_str());
            let is_upper = name.starts_with("maximum")
                || ["max", "maxinclusive", "maxexclusive", "hi", "high", "upper", "to"]
                    .contains(&name.as_str());
            let leaves_open =
                (is_lower && has_upper && !has_lower) || (is_upper && has_lower && !has_upper);
            let is_near = nearest(&column.name, WellKnownColumn::ALL.map(WellKnownColumn::name))
                .and_then(WellKnownColumn::from_name);
            column.well_known.is_none()
                && (leaves_open || matches!(is_near, Some(WellKnownColumn::RangeEnd(_))))
        };
        self.columns.iter().filter(is_misnamed).map(|column| {
            let message = format!(
                "the column {} is not a well-known bound, so #range ignores it",
                quote(&column.name)
            );
            Finding::new(Rule::MisleadingHeader, self.place.clone(), message)
                .with_help(self.range_column_help())
        })
    }

    /// Help that says how to mark a range column in this list's format.
    pub fn range_column_help(&self) -> String {
        if self.conventions.knows_columns_by_uri {
            let example = column_identifier("minimum-inclusive");
            format!(
                "a range column is known by its CanonicalUri, such as {example}, never by its Id"
            )
        } else {
            "a range column is named minimum-inclusive, minimum-exclusive, \
             maximum-inclusive or maximum-exclusive"
                .to_owned()
        }
    }

    /// The warning, if the list is not in force now.
    pub fn validity_warning(&self) -> Option<Finding> {
        let message = format!("{} {}", self.name(), self.metadata.validity.why_not_in_force()?);
        Some(
            Finding::new(Rule::OutsideValidity, self.place.clone(), message)
                .advise("obtain the version that is in force"),
        )
    }
}
