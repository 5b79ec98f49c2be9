//! A content model with its groups expanded, and the transitions between its leaves.
//!
//! Repeated particles are not expanded, so a large `maxOccurs` costs nothing.

use crate::schema::model::{ElementId, Model, Particle, Term};
use crate::schema::syntax::{Compositor, Occurs, Wildcard};
use crate::source::with_stack;
use crate::xml::NameId;

/// The most steps that expanding a model may take. Groups that each use another twice need
/// millions.
const MAX_EXPANSION_STEPS: usize = 1_000_000;

/// The `followers` are worked out for this many leaves.
const NOTED_LEAVES: usize = 256;

pub(super) const UNBOUNDED: u32 = u32::MAX;

/// The term of a leaf: what a child must be to match it.
#[derive(Debug)]
pub(crate) enum LeafTerm {
    Element(ElementId),
    /// An element that no document declares.
    Missing(NameId),
    Any(Wildcard),
    /// Whatever a missing group or base type might have allowed.
    Unknown,
}

/// An element or wildcard particle.
#[derive(Debug)]
pub(super) struct Leaf {
    pub term: LeafTerm,
    /// The particles that contain the leaf, from the whole model down to the leaf's own.
    pub path: Vec<usize>,
    /// The depth of the outermost particle that can start with this leaf.
    first_from: usize,
    /// The depth of the outermost particle that can end with this leaf.
    last_from: usize,
    /// Bit `n` is set if the leaf whose index is `n` higher can follow this leaf.
    followers: u64,
}

/// One particle of the expanded model.
#[derive(Debug, Default)]
pub(super) struct ParticleNode {
    /// 0 if the term can be empty, since empty iterations then satisfy `minOccurs`.
    pub min: u32,
    pub max: u32,
    /// The particle's index in its sequence.
    position: usize,
    /// The index of the last sibling that can come directly after this particle.
    reach: usize,
    can_start_parent: bool,
    can_end_parent: bool,
}

/// A member of an `all` group. The group itself is modelled as a repeating choice.
#[derive(Debug)]
pub(super) struct AllMember {
    pub particle: usize,
    pub occurs: Occurs,
    /// Whether the whole group can be left out.
    pub is_group_optional: bool,
}

/// A way for a child at one leaf to follow a child at another.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    /// How many particles of the first leaf's path stay open.
    pub kept: usize,
    /// Whether the innermost open particle starts another iteration.
    pub repeats: bool,
}

/// The particles of one type. Particle 0 is the whole model.
#[derive(Debug, Default)]
pub(super) struct ContentModel {
    pub particles: Vec<ParticleNode>,
    pub leaves: Vec<Leaf>,
    pub all_members: Vec<AllMember>,
}

const ONCE: Occurs = Occurs { min: 1, max: Some(1) };
const ANY_NUMBER: Occurs = Occurs { min: 0, max: None };

/// The inherited content that comes before a type's known particles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum InheritedContent {
    #[default]
    Nothing,
    /// The content of `xs:anyType`, or of a type that is missing.
    Anything,
}

/// Builds a `ContentModel`.
struct ContentModelBuilder<'a> {
    model: ContentModel,
    path: Vec<usize>,
    steps: usize,
    schema: &'a Model,
}

impl ContentModel {
    /// `None` if the expanded model would be too large.
    pub fn of(inherited: InheritedContent, sequence: &[&Particle], schema: &Model) -> Option<Self> {
        let mut builder =
            ContentModelBuilder { model: Self::default(), path: Vec::new(), steps: 0, schema };
        builder.add_particle(ONCE, |builder| {
            let mut parts = Vec::new();
            if inherited == InheritedContent::Anything {
                parts.push(builder.leaf(ANY_NUMBER, LeafTerm::Unknown)?);
            }
            for particle in sequence {
                parts.push(builder.particle(particle, particle.occurs)?);
            }
            Some(builder.model.make_sequence(&parts))
        })?;
        let Self { particles: parts, leaves, .. } = &mut builder.model;
        for leaf in leaves {
            let highest = |holds: fn(&ParticleNode) -> bool| {
                leaf.path.iter().rposition(|&part| !holds(&parts[part])).unwrap_or(0)
            };
            let (first_from, last_from) =
                (highest(|part| part.can_start_parent), highest(|part| part.can_end_parent));
            leaf.first_from = first_from;
            leaf.last_from = last_from;
        }
        builder.model.note_followers();
        Some(builder.model)
    }

    fn note_followers(&mut self) {
        for from in 0..self.leaves.len().min(NOTED_LEAVES) {
            for to in (from..self.leaves.len()).take(u64::BITS as usize) {
                if self.transitions(from, to).next().is_some() {
                    self.leaves[from].followers |= 1 << (to - from);
                }
            }
        }
    }

