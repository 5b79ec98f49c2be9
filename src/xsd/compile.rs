//! Handing our documents to the crate, which knows each by an alias and opens nothing itself.

use std::collections::HashMap;
use std::sync::Arc;

use xsd_schema::{
    LocationRequest, ResolverConfig, SchemaError, SchemaLoader, SchemaResolver, SchemaResult,
    SchemaSet, SchemaSetBuilder, XsdVersion,
};

use crate::finding::{Fault, Finding, Place, Position, Rule};
use crate::schema::{Documents, SchemaDocument};
use crate::source::{Limit, Limits, SourceText, without_declared_encoding};
use crate::xml::{Event, Reader, Text, escape};

/// What an alias starts with if the location that follows led to no document.
const UNRESOLVED: &str = "/niemcl/unresolved/";

#[derive(Debug)]
pub(super) struct Served {
    documents: Vec<ServedDocument>,
    roots: Vec<usize>,
}

#[derive(Debug)]
struct ServedDocument {
    file: String,
    text: String,
    /// Where each `schemaLocation` in it leads.
    links: HashMap<String, usize>,
}

fn alias(number: usize) -> String {
    format!("/niemcl/{number}.xsd")
}

#[derive(Debug)]
struct Loader(Arc<Served>);

impl SchemaLoader for Loader {
    fn load(&self, location: &str) -> SchemaResult<String> {
        let document = self
            .0
            .find(location)
            .ok_or_else(|| SchemaError::resolution("it is not local, or does not exist"))?;
        Ok(document.text.clone())
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}

impl Served {
    pub fn new<T>(documents: Documents<T>, limits: &Limits) -> Result<Self, Fault> {
        let serve = |document: SchemaDocument<T>| {
            let links =
                document.links().map(|(written, number)| (written.to_owned(), number)).collect();
            Ok(ServedDocument {
                text: plain_text(&document.source, limits)?,
                file: document.source.file,
                links,
            })
        };
        Ok(Self {
            documents: documents.documents.into_iter().map(serve).collect::<Result<_, Fault>>()?,
            roots: documents.heads,
        })
    }

    /// On Windows, the crate may give an alias a drive and backslashes.
    fn find(&self, alias: &str) -> Option<&ServedDocument> {
        let alias = alias.replace('\\', "/");
        self.documents
            .get(alias.split_once("/niemcl/")?.1.strip_suffix(".xsd")?.parse::<usize>().ok()?)
    }

    pub fn compile(self: &Arc<Self>, limits: &Limits) -> Result<SchemaSet, Fault> {
        let most = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
        let mut config = ResolverConfig {
            max_depth: most(Limit::Chain).max(self.documents.len()),
            ..ResolverConfig::default()
        };
        config.parser_config.max_depth = most(Limit::Depth);
        let resolver =
            SchemaResolver::with_config_and_loader(config, Box::new(Loader(Arc::clone(self))));
        let (mut builder, served) =
            (SchemaSetBuilder::with_resolver(resolver, XsdVersion::V1_0), Arc::clone(self));
        builder.set_location_rewriter(move |request: &LocationRequest<'_>, _: &SchemaResolver| {
            // A document that is added outright comes by no directive, and keeps its alias.
            request.kind?;
            let linked = served
                .find(request.base_uri)
                .and_then(|from| from.links.get(request.location.trim()));
            Some(linked.map_or_else(
                || format!("{UNRESOLVED}{}", request.location.replace("..", "%2E%2E")),
                |&number| alias(number),
            ))
        });
        let loaded =
            self.roots.iter().try_fold(builder, |builder, &number| builder.add("", &alias(number)));
        let schema = loaded
            .and_then(SchemaSetBuilder::compile)
            .map_err(|error| self.fault(&error))?
            .into_schema_set();
        // The crate puts a missing type off until a message uses it, and would then blame the message.
        let missing = schema
            .arenas
            .elements
            .values()
            .find_map(|element| element.deferred_type_error.as_ref());
        match missing.map(|missing| {
            SchemaError::structural(
                "src-resolve",
                &missing.message,
                schema.locate(missing.source.as_ref()),
            )
        }) {
            Some(error) => Err(self.fault(&error)),
            None => Ok(schema),
        }
    }

    fn fault(&self, error: &SchemaError) -> Fault {
        let located = error.location().and_then(|at| {
            let position = Position { line: at.line as u64, column: at.column as u64 };
            Some(Place::at(&self.find(&at.base_uri)?.file, position, None))
        });
        let place = located.unwrap_or_else(|| {
            Place::in_file(self.documents.first().map_or("the schema", |first| &first.file))
        });
        let reason = error.to_string().replace(UNRESOLVED, "").replace("%2E%2E", "..");
        let reason =
            self.documents.iter().enumerate().fold(reason, |text, (number, document)| {
                text.replace(&alias(number), &document.file)
            });
        let finding = Finding::new(
            Rule::InvalidSchema,
            place,
            format!("the schema cannot be compiled for --xsd: {reason}"),
        );
        finding
            .advise(
                "correct it, or map the schemas that it lacks; \
             bindings alone can be checked without --xsd",
            )
            .into()
    }
}

/// A document without what the crate cannot read: another encoding's name, entities and attribute
/// defaults. Each start tag stays on its line.
fn plain_text(source: &SourceText, limits: &Limits) -> Result<String, Fault> {
    let text = without_declared_encoding(&source.text);
    if !text.contains("<!ENTITY") && !text.contains("<!ATTLIST") {
        return Ok(text.into_owned());
    }
    let mut reader = Reader::new(Box::new(text.as_bytes()), &source.file, limits, None);
    let (mut plain, mut line) = (String::new(), 1);
    loop {
        match reader.next(Text::Keep)? {
            Event::Start => {
                let lines = reader.tag_position().line.saturating_sub(line);
                plain += &format!("{}<{}", "\n".repeat(lines as usize), reader.name().raw);
                line += lines;
                reader.each_prefix(|prefix, uri| {
                    plain += &format!(
                        " xmlns{}{prefix}=\"{}\"",
                        if prefix.is_empty() { "" } else { ":" },
                        escape(uri)
                    )
                });
                plain.extend(reader.attributes().map(|attribute| {
                    format!(" {}=\"{}\"", attribute.name.raw, escape(attribute.value))
                }));
                plain.push('>');
            }
            Event::Text => plain += &escape(crate::text::trim(reader.text())),
            Event::End => plain += &format!("</{}>", reader.name().raw),
            Event::Finish => return Ok(plain),
        }
    }
}
