//! The attributes of the element that has just started: `xsi`, `cli`, and those with codes.

use super::cursor::Cursor;
use crate::binding::{BoundSchema, Plan};
use crate::finding::Fault;
use crate::judge::{
    Ancestry, CliReader, Judge, Remarks, judge_attribute, lookalike, undeclared_attribute,
};
use crate::niem::is_structures;
use crate::schema::Assigned;
use crate::source::{Limit, Limits};
use crate::structure::{Scene, WrittenType, check_enumerated};
use crate::text::trim;
use crate::value::{Gathered, read_boolean};
use crate::xml::{Attribute, Reader};

/// What attributes say about their own element.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'r> {
    pub written_type: Option<Attribute<'r>>,
    pub nil: Option<&'r str>,
    pub is_reference: bool,
}

impl<'r> Marks<'r> {
    #[inline]
    pub fn of(reader: &'r Reader<'_>, bound: &BoundSchema) -> Self {
        let mut marks = Self::default();
        for attribute in reader.attributes() {
            match attribute.name.local {
                "type" if bound.vocabulary.is_xsi(attribute.name.namespace_id) => {
                    marks.written_type = Some(attribute)
                }
                "nil" if bound.vocabulary.is_xsi(attribute.name.namespace_id) => {
                    marks.nil = Some(attribute.value)
                }
                "ref" | "uri" => marks.is_reference |= is_structures(attribute.name.namespace),
                _ => {}
            }
        }
        marks
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.nil.and_then(read_boolean) == Some(true)
    }

    /// Whether the element says that it has no value of its own.
    #[inline]
    pub fn is_absent(self) -> bool {
        self.is_nil() || self.is_reference
    }
}

/// What the value of an `xsi:type` names.
pub(super) fn resolve_type<'r>(
    value: &'r str,
    reader: &'r Reader<'_>,
    bound: &BoundSchema,
) -> WrittenType<'r> {
    let text = trim(value);
    let (prefix, local) = text.split_once(':').unwrap_or(("", text));
    let namespace = reader.namespace_of(prefix);
    let name = namespace.and_then(|namespace| bound.schema.names.find_expanded(namespace, local));
    WrittenType { text, namespace, named: name.and_then(|name| bound.schema.globals(name).type_id) }
}

/// The start tag under the cursor, and all that its attributes are shown to.
pub(super) struct StartTag<'t, 'a> {
    pub cursor: &'t Cursor<'t>,
    pub limits: &'t Limits,
    pub judge: &'t mut Judge<'a>,
    pub cli: &'t mut CliReader<'a>,
    pub remarks: &'t mut Remarks,
    /// The element itself, and those around it.
    pub ancestry: Ancestry<'t>,
    /// Room for checking enumerations; `None` if the structure is judged, which sees to them.
    pub enumerations: Option<&'t mut Gathered>,
}

impl StartTag<'_, '_> {
    pub fn read_attributes(&mut self, assigned: Assigned, plan: &Plan) -> Result<(), Fault> {
        let (bound, cursor) = (self.judge.bound(), self.cursor);
        for attribute in cursor.reader.attributes() {
            self.judge.note_namespace(attribute.name.namespace_id);
            let remark = match bound.vocabulary.cli_version(attribute.name.namespace_id) {
                Some(version) => {
                    self.refuse_long_value(attribute)?;
                    self.cli.read(version, attribute.name, attribute.value, plan)
                }
                None => lookalike(attribute.name),
            };
            if let Some(remark) = remark {
                self.judge.report(&cursor.attribute(attribute.name.raw, attribute.mark), remark);
            }
        }
        if assigned != Assigned::Skipped && bound.has_coded_attributes {
            for attribute in cursor.reader.attributes() {
                self.judge_written(attribute, plan)?;
            }
        }
        self.judge_defaults(plan);
        self.cli.apply_defaults(plan);
        if self.cli.bindings().lacks_list() {
            self.report_missing_identifiers();
        }
        Ok(())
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
        if plan.may_be_bound() {
            self.refuse_long_value(attribute)?;
            judge_attribute(self.judge, plan, attribute.value, &node, self.ancestry);
        }
        if let Some(gathered) = self.enumerations.as_deref_mut().filter(|_| plan.is_enumerated) {
            let scene = &mut Scene { judge: self.judge, node: &node, around: self.cursor };
            check_enumerated(schema.attribute(id).type_id, attribute.value, gathered, scene);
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
                    &default.preset.value.text,
                    &node,
                    self.ancestry,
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
