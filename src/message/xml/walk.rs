//! The walk over a message's elements: their types, and their values.

use std::io::Read;

use super::attributes::{Marks, StartTag};
use super::cursor::Cursor;
use crate::binding::{BoundSchema, Plan};
use crate::finding::{Fault, Finding, Rule};
use crate::judge::{
    CliReader, Content, Judge, Judged, PlanRef, Remarks, Retyper, Root, SlotSpan, Slots,
    cli_element, judge_element, not_nillable,
};
use crate::schema::{Assigned, ChildState, TypeId, Values};
use crate::set::Set;
use crate::source::{Limit, Limits};
use crate::text::trim;
use crate::xml::{Event, NameId, Pin, Reader, Text, XSI};

pub(crate) struct Walked {
    pub judged: Judged,
    /// Whether the message was read to its end.
    pub is_whole: bool,
}

/// The error is a failure to read; a fault in the message is a finding.
pub(crate) fn validate(set: &Set, input: Box<dyn Read + '_>, file: &str) -> Result<Walked, Fault> {
    let mut walk = Walk::new(set, input, file);
    let result = walk.run();
    let Walk { cursor: Cursor { reader, .. }, judge, root, .. } = walk;
    let mut judged = judge.finish(file);
    judged.findings.extend(reader.encoding_warning());
    if let Some(place) = reader.external_subset() {
        let message = "the external DTD is never opened, so its attribute defaults are not applied";
        judged.findings.add(Finding::new(Rule::IgnoredDtd, place.clone(), message));
    }
    let is_whole = result.is_ok();
    match (result, root) {
        (Err(fault), _) if fault.rule == Rule::UnreadableFile => return Err(fault),
        (Err(fault), _) => judged.findings.add(*fault),
        (Ok(()), Some(root)) if !judged.has_bindings() => {
            judged.findings.add(root.no_bindings(set))
        }
        (Ok(()), _) => {}
    }
    Ok(Walked { judged, is_whole })
}

/// An open element.
struct Frame<'a> {
    plan: PlanRef<'a>,
    assigned: Assigned,
    children: ChildState,
    /// Its start tag, if it has bindings.
    tag: Option<Pin>,
    slots: SlotSpan,
    /// Whether it is nilled or refers to another, and has shown no content so far.
    is_absent: bool,
}

/// What ends the text that an element starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    EndTag,
    Child,
}

struct Walk<'a> {
    bound: &'a BoundSchema,
    limits: &'a Limits,
    cursor: Cursor<'a>,
    judge: Judge<'a>,
    cli: CliReader<'a>,
    retyper: Retyper,
    remarks: Remarks,
    slots: Slots,
    root: Option<Root>,
    frames: Vec<Frame<'a>>,
    /// Where the innermost element's content starts, while its value is wanted.
    content: Option<Pin>,
    value: String,
}

impl<'a> Walk<'a> {
    fn new(set: &'a Set, input: Box<dyn Read + 'a>, file: &'a str) -> Self {
        let (bound, limits) = (&set.bound, &set.registry.limits);
        Self {
            bound,
            limits,
            cursor: Cursor::new(Reader::new(input, file, limits, Some(&bound.schema.names))),
            judge: Judge::new(set),
            cli: CliReader::new(bound),
            retyper: Retyper::default(),
            remarks: Remarks::default(),
            slots: Slots::default(),
            root: None,
            frames: Vec::new(),
            content: None,
            value: String::new(),
        }
    }

    fn run(&mut self) -> Result<(), Fault> {
        loop {
            let text = if self.content.is_some() { Text::Keep } else { Text::Skip };
            match self.cursor.reader.next(text)? {
                Event::Start => self.start()?,
                Event::Text => self.text()?,
                Event::End => self.end(),
                Event::Finish => return Ok(()),
            }
        }
    }

    #[inline]
    fn start(&mut self) -> Result<(), Fault> {
        self.conclude_value(Ending::Child);
        let bound = self.bound;
        let name = bound.schema.names.find_written(self.cursor.reader.name());
        let assigned = self.assign(name);
        self.cursor.enter(name);
        let mut plan = PlanRef::Shared(match assigned {
            Assigned::Declared(id) => bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => bound.type_plan(TypeId::ANY),
        });
        self.cli.start_element();
        let mut marks = Marks::default();
        if self.cursor.reader.attribute_count() > 0 || !plan.defaults.is_empty() {
            let Self { cursor, limits, judge, cli, remarks, .. } = self;
            let mut tag = StartTag { cursor, limits, judge, cli, remarks };
            // The type comes first, since it says what the other attributes are.
            plan = tag.retype(assigned, &mut self.retyper).unwrap_or(plan);
            marks = tag.read_attributes(assigned, &plan)?;
        }
        self.remark(assigned, &plan, marks);

        let parent_slots = self.frames.last().map(|parent| parent.slots).unwrap_or_default();
        let fills_slot =
            assigned != Assigned::Skipped && self.slots.claim(parent_slots, name, &plan);
        let wants_value = fills_slot || plan.has_simple_binding || !self.cli.bindings().is_empty();
        let reader = &mut self.cursor.reader;
        let tag = (wants_value || plan.has_complex_binding).then(|| reader.pin(reader.tag_mark()));
        self.content = wants_value.then(|| reader.pin(reader.content_mark()));
        self.value.clear();
        let slots = self.slots.open(&plan, bound);
        let is_absent = marks.is_nil || marks.is_reference;
        self.frames.push(Frame {
            plan,
            assigned,
            children: ChildState::default(),
            tag,
            slots,
            is_absent,
        });
        Ok(())
    }

