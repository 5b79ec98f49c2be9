//! The record of unchecked content: what goes on it, and how much it keeps.

use niemcl::{Builder, Report, Rule};

use crate::support::{has, message, schema, with_list};

const SCHEMA: &str = r#"
<xs:element name="Root"><xs:complexType><xs:sequence><xs:any processContents="lax" minOccurs="0" maxOccurs="unbounded"/></xs:sequence><xs:anyAttribute processContents="lax"/></xs:complexType></xs:element>
<xs:element name="Skip"><xs:complexType><xs:sequence><xs:any processContents="skip" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>
<xs:element name="BoundCode" type="xs:token">{BOUND}</xs:element>
<xs:element name="HueCode" type="xs:token" nillable="true"/>
<xs:element name="EyeCode"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>
<xs:element name="GroupCode"><xs:complexType><xs:sequence><xs:element ref="t:EyeCode"/></xs:sequence></xs:complexType></xs:element>
<xs:element name="Id" type="xs:ID"/>
<xs:attribute name="unitCode" type="xs:token"/>"#;

fn set() -> Builder {
    with_list().schema_str("t.xsd", &schema(SCHEMA))
}

fn judge(builder: Builder, body: &str) -> Report {
    builder.build().unwrap().validate_str(&message(body))
}

fn gaps(report: &Report) -> Vec<String> {
    let entries = report.unchecked().iter();
    entries
        .map(|gap| format!("{} {} {} {:?}", gap.reason, gap.name, gap.count, gap.examples))
        .collect()
}

#[test]
fn a_code_that_nothing_checks_is_recorded_with_three_examples() {
    let hues: String =
        ["a", " a ", "b", "c", "d"].map(|hue| format!("<t:HueCode>{hue}</t:HueCode>\n")).concat();
    let others = r#"<t:Root t:unitCode="m" sizeCode="L"/><t:HueCode xsi:nil="true"/>
        <t:BoundCode>A</t:BoundCode><t:GroupCode><t:EyeCode>A</t:EyeCode></t:GroupCode>"#;
    for xsd in [false, true] {
        let report = judge(set().xsd(xsd), &format!("{hues}{others}"));
        let expected = [
            r#"no-list t:HueCode 5 ["a", "b", "c"]"#,
            r#"no-list @t:unitCode 1 ["m"]"#,
            r#"no-list @sizeCode 1 ["L"]"#,
        ];
        assert_eq!(gaps(&report), expected);
        assert_eq!(report.unchecked()[0].place.line, Some(2));
        assert_eq!(report.documents()[0].unchecked_items().len(), 7);
        assert!(report.is_valid() && !report.is_complete() && report.summary().warnings == 0);
    }
}

#[test]
fn a_child_element_hides_no_code() {
    for name in ["EyeCode", "HueCode"] {
        let report = judge(set(), &format!("<t:{name}>Z<t:Id/></t:{name}>"));
        assert_eq!(gaps(&report), ["construct element-content 1 []"]);
        assert!(has(&report, Rule::UncheckedContent));
    }
}

#[test]
fn an_element_with_type_alternatives_is_recorded() {
    let alternative = r#"<xs:element name="Kind" type="xs:token"><xs:alternative type="xs:language"/></xs:element>"#;
    for xsd in [false, true] {
        let set = with_list().schema_str("t.xsd", &schema(&format!("{SCHEMA}{alternative}")));
        let report = judge(set.xsd(xsd), "<t:Kind>?</t:Kind>");
        assert_eq!(gaps(&report), ["construct xs:alternative of XSD 1.1 1 []"]);
    }
}

