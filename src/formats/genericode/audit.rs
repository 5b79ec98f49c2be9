//! One pass that holds a document to the grammar (Rule 6-3) and to genericode's rules on names.

use hashbrown::HashSet;

use super::grammar::{self, Content, Occurs, Shape, Slot, Value};
use super::{NAMESPACE, OLD_NAMESPACE};
use crate::finding::Citation::{Genericode, Niem};
use crate::finding::{Fault, Finding, FoldedFindings, Place, Rule};
use crate::niem::{ConformanceTarget, why_not_absolute};
use crate::source::with_stack;
use crate::text::{bare, is_space, quote, quote_all, trim};
use crate::value::{Builtin, ValueType};
use crate::xml::{Event, Pin, Reader, XSI, is_ncname};

struct Auditor<'a, 'b> {
    reader: &'a mut Reader<'b>,
    findings: &'a mut FoldedFindings,
    ids: HashSet<String>,
    is_code_list: bool,
    /// Genericode 0.4 has `xml:lang` where 1.0 has `Lang`.
    is_old: bool,
}

/// How far an element's children have come through its slots.
#[derive(Default)]
struct Progress {
    slot: usize,
    is_filled: bool,
}

pub(super) fn audit(reader: &mut Reader<'_>, findings: &mut FoldedFindings) -> Result<(), Fault> {
    reader.next(false)?;
    let shape = match reader.name().local {
        "CodeListSet" => &grammar::CODE_LIST_SET,
        "ColumnSet" => &grammar::COLUMN_SET,
        _ => &grammar::CODE_LIST,
    };
    if reader.name().namespace == OLD_NAMESPACE {
        let finding = Finding::new(
            Rule::GenericodeStructure,
            reader.tag_place(),
            "this is genericode 0.4, not 1.0",
        );
        findings.push(finding.with_help(format!(
            "change the namespace to {NAMESPACE}, or run `niemcl convert --to genericode`"
        )));
    }
    Auditor {
        is_old: reader.name().namespace == OLD_NAMESPACE,
        is_code_list: reader.name().local == "CodeList",
        reader,
        findings,
        ids: HashSet::new(),
    }
    .element(shape)
}

fn names(slots: &[Slot]) -> impl Iterator<Item = &'static str> {
    slots.iter().flat_map(|slot| slot.choices).map(|child| child.0)
}

impl Auditor<'_, '_> {
    fn structure(&mut self, place: Place, message: String, help: impl Into<Option<String>>) {
        self.findings.push(Finding::new(Rule::GenericodeStructure, place, message).with_help(help));
    }

    /// From an element's `Start` to its `End`.
    fn element(&mut self, shape: &Shape) -> Result<(), Fault> {
        self.attributes(shape);
        let tag = self.reader.pin(self.reader.tag_mark());
        let mut progress = Progress::default();
        let mut text = String::new();
        loop {
            match self.reader.next(true)? {
                Event::Text if text.is_empty() && trim(self.reader.text()).is_empty() => {}
                Event::Text => text.push_str(self.reader.text()),
                Event::Start => with_stack(|| self.child(shape, &mut progress, tag))?,
                Event::End | Event::Finish => break,
            }
        }
        if let Content::Children(slots) = shape.content {
            self.pass_slots(slots, &mut progress, slots.len(), tag, self.reader.depth() - 1);
        }
        self.text(&shape.content, trim(&text), tag);
        self.reader.release(tag);
        Ok(())
    }

    fn child(
        &mut self,
        parent: &Shape,
        progress: &mut Progress,
        parent_tag: Pin,
    ) -> Result<(), Fault> {
        let (name, level) = (self.reader.name(), self.reader.depth() - 2);
        let described = || {
            format!(
                "<{}> is not allowed here in <{}>",
                bare(name.raw),
                bare(self.reader.open_name(level))
            )
        };
        let help = match parent.content {
            Content::Foreign if !["", NAMESPACE].contains(&name.namespace) => {
                return self.foreign();
            }
            Content::Foreign => "only elements of another namespace may stand here".to_owned(),
            Content::Children(slots) => {
                let is_full = progress.is_filled
                    && !matches!(slots[progress.slot].occurs, Occurs::Any | Occurs::Some);
                let mut open = slots.iter().enumerate().skip(progress.slot + usize::from(is_full));
                let found = open.find_map(|(index, slot)| {
                    Some((index, slot.choices.iter().find(|child| child.0 == name.local)?.1))
                });
                let is_orphan = |index: usize| {
                    slots[index].occurs == Occurs::Dependent
                        && !(progress.is_filled && progress.slot + 1 == index)
                };
                match found {
                    Some((index, _)) if is_orphan(index) => {
                        format!("it needs {} before it", quote_all(names(&slots[index - 1..index])))
                    }
                    Some((index, shape)) => {
                        if !name.namespace.is_empty() {
                            let place = self.reader.tag_place();
                            let help = "give the root a prefix, and declare no default namespace"
                                .to_owned();
                            self.structure(
                                place,
                                "an element below the root must have no namespace".to_owned(),
                                help,
                            );
                        }
                        self.pass_slots(slots, progress, index, parent_tag, level);
                        progress.is_filled = true;
                        return self.element(shape);
                    }
                    None => format!("its children are, in order, {}", quote_all(names(slots))),
                }
            }
            _ => "it holds text only".to_owned(),
        };
        let message = described();
        let place = self.reader.tag_place();
        self.structure(place, message, help);
        self.reader.skip_element()
    }