    /// Whether there is a transition between two leaves.
    #[inline]
    pub fn can_follow(&self, from: usize, to: usize) -> bool {
        let ahead = to.wrapping_sub(from);
        let is_noted = ahead < u64::BITS as usize && self.leaves[from].followers >> ahead & 1 == 1;
        is_noted || self.transitions(from, to).next().is_some()
    }

    /// Makes these particles a sequence, and returns whether the sequence can be empty.
    fn make_sequence(&mut self, sequence: &[usize]) -> bool {
        let first_required = sequence.iter().position(|&part| self.particles[part].min > 0);
        let mut next_required = None;
        for (position, &number) in sequence.iter().enumerate().rev() {
            let part = &mut self.particles[number];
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
        self.particles[0].min == 0
    }

    /// Whether some particle's iterations must be counted, beyond "once" and "any number".
    pub fn has_counts(&self) -> bool {
        self.particles.iter().any(|part| part.min > 1 || (part.max > 1 && part.max != UNBOUNDED))
    }

    #[inline]
    pub fn can_start(&self, leaf: usize) -> bool {
        self.leaves[leaf].first_from == 0
    }

    #[inline]
    pub fn can_end(&self, leaf: usize) -> bool {
        self.leaves[leaf].last_from == 0
    }

    /// The transitions from one leaf to another, regardless of iteration counts.
    #[inline]
    pub fn transitions(&self, from: usize, to: usize) -> impl Iterator<Item = Transition> {
        let (from, to) = (&self.leaves[from], &self.leaves[to]);
        let shared = from.path.iter().zip(&to.path).take_while(|(a, b)| a == b).count();
        let highest = from.last_from.max(to.first_from);
        let goes_on = match (from.path.get(shared), to.path.get(shared)) {
            (Some(&earlier), Some(&later)) => {
                let (earlier, later) = (&self.particles[earlier], &self.particles[later]);
                highest <= shared
                    && earlier.position < later.position
                    && later.position <= earlier.reach
            }
            _ => false,
        };
        let onward = goes_on.then_some(Transition { kept: shared, repeats: false });
        let rounds =
            (highest..shared).rev().filter(|&depth| self.particles[to.path[depth]].max > 1);
        onward.into_iter().chain(rounds.map(|depth| Transition { kept: depth + 1, repeats: true }))
    }
}

impl ContentModelBuilder<'_> {
    /// Adds a particle. `fill` adds its content, and returns whether that content can be empty.
    fn add_particle(
        &mut self,
        occurs: Occurs,
        fill: impl FnOnce(&mut Self) -> Option<bool>,
    ) -> Option<usize> {
        self.steps += 1 + self.path.len();
        if self.steps > MAX_EXPANSION_STEPS {
            return None;
        }
        let number = self.model.particles.len();
        let max = occurs.max.unwrap_or(UNBOUNDED);
        self.model.particles.push(ParticleNode {
            max,
            can_start_parent: true,
            can_end_parent: true,
            ..ParticleNode::default()
        });
        self.path.push(number);
        let can_be_empty = with_stack(|| fill(self))?;
        self.path.pop();
        self.model.particles[number].min = if can_be_empty { 0 } else { occurs.min };
        Some(number)
    }

    fn leaf(&mut self, occurs: Occurs, term: LeafTerm) -> Option<usize> {
        self.add_particle(occurs, |builder| {
            builder.model.leaves.push(Leaf {
                term,
                path: builder.path.clone(),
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
            Term::Element(id) => self.leaf(occurs, LeafTerm::Element(*id)),
            Term::MissingElement(name) => self.leaf(occurs, LeafTerm::Missing(*name)),
            Term::Any(wildcard) => self.leaf(occurs, LeafTerm::Any(Wildcard::clone(wildcard))),
            Term::MissingGroup(_) => self.leaf(ANY_NUMBER, LeafTerm::Unknown),
            Term::Group(group) => match &schema.groups[group.index()].content {
                Some(all @ Particle { term: Term::Compound(Compositor::All, _), .. }) => {
                    self.particle(all, occurs)
                }
                content => self.sequence(occurs, content),
            },
            Term::Compound(Compositor::Sequence, inner) => self.sequence(occurs, inner),
            Term::Compound(Compositor::Choice, inner) => self.add_particle(occurs, |builder| {
                let parts = builder.particles(inner)?;
                Some(parts.iter().any(|&part| builder.model.particles[part].min == 0))
            }),
            Term::Compound(Compositor::All, inner) => self.add_particle(ANY_NUMBER, |builder| {
                for member in inner {
                    let part = builder.particle(member, ONCE)?;
                    let is_group_optional = occurs.min == 0;
                    builder.model.all_members.push(AllMember {
                        particle: part,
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
        self.add_particle(occurs, |builder| {
            let parts = builder.particles(particles)?;
            Some(builder.model.make_sequence(&parts))
        })
    }
}
