//! Objects that have one `@id` are one object (Naming and Design Rules 6.0, section 14.2.3).
//!
//! Each child is judged where it stands. So a join adds only what depends on the element: the
//! checks of its own value, and its complex bindings. It goes no deeper, and so cycles end. It is
//! made once for each `@id`, type and set of bindings, however many references there are.

use std::rc::Rc;

use hashbrown::HashMap;

use super::constructs::UnappliedConstruct;
use super::id_index::{IdIndex, ObjectId};
use super::key_role::KeyElement;
use super::members::ObjectMembers;
use super::node::JsonNode;
use super::walk::JsonWalk;
use crate::binding::{BindingId, BoundSchema};
use crate::driver::ElementValue;
use crate::finding::Fault;
use crate::json::{JsonKind, JsonToken};
use crate::schema::{ContentKind, TypeId};
use crate::sink::FindingSink;
use crate::source::SourceText;
use crate::structure::NoNamespaces;
use crate::xml::NameId;

/// What an object's `@id` means for its element.
pub(super) enum Join<'t> {
    /// The object is judged by itself.
    Alone,
    /// It is judged together with the other objects of this `@id`.
    With(Rc<IdIndex<'t>>, ObjectId),
    /// The same checks have been made at another of those objects.
    Judged,
    /// The others cannot be joined to it, and that is or will be on the record.
    Partial,
}

/// The joins of one message.
#[derive(Default)]
pub(super) struct Joins<'t> {
    index: Option<Rc<IdIndex<'t>>>,
    states: HashMap<JoinKey, CheckState<'t>>,
}

/// The checks that an element asks of the object with one `@id`.
#[derive(PartialEq, Eq, Hash)]
struct JoinKey {
    id: ObjectId,
    schema: *const BoundSchema,
    type_id: TypeId,
    bindings: Vec<BindingId>,
}

/// Whether the checks for one `JoinKey` have been made.
enum CheckState<'t> {
    Made,
    /// The reference that starts here could not make them. Its content may still get them in place.
    Pending(JsonToken<'t>),
}

/// How many of the elements that a binding's path names stand around the bound node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PathReach {
    Parent,
    Ancestor,
}

impl<'t> Joins<'t> {
    /// Records the references whose content never got their checks.
    pub fn finish(self, source: &'t SourceText, sink: &mut FindingSink<'_>) {
        let mut wanted: Vec<_> = (self.states.into_values())
            .filter_map(
                |state| if let CheckState::Pending(start) = state { Some(start) } else { None },
            )
            .collect();
        wanted.sort_by_key(|start| start.start);
        for start in wanted {
            UnappliedConstruct::UnjoinedContent.record(&source.place(start.span()), sink);
        }
    }
}

