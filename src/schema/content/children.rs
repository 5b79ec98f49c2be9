//! Which declaration a child gets from its parent's type, and whether the child is expected.
//!
//! The child's name usually decides the declaration. Its position among its siblings matters only
//! where two particles compete for one name, or where a wildcard skips.

use hashbrown::{HashMap, HashSet, HashTable};
use smallvec::SmallVec;

use super::content_model::{ContentModel, InheritedContent, LeafTerm};
use super::state::{ContentAutomaton, ContentState};
use crate::schema::model::{ElementId, Model, Particle, Term, TypeId, Variety};
use crate::schema::syntax::{ProcessContents, Wildcard};
use crate::swar::{short_eq, unkeyed_hash};
use crate::xml::{Name, NameId, NamespaceId};

/// The declaration that governs an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assigned {
    Declared(ElementId),
    Undeclared,
    /// The element matches a `skip` wildcard, or is inside an element that does.
    Skipped,
}

/// The result of matching a child against a content model.
pub(crate) struct ParticleMatch<'a> {
    pub assigned: Assigned,
    pub outcome: MatchOutcome<'a>,
}

impl ParticleMatch<'_> {
    #[inline]
    pub fn allowed(element: ElementId) -> Self {
        Self { assigned: Assigned::Declared(element), outcome: MatchOutcome::Allowed }
    }
}

/// Whether the content model allows a child at its position.
pub(crate) enum MatchOutcome<'a> {
    Allowed,
    /// The child matches a strict wildcard, so it needs a declaration or an `xsi:type`.
    Strict,
    /// The content model names the child, but no document declares it.
    Missing(NameId),
    /// The child is unexpected, for a reason that was reported with an earlier child.
    AlreadyReported,
    /// The child is unexpected, and these terms were expected.
    Unexpected(Vec<&'a LeafTerm>),
}

/// A type's content model, indexed by the names of the children that it allows.
#[derive(Debug, Default)]
pub(crate) struct AllowedChildren {
    /// The declarations that the content model names.
    elements: Vec<ElementId>,
    locals: HashMap<NameId, ElementId>,
    wildcards: Vec<Wildcard>,
    inherited: InheritedContent,
    /// A group in the content model that no document declares.
    pub missing_group: Option<NameId>,
    /// Whether the type has a particle, even one that matches nothing.
    pub has_model: bool,
    position_matters: bool,
    /// `None` if the content model is too large to follow.
    automaton: Option<ContentAutomaton>,
    by_name: HashMap<NameId, SmallVec<NamedLeaf, 1>>,
    /// The children that only one leaf matches, by the hash of their local names.
    unambiguous: HashTable<UnambiguousChild>,
    wildcard_leaves: Vec<usize>,
    unknown_leaves: Vec<usize>,
}

/// A leaf that matches some name, and the declaration that the child then gets.
#[derive(Clone, Copy, Debug)]
struct NamedLeaf {
    leaf: usize,
    element: Option<ElementId>,
}

/// An element that only one leaf matches, with its name at hand for a quick comparison.
#[derive(Debug)]
pub(crate) struct UnambiguousChild {
    local: Box<str>,
    namespace: NamespaceId,
    leaf: usize,
    pub name: NameId,
    pub element: ElementId,
}

impl AllowedChildren {
    pub(in crate::schema) fn of(id: TypeId, schema: &Model) -> Self {
        // An extension's content follows its base's; a restriction states all of its own.
        let mut chain = vec![id];
        let mut root = schema.type_definition(id);
        while let Some(base) = root.base.filter(|_| root.is_extension) {
            chain.push(base);
            root = schema.type_definition(base);
        }
        let is_open =
            matches!(root.variety, Variety::Unknown) && !chain.contains(&TypeId::ANY_SIMPLE);
        let inherited =
            if is_open { InheritedContent::Anything } else { InheritedContent::Nothing };
        let particles: Vec<_> = chain
            .iter()
            .rev()
            .filter_map(|&id| schema.type_definition(id).particle.as_ref())
            .collect();
        let mut children =
            Self { inherited, has_model: is_open || !particles.is_empty(), ..Self::default() };
        children.collect(&particles, schema);
        children.position_matters = children.has_competing_particles(schema);
        if let Some(model) = ContentModel::of(inherited, &particles, schema) {
            children.index(&model, schema);
            children.index_unambiguous(schema);
            children.automaton = Some(ContentAutomaton::new(model));
        }
        children
    }

