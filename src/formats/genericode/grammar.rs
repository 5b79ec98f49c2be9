//! The structure that the genericode 1.0 schema demands, as a table.

/// What an element may hold.
pub(super) struct Shape {
    pub content: Content,
    pub attributes: &'static [Attribute],
}

pub(super) enum Content {
    Children(&'static [Slot]),
    /// Elements of any namespace but genericode's.
    Foreign,
    Text,
    /// Genericode's rule 39.
    ShortName,
    /// An absolute URI, by this rule of genericode.
    Identifier(u8),
}

/// One step of a sequence: a choice of elements.
pub(super) struct Slot {
    pub choices: &'static [Child],
    pub occurs: Occurs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occurs {
    Once,
    Optional,
    /// Optional, and only after the slot before it.
    Dependent,
    Any,
    Some,
}

pub(super) struct Child(pub &'static str, pub &'static Shape);

pub(super) struct Attribute {
    pub name: &'static str,
    pub required: bool,
    pub value: Value,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Text,
    Id,
    Name,
    ExternalRef,
    Datatype,
    Language,
    Use,
}

const fn optional(name: &'static str, value: Value) -> Attribute {
    Attribute { name, required: false, value }
}

const fn required(name: &'static str, value: Value) -> Attribute {
    Attribute { name, required: true, value }
}

const fn leaf(content: Content, attributes: &'static [Attribute]) -> Shape {
    Shape { content, attributes }
}

/// `shape!([attributes] Occurs("Name" SHAPE | …), …)`
macro_rules! shape {
    ([$($attribute:expr),*] $($occurs:ident($($name:literal $shape:ident)|+)),*) => {
        Shape {
            content: Content::Children(&[$(Slot { choices: &[$(Child($name, &$shape)),+], occurs: Occurs::$occurs }),*]),
            attributes: &[$($attribute),*],
        }
    };
}

const BASE: Attribute = optional("xml:base", Value::Text);
const XML_LANG: Attribute = optional("xml:lang", Value::Language);
const LANG: Attribute = optional("Lang", Value::Language);
const ID: Attribute = required("Id", Value::Id);
const EXTERNAL_REF: Attribute = required("ExternalRef", Value::ExternalRef);
const LIBRARY: Attribute = optional("DatatypeLibrary", Value::Text);

static TEXT: Shape = leaf(Content::Text, &[]);
static FOREIGN: Shape = leaf(Content::Foreign, &[]);
static DESCRIPTION: Shape = leaf(Content::Foreign, &[XML_LANG]);
static SHORT_NAME: Shape = leaf(Content::ShortName, &[XML_LANG]);
static LONG_NAME: Shape = leaf(Content::Text, &[optional("Identifier", Value::Text), XML_LANG]);
static ALTERNATE: Shape = leaf(Content::Text, &[optional("MimeType", Value::Text)]);
static PARAMETER: Shape =
    leaf(Content::Text, &[required("ShortName", Value::Text), optional("LongName", Value::Text)]);

static URI_4: Shape = leaf(Content::Identifier(4), &[]);
static URI_6: Shape = leaf(Content::Identifier(6), &[]);
static URI_25: Shape = leaf(Content::Identifier(25), &[]);
static URI_27: Shape = leaf(Content::Identifier(27), &[]);
static URI_30: Shape = leaf(Content::Identifier(30), &[]);
static URI_32: Shape = leaf(Content::Identifier(32), &[]);
static URI_44: Shape = leaf(Content::Identifier(44), &[]);
static URI_48: Shape = leaf(Content::Identifier(48), &[]);
static URI_50: Shape = leaf(Content::Identifier(50), &[]);

static NOTE: Shape = shape!([] Any("Description" DESCRIPTION), Optional("AppInfo" FOREIGN));
static AGENCY: Shape = shape!([]
    Optional("ShortName" SHORT_NAME), Any("LongName" LONG_NAME), Any("Identifier" LONG_NAME));
static IDENTIFICATION: Shape = shape!([]
    Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME), Once("Version" TEXT),
    Once("CanonicalUri" URI_25), Once("CanonicalVersionUri" URI_44), Any("LocationUri" TEXT),
    Any("AlternateFormatLocationUri" ALTERNATE), Optional("Agency" AGENCY));

static DATA: Shape = shape!([required("Type", Value::Datatype), LIBRARY, LANG]
    Optional("Annotation" NOTE), Any("Parameter" PARAMETER));
static RESTRICTIONS: Shape = shape!([LANG] Any("Parameter" PARAMETER));
static COLUMN: Shape = shape!([ID, required("Use", Value::Use)]
    Optional("Annotation" NOTE), Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), Dependent("CanonicalVersionUri" URI_32), Once("Data" DATA));
static COLUMN_REF: Shape = shape!([ID, EXTERNAL_REF, optional("Use", Value::Use), BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT),
    Optional("Data" RESTRICTIONS));
static KEY_COLUMN: Shape = shape!([required("Ref", Value::Name)] Optional("Annotation" NOTE));
static KEY: Shape = shape!([ID]
    Optional("Annotation" NOTE), Once("ShortName" SHORT_NAME), Any("LongName" LONG_NAME),
    Optional("CanonicalUri" URI_30), Dependent("CanonicalVersionUri" URI_32),
    Some("ColumnRef" KEY_COLUMN));
static KEY_REF: Shape = shape!([ID, EXTERNAL_REF, BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT));
static COLUMNS: Shape = shape!([LIBRARY, BASE]
    Any("Column" COLUMN | "ColumnRef" COLUMN_REF), Any("Key" KEY | "KeyRef" KEY_REF));
static COLUMNS_REF: Shape = shape!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalVersionUri" URI_27), Any("LocationUri" TEXT));

static VALUE: Shape = shape!([optional("ColumnRef", Value::Name)]
    Optional("Annotation" NOTE), Optional("SimpleValue" TEXT | "ComplexValue" FOREIGN));
static ROW: Shape = shape!([] Optional("Annotation" NOTE), Some("Value" VALUE));
static ROWS: Shape = shape!([] Optional("Annotation" NOTE), Any("Row" ROW));

static LIST_REF: Shape = shape!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalUri" URI_4), Optional("CanonicalVersionUri" URI_6),
    Any("LocationUri" TEXT));
static SET_REF: Shape = shape!([BASE]
    Optional("Annotation" NOTE), Once("CanonicalUri" URI_48), Optional("CanonicalVersionUri" URI_50),
    Any("LocationUri" TEXT));

pub(super) static CODE_LIST: Shape = shape!([BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Once("ColumnSet" COLUMNS | "ColumnSetRef" COLUMNS_REF), Optional("SimpleCodeList" ROWS));
pub(super) static COLUMN_SET: Shape = shape!([LIBRARY, BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Any("Column" COLUMN | "ColumnRef" COLUMN_REF), Any("Key" KEY | "KeyRef" KEY_REF));
pub(super) static CODE_LIST_SET: Shape = shape!([BASE]
    Optional("Annotation" NOTE), Once("Identification" IDENTIFICATION),
    Any("CodeListRef" LIST_REF | "CodeListSet" CODE_LIST_SET | "CodeListSetRef" SET_REF));
