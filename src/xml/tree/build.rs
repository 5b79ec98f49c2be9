//! From the reader's events to a tree.

use std::ops::Range;

use super::{Content, Meaning, StoredAttribute, StoredElement, StoredText, Tree};
use crate::finding::Fault;
use crate::source::{Limit, Limits, Location, SourceText, unreadable};
use crate::xml::tag::TagAttribute;
use crate::xml::{Event, Reader};

struct Builder {
    content: Content,
    keeps_text: fn(&str) -> bool,
    open: Vec<Open>,
    /// The declarations in force, in step with the reader's scope.
    declarations: Vec<Declaration>,
    /// Where the text that comes next starts, unless it only adds to the last.
    text_offset: Option<usize>,
}

struct Open {
    element: usize,
    outer_declarations: usize,
    keeps_text: bool,
}

struct Declaration {
    namespace: usize,
    /// The namespace that its prefix had before.
    hides: Option<usize>,
    keeps_text: bool,
}

impl Tree {
    /// Most of a schema is documentation, so text is kept only in the elements of the namespaces
    /// that `keeps_text` accepts.
    pub fn read(
        location: &Location,
        limits: &Limits,
        keeps_text: fn(&str) -> bool,
    ) -> Result<Self, Fault> {
        let (opened, file) =
            (location.open_within(limits, Limit::SchemaSize)?, location.to_string());
        let mut reader = Reader::new(opened.reader, &file, limits, None);
        let room = reader.window.kept.insert(String::new()).try_reserve_exact(opened.size as usize);
        room.map_err(|error| unreadable(&file, &error.into()))?;
        let mut builder = Builder {
            content: Content::default(),
            keeps_text,
            open: Vec::new(),
            declarations: Vec::new(),
            text_offset: None,
        };

        loop {
            match reader.next(builder.open.last().is_some_and(|open| open.keeps_text))? {
                Event::Start => builder.start(&reader),
                Event::Text => builder.text(reader.text()),
                Event::End => builder.end(&reader),
                Event::Finish => break,
            }
        }
        let warnings = Vec::from_iter(reader.encoding_warning());
        let text = reader.window.kept.take().unwrap_or_default() + &reader.window.text;
        let source = SourceText::new(file.clone(), text);
        Ok(Self { source, warnings, content: builder.content })
    }
}

impl Builder {
    fn keep(&mut self, text: &str) -> Range<usize> {
        let strings = &mut self.content.strings;
        strings.push_str(text);
        strings.len() - text.len()..strings.len()
    }

    fn start(&mut self, reader: &Reader<'_>) {
        let (element, outer_declarations) = (self.content.elements.len(), self.declarations.len());
        for declared in reader.scope.since(outer_declarations) {
            let namespace = self.content.namespaces.len();
            self.content.namespaces.push(declared.uri.clone());
            let meanings = self.content.prefixes.entry(declared.prefix.clone()).or_default();
            let hides = meanings.last().and_then(|meaning| meaning.namespace);
            meanings.push(Meaning { from: element, namespace: Some(namespace) });
            let keeps_text = (self.keeps_text)(&declared.uri);
            self.declarations.push(Declaration { namespace, hides, keeps_text });
        }
        let Declaration { namespace, keeps_text, .. } =
            self.declarations[reader.open[self.open.len()].namespace.index()];
        let stored = StoredElement {
            local: self.keep(reader.name().local),
            namespace,
            offset: reader.window.offset(reader.tag.start) as usize,
            parent: self.open.last().map_or(element, |parent| parent.element),
            end: element + 1,
            first_attribute: self.content.attributes.len(),
        };
        self.content.elements.push(stored);
        reader.tag.attributes.iter().for_each(|attribute| self.attribute(reader, attribute));
        self.open.push(Open { element, outer_declarations, keeps_text });
        self.content.depth = self.content.depth.max(self.open.len());
        self.text_offset = Some(reader.window.offset(reader.window.pos) as usize);
    }

    fn attribute(&mut self, reader: &Reader<'_>, attribute: &TagAttribute) {
        let read = reader.view(attribute);
        let (local, value) = (self.keep(read.name.local), self.keep(read.value));
        let start = reader.window.offset(attribute.written.start) as usize;
        let is_written = !reader.window.in_entity() && !attribute.is_default();
        self.content.attributes.push(StoredAttribute {
            strings: local.start..value.end,
            value_start: value.start,
            namespace: self.declarations[attribute.namespace.index()].namespace,
            written: is_written.then(|| start..start + attribute.written.len()),
        });
    }

    fn text(&mut self, piece: &str) {
        let text = self.keep(piece);
        let Content { elements, texts, .. } = &mut self.content;
        match (self.text_offset.take(), texts.last_mut(), self.open.last()) {
            (Some(offset), _, Some(parent)) => texts.push(StoredText {
                text,
                parent: parent.element,
                elements_before: elements.len(),
                offset,
            }),
            (None, Some(last), _) => last.text.end = text.end,
            _ => {}
        }
    }

    fn end(&mut self, reader: &Reader<'_>) {
        let Some(open) = self.open.pop() else { return };
        let end = self.content.elements.len();
        self.content.elements[open.element].end = end;
        let ended = self.declarations.drain(open.outer_declarations..);
        for (ended, declared) in ended.zip(reader.scope.since(open.outer_declarations)) {
            if let Some(meanings) = self.content.prefixes.get_mut(&declared.prefix) {
                meanings.push(Meaning { from: end, namespace: ended.hides });
            }
        }
        self.text_offset = Some(reader.window.offset(reader.window.pos) as usize);
    }
}
