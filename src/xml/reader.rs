//! The streaming reader: its events, and the nesting of elements.

use std::collections::TryReserveError;
use std::io::Read;
use std::ops::Range;

use encoding_rs::Encoding;

use super::USUAL_DEPTH;
use super::characters::{CharacterData, TextStep, starts_with_end_tag};
use super::dtd::Dtd;
use super::markup::tag_length;
use super::names::{Name, NameTable};
use super::prolog::{Version, read_declaration, read_epilog, read_to_root};
use super::scope::{NamespaceScope, PrefixDeclaration, PrefixDeclarationId};
use super::tag::{Attribute, Tag};
use super::window::{Mark, Pin, Window};
use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::source::{Limit, Limits};
use crate::text::{is_xml_space, printable_name};

/// What [`Reader::next`] has reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Start,
    /// An empty-element tag gives a `Start` and an `End`.
    End,
    /// A piece of character data. One run of text may come in many pieces.
    Text,
    /// The end of a well-formed document.
    Finish,
}

/// Which character data gives [`Event::Text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextMode {
    Keep,
    /// White space between tags may give no event.
    SkipIndentation,
    /// Character data is checked, but gives no event.
    Skip,
}

/// An element whose end tag has not been passed yet.
struct OpenTag {
    /// Where its name starts in [`Reader::open_names`].
    name_start: usize,
    /// Where its local name starts in its name.
    local_start: usize,
    namespace: PrefixDeclarationId,
    /// How many prefix declarations were in force before this tag.
    outer_scope: usize,
}

/// Where the reader is in the document.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ReaderState {
    Prolog,
    Content,
    CData,
    /// The last event was the `Start` of an empty-element tag, so its `End` comes next.
    EmptyElement,
    /// The last event was an `End`. Its element stays open until the next call.
    Closing,
    Finished,
}

/// Reads a document in one pass, in memory that does not grow with its size, and refuses whatever
/// XML 1.0 and Namespaces in XML 1.0 refuse.
pub(crate) struct Reader<'a> {
    window: Window<'a>,
    state: ReaderState,
    version: Version,
    scope: NamespaceScope<'a>,
    dtd: Dtd,
    tag: Tag,
    characters: CharacterData,
    open: Vec<OpenTag>,
    /// The names of the open elements as written, one after another.
    open_names: String,
}

/// Setting up, and advancing through the document.
impl<'a> Reader<'a> {
    pub fn new(input: Box<dyn Read + 'a>, file: &'a str, limits: &Limits) -> Self {
        Self {
            window: Window::new(input, file, *limits),
            state: ReaderState::Prolog,
            version: Version::Xml10,
            scope: NamespaceScope::new(),
            dtd: Dtd::default(),
            tag: Tag::default(),
            characters: CharacterData::default(),
            open: Vec::with_capacity(USUAL_DEPTH),
            open_names: String::with_capacity(32 * USUAL_DEPTH),
        }
    }

    /// Sets the number of the first line, for a document that is embedded in a larger file.
    pub fn starting_at_line(mut self, line: u64) -> Self {
        self.window.set_first_line(line);
        self
    }

    /// Counts the bytes that earlier documents of the same file have expanded to.
    pub fn after_expansion(mut self, bytes: usize) -> Self {
        self.dtd.entities.expanded = bytes;
        self
    }

    /// The bytes that have been charged to the `entity-size` limit.
    pub fn expansion(&self) -> usize {
        self.dtd.entities.expanded
    }

    /// Sets the encoding that transport headers state. The document's own byte order mark or XML
    /// declaration takes precedence.
    pub fn with_default_encoding(mut self, encoding: Option<&'static Encoding>) -> Self {
        self.window.set_default_encoding(encoding);
        self
    }

    /// Sets the table from which [`Name::namespace_id`] is looked up from now on.
    pub fn set_name_table(&mut self, names: &'a NameTable) {
        self.scope.set_name_table(names);
    }

    /// Limits how many bytes are decoded at a time, so that little is read ahead.
    pub(super) fn with_chunk_size(mut self, bytes: usize) -> Self {
        self.window.set_chunk_size(bytes);
        self
    }

