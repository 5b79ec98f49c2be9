//! Writes a list as an SDMX-ML 3.0 or 3.1 structure message.

use chrono::{SecondsFormat, Utc};
use hashbrown::HashSet;

use super::items::TextColumns;
use super::urn::{PREFIX, Urn, is_id, is_name, is_version};
use super::version::SdmxVersion;
use crate::Error;
use crate::formats::conversion::ListWriter;
use crate::formats::translations::{Translation, preferred_text};
use crate::table::WellKnownColumn;
use crate::text::{quote, trim};
use crate::xml::escape;

/// The agency of a list whose identifier names none.
const NO_AGENCY: &str = "LOCAL";

/// The class and identification of the new list.
struct TargetList {
    format: SdmxVersion,
    /// `Codelist`, or `ValueList` if some code is not a valid SDMX id.
    class: &'static str,
    agency: String,
    id: String,
    version: String,
    /// An identifier other than the list's URN.
    uri: Option<String>,
}

impl TargetList {
    fn is_codelist(&self) -> bool {
        self.class == "Codelist"
    }

    fn urn(&self, class: &str) -> String {
        format!("{PREFIX}{class}={}:{}({})", self.agency, self.id, self.version)
    }
}

/// The table's columns that SDMX can hold.
struct SourceColumns<'a> {
    code: usize,
    names: TextColumns<'a>,
    descriptions: TextColumns<'a>,
    parent: Option<usize>,
}

pub(in crate::formats) fn write(
    writer: &mut ListWriter<'_>,
    format: SdmxVersion,
) -> Result<String, Error> {
    let table = writer.table;
    let code = writer.require_code_column("SDMX")?;
    let target = target(writer, code, format)?;
    let other = |column: Option<usize>| column.filter(|&column| column != code);
    let description = other(table.column_named("description"));
    let definition = writer.definition_column().filter(|&column| Some(column) != description);
    let sources = SourceColumns {
        code,
        names: TextColumns::of(table, definition),
        descriptions: TextColumns::of(table, description),
        parent: other(table.well_known(WellKnownColumn::SubclassOf))
            .filter(|_| target.is_codelist()),
    };
    report_losses(writer, &sources, &target);
    let mut out = opening(writer, &target);
    let mut written = HashSet::new();
    for (row, cell) in table.cells.column(code).enumerate() {
        if written.insert(cell) || !target.is_codelist() {
            out += &item(writer, row, &sources, &target);
        } else {
            let message =
                format!("the code {} repeats, and only its first entry is written", quote(cell));
            writer.warn_of_row(table.row_place(row), message);
        }
    }
    let class = target.class;
    Ok(out
        + &format!(
            "      </str:{class}>\n    </str:{class}s>\n  </mes:Structures>\n</mes:Structure>\n"
        ))
}

fn target(
    writer: &mut ListWriter<'_>,
    code: usize,
    format: SdmxVersion,
) -> Result<TargetList, Error> {
    let (table, identifier) = (writer.table, writer.identifiers()?.canonical);
    let given = Urn::parse(identifier);
    let invalid_row = table.cells.column(code).position(|cell| !is_id(cell));
    let is_value_list = given.is_some_and(|urn| urn.class == "ValueList");
    if let Some(row) = invalid_row.filter(|_| !is_value_list) {
        let cell = quote(table.cells.text(row, code));
        let message = format!("a Codelist cannot have the code {cell}, so this is a ValueList");
        writer.warn(table.row_place(row), message);
    }
    let id = given.map_or_else(|| writer.short_name(), |urn| urn.id.to_owned());
    let id = id.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    let version = given.map(|urn| urn.version).or(table.metadata.version.as_deref());
    if version.is_some_and(|version| !is_version(version)) {
        writer.record_loss("the version, which SDMX cannot spell");
    }
    let mut target = TargetList {
        format,
        class: if is_value_list || invalid_row.is_some() { "ValueList" } else { "Codelist" },
        agency: given.map_or(NO_AGENCY, |urn| urn.agency).to_owned(),
        id: if is_name(&id) { id } else { format!("CL_{id}") },
        version: version.filter(|version| is_version(version)).unwrap_or("1.0").to_owned(),
        uri: Some(identifier.to_owned()),
    };
    if target.urn(target.class) == identifier {
        target.uri = writer.identifiers()?.locations.first().cloned();
    }
    writer.record_identifier_loss(&[identifier, target.uri.as_deref().unwrap_or_default()]);
    Ok(target)
}

fn report_losses(writer: &mut ListWriter<'_>, sources: &SourceColumns<'_>, target: &TargetList) {
    let table = writer.table;
    let mut names = vec![None; table.columns.len()];
    for (texts, name) in [(&sources.names, "definition"), (&sources.descriptions, "description")] {
        texts.plain.into_iter().for_each(|column| names[column] = Some(name.to_owned()));
        for &(column, language) in &texts.translated {
            names[column] = Some(format!("{name}@{language}"));
        }
    }
    names[sources.code] = Some("code".to_owned());
    sources.parent.into_iter().for_each(|column| names[column] = Some("subclass-of".to_owned()));
    let start = target.urn("Code");
    let is_urn = |column: usize, row: usize| {
        table.cells.text(row, column) == format!("{start}.{}", table.cells.text(row, sources.code))
    };
    if let Some(column) = table.column_named("uri").filter(|_| target.is_codelist())
        && (0..table.cells.len()).all(|row| is_urn(column, row))
    {
        names[column] = Some("uri".to_owned());
    }
    for (column, name) in names.iter().enumerate() {
        name.iter().for_each(|name| writer.warn_of_new_name(column, name));
    }
    let has_text: Vec<_> = writer.columns().map(|column| writer.has_text(column)).collect();
    writer.record_column_loss("cells", |column| names[column].is_none() && has_text[column]);
    writer.record_column_loss("types", |column| {
        names[column].is_some() && table.columns[column].value_type.is_some()
    });
    if table.keys.iter().any(|key| key.columns != [sources.code] || !target.is_codelist()) {
        writer.record_loss("the keys");
    }
    writer.record_label_loss(|column| {
        sources.names.plain == Some(column) || sources.descriptions.plain == Some(column)
    });
    writer.warn_of_structured_cells(|column| names[column].is_some());
}

