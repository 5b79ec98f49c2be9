//! Compiling documents with `xsd-schema`. The crate gets each under an alias, and opens no file.

use std::collections::HashMap;
use std::sync::Arc;

use hashbrown::HashSet;
use xsd_schema::parser::{
    SourceLocation, fixup_composition_edges, parse_schema, resolve_all_directives,
};
use xsd_schema::{
    LocationRequest, ResolverConfig, SchemaError, SchemaLoader, SchemaResolver, SchemaResult,
    SchemaSet, XsdVersion, process_loaded_schemas,
};

use super::Documents;
use super::restrictions::VerifiedRestrictions;
use crate::binding::BoundSchema;
use crate::finding::{Place, Position};
use crate::source::{Limit, Limits, without_declared_encoding};

/// The prefix of the alias for a `schemaLocation` that led to no document.
const UNRESOLVED: &str = "/niemcl/unresolved/";

/// The crate recurses once for each level of a document, and for each link between documents.
const STACK_PER_LEVEL: usize = 64 << 10;

/// What the crate finds wrong with a schema.
#[derive(PartialEq)]
pub(super) struct Objection {
    pub place: Place,
    pub reason: String,
}

/// Compiles the schema's documents of these namespaces.
pub(super) fn first_objection(
    bound: &BoundSchema,
    namespaces: &HashSet<&str>,
    limits: &Limits,
) -> Option<Objection> {
    let (documents, schema) = (&bound.documents, &bound.schema);
    let served = Arc::new(AliasedDocuments::new(documents, namespaces));
    let verified: Vec<_> = schema
        .type_ids()
        .filter(|&id| schema.restricts_by_substitution(id))
        .filter_map(|id| Some(schema.place(schema.type_definition(id).defined_at?)))
        .collect();
    let depths = documents.documents.iter().map(|document| document.source.tree().depth);
    let stack = (256 + depths.max().unwrap_or(0) + served.documents.len()) * STACK_PER_LEVEL;
    let error = stacker::grow(stack, || served.compile(&verified, limits)).err()?;
    Some(Objection { place: served.place(&error), reason: served.reason(&error) })
}

/// The documents of one schema, which the crate loads by their aliases.
#[derive(Debug)]
struct AliasedDocuments {
    documents: Vec<AliasedDocument>,
    top_level: Vec<usize>,
}

#[derive(Debug)]
struct AliasedDocument {
    file: String,
    text: String,
    /// The number of the document that each `schemaLocation` leads to.
    links: HashMap<String, usize>,
}

fn alias(number: usize) -> String {
    format!("/niemcl/{number}.xsd")
}

/// Gives the crate a document's text for its alias.
#[derive(Debug)]
struct Loader(Arc<AliasedDocuments>);

impl SchemaLoader for Loader {
    fn load(&self, location: &str) -> SchemaResult<String> {
        let absent = || SchemaError::resolution("it is not local, or does not exist");
        Ok(self.0.find(location).ok_or_else(absent)?.text.clone())
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}

impl AliasedDocuments {
    fn new(documents: &Documents, namespaces: &HashSet<&str>) -> Self {
        let mut served = Vec::new();
        for (number, document) in documents.documents.iter().enumerate() {
            let text =
                document.embedded_text.as_deref().unwrap_or(document.source.tree().expanded_text());
            served.push(AliasedDocument {
                file: document.source.text().file.clone(),
                text: without_declared_encoding(text).into_owned(),
                links: documents
                    .links(number)
                    .map(|(written, target)| (written.to_owned(), target))
                    .collect(),
            });
        }
        let mut top_level = documents.top_level.clone();
        top_level.retain(|&number| namespaces.contains(documents.documents[number].namespace()));
        Self { documents: served, top_level }
    }

    /// On Windows, the crate may give an alias a drive and backslashes.
    fn find(&self, alias: &str) -> Option<&AliasedDocument> {
        let alias = alias.replace('\\', "/");
        let number = alias.split_once("/niemcl/")?.1.strip_suffix(".xsd")?;
        self.documents.get(number.parse::<usize>().ok()?)
    }

