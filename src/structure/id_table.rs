//! `xs:ID`, `xs:IDREF` and `xs:ENTITY` (XSD 1.0 part 1, section 3.15.5).

use hashbrown::HashMap;

use super::byte_set::{ByteSet, Insertion, MemberId};
use super::context::NodeContext;
use super::reference_place::{ReferencePlace, ReferencePlaces};
use super::violation::invalid;
use crate::advice::SearchEffort;
use crate::finding::{Rule, XsdConstraint};
use crate::text::{nearest, quote};
use crate::value::{Builtin, IdOrEntityName};

/// The most IDs among which a misspelled reference is searched for.
const SEARCHED_IDS: usize = 1000;
/// The longest reference that is searched for, since comparing costs the square of its length.
const SEARCHED_BYTES: usize = 48;

/// The IDs of one message, and the references that no ID has resolved yet.
#[derive(Default)]
pub(super) struct IdTable {
    /// Every ID that has been declared or referred to.
    names: ByteSet,
    /// The first reference to each ID that has not been declared yet.
    unresolved: HashMap<MemberId, ReferencePlace>,
    places: ReferencePlaces,
}

impl IdTable {
    /// Records an ID or a reference, or checks the name of an entity.
    pub fn record(&mut self, special: &IdOrEntityName, context: &mut NodeContext<'_, '_>) {
        let name = special.name.as_str();
        match special.of {
            Builtin::Id | Builtin::IdRef if context.sink.has_stopped() => {}
            Builtin::Id => self.declare(name, context),
            Builtin::IdRef => {
                if let Insertion::New(id) = self.names.insert(name.as_bytes()) {
                    let cost = ByteSet::cost(name.as_bytes()) + ReferencePlace::COST;
                    context.sink.hold_ids(cost, context.node);
                    self.unresolved.insert(id, self.places.of(context.node));
                }
            }
            Builtin::Entity if !context.namespaces.has_unparsed_entity(name) => {
                let message = format!("{} is no unparsed entity of this document", quote(name));
                context.report_violation(
                    XsdConstraint::UndeclaredEntity,
                    message,
                    "declare it in the DOCTYPE, with NDATA",
                );
            }
            _ => {}
        }
    }

    fn declare(&mut self, name: &str, context: &mut NodeContext<'_, '_>) {
        match self.names.insert(name.as_bytes()) {
            Insertion::New(_) => {
                context.sink.hold_ids(ByteSet::cost(name.as_bytes()), context.node)
            }
            Insertion::Known(id) if self.unresolved.remove(&id).is_some() => {
                context.sink.release_ids(ReferencePlace::COST)
            }
            Insertion::Known(_) => {
                let message = format!("the ID {} is used twice", quote(name));
                context.report_violation(
                    XsdConstraint::DuplicateId,
                    message,
                    "give each element an ID of its own",
                );
            }
        }
    }

    pub fn report_dangling(&mut self, context: &mut NodeContext<'_, '_>) {
        if self.unresolved.is_empty() || context.sink.has_stopped() {
            return;
        }
        let name_of = |id| str::from_utf8(self.names.get(id)).unwrap_or_default();
        let mut known: Vec<&str> = Vec::new();
        if self.names.ids().len() - self.unresolved.len() <= SEARCHED_IDS {
            known.extend(
                self.names.ids().filter(|id| !self.unresolved.contains_key(id)).map(name_of),
            );
            known.sort_unstable();
        }
        let mut dangling: Vec<_> = std::mem::take(&mut self.unresolved).into_iter().collect();
        dangling.sort_unstable_by_key(|(id, place)| (place.position, name_of(*id)));
        for (id, place) in dangling {
            context.sink.report_wrong_value(
                Rule::SchemaInvalid,
                Rule::SchemaInvalid.severity(),
                |effort| {
                    let name = name_of(id);
                    let is_searched = effort == SearchEffort::Full && name.len() <= SEARCHED_BYTES;
                    let help =
                        match is_searched.then(|| nearest(name, known.iter().copied())).flatten() {
                            Some(meant) => format!("did you mean {}?", quote(meant)),
                            None => "give that ID to the element that is meant".to_owned(),
                        };
                    let message = format!("no element has the ID {}", quote(name));
                    place.finding(
                        context.node,
                        invalid(XsdConstraint::DanglingIdRef, message).with_help(help),
                    )
                },
            );
        }
    }
}
