//! What the keys and values of a JSON message are to one schema.

use std::borrow::Cow;
use std::iter::successors;
use std::rc::Rc;

use super::constructs::{UnappliedConstruct, UnappliedConstructs};
use super::key_role::{KeyElement, KeyRole, RoleInType};
use super::keys::{KeyCache, KeyMeaning, KeyName, Keyword};
use super::node::JsonNode;
use super::scope::ContextScope;
use crate::binding::BoundSchema;
use crate::driver::OnRecord;
use crate::finding::Fault;
use crate::json::{JsonKind, JsonToken, MapKeys, MemberTokens, plain_number};
use crate::schema::{Assigned, ContentKind, TypeId, ValueKind};
use crate::source::{Limit, with_stack};
use crate::value::Builtin;

/// Reads keys and values under the current context, by the schema of one root.
pub(super) struct KeyReader<'w, 'a, 't> {
    pub scope: &'w mut ContextScope<'a, 't>,
    pub bound: &'a BoundSchema,
    /// What was not applied in the values that have just been read.
    pub unapplied: UnappliedConstructs,
    cache: KeyCache<'a, 't>,
}

/// Takes one value of an attribute or a literal.
type TakeValue<'v, 't, W> = &'v mut dyn FnMut(&mut W, &JsonNode<'_, 't>) -> Result<(), Fault>;

