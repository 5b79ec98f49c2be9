//! The keys and references that one identity constraint has met within one element.

use super::{FieldState, declared_at, describe, report};
use crate::finding::{Rule, Severity, XsdConstraint};
use crate::schema::{Constraint, ConstraintCategory};
use crate::structure::byte_set::{ByteSet, Insertion};
use crate::structure::context::NodeContext;
use crate::structure::names::local;
use crate::structure::reference_place::{ReferencePlace, ReferencePlaces};
use crate::structure::violation::invalid;
use crate::text::quote_all;

/// One constraint, within one element that declares it (section 3.11.5).
pub(super) struct KeyTable<'a> {
    pub constraint: &'a Constraint,
    pub depth: usize,
    /// The keys seen so far. For a `keyref`, the keys that it inherits from descendants.
    keys: ByteSet,
    /// Keys inherited from two descendants. They are ambiguous, so no reference matches them.
    conflicts: ByteSet,
    references: Vec<KeyReference>,
    /// The bytes that this table has charged to the `id-size` limit.
    pub bytes: usize,
}

/// A value of a `keyref`, kept until the element that declares the `keyref` ends.
struct KeyReference {
    key: Box<[u8]>,
    shown: Box<str>,
    place: ReferencePlace,
}

impl<'a> KeyTable<'a> {
    pub fn new(constraint: &'a Constraint, depth: usize) -> Self {
        let (keys, conflicts) = Default::default();
        Self { constraint, depth, keys, conflicts, references: Vec::new(), bytes: 0 }
    }

    fn hold(&mut self, bytes: usize, context: &mut NodeContext<'_, '_>) {
        self.bytes += bytes;
        context.sink.hold_ids(bytes, context.node);
    }

    /// Takes the fields of a selected element that has ended.
    pub fn add(
        &mut self,
        fields: &[FieldState],
        places: &mut ReferencePlaces,
        context: &mut NodeContext<'_, '_>,
    ) {
        let (mut key, mut texts) = (Vec::new(), Vec::new());
        for field in fields {
            match field {
                FieldState::Valid { identity, text } => {
                    // The length tells the list fields (a b, c) from (a, b c).
                    key.extend((identity.len() as u32).to_le_bytes());
                    key.extend(identity);
                    texts.push(text);
                }
                FieldState::Absent | FieldState::Nil
                    if self.constraint.category == ConstraintCategory::Key =>
                {
                    let problem = "finds no value for a field of this element";
                    return report(
                        self.constraint,
                        XsdConstraint::MissingKeyField,
                        problem,
                        context,
                    );
                }
                _ => return,
            }
        }
        if let ConstraintCategory::KeyRef(_) = self.constraint.category {
            let shown = quote_all(texts);
            self.hold(key.len() + shown.len() + 2 * ReferencePlace::COST, context);
            let place = places.of(context.node);
            self.references.push(KeyReference { key: key.into(), shown: shown.into(), place });
        } else if let Insertion::New(_) = self.keys.insert(&key) {
            self.hold(ByteSet::cost(&key), context);
        } else {
            let broken = match self.constraint.category {
                ConstraintCategory::Key => XsdConstraint::DuplicateKey,
                _ => XsdConstraint::DuplicateUnique,
            };
            report(self.constraint, broken, &format!("has {} twice", quote_all(texts)), context);
        }
    }

    /// Copies the keys of a descendant's table, if this table is a `keyref` to that key.
    pub fn inherit(&mut self, inner: &Self, context: &mut NodeContext<'_, '_>) {
        if self.constraint.category != ConstraintCategory::KeyRef(inner.constraint.name) {
            return;
        }
        for key in inner.keys.ids().map(|id| inner.keys.get(id)) {
            if context.sink.has_stopped() {
                return;
            }
            let is_new = |set: &mut ByteSet| matches!(set.insert(key), Insertion::New(_));
            if is_new(&mut self.keys) || is_new(&mut self.conflicts) {
                self.hold(ByteSet::cost(key), context);
            }
        }
    }

    /// Reports the references without a key, in the `tables` of an element that has ended.
    pub fn report_unmatched(tables: &mut [Self], context: &mut NodeContext<'_, '_>) {
        let schema = context.schema();
        for number in 0..tables.len() {
            let references = std::mem::take(&mut tables[number].references);
            let Self { constraint, keys, conflicts, .. } = &tables[number];
            let ConstraintCategory::KeyRef(target) = constraint.category else { continue };
            let own = tables.iter().find(|other| other.constraint.name == target);
            for KeyReference { key, shown, place } in references {
                if own.is_some_and(|own| own.keys.contains(&key))
                    || (keys.contains(&key) && !conflicts.contains(&key))
                {
                    continue;
                }
                context.sink.report_with(Rule::SchemaInvalid, Severity::Error, || {
                    let (keyref, key) = (describe(constraint, schema), local(schema, target));
                    let message =
                        format!("{keyref} has {shown}, which is no value of the key {key}");
                    let finding = invalid(XsdConstraint::DanglingKeyRef, message);
                    place.finding(context.node, finding.with_help(declared_at(constraint, schema)))
                });
            }
        }
    }
}
