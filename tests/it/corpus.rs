//! Files that others published. They are not ours to ship, so these tests run only on request:
//!
//!     NIEMCL_CORPUS=DIR cargo test -- --ignored

use std::path::PathBuf;

use niemcl::{CodeList, ConvertOptions, ListFormat, Rule, Severity, Validator};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::seeded;
use crate::support::{Folder, Run, has, program};

pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("NIEMCL_CORPUS").expect("NIEMCL_CORPUS names the folder"))
        .join(path)
}

fn genericode_oracle() -> Validator {
    Validator::builder()
        .schema(corpus("genericode/oasis/genericode.xsd"))
        .xsd(true)
        .build()
        .unwrap()
}

/// Every list of the corpus that has rows, held to a count that does not come from our readers.
fn lists() -> Vec<CodeList> {
    let (set, mut lists) = (Validator::builder().build_lists().unwrap(), Vec::new());
    for entry in walkdir::WalkDir::new(corpus("")).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        let (name, text) = (
            path.to_string_lossy(),
            std::fs::read(&path)
                .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
                .unwrap_or_default(),
        );
        let mut expect = |select: Option<&str>, rows: Option<usize>| match set.open(&path, select) {
            Ok(list) => {
                assert_eq!(Some(list.entries().count()), rows, "{name}");
                lists.push(list);
            }
            Err(error) => assert!(
                ["metadata only", "a set of references", "which is unresolved"]
                    .iter()
                    .any(|why| error.to_string().contains(why)),
                "{error}"
            ),
        };
        if name.ends_with(".gc") {
            expect(
                None,
                Some(
                    roxmltree::Document::parse(&text)
                        .unwrap()
                        .descendants()
                        .filter(|node| node.has_tag_name("Row"))
                        .count(),
                ),
            );
        } else if name.ends_with(".csv") {
            expect(None, Some(csv::Reader::from_reader(text.as_bytes()).records().count()));
        } else if name.ends_with(".meta.ocl") {
            expect(
                None,
                Some(
                    csv::Reader::from_path(name.replace(".meta.ocl", ".csv"))
                        .unwrap()
                        .records()
                        .count(),
                ),
            );
        } else if name.ends_with(".json") && !name.ends_with("schema.json") {
            let json: serde_json::Value =
                serde_json::from_str(text.trim_start_matches('\u{FEFF}')).unwrap();
            expect(None, json["codeList"]["dataSet"]["rows"].as_array().map(Vec::len));
        } else if name.contains("sdmx") && name.ends_with(".xml") {
            let document = roxmltree::Document::parse(&text).unwrap();
            let is_one_of = |node: &roxmltree::Node<'_, '_>, endings: &[&str]| {
                node.has_attribute("id")
                    && endings.iter().any(|ending| node.tag_name().name().ends_with(ending))
            };
            for list in document
                .descendants()
                .filter(|node| is_one_of(node, &["Codelist", "ValueList", "Hierarchy"]))
            {
                let inherited = if list.attribute("id") == Some("CL_EXTENDED_AGE") { 4 } else { 0 };
                expect(
                    list.attribute("id"),
                    Some(
                        inherited
                            + list
                                .descendants()
                                .filter(|node| is_one_of(node, &["Code", "ValueItem"]))
                                .count(),
                    ),
                );
            }
        }
    }
    assert!(lists.len() > 70, "only {} lists", lists.len());
    lists
}