    #[inline]
    fn assign(&mut self, name: Option<NameId>) -> Assigned {
        let schema = &self.bound.schema;
        if let Some(parent) = self.frames.last_mut() {
            parent.is_absent = false;
            if parent.assigned == Assigned::Skipped {
                return Assigned::Skipped;
            }
            if !parent.plan.has_global_children {
                let namespace = self.cursor.reader.name().namespace;
                return schema.children(parent.plan.type_id).assign(
                    &mut parent.children,
                    name,
                    namespace,
                    schema,
                );
            }
        }
        name.and_then(|name| schema.globals(name).element)
            .map_or(Assigned::Undeclared, Assigned::Declared)
    }

    /// What there is to say about few elements.
    #[inline]
    fn remark(&mut self, assigned: Assigned, plan: &Plan, marks: Marks) {
        if self.frames.is_empty() {
            self.root = Some(root_of(&self.cursor.reader, assigned));
        }
        let (bound, name, node) = (self.bound, self.cursor.reader.name(), self.cursor.element());
        if marks.is_nil
            && !plan.bindings.is_empty()
            && matches!(assigned, Assigned::Declared(id) if !bound.schema.element(id).is_nillable)
        {
            self.judge.report(&node, not_nillable(name.raw));
        }
        if let Some(binding) = plan.unreached.filter(|_| !marks.is_nil && !marks.is_reference) {
            self.remarks.unreached(binding, &mut self.judge, &node);
        }
        if plan.is_capped {
            self.remarks.capped_model(plan.type_id, &mut self.judge, &node);
        }
        if bound.vocabulary.cli_version(name.namespace_id).is_some() {
            self.judge.report(&node, cli_element(name.raw));
        } else if assigned == Assigned::Undeclared && !bound.bindings.is_empty() {
            self.remarks.undeclared_element(name, &mut self.judge, &node);
        }
    }

    #[inline]
    fn text(&mut self) -> Result<(), Fault> {
        let reader = &self.cursor.reader;
        self.value.push_str(reader.text());
        match self.content {
            Some(content) if !self.limits.allows(Limit::ValueSize, self.value.len()) => Err(self
                .limits
                .exceeded(Limit::ValueSize, "this bound value", reader.pinned_place(content))),
            _ => Ok(()),
        }
    }

    #[inline]
    fn end(&mut self) {
        self.conclude_value(Ending::EndTag);
        if let Some(frame) = self.frames.pop()
            && let Some(tag) = frame.tag
        {
            if !frame.slots.is_empty() && !frame.is_absent {
                self.slots.judge(
                    frame.slots,
                    &frame.plan,
                    &mut self.judge,
                    &self.cursor.pinned(tag, tag),
                );
            }
            self.slots.close(frame.slots);
            self.cursor.reader.release(tag);
        }
        self.cursor.leave();
    }

    /// The innermost element's value is complete, or a child has shown that it has none.
    #[inline]
    fn conclude_value(&mut self, ending: Ending) {
        let (Some(start), [outer @ .., frame]) = (self.content.take(), self.frames.as_slice())
        else {
            return;
        };
        let has_child = ending == Ending::Child;
        let is_blank = !has_child && trim(&self.value).is_empty();
        // One that claims to be nil or a reference, and yet has content, is judged by its content.
        let is_absent = frame.is_absent && is_blank;
        let is_value =
            is_absent || !(has_child || (is_blank && frame.plan.values == Values::Elements));
        let preset = match frame.assigned {
            Assigned::Declared(id) if self.value.is_empty() => {
                self.bound.schema.element(id).preset.as_ref()
            }
            _ => None,
        };
        let text = if is_absent || !is_value {
            ""
        } else {
            preset.map_or(&*self.value, |preset| &preset.value)
        };
        let content = Content { text, value_type: frame.plan.values.type_of(text), is_value };
        if let Some(parent) = outer.last() {
            self.slots.fill(parent.slots, content);
        }
        if let Some(tag) = frame.tag.filter(|_| !is_absent) {
            let node = self.cursor.pinned(tag, if is_blank || has_child { tag } else { start });
            judge_element(&mut self.judge, &frame.plan, self.cli.bindings(), content, &node);
        }
    }
}

#[cold]
fn root_of(reader: &Reader<'_>, assigned: Assigned) -> Root {
    let is_hint = |local: &str| matches!(local, "schemaLocation" | "noNamespaceSchemaLocation");
    let hint = reader.attributes().find(|a| a.name.namespace == XSI && is_hint(a.name.local));
    Root {
        place: reader.tag_place(),
        namespace: reader.name().namespace.to_owned(),
        is_declared: assigned != Assigned::Undeclared,
        schema_hint: hint.map(|hint| trim(hint.value).to_owned()),
    }
}
