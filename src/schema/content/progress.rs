//! How far an element's children have come through its content model.
//!
//! Nested counts can leave several readings of the same children open, so all are followed.

use smallvec::{SmallVec, smallvec};

use super::outline::{Move, Outline, UNBOUNDED};

/// The most readings that are followed at once.
const READINGS: usize = 256;

/// One way to read the children so far.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Reading {
    leaf: usize,
    /// The round that each part of the leaf's path is in. Empty if the model has no counts.
    rounds: Vec<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// None before the first child.
    readings: SmallVec<[Reading; 1]>,
    extras: Option<Box<Extras>>,
}

/// What few elements need.
#[derive(Debug, Default)]
struct Extras {
    /// How often each member of an `all` group has come.
    taken: Vec<u32>,
    /// The leaves that a finding has named. What they would explain is not reported again.
    excused: Vec<usize>,
    /// Whether the readings became too many.
    is_lost: bool,
}

/// A content model, as progress through it needs it.
#[derive(Debug)]
pub(super) struct Course {
    pub outline: Outline,
    has_counts: bool,
}

impl Course {
    pub fn new(outline: Outline) -> Self {
        Self { has_counts: outline.has_counts(), outline }
    }

    /// A reading at `leaf`, in which the parts that are not `kept` are in their first round.
    fn reading(&self, leaf: usize, kept: &[u32]) -> Reading {
        let mut rounds = Vec::new();
        if self.has_counts {
            rounds.extend(kept);
            rounds.resize(self.outline.leaves[leaf].path.len(), 1);
        }
        Reading { leaf, rounds }
    }

    /// Whether the parts of the reading's path, from this depth down, have had enough rounds.
    fn can_leave(&self, reading: &Reading, depth: usize) -> bool {
        let mut rounds =
            self.outline.leaves[reading.leaf].path.iter().zip(&reading.rounds).skip(depth);
        rounds.all(|(&part, &round)| round >= self.outline.parts[part].min)
    }

    #[inline]
    fn follow(&self, from: &Reading, step: Move, leaf: usize) -> Option<Reading> {
        if !self.has_counts {
            return Some(Reading { leaf, rounds: Vec::new() });
        }
        if !self.can_leave(from, step.kept) {
            return None;
        }
        let mut next = self.reading(leaf, &from.rounds[..step.kept]);
        if step.repeats {
            let part = &self.outline.parts[self.outline.leaves[leaf].path[step.kept - 1]];
            let round = &mut next.rounds[step.kept - 1];
            if *round >= part.max {
                return None;
            }
            // Past its minimum, the rounds of an unbounded part are all alike.
            if part.max != UNBOUNDED || *round < part.min {
                *round += 1;
            }
        }
        Some(next)
    }

    /// Whether all that may follow `other` may follow `one`.
    fn covers(&self, one: &Reading, other: &Reading) -> bool {
        let parts =
            self.outline.leaves[one.leaf].path.iter().map(|&part| &self.outline.parts[part]);
        one.leaf == other.leaf
            && parts.zip(one.rounds.iter().zip(&other.rounds)).all(|(part, (&own, &others))| {
                own == others
                    || (own >= part.min && own < others)
                    || (part.max == UNBOUNDED && own > others)
            })
    }

    #[inline]
    fn keep(&self, new: Reading, readings: &mut SmallVec<[Reading; 1]>) {
        if !readings.iter().any(|known| self.covers(known, &new)) {
            readings.retain(|known| !self.covers(&new, known));
            readings.push(new);
        }
    }

    /// The member of an `all` group that holds the leaf.
    fn all_member(&self, leaf: usize) -> Option<usize> {
        let path = &self.outline.leaves[leaf].path;
        self.outline.all_members.iter().position(|member| path.contains(&member.part))
    }
}

