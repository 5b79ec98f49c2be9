//! `xs:unique`, `xs:key` and `xs:keyref` (XSD 1.0 part 1, section 3.11.4), checked in one pass.

mod reach;
mod table;

use super::context::NodeContext;
use super::names::local;
use super::reference_place::ReferencePlaces;
use crate::finding::XsdConstraint;
use crate::schema::{
    Constraint, ConstraintCategory, ConstraintId, ConstraintPath, Declaration, NameTest, Schema,
};
use crate::source::Limit;
use crate::text::trim;
use crate::xml::{NameId, NamespaceId};
use reach::{Reach, ReachStack};
use table::KeyTable;

/// The name of an element or attribute, for the name tests of selectors and fields.
#[derive(Clone, Copy)]
pub(super) struct NodeName {
    pub name: Option<NameId>,
    pub namespace: Option<NamespaceId>,
}

impl NodeName {
    fn passes(self, test: NameTest) -> bool {
        match test {
            NameTest::Any => true,
            NameTest::In(namespace) => self.namespace == Some(namespace),
            NameTest::Is(name) => self.name == Some(name),
        }
    }
}

/// Whether `path` selects the last element of `below`, the open elements under its context node.
fn selects(path: &ConstraintPath<NameTest>, below: &[NodeName]) -> bool {
    let fits =
        below.len() == path.steps.len() || (path.is_at_any_depth && below.len() > path.steps.len());
    fits && below
        .iter()
        .rev()
        .zip(path.steps.iter().rev())
        .all(|(element, &test)| element.passes(test))
}

/// The value of a node that a field selects.
#[derive(Clone, Copy)]
pub(super) enum FieldValue<'v> {
    Valid {
        identity: &'v [u8],
        text: &'v str,
    },
    Nil,
    /// The value is invalid, and has been reported.
    Invalid,
    /// The node is an element with complex content.
    Complex,
}

/// The state of one field of a selected element.
#[derive(Default)]
enum FieldState {
    #[default]
    Absent,
    /// The open element at this depth will give the value.
    Pending(usize),
    Nil,
    Valid {
        identity: Vec<u8>,
        text: String,
    },
    /// A fault has been reported, so the selected element adds no key.
    Invalid,
}

/// An open element that a selector has picked.
struct SelectedElement {
    /// The index of the table that its key goes to.
    table: usize,
    depth: usize,
    fields: Vec<FieldState>,
}

/// Evaluates the identity constraints of the open elements.
#[derive(Default)]
pub(super) struct IdentityConstraints<'a> {
    /// The open elements, from the outermost that declares a constraint.
    path: Vec<NodeName>,
    tables: ReachStack<KeyTable<'a>>,
    selected: ReachStack<SelectedElement>,
    places: ReferencePlaces,
}

fn describe(constraint: &Constraint, schema: &Schema) -> String {
    let kind = match constraint.category {
        ConstraintCategory::Unique => "unique constraint",
        ConstraintCategory::Key => "key",
        ConstraintCategory::KeyRef(_) => "keyref",
    };
    format!("the {kind} {}", local(schema, constraint.name))
}

fn declared_at(constraint: &Constraint, schema: &Schema) -> String {
    format!("it is declared at {}", schema.place(constraint.defined_at).brief())
}

fn report(
    constraint: &Constraint,
    broken: XsdConstraint,
    problem: &str,
    context: &mut NodeContext<'_, '_>,
) {
    let schema = context.schema();
    let message = format!("{} {problem}", describe(constraint, schema));
    context.report_violation(broken, message, declared_at(constraint, schema));
}

