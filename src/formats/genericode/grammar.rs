//! The structure that the genericode 1.0 schema demands, as a table.

use super::header::NAMESPACE;
use crate::formats::grammar::AllowedContent::{Foreign, Text};
use crate::formats::grammar::{AttributeRule, optional, productions, required};
use ValueSyntax::{AnyText, Datatype, ExternalRef, Id, Identifier, Language, Name, ShortName, Use};

/// The syntax of an attribute's value, or of an element's text.
#[derive(Clone, Copy)]
pub(super) enum ValueSyntax {
    AnyText,
    /// Text without white space (genericode's rule 39).
    ShortName,
    /// An absolute URI. The number is the genericode rule that requires this.
    Identifier(u8),
    Id,
    Name,
    ExternalRef,
    Datatype,
    Language,
    Use,
}

const BASE: AttributeRule<ValueSyntax> = optional("xml:base", AnyText);
const XML_LANG: AttributeRule<ValueSyntax> = optional("xml:lang", Language);
const LANG: AttributeRule<ValueSyntax> = optional("Lang", Language);
const ID: AttributeRule<ValueSyntax> = required("Id", Id);
const EXTERNAL_REF: AttributeRule<ValueSyntax> = required("ExternalRef", ExternalRef);
const LIBRARY: AttributeRule<ValueSyntax> = optional("DatatypeLibrary", AnyText);

productions! { ValueSyntax;
    TEXT = [] (Text(AnyText));
    FOREIGN = [] (Foreign(NAMESPACE));
    DESCRIPTION = [XML_LANG] (Foreign(NAMESPACE));
    SHORT_NAME = [XML_LANG] (Text(ShortName));
    LONG_NAME = [optional("Identifier", AnyText), XML_LANG] (Text(AnyText));
    ALTERNATE = [optional("MimeType", AnyText)] (Text(AnyText));
    PARAMETER = [required("ShortName", AnyText), optional("LongName", AnyText)] (Text(AnyText));

    URI_4 = [] (Text(Identifier(4)));
    URI_6 = [] (Text(Identifier(6)));
    URI_25 = [] (Text(Identifier(25)));
    URI_27 = [] (Text(Identifier(27)));
    URI_30 = [] (Text(Identifier(30)));
    URI_32 = [] (Text(Identifier(32)));
    URI_44 = [] (Text(Identifier(44)));
    URI_48 = [] (Text(Identifier(48)));
    URI_50 = [] (Text(Identifier(50)));

    ANNOTATION = [] { ZeroOrMore("Description" DESCRIPTION), Optional("AppInfo" FOREIGN) };
    AGENCY = [] {
        Optional("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME), ZeroOrMore("Identifier" LONG_NAME) };
    IDENTIFICATION = [] {
        Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME), Once("Version" TEXT),
        Once("CanonicalUri" URI_25), Once("CanonicalVersionUri" URI_44), ZeroOrMore("LocationUri" TEXT),
        ZeroOrMore("AlternateFormatLocationUri" ALTERNATE), Optional("Agency" AGENCY) };

    DATA = [required("Type", Datatype), LIBRARY, LANG] {
        Optional("Annotation" ANNOTATION), ZeroOrMore("Parameter" PARAMETER) };
    RESTRICTIONS = [LANG] { ZeroOrMore("Parameter" PARAMETER) };
    COLUMN = [ID, required("Use", Use)] {
        Optional("Annotation" ANNOTATION), Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME),
        Optional("CanonicalUri" URI_30), Optional("CanonicalVersionUri" URI_32) after "CanonicalUri", Once("Data" DATA) };
    COLUMN_REF = [ID, EXTERNAL_REF, optional("Use", Use), BASE] {
        Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT),
        Optional("Data" RESTRICTIONS) };
    KEY_COLUMN = [required("Ref", Name)] { Optional("Annotation" ANNOTATION) };
    KEY = [ID] {
        Optional("Annotation" ANNOTATION), Once("ShortName" SHORT_NAME), ZeroOrMore("LongName" LONG_NAME),
        Optional("CanonicalUri" URI_30), Optional("CanonicalVersionUri" URI_32) after "CanonicalUri",
        OneOrMore("ColumnRef" KEY_COLUMN) };
    KEY_REF = [ID, EXTERNAL_REF, BASE] {
        Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT) };
    COLUMNS = [LIBRARY, BASE] {
        ZeroOrMore("Column" COLUMN | "ColumnRef" COLUMN_REF), ZeroOrMore("Key" KEY | "KeyRef" KEY_REF) };
    COLUMNS_REF = [BASE] {
        Optional("Annotation" ANNOTATION), Once("CanonicalVersionUri" URI_27), ZeroOrMore("LocationUri" TEXT) };

    VALUE = [optional("ColumnRef", Name)] {
        Optional("Annotation" ANNOTATION), Optional("SimpleValue" TEXT | "ComplexValue" FOREIGN) };
    ROW = [] { Optional("Annotation" ANNOTATION), OneOrMore("Value" VALUE) };
    ROWS = [] { Optional("Annotation" ANNOTATION), ZeroOrMore("Row" ROW) };

    LIST_REF = [BASE] {
        Optional("Annotation" ANNOTATION), Once("CanonicalUri" URI_4), Optional("CanonicalVersionUri" URI_6),
        ZeroOrMore("LocationUri" TEXT) };
    SET_REF = [BASE] {
        Optional("Annotation" ANNOTATION), Once("CanonicalUri" URI_48), Optional("CanonicalVersionUri" URI_50),
        ZeroOrMore("LocationUri" TEXT) };

    CODE_LIST = [BASE] {
        Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
        Once("ColumnSet" COLUMNS | "ColumnSetRef" COLUMNS_REF), Optional("SimpleCodeList" ROWS) };
    COLUMN_SET = [LIBRARY, BASE] {
        Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
        ZeroOrMore("Column" COLUMN | "ColumnRef" COLUMN_REF), ZeroOrMore("Key" KEY | "KeyRef" KEY_REF) };
    CODE_LIST_SET = [BASE] {
        Optional("Annotation" ANNOTATION), Once("Identification" IDENTIFICATION),
        ZeroOrMore("CodeListRef" LIST_REF | "CodeListSet" CODE_LIST_SET | "CodeListSetRef" SET_REF) };
}
