//! Checks that each `xop:Include` of a multipart body names one of its parts (XOP 1.0, section 4.1).

use hashbrown::{HashMap, HashSet};
use percent_encoding::percent_decode_str;

use crate::finding::{Finding, Place, Rule};
use crate::sink::FindingSink;
use crate::source::Limit;
use crate::text::quote;

/// About what an entry costs beside its text, counted under the `id-size` limit.
const ENTRY_BYTES: usize = 512;

/// The references and the parts of one multipart body. Either may come first.
#[derive(Default)]
pub(super) struct Includes {
    /// The first place of each `href`.
    references: HashMap<String, Place>,
    content_ids: HashSet<String>,
    held_bytes: usize,
}

impl Includes {
    pub fn add_reference(&mut self, href: &str, place: Place, sink: &mut FindingSink<'_>) {
        if !self.references.contains_key(href) {
            self.hold(href, &place, sink);
            self.references.insert(href.to_owned(), place);
        }
    }

    pub fn add_part(&mut self, content_id: &str, place: &Place, sink: &mut FindingSink<'_>) {
        if self.content_ids.insert(content_id.to_owned()) {
            self.hold(content_id, place, sink);
        }
    }

    fn hold(&mut self, text: &str, place: &Place, sink: &mut FindingSink<'_>) {
        self.held_bytes += text.len() + ENTRY_BYTES;
        sink.enforce(
            Limit::IdSize,
            self.held_bytes,
            "the size of this capture's Content-IDs",
            place,
        );
    }

    /// An error for each reference that names no part, in the order of the file.
    pub fn finish(self) -> impl Iterator<Item = Finding> {
        let mut missing: Vec<_> = self
            .references
            .into_iter()
            .filter(|(href, _)| !names(href, &self.content_ids))
            .collect();
        missing.sort_by(|(a, at), (b, bt)| (at.line, at.column, a).cmp(&(bt.line, bt.column, b)));
        missing.into_iter().map(|(href, place)| {
            let message = match href.as_str() {
                "" => "this xop:Include has no href".to_owned(),
                _ => format!("this xop:Include names {}, and no part has that ID", quote(&href)),
            };
            Finding::new(Rule::NotWellFormed, place, message).advise(
                "check that the capture is whole, and that href is cid: and a part's Content-ID",
            )
        })
    }
}

/// RFC 2392, section 2. Some senders leave the escapes in the header too.
fn names(href: &str, content_ids: &HashSet<String>) -> bool {
    let Some((scheme, id)) = href.split_once(':') else { return false };
    scheme.eq_ignore_ascii_case("cid")
        && (content_ids.contains(id)
            || content_ids.contains(&*percent_decode_str(id).decode_utf8_lossy()))
}
