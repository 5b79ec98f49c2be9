//! Checks the text of an element as it is read, and its value and children at its end tag.

use super::{ExpectedContent, OpenElement, StructureValidator};
use crate::finding::{Fault, FindingBuilder, Rule, XsdConstraint};
use crate::schema::{ContentKind, ContentState, Declaration, MissingComponent, Schema, TypeId};
use crate::sink::Gap;
use crate::source::Limit;
use crate::structure::context::NodeContext;
use crate::structure::identity_constraints::FieldValue;
use crate::structure::values::TypedText;
use crate::structure::violation::{TypeViolation, Violation};
use crate::text::{is_xml_space, printable_name, trim};
use crate::value::{Builtin, IdentityRequest, StreamedValue, ValueType};

/// A longer value is checked as it streams by, if its type allows.
const HELD_BYTES: usize = 64 << 10;

impl<'a> StructureValidator<'a> {
    /// Takes a piece of the innermost element's text.
    #[inline]
    pub fn text(&mut self, piece: &str, context: &mut NodeContext<'_, 'a>) -> Result<(), Fault> {
        let Some(element) = self.open.last_mut() else { return Ok(()) };
        let of = element.type_id;
        match element.content {
            ExpectedContent::Unchecked | ExpectedContent::Mixed | ExpectedContent::FreeText => {}
            ExpectedContent::Elements if piece.bytes().all(|byte| is_xml_space(byte.into())) => {}
            ExpectedContent::Elements => {
                element.content = ExpectedContent::Mixed;
                context.report(Violation::Type { of, fault: TypeViolation::Text(piece) });
            }
            ExpectedContent::Empty => {
                element.content = ExpectedContent::Unchecked;
                context.report(Violation::Type { of, fault: TypeViolation::TextInEmpty });
            }
            ExpectedContent::Nil => {
                element.content = ExpectedContent::Unchecked;
                let message =
                    format!("<{}> is nilled, but has text", printable_name(context.node.name()));
                context.report_violation(
                    XsdConstraint::NilWithContent,
                    message,
                    "remove xsi:nil, or the text, spaces included",
                );
            }
            ExpectedContent::Value
                if self.streamed.is_none() && self.text.len() + piece.len() <= HELD_BYTES =>
            {
                self.text.push_str(piece)
            }
            ExpectedContent::Value => return self.long_text(piece, context),
        }
        Ok(())
    }

    #[inline(never)]
    fn long_text(&mut self, piece: &str, context: &mut NodeContext<'_, 'a>) -> Result<(), Fault> {
        let Some(element) = self.open.last() else { return Ok(()) };
        let is_fixed = element.declaration.is_some_and(Declaration::is_fixed);
        let held = match &mut self.streamed {
            Some(long) => {
                self.values.feed(long, piece, context);
                long.buffered_bytes()
            }
            None => {
                self.text.push_str(piece);
                if !is_fixed && !element.is_field {
                    self.streamed =
                        StreamedValue::new(&context.schema().simple(element.type_id).datatype);
                }
                match &mut self.streamed {
                    Some(long) => {
                        self.values.feed(long, &self.text, context);
                        long.buffered_bytes()
                    }
                    None => self.text.len(),
                }
            }
        };
        if self.limits.allows(Limit::ValueSize, held) {
            return Ok(());
        }
        Err(self.limits.exceeded(Limit::ValueSize, "this value", context.node.place()))
    }

    /// Takes an `xop:Include` as the innermost element's content. Returns false if the element's
    /// type is not base64.
    pub fn take_attachment(&mut self, schema: &'a Schema) -> bool {
        let Some(element) = self.open.last() else { return false };
        match element.content {
            ExpectedContent::Unchecked => true,
            ExpectedContent::Mixed => element.type_id == TypeId::ANY,
            ExpectedContent::Value => {
                let is_first = match &self.streamed {
                    Some(long) => long.is_blank() && !long.is_attachment(),
                    None => trim(&self.text).is_empty(),
                };
                let datatype = &schema.simple(element.type_id).datatype;
                let is_binary = |of: &ValueType| of.builtin == Builtin::Base64Binary;
                let is_taken = is_first && datatype.value_types().iter().any(is_binary);
                if is_taken {
                    self.streamed = Some(StreamedValue::attachment(datatype));
                }
                is_taken
            }
            ExpectedContent::Nil
            | ExpectedContent::Empty
            | ExpectedContent::Elements
            | ExpectedContent::FreeText => false,
        }
    }

