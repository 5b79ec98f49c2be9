//! The walk over a message's elements: their types, their values, and the bindings on them.

use std::io::Read;
use std::ops::{Deref, Range};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::attributes::Marks;
use super::cursor::{Anchor, Cursor, Node};
use super::judge::{Datum, Judge, Subject};
use super::remarks::Root;
use crate::binding::{BindingId, BoundSchema, Plan, RunTime};
use crate::finding::Fault;
use crate::matching::Query;
use crate::schema::{Assigned, ChildState, ElementId, TypeId, Values};
use crate::set::Set;
use crate::source::{Limit, Limits};
use crate::text::trim;
use crate::value::ValueType;
use crate::xml::{Event, NameId, Pin, Reader};

pub(super) enum PlanRef<'a> {
    Shared(&'a Plan),
    /// For an element with `xsi:type`.
    Retyped(Rc<Plan>),
}

impl Deref for PlanRef<'_> {
    type Target = Plan;

    #[inline]
    fn deref(&self) -> &Plan {
        match self {
            Self::Shared(plan) => plan,
            Self::Retyped(plan) => plan,
        }
    }
}

/// An open element.
struct Frame<'a> {
    plan: PlanRef<'a>,
    assigned: Assigned,
    children: ChildState,
    /// Its start tag, if it has bindings.
    tag: Option<Pin>,
    /// The slots of its complex bindings.
    slots: Range<usize>,
    /// Whether it is nilled or refers to another, and has shown no content so far.
    is_absent: bool,
}

/// One pair of a complex binding, which takes the value of the first child that fits.
#[derive(Default)]
struct Slot {
    name: Option<NameId>,
    state: SlotState,
    text: String,
    value_type: Option<ValueType>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SlotState {
    #[default]
    Open,
    /// The innermost element is the child that fills it.
    Filling,
    Filled,
    /// The child held elements.
    Valueless,
}

pub(super) struct Pass<'a> {
    pub bound: &'a BoundSchema,
    pub limits: &'a Limits,
    pub cursor: Cursor<'a>,
    pub judge: Judge<'a>,
    pub root: Option<Root>,
    /// The `cli` attributes of the innermost element.
    pub run_time: RunTime,
    /// The last list identifier that was found to be an absolute URI.
    pub absolute_identifier: String,
    pub retyped: HashMap<(ElementId, TypeId), Rc<Plan>>,
    frames: Vec<Frame<'a>>,
    /// Slots past `slots_in_use` keep their buffers for later elements.
    slots: Vec<Slot>,
    slots_in_use: usize,
    /// Where the innermost element's content starts, while its value is wanted.
    content: Option<Pin>,
    pub value: String,
    /// Hashes of the undeclared names and namespaces that have been looked into.
    pub undeclared: HashSet<u64>,
    /// Whether more were met than that set takes.
    pub has_more_undeclared: bool,
    /// The bindings that have been reported as not reaching a value.
    pub unreached: HashSet<BindingId>,
    /// The types that have been reported as too large to follow.
    capped: HashSet<TypeId>,
}

impl<'a> Pass<'a> {
    pub fn new(set: &'a Set, input: Box<dyn Read + 'a>, file: &'a str) -> Self {
        let limits = &set.registry.limits;
        Self {
            bound: &set.bound,
            limits,
            cursor: Cursor::new(Reader::new(input, file, limits, Some(&set.bound.schema.names))),
            judge: Judge::new(set),
            root: None,
            run_time: RunTime::default(),
            absolute_identifier: String::new(),
            retyped: HashMap::new(),
            frames: Vec::new(),
            slots: Vec::new(),
            slots_in_use: 0,
            content: None,
            value: String::new(),
            undeclared: HashSet::new(),
            has_more_undeclared: false,
            unreached: HashSet::new(),
            capped: HashSet::new(),
        }
    }

    pub fn run(&mut self) -> Result<(), Fault> {
        loop {
            match self.cursor.reader.next(self.content.is_some())? {
                Event::Start => self.start()?,
                Event::Text => self.text()?,
                Event::End => self.end(),
                Event::Finish => return Ok(()),
            }
        }
    }

