//! Finds the roots of a document: its own, or those that a SOAP 1.1 or 1.2 envelope carries.
//!
//! With `--xsd`, the envelope's own shape is judged too (SOAP 1.1, section 4; SOAP 1.2 part 1,
//! section 5). Whatever in an envelope is neither SOAP's own nor a root goes on the record.

use super::cursor::Cursor;
use super::walk::{Wrapping, XmlWalk};
use crate::driver::{MessageState, RootRole};
use crate::finding::{
    Citation, Fault, FindingBuilder, Place, Rule, UncheckedReason, XsdConstraint,
};
use crate::niem::is_code_name;
use crate::schema::GlobalKind;
use crate::set::ValidationSet;
use crate::sink::{Gap, GapName, GapWarning, MessageNode};
use crate::text::{printable_name, trim};
use crate::xml::{Attribute, Event, Name, Reader, SOAP, TextMode, XML, XSD, XSI};

/// The local name of each `cli` attribute starts with this.
const CLI_NAME_START: &str = "codeList";

/// The elements of a Fault in SOAP 1.1, which have no namespace.
const UNQUALIFIED_NAMES: [&str; 4] = ["faultcode", "faultstring", "faultactor", "detail"];

/// The elements that SOAP 1.2 defines inside a Fault or a Header.
const QUALIFIED_NAMES: [&str; 11] = [
    "Code",
    "Subcode",
    "Value",
    "Reason",
    "Text",
    "Node",
    "Role",
    "Detail",
    "NotUnderstood",
    "Upgrade",
    "SupportedEnvelope",
];

/// An open element that is no root.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapper {
    Envelope,
    Header,
    Body,
    /// A Fault, or another element that SOAP defines inside a Fault or a Header.
    SoapDetail,
    /// An element that no schema declares. Declared elements inside it are still judged.
    Undeclared,
}

/// The children that an envelope has had so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Start,
    AfterHeader,
    AfterBody,
}

/// Reads one envelope, whose start tag the cursor has read.
struct EnvelopeReader<'e, 'r, 'a> {
    cursor: &'e mut Cursor<'r>,
    message: &'e mut MessageState<'a>,
    /// The role of the Body's children.
    role: RootRole,
    wrapping: Wrapping,
    /// The envelope's namespace.
    version: &'static str,
    start: Place,
    open: Vec<Wrapper>,
    stage: Stage,
    body_has_root: bool,
    /// Whether text has been reported since the last tag. One text may come in many pieces.
    has_reported_text: bool,
}

/// Reads a document to its end. `role` is that of its root, or of the children of its SOAP Body.
pub(super) fn read_roots<'a: 'r, 'r>(
    cursor: &mut Cursor<'r>,
    message: &mut MessageState<'a>,
    role: RootRole,
    wrapping: Wrapping,
) -> Result<(), Fault> {
    loop {
        match cursor.reader.next(TextMode::Skip)? {
            Event::Start => cursor.enter(None),
            Event::Finish => return Ok(()),
            Event::Text | Event::End => continue,
        }
        let name = cursor.reader.name();
        match soap_version(name).filter(|_| name.local == "Envelope") {
            None => XmlWalk::read_root(cursor, message, role, wrapping)?,
            Some(version) => EnvelopeReader {
                start: cursor.reader.tag_place(),
                cursor,
                message,
                role,
                wrapping: Wrapping { is_enveloped: true, ..wrapping },
                version,
                open: vec![Wrapper::Envelope],
                stage: Stage::Start,
                body_has_root: false,
                has_reported_text: false,
            }
            .read()?,
        }
    }
}

impl<'r, 'a: 'r> EnvelopeReader<'_, 'r, 'a> {
    fn read(mut self) -> Result<(), Fault> {
        self.pass_over_coded_attributes();
        while let Some(&parent) = self.open.last() {
            let allows_text = matches!(parent, Wrapper::SoapDetail | Wrapper::Undeclared);
            let mode = if allows_text { TextMode::Skip } else { TextMode::SkipIndentation };
            let event = self.cursor.reader.next(mode)?;
            self.has_reported_text &= event == Event::Text;
            match event {
                Event::Start => self.start_child(parent)?,
                Event::Text => self.stray_text(),
                Event::End | Event::Finish => {
                    self.cursor.leave();
                    self.open.pop();
                }
            }
        }
        if self.stage != Stage::AfterBody && self.message.set.judges_structure {
            let finding =
                misshapen("this envelope has no Body".to_owned(), "add one, with the message");
            self.message.sink.report(&self.start, finding);
        }
        if !self.body_has_root && self.role == RootRole::Message {
            self.message.empty_envelope = Some(self.start);
        }
        Ok(())
    }