    /// Keeps the whole text, of about `size` bytes, for [`Reader::into_text`].
    pub(super) fn keep_text(&mut self, size: usize) -> Result<(), TryReserveError> {
        self.window.keep_text(size)
    }

    /// The text that was kept, with its line ends turned into LF.
    pub(super) fn into_text(self) -> String {
        self.window.into_text()
    }

    /// Moves to the next event.
    pub fn next(&mut self, text: TextMode) -> Result<Event, Fault> {
        self.next_inline(text)
    }

    /// [`Reader::next`], inlined for the loops that decide the program's speed.
    #[inline(always)]
    pub fn next_inline(&mut self, text: TextMode) -> Result<Event, Fault> {
        loop {
            match self.step(text) {
                Ok(Some(Event::Text)) if text == TextMode::Skip => {}
                Ok(Some(event)) => return Ok(event),
                Ok(None) => {}
                Err(fault) => return Err(self.add_version_hint(fault)),
            }
        }
    }

    /// After a `Start`, moves to its `End` if the element holds just one piece of plain text, and
    /// returns whether it did. [`Reader::text`] then gives that text.
    #[inline(always)]
    pub fn take_plain_content(&mut self) -> bool {
        let name =
            &self.open_names.as_bytes()[self.open.last().map_or(0, |element| element.name_start)..];
        let is_taken = self.state == ReaderState::Content
            && self.characters.take_plain_content(&mut self.window, name);
        if is_taken {
            self.state = ReaderState::Closing;
        }
        is_taken
    }

    /// After a `Start`, moves to its `End`.
    pub fn skip_element(&mut self) -> Result<(), Fault> {
        let depth = self.depth();
        while self.next(TextMode::Skip)? != Event::End || self.depth() > depth {}
        Ok(())
    }

    /// Checks the rest of the document.
    pub fn finish(&mut self) -> Result<(), Fault> {
        while self.next(TextMode::Skip)? != Event::Finish {}
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self, text: TextMode) -> Result<Option<Event>, Fault> {
        if self.state == ReaderState::Closing {
            self.close()?;
        }
        let text_step = match self.state {
            ReaderState::Content | ReaderState::Closing => {
                if text != TextMode::Keep {
                    self.window.skip_indentation();
                }
                self.window.look_ahead();
                let (window, depth) = (&mut self.window, self.open.len());
                match window.rest() {
                    [b'<', b'/', ..] => return self.end_tag().map(Some),
                    [b'<', b'!' | b'?', ..] | [b'<'] | [] => {
                        self.characters.read_markup(window, depth)?
                    }
                    [b'<', ..] => return self.start_tag().map(Some),
                    [b'&', ..] => self.characters.read_reference(window, &mut self.dtd, depth)?,
                    [b']', ..] => self.characters.read_bracket(window)?,
                    _ => self.characters.read_plain_text(window),
                }
            }
            ReaderState::CData => {
                self.state = ReaderState::Content;
                self.characters.read_cdata(&mut self.window)?
            }
            ReaderState::EmptyElement => {
                self.state = ReaderState::Closing;
                return Ok(Some(Event::End));
            }
            ReaderState::Prolog => return self.prolog(),
            ReaderState::Finished => return Ok(Some(Event::Finish)),
        };
        match text_step {
            TextStep::Text => Ok(Some(Event::Text)),
            TextStep::Nothing => Ok(None),
            TextStep::InCData { has_text } => {
                self.state = ReaderState::CData;
                Ok(has_text.then_some(Event::Text))
            }
            TextStep::EndOfInput => {
                Err(self.window.unexpected_end(&format!("<{}>", printable_name(self.name().raw))))
            }
        }
    }

    /// Adds a hint to a fault in an XML 1.1 document. The document is read as XML 1.0 (section
    /// 2.8), which may be the cause.
    #[cold]
    fn add_version_hint(&self, fault: Fault) -> Fault {
        if self.version == Version::Xml10 || fault.rule != Rule::NotWellFormed {
            return fault;
        }
        let own = fault.help.as_ref().map(|help| format!("{help}; ")).unwrap_or_default();
        let help =
            format!("{own}the file declares XML 1.1, but only XML 1.0 is read; save it as that");
        fault.with_help(help).into()
    }

