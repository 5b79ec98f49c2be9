//! Writes a list as an XML Schema simple type.

use hashbrown::HashSet;

use crate::Error;
use crate::formats::conversion::{ListWriter, in_xsd_1_0};
use crate::formats::translations::{column_language, is_english, language_attribute, language_of};
use crate::niem::ConformanceTarget;
use crate::table::Table;
use crate::text::quote;
use crate::value::{Builtin, WhiteSpace};
use crate::xml::{XSD, escape};

/// The schema has no target namespace, so that any schema can include it.
pub(in crate::formats) fn write(writer: &mut ListWriter<'_>) -> Result<String, Error> {
    let table = writer.table;
    if table.cells.is_empty() {
        return Err(Error::Request(format!(
            "{} is empty, and a type without enumerations would allow every value",
            table.name()
        )));
    }
    let (code, definition) =
        (writer.require_code_column("enumerations")?, writer.definition_column());
    let has_text: Vec<_> = writer.columns().map(|column| writer.has_text(column)).collect();
    writer.record_column_loss("cells", |column| {
        column != code && Some(column) != definition && has_text[column]
    });
    writer.record_validity_loss();
    writer.warn_of_structured_cells(|column| column == code || Some(column) == definition);
    if let Ok(identifiers) = writer.identifiers() {
        writer.record_identifier_loss(&[identifiers.canonical]);
    }
    let base = base_type(writer, code);

    let mut out = opening(writer);
    out += &format!("    <xs:restriction base=\"{base}\">\n");
    write_enumerations(writer, code, definition, &mut out);
    Ok(out + "    </xs:restriction>\n  </xs:simpleType>\n</xs:schema>\n")
}

fn base_type(writer: &mut ListWriter<'_>, code: usize) -> Builtin {
    let table = writer.table;
    let is_token = table.cells.column(code).all(|cell| WhiteSpace::Collapse.apply(cell) == cell);
    let declared = table.columns[code]
        .value_type
        .filter(|of| table.cells.column(code).all(|cell| of.is_lexically_valid(cell)));
    // XML Schema allows no enumerations of these.
    let declared = declared
        .map(|of| in_xsd_1_0(of.builtin))
        .filter(|of| !matches!(of, Builtin::Boolean | Builtin::QName | Builtin::Notation));
    writer.record_column_loss("type", |column| {
        column == code
            && table.columns[code].value_type.is_some_and(|of| Some(of.builtin) != declared)
    });
    let base = declared.unwrap_or(if is_token { Builtin::Token } else { Builtin::String });
    writer.warn_of_new_type(code, base);
    base
}

/// The schema up to the end of the type's annotation.
fn opening(writer: &ListWriter<'_>) -> String {
    let table = writer.table;
    let uri = writer.identifiers().ok().map(|identifiers| escape(identifiers.canonical));
    let mut out =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xs:schema xmlns:xs=\"{XSD}\"");
    if uri.is_some() {
        let version = writer.options.niem_version.unwrap_or_default();
        out += &format!(
            "\n  xmlns:clsa=\"{}\"\n  xmlns:ct=\"{}\"",
            version.clsa(),
            version.conformance_namespace()
        );
        out += &format!(
            "\n  ct:{}=\"{}\"",
            ConformanceTarget::ATTRIBUTE,
            ConformanceTarget::Schema.identifier(version)
        );
    }
    let name = writer.short_name();
    out += &format!(
        ">\n  <xs:simpleType name=\"{name}{}\">\n    <xs:annotation>\n",
        if name.ends_with("Type") { "" } else { "SimpleType" }
    );
    out += &format!(
        "      <xs:documentation{}>{}</xs:documentation>\n",
        language_attribute(writer.list_language()),
        escape(table.metadata.long_name.as_ref().unwrap_or(&name))
    );
    if let Some(uri) = uri {
        out += &format!(
            "      <xs:appinfo><clsa:SimpleCodeListBinding codeListURI=\"{uri}\"/></xs:appinfo>\n"
        );
    }
    out + "    </xs:annotation>\n"
}

fn write_enumerations(
    writer: &mut ListWriter<'_>,
    code: usize,
    definition: Option<usize>,
    out: &mut String,
) {
    let table = writer.table;
    let mut written = HashSet::new();
    for (row, cell) in table.cells.column(code).enumerate() {
        if !written.insert(cell) {
            writer.warn_of_row(
                table.row_place(row),
                format!("the code {} repeats, and is written once", quote(cell)),
            );
            continue;
        }
        *out += &format!("      <xs:enumeration value=\"{}\"", writer.xml_cell(row, cell));
        *out += &match definition
            .map(|column| table.cells.text(row, column))
            .filter(|text| !text.is_empty())
        {
            Some(text) => format!(
                ">\n        <xs:annotation><xs:documentation{}>{}</xs:documentation>\
                 </xs:annotation>\n      </xs:enumeration>\n",
                language_attribute(definition.and_then(|column| cell_language(table, row, column))),
                writer.xml_cell(row, text)
            ),
            None => "/>\n".to_owned(),
        };
    }
}

/// The language of the translation that a cell repeats, or else its column's.
fn cell_language(table: &Table, row: usize, column: usize) -> Option<&str> {
    let (name, text) = (&table.columns[column].name, table.cells.text(row, column));
    let same =
        table.columns.iter().enumerate().filter(|&(other, _)| table.cells.text(row, other) == text);
    let languages: Vec<_> = same.filter_map(|(_, other)| language_of(other, name)).collect();
    let english = languages.iter().find(|tag| is_english(tag));
    english.or(languages.first()).copied().or_else(|| column_language(table, column))
}
