//! Rewriting a document without its DTD, with entities expanded and attribute defaults inserted.

use std::ops::Range;

use crate::xml::{Event, Reader, escape};

/// The rewritten text, and a map from it back to the source.
#[derive(Debug, Default)]
pub(super) struct ExpandedDocument {
    text: String,
    /// One for each tag, attribute value and run of text that the source has, in order.
    mappings: Vec<SourceMapping>,
}

/// The offset of an item in the rewritten text, and its range in the source.
#[derive(Debug)]
struct SourceMapping {
    start: usize,
    written: Range<usize>,
}

impl ExpandedDocument {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The source range of the item that starts at `offset` in the rewritten text.
    pub fn written(&self, offset: usize) -> Option<Range<usize>> {
        let index = self.mappings.binary_search_by_key(&offset, |span| span.start).ok()?;
        Some(self.mappings[index].written.clone())
    }

    pub fn add(&mut self, event: Event, reader: &Reader<'_>) {
        match event {
            Event::Start => self.start_tag(reader),
            Event::End => self.text += &format!("</{}>", reader.name().raw),
            Event::Text => return self.text += &escape(reader.text()),
            Event::Finish => return,
        }
        self.map_to_offset(reader.content_mark().offset());
    }

    fn start_tag(&mut self, reader: &Reader<'_>) {
        self.map_to_offset(reader.tag_mark().offset());
        self.text += &format!("<{}", reader.name().raw);
        for declared in reader.declarations() {
            let colon = if declared.prefix.is_empty() { "" } else { ":" };
            self.text += &format!(" xmlns{colon}{}=\"{}\"", declared.prefix, escape(&declared.uri));
        }
        for (index, attribute) in reader.attributes().enumerate() {
            self.text += &format!(" {}=\"", attribute.name.raw);
            if let Some(written) = reader.written_value(index) {
                self.map_to_source(written);
            }
            self.text += &escape(attribute.value);
            self.text.push('"');
        }
        self.text.push('>');
    }

    fn map_to_offset(&mut self, offset: u64) {
        self.map_to_source(offset as usize..offset as usize);
    }

    /// Maps the end of the rewritten text to `written`. This replaces the mapping of a run of text
    /// that turned out to be empty.
    fn map_to_source(&mut self, written: Range<usize>) {
        let start = self.text.len();
        self.mappings.pop_if(|last| last.start == start);
        self.mappings.push(SourceMapping { start, written });
    }
}
