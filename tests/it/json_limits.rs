//! JSON messages that are long in two ways at once: each gets the right verdict, or a refusal.

use niemcl::{Limit, Report, Rule, Validator};

use crate::support::*;

const COMPONENTS: &str = r#"<xs:element name="Root"/>
<xs:element name="Color" type="xs:token">{BOUND}</xs:element>
<xs:element name="Sizes"><xs:simpleType><xs:list itemType="xs:decimal"/></xs:simpleType></xs:element>"#;

fn builder() -> niemcl::Builder {
    let lists = Validator::builder().list_str("urn:l:a", "code\nA\n");
    lists.schema_str("t.xsd", &schema(COMPONENTS)).show_bindings(true).xsd(true)
}

fn judge(members: &str) -> Report {
    builder().build().unwrap().validate_str(&with_root(members))
}

fn with_root(members: &str) -> String {
    format!(r#"{{"t:Root": {{{members}}}}}"#)
}

fn assert_refused(report: &Report, limit: Limit) {
    report.assert_invalid(Rule::LimitExceeded);
    assert!(report.to_string().contains(&format!("the {limit} limit")), "{report}");
}

#[test]
fn a_long_iri_is_refused_wherever_it_stands() {
    let iri = format!("urn:{}/", "a".repeat(5000));
    let validator = builder().limit(Limit::NameSize, 6000).build().unwrap();
    for members in [
        r#""@context": {"p": "IRI"}"#,
        r#""@context": {"p": {"@id": "IRI"}}"#,
        r#""@context": {"@vocab": "IRI"}"#,
        r#""@context": {"@import": "IRI"}"#,
        r#""@context": "IRI""#,
        r#""IRI": 1"#,
        r#""t:Color": {"cli:codeListURI": "IRI", "@value": "A"}"#,
    ] {
        let members = members.replace("IRI", &iri);
        assert_refused(&judge(&members), Limit::NameSize);
        assert!(!has(&validator.validate_str(&with_root(&members)), Rule::LimitExceeded));
    }
}

#[test]
fn nested_contexts_share_a_size_limit_and_siblings_do_not() {
    let validator = builder().limit(Limit::ValueSize, 40).build().unwrap();
    let context = r#""@context": {"hue": "t:Color", "p": "urn:p"}"#;
    let record = format!(r#"{{{context}, "hue": "A"}}"#);
    let siblings =
        validator.validate_str(&with_root(&format!(r#""t:Root": [{record}, {record}]"#)));
    assert_eq!(verdicts(&siblings), "++");
    let nested = validator.validate_str(&with_root(&format!(r#"{context}, "t:Root": {record}"#)));
    assert_refused(&nested, Limit::ValueSize);
}

#[test]
fn a_context_of_very_many_items_is_refused() {
    assert_refused(&judge(&format!(r#""@context": [{}{{}}]"#, "{},".repeat(2000))), Limit::Chain);
}

#[test]
fn a_term_means_what_the_contexts_around_it_say() {
    let (bound, hidden) = (r#"{"hue": "t:Color"}"#, r#"{"hue": null}"#);
    let object =
        |context: &str, more: &str| format!(r#"{{"@context": {context}, {more} "hue": "X"}}"#);
    let around = |context: &str, inner: &str| object(context, &format!(r#""t:Root": {inner},"#));
    let plain = object("{}", "");
    for (objects, expected) in [
        (vec![object(bound, ""), object(hidden, ""), object(bound, "")], "--"),
        (vec![around(bound, &object(hidden, ""))], "-"),
        (vec![around(bound, &object("null", "")), r#"{"hue": "X"}"#.to_owned()], "-"),
        (vec![around(bound, &plain), plain.clone(), plain.clone()], "--"),
        (vec![plain.clone(), around(bound, &around(bound, &plain))], "---"),
    ] {
        let members = format!(r#""t:Root": [{}]"#, objects.join(", "));
        assert_eq!(verdicts(&judge(&members)), expected, "{members}");
    }
}

#[test]
fn a_value_in_many_arrays_is_judged_and_has_a_short_path() {
    let (key, depth) = ("k".repeat(100), 400);
    let (start, end) = (format!(r#""{key}": [{{"#).repeat(depth), "}]".repeat(depth));
    let report = judge(&format!(r#"{start}"t:Color": [["A"], [[], "X"]]{end}, "t:Color": "A""#));
    assert_eq!(verdicts(&report), "+-+");
    let finding = report.findings().find(|finding| finding.rule == Rule::CodeNotInList).unwrap();
    let path = finding.path.as_deref().unwrap();
    assert!(path.starts_with('…') && path.ends_with("/0/t:Color/1/1") && path.len() < 2100);
}

#[test]
fn exponents_cannot_swell_a_list_without_end() {
    let list = |items: usize| judge(&format!(r#""t:Sizes": [{}1]"#, "1e400,".repeat(items)));
    assert!(list(100).is_valid());
    assert_refused(&list(10_000), Limit::ValueSize);
}

#[test]
fn contexts_that_cause_too_much_work_are_refused() {
    let validator = builder().limit(Limit::Chain, 4).build().unwrap();
    let scoped = |layers: &str, objects: usize| {
        let term = format!(r#"{{"@id": "t:Root", "@context": [{layers}]}}"#);
        let objects = vec!["{}"; objects].join(",");
        with_root(&format!(r#""@context": {{"t": "urn:t#", "k": {term}}}, "k": [{objects}]"#))
    };
    let unknown = r#"{"@a": 1, "@b": 1, "@c": 1}, {"@d": 1, "@e": 1}"#;
    assert!(!has(&validator.validate_str(&scoped(unknown, 100)), Rule::LimitExceeded));
    assert_refused(&validator.validate_str(&scoped(unknown, 10_000)), Limit::Chain);
    builder().build().unwrap().validate_str(&scoped("{}", 10_000)).assert_complete();

    let keys = vec![r#""t:Color": "A""#; 1000].join(",");
    let nested = format!("{{{}{keys}{}}}", r#""@nest": {"#.repeat(100), "}".repeat(100));
    assert_refused(&validator.validate_str(&nested), Limit::Chain);
}

#[test]
fn listed_bindings_get_short_paths_once_long_ones_have_taken_too_much() {
    let colors = format!(r#""t:Color": [{}]"#, vec![r#""A""#; 6000].join(","));
    let deep = format!("{}{colors}{}", r#""t:Root": {"#.repeat(300), "}".repeat(300));
    let report = judge(&deep);
    let paths: Vec<_> = report.bindings().map(|binding| binding.path.as_str()).collect();
    assert_eq!((paths.len(), paths[5999]), (6000, "…/t:Color"));
    assert!(paths[0].ends_with("/t:Root/t:Color/0"), "{}", paths[0]);
}
