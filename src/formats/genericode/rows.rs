//! Streams the rows of a `SimpleCodeList` into a table.

use hashbrown::HashMap;

use super::columns::ColumnDefinition;
use crate::finding::Citation::{Genericode, Niem};
use crate::finding::{Fault, Finding, Rule};
use crate::formats::context::{ListReadContext, ReadMode};
use crate::hint_style::HintStyle;
use crate::table::Table;
use crate::text::{printable_name, quote, trim};
use crate::xml::{Event, Reader, TextMode};

/// One cell of the current row. The buffer is reused for every row.
#[derive(Clone, Default)]
struct CellBuffer {
    text: String,
    is_defined: bool,
}

/// Whether a cell is a `SimpleValue` or a `ComplexValue`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CellKind {
    Simple,
    Complex,
}

/// The state for reading the rows of one list.
struct RowReader<'a, 'b> {
    columns: &'a [ColumnDefinition],
    by_id: HashMap<&'a str, usize>,
    cells: Vec<CellBuffer>,
    /// For each column, `Complex` once it has had a `ComplexValue`.
    forms: Vec<CellKind>,
    cx: &'a mut ListReadContext<'b>,
}

/// Reads from the start of `SimpleCodeList` to the end of the root.
pub(super) fn read(
    reader: &mut Reader<'_>,
    columns: &[ColumnDefinition],
    table: &mut Table,
    cx: &mut ListReadContext<'_>,
) -> Result<(), Fault> {
    let by_id = columns
        .iter()
        .enumerate()
        .rev()
        .map(|(index, definition)| (definition.column.name.as_str(), index))
        .collect();
    let mut rows = RowReader {
        columns,
        by_id,
        cells: vec![CellBuffer::default(); columns.len()],
        forms: vec![CellKind::Simple; columns.len()],
        cx,
    };
    while reader.depth() > 1 {
        match reader.next(TextMode::Skip)? {
            Event::Start if reader.name().local == "Row" => rows.read_row(reader, table)?,
            // Rows in a second SimpleCodeList can only be more rows.
            Event::Start if reader.name().local == "SimpleCodeList" => {}
            Event::Start => rows.skip_other_element(reader, table)?,
            _ => {}
        }
    }
    for (index, definition) in columns.iter().enumerate() {
        if rows.forms[index] == CellKind::Complex {
            table.columns[index].unknown_type = None;
            table.columns[index].has_complex_values = true;
            table.note_dropped_content("the markup of complex values");
        }
        if rows.cx.mode == ReadMode::Check {
            rows.cx.findings.extend(datatype_fault(definition, rows.forms[index]));
        }
    }
    Ok(())
}

impl RowReader<'_, '_> {
    fn read_row(&mut self, reader: &mut Reader<'_>, table: &mut Table) -> Result<(), Fault> {
        let line = reader.tag_position().line;
        for cell in &mut self.cells {
            cell.is_defined = false;
        }
        // Rule 38: a value without ColumnRef is in the column after the previous value's.
        let mut next_column = 0;
        while reader.next_inline(TextMode::Skip)? == Event::Start {
            if reader.name().local != "Value" {
                self.skip_other_element(reader, table)?;
            } else if let Some(column) = self.column_of_value(reader, next_column) {
                self.read_value(reader, column, table)?;
                next_column = column + 1;
            } else {
                reader.skip_element()?;
                next_column += 1;
            }
        }
        let cells = self.cells.iter().map(|cell| cell.is_defined.then_some(cell.text.as_str()));
        table.cells.push(cells, line, reader.file(), self.cx.limits)
    }

    fn column_of_value(&mut self, reader: &mut Reader<'_>, next_column: usize) -> Option<usize> {
        let named = reader.unqualified_attribute("ColumnRef").map(trim);
        let column = match named {
            Some(id)
                if self.columns.get(next_column).is_some_and(|next| next.column.name == id) =>
            {
                Some(next_column)
            }
            Some(id) => self.by_id.get(id).copied(),
            None => Some(next_column).filter(|&column| column < self.columns.len()),
        };
        let (rule, citation, problem) = match (column, named) {
            (Some(column), _) if !self.cells[column].is_defined => return Some(column),
            (Some(column), _) => (
                Rule::InvalidCell,
                Genericode(38),
                format!(
                    "the row already has a value for {}",
                    quote(&self.columns[column].column.name)
                ),
            ),
            (None, Some(id)) => {
                (Rule::DanglingReference, Niem(6, 3), format!("no column has the Id {}", quote(id)))
            }
            (None, None) => {
                (Rule::InvalidCell, Genericode(38), "it comes after the last column".to_owned())
            }
        };
        let finding =
            Finding::new(rule, reader.tag_place(), format!("this value is ignored: {problem}"));
        self.cx.report_always(
            finding.citing(citation).advise("give each Value the ColumnRef of its own column"),
        );
        None
    }

    fn read_value(
        &mut self,
        reader: &mut Reader<'_>,
        column: usize,
        table: &mut Table,
    ) -> Result<(), Fault> {
        loop {
            match reader.next_inline(TextMode::SkipIndentation)? {
                Event::Start => {}
                Event::Text if trim(reader.text()).is_empty() => continue,
                Event::Text => return self.refuse_direct_text(reader),
                Event::End | Event::Finish => return Ok(()),
            }
            let is_free = !self.cells[column].is_defined;
            match reader.name().local {
                "SimpleValue" if is_free => self.read_cell(reader, column, CellKind::Simple)?,
                "ComplexValue" if is_free => self.read_cell(reader, column, CellKind::Complex)?,
                _ => self.skip_other_element(reader, table)?,
            }
        }
    }

