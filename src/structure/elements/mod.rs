//! Checks elements against their declarations and types (XSD 1.0 part 1, sections 3.3.4, 3.4.4).

mod content;

use super::attributes::{AttributeChecker, SeenAttributes};
use super::context::NodeContext;
use super::identity_constraints::{IdentityConstraints, NodeName};
use super::names::local;
use super::values::{ValueChecker, missing_component_gap};
use super::violation::{ElementViolation, TypeViolation, Violation, invalid};
use crate::finding::XsdConstraint;
use crate::schema::{
    Assigned, ContentKind, ContentState, Declaration, FastContent, LeafTerm, MatchOutcome,
    MissingComponent, ParticleMatch, Schema, TypeId,
};
use crate::source::Limits;
use crate::text::{printable_name, quote};
use crate::value::{Builtin, StreamedValue, ValueType, read_boolean};
use crate::xml::{Name, NameId, USUAL_DEPTH};

/// A start tag, with the declaration and type that the walk has assigned to it.
pub(crate) struct ElementStart<'e> {
    pub name: Name<'e>,
    pub name_id: Option<NameId>,
    pub matched: ParticleMatch<'e>,
    /// The declared type, or the one that `xsi:type` names.
    pub type_id: TypeId,
    pub xsi_type: Option<XsiType<'e>>,
    /// The value of its `xsi:nil`.
    pub nil: Option<&'e str>,
    /// What to do if the element is a root that no schema declares.
    pub root_remedy: Option<&'e str>,
}

/// The value of an `xsi:type`, and the type that it names.
#[derive(Clone, Copy)]
pub(crate) struct XsiType<'e> {
    pub text: &'e str,
    /// `None` if the prefix is not declared.
    pub namespace: Option<&'e str>,
    pub named: Option<TypeId>,
}

impl<'e> XsiType<'e> {
    /// Why the value names no type.
    fn unresolved(self) -> TypeViolation<'e> {
        if self.namespace.is_some() && ValueType::from(Builtin::QName).is_lexically_valid(self.text)
        {
            TypeViolation::UnknownType(self.text)
        } else {
            TypeViolation::MalformedType(self.text)
        }
    }
}

/// Whether a start tag has drawn an error, so that the walk need not warn of the same fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AlreadyReported {
    No,
    Yes,
}

/// The content that an open element may still have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ExpectedContent {
    /// The content is not checked: a wildcard skips it, or an earlier fault leaves its type unknown.
    Unchecked,
    Nil,
    Empty,
    Elements,
    /// Elements and text: the type is mixed, or stray text has been reported already.
    Mixed,
    /// Text of any kind.
    FreeText,
    /// Text that must be checked against a simple type or a fixed value.
    Value,
}

/// An element whose end tag has not been read yet.
struct OpenElement<'a> {
    declaration: Option<&'a Declaration>,
    type_id: TypeId,
    content: ExpectedContent,
    /// Whether an identity constraint needs the element's value.
    is_field: bool,
}

/// Validates one XML message. The walk calls it for each start tag, attribute, text and end tag.
pub(crate) struct StructureValidator<'a> {
    limits: &'a Limits,
    open: Vec<OpenElement<'a>>,
    values: ValueChecker,
    identity_constraints: IdentityConstraints<'a>,
    seen_attributes: SeenAttributes,
    /// The innermost element's text, or only its start if the value is streamed.
    text: String,
    streamed: Option<StreamedValue<'a>>,
}