    #[inline]
    fn start(&mut self) -> Result<(), Fault> {
        if self.content.is_some() {
            self.conclude_value(true);
        }
        let (bound, written) = (self.bound, self.cursor.reader.name());
        let name = written
            .namespace_id
            .and_then(|namespace| bound.schema.names.find(namespace, written.local));
        let is_in_cli_namespace = bound.vocabulary.cli_version(written.namespace_id).is_some();
        let assigned = self.assign(name);
        self.cursor.enter(name);
        let mut plan = PlanRef::Shared(match assigned {
            Assigned::Declared(id) => bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => bound.type_plan(TypeId::ANY),
        });
        self.run_time.clear();
        let has_attributes = self.cursor.reader.attribute_count() > 0 || !plan.defaults.is_empty();
        let marks =
            if has_attributes { self.attributes(assigned, &mut plan)? } else { Marks::default() };
        if self.frames.is_empty() {
            self.remember_root(assigned);
        }
        if marks.is_nil
            && !plan.bindings.is_empty()
            && matches!(assigned, Assigned::Declared(id) if !bound.schema.element(id).is_nillable)
        {
            self.not_nillable();
        }
        if let Some(binding) = plan.unreached.filter(|_| !marks.is_nil && !marks.is_reference) {
            self.unreached(binding, self.cursor.element());
        }
        if plan.is_capped && self.capped.insert(plan.type_id) {
            self.capped_model();
        }
        if is_in_cli_namespace {
            self.cli_element();
        } else if assigned == Assigned::Undeclared && !bound.bindings.is_empty() {
            self.undeclared_element();
        }

        let fills_slot = assigned != Assigned::Skipped && self.claim_slots(name, &plan);
        let wants_value = fills_slot || plan.has_simple_binding || !self.run_time.is_empty();
        let reader = &mut self.cursor.reader;
        let tag = (wants_value || plan.has_complex_binding).then(|| reader.pin(reader.tag_mark()));
        self.content = wants_value.then(|| reader.pin(reader.content_mark()));
        self.value.clear();
        let first_slot = self.slots_in_use;
        if plan.has_complex_binding {
            self.open_slots(&plan);
        }
        let slots = first_slot..self.slots_in_use;
        self.frames.push(Frame {
            plan,
            assigned,
            children: ChildState::default(),
            tag,
            slots,
            is_absent: marks.is_nil || marks.is_reference,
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
                return schema.children(parent.plan.type_id).assign(
                    &mut parent.children,
                    name,
                    self.cursor.reader.name().namespace,
                    schema,
                );
            }
        }
        name.and_then(|name| schema.globals(name).element)
            .map_or(Assigned::Undeclared, Assigned::Declared)
    }

    /// Rule 4-14: marks the parent's open slots that this child fills.
    #[inline]
    fn claim_slots(&mut self, name: Option<NameId>, plan: &Plan) -> bool {
        let Some(parent) = self.frames.last() else { return false };
        let mut fills_any = false;
        for slot in
            self.slots[parent.slots.clone()].iter_mut().filter(|slot| slot.state == SlotState::Open)
        {
            if slot.name == name || slot.name.is_some_and(|head| plan.group.contains(&head)) {
                slot.state = SlotState::Filling;
                fills_any = true;
            }
        }
        fills_any
    }

    fn open_slots(&mut self, plan: &Plan) {
        let pairs = plan.bindings.iter().flat_map(|&id| &self.bound.declared(id).pairs);
        for child in pairs.filter_map(|pair| pair.element.as_ref()) {
            if self.slots.len() == self.slots_in_use {
                self.slots.push(Slot::default());
            }
            let slot = &mut self.slots[self.slots_in_use];
            (slot.name, slot.state, slot.value_type) = (child.id, SlotState::Open, None);
            slot.text.clear();
            self.slots_in_use += 1;
        }
    }

