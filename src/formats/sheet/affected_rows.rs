//! Makes one finding for all the rows of a table that have the same problem.

use crate::finding::{Finding, Place, Rule};
use crate::text::quote;

/// How many rows a finding names.
const NAMED: usize = 12;

/// The rows that one finding is about. The first few are quoted, and the rest are counted.
#[derive(Default)]
pub(in crate::formats) struct AffectedRows {
    first_line: Option<u64>,
    named: Vec<String>,
    more: usize,
}

impl AffectedRows {
    pub fn add(&mut self, line: u64, text: &str) {
        self.first_line.get_or_insert(line);
        if self.named.len() < NAMED {
            self.named.push(format!("{} (row {line})", quote(text)));
        } else {
            self.more += 1;
        }
    }

    /// The finding that says `what`, and then names the rows. `None` if there are none.
    pub fn finding(&self, rule: Rule, file: &str, what: &str, help: &str) -> Option<Finding> {
        let place = Place::on_line(file, self.first_line?);
        let mut message = format!("{what}: {}", self.named.join(", "));
        if self.more > 0 {
            message.push_str(&format!(" and {} more", self.more));
        }
        Some(Finding::new(rule, place, message).advise(help))
    }
}
