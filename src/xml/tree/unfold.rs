//! Rewriting a document without its DTD, with entities expanded and attribute defaults inserted.

use std::ops::Range;

use crate::xml::{Event, Reader, escape};

/// The rewritten text, and a map from it back to the source.
#[derive(Debug, Default)]
pub(super) struct Unfolded {
    text: String,
    /// One for each tag, attribute value and run of text that the source has, in order.
    spans: Vec<Span>,
}

/// The offset of an item in the rewritten text, and its range in the source.
#[derive(Debug)]
struct Span {
    start: usize,
    written: Range<usize>,
}

impl Unfolded {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The source range of the item that starts at `offset` in the rewritten text.
    pub fn written(&self, offset: usize) -> Option<Range<usize>> {
        let index = self.spans.binary_search_by_key(&offset, |span| span.start).ok()?;
        Some(self.spans[index].written.clone())
    }

    pub fn add(&mut self, event: Event, reader: &Reader<'_>) {
        match event {
            Event::Start => self.start_tag(reader),
            Event::End => self.text += &format!("</{}>", reader.name().raw),
            Event::Text => return self.text += &escape(reader.text()),
            Event::Finish => return,
        }
        self.mark_point(reader.content_mark().offset());
    }

    fn start_tag(&mut self, reader: &Reader<'_>) {
        self.mark_point(reader.tag_mark().offset());
        self.text += &format!("<{}", reader.name().raw);
        for declared in reader.declarations() {
            let colon = if declared.prefix.is_empty() { "" } else { ":" };
            self.text += &format!(" xmlns{colon}{}=\"{}\"", declared.prefix, escape(&declared.uri));
        }
        for (index, attribute) in reader.attributes().enumerate() {
            self.text += &format!(" {}=\"", attribute.name.raw);
            if let Some(written) = reader.written_value(index) {
                self.mark(written);
            }
            self.text += &escape(attribute.value);
            self.text.push('"');
        }
        self.text.push('>');
    }

    fn mark_point(&mut self, offset: u64) {
        self.mark(offset as usize..offset as usize);
    }

    /// Maps the end of the rewritten text to `written`. This replaces the mapping of a run of text
    /// that turned out to be empty.
    fn mark(&mut self, written: Range<usize>) {
        let start = self.text.len();
        self.spans.pop_if(|last| last.start == start);
        self.spans.push(Span { start, written });
    }
}
