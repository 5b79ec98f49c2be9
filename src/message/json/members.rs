//! A first pass over an object's keys, since any of them can change how the others are read.

use std::rc::Rc;

use smallvec::SmallVec;

use super::key_reader::{KeyReader, KeyRole};
use super::keys::{KeyMeaning, Keyword};
use crate::json::{JsonToken, MemberTokens};
use crate::schema::TypeId;

/// How many of an object's members are kept for later passes. The others are classified again.
const KEPT: usize = 64;

/// A member, and its role in its object's type.
pub(super) struct ClassifiedMember<'t> {
    pub member: MemberTokens<'t>,
    pub key: Rc<KeyMeaning>,
    /// `None` for a keyword.
    pub role: Option<KeyRole>,
}

/// The members of one object.
pub(super) struct ObjectMembers<'t> {
    object: JsonToken<'t>,
    owner: TypeId,
    kept: SmallVec<[ClassifiedMember<'t>; 8]>,
    pub has: MemberKinds,
    pub written_type: Option<JsonToken<'t>>,
}

/// The kinds of key that an object has.
#[derive(Clone, Copy, Default)]
pub(super) struct MemberKinds {
    pub context: bool,
    pub id: bool,
    pub value: bool,
    pub attributes: bool,
    pub children: bool,
    pub nodes: bool,
    pub repeated_type: bool,
}

impl<'t> ClassifiedMember<'t> {
    #[inline]
    fn of(member: MemberTokens<'t>, owner: TypeId, reader: &mut KeyReader<'_, '_, 't>) -> Self {
        let key = reader.meaning(member.key);
        let role = match &*key {
            KeyMeaning::Name(named) => Some(reader.role(named, member.value, owner)),
            KeyMeaning::Keyword(_) => None,
        };
        Self { member, key, role }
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
        }
    }

    /// Rule 13-6: such an object stands for the one that has its content.
    #[inline]
    pub fn is_reference(&self) -> bool {
        self.has.id && !self.has.value && !self.has.children
    }

    /// Reads the keys anew, as those of an object of the type `owner`.
    pub fn read(&mut self, owner: TypeId, reader: &mut KeyReader<'_, '_, 't>) {
        self.kept.clear();
        (self.owner, self.has, self.written_type) = (owner, MemberKinds::default(), None);
        for member in reader.scope.json.members(self.object) {
            let classified = ClassifiedMember::of(member, owner, reader);
            match (&*classified.key, classified.role) {
                (_, Some(KeyRole::Element(_) | KeyRole::Undeclared)) => self.has.children = true,
                (_, Some(KeyRole::Attribute(_))) => self.has.attributes = true,
                _ if classified.is_value() => self.has.value = true,
                (KeyMeaning::Keyword(Keyword::Context), _) => self.has.context = true,
                (KeyMeaning::Keyword(Keyword::Id), _) => self.has.id = true,
                (KeyMeaning::Keyword(Keyword::Type), _) => {
                    let earlier = self.written_type.replace(member.value);
                    self.has.repeated_type |=
                        earlier.is_some_and(|one| one.raw != member.value.raw);
                }
                (KeyMeaning::Keyword(Keyword::Nodes), _) => self.has.nodes = true,
                _ => {}
            }
            if self.kept.len() < KEPT {
                self.kept.push(classified);
            }
        }
    }

    /// Calls `take` with each member in order. `walk` holds the reader, and is lent back to `take`.
    #[inline]
    pub fn each<'w, 'a: 'w, W: AsMut<KeyReader<'w, 'a, 't>>, E>(
        &self,
        walk: &mut W,
        mut take: impl FnMut(&mut W, &ClassifiedMember<'t>) -> Result<(), E>,
    ) -> Result<(), E>
    where
        't: 'w,
    {
        for member in &self.kept {
            take(walk, member)?;
        }
        if self.kept.len() == KEPT {
            for member in walk.as_mut().scope.json.members(self.object).skip(KEPT) {
                let member = ClassifiedMember::of(member, self.owner, walk.as_mut());
                take(walk, &member)?;
            }
        }
        Ok(())
    }
}
