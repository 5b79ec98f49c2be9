//! Values against their types, in a syntax whose order and occurrence are not ours to judge.

use super::scene::Scene;
use super::values::{Value, ValueChecker};
use super::violation::{PlaceFault, TypeFault, Violation};
use crate::schema::{ContentKind, Declaration, ElementId, Preset, TypeId};
use crate::text::{bare, trim};
use crate::value::Identity;

#[derive(Default)]
pub(crate) struct ValuesAlone(ValueChecker);

impl ValuesAlone {
    #[inline]
    pub fn check(
        &mut self,
        text: &str,
        of: TypeId,
        preset: Option<&Preset>,
        scene: &mut Scene<'_, '_>,
    ) {
        let profile = scene.schema().profile(of);
        if let Some(gap) = &profile.gap {
            self.0.warn_of(gap, scene);
        }
        match profile.content {
            ContentKind::Elements | ContentKind::Empty if !trim(text).is_empty() => {
                scene.report(Violation::Type { of, fault: TypeFault::Text(text) });
            }
            ContentKind::Simple if !profile.is_free_text || preset.is_some() => {
                self.0.check(Value { text, of, preset, identity: Identity::Unwanted }, scene);
            }
            _ => {}
        }
    }

    pub fn check_element(id: ElementId, scene: &mut Scene<'_, '_>) {
        if scene.schema().element(id).is_abstract {
            scene.report(Violation::Place(PlaceFault::Abstract(id)));
        }
    }

    pub fn check_null(declaration: &Declaration, scene: &mut Scene<'_, '_>) {
        if !declaration.is_nillable {
            let message = format!("{} is null, but is not nillable", bare(scene.node.name()));
            scene.report(Violation::plain(message, "leave it out, or give it a value"));
        }
    }

    /// `named` is the type that `written` names, which cannot stand for the declared one.
    pub fn refuse_type(
        declared: TypeId,
        written: &str,
        named: Option<TypeId>,
        scene: &mut Scene<'_, '_>,
    ) {
        let problem = if named.is_some() {
            "is not derived from"
        } else {
            "the schema does not define; the declared type is"
        };
        let message = format!(
            "@type names {}, which {problem} {}",
            bare(written),
            scene.schema().type_name(declared)
        );
        scene.report(Violation::plain(message, "correct it, or leave it out"));
    }
}
