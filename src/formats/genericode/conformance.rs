//! Checks a document against the grammar (Rule 6-3) and genericode's rules on names, in one pass.

use hashbrown::HashSet;

use super::grammar::{
    self, AllowedContent, AttributeRule, AttributeSyntax, Cardinality, Production, SequenceItem,
};
use super::header::{NAMESPACE, NAMESPACE_0_4};
use crate::finding::Citation::{Genericode, Niem};
use crate::finding::{Citation, Fault, Finding, FoldedFindings, Place, Rule};
use crate::formats::context::why_relative;
use crate::hint_style::{HintStyle, HintedSetting};
use crate::niem::ConformanceTarget;
use crate::source::with_stack;
use crate::text::{is_xml_space, printable_name, quote, quote_all, trim};
use crate::value::{Builtin, ValueType};
use crate::xml::{Event, Pin, Reader, TextMode, XSI, is_ncname};

/// Walks a document, and compares each element with its `Production`.
struct GrammarChecker<'a, 'b> {
    reader: &'a mut Reader<'b>,
    findings: &'a mut FoldedFindings,
    /// The `Id`s seen so far, which must be unique.
    ids: HashSet<String>,
    is_code_list: bool,
    /// Genericode 0.4 has `xml:lang` where 1.0 has `Lang`.
    is_version_0_4: bool,
}

/// How far an element's children have advanced through its sequence.
#[derive(Default)]
struct SequencePosition {
    /// The index of the current `SequenceItem`.
    index: usize,
    /// Whether a child has matched the current item.
    is_matched: bool,
}

impl SequencePosition {
    /// The index of the next item that accepts a child named `local`, and the child's production.
    /// The error is the help text for a child that no item accepts.
    fn match_child(
        &self,
        local: &str,
        sequence: &[SequenceItem],
    ) -> Result<(usize, &'static Production), String> {
        let is_full = self.is_matched
            && !matches!(
                sequence[self.index].occurs,
                Cardinality::ZeroOrMore | Cardinality::OneOrMore
            );
        for (index, item) in sequence.iter().enumerate().skip(self.index + usize::from(is_full)) {
            let Some(child) = item.choices.iter().find(|child| child.0 == local) else { continue };
            let follows_previous = self.is_matched && self.index + 1 == index;
            if item.occurs == Cardinality::OnlyAfterPrevious && !follows_previous {
                let previous = quote_all(names(&sequence[index - 1..index]));
                return Err(format!("it needs {previous} before it"));
            }
            return Ok((index, child.1));
        }
        Err(format!("its children are, in order, {}", quote_all(names(sequence))))
    }
}

pub(super) fn check_document(
    reader: &mut Reader<'_>,
    findings: &mut FoldedFindings,
    hint_style: HintStyle,
) -> Result<(), Fault> {
    reader.next(TextMode::Skip)?;
    let production = match reader.name().local {
        "CodeListSet" => &grammar::CODE_LIST_SET,
        "ColumnSet" => &grammar::COLUMN_SET,
        _ => &grammar::CODE_LIST,
    };
    if reader.name().namespace == NAMESPACE_0_4 {
        let finding = Finding::new(
            Rule::GenericodeStructure,
            reader.tag_place(),
            "this is genericode 0.4, not 1.0",
        );
        let convert = hint_style.name(HintedSetting::Convert("genericode"));
        let help = format!("change the namespace to {NAMESPACE}, or run {convert}");
        findings.push(finding.with_help(help));
    }
    GrammarChecker {
        is_version_0_4: reader.name().namespace == NAMESPACE_0_4,
        is_code_list: reader.name().local == "CodeList",
        reader,
        findings,
        ids: HashSet::new(),
    }
    .check_element(production)
}

fn names(sequence: &[SequenceItem]) -> impl Iterator<Item = &'static str> {
    sequence.iter().flat_map(|item| item.choices).map(|child| child.0)
}

impl GrammarChecker<'_, '_> {
    fn report_structure(&mut self, place: Place, message: String, help: impl Into<Option<String>>) {
        self.findings.push(Finding::new(Rule::GenericodeStructure, place, message).with_help(help));
    }

