//! Feeding our reader's events to the crate, so that both agree on a message and its places.
//!
//! Three faults of `xsd-schema` 0.3 are made good here: it refuses base64 that is wrapped in
//! lines, takes `1_000` for an integer, and takes a no-break space for white space.

use std::cell::RefCell;

use xsd_schema::SchemaSet;
use xsd_schema::ids::TypeKey;
use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::validation::{
    ContentType, SchemaInfo, SchemaValidator, ValidationError, ValidationSink, ValidationWarning,
    error,
};

use crate::finding::{CappedFindings, Fault, Finding, Rule};
use crate::message::Cursor;
use crate::text::{bare, cut, is_space, quote, trim};
use crate::value::Builtin;
use crate::xml::{Event, Pin, Reader, Text, XSD, XSI};

struct Sink<'a>(&'a RefCell<Vec<ValidationError>>);

impl ValidationSink for Sink<'_> {
    fn on_error(&mut self, error: ValidationError) {
        self.0.borrow_mut().push(error);
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

struct Open {
    tag: Pin,
    primitive: Option<Builtin>,
    is_element_only: bool,
}

pub(super) fn drive(
    reader: Reader<'_>,
    validator: &SchemaValidator<'_>,
    schema: &SchemaSet,
    log: &mut CappedFindings,
) -> Result<(), Fault> {
    let (mut cursor, errors) = (Cursor::new(reader), RefCell::new(Vec::new()));
    let mut run = validator.start_run(Sink(&errors));
    let mut open: Vec<Open> = Vec::new();
    let refuse_underscore = |primitive: Option<Builtin>, text: &str| {
        let message = || format!("{} is not a number: it holds an underscore", quote(text));
        errors.borrow_mut().extend(
            (primitive == Some(Builtin::Decimal) && text.contains('_'))
                .then(|| error("cvc-datatype-valid", message(), None)),
        );
    };
    loop {
        let event = cursor.reader.next(Text::Keep)?;
        let reader = &mut cursor.reader;
        match (event, open.last()) {
            (Event::Start, _) => {
                let tag = reader.pin(reader.tag_mark());
                let xsi = |local: &str| {
                    reader
                        .attributes()
                        .find(|a| a.name.namespace == XSI && a.name.local == local)
                        .map(|a| a.value)
                };
                let name = reader.name();
                let info = run.validate_element(
                    name.local,
                    name.namespace,
                    xsi("type"),
                    xsi("nil"),
                    &prefixes(reader, schema),
                );
                for attribute in reader.attributes() {
                    let info = run.validate_attribute(
                        attribute.name.local,
                        attribute.name.namespace,
                        attribute.value,
                    );
                    refuse_underscore(primitive(&info, schema), attribute.value);
                }
                run.validate_end_of_attributes_novalue();
                open.push(Open {
                    tag,
                    primitive: primitive(&info, schema),
                    is_element_only: info.content_type == Some(ContentType::ElementOnly),
                });
                cursor.enter(None);
            }
            (Event::Text, Some(element)) => match reader.text() {
                text if trim(text).is_empty()
                    && element.primitive != Some(Builtin::Base64Binary) =>
                {
                    run.validate_whitespace(text)
                }
                text if element.primitive == Some(Builtin::Base64Binary) => {
                    run.validate_text(&text.replace(is_space, ""))
                }
                text if element.is_element_only => {
                    run.validate_text(&text.replace(char::is_whitespace, "·"))
                }
                text => {
                    refuse_underscore(element.primitive, text);
                    run.validate_text(text);
                }
            },
            (Event::End, _) => {
                run.validate_end_element_novalue();
                // References to IDs are judged last, while the root can still give them a place.
                let last = (open.len() == 1).then(|| run.end_validation().err()).flatten();
                errors.borrow_mut().extend(last);
            }
            (Event::Text | Event::Finish, _) => return Ok(()),
        }
        let Some(&Open { tag, .. }) = open.last() else { continue };
        for error in errors.take() {
            log.add_with(Rule::SchemaInvalid, Rule::SchemaInvalid.severity(), || {
                let finding = Finding::new(
                    Rule::SchemaInvalid,
                    cursor.reader.pinned_place(tag),
                    cut(&error.message, 600),
                );
                let help =
                    format!("this breaks XML Schema's constraint {}", bare(error.constraint));
                Finding { path: Some(cursor.path(None)), ..finding.with_help(help) }
            });
        }
        if event == Event::End {
            open.pop();
            cursor.reader.release(tag);
            cursor.leave();
        }
    }
}

/// The primitive type under the type that the crate has assigned.
fn primitive(info: &SchemaInfo, schema: &SchemaSet) -> Option<Builtin> {
    let mut key = info.schema_type?;
    loop {
        let base = match key {
            TypeKey::Complex(complex) => {
                schema.arenas.complex_types.get(complex)?.resolved_base_type
            }
            TypeKey::Simple(simple) => {
                let definition = schema.arenas.simple_types.get(simple)?;
                if definition
                    .target_namespace
                    .is_some_and(|namespace| schema.name_table.resolve_ref(namespace) == XSD)
                {
                    return Builtin::from_name(schema.name_table.resolve_ref(definition.name?))
                        .map(Builtin::primitive);
                }
                definition.resolved_base_type
            }
        };
        key = base.filter(|&base| base != key)?;
    }
}

fn prefixes(reader: &Reader<'_>, schema: &SchemaSet) -> NamespaceContextSnapshot {
    let mut snapshot = NamespaceContextSnapshot::default();
    reader.each_prefix(|prefix, uri| match (prefix, uri) {
        (_, "") => {}
        ("", uri) => snapshot.default_ns = Some(schema.name_table.add(uri)),
        (prefix, uri) => {
            snapshot.bindings.push((schema.name_table.add(prefix), schema.name_table.add(uri)))
        }
    });
    snapshot
}
