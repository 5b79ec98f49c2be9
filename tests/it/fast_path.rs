//! The fast path gives the same report as its general path.
//!
//! The fast path takes only the attributes that an element's type declares. So each generated
//! message is validated twice: as it is, and with an attribute that changes no verdict on each tag.
//! In JSON it takes only objects that have nothing but children, so each is also given an `@id`.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use niemcl::{Bind, Builder, Report, ReportFormat, Rule, Validator};
use proptest::prelude::*;
use proptest::test_runner::{TestRng, TestRunner};
use regex::Regex;
use serde_json::{Value, json};

use crate::generated::{Generator, changed, pick};
use crate::seeded;
use crate::support::{message, schema};

/// Every element may have this attribute (cvc-complex-type.3), and the walk never follows it.
/// A namespace declaration would not do: the reader does not count it as an attribute.
const INERT_ATTRIBUTE: &str = r#"xsi:noNamespaceSchemaLocation="unused.xsd""#;

/// The message with [`INERT_ATTRIBUTE`] on each start tag but the root's, or with an `@id` of its
/// own in each JSON object that has children. No line number changes.
fn for_general_path(text: &str) -> String {
    static TAG_NAME: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"<[\w:]+").unwrap());
    if text.starts_with('{') {
        let mut pieces = text.split(r#"{"t:L"#);
        let start = pieces.next().unwrap().to_owned();
        let identified = |(number, rest)| format!(r#"{{"@id": "n{number}", "t:L{rest}"#);
        return start + &pieces.enumerate().map(identified).collect::<String>();
    }
    let (root_tag, content) = text.split_once('>').unwrap();
    format!("{root_tag}>{}", TAG_NAME.replace_all(content, format!("$0 {INERT_ATTRIBUTE}")))
}

/// The JSON report, apart from the column numbers, which the attribute moves.
fn without_columns(report: &Report) -> String {
    fn strip(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(strip),
            Value::Object(members) => {
                members.retain(|key, value| key != "column" || !value.is_number());
                members.values_mut().for_each(strip);
            }
            _ => {}
        }
    }
    let mut bytes = Vec::new();
    report.write(ReportFormat::Json, &mut bytes).unwrap();
    let mut json = serde_json::from_slice(&bytes).unwrap();
    strip(&mut json);
    format!("{json:#}")
}

/// What the compared reports held, to show that the generators reach the checks.
#[derive(Debug, Default)]
struct Coverage {
    valid: usize,
    invalid: usize,
    bindings: usize,
    enumerated: usize,
    rules: BTreeSet<&'static str>,
}

impl Coverage {
    /// Compares the two paths on each message, with and without XSD validation.
    fn compare(&mut self, builder: &Builder, xsd: &str, messages: &[String]) {
        for is_xsd in [false, true] {
            let validator = builder.clone().schema_str("t.xsd", xsd).xsd(is_xsd).build().unwrap();
            for text in messages {
                let fast = validator.validate_str(text);
                let general = validator.validate_str(&for_general_path(text));
                assert!(
                    without_columns(&fast) == without_columns(&general),
                    "{xsd}\n{text}\nxsd: {is_xsd}\nFAST PATH\n{fast}\nGENERAL PATH\n{general}"
                );
                self.add(&fast);
            }
        }
    }

    fn add(&mut self, report: &Report) {
        *if report.is_valid() { &mut self.valid } else { &mut self.invalid } += 1;
        self.bindings += report.summary().bindings;
        self.enumerated += report.summary().enumerated;
        self.rules.extend(report.findings().map(|finding| finding.rule.name()));
    }
}

#[test]
fn both_paths_agree_on_derived_types_groups_and_wildcards() {
    let (mut runner, mut coverage) = (TestRunner::new(seeded::config(1)), Coverage::default());
    // Each binding names the declaration or type that its element was given.
    let builder = Validator::builder().external("urn:*").show_bindings(true);
    for round in 0..20 {
        let (case, mut rng) = (Generator::case(runner.new_rng(), round), runner.new_rng());
        let mut messages: Vec<_> = (0..4).map(|_| changed(&case.xml, &mut rng)).collect();
        messages.push(case.xml);
        coverage.compare(&builder, &case.xsd, &messages);
    }
    assert!(coverage.valid.min(coverage.invalid) >= 30, "{coverage:?}");
    assert!(coverage.bindings >= 1000, "{coverage:?}");
}

