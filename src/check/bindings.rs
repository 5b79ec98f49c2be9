//! Schema-time bindings against their lists.

use std::sync::Arc;

use super::reach;
use crate::binding::{Binding, Pair};
use crate::finding::{Finding, Findings, Rule};
use crate::list::{List, Matcher, Query, RANGE, Resolution, spelling_hint};
use crate::report::SchemaBinding;
use crate::schema::{Component, Schema, TypeId, Values};
use crate::set::Set;
use crate::text::{count, quote, quote_all};
use crate::value::ValueType;

pub(super) fn check_bindings(set: &Set, findings: &mut Findings) -> Vec<SchemaBinding> {
    let check = |binding: &Binding| {
        let declared = &binding.declared;
        reach::check_reach(&set.bound, binding, findings);
        let entries = match &*set.registry.resolve(&declared.list) {
            Resolution::External => None,
            Resolution::Unresolved(unresolved) => {
                findings.push(unresolved.finding(
                    &declared.list,
                    &set.registry,
                    declared.place.clone(),
                ));
                None
            }
            Resolution::Found(found) => {
                declared
                    .pairs
                    .iter()
                    .for_each(|pair| check_pair(set, binding, pair, &found.list, findings));
                Some(found.list.table.cells.len())
            }
        };
        SchemaBinding {
            component: set.bound.describe(binding.component),
            place: declared.place.clone(),
            code_list: declared.list.clone(),
            columns: declared.pairs.iter().map(|pair| pair.column.clone()).collect(),
            constraining: declared.constraining,
            entries,
        }
    };
    set.bound.bindings.iter().map(check).collect()
}

/// The types that a pair's value is declared with: a head's own, and its members'.
fn declared_types(schema: &Schema, binding: &Binding, pair: &Pair) -> Vec<TypeId> {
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

fn check_pair(
    set: &Set,
    binding: &Binding,
    pair: &Pair,
    list: &Arc<List>,
    findings: &mut Findings,
) {
    let (schema, table) = (&set.bound.schema, &list.table);
    let place = pair.element.as_ref().map_or(&binding.declared.place, |child| &child.place);
    let types = declared_types(schema, binding, pair);
    let mut value_types: Vec<Option<ValueType>> = Vec::new();
    for values in types.iter().map(|&id| schema.values(id)) {
        let members = if let Values::Union(members) = &values {
            members.iter().copied().map(Some).collect()
        } else {
            vec![values.type_of("")]
        };
        members.into_iter().for_each(|member| {
            value_types.extend((!value_types.contains(&member)).then_some(member))
        });
    }
    // An abstract head has no type, and says nothing of its members' values.
    value_types.retain(Option::is_some);
    value_types.extend(value_types.is_empty().then_some(None));
    if !types.is_empty() && types.iter().all(|&id| schema.values(id) == Values::Elements) {
        let what = pair.element.as_ref().map_or_else(
            || format!("the {}", set.bound.describe(binding.component)),
            |child| quote(&child.written),
        );
        let finding = Finding::new(
            Rule::ElementContent,
            place.clone(),
            format!(
                "this binding is always skipped, since {what} has element content and no value"
            ),
        );
        findings.push(
            finding.advise("bind the child that holds the value, or use a ComplexCodeListBinding"),
        );
    }
    let mut matchers = Vec::new();
    for &value_type in &value_types {
        let queries = [Query { column: &pair.column, value_type }];
        match list.matcher(&queries) {
            Err(why) => return findings.push(why.finding(table, place.clone())),
            Ok(matcher) => {
                // What holds for any value was said with the list.
                let of_list = list
                    .matcher(&[Query { value_type: None, ..queries[0] }])
                    .iter()
                    .flat_map(|untyped| untyped.cautions(&queries))
                    .collect::<Vec<_>>();
                let is_news = |caution: &Finding| {
                    !of_list
                        .iter()
                        .any(|said| said.rule == caution.rule && said.place == caution.place)
                };
                findings.extend(matcher.cautions(&queries).into_iter().filter(is_news));
                matchers.push(matcher);
            }
        }
    }
    let matches = |text: &str| {
        matchers.iter().any(|matcher: &Matcher| matcher.matches(&[text], &mut Vec::new()))
    };
    let column = list.column(&pair.column).filter(|_| pair.column != RANGE);
    // A cell that does not match its own text can match no value.
    let dead: Vec<_> = column
        .iter()
        .flat_map(|&column| table.cells.column(column).enumerate())
        .filter(|(_, cell)| !matches(cell))
        .collect();
    if let (Some(&(row, cell)), Some(Some(of))) = (dead.first(), value_types.first()) {
        let message = format!(
            "{} of {} can match no {} value: {}",
            count(dead.len(), "cell"),
            table.name(),
            of.builtin,
            quote_all(dead.iter().map(|(_, cell)| cell))
        );
        let help = format!(
            "the binding at {} gives that type{}",
            place.brief(),
            spelling_hint(cell, of.builtin)
        );
        findings.push(
            Finding::new(Rule::UnreadableCell, table.row_place(row), message).with_help(help),
        );
    }
    let Some(enumerations) =
        types.first().and_then(|&id| schema.enumerations(id)).filter(|_| !table.cells.is_empty())
    else {
        return;
    };
    let mut is_enumerated = vec![false; table.cells.len()];
    let rows = enumerations.iter().flat_map(|value| {
        matchers.iter().flat_map(move |matcher| matcher.rows(&[value], usize::MAX))
    });
    rows.for_each(|row| is_enumerated[row] = true);
    let only_in_list = column
        .iter()
        .flat_map(|&column| table.cells.column(column).zip(&is_enumerated))
        .filter(|(cell, is)| !**is && !cell.is_empty());
    let sides = [
        ("only the schema has", quote_all(enumerations.iter().filter(|value| !matches(value)))),
        ("only the list has", quote_all(only_in_list.map(|(cell, _)| cell))),
    ];
    let differences: Vec<_> = sides
        .iter()
        .filter(|(_, values)| !values.is_empty())
        .map(|(side, values)| format!("{side} {values}"))
        .collect();
    if !differences.is_empty() {
        let message = format!(
            "the enumerations of the {} differ from {}: {}",
            set.bound.describe(binding.component),
            table.name(),
            differences.join("; ")
        );
        findings.push(
            Finding::new(Rule::EnumerationDrift, place.clone(), message).advise(
                "update one of them; `niemcl convert --to xsd` makes the type from the list",
            ),
        );
    }
}