    /// Reads a `SimpleValue` or a `ComplexValue` to its end.
    fn read_cell(
        &mut self,
        reader: &mut Reader<'_>,
        column: usize,
        form: CellKind,
    ) -> Result<(), Fault> {
        let checks_children = form == CellKind::Complex && self.cx.mode == ReadMode::Check;
        let depth = reader.depth();
        let cell = &mut self.cells[column];
        cell.text.clear();
        cell.is_defined = true;
        if form == CellKind::Simple && reader.take_plain_content() {
            cell.text.push_str(reader.text());
            return Ok(());
        }
        loop {
            match reader.next(TextMode::Keep)? {
                Event::Text => cell.text.push_str(reader.text()),
                Event::Start if checks_children && reader.depth() == depth + 1 => {
                    self.cx.findings.extend(complex_value_faults(reader, &self.columns[column]));
                }
                Event::End if reader.depth() == depth => break,
                _ => {}
            }
        }
        if form == CellKind::Complex {
            self.forms[column] = form;
            // A complex value is matched by its text, in which the indentation means nothing.
            cell.text = trim(&cell.text).to_owned();
        }
        Ok(())
    }

    /// Text directly inside a `Value` may be the cell or a comment, so the list's meaning is
    /// unclear. In `ReadMode::Check`, the grammar check has already reported the text.
    fn refuse_direct_text(&mut self, reader: &mut Reader<'_>) -> Result<(), Fault> {
        if self.cx.mode == ReadMode::Check {
            return reader.skip_element();
        }
        let message =
            format!("the text {} is not inside a SimpleValue", quote(trim(reader.text())));
        let finding =
            Finding::new(Rule::GenericodeStructure, reader.place(reader.content_mark()), message);
        Err(finding.advise("write <Value><SimpleValue>…</SimpleValue></Value>").into())
    }

    /// Skips an annotation, or an element that does not belong among the rows.
    fn skip_other_element(
        &mut self,
        reader: &mut Reader<'_>,
        table: &mut Table,
    ) -> Result<(), Fault> {
        if reader.name().local == "Annotation" {
            table.note_dropped_content("annotations");
        } else if self.cx.mode == ReadMode::Use {
            let message = format!(
                "<{}> does not belong here, and is ignored",
                printable_name(reader.name().raw)
            );
            let help = match self.cx.limits.hint_style {
                HintStyle::CommandLine => "run `niemcl check` on the list",
                HintStyle::Library => "run Validator::check on the list",
            };
            let finding = Finding::new(Rule::GenericodeStructure, reader.tag_place(), message);
            self.cx.report_always(finding.advise(help));
        }
        reader.skip_element()
    }
}

/// Rules 42 and 43, for a child of `ComplexValue`.
fn complex_value_faults(reader: &mut Reader<'_>, definition: &ColumnDefinition) -> Vec<Finding> {
    let name = reader.name();
    let mut faults = Vec::new();
    let mut expect = |rule: u8, what: &str, wanted: &str, found: &str| {
        if wanted != "*" && wanted != found {
            faults.push((
                rule,
                format!(
                    "the column {} wants the {what} {}, not {}",
                    quote(&definition.column.name),
                    quote(wanted),
                    quote(found)
                ),
            ));
        }
    };
    expect(42, "element", &definition.type_name, name.local);
    expect(43, "namespace", &definition.library, name.namespace);
    let finding = |(rule, message)| {
        let finding = Finding::new(Rule::InvalidCell, reader.tag_place(), message);
        finding
            .citing(Genericode(rule))
            .advise("correct the value, or set the column's Type or DatatypeLibrary to \"*\"")
    };
    faults.into_iter().map(finding).collect()
}

/// Rules 19, 20 and 22, which depend on whether a column's values are complex.
fn datatype_fault(definition: &ColumnDefinition, form: CellKind) -> Option<Finding> {
    let (name, type_name) = (quote(&definition.column.name), quote(&definition.type_name));
    let invalid = |rule: u8, message: String, help: &str| {
        Finding::new(Rule::InvalidDatatype, definition.place.clone(), message)
            .citing(Genericode(rule))
            .advise(help)
    };
    let is_foreign = definition.column.unknown_type.is_some();
    let is_unknown = is_foreign && definition.type_name != "*";
    let is_of_xsd = definition.is_in_xsd_library();
    Some(match form {
        CellKind::Complex if is_of_xsd && !is_foreign => invalid(
            20,
            format!("the column {name} has complex values, but the simple type {type_name}"),
            "set Type to their elements' name, or to \"*\"",
        ),
        CellKind::Complex if is_of_xsd => invalid(
            22,
            format!("the column {name} has complex values, but no namespace for them"),
            "set DatatypeLibrary to their namespace, or to \"*\"",
        ),
        CellKind::Simple if is_unknown && is_of_xsd => invalid(
            19,
            format!("XML Schema has no datatype {type_name}"),
            "use a name such as string, token, integer or date, in its own letter case",
        ),
        CellKind::Simple if is_unknown => {
            let message = format!(
                "the cells of {name} are not checked against {type_name}, which is not of XML Schema, \
                 nor a type of the loaded schema with one kind of value"
            );
            Finding::new(Rule::UnknownDatatype, definition.place.clone(), message)
                .advise("they are compared as if they had no type")
        }
        _ => return None,
    })
}
