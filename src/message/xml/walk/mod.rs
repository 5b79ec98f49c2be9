//! The walk over a message's elements: their types, and their values.

mod routine;
mod start_tag;

use super::cursor::Cursor;
use crate::binding::BoundSchema;
use crate::finding::Fault;
use crate::judge::{
    CliReader, Content, Judge, PlanRef, Remarks, Retyper, SlotSpan, Slots, Standing, judge_element,
};
use crate::schema::{Assigned, Fit, Placed, Progress, UsualChild, Values};
use crate::set::Set;
use crate::source::{Limit, Limits};
use crate::structure::{Scene, Structure, check_enumerated};
use crate::text::trim;
use crate::value::Gathered;
use crate::xml::{Event, NameId, Pin, Text};

const XOP: &str = "http://www.w3.org/2004/08/xop/include";

/// Where a root stands in its document.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub standing: Standing,
    pub is_enveloped: bool,
    pub has_attachments: bool,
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

impl<'a> Frame<'a> {
    #[inline]
    fn new(plan: PlanRef<'a>, assigned: Assigned) -> Self {
        Self {
            plan,
            assigned,
            children: Progress::default(),
            pins: None,
            slots: SlotSpan::default(),
            is_absent: false,
        }
    }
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

/// One root, and all that is under it.
pub(super) struct Walk<'w, 'r, 'a> {
    bound: &'a BoundSchema,
    limits: &'a Limits,
    cursor: &'w mut Cursor<'r>,
    judge: &'w mut Judge<'a>,
    setting: Setting,
    structure: Option<Structure<'a>>,
    cli: CliReader<'a>,
    retyper: Retyper,
    remarks: Remarks,
    slots: Slots,

    frames: Vec<Frame<'a>>,
    gathering: Gathering,
    value: String,
    /// Room for checking enumerations.
    gathered: Gathered,
}

impl<'w, 'r, 'a> Walk<'w, 'r, 'a> {
    pub fn new(
        set: &'a Set,
        cursor: &'w mut Cursor<'r>,
        judge: &'w mut Judge<'a>,
        setting: Setting,
    ) -> Self {
        let (bound, limits) = (judge.bound(), &set.registry.limits);
        Self {
            bound,
            limits,
            cursor,
            judge,
            setting,
            structure: set.judges_structure.then(|| Structure::new(limits)),
            cli: CliReader::new(bound),
            retyper: Retyper::default(),
            remarks: Remarks::default(),
            slots: Slots::default(),

            frames: Vec::new(),
            gathering: Gathering::Not,
            value: String::new(),
            gathered: Gathered::default(),
        }
    }

    /// The root's start tag has been read.
    #[inline(never)]
    pub fn run(&mut self) -> Result<(), Fault> {
        let mut event = Event::Start;
        loop {
            match event {
                Event::Start if self.setting.has_attachments && self.takes_attachment() => {
                    self.cursor.reader.skip_element()?
                }
                Event::Start => self.start()?,
                Event::Text => self.text()?,
                Event::End => self.end(),
                Event::Finish => return Ok(()),
            }
            self.judge.go_on()?;
            if self.frames.is_empty() {
                return Ok(());
            }
            event = self.cursor.reader.next_inline(self.wanted_text())?;
        }
    }

    #[inline]
    fn wanted_text(&self) -> Text {
        match &self.structure {
            _ if self.gathering != Gathering::Not => Text::Keep,
            Some(structure) if structure.ignores_space() => Text::SkipIndentation,
            Some(_) => Text::Keep,
            None => Text::Skip,
        }
    }

    /// Whether the element that has started is an `xop:Include` where binary content may stand.
    fn takes_attachment(&mut self) -> bool {
        let name = self.cursor.reader.name();
        let is_include = name.namespace == XOP && name.local == "Include";
        if !is_include || self.frames.is_empty() || self.gathering != Gathering::Not {
            return false;
        }
        self.structure
            .as_mut()
            .is_none_or(|structure| structure.take_attachment(&self.bound.schema))
    }

