//! The `dataSet`, or the CSV file that stands in for it.

use hashbrown::HashMap;

use super::columns::{Defined, Holds};
use super::{Document, localized};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::csv as csv_list;
use crate::formats::reading::Mode;
use crate::json::{Json, JsonKind, Object};
use crate::table::Table;
use crate::text::{quote, quote_all};
use crate::value::Builtin;

/// The largest exponent that is written out; it is beyond any double's.
const MAX_EXPONENT: i64 = 400;

/// A JSON number as XML Schema spells it: the same digits, without an exponent.
pub(super) fn plain_number(raw: &str, of: Builtin) -> String {
    let exponent = raw
        .split_once(['e', 'E'])
        .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i64>().ok()?)));
    let plain = match exponent {
        Some((mantissa, exponent)) if (-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) => {
            let unsigned = mantissa.trim_start_matches('-');
            let point = unsigned.find('.').unwrap_or(unsigned.len()) as i64 + exponent;
            let zeros = "0".repeat((1 - point).max(0) as usize);
            let mut digits = zeros + &unsigned.replace('.', "");
            digits += &"0".repeat((point.max(0) as usize).saturating_sub(digits.len()));
            let (whole, fraction) = digits.split_at(point.max(1) as usize);
            let whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
            format!(
                "{}{whole}{}{fraction}",
                &mantissa[..mantissa.len() - unsigned.len()],
                if fraction.is_empty() { "" } else { "." }
            )
        }
        _ => raw.to_owned(),
    };
    // To JSON Schema, 1.0 is an integer.
    match plain.split_once('.') {
        Some((whole, fraction))
            if of == Builtin::Integer && fraction.bytes().all(|digit| digit == b'0') =>
        {
            whole.to_owned()
        }
        _ => plain,
    }
}

impl Document<'_, '_> {
    pub(super) fn rows(
        &mut self,
        data: &Object<'_>,
        columns: &[Defined],
        table: &mut Table,
    ) -> Result<(), Fault> {
        let Some(rows) = data.get(&["rows"]).filter(|rows| rows.kind() == JsonKind::Array) else {
            return Err(Finding::new(
                Rule::ListStructure,
                data.json.place(),
                "the dataSet has no array of \"rows\"",
            )
            .into());
        };
        let by_id = columns
            .iter()
            .enumerate()
            .rev()
            .map(|(index, defined)| (defined.column.name.as_str(), index))
            .collect();
        let file = table.place.file.clone();
        for row in rows.items() {
            let values = self.values(row, columns, &by_id);
            let cells: Vec<_> = values
                .into_iter()
                .zip(columns)
                .map(|(value, column)| self.cell(value, column, row, table))
                .collect();
            table.cells.push(
                cells.iter().map(Option::as_deref),
                row.line(),
                &file,
                self.cx.limits,
            )?;
        }
        Ok(())
    }

