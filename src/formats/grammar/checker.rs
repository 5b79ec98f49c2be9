//! Walks a document, and compares each element with its `Production`.

use super::production::{AllowedContent, Production, Versions};
use super::sequence::SequencePosition;
use crate::finding::{Citation, Fault, Finding, FindingBuilder, FoldedFindings, Place, Rule};
use crate::source::with_stack;
use crate::text::{nearest, printable_name, quote, trim};
use crate::xml::{Event, Pin, Reader, TextMode, XSI};

/// What a format demands beyond the order of elements and the presence of attributes.
pub(in crate::formats) trait Dialect {
    /// The syntaxes that the values of attributes and elements can have.
    type ValueSyntax: Copy + 'static;
    /// The rule of findings about structure.
    const RULE: Rule;
    /// What those findings cite.
    const CITATION: Option<Citation>;

    fn violation(message: String) -> FindingBuilder {
        FindingBuilder { spec: Self::CITATION, ..FindingBuilder::without_help(Self::RULE, message) }
    }

    /// The version of the document.
    fn version(&self) -> Versions;

    /// What is wrong with the namespace of the current element, whose name has `prefix` in the
    /// grammar.
    fn namespace_violation(&self, reader: &Reader<'_>, prefix: Option<&str>) -> Option<Finding>;

    /// What is wrong with the value of the attribute `name`.
    fn attribute_violation(
        &mut self,
        name: &str,
        value: &str,
        syntax: Self::ValueSyntax,
    ) -> Option<FindingBuilder>;

    /// What is wrong with the text of the element `name`.
    fn text_violation(
        &self,
        name: &str,
        text: &str,
        syntax: Self::ValueSyntax,
    ) -> Option<FindingBuilder>;

    /// Whether every element may have this attribute.
    fn is_common_attribute(&self, _name: &str) -> bool {
        false
    }

    /// Sees each start tag that the grammar allows, before its attributes are checked.
    fn start_tag_violation(&mut self, _reader: &Reader<'_>) -> Option<Finding> {
        None
    }

    /// Sees the start tag of each child in `AllowedContent::Foreign`.
    fn foreign_violation(&self, _reader: &Reader<'_>) -> Option<Finding> {
        None
    }
}

/// One pass over a document.
pub(in crate::formats) struct GrammarChecker<'a, 'b, D> {
    pub reader: &'a mut Reader<'b>,
    pub findings: &'a mut FoldedFindings,
    pub dialect: D,
}

impl<D: Dialect> GrammarChecker<'_, '_, D> {
    fn report(&mut self, place: Place, message: String, help: impl Into<Option<String>>) {
        self.findings.push(Finding::new(D::RULE, place, message).with_help(help));
    }

    /// Checks the current element, and reads to its `End`.
    pub fn check_element(
        &mut self,
        production: &'static Production<D::ValueSyntax>,
    ) -> Result<(), Fault> {
        if matches!(production.content, AllowedContent::Unchecked) {
            return self.reader.skip_element();
        }
        self.findings.extend(self.dialect.start_tag_violation(self.reader));
        self.check_attributes(production);
        let tag = self.reader.pin(self.reader.tag_mark());
        let mut position = SequencePosition::new(production, self.dialect.version());
        let mut text = String::new();
        loop {
            match self.reader.next(TextMode::Keep)? {
                Event::Text if text.is_empty() && trim(self.reader.text()).is_empty() => {}
                Event::Text => text.push_str(self.reader.text()),
                Event::Start => with_stack(|| self.check_child(production, &mut position, tag))?,
                Event::End | Event::Finish => break,
            }
        }
        self.report_missing(&position, usize::MAX, tag, self.reader.depth() - 1);
        self.check_text(&production.content, &text, tag);
        self.reader.release(tag);
        Ok(())
    }

    fn check_child(
        &mut self,
        parent: &Production<D::ValueSyntax>,
        position: &mut SequencePosition<D::ValueSyntax>,
        parent_tag: Pin,
    ) -> Result<(), Fault> {
        let (name, level) = (self.reader.name(), self.reader.depth() - 2);
        let help = match parent.content {
            AllowedContent::Foreign(own) if !["", own].contains(&name.namespace) => {
                self.findings.extend(self.dialect.foreign_violation(self.reader));
                return self.reader.skip_element();
            }
            AllowedContent::Foreign(_) => {
                "only elements of another namespace may stand here".to_owned()
            }
            AllowedContent::Children(_) => match position.match_child(name.local) {
                Ok(child) => {
                    let prefix = child.rule.prefix();
                    self.findings.extend(self.dialect.namespace_violation(self.reader, prefix));
                    self.report_missing(position, child.index, parent_tag, level);
                    position.accept(&child);
                    return self.check_element(child.rule.production);
                }
                Err(help) => help,
            },
            _ => "it holds text only".to_owned(),
        };
        let message = format!(
            "<{}> is not allowed here in <{}>",
            printable_name(name.raw),
            printable_name(self.reader.open_name(level))
        );
        self.report(self.reader.tag_place(), message, help);
        self.reader.skip_element()
    }

    /// Reports the required items before the index `end` that the element at `level` has skipped.
    fn report_missing(
        &mut self,
        position: &SequencePosition<D::ValueSyntax>,
        end: usize,
        tag: Pin,
        level: usize,
    ) {
        for wanted in position.missing_before(end) {
            let message =
                format!("<{}> lacks {wanted}", printable_name(self.reader.open_name(level)));
            self.report(self.reader.pinned_place(tag), message, position.describe_children());
        }
    }

    fn check_text(&mut self, content: &AllowedContent<D::ValueSyntax>, text: &str, tag: Pin) {
        let name = self.reader.name().local;
        let violation = match *content {
            AllowedContent::Text(syntax) => self.dialect.text_violation(name, text, syntax),
            _ if text.is_empty() => None,
            _ => {
                let (name, text) = (printable_name(name), quote(trim(text)));
                let message = format!("<{name}> may hold only elements, but has the text {text}");
                let help = "put the text in the child element that it belongs to";
                Some(D::violation(message).with_help(help.to_owned()))
            }
        };
        self.findings.extend(violation.map(|found| found.at(self.reader.pinned_place(tag), None)));
    }

    fn check_attributes(&mut self, production: &Production<D::ValueSyntax>) {
        let version = self.dialect.version();
        let known = || production.attributes_in(version);
        let element = || printable_name(self.reader.name().raw);
        for attribute in self.reader.attributes() {
            let name = attribute.name.raw;
            let violation = match known().find(|rule| rule.name == name) {
                Some(rule) => self.dialect.attribute_violation(name, attribute.value, rule.value),
                None if attribute.name.namespace == XSI => None,
                None if self.dialect.is_common_attribute(name) => None,
                None => {
                    let names: Vec<_> = known().map(|rule| rule.name).collect();
                    let meant = nearest(name, names.iter().copied());
                    let (element, name) = (element(), printable_name(name));
                    let message = format!("<{element}> may not have the attribute {name}");
                    let help = meant.map(|meant| format!("did you mean {}?", quote(meant)));
                    Some(D::violation(message).with_help(help))
                }
            };
            let place = || self.reader.place(attribute.mark);
            self.findings.extend(violation.map(|found| found.at(place(), None)));
        }
        for wanted in known().filter(|rule| rule.required) {
            if self.reader.unqualified_attribute(wanted.name).is_none() {
                let message = format!("<{}> lacks the attribute {}", element(), wanted.name);
                self.findings.push(Finding::new(D::RULE, self.reader.tag_place(), message));
            }
        }
    }
}
