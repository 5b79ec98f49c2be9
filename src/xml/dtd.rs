//! The DOCTYPE and its internal subset. The external subset is never opened.

use hashbrown::HashMap;
use xmlparser::{Stream, StreamError};

use super::entity::{Entities, Entity, ReferenceTarget, XmlError, parse_reference};
use super::markup::check_instruction;
use super::{is_name_char, is_ncname};
use crate::finding::Place;
use crate::source::{Limit, Limits, with_stack};

/// What a document's DOCTYPE declares. It is empty if the document has no DOCTYPE.
#[derive(Default)]
pub(super) struct Dtd {
    pub place: Option<Place>,
    pub has_external_subset: bool,
    pub entities: Entities,
    /// By element name, the attributes that have a default or a tokenized type.
    pub attributes: HashMap<String, Vec<DeclaredAttribute>>,
    /// The text "element attribute" for each declared attribute. Only its first declaration counts.
    declared: hashbrown::HashSet<String>,
}

/// An attribute of an `ATTLIST` declaration.
pub(super) struct DeclaredAttribute {
    pub name: String,
    pub default: Option<String>,
    is_tokenized: bool,
}

impl DeclaredAttribute {
    /// XML 1.0 section 3.3.3: collapses the spaces in a value, unless its type is CDATA.
    pub fn normalize(&self, value: &str) -> String {
        if !self.is_tokenized {
            return value.to_owned();
        }
        value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

const MALFORMED: &str = "the DOCTYPE is malformed here";

impl From<StreamError> for XmlError {
    fn from(_: StreamError) -> Self {
        MALFORMED.into()
    }
}

/// The length of the DOCTYPE that starts `bytes`, if it ends within them.
pub(super) fn doctype_length(bytes: &[u8]) -> Option<usize> {
    let mut in_subset = false;
    let mut at = 0;
    loop {
        let past = |from: usize, end: &[u8]| {
            Some(from + memchr::memmem::find(&bytes[from..], end)? + end.len())
        };
        at = match bytes[at..] {
            [] => return None,
            [b'>', ..] if !in_subset => return Some(at + 1),
            [b'<', b'!', b'-', b'-', ..] => past(at + 4, b"-->")?,
            [b'<', b'?', ..] => past(at + 2, b"?>")?,
            [quote @ (b'"' | b'\''), ..] => past(at + 1, &[quote])?,
            [bracket @ (b'[' | b']'), ..] => {
                in_subset = bracket == b'[';
                at + 1
            }
            _ => at + 1,
        };
    }
}

impl Dtd {
    /// XML 1.0 production 28. After an error, `stream` is at the error's place.
    pub fn parse(&mut self, stream: &mut Stream<'_>, limits: &Limits) -> Result<(), XmlError> {
        stream.skip_string(b"<!DOCTYPE")?;
        stream.consume_spaces()?;
        qualified_name(stream)?;
        stream.skip_spaces();
        self.has_external_subset = external_id(stream, PublicId::WithSystemId)?;
        stream.skip_spaces();
        if stream.try_consume_byte(b'[') {
            self.declarations(stream, &mut Vec::new(), limits)?;
            stream.consume_byte(b']')?;
        }
        close(stream)
    }

    /// Reads declarations up to `]` or the end. `open` names the parameter entities being expanded.
    fn declarations(
        &mut self,
        stream: &mut Stream<'_>,
        open: &mut Vec<String>,
        limits: &Limits,
    ) -> Result<(), XmlError> {
        loop {
            stream.skip_spaces();
            if stream.at_end() || stream.starts_with(b"]") {
                return Ok(());
            } else if keyword(stream, "<!--") {
                skip_past(stream, "--")?;
                stream.consume_byte(b'>')?;
            } else if keyword(stream, "<?") {
                check_instruction(stream.consume_name()?.as_str(), stream.slice_tail().as_str())?;
                skip_past(stream, "?>")?;
            } else if keyword(stream, "%") {
                let name = format!("%{}", stream.consume_name()?.as_str());
                stream.consume_byte(b';')?;
                let replacement =
                    self.entities.expand(&name, open.iter().map(String::as_str), limits)?;
                let mut inner = Stream::from(&*replacement);
                open.push(name);
                with_stack(|| self.declarations(&mut inner, open, limits))?;
                open.pop();
                require(inner.at_end())?;
            } else {
                stream.skip_string(b"<!")?;
                let kind = stream.consume_name()?;
                stream.consume_spaces()?;
                match kind.as_str() {
                    "ENTITY" => self.entity(stream)?,
                    "ATTLIST" => self.attribute_list(stream, limits)?,
                    "ELEMENT" => element(stream, limits)?,
                    "NOTATION" => {
                        require(is_ncname(stream.consume_name()?.as_str()))?;
                        stream.consume_spaces()?;
                        require(external_id(stream, PublicId::MayStandAlone)?)?;
                    }
                    _ => return Err(MALFORMED.into()),
                }
                close(stream)?;
            }
        }
    }

    /// Production 70, `EntityDecl`.
    fn entity(&mut self, stream: &mut Stream<'_>) -> Result<(), XmlError> {
        let is_parameter = keyword(stream, "%");
        if is_parameter {
            stream.consume_spaces()?;
        }
        let name = stream.consume_name()?.as_str();
        require(is_ncname(name))?;
        stream.consume_spaces()?;
        let entity = if external_id(stream, PublicId::WithSystemId)? {
            if stream.consume_spaces().is_ok() && !is_parameter && keyword(stream, "NDATA") {
                stream.consume_spaces()?;
                stream.skip_name()?;
                Entity::Unparsed
            } else {
                Entity::External
            }
        } else {
            Entity::Internal(replacement_text(literal(stream)?)?.into())
        };
        self.entities
            .declare(if is_parameter { format!("%{name}") } else { name.to_owned() }, entity);
        Ok(())
    }

    /// Production 52, `AttlistDecl`.
    fn attribute_list(&mut self, stream: &mut Stream<'_>, limits: &Limits) -> Result<(), XmlError> {
        let element = qualified_name(stream)?;
        while stream.consume_spaces().is_ok() && !stream.starts_with(b">") {
            let name = qualified_name(stream)?;
            stream.consume_spaces()?;
            let kind = if stream.starts_with(b"(") { "" } else { stream.consume_name()?.as_str() };
            match kind {
                "CDATA" | "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN"
                | "NMTOKENS" => {}
                "NOTATION" => stream
                    .consume_spaces()
                    .map_err(XmlError::from)
                    .and_then(|()| enumeration(stream))?,
                "" => enumeration(stream)?,
                _ => return Err(MALFORMED.into()),
            }
            stream.consume_spaces()?;
            let mut default = None;
            if !keyword(stream, "#REQUIRED") && !keyword(stream, "#IMPLIED") {
                if keyword(stream, "#FIXED") {
                    stream.consume_spaces()?;
                }
                self.entities.normalize(literal(stream)?, default.insert(String::new()), limits)?;
            }
            let is_tokenized = kind != "CDATA";
            if self.declared.insert(format!("{element} {name}"))
                && (is_tokenized || default.is_some())
            {
                let declared = DeclaredAttribute { name: name.to_owned(), default, is_tokenized };
                self.attributes.entry_ref(element).or_default().push(declared);
            }
        }
        Ok(())
    }
}

/// Section 4.5: character references are resolved at once, and entity references at each use.
fn replacement_text(mut rest: &str) -> Result<String, XmlError> {
    let mut text = String::new();
    while let Some(at) = rest.find(['&', '%']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        if rest.starts_with('%') {
            return Err("\"%\" is not allowed in an entity's value; write \"&#37;\"".into());
        }
        let parsed = parse_reference(rest)?;
        match parsed.reference {
            ReferenceTarget::Character(c) if rest.starts_with("&#") => text.push(c),
            _ => text.push_str(&rest[..parsed.length]),
        }
        rest = &rest[parsed.length..];
    }
    Ok(text + rest)
}

/// Production 45, `elementdecl`.
fn element(stream: &mut Stream<'_>, limits: &Limits) -> Result<(), XmlError> {
    qualified_name(stream)?;
    stream.consume_spaces()?;
    if keyword(stream, "EMPTY") || keyword(stream, "ANY") {
        return Ok(());
    }
    let mut mixed = *stream;
    mixed.consume_byte(b'(')?;
    mixed.skip_spaces();
    if !keyword(&mut mixed, "#PCDATA") {
        return particle(stream, 1, limits);
    }
    *stream = mixed;
    let mut has_names = false;
    while spaced_keyword(stream, "|") {
        qualified_name(stream)?;
        has_names = true;
    }
    stream.consume_byte(b')')?;
    require(keyword(stream, "*") || !has_names)
}

/// Production 48, `cp`.
fn particle(stream: &mut Stream<'_>, depth: usize, limits: &Limits) -> Result<(), XmlError> {
    if !limits.allows(Limit::Depth, depth) {
        return Err(XmlError::LimitExceeded(Limit::Depth));
    }
    if spaced_keyword(stream, "(") {
        with_stack(|| particle(stream, depth + 1, limits))?;
        stream.skip_spaces();
        let separator = if stream.starts_with(b"|") { "|" } else { "," };
        while spaced_keyword(stream, separator) {
            with_stack(|| particle(stream, depth + 1, limits))?;
        }
        stream.consume_byte(b')')?;
    } else {
        qualified_name(stream)?;
    }
    let _ = keyword(stream, "?") || keyword(stream, "*") || keyword(stream, "+");
    Ok(())
}

/// Production 59, `Enumeration`.
fn enumeration(stream: &mut Stream<'_>) -> Result<(), XmlError> {
    require(stream.starts_with(b"(") && spaced_keyword(stream, "("))?;
    loop {
        require(!stream.consume_chars(|_, c| is_name_char(c))?.is_empty())?;
        if !spaced_keyword(stream, "|") {
            return Ok(stream.consume_byte(b')')?);
        }
    }
}

/// Whether a public identifier needs a system identifier after it.
#[derive(PartialEq, Eq)]
enum PublicId {
    WithSystemId,
    /// Only in a notation declaration.
    MayStandAlone,
}

/// Production 75, `ExternalID`. Returns whether one was next.
fn external_id(stream: &mut Stream<'_>, public: PublicId) -> Result<bool, XmlError> {
    if keyword(stream, "PUBLIC") {
        stream.consume_spaces()?;
        require(
            literal(stream)?
                .bytes()
                .all(|b| b.is_ascii_alphanumeric() || b" \n-'()+,./:=?;!*#@$_%".contains(&b)),
        )?;
        if public == PublicId::MayStandAlone
            && stream.slice_tail().as_str().trim_start().starts_with('>')
        {
            return Ok(true);
        }
    } else if !keyword(stream, "SYSTEM") {
        return Ok(false);
    }
    stream.consume_spaces()?;
    literal(stream)?;
    Ok(true)
}

/// The text between quotes.
pub(super) fn literal<'a>(stream: &mut Stream<'a>) -> Result<&'a str, StreamError> {
    let quote = stream.consume_quote()?;
    let text = stream.consume_bytes(|_, byte| byte != quote);
    stream.consume_byte(quote)?;
    Ok(text.as_str())
}

fn qualified_name<'a>(stream: &mut Stream<'a>) -> Result<&'a str, XmlError> {
    let name = stream.consume_name()?.as_str();
    require(name.splitn(2, ':').all(is_ncname))?;
    Ok(name)
}

/// Skips `text` if it is next, and returns whether it was.
fn keyword(stream: &mut Stream<'_>, text: &str) -> bool {
    let is_next = stream.starts_with(text.as_bytes());
    stream.advance(if is_next { text.len() } else { 0 });
    is_next
}

fn spaced_keyword(stream: &mut Stream<'_>, text: &str) -> bool {
    stream.skip_spaces();
    let is_next = keyword(stream, text);
    stream.skip_spaces();
    is_next
}

fn skip_past(stream: &mut Stream<'_>, end: &str) -> Result<(), XmlError> {
    stream.advance(stream.slice_tail().as_str().find(end).ok_or(MALFORMED)? + end.len());
    Ok(())
}

fn close(stream: &mut Stream<'_>) -> Result<(), XmlError> {
    stream.skip_spaces();
    Ok(stream.consume_byte(b'>')?)
}

fn require(holds: bool) -> Result<(), XmlError> {
    if holds { Ok(()) } else { Err(MALFORMED.into()) }
}
