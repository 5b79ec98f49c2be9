//! The walk over a message's elements: their types, and their values.

use std::io::Read;

use super::attributes::{Marks, StartTag, resolve_type};
use super::cursor::Cursor;
use crate::binding::{BoundSchema, Plan};
use crate::finding::{Fault, Finding, Rule};
use crate::judge::{
    CliReader, Content, Judge, Judged, PlanRef, Remarks, Retyper, Root, SlotSpan, Slots,
    cli_element, judge_element, not_nillable, unknown_type,
};
use crate::schema::{Assigned, Fit, Placed, Progress, TypeId, Values};
use crate::set::Set;
use crate::source::{Limit, Limits};
use crate::structure::{ElementStart, Scene, Soundness, Structure, check_enumerated};
use crate::text::trim;
use crate::value::Gathered;
use crate::xml::{Event, NameId, Pin, Reader, Text, XSI};

/// The error is a failure to read; a fault in the message is a finding.
pub(crate) fn validate(set: &Set, input: Box<dyn Read + '_>, file: &str) -> Result<Judged, Fault> {
    let mut walk = Walk::new(set, input, file);
    let result = walk.run();
    let Walk { cursor: Cursor { reader, .. }, judge, root, .. } = walk;
    let mut judged = judge.finish(file);
    judged.findings.extend(reader.encoding_warning());
    if let Some(place) = reader.external_subset() {
        let message = "the external DTD is never opened, so its attribute defaults are not applied";
        judged.findings.add(Finding::new(Rule::IgnoredDtd, place.clone(), message));
    }
    match (result, root) {
        (Err(fault), _) if fault.rule == Rule::UnreadableFile => return Err(fault),
        (Err(fault), _) => judged.cut_short(*fault),
        (Ok(()), Some(root)) if !judged.has_bindings() && !set.judges_structure => {
            judged.findings.add(root.no_bindings(&judged, set));
        }
        (Ok(()), _) => {}
    }
    Ok(judged)
}

/// An open element.
struct Frame<'a> {
    plan: PlanRef<'a>,
    assigned: Assigned,
    children: Progress,
    /// `None` if nothing will be said of it once its start tag has gone by.
    pins: Option<Pins>,
    slots: SlotSpan,
    /// Whether it is nilled or refers to another, and has shown no content so far.
    is_absent: bool,
}

#[derive(Clone, Copy)]
struct Pins {
    tag: Pin,
    content: Pin,
}

/// Why the innermost element's text is being gathered.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gathering {
    Not,
    ForBindings,
    ForEnumeration,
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
    structure: Option<Structure<'a>>,
    cli: CliReader<'a>,
    retyper: Retyper,
    remarks: Remarks,
    slots: Slots,
    root: Option<Root>,
    frames: Vec<Frame<'a>>,
    gathering: Gathering,
    value: String,
    /// Room for checking enumerations.
    gathered: Gathered,
}

impl<'a> Walk<'a> {
    fn new(set: &'a Set, input: Box<dyn Read + 'a>, file: &'a str) -> Self {
        let (bound, limits) = (&set.bound, &set.registry.limits);
        Self {
            bound,
            limits,
            cursor: Cursor::new(Reader::new(input, file, limits, Some(&bound.schema.names))),
            judge: Judge::new(set),
            structure: set.judges_structure.then(|| Structure::new(limits)),
            cli: CliReader::new(bound),
            retyper: Retyper::default(),
            remarks: Remarks::default(),
            slots: Slots::default(),
            root: None,
            frames: Vec::new(),
            gathering: Gathering::Not,
            value: String::new(),
            gathered: Gathered::default(),
        }
    }

