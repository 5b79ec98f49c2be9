//! Finding the roots of a document: its own, or those that a SOAP envelope carries.

use super::cursor::Cursor;
use super::walk::{Wrapping, XmlWalk};
use crate::driver::{MessageState, RootRole};
use crate::finding::{Fault, Finding, Rule, UncheckedReason};
use crate::message::input::Body;
use crate::set::ValidationSet;
use crate::sink::{Gap, GapName};
use crate::xml::{Event, Reader, SOAP, TextMode};

/// SOAP 1.1, section 4.4: these have no namespace.
const FAULT_CHILDREN: [&str; 4] = ["faultcode", "faultstring", "faultactor", "detail"];

/// An open element that is not judged itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapper {
    Envelope,
    Body,
    /// The Header, a Fault, or one of SOAP's own elements in a Fault.
    Auxiliary,
    /// An element in those that no schema declares.
    Undeclared,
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
        message.sink.pass_over(Gap::construct(Rule::IgnoredDtd.name()), place);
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
                    if wrapper == Wrapper::Undeclared && wrappers.last() != Some(&wrapper) {
                        let name = cursor.reader.name();
                        let name = GapName::element(name.namespace, name.local);
                        message.sink.pass_over(
                            Gap::new(UncheckedReason::Undeclared, name),
                            &cursor.element(),
                        );
                    }
                    wrappers.push(wrapper);
                }
                None => {
                    let role = match wrappers.last() {
                        Some(Wrapper::Auxiliary | Wrapper::Undeclared) => RootRole::Auxiliary,
                        _ => RootRole::Message,
                    };
                    // Each root may have another schema, and so other name ids, than its siblings.
                    cursor.enter(None);
                    let wrapping = Wrapping { is_enveloped: !wrappers.is_empty(), has_attachments };
                    XmlWalk::read_root(cursor, message, role, wrapping)?;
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
        (Some(Wrapper::Auxiliary), None)
            if name.namespace.is_empty() && FAULT_CHILDREN.contains(&name.local) =>
        {
            Some(Wrapper::Auxiliary)
        }
        (Some(Wrapper::Auxiliary | Wrapper::Undeclared), _) => {
            let may_bind =
                reader.attributes().any(|attribute| attribute.name.local.starts_with("codeList"));
            (!may_bind && set.schemas.start_declaring(name.namespace, name.local).is_none())
                .then_some(Wrapper::Undeclared)
        }
        _ => None,
    }
}
