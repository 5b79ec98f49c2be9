//! The structure that the genericode 1.0 schema demands, as a table.

/// The content and attributes that an element may have.
pub(super) struct Production {
    pub content: AllowedContent,
    pub attributes: &'static [AttributeRule],
}

/// The kind of content that an element has.
pub(super) enum AllowedContent {
    Children(&'static [SequenceItem]),
    /// Elements of any namespace but genericode's.
    Foreign,
    Text,
    /// Text without white space (genericode's rule 39).
    ShortName,
    /// An absolute URI. The number is the genericode rule that requires this.
    Identifier(u8),
}

/// One step of a sequence: a choice of elements.
pub(super) struct SequenceItem {
    pub choices: &'static [ChildRule],
    pub occurs: Cardinality,
}

/// How often a `SequenceItem` may occur.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cardinality {
    Once,
    Optional,
    /// Optional, and allowed only if the previous item is present.
    OnlyAfterPrevious,
    ZeroOrMore,
    OneOrMore,
}

/// A child element's local name and production.
pub(super) struct ChildRule(pub &'static str, pub &'static Production);

pub(super) struct AttributeRule {
    pub name: &'static str,
    pub required: bool,
    pub value: AttributeSyntax,
}

/// The syntax of an attribute's value.
#[derive(Clone, Copy)]
pub(super) enum AttributeSyntax {
    Text,
    Id,
    Name,
    ExternalRef,
    Datatype,
    Language,
    Use,
}

const fn optional(name: &'static str, value: AttributeSyntax) -> AttributeRule {
    AttributeRule { name, required: false, value }
}

const fn required(name: &'static str, value: AttributeSyntax) -> AttributeRule {
    AttributeRule { name, required: true, value }
}

const fn leaf(content: AllowedContent, attributes: &'static [AttributeRule]) -> Production {
    Production { content, attributes }
}

/// `production!([attributes] Cardinality("Name" PRODUCTION | …), …)`
macro_rules! production {
    ([$($attribute:expr),*] $($occurs:ident($($name:literal $production:ident)|+)),*) => {
        Production {
            content: AllowedContent::Children(&[$(SequenceItem { choices: &[$(ChildRule($name, &$production)),+], occurs: Cardinality::$occurs }),*]),
            attributes: &[$($attribute),*],
        }
    };
}

const BASE: AttributeRule = optional("xml:base", AttributeSyntax::Text);
const XML_LANG: AttributeRule = optional("xml:lang", AttributeSyntax::Language);
const LANG: AttributeRule = optional("Lang", AttributeSyntax::Language);
const ID: AttributeRule = required("Id", AttributeSyntax::Id);
const EXTERNAL_REF: AttributeRule = required("ExternalRef", AttributeSyntax::ExternalRef);
const LIBRARY: AttributeRule = optional("DatatypeLibrary", AttributeSyntax::Text);

static TEXT: Production = leaf(AllowedContent::Text, &[]);
static FOREIGN: Production = leaf(AllowedContent::Foreign, &[]);
static DESCRIPTION: Production = leaf(AllowedContent::Foreign, &[XML_LANG]);
static SHORT_NAME: Production = leaf(AllowedContent::ShortName, &[XML_LANG]);
static LONG_NAME: Production =
    leaf(AllowedContent::Text, &[optional("Identifier", AttributeSyntax::Text), XML_LANG]);
static ALTERNATE: Production =
    leaf(AllowedContent::Text, &[optional("MimeType", AttributeSyntax::Text)]);
static PARAMETER: Production = leaf(
    AllowedContent::Text,
    &[required("ShortName", AttributeSyntax::Text), optional("LongName", AttributeSyntax::Text)],
);

static URI_4: Production = leaf(AllowedContent::Identifier(4), &[]);
static URI_6: Production = leaf(AllowedContent::Identifier(6), &[]);
static URI_25: Production = leaf(AllowedContent::Identifier(25), &[]);
static URI_27: Production = leaf(AllowedContent::Identifier(27), &[]);
static URI_30: Production = leaf(AllowedContent::Identifier(30), &[]);
static URI_32: Production = leaf(AllowedContent::Identifier(32), &[]);
static URI_44: Production = leaf(AllowedContent::Identifier(44), &[]);
static URI_48: Production = leaf(AllowedContent::Identifier(48), &[]);
static URI_50: Production = leaf(AllowedContent::Identifier(50), &[]);

