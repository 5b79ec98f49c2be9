//! The one model of a code list, whatever kind of file it came from.

use chrono::Utc;

use super::Cells;
use super::reference::{Extension, Reference};
use crate::finding::{Finding, Place, Rule};
use crate::niem::column_identifier;
use crate::text::{bare, letters, nearest, quote, quote_all};
use crate::value::{Bound, Builtin, Facet, Reading, ValueType};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// CSV, and whatever else has only named columns of text.
    Plain,
    Genericode,
    OpenColi,
    Sdmx,
    /// An SDMX hierarchy, in which a code may stand more than once.
    SdmxHierarchy,
}

/// A column whose meaning the specification fixes (section 7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WellKnown {
    Code,
    Definition,
    SubclassOf,
    Uri,
    Bound(Bound),
}

impl WellKnown {
    pub const ALL: [Self; 8] = [
        Self::Code,
        Self::Definition,
        Self::SubclassOf,
        Self::Uri,
        Self::Bound(Bound::MinInclusive),
        Self::Bound(Bound::MinExclusive),
        Self::Bound(Bound::MaxInclusive),
        Self::Bound(Bound::MaxExclusive),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Code => "code",
            Self::Definition => "definition",
            Self::SubclassOf => "subclass-of",
            Self::Uri => "uri",
            Self::Bound(Bound::MinInclusive) => "minimum-inclusive",
            Self::Bound(Bound::MinExclusive) => "minimum-exclusive",
            Self::Bound(Bound::MaxInclusive) => "maximum-inclusive",
            Self::Bound(Bound::MaxExclusive) => "maximum-exclusive",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name() == name)
    }

    /// The well-known column that `name` is, apart from letter case, spaces and punctuation.
    pub fn resembling(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| letters(known.name()) == letters(name))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    /// What a binding calls it.
    pub name: String,
    /// Its name for people, where the format has one.
    pub label: Option<String>,
    pub well_known: Option<WellKnown>,
    pub value_type: Option<ValueType>,
    /// A datatype that it declares and we cannot evaluate.
    pub foreign_type: Option<String>,
    /// Whether it has complex values, of which only the text is kept.
    pub has_markup: bool,
    pub facets: Vec<Facet>,
    pub required: bool,
    /// Whether the file has spaces around its name.
    pub is_trimmed: bool,
}

impl Column {
    /// A column without a type, which is well-known by its name.
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), well_known: WellKnown::from_name(name), ..Self::default() }
    }

    /// The same for a cell of a header, where spaces around the name mean nothing.
    pub fn headed(cell: &str) -> Self {
        Self { is_trimmed: cell.trim() != cell, ..Self::named(cell.trim()) }
    }

    /// How its cells compare with each other.
    pub fn reading(&self) -> Reading {
        self.value_type.unwrap_or(Builtin::String.into()).into()
    }
}

/// Columns whose cells identify an entry.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub id: String,
    pub columns: Vec<usize>,
}

/// Columns whose cells are the key of an entry of some list.
#[derive(Clone, Debug)]
pub(crate) struct ForeignKey {
    pub columns: Vec<usize>,
    /// `None` for this list itself.
    pub list: Option<Reference>,
    pub key: String,
    pub place: Place,
}

/// What a list says about itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct About {
    pub name: Option<String>,
    pub long_name: Option<String>,
    pub version: Option<String>,
    pub canonical_uri: Option<String>,
    pub version_uri: Option<String>,
    pub location_uris: Vec<String>,
    pub valid_from: Option<String>,
    pub valid_to: Option<String>,
    pub is_partial: bool,
}