    fn run(&mut self) -> Result<(), Fault> {
        loop {
            let wants_text = self.gathering != Gathering::Not || self.structure.is_some();
            match self.cursor.reader.next(if wants_text { Text::Keep } else { Text::Skip })? {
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
        let name = self.bound.schema.names.find_written(self.cursor.reader.name());
        let placed = self.place(name);
        self.cursor.enter(name);
        let mut frame = self.read_start_tag(name, placed)?;

        let (plan, parent_slots) =
            (&frame.plan, self.frames.last().map(|parent| parent.slots).unwrap_or_default());
        let fills_slot =
            frame.assigned != Assigned::Skipped && self.slots.claim(parent_slots, name, plan);
        self.gathering = if fills_slot || plan.has_simple_binding || !self.cli.bindings().is_empty()
        {
            Gathering::ForBindings
        } else if plan.is_enumerated && self.structure.is_none() {
            Gathering::ForEnumeration
        } else {
            Gathering::Not
        };
        if self.gathering != Gathering::Not || plan.has_complex_binding || self.structure.is_some()
        {
            let reader = &mut self.cursor.reader;
            frame.pins = Some(Pins {
                tag: reader.pin(reader.tag_mark()),
                content: reader.pin(reader.content_mark()),
            });
        }
        self.value.clear();
        frame.slots = self.slots.open(plan, self.bound);
        self.frames.push(frame);
        Ok(())
    }

    /// What the parent's type makes of the element that has started.
    #[inline]
    fn place(&mut self, name: Option<NameId>) -> Placed<'a> {
        let schema = &self.bound.schema;
        let allowed = |assigned| Placed { assigned, fit: Fit::Allowed };
        if let Some(parent) = self.frames.last_mut() {
            parent.is_absent = false;
            if parent.assigned == Assigned::Skipped {
                return allowed(Assigned::Skipped);
            }
            if !parent.plan.has_global_children || self.structure.is_some() {
                let namespace = self.cursor.reader.name().namespace;
                return schema.children(parent.plan.type_id).place(
                    &mut parent.children,
                    name,
                    namespace,
                    schema,
                );
            }
        }
        let global = name.and_then(|name| schema.globals(name).element);
        allowed(global.map_or(Assigned::Undeclared, Assigned::Declared))
    }

    /// Settles the element's type, and shows the tag to all who judge it.
    #[inline]
    fn read_start_tag(
        &mut self,
        name_id: Option<NameId>,
        placed: Placed<'a>,
    ) -> Result<Frame<'a>, Fault> {
        let Self { bound, cursor, limits, judge, cli, remarks, .. } = self;
        let (assigned, marks) = (placed.assigned, Marks::of(&cursor.reader, bound));
        let mut plan = PlanRef::Shared(match assigned {
            Assigned::Declared(id) => bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => bound.type_plan(TypeId::ANY),
        });
        let (mut written_type, mut vain_type) = (None, None);
        if let Some(attribute) = marks.written_type.filter(|_| assigned != Assigned::Skipped) {
            let written =
                *written_type.insert(resolve_type(attribute.value, &cursor.reader, bound));
            let node = cursor.attribute(attribute.name.raw, attribute.mark);
            match written
                .named
                .and_then(|named| self.retyper.retype(assigned, named, written.text, judge, &node))
            {
                Some(retyped) => plan = retyped,
                // Without a schema there are no bindings to miss.
                None if bound.has_documents() => {
                    vain_type = Some((node, unknown_type(written.text, written.named)))
                }
                None => {}
            }
        }
        let mut soundness = Soundness::Sound;
        if let Some(structure) = &mut self.structure {
            let (name, type_id) = (cursor.reader.name(), plan.type_id);
            let start =
                ElementStart { name, name_id, placed, type_id, written_type, nil: marks.nil };
            soundness = show_structure(structure, start, cursor, judge);
        }
        if let Some((node, remark)) = vain_type.filter(|_| soundness == Soundness::Sound) {
            judge.report(&node, remark);
        }
        cli.start_element();
        if cursor.reader.attribute_count() > 0 || !plan.defaults.is_empty() {
            let enumerations = self.structure.is_none().then_some(&mut self.gathered);
            StartTag { cursor, limits, judge, cli, remarks, enumerations }
                .read_attributes(assigned, &plan)?;
        }
        if self.frames.is_empty() {
            self.root = Some(root_of(&cursor.reader, assigned));
        }
        Remarker { cursor, judge, remarks }.remark(assigned, &plan, marks, soundness);
        Ok(Frame {
            plan,
            assigned,
            children: Progress::default(),
            pins: None,
            slots: SlotSpan::default(),
            is_absent: marks.is_absent(),
        })
    }

