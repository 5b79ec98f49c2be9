//! What an object's keys are. Any of them can change how the others are read.

use std::rc::Rc;

use smallvec::SmallVec;

use super::keys::{Key, Keyword};
use super::walk::{Role, Walk};
use crate::finding::Fault;
use crate::json::{Member, Token};
use crate::schema::TypeId;

/// So many of an object's members are kept for the passes that follow. Others are read again.
const KEPT: usize = 64;

/// A member, and what it is to its object's type.
pub(super) struct Part<'t> {
    pub member: Member<'t>,
    pub key: Rc<Key>,
    /// `None` for a keyword.
    pub role: Option<Role>,
}

pub(super) struct Survey<'t> {
    object: Token<'t>,
    owner: TypeId,
    kept: SmallVec<[Part<'t>; 8]>,
    pub has: Kinds,
    pub written_type: Option<Token<'t>>,
}

/// The kinds of key that an object has.
#[derive(Clone, Copy, Default)]
pub(super) struct Kinds {
    pub context: bool,
    pub id: bool,
    pub value: bool,
    pub attributes: bool,
    pub children: bool,
    pub nodes: bool,
    pub repeated_type: bool,
}

impl<'t> Part<'t> {
    #[inline]
    fn of(member: Member<'t>, owner: TypeId, walk: &mut Walk<'_, '_, 't>) -> Self {
        let key = walk.keys.meaning(member.key, walk.scope);
        let role = match &*key {
            Key::Named(named) => Some(walk.role(named, member.value, owner)),
            Key::Keyword(_) => None,
        };
        Self { member, key, role }
    }

    #[inline]
    pub fn is_value(&self) -> bool {
        matches!(*self.key, Key::Keyword(Keyword::Value | Keyword::Items))
            || matches!(self.role, Some(Role::Literal))
    }
}

impl<'t> Survey<'t> {
    #[inline]
    pub fn new(object: Token<'t>) -> Self {
        Self {
            object,
            owner: TypeId::ANY,
            kept: SmallVec::new(),
            has: Kinds::default(),
            written_type: None,
        }
    }

    /// Rule 13-6: such an object stands for the one that has its content.
    #[inline]
    pub fn is_reference(&self) -> bool {
        self.has.id && !self.has.value && !self.has.children
    }

    /// Reads the keys anew, as those of an object of the type `owner`.
    pub fn read(&mut self, owner: TypeId, walk: &mut Walk<'_, '_, 't>) {
        self.kept.clear();
        (self.owner, self.has, self.written_type) = (owner, Kinds::default(), None);
        for member in walk.scope.json.members(self.object) {
            let part = Part::of(member, owner, walk);
            match (&*part.key, part.role) {
                (_, Some(Role::Element(_) | Role::Undeclared)) => self.has.children = true,
                (_, Some(Role::Attribute(_))) => self.has.attributes = true,
                _ if part.is_value() => self.has.value = true,
                (Key::Keyword(Keyword::Context), _) => self.has.context = true,
                (Key::Keyword(Keyword::Id), _) => self.has.id = true,
                (Key::Keyword(Keyword::Type), _) => {
                    let earlier = self.written_type.replace(member.value);
                    self.has.repeated_type |=
                        earlier.is_some_and(|one| one.raw != member.value.raw);
                }
                (Key::Keyword(Keyword::Nodes), _) => self.has.nodes = true,
                _ => {}
            }
            if self.kept.len() < KEPT {
                self.kept.push(part);
            }
        }
    }

    #[inline]
    pub fn each<'w, 'a>(
        &self,
        walk: &mut Walk<'w, 'a, 't>,
        mut take: impl FnMut(&mut Walk<'w, 'a, 't>, &Part<'t>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for part in &self.kept {
            take(walk, part)?;
        }
        if self.kept.len() == KEPT {
            for member in walk.scope.json.members(self.object).skip(KEPT) {
                let part = Part::of(member, self.owner, walk);
                take(walk, &part)?;
            }
        }
        Ok(())
    }
}
