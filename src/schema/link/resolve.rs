//! Resolving a reference to a component, and reporting the missing ones.

use hashbrown::HashSet;

use super::register::{RegisteredGlobal, SymbolSpace};
use crate::finding::{Finding, FoldedFindings, Rule};
use crate::schema::model::Model;
use crate::schema::syntax::ComponentReference;
use crate::source::SourceText;
use crate::text::{nearest, printable_name, quote};
use crate::xml::{ExpandedName, tag_place};

/// Searching is slow, so only this many missing components get a suggestion.
const MAX_SUGGESTIONS: usize = 20;

/// What a reference inside `xs:redefine` means when it has the name of the redefinition itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OwnName {
    /// The original component, as in a type's `base` or a group's `ref`.
    MeansReplaced,
    MeansNew,
}

/// A missing component or namespace that has already been reported.
#[derive(PartialEq, Eq, Hash)]
enum Missing {
    Component(SymbolSpace, ExpandedName),
    Namespace(String),
}

pub(super) struct ReferenceResolver<'a> {
    sources: &'a [&'a SourceText],
    declared_namespaces: HashSet<&'a str>,
    reported: HashSet<Missing>,
    findings: &'a mut FoldedFindings,
}

impl<'a> ReferenceResolver<'a> {
    pub fn new(
        sources: &'a [&'a SourceText],
        declared_namespaces: HashSet<&'a str>,
        findings: &'a mut FoldedFindings,
    ) -> Self {
        Self { sources, declared_namespaces, reported: HashSet::new(), findings }
    }

    /// The number of the component that `reference` means.
    pub fn find(
        &mut self,
        schema: &Model,
        within: &RegisteredGlobal<'_>,
        space: SymbolSpace,
        reference: &ComponentReference,
        own_name: OwnName,
    ) -> Option<u32> {
        let namespace = within.namespace_of(reference);
        let name = schema.names.find_expanded(namespace, &reference.local);
        let means_replaced = within.is_redefinition
            && own_name == OwnName::MeansReplaced
            && name == Some(within.name)
            && space == SymbolSpace::of(&within.global.definition);
        let found = if means_replaced {
            within.redefines
        } else {
            name.and_then(|name| space.find(schema.globals(name)))
        };
        // A missing document has a finding of its own, which stands for all that it would declare.
        if found.is_none() && !schema.lacks_document(namespace) {
            let name = ExpandedName {
                namespace: namespace.to_owned(),
                local: reference.local.to_string(),
            };
            if let Some(message) = self.message_if_new(space, &name) {
                let place = tag_place(self.sources[within.document], reference.offset);
                let help = self.help(schema, space, &name);
                self.findings
                    .push(Finding::new(Rule::MissingComponent, place, message).with_help(help));
            }
        }
        found
    }

    /// The warning's text, unless this component or its missing namespace was already reported.
    fn message_if_new(&mut self, space: SymbolSpace, name: &ExpandedName) -> Option<String> {
        let namespace = name.namespace.as_str();
        let has_schema = self.declared_namespaces.contains(namespace) || namespace.is_empty();
        let subject = if has_schema {
            Missing::Component(space, name.clone())
        } else {
            Missing::Namespace(namespace.to_owned())
        };
        if !self.reported.insert(subject) {
            return None;
        }
        let (noun, local) = (space.noun(), printable_name(&name.local));
        Some(match namespace {
            "" => format!("no schema declares the {noun} {local}, in no namespace"),
            _ if has_schema => {
                format!("the schema of {} declares no {noun} {local}", quote(namespace))
            }
            _ => format!(
                "no schema is loaded for {}, so its {noun} {local} and any others are missing",
                quote(namespace)
            ),
        })
    }

    fn help(&self, schema: &Model, space: SymbolSpace, name: &ExpandedName) -> String {
        let unchecked = match space {
            SymbolSpace::Type => {
                "what has this type is compared without one, and its bindings go unchecked"
            }
            SymbolSpace::Element => {
                "its bindings, and those of its type and substitution group, go unchecked"
            }
            SymbolSpace::Attribute => "its bindings, and those of its type, go unchecked",
            SymbolSpace::Group | SymbolSpace::AttributeGroup => {
                "the bindings of the local declarations in it go unchecked"
            }
        };
        let searched = schema
            .names
            .find_namespace(&name.namespace)
            .filter(|_| self.reported.len() < MAX_SUGGESTIONS);
        let names = searched.into_iter().flat_map(|namespace| schema.names.in_namespace(namespace));
        let names = names.filter(|&name| space.find(schema.globals(name)).is_some());
        match nearest(&name.local, names.map(|name| schema.names.local(name))) {
            Some(near) => format!("{unchecked}; did you mean {}?", printable_name(near)),
            None => unchecked.to_owned(),
        }
    }
}
