//! Messages that are long in two ways at once still get the right verdict, in a small report.

use niemcl::{Report, Rule, Validator};

use crate::support::*;

const UNIQUE: &str =
    r#"<xs:unique name="u"><xs:selector xpath=".//t:N"/><xs:field xpath="@k"/></xs:unique>"#;
const UNIQUE_CHILDREN: &str =
    r#"<xs:unique name="u"><xs:selector xpath="t:N"/><xs:field xpath="@k"/></xs:unique>"#;
pub const KEY_AND_KEYREF: &str = r#"
    <xs:unique name="u"><xs:selector xpath="t:N"/><xs:field xpath="@k"/></xs:unique>
    <xs:keyref name="r" refer="t:u"><xs:selector xpath="t:N"/><xs:field xpath="@to"/></xs:keyref>"#;

/// The element `N`, which holds more of itself, with these identity constraints.
pub fn nesting_schema(constraints: &str) -> String {
    schema(&format!(
        r#"<xs:element name="N"><xs:complexType>
             <xs:sequence><xs:element ref="t:N" minOccurs="0" maxOccurs="unbounded"/></xs:sequence>
             <xs:attribute name="k"/><xs:attribute name="to"/>
             <xs:attribute name="id" type="xs:ID"/><xs:attribute name="refs" type="xs:IDREFS"/>
             <xs:anyAttribute processContents="skip"/>
           </xs:complexType>{constraints}</xs:element>"#
    ))
}

pub fn nested_n(depth: usize, content: &str) -> String {
    format!("<N xmlns='urn:t'>{}{content}{}", "<N>".repeat(depth - 1), "</N>".repeat(depth))
}

fn judge(constraints: &str, message: &str) -> Report {
    let builder = Validator::builder().schema_str("t.xsd", &nesting_schema(constraints));
    builder.xsd(true).build().unwrap().validate_str(message)
}

#[test]
fn a_constraint_on_an_element_that_nests_finds_a_duplicate_once() {
    for constraint in [UNIQUE, UNIQUE_CHILDREN] {
        judge(constraint, &nested_n(900, "<N k='1'/><N k='2'/>")).assert_valid();
        let report = judge(constraint, &nested_n(900, "<N k='1'/><N k='1'/>"));
        report.assert_invalid(Rule::SchemaInvalid);
        assert_eq!(report.summary().errors, 1);
    }
}

#[test]
fn a_keyref_sees_the_keys_of_descendants_unless_two_have_one() {
    let inner = "<N><N k='1'/></N>";
    judge(KEY_AND_KEYREF, &nested_n(3, &format!("{inner}<N to='1'/>"))).assert_valid();
    judge(KEY_AND_KEYREF, &nested_n(3, &format!("{inner}{inner}<N to='1'/>")))
        .assert_invalid(Rule::SchemaInvalid);
}

#[test]
fn a_skipped_attribute_is_no_field() {
    let key = |field| {
        format!(r#"<xs:key name="k"><xs:selector xpath="."/><xs:field xpath="{field}"/></xs:key>"#)
    };
    let message = "<N xmlns='urn:t' k='1' other='1'/>";
    judge(&key("@k"), message).assert_valid();
    judge(&key("@other"), message).assert_invalid(Rule::SchemaInvalid);
}

#[test]
fn a_dangling_reference_among_very_many_has_its_line() {
    let ids: Vec<_> = (0..6000).map(|number| format!("i{number}")).collect();
    let declared: String = ids.iter().map(|id| format!("<N id='{id}'/>")).collect();
    let content = format!("<N refs='{}'/>\n<N refs='none'/>\n{declared}", ids.join(" "));
    let report = judge("", &nested_n(900, &content));
    let found: Vec<_> = report.findings().map(|f| (f.message.as_str(), f.place.line)).collect();
    assert_eq!(found, [(r#"no element has the ID "none""#, Some(2))]);
}

#[test]
fn a_finding_keeps_little_of_a_long_path_or_value() {
    let report = judge("", &nested_n(1000, "<Wrong/>"));
    let path = report.findings().find_map(|finding| finding.path.as_deref()).unwrap();
    assert!(path.starts_with("…/N[1]") && path.ends_with("/Wrong[1]") && path.len() < 2100);
    let report = with_list().build().unwrap().validate_str(&values("#code", &[&"x".repeat(9000)]));
    assert_eq!(report.findings().next().unwrap().values[0].value.chars().count(), 4097);
}
