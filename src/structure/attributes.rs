//! Checks the attributes of an element against its type (XSD 1.0 part 1, section 3.4.4).

use super::context::NodeContext;
use super::identity_constraints::{FieldValue, IdentityConstraints, NodeName};
use super::values::{ConstraintSource, TypedText, ValueChecker};
use super::violation::{TypeViolation, Violation};
use crate::finding::XsdConstraint;
use crate::schema::{
    AttributeUse, MissingComponent, ProcessContents, Schema, TypeId, ValueConstraint, ValueKind,
};
use crate::text::printable_name;
use crate::value::{Builtin, IdentityRequest};
use crate::xml::{Name, NameId, XSI};

/// The type and the value constraint that an attribute's value must satisfy.
struct AttributeRules<'a> {
    of: TypeId,
    value_constraint: Option<&'a ValueConstraint>,
    source: ConstraintSource,
}

const UNTYPED: AttributeRules<'static> = AttributeRules {
    of: TypeId::ANY_SIMPLE,
    value_constraint: None,
    source: ConstraintSource::AttributeUse,
};

/// Checks the attributes of one element.
pub(super) struct AttributeChecker<'c, 'a> {
    /// The element's type.
    pub owner: TypeId,
    pub values: &'c mut ValueChecker,
    pub identity_constraints: &'c mut IdentityConstraints<'a>,
    pub seen: &'c mut SeenAttributes,
}

/// The attributes of the current start tag that have been checked so far.
#[derive(Default)]
pub(super) struct SeenAttributes {
    names: Vec<NameId>,
    /// Whether a wildcard has allowed an attribute of the type `xs:ID`.
    has_wild_id: bool,
}

fn is_id(schema: &Schema, of: TypeId) -> bool {
    matches!(schema.values(of), ValueKind::Atomic(values) if values.builtin == Builtin::Id)
}

#[inline]
fn constraint_source(used: &AttributeUse, schema: &Schema) -> ConstraintSource {
    let is_fixed_globally = |id| {
        used.attribute == Some(id)
            && schema
                .attribute(id)
                .value_constraint
                .as_ref()
                .is_some_and(|value_constraint| value_constraint.is_fixed)
    };
    if used.value_constraint.is_some()
        && schema.globals(used.name).attribute.is_some_and(is_fixed_globally)
    {
        ConstraintSource::GlobalAttribute
    } else {
        ConstraintSource::AttributeUse
    }
}

