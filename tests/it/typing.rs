//! Type assignment and bindings where no generated schema goes.

use niemcl::{Builder, Report, Rule};

use crate::support::*;

const COLOR: &str =
    r#"<xs:simpleType name="Color">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>"#;

fn judge(builder: Builder, types: &str, body: &str) -> Report {
    builder
        .schema_str("t.xsd", &schema(&format!("{COLOR}{types}")))
        .build()
        .unwrap()
        .validate_str(&message(body))
}

#[test]
fn position_tells_an_element_from_the_wildcard_after_it() {
    let types = r#"<xs:element name="Root"><xs:complexType><xs:sequence>
        <xs:element name="c" type="t:Color" minOccurs="2" maxOccurs="2"/><xs:any processContents="skip" maxOccurs="unbounded"/>
        </xs:sequence></xs:complexType></xs:element>"#;
    assert_eq!(verdicts(&judge(with_list(), types, "<c>A</c><c>B</c><c>B</c>")), "+-");
}

#[test]
fn a_restriction_takes_a_prohibited_attribute_and_its_default_away() {
    let types = r#"<xs:complexType name="Wide"><xs:attribute name="c" type="t:Color" default="B"/></xs:complexType>
        <xs:complexType name="Narrow"><xs:complexContent><xs:restriction base="t:Wide"><xs:attribute name="c" use="prohibited"/></xs:restriction></xs:complexContent></xs:complexType>
        <xs:element name="W" type="t:Wide"/><xs:element name="N" type="t:Narrow"/>"#;
    assert_eq!(verdicts(&judge(with_list(), types, r#"<t:W/><t:N/><t:W c="A"/>"#)), "-+");
}

#[test]
fn an_extension_that_adds_no_particle_keeps_simple_content() {
    let types = r#"<xs:complexType name="N">{BOUND}<xs:simpleContent><xs:extension base="xs:integer"/></xs:simpleContent></xs:complexType>
        <xs:element name="E"><xs:complexType><xs:complexContent><xs:extension base="t:N"><xs:sequence/></xs:extension></xs:complexContent></xs:complexType></xs:element>"#;
    let builder = niemcl::Validator::builder().list_str("urn:l:a", "code\n7\n").show_bindings(true);
    assert_eq!(verdicts(&judge(builder, types, "<t:E>007</t:E>")), "+");
}

#[test]
fn the_last_redefinition_wins_in_any_order_of_arguments() {
    let redefine = |file: &str, inner: &str| {
        schema(&format!(
            r#"<xs:redefine schemaLocation="{file}"><xs:simpleType name="T">{inner}<xs:restriction base="t:T"/></xs:simpleType></xs:redefine>"#
        ))
    };
    let base = schema(
        r#"<xs:simpleType name="T"><xs:restriction base="xs:token"/></xs:simpleType><xs:element name="E" type="t:T"/>"#,
    );
    let files = [("mid.xsd", redefine("base.xsd", "")), ("top.xsd", redefine("mid.xsd", BOUND))];
    for [first, second] in [[0, 1], [1, 0]] {
        let builder = with_list()
            .file_str("base.xsd", &base)
            .schema_str(files[first].0, &files[first].1)
            .schema_str(files[second].0, &files[second].1);
        assert_eq!(verdicts(&builder.build().unwrap().validate_str(&message("<t:E>B</t:E>"))), "-");
    }
}

#[test]
fn a_redefined_group_holds_the_old_one_and_recurs_into_the_new() {
    let base = schema(
        r#"<xs:group name="G"><xs:sequence><xs:element name="old" type="t:Color"/></xs:sequence></xs:group>
        <xs:element name="Root"><xs:complexType><xs:group ref="t:G"/></xs:complexType></xs:element>"#,
    );
    let types = r#"<xs:redefine schemaLocation="base.xsd"><xs:group name="G"><xs:sequence><xs:group ref="t:G"/><xs:element name="new" type="t:Color"/>
        <xs:element name="more" minOccurs="0"><xs:complexType><xs:group ref="t:G"/></xs:complexType></xs:element></xs:sequence></xs:group></xs:redefine>"#;
    let body = "<old>A</old><new>A</new><more><old>A</old><new>B</new></more>";
    assert_eq!(verdicts(&judge(with_list().file_str("base.xsd", &base), types, body)), "+++-");
}

#[test]
fn a_sender_cannot_slip_a_value_past_its_binding() {
    let types = r#"<xs:element name="E" type="t:Color" nillable="true"/>"#;
    let body = r#"<t:E xsi:type="xs:string">B</t:E><t:E xsi:type="t:Gone">B</t:E><t:E xsi:nil="true">B</t:E>
        <t:E xmlns:s="http://release.niem.gov/niem/structures/4.0/" s:ref="x">B</t:E><t:E xmlns:s="urn:other" s:ref="x"/>"#;
    assert_eq!(verdicts(&judge(with_list(), types, body)), "-----");
}

#[test]
fn a_member_that_drops_its_union_s_binding_draws_a_warning() {
    let types = r#"<xs:simpleType name="U">{BOUND}<xs:union memberTypes="xs:int xs:token"/></xs:simpleType><xs:element name="E" type="t:U"/>"#;
    let report = judge(with_list(), types, r#"<t:E xsi:type="xs:token">B</t:E><t:E>B</t:E>"#);
    assert!(verdicts(&report) == "-" && has(&report, Rule::UnreachedType), "{report}");
}

#[test]
fn a_list_s_value_is_compared_whole() {
    let types = r#"<xs:element name="E">{BOUND}<xs:simpleType><xs:list itemType="xs:int"/></xs:simpleType></xs:element>"#;
    let builder =
        niemcl::Validator::builder().list_str("urn:l:a", "code\n1 2\n").show_bindings(true);
    assert_eq!(verdicts(&judge(builder, types, "<t:E> 1\n 2</t:E><t:E>01 2</t:E>")), "+-");
}

#[test]
fn a_missing_component_draws_one_warning() {
    let report = judge(
        with_list(),
        r#"<xs:element name="E" type="t:Colour"/><xs:element name="F" type="t:Colour"/>"#,
        "",
    );
    let helps: Vec<_> = report
        .findings()
        .filter(|finding| finding.rule == Rule::MissingComponent)
        .map(|finding| finding.help.clone().unwrap())
        .collect();
    assert!(
        helps.len() == 1
            && helps[0].contains("unchecked")
            && helps[0].ends_with("did you mean Color?"),
        "{report}"
    );
}

#[test]
fn every_kind_of_cycle_is_an_error() {
    for types in [
        r#"<xs:simpleType name="A"><xs:union memberTypes="t:A"/></xs:simpleType>"#,
        r#"<xs:simpleType name="A"><xs:list><xs:simpleType><xs:restriction base="t:A"/></xs:simpleType></xs:list></xs:simpleType>"#,
        r#"<xs:complexType name="A"><xs:complexContent><xs:extension base="t:A"/></xs:complexContent></xs:complexType>"#,
        r#"<xs:element name="A" substitutionGroup="t:A"/>"#,
        r#"<xs:group name="A"><xs:choice><xs:group ref="t:A"/></xs:choice></xs:group>"#,
    ] {
        let error =
            with_list().schema_str("t.xsd", &schema(types)).build().unwrap_err().to_string();
        assert!(error.starts_with("t.xsd:2:") && error.contains("circular"), "{error}");
    }
}

#[test]
fn help_names_the_types_that_were_compared() {
    let builder = niemcl::Validator::builder().list_str("urn:l:a", &codes("a", &["007"]));
    let report = judge(
        builder,
        r#"<xs:element name="E" type="xs:integer">{BOUND}</xs:element>"#,
        "<t:E>007</t:E>",
    )
    .to_string();
    assert!(report.contains(r#"the value is xs:integer and the column is xs:token, so they are compared as xs:string: "7" against "007""#), "{report}");
}

#[test]
fn lexical_forms_follow_xml_schema_exactly() {
    let pattern = r#"<xs:simpleType><xs:restriction base="xs:token"><xs:pattern value="AB|CD"/></xs:restriction></xs:simpleType>"#;
    let types = format!(
        r#"<xs:element name="Root"><xs:complexType><xs:choice><xs:element name="p">{pattern}</xs:element>
        <xs:element name="b" type="&binary;"/><xs:element name="n" type="xs:integer"/></xs:choice></xs:complexType></xs:element>"#
    );
    let text =
        format!("<!DOCTYPE xs:schema [<!ENTITY binary 'xs:base64Binary'>]>{}", schema(&types));
    let validator = with_list().schema_str("t.xsd", &text).xsd(true).build().unwrap();
    let cases = [
        ("<p>CD</p>", true),
        ("<p>ABX</p>", false),
        ("<b>QUJD\nRA==\n</b>", true),
        ("<b>QUJ</b>", false),
        ("<n>1000</n>", true),
        ("<n>1_000</n>", false),
        ("\u{A0}<n>1</n>", false),
    ];
    for (body, is_valid) in cases {
        let report = validator.validate_str(&message(body));
        assert_eq!(!has(&report, Rule::SchemaInvalid), is_valid, "{body}\n{report}");
    }
}

#[test]
fn declarations_from_one_entity_keep_their_own_bindings() {
    let declarations = r#"<xs:element name="Free"/><xs:element name="Bound">{BOUND}</xs:element>"#;
    let entity = declarations.replace("{BOUND}", BOUND);
    let text = format!("<!DOCTYPE xs:schema [<!ENTITY both '{entity}'>]>{}", schema("&both;"));
    let validator = with_list().schema_str("t.xsd", &text).build().unwrap();
    let report = validator.validate_str(&message("<t:Free>A</t:Free><t:Bound>B</t:Bound>"));
    assert_eq!(verdicts(&report), "-");
}

#[test]
fn a_default_in_a_schema_s_dtd_counts_for_bindings_and_for_full_validation() {
    let root = r#"<xs:element name="Root"><xs:complexType><xs:sequence>
        <xs:element name="c" type="t:Color"/></xs:sequence></xs:complexType></xs:element>"#;
    let doctype =
        r#"<!DOCTYPE xs:schema [<!ATTLIST xs:schema elementFormDefault CDATA "qualified">]>"#;
    let text = format!("{doctype}{}", schema(&format!("{COLOR}{root}")));
    let validator = with_list().schema_str("t.xsd", &text).xsd(true).build().unwrap();
    let report = validator.validate_str(&message("<t:c>B</t:c>"));
    assert_eq!(verdicts(&report), "-");
    assert!(!has(&report, Rule::SchemaInvalid), "{report}");
}

#[test]
fn a_foreign_attribute_does_not_stand_for_the_schema_s_own() {
    let types =
        r#"<xs:element xmlns:x="urn:x" x:name="Other" x:type="xs:token" name="E" type="t:Color"/>"#;
    assert_eq!(verdicts(&judge(with_list(), types, "<t:E>B</t:E>")), "-");
}

#[test]
fn a_schema_s_own_attribute_with_a_prefix_is_not_dropped_in_silence() {
    let report = judge(with_list(), r#"<xs:element name="E" xs:type="t:Color"/>"#, "<t:E>B</t:E>");
    assert!(report.to_string().contains("the attribute type has a prefix"), "{report}");
    assert!(has(&report, Rule::IgnoredConstruct));
}