#[test]
fn an_external_list_is_recorded_and_leaves_the_message_complete() {
    let report =
        judge(set().external("urn:l:a").deny_unchecked(true), "<t:BoundCode>Z</t:BoundCode>");
    assert_eq!(gaps(&report), [r#"external-list t:BoundCode 1 ["Z"]"#]);
    assert!(report.is_valid() && report.is_complete());
}

#[test]
fn allowing_an_unresolved_list_does_not_make_its_values_checked() {
    let body = r#"<t:HueCode cli:codeListURI="urn:l:none">Z</t:HueCode>"#;
    let report = judge(set().allow(Rule::UnresolvedCodeList), body);
    assert_eq!(gaps(&report), [r#"no-list t:HueCode 1 ["Z"]"#]);
}

#[test]
fn without_a_schema_the_root_and_its_codes_are_recorded() {
    let report = judge(with_list(), "<t:Name>x</t:Name><t:HueCode>Z</t:HueCode>");
    assert_eq!(gaps(&report), ["undeclared {urn:t}Root 1 []", r#"no-list t:HueCode 1 ["Z"]"#]);
}

#[test]
fn a_message_that_is_cut_off_is_not_complete() {
    assert!(!judge(set(), "<t:HueCode>").is_complete());
}

#[test]
fn counts_stay_true_past_the_cap_on_names() {
    let body: String = (0..1500).map(|number| format!("<t:N{number}/>")).collect();
    let report: Report = [judge(set(), &body), judge(set(), &body)].into_iter().collect();
    assert_eq!((report.unchecked().len(), report.summary().unchecked), (1001, 3000));
    assert_eq!(gaps(&report)[1000], "undeclared (other names) 1000 []");
}

#[test]
fn payloads_are_judged_at_any_depth_each_with_its_own_ids() {
    let body = "<t:Id>a</t:Id><t:Skip><t:Root><t:Id>a</t:Id><t:Skip>\n<t:Box><t:BoundCode>Z</t:BoundCode></t:Box></t:Skip></t:Root></t:Skip><t:BoundCode>Y</t:BoundCode>";
    let report = judge(set().xsd(true), body);
    assert_eq!(gaps(&report), ["payload t:Root 1 []"]);
    assert!(has(&report, Rule::UncheckedContent) && report.summary().errors == 1);
    let report = judge(set().xsd(true).payloads(true), body);
    assert_eq!(gaps(&report), ["undeclared {urn:t}Box 1 []"]);
    let paths: Vec<_> = report.findings().filter_map(|found| found.path.as_deref()).collect();
    assert_eq!(
        paths,
        ["/t:Root/t:Skip[1]/t:Root[1]/t:Skip[1]/t:Box[1]/t:BoundCode[1]", "/t:Root/t:BoundCode[1]"]
    );
}

#[test]
fn deeply_nested_payloads_do_not_overflow_the_stack() {
    let body = format!(
        "{}<t:BoundCode>Z</t:BoundCode>{}",
        "<t:Skip>".repeat(5000),
        "</t:Skip>".repeat(5000)
    );
    let builder = set().xsd(true).payloads(true).limit(niemcl::Limit::Depth, 6000);
    judge(builder, &body).assert_invalid(Rule::CodeNotInList);
}

#[test]
fn a_child_key_hides_no_code_in_json() {
    let json = r#"{"@context": {"t": "urn:t#"}, "t:Root": {"t:HueCode": {"t:Id": "a"}}}"#;
    for xsd in [false, true] {
        let report = set().xsd(xsd).build().unwrap().validate_str(json);
        assert_eq!(gaps(&report), ["construct element-content 1 []"]);
    }
}

#[test]
fn a_code_with_mixed_content_is_recorded() {
    let any = schema(&format!(r#"{SCHEMA}<xs:element name="AnyCode"/>"#));
    for xsd in [false, true] {
        let set = with_list().schema_str("t.xsd", &any).xsd(xsd);
        let report = judge(set, "<t:AnyCode>Z<t:Id>a</t:Id></t:AnyCode>");
        assert_eq!(gaps(&report), ["no-list t:AnyCode 1 []"]);
    }
}

#[test]
fn an_attribute_whose_type_is_missing_is_recorded() {
    let owner = r#"<xs:element name="Root"><xs:complexType><xs:sequence><xs:element ref="t:Root" minOccurs="0"/></xs:sequence><xs:attribute name="kind" type="t:Gone"/></xs:complexType></xs:element>"#;
    for xsd in [false, true] {
        let set = with_list().schema_str("t.xsd", &schema(owner)).xsd(xsd);
        assert_eq!(gaps(&judge(set, "<t:Root kind='Z'/>")), ["construct {urn:t}Gone 1 []"]);
    }
}

#[test]
fn a_binding_that_does_not_constrain_is_recorded_if_its_column_is_unknown() {
    let binding = |column: &str| {
        format!(
            r#"<t:V cli:codeListURI="urn:l:a" cli:codeListColumnName="{column}" cli:codeListConstrainingIndicator="false">Z</t:V>"#
        )
    };
    let unknown = judge(with_list(), &binding("none"));
    assert!(gaps(&unknown).contains(&r#"no-list t:V 1 ["Z"]"#.to_owned()), "{unknown}");
    assert_eq!(gaps(&judge(with_list(), &binding("code"))).len() + 1, gaps(&unknown).len());
}
