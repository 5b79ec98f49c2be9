//! The verdict of XML Schema, and enumerations as code lists.

use std::io::{self, Read};

use niemcl::{Limit, Report, ReportFormat, Rule, Validator};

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
fn identifiers_are_unique_and_references_resolve() {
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
fn a_missing_import_is_a_warning_only_where_it_is_used() {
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
    let validate = |end: &str| {
        let message = r#"<Root xmlns="urn:t">"#.as_bytes().chain(io::repeat(b'Q').take(1 << 20)).chain(end.as_bytes());
        validator.validate_reader("m.xml", message).unwrap()
    };
    validate("</Root>").assert_valid();
    validate("Q</Root>").assert_invalid(Rule::SchemaInvalid);
    validate("QQ!Q</Root>").assert_invalid(Rule::SchemaInvalid);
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
fn a_value_that_fits_no_member_of_its_union_gets_help_that_lists_them() {
    let body = r#"<xs:element name="Root"><xs:simpleType><xs:union memberTypes="t:Unknown xs:decimal"/></xs:simpleType></xs:element>
        <xs:simpleType name="Unknown"><xs:restriction base="xs:token"><xs:enumeration value="UNK"/></xs:restriction></xs:simpleType>"#;
    let validator = with_list().schema_str("t.xsd", &schema(body)).xsd(true).build().unwrap();
    let report = validator.validate_str(&message("UNKK")).to_string();
    let help =
        r#"the nearest in spelling is "UNK"; it must be one of "UNK", or a value of xs:decimal"#;
    assert!(report.contains(help), "{report}");
}

#[test]
fn a_root_may_lack_its_head_but_not_its_type() {
    let validate = |attribute: &str| {
        let body = format!(r#"<xs:element name="Root" {attribute}="t:Absent"/>"#);
        let validator = with_list().schema_str("t.xsd", &schema(&body)).xsd(true).build().unwrap();
        validator.validate_str(&message("3"))
    };
    validate("type").assert_invalid(Rule::SchemaInvalid);
    let headless = validate("substitutionGroup");
    assert!(headless.is_valid() && has(&headless, Rule::MissingComponent), "{headless}");
}

const CLAUSES: &str = r#"<xs:element name="abstract" abstract="true"/>
<xs:element name="member" substitutionGroup="t:abstract"/>
<xs:attribute name="global" fixed="1"/><xs:attribute name="w1" type="xs:ID"/>
<xs:simpleType name="One"><xs:restriction base="xs:int"><xs:enumeration value="1"/></xs:restriction></xs:simpleType>
<xs:complexType name="Abstract" abstract="true"/>
<xs:element name="Root"><xs:complexType><xs:choice maxOccurs="9">
<xs:element ref="t:abstract"/><xs:any namespace="urn:o"/>
<xs:element name="int" type="xs:int" nillable="true"/><xs:element name="byte" type="xs:byte"/>
<xs:element name="one" type="t:One"/><xs:element name="base" type="t:Abstract"/>
<xs:element name="id" type="xs:ID"/><xs:element name="ref" type="xs:IDREF"/>
<xs:element name="list"><xs:simpleType><xs:list itemType="t:One"/></xs:simpleType></xs:element>
<xs:element name="union"><xs:simpleType><xs:union memberTypes="t:One xs:date"/></xs:simpleType></xs:element>
<xs:element name="fixed" type="xs:int" fixed="1" nillable="true"/><xs:element name="mixed" fixed="1"/>
<xs:element name="text"><xs:complexType><xs:simpleContent><xs:extension base="xs:string">
  <xs:attribute name="f" fixed="1"/><xs:attribute name="id" type="xs:ID"/><xs:anyAttribute/>
</xs:extension></xs:simpleContent></xs:complexType></xs:element>
<xs:element name="empty"><xs:complexType><xs:attribute name="r" use="required"/></xs:complexType></xs:element>
<xs:element name="keys"><xs:complexType><xs:sequence><xs:any processContents="lax" maxOccurs="9"/></xs:sequence></xs:complexType>
  <xs:key name="K"><xs:selector xpath="k"/><xs:field xpath="@*"/></xs:key>
  <xs:unique name="U"><xs:selector xpath="u"/><xs:field xpath="@v"/></xs:unique>
  <xs:keyref name="R" refer="t:K"><xs:selector xpath="r"/><xs:field xpath="@v"/></xs:keyref></xs:element>
</xs:choice></xs:complexType></xs:element>"#;

/// A body for [`CLAUSES`], and the clause that it breaks.
const BROKEN_CLAUSES: &[(&str, &str)] = &[
    ("<t:abstract/>", "elt.2"),
    ("<byte xsi:nil='true'/>", "elt.3.1"),
    ("<int xsi:nil='true'>1</int>", "elt.3.2.1"),
    ("<fixed xsi:nil='true'/>", "elt.3.2.2"),
    ("<int xsi:type='p:Z'>1</int>", "elt.4.1"),
    ("<int xsi:type='Z'>1</int>", "elt.4.2"),
    ("<int xsi:type='xs:date'>1</int>", "elt.4.3"),
    ("<mixed><a/></mixed>", "elt.5.2.2.1"),
    ("<mixed>2</mixed>", "elt.5.2.2.2.1"),
    ("<fixed>2</fixed>", "elt.5.2.2.2.2"),
    ("<text t:global='2'/>", "attribute.4"),
    ("<base/>", "type.2"),
    ("<int a='1'>1</int>", "type.3.1.1"),
    ("<one>1<a/></one>", "type.3.1.2"),
    ("<empty r=''>1</empty>", "complex-type.2.1"),
    ("<text><a/></text>", "complex-type.2.2"),
    ("a<text/>", "complex-type.2.3"),
    ("", "complex-type.2.4"),
    ("<text/><other/>", "complex-type.2.4"),
    ("<z xmlns='urn:o'/>", "complex-type.2.4"),
    ("<text f='2'/>", "complex-type.3.1"),
    ("<empty r='' a=''/>", "complex-type.3.2.2"),
    ("<empty/>", "complex-type.4"),
    ("<text t:w1='a'/>", "complex-type.5.2"),
    ("<int>x</int>", "datatype-valid.1.2.1"),
    ("<one>x</one>", "datatype-valid.1.2.1"),
    ("<union>2</union>", "datatype-valid.1.2.3"),
    ("<one>2</one>", "enumeration-valid"),
    ("<list>1 2</list>", "enumeration-valid"),
    ("<byte>999</byte>", "maxInclusive-valid"),
    ("<byte>-999</byte>", "minInclusive-valid"),
    ("<ref>a</ref>", "id.1"),
    ("<id>a</id><id>a</id>", "id.2"),
    ("<keys><k v='1' w='2'/></keys>", "identity-constraint.3"),
    ("<keys><u v='1'/><u v='1'/></keys>", "identity-constraint.4.1"),
    ("<keys><k/></keys>", "identity-constraint.4.2.1"),
    ("<keys><k v='1'/><k v='1'/></keys>", "identity-constraint.4.2.2"),
    ("<keys><r v='1'/></keys>", "identity-constraint.4.3"),
];

#[track_caller]
fn assert_cites(report: &Report, clause: &str) {
    let errors = report.findings().filter(|finding| finding.rule == Rule::SchemaInvalid);
    let cited: Vec<_> = errors.map(|finding| finding.spec.unwrap().to_string()).collect();
    assert_eq!(cited, [format!("XSD cvc-{clause}")], "{report}");
}

#[test]
fn each_finding_cites_the_clause_that_is_broken() {
    let validator = validator(CLAUSES);
    assert_cites(&validator.validate_str("<Other/>"), "elt.1");
    for (body, clause) in BROKEN_CLAUSES {
        assert_cites(&validator.validate_str(&message(body)), clause);
    }
}

#[test]
fn a_broken_facet_is_cited_by_its_name() {
    for (base, facet, limit) in [
        ("string", "pattern", "a"),
        ("string", "length", "4"),
        ("string", "minLength", "4"),
        ("string", "maxLength", "2"),
        ("decimal", "minInclusive", "2"),
        ("decimal", "minExclusive", "1.5"),
        ("decimal", "maxInclusive", "1"),
        ("decimal", "maxExclusive", "1.5"),
        ("decimal", "totalDigits", "1"),
        ("decimal", "fractionDigits", "0"),
    ] {
        let types = format!(
            r#"<xs:simpleType name="T"><xs:restriction base="xs:{base}"><xs:{facet} value="{limit}"/></xs:restriction></xs:simpleType>"#
        );
        let report = of_values(r#"type="t:T""#, &types).validate_str(&message("<v>1.5</v>"));
        assert_cites(&report, &format!("{facet}-valid"));
    }
}

#[test]
fn expected_names_are_data() {
    let validator = validator(CLAUSES);
    let expected = |body| {
        let report = validator.validate_str(&message(body));
        report.documents()[0].findings()[0].expected.clone()
    };
    assert_eq!(expected("<other/>")[..3], ["{urn:t}member", "int", "byte"]);
    assert_eq!(expected(""), expected("<other/>"));
    assert_eq!(expected("<t:abstract/>"), ["{urn:t}member"]);
    assert_eq!(expected("<empty/>"), ["r"]);
    assert_eq!(expected("<empty r='' a=''/>"), ["r"]);
    assert!(expected("<int>x</int>").is_empty());
}

#[test]
fn reports_and_findings_serialize_as_the_json_report() {
    let report = validator(CLAUSES).validate_str(&message("<empty/><one>2</one>"));
    let mut written = Vec::new();
    report.write(ReportFormat::Json, &mut written).unwrap();
    let written: serde_json::Value = serde_json::from_slice(&written).unwrap();
    assert_eq!(serde_json::to_value(&report).unwrap(), written);
    let findings = serde_json::to_value(report.documents()[0].findings()).unwrap();
    assert_eq!(findings, written["documents"][0]["findings"]);
    assert_eq!(findings[0]["spec"], "XSD cvc-complex-type.4");
    assert_eq!(findings[0]["expected"], serde_json::json!(["r"]));
    assert!(findings[1].get("expected").is_none());
}

#[test]
fn a_rule_parses_from_its_name() {
    assert!(Rule::all().all(|rule| rule.to_string().parse().ok() == Some(rule)));
    let error = "schema-invalld".parse::<Rule>().unwrap_err().to_string();
    assert_eq!(error, r#"there is no rule "schema-invalld"; did you mean schema-invalid?"#);
}

#[test]
fn explain_takes_a_clause_as_niemcl_or_xerces_writes_it() {
    let explain = |name: &str| Run::of(program().args(["explain", name]));
    for (written, clause) in [
        ("XSD cvc-complex-type.2.4", "complex-type.2.4"),
        ("cvc-complex-type.2.4.a", "complex-type.2.4"),
        ("cvc-complex-type.2.4.d.1", "complex-type.2.4"),
        ("cvc-elt.1.a: Cannot find the declaration of element 'a'.", "elt.1"),
        ("cvc-maxLength-valid:", "maxLength-valid"),
        ("cvc-elt", "elt.4.2"),
        ("cvc-id.3", "identity-constraint.3"),
        ("cvc-type.3.1.3:", "pattern-valid"),
    ] {
        explain(written).expect(0, &format!("XSD cvc-{clause} (schema-invalid)"));
    }
    assert!(!explain("cvc-id").out.contains("identity"));
    assert_eq!(explain("cvc-elt.9").status, 2);
}

#[test]
fn the_items_of_a_key_do_not_each_copy_a_long_namespace() {
    let body = r#"<xs:element name="Root"><xs:complexType><xs:sequence><xs:element name="v" maxOccurs="2">
        <xs:simpleType><xs:list itemType="xs:QName"/></xs:simpleType></xs:element></xs:sequence></xs:complexType>
        <xs:unique name="U"><xs:selector xpath="v"/><xs:field xpath="."/></xs:unique></xs:element>"#;
    let builder = with_list().schema_str("t.xsd", &schema(body)).xsd(true);
    let validator = builder.limit(Limit::IdSize, 100_000).build().unwrap();
    let (namespace, items) = ("n".repeat(4000), "p:a ".repeat(1000));
    let value = format!(r#"<v xmlns:p="urn:{namespace}">{items}</v>"#);
    let report = validator.validate_str(&message(&value.repeat(2)));
    assert!(!has(&report, Rule::LimitExceeded), "{report}");
    assert_cites(&report, "identity-constraint.4.1");
}
