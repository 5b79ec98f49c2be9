//! A content model as a nondeterministic automaton, for the few types that need one.

use hashbrown::HashSet;

use super::model::{ElementId, Model, Particle, Term};
use super::syntax::{Compositor, Wildcard};
use crate::source::with_stack;

/// The most steps that building may take. A larger model is served by names alone, which assigns
/// more declarations than a validator would, never fewer.
const BUDGET: usize = 100_000;

/// More optional occurrences than this count as unbounded, which only an invalid message can tell.
const COUNTED: u32 = 64;

#[derive(Debug)]
pub(super) enum Leaf {
    Element(ElementId),
    Any(Wildcard),
}

#[derive(Debug)]
enum Position {
    Take { leaf: Leaf, next: usize },
    Fork(Vec<usize>),
}

#[derive(Debug)]
pub(super) struct Automaton {
    states: Vec<Position>,
    start: usize,
}

/// The states that the children so far may have led to.
pub(super) type Positions = Vec<usize>;

struct Unfolder<'a> {
    states: Vec<Position>,
    steps: usize,
    schema: &'a Model,
}

impl Automaton {
    pub fn build(sequence: &[&Particle], schema: &Model) -> Option<Self> {
        let mut builder = Unfolder { states: vec![Position::Fork(Vec::new())], steps: 0, schema };
        let start =
            sequence.iter().rev().try_fold(0, |next, particle| builder.particle(particle, next))?;
        Some(Self { states: builder.states, start })
    }

    /// Takes a child if some particle can; an element goes before a wildcard, as in XSD 1.1.
    /// `takes` says what a leaf would make of the child.
    pub fn step<T>(
        &self,
        positions: &mut Option<Positions>,
        takes: impl Fn(&Leaf) -> Option<T>,
    ) -> Option<T> {
        let mut waiting = positions.clone().unwrap_or_else(|| vec![self.start]);
        let mut seen = HashSet::new();
        let (mut assigned, mut is_element, mut onward) = (None, false, Vec::new());
        while let Some(state) = waiting.pop() {
            match &self.states[state] {
                _ if !seen.insert(state) => {}
                Position::Fork(targets) => waiting.extend(targets.iter().rev()),
                Position::Take { leaf, next } => {
                    let leaf_is_element = matches!(leaf, Leaf::Element(_));
                    let Some(taken) = takes(leaf).filter(|_| leaf_is_element || !is_element) else {
                        continue;
                    };
                    if assigned.is_none() || leaf_is_element != is_element {
                        (assigned, is_element) = (Some(taken), leaf_is_element);
                        onward.clear();
                    }
                    onward.push(*next);
                }
            }
        }
        if assigned.is_some() {
            *positions = Some(onward);
        }
        assigned
    }
}

impl Unfolder<'_> {
    fn add(&mut self, state: Position) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    /// The state from which `particle` leads to `next`.
    fn particle(&mut self, particle: &Particle, next: usize) -> Option<usize> {
        let mut start = match particle.occurs.max.map(|max| max.saturating_sub(particle.occurs.min))
        {
            Some(optional @ ..=COUNTED) => (0..optional).try_fold(next, |later, _| {
                let once = self.term(&particle.term, later)?;
                Some(self.add(Position::Fork(vec![once, next])))
            })?,
            _ => self.repeat(next, |builder, again| builder.term(&particle.term, again))?,
        };
        for _ in 0..particle.occurs.min {
            start = self.term(&particle.term, start)?;
        }
        Some(start)
    }

    fn repeat(
        &mut self,
        next: usize,
        body: impl FnOnce(&mut Self, usize) -> Option<usize>,
    ) -> Option<usize> {
        let again = self.add(Position::Fork(Vec::new()));
        self.states[again] = Position::Fork(vec![body(self, again)?, next]);
        Some(again)
    }

    fn choice(&mut self, particles: &[Particle], next: usize) -> Option<usize> {
        let starts = particles
            .iter()
            .map(|particle| self.particle(particle, next))
            .collect::<Option<_>>()?;
        Some(self.add(Position::Fork(starts)))
    }

    fn term(&mut self, term: &Term, next: usize) -> Option<usize> {
        self.steps += 1;
        with_stack(|| match term {
            _ if self.steps > BUDGET => None,
            Term::Element(id) => Some(self.add(Position::Take { leaf: Leaf::Element(*id), next })),
            Term::Any(wildcard) => {
                Some(self.add(Position::Take { leaf: Leaf::Any(Wildcard::clone(wildcard)), next }))
            }
            Term::Group(group) => self.schema.groups[group.index()]
                .content
                .as_ref()
                .map_or(Some(next), |inner| self.particle(inner, next)),
            Term::Compound(Compositor::Sequence, inner) => {
                inner.iter().rev().try_fold(next, |next, particle| self.particle(particle, next))
            }
            Term::Compound(Compositor::Choice, inner) => self.choice(inner, next),
            // Each name stands once in an `all` group, so counting would change no assignment.
            Term::Compound(Compositor::All, inner) => {
                self.repeat(next, |builder, again| builder.choice(inner, again))
            }
        })
    }
}
