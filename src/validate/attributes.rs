//! The attributes of the element that has just started: `xsi`, `cli`, and those with bindings.

use std::rc::Rc;

use super::judge::{Datum, Subject};
use super::pass::{Pass, PlanRef};
use crate::binding::{CliAttribute, CliName, CliVersion, Plan};
use crate::finding::Citation::Niem;
use crate::finding::{Citation, Fault, Finding, Rule};
use crate::matching::Query;
use crate::niem::{CLI, is_structures, why_not_absolute};
use crate::schema::{Assigned, AttributeId};
use crate::source::Limit;
use crate::text::{bare, nearest, quote, quote_all, trim};
use crate::value::read_boolean;
use crate::xml::{Mark, Name, NameId};

/// The most pairs of declaration and `xsi:type` whose plans one message keeps.
const KEPT_PLANS: usize = 4096;

/// What attributes say about their element's content.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub is_nil: bool,
    pub is_reference: bool,
}

/// What is wrong with an attribute, before its place is worked out.
struct Complaint {
    rule: Rule,
    spec: Option<Citation>,
    message: String,
    help: String,
}

impl<'a> Pass<'a> {
    pub(super) fn attributes(
        &mut self,
        assigned: Assigned,
        plan: &mut PlanRef<'a>,
    ) -> Result<Marks, Fault> {
        let (mut marks, bound) = (Marks::default(), self.bound);
        let is_assessed = assigned != Assigned::Skipped;
        // The type comes first, since it says which of the others are fixed.
        let is_type =
            |name: Name<'_>| bound.vocabulary.is_xsi(name.namespace_id) && name.local == "type";
        let written_type =
            self.cursor.reader.attributes().position(|attribute| is_type(attribute.name));
        if let Some(index) = written_type.filter(|_| is_assessed) {
            self.retype(index, assigned, plan);
        }
        for index in 0..self.cursor.reader.attribute_count() {
            let attribute = self.cursor.reader.attribute(index);
            let Name { local, namespace, namespace_id, .. } = attribute.name;
            if let Some(version) = bound.vocabulary.cli_version(namespace_id) {
                self.cli_attribute(index, version, plan)?;
            } else if local == "nil" && bound.vocabulary.is_xsi(namespace_id) {
                marks.is_nil = read_boolean(attribute.value) == Some(true);
            } else if matches!(local, "ref" | "uri") {
                marks.is_reference |= is_structures(namespace);
            } else if CliAttribute::ALL.iter().any(|cli| local.eq_ignore_ascii_case(cli.name())) {
                self.lookalike(index);
            }
        }
        if is_assessed && bound.has_bound_attributes {
            (0..self.cursor.reader.attribute_count())
                .try_for_each(|index| self.bound_attribute(index, plan))?;
        }
        self.apply_defaults(plan);
        if self.run_time.lacks_list() {
            self.missing_identifier();
        }
        Ok(marks)
    }

    fn apply_defaults(&mut self, plan: &Plan) {
        for default in &plan.defaults {
            let value = &default.preset.value;
            if let Some(cli) = default.cli.filter(|&cli| !self.run_time.has(cli)) {
                self.run_time.set(cli, value);
            }
            let is_written = self
                .cursor
                .reader
                .attributes()
                .any(|attribute| self.name_id(attribute.name) == Some(default.name));
            if !is_written {
                self.value.replace_range(.., value);
                let name = self.bound.schema.names.local(default.name);
                self.judge_attribute(default.attribute, name, self.cursor.reader.tag_mark());
            }
        }
    }

    fn name_id(&self, name: Name<'_>) -> Option<NameId> {
        self.bound.schema.names.find(name.namespace_id?, name.local)
    }

    #[cold]
    fn complain(&mut self, index: usize, complaint: Complaint) {
        let attribute = self.cursor.reader.attribute(index);
        let name = attribute.name.raw.to_owned();
        let node = self.cursor.attribute(&name, attribute.mark);
        let Complaint { rule, spec, message, help } = complaint;
        self.judge.report(rule, rule.severity(), &mut self.cursor, node, |place, _| {
            Finding::new(rule, place, message).citing(spec).with_help(help)
        });
    }

    fn refuse_long_value(&mut self, index: usize) -> Result<(), Fault> {
        let attribute = self.cursor.reader.attribute(index);
        if self.limits.allows(Limit::ValueSize, attribute.value.len()) {
            return Ok(());
        }
        let mark = attribute.mark;
        Err(self.limits.exceeded(Limit::ValueSize, "this value", self.cursor.reader.place(mark)))
    }

