//! The one table of rules. Findings, `explain`, SARIF and the manual all read it.

use std::fmt;

use super::Citation::{self, Genericode, Niem};
use super::Severity::{self, Error, Note, Warning};

/// A kind of finding. It displays as its name, such as `code-not-in-list`.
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
    /// An input is past one of the limits that bound time and memory.
    LimitExceeded,
    /// A document refers to an external entity.
    ExternalEntity,
    /// A file's encoding was guessed, or differs from the one that it declares.
    GuessedEncoding,
    /// Attribute defaults in a DTD were not applied.
    IgnoredDtd,
    /// A file named as a schema is none, or its components are defined in a circle.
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
    /// A folder or package holds a ZIP, or a schema with bindings, that `check` did not look into.
    UncheckedFile,
    /// A file is not a code list of any kind that niemcl reads.
    NotACodeList,
    /// A file given with --list is not used, since it declares no identifier, an earlier file
    /// declares the same one, or its identifier is nearly that of another list.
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

    /// The specifications' rules that its findings can cite.
    pub fn citations(self) -> &'static [Citation] {
        self.description().citations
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

    fn description(self) -> &'static Description {
        &TABLE[self as usize]
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

struct Description {
    rule: Rule,
    name: &'static str,
    severity: Severity,
    citations: &'static [Citation],
    summary: &'static str,
    reason: &'static str,
    remedy: &'static str,
}

