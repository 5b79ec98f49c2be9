//! The steps that each element of a message goes through, in XML and in JSON alike.
//!
//! A reader in `message` finds the roots of a message, and opens an [`ElementDriver`] for each,
//! which chooses the root's schema. For every element the reader then calls:
//!
//! | Call | Steps, in order |
//! |---|---|
//! | [`start`](ElementDriver::start) | The declared type; `xsi:type`; path bindings; the start tag's structure; the slots of complex bindings; each attribute's structure, bindings and type; default attributes |
//! | [`value`](ElementDriver::value) | The parent's slots; run-time bindings; schema-time bindings; the value's type or enumeration |
//! | [`end`](ElementDriver::end) | The content's structure; complex bindings |
//!
//! What no step checks goes on the record of unchecked content (`unchecked`).
//! [`MessageState`] holds what outlasts a root: the sink, the binding checker and the schema chooser.

mod attributes;
mod children;
mod content;
mod fast_path;
mod json_content;
mod message;
mod root;
mod start;
mod substitution;
mod type_checker;
mod unchecked;
mod warnings;

pub(crate) use attributes::{AttributeSource, MessageAttribute, NoAttributes};
pub(crate) use content::{ElementValue, TextNeed};
pub(crate) use fast_path::FastElement;
pub(crate) use message::MessageState;
pub(crate) use root::{RootElement, RootRole};
pub(crate) use start::{NamedType, StartTag};
pub(crate) use type_checker::TypeChecker;
pub(crate) use unchecked::OnRecord;
pub(crate) use warnings::{cli_element, not_nillable};

use crate::binding::{BoundSchema, ElementPlan};
use crate::binding_check::{CliReader, PlanRef, SlotSpan, Slots};
use crate::choice::CompiledSchema;
use crate::finding::Fault;
use crate::schema::{Assigned, ContentState, TypeId};
use crate::sink::FindingSink;
use crate::xml::{NameId, USUAL_DEPTH};
use substitution::TypeSubstitutions;
use warnings::ReportedOnce;

/// The syntax of a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MessageSyntax {
    Xml,
    Json,
}

/// Takes one root element, and all the elements under it, through their checks.
pub(crate) struct ElementDriver<'m, 'a> {
    pub message: &'m mut MessageState<'a>,
    /// The root's schema.
    pub bound: &'a BoundSchema,
    pub types: TypeChecker<'a>,
    pub role: RootRole,
    /// Advice for the user, if no schema declares the root.
    pub root_remedy: Option<String>,
    schema: &'a CompiledSchema,
    /// The sink's `id_bytes` when this root was opened, which `close` restores.
    outer_id_bytes: usize,
    syntax: MessageSyntax,
    /// The open elements, the root first.
    stack: Vec<StackEntry<'a>>,
    cli: CliReader<'a>,
    slots: Slots,
    substitutions: TypeSubstitutions,
    reported: ReportedOnce,
}

/// An element that has started and not yet ended.
struct StackEntry<'a> {
    name: Option<NameId>,
    assigned: Assigned,
    plan: PlanRef<'a>,
    /// How far its children have come in its content model.
    children: ContentState,
    slots: SlotSpan,
    /// Whether it is nil or a reference, and has had no child so far.
    is_absent: bool,
    on_record: OnRecord,
    /// Whether its value goes on the record unless a binding takes it.
    needs_list: bool,
}

impl<'m, 'a> ElementDriver<'m, 'a> {
    /// Chooses the root's schema. The error is a schema that is broken.
    pub fn open(
        message: &'m mut MessageState<'a>,
        root: RootElement,
        syntax: MessageSyntax,
    ) -> Result<Self, Fault> {
        let role = root.role;
        let chosen = message.open_root(root)?;
        message.has_xml_root |= syntax == MessageSyntax::Xml;
        let bound = chosen.schema.bound();
        Ok(Self {
            schema: chosen.schema,
            outer_id_bytes: message.sink.id_bytes,
            types: TypeChecker::new(message.set, syntax),
            message,
            bound,
            role,
            root_remedy: chosen.remedy,
            syntax,
            stack: Vec::with_capacity(USUAL_DEPTH),
            cli: CliReader::new(bound),
            slots: Slots::default(),
            substitutions: TypeSubstitutions::default(),
            reported: ReportedOnce::default(),
        })
    }

    /// Ends the root, whose IDs and keys are then no longer held.
    pub fn close(self) {
        self.message.sink.id_bytes = self.outer_id_bytes;
    }

    /// Returns to this root's schema, after a payload has been judged by another.
    pub fn resume(&mut self) {
        self.message.chooser.make_current(self.schema);
        self.message.use_schema(self.schema);
    }

    #[inline]
    pub fn sink(&mut self) -> &mut FindingSink<'a> {
        &mut self.message.sink
    }

    /// Whether no element is open: the root has not started, or it has ended.
    #[inline]
    pub fn is_at_top(&self) -> bool {
        self.stack.is_empty()
    }

    /// The plan that an element has before `xsi:type` and path bindings.
    #[inline]
    pub fn declared_plan(&self, assigned: Assigned) -> &'a ElementPlan {
        match assigned {
            Assigned::Declared(id) => self.bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => self.bound.type_plan(TypeId::ANY),
        }
    }

    /// The plan of the innermost open element.
    #[inline]
    pub fn plan(&self) -> &ElementPlan {
        self.stack.last().map_or_else(|| self.bound.type_plan(TypeId::ANY), |open| &open.plan)
    }

    /// Whether the innermost open element has a complex binding, which a child may give a value to.
    #[inline]
    pub fn has_slots(&self) -> bool {
        self.stack.last().is_some_and(|open| !open.slots.is_empty())
    }
}