    #[inline]
    fn text(&mut self) -> Result<(), Fault> {
        self.value.push_str(self.cursor.reader.text());
        match self.content {
            Some(content) if !self.limits.allows(Limit::ValueSize, self.value.len()) => {
                Err(self.limits.exceeded(
                    Limit::ValueSize,
                    "this bound value",
                    self.cursor.reader.pinned_place(content),
                ))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn end(&mut self) {
        if self.content.is_some() {
            self.conclude_value(false);
        }
        if let Some(frame) = self.frames.pop()
            && let Some(tag) = frame.tag
        {
            if !frame.slots.is_empty() && !frame.is_absent {
                self.judge_complex(&frame, tag);
            }
            self.slots_in_use = frame.slots.start;
            self.cursor.reader.release(tag);
        }
        self.cursor.leave();
    }

    /// The innermost element's value is complete, or a child has shown that it has none.
    fn conclude_value(&mut self, has_child: bool) {
        let (Some(content), [.., frame]) = (self.content.take(), self.frames.as_slice()) else {
            return;
        };
        let is_blank = !has_child && trim(&self.value).is_empty();
        // One that claims to be nil or a reference, and yet has content, is judged by its content.
        let is_absent = frame.is_absent && is_blank;
        let has_values =
            is_absent || !(has_child || (is_blank && frame.plan.values == Values::Elements));
        let default = match frame.assigned {
            Assigned::Declared(id) if self.value.is_empty() => {
                self.bound.schema.element(id).preset.as_ref().map(|preset| &*preset.value)
            }
            _ => None,
        };
        let text = if is_absent || !has_values { "" } else { default.unwrap_or(&self.value) };
        let value_type = frame.plan.values.type_of(text);

        let parent_slots =
            self.frames.iter().nth_back(1).map_or(0..0, |parent| parent.slots.clone());
        for slot in
            self.slots[parent_slots].iter_mut().filter(|slot| slot.state == SlotState::Filling)
        {
            slot.state = if has_values { SlotState::Filled } else { SlotState::Valueless };
            slot.value_type = value_type;
            slot.text.push_str(text);
        }
        let Some(tag) = frame.tag.map(Anchor::Pinned).filter(|_| !is_absent) else { return };
        let node = Node {
            tag,
            value: if is_blank || has_child { tag } else { Anchor::Pinned(content) },
            attribute: None,
        };
        let mut judge = |list: &str, column: &str, constraining: bool, declared| {
            let data = &[Datum { query: Query { column, value_type }, text }];
            self.judge.judge(
                &Subject {
                    list,
                    constraining,
                    declared,
                    data,
                    has_values,
                    is_complex: false,
                    node,
                },
                &mut self.cursor,
            );
        };
        for binding in self.run_time.bindings() {
            judge(binding.list(), binding.column(), binding.constraining(), None);
        }
        for &id in &frame.plan.bindings {
            let declared = self.bound.declared(id);
            if !declared.is_complex() {
                judge(&declared.list, &declared.pairs[0].column, declared.constraining, Some(id));
            }
        }
    }

    fn judge_complex(&mut self, frame: &Frame<'_>, tag: Pin) {
        let node = Node { tag: Anchor::Pinned(tag), value: Anchor::Pinned(tag), attribute: None };
        let mut slots = &self.slots[frame.slots.clone()];
        for &id in frame.plan.bindings.iter().filter(|&&id| self.bound.declared(id).is_complex()) {
            let declared = self.bound.declared(id);
            let (own, later) = slots.split_at(declared.pairs.len());
            slots = later;
            let pairs = declared.pairs.iter().zip(own);
            let data: Vec<_> = pairs
                .map(|(pair, slot)| Datum {
                    query: Query { column: &pair.column, value_type: slot.value_type },
                    text: &slot.text,
                })
                .collect();
            let has_values = own.iter().all(|slot| slot.state != SlotState::Valueless);
            let subject = Subject {
                list: &declared.list,
                constraining: declared.constraining,
                declared: Some(id),
                data: &data,
                is_complex: true,
                has_values,
                node,
            };
            self.judge.judge(&subject, &mut self.cursor);
        }
    }
}
