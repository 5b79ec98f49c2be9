//! A list as an XML Schema simple type.

use hashbrown::HashSet;

use crate::Error;
use crate::formats::writer::Writer;
use crate::niem::{CLSA, ConformanceTarget};
use crate::table::{Table, WellKnown};
use crate::text::quote;
use crate::value::{Builtin, WhiteSpace};
use crate::xml::{XSD, escape};

/// The schema has no target namespace, so that any schema can include it.
pub(in crate::formats) fn write(writer: &mut Writer<'_>) -> Result<String, Error> {
    let table = writer.table;
    if table.cells.is_empty() {
        return Err(Error::Request(format!(
            "{} is empty, and a type without enumerations would allow every value",
            table.name()
        )));
    }
    let code = table.code_column();
    if let Some(WellKnown::RangeEnd(_)) = table.columns[code].well_known {
        return Err(Error::Request(format!(
            "{} has ranges and no codes, and enumerations cannot say that",
            table.name()
        )));
    }
    let definition = definition_column(table).filter(|&column| column != code);
    writer.lose_columns("cells", |column| {
        column != code
            && Some(column) != definition
            && table.cells.column(column).any(|cell| !cell.is_empty())
    });
    writer.lose_validity();
    let base = base_type(writer, code);

    let mut out = opening(writer);
    out += &format!("    <xs:restriction base=\"{base}\">\n");
    write_enumerations(writer, code, definition, &mut out);
    Ok(out + "    </xs:restriction>\n  </xs:simpleType>\n</xs:schema>\n")
}

fn definition_column(table: &Table) -> Option<usize> {
    let by_name =
        |name: &str| table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name));
    table
        .well_known(WellKnown::Definition)
        .or_else(|| ["definition", "name", "description"].into_iter().find_map(by_name))
}

fn base_type(writer: &mut Writer<'_>, code: usize) -> Builtin {
    let table = writer.table;
    let is_token = table.cells.column(code).all(|cell| WhiteSpace::Collapse.apply(cell) == cell);
    let declared = table.columns[code]
        .value_type
        .filter(|of| table.cells.column(code).all(|cell| of.reads(cell)));
    // XML Schema allows no enumerations of these.
    let declared = declared
        .map(|of| of.builtin)
        .filter(|of| !matches!(of, Builtin::Boolean | Builtin::QName | Builtin::Notation));
    writer.lose_columns("type", |column| {
        column == code && declared.is_none() && table.columns[code].value_type.is_some()
    });
    declared.unwrap_or(if is_token { Builtin::Token } else { Builtin::String })
}

/// The schema up to the end of the type's annotation.
fn opening(writer: &Writer<'_>) -> String {
    let table = writer.table;
    let uri = writer.identifiers().ok().map(|identifiers| escape(identifiers.canonical));
    let mut out =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xs:schema xmlns:xs=\"{XSD}\"");
    if uri.is_some() {
        out += &format!(
            "\n  xmlns:clsa=\"{}\"\n  \
             xmlns:ct=\"http://release.niem.gov/niem/conformanceTargets/3.0/\"",
            CLSA[1]
        );
        out += &format!(
            "\n  ct:{}=\"{}\"",
            ConformanceTarget::ATTRIBUTE,
            ConformanceTarget::Schema.identifier()
        );
    }
    let name = writer.short_name();
    out += &format!(
        ">\n  <xs:simpleType name=\"{name}{}\">\n    <xs:annotation>\n",
        if name.ends_with("Type") { "" } else { "SimpleType" }
    );
    out += &format!(
        "      <xs:documentation>{}</xs:documentation>\n",
        escape(table.about.long_name.as_ref().unwrap_or(&name))
    );
    if let Some(uri) = uri {
        out += &format!(
            "      <xs:appinfo><clsa:SimpleCodeListBinding codeListURI=\"{uri}\"/></xs:appinfo>\n"
        );
    }
    out + "    </xs:annotation>\n"
}

fn write_enumerations(
    writer: &mut Writer<'_>,
    code: usize,
    definition: Option<usize>,
    out: &mut String,
) {
    let table = writer.table;
    let mut written = HashSet::new();
    for (row, cell) in table.cells.column(code).enumerate() {
        if !written.insert(cell) {
            writer.warn(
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
                ">\n        <xs:annotation><xs:documentation>{}</xs:documentation>\
                 </xs:annotation>\n      </xs:enumeration>\n",
                writer.xml_cell(row, text)
            ),
            None => "/>\n".to_owned(),
        };
    }
}
