//! What there is to say about few elements, apart from their values and their structure.

use super::attributes::Marks;
use super::cursor::Cursor;
use crate::binding::Plan;
use crate::judge::{Judge, Remarks, cli_element, not_nillable};
use crate::schema::Assigned;
use crate::structure::Soundness;

pub(super) struct Remarker<'r, 'a> {
    pub cursor: &'r Cursor<'r>,
    pub judge: &'r mut Judge<'a>,
    pub remarks: &'r mut Remarks,
}

impl Remarker<'_, '_> {
    /// What a finding about the structure has explained is not said again.
    #[inline]
    pub fn remark(self, assigned: Assigned, plan: &Plan, marks: Marks<'_>, soundness: Soundness) {
        let Self { cursor, judge, remarks } = self;
        let (bound, name, node) = (judge.bound(), cursor.reader.name(), cursor.element());
        let is_news = soundness == Soundness::Sound;
        if marks.is_nil()
            && is_news
            && !plan.bindings.is_empty()
            && matches!(assigned, Assigned::Declared(id) if !bound.schema.element(id).is_nillable)
        {
            judge.report(&node, not_nillable(name.raw));
        }
        if let Some(binding) = plan.unreached.filter(|_| !marks.is_absent()) {
            remarks.unreached(binding, judge, &node);
        }
        let is_global = || {
            let id = bound.schema.names.find_written(name);
            id.is_some_and(|id| bound.schema.globals(id).element.is_some())
        };
        if assigned == Assigned::Undeclared && name.namespace_id.is_some() && !is_global() {
            judge.note_undeclared(name);
        }
        if plan.is_capped {
            remarks.capped_model(plan.type_id, judge, &node);
        }
        if bound.vocabulary.cli_version(name.namespace_id).is_some() {
            judge.report(&node, cli_element(name.raw));
        } else if assigned == Assigned::Undeclared && is_news && !bound.bindings.is_empty() {
            remarks.undeclared_element(name, judge, &node);
        }
    }
}