    #[inline]
    fn start(&mut self) -> Result<(), Fault> {
        if self.gathering != Gathering::Not {
            self.conclude_value(Ending::Child);
        }
        self.judge.note_namespace(self.cursor.reader.name().namespace_id);
        if let Some(&UsualChild { name, element, .. }) = self.place_foreseen() {
            self.cursor.enter(Some(name));
            return match self.routine(element) {
                Some(element) => {
                    self.pass_routine(element, Some(name));
                    Ok(())
                }
                None => self.pass_start_tag(Some(name), Placed::allowed(element)),
            };
        }
        self.start_unforeseen()
    }

    #[inline(never)]
    fn start_unforeseen(&mut self) -> Result<(), Fault> {
        let name = self.bound.schema.names.find_written(self.cursor.reader.name());
        let placed = self.place(name);
        // Each root of an envelope may have another schema, and so other ids, than its siblings.
        self.cursor.enter(name.filter(|_| !self.frames.is_empty()));
        if let Placed { assigned: Assigned::Declared(id), fit: Fit::Allowed } = placed
            && let Some(element) = self.routine(id)
        {
            self.pass_routine(element, name);
            return Ok(());
        }
        self.pass_start_tag(name, placed)
    }

    #[inline(never)]
    fn pass_start_tag(&mut self, name: Option<NameId>, placed: Placed<'a>) -> Result<(), Fault> {
        let frame = self.read_start_tag(name, placed)?;
        self.open(frame, name);
        if self.cursor.reader.take_plain_content() {
            self.text()?;
            self.end();
        }
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, mut frame: Frame<'a>, name: Option<NameId>) {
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
    }

    #[inline(always)]
    fn place_foreseen(&mut self) -> Option<&'a UsualChild> {
        let parent =
            self.frames.last_mut().filter(|parent| parent.assigned != Assigned::Skipped)?;
        parent.is_absent = false;
        let children = self.bound.schema.children(parent.plan.type_id);
        children.place_foreseen(&mut parent.children, self.cursor.reader.name())
    }

    /// What the parent's type makes of the element that has started.
    #[inline]
    fn place(&mut self, name: Option<NameId>) -> Placed<'a> {
        let schema = &self.bound.schema;

        if let Some(parent) = self.frames.last_mut() {
            parent.is_absent = false;
            if parent.assigned == Assigned::Skipped {
                return Placed { assigned: Assigned::Skipped, fit: Fit::Allowed };
            }
            if !parent.plan.has_global_children || self.structure.is_some() {
                let children = schema.children(parent.plan.type_id);
                if let Some(id) =
                    name.and_then(|name| children.place_plainly(&mut parent.children, name))
                {
                    return Placed::allowed(id);
                }
                let namespace = self.cursor.reader.name().namespace;
                return children.place(&mut parent.children, name, namespace, schema);
            }
        }
        let global = name.and_then(|name| schema.globals(name).element);
        let is_payload = self.frames.is_empty() && self.setting.standing == Standing::Payload;
        Placed {
            assigned: global.map_or(Assigned::Undeclared, Assigned::Declared),
            fit: if is_payload { Fit::Strict } else { Fit::Allowed },
        }
    }

    #[inline]
    fn text(&mut self) -> Result<(), Fault> {
        let (cursor, piece) = (&*self.cursor, self.cursor.reader.text());
        if let Some(structure) = &mut self.structure {
            structure.text(
                piece,
                &mut Scene { judge: self.judge, node: &cursor.text(), around: cursor },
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
        if self.gathering != Gathering::Not {
            self.conclude_value(Ending::EndTag);
        }
        if let Some(frame) = self.frames.pop()
            && let Some(Pins { tag, content }) = frame.pins
        {
            let (cursor, judge) = (&*self.cursor, &mut *self.judge);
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
    fn conclude_value(&mut self, ending: Ending) {
        self.gathering = Gathering::Not;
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
        judge_element(self.judge, &frame.plan, self.cli.bindings(), content, &node);
        if frame.plan.is_enumerated && self.structure.is_none() && is_value && preset.is_none() {
            let scene = &mut Scene { judge: self.judge, node: &node, around: &*self.cursor };
            check_enumerated(frame.plan.type_id, text, &mut self.gathered, scene);
        }
    }
}