    fn load(self: &Arc<Self>, limits: &Limits) -> SchemaResult<SchemaSet> {
        let most = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
        let mut config = ResolverConfig {
            max_depth: most(Limit::Chain).max(self.documents.len()),
            ..ResolverConfig::default()
        };
        config.parser_config.max_depth = most(Limit::Depth);
        let mut resolver =
            SchemaResolver::with_config_and_loader(config, Box::new(Loader(Arc::clone(self))));
        let served = Arc::clone(self);
        resolver.set_location_rewriter(move |request: &LocationRequest<'_>, _: &SchemaResolver| {
            served.target_of(request)
        });
        let mut set = SchemaSet::with_version(XsdVersion::V1_0);
        set.set_max_depth(most(Limit::Depth));
        for &number in &self.top_level {
            resolver.load_schema(&alias(number), "", &mut set, None)?;
        }
        let mut next = 0;
        while let Some(document) = set.documents.get(next) {
            let outcome = resolve_all_directives(document.id, &mut resolver, &mut set);
            // A document that cannot be found is no fault until one of its components is needed.
            let mut errors = outcome.errors.into_iter().chain(outcome.import_errors);
            errors.find(SchemaError::is_schema_content_error).map_or(Ok(()), Err)?;
            next += 1;
        }
        fixup_composition_edges(&mut set);
        Ok(set)
    }

    /// `verified` has the places of the types whose content models need no judging.
    fn compile(self: &Arc<Self>, verified: &[Place], limits: &Limits) -> SchemaResult<()> {
        let mut schema = self.load(limits)?;
        let exempted = VerifiedRestrictions::exempt(&mut schema, |schema, source| {
            let place = || self.place_of(&schema.locate(Some(source))?);
            !verified.is_empty()
                && place().is_some_and(|place| {
                    verified.iter().any(|own| {
                        (&own.file, own.line, own.column) == (&place.file, place.line, place.column)
                    })
                })
        });
        process_loaded_schemas(&mut schema)?;
        // The crate puts a missing type off until a message uses it.
        match schema
            .arenas
            .elements
            .values()
            .find_map(|element| element.deferred_type_error.as_ref())
        {
            Some(missing) => Err(SchemaError::structural(
                "src-resolve",
                &missing.message,
                schema.locate(missing.source.as_ref()),
            )),
            None => exempted.judge_without_content(&mut schema),
        }
    }

    fn target_of(&self, request: &LocationRequest<'_>) -> Option<String> {
        // A document that is added outright comes by no directive, and keeps its alias.
        let linked = self.find(request.base_uri)?.links.get(request.location.trim());
        Some(match linked {
            Some(&number) => alias(number),
            None => format!("{UNRESOLVED}{}", request.location.replace("..", "%2E%2E")),
        })
    }

    fn place_of(&self, at: &SourceLocation) -> Option<Place> {
        let position = Position { line: at.line as u64, column: at.column as u64 };
        Some(Place::at(&self.find(&at.base_uri)?.file, position, None))
    }

    fn place(&self, error: &SchemaError) -> Place {
        let located = error.location().and_then(|at| self.place_of(at));
        let first = self.top_level.first().map_or("the schema", |&head| &self.documents[head].file);
        located.unwrap_or_else(|| Place::in_file(self.file_with(error).unwrap_or(first)))
    }

    /// The file that gives this error when it is parsed. The crate gives some errors no location.
    fn file_with(&self, error: &SchemaError) -> Option<&str> {
        let (mut set, wanted) = (SchemaSet::with_version(XsdVersion::V1_0), error.to_string());
        let document = self.documents.iter().enumerate().find(|(number, document)| {
            let fatal = parse_schema(document.text.as_bytes(), &alias(*number), &mut set).err();
            set.parsing_errors.drain(..).chain(fatal).any(|own| own.to_string() == wanted)
        });
        Some(&document?.1.file)
    }

    fn reason(&self, error: &SchemaError) -> String {
        let reason = match error {
            SchemaError::StructuralError { constraint, message, .. } => {
                format!("{message} ({constraint})")
            }
            _ => error.to_string(),
        };
        let mut reason = reason.replace(UNRESOLVED, "").replace("%2E%2E", "..");
        for (number, document) in self.documents.iter().enumerate() {
            reason = reason.replace(&alias(number), &document.file);
        }
        reason
    }
}