    /// Rules 4-1 and 4-2.
    fn cli_attribute(
        &mut self,
        index: usize,
        version: CliVersion,
        plan: &Plan,
    ) -> Result<(), Fault> {
        self.refuse_long_value(index)?;
        let attribute = self.cursor.reader.attribute(index);
        let (local, value) = (attribute.name.local, attribute.value);
        let invalid = |message, help| Complaint {
            rule: Rule::InvalidCliContent,
            spec: Some(Niem(4, 1)),
            message,
            help,
        };
        let known = CliAttribute::from_local(local);
        if let Some(name) = known.map(|attribute| CliName { version, attribute }) {
            if let Some(complaint) = self.against_fixed(index, name, plan) {
                self.complain(index, complaint);
                return Ok(());
            }
            self.run_time.set(name, value);
        }
        let complaint = match known {
            None => {
                let names = CliAttribute::ALL.map(CliAttribute::name);
                let help = nearest(local, names).map_or_else(
                    || format!("it has {}", quote_all(names)),
                    |meant| format!("did you mean {meant}?"),
                );
                invalid(format!("the cli namespace has no attribute {}", bare(local)), help)
            }
            Some(CliAttribute::Constraining) if read_boolean(value).is_none() => invalid(
                format!("{} is no boolean, and is taken as true", quote(value)),
                "write true or false".to_owned(),
            ),
            // Messages name the same list again and again.
            Some(CliAttribute::List) if value.is_empty() || value != self.absolute_identifier => {
                match why_not_absolute(trim(value)) {
                    Some(why) => Complaint {
                        rule: Rule::RelativeIdentifier,
                        spec: Some(Niem(4, 2)),
                        message: format!("{} is not an absolute URI: {why}", quote(value)),
                        help: "name the list by its identifier, such as \
                         urn:example:colors, not by its file"
                            .to_owned(),
                    },
                    None => {
                        value.clone_into(&mut self.absolute_identifier);
                        return Ok(());
                    }
                }
            }
            Some(_) => return Ok(()),
        };
        self.complain(index, complaint);
        Ok(())
    }

    /// The complaint, if a `cli` attribute would change a binding that the schema fixes: it has
    /// another value than the fixed one, or the type fixes the list and does not allow it.
    fn against_fixed(&self, index: usize, name: CliName, plan: &Plan) -> Option<Complaint> {
        let fixed = |name: CliName| {
            let default = plan.defaults.iter().find(|default| default.cli == Some(name))?;
            default.preset.is_fixed.then_some(&default.preset.value)
        };
        let written = self.cursor.reader.attribute(index);
        let complaint = |message: String, help: &str| Complaint {
            rule: Rule::FixedBinding,
            spec: None,
            message,
            help: help.to_owned(),
        };
        if let Some(fixed) = fixed(name) {
            if name.attribute.is_same(fixed, written.value) {
                return None;
            }
            let message = format!(
                "{} is {}, but the schema fixes it as {}",
                name.attribute.name(),
                quote(written.value),
                quote(fixed)
            );
            return Some(complaint(
                message,
                "the fixed value is the one judged; leave the attribute out",
            ));
        }
        fixed(name.list())?;
        let allowed = self.bound.schema.attributes_of(plan.type_id);
        let id = self.name_id(written.name);
        let implied =
            if name.attribute == CliAttribute::Column { crate::table::CODE } else { "true" };
        if allowed.uses.iter().any(|known| Some(known.name) == id)
            || allowed.wildcard_allows(written.name.namespace)
            || name.attribute.is_same(implied, written.value)
        {
            return None;
        }
        let message = format!(
            "the schema fixes this element's list, and does not allow it {}",
            name.attribute.name()
        );
        Some(complaint(message, "the attribute is ignored; leave it out"))
    }

    /// Rules 4-3 and 4-4, for attributes that the message itself has.
    #[cold]
    fn missing_identifier(&mut self) {
        for index in 0..self.cursor.reader.attribute_count() {
            let name = self.cursor.reader.attribute(index).name;
            let cli = CliName::of(name.namespace, name.local);
            let Some(cli) = cli.filter(|cli| !self.run_time.has(cli.list())) else { continue };
            let cli = cli.attribute;
            let spec = Some(Niem(4, if cli == CliAttribute::Column { 3 } else { 4 }));
            let message =
                format!("{} binds nothing without {}", cli.name(), CliAttribute::List.name());
            self.complain(
                index,
                Complaint {
                    rule: Rule::MissingIdentifier,
                    spec,
                    message,
                    help: "add codeListURI to this element, in the same cli namespace".to_owned(),
                },
            );
        }
    }

