//! The loop over the XML events under one root, which hands each element to the driver.
//!
//! The `#[inline(always)]` marks keep the fast path in one function, which the benchmark sees.

mod include;
mod payload;

use super::attributes::{XmlAttributes, XsiAttributes, resolve_type};
use super::cursor::Cursor;
use super::element_warnings::warn_of_element;
use crate::driver::{
    ElementDriver, ElementValue, FastElement, MessageAttribute, MessageState, MessageSyntax,
    NamedType, OnRecord, RootElement, RootRole, StartTag, TextNeed, TypeChecker,
};
use crate::finding::Fault;
use crate::schema::{
    Assigned, ElementId, FastContent, MatchOutcome, ParticleMatch, UnambiguousChild,
};
use crate::sink::{GapName, MessageNode};
use crate::source::Limit;
use crate::structure::NodeContext;
use crate::text::trim;
use crate::xml::{Attribute, Event, NameId, Reader, TextMode, XSI};
use include::Previous;

/// What surrounds a root in its file.
#[derive(Clone, Copy)]
pub(super) struct Wrapping {
    pub is_enveloped: bool,
    pub has_attachments: bool,
}

/// Reads one root element, and all that is under it.
pub(super) struct XmlWalk<'w, 'r, 'a> {
    cursor: &'w mut Cursor<'r>,
    driver: ElementDriver<'w, 'a>,
    wrapping: Wrapping,
    /// Why the innermost element's text is being collected in `text`.
    capture: TextNeed,
    text: String,
    previous: Previous,
}

