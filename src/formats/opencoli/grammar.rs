//! The fields that each object may have, following the published schemas.
//!
//! OpenCoLi's prose and its schema sometimes disagree. The prose decides what is required, and a
//! field that either one defines is allowed.

use super::file_reader::OpenColiVersion;
use crate::json::JsonKind;
use crate::value::Builtin;

/// What a field's value must be.
#[derive(Clone, Copy)]
pub(super) enum ValueRule {
    Kind(JsonKind),
    /// A string, or its translations in the versions that have them.
    Text,
    Integer,
    Scalar,
    Uri,
    Language,
    /// A date, time or date-time of RFC 3339.
    Temporal(Builtin),
    OneOf(&'static [&'static str]),
    Object(&'static ObjectRule),
    /// An object whose fields depend on its `type`.
    Column,
    /// An array with at least one item.
    Items(&'static ValueRule),
    /// The first rule applies to a string, and the second to any other value.
    StringOr(&'static ValueRule, &'static ValueRule),
    /// Not checked by the grammar. Faults are reported when the value is read.
    Any,
}

/// When a field is required.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Requirement {
    Optional,
    Required,
    Since(OpenColiVersion),
    Until(OpenColiVersion),
    /// Required unless the object has this other field.
    Without(&'static str),
}

/// A field that an object may have.
pub(super) struct FieldRule {
    pub name: &'static str,
    pub value: ValueRule,
    pub requirement: Requirement,
}

/// The fields of one kind of object, and the noun for that object in findings.
pub(super) struct ObjectRule {
    pub noun: &'static str,
    pub fields: &'static [FieldRule],
}

const fn optional(name: &'static str, value: ValueRule) -> FieldRule {
    FieldRule { name, value, requirement: Requirement::Optional }
}

const fn required(name: &'static str, value: ValueRule) -> FieldRule {
    FieldRule { name, value, requirement: Requirement::Required }
}

const fn required_in(name: &'static str, value: ValueRule, requirement: Requirement) -> FieldRule {
    FieldRule { name, value, requirement }
}

use ValueRule::{
    Any, Column, Integer, Items, Language, Object, OneOf, Scalar, StringOr, Text, Uri,
};

const STRING: ValueRule = ValueRule::Kind(JsonKind::String);
const STRINGS: ValueRule = Items(&STRING);
const BOOLEAN: ValueRule = ValueRule::Kind(JsonKind::Boolean);
const NUMBER: ValueRule = ValueRule::Kind(JsonKind::Number);
const ANY_OBJECT: ValueRule = ValueRule::Kind(JsonKind::Object);
const DATE: ValueRule = ValueRule::Temporal(Builtin::Date);
const TIME: ValueRule = ValueRule::Temporal(Builtin::Time);
const DATE_TIME: ValueRule = ValueRule::Temporal(Builtin::DateTime);

// OpenCodeList.

pub(super) const ROOT: ObjectRule = ObjectRule {
    noun: "a file",
    fields: &[
        required("$opencodelist", STRING),
        optional("$comments", STRINGS),
        optional("codeList", Object(&LIST)),
        optional("codeListSet", Object(&SET)),
    ],
};

const LIST: ObjectRule = ObjectRule {
    noun: "a codeList",
    fields: &[
        optional("annotation", Object(&ANNOTATION)),
        required("identification", Object(&IDENTIFICATION)),
        optional("columnSet", Object(&COLUMN_SET)),
        optional("dataSet", Object(&DATA_SET)),
    ],
};

const SET: ObjectRule = ObjectRule {
    noun: "a codeListSet",
    fields: &[
        optional("annotation", Object(&ANNOTATION)),
        required("identification", Object(&IDENTIFICATION)),
        optional("referenceSet", Items(&Object(&MEMBER_OF_SET))),
    ],
};

const MEMBER_OF_SET: ObjectRule = ObjectRule {
    noun: "a reference",
    fields: &[
        required("type", OneOf(&["codeListRef", "codeListSetRef"])),
        optional("annotation", Object(&ANNOTATION)),
        required_in("canonicalUri", STRING, Requirement::Since(OpenColiVersion::V0_3)),
        required_in("canonicalVersionUri", STRING, Requirement::Until(OpenColiVersion::V0_2)),
        optional("locationUrls", Items(&Uri)),
    ],
};

const ANNOTATION: ObjectRule = ObjectRule {
    noun: "an annotation",
    fields: &[
        required_in("descriptions", Items(&Object(&DESCRIPTION)), Requirement::Without("appInfo")),
        optional("appInfo", ANY_OBJECT),
    ],
};

const DESCRIPTION: ObjectRule = ObjectRule {
    noun: "a description",
    fields: &[
        optional("language", Language),
        required("format", OneOf(&["text", "markdown", "html", "xml"])),
        required("content", STRING),
    ],
};

const IDENTIFICATION: ObjectRule = ObjectRule {
    noun: "an identification",
    fields: &[
        optional("language", Language),
        required("shortName", Text),
        optional("longName", Text),
        optional("description", Text),
        optional("tags", STRINGS),
        optional("version", STRING),
        optional("changeLog", STRINGS),
        optional("publisher", Object(&PUBLISHER)),
        optional("publishedAt", DATE_TIME),
        optional("validFrom", DATE_TIME),
        optional("validTo", DATE_TIME),
        required("canonicalUri", STRING),
        required_in("canonicalVersionUri", STRING, Requirement::Since(OpenColiVersion::V0_3)),
        optional("locationUrls", Items(&Uri)),
        optional("alternateLanguageLocations", Items(&Object(&OTHER_LANGUAGE))),
        optional("alternateFormatLocations", Items(&Object(&OTHER_FORMAT))),
        optional(EXTENSIONS, Any),
    ],
};

/// In place of a name, this allows every field that starts with `x-`.
pub(super) const EXTENSIONS: &str = "x-";

const OTHER_LANGUAGE: ObjectRule = ObjectRule {
    noun: "a location",
    fields: &[required("language", Language), required("url", Uri)],
};

const OTHER_FORMAT: ObjectRule = ObjectRule {
    noun: "a location",
    fields: &[required("mimeType", STRING), required("url", Uri)],
};

const PUBLISHER: ObjectRule = ObjectRule {
    noun: "a publisher",
    fields: &[
        required("shortName", Text),
        optional("longName", Text),
        optional("identifier", Object(&IDENTIFIER)),
        optional("url", Uri),
    ],
};

const IDENTIFIER: ObjectRule = ObjectRule {
    noun: "an identifier",
    fields: &[
        required("value", STRING),
        optional("source", Object(&PARTY)),
        optional(EXTENSIONS, Any),
    ],
};

const PARTY: ObjectRule = ObjectRule {
    noun: "an organization",
    fields: &[
        required("shortName", Text),
        optional("longName", Text),
        optional("url", Uri),
        optional(EXTENSIONS, Any),
    ],
};

const COLUMN_SET: ObjectRule = ObjectRule {
    noun: "a columnSet",
    fields: &[
        optional("columns", Items(&Column)),
        required("keys", Items(&Object(&KEY))),
        optional(
            "defaultKey",
            Object(&ObjectRule { noun: "a defaultKey", fields: &[required("keyId", STRING)] }),
        ),
        optional("foreignKeys", Items(&Object(&FOREIGN_KEY))),
    ],
};

const KEY: ObjectRule = ObjectRule {
    noun: "a key",
    fields: &[
        required("id", STRING),
        optional("name", Text),
        optional("description", Text),
        required("columnIds", STRINGS),
        optional(EXTENSIONS, Any),
    ],
};

const FOREIGN_KEY: ObjectRule = ObjectRule {
    noun: "a foreign key",
    fields: &[
        required("id", STRING),
        optional("name", Text),
        optional("description", Text),
        required("columnIds", STRINGS),
        required("keyRef", Object(&KEY_REF)),
    ],
};

const KEY_REF: ObjectRule = ObjectRule {
    noun: "a keyRef",
    fields: &[required("codeListRef", Object(&LIST_REF)), required("keyId", STRING)],
};

const LIST_REF: ObjectRule = ObjectRule {
    noun: "a codeListRef",
    fields: &[
        required_in("canonicalUri", STRING, Requirement::Since(OpenColiVersion::V0_3)),
        required_in("canonicalVersionUri", STRING, Requirement::Until(OpenColiVersion::V0_2)),
        optional("locationUrls", Items(&Uri)),
    ],
};

const DATA_SET: ObjectRule = ObjectRule { noun: "a dataSet", fields: &[optional("rows", Any)] };

const COLUMN: &[FieldRule] = &[
    required("id", STRING),
    required("name", Text),
    optional("description", Text),
    required("type", STRING),
    optional("nullable", BOOLEAN),
    optional("optional", BOOLEAN),
];

const MEMBER: ObjectRule = ObjectRule {
    noun: "a member",
    fields: &[required("value", Scalar), optional("description", Text)],
};

const OF_STRING: &[FieldRule] = &[
    optional("minLength", Integer),
    optional("maxLength", Integer),
    optional("pattern", STRING),
    optional("language", Language),
];
const OF_ENUM: &[FieldRule] =
    &[required("members", Items(&Object(&MEMBER))), optional("language", Language)];
const OF_INTEGER: &[FieldRule] = &[optional("minValue", Integer), optional("maxValue", Integer)];
const OF_NUMBER: &[FieldRule] = &[optional("minValue", NUMBER), optional("maxValue", NUMBER)];
const EXCLUSIVE_ENDS: &[FieldRule] =
    &[optional("exclusiveMinValue", NUMBER), optional("exclusiveMaxValue", NUMBER)];
const OF_DATE: &[FieldRule] = &[optional("minValue", DATE), optional("maxValue", DATE)];
const OF_TIME: &[FieldRule] = &[optional("minValue", TIME), optional("maxValue", TIME)];
const OF_DATE_TIME: &[FieldRule] =
    &[optional("minValue", DATE_TIME), optional("maxValue", DATE_TIME)];
const OF_DOCUMENT: &[FieldRule] = &[optional("schema", StringOr(&Uri, &ANY_OBJECT))];

// OpenCoLi.

pub(super) const OLD_ROOT: ObjectRule = ObjectRule {
    noun: "a file",
    fields: &[
        optional("openCoLi", STRING),
        optional("opencoli", STRING),
        optional("codeList", Object(&OLD_LIST)),
        optional("codeListSet", Object(&OLD_SET)),
    ],
};

const OLD_LIST: ObjectRule = ObjectRule {
    noun: "a codeList",
    fields: &[
        required("info", Object(&OLD_INFO)),
        optional("columnSet", Object(&OLD_COLUMN_SET)),
        optional("dataSet", Object(&DATA_SET)),
    ],
};

const OLD_SET: ObjectRule = ObjectRule {
    noun: "a codeListSet",
    fields: &[
        required("info", Object(&OLD_SET_INFO)),
        required("codeLists", Items(&Object(&OLD_LIST_REF))),
    ],
};

const OLD_LOCATIONS: ValueRule = StringOr(&Uri, &Items(&Uri));

const OLD_INFO: ObjectRule = ObjectRule {
    noun: "an info",
    fields: &[
        optional("shortName", Text),
        optional("longName", Text),
        optional("description", Text),
        optional("notes", Text),
        optional("changeLog", STRINGS),
        optional("agency", Object(&PARTY)),
        optional("version", STRING),
        optional("validFrom", DATE_TIME),
        optional("validTo", DATE_TIME),
        required("canonicalUri", STRING),
        optional("canonicalVersionUri", STRING),
        optional("locationUri", OLD_LOCATIONS),
        optional("publishedAt", DATE_TIME),
        optional("publishedFrom", Object(&PARTY)),
        optional("language", Language),
        optional(EXTENSIONS, Any),
    ],
};

const OLD_SET_INFO: ObjectRule = ObjectRule {
    noun: "an info",
    fields: &[
        optional("shortName", Text),
        optional("longName", Text),
        optional("description", Text),
        optional("notes", Text),
        optional("summary", Text),
        optional("language", Language),
        optional(EXTENSIONS, Any),
    ],
};

const OLD_LIST_REF: ObjectRule = ObjectRule {
    noun: "a codeListRef",
    fields: &[
        required("canonicalUri", STRING),
        optional("canonicalVersionUri", STRING),
        optional("locationUri", OLD_LOCATIONS),
    ],
};

const OLD_DEFAULT_KEY: ObjectRule =
    ObjectRule { noun: "a defaultKey", fields: &[required("keyRef", STRING)] };

const OLD_COLUMN_SET: ObjectRule = ObjectRule {
    noun: "a columnSet",
    fields: &[
        optional("columns", Items(&Column)),
        optional("keys", Items(&Object(&OLD_KEY))),
        optional("defaultKey", StringOr(&STRING, &Object(&OLD_DEFAULT_KEY))),
        optional("references", Items(&Object(&OLD_REFERENCE))),
    ],
};

const OLD_KEY: ObjectRule = ObjectRule {
    noun: "a key",
    fields: &[
        required("id", STRING),
        optional("name", Text),
        optional("description", Text),
        required("columnRefs", STRINGS),
        optional(EXTENSIONS, Any),
    ],
};

const OLD_REFERENCE: ObjectRule = ObjectRule {
    noun: "a reference",
    fields: &[
        optional("codeListRef", Object(&OLD_LIST_REF)),
        required("keyRef", STRING),
        optional("columnRefs", STRINGS),
        optional(EXTENSIONS, Any),
    ],
};

/// The published samples have `value` for `text`.
pub(super) const OLD_TRANSLATIONS: ValueRule = Items(&Object(&ObjectRule {
    noun: "a translation",
    fields: &[required("language", Language), optional("text", STRING), optional("value", STRING)],
}));

const OLD_COLUMN: &[FieldRule] = &[
    required("id", STRING),
    optional("name", Text),
    optional("description", Text),
    required("type", STRING),
    optional("nullable", BOOLEAN),
];
const OLD_MEMBER: ObjectRule = ObjectRule {
    noun: "a member",
    fields: &[required("value", STRING), optional("description", Text)],
};
const OLD_MEMBERS: &[FieldRule] = &[required("members", Items(&Object(&OLD_MEMBER)))];
const OLD_SEPARATORS: &[FieldRule] =
    &[optional("delimiterChar", STRING), optional("quoteChar", STRING)];
const OLD_PATTERN: &[FieldRule] = &[optional("pattern", STRING)];
const OLD_SCHEMA: &[FieldRule] = &[optional("schemaUri", Uri)];

/// The fields of a column of this type. `None` if the version has no such type.
pub(super) fn column_fields(
    type_name: &str,
    version: OpenColiVersion,
) -> Option<Vec<&'static FieldRule>> {
    let groups: &[&[FieldRule]] = match (version, type_name) {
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
