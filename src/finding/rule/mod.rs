//! The kinds of finding.

mod table;

use std::fmt;
use std::str::FromStr;

use super::{Citation, Severity, XsdConstraint};
use crate::Error;
use crate::text::{nearest, quote};
use table::{RuleDescription, TABLE};

/// A kind of finding. It displays as its name, such as `code-not-in-list`, and parses from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// No entry of the code list matches a bound value.
    CodeNotInList,
    /// A list identifier leads to no usable code list.
    UnresolvedCodeList,
    /// A binding names a column that its list lacks, or #range where the list has no range columns.
    UnknownColumn,
    /// A list declares identifiers, and the one that led to it is not among them.
    WrongIdentifier,
    /// A #range binding compares in a type that has no order.
    UnorderedRange,
    /// A #range binding compares as text.
    TextRange,
    /// A cell cannot be read as the type in which it is compared.
    UnreadableCell,
    /// Nothing is bound to a code list.
    NoBindings,
    /// Something is named like a binding but is not in a code lists namespace.
    LookalikeBinding,
    /// A binding needs the value of an element that holds other elements.
    ElementContent,
    /// A bound element has xsi:nil, but its declaration is not nillable.
    NotNillable,
    /// An xsi:type names a type that the schema lacks, or one not derived from the declared type.
    UnknownType,
    /// The schema has bindings, but does not declare an element or attribute of the message.
    UndeclaredName,
    /// Content in the cli namespace is not one of its three attributes, with its type.
    InvalidCliContent,
    /// An identifier is not an absolute URI.
    RelativeIdentifier,
    /// An element has cli:codeListColumnName or cli:codeListConstrainingIndicator, but no
    /// cli:codeListURI.
    MissingIdentifier,
    /// With --xsd: the message is not valid against the schema.
    SchemaInvalid,
    /// A file cannot be opened or read.
    UnreadableFile,
    /// A file is not well-formed XML or JSON, or is not in the encoding that it declares.
    NotWellFormed,
    /// An input is past one of the limits on time and memory.
    LimitExceeded,
    /// A document refers to an external entity.
    ExternalEntity,
    /// A file's encoding was guessed, or differs from the one that it declares.
    GuessedEncoding,
    /// Attribute defaults in a DTD were not applied.
    IgnoredDtd,
    /// A file is not a schema, has circular definitions or, in `check --xsd`, is not legal XSD 1.0.
    InvalidSchema,
    /// A schema document cannot be found.
    UnresolvedSchema,
    /// A schema document or component is ignored, since an earlier one has its namespace or name.
    ShadowedSchema,
    /// A schema refers to a component that no document declares.
    MissingComponent,
    /// A schema uses a construct that could change a type, and that niemcl does not apply.
    IgnoredConstruct,
    /// A schema has bindings, but does not claim the #SchemaDocument conformance target.
    MissingConformanceTarget,
    /// A file claims a conformance target for another kind of document.
    FalseConformanceClaim,
    /// Content in the clsa namespace does not follow its schema.
    InvalidClsaContent,
    /// A clsa binding is not in the xs:appinfo of a global component that can take it.
    MisplacedBinding,
    /// The elementName of a complex binding is undeclared, or can never be a child of the bound
    /// element.
    UnreachableElement,
    /// A bound simple type is a member of a union or the item of a list, or a bound union's member
    /// has no binding.
    UnreachedType,
    /// A bound type's enumerations and its list differ.
    EnumerationDrift,
    /// A file named as a catalog or manifest is none, or an entry of a catalog is unknown or
    /// incomplete.
    InvalidCatalog,
    /// A reference leads to nothing: a catalog's target, a manifest's pointer, or a list's column,
    /// key or other list.
    DanglingReference,
    /// A catalog entry leads to a place that is not local.
    RemoteTarget,
    /// A catalog entry never applies, since another takes its name first.
    ShadowedEntry,
    /// A path has backslashes, or differs from its file in letter case.
    PathSpelling,
    /// A package has no mpd-catalog.xml or iepd-catalog.xml that names its catalogs.
    NoManifest,
    /// `check` left something out, such as a ZIP inside a package, or a schema whose imports are
    /// missing.
    UncheckedFile,
    /// A file is not a code list of any kind that niemcl reads.
    NotACodeList,
    /// A file given with --list is not used, since it declares no identifier, an earlier file
    /// declares the same one, its identifier is nearly that of another list, or it has the name of
    /// an empty or unresolved one.
    UnusedList,
    /// A CSV file is not RFC 4180: a quote is unclosed or stray, or a row's length is not the
    /// header's.
    CsvSyntax,
    /// A CSV file has no header.
    CsvNoHeader,
    /// A column of a CSV file has no name.
    EmptyColumnName,
    /// A CSV file has semicolons, tabs, a sep= line, spaces after its separators, blank rows or empty trailing columns.
    CsvDialect,
    /// A list's header probably does not mean what its author meant: a name repeats, is nearly a
    /// well-known one, or is a title.
    MisleadingHeader,
    /// A genericode file is not valid against the genericode 1.0 schema.
    GenericodeStructure,
    /// An OpenCoLi, OpenCodeList or SDMX file departs from its specification.
    ListStructure,
    /// A genericode list has rows but no key.
    MissingKey,
    /// A key uses an optional column.
    OptionalKeyColumn,
    /// A genericode ShortName holds white space, or an ExternalRef starts with #.
    InvalidName,
    /// A column's datatype, or a restriction of it, is not declared as its format demands.
    InvalidDatatype,
    /// A datatype or pattern is not one that niemcl can evaluate in full.
    UnknownDatatype,
    /// A row has no value for a required column, no code, or no end to its range.
    MissingValue,
    /// A cell does not fit its column's datatype or restrictions, or has no column.
    InvalidCell,
    /// Two entries have the same key, compared as typed values.
    DuplicateKey,
    /// Two codes differ only in case, spaces, leading zeros or look-alike letters.
    SimilarCodes,
    /// A code has spaces around it.
    StraySpace,
    /// A subclass-of cell names no code, or leads in a circle.
    BrokenHierarchy,
    /// No range holds the values between two ranges.
    RangeGap,
    /// Two ranges hold the same value.
    RangeOverlap,
    /// A range holds no value.
    EmptyRange,
    /// A list has no entries.
    EmptyList,
    /// An SDMX list says that it is partial.
    PartialList,
    /// An SDMX constraint, or a part of one, is not applied.
    UnappliedConstraint,
    /// A list is used before its validFrom or after its validTo.
    OutsideValidity,
    /// The target of `convert` cannot hold something that the source has.
    LossyConversion,
    /// A CSV cell starts with a character that makes a spreadsheet run it as a formula.
    FormulaCell,
    /// A message changes a run-time binding that the schema fixes.
    FixedBinding,
    /// Some checking stopped at a cap, and the rest went on.
    CapReached,
    /// Without --xsd: a value is not among those that its type enumerates.
    NotInEnumeration,
    /// Several schemas of a package declare a message's root, and they differ.
    AmbiguousSchema,
    /// A table has struck-out text, superscript marks, hidden rows or merged cells.
    CellFormatting,
    /// `niemcl.toml`, or a binding from outside the schema, cannot be used.
    InvalidSettings,
    /// A JSON message's context cannot be used, or lacks a prefix.
    UnresolvedContext,
    /// Some content of a message was not checked.
    UncheckedContent,
    /// Two children of a complex binding take one column, or `#code` is the end of a range.
    UnintendedColumn,
}

