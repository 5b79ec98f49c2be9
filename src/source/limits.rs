//! The limits on what an input may cost.

use std::fmt;

use crate::finding::{Fault, Finding, Place, Rule};
use crate::hint_style::{HintStyle, HintedSetting};

const MIB: u64 = 1 << 20;

/// A limit on one dimension of the input. It displays as its name, such as `depth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Levels of nesting in an XML or JSON file.
    Depth,
    /// Bytes that the entities of one document expand to.
    EntitySize,
    /// Bytes in one tag or DOCTYPE, and in the names and namespaces of the open elements.
    TagSize,
    /// Bytes in one bound value.
    ValueSize,
    /// Attributes on one element.
    Attributes,
    /// Bytes in one list.
    /// It also bounds the file of a baseline.
    ListSize,
    /// Bytes in one schema document, catalog or manifest.
    SchemaSize,
    /// Bytes unpacked from one ZIP or workbook.
    ZipSize,
    /// Entries in one ZIP or workbook.
    ZipEntries,
    /// Links in a chain of catalogs, schema documents, or lists that refer to lists.
    Chain,
    /// Times its own size that a gzip message may expand to, once it has passed 64 MiB.
    GzipRatio,
    /// Bytes in one JSON message, which is held in memory.
    JsonSize,
    /// Bytes in one namespace name, or in one IRI or undeclared key of a JSON message.
    NameSize,
    /// Bytes held for the IDs, keys and references of one message.
    IdSize,
    /// Nested elements whose `xs:key`, `xs:keyref` or `xs:unique` must each see all their content.
    KeyDepth,
}

impl Limit {
    const ALL: [Self; 15] = [
        Self::Depth,
        Self::EntitySize,
        Self::TagSize,
        Self::ValueSize,
        Self::Attributes,
        Self::ListSize,
        Self::SchemaSize,
        Self::ZipSize,
        Self::ZipEntries,
        Self::Chain,
        Self::GzipRatio,
        Self::JsonSize,
        Self::NameSize,
        Self::IdSize,
        Self::KeyDepth,
    ];

    /// Every limit.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    /// The name that findings and `--limit` use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "depth",
            Self::EntitySize => "entity-size",
            Self::TagSize => "tag-size",
            Self::ValueSize => "value-size",
            Self::Attributes => "attributes",
            Self::ListSize => "list-size",
            Self::SchemaSize => "schema-size",
            Self::ZipSize => "zip-size",
            Self::ZipEntries => "zip-entries",
            Self::Chain => "chain",
            Self::GzipRatio => "gzip-ratio",
            Self::JsonSize => "json-size",
            Self::NameSize => "name-size",
            Self::IdSize => "id-size",
            Self::KeyDepth => "key-depth",
        }
    }

    /// The value that holds unless another is set.
    pub fn default_value(self) -> u64 {
        match self {
            Self::Depth => 1024,
            Self::EntitySize | Self::TagSize => 8 * MIB,
            Self::ValueSize => MIB,
            Self::Attributes => 10_000,
            Self::ListSize => 512 * MIB,
            Self::SchemaSize => 64 * MIB,
            Self::ZipSize => 256 * MIB,
            Self::ZipEntries => 100_000,
            Self::Chain => 256,
            Self::GzipRatio => 200,
            Self::JsonSize => 512 * MIB,
            Self::NameSize => 4096,
            Self::IdSize => 64 * MIB,
            Self::KeyDepth => 32,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The value in force for each [`Limit`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    values: [u64; Limit::ALL.len()],
    /// How remedies name settings. It is kept here because every reader of a file has the limits.
    pub hint_style: HintStyle,
}

impl Default for Limits {
    fn default() -> Self {
        Self { values: Limit::ALL.map(Limit::default_value), hint_style: HintStyle::default() }
    }
}

impl Limits {
    pub fn set(&mut self, limit: Limit, value: u64) {
        self.values[limit as usize] = value;
    }

    pub fn get(&self, limit: Limit) -> u64 {
        self.values[limit as usize]
    }

    pub fn allows(&self, limit: Limit, amount: usize) -> bool {
        amount as u64 <= self.get(limit)
    }

    /// The error for `what`, which exceeds `limit`.
    #[cold]
    pub fn exceeded(&self, limit: Limit, what: &str, place: Place) -> Fault {
        let message = format!("{what} is past the {limit} limit of {}", self.get(limit));
        let setting = self.hint_style.name(HintedSetting::Limit(limit.name()));
        let help = format!("if the file is genuine, raise the limit with {setting}");
        Finding::new(Rule::LimitExceeded, place, message).with_help(help).into()
    }
}
