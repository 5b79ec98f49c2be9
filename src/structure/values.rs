//! Checks the value of an element or attribute against its simple type.

use hashbrown::HashSet;

use super::context::NodeContext;
use super::enumeration::EnumerationMiss;
use super::id_table::IdTable;
use super::names::{describe_namespace, local};
use super::violation::{TypeViolation, Violation};
use crate::finding::{FindingBuilder, Rule, UncheckedReason, XsdConstraint};
use crate::schema::{ContentKind, MissingComponent, Schema, TypeId, ValueConstraint};
use crate::sink::{Gap, GapName};
use crate::text::quote;
use crate::value::{IdentityRequest, PrefixResolver, Scratch, StreamedValue, ValueError};

/// Checks the values of one message, and collects the IDs and references among them.
#[derive(Default)]
pub(super) struct ValueChecker {
    scratch: Scratch,
    ids: IdTable,
    /// The missing components that have been met under this root.
    reported_missing: HashSet<MissingComponent>,
}

/// A text, with the type and the value constraint that it must satisfy.
#[derive(Clone, Copy)]
pub(super) struct TypedText<'v> {
    pub text: &'v str,
    pub of: TypeId,
    pub value_constraint: Option<&'v ValueConstraint>,
    pub identity: IdentityRequest,
    pub source: ConstraintSource,
}

/// The component that has a value's `default` or `fixed`. XSD has a clause for each.
#[derive(Clone, Copy)]
pub(super) enum ConstraintSource {
    Element,
    GlobalAttribute,
    AttributeUse,
}

impl<'v> TypedText<'v> {
    /// The value of an element without a value constraint, which is no field of a key.
    #[inline]
    pub fn new(text: &'v str, of: TypeId) -> Self {
        Self {
            text,
            of,
            value_constraint: None,
            identity: IdentityRequest::Unwanted,
            source: ConstraintSource::Element,
        }
    }

    /// The clause that the value breaks if it differs from its fixed value.
    fn fixed_value_clause(&self, schema: &Schema) -> XsdConstraint {
        match (self.source, schema.content_summary(self.of).content) {
            (ConstraintSource::Element, ContentKind::Mixed) => XsdConstraint::FixedMixedContent,
            (ConstraintSource::Element, _) => XsdConstraint::FixedElementValue,
            (ConstraintSource::GlobalAttribute, _) => XsdConstraint::FixedAttributeValue,
            (ConstraintSource::AttributeUse, _) => XsdConstraint::FixedAttributeUse,
        }
    }
}

impl ValueChecker {
    /// Returns the bytes by which a valid value is compared, and `None` for an invalid value.
    #[inline]
    pub fn check(
        &mut self,
        value: TypedText<'_>,
        context: &mut NodeContext<'_, '_>,
    ) -> Option<&[u8]> {
        let simple = context.schema().simple(value.of);
        if let Some(list) = simple.code_list_type {
            context.sink.count_enumerated(list, value.text, context.node);
        }
        let fixed = value
            .value_constraint
            .filter(|value_constraint| value_constraint.is_fixed)
            .map(|value_constraint| &value_constraint.value);
        let identity = if fixed.is_some() { IdentityRequest::Wanted } else { value.identity };
        if !self.is_valid(TypedText { identity, ..value }, context.namespaces, context) {
            return None;
        }
        if let Some(fixed) = fixed
            && simple.datatype.identity_of(&fixed.text, &*fixed.prefixes).as_deref()
                != Some(&self.scratch.identity)
        {
            let message = format!("{} is not the value that the schema fixes", quote(value.text));
            let constraint = value.fixed_value_clause(context.schema());
            context.report_violation(
                constraint,
                message,
                format!("it must be {}", quote(&fixed.text)),
            );
            return None;
        }
        Some(&self.scratch.identity)
    }

