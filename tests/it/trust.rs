//! A message never chooses how it is judged, and what goes unchecked is reported.

use niemcl::{Report, Rule, Severity};

use crate::support::*;

const CLI_4: &str =
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/";
const CLI_6: &str =
    r#"xmlns:c6="https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/""#;

fn judge(types: &str, body: &str) -> Report {
    let types = format!(r#"<xs:import namespace="{CLI_4}"/><xs:element name="Root"/>{types}"#);
    let builder = with_list()
        .list_str("urn:l:b", "code,name\nB,Bee\n007,Bond\n")
        .schema_str("t.xsd", &schema(&types));
    builder.build().unwrap().validate_str(&message(body))
}

fn errors(report: &Report) -> Vec<Rule> {
    let errors = report.findings().filter(|finding| finding.severity == Severity::Error);
    errors.map(|finding| finding.rule).collect()
}

#[test]
fn a_type_that_is_not_derived_changes_nothing() {
    let types = r#"<xs:simpleType name="S">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>
        <xs:complexType name="Orphan"><xs:complexContent><xs:extension base="t:Missing"/></xs:complexContent></xs:complexType>
        <xs:element name="P"><xs:complexType><xs:sequence><xs:element name="C" type="t:S"/></xs:sequence>
          <xs:attribute name="a" type="t:S"/></xs:complexType></xs:element>
        <xs:element name="V" type="xs:token"/>"#;
    for named in ["xs:string", "xs:anyType", "t:Orphan"] {
        let report = judge(types, &format!(r#"<t:P xsi:type="{named}" a="x"><C>x</C></t:P>"#));
        assert_eq!(verdicts(&report), "--", "{named}");
        assert!(has(&report, Rule::UnknownType), "{named}");
    }
    let as_number = r#"<t:V xsi:type="xs:integer" cli:codeListURI="urn:l:b">7</t:V>"#;
    assert_eq!(verdicts(&judge(types, as_number)), "-");
}

fn with_attributes(attributes: &str) -> String {
    format!(
        r#"<xs:element name="V"><xs:complexType><xs:simpleContent><xs:extension base="xs:token">
        {attributes}</xs:extension></xs:simpleContent></xs:complexType></xs:element>"#
    )
}

#[test]
fn the_fixed_value_is_the_one_judged() {
    let all_fixed = with_attributes(
        r##"<xs:attribute ref="cli:codeListURI" fixed="urn:l:b"/>
        <xs:attribute ref="cli:codeListColumnName" fixed="#code"/>
        <xs:attribute ref="cli:codeListConstrainingIndicator" fixed="true"/>"##,
    );
    let list_fixed = with_attributes(r#"<xs:attribute ref="cli:codeListURI" fixed="urn:l:b"/>"#);
    for types in [&all_fixed, &list_fixed] {
        for element in [
            r#"<t:V cli:codeListURI="urn:l:a">A</t:V>"#,
            r#"<t:V cli:codeListColumnName="name">Bee</t:V>"#,
            r#"<t:V cli:codeListConstrainingIndicator="false">x</t:V>"#,
        ] {
            let report = judge(types, element);
            assert_eq!(verdicts(&report), "-", "{element}");
            assert!(errors(&report).contains(&Rule::FixedBinding), "{report}");
            assert!(errors(&report).contains(&Rule::CodeNotInList), "{report}");
        }
        let same =
            r#"<t:V cli:codeListURI=" urn:l:b " cli:codeListConstrainingIndicator="1">B</t:V>"#;
        judge(types, same).assert_valid();
        let other_version = format!(r#"<t:V {CLI_6} c6:codeListURI="urn:l:a">A</t:V>"#);
        assert_eq!(verdicts(&judge(types, &other_version)), "-+");
    }
}

#[test]
fn each_version_makes_its_own_binding() {
    let element = format!(
        r#"<t:V {CLI_6} cli:codeListURI="urn:l:b" c6:codeListURI="urn:l:b"
            c6:codeListColumnName="name" c6:codeListConstrainingIndicator="false">Bee</t:V>"#
    );
    let report = judge("", &element);
    assert_eq!((verdicts(&report).as_str(), report.is_valid()), ("-+", false));
    let stray =
        format!(r#"<t:V {CLI_6} cli:codeListURI="urn:l:b" c6:codeListColumnName="name">B</t:V>"#);
    assert_eq!(errors(&judge("", &stray)), [Rule::MissingIdentifier]);
}

#[test]
fn a_column_or_indicator_without_its_prefix_is_a_lookalike() {
    for name in ["codeListColumnName", "codeListConstrainingIndicator", "t:codelistcolumnname"] {
        let report = judge("", &format!(r#"<t:V cli:codeListURI="urn:l:a" {name}="0">A</t:V>"#));
        assert!(has(&report, Rule::LookalikeBinding), "{name}");
    }
}

#[test]
fn a_value_whose_type_has_a_bound_part_is_reported() {
    let types = r#"<xs:simpleType name="S">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>
        <xs:simpleType name="U"><xs:union memberTypes="xs:date t:S"/></xs:simpleType>
        <xs:simpleType name="L"><xs:list itemType="t:U"/></xs:simpleType>
        <xs:element name="U" type="t:U"/><xs:element name="L" type="t:L"/><xs:attribute name="a" type="t:L"/>
        <xs:element name="Bound" type="t:U">{BOUND}</xs:element>"#;
    for body in ["<t:U>x</t:U>", "<t:L>x y</t:L>", r#"<t:Root t:a="x"/>"#] {
        assert!(has(&judge(types, body), Rule::UnreachedType), "{body}");
    }
    for body in ["<t:Bound>A</t:Bound>", r#"<t:U xsi:type="t:S">A</t:U>"#] {
        assert!(!has(&judge(types, body), Rule::UnreachedType), "{body}");
    }
}

#[test]
fn the_cap_on_undeclared_names_is_reported_once() {
    let types = r#"<xs:element name="V" type="xs:token">{BOUND}</xs:element>"#;
    let caps = |names: usize| {
        let body: String = (0..names).map(|number| format!("<t:Unknown{number}/>")).collect();
        judge(types, &body).findings().filter(|finding| finding.rule == Rule::CapReached).count()
    };
    assert_eq!([caps(1000), caps(3000)], [0, 1]);
}

#[test]
fn the_instance_attributes_can_be_referred_to() {
    let types = with_attributes(r#"<xs:attribute ref="xsi:nil"/><xs:attribute ref="xsi:type"/>"#);
    assert!(!has(&judge(&types, ""), Rule::MissingComponent));
}
