//! A content model with its groups written out, and the ways from one of its leaves to another.
//!
//! Counts are not written out, so a large `maxOccurs` costs nothing.

use crate::schema::model::{ElementId, Model, Particle, Term};
use crate::schema::syntax::{Compositor, Occurs, Wildcard};
use crate::source::with_stack;
use crate::xml::NameId;

/// The most steps that writing a model out may take. Groups that each use another twice make millions.
const BUDGET: usize = 1_000_000;

/// So many leaves have their near followers worked out ahead.
const NOTED_LEAVES: usize = 256;

pub(super) const UNBOUNDED: u32 = u32::MAX;

/// What one leaf of a content model takes.
#[derive(Debug)]
pub(crate) enum Takes {
    Element(ElementId),
    /// An element that no document declares.
    Missing(NameId),
    Any(Wildcard),
    /// Whatever a missing group or base type might have allowed.
    Unknown,
}

#[derive(Debug)]
pub(super) struct Leaf {
    pub takes: Takes,
    /// The parts that hold it, from the whole model down to itself.
    pub path: Vec<usize>,
    /// The least depth of a part that can start with it.
    first_from: usize,
    /// The least depth of a part that can end with it.
    last_from: usize,
    /// A bit for each of the next leaves, this one first, that can follow it.
    followers: u64,
}

/// One particle.
#[derive(Debug, Default)]
pub(super) struct Part {
    /// 0 if its term can be empty, since empty rounds then make up the count.
    pub min: u32,
    pub max: u32,
    /// In a sequence, its position, and that of the last sibling which can come next.
    position: usize,
    reach: usize,
    can_start_parent: bool,
    can_end_parent: bool,
}

/// A member of an `all` group, which the outline has as a choice that repeats.
#[derive(Debug)]
pub(super) struct AllMember {
    pub part: usize,
    pub occurs: Occurs,
    /// Whether the whole group can be left out.
    pub is_group_optional: bool,
}

/// How one child follows another.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// How many parts of the path stay open.
    pub kept: usize,
    /// Whether the last of those starts another round.
    pub repeats: bool,
}

#[derive(Debug, Default)]
pub(super) struct Outline {
    pub parts: Vec<Part>,
    pub leaves: Vec<Leaf>,
    pub all_members: Vec<AllMember>,
}

const ONCE: Occurs = Occurs { min: 1, max: Some(1) };
const ANY_NUMBER: Occurs = Occurs { min: 0, max: None };

/// What a type's own particles follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Opening {
    #[default]
    Nothing,
    /// The content of `xs:anyType`, or of a type that is missing.
    Anything,
}

struct Unfolder<'a> {
    outline: Outline,
    path: Vec<usize>,
    steps: usize,
    schema: &'a Model,
}

impl Outline {
    /// `None` if it is too large.
    pub fn of(opening: Opening, sequence: &[&Particle], schema: &Model) -> Option<Self> {
        let mut unfolder =
            Unfolder { outline: Self::default(), path: Vec::new(), steps: 0, schema };
        unfolder.part(ONCE, |unfolder| {
            let mut parts = Vec::new();
            if opening == Opening::Anything {
                parts.push(unfolder.leaf(ANY_NUMBER, Takes::Unknown)?);
            }
            for particle in sequence {
                parts.push(unfolder.particle(particle, particle.occurs)?);
            }
            Some(unfolder.outline.chain(&parts))
        })?;
        let Self { parts, leaves, .. } = &mut unfolder.outline;
        for leaf in leaves {
            let highest = |holds: fn(&Part) -> bool| {
                leaf.path.iter().rposition(|&part| !holds(&parts[part])).unwrap_or(0)
            };
            let (first_from, last_from) =
                (highest(|part| part.can_start_parent), highest(|part| part.can_end_parent));
            leaf.first_from = first_from;
            leaf.last_from = last_from;
        }
        unfolder.outline.note_followers();
        Some(unfolder.outline)
    }

    fn note_followers(&mut self) {
        for from in 0..self.leaves.len().min(NOTED_LEAVES) {
            for to in (from..self.leaves.len()).take(u64::BITS as usize) {
                if self.moves(from, to).next().is_some() {
                    self.leaves[from].followers |= 1 << (to - from);
                }
            }
        }
    }

    /// Whether there are any [moves](Self::moves).
    #[inline]
    pub fn can_follow(&self, from: usize, to: usize) -> bool {
        let ahead = to.wrapping_sub(from);
        let is_noted = ahead < u64::BITS as usize && self.leaves[from].followers >> ahead & 1 == 1;
        is_noted || self.moves(from, to).next().is_some()
    }

    /// Makes these parts a sequence, and says whether it can be empty.
    fn chain(&mut self, sequence: &[usize]) -> bool {
        let first_required = sequence.iter().position(|&part| self.parts[part].min > 0);
        let mut next_required = None;
        for (position, &number) in sequence.iter().enumerate().rev() {
            let part = &mut self.parts[number];
            part.position = position;
            part.reach = next_required.unwrap_or(sequence.len());
            part.can_start_parent = first_required.is_none_or(|first| position <= first);
            part.can_end_parent = next_required.is_none();
            if part.min > 0 {
                next_required = Some(position);
            }
        }
        first_required.is_none()
    }

