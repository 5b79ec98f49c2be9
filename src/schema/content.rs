//! Which declaration a child gets from its parent's type.
//!
//! Mostly its name decides. Only where two particles could take one name, or a wildcard skips,
//! does its position among its siblings matter, and then an automaton follows the children.

use hashbrown::{HashMap, HashSet};

use super::automaton::{Automaton, Leaf, Positions};
use super::model::{ElementId, Model, Particle, Term, TypeId, Variety};
use super::syntax::Wildcard;
use crate::xml::NameId;

/// What a child is to the schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assigned {
    Declared(ElementId),
    Undeclared,
    /// It is under a `skip` wildcard, and so is all that it holds.
    Skipped,
}

#[derive(Debug, Default)]
pub(crate) struct Children {
    /// The declarations that the content model names.
    elements: Vec<ElementId>,
    locals: HashMap<NameId, ElementId>,
    wildcards: Vec<Wildcard>,
    /// Whether it extends a type that allows anything, or that is missing.
    is_open: bool,
    automaton: Option<Automaton>,
    /// Whether position matters, but the content model is too large to follow.
    pub is_capped: bool,
}

/// How far an element's children have come. Most elements never need it.
#[derive(Debug, Default)]
pub(crate) struct ChildState(Option<Positions>);

impl Children {
    pub(super) fn of(id: TypeId, schema: &Model) -> Self {
        // An extension's content follows its base's; a restriction states all of its own.
        let mut chain = vec![schema.type_definition(id)];
        while let Some(base) =
            chain.last().filter(|last| last.is_extension).and_then(|last| last.base)
        {
            chain.push(schema.type_definition(base));
        }
        let is_open = chain.last().is_some_and(|root| matches!(root.variety, Variety::Unknown));
        let particles: Vec<_> =
            chain.iter().rev().filter_map(|definition| definition.particle.as_ref()).collect();
        let mut children = Self { is_open, ..Self::default() };
        schema.collect_children(&particles, &mut children);
        if schema.position_matters(&children) {
            children.automaton = Automaton::build(&particles, schema);
            children.is_capped = children.automaton.is_none();
        }
        children
    }
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty() && self.wildcards.is_empty() && !self.is_open
    }

    /// Whether each child simply gets the global declaration of its name, as in all of NIEM.
    pub fn are_global(&self) -> bool {
        self.locals.is_empty() && self.automaton.is_none()
    }

    /// A child that the content model does not expect here gets a local declaration of its name
    /// from the model, or else the global one.
    pub fn assign(
        &self,
        state: &mut ChildState,
        name: Option<NameId>,
        namespace: &str,
        schema: &Model,
    ) -> Assigned {
        let global = name.and_then(|name| schema.globals(name).element);
        let takes = |leaf: &Leaf| match leaf {
            Leaf::Element(id) if Some(schema.element(*id).name) == name => {
                Some(Assigned::Declared(*id))
            }
            Leaf::Element(head) => global
                .filter(|&member| {
                    !schema.element(member).heads.is_empty()
                        && schema.heads_of(member).contains(head)
                })
                .map(Assigned::Declared),
            Leaf::Any(wildcard) if !wildcard.allows(namespace) => None,
            Leaf::Any(wildcard) if wildcard.skips => Some(Assigned::Skipped),
            Leaf::Any(_) => Some(global.map_or(Assigned::Undeclared, Assigned::Declared)),
        };
        let by_position =
            self.automaton.as_ref().and_then(|automaton| automaton.step(&mut state.0, takes));
        let by_name = || {
            name.and_then(|name| self.locals.get(&name).copied())
                .or(global)
                .map_or(Assigned::Undeclared, Assigned::Declared)
        };
        by_position.unwrap_or_else(by_name)
    }

    /// Whether a valid child can have the name `name`, or be in the substitution group of that name.
    pub fn can_hold(&self, name: NameId, schema: &Model) -> bool {
        let group = schema
            .globals(name)
            .element
            .map(|head| schema.substitutes_for(head))
            .unwrap_or_default();
        let fits = |&member: &ElementId| {
            let namespace = schema.names.namespace(schema.element(member).name);
            self.is_open
                || self
                    .wildcards
                    .iter()
                    .any(|wildcard| !wildcard.skips && wildcard.allows(namespace))
                || schema.heads_of(member).iter().any(|head| self.elements.contains(head))
        };
        self.locals.contains_key(&name) || group.iter().any(fits)
    }

    pub fn local(&self, name: NameId) -> Option<ElementId> {
        self.locals.get(&name).copied()
    }
}

impl Model {
    fn collect_children(&self, particles: &[&Particle], children: &mut Children) {
        let mut waiting: Vec<_> = particles.iter().rev().copied().collect();
        let mut seen = HashSet::new();
        while let Some(particle) = waiting.pop() {
            match &particle.term {
                Term::Element(id) => {
                    children.elements.push(*id);
                    if !self.element(*id).is_global {
                        children.locals.entry(self.element(*id).name).or_insert(*id);
                    }
                }
                Term::Any(wildcard) => children.wildcards.push(Wildcard::clone(wildcard)),
                Term::Group(group) if seen.insert(*group) => {
                    waiting.extend(&self.groups[group.index()].content)
                }
                Term::Group(_) => {}
                Term::Compound(_, inner) => waiting.extend(inner.iter().rev()),
            }
        }
    }

    fn position_matters(&self, children: &Children) -> bool {
        let has_rival = |&id: &ElementId| {
            let name = self.element(id).name;
            let is_taken_by_wildcard = children
                .wildcards
                .iter()
                .any(|wildcard| wildcard.allows(self.names.namespace(name)));
            let has_global_twin = self.globals(name).element.is_some();
            !self.element(id).is_global
                && (children.locals.get(&name) != Some(&id)
                    || is_taken_by_wildcard
                    || has_global_twin)
        };
        children.wildcards.iter().any(|wildcard| wildcard.skips)
            || children.elements.iter().any(has_rival)
    }
}
