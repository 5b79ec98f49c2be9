//! Which declaration a child gets from its parent's type, and whether it may stand where it does.
//!
//! Mostly its name decides the declaration. Only where two particles could take one name, or a
//! wildcard skips, does its position among its siblings matter.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::outline::{Opening, Outline, Takes};
use super::progress::{Course, Progress};
use crate::schema::model::{ElementId, Model, Particle, Term, TypeId, Variety};
use crate::schema::syntax::{Process, Wildcard};
use crate::word::is_same;
use crate::xml::{Name, NameId, NamespaceId};

/// A child is looked for at so many leaves, from the last child's on, before it is looked up.
const FORESEEN: usize = 4;

/// What a child is to the schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assigned {
    Declared(ElementId),
    Undeclared,
    /// It is under a `skip` wildcard, and so is all that it holds.
    Skipped,
}

/// What a content model makes of a child.
pub(crate) struct Placed<'a> {
    pub assigned: Assigned,
    pub fit: Fit<'a>,
}

impl Placed<'_> {
    #[inline]
    pub fn allowed(element: ElementId) -> Self {
        Self { assigned: Assigned::Declared(element), fit: Fit::Allowed }
    }
}

pub(crate) enum Fit<'a> {
    Allowed,
    /// It is allowed if it has a declaration or a type.
    Strict,
    /// The content model names it, and no document declares it.
    Missing(NameId),
    /// It does not fit, for a reason that was reported with an earlier child.
    Excused,
    /// It does not fit where these would.
    Unexpected(Vec<&'a Takes>),
}

#[derive(Debug, Default)]
pub(crate) struct Children {
    /// The declarations that the content model names.
    elements: Vec<ElementId>,
    locals: HashMap<NameId, ElementId>,
    wildcards: Vec<Wildcard>,
    opening: Opening,
    /// A group in the content model that no document declares.
    pub missing_group: Option<NameId>,
    /// Whether a particle is there, even one that takes nothing.
    pub has_model: bool,
    position_matters: bool,
    /// `None` if the content model is too large to follow.
    course: Option<Course>,
    by_name: HashMap<NameId, SmallVec<[Candidate; 1]>>,
    /// By leaf, the element that it names, if no other leaf could take that.
    usual: Vec<Option<UsualChild>>,
    wildcard_leaves: Vec<usize>,
    unknown_leaves: Vec<usize>,
}

/// A leaf that takes some name, and the declaration that it gives.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    leaf: usize,
    element: Option<ElementId>,
}

#[derive(Debug)]
pub(crate) struct UsualChild {
    local: Box<str>,
    namespace: NamespaceId,
    pub name: NameId,
    pub element: ElementId,
}

impl Children {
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
        let opening = if is_open { Opening::Anything } else { Opening::Nothing };
        let particles: Vec<_> = chain
            .iter()
            .rev()
            .filter_map(|&id| schema.type_definition(id).particle.as_ref())
            .collect();
        let mut children =
            Self { opening, has_model: is_open || !particles.is_empty(), ..Self::default() };
        children.collect(&particles, schema);
        children.position_matters = children.has_rivals(schema);
        if let Some(outline) = Outline::of(opening, &particles, schema) {
            children.index(&outline, schema);
            let usual = outline.leaves.iter().map(|leaf| children.usual_child(&leaf.takes, schema));
            children.usual = usual.collect();
            children.course = Some(Course::new(outline));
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

    fn has_rivals(&self, schema: &Model) -> bool {
        let has_rival = |&id: &ElementId| {
            let name = schema.element(id).name;
            let is_taken_by_wildcard =
                self.wildcards.iter().any(|wildcard| wildcard.allows(schema.names.namespace(name)));
            let has_global_twin = schema.globals(name).element.is_some();
            !schema.element(id).is_global
                && (self.locals.get(&name) != Some(&id) || is_taken_by_wildcard || has_global_twin)
        };
        self.wildcards.iter().any(|wildcard| wildcard.process == Process::Skip)
            || self.elements.iter().any(has_rival)
    }

    fn index(&mut self, outline: &Outline, schema: &Model) {
        for (leaf, takes) in outline.leaves.iter().map(|leaf| &leaf.takes).enumerate() {
            let heads = match takes {
                Takes::Element(head) => std::slice::from_ref(head),
                Takes::Missing(name) => {
                    self.by_name.entry(*name).or_default().push(Candidate { leaf, element: None });
                    schema.members_of_missing.get(name).map_or(&[][..], Vec::as_slice)
                }
                Takes::Any(_) => {
                    self.wildcard_leaves.push(leaf);
                    continue;
                }
                Takes::Unknown => {
                    self.unknown_leaves.push(leaf);
                    continue;
                }
            };
            for member in heads.iter().flat_map(|&head| schema.allowed_for(head)) {
                let candidate = Candidate { leaf, element: Some(member) };
                self.by_name.entry(schema.element(member).name).or_default().push(candidate);
            }
        }
    }

    fn usual_child(&self, takes: &Takes, schema: &Model) -> Option<UsualChild> {
        let Takes::Element(element) = *takes else { return None };
        let (name, names) = (schema.element(element).name, &schema.names);
        let [only] = self.by_name.get(&name)?.as_slice() else { return None };
        (only.element == Some(element) && self.unknown_leaves.is_empty()).then(|| UsualChild {
            local: names.local(name).into(),
            namespace: names.namespace_id(name),
            name,
            element,
        })
    }

    /// Whether no declared or wildcard child is possible.
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty() && self.wildcards.is_empty() && self.opening == Opening::Nothing
    }