/// Start tags.
impl<'a> StructureValidator<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            limits,
            open: Vec::with_capacity(USUAL_DEPTH),
            values: ValueChecker::default(),
            identity_constraints: IdentityConstraints::default(),
            seen_attributes: SeenAttributes::default(),
            text: String::new(),
            streamed: None,
        }
    }

    /// Checks a start tag. Calls of [`Self::attribute`] and [`Self::end_attributes`] must follow.
    #[inline]
    pub fn start(
        &mut self,
        start: ElementStart<'_>,
        context: &mut NodeContext<'_, 'a>,
    ) -> AlreadyReported {
        let (schema, assigned, violations_before) =
            (context.schema(), start.matched.assigned, context.sink.violations());
        let declaration = match assigned {
            Assigned::Declared(id) => Some(schema.element(id)),
            Assigned::Undeclared | Assigned::Skipped => None,
        };
        let mut element = OpenElement {
            declaration,
            type_id: start.type_id,
            content: ExpectedContent::Unchecked,
            is_field: false,
        };
        let tested = NodeName { name: start.name_id, namespace: start.name.namespace_id };
        let (written_type, nil) = (start.xsi_type, start.nil);
        self.check_allowed(start, context);
        if assigned != Assigned::Skipped && self.has_usable_type(&element, written_type, context) {
            element.content = self.expected_content(&element, nil, context);
        }
        if assigned == Assigned::Skipped {
            self.identity_constraints.start_skipped(tested);
        } else {
            element.is_field = self.identity_constraints.start(tested, declaration, context);
        }
        if element.content == ExpectedContent::FreeText && element.is_field {
            element.content = ExpectedContent::Value;
        }
        self.text.clear();
        self.streamed = None;
        self.open.push(element);
        if context.sink.violations() == violations_before {
            AlreadyReported::No
        } else {
            AlreadyReported::Yes
        }
    }

    /// Reports an element that its parent does not allow here, or that is abstract or undeclared.
    #[inline]
    fn check_allowed(&mut self, start: ElementStart<'_>, context: &mut NodeContext<'_, 'a>) {
        let (name, ParticleMatch { assigned, outcome: fit }) = (start.name, start.matched);
        match self.open.last_mut() {
            None => {}
            Some(parent)
                if matches!(parent.content, ExpectedContent::Elements | ExpectedContent::Mixed) => {
            }
            Some(parent) => return report_forbidden_child(parent, name.raw, context),
        }
        let schema = context.schema();
        match (fit, assigned) {
            (MatchOutcome::Unexpected(expected), _) => {
                let parent = self.open.last().map_or(TypeId::ANY, |parent| parent.type_id);
                // A missing schema may declare the element as a substitute for an expected one.
                let is_head = |term: &&LeafTerm| matches!(term, LeafTerm::Element(id) if schema.element(*id).is_global);
                if schema.absent_namespaces.contains(name.namespace) && expected.iter().any(is_head)
                {
                    context.count_as_unjudged();
                }
                context.report(Violation::Element(ElementViolation::Unexpected {
                    name,
                    parent,
                    expected,
                }));
            }
            (_, Assigned::Declared(id)) if schema.element(id).is_abstract => {
                context.report(Violation::Element(ElementViolation::Abstract(id)))
            }
            (MatchOutcome::Missing(name), _) => {
                self.values.warn_of_missing(&MissingComponent::Undeclared(name), context)
            }
            (MatchOutcome::Strict, Assigned::Undeclared) if start.xsi_type.is_none() => {
                if self.open.is_empty() {
                    let mut remedy = start.root_remedy.map(str::to_owned);
                    if schema.lacks_document(name.namespace) {
                        context.count_as_unjudged();
                        remedy = Some(
                            "add the missing document of its namespace, which may declare it"
                                .to_owned(),
                        );
                    }
                    context.report(Violation::Element(ElementViolation::UndeclaredRoot {
                        name,
                        remedy,
                    }));
                } else if schema.absent_namespaces.contains(name.namespace) {
                    self.values.warn_of_missing(
                        &MissingComponent::Namespace(name.namespace.to_owned()),
                        context,
                    );
                } else {
                    context.report(Violation::Element(ElementViolation::UndeclaredChild(name)));
                }
            }
            _ => {}
        }
    }

    /// Checks `xsi:type` and abstractness. Returns false if the element is left without a type that
    /// its content can be checked against.
    #[inline]
    fn has_usable_type(
        &mut self,
        element: &OpenElement<'a>,
        written: Option<XsiType<'_>>,
        context: &mut NodeContext<'_, 'a>,
    ) -> bool {
        let schema = context.schema();
        if element.declaration.is_some_and(|declaration| declaration.is_abstract) {
            return false;
        }
        let of = element.declaration.map_or(TypeId::ANY, |declaration| declaration.type_id);
        let fault = match written {
            Some(XsiType { named: None, namespace: Some(uri), .. })
                if schema.absent_namespaces.contains(uri) =>
            {
                self.values.report_missing(&MissingComponent::Namespace(uri.to_owned()), context);
                return false;
            }
            Some(written @ XsiType { named: None, .. }) => Some(written.unresolved()),
            Some(XsiType { named: Some(named), text, .. }) => {
                let blocked =
                    element.declaration.map(|declaration| declaration.blocked).unwrap_or_default();
                match (schema.derivation(named, of), &schema.content_summary(named).missing) {
                    // The named type may derive from the declared type through its missing base.
                    (None, Some(missing @ MissingComponent::Undeclared(_))) => {
                        self.values.report_missing(missing, context);
                        return false;
                    }
                    (None, _) => Some(TypeViolation::UnderivedType(text)),
                    (Some(steps), _) => steps
                        .methods
                        .overlaps(blocked.with(schema.type_definition(of).blocked))
                        .then_some(TypeViolation::BlockedType(text)),
                }
            }
            None => None,
        };
        if let Some(fault) = fault {
            context.report(Violation::Type { of, fault });
            return false;
        }
        if schema.type_definition(element.type_id).is_abstract {
            context.report(Violation::Type { of: element.type_id, fault: TypeViolation::Abstract });
            return false;
        }
        true
    }

    /// The content that the element's type and `xsi:nil` allow.
    #[inline]
    fn expected_content(
        &mut self,
        element: &OpenElement<'a>,
        nil: Option<&str>,
        context: &mut NodeContext<'_, 'a>,
    ) -> ExpectedContent {
        let schema = context.schema();
        let summary = schema.content_summary(element.type_id);
        // Section 5.3. If the root's type is missing, nothing is checked, so that is an error.
        if self.open.is_empty()
            && (summary.content == ContentKind::Simple
                || schema.type_definition(element.type_id).defined_at.is_none())
            && let Some(MissingComponent::Undeclared(name)) = schema.simple(element.type_id).missing
            // If only the substitution group's head is missing, the type is `xs:anyType` (3.3.2).
            && element.declaration.is_none_or(|own| !own.missing_heads.contains(&name))
        {
            let message = format!(
                "<{}> cannot be judged, since no schema declares {}",
                printable_name(context.node.name()),
                local(schema, name)
            );
            let help = "add the schema that declares that type, or map it in a catalog";
            context.report_unjudged(
                invalid(XsdConstraint::MissingType, message).with_help(help.to_owned()),
            );
            let missing = MissingComponent::Undeclared(name);
            context.sink.pass_over(missing_component_gap(&missing, schema), context.node);
            return ExpectedContent::Unchecked;
        }
        if let Some(missing) = &summary.missing {
            self.values.report_missing(missing, context);
        }
        if let Some(expect) = nil.and_then(|nil| nil_expectation(nil, element.declaration, context))
        {
            return expect;
        }
        let is_fixed = element.declaration.is_some_and(Declaration::is_fixed);
        match summary.content {
            ContentKind::Empty => ExpectedContent::Empty,
            ContentKind::Elements => ExpectedContent::Elements,
            ContentKind::Mixed | ContentKind::Simple if is_fixed => ExpectedContent::Value,
            ContentKind::Mixed => ExpectedContent::Mixed,
            ContentKind::Simple if summary.allows_any_text => ExpectedContent::FreeText,
            ContentKind::Simple => ExpectedContent::Value,
        }
    }

    #[inline]
    fn attribute_checker(&mut self) -> Option<AttributeChecker<'_, 'a>> {
        let element = self.open.last()?;
        // An element whose content is not checked may have any attribute.
        let owner = (element.content != ExpectedContent::Unchecked).then_some(element.type_id)?;
        Some(AttributeChecker {
            owner,
            values: &mut self.values,
            identity_constraints: &mut self.identity_constraints,
            seen: &mut self.seen_attributes,
        })
    }

    #[inline]
    pub fn attribute(&mut self, name: Name<'_>, value: &str, context: &mut NodeContext<'_, 'a>) {
        if let Some(mut checker) = self.attribute_checker() {
            checker.check_present(name, value, context);
        }
    }

    #[inline]
    pub fn end_attributes(&mut self, context: &mut NodeContext<'_, 'a>) {
        if let Some(mut checker) = self.attribute_checker() {
            checker.check_absent(context);
        }
    }
}