#[test]
#[ignore = "needs NIEMCL_CORPUS"]
fn every_list_loads_whole_and_converts_to_what_the_published_schemas_accept() {
    let published = std::fs::read_to_string(corpus("opencoli/0.3/schema.json")).unwrap();
    // Two of its references end with a space, which no URI may.
    let schema = serde_json::from_str(
        &published.trim_start_matches('\u{FEFF}').replace("annotation \"", "annotation\""),
    )
    .unwrap();
    let (json_oracle, xml_oracle) =
        (jsonschema::validator_for(&schema).unwrap(), genericode_oracle());
    let mut options = ConvertOptions::default();
    options.uri = Some("urn:example:list".to_owned());
    for list in lists() {
        let report =
            xml_oracle.validate_str(&list.convert(ListFormat::Genericode, &options).unwrap().text);
        assert!(report.is_valid(), "{report}");
        let json =
            serde_json::from_str(&list.convert(ListFormat::OpenCodeList, &options).unwrap().text)
                .unwrap();
        json_oracle.validate(&json).unwrap_or_else(|error| panic!("{error:.300}"));
    }
}

#[test]
#[ignore = "needs NIEMCL_CORPUS"]
fn our_structural_checks_agree_with_the_genericode_schema() {
    let (oracle, mut rng) = (genericode_oracle(), TestRunner::new(seeded::config(1)).new_rng());
    let original =
        std::fs::read_to_string(corpus("niem-spec/v4.0/example/make-model/make-model.gc")).unwrap();
    let document = roxmltree::Document::parse(&original).unwrap();
    let elements: Vec<_> =
        document.descendants().filter(|node| node.is_element()).skip(1).take(60).collect();
    let spans: Vec<_> = elements
        .iter()
        .flat_map(|node| node.attributes().map(|attribute| attribute.range()).chain([node.range()]))
        .collect();
    let mut refused = 0;
    for _ in 0..600 {
        let (span, other) = (
            spans[rng.random_range(0..spans.len())].clone(),
            elements[rng.random_range(0..elements.len())],
        );
        let mut text = original.clone();
        match rng.random_range(0..3) {
            0 => text.replace_range(span, ""),
            1 => text.insert_str(other.range().start, &original[span]),
            _ => text.insert_str(other.range().end, &original[other.range()]),
        }
        let ours =
            Validator::builder().list_str("urn:l:a", &text).build().unwrap().check().unwrap();
        let breaks_6_3 = ours.findings().any(|finding| {
            finding.spec.is_some_and(|spec| spec.to_string() == "NIEM 6-3")
                || finding.rule == Rule::NotWellFormed
        });
        let theirs = oracle.validate_str(&text);
        // The schema lets a list with rows and no column pass.
        assert!(
            breaks_6_3 != theirs.is_valid() || ours.to_string().contains("no columns are defined"),
            "{ours}\n{theirs}"
        );
        refused += usize::from(breaks_6_3);
    }
    assert!((100..550).contains(&refused), "{refused}");
}

#[test]
#[ignore = "needs NIEMCL_CORPUS"]
fn ecf_s_samples_fail_mostly_on_lists_that_a_court_has_yet_to_fill() {
    let run = Run::of(
        program()
            .args(["validate", "--catalog"])
            .arg(corpus("ecf-5.0/schema/xml-catalog.xml"))
            .arg(corpus("ecf-5.0/examples")),
    );
    run.expect(1, "44 messages, 476 bindings: 290 invalid in 36 messages");
    run.expect(1, "190 of the 290 invalid bindings come from 10 empty lists");
    let folder = Folder::new();
    folder.write("m.xml", "<a/>");
    Run::of(folder.command("validate m.xml --xsd --iepd").arg(corpus("ecf-5.0")))
        .expect(1, "does not declare <a>");
}

#[test]
#[ignore = "needs NIEMCL_CORPUS"]
fn check_finds_niem_6_s_own_fault_and_no_false_one() {
    let report = Validator::builder()
        .catalog(corpus("niem-6.0/xsd/xml-catalog.xml"))
        .build()
        .unwrap()
        .check()
        .unwrap();
    assert!(has(&report, Rule::UnresolvedCodeList));
    for error in report.findings().filter(|finding| finding.severity == Severity::Error) {
        // The corpus leaves two large schemas out.
        assert!(
            ["3-11", "ncic.xsd", "mo-usmtf.xsd"].iter().any(|known| error.message.contains(known)),
            "{error}"
        );
    }
}
