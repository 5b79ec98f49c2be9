//! The shape of a SOAP envelope, and what in it is judged or recorded.

use niemcl::{Report, Rule, UncheckedReason};

use crate::support::{PREFIXES, has, schema, with_list};

const SOAP_1_1: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_1_2: &str = "http://www.w3.org/2003/05/soap-envelope";
const BODY: &str = "<s:Body><t:V>A</t:V></s:Body>";
const SCHEMA: &str = r#"<xs:element name="V" type="t:T"/>
<xs:simpleType name="T">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>
<xs:element name="Signed"><xs:complexType><xs:sequence><xs:any minOccurs="0"/></xs:sequence><xs:anyAttribute/></xs:complexType></xs:element>"#;

fn envelope(version: &str, content: &str) -> String {
    format!(
        r#"<s:Envelope xmlns:s="{version}" xmlns:v2="{SOAP_1_2}" xmlns:o="urn:o" {PREFIXES}>{content}</s:Envelope>"#
    )
}

fn with_xsd(message: &str) -> Report {
    with_list()
        .schema_str("t.xsd", &schema(SCHEMA))
        .xsd(true)
        .build()
        .unwrap()
        .validate_str(message)
}

fn with_header(blocks: &str) -> Report {
    with_xsd(&envelope(SOAP_1_1, &format!("<s:Header>{blocks}</s:Header>{BODY}")))
}

#[test]
fn a_misshapen_envelope_is_invalid_only_with_xsd() {
    let lenient = with_list().schema_str("t.xsd", &schema(SCHEMA)).build().unwrap();
    for content in [
        format!("{BODY}{BODY}"),
        format!("{BODY}<s:Header/>"),
        format!("<s:Header/><s:Header/>{BODY}"),
        format!("<v2:Header/>{BODY}"),
        format!("<t:V>A</t:V>{BODY}"),
        format!("text{BODY}"),
        format!("<s:Header>text</s:Header>{BODY}"),
        "<s:Body>&lt;t:V>Z&lt;/t:V></s:Body>".to_owned(),
        "<s:Header/>".to_owned(),
    ] {
        let message = envelope(SOAP_1_1, &content);
        let report = with_xsd(&message);
        report.assert_invalid(Rule::SchemaInvalid);
        assert_eq!(
            (report.summary().errors, report.summary().invalid_structures),
            (1, 1),
            "{report}"
        );
        let report = lenient.validate_str(&message);
        assert!(report.is_valid(), "{report}");
        assert_eq!(report.is_complete(), !content.contains("text") && !content.contains("&lt;"));
    }
}

#[test]
fn only_soap_1_1_allows_elements_after_the_body() {
    let content = format!("{BODY}<o:Trailer/>");
    let report = with_xsd(&envelope(SOAP_1_1, &content));
    assert!(report.is_valid() && !report.is_complete(), "{report}");
    with_xsd(&envelope(SOAP_1_2, &content)).assert_invalid(Rule::SchemaInvalid);
}

#[test]
fn a_judged_header_does_not_stand_for_a_message() {
    let report = with_xsd(&envelope(SOAP_1_1, "<s:Header><t:V>A</t:V></s:Header><s:Body/>"));
    assert!(has(&report, Rule::NoBindings), "{report}");
}

#[test]
fn a_fault_is_complete_unless_its_detail_is_undeclared() {
    let fault = |detail| {
        let fault = format!(
            "<faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>{detail}</detail>"
        );
        with_xsd(&envelope(SOAP_1_1, &format!("<s:Body><s:Fault>{fault}</s:Fault></s:Body>")))
    };
    fault("<t:V>A</t:V>").assert_valid();
    assert!(fault("<t:V>A</t:V>").is_complete());
    assert_eq!(fault("<o:Why><o:A/></o:Why>").summary().unchecked, 1);
}

#[test]
fn an_undeclared_header_is_judged_by_its_xsi_type() {
    with_header(r#"<o:H xsi:type="t:T">Z</o:H>"#).assert_invalid(Rule::CodeNotInList);
    with_header(r#"<o:H xsi:type="xs:int">Z</o:H>"#).assert_invalid(Rule::SchemaInvalid);
    assert!(with_header(r#"<o:H xsi:type="t:T" s:mustUnderstand="1">A</o:H>"#).is_complete());
    let unknown = with_header(r#"<o:H xsi:type="o:T">Z</o:H>"#);
    assert!(unknown.is_valid() && !unknown.is_complete(), "{unknown}");
}

#[test]
fn a_strict_wildcard_without_a_schema_is_a_gap_only_in_a_header() {
    for signed in ["<t:Signed><o:C/></t:Signed>", r#"<t:Signed o:id="1"/>"#] {
        let report = with_header(signed);
        report.assert_valid();
        let gaps: Vec<_> = report.unchecked().iter().map(|gap| (gap.reason, gap.count)).collect();
        assert_eq!(gaps, [(UncheckedReason::Undeclared, 1)]);
        with_xsd(&envelope(SOAP_1_1, &format!("<s:Body>{signed}</s:Body>")))
            .assert_invalid(Rule::SchemaInvalid);
    }
    with_header("<t:Signed><t:Nothing/></t:Signed>").assert_invalid(Rule::SchemaInvalid);
}

#[test]
fn a_code_on_an_element_of_soap_is_recorded() {
    let plain = envelope(SOAP_1_1, &format!("<s:Header/>{BODY}"));
    for tag in ["<s:Envelope", "<s:Header", "<s:Body"] {
        let with = |attribute| with_xsd(&plain.replace(tag, &format!("{tag} {attribute}")));
        assert!(with(r#"o:Id="signed""#).is_complete());
        for attribute in [r#"t:hueCode="Z""#, r#"cli:codeListURI="urn:l:a""#] {
            assert_eq!(with(attribute).unchecked()[0].name, "attribute of SOAP envelope");
        }
    }
}

#[test]
fn a_declared_attribute_or_type_on_an_element_of_soap_is_recorded() {
    let attributes = r#"<xs:attribute name="ink" type="t:T"/><xs:attribute name="Id"/>"#;
    let validator =
        with_list().schema_str("t.xsd", &schema(&format!("{SCHEMA}{attributes}"))).build().unwrap();
    let is_complete = |attribute: &str| {
        let body = format!("<s:Body {attribute}><t:V>A</t:V></s:Body>");
        validator.validate_str(&envelope(SOAP_1_1, &body)).is_complete()
    };
    assert!(!is_complete("t:ink='Z'") && !is_complete("xsi:type='t:T'"));
    assert!(is_complete("t:Id='b' o:ink='Z' xsi:type='xs:anyType' s:encodingStyle='urn:e'"));
}