    /// Whether each child simply gets the global declaration of its name, as in all of NIEM.
    pub fn are_global(&self) -> bool {
        self.locals.is_empty() && !self.position_matters
    }

    /// Whether the content model is too large to follow.
    pub fn is_capped(&self) -> bool {
        self.course.is_none()
    }

    /// Whether that could give a child another declaration.
    pub fn misassigns(&self) -> bool {
        self.is_capped() && self.position_matters
    }

    /// [`Children::place_plainly`] for a child that comes soon after the last. Trying those in turn
    /// is quicker than looking its name up.
    #[inline(always)]
    pub fn place_foreseen(&self, progress: &mut Progress, name: Name<'_>) -> Option<&UsualChild> {
        let first = progress.leaf();
        for leaf in first..self.usual.len().min(first + FORESEEN) {
            if let Some(usual) = &self.usual[leaf]
                && is_same(usual.local.as_bytes(), name.local.as_bytes())
                && name.namespace_id == Some(usual.namespace)
            {
                return progress.step_to(leaf, self.course.as_ref()?).then_some(usual);
            }
        }
        None
    }

    /// [`Children::place`] for a child whose name has one place and which may stand there.
    /// Any other changes nothing.
    #[inline]
    pub fn place_plainly(&self, progress: &mut Progress, name: NameId) -> Option<ElementId> {
        let [Candidate { leaf, element: Some(element) }] = **self.by_name.get(&name)? else {
            return None;
        };
        (self.unknown_leaves.is_empty() && progress.step_to(leaf, self.course.as_ref()?))
            .then_some(element)
    }

    /// A child that the content model does not expect here gets a local declaration of its name
    /// from the model, or else the global one.
    #[inline(never)]
    pub fn place(
        &self,
        progress: &mut Progress,
        name: Option<NameId>,
        namespace: &str,
        schema: &Model,
    ) -> Placed<'_> {
        let Some(course) = self.course.as_ref().filter(|_| !progress.is_lost()) else {
            return Placed { assigned: self.by_name_alone(name, schema), fit: Fit::Allowed };
        };
        let candidates = name.and_then(|name| self.by_name.get(&name)).map_or(&[][..], |some| some);
        let named = candidates.iter().map(|candidate| candidate.leaf);
        let takes = |leaf: usize| &course.outline.leaves[leaf].takes;
        let wildcards = self.wildcard_leaves.iter().copied();
        let wildcards = wildcards
            .filter(|&leaf| matches!(takes(leaf), Takes::Any(any) if any.allows(namespace)));
        // An element goes before a wildcard, as in XSD 1.1. What is unknown may hold anything.
        let yields = !self.wildcard_leaves.is_empty()
            && named.clone().any(|leaf| progress.allows(leaf, course));
        let leaves =
            named.chain(wildcards.filter(|_| !yields)).chain(self.unknown_leaves.iter().copied());
        let Some(leaf) = progress.take(leaves.clone(), course) else {
            let fit = Self::misfit(progress, &leaves.collect::<Vec<_>>(), course);
            return Placed { assigned: self.by_name_alone(name, schema), fit };
        };
        let global = || global(name, schema);
        let element = candidates
            .iter()
            .find(|candidate| candidate.leaf == leaf)
            .and_then(|candidate| candidate.element);
        match (element, takes(leaf)) {
            (Some(id), _) => Placed::allowed(id),
            (None, Takes::Missing(name)) => {
                Placed { assigned: Assigned::Undeclared, fit: Fit::Missing(*name) }
            }
            (None, Takes::Any(wildcard)) => match wildcard.process {
                Process::Skip => Placed { assigned: Assigned::Skipped, fit: Fit::Allowed },
                Process::Strict => Placed { assigned: global(), fit: Fit::Strict },
                Process::Lax => Placed { assigned: global(), fit: Fit::Allowed },
            },
            (None, _) => Placed { assigned: self.by_name_alone(name, schema), fit: Fit::Allowed },
        }
    }

    /// For a child that fits at none of the `leaves` which take its name.
    #[cold]
    fn misfit<'c>(progress: &mut Progress, leaves: &[usize], course: &'c Course) -> Fit<'c> {
        if leaves.iter().any(|&leaf| progress.recover(leaf, course)) {
            return Fit::Excused;
        }
        let expected = progress.expected(course);
        progress.excuse(expected.iter().chain(leaves).copied());
        Fit::Unexpected(
            expected.into_iter().map(|leaf| &course.outline.leaves[leaf].takes).collect(),
        )
    }

    fn by_name_alone(&self, name: Option<NameId>, schema: &Model) -> Assigned {
        name.and_then(|name| self.local(name))
            .map_or_else(|| global(name, schema), Assigned::Declared)
    }

    /// What may come next, if the children cannot end where they do.
    #[inline]
    pub fn lacking(&self, progress: &Progress) -> Option<Vec<&Takes>> {
        let course = self.course.as_ref()?;
        Some(
            progress
                .lacking(course)?
                .into_iter()
                .map(|leaf| &course.outline.leaves[leaf].takes)
                .collect(),
        )
    }

    /// The names that the content model has a place for.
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
            self.opening == Opening::Anything
                || self
                    .wildcards
                    .iter()
                    .any(|wildcard| wildcard.process != Process::Skip && wildcard.allows(namespace))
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
