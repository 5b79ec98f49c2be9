//! Writes a list as genericode 1.0.

use super::header::NAMESPACE as GENERICODE;
use crate::Error;
use crate::formats::conversion::{ListWriter, in_xsd_1_0, xml_name};
use crate::formats::translations::{is_language_tag, language_attribute};
use crate::niem::column_identifier;
use crate::table::{Column, ListKey, WellKnownColumn};
use crate::text::is_xml_space;
use crate::value::Builtin;
use crate::xml::escape;

fn element(indent: usize, name: &str, text: &str) -> String {
    format!("{:indent$}<{name}>{}</{name}>\n", "", escape(text))
}

pub(in crate::formats) fn write(writer: &mut ListWriter<'_>) -> Result<String, Error> {
    let (table, identifiers) = (writer.table, writer.identifiers()?);
    let ids = writer.distinct_names(|column| xml_name(&table.columns[column].name));
    let keys = writer.keys();
    report_losses(writer, &ids);
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gc:CodeList \
         xmlns:gc=\"{GENERICODE}\">\n  <Identification>\n"
    );
    out += &element(4, "ShortName", &writer.short_name());
    // Only a long name can carry the list's language.
    let for_language = writer.list_language().map(|_| writer.short_name());
    if let Some(name) = table.metadata.long_name.as_ref().or(for_language.as_ref()) {
        out += &format!(
            "    <LongName{}>{}</LongName>\n",
            language_attribute(writer.list_language()),
            escape(name)
        );
    }
    out += &element(4, "Version", table.metadata.version.as_deref().unwrap_or("1"));
    out += &element(4, "CanonicalUri", identifiers.canonical);
    out += &element(4, "CanonicalVersionUri", identifiers.version);
    out.extend(identifiers.locations.iter().map(|uri| element(4, "LocationUri", uri)));
    out += "  </Identification>\n  <ColumnSet>\n";
    out.extend(writer.columns().map(|column| column_definition(writer, column, &ids, &keys)));
    for (index, key) in keys.iter().enumerate() {
        out += &key_definition(key, index + 1, &ids);
    }
    out += "  </ColumnSet>\n  <SimpleCodeList>\n";
    write_rows(writer, &ids, &mut out);
    Ok(out + "  </SimpleCodeList>\n</gc:CodeList>\n")
}

fn report_losses(writer: &mut ListWriter<'_>, ids: &[String]) {
    let table = writer.table;
    for column in writer.columns() {
        if split_language(&table.columns[column]).is_none() {
            writer.warn_of_new_name(column, &ids[column]);
        }
        writer.warn_of_new_type(column, datatype(writer, column));
    }
    writer.record_column_loss("exact types", |column| {
        table.columns[column].value_type.is_some_and(|of| in_xsd_1_0(of.builtin) != of.builtin)
    });
    writer.record_validity_loss();
    writer.warn_of_structured_cells(|_| true);
}

/// Splits a column name `NAME@LANG`. An `Id` cannot contain `@`, but bindings can still use that
/// name for a column with this `ShortName` and `Lang`.
fn split_language(column: &Column) -> Option<(&str, &str)> {
    let (name, language) = column.name.rsplit_once('@')?;
    let fits = !name.is_empty() && !name.contains(is_xml_space) && is_language_tag(language);
    fits.then_some((name, language))
}

fn datatype(writer: &ListWriter<'_>, column: usize) -> Builtin {
    writer.value_type(column).map_or(Builtin::String, |of| in_xsd_1_0(of.builtin))
}

fn key_definition(key: &ListKey, number: usize, ids: &[String]) -> String {
    // Columns and keys share one space of Ids.
    let mut id = format!("key-{number}");
    while ids.contains(&id) {
        id.push('_');
    }
    let mut out = format!("    <Key Id=\"{id}\">\n{}", element(6, "ShortName", &xml_name(&key.id)));
    for &column in &key.columns {
        out += &format!("      <ColumnRef Ref=\"{}\"/>\n", ids[column]);
    }
    out + "    </Key>\n"
}

fn write_rows(writer: &mut ListWriter<'_>, ids: &[String], out: &mut String) {
    let table = writer.table;
    let holds_empty: Vec<_> = writer
        .columns()
        .map(|column| writer.value_type(column).is_none_or(|of| of.is_lexically_valid("")))
        .collect();
    for row in 0..table.cells.len() {
        let cells = table.cells.row(row).zip(ids).zip(&holds_empty);
        let defined: Vec<_> = cells
            .filter_map(|((cell, id), holds_empty)| {
                Some((id, cell.filter(|cell| *holds_empty || !cell.is_empty())?))
            })
            .collect();
        *out += if defined.is_empty() { "    <Row>\n      <Value/>\n" } else { "    <Row>\n" };
        for (id, cell) in defined {
            *out += &format!(
                "      <Value ColumnRef=\"{id}\"><SimpleValue>{}</SimpleValue></Value>\n",
                writer.xml_cell(row, cell)
            );
        }
        *out += "    </Row>\n";
    }
}

fn column_definition(
    writer: &ListWriter<'_>,
    column: usize,
    ids: &[String],
    keys: &[ListKey],
) -> String {
    let (table, definition) = (writer.table, &writer.table.columns[column]);
    let is_required = keys.iter().any(|key| key.columns.contains(&column))
        || (definition.required && writer.is_filled(column));
    // Mark the code column as well-known if #code would otherwise mean another column.
    let implied_code_column =
        keys.iter().find(|key| key.columns.len() == 1).map_or(0, |key| key.columns[0]);
    let needs_mark = column == table.code_column()
        && ids[column] != "code"
        && (implied_code_column != column || ids.iter().any(|id| id == "code"));
    let well_known = definition.well_known.or(needs_mark.then_some(WellKnownColumn::Code));
    let (label, language) = match split_language(definition) {
        Some((name, language)) => (name, Some(language)),
        None => (
            definition.label.as_deref().unwrap_or(&definition.name),
            definition.language.as_deref().filter(|tag| is_language_tag(tag)),
        ),
    };
    let is_short = !label.is_empty() && !label.contains(is_xml_space);
    let mut out = format!(
        "    <Column Id=\"{}\" Use=\"{}\">\n",
        ids[column],
        if is_required { "required" } else { "optional" }
    );
    out += &element(6, "ShortName", if is_short { label } else { &ids[column] });
    if !is_short {
        out += &element(6, "LongName", label);
    }
    if let Some(known) = well_known {
        out += &element(6, "CanonicalUri", &column_identifier(known.name()));
    }
    let type_name = datatype(writer, column).name();
    let language = language.map(|tag| format!(" Lang=\"{tag}\"")).unwrap_or_default();
    out + &format!("      <Data Type=\"{type_name}\"{language}/>\n    </Column>\n")
}