    /// A row is an object by column, or cells that each name their column or are in its position.
    fn values<'j>(
        &mut self,
        row: Json<'j>,
        columns: &[Defined],
        by_id: &HashMap<&str, usize>,
    ) -> Vec<Option<Json<'j>>> {
        let mut values = vec![None; columns.len()];
        let mut set =
            |document: &mut Self, column: Option<usize>, value: Json<'j>, id: Option<&str>| {
                let name =
                    || id.map_or("its column".to_owned(), |id| format!("the column {}", quote(id)));
                let problem = match column.and_then(|column| values.get_mut(column)) {
                    Some(slot @ None) => return *slot = Some(value),
                    Some(Some(_)) => format!("the row already has a value for {}", name()),
                    None => format!("the list lacks {}", name()),
                };
                document.cx.lapse(Finding::new(
                    Rule::InvalidCell,
                    value.place(),
                    format!("this value is ignored: {problem}"),
                ));
            };
        let object = row.object();
        let cells = object
            .get(&["cells"])
            .filter(|_| !(self.is_successor && by_id.contains_key("cells")))
            .unwrap_or(row);
        if cells.kind() != JsonKind::Array {
            if row.kind() != JsonKind::Object {
                self.cx.lapse(Finding::new(
                    Rule::ListStructure,
                    row.place(),
                    format!("a row must be an object, not {}", row.kind()),
                ));
            }
            for member in &object.members {
                match by_id.get(member.name.as_str()) {
                    None if member.name.starts_with("x-") => {}
                    found => set(self, found.copied(), member.value, Some(&member.name)),
                }
            }
        }
        for (position, cell) in cells.items().into_iter().enumerate() {
            let object = cell.object();
            let id = object.text(&["columnRef"]);
            let column = id.as_ref().map_or(Some(position), |id| by_id.get(id.as_str()).copied());
            match object.members.iter().find(|member| member.name == "value") {
                Some(member) => set(self, column, member.value, id.as_deref()),
                None => self.cx.lapse(Finding::new(
                    Rule::ListStructure,
                    cell.place(),
                    "a cell must be an object with a \"value\"",
                )),
            }
        }
        values
    }

    fn cell(
        &mut self,
        value: Option<Json<'_>>,
        defined: &Defined,
        row: Json<'_>,
        table: &mut Table,
    ) -> Option<String> {
        let name = &defined.column.name;
        let Some(value) = value.filter(|value| value.kind() != JsonKind::Null) else {
            if !if value.is_some() { defined.nullable } else { defined.optional } {
                self.missing(name, || value.unwrap_or(row).place());
            }
            return None;
        };
        let is_text = matches!(defined.holds, Holds::Scalar(JsonKind::String));
        let translated =
            (is_text && value.kind() == JsonKind::Array).then(|| localized(value)).flatten();
        if translated.is_some() {
            table.note_unmodelled("the translations of localized cells");
            return translated;
        }
        let fits = match (&defined.holds, value.kind()) {
            (Holds::Scalar(wanted), kind) => kind == *wanted,
            (Holds::Member, kind) => !matches!(kind, JsonKind::Array | JsonKind::Object),
            (Holds::Members { .. }, kind) => matches!(kind, JsonKind::Array | JsonKind::String),
            (Holds::Document, kind) => matches!(kind, JsonKind::Array | JsonKind::Object),
        };
        if !fits {
            let message = format!(
                "this is {}, which the type of the column {} does not allow",
                value.kind(),
                quote(name)
            );
            self.cx.audit(|| {
                Finding::new(Rule::InvalidCell, value.place(), message)
                    .advise("correct the cell, or the column's type")
            });
        }
        let text = match (value.kind(), defined.column.value_type) {
            (JsonKind::Number, Some(of)) if !of.builtin.is_text() => {
                let plain = plain_number(value.raw(), of.builtin);
                if plain.contains(['e', 'E']) {
                    let message = format!(
                        "an exponent past {MAX_EXPONENT} is not written out, so this cell matches nothing"
                    );
                    let finding = Finding::new(Rule::CapReached, value.place(), message);
                    self.cx.findings.push(finding.advise("write the number without an exponent"));
                }
                plain
            }
            _ => value.text(),
        };
        if defined.column.value_type == Some(Builtin::Date.into())
            && text.len() > "2024-12-31".len()
        {
            self.depart(
                value,
                "a date of RFC 3339 has a year of four digits, and no zone".to_owned(),
            );
        }
        self.check_members(&text, defined, || value.place());
        Some(text)
    }

    fn missing(&mut self, column: &str, place: impl FnOnce() -> Place) {
        self.cx.audit(|| {
            let finding = Finding::new(
                Rule::MissingValue,
                place(),
                format!("this row has no value for {}", quote(column)),
            );
            finding.citing(None).advise("add the value, or make the column nullable or optional")
        });
    }

    fn check_members(&mut self, text: &str, defined: &Defined, place: impl FnOnce() -> Place) {
        let (Holds::Members { allowed, delimiter, quote: quote_mark }, Mode::Check) =
            (&defined.holds, self.cx.mode)
        else {
            return;
        };
        let used: Vec<String> = match serde_json::from_str::<Vec<serde_json::Value>>(text) {
            Ok(items) => items
                .iter()
                .map(|item| item.as_str().map_or_else(|| item.to_string(), str::to_owned))
                .collect(),
            Err(_) => {
                let mut reader = csv::ReaderBuilder::new();
                let reader = reader
                    .has_headers(false)
                    .delimiter(*delimiter)
                    .quote(*quote_mark)
                    .from_reader(text.as_bytes());
                reader.into_deserialize::<Vec<String>>().flatten().flatten().collect()
            }
        };
        if let Some(unknown) = used.iter().find(|member| !allowed.contains(member)) {
            let message = format!(
                "{} is no member of the column {}",
                quote(unknown),
                quote(&defined.column.name)
            );
            self.cx.findings.push(
                Finding::new(Rule::InvalidCell, place(), message)
                    .with_help(format!("its members are {}", quote_all(allowed))),
            );
        }
    }

    /// `NAME.meta.ocl` takes its rows from `NAME.csv`.
    pub(super) fn rows_beside(
        &mut self,
        columns: &[Defined],
        table: &mut Table,
    ) -> Result<(), Fault> {
        let name = self.location.file_name();
        let stem = name.to_ascii_lowercase().rfind(".meta.").map(|end| &name[..end]);
        let beside = stem.map(|stem| {
            let [csv, tsv] =
                ["csv", "tsv"].map(|ending| self.location.join_path(&format!("{stem}.{ending}")));
            if !csv.is_file() && tsv.is_file() { tsv } else { csv }
        });
        let Some(location) = beside.as_ref().filter(|location| location.is_file()) else {
            let wanted =
                beside.map(|location| format!(", and {location} {}", location.why_absent()));
            table.absent_rows =
                Some(format!("has metadata only: it has no dataSet{}", wanted.unwrap_or_default()));
            return Ok(());
        };
        let rows = csv_list::read(location, self.cx)?;
        let source_of = |column: &crate::table::Column| {
            rows.column_named(&column.name).or_else(|| rows.column_named(column.label.as_ref()?))
        };
        let sources: Vec<_> = columns.iter().map(|defined| source_of(&defined.column)).collect();
        let header = Place::on_line(&rows.place.file, 1);
        if let Some((defined, _)) = columns
            .iter()
            .zip(&sources)
            .find(|(defined, source)| source.is_none() && !defined.optional)
        {
            let message = format!(
                "{name} defines the column {}, which this file lacks",
                quote(&defined.column.name)
            );
            return Err(Finding::new(Rule::ListStructure, header, message)
                .with_help(format!("its columns are {}", rows.column_names()))
                .into());
        }
        for (_, extra) in
            rows.columns.iter().enumerate().filter(|(index, _)| !sources.contains(&Some(*index)))
        {
            let message = format!(
                "the column {} is ignored, since {name} does not define it",
                quote(&extra.name)
            );
            self.cx.lapse(Finding::new(Rule::ListStructure, header.clone(), message));
        }
        for row in 0..rows.cells.len() {
            // CSV has no other way to write null.
            let cells = sources.iter().map(|source| {
                source
                    .and_then(|column| rows.cells.get(row, column))
                    .filter(|cell| !cell.is_empty())
            });
            table.cells.push(
                cells.clone(),
                rows.cells.line(row),
                &rows.place.file,
                self.cx.limits,
            )?;
            for (cell, defined) in cells.zip(columns) {
                match cell {
                    Some(text) => self.check_members(text, defined, || rows.row_place(row)),
                    None if defined.nullable || defined.optional => {}
                    None => self.missing(&defined.column.name, || rows.row_place(row)),
                }
            }
        }
        // The lines of the rows are lines of the CSV file.
        table.place = rows.place;
        Ok(())
    }
}
