//! A compact set of byte strings, for the IDs and keys of a message.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

/// A member of a [`ByteSet`], by the order in which it was added.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MemberId(u32);

/// What [`ByteSet::insert`] found.
pub(super) enum Insertion {
    New(MemberId),
    Known(MemberId),
}

/// All members share one buffer, so a member costs about 12 bytes besides its own.
#[derive(Default)]
pub(super) struct ByteSet {
    members: Members,
    index: HashTable<MemberId>,
    hasher: DefaultHashBuilder,
}

/// The bytes of all members, end to end.
#[derive(Default)]
struct Members {
    bytes: Vec<u8>,
    /// Where each member ends. The `id-size` limit keeps these within 32 bits.
    ends: Vec<u32>,
}

impl Members {
    fn get(&self, MemberId(number): MemberId) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start as usize..self.ends[number as usize] as usize]
    }
}

impl ByteSet {
    /// The bytes charged to the `id-size` limit for a member, with room for the buffers to double.
    pub fn cost(member: &[u8]) -> usize {
        member.len() + 24
    }

    pub fn insert(&mut self, member: &[u8]) -> Insertion {
        let Self { members, index, hasher } = self;
        let entry = index.entry(
            hasher.hash_one(member),
            |&id| members.get(id) == member,
            |&id| hasher.hash_one(members.get(id)),
        );
        match entry {
            Entry::Occupied(known) => Insertion::Known(*known.get()),
            Entry::Vacant(free) => {
                let id = *free.insert(MemberId(members.ends.len() as u32)).get();
                members.bytes.extend_from_slice(member);
                members.ends.push(members.bytes.len() as u32);
                Insertion::New(id)
            }
        }
    }

    pub fn contains(&self, member: &[u8]) -> bool {
        let hash = self.hasher.hash_one(member);
        self.index.find(hash, |&id| self.members.get(id) == member).is_some()
    }

    pub fn get(&self, id: MemberId) -> &[u8] {
        self.members.get(id)
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = MemberId> + use<> {
        (0..self.members.ends.len() as u32).map(MemberId)
    }
}