impl AsMut<Self> for KeyReader<'_, '_, '_> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'w, 'a, 't> KeyReader<'w, 'a, 't> {
    pub fn new(scope: &'w mut ContextScope<'a, 't>, bound: &'a BoundSchema) -> Self {
        Self {
            scope,
            bound,
            unapplied: UnappliedConstructs::default(),
            cache: KeyCache::new(bound),
        }
    }

    #[inline(always)]
    pub fn meaning(&mut self, key: JsonToken<'t>) -> Rc<KeyMeaning> {
        self.cache.meaning(key, self.scope)
    }

    /// The role of a key with this value, in an object of the type `owner`.
    #[inline(always)]
    pub fn role(&self, named: &KeyName, value: JsonToken<'_>, owner: TypeId) -> KeyRole {
        let kind = value.kind();
        match named.last_role.get() {
            Some(last) if last.owner == owner && last.kind == kind => last.role,
            _ => {
                let role = self.find_role(named, kind, owner);
                named.last_role.set(Some(RoleInType { owner, kind, role }));
                role
            }
        }
    }

    #[inline(never)]
    fn find_role(&self, named: &KeyName, kind: JsonKind, owner: TypeId) -> KeyRole {
        let schema = &self.bound.schema;
        let is_cli = self.bound.known_namespaces.cli_version(named.namespace_id).is_some();
        let is_literal = named.is_literal;
        let content = || schema.content_summary(owner).content;
        if is_literal && content() == ContentKind::Simple {
            return KeyRole::Literal;
        }
        if let Some(name) = named.id {
            let element = schema.children(owner).local(name).or(schema.globals(name).element);
            let attributes = schema.attributes_of(owner);
            let is_attribute = kind != JsonKind::Object && attributes.named(name).is_some();
            match element.filter(|_| !is_attribute) {
                Some(id) => {
                    return KeyRole::Element(KeyElement {
                        assigned: Assigned::Declared(id),
                        name: Some(name),
                        on_record: OnRecord::No,
                    });
                }
                None if is_attribute || schema.globals(name).attribute.is_some() => {
                    return KeyRole::Attribute(attributes.declaration(name, schema));
                }
                None => {}
            }
        }
        match (is_cli, is_literal && content() == ContentKind::Mixed) {
            (true, _) => KeyRole::Attribute(None),
            (_, true) => KeyRole::Literal,
            _ => KeyRole::Undeclared,
        }
    }

    /// Whether a `@nest` holds only objects, to which no further context applies. Processors differ
    /// on what such a context means.
    pub fn is_plain_nest(&self, MemberTokens { key, value }: MemberTokens<'t>) -> bool {
        let json = self.scope.json;
        let is_plain = |item: JsonToken<'t>| {
            item.kind() == JsonKind::Object
                && json.members(item).all(|member| member.key.text() != "@context")
        };
        self.scope.context.form(&key.text()).is_none_or(|form| form.context.is_empty())
            && json.one_or_many(value).all(is_plain)
    }

    /// The value that an object such as `{"@value": 1}` stands for. An IRI such as `{"@id": "urn:a"}`
    /// is taken as its text, which is right only where `takes_iri`.
    fn wrapped_value(&mut self, object: JsonToken<'t>, takes_iri: bool) -> Option<JsonToken<'t>> {
        let (json, mut value) = (self.scope.json, None);
        for member in json.members(object) {
            match *self.meaning(member.key) {
                KeyMeaning::Keyword(keyword) if keyword.rejects(member.value) => return None,
                KeyMeaning::Keyword(keyword @ (Keyword::Value | Keyword::Items | Keyword::Id))
                    if value.is_none() =>
                {
                    if keyword == Keyword::Id && !takes_iri {
                        self.unapplied.add(UnappliedConstruct::ObjectAsValue);
                    }
                    value = Some(member.value)
                }
                KeyMeaning::Keyword(Keyword::Type) => {
                    let mut names = json.one_or_many(member.value);
                    if names.any(|name| self.meaning(name).schema_type(self.bound).is_some()) {
                        self.unapplied.add(UnappliedConstruct::Datatype);
                    }
                }
                KeyMeaning::Keyword(Keyword::Ignored) => {}
                _ => return None,
            }
        }
        value
    }

    /// Whether an array is one value, whose items are those of a list type.
    pub fn is_list_value(&self, array: JsonToken<'t>, of: TypeId) -> bool {
        let is_plain = |item: JsonToken<'_>| {
            !matches!(item.kind(), JsonKind::Object | JsonKind::Array | JsonKind::Null)
        };
        let schema = &self.bound.schema;
        schema.content_summary(of).content == ContentKind::Simple
            && schema.simple(of).datatype.is_list()
            && self.scope.json.items(array).all(is_plain)
    }

    /// A string, a boolean, a number or a list, as XML would spell it.
    #[inline]
    pub fn text_of(&self, value: JsonToken<'t>, values: &ValueKind) -> Result<Cow<'t, str>, Fault> {
        Ok(match value.kind() {
            JsonKind::Number => {
                let is_integer = |of: Builtin| {
                    successors(Some(of), |of| of.base()).any(|of| of == Builtin::Integer)
                };
                match values {
                    ValueKind::Atomic(of) if is_integer(of.builtin) => {
                        plain_number(value.raw, Builtin::Integer)
                    }
                    _ => plain_number(value.raw, Builtin::Decimal),
                }
            }
            JsonKind::Array => self.joined_items(value, values)?.into(),
            _ => value.text(),
        })
    }

    fn joined_items(&self, list: JsonToken<'t>, values: &ValueKind) -> Result<String, Fault> {
        let mut joined = String::new();
        for item in self.scope.json.items(list) {
            joined += if joined.is_empty() { "" } else { " " };
            joined += &self.text_of(item, values)?;
            // The five characters of 1e400 become 401 digits.
            let growth = joined.len().saturating_sub(2 * list.raw.len());
            let what = "this list, with its exponents written out,";
            self.scope.check_limit(Limit::ValueSize, growth, what, list)?;
        }
        Ok(joined)
    }

    /// Calls `take` with each value of `key`, an attribute or a literal, of which there should be one.
    #[inline]
    pub fn each_value(
        &mut self,
        key: JsonToken<'t>,
        node: &JsonNode<'_, 't>,
        of: TypeId,
        take: TakeValue<'_, 't, Self>,
    ) -> Result<(), Fault> {
        let is_object = node.value.kind() == JsonKind::Object;
        let Some(keys) = is_object.then(|| self.scope.context.form(&key.text())?.map).flatten()
        else {
            return self.each_unwrapped(node, of, take);
        };
        if keys != MapKeys::Labels {
            self.unapplied.add(UnappliedConstruct::MapKeys);
        }
        let mut entries = self.scope.json.members(node.value);
        entries.try_for_each(|entry| self.each_unwrapped(&node.showing(entry.value), of, take))
    }

    fn each_unwrapped(
        &mut self,
        node: &JsonNode<'_, 't>,
        of: TypeId,
        take: TakeValue<'_, 't, Self>,
    ) -> Result<(), Fault> {
        let json = self.scope.json;
        match node.value.kind() {
            JsonKind::Array if !self.is_list_value(node.value, of) => {
                json.items(node.value).try_for_each(|item| {
                    with_stack(|| self.each_unwrapped(&node.showing(item), of, take))
                })
            }
            JsonKind::Object => match self.wrapped_value(node.value, self.may_be_iri(of)) {
                Some(inner) => with_stack(|| self.each_unwrapped(&node.showing(inner), of, take)),
                // The object's own text is taken, which no list and hardly any type accepts.
                None => {
                    self.unapplied.add(UnappliedConstruct::ObjectAsValue);
                    take(self, node)
                }
            },
            _ => take(self, node),
        }
    }

    /// Whether a value of this type could be meant as an IRI.
    fn may_be_iri(&self, of: TypeId) -> bool {
        of == TypeId::ANY_SIMPLE
            || matches!(&self.bound.type_plan(of).values, ValueKind::Atomic(of) if of.builtin == Builtin::AnyUri)
    }
}
