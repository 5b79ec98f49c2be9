//! The last line of a report.

use std::fmt::{self, Display, Formatter};

use super::{CheckInventory, Summary};
use crate::text::count;

pub(super) fn describe_inventory(inventory: &CheckInventory) -> String {
    let parts = [
        (inventory.catalogs, "catalog"),
        (inventory.schemas, "schema"),
        (inventory.lists, "list"),
        (inventory.bindings, "schema-time binding"),
    ];
    let parts: Vec<_> = parts
        .into_iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, noun)| count(number, noun))
        .collect();
    if parts.is_empty() { count(0, "list") } else { parts.join(", ") }
}

impl Summary {
    /// The verdict on the bindings; `None` if no binding was checked but something else was.
    fn bindings_verdict(&self) -> Option<String> {
        let has_other_verdict = self.structures + self.unjudged_structures + self.enumerated > 0;
        Some(match self.invalid_bindings {
            0 if self.bindings == self.skipped_bindings && has_other_verdict => return None,
            0 if self.bindings == self.skipped_bindings => "nothing checked".to_owned(),
            0 if self.incomplete_documents > 0 => "none invalid".to_owned(),
            0 if self.errors + self.skipped_bindings + self.invalid_enumerated == 0 => {
                "all valid".to_owned()
            }
            0 => "none invalid".to_owned(),
            invalid => format!(
                "{invalid} invalid in {}",
                count(self.documents_with_invalid_bindings, "message")
            ),
        })
    }

    fn structure_verdict(&self) -> Option<String> {
        let judged = if self.json_structures == self.structures { "values" } else { "structure" };
        let verdict = match self.invalid_structures {
            0 if self.structures == 0 => return None,
            0 if self.structures == self.documents => format!("{judged} valid"),
            0 => format!("{judged} valid in {}", count(self.structures, "message")),
            invalid => format!("{judged} invalid in {}", count(invalid, "message")),
        };
        Some(if self.json_structures > 0 {
            format!("{verdict} (order and occurrence are not judged in JSON)")
        } else {
            verdict
        })
    }

    fn unjudged_verdict(&self) -> Option<String> {
        (self.unjudged_structures > 0).then(|| {
            let messages = count(self.unjudged_structures, "message");
            format!("structure not judged in {messages}, since the schema is broken")
        })
    }

    fn enumerations_verdict(&self) -> Option<String> {
        let values = count(self.enumerated, "enumerated value");
        match self.invalid_enumerated {
            0 if self.enumerated == 0 => None,
            0 => Some(format!("{values} valid")),
            invalid => Some(format!("{invalid} of {values} invalid")),
        }
    }

    /// `None` if nothing went unchecked.
    fn unchecked_verdict(&self) -> Option<String> {
        let accepted = self.unchecked.saturating_sub(self.blocking_items);
        if self.blocking_items == 0 {
            return (accepted > 0)
                .then(|| format!("{} not checked, as allowed", count(accepted, "item")));
        }
        let mut verdict = format!("{} not checked", count(self.blocking_items, "item"));
        if self.documents > 1 {
            verdict += &format!(" in {}", count(self.documents_with_blocking_items, "message"));
        }
        if accepted > 0 {
            verdict += &format!(", and {accepted} more as allowed");
        }
        Some(verdict)
    }

    /// `None` without a baseline.
    fn baseline_verdict(&self) -> Option<String> {
        let Self { known, gone, .. } = self;
        let errors = count(self.errors, "new error");
        let unread = match self.unread_samples {
            0 => String::new(),
            samples => format!(", {} not read to the end", count(samples, "sample")),
        };
        self.has_baseline
            .then(|| format!("against the baseline: {errors}, {known} known, {gone} gone{unread}"))
    }

    /// The counts that the verdicts do not already give.
    fn extras(&self) -> Vec<String> {
        let mut extras = Vec::new();
        let mut add = |number: usize, text: String| {
            if number > 0 {
                extras.push(text);
            }
        };
        if self.checked.is_none() {
            add(self.skipped_bindings, format!("{} skipped", self.skipped_bindings));
            if self.errors != self.invalid_bindings {
                add(self.errors, count(self.errors, "error"));
            }
        }
        add(self.warnings, count(self.warnings, "warning"));
        add(self.notes, count(self.notes, "note"));
        add(self.allowed, format!("{} allowed", count(self.allowed, "finding")));
        extras
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(checked) = &self.checked {
            f.write_str(checked)?;
            if self.documents > 0 {
                write!(f, ", {}", count(self.documents, "sample"))?;
            }
            write!(f, ": {}", count(self.errors, "error"))?;
        } else {
            let verdicts = [
                self.bindings_verdict(),
                self.structure_verdict(),
                self.unjudged_verdict(),
                self.enumerations_verdict(),
            ];
            let verdicts: Vec<_> = verdicts.into_iter().flatten().collect();
            let (messages, bindings) =
                (count(self.documents, "message"), count(self.bindings, "binding"));
            write!(f, "{messages}, {bindings}: {}", verdicts.join("; "))?;
        }
        if let Some(verdict) = self.unchecked_verdict() {
            write!(f, "; {verdict}")?;
        }
        let extras = self.extras();
        if !extras.is_empty() {
            write!(f, "; {}", extras.join(", "))?;
        }
        self.baseline_verdict().map_or(Ok(()), |verdict| write!(f, "; {verdict}"))
    }
}