/// The fast path, for elements whose start tags cannot draw a finding.
impl<'a> StructureValidator<'a> {
    /// Whether the innermost element may hold elements, and no key could select one.
    #[inline]
    pub fn allows_fast_path(&self) -> bool {
        self.open.last().is_some_and(|parent| {
            matches!(parent.content, ExpectedContent::Elements | ExpectedContent::Mixed)
        }) && !self.identity_constraints.is_active()
    }

    /// Replaces [`Self::start`] and the calls for attributes.
    #[inline]
    pub fn start_on_fast_path(&mut self, type_id: TypeId, content: FastContent) {
        let content = match content {
            FastContent::Elements => ExpectedContent::Elements,
            FastContent::AnyText => ExpectedContent::FreeText,
            FastContent::Value => ExpectedContent::Value,
            FastContent::Nil => ExpectedContent::Nil,
        };
        self.text.clear();
        self.streamed = None;
        self.open.push(OpenElement { declaration: None, type_id, content, is_field: false });
    }

    /// Replaces [`Self::end`] for an element that has all the children it needs, and is no root or
    /// part of a key. Returns whether it is such an element.
    #[inline(always)]
    pub fn end_on_fast_path(&mut self, children: &ContentState, schema: &Schema) -> bool {
        let [_, .., element] = self.open.as_slice() else { return false };
        // The fast path keeps no declaration.
        let has_ended = element.declaration.is_none()
            && element.content == ExpectedContent::Elements
            && !self.identity_constraints.is_active()
            && schema.children(element.type_id).is_complete(children);
        if has_ended {
            self.open.pop();
        }
        has_ended
    }

