//! Checking schema-time bindings against their lists.

use std::sync::Arc;

use super::coverage::CheckedSchema;
use super::reach;
use crate::advice::unintended_column;
use crate::binding::{AttachedBinding, BindingDeclaration, BoundSchema, ColumnBinding};
use crate::finding::{Finding, FoldedFindings, Place, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::matching::{ColumnQuery, IndexedList, Matcher};
use crate::registry::ListResolution;
use crate::report::SchemaBinding;
use crate::schema::{Component, Schema, TypeId, ValueKind};
use crate::set::ValidationSet;
use crate::table::RANGE;
use crate::text::{count, quote, quote_all};
use crate::value::{
    Builtin, IdentityRequest, Scratch, UnknownPrefixes, ValueError, ValueType, spelling_hint,
};

pub(super) fn check_bindings(
    set: &ValidationSet,
    checked: &CheckedSchema<'_>,
    findings: &mut FoldedFindings,
) -> Vec<SchemaBinding> {
    let (bound, catalogs) = (checked.compiled.bound(), checked.compiled.catalogs.as_ref());
    for list in bound.default_lists.iter().filter(|list| checked.covers(&list.place.file)) {
        if let ListResolution::Unresolved(unresolved) =
            &*set.registry.resolve_by(&list.identifier, catalogs)
        {
            findings.push(unresolved.finding(&list.identifier, &set.registry, list.place.clone()));
        }
    }
    let mut shown = Vec::new();
    for binding in checked.bindings() {
        let declaration = &binding.declaration;
        reach::check_reach(bound, binding, findings);
        let resolution = set.registry.resolve_by(&declaration.list, catalogs);
        findings.extend(check_column_names(declaration, &resolution));
        let entries = match &*resolution {
            ListResolution::External => None,
            ListResolution::Unresolved(unresolved) => {
                findings.push(unresolved.finding(
                    &declaration.list,
                    &set.registry,
                    declaration.place.clone(),
                ));
                None
            }
            ListResolution::Found(found) => {
                for pair in &declaration.columns {
                    check_column(
                        bound,
                        binding,
                        pair,
                        &found.list,
                        set.policy.hint_style,
                        findings,
                    );
                }
                Some(found.list.table.cells.len())
            }
        };
        shown.push(SchemaBinding {
            component: bound.describe(binding.component),
            place: declaration.place.clone(),
            code_list: declaration.list.clone(),
            columns: declaration.columns.iter().map(|pair| pair.column.clone()).collect(),
            constraining: declaration.constraining,
            entries,
        });
    }
    shown
}

fn check_column_names(declaration: &BindingDeclaration, list: &ListResolution) -> Option<Finding> {
    let table =
        if let ListResolution::Found(found) = list { Some(&*found.list.table) } else { None };
    let references: Vec<_> = declaration.columns.iter().map(|pair| pair.column.as_str()).collect();
    let slip = unintended_column(&references, table)?;
    let child = declaration.columns[slip.pair].element.as_ref();
    let place = child.map_or(&declaration.place, |child| &child.place);
    Some(Finding::new(Rule::UnintendedColumn, place.clone(), slip.problem).advise(slip.remedy))
}

/// The declared types of the value that is matched against a column. For an element, these are the
/// types of its whole substitution group.
fn declared_types(schema: &Schema, binding: &AttachedBinding, pair: &ColumnBinding) -> Vec<TypeId> {
    let component = match pair.element.as_ref().and_then(|child| child.id) {
        None => Some(binding.component),
        Some(name) => schema
            .children(schema.type_of(binding.component))
            .local(name)
            .or(schema.globals(name).element)
            .map(Component::Element),
    };
    match component {
        Some(Component::Element(head)) => schema
            .substitutes_for(head)
            .into_iter()
            .map(|member| schema.element(member).type_id)
            .collect(),
        other => other.into_iter().map(|component| schema.type_of(component)).collect(),
    }
}

/// Checks one column of a binding, with a matcher for each type that the value can have.
struct ColumnCheck<'a> {
    bound: &'a BoundSchema,
    binding: &'a AttachedBinding,
    list: &'a Arc<IndexedList>,
    place: &'a Place,
    /// `None` for `#range`.
    column: Option<usize>,
    matchers: Vec<Matcher>,
}

