//! Rules 4-1 to 4-5: the `cli` attributes that a message writes, and what is wrong with them.

use super::node::Remark;
use crate::binding::{BoundSchema, CliAttribute, CliName, CliVersion, Plan, RunTime};
use crate::finding::Citation::Niem;
use crate::finding::Rule;
use crate::niem::{CLI, why_not_absolute};
use crate::table::CODE;
use crate::text::{bare, nearest, quote, quote_all, trim};
use crate::value::read_boolean;
use crate::xml::Name;

/// Gathers the run-time bindings of one element after another.
pub(crate) struct CliReader<'a> {
    bound: &'a BoundSchema,
    bindings: RunTime,
    /// The last list identifier that was found to be an absolute URI.
    absolute_identifier: String,
}

impl<'a> CliReader<'a> {
    pub fn new(bound: &'a BoundSchema) -> Self {
        Self { bound, bindings: RunTime::default(), absolute_identifier: String::new() }
    }

    #[inline]
    pub fn start_element(&mut self) {
        self.bindings.clear();
    }

    #[inline]
    pub fn bindings(&self) -> &RunTime {
        &self.bindings
    }

    /// Takes an attribute in a `cli` namespace, on an element with this plan.
    pub fn read(
        &mut self,
        version: CliVersion,
        written: Name<'_>,
        value: &str,
        plan: &Plan,
    ) -> Option<Remark> {
        let Some(attribute) = CliAttribute::from_local(written.local) else {
            return Some(unknown_attribute(written.local));
        };
        let name = CliName { version, attribute };
        if let Some(remark) = self.against_fixed(name, written, value, plan) {
            return Some(remark);
        }
        self.bindings.set(name, value);
        match attribute {
            CliAttribute::List => self.against_relative(value),
            CliAttribute::Constraining if read_boolean(value).is_none() => {
                let message = format!("{} is no boolean, and is taken as true", quote(value));
                Some(
                    Remark::new(Rule::InvalidCliContent, message, "write true or false")
                        .citing(Niem(4, 1)),
                )
            }
            CliAttribute::Constraining | CliAttribute::Column => None,
        }
    }

    /// The same where a syntax lets an attribute come twice. Readers differ in which they take.
    pub fn read_once(
        &mut self,
        version: CliVersion,
        written: Name<'_>,
        value: &str,
        plan: &Plan,
    ) -> Option<Remark> {
        let name =
            CliAttribute::from_local(written.local).map(|attribute| CliName { version, attribute });
        if name.is_some_and(|name| self.bindings.has(name)) {
            let message = format!("{} is given more than once", bare(written.raw));
            return Some(Remark::new(
                Rule::InvalidCliContent,
                message,
                "the first is the one judged; leave the others out",
            ));
        }
        self.read(version, written, value, plan)
    }

    /// After the element's own attributes, adds those that its type supplies.
    #[inline]
    pub fn apply_defaults(&mut self, plan: &Plan) {
        for default in &plan.defaults {
            if let Some(name) = default.cli.filter(|&name| !self.bindings.has(name)) {
                self.bindings.set(name, &default.preset.value.text);
            }
        }
    }

    /// Rules 4-3 and 4-4, for an attribute that the message itself has.
    pub fn missing_identifier(&self, written: Name<'_>) -> Option<Remark> {
        let name = CliName::of(written.namespace, written.local)
            .filter(|name| !self.bindings.has(name.list()))?;
        let rule = if name.attribute == CliAttribute::Column { 3 } else { 4 };
        let message = format!(
            "{} binds nothing without {}",
            name.attribute.name(),
            CliAttribute::List.name()
        );
        let help = "add codeListURI to this element, in the same cli namespace";
        Some(Remark::new(Rule::MissingIdentifier, message, help).citing(Niem(4, rule)))
    }

    /// Rule 4-2. Messages name the same list again and again.
    fn against_relative(&mut self, value: &str) -> Option<Remark> {
        if !value.is_empty() && value == self.absolute_identifier {
            return None;
        }
        let Some(why) = why_not_absolute(trim(value)) else {
            value.clone_into(&mut self.absolute_identifier);
            return None;
        };
        let message = format!("{} is not an absolute URI: {why}", quote(value));
        let help = "name the list by its identifier, such as urn:example:colors, not by its file";
        Some(Remark::new(Rule::RelativeIdentifier, message, help).citing(Niem(4, 2)))
    }

    /// An attribute may not change a binding that the schema fixes: by another value than the
    /// fixed one, or by being there although the type fixes the list and does not allow it.
    fn against_fixed(
        &self,
        name: CliName,
        written: Name<'_>,
        value: &str,
        plan: &Plan,
    ) -> Option<Remark> {
        let (schema, attribute) = (&self.bound.schema, name.attribute);
        if let Some(fixed) = plan.fixed(name) {
            return (!attribute.is_same(fixed, value)).then(|| {
                let message = format!(
                    "{} is {}, but the schema fixes it as {}",
                    attribute.name(),
                    quote(value),
                    quote(fixed)
                );
                Remark::new(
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
        Some(Remark::new(Rule::FixedBinding, message, "the attribute is ignored; leave it out"))
    }
}

/// Rule 4-1.
#[cold]
fn unknown_attribute(local: &str) -> Remark {
    let names = CliAttribute::ALL.map(CliAttribute::name);
    let help = match nearest(local, names) {
        Some(meant) => format!("did you mean {meant}?"),
        None => format!("it has {}", quote_all(names)),
    };
    let message = format!("the cli namespace has no attribute {}", bare(local));
    Remark::new(Rule::InvalidCliContent, message, help).citing(Niem(4, 1))
}

/// The remark on an attribute outside the `cli` namespaces, if it is named like one in them.
#[inline]
pub(crate) fn lookalike(name: Name<'_>) -> Option<Remark> {
    if !CliAttribute::ALL.iter().any(|cli| name.local.eq_ignore_ascii_case(cli.name())) {
        return None;
    }
    let why = match name.namespace {
        "" => "it has no namespace".to_owned(),
        namespace => format!("its namespace is {}", quote(namespace)),
    };
    let message = format!("{} binds nothing, since {why}", bare(name.raw));
    let meant = nearest(name.namespace, CLI).unwrap_or(CLI[1]);
    let help = format!("give it a prefix for the cli namespace, such as {meant}");
    Some(Remark::new(Rule::LookalikeBinding, message, help))
}
