//! A first pass over an object's keys, since any of them can change how the others are read.

use std::rc::Rc;

use smallvec::SmallVec;

use super::constructs::{UnappliedConstruct, UnappliedConstructs};
use super::key_reader::KeyReader;
use super::key_role::KeyRole;
use super::keys::{KeyMeaning, Keyword};
use super::node::JsonNode;
use crate::json::{JsonKind, JsonToken, MemberTokens};
use crate::schema::TypeId;
use crate::source::with_stack;

/// How many of an object's members are kept for later passes. The others are classified again.
const KEPT: usize = 64;

/// A member, and its role in its object's type.
pub(super) struct ClassifiedMember<'t> {
    pub member: MemberTokens<'t>,
    pub key: Rc<KeyMeaning>,
    /// `None` for a keyword.
    pub role: Option<KeyRole>,
    /// Whether it is a `@nest` whose members are read as the object's own.
    is_plain_nest: bool,
}

/// The members of one object, with those that it has under `@nest`.
pub(super) struct ObjectMembers<'t> {
    object: JsonToken<'t>,
    owner: TypeId,
    kept: SmallVec<ClassifiedMember<'t>, 8>,
    pub has: MemberKinds,
    pub written_type: Option<JsonToken<'t>>,
    pub id: Option<JsonToken<'t>>,
    pub unapplied: UnappliedConstructs,
}

/// The kinds of key that an object has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct MemberKinds {
    pub context: bool,
    pub value: bool,
    pub repeated_value: bool,
    /// `@list` or `@set`, which also counts as a value.
    pub items: bool,
    pub attributes: bool,
    pub children: bool,
    /// Objects that are no children, as under `@graph`.
    pub nodes: bool,
    /// A `@nest` whose members are not read as the object's own.
    pub separate_nest: bool,
    pub repeated_type: bool,
}

impl<'t> ClassifiedMember<'t> {
    #[inline(always)]
    fn of(member: MemberTokens<'t>, owner: TypeId, reader: &mut KeyReader<'_, '_, 't>) -> Self {
        let key = reader.meaning(member.key);
        let (role, is_plain_nest) = match &*key {
            KeyMeaning::Name(named) => (Some(reader.role(named, member.value, owner)), false),
            KeyMeaning::Keyword(Keyword::Nest) => (None, reader.is_plain_nest(member)),
            KeyMeaning::Keyword(_) => (None, false),
        };
        Self { member, key, role, is_plain_nest }
    }

    #[inline]
    pub fn is_value(&self) -> bool {
        matches!(*self.key, KeyMeaning::Keyword(Keyword::Value | Keyword::Items))
            || matches!(self.role, Some(KeyRole::Literal))
    }
}

impl<'t> ObjectMembers<'t> {
    #[inline]
    pub fn new(object: JsonToken<'t>) -> Self {
        Self {
            object,
            owner: TypeId::ANY,
            kept: SmallVec::new(),
            has: MemberKinds::default(),
            written_type: None,
            id: None,
            unapplied: UnappliedConstructs::default(),
        }
    }

    /// A string that the context coerces to a reference.
    pub fn reference(id: JsonToken<'t>) -> Self {
        Self { id: Some(id), ..Self::new(id) }
    }

    /// Rule 13-6: such an object stands for the one that has its content.
    #[inline]
    pub fn is_reference(&self) -> bool {
        self.id.is_some() && !self.has.value && !self.has.children
    }

    /// Whether it is a graph object without an `@id` (JSON-LD 1.1, section 9.4).
    #[inline]
    pub fn are_only_nodes(&self) -> bool {
        let MemberKinds { nodes, children, value, separate_nest, .. } = self.has;
        nodes && !children && !value && !separate_nest && self.id.is_none()
    }

    #[inline]
    pub fn are_only_children(&self) -> bool {
        self.has == MemberKinds { children: true, ..MemberKinds::default() }
            && self.id.is_none()
            && self.written_type.is_none()
            && self.unapplied.is_empty()
    }

    /// The members that stand directly in the object, unless there are too many to keep.
    #[inline]
    pub fn all_kept(&self) -> Option<&[ClassifiedMember<'t>]> {
        (self.kept.len() < KEPT).then_some(&self.kept)
    }

