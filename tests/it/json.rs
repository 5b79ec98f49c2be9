//! JSON messages.

use niemcl::{Report, Rule, Validator};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::seeded;
use crate::support::*;

const CLI: &str =
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/";

const COMPONENTS: &str = r##"<xs:import namespace="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/"/>
<xs:element name="Root" type="t:Box"/><xs:element name="Box" type="t:Box"/>
<xs:complexType name="Box"><xs:sequence><xs:any minOccurs="0" maxOccurs="unbounded"/></xs:sequence><xs:attribute ref="t:tint"/></xs:complexType>
<xs:complexType name="Crate"><xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:a">
  <clsa:ElementCodeListBinding elementName="t:Color" columnName="code"/><clsa:ElementCodeListBinding elementName="t:Size" columnName="size"/>
</clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation><xs:complexContent><xs:extension base="t:Box"/></xs:complexContent></xs:complexType>
<xs:attribute name="tint" type="xs:token">{BOUND}</xs:attribute>
<xs:element name="Color" type="xs:token" nillable="true">{BOUND}</xs:element>
<xs:element name="Shade" substitutionGroup="t:Color"/>
<xs:element name="Size" type="xs:integer"><xs:annotation><xs:appinfo><clsa:SimpleCodeListBinding codeListURI="urn:l:a" columnName="size"/></xs:appinfo></xs:annotation></xs:element>
<xs:element name="Grade"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>
<xs:element name="Free"><xs:complexType><xs:simpleContent><xs:extension base="xs:token"><xs:attribute ref="cli:codeListURI"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>"##;

fn validator() -> Validator {
    let builder = Validator::builder().list_str("urn:l:a", "code,size\nA,1\nB,20\n");
    builder
        .schema_str("t.xsd", &schema(COMPONENTS))
        .show_bindings(true)
        .xsd(true)
        .max_findings(0)
        .build()
        .unwrap()
}