    fn start_child(&mut self, parent: Wrapper) -> Result<(), Fault> {
        // Each root may have another schema, and so other name ids, than its siblings.
        self.cursor.enter(None);
        let wrapper = self.wrapper_kind(parent);
        if let Some(finding) = self.check_shape(parent, wrapper)
            && self.message.set.judges_structure
        {
            self.message.sink.report(&self.cursor.element(), finding);
        }
        let role = match (wrapper, parent) {
            (Some(wrapper), _) => {
                self.open_wrapper(wrapper, parent);
                return Ok(());
            }
            (None, Wrapper::Body) => self.role,
            (None, _) => RootRole::Auxiliary,
        };
        self.body_has_root |= self.open.get(1) == Some(&Wrapper::Body);
        XmlWalk::read_root(self.cursor, self.message, role, self.wrapping)
    }

    fn open_wrapper(&mut self, wrapper: Wrapper, parent: Wrapper) {
        match wrapper {
            Wrapper::Header => self.stage = self.stage.max(Stage::AfterHeader),
            Wrapper::Body => self.stage = Stage::AfterBody,
            Wrapper::Undeclared if parent != Wrapper::Undeclared => {
                let name = self.cursor.reader.name();
                let gap = Gap::new(
                    UncheckedReason::Undeclared,
                    GapName::element(name.namespace, name.local),
                );
                self.message.sink.pass_over(gap, &self.cursor.element());
            }
            _ => {}
        }
        if wrapper != Wrapper::Undeclared {
            self.pass_over_coded_attributes();
        }
        self.open.push(wrapper);
    }

    /// No schema judges SOAP's own elements, so nothing checks a code that stands on one.
    fn pass_over_coded_attributes(&mut self) {
        for attribute @ Attribute { name, value, mark } in self.cursor.reader.attributes() {
            if may_carry_code(attribute, &self.cursor.reader, self.message.set) {
                let warning = Some(GapWarning {
                    message: "this attribute stands on an element of SOAP itself, and is not checked",
                    help: "put it into the message or into a header block",
                });
                let gap = Gap { warning, ..Gap::construct("attribute of SOAP envelope") };
                let node = self.cursor.attribute(name.raw, mark);
                self.message.sink.pass_over(gap.with_value(value), &node);
            }
        }
    }

    /// The kind of wrapper that has started; `None` if the element is a root.
    fn wrapper_kind(&self, parent: Wrapper) -> Option<Wrapper> {
        let name = self.cursor.reader.name();
        let is_unqualified = name.namespace.is_empty() && UNQUALIFIED_NAMES.contains(&name.local);
        match (parent, soap_version(name).map(|_| name.local)) {
            (Wrapper::Envelope, Some("Header")) => Some(Wrapper::Header),
            (Wrapper::Envelope, Some("Body")) => Some(Wrapper::Body),
            (Wrapper::Body, Some("Fault")) => Some(Wrapper::SoapDetail),
            (Wrapper::Body, _) => None,
            (Wrapper::Header | Wrapper::SoapDetail, Some(local))
                if QUALIFIED_NAMES.contains(&local) =>
            {
                Some(Wrapper::SoapDetail)
            }
            (Wrapper::SoapDetail, _) if is_unqualified => Some(Wrapper::SoapDetail),
            _ if can_be_judged(&self.cursor.reader, self.message.set) => None,
            _ => Some(Wrapper::Undeclared),
        }
    }