    #[inline(never)]
    fn prolog(&mut self) -> Result<Option<Event>, Fault> {
        self.version = read_declaration(&mut self.window)?;
        read_to_root(&mut self.window, &mut self.dtd)?;
        self.start_tag().map(Some)
    }

    #[inline(always)]
    fn start_tag(&mut self) -> Result<Event, Fault> {
        let outer_scope = self.scope.len();
        let scanned = self.tag.read(&mut self.window, &mut self.dtd, &mut self.scope)?;
        self.state =
            if scanned.is_empty { ReaderState::EmptyElement } else { ReaderState::Content };
        let (window, name, start) = (&self.window, scanned.name, self.tag.start());
        let prefix = &window.text[name.start..(name.local - 1).max(name.start)];
        self.open.push(OpenTag {
            name_start: self.open_names.len(),
            local_start: name.local - name.start,
            namespace: self.tag.namespace_of(prefix, window, &self.scope)?,
            outer_scope,
        });
        self.open_names.push_str(&window.text[name.start..name.end]);
        if !window.limits.allows(Limit::Depth, self.open.len()) {
            return Err(window.exceeded(Limit::Depth, "the nesting of elements", start));
        }
        let size = (scanned.end - start).max(self.open_names.len() + self.scope.size());
        if !window.limits.allows(Limit::TagSize, size) {
            return Err(window.exceeded(Limit::TagSize, "this tag, with those around it,", start));
        }
        Ok(Event::Start)
    }

    #[inline(always)]
    fn end_tag(&mut self) -> Result<Event, Fault> {
        let name =
            &self.open_names.as_bytes()[self.open.last().map_or(0, |element| element.name_start)..];
        if starts_with_end_tag(self.window.rest(), name) {
            self.window.pos += name.len() + "</>".len();
        } else {
            self.end_tag_slow_path()?;
        }
        if self.characters.has_entity_opened_at(self.open.len()) {
            return Err(self
                .window
                .malformed(0, "the entity closes an element that it did not open"));
        }
        self.state = ReaderState::Closing;
        Ok(Event::End)
    }

    /// Reads an end tag that holds white space, continues past the window, or does not match.
    #[cold]
    fn end_tag_slow_path(&mut self) -> Result<(), Fault> {
        let length = tag_length(&mut self.window)?;
        let tag = &self.window.text[self.window.pos..][..length];
        let expected = self.name().raw;
        let name =
            tag["</".len()..].strip_suffix('>').map(|name| name.trim_end_matches(is_xml_space));
        if name != Some(expected) {
            let message = format!(
                "expected </{}>, but found {}",
                printable_name(expected),
                printable_name(tag)
            );
            return Err(self.window.malformed(self.window.pos, message));
        }
        self.window.pos += length;
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self) -> Result<(), Fault> {
        if let Some(element) = self.open.pop() {
            self.open_names.truncate(element.name_start);
            self.scope.truncate(element.outer_scope);
        }
        self.state = ReaderState::Content;
        if self.open.is_empty() {
            read_epilog(&mut self.window)?;
            self.state = ReaderState::Finished;
        }
        Ok(())
    }
}

