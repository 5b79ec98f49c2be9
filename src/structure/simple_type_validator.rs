//! Validation of JSON, where values are checked but the order and number of elements are not.

use super::context::NodeContext;
use super::values::{TypedText, ValueChecker};
use super::violation::{ElementViolation, TypeViolation, Violation};
use crate::finding::XsdConstraint;
use crate::schema::{ContentKind, Declaration, ElementId, TypeId, ValueConstraint};
use crate::text::{printable_name, trim};

/// Checks each value of a message against its type, without a content model.
#[derive(Default)]
pub(crate) struct SimpleTypeValidator(ValueChecker);

impl SimpleTypeValidator {
    #[inline]
    pub fn check(
        &mut self,
        text: &str,
        of: TypeId,
        value_constraint: Option<&ValueConstraint>,
        context: &mut NodeContext<'_, '_>,
    ) {
        let summary = context.schema().content_summary(of);
        if let Some(missing) = &summary.missing {
            self.0.report_missing(missing, context);
        }
        match summary.content {
            ContentKind::Elements | ContentKind::Empty if !trim(text).is_empty() => {
                context.report(Violation::Type { of, fault: TypeViolation::Text(text) });
            }
            ContentKind::Simple if !summary.allows_any_text || value_constraint.is_some() => {
                self.0.check(TypedText { value_constraint, ..TypedText::new(text, of) }, context);
            }
            _ => {}
        }
    }

    pub fn check_element(id: ElementId, context: &mut NodeContext<'_, '_>) {
        if context.schema().element(id).is_abstract {
            context.report(Violation::Element(ElementViolation::Abstract(id)));
        }
    }

    pub fn check_null(declaration: &Declaration, context: &mut NodeContext<'_, '_>) {
        if !declaration.is_nillable {
            let message =
                format!("{} is null, but is not nillable", printable_name(context.node.name()));
            context.report_violation(
                XsdConstraint::NotNillable,
                message,
                "leave it out, or give it a value",
            );
        }
    }

    /// Reports an `@type` that cannot replace the declared type. `named` is `None` if the schema
    /// defines no type called `written`.
    pub fn report_unusable_type(
        declared: TypeId,
        written: &str,
        named: Option<TypeId>,
        context: &mut NodeContext<'_, '_>,
    ) {
        let (constraint, problem) = match named {
            Some(_) => (XsdConstraint::XsiTypeDerivation, "is not derived from"),
            None => {
                (XsdConstraint::XsiTypeUnknown, "the schema does not define; the declared type is")
            }
        };
        let message = format!(
            "@type names {}, which {problem} {}",
            printable_name(written),
            context.schema().type_name(declared)
        );
        context.report_violation(constraint, message, "correct it, or leave it out");
    }
}
