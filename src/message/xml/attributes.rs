//! The attributes of the element that has just started: `xsi`, `cli`, and those with bindings.

use super::cursor::Cursor;
use crate::binding::Plan;
use crate::finding::Fault;
use crate::judge::{
    CliReader, Judge, PlanRef, Remarks, Retyper, judge_attribute, lookalike, undeclared_attribute,
};
use crate::niem::is_structures;
use crate::schema::Assigned;
use crate::source::{Limit, Limits};
use crate::text::trim;
use crate::value::read_boolean;
use crate::xml::Attribute;

/// What attributes say about their element's content.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub is_nil: bool,
    pub is_reference: bool,
}

/// The start tag under the cursor, and all that its attributes are shown to.
pub(super) struct StartTag<'t, 'a> {
    pub cursor: &'t Cursor<'a>,
    pub limits: &'t Limits,
    pub judge: &'t mut Judge<'a>,
    pub cli: &'t mut CliReader<'a>,
    pub remarks: &'t mut Remarks,
}

impl<'a> StartTag<'_, 'a> {
    /// The plan under the element's `xsi:type`, if it has one that holds.
    pub fn retype(&mut self, assigned: Assigned, retyper: &mut Retyper) -> Option<PlanRef<'a>> {
        let (bound, reader) = (self.judge.bound(), &self.cursor.reader);
        let is_type = |attribute: &Attribute<'_>| {
            bound.vocabulary.is_xsi(attribute.name.namespace_id) && attribute.name.local == "type"
        };
        let attribute =
            reader.attributes().find(is_type).filter(|_| assigned != Assigned::Skipped)?;
        let written = trim(attribute.value);
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let name = reader
            .namespace_of(prefix)
            .and_then(|namespace| bound.schema.names.find_expanded(namespace, local));
        let named = name.and_then(|name| bound.schema.globals(name).type_id);
        let node = self.cursor.attribute(attribute.name.raw, attribute.mark);
        retyper.retype(assigned, named, written, self.judge, &node)
    }

    pub fn read_attributes(&mut self, assigned: Assigned, plan: &Plan) -> Result<Marks, Fault> {
        let (bound, cursor) = (self.judge.bound(), self.cursor);
        let mut marks = Marks::default();
        for attribute in cursor.reader.attributes() {
            let (name, mut remark) = (attribute.name, None);
            if let Some(version) = bound.vocabulary.cli_version(name.namespace_id) {
                self.refuse_long_value(attribute)?;
                remark = self.cli.read(version, name, attribute.value, plan);
            } else if name.local == "nil" && bound.vocabulary.is_xsi(name.namespace_id) {
                marks.is_nil = read_boolean(attribute.value) == Some(true);
            } else if matches!(name.local, "ref" | "uri") {
                marks.is_reference |= is_structures(name.namespace);
            } else {
                remark = lookalike(name);
            }
            if let Some(remark) = remark {
                self.judge.report(&cursor.attribute(name.raw, attribute.mark), remark);
            }
        }
        if assigned != Assigned::Skipped && bound.has_bound_attributes {
            for attribute in cursor.reader.attributes() {
                self.judge_written(attribute, plan)?;
            }
        }
        self.judge_defaults(plan);
        self.cli.apply_defaults(plan);
        if self.cli.bindings().lacks_list() {
            self.report_missing_identifiers();
        }
        Ok(marks)
    }

    fn refuse_long_value(&self, attribute: Attribute<'_>) -> Result<(), Fault> {
        if self.limits.allows(Limit::ValueSize, attribute.value.len()) {
            return Ok(());
        }
        Err(self.limits.exceeded(
            Limit::ValueSize,
            "this value",
            self.cursor.reader.place(attribute.mark),
        ))
    }

    /// Rules 4-11 and 4-13.
    fn judge_written(&mut self, attribute: Attribute<'_>, owner: &Plan) -> Result<(), Fault> {
        let bound = self.judge.bound();
        let (schema, node) =
            (&bound.schema, self.cursor.attribute(attribute.name.raw, attribute.mark));
        let name = schema.names.find_written(attribute.name);
        let Some(id) =
            name.and_then(|name| schema.attributes_of(owner.type_id).declaration(name, schema))
        else {
            if let Some(remark) = undeclared_attribute(attribute.name, owner.type_id, bound) {
                self.judge.report(&node, remark);
            }
            return Ok(());
        };
        let plan = bound.attribute_plan(id);
        if let Some(binding) = plan.unreached {
            self.remarks.unreached(binding, self.judge, &node);
        }
        if !plan.bindings.is_empty() {
            self.refuse_long_value(attribute)?;
            judge_attribute(self.judge, plan, attribute.value, &node);
        }
        Ok(())
    }

    fn judge_defaults(&mut self, owner: &Plan) {
        let (bound, reader) = (self.judge.bound(), &self.cursor.reader);
        let names = &bound.schema.names;
        for default in &owner.defaults {
            if !reader
                .attributes()
                .any(|written| names.find_written(written.name) == Some(default.name))
            {
                let node = self.cursor.attribute(names.local(default.name), reader.tag_mark());
                judge_attribute(
                    self.judge,
                    bound.attribute_plan(default.attribute),
                    &default.preset.value,
                    &node,
                );
            }
        }
    }

    #[cold]
    fn report_missing_identifiers(&mut self) {
        for attribute in self.cursor.reader.attributes() {
            if let Some(remark) = self.cli.missing_identifier(attribute.name) {
                self.judge
                    .report(&self.cursor.attribute(attribute.name.raw, attribute.mark), remark);
            }
        }
    }
}
