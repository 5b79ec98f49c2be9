//! An `xop:Include`, which is the only content of its parent and stands for a part (XOP 1.0).

use super::XmlWalk;
use crate::driver::{TextNeed, TypeChecker};
use crate::finding::{Fault, Finding, Place, Rule, Severity};
use crate::sink::{Gap, GapWarning, MessageNode};
use crate::text::trim;
use crate::xml::{Event, TextMode};

const XOP: &str = "http://www.w3.org/2004/08/xop/include";

/// What came last, apart from white space. It is kept only where there are attachments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Previous {
    StartTag { depth: usize },
    Include,
    Other,
}

impl<'r, 'a: 'r> XmlWalk<'_, 'r, 'a> {
    /// Sees each event first, and returns whether it was an `xop:Include` that has been read.
    #[inline(never)]
    pub(super) fn takes_include(&mut self, event: Event) -> Result<bool, Fault> {
        let reader = &self.cursor.reader;
        if event == Event::Text && trim(reader.text()).is_empty() {
            return Ok(false);
        }
        let (depth, is_start) = (reader.depth(), event == Event::Start);
        let next = if is_start { Previous::StartTag { depth } } else { Previous::Other };
        let previous = std::mem::replace(&mut self.previous, next);
        if is_start && self.is_in_binary_content() {
            if previous != (Previous::StartTag { depth: depth - 1 }) {
                self.report_not_alone(self.cursor.reader.tag_place())?;
            }
            self.previous = Previous::Include;
            return self.read_include().map(|()| true);
        }
        match event {
            _ if previous != Previous::Include => {}
            Event::Start => self.report_not_alone(self.cursor.reader.tag_place())?,
            Event::Text => self.report_not_alone(self.cursor.text().place())?,
            Event::End | Event::Finish => {}
        }
        Ok(false)
    }

    /// Whether the element that has started is an `xop:Include` where base64 may stand.
    fn is_in_binary_content(&mut self) -> bool {
        let name = self.cursor.reader.name();
        let is_include = name.namespace == XOP && name.local == "Include";
        if !is_include
            || self.driver.is_at_top()
            || !matches!(self.capture, TextNeed::NotNeeded | TextNeed::ForUncheckedExample)
        {
            return false;
        }
        match &mut self.driver.types {
            TypeChecker::Structure(structure) => {
                structure.take_attachment(&self.driver.bound.schema)
            }
            _ => true,
        }
    }

    fn read_include(&mut self) -> Result<(), Fault> {
        let (reader, sink) = (&mut self.cursor.reader, &mut self.driver.message.sink);
        if let Some(includes) = &mut self.cursor.includes {
            let href = trim(reader.unqualified_attribute("href").unwrap_or_default());
            includes.add_reference(href, reader.tag_place(), sink);
        }
        // XOP 1.0, section 2.1, allows extensions here, which a receiver ignores.
        while reader.next(TextMode::Skip)? == Event::Start {
            let message = "an element inside an xop:Include is not judged";
            let warning = Some(GapWarning { message, help: "remove it" });
            sink.pass_over(Gap { warning, ..Gap::construct("xop:Include") }, &reader.tag_place());
            reader.skip_element()?;
        }
        Ok(())
    }

    /// Without `--xsd` no structure is judged, but the value still cannot be put together.
    #[cold]
    fn report_not_alone(&mut self, place: Place) -> Result<(), Fault> {
        let finding = |rule| {
            Finding::new(rule, place, "an xop:Include has text or an element beside it")
                .advise("remove that content, or the xop:Include")
        };
        if !matches!(self.driver.types, TypeChecker::Structure(_)) {
            return Err(finding(Rule::NotWellFormed).into());
        }
        let (rule, cursor) = (Rule::SchemaInvalid, &*self.cursor);
        let build = || {
            let mut finding = finding(rule);
            finding.path = Some(cursor.path(None));
            finding
        };
        self.driver.sink().report_with(rule, Severity::Error, build);
        Ok(())
    }
}