impl About {
    /// The candidate identifiers of Rule 4-18.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.canonical_uri
            .iter()
            .chain(&self.version_uri)
            .chain(&self.location_uris)
            .map(String::as_str)
    }

    pub fn owns(&self, identifier: &str) -> bool {
        self.identifiers().any(|own| own == identifier)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub kind: Kind,
    /// The file, and the line where the list starts if the file can hold several.
    pub place: Place,
    pub about: About,
    pub columns: Vec<Column>,
    /// The default key, if there is one, comes first.
    pub keys: Vec<Key>,
    pub foreign_keys: Vec<ForeignKey>,
    pub cells: Cells,
    /// Why the file has no rows for this list, as the end of a sentence that names the list.
    pub absent_rows: Option<String>,
    /// The lists that it still has to take entries from.
    pub extensions: Vec<Extension>,
    /// What is doubtful about the entries that it took from other lists.
    pub doubts: Vec<Finding>,
    /// What the file says and this model does not hold, for `convert` to name.
    pub unmodelled: Vec<String>,
}

/// How much of a list a file has, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    Whole,
    Partial,
    /// It has no entries, as a stub for a site to fill has none.
    Empty,
    /// It only describes the list.
    Metadata,
}

/// A column that holds one end of ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundColumn {
    pub column: usize,
    pub bound: Bound,
}

impl Table {
    pub fn new(kind: Kind, place: Place, columns: Vec<Column>) -> Self {
        Self {
            kind,
            place,
            about: About::default(),
            cells: Cells::new(columns.len()),
            columns,
            keys: Vec::new(),
            foreign_keys: Vec::new(),
            absent_rows: None,
            extensions: Vec::new(),
            doubts: Vec::new(),
            unmodelled: Vec::new(),
        }
    }

    pub fn extent(&self) -> Extent {
        if self.absent_rows.is_some() {
            Extent::Metadata
        } else if self.cells.is_empty() && self.extensions.is_empty() {
            Extent::Empty
        } else if self.about.is_partial {
            Extent::Partial
        } else {
            Extent::Whole
        }
    }

    /// Its own short name, or else its file's.
    pub fn name(&self) -> String {
        let file_name = || self.place.file.rsplit(['/', '\\']).next().unwrap_or_default();
        bare(self.about.name.as_deref().unwrap_or_else(file_name))
    }

    pub fn row_place(&self, row: usize) -> Place {
        Place::on_line(&self.place.file, self.cells.line(row))
    }

    pub fn column_named(&self, name: &str) -> Option<usize> {
        // The names of a CSV file are read without the spaces around them.
        let named = |name: &str| self.columns.iter().position(|column| column.name == name);
        named(name).or_else(|| named(name.trim()).filter(|&column| self.columns[column].is_trimmed))
    }

    pub fn well_known(&self, known: WellKnown) -> Option<usize> {
        self.columns.iter().position(|column| column.well_known == Some(known))
    }

    /// The column that the list itself offers as its code.
    pub fn declared_code_column(&self) -> Option<usize> {
        let single_key =
            || self.keys.iter().find(|key| key.columns.len() == 1).map(|key| key.columns[0]);
        self.well_known(WellKnown::Code).or_else(|| self.column_named("code")).or_else(single_key)
    }

    /// `#code`, by Rules 5-4 and 6-5. A table that has rows has a column.
    pub fn code_column(&self) -> usize {
        self.declared_code_column().unwrap_or(0)
    }

    pub fn bound_columns(&self) -> impl Iterator<Item = BoundColumn> + Clone {
        self.columns.iter().enumerate().filter_map(|(column, definition)| {
            match definition.well_known {
                Some(WellKnown::Bound(bound)) => Some(BoundColumn { column, bound }),
                _ => None,
            }
        })
    }

    pub fn column_names(&self) -> String {
        quote_all(self.columns.iter().map(|column| &column.name))
    }

    pub fn note_unmodelled(&mut self, what: &str) {
        if !self.unmodelled.iter().any(|noted| noted == what) {
            self.unmodelled.push(what.to_owned());
        }
    }