impl Progress {
    /// Whether the rest of the children go unjudged, since they can be read in too many ways.
    pub fn is_lost(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.is_lost)
    }

    /// Where the last child stood, or else the first leaf.
    #[inline]
    pub(super) fn leaf(&self) -> usize {
        self.readings.first().map_or(0, |reading| reading.leaf)
    }

    fn taken(&self, member: usize) -> u32 {
        self.extras.as_ref().and_then(|extras| extras.taken.get(member).copied()).unwrap_or(0)
    }

    fn is_used_up(&self, leaf: usize, course: &Course) -> bool {
        course.all_member(leaf).is_some_and(|member| {
            course.outline.all_members[member]
                .occurs
                .max
                .is_some_and(|max| self.taken(member) >= max)
        })
    }

    /// Adds the readings in which the next child is at `leaf`, and says whether there are any.
    #[inline]
    fn read_at(&self, leaf: usize, course: &Course, next: &mut SmallVec<[Reading; 1]>) -> bool {
        if self.is_used_up(leaf, course) {
            return false;
        }
        let mut fits = self.readings.is_empty() && course.outline.can_start(leaf);
        if fits {
            next.push(course.reading(leaf, &[]));
        }
        for from in &self.readings {
            for step in course.outline.moves(from.leaf, leaf) {
                if let Some(reading) = course.follow(from, step, leaf) {
                    course.keep(reading, next);
                    fits = true;
                }
            }
        }
        fits
    }

    pub(super) fn allows(&self, leaf: usize, course: &Course) -> bool {
        self.read_at(leaf, course, &mut SmallVec::new())
    }

    /// [`Progress::take`] for one leaf, where nothing is counted. False leaves the rest to that.
    #[inline]
    pub(super) fn step_to(&mut self, leaf: usize, course: &Course) -> bool {
        let outline = &course.outline;
        if course.has_counts || !outline.all_members.is_empty() || self.extras.is_some() {
            return false;
        }
        match self.readings.as_mut_slice() {
            [] if outline.can_start(leaf) => {
                self.readings.push(Reading { leaf, rounds: Vec::new() })
            }
            [only] if outline.can_follow(only.leaf, leaf) => only.leaf = leaf,
            _ => return false,
        }
        true
    }

    /// Takes a child at any of these leaves, and returns the first at which it fits.
    #[inline]
    pub(super) fn take(
        &mut self,
        leaves: impl Iterator<Item = usize>,
        course: &Course,
    ) -> Option<usize> {
        let (mut next, mut first) = (SmallVec::new(), None);
        for leaf in leaves {
            if self.read_at(leaf, course, &mut next) {
                first.get_or_insert(leaf);
            }
        }
        let leaf = first?;
        self.readings = next;
        if self.readings.len() > READINGS {
            self.extras.get_or_insert_default().is_lost = true;
        }
        if let Some(member) = course.all_member(leaf) {
            let taken = &mut self.extras.get_or_insert_default().taken;
            taken.resize(course.outline.all_members.len(), 0);
            taken[member] = taken[member].saturating_add(1);
        }
        Some(leaf)
    }

    /// The leaves at which the next child may be.
    pub(super) fn expected(&self, course: &Course) -> Vec<usize> {
        (0..course.outline.leaves.len()).filter(|&leaf| self.allows(leaf, course)).collect()
    }

    fn excused(&self) -> &[usize] {
        self.extras.as_ref().map_or(&[], |extras| &extras.excused)
    }

    pub(super) fn excuse(&mut self, leaves: impl Iterator<Item = usize>) {
        let excused = &mut self.extras.get_or_insert_default().excused;
        excused.extend(leaves);
        excused.sort_unstable();
        excused.dedup();
    }

    /// Takes a child that does not fit, if a fault that was reported explains it: the child was
    /// named, or would follow one that was.
    pub(super) fn recover(&mut self, leaf: usize, course: &Course) -> bool {
        let follows = |&earlier: &usize| {
            earlier != leaf && course.outline.moves(earlier, leaf).next().is_some()
        };
        if self.excused().contains(&leaf) {
            return true;
        }
        if !self.excused().iter().any(follows) {
            return false;
        }
        let parts =
            course.outline.leaves[leaf].path.iter().map(|&part| &course.outline.parts[part]);
        let enough: Vec<_> = parts.map(|part| part.min.max(1)).collect();
        self.readings = smallvec![course.reading(leaf, &enough)];
        true
    }

    /// The leaves of which one must still come; `None` if the children may end here.
    #[inline]
    pub(super) fn lacking(&self, course: &Course) -> Option<Vec<usize>> {
        let outline = &course.outline;
        let can_end =
            |reading: &Reading| outline.can_end(reading.leaf) && course.can_leave(reading, 0);
        let is_complete = self.readings.iter().any(can_end)
            || (self.readings.is_empty() && outline.can_be_empty());
        if is_complete || self.is_lost() || self.excused().iter().any(|&leaf| outline.can_end(leaf))
        {
            return self.lacking_members(course);
        }
        let expected = self.expected(course);
        let is_reported =
            !expected.is_empty() && expected.iter().all(|leaf| self.excused().contains(leaf));
        (!is_reported).then_some(expected)
    }

    #[inline]
    fn lacking_members(&self, course: &Course) -> Option<Vec<usize>> {
        let members = &course.outline.all_members;
        if members.is_empty() {
            return None;
        }
        let has_begun = (0..members.len()).any(|member| self.taken(member) > 0);
        let is_short = |member: usize| {
            (has_begun || !members[member].is_group_optional)
                && self.taken(member) < members[member].occurs.min
        };
        let leaves = (0..course.outline.leaves.len()).filter(|leaf| !self.excused().contains(leaf));
        let lacking: Vec<_> =
            leaves.filter(|&leaf| course.all_member(leaf).is_some_and(is_short)).collect();
        (!lacking.is_empty()).then_some(lacking)
    }
}
