//! Where the objects of a message are that have an `@id` and some content, here called *parts*.
//!
//! The index takes a pass of its own over the message, so it is built only when a check needs it.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::key_reader::KeyReader;
use super::keys::{KeyMeaning, Keyword};
use super::members::ObjectMembers;
use super::node::{JsonNode, KeptStep, ValueForm};
use super::scope::{ContextId, ContextScope};
use crate::binding::BoundSchema;
use crate::finding::Fault;
use crate::json::{Coercion, JsonKind, JsonToken, MemberTokens};
use crate::schema::TypeId;
use crate::sink::FindingSink;
use crate::source::with_stack;

/// Two keyed hashes of an expanded `@id`, which a long prefix can make far longer than its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ObjectId([u64; 2]);

/// The parts of a message, by their `@id`.
#[derive(Default)]
pub(super) struct IdIndex<'t> {
    hashers: [RandomState; 2],
    /// Indexes into `parts`, since a hash table's empty slots take as much room as its full ones.
    by_id: HashMap<ObjectId, usize>,
    parts: Vec<ObjectsOfId<'t>>,
    /// The steps of the pointers to the parts.
    steps: Vec<KeptStep<'t>>,
    /// How many of `steps` the parts so far need.
    needed_steps: usize,
}

/// The parts that have one `@id`.
pub(super) struct ObjectsOfId<'t> {
    pub all: SmallVec<IdentifiedObject<'t>, 1>,
    /// The context of them all, if they have the same.
    pub context: Option<ContextId>,
    /// The key of them all, as it is written, if they have the same.
    pub key: Option<&'t str>,
}

/// One object with an `@id` and some content.
pub(super) struct IdentifiedObject<'t> {
    pub object: JsonToken<'t>,
    start: JsonToken<'t>,
    last_step: usize,
}

/// The pass that builds an [`IdIndex`].
struct IndexBuilder<'w, 'a, 't> {
    index: IdIndex<'t>,
    reader: KeyReader<'w, 'a, 't>,
    /// It is dropped, since the main walk reports on the same contexts.
    sink: FindingSink<'a>,
}

impl<'t> ObjectsOfId<'t> {
    pub fn other_than(&self, object: JsonToken<'t>) -> impl Iterator<Item = &IdentifiedObject<'t>> {
        self.all.iter().filter(move |part| part.object.start != object.start)
    }
}

impl<'t> IdIndex<'t> {
    pub fn build<'a>(of: &ContextScope<'a, 't>, bound: &'a BoundSchema) -> Result<Self, Fault> {
        let mut scope = ContextScope::new(of.set, of.source, of.json);
        let mut builder = IndexBuilder {
            index: Self::default(),
            reader: KeyReader::new(&mut scope, bound),
            sink: FindingSink::new(of.set, &bound.schema, Arc::clone(&of.set.policy)),
        };
        builder.visit(&JsonNode::top(of.source, of.json.root()), None)?;
        builder.reader.scope.check_work(of.json.root())?;
        Ok(builder.index)
    }

    pub fn identify(&self, id: JsonToken<'t>, scope: &ContextScope<'_, 't>) -> ObjectId {
        let written = id.text();
        let expanded = scope.context.expand_id(&written);
        ObjectId(self.hashers.each_ref().map(|hasher| hasher.hash_one(&*expanded)))
    }

    pub fn parts(&self, id: ObjectId) -> Option<&ObjectsOfId<'t>> {
        self.parts.get(*self.by_id.get(&id)?)
    }

    /// The element `node`, as it stands at `part`.
    pub fn node(&self, part: &IdentifiedObject<'t>, node: &JsonNode<'_, 't>) -> JsonNode<'_, 't> {
        node.elsewhere(&self.steps[..=part.last_step], part.start, part.object)
    }
}

impl<'t> IndexBuilder<'_, '_, 't> {
    /// `outer` is the step of the value around `node`.
    fn visit(&mut self, node: &JsonNode<'_, 't>, outer: Option<usize>) -> Result<(), Fault> {
        let (json, kind, step) =
            (self.reader.scope.json, node.value.kind(), self.index.steps.len());
        if !matches!(kind, JsonKind::Object | JsonKind::Array) {
            return Ok(());
        }
        self.index.steps.push(node.keep_step(outer));
        with_stack(|| match node.form {
            _ if kind == JsonKind::Array => (json.items(node.value).enumerate())
                .try_for_each(|(index, item)| self.visit(&node.item(index, item), Some(step))),
            // Only the key's own value can be a map.
            Some(form) if form.in_map.is_some() && node.is_value_of_its_key() => {
                json.members(node.value).try_for_each(|entry| {
                    self.visit(&node.wrapped(entry.key, entry.value), Some(step))
                })
            }
            _ => self.object(node, step),
        })?;
        self.index.steps.truncate(step.max(self.index.needed_steps));
        Ok(())
    }