    /// Rule 4-18: whether the list declares identifiers, and this is not one of them.
    pub fn is_stranger_to(&self, identifier: &str) -> bool {
        self.about.identifiers().next().is_some() && !self.about.owns(identifier)
    }

    pub fn wrong_identifier(&self, identifier: &str, place: Place) -> Finding {
        let message = format!(
            "{} leads to {}, which does not declare that identifier",
            quote(identifier),
            self.place.brief()
        );
        let help = format!("its identifiers are {}", quote_all(self.about.identifiers()));
        Finding::new(Rule::WrongIdentifier, place, message).with_help(help)
    }

    /// What whoever uses the list should know, on any day.
    pub fn cautions(&self) -> impl Iterator<Item = Finding> {
        let partial = self.about.is_partial.then(|| {
            let message =
                format!("{} is partial, so genuine codes may be missing from it", self.name());
            Finding::new(Rule::PartialList, self.place.clone(), message)
                .advise("obtain the whole list")
        });
        partial.into_iter().chain(self.misnamed_bounds()).chain(self.doubts.iter().cloned())
    }

    /// A column that looks like a bound and is none leaves the ranges open at that end.
    fn misnamed_bounds(&self) -> impl Iterator<Item = Finding> {
        let has_end =
            |is_lower: bool| self.bound_columns().any(|bounds| bounds.bound.is_lower() == is_lower);
        let is_doubtful = move |column: &&Column| {
            let name = letters(&column.name);
            let is_lower = name.starts_with("minimum")
                || ["min", "mininclusive", "minexclusive", "lo", "low", "lower", "from"]
                    .contains(&name.as_str());
            let is_upper = name.starts_with("maximum")
                || ["max", "maxinclusive", "maxexclusive", "hi", "high", "upper", "to"]
                    .contains(&name.as_str());
            let leaves_open = (is_lower || is_upper) && !has_end(is_lower) && has_end(!is_lower);
            let is_near = nearest(&column.name, WellKnown::ALL.map(WellKnown::name))
                .and_then(WellKnown::from_name);
            column.well_known.is_none()
                && (leaves_open || matches!(is_near, Some(WellKnown::Bound(_))))
        };
        self.columns.iter().filter(is_doubtful).map(|column| {
            let message = format!(
                "the column {} is not a well-known bound, so #range ignores it",
                quote(&column.name)
            );
            Finding::new(Rule::MisleadingHeader, self.place.clone(), message)
                .with_help(self.how_bounds_are_known())
        })
    }

    pub fn how_bounds_are_known(&self) -> String {
        match self.kind {
            Kind::Genericode => format!(
                "a range column is known by its CanonicalUri, \
                 such as {}, never by its Id",
                column_identifier("minimum-inclusive")
            ),
            _ => "a range column is named minimum-inclusive, minimum-exclusive, \
                 maximum-inclusive or maximum-exclusive"
                .to_owned(),
        }
    }

    /// The warning, if the list is not in force now.
    pub fn validity_warning(&self) -> Option<Finding> {
        let instant = |text: &str| Reading::from(Builtin::DateTime).key(text);
        let now = || instant(&Utc::now().to_rfc3339());
        // A bare date stands for the whole of its day.
        let limit =
            |text: &str, time: &str| instant(text).or_else(|| instant(&format!("{text}T{time}")));
        let early = self.about.valid_from.as_ref().filter(|from| limit(from, "00:00:00") > now());
        let late = self
            .about
            .valid_to
            .as_ref()
            .filter(|to| limit(to, "24:00:00").is_some_and(|to| Some(to) < now()));
        let message = match (early, late) {
            (Some(from), _) => format!("{} is not valid until {}", self.name(), bare(from)),
            (_, Some(to)) => format!("{} was valid only until {}", self.name(), bare(to)),
            (None, None) => return None,
        };
        Some(
            Finding::new(Rule::OutsideValidity, self.place.clone(), message)
                .advise("obtain the version that is in force"),
        )
    }
}
