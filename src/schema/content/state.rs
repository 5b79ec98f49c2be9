//! How far an element's children have come through its content model.
//!
//! With nested counts, the same children can match in several ways, so all the ways are followed.

use smallvec::SmallVec;

use super::content_model::{ContentModel, Transition, UNBOUNDED};

/// The most interpretations that are followed at once.
const MAX_INTERPRETATIONS: usize = 256;

/// One way to match the children so far.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Interpretation {
    leaf: usize,
    /// The current iteration of each particle on the leaf's path. Empty if the model has no counts.
    iterations: SmallVec<u32, 4>,
}

/// The state of matching one element's children.
#[derive(Debug, Default)]
pub(crate) struct ContentState {
    /// Empty before the first child.
    interpretations: SmallVec<Interpretation, 1>,
    rare: Option<Box<RareState>>,
}

/// State that few elements need, kept apart so that `ContentState` stays small.
#[derive(Debug, Default)]
struct RareState {
    /// How often each member of an `all` group has occurred.
    occurrences: Vec<u32>,
    /// The leaves that a finding has named. Later faults that they explain are not reported.
    reported_leaves: Vec<usize>,
    /// Whether matching was given up, because there were too many interpretations.
    is_abandoned: bool,
}

/// A content model with the rules for counting iterations.
#[derive(Debug)]
pub(super) struct ContentAutomaton {
    pub model: ContentModel,
    has_counts: bool,
}

impl ContentAutomaton {
    pub fn new(model: ContentModel) -> Self {
        Self { has_counts: model.has_counts(), model }
    }

    /// An interpretation at `leaf`. `kept` has the iterations of the outer particles on its path.
    /// The remaining particles are in their first iteration.
    fn interpretation(&self, leaf: usize, kept: &[u32]) -> Interpretation {
        let mut iterations = SmallVec::new();
        if self.has_counts {
            iterations.extend(kept);
            iterations.resize(self.model.leaves[leaf].path.len(), 1);
        }
        Interpretation { leaf, iterations }
    }

    /// Whether the particles on the path, from this depth down, have reached their `minOccurs`.
    fn can_leave(&self, interpretation: &Interpretation, depth: usize) -> bool {
        let mut iterations = self.model.leaves[interpretation.leaf]
            .path
            .iter()
            .zip(&interpretation.iterations)
            .skip(depth);
        iterations.all(|(&particle, &iteration)| iteration >= self.model.particles[particle].min)
    }

    #[inline]
    fn follow(
        &self,
        from: &Interpretation,
        step: Transition,
        leaf: usize,
    ) -> Option<Interpretation> {
        if !self.has_counts {
            return Some(Interpretation { leaf, iterations: SmallVec::new() });
        }
        if !self.can_leave(from, step.kept) {
            return None;
        }
        let mut next = self.interpretation(leaf, &from.iterations[..step.kept]);
        if step.repeats {
            let particle = &self.model.particles[self.model.leaves[leaf].path[step.kept - 1]];
            let iteration = &mut next.iterations[step.kept - 1];
            if *iteration >= particle.max {
                return None;
            }
            // Past its minimum, the iterations of an unbounded particle are all alike.
            if particle.max != UNBOUNDED || *iteration < particle.min {
                *iteration += 1;
            }
        }
        Some(next)
    }

    /// Whether every continuation of `other` is also a continuation of `one`.
    fn subsumes(&self, one: &Interpretation, other: &Interpretation) -> bool {
        let particles = self.model.leaves[one.leaf]
            .path
            .iter()
            .map(|&particle| &self.model.particles[particle]);
        one.leaf == other.leaf
            && particles.zip(one.iterations.iter().zip(&other.iterations)).all(
                |(particle, (&own, &others))| {
                    own == others
                        || (own >= particle.min && own < others)
                        || (particle.max == UNBOUNDED && own > others)
                },
            )
    }

    /// Adds an interpretation, keeping only those that no other subsumes.
    #[inline]
    fn keep(&self, new: Interpretation, interpretations: &mut SmallVec<Interpretation, 1>) {
        if !interpretations.iter().any(|known| self.subsumes(known, &new)) {
            interpretations.retain(|known| !self.subsumes(&new, known));
            interpretations.push(new);
        }
    }

    /// The member of an `all` group that holds the leaf.
    fn all_member(&self, leaf: usize) -> Option<usize> {
        let path = &self.model.leaves[leaf].path;
        self.model.all_members.iter().position(|member| path.contains(&member.particle))
    }
}

impl ContentState {
    /// Whether the remaining children go unjudged, because there were too many interpretations.
    pub fn is_abandoned(&self) -> bool {
        self.rare.as_ref().is_some_and(|extras| extras.is_abandoned)
    }

    fn occurrences(&self, member: usize) -> u32 {
        self.rare.as_ref().and_then(|extras| extras.occurrences.get(member).copied()).unwrap_or(0)
    }

    fn is_used_up(&self, leaf: usize, automaton: &ContentAutomaton) -> bool {
        automaton.all_member(leaf).is_some_and(|member| {
            automaton.model.all_members[member]
                .occurs
                .max
                .is_some_and(|max| self.occurrences(member) >= max)
        })
    }

    /// Adds to `next` the interpretations in which the next child matches `leaf`, and returns
    /// whether there are any.
    #[inline]
    fn interpret_at(
        &self,
        leaf: usize,
        automaton: &ContentAutomaton,
        next: &mut SmallVec<Interpretation, 1>,
    ) -> bool {
        if self.is_used_up(leaf, automaton) {
            return false;
        }
        let mut fits = self.interpretations.is_empty() && automaton.model.can_start(leaf);
        if fits {
            next.push(automaton.interpretation(leaf, &[]));
        }
        for from in &self.interpretations {
            for step in automaton.model.transitions(from.leaf, leaf) {
                if let Some(interpretation) = automaton.follow(from, step, leaf) {
                    automaton.keep(interpretation, next);
                    fits = true;
                }
            }
        }
        fits
    }