    /// Moves on to slot `to` of the element at `level`, and reports required slots left empty.
    fn pass_slots(
        &mut self,
        slots: &[Slot],
        progress: &mut Progress,
        to: usize,
        tag: Pin,
        level: usize,
    ) {
        while progress.slot < to {
            let slot = &slots[progress.slot..=progress.slot];
            if !progress.is_filled && matches!(slot[0].occurs, Occurs::Once | Occurs::Some) {
                let wanted =
                    names(slot).map(|name| format!("<{name}>")).collect::<Vec<_>>().join(" or ");
                let message = format!("<{}> lacks {wanted}", bare(self.reader.open_name(level)));
                let place = self.reader.pinned_place(tag);
                self.structure(
                    place,
                    message,
                    format!("its children are, in order, {}", quote_all(names(slots))),
                );
            }
            *progress = Progress { slot: progress.slot + 1, is_filled: false };
        }
    }

    fn text(&mut self, content: &Content, text: &str, tag: Pin) {
        let name = self.reader.name().local;
        let (rule, citation, message, help) = match (content, why_not_absolute(text)) {
            (Content::Children(_) | Content::Foreign, _) if !text.is_empty() => (
                Rule::GenericodeStructure,
                Niem(6, 3),
                format!(
                    "<{}> may hold only elements, but has the text {}",
                    bare(name),
                    quote(text)
                ),
                "put the text in the child element that it belongs to",
            ),
            (Content::ShortName, _) if text.contains(is_space) => (
                Rule::InvalidName,
                Genericode(39),
                format!("the ShortName {} holds white space", quote(text)),
                "remove the spaces; prose belongs in LongName",
            ),
            // Genericode means by "absolute" only "not relative".
            (Content::Identifier(rule), Some(_)) => {
                match why_not_absolute(text.split('#').next().unwrap_or(text)) {
                    Some(why) => (
                        Rule::RelativeIdentifier,
                        Genericode(*rule),
                        format!("the {name} {} is not an absolute URI: {why}", quote(text)),
                        "start it with a scheme, such as urn: or https:",
                    ),
                    None => return,
                }
            }
            _ => return,
        };
        self.findings.push(
            Finding::new(rule, self.reader.pinned_place(tag), message)
                .citing(citation)
                .advise(help),
        );
    }

    fn attributes(&mut self, shape: &Shape) {
        for index in 0..self.reader.attribute_count() {
            let attribute = self.reader.attribute(index);
            let (name, value, mark) = (attribute.name.raw, trim(attribute.value), attribute.mark);
            let invalid = |wanted: &str| {
                (
                    Rule::GenericodeStructure,
                    Niem(6, 3),
                    format!("{name} is {}, but must be {wanted}", quote(value)),
                )
            };
            let (rule, citation, message) = match shape
                .attributes
                .iter()
                .find(|known| known.name == name)
                .map(|known| known.value)
            {
                None if attribute.name.namespace == XSI || (self.is_old && name == "xml:lang") => {
                    continue;
                }
                None => (
                    Rule::GenericodeStructure,
                    Niem(6, 3),
                    format!(
                        "<{}> may not have the attribute {}",
                        bare(self.reader.name().raw),
                        bare(name)
                    ),
                ),
                Some(Value::ExternalRef) if value.starts_with('#') => (
                    Rule::InvalidName,
                    Genericode(24),
                    format!("the ExternalRef {} must not start with #", quote(value)),
                ),
                Some(Value::Datatype) if value.contains(':') => (
                    Rule::InvalidDatatype,
                    Genericode(19),
                    format!("the Type {} must not have a prefix", quote(value)),
                ),
                Some(Value::Id | Value::Name | Value::ExternalRef) if !is_ncname(value) => {
                    invalid("an XML name without a colon")
                }
                Some(Value::Id) if !self.ids.insert(value.to_owned()) => {
                    invalid("unique in the file")
                }
                Some(Value::Use) if !matches!(value, "optional" | "required") => {
                    invalid("\"optional\" or \"required\"")
                }
                Some(Value::Language)
                    if !(ValueType::from(Builtin::Language).reads(value)
                        || name == "xml:lang" && value.is_empty()) =>
                {
                    invalid("a language tag, such as \"en\"")
                }
                Some(_) => continue,
            };
            self.findings
                .push(Finding::new(rule, self.reader.place(mark), message).citing(citation));
        }
        for wanted in shape.attributes.iter().filter(|known| known.required) {
            if self.reader.plain_attribute(wanted.name).is_none() {
                let message = format!(
                    "<{}> lacks the attribute {}",
                    bare(self.reader.name().raw),
                    wanted.name
                );
                let place = self.reader.tag_place();
                self.structure(place, message, None);
            }
        }
    }

    /// Rules 3-2 and 6-2: a list makes its claims on an element in its annotation.
    fn foreign(&mut self) -> Result<(), Fault> {
        let claims = self
            .reader
            .attributes()
            .find(|attribute| attribute.name.local == ConformanceTarget::ATTRIBUTE);
        let false_claim = claims.and_then(|claims| {
            let is_false = |target: &ConformanceTarget| {
                target.is_among(claims.value)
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