/// The message up to the list's first code.
fn opening(writer: &mut ListWriter<'_>, target: &TargetList) -> String {
    let metadata = &writer.table.metadata;
    let TargetList { format, class, agency, id, version, uri } = target;
    writer.marks_partial = target.is_codelist();
    let (from, to) = (metadata.validity.start_date_time(), metadata.validity.end_date_time());
    if from.iter().chain(&to).count() < metadata.validity.ends().count() {
        writer.record_loss("an end of the period of validity that is no date");
    }
    let partial = (metadata.is_partial && target.is_codelist()).then(|| "true".to_owned());
    let optional = [("uri", uri), ("validFrom", &from), ("validTo", &to), ("isPartial", &partial)];
    let mut attributes = String::new();
    for (name, value) in optional {
        attributes.extend(value.iter().map(|value| format!(" {name}=\"{}\"", escape(value))));
    }
    let name = escape(metadata.long_name.as_ref().or(metadata.name.as_ref()).unwrap_or(id));
    let (urn, now) = (target.urn(class), Utc::now().to_rfc3339_opts(SecondsFormat::Secs, true));
    let (schemas, language) = (format.namespace_start(), writer.list_language().unwrap_or("en"));
    let sender = agency.rsplit('.').next().unwrap_or(agency);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<mes:Structure xmlns:mes="{schemas}message"
  xmlns:str="{schemas}structure"
  xmlns:com="{schemas}common">
  <mes:Header>
    <mes:ID>{id}</mes:ID>
    <mes:Test>false</mes:Test>
    <mes:Prepared>{now}</mes:Prepared>
    <mes:Sender id="{sender}"/>
  </mes:Header>
  <mes:Structures>
    <str:{class}s>
      <str:{class} urn="{urn}" agencyID="{agency}" id="{id}" version="{version}"{attributes}>
        <com:Name xml:lang="{language}">{name}</com:Name>
"#
    )
}

fn item(
    writer: &mut ListWriter<'_>,
    row: usize,
    sources: &SourceColumns<'_>,
    target: &TargetList,
) -> String {
    let table = writer.table;
    let code = table.cells.text(row, sources.code);
    let element = if target.is_codelist() { "Code" } else { "ValueItem" };
    let mut out = format!("        <str:{element} id=\"{}\">\n", writer.xml_cell(row, code));
    let mut names = sources.names.texts(row);
    // SDMX requires a name of every code.
    if names.is_empty() && target.is_codelist() {
        let language = writer.list_language().unwrap_or("en").to_owned();
        names.push(Translation { language, text: code.to_owned() });
    }
    out += &texts(writer, row, "Name", &names, &sources.names);
    out +=
        &texts(writer, row, "Description", &sources.descriptions.texts(row), &sources.descriptions);
    match sources.parent.map(|column| table.cells.text(row, column)) {
        None | Some("") => {}
        Some(parent)
            if is_name(parent) || (is_id(parent) && target.format == SdmxVersion::V3_1) =>
        {
            out += &format!("          <str:Parent>{parent}</str:Parent>\n");
        }
        Some(parent) => {
            let message = format!(
                "SDMX's schema allows no Parent {}, so \"subclass-of\" loses it",
                quote(parent)
            );
            writer.warn_of_row(table.row_place(row), message);
        }
    }
    out + &format!("        </str:{element}>\n")
}

/// The `Name` or `Description` elements for `texts`. Warns if reading them back would give cells
/// that differ from those in `from`.
fn texts(
    writer: &mut ListWriter<'_>,
    row: usize,
    element: &str,
    texts: &[Translation],
    from: &TextColumns<'_>,
) -> String {
    let table = writer.table;
    let text_in = |language: &str| {
        texts.iter().find(|text| text.language == language).map(|text| text.text.as_str())
    };
    let translated = from.translated.iter().map(|&(column, language)| (column, text_in(language)));
    for (column, new) in
        from.plain.map(|column| (column, preferred_text(texts))).into_iter().chain(translated)
    {
        let (old, new) = (table.cells.text(row, column), trim(new.unwrap_or_default()));
        if old != new {
            let name = quote(&table.columns[column].name);
            let message = format!("in the column {name}, {} becomes {}", quote(old), quote(new));
            writer.warn_of_row(table.row_place(row), message);
        }
    }
    let mut out = String::new();
    for Translation { language, text } in texts {
        let (language, text) = (escape(language), writer.xml_cell(row, text));
        out +=
            &format!("          <com:{element} xml:lang=\"{language}\">{text}</com:{element}>\n");
    }
    out
}
