//! Validates the [NIEM code list bindings][spec] of XML and JSON messages, and with
//! [`Builder::xsd`] their structure too.
//!
//! A binding ties a value in a message to a list that is kept outside the schema. XSD validators
//! ignore bindings; this crate resolves each list offline and matches the value against its rows.
//!
//! Build a [`Validator`] once, and use it from any thread:
//!
//! ```
//! use niemcl::{Rule, Validator};
//!
//! let validator = Validator::builder().catalog("examples/towing/xml-catalog.xml").build()?;
//! validator.validate_file("examples/towing/messages/valid.xml")?.assert_valid();
//!
//! let report = validator.validate_file("examples/towing/messages/invalid.xml")?;
//! report.assert_invalid(Rule::CodeNotInList);
//! for finding in report.findings() {
//!     println!("{}: {}", finding.place, finding.message);
//! }
//! # Ok::<(), niemcl::Error>(())
//! ```
//!
//! An [`Error`] means that the job could not be done. An invalid message is an `Ok` [`Report`].
//!
//! The catalogs, schemas and lists that messages are validated against are the *validation set*.
//! A set can also be made in memory, and a report can keep each binding's matched entries:
//!
//! ```
//! let validator = niemcl::Validator::builder()
//!     .list_str("urn:example:color", "code,definition\nRED,Red\n")
//!     .show_bindings(true)
//!     .build()?;
//! let report = validator.validate_str(
//!     r#"<Color xmlns:cli="https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/"
//!               cli:codeListURI="urn:example:color">RED</Color>"#,
//! );
//! let binding = report.bindings().next().expect("the message has a binding");
//! assert_eq!(binding.entries[0].get("definition"), Some("Red"));
//! # Ok::<(), niemcl::Error>(())
//! ```
//!
//! [`Validator::check`] checks the set itself, and [`Builder::build_lists`] gives the lists for
//! lookup, conversion and comparison.
//!
//! # Features
//!
//! All are on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` | The `niemcl` program |
//! | `serve` | The program's `serve` command |
//! | `xsd` | With [`Builder::xsd`], [`Validator::check`] also says whether the schema itself is legal |
//! | `workbook` | Excel workbooks as lists |
//!
//! [spec]: https://github.com/NIEM/NIEM-Code-Lists-Spec

mod advice;
mod api;
mod binding;
mod binding_check;
mod catalog;
mod check;
mod choice;
mod config;
mod driver;
mod error;
mod finding;
mod formats;
mod hint_style;
mod init;
mod json;
mod matching;
mod message;
mod niem;
mod package;
mod registry;
mod report;
mod schema;
#[cfg(test)]
mod seeded;
mod set;
mod sink;
mod source;
mod structure;
mod swar;
mod table;
mod text;
mod value;
mod xml;

pub use api::{
    Availability, Builder, CellChange, Change, CodeList, CodeLists, ColumnDescription, Diff, Draft,
    Init, KeyDescription, KnownList, ListDescription, ListSource, Lookup, MessageZip, Resolution,
    Validator,
};
pub use error::{Error, ErrorKind};
pub use finding::{
    Citation, ColumnValue, Finding, Place, Rule, Severity, UncheckedReason, XsdConstraint,
};
pub use formats::{ColumnChange, Conversion, ConvertOptions, ListFormat};
pub use message::MessageOptions;
pub use niem::NiemVersion;
pub use report::{
    Binding, Document, EnumeratedValue, Origin, Report, ReportFormat, SchemaBinding, Status,
    StructureValidity, Summary, UnboundCode, Unchecked, UncheckedItem,
};
pub use set::Bind;
pub use source::{Cancellation, Limit, Watch};
pub use table::Entry;

/// The guide's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/engineers.md")]
struct Guide;