/// Inspecting the current event.
impl<'a> Reader<'a> {
    /// The number of open elements, the current one included.
    #[inline]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The name of the innermost open element. It must not be called outside the root.
    #[inline(always)]
    pub fn name(&self) -> Name<'_> {
        let element = &self.open[self.open.len() - 1];
        self.scope.name(
            &self.open_names[element.name_start..],
            element.local_start,
            element.namespace,
        )
    }

    /// The name as written of the open element at `level`; the root's is 0.
    pub fn open_name(&self, level: usize) -> &str {
        let end = self.open.get(level + 1).map_or(self.open_names.len(), |inner| inner.name_start);
        &self.open_names[self.open[level].name_start..end]
    }

    /// After a `Start`, the number of attributes. Namespace declarations are not among them.
    #[inline]
    pub fn attribute_count(&self) -> usize {
        self.tag.attribute_count()
    }

    #[inline(always)]
    pub fn attribute(&self, index: usize) -> Attribute<'_> {
        self.tag.attribute(index, &self.window, &self.scope)
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        (0..self.attribute_count()).map(
            #[inline(always)]
            |index| self.attribute(index),
        )
    }

    /// The value of the attribute that has this name and no namespace.
    pub fn unqualified_attribute(&self, local: &str) -> Option<&str> {
        self.attributes()
            .find(|attribute| attribute.name.raw == local)
            .map(|attribute| attribute.value)
    }

    /// The source offsets of an attribute's value; `None` if an entity or the DTD gave the value.
    pub(super) fn written_value(&self, index: usize) -> Option<Range<usize>> {
        let Mark::Span { start, length } = self.attribute(index).mark else { return None };
        let is_written = !self.window.in_entity() && !self.tag.is_default(index);
        is_written.then_some(start as usize..start as usize + length)
    }

    /// After a `Start`, the prefixes that its tag declares.
    pub(super) fn declarations(&self) -> &[PrefixDeclaration] {
        self.scope.since(self.open.last().map_or(0, |element| element.outer_scope))
    }

    /// After a `Text`, its characters.
    #[inline]
    pub fn text(&self) -> &str {
        self.characters.text(&self.window)
    }

    /// The namespace that `prefix` stands for here; the empty prefix gives the default.
    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope.find(prefix).map(|id| &*self.scope.get(id).uri)
    }

    pub fn has_unparsed_entity(&self, name: &str) -> bool {
        self.dtd.entities.is_unparsed(name)
    }

    /// After a `Text`, a mark for that piece of text.
    #[inline]
    pub fn text_mark(&self) -> Mark {
        Mark::Text(self.window.offset(self.characters.start(&self.window)))
    }

    /// After a `Start`, a mark for the start tag.
    #[inline]
    pub fn tag_mark(&self) -> Mark {
        Mark::Tag(self.window.offset(self.tag.start()))
    }

    /// After a `Start` or an `End`, a mark for the text that follows the tag.
    #[inline]
    pub fn content_mark(&self) -> Mark {
        Mark::Text(self.window.offset(self.window.pos))
    }

    /// The place of a mark made since the last event.
    pub fn place(&self, mark: Mark) -> Place {
        self.window.place(mark)
    }

    /// After a `Start`, where its tag begins.
    pub fn tag_position(&self) -> Position {
        self.window.position(self.tag_mark())
    }

    pub fn tag_place(&self) -> Place {
        self.place(self.tag_mark())
    }

    /// Keeps a mark's place available until [`Reader::release`]. The place is computed only if it
    /// is asked for, or if its text is about to leave the window.
    #[inline]
    pub fn pin(&mut self, mark: Mark) -> Pin {
        self.window.pin(mark)
    }

    pub fn pinned_place(&self, pin: Pin) -> Place {
        self.window.pinned_place(pin)
    }

    /// Releases `pin` and all later pins.
    #[inline]
    pub fn release(&mut self, pin: Pin) {
        self.window.release(pin);
    }

    pub fn file(&self) -> &'a str {
        self.window.file()
    }

    /// The warning, if the document so far was not in the encoding that it declares.
    pub fn encoding_warning(&self) -> Option<Finding> {
        let message = self.window.encoding_mismatch()?;
        let finding = Finding::new(Rule::GuessedEncoding, Place::on_line(self.file(), 1), message);
        Some(finding.advise("make the XML declaration name the file's real encoding"))
    }

    pub(super) fn has_doctype(&self) -> bool {
        self.dtd.place.is_some()
    }

    /// The place of the DOCTYPE, if it names an external subset, which is never read.
    pub fn external_subset(&self) -> Option<&Place> {
        self.dtd.place.as_ref().filter(|_| self.dtd.has_external_subset)
    }
}
