//! The structure that the genericode 1.0 schema demands, as a table.

/// The content and attributes that an element may have.
pub(super) struct Production {
    pub content: Body,
    pub attributes: &'static [AttributeRule],
}

/// The kind of content that an element has.
pub(super) enum Body {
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
    pub choices: &'static [Child],
    pub occurs: Times,
}

/// How often a `SequenceItem` may occur.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Times {
    Once,
    Optional,
    /// Optional, and allowed only if the previous item is present.
    Dependent,
    Any,
    Some,
}

/// A child element's local name and production.
pub(super) struct Child(pub &'static str, pub &'static Production);

pub(super) struct AttributeRule {
    pub name: &'static str,
    pub required: bool,
    pub value: Lexical,
}

/// The syntax of an attribute's value.
#[derive(Clone, Copy)]
pub(super) enum Lexical {
    Text,
    Id,
    Name,
    ExternalRef,
    Datatype,
    Language,
    Use,
}

const fn optional(name: &'static str, value: Lexical) -> AttributeRule {
    AttributeRule { name, required: false, value }
}

const fn required(name: &'static str, value: Lexical) -> AttributeRule {
    AttributeRule { name, required: true, value }
}

const fn leaf(content: Body, attributes: &'static [AttributeRule]) -> Production {
    Production { content, attributes }
}

/// `production!([attributes] Cardinality("Name" PRODUCTION | …), …)`
macro_rules! production {
    ([$($attribute:expr),*] $($occurs:ident($($name:literal $production:ident)|+)),*) => {
        Production {
            content: Body::Children(&[$(SequenceItem { choices: &[$(Child($name, &$production)),+], occurs: Times::$occurs }),*]),
            attributes: &[$($attribute),*],
        }
    };
}

const BASE: AttributeRule = optional("xml:base", Lexical::Text);
const XML_LANG: AttributeRule = optional("xml:lang", Lexical::Language);
const LANG: AttributeRule = optional("Lang", Lexical::Language);
const ID: AttributeRule = required("Id", Lexical::Id);
const EXTERNAL_REF: AttributeRule = required("ExternalRef", Lexical::ExternalRef);
const LIBRARY: AttributeRule = optional("DatatypeLibrary", Lexical::Text);

static TEXT: Production = leaf(Body::Text, &[]);
static FOREIGN: Production = leaf(Body::Foreign, &[]);
static DESCRIPTION: Production = leaf(Body::Foreign, &[XML_LANG]);
static SHORT_NAME: Production = leaf(Body::ShortName, &[XML_LANG]);
static LONG_NAME: Production = leaf(Body::Text, &[optional("Identifier", Lexical::Text), XML_LANG]);
static ALTERNATE: Production = leaf(Body::Text, &[optional("MimeType", Lexical::Text)]);
static PARAMETER: Production =
    leaf(Body::Text, &[required("ShortName", Lexical::Text), optional("LongName", Lexical::Text)]);

static URI_4: Production = leaf(Body::Identifier(4), &[]);
static URI_6: Production = leaf(Body::Identifier(6), &[]);
static URI_25: Production = leaf(Body::Identifier(25), &[]);
static URI_27: Production = leaf(Body::Identifier(27), &[]);
static URI_30: Production = leaf(Body::Identifier(30), &[]);
static URI_32: Production = leaf(Body::Identifier(32), &[]);
static URI_44: Production = leaf(Body::Identifier(44), &[]);
static URI_48: Production = leaf(Body::Identifier(48), &[]);
static URI_50: Production = leaf(Body::Identifier(50), &[]);

static NOTE: Production =
    production!([] Any("Description" DESCRIPTION), Optional("AppInfo" FOREIGN));
static AGENCY: Production = production!([]
    Optional("ShortName" SHORT_NAME), Any("LongName" LONG_NAME), Any("Identifier" LONG_NAME));
static IDENTIFICATION: Production = production!([]
    Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME), Once("Version" TEXT),
    Once("CanonicalUri" URI_25), Once("CanonicalVersionUri" URI_44), Any("LocationUri" TEXT),
    Any("AlternateFormatLocationUri" ALTERNATE), Optional("Agency" AGENCY));

static DATA: Production = production!([required("Type", Lexical::Datatype), LIBRARY, LANG]
    Optional("Annotation" NOTE), Any("Parameter" PARAMETER));
static RESTRICTIONS: Production = production!([LANG] Any("Parameter" PARAMETER));
static COLUMN: Production = production!([ID, required("Use", Lexical::Use)]
    Optional("Annotation" NOTE), Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), Dependent("CanonicalVersionUri" URI_32), Once("Data" DATA));
static COLUMN_REF: Production = production!([ID, EXTERNAL_REF, optional("Use", Lexical::Use), BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT),
    Optional("Data" RESTRICTIONS));
static KEY_COLUMN: Production =
    production!([required("Ref", Lexical::Name)] Optional("Annotation" NOTE));
static KEY: Production = production!([ID]
    Optional("Annotation" NOTE), Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), Dependent("CanonicalVersionUri" URI_32),
    Some("ColumnRef" KEY_COLUMN));
static KEY_REF: Production = production!([ID, EXTERNAL_REF, BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT));
static COLUMNS: Production = production!([LIBRARY, BASE]
    Any("Column" COLUMN | "ColumnRef" COLUMN_REF), Any("Key" KEY | "KeyRef" KEY_REF));
static COLUMNS_REF: Production = production!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT));

static VALUE: Production = production!([optional("ColumnRef", Lexical::Name)]
    Optional("Annotation" NOTE), Optional("SimpleValue" TEXT | "ComplexValue" FOREIGN));
static ROW: Production = production!([] Optional("Annotation" NOTE), Some("Value" VALUE));
static ROWS: Production = production!([] Optional("Annotation" NOTE), Any("Row" ROW));

static LIST_REF: Production = production!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalUri" URI_4), Optional("CanonicalVersionUri" URI_6),
    Any("LocationUri" TEXT));
static SET_REF: Production = production!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalUri" URI_48), Optional("CanonicalVersionUri" URI_50),
    Any("LocationUri" TEXT));

pub(super) static CODE_LIST: Production = production!([BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Once("ColumnSet" COLUMNS | "ColumnSetRef" COLUMNS_REF), Optional("SimpleCodeList" ROWS));
pub(super) static COLUMN_SET: Production = production!([LIBRARY, BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Any("Column" COLUMN | "ColumnRef" COLUMN_REF), Any("Key" KEY | "KeyRef" KEY_REF));
pub(super) static CODE_LIST_SET: Production = production!([BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Any("CodeListRef" LIST_REF | "CodeListSet" CODE_LIST_SET | "CodeListSetRef" SET_REF));
