//! The long way through a start tag: one that has attributes, or of which something may be said.

use super::{Frame, Walk};
use crate::finding::Fault;
use crate::judge::{Ancestry, Judge, PlanRef, Standing, unknown_type};
use crate::message::xml::attributes::{Marks, StartTag, resolve_type};
use crate::message::xml::cursor::Cursor;
use crate::message::xml::remarker::Remarker;
use crate::schema::{Assigned, Placed, TypeId};
use crate::structure::{ElementStart, Scene, Soundness, Structure};
use crate::xml::{Attribute, NameId, SOAP};

impl<'a> Walk<'_, '_, 'a> {
    /// Settles the element's type, and shows the tag to all who judge it.
    #[inline(always)]
    pub(super) fn read_start_tag(
        &mut self,
        name_id: Option<NameId>,
        placed: Placed<'a>,
    ) -> Result<Frame<'a>, Fault> {
        let Self { bound, cursor, limits, judge, cli, remarks, .. } = self;
        let (assigned, marks) = (placed.assigned, Marks::of(&cursor.reader, bound));
        let mut plan = PlanRef::Shared(match assigned {
            Assigned::Declared(id) => bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => bound.type_plan(TypeId::ANY),
        });
        let (mut written_type, mut vain_type) = (None, None);
        if let Some(attribute) = marks.written_type.filter(|_| assigned != Assigned::Skipped) {
            let written =
                *written_type.insert(resolve_type(attribute.value, &cursor.reader, bound));
            let node = cursor.attribute(attribute.name.raw, attribute.mark);
            match written
                .named
                .and_then(|named| self.retyper.retype(assigned, named, written.text, judge, &node))
            {
                Some(retyped) => plan = retyped,
                // Without a schema there are no bindings to miss.
                None if bound.has_documents() => {
                    vain_type = Some((node, unknown_type("xsi:type", written.text, written.named)))
                }
                None => {}
            }
        }
        let outer = |level: usize| self.frames.iter().nth_back(level).map(|frame| &*frame.plan);
        if !plan.narrowed.is_empty() {
            plan = Ancestry { above: &outer, may_omit_augmentations: false }.narrow(plan, bound);
        }
        let mut soundness = Soundness::Sound;
        if let Some(structure) = &mut self.structure {
            let (name, type_id) = (cursor.reader.name(), plan.type_id);
            let start =
                ElementStart { name, name_id, placed, type_id, written_type, nil: marks.nil };
            let is_enveloped_root = self.setting.is_enveloped && self.frames.is_empty();
            // The envelope's own attributes, such as mustUnderstand, are no part of what it carries.
            let is_own = |attribute: &Attribute<'_>| {
                !is_enveloped_root || !SOAP.contains(&attribute.name.namespace)
            };
            soundness = show_structure(structure, start, cursor, judge, is_own);
        }
        if let Some((node, remark)) = vain_type.filter(|_| soundness == Soundness::Sound) {
            judge.report(&node, remark);
        }
        cli.start_element();
        if cursor.reader.attribute_count() > 0 || !plan.defaults.is_empty() {
            let enumerations = self.structure.is_none().then_some(&mut self.gathered);
            let above = |level: usize| level.checked_sub(1).map_or(Some(&*plan), outer);
            let ancestry = Ancestry { above: &above, may_omit_augmentations: false };
            StartTag { cursor, limits, judge, cli, remarks, ancestry, enumerations }
                .read_attributes(assigned, &plan)?;
        }
        if self.setting.standing == Standing::Aside && assigned == Assigned::Undeclared {
            soundness = Soundness::Reported;
        }
        Remarker { cursor, judge, remarks }.remark(assigned, &plan, marks, soundness);
        Ok(Frame { is_absent: marks.is_absent(), ..Frame::new(plan, assigned) })
    }
}

#[inline]
fn show_structure<'a>(
    structure: &mut Structure<'a>,
    start: ElementStart<'_>,
    cursor: &Cursor<'_>,
    judge: &mut Judge<'a>,
    is_own: impl Fn(&Attribute<'_>) -> bool,
) -> Soundness {
    let element = cursor.element();
    let soundness = structure.start(start, &mut Scene { judge, node: &element, around: cursor });
    for attribute in cursor.reader.attributes().filter(is_own) {
        let node = cursor.attribute(attribute.name.raw, attribute.mark);
        structure.attribute(
            attribute.name,
            attribute.value,
            &mut Scene { judge, node: &node, around: cursor },
        );
    }
    structure.end_attributes(&mut Scene { judge, node: &element, around: cursor });
    soundness
}
