//! The reader's state, and what it tells about the current event.

use std::io::Read;
use std::ops::Range;

use super::dtd::Dtd;
use super::scope::{DeclarationId, Scope};
use super::tag::{Tag, TagAttribute};
use super::window::Window;
use super::{Mark, Names, NamespaceId, Pin};
use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::source::{Limit, Limits};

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

/// The name of an element or attribute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    /// As written, with its prefix.
    pub raw: &'a str,
    pub local: &'a str,
    pub namespace: &'a str,
    pub namespace_id: Option<NamespaceId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute<'a> {
    pub name: Name<'a>,
    /// With references resolved and white space turned into spaces.
    pub value: &'a str,
    pub mark: Mark,
}

pub(super) struct OpenElement {
    /// Where its name starts in [`Reader::open_names`].
    pub name_start: usize,
    pub local_start: usize,
    pub namespace: DeclarationId,
    pub outer_scope: usize,
}

/// An entity whose replacement is being read.
pub(super) struct OpenEntity {
    pub name: String,
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Prolog,
    Content,
    CData,
    /// The `Start` of an empty-element tag was given.
    EmptyElement,
    /// An `End` was given; its element stays open until the next call.
    Closing,
    Finished,
}

/// Where the current piece of text is.
pub(super) enum Piece {
    Window(Range<usize>),
    Character(String),
}

/// Reads a document in one pass, in memory that does not grow with its size, and refuses whatever
/// XML 1.0 and Namespaces in XML 1.0 refuse.
pub(crate) struct Reader<'a> {
    pub(super) window: Window<'a>,
    pub(super) limits: Limits,
    pub(super) state: State,
    pub(super) scope: Scope<'a>,
    pub(super) dtd: Dtd,
    pub(super) tag: Tag,
    pub(super) piece: Piece,
    pub(super) open: Vec<OpenElement>,
    pub(super) open_names: String,
    pub(super) entities: Vec<OpenEntity>,
    pub(super) is_version_1_1: bool,
}

impl<'a> Reader<'a> {
    /// `known` supplies the [`Name::namespace_id`] of the namespaces that it has.
    pub fn new(
        input: Box<dyn Read + 'a>,
        file: &'a str,
        limits: &Limits,
        known: Option<&'a Names>,
    ) -> Self {
        Self {
            window: Window::new(input, file),
            limits: *limits,
            state: State::Prolog,
            scope: Scope::new(known),
            dtd: Dtd::default(),
            tag: Tag::default(),
            piece: Piece::Window(0..0),
            open: Vec::new(),
            open_names: String::new(),
            entities: Vec::new(),
            is_version_1_1: false,
        }
    }

    /// The number of open elements, the current one included.
    #[inline]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The name of the innermost open element. A reader that has given a `Start` has one.
    #[inline]
    pub fn name(&self) -> Name<'_> {
        let element = &self.open[self.open.len() - 1];
        let declaration = self.scope.get(element.namespace);
        Name {
            raw: &self.open_names[element.name_start..],
            local: &self.open_names[element.local_start..],
            namespace: &declaration.uri,
            namespace_id: declaration.id,
        }
    }

    /// The name as written of the open element at `level`; the root's is 0.
    pub fn open_name(&self, level: usize) -> &str {
        let end = self.open.get(level + 1).map_or(self.open_names.len(), |inner| inner.name_start);
        &self.open_names[self.open[level].name_start..end]
    }

    /// After a `Start`, the number of attributes. Namespace declarations are not among them.
    #[inline]
    pub fn attribute_count(&self) -> usize {
        self.tag.attributes.len()
    }

    #[inline]
    pub fn attribute(&self, index: usize) -> Attribute<'_> {
        self.view(&self.tag.attributes[index])
    }

    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        self.tag.attributes.iter().map(|attribute| self.view(attribute))
    }

    /// The value of the attribute that has this name and no namespace.
    pub fn plain_attribute(&self, local: &str) -> Option<&str> {
        self.attributes()
            .find(|attribute| attribute.name.raw == local)
            .map(|attribute| attribute.value)
    }

    #[inline]
    pub(super) fn view(&self, attribute: &TagAttribute) -> Attribute<'_> {
        let raw = self.tag.text(&attribute.name, &self.window.text);
        let declaration = self.scope.get(attribute.namespace);
        Attribute {
            name: Name {
                raw,
                local: &raw[attribute.local_start..],
                namespace: &declaration.uri,
                namespace_id: declaration.id,
            },
            value: self.tag.text(&attribute.value, &self.window.text),
            mark: Mark::Span {
                start: self.window.offset(attribute.written.start),
                length: attribute.written.len(),
            },
        }
    }

    /// After a `Text`, its characters.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.piece {
            Piece::Window(range) => &self.window.text[range.clone()],
            Piece::Character(character) => character,
        }
    }

    /// The namespace that `prefix` stands for here; the empty prefix gives the default.
    pub fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.scope.find(prefix).map(|id| &*self.scope.get(id).uri)
    }

    /// Calls `visit` with each prefix in force and its namespace.
    #[cfg(feature = "xsd")]
    pub fn each_prefix(&self, mut visit: impl FnMut(&str, &str)) {
        self.scope.in_force().for_each(|declaration| visit(&declaration.prefix, &declaration.uri));
    }

    /// After a `Start`, its tag.
    #[inline]
    pub fn tag_mark(&self) -> Mark {
        Mark::Tag(self.window.offset(self.tag.start))
    }

    /// After a `Start`, the text that follows the tag.
    #[inline]
    pub fn content_mark(&self) -> Mark {
        Mark::Text(self.window.offset(self.window.pos))
    }

    /// The place of a mark made since the last event.
    pub fn place(&mut self, mark: Mark) -> Place {
        self.window.place(mark)
    }

    /// After a `Start`, where its tag begins.
    pub fn tag_position(&mut self) -> Position {
        self.window.position(self.tag_mark())
    }

    pub fn tag_place(&mut self) -> Place {
        self.place(self.tag_mark())
    }

    /// Keeps a mark's place at hand until [`Reader::release`], at no cost unless it is needed.
    #[inline]
    pub fn pin(&mut self, mark: Mark) -> Pin {
        self.window.pin(mark)
    }

    pub fn pinned_place(&mut self, pin: Pin) -> Place {
        self.window.pinned_place(pin)
    }

    /// Releases `pin` and all that were made after it.
    #[inline]
    pub fn release(&mut self, pin: Pin) {
        self.window.release(pin);
    }

    pub fn file(&self) -> &'a str {
        self.window.file
    }

    /// The warning, if the document so far was not in the encoding that it declares.
    pub fn encoding_warning(&self) -> Option<Finding> {
        let message = self.window.decoder.mismatch.as_ref()?;
        let finding = Finding::new(Rule::GuessedEncoding, Place::on_line(self.file(), 1), message);
        Some(finding.advise("make the XML declaration name the file's real encoding"))
    }

    /// The place of the DOCTYPE, if it names an external subset, which is never read.
    pub fn external_subset(&self) -> Option<&Place> {
        self.dtd.place.as_ref().filter(|_| self.dtd.has_external_subset)
    }

    /// The refusal of `what`, which starts at `index` in the window.
    #[cold]
    pub(super) fn exceeded(&mut self, limit: Limit, what: &str, index: usize) -> Fault {
        self.limits.exceeded(limit, what, self.window.place_at(index))
    }
}