    #[cold]
    fn lookalike(&mut self, index: usize) {
        let name = self.cursor.reader.attribute(index).name;
        let why = if name.namespace.is_empty() {
            "it has no namespace".to_owned()
        } else {
            format!("its namespace is {}", quote(name.namespace))
        };
        let message = format!("{} binds nothing, since {why}", bare(name.raw));
        let help = format!(
            "give it a prefix for the cli namespace, such as {}",
            nearest(name.namespace, CLI).unwrap_or(CLI[1])
        );
        self.complain(index, Complaint { rule: Rule::LookalikeBinding, spec: None, message, help });
    }

    #[inline(never)]
    fn retype(&mut self, index: usize, assigned: Assigned, plan: &mut PlanRef<'a>) {
        let (bound, reader) = (self.bound, &self.cursor.reader);
        let written = trim(reader.attribute(index).value);
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let name = reader
            .namespace_of(prefix)
            .and_then(|namespace| bound.schema.names.find_expanded(namespace, local));
        let problem = match (name.and_then(|name| bound.schema.globals(name).type_id), assigned) {
            // Without a schema there are no bindings to miss.
            (None, _) if !bound.has_documents() => return,
            (None, _) => "which the schema does not define",
            (Some(named), Assigned::Declared(_))
                if !bound.schema.may_stand_for(named, plan.type_id) =>
            {
                "which is not derived from the declared type"
            }
            (Some(named), Assigned::Declared(element)) => {
                if self.retyped.len() >= KEPT_PLANS {
                    self.retyped.clear();
                }
                *plan = PlanRef::Retyped(Rc::clone(
                    self.retyped
                        .entry((element, named))
                        .or_insert_with(|| Rc::new(bound.retyped_plan(element, named))),
                ));
                if plan.drops_binding {
                    let message = format!(
                        "xsi:type names {}, which the binding of the declared union does not reach",
                        quote(written)
                    );
                    let help =
                        "the value goes unchecked; leave xsi:type out, or bind the member too"
                            .to_owned();
                    return self.complain(
                        index,
                        Complaint { rule: Rule::UnreachedType, spec: None, message, help },
                    );
                }
                return;
            }
            (Some(named), _) => return *plan = PlanRef::Shared(bound.type_plan(named)),
        };
        let (message, help) = (
            format!("xsi:type names {}, {problem}", quote(written)),
            "the element is judged by its declared type".to_owned(),
        );
        self.complain(index, Complaint { rule: Rule::UnknownType, spec: None, message, help });
    }

    /// Rules 4-11 and 4-13.
    fn bound_attribute(&mut self, index: usize, plan: &PlanRef<'a>) -> Result<(), Fault> {
        let (schema, name) =
            (&self.bound.schema, self.name_id(self.cursor.reader.attribute(index).name));
        let declaration =
            name.and_then(|name| schema.attributes_of(plan.type_id).declaration(name, schema));
        if declaration.is_none() {
            self.undeclared_attribute(index, plan.type_id);
        }
        if let Some(binding) = declaration.and_then(|id| self.bound.attribute_plan(id).unreached) {
            let attribute = self.cursor.reader.attribute(index);
            let name = attribute.name.raw.to_owned();
            self.unreached(binding, self.cursor.attribute(&name, attribute.mark));
        }
        let Some(id) = declaration.filter(|&id| !self.bound.attribute_plan(id).bindings.is_empty())
        else {
            return Ok(());
        };
        self.refuse_long_value(index)?;
        let attribute = self.cursor.reader.attribute(index);
        attribute.value.clone_into(&mut self.value);
        let (name, mark) = (attribute.name.raw.to_owned(), attribute.mark);
        self.judge_attribute(id, &name, mark);
        Ok(())
    }

    /// Judges the attribute whose value is in `self.value`.
    fn judge_attribute(&mut self, id: AttributeId, name: &str, mark: Mark) {
        let (plan, node) = (self.bound.attribute_plan(id), self.cursor.attribute(name, mark));
        let value_type = plan.values.type_of(&self.value);
        for &id in &plan.bindings {
            let declared = self.bound.declared(id);
            let data = &[Datum {
                query: Query { column: &declared.pairs[0].column, value_type },
                text: &self.value,
            }];
            let subject = Subject {
                list: &declared.list,
                constraining: declared.constraining,
                declared: Some(id),
                data,
                has_values: true,
                is_complex: false,
                node,
            };
            self.judge.judge(&subject, &mut self.cursor);
        }
    }
}