impl<'a> IdentityConstraints<'a> {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.path.is_empty()
    }

    /// Takes an element that has started, and says whether its value is a field.
    #[inline]
    pub fn start(
        &mut self,
        element: NodeName,
        declaration: Option<&'a Declaration>,
        context: &mut NodeContext<'_, 'a>,
    ) -> bool {
        let constraints = declaration.map_or(&[][..], |declaration| &declaration.constraints);
        if !self.is_active() && constraints.is_empty() {
            return false;
        }
        self.path.push(element);
        let depth = self.path.len();
        if !constraints.is_empty() {
            self.open_tables(constraints, context);
        }
        self.select(context);
        let mut is_field = false;
        self.each_field(None, context, |field, constraint, context| {
            if constraint.category == ConstraintCategory::Key
                && declaration.is_some_and(|declared| declared.is_nillable)
            {
                report(
                    constraint,
                    XsdConstraint::NillableKeyField,
                    "has a field whose element is nillable",
                    context,
                );
                *field = FieldState::Invalid;
            } else {
                *field = FieldState::Pending(depth);
                is_field = true;
            }
        });
        is_field
    }

    /// Takes an element under a `skip` wildcard, which no selector or field sees (XSD 1.1 part 1,
    /// section 3.11.4, which settles what XSD 1.0 leaves unclear).
    pub fn start_skipped(&mut self, element: NodeName) {
        if self.is_active() {
            self.path.push(element);
        }
    }

    fn open_tables(&mut self, ids: &[ConstraintId], context: &mut NodeContext<'_, 'a>) {
        let (schema, depth) = (context.schema(), self.path.len());
        let constraints = || ids.iter().map(|&id| schema.constraint(id));
        for constraint in constraints() {
            let outer = || self.tables.unbounded().map(|table| table.constraint);
            let is_keyref = matches!(constraint.category, ConstraintCategory::KeyRef(_));
            // The table of the same constraint on an ancestor gets every key that this one would.
            let is_redundant = !is_keyref
                && constraint.selector.iter().all(|path| path.is_at_any_depth)
                && outer().any(|other| std::ptr::eq(other, constraint))
                && (outer().chain(constraints()))
                    .all(|other| other.category != ConstraintCategory::KeyRef(constraint.name));
            if !is_redundant {
                // A keyref takes the keys of all descendants.
                let reach =
                    if is_keyref { Reach::AnyDepth } else { Reach::of(&constraint.selector) };
                self.tables.push(KeyTable::new(constraint, depth), depth, reach);
            }
        }
        limit_nesting(&self.tables, context);
    }

    /// Starts a set of empty fields for each constraint whose selector picks the innermost element.
    fn select(&mut self, context: &mut NodeContext<'_, 'a>) {
        let (depth, mut furthest) = (self.path.len(), Reach::Levels(0));
        self.tables.each_reaching(depth, |index, table| {
            let Constraint { selector, fields, .. } = table.constraint;
            if selector.iter().any(|path| selects(path, &self.path[table.depth..])) {
                let reach = Reach::of(fields.iter().flatten());
                let fields = fields.iter().map(|_| FieldState::Absent).collect();
                self.selected.push(SelectedElement { table: index, depth, fields }, depth, reach);
                furthest = furthest.max(reach);
            }
        });
        if furthest == Reach::AnyDepth {
            limit_nesting(&self.selected, context);
        }
    }

    /// Calls `take` with each empty field that selects the innermost element, or its `attribute`.
    /// Reports each such field that has a value already.
    fn each_field(
        &mut self,
        attribute: Option<NodeName>,
        context: &mut NodeContext<'_, 'a>,
        mut take: impl FnMut(&mut FieldState, &Constraint, &mut NodeContext<'_, 'a>),
    ) {
        self.selected.each_reaching(self.path.len(), |_, selected| {
            let constraint = self.tables.items[selected.table].constraint;
            let selects = |path: &ConstraintPath<NameTest>| {
                let ends_alike = match (path.attribute, attribute) {
                    (Some(test), Some(attribute)) => attribute.passes(test),
                    (test, attribute) => test.is_none() && attribute.is_none(),
                };
                ends_alike && selects(path, &self.path[selected.depth..])
            };
            for (paths, field) in constraint.fields.iter().zip(&mut selected.fields) {
                match field {
                    _ if !paths.iter().any(selects) => {}
                    FieldState::Absent => take(field, constraint, context),
                    FieldState::Invalid => {}
                    _ => {
                        let problem = "finds more than one value for a field";
                        report(constraint, XsdConstraint::KeyField, problem, context);
                        *field = FieldState::Invalid;
                    }
                }
            }
        });
    }

    pub fn attribute(
        &mut self,
        attribute: NodeName,
        value: FieldValue<'_>,
        context: &mut NodeContext<'_, 'a>,
    ) {
        self.each_field(Some(attribute), context, |field, constraint, context| {
            *field = fill(value, constraint, context)
        });
    }

    /// Gives the innermost element's value to the fields that await it.
    pub fn element_value(&mut self, value: FieldValue<'_>, context: &mut NodeContext<'_, 'a>) {
        self.selected.each_reaching(self.path.len(), |_, selected| {
            for field in &mut selected.fields {
                if matches!(field, FieldState::Pending(depth) if *depth == self.path.len()) {
                    *field = fill(value, self.tables.items[selected.table].constraint, context);
                }
            }
        });
    }

    /// Ends the innermost element: stores its keys, and resolves the keyrefs that it declares.
    pub fn end(&mut self, context: &mut NodeContext<'_, 'a>) {
        let depth = self.path.len();
        for SelectedElement { table, fields, .. } in self.selected.close(depth).rev() {
            if !context.sink.has_stopped() {
                self.tables.items[table].add(&fields, &mut self.places, context);
            }
        }
        let mut ended: Vec<_> = self.tables.close(depth).collect();
        if !context.sink.has_stopped() {
            KeyTable::report_unmatched(&mut ended, context);
        }
        for inner in ended {
            self.tables.each_reaching(depth, |_, outer| outer.inherit(&inner, context));
            context.sink.release_ids(inner.bytes);
        }
        self.path.pop();
    }
}

/// Limits the ancestors with a `.//` path, since each of them is tested against every later element.
fn limit_nesting<T>(stack: &ReachStack<T>, context: &mut NodeContext<'_, '_>) {
    let what = "the nesting of identity constraints";
    context.sink.enforce(Limit::KeyDepth, stack.unbounded_elements(), what, context.node);
}

fn fill(
    value: FieldValue<'_>,
    constraint: &Constraint,
    context: &mut NodeContext<'_, '_>,
) -> FieldState {
    match value {
        FieldValue::Valid { identity, text } => {
            FieldState::Valid { identity: identity.to_vec(), text: trim(text).to_owned() }
        }
        FieldValue::Nil => FieldState::Nil,
        FieldValue::Invalid => FieldState::Invalid,
        FieldValue::Complex => {
            report(
                constraint,
                XsdConstraint::KeyField,
                "has a field whose element has no simple value",
                context,
            );
            FieldState::Invalid
        }
    }
}
