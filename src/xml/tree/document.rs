//! Reading a document, and parsing it for as long as its nodes are needed.

use super::element::{TreeElement, TreeSource};
use super::expand::ExpandedDocument;
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Limit, Limits, Location, SourceText, unreadable};
use crate::xml::{Event, Reader, TextMode};

/// `roxmltree` recurses once for each level, with large frames in a debug build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// A document that is well-formed and within the limits.
#[derive(Debug)]
pub(crate) struct Tree {
    /// The text, with line ends turned into LF. All offsets refer to this text.
    pub source: SourceText,
    /// The warning about a guessed encoding, if there is one.
    pub warnings: Vec<Finding>,
    /// How deep the elements nest.
    pub depth: usize,
    /// Present if the document has a DOCTYPE.
    expanded: Option<ExpandedDocument>,
}

impl Tree {
    pub fn read(location: &Location, limits: &Limits) -> Result<Self, Fault> {
        let (opened, file) =
            (location.open_within(limits, Limit::SchemaSize)?, location.to_string());
        let mut reader = Reader::new(opened.reader, &file, limits);
        reader.keep_text(opened.size as usize).map_err(|error| unreadable(&file, &error.into()))?;
        let mut event = reader.next(TextMode::Skip)?;
        let mut unfolded = reader.has_doctype().then(ExpandedDocument::default);
        let text = if unfolded.is_some() { TextMode::Keep } else { TextMode::Skip };
        let mut depth = 0;
        while event != Event::Finish {
            depth = depth.max(reader.depth());
            match &mut unfolded {
                Some(unfolded) => unfolded.add(event, &reader),
                None if event == Event::Start => _ = reader.take_plain_content(),
                None => {}
            }
            event = reader.next_inline(text)?;
        }
        let warnings = Vec::from_iter(reader.encoding_warning());
        let text = reader.into_text();
        Ok(Self { source: SourceText::new(file, text), warnings, depth, expanded: unfolded })
    }

    /// The document's text with any DTD applied and removed.
    pub fn expanded_text(&self) -> &str {
        self.expanded.as_ref().map_or(self.source.text.as_str(), ExpandedDocument::text)
    }

    /// Parses the text, and calls `visit` with the root element.
    pub fn with_root<T>(&self, visit: impl FnOnce(TreeElement<'_>) -> T) -> Result<T, Fault> {
        let text = self.expanded_text();
        let stack = STACK_PER_LEVEL * (self.depth + 4);
        let document = stacker::maybe_grow(stack, 2 * stack, || roxmltree::Document::parse(text))
            .map_err(|error| {
            let place = Place::in_file(&self.source.file);
            Finding::new(Rule::NotWellFormed, place, format!("this XML cannot be read: {error}"))
        })?;
        let origin = TreeSource { source: &self.source, expanded: self.expanded.as_ref() };
        Ok(visit(TreeElement::new(document.root_element(), &origin)))
    }
}
