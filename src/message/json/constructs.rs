//! The JSON and JSON-LD forms that are not applied, and that go on the record of unchecked content.

use crate::sink::{FindingSink, Gap, GapWarning, MessageNode};
use crate::text::quote;

/// A form that is not applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UnappliedConstruct {
    TopLevelArray,
    KeywordValue,
    ObjectAsValue,
    RepeatedKey,
    Reverse,
    Nest,
    Graph,
    Annotation,
    MapKeys,
    JsonLiteral,
    Datatype,
    RedefinedIri,
    Protected,
    MissingContent,
    UnjoinedContent,
    SimpleReference,
}

impl UnappliedConstruct {
    #[cold]
    pub fn record(self, node: &dyn MessageNode, sink: &mut FindingSink<'_>) {
        let (name, warning) = self.row();
        sink.pass_over(Gap { warning: Some(warning), ..Gap::construct(name) }, node);
    }

    /// Its name on the record, and its warning.
    #[rustfmt::skip]
    fn row(self) -> (&'static str, GapWarning<'static>) {
        let (name, message, help) = match self {
            Self::TopLevelArray => ("top-level array", "a NIEM message is an object, and this is an array, of which only the objects are judged", "send one object, with its nodes under @graph if it has several"),
            Self::KeywordValue => ("keyword value", "a keyword here has a kind of value that JSON-LD does not allow, which is not judged", "give @id and the like a string, and @graph and the like objects"),
            Self::ObjectAsValue => ("object as value", "an object stands where a plain value belongs, and its keys are not judged", "write a string, a number or a boolean"),
            Self::RepeatedKey => ("repeated key", "a key here is given several times, and not every way to read that is judged", "give each key once"),
            Self::Reverse => ("@reverse", "a reverse property is not applied, so its bindings are not checked", "write the property in the object that has it"),
            Self::Nest => ("@nest", "what this @nest holds is judged apart from the object around it", "give @nest plain objects, without a context of their own"),
            Self::Graph => ("@graph", "this element has a graph in place of its children, so its complex bindings are not checked", "write the children in the element's own object"),
            Self::Annotation => ("@annotation", "a binding's path leads through this element, and does not reach into @annotation", "bind the attribute without a path"),
            Self::MapKeys => ("@container", "the keys of this map are identifiers, types or property values, which are not applied", "write an array of objects, each with its own keys"),
            Self::JsonLiteral => ("@json", "this value is a JSON literal, whose content is not judged", "leave out the type @json"),
            Self::Datatype => ("type coercion", "this value is given a type of the schema, whose bindings are not applied", "write the type as @type in the element's own object"),
            Self::RedefinedIri => ("redefined IRI", "the context defines this key as another IRI, and it is judged as it is written", "remove that definition, which JSON-LD 1.1 forbids"),
            Self::Protected => ("@protected", "this context changes a term that may be protected, and the protection is not applied", "leave protected terms as they are"),
            Self::MissingContent => ("@id", "this is a reference, and no object in the message has the content to check", "put the content in the message"),
            Self::UnjoinedContent => ("@id", "content with this @id stands elsewhere in the message, and is not judged as part of this element", "write the content in this object"),
            Self::SimpleReference => ("@id", "this element has a simple type, and cannot be a reference", "write its value"),
        };
        (name, GapWarning { message, help })
    }
}

/// Records a member of a context, or of a term's definition, that is not understood.
#[cold]
pub(super) fn record_context_member(
    name: &str,
    node: &dyn MessageNode,
    sink: &mut FindingSink<'_>,
) {
    let message = &format!("{} in a context that applies here is not understood", quote(name));
    let warning = Some(GapWarning { message, help: "correct it or remove it" });
    sink.pass_over(Gap { warning, ..Gap::construct(name) }, node);
}

/// The constructs that have been met where no sink is at hand, each once.
#[derive(Default)]
pub(super) struct UnappliedConstructs(Vec<UnappliedConstruct>);

impl UnappliedConstructs {
    #[cold]
    pub fn add(&mut self, construct: UnappliedConstruct) {
        if !self.0.contains(&construct) {
            self.0.push(construct);
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Moves them to the record.
    #[inline]
    pub fn record(&mut self, node: &dyn MessageNode, sink: &mut FindingSink<'_>) {
        while let Some(construct) = self.0.pop() {
            construct.record(node, sink);
        }
    }
}