    /// Replaces all calls for an attribute, or for an element whose value was read in one piece.
    #[inline]
    pub fn check_whole_value(&mut self, text: &str, of: TypeId, context: &mut NodeContext<'_, 'a>) {
        self.values.check_unconstrained(text, of, context);
    }

    /// Whether white space before the next tag can be skipped.
    #[inline]
    pub fn ignores_space(&self) -> bool {
        self.open.last().is_some_and(|element| element.content == ExpectedContent::Elements)
    }
}

/// Reports a child of an element that may have none. Later children are not reported.
#[cold]
fn report_forbidden_child(
    parent: &mut OpenElement<'_>,
    child: &str,
    context: &mut NodeContext<'_, '_>,
) {
    let of = parent.type_id;
    match std::mem::replace(&mut parent.content, ExpectedContent::Unchecked) {
        ExpectedContent::Nil => {
            let message =
                format!("<{}> is not allowed here, inside a nilled element", printable_name(child));
            context.report_violation(
                XsdConstraint::NilWithContent,
                message,
                "remove the parent's xsi:nil, or its content",
            );
        }
        ExpectedContent::Empty => {
            context.report(Violation::Type { of, fault: TypeViolation::ChildInEmpty(child) })
        }
        ExpectedContent::FreeText | ExpectedContent::Value => {
            context.report(Violation::Type { of, fault: TypeViolation::ChildInValue(child) })
        }
        ExpectedContent::Unchecked | ExpectedContent::Elements | ExpectedContent::Mixed => {}
    }
}

/// Section 3.3.4, clause 3. `None` if the element is not nilled.
fn nil_expectation(
    nil: &str,
    declaration: Option<&Declaration>,
    context: &mut NodeContext<'_, '_>,
) -> Option<ExpectedContent> {
    let element = printable_name(context.node.name());
    let (constraint, message, help) = match (read_boolean(nil), declaration) {
        (None, _) => (
            XsdConstraint::Lexical,
            format!("xsi:nil is {}, which is no boolean", quote(nil)),
            "write true or false".to_owned(),
        ),
        (_, None) => return None,
        (_, Some(declaration)) if !declaration.is_nillable => {
            let place = context.schema().place(declaration.defined_at).brief();
            (
                XsdConstraint::NotNillable,
                format!("<{element}> has xsi:nil, but is not nillable"),
                format!("remove xsi:nil, and give it content (it is declared at {place})"),
            )
        }
        (Some(false), _) => return None,
        (_, Some(declaration)) if declaration.is_fixed() => (
            XsdConstraint::NilWithFixedValue,
            format!("<{element}> is nilled, but has a fixed value"),
            "remove xsi:nil".to_owned(),
        ),
        (Some(true), _) => return Some(ExpectedContent::Nil),
    };
    context.report_violation(constraint, message, help);
    Some(ExpectedContent::Unchecked)
}