/// In the order of [`Rule`]'s variants.
const TABLE: &[Description] = &[
    Description {
        rule: Rule::CodeNotInList,
        name: "code-not-in-list",
        severity: Error,
        citations: &[Niem(4, 16)],
        summary: "No entry of the code list matches a bound value.",
        reason: "The receiver cannot know what the value means. If the binding does not constrain, this is only a note.",
        remedy: "Correct the value, or add it to the list. If the list is one that each site fills, supply yours with --list.",
    },
    Description {
        rule: Rule::UnresolvedCodeList,
        name: "unresolved-code-list",
        severity: Error,
        citations: &[Niem(4, 16)],
        summary: "A list identifier leads to no usable code list.",
        reason: "Nothing can be matched, so the binding is invalid even if it does not constrain.",
        remedy: "Map the identifier in a catalog or with --list. If another system checks the list, name it with --external.",
    },
    Description {
        rule: Rule::UnknownColumn,
        name: "unknown-column",
        severity: Error,
        citations: &[Niem(4, 16)],
        summary: "A binding names a column that its list lacks, or #range where the list has no range columns.",
        reason: "No entry can match, whatever the value.",
        remedy: "Spell the name as the list does. In genericode a column's name is its Id, and range columns are known by their CanonicalUri.",
    },
    Description {
        rule: Rule::WrongIdentifier,
        name: "wrong-identifier",
        severity: Error,
        citations: &[Niem(4, 18)],
        summary: "A list declares identifiers, and the one that led to it is not among them.",
        reason: "The catalog may lead to the wrong list, or to the wrong version of it.",
        remedy: "Bind with one of the list's own identifiers, or map the identifier to the list that owns it.",
    },
    Description {
        rule: Rule::UnorderedRange,
        name: "unordered-range",
        severity: Error,
        citations: &[Niem(4, 17)],
        summary: "A #range binding compares in a type that has no order.",
        reason: "XPath orders neither durations, Gregorian fragments, binary values nor QNames, so no entry can match.",
        remedy: "Give the value and the bounds a numeric, date or time type, or bind a column of codes.",
    },
    Description {
        rule: Rule::TextRange,
        name: "text-range",
        severity: Warning,
        citations: &[Niem(4, 17)],
        summary: "A #range binding compares as text.",
        reason: "As text, 9 is greater than 10.",
        remedy: "Give the value and the bounds types that share a numeric, date or time primitive.",
    },
    Description {
        rule: Rule::UnreadableCell,
        name: "unreadable-cell",
        severity: Warning,
        citations: &[Niem(4, 17)],
        summary: "A cell cannot be read as the type in which it is compared, or is probably misread.",
        reason: "Its entry can never match, or matches other values. A decimal comma, a thousands separator or a local date spelling is the usual cause.",
        remedy: "Write the cell as XML Schema does: 22.5, 2024-12-31, true.",
    },
    Description {
        rule: Rule::NoBindings,
        name: "no-bindings",
        severity: Warning,
        citations: &[],
        summary: "Nothing is bound to a code list.",
        reason: "The input passes without any value having been checked. Often the schema is missing, or the message uses another namespace version.",
        remedy: "Name the schema with --catalog, --schema or --iepd. If no binding is expected, use --allow no-bindings.",
    },
    Description {
        rule: Rule::LookalikeBinding,
        name: "lookalike-binding",
        severity: Warning,
        citations: &[],
        summary: "Something is named like a binding but is not in a code lists namespace.",
        reason: "It binds nothing, though its author expects a check.",
        remedy: "Use the cli or clsa namespace of version 1.0, 4.0, 5.0 or 6.0, with its final slash.",
    },
    Description {
        rule: Rule::ElementContent,
        name: "element-content",
        severity: Warning,
        citations: &[],
        summary: "A binding needs the value of an element that holds other elements.",
        reason: "There is no value to match, so the binding is skipped.",
        remedy: "Bind the child that holds the value, or use a complex binding.",
    },
    Description {
        rule: Rule::NotNillable,
        name: "not-nillable",
        severity: Warning,
        citations: &[],
        summary: "A bound element has xsi:nil, but its declaration is not nillable.",
        reason: "A nilled element has no binding, so it passes unchecked where the schema demands a value.",
        remedy: "Give it a value, or make the declaration nillable.",
    },
    Description {
        rule: Rule::UnknownType,
        name: "unknown-type",
        severity: Warning,
        citations: &[],
        summary: "An xsi:type names a type that the schema lacks, or one not derived from the declared type.",
        reason: "The element is judged by its declared type, and so may miss bindings that its sender meant it to have.",
        remedy: "Correct the name, or add the schema that defines the type.",
    },
    Description {
        rule: Rule::UndeclaredName,
        name: "undeclared-name",
        severity: Note,
        citations: &[],
        summary: "The schema has bindings, but does not declare an element or attribute of the message.",
        reason: "No schema-time binding reaches it. That is right for an envelope. It is a warning if something bound has nearly that name or namespace.",
        remedy: "Correct the name, or add the schema that declares it.",
    },
    Description {
        rule: Rule::InvalidCliContent,
        name: "invalid-cli-content",
        severity: Error,
        citations: &[Niem(4, 1)],
        summary: "Content in the cli namespace is not one of its three attributes, with its type.",
        reason: "A misspelled attribute binds nothing.",
        remedy: "Use codeListURI, codeListColumnName and codeListConstrainingIndicator (true, false, 1 or 0).",
    },
    Description {
        rule: Rule::RelativeIdentifier,
        name: "relative-identifier",
        severity: Error,
        citations: &[
            Niem(4, 2),
            Niem(4, 8),
            Genericode(4),
            Genericode(6),
            Genericode(25),
            Genericode(27),
            Genericode(30),
            Genericode(32),
            Genericode(44),
            Genericode(48),
            Genericode(50),
        ],
        summary: "An identifier is not an absolute URI.",
        reason: "An identifier is a name that must mean the same everywhere.",
        remedy: "Give it a scheme, such as urn: or https:, and no fragment or spaces.",
    },
    Description {
        rule: Rule::MissingIdentifier,
        name: "missing-identifier",
        severity: Error,
        citations: &[Niem(4, 3), Niem(4, 4)],
        summary: "An element has cli:codeListColumnName or cli:codeListConstrainingIndicator, but no cli:codeListURI.",
        reason: "It binds nothing.",
        remedy: "Add cli:codeListURI.",
    },
    Description {
        rule: Rule::SchemaInvalid,
        name: "schema-invalid",
        severity: Error,
        citations: &[],
        summary: "With --xsd: the message is not valid against the schema.",
        reason: "A receiver that validates will refuse it.",
        remedy: "Correct the message as the finding says.",
    },
    Description {
        rule: Rule::UnreadableFile,
        name: "unreadable-file",
        severity: Error,
        citations: &[],
        summary: "A file cannot be opened or read.",
        reason: "Nothing in it was checked.",
        remedy: "Correct the path or the permissions.",
    },
    Description {
        rule: Rule::NotWellFormed,
        name: "not-well-formed",
        severity: Error,
        citations: &[],
        summary: "A file is not well-formed XML or JSON, or is not in the encoding that it declares.",
        reason: "Nothing after the fault was checked.",
        remedy: "Correct the syntax at the place given, or save the file as UTF-8.",
    },
    Description {
        rule: Rule::LimitExceeded,
        name: "limit-exceeded",
        severity: Error,
        citations: &[],
        summary: "An input is past one of the limits that bound time and memory.",
        reason: "Nothing after that point was checked.",
        remedy: "If the file is genuine, raise the limit that the finding names with --limit.",
    },
    Description {
        rule: Rule::ExternalEntity,
        name: "external-entity",
        severity: Error,
        citations: &[],
        summary: "A document refers to an external entity.",
        reason: "External entities are never opened, so the content is unknown.",
        remedy: "Put the entity's text in the document.",
    },
    Description {
        rule: Rule::GuessedEncoding,
        name: "guessed-encoding",
        severity: Warning,
        citations: &[],
        summary: "A file's encoding was guessed, or differs from the one that it declares.",
        reason: "A wrong guess changes the letters outside ASCII.",
        remedy: "Save the file as UTF-8, and declare that.",
    },
    Description {
        rule: Rule::IgnoredDtd,
        name: "ignored-dtd",
        severity: Note,
        citations: &[],
        summary: "Attribute defaults in a DTD were not applied.",
        reason: "A default could add a binding. A message's internal subset is applied, but its external subset is never opened.",
        remedy: "Write the attributes on their elements.",
    },
    Description {
        rule: Rule::InvalidSchema,
        name: "invalid-schema",
        severity: Error,
        citations: &[],
        summary: "A file named as a schema is none, or its components are defined in a circle.",
        reason: "No type can be assigned, so the run stops.",
        remedy: "Name an XSD file, or break the circle that the finding lists.",
    },
    Description {
        rule: Rule::UnresolvedSchema,
        name: "unresolved-schema",
        severity: Warning,
        citations: &[],
        summary: "A schema document cannot be found.",
        reason: "The bindings and types in it go unchecked.",
        remedy: "Map its namespace or location to a local copy in a catalog.",
    },
    Description {
        rule: Rule::ShadowedSchema,
        name: "shadowed-schema",
        severity: Warning,
        citations: &[],
        summary: "A schema document or component is ignored, since an earlier one has its namespace or name.",
        reason: "The bindings in it go unchecked.",
        remedy: "Remove one of the two, or join them with xs:include.",
    },
    Description {
        rule: Rule::MissingComponent,
        name: "missing-component",
        severity: Warning,
        citations: &[],
        summary: "A schema refers to a component that no document declares.",
        reason: "Bindings that would come through that component go unchecked.",
        remedy: "Correct the name, or add the schema that declares it.",
    },
    Description {
        rule: Rule::IgnoredConstruct,
        name: "ignored-construct",
        severity: Warning,
        citations: &[],
        summary: "A schema uses a construct that could change a type, and that niemcl does not apply.",
        reason: "Types are assigned as XSD 1.0 assigns them, so some bindings may be missed.",
        remedy: "Put the bindings on components that XSD 1.0 rules reach.",
    },
    Description {
        rule: Rule::MissingConformanceTarget,
        name: "missing-conformance-target",
        severity: Warning,
        citations: &[Niem(3, 1)],
        summary: "A schema has bindings, but does not claim the #SchemaDocument conformance target.",
        reason: "niemcl applies the bindings all the same; other tools need not.",
        remedy: "Add the code lists #SchemaDocument target to ct:conformanceTargets.",
    },
    Description {
        rule: Rule::FalseConformanceClaim,
        name: "false-conformance-claim",
        severity: Error,
        citations: &[Niem(3, 2), Niem(6, 2)],
        summary: "A file claims a conformance target for another kind of document.",
        reason: "Tools that trust the claim will misread the file.",
        remedy: "Claim #SchemaDocument only in schemas, and #GenericodeCodeListDocument only in a gc:CodeList.",
    },
    Description {
        rule: Rule::InvalidClsaContent,
        name: "invalid-clsa-content",
        severity: Error,
        citations: &[Niem(4, 6)],
        summary: "Content in the clsa namespace does not follow its schema.",
        reason: "A misspelled attribute is ignored, so the binding does not mean what its author meant.",
        remedy: "Use the elements and attributes that the finding lists.",
    },
    Description {
        rule: Rule::MisplacedBinding,
        name: "misplaced-binding",
        severity: Error,
        citations: &[Niem(4, 7), Niem(4, 9), Niem(4, 10)],
        summary: "A clsa binding is not in the xs:appinfo of a global component that can take it.",
        reason: "It binds nothing.",
        remedy: "Move it to a global declaration or type. A complex binding needs an element or a complex type.",
    },
    Description {
        rule: Rule::UnreachableElement,
        name: "unreachable-element",
        severity: Error,
        citations: &[],
        summary: "The elementName of a complex binding is undeclared, or can never be a child of the bound element.",
        reason: "Its value is always empty.",
        remedy: "Name a child of the bound element, or the head of a child's substitution group.",
    },
    Description {
        rule: Rule::UnreachedType,
        name: "unreached-type",
        severity: Warning,
        citations: &[],
        summary: "A bound simple type is a member of a union or the item of a list, or a bound union's member has no binding.",
        reason: "A binding follows base types only, so it does not pass between a union or list and its parts.",
        remedy: "Bind each type that elements and attributes use.",
    },
    Description {
        rule: Rule::EnumerationDrift,
        name: "enumeration-drift",
        severity: Warning,
        citations: &[],
        summary: "A bound type's enumerations and its list differ.",
        reason: "A value that only one of them has is refused by the other.",
        remedy: "Generate the type from the list with `niemcl convert --to xsd`, or update the list.",
    },
    Description {
        rule: Rule::InvalidCatalog,
        name: "invalid-catalog",
        severity: Error,
        citations: &[],
        summary: "A file named as a catalog or manifest is none, or an entry of a catalog is unknown or incomplete.",
        reason: "A wrong file stops the run. A wrong entry is ignored, with a warning.",
        remedy: "Use the elements and attributes of OASIS XML Catalogs 1.1, in its namespace.",
    },
    Description {
        rule: Rule::DanglingReference,
        name: "dangling-reference",
        severity: Error,
        citations: &[
            Niem(6, 3),
            Genericode(12),
            Genericode(17),
            Genericode(35),
            Genericode(3),
            Genericode(47),
        ],
        summary: "A reference leads to nothing: a catalog's target, a manifest's pointer, or a list's column, key or other list.",
        reason: "What it should supply is missing. It is a warning where validation can go on without it.",
        remedy: "Correct the reference, with the letter case of the file's name, or add the file.",
    },
    Description {
        rule: Rule::RemoteTarget,
        name: "remote-target",
        severity: Warning,
        citations: &[],
        summary: "A catalog entry leads to a place that is not local.",
        reason: "Nothing is ever fetched, so the entry resolves nothing.",
        remedy: "Store a copy beside the catalog, and point to that.",
    },
    Description {
        rule: Rule::ShadowedEntry,
        name: "shadowed-entry",
        severity: Warning,
        citations: &[],
        summary: "A catalog entry never applies, since another takes its name first.",
        reason: "The file that it names is not the one in use.",
        remedy: "Remove one of the two entries.",
    },
    Description {
        rule: Rule::PathSpelling,
        name: "path-spelling",
        severity: Warning,
        citations: &[],
        summary: "A path has backslashes, or differs from its file in letter case.",
        reason: "Other tools, or other systems, will not find the file.",
        remedy: "Use forward slashes and the file's own spelling.",
    },
    Description {
        rule: Rule::NoManifest,
        name: "no-manifest",
        severity: Note,
        citations: &[],
        summary: "A package has no mpd-catalog.xml or iepd-catalog.xml that names its catalogs.",
        reason: "Its outermost xml-catalog.xml files are used, and those may not be the ones its authors meant.",
        remedy: "Add a manifest, or name the catalogs with --catalog.",
    },
    Description {
        rule: Rule::UncheckedFile,
        name: "unchecked-file",
        severity: Note,
        citations: &[],
        summary: "A folder or package holds a ZIP, or a schema with bindings, that `check` did not look into.",
        reason: "Its faults are not in the report.",
        remedy: "Name it on the command line, or in the manifest.",
    },
    Description {
        rule: Rule::NotACodeList,
        name: "not-a-code-list",
        severity: Error,
        citations: &[Niem(6, 1)],
        summary: "A file is not a code list of any kind that niemcl reads.",
        reason: "Bindings to it are unresolved.",
        remedy: "Use CSV, genericode, OpenCoLi, OpenCodeList or SDMX-ML. `niemcl convert` reads workbooks and XSD enumerations.",
    },
    Description {
        rule: Rule::UnusedList,
        name: "unused-list",
        severity: Warning,
        citations: &[],
        summary: "A file given with --list is not used, since it declares no identifier, an earlier file declares the same one, or its identifier is nearly that of another list.",
        reason: "Values are matched against another list than you may expect.",
        remedy: "Say which file is which list with --list URI=FILE.",
    },
    Description {
        rule: Rule::CsvSyntax,
        name: "csv-syntax",
        severity: Error,
        citations: &[Niem(5, 1)],
        summary: "A CSV file is not RFC 4180: a quote is unclosed or stray, or a row's length is not the header's.",
        reason: "Cells may land in the wrong column, or swallow other rows.",
        remedy: "Quote each cell that holds a comma, quote or line end, and double the quotes inside it.",
    },
    Description {
        rule: Rule::CsvNoHeader,
        name: "csv-no-header",
        severity: Error,
        citations: &[Niem(5, 2)],
        summary: "A CSV file has no header.",
        reason: "Columns are known by their names.",
        remedy: "Put the names of the columns on the first line.",
    },
    Description {
        rule: Rule::EmptyColumnName,
        name: "empty-column-name",
        severity: Error,
        citations: &[Niem(5, 3)],
        summary: "A column of a CSV file has no name.",
        reason: "No binding can name it. A title above the header is the usual cause. In `validate` this is a warning.",
        remedy: "Name the column, or remove the title.",
    },
    Description {
        rule: Rule::CsvDialect,
        name: "csv-dialect",
        severity: Warning,
        citations: &[],
        summary: "A CSV file has semicolons, tabs, a sep= line, spaces after its separators, blank rows or empty trailing columns.",
        reason: "niemcl reads it by a guess that other tools will not make.",
        remedy: "Save it with commas and no padding, or run `niemcl convert --to csv`.",
    },
    Description {
        rule: Rule::MisleadingHeader,
        name: "misleading-header",
        severity: Warning,
        citations: &[],
        summary: "A table is probably not read as its author meant: the header is missing, is a title or comes again, a name repeats or is nearly a well-known one, or a total closes the rows.",
        reason: "Values are matched against another column, or against a row that is no entry.",
        remedy: "Start with one header and keep only entries below it. Give each column its own name, and spell well-known names in lower case.",
    },
    Description {
        rule: Rule::GenericodeStructure,
        name: "genericode-structure",
        severity: Error,
        citations: &[Niem(6, 3)],
        summary: "A genericode file is not valid against the genericode 1.0 schema.",
        reason: "Other tools will refuse it. `validate` uses it if its meaning is clear.",
        remedy: "Add, remove or move what the finding names.",
    },
    Description {
        rule: Rule::ListStructure,
        name: "list-structure",
        severity: Error,
        citations: &[],
        summary: "An OpenCoLi, OpenCodeList or SDMX file departs from its specification.",
        reason: "Other tools may refuse it. `validate` uses it if its meaning is clear.",
        remedy: "Add or correct what the finding names.",
    },
    Description {
        rule: Rule::MissingKey,
        name: "missing-key",
        severity: Error,
        citations: &[Genericode(1)],
        summary: "A genericode list has rows but no key.",
        reason: "Nothing says which columns identify an entry.",
        remedy: "Add a Key that refers to the code column.",
    },
    Description {
        rule: Rule::OptionalKeyColumn,
        name: "optional-key-column",
        severity: Error,
        citations: &[Genericode(34)],
        summary: "A key uses an optional column.",
        reason: "An entry without that cell has no identity.",
        remedy: "Make the column Use=\"required\".",
    },
    Description {
        rule: Rule::InvalidName,
        name: "invalid-name",
        severity: Error,
        citations: &[Genericode(24), Genericode(39)],
        summary: "A genericode ShortName holds white space, or an ExternalRef starts with #.",
        reason: "Programs use these as names.",
        remedy: "Remove the spaces or the #. Prose belongs in LongName.",
    },
    Description {
        rule: Rule::InvalidDatatype,
        name: "invalid-datatype",
        severity: Error,
        citations: &[Genericode(19), Genericode(20), Genericode(22), Genericode(23)],
        summary: "A column's datatype, or a restriction of it, is not declared as its format demands.",
        reason: "The cells cannot be checked against it.",
        remedy: "Name a built-in type without a prefix, and give each facet a value of that type.",
    },
    Description {
        rule: Rule::UnknownDatatype,
        name: "unknown-datatype",
        severity: Warning,
        citations: &[Niem(6, 4)],
        summary: "A datatype or pattern is not one that niemcl can evaluate in full.",
        reason: "Cells of an unknown type are compared as if they had none, complex values by their text, and QNames as they are written.",
        remedy: "Use a built-in type of XML Schema, whose library is the default.",
    },
    Description {
        rule: Rule::MissingValue,
        name: "missing-value",
        severity: Error,
        citations: &[Genericode(37)],
        summary: "A row has no value for a required column, no code, or no end to its range.",
        reason: "The entry is incomplete, and matches values that it was not meant to. `validate` warns of each such match.",
        remedy: "Add the value, or make the column optional.",
    },
    Description {
        rule: Rule::InvalidCell,
        name: "invalid-cell",
        severity: Error,
        citations: &[Genericode(38), Genericode(41), Genericode(42), Genericode(43)],
        summary: "A cell does not fit its column's datatype or restrictions, or has no column.",
        reason: "Its entry may never match.",
        remedy: "Correct the cell, or the column's definition.",
    },
    Description {
        rule: Rule::DuplicateKey,
        name: "duplicate-key",
        severity: Error,
        citations: &[],
        summary: "Two entries have the same key, compared as typed values.",
        reason: "A key must identify one entry. A repeat in a code column that is no key is a warning, since some real lists mean it.",
        remedy: "Remove or correct one of them.",
    },
    Description {
        rule: Rule::SimilarCodes,
        name: "similar-codes",
        severity: Warning,
        citations: &[],
        summary: "Two codes differ only in case, spaces, leading zeros or look-alike letters.",
        reason: "Senders will confuse them, and a spreadsheet may have made one from the other.",
        remedy: "Merge the entries, or use --allow similar-codes.",
    },
    Description {
        rule: Rule::StraySpace,
        name: "stray-space",
        severity: Warning,
        citations: &[],
        summary: "A code has spaces around it.",
        reason: "Compared as a string, it does not match the code that people type.",
        remedy: "Remove the spaces.",
    },
    Description {
        rule: Rule::BrokenHierarchy,
        name: "broken-hierarchy",
        severity: Error,
        citations: &[],
        summary: "A subclass-of cell names no code, or leads in a circle.",
        reason: "The entry has no place in the hierarchy.",
        remedy: "Name an existing code that is not a descendant.",
    },
    Description {
        rule: Rule::RangeGap,
        name: "range-gap",
        severity: Warning,
        citations: &[],
        summary: "No range holds the values between two ranges.",
        reason: "A value in the gap is invalid.",
        remedy: "Make the ranges meet, with one bound inclusive and the other exclusive.",
    },
    Description {
        rule: Rule::RangeOverlap,
        name: "range-overlap",
        severity: Warning,
        citations: &[],
        summary: "Two ranges hold the same value.",
        reason: "The value matches two entries.",
        remedy: "Make the ranges meet, with one bound inclusive and the other exclusive.",
    },
    Description {
        rule: Rule::EmptyRange,
        name: "empty-range",
        severity: Warning,
        citations: &[],
        summary: "A range holds no value.",
        reason: "Its entry can never match.",
        remedy: "Swap or correct the bounds.",
    },
    Description {
        rule: Rule::EmptyList,
        name: "empty-list",
        severity: Warning,
        citations: &[],
        summary: "A list has no entries.",
        reason: "Every value that it constrains is invalid.",
        remedy: "Fill the list, or supply your own with --list.",
    },
    Description {
        rule: Rule::PartialList,
        name: "partial-list",
        severity: Warning,
        citations: &[],
        summary: "An SDMX list says that it is partial.",
        reason: "A genuine code may be missing from it.",
        remedy: "Obtain the whole list.",
    },
    Description {
        rule: Rule::OutsideValidity,
        name: "outside-validity",
        severity: Warning,
        citations: &[],
        summary: "A list is used before its validFrom or after its validTo.",
        reason: "Its codes may not be today's.",
        remedy: "Obtain the current version.",
    },
    Description {
        rule: Rule::LossyConversion,
        name: "lossy-conversion",
        severity: Warning,
        citations: &[],
        summary: "The target of `convert` cannot hold something that the source has.",
        reason: "The new file says less than the old one.",
        remedy: "Choose a target that can hold it, or accept the loss.",
    },
    Description {
        rule: Rule::FormulaCell,
        name: "formula-cell",
        severity: Warning,
        citations: &[],
        summary: "A CSV cell starts with a character that makes a spreadsheet run it as a formula.",
        reason: "Opening the file could run what the list's author wrote.",
        remedy: "Use --neutralize-formulas for a copy that people will open.",
    },
    Description {
        rule: Rule::FixedBinding,
        name: "fixed-binding",
        severity: Error,
        citations: &[],
        summary: "A message changes a run-time binding that the schema fixes.",
        reason: "A sender could otherwise choose an easier list, or turn the check off. The binding is judged as the schema has it.",
        remedy: "Leave the cli attribute out, or give it the value that the schema fixes.",
    },
    Description {
        rule: Rule::CapReached,
        name: "cap-reached",
        severity: Warning,
        citations: &[],
        summary: "Some checking stopped at a cap, and the rest went on.",
        reason: "Faults of the kind that the finding names may be missing from the report.",
        remedy: "Mend what the report does list, and run again.",
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_follows_the_variants() {
        for (index, entry) in TABLE.iter().enumerate() {
            assert_eq!(entry.rule as usize, index, "{}", entry.name);
            assert_eq!(entry.name.replace('-', ""), format!("{:?}", entry.rule).to_lowercase());
        }
    }
}
