//! The reader's main loop: what lies between tags, and the nesting of elements.

use super::entity::{Reference, parse_reference};
use super::reader::{Event, OpenEntity, Piece, Reader, State};
use super::{is_name_char, is_ncname};
use crate::finding::{Fault, Rule};
use crate::source::Limit;
use crate::text::{bare, is_space};

impl Reader<'_> {
    /// Moves to the next event. Without `want_text`, text is checked and passed over.
    #[inline]
    pub fn next(&mut self, want_text: bool) -> Result<Event, Fault> {
        self.advance(want_text).map_err(|fault| self.naming_version(fault))
    }

    /// XML 1.0 section 2.8 has a later 1.x read as 1.0, which may be why it is refused.
    #[cold]
    fn naming_version(&self, fault: Fault) -> Fault {
        if !self.is_version_1_1 || fault.rule != Rule::NotWellFormed {
            return fault;
        }
        let own = fault.help.as_ref().map(|help| format!("{help}; ")).unwrap_or_default();
        let help =
            format!("{own}the file declares XML 1.1, but only XML 1.0 is read; save it as that");
        fault.with_help(help).into()
    }

    #[inline]
    fn advance(&mut self, want_text: bool) -> Result<Event, Fault> {
        loop {
            match self.state {
                State::Content => {}
                State::Closing => self.close()?,
                State::EmptyElement => {
                    self.state = State::Closing;
                    return Ok(Event::End);
                }
                State::Prolog => return self.prolog(),
                State::CData => {
                    if self.cdata()? && want_text {
                        return Ok(Event::Text);
                    }
                    continue;
                }
                State::Finished => return Ok(Event::Finish),
            }
            if self.state == State::Finished {
                continue;
            }
            self.window.look_ahead();
            let has_text = match self.window.rest() {
                [b'<', b'/', ..] => return self.end_tag(),
                [b'<', b'!' | b'?', ..] | [b'<'] | [] => self.other_markup()?,
                [b'<', ..] => return self.start_tag(),
                [b'&', ..] => self.reference()?,
                [b']', ..] => self.bracket()?,
                rest => {
                    let length = text_length(rest);
                    self.take_text(length)
                }
            };
            if has_text && want_text {
                return Ok(Event::Text);
            }
        }
    }

    /// After a `Start`, moves to its `End`.
    pub fn skip_element(&mut self) -> Result<(), Fault> {
        let depth = self.depth();
        while self.next(false)? != Event::End || self.depth() > depth {}
        Ok(())
    }

    /// Checks the rest of the document.
    pub fn finish(&mut self) -> Result<(), Fault> {
        while self.next(false)? != Event::Finish {}
        Ok(())
    }

    #[inline]
    fn take_text(&mut self, length: usize) -> bool {
        let start = self.window.pos;
        self.window.pos += length;
        self.piece = Piece::Window(start..self.window.pos);
        length > 0
    }

    #[inline]
    fn close(&mut self) -> Result<(), Fault> {
        if let Some(element) = self.open.pop() {
            self.open_names.truncate(element.name_start);
            self.scope.truncate(element.outer_scope);
        }
        self.state = State::Content;
        if self.open.is_empty() {
            self.epilog()?;
        }
        Ok(())
    }

    #[inline(never)]
    fn other_markup(&mut self) -> Result<bool, Fault> {
        if !self.window.need(1)? {
            return self.end_of_text().map(|()| false);
        }
        if self.window.rest() == b"<" && !self.window.need(2)? {
            return Err(self.cut_short("a tag"));
        }
        if self.window.sees("<![CDATA[")? {
            self.window.pos += "<![CDATA[".len();
            self.state = State::CData;
        } else if !self.comment_or_instruction()? && self.window.rest().starts_with(b"<!") {
            return Err(self.window.malformed(
                self.window.pos,
                "\"<!\" here must start a comment or a CDATA section",
            ));
        }
        Ok(false)
    }

    fn end_of_text(&mut self) -> Result<(), Fault> {
        match self.entities.pop() {
            Some(entity) if entity.depth == self.depth() => {
                self.window.leave_entity();
                Ok(())
            }
            _ => Err(self.cut_short(&format!("<{}>", bare(self.name().raw)))),
        }
    }

    /// The fault of text that ends inside `what`.
    #[cold]
    pub(super) fn cut_short(&mut self, what: &str) -> Fault {
        let end = self.window.text.len();
        if self.window.in_entity() {
            return self.window.malformed(end, format!("the entity ends inside {what}"));
        }
        let fault = self.window.malformed(end, format!("the file ends inside {what}"));
        fault.advise("it may have been cut short in transfer").into()
    }

    /// Passes a comment or processing instruction, if one is next.
    pub(super) fn comment_or_instruction(&mut self) -> Result<bool, Fault> {
        if self.window.sees("<!--")? {
            self.window.pos += "<!--".len();
            self.skip_to("--", "a comment")?;
            if !self.window.sees("-->")? {
                return Err(self
                    .window
                    .malformed(self.window.pos, "\"--\" is not allowed inside a comment"));
            }
            self.window.pos += "-->".len();
        } else if self.window.sees("<?")? {
            let end = self.name_end("<?".len())?;
            self.window.need(end + "?>".len())?;
            let (target, after) = self.window.text[self.window.pos..].split_at(end);
            if let Err(reason) = check_instruction(&target["<?".len()..], after) {
                return Err(self.window.malformed(self.window.pos, reason));
            }
            self.window.pos += end;
            self.skip_to("?>", "a processing instruction")?;
            self.window.pos += "?>".len();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Moves to the next `delimiter`, however far it is.
    fn skip_to(&mut self, delimiter: &str, inside: &str) -> Result<(), Fault> {
        loop {
            if let Some(at) = memchr::memmem::find(self.window.rest(), delimiter.as_bytes()) {
                self.window.pos += at;
                return Ok(());
            }
            self.window.pos += self.length_before_any_start_of(delimiter);
            if !self.window.fill()? {
                return Err(self.cut_short(inside));
            }
        }
    }

    /// How much of the window cannot be the start of a `delimiter` that its edge has cut.
    fn length_before_any_start_of(&self, delimiter: &str) -> usize {
        let rest = &self.window.text[self.window.pos..];
        rest.floor_char_boundary(rest.len().saturating_sub(delimiter.len() - 1))
    }

    #[inline(never)]
    fn cdata(&mut self) -> Result<bool, Fault> {
        if let Some(length) = memchr::memmem::find(self.window.rest(), b"]]>") {
            let has_text = self.take_text(length);
            self.window.pos += "]]>".len();
            self.state = State::Content;
            return Ok(has_text);
        }
        if self.take_text(self.length_before_any_start_of("]]>")) {
            return Ok(true);
        }
        if self.window.fill()? { Ok(false) } else { Err(self.cut_short("a CDATA section")) }
    }

    #[inline(never)]
    fn bracket(&mut self) -> Result<bool, Fault> {
        if self.window.sees("]]>")? {
            return Err(self
                .window
                .malformed(self.window.pos, "\"]]>\" is not allowed in text; write \"]]&gt;\""));
        }
        Ok(self.take_text(1))
    }

    /// Where the name characters that start at `from` in the rest end, with one more character
    /// in the window if there is one.
    fn name_end(&mut self, from: usize) -> Result<usize, Fault> {
        let mut end = from;
        loop {
            let rest = &self.window.text[self.window.pos + end..];
            let found = rest.find(|c| !is_name_char(c));
            end += found.unwrap_or(rest.len());
            if !self.limits.allows(Limit::TagSize, end) {
                return Err(self.exceeded(Limit::TagSize, "this name", self.window.pos));
            }
            if found.is_some() || !self.window.fill()? {
                return Ok(end);
            }
        }
    }

    #[inline(never)]
    fn reference(&mut self) -> Result<bool, Fault> {
        let name_start = if self.window.sees("&#")? { 2 } else { 1 };
        self.name_end(name_start)?;
        let start = self.window.pos;
        let expanded = parse_reference(&self.window.text[start..]).and_then(|parsed| {
            self.window.pos += parsed.length;
            match parsed.reference {
                Reference::Character(c) => {
                    self.piece = Piece::Character(c.to_string());
                    Ok(None)
                }
                Reference::Entity(name) => {
                    let open = self.entities.iter().map(|entity| entity.name.as_str());
                    let replacement = self.dtd.entities.expand(name, open, &self.limits)?;
                    self.entities
                        .push(OpenEntity { name: name.to_owned(), depth: self.open.len() });
                    Ok(Some(replacement))
                }
            }
        });
        match expanded {
            Ok(None) => Ok(true),
            Ok(Some(replacement)) => {
                self.window.enter_entity(replacement.to_string(), start);
                Ok(false)
            }
            Err(refusal) => Err(refusal.at(self.window.place_at(start), &self.limits)),
        }
    }
}

/// XML 1.0 section 2.6: what a processing instruction's target may be, and what follows it.
pub(super) fn check_instruction(target: &str, after: &str) -> Result<(), &'static str> {
    if target.eq_ignore_ascii_case("xml") {
        Err("the XML declaration must be the very first thing in the file, in lower case")
    } else if is_ncname(target) && (after.starts_with(is_space) || after.starts_with("?>")) {
        Ok(())
    } else {
        Err("a processing instruction must start with a name and then a space")
    }
}

/// The length of the plain text at the start of `rest`.
#[inline]
fn text_length(rest: &[u8]) -> usize {
    memchr::memchr3(b'<', b'&', b']', rest).unwrap_or(rest.len())
}