    #[inline]
    fn text(&mut self) -> Result<(), Fault> {
        let (cursor, piece) = (&self.cursor, self.cursor.reader.text());
        if let Some(structure) = &mut self.structure {
            structure.text(
                piece,
                &mut Scene { judge: &mut self.judge, node: &cursor.text(), around: cursor },
            )?;
        }
        if self.gathering == Gathering::Not {
            return Ok(());
        }
        let fits = self.limits.allows(Limit::ValueSize, self.value.len() + piece.len());
        match self.frames.last().and_then(|frame| frame.pins) {
            Some(pins) if !fits && self.gathering == Gathering::ForBindings => {
                let place = cursor.reader.pinned_place(pins.content);
                return Err(self.limits.exceeded(Limit::ValueSize, "this bound value", place));
            }
            // What has come is enough to show that it is no code.
            _ if !self.limits.allows(Limit::ValueSize, self.value.len()) => {}
            _ => self.value.push_str(piece),
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self) {
        self.conclude_value(Ending::EndTag);
        if let Some(frame) = self.frames.pop()
            && let Some(Pins { tag, content }) = frame.pins
        {
            let (cursor, judge) = (&self.cursor, &mut self.judge);
            if let Some(structure) = &mut self.structure {
                let node =
                    cursor.pinned(tag, if structure.has_value_text() { content } else { tag });
                structure.end(&frame.children, &mut Scene { judge, node: &node, around: cursor });
            }
            if !frame.slots.is_empty() && !frame.is_absent {
                self.slots.judge(frame.slots, &frame.plan, judge, &cursor.pinned(tag, tag));
            }
            self.slots.close(frame.slots);
            self.cursor.reader.release(tag);
        }
        self.cursor.leave();
    }

    /// The innermost element's value is complete, or a child has shown that it has none.
    #[inline]
    fn conclude_value(&mut self, ending: Ending) {
        if std::mem::replace(&mut self.gathering, Gathering::Not) == Gathering::Not {
            return;
        }
        let [outer @ .., frame] = self.frames.as_slice() else { return };
        let has_child = ending == Ending::Child;
        let is_blank = !has_child && trim(&self.value).is_empty();
        // One that claims to be nil or a reference, and yet has content, is judged by its content.
        let is_absent = frame.is_absent && is_blank;
        let is_value = is_absent
            || !(has_child || (is_blank && matches!(frame.plan.values, Values::Elements)));
        let preset = match frame.assigned {
            Assigned::Declared(id) if self.value.is_empty() => {
                self.bound.schema.element(id).preset.as_ref()
            }
            _ => None,
        };
        let text = if is_absent || !is_value {
            ""
        } else {
            preset.map_or(&*self.value, |preset| &preset.value.text)
        };
        let content = Content { text, value_type: frame.plan.values.type_of(text), is_value };
        if let Some(parent) = outer.last() {
            self.slots.fill(parent.slots, content);
        }
        let Some(pins) = frame.pins.filter(|_| !is_absent) else { return };
        let node = self
            .cursor
            .pinned(pins.tag, if is_blank || has_child { pins.tag } else { pins.content });
        judge_element(&mut self.judge, &frame.plan, self.cli.bindings(), content, &node);
        if frame.plan.is_enumerated && self.structure.is_none() && is_value && preset.is_none() {
            let scene = &mut Scene { judge: &mut self.judge, node: &node, around: &self.cursor };
            check_enumerated(frame.plan.type_id, text, &mut self.gathered, scene);
        }
    }
}

#[inline]
fn show_structure<'a>(
    structure: &mut Structure<'a>,
    start: ElementStart<'_>,
    cursor: &Cursor<'a>,
    judge: &mut Judge<'a>,
) -> Soundness {
    let element = cursor.element();
    let soundness = structure.start(start, &mut Scene { judge, node: &element, around: cursor });
    for attribute in cursor.reader.attributes() {
        let node = cursor.attribute(attribute.name.raw, attribute.mark);
        structure.attribute(
            attribute.name,
            attribute.value,
            &mut Scene { judge, node: &node, around: cursor },
        );
    }
    structure.end_attributes(&mut Scene { judge, node: &element, around: cursor });
    soundness
}

/// Says what there is to say about few elements.
struct Remarker<'r, 'a> {
    cursor: &'r Cursor<'a>,
    judge: &'r mut Judge<'a>,
    remarks: &'r mut Remarks,
}

impl Remarker<'_, '_> {
    /// What a finding about the structure has explained is not said again.
    #[inline]
    fn remark(self, assigned: Assigned, plan: &Plan, marks: Marks<'_>, soundness: Soundness) {
        let Self { cursor, judge, remarks } = self;
        let (bound, name, node) = (judge.bound(), cursor.reader.name(), cursor.element());
        let is_news = soundness == Soundness::Sound;
        if marks.is_nil()
            && is_news
            && !plan.bindings.is_empty()
            && matches!(assigned, Assigned::Declared(id) if !bound.schema.element(id).is_nillable)
        {
            judge.report(&node, not_nillable(name.raw));
        }
        if let Some(binding) = plan.unreached.filter(|_| !marks.is_absent()) {
            remarks.unreached(binding, judge, &node);
        }
        if plan.is_capped {
            remarks.capped_model(plan.type_id, judge, &node);
        }
        if bound.vocabulary.cli_version(name.namespace_id).is_some() {
            judge.report(&node, cli_element(name.raw));
        } else if assigned == Assigned::Undeclared && is_news && !bound.bindings.is_empty() {
            remarks.undeclared_element(name, judge, &node);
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
