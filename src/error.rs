//! Why a job could not be done.

use crate::finding::Finding;

/// The job could not be done. An invalid message is not an error: it is a [`Report`](crate::Report).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file that the job needs cannot be opened or used. The finding says where and why.
    #[error("{0}")]
    Input(Box<Finding>),
    /// What was asked cannot be done, such as a lookup in a column that the list lacks.
    #[error("{0}")]
    Request(String),
}

impl From<Box<Finding>> for Error {
    fn from(finding: Box<Finding>) -> Self {
        Self::Input(finding)
    }
}