    pub(super) fn allows(&self, leaf: usize, automaton: &ContentAutomaton) -> bool {
        self.interpret_at(leaf, automaton, &mut SmallVec::new())
    }

    /// A quick [`Self::advance`] for one leaf. If it returns false, nothing has changed, and the
    /// caller must use the full method.
    #[inline(always)]
    pub(super) fn step_to(&mut self, leaf: usize, automaton: &ContentAutomaton) -> bool {
        let model = &automaton.model;
        if automaton.has_counts || !model.all_members.is_empty() || self.rare.is_some() {
            return self.step_with_counts(leaf, automaton);
        }
        match self.interpretations.as_mut_slice() {
            [] if model.can_start(leaf) => {
                self.interpretations.push(Interpretation { leaf, iterations: SmallVec::new() })
            }
            [only] if model.can_follow(only.leaf, leaf) => only.leaf = leaf,
            _ => return false,
        }
        true
    }

    #[inline(never)]
    fn step_with_counts(&mut self, leaf: usize, automaton: &ContentAutomaton) -> bool {
        !self.is_abandoned() && self.advance(std::iter::once(leaf), automaton).is_some()
    }

    /// Advances over a child that could match any of these leaves, and returns the first that fits.
    #[inline]
    pub(super) fn advance(
        &mut self,
        leaves: impl Iterator<Item = usize>,
        automaton: &ContentAutomaton,
    ) -> Option<usize> {
        let (mut next, mut first) = (SmallVec::new(), None);
        for leaf in leaves {
            if self.interpret_at(leaf, automaton, &mut next) {
                first.get_or_insert(leaf);
            }
        }
        let leaf = first?;
        self.interpretations = next;
        if self.interpretations.len() > MAX_INTERPRETATIONS {
            self.rare.get_or_insert_default().is_abandoned = true;
        }
        if let Some(member) = automaton.all_member(leaf) {
            let taken = &mut self.rare.get_or_insert_default().occurrences;
            taken.resize(automaton.model.all_members.len(), 0);
            taken[member] = taken[member].saturating_add(1);
        }
        Some(leaf)
    }

    /// The leaves that the next child may match.
    pub(super) fn expected(&self, automaton: &ContentAutomaton) -> Vec<usize> {
        (0..automaton.model.leaves.len()).filter(|&leaf| self.allows(leaf, automaton)).collect()
    }

    fn reported_leaves(&self) -> &[usize] {
        self.rare.as_ref().map_or(&[], |extras| &extras.reported_leaves)
    }

    pub(super) fn mark_reported(&mut self, leaves: impl Iterator<Item = usize>) {
        let reported = &mut self.rare.get_or_insert_default().reported_leaves;
        reported.extend(leaves);
        reported.sort_unstable();
        reported.dedup();
    }

    /// Accepts an unexpected child if an earlier finding explains it: the finding named the child's
    /// leaf, or a leaf that the child can follow.
    pub(super) fn recover(&mut self, leaf: usize, automaton: &ContentAutomaton) -> bool {
        let follows = |&earlier: &usize| {
            earlier != leaf && automaton.model.transitions(earlier, leaf).next().is_some()
        };
        if self.reported_leaves().contains(&leaf) {
            return true;
        }
        if !self.reported_leaves().iter().any(follows) {
            return false;
        }
        let particles = automaton.model.leaves[leaf]
            .path
            .iter()
            .map(|&particle| &automaton.model.particles[particle]);
        let enough: Vec<_> = particles.map(|particle| particle.min.max(1)).collect();
        self.interpretations = SmallVec::from([automaton.interpretation(leaf, &enough)]);
        true
    }

    /// The leaves of which one must still be matched; `None` if the children may end here.
    #[inline(always)]
    pub(super) fn missing_leaves(&self, automaton: &ContentAutomaton) -> Option<Vec<usize>> {
        let model = &automaton.model;
        let can_end = |interpretation: &Interpretation| {
            model.can_end(interpretation.leaf) && automaton.can_leave(interpretation, 0)
        };
        let is_complete = self.interpretations.iter().any(can_end)
            || (self.interpretations.is_empty() && model.can_be_empty());
        if is_complete
            || self.is_abandoned()
            || self.reported_leaves().iter().any(|&leaf| model.can_end(leaf))
        {
            return (!model.all_members.is_empty()).then(|| self.missing_all_members(automaton))?;
        }
        self.unreported_expected(automaton)
    }

    #[cold]
    fn unreported_expected(&self, automaton: &ContentAutomaton) -> Option<Vec<usize>> {
        let expected = self.expected(automaton);
        let is_reported = !expected.is_empty()
            && expected.iter().all(|leaf| self.reported_leaves().contains(leaf));
        (!is_reported).then_some(expected)
    }

    #[inline(never)]
    fn missing_all_members(&self, automaton: &ContentAutomaton) -> Option<Vec<usize>> {
        let members = &automaton.model.all_members;
        let has_begun = (0..members.len()).any(|member| self.occurrences(member) > 0);
        let is_short = |member: usize| {
            (has_begun || !members[member].is_group_optional)
                && self.occurrences(member) < members[member].occurs.min
        };
        let leaves =
            (0..automaton.model.leaves.len()).filter(|leaf| !self.reported_leaves().contains(leaf));
        let missing: Vec<_> =
            leaves.filter(|&leaf| automaton.all_member(leaf).is_some_and(is_short)).collect();
        (!missing.is_empty()).then_some(missing)
    }
}
