//! Finding the roots of a document: its own, or those that a SOAP envelope carries.

use super::cursor::Cursor;
use super::walk::{Setting, Walk};
use crate::finding::{Fault, Finding, Rule};
use crate::judge::{Judge, Root, Standing};
use crate::message::input::Body;
use crate::set::Set;
use crate::text::trim;
use crate::xml::{Event, Reader, SOAP, Text, XSI};

/// An open element that is not judged itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapper {
    Envelope,
    Body,
    /// The Header, a Fault, or something undeclared in them.
    Aside,
}

pub(in crate::message) fn read<'a>(
    set: &'a Set,
    body: Body<'_>,
    file: &str,
    judge: &mut Judge<'a>,
) -> Result<(), Fault> {
    let reader = Reader::new(body.bytes, file, &set.registry.limits)
        .starting_at_line(body.first_line)
        .assuming(body.charset);
    let mut cursor = Cursor::new(reader);
    let result = read_roots(set, &mut cursor, judge, body.has_attachments);
    if let Some(warning) = cursor.reader.encoding_warning() {
        judge.report_placed(warning);
    }
    if let Some(place) = cursor.reader.external_subset() {
        let message = "the external DTD is never opened, so its attribute defaults are not applied";
        judge.report_placed(Finding::new(Rule::IgnoredDtd, place.clone(), message));
    }
    result
}

fn read_roots<'a: 'r, 'r>(
    set: &'a Set,
    cursor: &mut Cursor<'r>,
    judge: &mut Judge<'a>,
    has_attachments: bool,
) -> Result<(), Fault> {
    let mut wrappers = Vec::new();
    loop {
        match cursor.reader.next(Text::Skip)? {
            Event::Start => match wrapper(&cursor.reader, wrappers.last().copied(), set) {
                Some(wrapper) => {
                    if wrapper == Wrapper::Envelope {
                        judge.open_envelope(cursor.reader.tag_place());
                    }
                    cursor.enter(None);
                    wrappers.push(wrapper);
                }
                None => {
                    let standing = if wrappers.last() == Some(&Wrapper::Aside) {
                        Standing::Aside
                    } else {
                        Standing::Payload
                    };
                    let bound = judge.open_root(root_of(&cursor.reader), standing)?;
                    cursor.reader.know(&bound.schema.names);
                    let setting =
                        Setting { standing, is_enveloped: !wrappers.is_empty(), has_attachments };
                    Walk::new(set, cursor, judge, setting).run()?;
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

/// What the element that has started is, unless it is a root.
fn wrapper(reader: &Reader<'_>, parent: Option<Wrapper>, set: &Set) -> Option<Wrapper> {
    let name = reader.name();
    let soap_name = SOAP.contains(&name.namespace).then_some(name.local);
    match (parent, soap_name) {
        (None, Some("Envelope")) => Some(Wrapper::Envelope),
        (Some(Wrapper::Envelope), Some("Body")) => Some(Wrapper::Body),
        (Some(Wrapper::Envelope), Some("Header"))
        | (Some(Wrapper::Body), Some("Fault"))
        | (Some(Wrapper::Aside), Some(_)) => Some(Wrapper::Aside),
        (Some(Wrapper::Aside), None) => {
            let may_bind =
                reader.attributes().any(|attribute| attribute.name.local.starts_with("codeList"));
            (!may_bind && set.schemas.declaring(name.namespace, name.local).is_none())
                .then_some(Wrapper::Aside)
        }
        _ => None,
    }
}

fn root_of(reader: &Reader<'_>) -> Root {
    let is_hint = |local: &str| matches!(local, "schemaLocation" | "noNamespaceSchemaLocation");
    let hint = reader
        .attributes()
        .find(|attribute| attribute.name.namespace == XSI && is_hint(attribute.name.local));
    Root {
        place: reader.tag_place(),
        namespace: reader.name().namespace.to_owned(),
        local: reader.name().local.to_owned(),
        schema_hint: hint.map(|hint| trim(hint.value).to_owned()),
    }
}