impl<'t> JsonWalk<'_, '_, 't> {
    pub fn id_index(&mut self) -> Result<Rc<IdIndex<'t>>, Fault> {
        if let Some(index) = &self.joins.index {
            return Ok(Rc::clone(index));
        }
        let index = IdIndex::build(self.reader.scope, self.driver.bound)?;
        Ok(Rc::clone(self.joins.index.insert(Rc::new(index))))
    }

    /// NDR 5.1: a type with simple content and no attributes is a datatype, and has no identity.
    pub fn is_datatype(&self, of: TypeId) -> bool {
        let schema = &self.driver.bound.schema;
        schema.content_summary(of).content == ContentKind::Simple
            && schema.attributes_of(of).allows_none()
    }

    /// `None` unless the path of some binding names the innermost element as an ancestor.
    #[inline]
    pub fn path_reach(&mut self) -> Option<PathReach> {
        let bound = self.driver.bound;
        let steps = self.path_steps.get_or_insert_with(|| path_steps(bound));
        if steps.is_empty() {
            return None;
        }
        self.driver
            .plan()
            .substitution_names
            .iter()
            .filter_map(|name| steps.get(name))
            .copied()
            .max()
    }

    /// Decides how the innermost element, whose object has this `id`, is judged.
    #[inline]
    pub fn join(
        &mut self,
        id: JsonToken<'t>,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<Join<'t>, Fault> {
        let (reach, plan) = (self.path_reach(), self.driver.plan());
        let is_coded = !plan.bindings.is_empty()
            || plan.is_enumerated
            || plan.needs_list
            || self.driver.has_run_time_binding();
        let lacks_value = members.is_reference()
            && self.driver.bound.schema.content_summary(plan.type_id).content
                == ContentKind::Simple;
        let needs_content = is_coded
            || self.driver.has_slots()
            || (lacks_value && self.driver.types.checks_value(false));
        let is_illegal_reference =
            lacks_value && node.value.kind() == JsonKind::Object && self.is_datatype(plan.type_id);
        if is_illegal_reference {
            UnappliedConstruct::SimpleReference.record(node, self.driver.sink());
        }
        if !needs_content && reach.is_none() {
            return Ok(Join::Alone);
        }
        let index = self.id_index()?;
        let id = index.identify(id, self.reader.scope);
        let others = index.parts(id).filter(|parts| parts.other_than(node.value).next().is_some());
        if let Some((reach, parts)) = reach.zip(others)
            && (reach == PathReach::Ancestor || parts.key != Some(node.key.raw))
        {
            UnappliedConstruct::UnjoinedContent.record(node, self.driver.sink());
        }
        if others.is_none() && members.is_reference() {
            if is_coded && !is_illegal_reference {
                UnappliedConstruct::MissingContent.record(node, self.driver.sink());
            }
            return Ok(Join::Alone);
        }
        Ok(if needs_content { self.join_once(index, id, members, node) } else { Join::Alone })
    }

    fn join_once(
        &mut self,
        index: Rc<IdIndex<'t>>,
        id: ObjectId,
        members: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Join<'t> {
        let (plan, schema) = (self.driver.plan(), self.driver.bound);
        let checks = JoinKey { id, schema, type_id: plan.type_id, bindings: plan.bindings.clone() };
        let is_made = matches!(self.joins.states.get(&checks), Some(CheckState::Made));
        // `JoinKey` does not tell run-time bindings apart, and each object may have its own.
        let has_run_time = self.driver.has_run_time_binding();
        let is_plain_reference =
            members.is_reference() && !(has_run_time && members.has.attributes);
        let others = index.parts(id).filter(|parts| parts.other_than(node.value).next().is_some());
        let join = match others {
            _ if is_made && (is_plain_reference || !has_run_time) => return Join::Judged,
            None => Join::Alone,
            Some(parts) if !has_run_time && parts.context == Some(self.reader.scope.context_id) => {
                Join::With(index, id)
            }
            Some(_) if is_plain_reference => {
                self.joins.states.entry(checks).or_insert(CheckState::Pending(node.start));
                return Join::Partial;
            }
            Some(_) => {
                UnappliedConstruct::UnjoinedContent.record(node, self.driver.sink());
                return Join::Partial;
            }
        };
        self.joins.states.insert(checks, CheckState::Made);
        join
    }

    /// Ends the innermost element, after the children of its own object.
    pub fn end_joined(
        &mut self,
        join: Join<'t>,
        element: KeyElement,
        own: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        match join {
            Join::Alone => {}
            Join::With(index, id) => return self.end_with_parts(&index, id, element, own, node),
            Join::Judged => self.driver.skip_complex_bindings(),
            Join::Partial => self.driver.skip_incomplete_bindings(),
        }
        self.driver.end(node, node, &NoNamespaces);
        Ok(())
    }

    fn end_with_parts(
        &mut self,
        index: &IdIndex<'t>,
        id: ObjectId,
        element: KeyElement,
        own: &ObjectMembers<'t>,
        node: &JsonNode<'_, 't>,
    ) -> Result<(), Fault> {
        self.driver.forget_run_time_bindings();
        // A finding about a reference is given where its content is.
        let mut content = (!own.is_reference()).then_some(*node);
        let mut has_value = own.has.value;
        for part in index.parts(id).into_iter().flat_map(|parts| parts.other_than(node.value)) {
            let (part, mut members) = (index.node(part, node), ObjectMembers::new(part.object));
            members.read(self.driver.plan().type_id, &mut self.reader);
            if members.has.value || members.has.children {
                content.get_or_insert(part);
            }
            if members.has.value {
                has_value = true;
                self.values(element, &members, &part)?;
            }
            if self.driver.has_slots() {
                self.supply_children(&members, &part)?;
            }
            if members.has.separate_nest {
                self.driver.skip_incomplete_bindings();
            }
        }
        let plan = self.driver.plan();
        match &content {
            None if plan.bindings.is_empty() && !plan.is_enumerated && !plan.needs_list => {}
            None => UnappliedConstruct::MissingContent.record(node, self.driver.sink()),
            Some(content) => {
                self.driver.mark_present();
                if !has_value && !own.has.separate_nest {
                    self.driver.value(ElementValue::Elements, content, &NoNamespaces)?;
                }
            }
        }
        let shown = content.as_ref().unwrap_or(node);
        self.driver.end(shown, shown, &NoNamespaces);
        Ok(())
    }
}

/// The elements that the paths of bindings name as ancestors.
#[cold]
fn path_steps(bound: &BoundSchema) -> HashMap<NameId, PathReach> {
    let mut steps = HashMap::new();
    for path in bound.bindings.iter().map(|binding| &binding.declaration.ancestors) {
        let reach = if path.len() > 1 { PathReach::Ancestor } else { PathReach::Parent };
        for name in path.iter().filter_map(|step| step.id) {
            let known = steps.entry(name).or_insert(reach);
            *known = reach.max(*known);
        }
    }
    steps
}
