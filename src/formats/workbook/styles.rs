//! Reads a workbook's fonts and rich text, for strikethrough and superscript only.

use hashbrown::HashMap;

use crate::finding::Fault;
use crate::source::{Limits, Location};
use crate::xml::{Event, OwnedElement, Reader, TextMode};

/// The one property of a font that affects how a cell is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Font {
    Plain,
    Struck,
    Superscript,
}

/// A part of a cell's rich text that has one font.
#[derive(Clone)]
pub(super) struct TextRun {
    pub text: String,
    /// `None` if the run has the font of its cell.
    pub font: Option<Font>,
}

impl Font {
    /// Reads a `font` or an `rPr` element.
    fn of(properties: &OwnedElement) -> Self {
        let is_on = |flag: &OwnedElement| !matches!(flag.attribute("val"), Some("0" | "false"));
        let alignment = properties.child("vertAlign").and_then(|align| align.attribute("val"));
        if properties.child("strike").is_some_and(is_on) {
            Self::Struck
        } else if alignment == Some("superscript") {
            Self::Superscript
        } else {
            Self::Plain
        }
    }
}

/// The runs of an `si` or `is` element; none if its text is not rich.
pub(super) fn runs(string: &OwnedElement) -> Vec<TextRun> {
    if string.child("r").is_none() {
        return Vec::new();
    }
    let run = |part: &OwnedElement| match part.name.local.as_str() {
        "t" => Some(TextRun { text: part.text.clone(), font: None }),
        "r" => Some(TextRun {
            text: part.child("t")?.text.clone(),
            font: part.child("rPr").map(Font::of),
        }),
        _ => None,
    };
    string.children.iter().filter_map(run).collect()
}

/// Calls `visit` with each element named `local` in one XML file of the workbook.
pub(super) fn for_each_element(
    part: &Location,
    local: &str,
    limits: &Limits,
    visit: impl FnMut(OwnedElement),
) -> Result<(), Fault> {
    for_each_element_among(part, &[local], limits, visit)
}

/// Like [`for_each_element`], for several names in one pass.
pub(super) fn for_each_element_among(
    part: &Location,
    locals: &[&str],
    limits: &Limits,
    mut visit: impl FnMut(OwnedElement),
) -> Result<(), Fault> {
    let file = part.to_string();
    let mut reader = Reader::new(part.open()?, &file, limits);
    loop {
        match reader.next(TextMode::Skip)? {
            Event::Start if locals.iter().any(|&local| reader.name().local == local) => {
                visit(OwnedElement::read(&mut reader)?)
            }
            Event::Finish => return Ok(()),
            _ => {}
        }
    }
}

/// The font of each cell style, in order.
pub(super) fn cell_fonts(styles: &Location, limits: &Limits) -> Result<Vec<Font>, Fault> {
    let (mut fonts, mut by_style) = (Vec::new(), Vec::new());
    for_each_element(styles, "fonts", limits, |all| {
        fonts.extend(all.children_named("font").map(Font::of))
    })?;
    let font_of =
        |style: &OwnedElement| fonts.get(style.attribute("fontId")?.parse::<usize>().ok()?);
    for_each_element(styles, "cellXfs", limits, |all| {
        by_style
            .extend(all.children_named("xf").map(|style| *font_of(style).unwrap_or(&Font::Plain)));
    })?;
    Ok(by_style)
}

/// The shared strings that are rich text, by their numbers.
pub(super) fn rich_strings(
    strings: &Location,
    limits: &Limits,
) -> Result<HashMap<usize, Vec<TextRun>>, Fault> {
    let (mut rich, mut number) = (HashMap::new(), 0);
    for_each_element(strings, "si", limits, |string| {
        let runs = runs(&string);
        if !runs.is_empty() {
            rich.insert(number, runs);
        }
        number += 1;
    })?;
    Ok(rich)
}