    /// Ends a value that has not been held whole.
    #[inline(never)]
    fn end_long(&mut self, element: &OpenElement<'a>, context: &mut NodeContext<'_, 'a>) {
        let Some(long) = self.streamed.take() else { return };
        if !long.is_attachment() {
            return self.values.finish_streamed(long, &self.text, element.type_id, context);
        }
        let simple = context.schema().simple(element.type_id);
        if element.is_field
            || element.declaration.is_some_and(Declaration::is_fixed)
            || simple.datatype.has_facets()
            || simple.missing.is_some()
        {
            let what = "a facet, fixed value or key on the content of an xop:Include";
            self.values.report_missing(&MissingComponent::Unsupported(what.to_owned()), context);
        }
    }

    /// Whether the innermost element has text that a finding about its value should point at.
    #[inline]
    pub fn has_value_text(&self) -> bool {
        self.open.last().is_some_and(|element| element.content == ExpectedContent::Value)
            && !self.text.bytes().all(|byte| is_xml_space(byte.into()))
    }

    /// Ends the innermost element. `children` is the state of its content model after the last child.
    #[inline]
    pub fn end(&mut self, children: &ContentState, context: &mut NodeContext<'_, 'a>) {
        let Some(element) = self.open.pop() else { return };
        let of = element.type_id;
        let value_constraint =
            element.declaration.and_then(|declaration| declaration.value_constraint.as_ref());
        let value = match (element.content, value_constraint) {
            (ExpectedContent::Elements | ExpectedContent::Mixed, _) => {
                check_children(of, children, context);
                FieldValue::Complex
            }
            (ExpectedContent::Value, _) if self.streamed.is_some() => {
                self.end_long(&element, context);
                FieldValue::Invalid
            }
            (ExpectedContent::Value, Some(value_constraint)) if self.text.is_empty() => {
                let found = self.values.check_default(value_constraint, of, context);
                found.map_or(FieldValue::Invalid, |identity| FieldValue::Valid {
                    identity,
                    text: &value_constraint.value.text,
                })
            }
            (ExpectedContent::Value, _) => {
                let identity = if element.is_field {
                    IdentityRequest::Wanted
                } else {
                    IdentityRequest::Unwanted
                };
                let found = self.values.check(
                    TypedText { value_constraint, identity, ..TypedText::new(&self.text, of) },
                    context,
                );
                found.map_or(FieldValue::Invalid, |identity| FieldValue::Valid {
                    identity,
                    text: &self.text,
                })
            }
            (ExpectedContent::Nil, _)
                if context.schema().content_summary(of).content == ContentKind::Simple =>
            {
                FieldValue::Nil
            }
            (ExpectedContent::Nil | ExpectedContent::Empty, _) => FieldValue::Complex,
            (ExpectedContent::Unchecked | ExpectedContent::FreeText, _) => FieldValue::Invalid,
        };
        if element.is_field {
            self.identity_constraints.element_value(value, context);
        }
        if self.identity_constraints.is_active() {
            self.identity_constraints.end(context);
        }
        if self.open.is_empty() {
            self.values.finish(context);
        }
    }
}

#[inline]
fn check_children(of: TypeId, state: &ContentState, context: &mut NodeContext<'_, '_>) {
    let children = context.schema().children(of);
    if children.is_too_large() || state.is_abandoned() {
        let message = format!(
            "the content model of <{}> is too large to follow, so the order and number of its children are not judged",
            printable_name(context.node.name())
        );
        let help = "simplify the nested groups and counts of its type";
        context.sink.pass_over(Gap::construct(Rule::CapReached.name()), context.node);
        context.sink.report(context.node, FindingBuilder::new(Rule::CapReached, message, help));
    } else if let Some(lacking) = children.missing_children(state) {
        context.report(Violation::Type { of, fault: TypeViolation::Incomplete(lacking) });
    }
}