impl Rule {
    /// Every rule, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|entry| entry.rule)
    }

    /// The rule with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|rule| rule.name() == name)
    }

    /// The name that reports and `--allow` use.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// The usual severity of its findings.
    pub fn severity(self) -> Severity {
        self.description().severity
    }

    /// The rules of NIEM and genericode that its findings can cite.
    pub fn citations(self) -> &'static [Citation] {
        self.description().citations
    }

    /// The clauses of XML Schema that its findings can cite.
    pub fn xsd_constraints(self) -> &'static [XsdConstraint] {
        match self {
            Self::SchemaInvalid => XsdConstraint::ALL,
            Self::NotInEnumeration => &[XsdConstraint::Enumeration],
            _ => &[],
        }
    }

    pub(super) fn can_cite(self, spec: Citation) -> bool {
        match spec {
            Citation::Xsd(constraint) => self.xsd_constraints().contains(&constraint),
            _ => self.citations().contains(&spec),
        }
    }

    /// The specifications' rules that are relevant to its findings, but are never cited. They
    /// define which values are bound, or how a file is read as a list.
    pub fn related_citations(self) -> &'static [Citation] {
        self.description().related
    }

    /// What the rule means.
    pub fn summary(self) -> &'static str {
        self.description().summary
    }

    /// Why it matters.
    pub fn reason(self) -> &'static str {
        self.description().reason
    }

    /// How to fix it.
    pub fn remedy(self) -> &'static str {
        self.description().remedy
    }

    /// Whether its findings mean that a file was not read to its end.
    pub(crate) fn ends_reading(self) -> bool {
        matches!(
            self,
            Self::UnreadableFile | Self::NotWellFormed | Self::LimitExceeded | Self::ExternalEntity
        )
    }

    /// Whether its findings are repeats even in different files. A generator makes the same
    /// mistake in every file.
    pub(super) fn folds_across_files(self) -> bool {
        matches!(self, Self::PathSpelling | Self::MissingConformanceTarget)
    }

    fn description(self) -> &'static RuleDescription {
        &TABLE[self as usize]
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| {
            let question = nearest(name, Self::all().map(Self::name))
                .map(|meant| format!("; did you mean {meant}?"))
                .unwrap_or_default();
            Error::Request(format!("there is no rule {}{question}", quote(name)))
        })
    }
}
