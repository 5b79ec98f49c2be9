//! Finding the roots of a document: its own, or those that a SOAP envelope carries.

use super::cursor::Cursor;
use super::walk::{Wrapping, XmlWalk};
use crate::driver::{ElementDriver, MessageState, MessageSyntax, RootElement, RootRole};
use crate::finding::{Fault, Finding, Rule};
use crate::message::input::Body;
use crate::set::ValidationSet;
use crate::text::trim;
use crate::xml::{Event, Reader, SOAP, TextMode, XSI};

/// An open element that is not judged itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapper {
    Envelope,
    Body,
    /// The Header, a Fault, or something undeclared in them.
    Auxiliary,
}

pub(in crate::message) fn read(
    body: Body<'_>,
    file: &str,
    message: &mut MessageState<'_>,
) -> Result<(), Fault> {
    let reader = Reader::new(body.bytes, file, message.sink.limits())
        .starting_at_line(body.first_line)
        .with_default_encoding(body.charset);
    let mut cursor = Cursor::new(reader);
    let result = read_roots(&mut cursor, message, body.has_attachments);
    if let Some(warning) = cursor.reader.encoding_warning() {
        message.sink.add(warning);
    }
    if let Some(place) = cursor.reader.external_subset() {
        let text = "the external DTD is never opened, so its attribute defaults are not applied";
        message.sink.add(Finding::new(Rule::IgnoredDtd, place.clone(), text));
    }
    result
}

fn read_roots<'a: 'r, 'r>(
    cursor: &mut Cursor<'r>,
    message: &mut MessageState<'a>,
    has_attachments: bool,
) -> Result<(), Fault> {
    let mut wrappers = Vec::new();
    loop {
        match cursor.reader.next(TextMode::Skip)? {
            Event::Start => match wrapper(&cursor.reader, wrappers.last().copied(), message.set) {
                Some(wrapper) => {
                    if wrapper == Wrapper::Envelope {
                        message.envelope = Some(cursor.reader.tag_place());
                    }
                    cursor.enter(None);
                    wrappers.push(wrapper);
                }
                None => {
                    let role = match wrappers.last() {
                        Some(Wrapper::Auxiliary) => RootRole::Auxiliary,
                        _ => RootRole::Message,
                    };
                    let root = root_of(&cursor.reader, role);
                    let driver = ElementDriver::open(message, root, MessageSyntax::Xml)?;
                    cursor.reader.set_name_table(&driver.bound.schema.names);
                    let wrapping = Wrapping { is_enveloped: !wrappers.is_empty(), has_attachments };
                    XmlWalk::new(cursor, driver, wrapping).run()?;
                }
            },
            Event::End => {
                cursor.leave();
                wrappers.pop();
            }
            Event::Text => {}
            Event::Finish => return Ok(()),
        }
    }
}

/// The kind of wrapper that has started; `None` if the element is a root.
fn wrapper(reader: &Reader<'_>, parent: Option<Wrapper>, set: &ValidationSet) -> Option<Wrapper> {
    let name = reader.name();
    let soap_name = SOAP.contains(&name.namespace).then_some(name.local);
    match (parent, soap_name) {
        (None, Some("Envelope")) => Some(Wrapper::Envelope),
        (Some(Wrapper::Envelope), Some("Body")) => Some(Wrapper::Body),
        (Some(Wrapper::Envelope), Some("Header"))
        | (Some(Wrapper::Body), Some("Fault"))
        | (Some(Wrapper::Auxiliary), Some(_)) => Some(Wrapper::Auxiliary),
        (Some(Wrapper::Auxiliary), None) => {
            let may_bind =
                reader.attributes().any(|attribute| attribute.name.local.starts_with("codeList"));
            (!may_bind && set.schemas.start_declaring(name.namespace, name.local).is_none())
                .then_some(Wrapper::Auxiliary)
        }
        _ => None,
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