    fn collect(&mut self, particles: &[&Particle], schema: &Model) {
        let mut waiting: Vec<_> = particles.iter().rev().copied().collect();
        let mut seen = HashSet::new();
        while let Some(particle) = waiting.pop() {
            match &particle.term {
                Term::Element(id) => {
                    self.elements.push(*id);
                    if !schema.element(*id).is_global {
                        self.locals.entry(schema.element(*id).name).or_insert(*id);
                    }
                }
                Term::Any(wildcard) => self.wildcards.push(Wildcard::clone(wildcard)),
                Term::Group(group) => {
                    if seen.insert(*group) {
                        waiting.extend(&schema.groups[group.index()].content);
                    }
                }
                Term::MissingGroup(name) => self.missing_group = Some(*name),
                Term::MissingElement(_) => {}
                Term::Compound(_, inner) => waiting.extend(inner.iter().rev()),
            }
        }
    }

    fn has_competing_particles(&self, schema: &Model) -> bool {
        let has_rival = |&id: &ElementId| {
            let name = schema.element(id).name;
            let is_taken_by_wildcard =
                self.wildcards.iter().any(|wildcard| wildcard.allows(schema.names.namespace(name)));
            let has_global_twin = schema.globals(name).element.is_some();
            !schema.element(id).is_global
                && (self.locals.get(&name) != Some(&id) || is_taken_by_wildcard || has_global_twin)
        };
        self.wildcards.iter().any(|wildcard| wildcard.process == ProcessContents::Skip)
            || self.elements.iter().any(has_rival)
    }

    fn index(&mut self, model: &ContentModel, schema: &Model) {
        for (leaf, term) in model.leaves.iter().map(|leaf| &leaf.term).enumerate() {
            let heads = match term {
                LeafTerm::Element(head) => std::slice::from_ref(head),
                LeafTerm::Missing(name) => {
                    self.by_name.entry(*name).or_default().push(NamedLeaf { leaf, element: None });
                    schema.members_of_missing.get(name).map_or(&[][..], Vec::as_slice)
                }
                LeafTerm::Any(_) => {
                    self.wildcard_leaves.push(leaf);
                    continue;
                }
                LeafTerm::Unknown => {
                    self.unknown_leaves.push(leaf);
                    continue;
                }
            };
            for member in heads.iter().flat_map(|&head| schema.unblocked_substitutes(head)) {
                let candidate = NamedLeaf { leaf, element: Some(member) };
                self.by_name.entry(schema.element(member).name).or_default().push(candidate);
            }
        }
    }

    fn index_unambiguous(&mut self, schema: &Model) {
        if !self.unknown_leaves.is_empty() {
            return;
        }
        let hash = |child: &UnambiguousChild| unkeyed_hash(child.local.as_bytes());
        for (&name, leaves) in &self.by_name {
            if let [NamedLeaf { leaf, element: Some(element) }] = **leaves {
                let (local, namespace) =
                    (schema.names.local(name).into(), schema.names.namespace_id(name));
                let child = UnambiguousChild { local, namespace, leaf, name, element };
                self.unambiguous.insert_unique(hash(&child), child, hash);
            }
        }
    }