    /// Checks the current element, and reads to its `End`.
    fn check_element(&mut self, production: &Production) -> Result<(), Fault> {
        self.check_attributes(production);
        let tag = self.reader.pin(self.reader.tag_mark());
        let mut position = SequencePosition::default();
        let mut text = String::new();
        loop {
            match self.reader.next(TextMode::Keep)? {
                Event::Text if text.is_empty() && trim(self.reader.text()).is_empty() => {}
                Event::Text => text.push_str(self.reader.text()),
                Event::Start => with_stack(|| self.check_child(production, &mut position, tag))?,
                Event::End | Event::Finish => break,
            }
        }
        if let AllowedContent::Children(sequence) = production.content {
            self.advance_to(sequence, &mut position, sequence.len(), tag, self.reader.depth() - 1);
        }
        self.check_text(&production.content, trim(&text), tag);
        self.reader.release(tag);
        Ok(())
    }

    fn check_child(
        &mut self,
        parent: &Production,
        position: &mut SequencePosition,
        parent_tag: Pin,
    ) -> Result<(), Fault> {
        let (name, level) = (self.reader.name(), self.reader.depth() - 2);
        let help = match parent.content {
            AllowedContent::Foreign if !["", NAMESPACE].contains(&name.namespace) => {
                return self.check_foreign_element();
            }
            AllowedContent::Foreign => {
                "only elements of another namespace may stand here".to_owned()
            }
            AllowedContent::Children(sequence) => {
                match position.match_child(name.local, sequence) {
                    Ok((index, production)) => {
                        self.check_unqualified();
                        self.advance_to(sequence, position, index, parent_tag, level);
                        position.is_matched = true;
                        return self.check_element(production);
                    }
                    Err(help) => help,
                }
            }
            _ => "it holds text only".to_owned(),
        };
        let message = format!(
            "<{}> is not allowed here in <{}>",
            printable_name(name.raw),
            printable_name(self.reader.open_name(level))
        );
        let place = self.reader.tag_place();
        self.report_structure(place, message, help);
        self.reader.skip_element()
    }

    fn check_unqualified(&mut self) {
        if !self.reader.name().namespace.is_empty() {
            let place = self.reader.tag_place();
            let message = "an element below the root must have no namespace".to_owned();
            let help = "give the root a prefix, and declare no default namespace".to_owned();
            self.report_structure(place, message, help);
        }
    }

    /// Advances to item `to` in the sequence of the element at `level`, and reports each required
    /// item that is skipped.
    fn advance_to(
        &mut self,
        sequence: &[SequenceItem],
        position: &mut SequencePosition,
        to: usize,
        tag: Pin,
        level: usize,
    ) {
        while position.index < to {
            let item = &sequence[position.index..=position.index];
            if !position.is_matched
                && matches!(item[0].occurs, Cardinality::Once | Cardinality::OneOrMore)
            {
                let wanted =
                    names(item).map(|name| format!("<{name}>")).collect::<Vec<_>>().join(" or ");
                let message =
                    format!("<{}> lacks {wanted}", printable_name(self.reader.open_name(level)));
                let place = self.reader.pinned_place(tag);
                self.report_structure(
                    place,
                    message,
                    format!("its children are, in order, {}", quote_all(names(sequence))),
                );
            }
            *position = SequencePosition { index: position.index + 1, is_matched: false };
        }
    }

    fn check_text(&mut self, content: &AllowedContent, text: &str, tag: Pin) {
        let name = self.reader.name().local;
        let (rule, citation, message, help) = match content {
            AllowedContent::Children(_) | AllowedContent::Foreign if !text.is_empty() => (
                Rule::GenericodeStructure,
                Niem(6, 3),
                format!(
                    "<{}> may hold only elements, but has the text {}",
                    printable_name(name),
                    quote(text)
                ),
                "put the text in the child element that it belongs to",
            ),
            AllowedContent::ShortName if text.contains(is_xml_space) => (
                Rule::InvalidName,
                Genericode(39),
                format!("the ShortName {} holds white space", quote(text)),
                "remove the spaces; prose belongs in LongName",
            ),
            AllowedContent::Identifier(rule) => match why_relative(text) {
                Some(why) => (
                    Rule::RelativeIdentifier,
                    Genericode(*rule),
                    format!("the {name} {} is not an absolute URI: {why}", quote(text)),
                    "start it with a scheme, such as urn: or https:",
                ),
                None => return,
            },
            _ => return,
        };
        self.findings.push(
            Finding::new(rule, self.reader.pinned_place(tag), message)
                .citing(citation)
                .advise(help),
        );
    }

