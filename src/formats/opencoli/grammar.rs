//! The fields that each object may have, following the published schemas.
//!
//! OpenCoLi's prose and its schema sometimes disagree. The prose decides what is required, and a
//! field that either one defines is allowed.

use super::file_reader::OpenColiVersion;
use crate::json::JsonKind;
use crate::value::Builtin;

/// What a field's value must be.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Kind(JsonKind),
    /// A string, or its translations in the versions that have them.
    Text,
    Integer,
    Scalar,
    Uri,
    Language,
    /// A date, time or date-time of RFC 3339.
    Moment(Builtin),
    OneOf(&'static [&'static str]),
    Object(&'static Shape),
    /// An object whose fields depend on its `type`.
    Column,
    /// An array with at least one item.
    Items(&'static Value),
    /// The first rule applies to a string, and the second to any other value.
    StringOr(&'static Value, &'static Value),
    /// Not checked by the grammar. Faults are reported when the value is read.
    Any,
}

/// In which versions a field is required.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Optional,
    Required,
    Since(OpenColiVersion),
    Until(OpenColiVersion),
}

/// A field that an object may have.
pub(super) struct Field {
    pub name: &'static str,
    pub value: Value,
    pub need: Need,
}

/// The fields of one kind of object, and the noun for that object in findings.
pub(super) struct Shape {
    pub noun: &'static str,
    pub fields: &'static [Field],
}

const fn may(name: &'static str, value: Value) -> Field {
    Field { name, value, need: Need::Optional }
}

const fn must(name: &'static str, value: Value) -> Field {
    Field { name, value, need: Need::Required }
}

const fn needs(name: &'static str, value: Value, requirement: Need) -> Field {
    Field { name, value, need: requirement }
}

use Value::{Any, Column, Integer, Items, Language, Object, OneOf, Scalar, StringOr, Text, Uri};

const STRING: Value = Value::Kind(JsonKind::String);
const STRINGS: Value = Items(&STRING);
const BOOLEAN: Value = Value::Kind(JsonKind::Boolean);
const NUMBER: Value = Value::Kind(JsonKind::Number);
const ANY_OBJECT: Value = Value::Kind(JsonKind::Object);
const DATE: Value = Value::Moment(Builtin::Date);
const TIME: Value = Value::Moment(Builtin::Time);
const DATE_TIME: Value = Value::Moment(Builtin::DateTime);

// OpenCodeList.

pub(super) const ROOT: Shape = Shape {
    noun: "a file",
    fields: &[
        must("$opencodelist", STRING),
        may("$comments", STRINGS),
        may("codeList", Object(&LIST)),
        may("codeListSet", Object(&SET)),
    ],
};

const LIST: Shape = Shape {
    noun: "a codeList",
    fields: &[
        may("annotation", Object(&ANNOTATION)),
        must("identification", Object(&IDENTIFICATION)),
        may("columnSet", Object(&COLUMN_SET)),
        may("dataSet", Object(&DATA_SET)),
    ],
};

const SET: Shape = Shape {
    noun: "a codeListSet",
    fields: &[
        may("annotation", Object(&ANNOTATION)),
        must("identification", Object(&IDENTIFICATION)),
        must("referenceSet", Items(&Object(&MEMBER_OF_SET))),
    ],
};

const MEMBER_OF_SET: Shape = Shape {
    noun: "a reference",
    fields: &[
        must("type", OneOf(&["codeListRef", "codeListSetRef"])),
        may("annotation", Object(&ANNOTATION)),
        needs("canonicalUri", STRING, Need::Since(OpenColiVersion::V0_3)),
        needs("canonicalVersionUri", STRING, Need::Until(OpenColiVersion::V0_2)),
        may("locationUrls", Items(&Uri)),
    ],
};

const ANNOTATION: Shape = Shape {
    noun: "an annotation",
    fields: &[must("descriptions", Items(&Object(&DESCRIPTION))), may("appInfo", ANY_OBJECT)],
};

