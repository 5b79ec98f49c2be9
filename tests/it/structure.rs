//! The verdict of XML Schema, and enumerations as code lists.

use std::io::{self, Read};

use niemcl::{Limit, Report, Rule, Validator};

use crate::support::*;

fn validator(body: &str) -> Validator {
    with_list().schema_str("t.xsd", &schema(body)).xsd(true).build().unwrap()
}

fn root(content: &str) -> String {
    format!(r#"<xs:element name="Root"><xs:complexType>{content}</xs:complexType></xs:element>"#)
}

/// A root that holds any number of `v`, with these attributes in its declaration.
fn of_values(declaration: &str, types: &str) -> Validator {
    let element = format!(
        r#"<xs:sequence><xs:element name="v" minOccurs="0" maxOccurs="unbounded" {declaration}/></xs:sequence>"#
    );
    validator(&format!("{}{types}", root(&element)))
}

fn violations(report: &Report) -> usize {
    report.findings().filter(|finding| finding.rule == Rule::SchemaInvalid).count()
}

/// Each body must draw so many findings of `schema-invalid`.
#[track_caller]
fn expect(validator: &Validator, cases: &[(&str, usize)]) {
    for &(body, expected) in cases {
        let report = validator.validate_str(&message(body));
        assert_eq!(violations(&report), expected, "{body}\n{report}");
    }
}

#[test]
fn counts_are_exact_however_large() {
    let validator = validator(&root(
        r#"<xs:sequence><xs:element name="a" minOccurs="3" maxOccurs="4000000000"/><xs:element name="b" maxOccurs="2"/></xs:sequence>"#,
    ));
    expect(
        &validator,
        &[
            ("<a/><a/><a/><b/>", 0),
            ("<a/><a/><b/>", 1),
            ("<a/><a/><a/>", 1),
            ("<a/><a/><a/><b/><b/><b/>", 1),
        ],
    );
}

#[test]
fn one_cause_is_one_finding_and_the_rest_is_judged() {
    let numbers: String = ["a", "b", "c"]
        .map(|name| format!(r#"<xs:element name="{name}" type="xs:int"/>"#))
        .concat();
    let validator = validator(&root(&format!("<xs:sequence>{numbers}</xs:sequence>")));
    expect(
        &validator,
        &[
            ("<a>1</a><x/><b>1</b><c>1</c>", 1),
            ("<a>1</a><c>1</c>", 1),
            ("<a>1</a><x/><b>no</b><c>no</c>", 3),
            ("<a><x/><y/></a><b>1</b><c>1</c>", 1),
        ],
    );
    let help = validator.validate_str(&message("<a>1</a><B>1</B><c>1</c>")).to_string();
    assert!(help.contains("expected <b>") && help.contains("did you mean"), "{help}");
}

#[test]
fn all_takes_each_child_once_in_any_order() {
    let validator = validator(&root(
        r#"<xs:all><xs:element name="a"/><xs:element name="b" minOccurs="0"/></xs:all>"#,
    ));
    expect(
        &validator,
        &[("<b/><a/>", 0), ("<a/>", 0), ("<b/>", 1), ("<a/><a/>", 1), ("text<a/>", 1)],
    );
}

#[test]
fn attributes_are_required_fixed_and_prohibited() {
    let types = r#"<xs:complexType name="Base"><xs:attribute name="r" use="required"/><xs:attribute name="f" type="xs:int" fixed="1"/><xs:attribute name="p"/></xs:complexType>
        <xs:complexType name="T"><xs:complexContent><xs:restriction base="t:Base"><xs:attribute name="p" use="prohibited"/></xs:restriction></xs:complexContent></xs:complexType>"#;
    let cases = [
        (r#"<v r="" f="01"/>"#, 0),
        ("<v/>", 1),
        (r#"<v r="" f="2"/>"#, 1),
        (r#"<v r="" p=""/>"#, 1),
        (r#"<v r=""> </v>"#, 1),
    ];
    expect(&of_values(r#"type="t:T""#, types), &cases);
}

#[test]
fn abstract_block_and_nil_hold() {
    let types = r#"<xs:complexType name="A" abstract="true"/>
        <xs:complexType name="E"><xs:complexContent><xs:extension base="t:A"/></xs:complexContent></xs:complexType>
        <xs:complexType name="R"><xs:complexContent><xs:restriction base="t:A"/></xs:complexContent></xs:complexType>"#;
    let cases = [
        ("<v/>", 1),
        (r#"<v xsi:type="t:E"/>"#, 0),
        (r#"<v xsi:type="t:R"/>"#, 1),
        (r#"<v xsi:type="xs:int"/>"#, 1),
        (r#"<v xsi:type="t:E" xsi:nil="true"/>"#, 1),
    ];
    expect(&of_values(r#"type="t:A" block="restriction""#, types), &cases);
    expect(
        &of_values(r#"type="xs:int" nillable="true""#, ""),
        &[(r#"<v xsi:nil="true"/>"#, 0), (r#"<v xsi:nil="true">1</v>"#, 1), ("<v/>", 1)],
    );
}

#[test]
fn identifiers_are_unique_and_references_lead_somewhere() {
    let types = r#"<xs:attribute name="wild" type="xs:ID"/>
        <xs:complexType name="T"><xs:attribute name="id" type="xs:ID"/><xs:attribute name="to" type="xs:IDREFS"/><xs:anyAttribute/></xs:complexType>"#;
    let cases = [
        (r#"<v to="a b"/><v id="a"/><v id="b"/>"#, 0),
        (r#"<v id="a"/><v id="a"/>"#, 1),
        (r#"<v to="a a"/>"#, 1),
        (r#"<v id="a" t:wild="b"/>"#, 1),
    ];
    expect(&of_values(r#"type="t:T""#, types), &cases);
}

#[test]
fn keys_compare_values_and_not_spellings() {
    let validator = validator(
        r#"<xs:element name="Root"><xs:complexType><xs:choice maxOccurs="unbounded"><xs:element name="k" type="xs:int"/><xs:element name="r" type="xs:int"/></xs:choice></xs:complexType>
        <xs:key name="K"><xs:selector xpath="k"/><xs:field xpath="."/></xs:key>
        <xs:keyref name="R" refer="t:K"><xs:selector xpath=".//r"/><xs:field xpath="."/></xs:keyref></xs:element>"#,
    );
    expect(
        &validator,
        &[("<r>01</r><k>1</k>", 0), ("<k>1</k><k>+1</k>", 1), ("<k>1</k><r>2</r>", 1)],
    );
}

#[test]
fn patterns_of_each_step_all_hold() {
    let types = r#"<xs:simpleType name="A"><xs:restriction base="xs:token"><xs:pattern value="\p{IsGreek}+"/><xs:pattern value="\d+"/></xs:restriction></xs:simpleType>
        <xs:simpleType name="B"><xs:restriction base="t:A"><xs:pattern value=".."/></xs:restriction></xs:simpleType>"#;
    expect(
        &of_values(r#"type="t:B""#, types),
        &[("<v>αβ</v><v>12</v>", 0), ("<v>ab</v>", 1), ("<v>123</v>", 1)],
    );
}

#[test]
fn what_is_missing_stops_nothing_and_is_said_where_it_is_used() {
    let content = root(
        r#"<xs:sequence xmlns:g="urn:gone"><xs:element ref="g:Shape" minOccurs="0"/><xs:element name="n" type="xs:int"/></xs:sequence>"#,
    );
    let validator = validator(&format!(
        r#"<xs:import namespace="urn:gone" schemaLocation="gone.xsd"/>{content}"#
    ));
    let warns = |body: &str| {
        let report = validator.validate_str(&message(body));
        assert!(report.is_valid(), "{report}");
        report.documents()[0]
            .findings()
            .iter()
            .any(|finding| finding.rule == Rule::MissingComponent)
    };
    assert!(warns(r#"<Shape xmlns="urn:gone"><Any/></Shape><n>1</n>"#));
    assert!(!warns("<n>1</n>"));
    expect(&validator, &[(r#"<Other xmlns="urn:gone"/><n>1</n>"#, 1)]);
}

#[test]
fn a_root_whose_type_is_missing_is_not_valid() {
    expect(&validator(r#"<xs:element name="Root" type="t:Gone"/>"#), &[("1", 1)]);
}

#[test]
fn an_assertion_is_a_warning() {
    let report = validator(&root(r#"<xs:sequence/><xs:assert test="false()"/>"#))
        .validate_str(r#"<Root xmlns="urn:t"/>"#);
    assert!(report.is_valid() && has(&report, Rule::IgnoredConstruct), "{report}");
}

#[test]
fn an_attachment_is_checked_without_being_held() {
    let text = schema(r#"<xs:element name="Root" type="xs:base64Binary"/>"#);
    let validator = Validator::builder()
        .schema_str("t.xsd", &text)
        .xsd(true)
        .limit(Limit::ValueSize, 100_000)
        .build()
        .unwrap();
    let judge = |end: &str| {
        let message = r#"<Root xmlns="urn:t">"#.as_bytes().chain(io::repeat(b'Q').take(1 << 20)).chain(end.as_bytes());
        validator.validate_reader("m.xml", message).unwrap()
    };
    judge("</Root>").assert_valid();
    judge("Q</Root>").assert_invalid(Rule::SchemaInvalid);
    judge("QQ!Q</Root>").assert_invalid(Rule::SchemaInvalid);
}

const EYES: &str = r#"<xs:element name="Root" type="t:Eyes"/><xs:simpleType name="Eyes"><xs:restriction base="xs:token">
<xs:enumeration value="HAZ"><xs:annotation><xs:documentation>Hazel</xs:documentation></xs:annotation></xs:enumeration>
<xs:enumeration value="BLU"/></xs:restriction></xs:simpleType>"#;

#[test]
fn an_enumeration_is_a_code_list_that_is_counted_apart() {
    for (xsd, rule) in [(true, Rule::SchemaInvalid), (false, Rule::NotInEnumeration)] {
        let validator =
            Validator::builder().schema_str("t.xsd", &schema(EYES)).xsd(xsd).build().unwrap();
        let report = validator.validate_str(&message("Hazel"));
        let finding = report.findings().find(|finding| finding.rule == rule).unwrap();
        assert_eq!(finding.suggestions, ["HAZ"]);
        let summary = report.summary();
        assert_eq!([summary.bindings, summary.enumerated, summary.invalid_enumerated], [0, 1, 1]);
        assert_eq!(report.is_valid(), !xsd);
        assert_eq!(has(&report, Rule::NoBindings), !xsd);
    }
}

#[test]
fn check_asks_whether_the_schema_is_legal() {
    let illegal = r#"<xs:simpleType name="T"><xs:restriction base="xs:int"><xs:length value="1"/></xs:restriction></xs:simpleType>"#;
    validator(illegal).check().unwrap().assert_invalid(Rule::InvalidSchema);
    assert!(validator(EYES).check().unwrap().is_valid());
    let without_xsd = Validator::builder().schema_str("t.xsd", &schema(illegal)).build().unwrap();
    assert!(without_xsd.check().unwrap().is_valid());
}

#[test]
fn a_value_that_fits_no_member_of_its_union_is_told_the_members() {
    let body = r#"<xs:element name="Root"><xs:simpleType><xs:union memberTypes="t:Unknown xs:decimal"/></xs:simpleType></xs:element>
        <xs:simpleType name="Unknown"><xs:restriction base="xs:token"><xs:enumeration value="UNK"/></xs:restriction></xs:simpleType>"#;
    let validator = with_list().schema_str("t.xsd", &schema(body)).xsd(true).build().unwrap();
    let report = validator.validate_str(&message("UNKK")).to_string();
    let help = r#"did you mean "UNK"? It must be one of "UNK", or a value of xs:decimal"#;
    assert!(report.contains(help), "{report}");
}

#[test]
fn a_root_may_lack_its_head_but_not_its_type() {
    let judge = |attribute: &str| {
        let body = format!(r#"<xs:element name="Root" {attribute}="t:Absent"/>"#);
        let validator = with_list().schema_str("t.xsd", &schema(&body)).xsd(true).build().unwrap();
        validator.validate_str(&message("3"))
    };
    judge("type").assert_invalid(Rule::SchemaInvalid);
    let headless = judge("substitutionGroup");
    assert!(headless.is_valid() && has(&headless, Rule::MissingComponent), "{headless}");
}