#[derive(Clone, Debug)]
enum Node {
    Text { name: &'static str, value: &'static str },
    Size(u8),
    Nil,
    RunTime(&'static str),
    Box { is_crate: bool, tint: Option<&'static str>, children: Vec<Node> },
}

fn nodes() -> impl Strategy<Value = Node> {
    let code = || proptest::sample::select(&["A", "B", "C", " A ", ""][..]);
    let leaf = prop_oneof![
        4 => (proptest::sample::select(&["Color", "Shade", "Grade", "Size"][..]), code()).prop_map(|(name, value)| Node::Text { name, value }),
        2 => proptest::sample::select(&[1, 2, 20][..]).prop_map(Node::Size),
        1 => Just(Node::Nil),
        1 => code().prop_map(Node::RunTime),
    ];
    leaf.prop_recursive(3, 20, 4, move |inner| {
        (any::<bool>(), proptest::option::of(code()), proptest::collection::vec(inner, 0..4))
            .prop_map(|(is_crate, tint, mut children)| {
                // A repeated key of a complex binding has a second reading, which XML lacks.
                let mut keys = std::collections::HashSet::new();
                children.retain(|child| {
                    !is_crate || keys.insert(child.json().split('"').nth(1).map(str::to_owned))
                });
                Node::Box { is_crate, tint, children }
            })
    })
}

impl Node {
    fn xml(&self) -> String {
        match self {
            Self::Text { name, value } => format!("<t:{name}>{value}</t:{name}>"),
            Self::Size(size) => format!("<t:Size>{size}</t:Size>"),
            Self::Nil => r#"<t:Color xsi:nil="true"/>"#.to_owned(),
            Self::RunTime(value) => {
                format!(r#"<t:Free cli:codeListURI="urn:l:a">{value}</t:Free>"#)
            }
            Self::Box { is_crate, tint, children } => {
                let typed = if *is_crate { r#" xsi:type="t:Crate""# } else { "" };
                let tint = tint.map(|tint| format!(r#" t:tint="{tint}""#)).unwrap_or_default();
                format!(
                    "<t:Box{typed}{tint}>{}</t:Box>",
                    children.iter().map(Self::xml).collect::<String>()
                )
            }
        }
    }

    /// A key and its value. Repeated keys keep the order that the XML has.
    fn json(&self) -> String {
        match self {
            Self::Text { name, value } => format!(r#""t:{name}": "{value}""#),
            Self::Size(size) => format!(r#""t:Size": [{size}0e-1]"#),
            Self::Nil => r#""t:Color": null"#.to_owned(),
            Self::RunTime(value) => {
                format!(r#""t:Free": {{"rdf:value": "{value}", "cli:codeListURI": "urn:l:a"}}"#)
            }
            Self::Box { is_crate, tint, children } => {
                let mut members: Vec<_> = children.iter().map(Self::json).collect();
                members.extend(tint.map(|tint| format!(r#""t:tint": "{tint}""#)));
                if *is_crate {
                    members.push(r#""@type": "t:Crate""#.to_owned());
                }
                format!(r#""t:Box": {{{}}}"#, members.join(", "))
            }
        }
    }
}

fn outcome(report: &Report) -> Value {
    let describe = |binding: &niemcl::Binding| {
        format!("{:?} {:?} {}", binding.values, binding.status, binding.valid)
    };
    let mut bindings: Vec<_> = report.bindings().map(describe).collect();
    bindings.sort();
    let summary = report.summary();
    json!([
        bindings,
        summary.enumerated,
        summary.invalid_enumerated,
        summary.invalid_structures,
        summary.errors
    ])
}

#[test]
fn a_message_and_its_json_form_get_the_same_verdicts() {
    let validator = validator();
    proptest!(seeded::config(400), |(node in nodes())| {
        let json = format!(r#"{{"t:Root": {{{}}}, "@context": {{"t": "urn:t", "cli": "{CLI}"}}}}"#, node.json());
        let [xml, json] = [message(&node.xml()), json].map(|text| validator.validate_str(&text));
        prop_assert_eq!(outcome(&xml), outcome(&json), "{}\n{}", xml, json);
    });
}

#[test]
fn every_spelling_of_a_key_and_a_value_reaches_its_binding() {
    let validator = validator();
    for (text, expected) in [
        (r##"{"$schema": "s.json", "urn:t#Root": {"urn:t/Color": ["A", "X"]}}"##, "+-"),
        (r##"{"Root": {"Color": "X"}, "@context": {"@vocab": "urn:t#"}}"##, "-"),
        (
            r#"{"t:Root": {"hue": "X", "@context": [{"p": "urn:t:"}, {"hue": {"@id": "p:Color"}}]}}"#,
            "-",
        ),
        (r#"{"t:Root": {"t:Color": {"@list": ["A", {"@value": "X"}]}}}"#, "+-"),
        (r#"{"@graph": [{"t:Root": {"@included": [{"t:Color": "X"}]}}]}"#, "-"),
        (r#"{"t:Root": {"t:Color": "X", "t:\u0043olor": "A"}}"#, "-+"),
        (r#"{"t:Root": {"t:Free": {"cli:codeListURI": "urn:l:a", "t:FreeLiteral": "X"}}}"#, "-"),
        (r##"{"t:Root": {"t:Color": [null, {"@id": "#other"}], "t:Size": 2E1}}"##, "+"),
    ] {
        let report = validator.validate_str(text);
        assert_eq!(verdicts(&report), expected, "{text}\n{report}");
    }
}

#[test]
fn a_context_that_hides_a_key_is_never_silent() {
    let validator = validator();
    for context in [
        r#"{"t:Color": null}"#,
        r#"{"t:Color": "urn:other#Color"}"#,
        r#"{"t:Color": "@index"}"#,
        r#"{"t:Color": "@id"}"#,
    ] {
        let report = validator.validate_str(&format!(
            r#"{{"@context": {context}, "t:Root": {{"t:Size": 1, "t:Color": "X"}}}}"#
        ));
        assert!(report.summary().warnings + report.summary().errors > 0, "{context}\n{report}");
    }
}

#[test]
fn a_finding_has_its_place_and_a_pointer() {
    let report = validator().validate_str("{\"t:Root\": {\"t:Color\": [\n \"A\",\n \"X\"]}}");
    let finding = report.findings().find(|finding| finding.rule == Rule::CodeNotInList).unwrap();
    assert_eq!((finding.place.line, finding.place.column), (Some(3), Some(2)));
    assert_eq!(finding.path.as_deref(), Some("/t:Root/t:Color/1"));
    assert!(report.to_string().contains("order and occurrence are not judged"), "{report}");
}

#[test]
fn broken_json_says_that_it_was_read_as_json() {
    for text in ["{\"t:Root\": {", "{\"t:Root\": {},}", "[{\"a\": 01}]", "{} {}"] {
        let report = validator().validate_str(text);
        report.assert_invalid(Rule::NotWellFormed);
        assert!(report.to_string().contains("JSON"), "{report}");
    }
    validator().validate_str(&"[".repeat(100_000)).assert_invalid(Rule::LimitExceeded);
}

#[test]
fn a_type_that_is_not_applied_is_named() {
    let judge = |types: &str| {
        validator().validate_str(&format!(r#"{{"t:Root": {{{types}, "t:Color": "A"}}}}"#))
    };
    assert!(!has(&judge(r#""@type": ["t:Box"]"#), Rule::UnknownType));
    assert!(has(&judge(r#""@type": ["t:Box", "t:Crate"]"#), Rule::UnknownType));
    assert!(has(&judge(r#""@type": "t:Crate", "@type": "t:Box""#), Rule::UnknownType));
    judge(r#""@type": 5"#).assert_invalid(Rule::SchemaInvalid);
}

#[test]
fn a_null_identifier_binds_nothing() {
    let message = r#"{"t:Free": {"cli:codeListURI": null, "rdf:value": "Z"}}"#;
    assert_eq!(verdicts(&validator().validate_str(message)), "");
}