    /// The member of an object that has nothing but `@list` or `@set`.
    #[inline]
    pub fn wrapped_items(&self) -> Option<MemberTokens<'t>> {
        if !self.has.items || self.has.repeated_value || self.kept.len() == KEPT {
            return None;
        }
        let mut items = None;
        for found in &self.kept {
            match *found.key {
                KeyMeaning::Keyword(Keyword::Items) => items = Some(found.member),
                KeyMeaning::Keyword(Keyword::Ignored | Keyword::Context) => {}
                _ => return None,
            }
        }
        items.filter(|_| self.unapplied.is_empty())
    }

    /// Reads the keys anew, as those of an object of the type `owner`.
    pub fn read(&mut self, owner: TypeId, reader: &mut KeyReader<'_, '_, 't>) {
        self.kept.clear();
        self.unapplied.clear();
        (self.owner, self.has) = (owner, MemberKinds::default());
        (self.written_type, self.id) = (None, None);
        for member in reader.scope.json.members(self.object) {
            let classified = ClassifiedMember::of(member, owner, reader);
            self.note(&classified, reader);
            if self.kept.len() < KEPT {
                self.kept.push(classified);
            }
        }
    }

    #[inline(always)]
    fn note(&mut self, found: &ClassifiedMember<'t>, reader: &mut KeyReader<'_, '_, 't>) {
        match (&*found.key, found.role) {
            (_, Some(KeyRole::Element(_) | KeyRole::Undeclared)) => self.has.children = true,
            (_, Some(KeyRole::Attribute(_))) => self.has.attributes = true,
            (KeyMeaning::Name(_), _) => self.note_value(),
            _ if found.is_plain_nest => self.note_nested(found.member.value, reader),
            (&KeyMeaning::Keyword(keyword), _) => self.note_keyword(keyword, found.member.value),
        }
    }

    #[inline]
    fn note_value(&mut self) {
        (self.has.repeated_value, self.has.value) = (self.has.value, true);
    }

    #[inline]
    fn note_keyword(&mut self, keyword: Keyword, value: JsonToken<'t>) {
        let differs =
            |earlier: Option<JsonToken<'_>>| earlier.is_some_and(|one| one.raw != value.raw);
        match keyword {
            _ if keyword.rejects(value) => self.unapplied.add(UnappliedConstruct::KeywordValue),
            Keyword::Context => self.has.context = true,
            Keyword::Id if value.kind() == JsonKind::Null => {}
            Keyword::Id => {
                if differs(self.id.replace(value)) {
                    self.unapplied.add(UnappliedConstruct::RepeatedKey);
                }
            }
            Keyword::Type => self.has.repeated_type |= differs(self.written_type.replace(value)),
            Keyword::Value | Keyword::Items => {
                self.has.items |= keyword == Keyword::Items;
                self.note_value();
            }
            Keyword::Nest => (self.has.nodes, self.has.separate_nest) = (true, true),
            Keyword::Nodes | Keyword::Annotation | Keyword::Reverse => self.has.nodes = true,
            Keyword::Ignored => {}
        }
    }

    #[cold]
    fn note_nested(&mut self, nest: JsonToken<'t>, reader: &mut KeyReader<'_, '_, 't>) {
        let json = reader.scope.json;
        for member in json.one_or_many(nest).flat_map(|object| json.members(object)) {
            let found = ClassifiedMember::of(member, self.owner, reader);
            with_stack(|| self.note(&found, reader));
        }
    }

    /// Calls `take` with each member in order, and the object that holds it: `node`, or one under
    /// `@nest`. `walk` holds the reader, and is lent back to `take`.
    #[inline]
    pub fn each<'w, 'a: 'w, W: AsMut<KeyReader<'w, 'a, 't>>, E>(
        &self,
        walk: &mut W,
        node: &JsonNode<'_, 't>,
        take: &mut impl FnMut(&mut W, &ClassifiedMember<'t>, &JsonNode<'_, 't>) -> Result<(), E>,
    ) -> Result<(), E>
    where
        't: 'w,
    {
        for found in &self.kept {
            if found.is_plain_nest {
                self.each_unkept(std::iter::once(found.member), walk, node, take)?;
            } else {
                take(walk, found, node)?;
            }
        }
        if self.kept.len() == KEPT {
            let rest = walk.as_mut().scope.json.members(self.object).skip(KEPT);
            self.each_unkept(rest, walk, node, take)?;
        }
        Ok(())
    }

    #[cold]
    fn each_unkept<'w, 'a: 'w, W: AsMut<KeyReader<'w, 'a, 't>>, E>(
        &self,
        members: impl Iterator<Item = MemberTokens<'t>>,
        walk: &mut W,
        node: &JsonNode<'_, 't>,
        take: &mut impl FnMut(&mut W, &ClassifiedMember<'t>, &JsonNode<'_, 't>) -> Result<(), E>,
    ) -> Result<(), E>
    where
        't: 'w,
    {
        let json = walk.as_mut().scope.json;
        for member in members {
            let found = ClassifiedMember::of(member, self.owner, walk.as_mut());
            if !found.is_plain_nest {
                take(walk, &found, node)?;
                continue;
            }
            let nest = node.member(member.key, member.value);
            for (index, object) in json.one_or_many(member.value).enumerate() {
                let holder =
                    if object.start == nest.value.start { nest } else { nest.item(index, object) };
                with_stack(|| self.each_unkept(json.members(object), walk, &holder, take))?;
            }
        }
        Ok(())
    }
}