const DESCRIPTION: Shape = Shape {
    noun: "a description",
    fields: &[
        may("language", Language),
        must("format", OneOf(&["text", "markdown", "html", "xml"])),
        must("content", STRING),
    ],
};

const IDENTIFICATION: Shape = Shape {
    noun: "an identification",
    fields: &[
        may("language", Language),
        must("shortName", Text),
        may("longName", Text),
        may("description", Text),
        may("tags", STRINGS),
        may("version", STRING),
        may("changeLog", STRINGS),
        may("publisher", Object(&PUBLISHER)),
        may("publishedAt", DATE_TIME),
        may("validFrom", DATE_TIME),
        may("validTo", DATE_TIME),
        must("canonicalUri", STRING),
        needs("canonicalVersionUri", STRING, Need::Since(OpenColiVersion::V0_3)),
        may("locationUrls", Items(&Uri)),
        may("alternateLanguageLocations", Items(&Object(&OTHER_LANGUAGE))),
        may("alternateFormatLocations", Items(&Object(&OTHER_FORMAT))),
        may(EXTENSIONS, Any),
    ],
};

/// In place of a name, this allows every field that starts with `x-`.
pub(super) const EXTENSIONS: &str = "x-";

const OTHER_LANGUAGE: Shape =
    Shape { noun: "a location", fields: &[must("language", Language), must("url", Uri)] };

const OTHER_FORMAT: Shape =
    Shape { noun: "a location", fields: &[must("mimeType", STRING), must("url", Uri)] };

const PUBLISHER: Shape = Shape {
    noun: "a publisher",
    fields: &[
        must("shortName", Text),
        may("longName", Text),
        may("identifier", Object(&IDENTIFIER)),
        may("url", Uri),
    ],
};

const IDENTIFIER: Shape = Shape {
    noun: "an identifier",
    fields: &[must("value", STRING), may("source", Object(&PARTY)), may(EXTENSIONS, Any)],
};

const PARTY: Shape = Shape {
    noun: "an organization",
    fields: &[
        must("shortName", Text),
        may("longName", Text),
        may("url", Uri),
        may(EXTENSIONS, Any),
    ],
};

const COLUMN_SET: Shape = Shape {
    noun: "a columnSet",
    fields: &[
        may("columns", Items(&Column)),
        must("keys", Items(&Object(&KEY))),
        may(
            "defaultKey",
            Object(&Shape { noun: "a defaultKey", fields: &[must("keyId", STRING)] }),
        ),
        may("foreignKeys", Items(&Object(&FOREIGN_KEY))),
    ],
};

const KEY: Shape = Shape {
    noun: "a key",
    fields: &[
        must("id", STRING),
        may("name", Text),
        may("description", Text),
        must("columnIds", STRINGS),
        may(EXTENSIONS, Any),
    ],
};

const FOREIGN_KEY: Shape = Shape {
    noun: "a foreign key",
    fields: &[
        must("id", STRING),
        may("name", Text),
        may("description", Text),
        must("columnIds", STRINGS),
        must("keyRef", Object(&KEY_REF)),
    ],
};

const KEY_REF: Shape = Shape {
    noun: "a keyRef",
    fields: &[must("codeListRef", Object(&LIST_REF)), must("keyId", STRING)],
};

const LIST_REF: Shape = Shape {
    noun: "a codeListRef",
    fields: &[
        needs("canonicalUri", STRING, Need::Since(OpenColiVersion::V0_3)),
        needs("canonicalVersionUri", STRING, Need::Until(OpenColiVersion::V0_2)),
        may("locationUrls", Items(&Uri)),
    ],
};

const DATA_SET: Shape = Shape { noun: "a dataSet", fields: &[may("rows", Any)] };

const COLUMN: &[Field] = &[
    must("id", STRING),
    must("name", Text),
    may("description", Text),
    must("type", STRING),
    may("nullable", BOOLEAN),
    may("optional", BOOLEAN),
];