    /// Whether no declared or wildcard child is possible.
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
            && self.wildcards.is_empty()
            && self.inherited == InheritedContent::Nothing
    }

    /// Whether each child has the global declaration of its name, as in all of NIEM.
    pub fn are_global(&self) -> bool {
        self.locals.is_empty() && !self.position_matters
    }

    /// Whether the content model is too large to follow.
    pub fn is_too_large(&self) -> bool {
        self.automaton.is_none()
    }

    /// Whether a child could get the wrong declaration, because the model is too large to follow.
    pub fn has_capped_content_model(&self) -> bool {
        self.is_too_large() && self.position_matters
    }

    /// A quick [`Self::match_child`] for an expected child whose name has only one leaf. For any
    /// other child it returns `None`, and changes nothing.
    #[inline(always)]
    pub fn match_unambiguous(
        &self,
        state: &mut ContentState,
        name: Name<'_>,
    ) -> Option<&UnambiguousChild> {
        let (namespace, local) = (name.namespace_id?, name.local.as_bytes());
        let child = self.unambiguous.find(
            unkeyed_hash(local),
            #[inline(always)]
            |child| child.namespace == namespace && short_eq(child.local.as_bytes(), local),
        )?;
        state.step_to(child.leaf, self.automaton.as_ref()?).then_some(child)
    }

    /// Matches the next child. An unexpected child gets the model's local declaration of its name,
    /// or else the global one.
    #[inline(never)]
    pub fn match_child(
        &self,
        state: &mut ContentState,
        name: Option<NameId>,
        namespace: &str,
        schema: &Model,
    ) -> ParticleMatch<'_> {
        let Some(automaton) = self.automaton.as_ref().filter(|_| !state.is_abandoned()) else {
            return ParticleMatch {
                assigned: self.by_name_alone(name, schema),
                outcome: MatchOutcome::Allowed,
            };
        };
        let candidates = name.and_then(|name| self.by_name.get(&name)).map_or(&[][..], |some| some);
        let named = candidates.iter().map(|candidate| candidate.leaf);
        let term = |leaf: usize| &automaton.model.leaves[leaf].term;
        let wildcards = self.wildcard_leaves.iter().copied();
        let wildcards = wildcards
            .filter(|&leaf| matches!(term(leaf), LeafTerm::Any(any) if any.allows(namespace)));
        // An element particle wins over a wildcard, as in XSD 1.1. An unknown leaf matches any child.
        let yields = !self.wildcard_leaves.is_empty()
            && named.clone().any(|leaf| state.allows(leaf, automaton));
        let leaves =
            named.chain(wildcards.filter(|_| !yields)).chain(self.unknown_leaves.iter().copied());
        let Some(leaf) = state.advance(leaves.clone(), automaton) else {
            let outcome = Self::unexpected(state, &leaves.collect::<Vec<_>>(), automaton);
            return ParticleMatch { assigned: self.by_name_alone(name, schema), outcome };
        };
        let global = || global(name, schema);
        let element = candidates
            .iter()
            .find(|candidate| candidate.leaf == leaf)
            .and_then(|candidate| candidate.element);
        match (element, term(leaf)) {
            (Some(id), _) => ParticleMatch::allowed(id),
            (None, LeafTerm::Missing(name)) => ParticleMatch {
                assigned: Assigned::Undeclared,
                outcome: MatchOutcome::Missing(*name),
            },
            (None, LeafTerm::Any(wildcard)) => match wildcard.process {
                ProcessContents::Skip => {
                    ParticleMatch { assigned: Assigned::Skipped, outcome: MatchOutcome::Allowed }
                }
                ProcessContents::Strict => {
                    ParticleMatch { assigned: global(), outcome: MatchOutcome::Strict }
                }
                ProcessContents::Lax => {
                    ParticleMatch { assigned: global(), outcome: MatchOutcome::Allowed }
                }
            },
            (None, _) => ParticleMatch {
                assigned: self.by_name_alone(name, schema),
                outcome: MatchOutcome::Allowed,
            },
        }
    }

    /// The outcome for a child that fits at none of the `leaves` that match its name.
    #[cold]
    fn unexpected<'c>(
        state: &mut ContentState,
        leaves: &[usize],
        automaton: &'c ContentAutomaton,
    ) -> MatchOutcome<'c> {
        if leaves.iter().any(|&leaf| state.recover(leaf, automaton)) {
            return MatchOutcome::AlreadyReported;
        }
        let expected = state.expected(automaton);
        state.mark_reported(expected.iter().chain(leaves).copied());
        MatchOutcome::Unexpected(
            expected.into_iter().map(|leaf| &automaton.model.leaves[leaf].term).collect(),
        )
    }

    fn by_name_alone(&self, name: Option<NameId>, schema: &Model) -> Assigned {
        name.and_then(|name| self.local(name))
            .map_or_else(|| global(name, schema), Assigned::Declared)
    }

    /// Whether the children have been followed to a place where they may end.
    #[inline(always)]
    pub fn is_complete(&self, state: &ContentState) -> bool {
        !self.is_too_large() && !state.is_abandoned() && self.missing_children(state).is_none()
    }

    /// The terms that may come next, if the children cannot end here.
    #[inline(always)]
    pub fn missing_children(&self, state: &ContentState) -> Option<Vec<&LeafTerm>> {
        let automaton = self.automaton.as_ref()?;
        Some(
            state
                .missing_leaves(automaton)?
                .into_iter()
                .map(|leaf| &automaton.model.leaves[leaf].term)
                .collect(),
        )
    }

    /// The names that the content model allows.
    pub fn names(&self) -> Vec<NameId> {
        let mut names: Vec<_> = self.by_name.keys().copied().collect();
        names.sort_unstable_by_key(|name| name.index());
        names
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
            self.inherited == InheritedContent::Anything
                || self.wildcards.iter().any(|wildcard| {
                    wildcard.process != ProcessContents::Skip && wildcard.allows(namespace)
                })
                || schema.heads_of(member).iter().any(|head| self.elements.contains(head))
        };
        self.locals.contains_key(&name) || group.iter().any(fits)
    }

    pub fn local(&self, name: NameId) -> Option<ElementId> {
        self.locals.get(&name).copied()
    }
}

#[inline]
fn global(name: Option<NameId>, schema: &Model) -> Assigned {
    name.and_then(|name| schema.globals(name).element)
        .map_or(Assigned::Undeclared, Assigned::Declared)
}