    fn check_attributes(&mut self, production: &Production) {
        for index in 0..self.reader.attribute_count() {
            let attribute = self.reader.attribute(index);
            let (name, value, mark) = (attribute.name.raw, trim(attribute.value), attribute.mark);
            let violation = match production.attributes.iter().find(|known| known.name == name) {
                Some(known) => value_violation(known, value, &mut self.ids),
                None if attribute.name.namespace == XSI
                    || (self.is_version_0_4 && name == "xml:lang") =>
                {
                    None
                }
                None => {
                    let element = printable_name(self.reader.name().raw);
                    let message =
                        format!("<{element}> may not have the attribute {}", printable_name(name));
                    Some((Rule::GenericodeStructure, Niem(6, 3), message))
                }
            };
            if let Some((rule, citation, message)) = violation {
                self.findings
                    .push(Finding::new(rule, self.reader.place(mark), message).citing(citation));
            }
        }
        for wanted in production.attributes.iter().filter(|known| known.required) {
            if self.reader.unqualified_attribute(wanted.name).is_none() {
                let message = format!(
                    "<{}> lacks the attribute {}",
                    printable_name(self.reader.name().raw),
                    wanted.name
                );
                let place = self.reader.tag_place();
                self.report_structure(place, message, None);
            }
        }
    }

    /// Rules 3-2 and 6-2: checks the conformance targets that an element in an annotation claims.
    fn check_foreign_element(&mut self) -> Result<(), Fault> {
        let claims = self
            .reader
            .attributes()
            .find(|attribute| attribute.name.local == ConformanceTarget::ATTRIBUTE);
        let false_claim = claims.and_then(|claims| {
            let is_false = |target: &ConformanceTarget| {
                target.is_claimed_in(claims.value)
                    && !(*target == ConformanceTarget::Genericode && self.is_code_list)
            };
            [ConformanceTarget::Schema, ConformanceTarget::Genericode].into_iter().find(is_false)
        });
        if let Some(target) = false_claim {
            self.findings.push(target.false_claim(self.reader.tag_place()));
        }
        self.reader.skip_element()
    }
}

/// What is wrong with an attribute's value. A valid `Id` is added to `ids`.
fn value_violation(
    attribute: &AttributeRule,
    value: &str,
    ids: &mut HashSet<String>,
) -> Option<(Rule, Citation, String)> {
    let name = attribute.name;
    let is_language = || {
        ValueType::from(Builtin::Language).is_lexically_valid(value)
            || (name == "xml:lang" && value.is_empty())
    };
    let wanted = match attribute.value {
        AttributeSyntax::ExternalRef if value.starts_with('#') => {
            let message = format!("the ExternalRef {} must not start with #", quote(value));
            return Some((Rule::InvalidName, Genericode(24), message));
        }
        AttributeSyntax::Datatype if value.contains(':') => {
            let message = format!("the Type {} must not have a prefix", quote(value));
            return Some((Rule::InvalidDatatype, Genericode(19), message));
        }
        AttributeSyntax::Id | AttributeSyntax::Name | AttributeSyntax::ExternalRef
            if !is_ncname(value) =>
        {
            "an XML name without a colon"
        }
        AttributeSyntax::Id if ids.contains(value) => "unique in the file",
        AttributeSyntax::Id => {
            ids.insert(value.to_owned());
            return None;
        }
        AttributeSyntax::Use if !matches!(value, "optional" | "required") => {
            "\"optional\" or \"required\""
        }
        AttributeSyntax::Language if !is_language() => "a language tag, such as \"en\"",
        _ => return None,
    };
    let message = format!("{name} is {}, but must be {wanted}", quote(value));
    Some((Rule::GenericodeStructure, Niem(6, 3), message))
}
