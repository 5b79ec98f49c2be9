//! Why a job could not be done.

use std::io;
use std::path::Path;

use crate::finding::{Finding, Place, Rule, Severity};
use crate::source::Cancelled;

/// The job could not be done. An invalid message is not an error: it is a [`Report`](crate::Report).
///
/// Where reading failed, its [`source`](std::error::Error::source) is an [`io::Error`].
///
/// ```
/// use niemcl::{ErrorKind, Validator};
///
/// let error = Validator::builder().catalog("no-such-catalog.xml").build().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NotFound);
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file that the job needs cannot be opened or used. The finding says where and why.
    #[error(transparent)]
    Input(Box<Finding>),
    /// What was asked cannot be done, such as a lookup in a column that the list lacks.
    #[error("{0}")]
    Request(String),
}

/// The kind of an [`Error`], for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file does not exist.
    NotFound,
    /// A file, folder or stream cannot be read.
    Unreadable,
    /// A file is not well-formed XML, JSON or CSV.
    Malformed,
    /// An input is past a [`Limit`](crate::Limit).
    LimitExceeded,
    /// An identifier or a reference leads to nothing that can be used.
    Unresolved,
    /// A file was read, but is not the catalog, schema, package or list that the job needs.
    InvalidInput,
    /// What was asked cannot be done.
    Request,
    /// A [`Cancellation`](crate::Cancellation) stopped the validation, so there is no verdict.
    Cancelled,
}

impl Error {
    /// The error of a file or folder that the caller could not read. [`Report::from`] lets it stand
    /// among the messages that were judged.
    ///
    /// [`Report::from`]: crate::Report::from
    pub fn unreadable(path: impl AsRef<Path>, cause: io::Error) -> Self {
        let fault = crate::source::unreadable(&path.as_ref().display().to_string(), &cause);
        Self::Input(fault.caused_by(cause).into())
    }

    /// The error as a finding. A request has no rule of its own, and gets `rule_of_request`.
    pub(crate) fn into_finding(self, rule_of_request: Rule) -> Finding {
        match self {
            Self::Input(finding) => finding.with_severity(Severity::Error),
            Self::Request(message) => Finding::new(rule_of_request, Place::in_file(""), message),
        }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        let Self::Input(finding) = self else { return ErrorKind::Request };
        let cause = finding.cause.get();
        if cause.and_then(io::Error::get_ref).is_some_and(|inner| inner.is::<Cancelled>()) {
            return ErrorKind::Cancelled;
        }
        let cause = cause.map(io::Error::kind);
        match finding.rule {
            Rule::UnreadableFile if cause == Some(io::ErrorKind::NotFound) => ErrorKind::NotFound,
            Rule::UnreadableFile => ErrorKind::Unreadable,
            Rule::NotWellFormed | Rule::CsvSyntax => ErrorKind::Malformed,
            Rule::LimitExceeded => ErrorKind::LimitExceeded,
            Rule::UnresolvedCodeList | Rule::UnresolvedSchema | Rule::DanglingReference => {
                ErrorKind::Unresolved
            }
            Rule::UnknownColumn | Rule::UnorderedRange => ErrorKind::Request,
            _ => ErrorKind::InvalidInput,
        }
    }
}

impl From<Box<Finding>> for Error {
    fn from(finding: Box<Finding>) -> Self {
        Self::Input(finding)
    }
}