    /// Like [`Self::check`], for a value that is not fixed, and is no field of a key.
    #[inline]
    pub fn check_unconstrained(
        &mut self,
        text: &str,
        of: TypeId,
        context: &mut NodeContext<'_, '_>,
    ) {
        if let Some(list) = context.schema().simple(of).code_list_type {
            context.sink.count_enumerated(list, text, context.node);
        }
        self.is_valid(TypedText::new(text, of), context.namespaces, context);
    }

    /// Like [`Self::check`], for the default that replaces an absent value.
    pub fn check_default(
        &mut self,
        value_constraint: &ValueConstraint,
        of: TypeId,
        context: &mut NodeContext<'_, '_>,
    ) -> Option<&[u8]> {
        let value = TypedText {
            identity: IdentityRequest::Wanted,
            ..TypedText::new(&value_constraint.value.text, of)
        };
        self.is_valid(value, &*value_constraint.value.prefixes, context)
            .then_some(&self.scratch.identity)
    }

    #[inline(always)]
    fn is_valid(
        &mut self,
        value: TypedText<'_>,
        prefixes: &dyn PrefixResolver,
        context: &mut NodeContext<'_, '_>,
    ) -> bool {
        let simple = context.schema().simple(value.of);
        if let Some(missing) = &simple.missing {
            self.report_missing(missing, context);
        }
        self.scratch.clear();
        match simple.datatype.check(value.text, prefixes, value.identity, &mut self.scratch) {
            Ok(_) => {
                self.record_ids(context);
                true
            }
            Err(why) => {
                self.report_invalid(value.text, value.of, &why, context);
                false
            }
        }
    }

    /// Checks the next piece of a value that is too long to hold.
    pub fn feed(
        &mut self,
        long: &mut StreamedValue<'_>,
        piece: &str,
        context: &mut NodeContext<'_, '_>,
    ) {
        self.scratch.clear();
        long.feed(piece, context.namespaces, &mut self.scratch);
        self.record_ids(context);
    }

    /// `start` is how the value began, which is all that a finding can quote.
    pub fn finish_streamed(
        &mut self,
        long: StreamedValue<'_>,
        start: &str,
        of: TypeId,
        context: &mut NodeContext<'_, '_>,
    ) {
        let simple = context.schema().simple(of);
        if let Some(list) = simple.code_list_type {
            context.sink.count_enumerated(list, start, context.node);
        }
        if let Some(missing) = &simple.missing {
            self.report_missing(missing, context);
        }
        self.scratch.clear();
        match long.finish(context.namespaces, &mut self.scratch) {
            Ok(()) => self.record_ids(context),
            Err(why) => self.report_invalid(start, of, &why, context),
        }
    }

    #[cold]
    fn report_invalid(
        &self,
        text: &str,
        of: TypeId,
        why: &ValueError<'_>,
        context: &mut NodeContext<'_, '_>,
    ) {
        if !self.scratch.has_undecided_pattern {
            return report_fault(text, of, why, context);
        }
        let message = format!(
            "{} cannot be judged, since a pattern of {} can count its characters in too many ways",
            quote(text),
            context.schema().type_name(of)
        );
        context.report_violation(
            XsdConstraint::Pattern,
            message,
            "simplify the nested groups and counts of the pattern",
        );
    }

    #[inline(always)]
    fn record_ids(&mut self, context: &mut NodeContext<'_, '_>) {
        for name in &self.scratch.names {
            self.ids.record(name, context);
        }
    }

    /// At the end of the message, reports the references that name no ID.
    pub fn finish(&mut self, context: &mut NodeContext<'_, '_>) {
        self.ids.report_dangling(context);
    }

    /// Records that a missing component kept a node from being checked, and warns once of its cause.
    #[cold]
    pub fn report_missing(
        &mut self,
        missing: &MissingComponent,
        context: &mut NodeContext<'_, '_>,
    ) {
        context.sink.pass_over(missing_component_gap(missing, context.schema()), context.node);
        self.warn_of_missing(missing, context);
    }