impl<'a> AttributeChecker<'_, 'a> {
    /// Checks an attribute of the start tag.
    #[inline]
    pub fn check_present(
        &mut self,
        written: Name<'_>,
        text: &str,
        context: &mut NodeContext<'_, 'a>,
    ) {
        let name = context.schema().names.find_written(written);
        self.seen.names.extend(name);
        let is_field = self.identity_constraints.is_active()
            && !self.is_skipped(written, name, context.schema());
        let identity = if is_field { IdentityRequest::Wanted } else { IdentityRequest::Unwanted };
        let rules = self.rules_for(written, name, context);
        let found = rules.and_then(|AttributeRules { of, value_constraint, source }| {
            self.values.check(TypedText { text, of, value_constraint, identity, source }, context)
        });
        if is_field {
            let value =
                found.map_or(FieldValue::Invalid, |identity| FieldValue::Valid { identity, text });
            self.identity_constraints.attribute(
                NodeName { name, namespace: written.namespace_id },
                value,
                context,
            );
        }
    }

    /// Whether a `skip` wildcard matches the attribute, which then has no type and is no key's field.
    fn is_skipped(&self, written: Name<'_>, name: Option<NameId>, schema: &Schema) -> bool {
        let allowed = schema.attributes_of(self.owner);
        name.and_then(|name| allowed.named(name)).is_none()
            && written.namespace != XSI
            && allowed.wildcard_for(written.namespace) == Some(ProcessContents::Skip)
    }

    /// `None` if the attribute is not allowed, which is then reported.
    #[inline]
    fn rules_for(
        &mut self,
        written: Name<'_>,
        name: Option<NameId>,
        context: &mut NodeContext<'_, 'a>,
    ) -> Option<AttributeRules<'a>> {
        let schema = context.schema();
        let allowed = schema.attributes_of(self.owner);
        if let Some(known) = name.and_then(|name| allowed.named(name)) {
            let Some(id) = known.attribute else {
                self.values.report_missing(&MissingComponent::Undeclared(known.name), context);
                return Some(UNTYPED);
            };
            let (of, value_constraint) =
                (schema.attribute(id).type_id, known.value_constraint.as_ref());
            return Some(AttributeRules {
                of,
                value_constraint,
                source: constraint_source(known, schema),
            });
        }
        // Section 3.2.7: these four are allowed everywhere.
        if written.namespace == XSI
            && matches!(
                written.local,
                "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
            )
        {
            return Some(UNTYPED);
        }
        self.wildcard_rules(written, name, context)
    }

    /// Like [`Self::rules_for`], for an attribute that the type does not declare.
    #[inline]
    fn wildcard_rules(
        &mut self,
        written: Name<'_>,
        name: Option<NameId>,
        context: &mut NodeContext<'_, 'a>,
    ) -> Option<AttributeRules<'a>> {
        let schema = context.schema();
        let global =
            name.and_then(|name| schema.globals(name).attribute).map(|id| schema.attribute(id));
        match (schema.attributes_of(self.owner).wildcard_for(written.namespace), global) {
            (None, _) => {
                context.report(Violation::Type {
                    of: self.owner,
                    fault: TypeViolation::UnexpectedAttribute(written),
                });
                None
            }
            (Some(ProcessContents::Skip), _) | (Some(ProcessContents::Lax), None) => Some(UNTYPED),
            (Some(_), Some(global)) => {
                if is_id(schema, global.type_id) {
                    self.check_wild_id(written, context);
                }
                Some(AttributeRules {
                    of: global.type_id,
                    value_constraint: global.value_constraint.as_ref(),
                    source: ConstraintSource::GlobalAttribute,
                })
            }
            (Some(ProcessContents::Strict), None)
                if schema.absent_namespaces.contains(written.namespace) =>
            {
                self.values.report_missing(
                    &MissingComponent::Namespace(written.namespace.to_owned()),
                    context,
                );
                Some(UNTYPED)
            }
            (Some(ProcessContents::Strict), None) => {
                let message = format!(
                    "the schema does not declare the attribute {}",
                    printable_name(written.raw)
                );
                context.report_violation(
                    XsdConstraint::AttributeNotAllowed,
                    message,
                    "correct the name, or add the schema that declares it",
                );
                None
            }
        }
    }

    /// Clause 5: a wildcard must not give an element a second ID.
    #[cold]
    fn check_wild_id(&mut self, written: Name<'_>, context: &mut NodeContext<'_, 'a>) {
        let schema = context.schema();
        let mut declared =
            schema.attributes_of(self.owner).uses.iter().filter_map(|known| known.attribute);
        let declares_one = declared.any(|id| is_id(schema, schema.attribute(id).type_id));
        let is_second = std::mem::replace(&mut self.seen.has_wild_id, true);
        if is_second || declares_one {
            let constraint = if is_second {
                XsdConstraint::TwoWildcardIds
            } else {
                XsdConstraint::WildcardAndDeclaredId
            };
            let message = format!(
                "the attribute {} is an ID, and its element can have another",
                printable_name(written.raw)
            );
            context.report_violation(
                constraint,
                message,
                "remove it; an element has at most one ID",
            );
        }
    }

    /// After the start tag's last attribute, reports missing required attributes and applies defaults.
    #[inline]
    pub fn check_absent(&mut self, context: &mut NodeContext<'_, 'a>) {
        let schema = context.schema();
        let uses = schema.attributes_of(self.owner).uses.iter();
        for known in uses.filter(|known| {
            (known.is_required || known.value_constraint.is_some())
                && !self.seen.names.contains(&known.name)
        }) {
            let tested = NodeName {
                name: Some(known.name),
                namespace: Some(schema.names.namespace_id(known.name)),
            };
            let mut value = FieldValue::Invalid;
            if known.is_required {
                context.report(Violation::Type {
                    of: self.owner,
                    fault: TypeViolation::MissingAttribute(known.name),
                });
            } else if let (Some(value_constraint), Some(id)) =
                (&known.value_constraint, known.attribute)
                && let Some(identity) = self.values.check_default(
                    value_constraint,
                    schema.attribute(id).type_id,
                    context,
                )
            {
                value = FieldValue::Valid { identity, text: &value_constraint.value.text };
            }
            self.identity_constraints.attribute(tested, value, context);
        }
        self.seen.names.clear();
        self.seen.has_wild_id = false;
    }
}
