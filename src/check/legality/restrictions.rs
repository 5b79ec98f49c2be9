//! Keeps `xsd-schema` from judging the restrictions that our own model has verified.
//!
//! The crate refuses a restriction that has a substitution group's member in place of the head, if
//! the member extends the head's type, is nillable, or is one of several. It also stops at its first
//! objection. So it is told that such a type has no derivation method, and it judges the rest.

use xsd_schema::parser::SourceRef;
use xsd_schema::parser::frames::{
    ComplexContentResult, DerivationMethod, ParticleResult, ParticleTerm, TypeFrameResult,
};
use xsd_schema::schema::{build_dependency_graph, validate_all_derivations};
use xsd_schema::{SchemaResult, SchemaSet};

/// Where the verified types are defined in the crate's documents.
pub(super) struct VerifiedRestrictions(Vec<SourceRef>);

impl VerifiedRestrictions {
    /// Removes the derivation method of each verified type, before the set is processed.
    pub fn exempt(
        set: &mut SchemaSet,
        is_verified: impl Fn(&SchemaSet, &SourceRef) -> bool,
    ) -> Self {
        let mut sources = Vec::new();
        for_each_complex_type(set, &mut |source, _| sources.push(source.clone()));
        sources.retain(|source| is_verified(set, source));
        let verified = Self(sources);
        for_each_complex_type(set, &mut |source, method| {
            method.take_if(|_| verified.contains(source));
        });
        verified
    }

    /// Has the crate judge the verified types after all, for their attributes and `final`, in a
    /// processed set from which every content model is removed.
    pub fn judge_without_content(&self, set: &mut SchemaSet) -> SchemaResult<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        for definition in set.arenas.entries_mut().complex_types.values_mut() {
            if definition.source.as_ref().is_some_and(|source| self.contains(source)) {
                definition.derivation_method = Some(DerivationMethod::Restriction);
            }
            if let ComplexContentResult::Complex(content) = &mut definition.content {
                content.particle = None;
            }
        }
        validate_all_derivations(set, &build_dependency_graph(set)?.0).map(drop)
    }

    fn contains(&self, source: &SourceRef) -> bool {
        self.0.iter().any(|own| own.doc_id == source.doc_id && own.span.start == source.span.start)
    }
}

type Visitor<'v> = dyn FnMut(&SourceRef, &mut Option<DerivationMethod>) + 'v;

/// Visits the named types, and the anonymous ones, which are still inside their elements.
fn for_each_complex_type(set: &mut SchemaSet, visit: &mut Visitor<'_>) {
    let arenas = set.arenas.entries_mut();
    for definition in arenas.complex_types.values_mut() {
        if let Some(source) = &definition.source {
            visit(source, &mut definition.derivation_method);
        }
        in_content(&mut definition.content, visit);
    }
    for element in arenas.elements.values_mut() {
        in_element(element.inline_type.as_deref_mut(), visit);
    }
    for particle in arenas.model_groups.values_mut().flat_map(|group| &mut group.particles) {
        in_particle(particle, visit);
    }
}

fn in_element(anonymous: Option<&mut TypeFrameResult>, visit: &mut Visitor<'_>) {
    if let Some(TypeFrameResult::Complex(definition)) = anonymous {
        if let Some(source) = &definition.source {
            visit(source, &mut definition.derivation_method);
        }
        in_content(&mut definition.content, visit);
    }
}

fn in_content(content: &mut ComplexContentResult, visit: &mut Visitor<'_>) {
    if let ComplexContentResult::Complex(content) = content
        && let Some(particle) = &mut content.particle
    {
        in_particle(particle, visit);
    }
}

fn in_particle(particle: &mut ParticleResult, visit: &mut Visitor<'_>) {
    match &mut particle.term {
        ParticleTerm::Element(element) => in_element(element.inline_type.as_deref_mut(), visit),
        ParticleTerm::Group(group) => {
            group.particles.iter_mut().for_each(|inner| in_particle(inner, visit));
        }
        ParticleTerm::Any(_) => {}
    }
}
