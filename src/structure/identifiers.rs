//! `xs:ID`, `xs:IDREF` and `xs:ENTITY` (XSD 1.0 part 1, section 3.15.5).

use hashbrown::{HashMap, HashSet};

use super::scene::Scene;
use super::violation::Violation;
use crate::finding::{Finding, Place, Rule};
use crate::text::{nearest, quote};
use crate::value::{Builtin, SpecialName};

/// The most identifiers among which a misspelled reference is searched for.
const SEARCHED: usize = 1000;

#[derive(Default)]
pub(super) struct Identifiers {
    declared: HashSet<Box<str>>,
    /// The first reference to each identifier that has not come yet.
    awaited: HashMap<Box<str>, Mention>,
}

/// Where a value was, for a finding that can only be made later.
pub(super) struct Mention {
    place: Place,
    path: String,
}

impl Mention {
    pub fn of(scene: &Scene<'_, '_>) -> Self {
        Self { place: scene.node.place(), path: scene.node.path() }
    }

    pub fn finding(self, message: String, help: String) -> Finding {
        Finding {
            path: Some(self.path),
            ..Finding::new(Rule::SchemaInvalid, self.place, message).with_help(help)
        }
    }
}

impl Identifiers {
    pub fn take(&mut self, special: SpecialName, scene: &mut Scene<'_, '_>) {
        let name = special.name.into_boxed_str();
        match special.of {
            Builtin::Id if self.declared.contains(&name) => {
                let message = format!("the ID {} is used twice", quote(&name));
                scene.report(Violation::plain(message, "give each element an ID of its own"));
            }
            Builtin::Id => {
                self.awaited.remove(&name);
                self.declared.insert(name);
            }
            Builtin::IdRef if !self.declared.contains(&name) => {
                self.awaited.entry(name).or_insert_with(|| Mention::of(scene));
            }
            Builtin::Entity if !scene.around.has_unparsed_entity(&name) => {
                let message = format!("{} is no unparsed entity of this document", quote(&name));
                scene.report(Violation::plain(message, "declare it in the DOCTYPE, with NDATA"));
            }
            _ => {}
        }
    }

    pub fn report_dangling(&mut self, scene: &mut Scene<'_, '_>) {
        if self.awaited.is_empty() {
            return;
        }
        let mut dangling: Vec<_> = self.awaited.drain().collect();
        dangling.sort_by(|(a, one), (b, other)| {
            (one.place.line, one.place.column, a).cmp(&(other.place.line, other.place.column, b))
        });
        let mut known: Vec<&str> = Vec::new();
        if self.declared.len() <= SEARCHED {
            known.extend(self.declared.iter().map(|name| &**name));
            known.sort_unstable();
        }
        for (name, mention) in dangling {
            scene.judge.report_violation(|| {
                let help = match nearest(&name, known.iter().copied()) {
                    Some(meant) => format!("did you mean {}?", quote(meant)),
                    None => "give that ID to the element that is meant".to_owned(),
                };
                mention.finding(format!("no element has the ID {}", quote(&name)), help)
            });
        }
    }
}