const MEMBER: Shape =
    Shape { noun: "a member", fields: &[must("value", Scalar), may("description", Text)] };

const OF_STRING: &[Field] = &[
    may("minLength", Integer),
    may("maxLength", Integer),
    may("pattern", STRING),
    may("language", Language),
];
const OF_ENUM: &[Field] = &[must("members", Items(&Object(&MEMBER))), may("language", Language)];
const OF_INTEGER: &[Field] = &[may("minValue", Integer), may("maxValue", Integer)];
const OF_NUMBER: &[Field] = &[may("minValue", NUMBER), may("maxValue", NUMBER)];
const EXCLUSIVE_ENDS: &[Field] =
    &[may("exclusiveMinValue", NUMBER), may("exclusiveMaxValue", NUMBER)];
const OF_DATE: &[Field] = &[may("minValue", DATE), may("maxValue", DATE)];
const OF_TIME: &[Field] = &[may("minValue", TIME), may("maxValue", TIME)];
const OF_DATE_TIME: &[Field] = &[may("minValue", DATE_TIME), may("maxValue", DATE_TIME)];
const OF_DOCUMENT: &[Field] = &[may("schema", StringOr(&Uri, &ANY_OBJECT))];

// OpenCoLi.

pub(super) const OLD_ROOT: Shape = Shape {
    noun: "a file",
    fields: &[
        may("openCoLi", STRING),
        may("opencoli", STRING),
        may("codeList", Object(&OLD_LIST)),
        may("codeListSet", Object(&OLD_SET)),
    ],
};

const OLD_LIST: Shape = Shape {
    noun: "a codeList",
    fields: &[
        must("info", Object(&OLD_INFO)),
        may("columnSet", Object(&OLD_COLUMN_SET)),
        may("dataSet", Object(&DATA_SET)),
    ],
};

const OLD_SET: Shape = Shape {
    noun: "a codeListSet",
    fields: &[
        must("info", Object(&OLD_SET_INFO)),
        must("codeLists", Items(&Object(&OLD_LIST_REF))),
    ],
};

const OLD_LOCATIONS: Value = StringOr(&Uri, &Items(&Uri));

const OLD_INFO: Shape = Shape {
    noun: "an info",
    fields: &[
        may("shortName", Text),
        may("longName", Text),
        may("description", Text),
        may("notes", Text),
        may("changeLog", STRINGS),
        may("agency", Object(&PARTY)),
        may("version", STRING),
        may("validFrom", DATE_TIME),
        may("validTo", DATE_TIME),
        must("canonicalUri", STRING),
        may("canonicalVersionUri", STRING),
        may("locationUri", OLD_LOCATIONS),
        may("publishedAt", DATE_TIME),
        may("publishedFrom", Object(&PARTY)),
        may("language", Language),
        may(EXTENSIONS, Any),
    ],
};

const OLD_SET_INFO: Shape = Shape {
    noun: "an info",
    fields: &[
        may("shortName", Text),
        may("longName", Text),
        may("description", Text),
        may("notes", Text),
        may("summary", Text),
        may("language", Language),
        may(EXTENSIONS, Any),
    ],
};

const OLD_LIST_REF: Shape = Shape {
    noun: "a codeListRef",
    fields: &[
        must("canonicalUri", STRING),
        may("canonicalVersionUri", STRING),
        may("locationUri", OLD_LOCATIONS),
    ],
};

const OLD_DEFAULT_KEY: Shape = Shape { noun: "a defaultKey", fields: &[must("keyRef", STRING)] };

const OLD_COLUMN_SET: Shape = Shape {
    noun: "a columnSet",
    fields: &[
        may("columns", Items(&Column)),
        may("keys", Items(&Object(&OLD_KEY))),
        may("defaultKey", StringOr(&STRING, &Object(&OLD_DEFAULT_KEY))),
        may("references", Items(&Object(&OLD_REFERENCE))),
    ],
};