    /// What is wrong with the place or the version of the element that has started.
    fn check_shape(&self, parent: Wrapper, wrapper: Option<Wrapper>) -> Option<FindingBuilder> {
        let name = self.cursor.reader.name();
        // Only SOAP 1.1 lets other elements follow the Body, and they must have a namespace.
        let may_follow =
            self.version == SOAP[0] && !name.namespace.is_empty() && soap_version(name).is_none();
        let (problem, help) = match (parent, wrapper, self.stage) {
            (_, Some(Wrapper::Header | Wrapper::Body | Wrapper::SoapDetail), _)
                if soap_version(name).is_some_and(|version| version != self.version) =>
            {
                ("is of another SOAP version than its Envelope", "give both the same namespace")
            }
            (_, Some(Wrapper::Header), Stage::AfterHeader) => {
                ("is a second Header", "put all the header blocks into one Header")
            }
            (_, Some(Wrapper::Header), Stage::AfterBody) => {
                ("comes after the Body", "an envelope has at most one Header, before its Body")
            }
            (_, Some(Wrapper::Body), Stage::AfterBody) => {
                ("is a second Body", "an envelope has one Body; send each message in its own")
            }
            (_, Some(Wrapper::Header | Wrapper::Body), _) => return None,
            (Wrapper::Envelope, _, Stage::AfterBody) if may_follow => return None,
            (Wrapper::Envelope, ..) => {
                ("is not allowed directly in an Envelope", "put it into the Header or the Body")
            }
            _ => return None,
        };
        Some(misshapen(format!("<{}> {problem}", printable_name(name.raw)), help))
    }

    /// Text in the Envelope, the Header or the Body is often a message that has been escaped.
    fn stray_text(&mut self) {
        if trim(self.cursor.reader.text()).is_empty()
            || std::mem::replace(&mut self.has_reported_text, true)
        {
            return;
        }
        let (node, sink) = (self.cursor.text(), &mut self.message.sink);
        let message = format!(
            "<{}> holds text, where SOAP allows only elements",
            printable_name(node.name())
        );
        let help = "if the text is an escaped message, send it as XML";
        if self.message.set.judges_structure {
            sink.report(
                &node,
                misshapen(message, help).citing(Citation::Xsd(XsdConstraint::ElementOnlyContent)),
            );
        } else {
            let warning = Some(GapWarning { message: &message, help });
            sink.pass_over(Gap { warning, ..Gap::construct("text in SOAP envelope") }, &node);
        }
    }
}

fn misshapen(message: String, help: &str) -> FindingBuilder {
    FindingBuilder::new(Rule::SchemaInvalid, message, help)
        .citing(Citation::Xsd(XsdConstraint::ContentModel))
}

fn soap_version(name: Name<'_>) -> Option<&'static str> {
    SOAP.into_iter().find(|&version| version == name.namespace)
}

/// Whether the element that has started is declared, names a known type, or may have a `cli` binding.
fn can_be_judged(reader: &Reader<'_>, set: &ValidationSet) -> bool {
    let name = reader.name();
    set.schemas.start_declaring(name.namespace, name.local).is_some()
        || reader.attributes().any(|attribute| match attribute.name.local {
            "type" if attribute.name.namespace == XSI => {
                is_known_type(trim(attribute.value), reader, set)
            }
            local => local.starts_with(CLI_NAME_START),
        })
}

fn is_known_type(written: &str, reader: &Reader<'_>, set: &ValidationSet) -> bool {
    let name = type_name(written, reader);
    name.namespace == XSD || is_declared(GlobalKind::Type, name, set)
}

/// Whether an attribute is named as a code or a binding is, or leads to a declaration of the set.
fn may_carry_code(attribute: Attribute<'_>, reader: &Reader<'_>, set: &ValidationSet) -> bool {
    let name = attribute.name;
    match (name.namespace, name.local) {
        (XSI, "type") => {
            is_declared(GlobalKind::Type, type_name(trim(attribute.value), reader), set)
        }
        (_, local) if is_code_name(local) || local.starts_with(CLI_NAME_START) => true,
        // WS-Security gives the Body an `Id`, in order to sign it.
        ("" | XML, _) | (_, "Id" | "id") => false,
        _ => soap_version(name).is_none() && is_declared(GlobalKind::Attribute, name, set),
    }
}

/// The name that an `xsi:type` gives.
fn type_name<'n>(raw: &'n str, reader: &'n Reader<'_>) -> Name<'n> {
    let (prefix, local) = raw.split_once(':').unwrap_or(("", raw));
    let namespace = reader.namespace_of(prefix).unwrap_or_default();
    Name { raw, local, namespace, namespace_id: None }
}

fn is_declared(kind: GlobalKind, name: Name<'_>, set: &ValidationSet) -> bool {
    set.schemas.all_documents().any(|(namespace, document)| {
        namespace == name.namespace && document.globals(kind).any(|local| local == name.local)
    })
}