    /// The warning alone, for an element that is on the record already as undeclared.
    #[cold]
    pub fn warn_of_missing(
        &mut self,
        missing: &MissingComponent,
        context: &mut NodeContext<'_, '_>,
    ) {
        if self.reported_missing.contains(missing) {
            return;
        }
        self.reported_missing.insert(missing.clone());
        let schema = context.schema();
        let namespace = match missing {
            MissingComponent::Undeclared(name) => Some(schema.names.namespace(*name)),
            MissingComponent::Namespace(namespace) => Some(namespace.as_str()),
            MissingComponent::Unsupported(_) => None,
        };
        // The package has a schema for this namespace, so the message cannot be called valid
        // without that schema. No clause is cited, since none is known to be broken.
        let is_unreadable =
            |uri: &str| schema.unreadable_namespaces.iter().any(|known| known == uri);
        let finding = match namespace {
            Some(uri) if is_unreadable(uri) => FindingBuilder::new(
                Rule::SchemaInvalid,
                format!(
                    "this cannot be judged, since the package's schema of {} cannot be read",
                    quote(uri)
                ),
                "correct that file, or map the namespace to a sound copy in a catalog",
            ),
            Some(uri) if schema.lacks_document(uri) => {
                missing_component_warning(&MissingComponent::Namespace(uri.to_owned()), schema)
            }
            _ => missing_component_warning(missing, schema),
        };
        if !context.sink.document.reported_causes.insert(finding.message.clone()) {
            return;
        }
        if finding.rule == Rule::SchemaInvalid {
            context.report_unjudged(finding);
        } else {
            context.sink.report(context.node, finding);
        }
    }
}

/// The record's item for a node that a missing component keeps from being checked.
pub(crate) fn missing_component_gap<'s>(
    missing: &'s MissingComponent,
    schema: &'s Schema,
) -> Gap<'s> {
    match missing {
        MissingComponent::Undeclared(name) => {
            let name = GapName::element(schema.names.namespace(*name), schema.names.local(*name));
            Gap::new(UncheckedReason::Construct, name)
        }
        MissingComponent::Namespace(what) | MissingComponent::Unsupported(what) => {
            Gap::construct(what)
        }
    }
}

fn missing_component_warning(missing: &MissingComponent, schema: &Schema) -> FindingBuilder {
    match missing {
        MissingComponent::Undeclared(name) => {
            let (namespace, name) =
                (describe_namespace(schema.names.namespace(*name)), local(schema, *name));
            let message = format!(
                "this is not judged in full, since no schema declares {name}, in {namespace}"
            );
            FindingBuilder::new(
                Rule::MissingComponent,
                message,
                "add the schema that declares it, or map it in a catalog",
            )
        }
        MissingComponent::Namespace(namespace) => {
            let message = format!(
                "this is not judged in full, since a schema document of {} is missing",
                quote(namespace)
            );
            FindingBuilder::new(
                Rule::MissingComponent,
                message,
                "add that document, or map it to a local copy in a catalog",
            )
        }
        MissingComponent::Unsupported(what) => {
            let message = format!("this is not judged in full, since {what} is not applied");
            FindingBuilder::new(
                Rule::IgnoredConstruct,
                message,
                "a validator that applies it may refuse the message",
            )
        }
    }
}

fn report_fault(text: &str, of: TypeId, why: &ValueError<'_>, context: &mut NodeContext<'_, '_>) {
    let (schema, node, hint_style) = (context.schema(), context.node, context.sink.hint_style());
    match schema.simple(of).code_list_type.and_then(|list| EnumerationMiss::of(list, text, why)) {
        Some(miss) => {
            let rule = Rule::SchemaInvalid;
            miss.count(context.sink);
            context.sink.report_wrong_value(rule, rule.severity(), |effort| {
                miss.finding(rule, schema, node, effort, hint_style)
            });
        }
        None => context.report(Violation::Type { of, fault: TypeViolation::Value { text, why } }),
    }
}
