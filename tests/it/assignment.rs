//! Our assignment of declarations and types against that of an independent validator.
//!
//! Each global declaration and named type of a generated schema is bound to a list named after it,
//! so the first two kinds of binding on a node show which declaration and type we assigned.

use std::collections::BTreeSet;

use niemcl::Validator;
use proptest::test_runner::TestRunner;
use xsd_schema::ids::TypeKey;
use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::validation::{
    CollectingValidationSink, SchemaInfo, SchemaValidator, ValidationFlags,
};
use xsd_schema::{SchemaSet, SchemaSetBuilder};

use crate::generated::{Generator, SchemaAndXml};
use crate::seeded;

/// What was assigned to a node: its global declaration (`urn:d:…`), or its nearest named type (`urn:t:…`).
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct TypeAssignment {
    line: u64,
    attribute: Option<String>,
    list: String,
}

fn ours(case: &SchemaAndXml) -> BTreeSet<TypeAssignment> {
    let validator = Validator::builder()
        .schema_str("t.xsd", &case.xsd)
        .external("urn:*")
        .show_bindings(true)
        .build()
        .unwrap();
    let (report, mut seen) = (validator.validate_str(&case.xml), BTreeSet::new());
    let firsts = report
        .bindings()
        .filter(|binding| seen.insert((binding.path.clone(), binding.code_list[..5].to_owned())));
    let attribute = |path: &str| {
        path.split_once("/@").map(|(_, name)| name.trim_start_matches("t:").to_owned())
    };
    firsts
        .map(|binding| TypeAssignment {
            line: binding.line,
            attribute: attribute(&binding.path),
            list: binding.code_list.clone(),
        })
        .collect()
}

fn assignments_of(info: &SchemaInfo, local: &str, set: &SchemaSet) -> Vec<String> {
    let (namespace, name) = (set.name_table.get("urn:t"), set.name_table.add(local));
    let is_global =
        |element| set.lookup_element(namespace, name) == Some(element) && local != "Root";
    let attribute =
        info.attribute_decl.map(|key| set.arenas.attributes[key].resolved_ref.unwrap_or(key));
    let is_declared = info.element_decl.is_some_and(is_global)
        || (attribute.is_some() && attribute == set.lookup_attribute(namespace, name));
    let parts = |key: &TypeKey| match *key {
        TypeKey::Simple(key) => {
            (set.arenas.simple_types[key].name, set.arenas.simple_types[key].resolved_base_type)
        }
        TypeKey::Complex(key) => {
            (set.arenas.complex_types[key].name, set.arenas.complex_types[key].resolved_base_type)
        }
    };
    let named = std::iter::successors(info.schema_type, |key| parts(key).1)
        .find_map(|key| parts(&key).0)
        .map(|name| set.name_table.resolve(name));
    let type_fact =
        named.filter(|name| name.starts_with(['S', 'C'])).map(|name| format!("urn:t:{name}"));
    is_declared.then(|| format!("urn:d:{local}")).into_iter().chain(type_fact).collect()
}

fn theirs(case: &SchemaAndXml) -> BTreeSet<TypeAssignment> {
    let set = SchemaSetBuilder::new()
        .add_source(&case.xsd, "t.xsd")
        .and_then(SchemaSetBuilder::compile)
        .unwrap()
        .into_schema_set();
    let (validator, document) = (
        SchemaValidator::new(&set, ValidationFlags::empty()),
        roxmltree::Document::parse(&case.xml).unwrap(),
    );
    let (mut errors, mut warnings, mut assignments) = (Vec::new(), Vec::new(), BTreeSet::new());
    let mut run = validator
        .start_run(CollectingValidationSink { errors: &mut errors, warnings: &mut warnings });
    let prefixes = NamespaceContextSnapshot {
        default_ns: None,
        bindings: vec![(set.name_table.add("t"), set.name_table.add("urn:t"))],
    };
    // `None` stands for an end tag.
    let mut waiting = vec![Some(document.root_element())];
    while let Some(next) = waiting.pop() {
        match next {
            None => drop(run.validate_end_element()),
            Some(text) if text.is_text() => run.validate_text(text.text().unwrap()),
            Some(element) => {
                let (name, line) =
                    (element.tag_name(), document.text_pos_at(element.range().start).row.into());
                let retyped = element
                    .attributes()
                    .find(|attribute| attribute.name() == "type")
                    .map(|attribute| attribute.value());
                let info = run.validate_element(
                    name.name(),
                    name.namespace().unwrap_or(""),
                    retyped,
                    None,
                    &prefixes,
                );
                assignments.extend(
                    assignments_of(&info, name.name(), &set)
                        .into_iter()
                        .map(|list| TypeAssignment { line, attribute: None, list }),
                );
                for attribute in element.attributes().filter(|attribute| attribute.name() != "type")
                {
                    let info = run.validate_attribute(
                        attribute.name(),
                        attribute.namespace().unwrap_or(""),
                        attribute.value(),
                    );
                    assignments.extend(
                        assignments_of(&info, attribute.name(), &set).into_iter().map(|list| {
                            TypeAssignment {
                                line,
                                attribute: Some(attribute.name().to_owned()),
                                list,
                            }
                        }),
                    );
                }
                run.validate_end_of_attributes();
                waiting.push(None);
                waiting.extend(element.children().rev().map(Some));
            }
        }
    }
    drop(run);
    assert!(
        errors.is_empty(),
        "the generated message is invalid: {errors:?}\n{}\n{}",
        case.xsd,
        case.xml
    );
    assignments
}

#[test]
fn we_assign_what_an_independent_validator_assigns() {
    let mut runner = TestRunner::new(seeded::config(1));
    let mut compared = 0;
    for round in 0..150 {
        let case = Generator::case(runner.new_rng(), round);
        let (ours, theirs) = (ours(&case), theirs(&case));
        let differences: Vec<_> = ours
            .symmetric_difference(&theirs)
            .map(|assignment| (ours.contains(assignment), assignment))
            .take(5)
            .collect();
        assert!(
            differences.is_empty(),
            "(ours?, assignment): {differences:?}\n{}\n{}",
            case.xsd,
            case.xml
        );
        compared += ours.len();
    }
    assert!(compared > 5000, "only {compared} assignments were compared");
}
