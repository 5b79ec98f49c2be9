//! Whether the schema itself is legal XSD 1.0, as judged by the `xsd-schema` crate.
//!
//! The crate is given the documents that we have resolved, each under an alias, and opens no file.

use std::collections::HashMap;
use std::sync::Arc;

use xsd_schema::{
    LocationRequest, ResolverConfig, SchemaError, SchemaLoader, SchemaResolver, SchemaResult,
    SchemaSetBuilder, XsdVersion,
};

use crate::finding::{Finding, Place, Position, Rule, Severity};
use crate::schema::{CollectedDocuments, LoadStatus};
use crate::source::{Limit, Limits, without_declared_encoding};

/// The prefix of the alias for a `schemaLocation` that led to no document.
const UNRESOLVED: &str = "/niemcl/unresolved/";

/// The crate recurses once for each level of a document, and for each link between documents.
const STACK_PER_LEVEL: usize = 64 << 10;

/// The first violation that the crate finds. It reports no more than one.
pub(super) fn first_violation<T>(
    documents: &CollectedDocuments<T>,
    limits: &Limits,
) -> Option<Finding> {
    let served = Arc::new(AliasedDocuments::new(documents));
    let depths = documents.documents.iter().map(|document| document.source.tree().depth);
    let stack = (256 + depths.max().unwrap_or(0) + served.documents.len()) * STACK_PER_LEVEL;
    let error = stacker::grow(stack, || served.compile(limits)).err()?;
    let (place, reason) = (served.place(&error), served.reason(&error));
    Some(
        if documents.diagnostics.iter().all(|diagnostic| diagnostic.status == LoadStatus::Loaded) {
            Finding::new(
                Rule::InvalidSchema,
                place,
                format!("the schema is not legal XSD 1.0: {reason}"),
            )
            .advise(
                "other validators may refuse it; correct this, and check again for the next fault",
            )
        } else {
            Finding::new(Rule::InvalidSchema, place, format!("the schema is not known to be legal XSD 1.0: {reason}"))
            .with_severity(Severity::Warning)
            .advise("a document that it needs is missing, which may be the cause; map that to a local copy in a catalog")
        },
    )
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
    fn new<T>(documents: &CollectedDocuments<T>) -> Self {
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
        Self { documents: served, top_level: documents.top_level.clone() }
    }

    /// On Windows, the crate may give an alias a drive and backslashes.
    fn find(&self, alias: &str) -> Option<&AliasedDocument> {
        let alias = alias.replace('\\', "/");
        let number = alias.split_once("/niemcl/")?.1.strip_suffix(".xsd")?;
        self.documents.get(number.parse::<usize>().ok()?)
    }

    fn compile(self: &Arc<Self>, limits: &Limits) -> SchemaResult<()> {
        let most = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
        let mut config = ResolverConfig {
            max_depth: most(Limit::Chain).max(self.documents.len()),
            ..ResolverConfig::default()
        };
        config.parser_config.max_depth = most(Limit::Depth);
        let resolver =
            SchemaResolver::with_config_and_loader(config, Box::new(Loader(Arc::clone(self))));
        let mut builder = SchemaSetBuilder::with_resolver(resolver, XsdVersion::V1_0);
        let served = Arc::clone(self);
        builder.set_location_rewriter(move |request: &LocationRequest<'_>, _: &SchemaResolver| {
            served.target_of(request)
        });
        for &number in &self.top_level {
            builder = builder.add("", &alias(number))?;
        }
        let schema = builder.compile()?.into_schema_set();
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
            None => Ok(()),
        }
    }

    fn target_of(&self, request: &LocationRequest<'_>) -> Option<String> {
        // A document that is added outright comes by no directive, and keeps its alias.
        request.kind?;
        let linked =
            self.find(request.base_uri).and_then(|from| from.links.get(request.location.trim()));
        Some(match linked {
            Some(&number) => alias(number),
            None => format!("{UNRESOLVED}{}", request.location.replace("..", "%2E%2E")),
        })
    }

    fn place(&self, error: &SchemaError) -> Place {
        let located = error.location().and_then(|at| {
            let position = Position { line: at.line as u64, column: at.column as u64 };
            Some(Place::at(&self.find(&at.base_uri)?.file, position, None))
        });
        let first = self.top_level.first().map_or("the schema", |&head| &self.documents[head].file);
        located.unwrap_or_else(|| Place::in_file(first))
    }

    fn reason(&self, error: &SchemaError) -> String {
        let mut reason = error.to_string().replace(UNRESOLVED, "").replace("%2E%2E", "..");
        for (number, document) in self.documents.iter().enumerate() {
            reason = reason.replace(&alias(number), &document.file);
        }
        reason
    }
}
