//! Tests through the public library and the program, in one binary so that they link once.

#![cfg(all(feature = "cli", feature = "workbook", feature = "xsd"))]
// Clippy exempts test functions, but not the helpers beside them.
#![allow(clippy::unwrap_used)]

mod assignment;
mod authoring;
mod baseline;
mod binds;
mod captures;
mod catalogs;
mod causes;
mod choice;
mod consumers;
mod convert;
mod corpus;
mod differential;
mod errors;
mod failures;
mod fast_path;
mod formats;
mod generated;
mod growth;
mod init;
mod input;
mod json;
mod json_ld;
mod json_limits;
mod library;
mod limits;
mod list_upkeep;
mod manual;
mod misread;
mod module_order;
mod packages;
mod planted;
mod program;
mod reports;
mod rules;
mod sdmx_check;
mod sdmx_structures;
#[path = "../../src/seeded.rs"]
mod seeded;
#[cfg(feature = "serve")]
mod service;
mod settings;
mod soap;
mod standards;
mod structure;
mod suggestions;
mod support;
mod tables;
mod trust;
mod typing;
mod unchecked;
mod verdicts_kept;
mod wording;
mod wsdl;
mod zipped_messages;