fn check_column(
    bound: &BoundSchema,
    binding: &AttachedBinding,
    pair: &ColumnBinding,
    list: &Arc<IndexedList>,
    hint_style: HintStyle,
    findings: &mut FoldedFindings,
) {
    let table = &list.table;
    let place = pair.element.as_ref().map_or(&binding.declaration.place, |child| &child.place);
    let types = declared_types(&bound.schema, binding, pair);
    if !types.is_empty() && types.iter().all(|&id| bound.schema.has_no_text(id)) {
        let what = pair.element.as_ref().map_or_else(
            || format!("the {}", bound.describe(binding.component)),
            |child| quote(&child.written),
        );
        let message = format!("{what} has element content or none, and so no value to match");
        let help = "bind the child that holds the value, or use a ComplexCodeListBinding";
        findings.push(Finding::new(Rule::ElementContent, place.clone(), message).advise(help));
    }
    let untyped = [ColumnQuery { column: &pair.column, value_type: None }];
    // Warnings that do not depend on the value's type were given when the list was checked.
    let said = if pair.column == RANGE {
        list.matcher(&untyped).map(|matcher| matcher.warnings(&untyped)).unwrap_or_default()
    } else {
        Vec::new()
    };
    let value_types = value_types(&bound.schema, &types);
    let column = list.table.column(&pair.column).filter(|_| pair.column != RANGE);
    let mut check = ColumnCheck { bound, binding, list, place, column, matchers: Vec::new() };
    for &value_type in &value_types {
        let queries = [ColumnQuery { value_type, ..untyped[0] }];
        let matcher = match list.matcher(&queries) {
            Ok(matcher) => matcher,
            Err(why) => return findings.push(why.finding(table, place.clone())),
        };
        let is_new = |caution: &Finding| {
            !said.iter().any(|said| said.rule == caution.rule && said.place == caution.place)
        };
        findings.extend(matcher.warnings(&queries).into_iter().filter(is_new));
        check.matchers.push(matcher);
    }
    findings.extend(value_types[0].and_then(|of| check.unmatchable_cells(of.builtin)));
    findings.extend(check.refused_cells(&types));
    if !table.cells.is_empty() {
        findings.extend(check.drift(&types, hint_style));
    }
}

/// The distinct types of the values; one `None` if no type is known. An abstract head has no
/// type, and says nothing of its members' values.
fn value_types(schema: &Schema, types: &[TypeId]) -> Vec<Option<ValueType>> {
    let mut found = Vec::new();
    for values in types.iter().map(|&id| schema.values(id)) {
        let members = if let ValueKind::Union(union) = values {
            union.value_types()
        } else {
            Vec::from_iter(values.type_of(""))
        };
        for member in members {
            if !found.contains(&Some(member)) {
                found.push(Some(member));
            }
        }
    }
    if found.is_empty() { vec![None] } else { found }
}

/// The facet of a type that a cell violates, in words. `drift` deals with enumerations.
fn broken_facet(schema: &Schema, of: TypeId, cell: &str) -> Option<String> {
    let datatype = &schema.simple(of).datatype;
    match datatype
        .check(cell, &UnknownPrefixes, IdentityRequest::Unwanted, &mut Scratch::default())
        .err()?
    {
        ValueError::Facet(facet) => Some(facet.to_string()),
        ValueError::NoMember if schema.enumerating_types(of).is_none() => {
            Some("belong to one of the members of the union".to_owned())
        }
        _ => None,
    }
}

