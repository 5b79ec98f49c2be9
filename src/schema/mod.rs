//! XSD 1.0 components. A missing component is recorded, and the rest of the schema stays usable.
//!
//! `DocumentCache` reads each file once, and `parse` turns each `xs:schema` into the `syntax` of a
//! `SchemaDocument`. The `choice` module puts the documents of one schema into
//! `CollectedDocuments`, and `link` resolves their references into a `Model`. `Schema` adds to the
//! model what is worked out for each type on first use: its children (`content`), its attributes
//! and its values.

mod attributes;
mod cache;
mod collected;
mod content;
mod cycles;
mod document;
mod fast_path;
mod link;
mod model;
mod parse;
mod prefixes;
#[cfg(feature = "xsd")]
mod restriction;
mod source;
mod syntax;
mod type_facts;
mod wsdl;
mod xpath;

pub(crate) use attributes::AttributeUse;
pub(crate) use cache::{DocumentCache, SchemaFile};
pub(crate) use collected::{CollectedDocuments, LoadStatus, SchemaDiagnostic, UsedDocument};
pub(crate) use content::{
    Assigned, ContentState, LeafTerm, MatchOutcome, ParticleMatch, UnambiguousChild,
};
pub(crate) use document::{GlobalKind, SchemaDocument};
pub(crate) use fast_path::FastContent;
pub(crate) use link::{GlobalNode, LinkOutput};
pub(crate) use model::{
    AttributeId, Component, Constraint, ConstraintId, Declaration, ElementId, MissingComponent,
    NameTest, TypeId, Variety, reachable_from,
};
pub(crate) use prefixes::PrefixTable;
pub(crate) use syntax::{
    ConstraintCategory, Directive, DirectiveKind, ProcessContents, ValueConstraint, Wildcard,
};
pub(crate) use type_facts::{ContentKind, EnumerationLabels, Schema, ValueKind};
pub(crate) use wsdl::{WSDL, WSDL_2};
pub(crate) use xpath::ConstraintPath;
