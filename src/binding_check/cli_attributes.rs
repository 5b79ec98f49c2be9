//! Rules 4-1 to 4-5: the `cli` attributes that a message writes, and what is wrong with them.

use crate::binding::{BoundSchema, CliAttribute, CliName, CliValues, CliVersion, ElementPlan};
use crate::finding::Citation::Niem;
use crate::finding::{FindingBuilder, Rule};
use crate::niem::{CLI, why_not_absolute};
use crate::sink::{FindingSink, Gap, MessageNode};
use crate::table::CODE;
use crate::text::{nearest, printable_name, quote, quote_all, trim};
use crate::value::read_boolean;
use crate::xml::Name;

/// Collects the run-time bindings of the element that started last.
pub(crate) struct CliReader<'a> {
    bound: &'a BoundSchema,
    bindings: CliValues,
    /// The last list identifier that was found to be an absolute URI.
    absolute_identifier: String,
}

impl<'a> CliReader<'a> {
    pub fn new(bound: &'a BoundSchema) -> Self {
        Self { bound, bindings: CliValues::default(), absolute_identifier: String::new() }
    }

    #[inline]
    pub fn start_element(&mut self) {
        self.bindings.clear();
    }

    #[inline]
    pub fn bindings(&self) -> &CliValues {
        &self.bindings
    }

    /// Takes an attribute in a `cli` namespace, and returns what is wrong with it.
    pub fn read(
        &mut self,
        version: CliVersion,
        written: Name<'_>,
        value: &str,
        plan: &ElementPlan,
    ) -> Option<FindingBuilder> {
        let Some(attribute) = CliAttribute::from_local(written.local) else {
            return Some(unknown_attribute(written.local));
        };
        let name = CliName { version, attribute };
        // JSON lets a key come twice, and readers differ in which of the two they keep.
        if self.bindings.has(name) {
            let message = format!("{} is given more than once", printable_name(written.raw));
            let help = "the first is the one judged; leave the others out";
            return Some(FindingBuilder::new(Rule::InvalidCliContent, message, help));
        }
        if let Some(finding) = self.check_fixed(name, written, value, plan) {
            return Some(finding);
        }
        self.bindings.set(name, value);
        match attribute {
            CliAttribute::List => self.check_absolute(value),
            CliAttribute::Constraining if read_boolean(value).is_none() => {
                let message = format!("{} is no boolean, and is taken as true", quote(value));
                Some(
                    FindingBuilder::new(Rule::InvalidCliContent, message, "write true or false")
                        .citing(Niem(4, 1)),
                )
            }
            CliAttribute::Constraining | CliAttribute::Column => None,
        }
    }

    /// After the element's own attributes, adds those that its type supplies.
    #[inline]
    pub fn apply_defaults(&mut self, plan: &ElementPlan) {
        for default in &plan.defaults {
            if let Some(name) = default.cli.filter(|&name| !self.bindings.has(name)) {
                self.bindings.set(name, &default.value_constraint.value.text);
            }
        }
    }

    /// Rules 4-3 and 4-4, for an attribute that the message itself has.
    pub fn missing_identifier(&self, written: Name<'_>) -> Option<FindingBuilder> {
        let name = CliName::of(written.namespace, written.local)
            .filter(|name| !self.bindings.has(name.list()))?;
        let rule = if name.attribute == CliAttribute::Column { 3 } else { 4 };
        let message = format!(
            "{} binds nothing without {}",
            name.attribute.name(),
            CliAttribute::List.name()
        );
        let help = "add codeListURI to this element, in the same cli namespace";
        Some(FindingBuilder::new(Rule::MissingIdentifier, message, help).citing(Niem(4, rule)))
    }

    /// Rule 4-2. The last good identifier is remembered, since messages repeat theirs.
    fn check_absolute(&mut self, value: &str) -> Option<FindingBuilder> {
        if !value.is_empty() && value == self.absolute_identifier {
            return None;
        }
        let Some(why) = why_not_absolute(trim(value)) else {
            value.clone_into(&mut self.absolute_identifier);
            return None;
        };
        let message = format!("{} is not an absolute URI: {why}", quote(value));
        let help = "name the list by its identifier, such as urn:example:colors, not by its file";
        Some(FindingBuilder::new(Rule::RelativeIdentifier, message, help).citing(Niem(4, 2)))
    }

    /// A message may not change a binding that the schema fixes. So an attribute must have its
    /// fixed value, and where the type fixes the list, only attributes that it allows count.
    fn check_fixed(
        &self,
        name: CliName,
        written: Name<'_>,
        value: &str,
        plan: &ElementPlan,
    ) -> Option<FindingBuilder> {
        let (schema, attribute) = (&self.bound.schema, name.attribute);
        if let Some(fixed) = plan.fixed(name) {
            return (!attribute.is_same(fixed, value)).then(|| {
                let message = format!(
                    "{} is {}, but the schema fixes it as {}",
                    attribute.name(),
                    quote(value),
                    quote(fixed)
                );
                FindingBuilder::new(
                    Rule::FixedBinding,
                    message,
                    "the fixed value is the one judged; leave the attribute out",
                )
            });
        }
        plan.fixed(name.list())?;
        let (allowed, id) =
            (schema.attributes_of(plan.type_id), schema.names.find_written(written));
        let implied = if attribute == CliAttribute::Column { CODE } else { "true" };
        if allowed.uses.iter().any(|known| Some(known.name) == id)
            || allowed.wildcard_for(written.namespace).is_some()
            || attribute.is_same(implied, value)
        {
            return None;
        }
        let message = format!(
            "the schema fixes this element's list, and does not allow it {}",
            attribute.name()
        );
        Some(FindingBuilder::new(
            Rule::FixedBinding,
            message,
            "the attribute is ignored; leave it out",
        ))
    }
}

/// Rule 4-1.
#[cold]
fn unknown_attribute(local: &str) -> FindingBuilder {
    let names = CliAttribute::ALL.map(CliAttribute::name);
    let help = match nearest(local, names) {
        Some(meant) => format!("did you mean {meant}?"),
        None => format!("it has {}", quote_all(names)),
    };
    let message = format!("the cli namespace has no attribute {}", printable_name(local));
    FindingBuilder::new(Rule::InvalidCliContent, message, help).citing(Niem(4, 1))
}

/// Reports an attribute outside the `cli` namespaces, if it is named like one in them.
#[inline]
pub(crate) fn report_lookalike(name: Name<'_>, node: &dyn MessageNode, sink: &mut FindingSink<'_>) {
    if CliAttribute::resembles(name.local) {
        let rule = Rule::LookalikeBinding;
        sink.pass_over(Gap::construct(rule.name()), node);
        sink.report_with(rule, rule.severity(), || node.locate(lookalike(name)));
    }
}

#[cold]
fn lookalike(name: Name<'_>) -> FindingBuilder {
    let why = match name.namespace {
        "" => "it has no namespace".to_owned(),
        namespace => format!("its namespace is {}", quote(namespace)),
    };
    let message = format!("{} binds nothing, since {why}", printable_name(name.raw));
    let meant = nearest(name.namespace, CLI).unwrap_or(CLI[1]);
    let help = format!("give it a prefix for the cli namespace, such as {meant}");
    FindingBuilder::new(Rule::LookalikeBinding, message, help)
}