const TYPES: &str = r#"
<xs:import namespace="urn:absent"/>
<xs:simpleType name="Code">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>
<xs:simpleType name="Letter"><xs:restriction base="xs:token"><xs:enumeration value="A"/><xs:enumeration value="B"/></xs:restriction></xs:simpleType>
<xs:simpleType name="BoundLetter">{BOUND}<xs:restriction base="t:Letter"/></xs:simpleType>
<xs:simpleType name="Short"><xs:restriction base="xs:string"><xs:maxLength value="1"/></xs:restriction></xs:simpleType>
<xs:simpleType name="Letters"><xs:list itemType="t:Letter"/></xs:simpleType>
<xs:simpleType name="Codes"><xs:list itemType="t:Code"/></xs:simpleType>
<xs:simpleType name="Either"><xs:union memberTypes="xs:int t:Letter"/></xs:simpleType>
<xs:complexType name="Empty"/>
<xs:complexType name="Mixed" mixed="true"/>
<xs:complexType name="Abstract" abstract="true"><xs:simpleContent><xs:extension base="t:Code"/></xs:simpleContent></xs:complexType>
<xs:complexType name="Optional"><xs:simpleContent><xs:extension base="t:Code"><xs:attribute name="a"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name="Required"><xs:simpleContent><xs:extension base="xs:token"><xs:attribute name="a" use="required"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name="Defaulted"><xs:simpleContent><xs:extension base="xs:token"><xs:attribute name="a" type="t:Code" default="B"/></xs:extension></xs:simpleContent></xs:complexType>
"#;

/// The attributes of a declaration without children, and content that suits the declaration.
struct Leaf(&'static str, &'static str);

