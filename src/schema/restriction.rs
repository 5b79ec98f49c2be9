//! Whether a content model is a legal restriction of its base's (XSD 1.0 part 1, section 3.9.6).
//!
//! `check` uses this where `xsd-schema` misjudges: that crate compares a substitution group's
//! member with the head itself, while clause 2.1 first makes the head a choice of all its members.

use super::model::{Declaration, ElementId, Model, Particle, Term, TypeId};
use super::syntax::{Compositor, Occurs, ProcessContents, Wildcard};

/// Content models that are larger or deeper are not verified.
const MAX_PARTICLES: usize = 2_000;
const MAX_DEPTH: usize = 32;

const ONCE: Occurs = Occurs { min: 1, max: Some(1) };

/// A particle with its groups expanded, and without the pointless groups of clause 2.2.
struct Expanded<'m> {
    occurs: Occurs,
    term: ExpandedTerm<'m>,
}

enum ExpandedTerm<'m> {
    Element(ElementId),
    Any(&'m Wildcard),
    Group(Compositor, Vec<Expanded<'m>>),
    /// The choice that a head stands for. Unlike a written choice, it has no order.
    Substitutes(Vec<Expanded<'m>>),
}

/// Builds `Expanded` particles.
struct Expander<'m> {
    model: &'m Model,
    particles: usize,
    /// Whether an element so far is a member of a substitution group.
    has_member: bool,
}

impl Model {
    /// Whether the type names a substitution group's member, and is known to restrict the content
    /// of its base legally.
    pub fn restricts_by_substitution(&self, id: TypeId) -> bool {
        let is_legal = || {
            let definition = Some(self.type_definition(id)).filter(|own| !own.is_extension)?;
            let mut expander = Expander { model: self, particles: 0, has_member: false };
            let derived = expander.particle(definition.particle.as_ref()?, 0)?;
            let base = definition.base.filter(|_| expander.has_member)?;
            Some(derived.restricts(&expander.content(base)?, self))
        };
        is_legal() == Some(true)
    }
}

impl<'m> Expander<'m> {
    /// A type's particle, after those that it inherits by extension.
    fn content(&mut self, id: TypeId) -> Option<Expanded<'m>> {
        let mut parts = Vec::new();
        for id in self.model.base_chain(id) {
            let definition = self.model.type_definition(id);
            definition.defined_at?;
            if let Some(particle) = &definition.particle {
                parts.insert(0, self.particle(particle, 0)?);
            }
            if !definition.is_extension {
                break;
            }
        }
        Some(Expanded::group(ONCE, Compositor::Sequence, parts))
    }

    /// `None` if a component is missing, or the model is too large.
    fn particle(&mut self, particle: &'m Particle, depth: usize) -> Option<Expanded<'m>> {
        self.term(&particle.term, particle.occurs, depth)
    }

    fn term(&mut self, term: &'m Term, occurs: Occurs, depth: usize) -> Option<Expanded<'m>> {
        self.particles += 1;
        if self.particles > MAX_PARTICLES || depth > MAX_DEPTH {
            return None;
        }
        match term {
            Term::Element(id) => Some(Expanded { occurs, term: self.element(*id) }),
            Term::Any(wildcard) => Some(Expanded { occurs, term: ExpandedTerm::Any(wildcard) }),
            Term::Group(id) => {
                self.term(&self.model.groups[id.index()].content.as_ref()?.term, occurs, depth + 1)
            }
            Term::Compound(compositor, inner) => {
                let parts = inner.iter().map(|part| self.particle(part, depth + 1));
                Some(Expanded::group(occurs, *compositor, parts.collect::<Option<_>>()?))
            }
            Term::MissingElement(_) | Term::MissingGroup(_) => None,
        }
    }

    fn element(&mut self, id: ElementId) -> ExpandedTerm<'m> {
        self.has_member |= !self.model.element(id).heads.is_empty();
        let once = |member| Expanded { occurs: ONCE, term: ExpandedTerm::Element(member) };
        let members: Vec<_> = self.model.unblocked_substitutes(id).map(once).collect();
        if members.len() > 1 {
            ExpandedTerm::Substitutes(members)
        } else {
            ExpandedTerm::Element(id)
        }
    }
}

/// Occurrence Range OK.
fn is_within(inner: Occurs, outer: Occurs) -> bool {
    inner.min >= outer.min && outer.max.is_none_or(|most| inner.max.is_some_and(|max| max <= most))
}

fn product(one: Occurs, other: Occurs) -> Occurs {
    let max = one.max.zip(other.max).map(|(one, other)| one.saturating_mul(other));
    Occurs { min: one.min.saturating_mul(other.min), max }
}

impl<'m> Expanded<'m> {
    fn group(occurs: Occurs, compositor: Compositor, parts: Vec<Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts.into_iter().filter(|part| part.occurs.max != Some(0)) {
            match part.term {
                ExpandedTerm::Group(own, inner)
                    if inner.is_empty() || (own == compositor && is_within(part.occurs, ONCE)) =>
                {
                    kept.extend(inner);
                }
                _ => kept.push(part),
            }
        }
        if kept.len() == 1 && is_within(occurs, ONCE) {
            return kept.remove(0);
        }
        Self { occurs, term: ExpandedTerm::Group(compositor, kept) }
    }

    fn parts(&self) -> Option<(Compositor, &[Self])> {
        match &self.term {
            ExpandedTerm::Group(compositor, parts) => Some((*compositor, parts)),
            ExpandedTerm::Substitutes(parts) => Some((Compositor::Choice, parts)),
            ExpandedTerm::Element(_) | ExpandedTerm::Any(_) => None,
        }
    }

    /// Effective Total Range (section 3.8.6).
    fn total(&self) -> Occurs {
        let Some((compositor, parts)) = self.parts() else { return self.occurs };
        let join = |one: Occurs, other: Occurs| {
            let maxima = one.max.zip(other.max);
            match compositor {
                Compositor::Choice => {
                    Occurs { min: one.min.min(other.min), max: maxima.map(|(a, b)| a.max(b)) }
                }
                _ => Occurs {
                    min: one.min.saturating_add(other.min),
                    max: maxima.map(|(a, b)| a.saturating_add(b)),
                },
            }
        };
        let nothing = Occurs { min: 0, max: Some(0) };
        product(self.occurs, parts.iter().map(Self::total).reduce(join).unwrap_or(nothing))
    }

    fn restricts(&self, base: &Self, model: &Model) -> bool {
        match (&self.term, &base.term, base.parts()) {
            (_, ExpandedTerm::Any(wildcard), _) => {
                is_within(self.total(), base.occurs) && self.fits(wildcard, model)
            }
            (ExpandedTerm::Element(own), ExpandedTerm::Element(other), _) => {
                is_within(self.occurs, base.occurs)
                    && restricts_element(model.element(*own), model.element(*other), model)
            }
            // RecurseAsIfGroup.
            (ExpandedTerm::Element(_), _, Some((compositor, _))) => {
                base.is_restricted_by(ONCE, compositor, std::slice::from_ref(self), model)
            }
            // The members of a head have no order, so they may match a choice in any.
            (ExpandedTerm::Substitutes(parts), _, Some((Compositor::Choice, others))) => {
                is_within(self.occurs, base.occurs) && maps_in_any_order(parts, others, model)
            }
            _ => self.parts().is_some_and(|(compositor, parts)| {
                base.is_restricted_by(self.occurs, compositor, parts, model)
            }),
        }
    }

    /// The rules for one group that restricts another.
    fn is_restricted_by(
        &self,
        occurs: Occurs,
        compositor: Compositor,
        parts: &[Self],
        model: &Model,
    ) -> bool {
        let Some((own_compositor, own)) = self.parts() else { return false };
        match (compositor, own_compositor) {
            // MapAndSum.
            (Compositor::Sequence, Compositor::Choice) => {
                let length = u32::try_from(parts.len()).unwrap_or(u32::MAX);
                is_within(product(occurs, Occurs { min: length, max: Some(length) }), self.occurs)
                    && maps_in_any_order(parts, own, model)
            }
            _ if !is_within(occurs, self.occurs) => false,
            // RecurseLax. Several members in a row may take the place of one head.
            (Compositor::Choice, Compositor::Choice) => {
                if matches!(self.term, ExpandedTerm::Substitutes(_)) {
                    return maps_in_any_order(parts, own, model);
                }
                let mut rest = own;
                parts.iter().all(|part| {
                    let found = rest.iter().position(|other| part.restricts(other, model));
                    let is_head = |at: usize| matches!(rest[at].term, ExpandedTerm::Substitutes(_));
                    let next = found.map(|at| at + usize::from(!is_head(at)));
                    next.map(|next| rest = &rest[next..]).is_some()
                })
            }
            // Recurse.
            (Compositor::Sequence, Compositor::Sequence) | (Compositor::All, Compositor::All) => {
                let mut parts = parts.iter().peekable();
                own.iter().all(|other| {
                    parts.next_if(|part| part.restricts(other, model)).is_some()
                        || other.total().min == 0
                }) && parts.next().is_none()
            }
            // RecurseUnordered.
            (Compositor::Sequence, Compositor::All) => {
                let mut rest: Vec<_> = own.iter().collect();
                parts.iter().all(|part| {
                    let found = rest.iter().position(|other| part.restricts(other, model));
                    found.map(|at| rest.swap_remove(at)).is_some()
                }) && rest.iter().all(|other| other.total().min == 0)
            }
            _ => false,
        }
    }

    /// NSCompat and NSSubset, for each leaf.
    fn fits(&self, base: &Wildcard, model: &Model) -> bool {
        let strictness = |wildcard: &Wildcard| match wildcard.process {
            ProcessContents::Skip => 0,
            ProcessContents::Lax => 1,
            ProcessContents::Strict => 2,
        };
        match &self.term {
            ExpandedTerm::Element(id) => {
                base.allows(model.names.namespace(model.element(*id).name))
            }
            ExpandedTerm::Any(own) => {
                let mut listed = own.namespaces.iter().chain(&base.namespaces);
                strictness(own) >= strictness(base)
                    && (base.is_negated || !own.is_negated)
                    && listed.all(|namespace| base.allows(namespace) || !own.allows(namespace))
            }
            ExpandedTerm::Group(_, parts) | ExpandedTerm::Substitutes(parts) => {
                parts.iter().all(|part| part.fits(base, model))
            }
        }
    }
}

fn maps_in_any_order(parts: &[Expanded<'_>], base: &[Expanded<'_>], model: &Model) -> bool {
    parts.iter().all(|part| base.iter().any(|other| part.restricts(other, model)))
}

/// NameAndTypeOK.
fn restricts_element(own: &Declaration, base: &Declaration, model: &Model) -> bool {
    let fixed = |declaration: &Declaration| {
        let constraint = declaration.value_constraint.as_ref().filter(|value| value.is_fixed);
        constraint.map(|constraint| constraint.value.text.to_string())
    };
    own.name == base.name
        && (base.is_nillable || !own.is_nillable)
        && (!base.is_fixed() || fixed(own) == fixed(base))
        && own.constraints.iter().all(|constraint| base.constraints.contains(constraint))
        && own.blocked.with(base.blocked) == own.blocked
        && model.derivation(own.type_id, base.type_id).is_some_and(|steps| !steps.methods.extension)
}