impl ColumnCheck<'_> {
    fn matches(&self, text: &str) -> bool {
        self.matchers.iter().any(|matcher| matcher.matches(&[text], &mut Vec::new()))
    }

    /// Reports the cells that do not match their own text, and so can match no value.
    fn unmatchable_cells(&self, of: Builtin) -> Option<Finding> {
        let (table, column) = (&self.list.table, self.column?);
        let rows: Vec<_> = (0..table.cells.len())
            .filter(|&row| !self.matches(table.cells.text(row, column)))
            .collect();
        let (first, cells) =
            (*rows.first()?, rows.iter().map(|&row| table.cells.text(row, column)));
        let message = format!(
            "{} of {} can match no {of} value: {}",
            count(rows.len(), "cell"),
            table.name(),
            quote_all(cells)
        );
        let help = format!(
            "the binding at {} gives that type{}",
            self.place.brief(),
            spelling_hint(table.cells.text(first, column), of)
        );
        Some(Finding::new(Rule::UnreadableCell, table.row_place(first), message).with_help(help))
    }

    /// Reports the cells that the facets of every type refuse, and that no valid message can
    /// contain.
    fn refused_cells(&self, types: &[TypeId]) -> Option<Finding> {
        let (schema, table, column) = (&self.bound.schema, &self.list.table, self.column?);
        // An abstract head has no type, and says nothing of its members' values.
        let types: Vec<_> = types.iter().copied().filter(|&id| id != TypeId::ANY).collect();
        let cell = |row: usize| table.cells.text(row, column);
        let is_refused = |&row: &usize| {
            let is_alive = || !cell(row).is_empty() && self.matches(cell(row));
            types.iter().all(|&id| broken_facet(schema, id, cell(row)).is_some()) && is_alive()
        };
        let rows: Vec<_> = (0..table.cells.len()).filter(is_refused).collect();
        let (&first, &of) = (rows.first()?, types.first()?);
        let message = format!(
            "{} of {} can be no value of {}: {}",
            count(rows.len(), "cell"),
            table.name(),
            schema.type_name(of),
            quote_all(rows.iter().map(|&row| cell(row)))
        );
        let help = format!(
            "a value must {}; change the list, or the type that is bound at {}",
            broken_facet(schema, of, cell(first))?,
            self.place.brief()
        );
        Some(Finding::new(Rule::UnreadableCell, table.row_place(first), message).with_help(help))
    }

    /// Reports where the schema's enumerations and the list's codes differ.
    fn drift(&self, types: &[TypeId], hint_style: HintStyle) -> Option<Finding> {
        let own: Vec<_> =
            types.iter().filter_map(|&id| self.bound.schema.enumerations(id)).flatten().collect();
        let mut differences = Vec::new();
        for (owner, values) in
            [("schema", self.only_in_schema(&own)), ("list", self.only_in_list(&own))]
        {
            if !values.is_empty() {
                differences.push(format!("only the {owner} has {}", quote_all(values)));
            }
        }
        if differences.is_empty() {
            return None;
        }
        let message = format!(
            "the enumerations of the {} differ from {}: {}",
            self.bound.describe(self.binding.component),
            self.list.table.name(),
            differences.join("; ")
        );
        let convert = hint_style.name(HintedSetting::Convert("xsd"));
        let help = format!("update one of them; {convert} makes the type from the list");
        Some(Finding::new(Rule::EnumerationDrift, self.place.clone(), message).with_help(help))
    }

    /// A derived type narrows the list on purpose, so only its extra values are drift.
    fn only_in_schema<'a>(&'a self, own: &[&'a str]) -> Vec<&'a str> {
        let schema = &self.bound.schema;
        let is_derived = |id: &TypeId| {
            !self.binding.declaration.is_complex()
                && schema
                    .base_chain(*id)
                    .any(|base| Component::Type(base) == self.binding.component)
        };
        let narrower = schema
            .type_ids()
            .filter(is_derived)
            .flat_map(|id| schema.type_definition(id).enumerations.iter())
            .map(|enumerated| &*enumerated.value.text);
        let mut seen = hashbrown::HashSet::new();
        let mut unmatched = Vec::new();
        for value in own.iter().copied().chain(narrower) {
            if seen.insert(value) && !self.matches(value) {
                unmatched.push(value);
            }
        }
        unmatched
    }

    fn only_in_list(&self, own: &[&str]) -> Vec<&str> {
        let cells = &self.list.table.cells;
        let Some(column) = self.column.filter(|_| !own.is_empty()) else { return Vec::new() };
        let mut is_enumerated = vec![false; cells.len()];
        for value in own {
            for row in self.matchers.iter().flat_map(|matcher| matcher.rows(&[value], usize::MAX)) {
                is_enumerated[row] = true;
            }
        }
        (0..cells.len())
            .filter(|&row| !is_enumerated[row])
            .map(|row| cells.text(row, column))
            .filter(|cell| !cell.is_empty())
            .collect()
    }
}