/// Declarations that the fast path takes come first, and then those that it must refuse.
const LEAVES: [Leaf; 23] = [
    Leaf(r#"type="xs:string""#, "A"),
    Leaf(r#"type="xs:int""#, "1"),
    Leaf(r#"type="xs:QName""#, "t:A"),
    Leaf(r#"type="xs:ID""#, "A"),
    Leaf(r#"type="xs:IDREF""#, "A"),
    Leaf(r#"type="t:Code""#, "A"),
    Leaf(r#"type="t:Letter""#, "B"),
    Leaf(r#"type="t:BoundLetter""#, "A"),
    Leaf(r#"type="t:Short""#, "A"),
    Leaf(r#"type="t:Either""#, "1"),
    Leaf(r#"type="t:Optional" nillable="true""#, "A"),
    Leaf(r#"type="t:Letters""#, "A B"),
    Leaf(r#"type="t:Codes""#, "A"),
    Leaf(r#"type="t:Code" default="A""#, ""),
    Leaf(r#"type="t:Letter" fixed="A""#, "A"),
    Leaf(r#"type="t:Code" abstract="true""#, "A"),
    Leaf(r#"type="t:Abstract""#, "A"),
    Leaf(r#"type="t:Required""#, "A"),
    Leaf(r#"type="t:Defaulted""#, "A"),
    Leaf(r#"type="t:Empty""#, ""),
    Leaf(r#"type="t:Mixed""#, "A"),
    Leaf(r#"type="o:Absent" xmlns:o="urn:absent""#, "A"),
    Leaf("", "A"),
];

/// Content that may stand in place of a leaf's own. Some of it is more than one piece of text.
const OTHER_CONTENT: [&str; 12] = [
    "",
    " ",
    "B",
    "a",
    " A ",
    "\nZ\n",
    "1.5",
    "&#65;",
    "<![CDATA[Z]]>",
    "A<!-- -->B",
    "<t:L0>A</t:L0>",
    "A<t:Unknown/>",
];

const PARENTS: usize = 3;

/// The element `P{number}`, whose children are three of the elements `L{leaf}`.
struct Parent {
    number: usize,
    leaves: [usize; 3],
}

impl Parent {
    fn random(number: usize, rng: &mut TestRng) -> Self {
        // Distinct leaves keep the content model unambiguous.
        let leaves = [0..6, 6..12, 12..LEAVES.len()].map(|range| rng.random_range(range));
        Self { number, leaves }
    }

    fn xsd(&self, rng: &mut TestRng) -> String {
        let Self { number, leaves: [first, second, _] } = self;
        let complex_binding = format!(
            r#"<xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:pairs">
            <clsa:ElementCodeListBinding elementName="t:L{first}" columnName="first"/>
            <clsa:ElementCodeListBinding elementName="t:L{second}" columnName="second"/>
            </clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation>"#
        );
        let unique = format!(
            r#"<xs:unique name="U{number}"><xs:selector xpath="t:L{second}"/><xs:field xpath="."/></xs:unique>"#
        );
        let binding = pick(rng, &["", &complex_binding]);
        let constraint = pick(rng, &["", "", "", &unique]);
        let mixed = pick(rng, &[false, false, false, true]);
        let particles = self.leaves.map(|leaf| {
            let min = pick(rng, &[0, 0, 1]);
            format!(r#"<xs:element ref="t:L{leaf}" minOccurs="{min}" maxOccurs="2"/>"#)
        });
        format!(
            r#"<xs:element name="P{number}">{binding}<xs:complexType mixed="{mixed}">
            <xs:sequence>{}</xs:sequence></xs:complexType>{constraint}</xs:element>"#,
            particles.concat()
        )
    }

    fn xml(&self, rng: &mut TestRng) -> String {
        let mut xml = format!("<t:P{}>{}\n", self.number, pick(rng, &["", "", "", "", "", "text"]));
        for leaf in self.leaves {
            for _ in 0..pick(rng, &[0, 1, 1, 1, 2]) {
                let is_own = rng.random_range(0..4) > 0;
                xml += &match if is_own { LEAVES[leaf].1 } else { pick(rng, &OTHER_CONTENT) } {
                    "" if rng.random() => format!("<t:L{leaf}/>\n"),
                    content => format!("<t:L{leaf}>{content}</t:L{leaf}>\n"),
                };
            }
        }
        xml + &format!("</t:P{}>", self.number)
    }

    fn json(&self, rng: &mut TestRng) -> String {
        let others =
            [json!(""), json!("Z"), json!(" A "), json!(1.5), json!(null), json!(["A", "Z"])];
        let mut members = Vec::new();
        for leaf in self.leaves {
            for _ in 0..pick(rng, &[0, 1, 1, 1, 2]) {
                let is_own = rng.random_range(0..4) > 0;
                let other = &others[rng.random_range(0..others.len())];
                let value = if is_own { &json!(LEAVES[leaf].1) } else { other };
                members.push(format!("\"t:L{leaf}\": {value}\n"));
            }
        }
        format!("\"t:P{}\": {{{}}}\n", self.number, members.join(","))
    }
}

fn schema_of(parents: &[Parent], rng: &mut TestRng) -> String {
    let (mut body, mut particles) = (TYPES.to_owned(), String::new());
    for (leaf, Leaf(attributes, _)) in LEAVES.iter().enumerate() {
        body += &format!("<xs:element name=\"L{leaf}\" {attributes}/>\n");
    }
    for parent in parents {
        body += &parent.xsd(rng);
        particles += &format!(r#"<xs:element ref="t:P{}"/>"#, parent.number);
    }
    schema(&format!(
        r#"{body}<xs:element name="Root"><xs:complexType>
        <xs:choice maxOccurs="unbounded">{particles}</xs:choice></xs:complexType></xs:element>"#
    ))
}

fn message_of(parents: &[Parent], rng: &mut TestRng) -> String {
    let children: Vec<_> = (0..rng.random_range(1..4))
        .map(|_| parents[rng.random_range(0..parents.len())].xml(rng))
        .collect();
    let xml = message(&children.join("\n"));
    if rng.random_range(0..3) == 0 { changed(&xml, rng) } else { xml }
}

fn json_message_of(parents: &[Parent], rng: &mut TestRng) -> String {
    let members: Vec<_> = (0..rng.random_range(1..4))
        .map(|_| parents[rng.random_range(0..parents.len())].json(rng))
        .collect();
    format!(r#"{{"@context": {{"t": "urn:t#"}}, "t:Root": {{{}}}}}"#, members.join(","))
}

#[test]
fn both_paths_agree_on_values_bindings_and_enumerations() {
    compare_on_values(message_of);
}

#[test]
fn both_paths_agree_in_json() {
    compare_on_values(json_message_of);
}

fn compare_on_values(message_of: fn(&[Parent], &mut TestRng) -> String) {
    let (mut rng, mut coverage) =
        (TestRunner::new(seeded::config(1)).new_rng(), Coverage::default());
    for _ in 0..50 {
        let parents: Vec<_> = (0..PARENTS).map(|number| Parent::random(number, &mut rng)).collect();
        let builder = Validator::builder()
            .list_str("urn:l:a", "code\nA\n")
            .list_str("urn:l:pairs", "first,second\nA,A\nA,B\n1,B\n")
            // This binding holds under one parent only.
            .bind(Bind::new(format!("t:P0/t:L{}", parents[0].leaves[0]), "urn:l:a"))
            .show_bindings(rng.random())
            .max_findings(pick(&mut rng, &[0, 1000]));
        let messages: Vec<_> = (0..12).map(|_| message_of(&parents, &mut rng)).collect();
        coverage.compare(&builder, &schema_of(&parents, &mut rng), &messages);
    }
    assert!(coverage.valid.min(coverage.invalid) >= 50, "{coverage:?}");
    assert!(coverage.bindings.min(coverage.enumerated) >= 300, "{coverage:?}");
    assert!(coverage.rules.contains(Rule::CodeNotInList.name()), "{coverage:?}");
    assert!(coverage.rules.len() >= 6, "{coverage:?}");
}

const WITH_ATTRIBUTES: &str = r#"
<xs:import namespace="http://release.niem.gov/niem/structures/5.0/" schemaLocation="s.xsd"/>
<xs:attributeGroup name="All" xmlns:s="http://release.niem.gov/niem/structures/5.0/">
  <xs:attribute ref="s:id"/><xs:attribute ref="s:ref"/>
  <xs:attribute name="number" type="xs:int"/><xs:attribute name="name" type="xs:QName"/>
  <xs:attribute name="letter" type="t:Letter"/><xs:attribute name="letterCode" type="t:Letter"/>
  <xs:attribute name="bound" type="t:Code"/><xs:attribute name="items" type="t:Codes"/>
  <xs:attribute name="freeCode"/><xs:attribute name="codeListUri"/>
</xs:attributeGroup>
<xs:complexType name="Value"><xs:simpleContent><xs:extension base="t:Code"><xs:attributeGroup ref="t:All"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name="Object"><xs:sequence><xs:element ref="t:V"/></xs:sequence><xs:attributeGroup ref="t:All"/></xs:complexType>
<xs:element name="V" type="t:Value" nillable="true"/>
<xs:element name="W" type="t:Value"/>
<xs:element name="O" type="t:Object" nillable="true"><xs:annotation><xs:appinfo>
  <clsa:ComplexCodeListBinding codeListURI="urn:l:a"><clsa:ElementCodeListBinding elementName="t:V" columnName="code"/></clsa:ComplexCodeListBinding>
</xs:appinfo></xs:annotation></xs:element>
<xs:element name="Root"><xs:complexType><xs:choice maxOccurs="unbounded">
  <xs:element ref="t:V"/><xs:element ref="t:W"/><xs:element ref="t:O"/>
</xs:choice></xs:complexType></xs:element>
"#;

const STRUCTURES: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://release.niem.gov/niem/structures/5.0/">
<attribute name="id" type="ID"/><attribute name="ref" type="IDREF"/></schema>"#;

fn element_with_attributes(rng: &mut TestRng) -> String {
    let names = [
        ["s:id", "s:ref", "number", "name"].as_slice(),
        &["letter", "letterCode", "bound", "items", "freeCode", "codeListUri", "unknown"],
    ];
    let mut attributes =
        pick(rng, &["", "", r#" xsi:nil="true""#, r#" xsi:nil="false""#]).to_owned();
    for (names, times) in names.into_iter().zip([0.8, 0.4]) {
        if rng.random_bool(times) {
            let value = pick(rng, &["A", "A", "B", "1", " A ", "x:Z"]);
            attributes += &format!(r#" {}="{value}""#, pick(rng, names));
        }
    }
    let name = pick(rng, &["V", "W", "O"]);
    let content = pick(rng, &["", "", " ", "A", "Z", "<t:V>A</t:V>", "<t:V>Z</t:V>"]);
    format!(
        "<t:{name} xmlns:s=\"http://release.niem.gov/niem/structures/5.0/\"{attributes}>{content}</t:{name}>\n"
    )
}

#[test]
fn both_paths_agree_on_attributes_references_and_nil() {
    let (mut rng, mut coverage) =
        (TestRunner::new(seeded::config(1)).new_rng(), Coverage::default());
    let builder = Validator::builder()
        .file_str("s.xsd", STRUCTURES)
        .list_str("urn:l:a", "code\nA\n")
        .show_bindings(true);
    let messages: Vec<_> = (0..600)
        .map(|_| message(&[(); 2].map(|()| element_with_attributes(&mut rng)).concat()))
        .collect();
    let (import, declarations) = WITH_ATTRIBUTES.split_once("/>").unwrap();
    coverage.compare(&builder, &schema(&format!("{import}/>{TYPES}{declarations}")), &messages);
    assert!(coverage.valid.min(coverage.invalid) >= 50, "{coverage:?}");
    assert!(coverage.bindings.min(coverage.enumerated) >= 100, "{coverage:?}");
    assert!(coverage.rules.contains(Rule::LookalikeBinding.name()), "{coverage:?}");
}
