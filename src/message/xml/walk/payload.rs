//! Payloads under a `skip` wildcard, which is where LEXS and similar envelopes carry their content.

use super::{Wrapping, XmlWalk};
use crate::driver::{NoAttributes, OnRecord, RootRole, StartTag};
use crate::finding::{Fault, UncheckedReason};
use crate::schema::ParticleMatch;
use crate::sink::{Gap, GapName, NameKind};
use crate::source::with_stack;
use crate::xml::NameId;

impl<'r, 'a: 'r> XmlWalk<'_, 'r, 'a> {
    /// Whether a skipped element starts a payload: the set declares it, or it has `cli` attributes.
    #[cold]
    pub(super) fn is_payload(&self) -> bool {
        let known = &self.driver.bound.known_namespaces;
        let mut attributes = self.cursor.reader.attributes();
        self.driver.on_record() != OnRecord::AsPayload
            && (self.is_declared_in_set()
                || attributes
                    .any(|attribute| known.cli_version(attribute.name.namespace_id).is_some()))
    }

    fn is_declared_in_set(&self) -> bool {
        let name = self.cursor.reader.name();
        self.driver.message.set.schemas.start_declaring(name.namespace, name.local).is_some()
    }

    #[cold]
    pub(super) fn pass_over_payload(&mut self) -> OnRecord {
        let kind =
            if self.is_declared_in_set() { NameKind::GlobalElement } else { NameKind::Element };
        let written = self.cursor.reader.name();
        let name = GapName { kind, namespace: written.namespace, local: written.local };
        let gap = Gap::new(UncheckedReason::Payload, name);
        self.driver.sink().pass_over(gap, &self.cursor.element());
        OnRecord::AsPayload
    }

    /// Reads a payload as a root of its own, with its own schema, IDs and keys.
    #[cold]
    pub(super) fn judge_payload(
        &mut self,
        name: Option<NameId>,
        matched: ParticleMatch<'a>,
    ) -> Result<(), Fault> {
        // To its parent, it is still one skipped child.
        let (cursor, node) = (&*self.cursor, &self.cursor.element());
        let tag = StartTag {
            written_name: Some(cursor.reader.name()),
            name,
            matched,
            named_type: None,
            nil: None,
            is_absent: false,
            on_record: OnRecord::No,
            node,
            namespaces: cursor,
        };
        self.driver.start(tag, &mut NoAttributes)?;
        self.driver.end(node, node, cursor);
        let wrapping = Wrapping { is_enveloped: false, ..self.wrapping };
        with_stack(|| {
            XmlWalk::read_root(self.cursor, self.driver.message, RootRole::Payload, wrapping)
        })?;
        self.driver.resume();
        self.cursor.reader.set_name_table(&self.driver.bound.schema.names);
        Ok(())
    }
}
