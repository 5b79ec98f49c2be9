//! Errors as data.

use std::error::Error as _;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use niemcl::{Builder, Error, ErrorKind, Finding, Limit, Report, Rule, Validator};

use crate::support::*;

fn io_kind(error: &Error) -> Option<io::ErrorKind> {
    Some(error.source()?.downcast_ref::<io::Error>().unwrap().kind())
}

#[test]
fn an_error_says_its_kind() {
    let kind = |builder: Builder| builder.build().unwrap_err().kind();
    let new = Validator::builder;
    assert_eq!(kind(new().catalog("no-such-file.xml")), ErrorKind::NotFound);
    assert_eq!(kind(new().catalog("src")), ErrorKind::Unreadable);
    assert_eq!(kind(new().catalog_str("c.xml", "<catalog")), ErrorKind::Malformed);
    assert_eq!(kind(new().catalog_str("c.xml", "<a/>")), ErrorKind::InvalidInput);
    let small = new().limit(Limit::SchemaSize, 10);
    assert_eq!(kind(small.schema_str("t.xsd", &schema(""))), ErrorKind::LimitExceeded);
    assert_eq!(kind(new().allow(Rule::NotWellFormed)), ErrorKind::Request);

    let lists = with_list().build_lists().unwrap();
    assert_eq!(lists.get("urn:l:b").unwrap_err().kind(), ErrorKind::Unresolved);
    let lookup = lists.get("urn:l:a").unwrap().lookup(&[niemcl::ColumnValue::new("other", "A")]);
    assert_eq!(lookup.unwrap_err().kind(), ErrorKind::Request);
}

#[test]
fn only_a_failure_to_read_has_a_source() {
    let missing = with_list().build().unwrap().validate_file("no-such-file.xml").unwrap_err();
    assert_eq!(io_kind(&missing), Some(io::ErrorKind::NotFound));
    assert_eq!(io_kind(&with_list().catalog_str("c.xml", "<a/>").build().unwrap_err()), None);
}

#[test]
fn a_caller_can_report_what_it_could_not_read() {
    let error = Error::unreadable("inbox", io::ErrorKind::PermissionDenied.into());
    assert_eq!(error.kind(), ErrorKind::Unreadable);
    assert_eq!(io_kind(&error), Some(io::ErrorKind::PermissionDenied));
    let report = Report::from(error);
    report.assert_invalid(Rule::UnreadableFile);
    assert_eq!(report.documents()[0].file(), "inbox");
}

#[test]
fn a_source_costs_errors_and_findings_no_trait() {
    fn is_shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    is_shareable::<Error>();
    is_shareable::<Finding>();
    let report = || Report::from(Error::unreadable("a", io::Error::other("broken")));
    assert!(report().findings().eq(report().findings()));
}
