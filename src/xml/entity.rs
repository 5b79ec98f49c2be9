//! Character and entity references.

use std::rc::Rc;

use hashbrown::HashMap;

use super::{is_name_char, is_ncname, is_xml_char};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::source::{Limit, Limits, with_stack};
use crate::text::printable_name;

/// The bytes that each expansion adds to the count beyond its text, so that empty entities also
/// reach the limit.
const EXPANSION_COST: usize = 16;

/// An error whose place is not yet known. [`XmlError::at`] adds the place.
pub(super) enum XmlError {
    Malformed(String),
    /// A reference to the external entity of this name.
    ExternalEntity(String),
    LimitExceeded(Limit),
}

impl XmlError {
    pub fn at(self, place: Place, limits: &Limits) -> Fault {
        match self {
            Self::Malformed(reason) => Finding::new(Rule::NotWellFormed, place, reason).into(),
            Self::LimitExceeded(limit) => {
                limits.exceeded(limit, "the expansion of entities", place)
            }
            Self::ExternalEntity(name) => {
                let message = format!(
                    "the entity {} is external, and is never opened",
                    printable_name(&name)
                );
                Finding::new(Rule::ExternalEntity, place, message)
                    .advise("put its text in the document")
                    .into()
            }
        }
    }
}

impl From<&str> for XmlError {
    fn from(reason: &str) -> Self {
        Self::Malformed(reason.to_owned())
    }
}

/// What a reference that starts with `&` stands for.
pub(super) enum ReferenceTarget<'a> {
    /// A character reference, or one of the five predefined entities.
    Character(char),
    Entity(&'a str),
}

/// A reference, and the number of bytes in which it is written.
pub(super) struct ParsedReference<'a> {
    pub reference: ReferenceTarget<'a>,
    pub length: usize,
}

/// Reads the reference at the start of `text`, whose first character is `&`.
pub(super) fn parse_reference(text: &str) -> Result<ParsedReference<'_>, XmlError> {
    let start = if text.starts_with("&#") { 2 } else { 1 };
    let end = text[start..].find(|c| !is_name_char(c)).map_or(text.len(), |length| start + length);
    let body = &text[start..end];
    if !text[end..].starts_with(';') || (start == 1 && !is_ncname(body)) {
        return Err("\"&\" does not start a reference; write \"&amp;\"".into());
    }
    let reference = match body {
        _ if start == 2 => {
            let number = match body.strip_prefix('x') {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => body.parse(),
            };
            let c = number.ok().and_then(char::from_u32).filter(|&c| is_xml_char(c));
            ReferenceTarget::Character(
                c.ok_or("this reference is to no character that XML allows")?,
            )
        }
        "lt" => ReferenceTarget::Character('<'),
        "gt" => ReferenceTarget::Character('>'),
        "amp" => ReferenceTarget::Character('&'),
        "apos" => ReferenceTarget::Character('\''),
        "quot" => ReferenceTarget::Character('"'),
        name => ReferenceTarget::Entity(name),
    };
    Ok(ParsedReference { reference, length: end + 1 })
}

/// A declared entity. Only an internal one has replacement text.
pub(super) enum Entity {
    Internal(Rc<str>),
    External,
    Unparsed,
}

/// The entities that a document declares. A parameter entity's name here starts with `%`.
#[derive(Default)]
pub(super) struct Entities {
    declared: HashMap<String, Entity>,
    /// The bytes that expansions and attribute defaults have added so far.
    pub expanded: usize,
}

impl Entities {
    /// XML 1.0 section 4.2: only the first declaration of a name counts.
    pub fn declare(&mut self, name: String, entity: Entity) {
        self.declared.entry(name).or_insert(entity);
    }

    pub fn is_unparsed(&self, name: &str) -> bool {
        matches!(self.declared.get(name), Some(Entity::Unparsed))
    }

    /// The replacement text of `name`. `open` names the entities that are being expanded already.
    pub fn expand<'a>(
        &mut self,
        name: &str,
        mut open: impl ExactSizeIterator<Item = &'a str>,
        limits: &Limits,
    ) -> Result<Rc<str>, XmlError> {
        let replacement = match self.declared.get(name) {
            Some(Entity::Internal(replacement)) => Rc::clone(replacement),
            Some(Entity::External | Entity::Unparsed) => {
                return Err(XmlError::ExternalEntity(name.to_owned()));
            }
            None => {
                let name = printable_name(name);
                return Err(XmlError::Malformed(format!(
                    "the entity {name} is not declared in this file; \
                     write the character itself, or its number"
                )));
            }
        };
        let depth = open.len();
        if open.any(|outer| outer == name) {
            return Err(XmlError::Malformed(format!(
                "the entity {} refers to itself",
                printable_name(name)
            )));
        }
        if !limits.allows(Limit::Depth, depth + 1) {
            return Err(XmlError::LimitExceeded(Limit::Depth));
        }
        self.count_expansion(replacement.len() + depth, limits)?;
        Ok(replacement)
    }

    /// Counts `bytes` that the DTD adds to the document.
    pub fn count_expansion(&mut self, bytes: usize, limits: &Limits) -> Result<(), XmlError> {
        self.expanded = self.expanded.saturating_add(bytes + EXPANSION_COST);
        if limits.allows(Limit::EntitySize, self.expanded) {
            Ok(())
        } else {
            Err(XmlError::LimitExceeded(Limit::EntitySize))
        }
    }

    /// Appends an attribute value, normalized as XML 1.0 section 3.3.3 says for CDATA.
    pub fn normalize(
        &mut self,
        value: &str,
        out: &mut String,
        limits: &Limits,
    ) -> Result<(), XmlError> {
        self.normalize_within(value, out, &mut Vec::new(), limits)
    }

    fn normalize_within(
        &mut self,
        mut rest: &str,
        out: &mut String,
        open: &mut Vec<String>,
        limits: &Limits,
    ) -> Result<(), XmlError> {
        while let Some(at) = rest.find(['&', '<', '\t', '\n', '\r']) {
            out.push_str(&rest[..at]);
            rest = &rest[at..];
            if rest.starts_with('<') {
                return Err("\"<\" is not allowed in an attribute value; write \"&lt;\"".into());
            }
            if !rest.starts_with('&') {
                out.push(' ');
                rest = &rest[1..];
                continue;
            }
            let parsed = parse_reference(rest)?;
            match parsed.reference {
                ReferenceTarget::Character(c) => out.push(c),
                ReferenceTarget::Entity(name) => {
                    let replacement = self.expand(name, open.iter().map(String::as_str), limits)?;
                    open.push(name.to_owned());
                    with_stack(|| self.normalize_within(&replacement, out, open, limits))?;
                    open.pop();
                }
            }
            rest = &rest[parsed.length..];
        }
        out.push_str(rest);
        Ok(())
    }
}