static ANNOTATION: Production =
    production!([] ZeroOrMore("Description" DESCRIPTION), Optional("AppInfo" FOREIGN));
static AGENCY: Production = production!([]
    Optional("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME), ZeroOrMore("Identifier" LONG_NAME));
static IDENTIFICATION: Production = production!([]
    Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME), Once("Version" TEXT),
    Once("CanonicalUri" URI_25), Once("CanonicalVersionUri" URI_44), ZeroOrMore("LocationUri" TEXT),
    ZeroOrMore("AlternateFormatLocationUri" ALTERNATE), Optional("Agency" AGENCY));

static DATA: Production = production!([required("Type", AttributeSyntax::Datatype), LIBRARY, LANG]
    Optional("Annotation" ANNOTATION), ZeroOrMore("Parameter" PARAMETER));
static RESTRICTIONS: Production = production!([LANG] ZeroOrMore("Parameter" PARAMETER));
static COLUMN: Production = production!([ID, required("Use", AttributeSyntax::Use)]
    Optional("Annotation" ANNOTATION), Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), OnlyAfterPrevious("CanonicalVersionUri" URI_32), Once("Data" DATA));
static COLUMN_REF: Production = production!([ID, EXTERNAL_REF, optional("Use", AttributeSyntax::Use), BASE]
    Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT),
    Optional("Data" RESTRICTIONS));
static KEY_COLUMN: Production =
    production!([required("Ref", AttributeSyntax::Name)] Optional("Annotation" ANNOTATION));
static KEY: Production = production!([ID]
    Optional("Annotation" ANNOTATION), Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), OnlyAfterPrevious("CanonicalVersionUri" URI_32),
    OneOrMore("ColumnRef" KEY_COLUMN));
static KEY_REF: Production = production!([ID, EXTERNAL_REF, BASE]
    Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT));
static COLUMNS: Production = production!([LIBRARY, BASE]
    ZeroOrMore("Column" COLUMN | "ColumnRef" COLUMN_REF), ZeroOrMore("Key" KEY | "KeyRef" KEY_REF));
static COLUMNS_REF: Production = production!([BASE]
    Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT));

static VALUE: Production = production!([optional("ColumnRef", AttributeSyntax::Name)]
    Optional("Annotation" ANNOTATION), Optional("SimpleValue" TEXT | "ComplexValue" FOREIGN));
static ROW: Production =
    production!([] Optional("Annotation" ANNOTATION), OneOrMore("Value" VALUE));
static ROWS: Production = production!([] Optional("Annotation" ANNOTATION), ZeroOrMore("Row" ROW));

static LIST_REF: Production = production!([BASE]
    Optional("Annotation" ANNOTATION), Once("CanonicalUri" URI_4), Optional("CanonicalVersionUri" URI_6),
    ZeroOrMore("LocationUri" TEXT));
static SET_REF: Production = production!([BASE]
    Optional("Annotation" ANNOTATION), Once("CanonicalUri" URI_48), Optional("CanonicalVersionUri" URI_50),
    ZeroOrMore("LocationUri" TEXT));

pub(super) static CODE_LIST: Production = production!([BASE]
    Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
    Once("ColumnSet" COLUMNS | "ColumnSetRef" COLUMNS_REF), Optional("SimpleCodeList" ROWS));
pub(super) static COLUMN_SET: Production = production!([LIBRARY, BASE]
    Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
    ZeroOrMore("Column" COLUMN | "ColumnRef" COLUMN_REF), ZeroOrMore("Key" KEY | "KeyRef" KEY_REF));
pub(super) static CODE_LIST_SET: Production = production!([BASE]
    Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
    ZeroOrMore("CodeListRef" LIST_REF | "CodeListSet" CODE_LIST_SET | "CodeListSetRef" SET_REF));