impl<'w, 'r, 'a: 'r> XmlWalk<'w, 'r, 'a> {
    /// Reads a root up to its end tag. The cursor has read its start tag, and has entered it.
    pub fn read_root(
        cursor: &'w mut Cursor<'r>,
        message: &'w mut MessageState<'a>,
        role: RootRole,
        wrapping: Wrapping,
    ) -> Result<(), Fault> {
        let driver =
            ElementDriver::open(message, root_of(&cursor.reader, role), MessageSyntax::Xml)?;
        cursor.reader.set_name_table(&driver.bound.schema.names);
        let (capture, text) = (TextNeed::NotNeeded, String::new());
        let mut walk = Self { cursor, driver, wrapping, capture, text, previous: Previous::Other };
        walk.run()?;
        walk.driver.close();
        Ok(())
    }

    #[inline(never)]
    fn run(&mut self) -> Result<(), Fault> {
        let mut event = Event::Start;
        loop {
            match event {
                _ if self.wrapping.has_attachments && self.takes_include(event)? => {}
                Event::Start => self.start()?,
                Event::Text => self.text()?,
                Event::End if self.capture == TextNeed::NotNeeded && self.driver.end_fast() => {
                    self.cursor.leave()
                }
                Event::End => self.end()?,
                Event::Finish => return Ok(()),
            }
            self.driver.message.sink.check_limits()?;
            if self.driver.is_at_top() {
                return Ok(());
            }
            event = self.cursor.reader.next_inline(self.wanted_text())?;
        }
    }

    #[inline]
    fn wanted_text(&self) -> TextMode {
        match &self.driver.types {
            _ if self.capture != TextNeed::NotNeeded => TextMode::Keep,
            TypeChecker::Structure(structure) if structure.ignores_space() => {
                TextMode::SkipIndentation
            }
            TypeChecker::Structure(_) => TextMode::Keep,
            // Text beside an `xop:Include` must be seen.
            _ if self.wrapping.has_attachments => TextMode::Keep,
            _ => TextMode::Skip,
        }
    }

    #[inline]
    fn start(&mut self) -> Result<(), Fault> {
        if self.capture != TextNeed::NotNeeded {
            self.capture = TextNeed::NotNeeded;
            self.driver.value(ElementValue::Elements, &self.cursor.pinned_tag(), self.cursor)?;
        }
        let written = self.cursor.reader.name();
        let Some(&UnambiguousChild { name, element, .. }) = self.driver.match_unambiguous(written)
        else {
            return self.start_other_child();
        };
        self.driver.message.chooser.note_namespace(written.namespace_id);
        self.cursor.enter(Some(name));
        self.start_allowed(element, Some(name))
    }

    #[inline(never)]
    fn start_other_child(&mut self) -> Result<(), Fault> {
        let written = self.cursor.reader.name();
        let name = self.driver.bound.schema.names.find_written(written);
        let matched = self.driver.match_child(name, written.namespace);
        // Skipped content needs no schema, so the faults of its schema are not reported.
        if matched.assigned != Assigned::Skipped {
            self.driver.message.chooser.note_namespace(written.namespace_id);
        }
        if !self.driver.is_at_top() {
            self.cursor.enter(name);
        }
        match matched {
            ParticleMatch { assigned: Assigned::Declared(id), outcome: MatchOutcome::Allowed } => {
                self.start_allowed(id, name)
            }
            _ => self.start_in_full(name, matched),
        }
    }

    /// Starts a declared element that its parent allows here.
    #[inline(always)]
    fn start_allowed(&mut self, id: ElementId, name: Option<NameId>) -> Result<(), Fault> {
        if let Some(mut element) = self.driver.fast_path(id, name)
            && (self.cursor.reader.attribute_count() == 0 || self.takes_attributes(&mut element))
        {
            self.start_fast(element);
            return Ok(());
        }
        self.start_in_full(name, ParticleMatch::allowed(id))
    }

    /// Checks the attributes if the fast path admits them all, and returns whether it does.
    #[inline(never)]
    fn takes_attributes(&mut self, element: &mut FastElement<'a>) -> bool {
        let (cursor, driver) = (&*self.cursor, &mut self.driver);
        // The iterator over attributes is not inlined, so these loops count.
        let indexes = 0..cursor.reader.attribute_count();
        for index in indexes.clone() {
            let Attribute { name, value, .. } = cursor.reader.attribute(index);
            if !driver.admit_attribute(element, name, value) {
                return false;
            }
        }
        for index in indexes {
            let Attribute { name, value, mark } = cursor.reader.attribute(index);
            let node = &cursor.attribute(name.raw, mark);
            let attribute = MessageAttribute { name, value, belongs_to_envelope: false, node };
            driver.check_fast_attribute(element, attribute, cursor);
        }
        true
    }

    #[inline(always)]
    fn start_fast(&mut self, element: FastElement<'a>) {
        if matches!(element.content, FastContent::AnyText | FastContent::Value)
            && self.cursor.reader.take_plain_content()
        {
            let cursor = &*self.cursor;
            self.driver.check_whole(element, cursor.reader.text(), &cursor.with_text(), cursor);
            self.cursor.leave();
        } else {
            self.driver.start_fast(element);
            self.prepare_for_content();
        }
    }

    #[inline(never)]
    fn start_in_full(
        &mut self,
        name: Option<NameId>,
        matched: ParticleMatch<'a>,
    ) -> Result<(), Fault> {
        let is_payload = matched.assigned == Assigned::Skipped && self.is_payload();
        let on_record = match matched.assigned {
            Assigned::Declared(_) => OnRecord::No,
            _ if is_payload && self.driver.message.set.judges_payloads => {
                return self.judge_payload(name, matched);
            }
            _ if is_payload => self.pass_over_payload(),
            _ => self.pass_over_undeclared(),
        };
        let (cursor, bound, assigned) = (&*self.cursor, self.driver.bound, matched.assigned);
        let xsi = XsiAttributes::of(&cursor.reader, bound);
        let type_node = xsi.written_type.map(|found| cursor.attribute(found.name.raw, found.mark));
        let named_type = xsi.written_type.zip(type_node.as_ref()).map(|(found, node)| NamedType {
            written: resolve_type(found.value, &cursor.reader, bound),
            node,
        });
        let tag = StartTag {
            written_name: Some(cursor.reader.name()),
            name,
            matched,
            named_type,
            nil: xsi.nil,
            is_absent: xsi.is_absent(),
            on_record,
            node: &cursor.element(),
            namespaces: cursor,
        };
        let is_enveloped_root = self.wrapping.is_enveloped && self.driver.is_at_top();
        let attributes =
            &mut XmlAttributes { cursor, names: &bound.schema.names, is_enveloped_root };
        let already_reported = self.driver.start(tag, attributes)?;
        warn_of_element(&mut self.driver, cursor, assigned, xsi, already_reported);
        self.prepare_for_content();
        if self.cursor.reader.take_plain_content() {
            self.text()?;
            self.end()?;
        }
        Ok(())
    }

    #[cold]
    fn pass_over_undeclared(&mut self) -> OnRecord {
        if self.is_typed_header() {
            return OnRecord::No;
        }
        let written = self.cursor.reader.name();
        let name = GapName::element(written.namespace, written.local);
        self.driver.pass_over_undeclared(name, &self.cursor.element())
    }

    /// Whether the element is a SOAP header whose `xsi:type` judges it in place of a declaration.
    fn is_typed_header(&self) -> bool {
        let (reader, bound) = (&self.cursor.reader, self.driver.bound);
        let resolves =
            |written: Attribute<'_>| resolve_type(written.value, reader, bound).named.is_some();
        self.driver.role == RootRole::Auxiliary
            && self.driver.is_at_top()
            && XsiAttributes::of(reader, bound).written_type.is_some_and(resolves)
    }

    #[inline(always)]
    fn prepare_for_content(&mut self) {
        self.capture = self.driver.text_need();
        if self.capture != TextNeed::NotNeeded || self.driver.reports_at_end() {
            self.cursor.pin();
        }
        self.text.clear();
    }

    #[inline]
    fn text(&mut self) -> Result<(), Fault> {
        let (cursor, sink) = (&*self.cursor, &mut self.driver.message.sink);
        let piece = cursor.reader.text();
        if let TypeChecker::Structure(structure) = &mut self.driver.types {
            structure.text(piece, &mut NodeContext::new(sink, &cursor.text(), cursor))?;
        }
        let fits = |length| sink.limits().allows(Limit::ValueSize, length);
        match self.capture {
            TextNeed::NotNeeded => {}
            TextNeed::ForBindings if !fits(self.text.len() + piece.len()) => {
                let place = cursor.pinned_content().place();
                return Err(sink.limits().exceeded(Limit::ValueSize, "this bound value", place));
            }
            // The text so far is enough to show that the value is in no enumeration.
            _ if !fits(self.text.len()) => {}
            _ => self.text.push_str(piece),
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self) -> Result<(), Fault> {
        let cursor = &*self.cursor;
        let (tag, content) = (cursor.pinned_tag(), cursor.pinned_content());
        if self.capture != TextNeed::NotNeeded {
            self.capture = TextNeed::NotNeeded;
            // An element that claims to be nil or a reference, and has text, is judged by its text.
            match trim(&self.text) {
                "" if self.driver.is_absent() => {
                    self.driver.value(ElementValue::Absent, &tag, cursor)
                }
                "" => self.driver.value(ElementValue::Text(&self.text), &tag, cursor),
                _ => self.driver.value(ElementValue::Text(&self.text), &content, cursor),
            }?;
        }
        self.driver.end(&tag, &content, cursor);
        self.cursor.leave();
        Ok(())
    }
}

fn root_of(reader: &Reader<'_>, role: RootRole) -> RootElement {
    let is_hint = |local: &str| matches!(local, "schemaLocation" | "noNamespaceSchemaLocation");
    let hint = reader
        .attributes()
        .find(|attribute| attribute.name.namespace == XSI && is_hint(attribute.name.local));
    RootElement {
        role,
        place: reader.tag_place(),
        namespace: reader.name().namespace.to_owned(),
        local: reader.name().local.to_owned(),
        schema_hint: hint.map(|hint| trim(hint.value).to_owned()),
    }
}