const OLD_KEY: Shape = Shape {
    noun: "a key",
    fields: &[
        must("id", STRING),
        may("name", Text),
        may("description", Text),
        must("columnRefs", STRINGS),
        may(EXTENSIONS, Any),
    ],
};

const OLD_REFERENCE: Shape = Shape {
    noun: "a reference",
    fields: &[
        may("codeListRef", Object(&OLD_LIST_REF)),
        must("keyRef", STRING),
        may("columnRefs", STRINGS),
        may(EXTENSIONS, Any),
    ],
};

/// The published samples have `value` for `text`.
pub(super) const OLD_TRANSLATIONS: Value = Items(&Object(&Shape {
    noun: "a translation",
    fields: &[must("language", Language), may("text", STRING), may("value", STRING)],
}));

const OLD_COLUMN: &[Field] = &[
    must("id", STRING),
    may("name", Text),
    may("description", Text),
    must("type", STRING),
    may("nullable", BOOLEAN),
];
const OLD_MEMBER: Shape =
    Shape { noun: "a member", fields: &[must("value", STRING), may("description", Text)] };
const OLD_MEMBERS: &[Field] = &[must("members", Items(&Object(&OLD_MEMBER)))];
const OLD_SEPARATORS: &[Field] = &[may("delimiterChar", STRING), may("quoteChar", STRING)];
const OLD_PATTERN: &[Field] = &[may("pattern", STRING)];
const OLD_SCHEMA: &[Field] = &[may("schemaUri", Uri)];

/// The fields of a column of this type. `None` if the version has no such type.
pub(super) fn column_fields(
    type_name: &str,
    version: OpenColiVersion,
) -> Option<Vec<&'static Field>> {
    let groups: &[&[Field]] = match (version, type_name) {
        (OpenColiVersion::OpenCoLi, "string") => &[OLD_COLUMN, OF_STRING],
        (OpenColiVersion::OpenCoLi, "enum") => &[OLD_COLUMN, OLD_MEMBERS],
        (OpenColiVersion::OpenCoLi, "enum-set") => &[OLD_COLUMN, OLD_MEMBERS, OLD_SEPARATORS],
        (OpenColiVersion::OpenCoLi, "integer") => &[OLD_COLUMN, OF_INTEGER],
        (OpenColiVersion::OpenCoLi, "number") => &[OLD_COLUMN, OF_NUMBER],
        (OpenColiVersion::OpenCoLi, "bool" | "boolean") => &[OLD_COLUMN],
        (OpenColiVersion::OpenCoLi, "date") => &[OLD_COLUMN, OF_DATE, OLD_PATTERN],
        (OpenColiVersion::OpenCoLi, "time") => &[OLD_COLUMN, OF_TIME, OLD_PATTERN],
        (OpenColiVersion::OpenCoLi, "date-time") => &[OLD_COLUMN, OF_DATE_TIME, OLD_PATTERN],
        (OpenColiVersion::OpenCoLi, "object") => &[OLD_COLUMN, OLD_SCHEMA],
        (OpenColiVersion::OpenCoLi, _) => return None,
        (_, "string") => &[COLUMN, OF_STRING],
        (_, "enum" | "enum-set") => &[COLUMN, OF_ENUM],
        (_, "integer") => &[COLUMN, OF_INTEGER],
        (_, "number") => &[COLUMN, OF_NUMBER, EXCLUSIVE_ENDS],
        (_, "boolean") => &[COLUMN],
        (_, "date") => &[COLUMN, OF_DATE],
        (_, "time") => &[COLUMN, OF_TIME],
        (_, "date-time") => &[COLUMN, OF_DATE_TIME],
        (_, "document") => &[COLUMN, OF_DOCUMENT],
        _ => return None,
    };
    Some(groups.iter().copied().flatten().collect())
}
