//! A document written anew without its DTD: with its entities expanded and its defaults in place.

use std::ops::Range;

use crate::xml::{Event, Reader, escape};

#[derive(Debug, Default)]
pub(super) struct Unfolded {
    text: String,
    /// For each tag, value and run of text that was written in the source, in order.
    spans: Vec<Span>,
}

#[derive(Debug)]
struct Span {
    /// Where it starts in the new text.
    start: usize,
    written: Range<usize>,
}

impl Unfolded {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where what starts at `offset` of the new text is in the source.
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

    /// A tag takes the place of a run of text that turned out to be empty.
    fn mark(&mut self, written: Range<usize>) {
        let start = self.text.len();
        self.spans.pop_if(|last| last.start == start);
        self.spans.push(Span { start, written });
    }
}
