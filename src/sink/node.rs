//! The view of an element or attribute that findings need, whatever the message's syntax.

use crate::finding::{Finding, FindingBuilder, Place};

/// An element or attribute of a message. Its methods are called only when a report needs them.
pub(crate) trait MessageNode {
    /// What a finding underlines: the value, or else the start of the element.
    fn place(&self) -> Place;
    /// Where the element starts.
    fn start(&self) -> Place;
    /// An XPath, or a JSON Pointer.
    fn path(&self) -> String;
    /// The element's name, as it is written.
    fn name(&self) -> &str;

    /// Gives a finding this node's place and path.
    fn locate(&self, finding: FindingBuilder) -> Finding {
        finding.at(self.place(), self.path())
    }
}

/// Content that is no element, attribute or key, such as a MIME part or a DTD.
impl MessageNode for Place {
    fn place(&self) -> Place {
        self.clone()
    }

    fn start(&self) -> Place {
        self.clone()
    }

    fn path(&self) -> String {
        String::new()
    }

    fn name(&self) -> &str {
        ""
    }

    fn locate(&self, finding: FindingBuilder) -> Finding {
        finding.at(self.clone(), None)
    }
}