    pub fn can_be_empty(&self) -> bool {
        self.parts[0].min == 0
    }

    /// Whether some part must be counted beyond "once" and "any number".
    pub fn has_counts(&self) -> bool {
        self.parts.iter().any(|part| part.min > 1 || (part.max > 1 && part.max != UNBOUNDED))
    }

    #[inline]
    pub fn can_start(&self, leaf: usize) -> bool {
        self.leaves[leaf].first_from == 0
    }

    #[inline]
    pub fn can_end(&self, leaf: usize) -> bool {
        self.leaves[leaf].last_from == 0
    }

    /// The ways in which a child at `to` can follow one at `from`, if the counts allow.
    #[inline]
    pub fn moves(&self, from: usize, to: usize) -> impl Iterator<Item = Move> {
        let (from, to) = (&self.leaves[from], &self.leaves[to]);
        let shared = from.path.iter().zip(&to.path).take_while(|(a, b)| a == b).count();
        let highest = from.last_from.max(to.first_from);
        let goes_on = match (from.path.get(shared), to.path.get(shared)) {
            (Some(&earlier), Some(&later)) => {
                let (earlier, later) = (&self.parts[earlier], &self.parts[later]);
                highest <= shared
                    && earlier.position < later.position
                    && later.position <= earlier.reach
            }
            _ => false,
        };
        let onward = goes_on.then_some(Move { kept: shared, repeats: false });
        let rounds = (highest..shared).rev().filter(|&depth| self.parts[to.path[depth]].max > 1);
        onward.into_iter().chain(rounds.map(|depth| Move { kept: depth + 1, repeats: true }))
    }
}

impl Unfolder<'_> {
    /// Adds a part. `fill` adds what it holds, and says whether that can be empty.
    fn part(
        &mut self,
        occurs: Occurs,
        fill: impl FnOnce(&mut Self) -> Option<bool>,
    ) -> Option<usize> {
        self.steps += 1 + self.path.len();
        if self.steps > BUDGET {
            return None;
        }
        let number = self.outline.parts.len();
        let max = occurs.max.unwrap_or(UNBOUNDED);
        self.outline.parts.push(Part {
            max,
            can_start_parent: true,
            can_end_parent: true,
            ..Part::default()
        });
        self.path.push(number);
        let can_be_empty = with_stack(|| fill(self))?;
        self.path.pop();
        self.outline.parts[number].min = if can_be_empty { 0 } else { occurs.min };
        Some(number)
    }

    fn leaf(&mut self, occurs: Occurs, takes: Takes) -> Option<usize> {
        self.part(occurs, |unfolder| {
            unfolder.outline.leaves.push(Leaf {
                takes,
                path: unfolder.path.clone(),
                first_from: 0,
                last_from: 0,
                followers: 0,
            });
            Some(false)
        })
    }

    fn particles<'p>(
        &mut self,
        particles: impl IntoIterator<Item = &'p Particle>,
    ) -> Option<Vec<usize>> {
        particles.into_iter().map(|particle| self.particle(particle, particle.occurs)).collect()
    }

    fn particle(&mut self, particle: &Particle, occurs: Occurs) -> Option<usize> {
        let schema = self.schema;
        match &particle.term {
            Term::Element(id) => self.leaf(occurs, Takes::Element(*id)),
            Term::MissingElement(name) => self.leaf(occurs, Takes::Missing(*name)),
            Term::Any(wildcard) => self.leaf(occurs, Takes::Any(Wildcard::clone(wildcard))),
            Term::MissingGroup(_) => self.leaf(ANY_NUMBER, Takes::Unknown),
            Term::Group(group) => match &schema.groups[group.index()].content {
                Some(all @ Particle { term: Term::Compound(Compositor::All, _), .. }) => {
                    self.particle(all, occurs)
                }
                content => self.sequence(occurs, content),
            },
            Term::Compound(Compositor::Sequence, inner) => self.sequence(occurs, inner),
            Term::Compound(Compositor::Choice, inner) => self.part(occurs, |unfolder| {
                let parts = unfolder.particles(inner)?;
                Some(parts.iter().any(|&part| unfolder.outline.parts[part].min == 0))
            }),
            Term::Compound(Compositor::All, inner) => self.part(ANY_NUMBER, |unfolder| {
                for member in inner {
                    let part = unfolder.particle(member, ONCE)?;
                    let is_group_optional = occurs.min == 0;
                    unfolder.outline.all_members.push(AllMember {
                        part,
                        occurs: member.occurs,
                        is_group_optional,
                    });
                }
                Some(true)
            }),
        }
    }

    fn sequence<'p>(
        &mut self,
        occurs: Occurs,
        particles: impl IntoIterator<Item = &'p Particle>,
    ) -> Option<usize> {
        self.part(occurs, |unfolder| {
            let parts = unfolder.particles(particles)?;
            Some(unfolder.outline.chain(&parts))
        })
    }
}
