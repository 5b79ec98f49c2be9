//! Judging one message, in one forward pass with a stack and no tree.

mod attributes;
mod cursor;
mod judge;
mod pass;
mod remarks;
mod targets;

use std::io::Read;

#[cfg(feature = "xsd")]
pub(crate) use cursor::Cursor;

use crate::finding::{CappedFindings, Fault, Finding, Rule};
use crate::report::{Document, ListUse, Report};
use crate::set::Set;

/// A message that has been read, and whose findings can still be added to.
pub(crate) struct Judged {
    pub log: CappedFindings,
    /// Whether it was read to its end.
    pub is_whole: bool,
    document: Document,
    used: ListUse,
}

/// The error is a failure to read; a fault in the message is a finding.
pub(crate) fn validate(set: &Set, input: Box<dyn Read + '_>, file: &str) -> Result<Judged, Fault> {
    let mut pass = pass::Pass::new(set, input, file);
    let result = pass.run();
    let (reader, root) = (&pass.cursor.reader, pass.root.take());
    let mut judged = pass.judge.finish(file);
    judged.log.extend(reader.encoding_warning());
    judged.log.extend(reader.external_subset().map(|place| {
        Finding::new(
            Rule::IgnoredDtd,
            place.clone(),
            "the external DTD is never opened, so its attribute defaults are not applied",
        )
    }));
    judged.is_whole = result.is_ok();
    match result {
        Err(fault) if fault.rule == Rule::UnreadableFile => return Err(fault),
        Err(fault) => judged.log.add(*fault),
        Ok(()) => judged.log.extend(
            root.filter(|_| judged.document.bindings == 0).map(|root| root.no_bindings(set)),
        ),
    }
    Ok(judged)
}

impl Judged {
    pub fn into_report(self, set: &Set) -> Report {
        let mut document = Document { listed: self.log.finish(), ..self.document };
        // A binding is judged at its end tag, but is listed at its start.
        document.listed.findings.sort_by_key(|finding| (finding.place.line, finding.place.column));
        document
            .shown
            .iter_mut()
            .for_each(|bindings| bindings.sort_by_key(|binding| (binding.line, binding.column)));
        Report::of_message(&set.listed, document, self.used, &set.policy)
    }
}
