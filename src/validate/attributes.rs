//! The attributes of the element that has just started: `xsi`, `cli`, and those with bindings.

use std::rc::Rc;

use super::judge::{Datum, Subject};
use super::pass::{Pass, PlanRef};
use crate::binding::CliAttribute;
use crate::finding::Citation::Niem;
use crate::finding::{Citation, Fault, Finding, Rule};
use crate::list::Query;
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
        for index in 0..self.cursor.reader.attribute_count() {
            let attribute = self.cursor.reader.attribute(index);
            let Name { local, namespace, namespace_id, .. } = attribute.name;
            match local {
                _ if bound.vocabulary.is_cli(namespace_id) => self.cli_attribute(index)?,
                "type" if is_assessed && bound.vocabulary.is_xsi(namespace_id) => {
                    self.retype(index, assigned, plan)
                }
                "nil" if bound.vocabulary.is_xsi(namespace_id) => {
                    marks.is_nil = read_boolean(attribute.value) == Some(true)
                }
                "ref" | "uri" => marks.is_reference |= is_structures(namespace),
                _ if local.eq_ignore_ascii_case(CliAttribute::List.name()) => self.lookalike(index),
                _ => {}
            }
        }
        if is_assessed && bound.has_bound_attributes {
            (0..self.cursor.reader.attribute_count())
                .try_for_each(|index| self.bound_attribute(index, plan))?;
        }
        for default in &plan.defaults {
            let is_written = self
                .cursor
                .reader
                .attributes()
                .any(|attribute| self.name_id(attribute.name) == Some(default.name));
            // An attribute of any version's cli namespace takes the place of the default.
            if !is_written && !default.cli.is_some_and(|cli| self.run_time.has(cli)) {
                default.cli.into_iter().for_each(|cli| _ = self.run_time.set(cli, &default.value));
                self.value.replace_range(.., &default.value);
                self.judge_attribute(
                    default.attribute,
                    bound.schema.names.local(default.name),
                    self.cursor.reader.tag_mark(),
                );
            }
        }
        if self.run_time.lists().is_empty()
            && CliAttribute::ALL.into_iter().any(|cli| self.run_time.has(cli))
        {
            self.missing_identifier();
        }
        Ok(marks)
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
    fn cli_attribute(&mut self, index: usize) -> Result<(), Fault> {
        self.refuse_long_value(index)?;
        let attribute = self.cursor.reader.attribute(index);
        let (local, value) = (attribute.name.local, attribute.value);
        let invalid = |message, help| Complaint {
            rule: Rule::InvalidCliContent,
            spec: Some(Niem(4, 1)),
            message,
            help,
        };
        let complaint = match CliAttribute::from_local(local) {
            None => {
                let names = CliAttribute::ALL.map(CliAttribute::name);
                let help = nearest(local, names).map_or_else(
                    || format!("it has {}", quote_all(names)),
                    |meant| format!("did you mean {meant}?"),
                );
                invalid(format!("the cli namespace has no attribute {}", bare(local)), help)
            }
            Some(cli) if !self.run_time.set(cli, value) => invalid(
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

    /// Rules 4-3 and 4-4, for attributes that the message itself has.
    #[cold]
    fn missing_identifier(&mut self) {
        for index in 0..self.cursor.reader.attribute_count() {
            let name = self.cursor.reader.attribute(index).name;
            let Some(cli) = CliAttribute::named(name.namespace, name.local) else { continue };
            let spec = Some(Niem(4, if cli == CliAttribute::Column { 3 } else { 4 }));
            let message =
                format!("{} binds nothing without {}", cli.name(), CliAttribute::List.name());
            self.complain(
                index,
                Complaint {
                    rule: Rule::MissingIdentifier,
                    spec,
                    message,
                    help: "add cli:codeListURI to this element".to_owned(),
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
                if !plan.is_misfit {
                    return;
                }
                "which is not derived from the declared type"
            }
            (Some(named), _) => return *plan = PlanRef::Shared(bound.type_plan(named)),
        };
        let (message, help) = (
            format!("xsi:type names {}, {problem}", quote(written)),
            "the bindings of the declared type still apply".to_owned(),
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
                node,
            };
            self.judge.judge(&subject, &mut self.cursor);
        }
    }
}