    fn object(&mut self, node: &JsonNode<'_, 't>, step: usize) -> Result<(), Fault> {
        let mark = self.reader.scope.mark();
        let mut members = ObjectMembers::new(node.value);
        members.read(TypeId::ANY, &mut self.reader);
        let has_scoped_type =
            members.written_type.is_some() && self.reader.scope.context.has_forms();
        if members.has.context || has_scoped_type || self.reader.scope.is_scoped_at(node) {
            self.reader.scope.enter(node, &mut self.sink)?;
            self.reader.scope.enter_types(node, &mut self.sink)?;
            members.read(TypeId::ANY, &mut self.reader);
        }
        self.reader.scope.check_work(node.start)?;
        let has = members.has;
        if let Some(id) =
            members.id.filter(|_| has.value || has.children || has.attributes || has.separate_nest)
        {
            self.add(id, node, step);
        }
        match members.all_kept() {
            Some(kept) => kept
                .iter()
                .try_for_each(|found| self.member(found.member, &found.key, node, step))?,
            None => self.members(node, step)?,
        }
        self.reader.scope.leave(mark);
        Ok(())
    }

    fn members(&mut self, node: &JsonNode<'_, 't>, step: usize) -> Result<(), Fault> {
        self.reader.scope.json.members(node.value).try_for_each(|member| {
            let key = self.reader.meaning(member.key);
            self.member(member, &key, node, step)
        })
    }

    #[inline]
    fn member(
        &mut self,
        member: MemberTokens<'t>,
        key: &KeyMeaning,
        node: &JsonNode<'_, 't>,
        step: usize,
    ) -> Result<(), Fault> {
        if !matches!(member.value.kind(), JsonKind::Object | JsonKind::Array) {
            return Ok(());
        }
        let inner = node.member(member.key, member.value);
        match key {
            KeyMeaning::Keyword(Keyword::Context) => return Ok(()),
            KeyMeaning::Keyword(Keyword::Nest) if self.reader.is_plain_nest(member) => {
                return with_stack(|| self.nest(&inner, step));
            }
            _ => {}
        }
        let context = &self.reader.scope.context;
        match context.has_forms().then(|| context.form(&member.key.text())).flatten().as_deref() {
            None => self.visit(&inner, Some(step)),
            Some(term) if term.coercion == Some(Coercion::Json) => Ok(()),
            Some(term) => {
                let in_map = term.map.filter(|_| member.value.kind() == JsonKind::Object);
                self.visit(&inner.in_form(Some(&ValueForm { term, in_map })), Some(step))
            }
        }
    }

    /// The objects of a `@nest` are no parts, since their members count for the object around them.
    fn nest(&mut self, node: &JsonNode<'_, 't>, outer: usize) -> Result<(), Fault> {
        let step = self.index.steps.len();
        self.index.steps.push(node.keep_step(Some(outer)));
        for (index, object) in self.reader.scope.json.items(node.value).enumerate() {
            self.nest(&node.item(index, object), step)?;
        }
        self.members(node, step)?;
        self.index.steps.truncate(step.max(self.index.needed_steps));
        Ok(())
    }

    fn add(&mut self, id: JsonToken<'t>, node: &JsonNode<'_, 't>, step: usize) {
        let id = self.index.identify(id, self.reader.scope);
        let (context, key) = (Some(self.reader.scope.context_id), Some(node.key.raw));
        let IdIndex { by_id, parts, .. } = &mut self.index;
        let number = *by_id.entry(id).or_insert_with(|| {
            parts.push(ObjectsOfId { all: SmallVec::new(), context, key });
            parts.len() - 1
        });
        let parts = &mut parts[number];
        parts.context = context.filter(|_| parts.context == context);
        parts.key = key.filter(|_| parts.key == key);
        parts.all.push(IdentifiedObject { object: node.value, start: node.start, last_step: step });
        self.index.needed_steps = step + 1;
    }
}
