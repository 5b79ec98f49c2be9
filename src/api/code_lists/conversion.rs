//! The JSON form of the result of a conversion.

use std::io;
use std::path::Path;

use serde::Serialize;

use crate::formats::Conversion;
use crate::report::json::{JsonFinding, finding, write_pretty};

#[derive(Serialize)]
struct JsonConversion<'a> {
    file: Option<String>,
    findings: Vec<JsonFinding<'a>>,
}

impl Conversion {
    /// Writes `{"file": ..., "findings": [...]}`. `file` is where the text was saved, if it was.
    pub fn write_json(&self, file: Option<&Path>, mut out: impl io::Write) -> io::Result<()> {
        let json = JsonConversion {
            file: file.map(|path| path.display().to_string()),
            findings: self.findings.iter().map(finding).collect(),
        };
        write_pretty(&json, &mut out)
    }
}
