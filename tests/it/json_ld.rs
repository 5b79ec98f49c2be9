//! JSON-LD forms: each is applied, or is on the record. None passes a wrong code in silence, and
//! none gives an error for a right one.

use niemcl::{Report, Rule, Validator};

use crate::support::*;

const CONTEXT: &str = r#"{"t": "urn:t#", "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
"cli": "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/"}"#;

const PAIR: &str = r#"<xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:a">
<clsa:ElementCodeListBinding elementName="t:Make" columnName="make"/><clsa:ElementCodeListBinding elementName="t:Model" columnName="code"/>
</clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation>"#;

const COMPONENTS: &str = r#"<xs:element name="Root" type="t:Box"/><xs:element name="Box" type="t:Box"/>
<xs:complexType name="Box"><xs:sequence><xs:any minOccurs="0" maxOccurs="unbounded"/></xs:sequence><xs:attribute ref="t:tint"/></xs:complexType>
<xs:complexType name="Truck">{PAIR}<xs:complexContent><xs:extension base="t:Box"/></xs:complexContent></xs:complexType>
<xs:complexType name="Text"><xs:simpleContent><xs:extension base="xs:token"><xs:anyAttribute processContents="lax"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:simpleType name="Hue">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType>
<xs:element name="Car" type="t:Box">{PAIR}</xs:element>
<xs:element name="Make" type="xs:token"/><xs:element name="Model" type="t:Text"/><xs:element name="Note" type="t:Text"/>
<xs:element name="Color" type="t:Text">{BOUND}</xs:element><xs:element name="Plain" type="t:Hue"/>
<xs:attribute name="tint" type="t:Hue"/>"#;

/// A context, and the members of the root. `CODE` stands for a right or a wrong code.
type Form = (&'static str, &'static str);

#[rustfmt::skip]
const APPLIED: &[Form] = &[
    ("{}", r##""t:Car": {"@id": "#c", "@nest": {"t:Make": "M", "@nest": [{"t:Model": "CODE"}]}}"##),
    (r#"{"n": "@nest"}"#, r#""t:Box": {"n": {"t:tint": "CODE"}}"#),
    ("{}", r#""t:Box": {"@nest": {"@type": "t:Truck"}, "t:Make": "M", "t:Model": "CODE"}"#),
    (r#"{"h": "t:Make", "t:Box": {"@context": {"h": "t:Color"}}}"#, r#""t:Box": {"t:Root": {"h": "CODE"}}, "h": "Z""#),
    (r#"{"h": "t:Color", "t:Box": {"@context": {"@propagate": false, "h": "t:Make"}}}"#, r#""t:Box": {"h": "Z", "t:Root": {"h": "CODE"}, "h": "Z"}"#),
    (r#"{"h": "t:Make", "B": {"@id": "t:Box", "@context": {"h": "t:Color"}}}"#, r#""t:Box": {"@type": "B", "t:Box": {"h": "Z"}, "h": "CODE"}"#),
    (r#"{"B": {"@id": "t:Box", "@context": {"v": "@value"}}}"#, r#""@type": "B", "t:Color": {"v": "CODE"}"#),
    (r#"{"h": "t:Color"}"#, r#""@context": {"@propagate": false, "h": "t:Make"}, "t:Box": {"h": "CODE"}, "h": "Z""#),
    (r#"[{"@vocab": "urn:t#", "Color": "t:Make"}, {"Color": {}}]"#, r#""Color": "CODE""#),
    (r#"{"t:Color": {"@container": "@language"}}"#, r#""t:Color": {"en": "A", "de": ["CODE"]}"#),
    (r#"{"t:Color": {"@container": "@language"}}"#, r#""t:Color": {"en": "CODE", "de": null}"#),
    (r#"{"t:tint": {"@container": "@index"}}"#, r#""t:tint": {"i": "CODE"}"#),
    (r#"{"t:Car": {"@container": ["@index", "@set"]}}"#, r#""t:Car": {"i": {"t:Make": "M", "t:Model": "CODE"}}"#),
    (r#"{"t:Plain": {"@type": "@id"}}"#, r#""t:Plain": "CODE""#),
    (r#"{"$schema": "t:Color"}"#, r#""$schema": "CODE""#),
    ("{}", r#""t:Car": {"@context": {}, "@list": [{"t:Make": "M", "t:Model": "CODE"}]}"#),
    ("{}", r#""t:Car": {"t:Make": "M", "t:Model": "A", "t:Model": "CODE"}"#),
    ("{}", r#""t:Car": {"t:Make": "M", "t:Model": "CODE", "t:Model": "A"}"#),
    ("{}", r#""t:Car": {"t:Make": "M", "t:Model": {"@value": "A", "@value": "CODE"}}"#),
    ("{}", r#""t:Car": {"@id": "c"}, "@included": {"@id": "c", "t:Make": "M", "t:Model": "CODE"}"#),
    ("{}", r#""t:Car": {"@id": "c", "t:Make": "M"}, "t:Box": {"@id": "c", "t:Model": "CODE"}"#),
    ("{}", r#""t:Car": {"@id": "c", "t:Make": "M", "t:Model": "A"}, "t:Box": {"@id": "c", "t:Model": "CODE"}"#),
    ("{}", r#""t:Car": {"@id": "c", "t:Make": "M", "t:Model": "CODE", "t:Car": {"@id": "c"}}"#),
    ("{}", r#""t:Box": [{"@id": "c", "@type": "t:Truck"}, {"@id": "c", "t:Make": "M", "t:Model": "CODE"}]"#),
    ("{}", r#""t:Color": {"@id": "v"}, "t:Note": {"@id": "v", "rdf:value": "CODE"}"#),
    ("{}", r#""t:Car": {"t:Make": "M", "t:Model": {"@id": "v"}}, "t:Note": {"@id": "v", "t:TextLiteral": "CODE"}"#),
    ("{}", r#""t:Car": [{"@id": "c"}, {"@context": {"m": "t:Model"}, "@id": "c", "t:Make": "M", "m": "CODE"}]"#),
    (r#"{"t:Car": {"@type": "@id"}, "id": "@id", "@base": "http://e.example/m"}"#, r##""t:Car": "#c", "t:Box": {"id": "m#c", "t:Make": "M", "t:Model": "CODE"}"##),
    ("{}", r#""t:Color": {"@id": "v"}, "t:Note": {"@id": "./a/../v", "rdf:value": "CODE"}"#),
    ("{}", r#""t:Color": {"@id": "t:v"}, "t:Note": {"@id": "urn:t#v", "rdf:value": "CODE"}"#),
    ("{}", r#""t:Make": "M"}, "@graph": {"cli:codeListURI": "urn:l:a", "rdf:value": "CODE""#),
    ("{}", r#""t:Make": "M"}, "@included": {"@type": "t:Hue", "@value": "CODE""#),
    ("{}", r#""t:Car": {"@id": "c"}}, "@graph": {"@id": "c", "t:Make": "M", "t:Model": "CODE""#),
    ("{}", r#""t:Make": "M"}, "@graph": {"@type": "t:Truck", "@nest": {"t:Make": "M", "t:Model": "CODE"}"#),
];

/// Each with the name that it has on the record.
#[rustfmt::skip]
const RECORDED: &[(&str, Form)] = &[
    ("@id", ("{}", r#""t:Color": {"@id": "urn:elsewhere:CODE"}"#)),
    ("@id", ("{}", r#""t:Make": {"@id": "CODE"}"#)),
    ("@id", ("{}", r#""t:Car": {"t:Make": "M", "t:Model": {"@id": "CODE"}}"#)),
    ("@id", ("{}", r#""t:Car": {"@id": "c"}, "t:Box": {"@context": {"m": "t:Model"}, "@id": "c", "t:Make": "M", "m": "CODE"}"#)),
    ("@id", ("{}", r#""t:Note": [{"@id": "v", "cli:codeListURI": "urn:l:a"}, {"@id": "v", "rdf:value": "CODE"}]"#)),
    ("@nest", ("{}", r#""t:Car": {"t:Make": "M", "@nest": {"@context": {}, "t:Model": "CODE"}}"#)),
    ("@graph", ("{}", r#""t:Car": {"@graph": [{"t:Make": "M", "t:Model": "CODE"}]}"#)),
    ("@reverse", ("{}", r#""t:Make": "M", "t:Model": "CODE", "@reverse": {"t:Car": {"t:Note": "n"}}"#)),
    ("@reverse", (r#"{"of": {"@reverse": "t:Car"}}"#, r#""t:Model": "CODE", "of": {"t:Note": "n"}"#)),
    ("@container", (r#"{"t:Car": {"@container": "@index", "@index": "t:Model"}}"#, r#""t:Car": {"CODE": {"t:Make": "M"}}"#)),
    ("@container", (r#"{"t:Box": {"@container": "@type"}}"#, r#""t:Box": {"t:Truck": {"t:Make": "M", "t:Model": "CODE"}}"#)),
    ("@container", (r#"{"t:Box": {"@container": "@id"}}"#, r#""t:Box": {"c": {"t:Model": "CODE"}}"#)),
    ("@json", (r#"{"t:Color": {"@type": "@json"}}"#, r#""t:Color": {"any": "CODE"}"#)),
    ("@json", ("{}", r#""t:Box": {"@type": "@json", "@value": {"t:Color": "CODE"}}"#)),
    ("type coercion", (r#"{"t:Make": {"@type": "t:Hue"}}"#, r#""t:Make": "CODE""#)),
    ("type coercion", ("{}", r#""t:Note": {"rdf:value": {"@type": "t:Hue", "@value": "CODE"}}"#)),
    ("object as value", ("{}", r#""t:Note": {"rdf:value": {"t:Color": "CODE"}}"#)),
    ("keyword value", ("{}", r#""@index": {"t:Color": "CODE"}"#)),
    ("keyword value", ("{}", r#""@graph": ["CODE"]"#)),
    ("keyword value", ("{}", r#""t:Make": "M"}, "$schema": {"t:Color": "CODE""#)),
    ("repeated key", ("{}", r#""t:Car": {"t:Make": "M", "t:Model": "A", "t:Model": "BCODE", "t:Model": "A"}"#)),
    ("redefined IRI", (r#"{"t:Make": "t:Color"}"#, r#""t:Make": "CODE""#)),
    ("@protected", (r#"{"@protected": true, "h": "t:Color"}"#, r#""@context": {"h": "t:Make"}, "h": "CODE""#)),
    ("@new", (r#"{"@new": true}"#, r#""t:Make": "CODE""#)),
    ("@new", (r#"{"t:Make": {"@new": "t:Color"}}"#, r#""t:Make": "CODE""#)),
];

fn validator(xsd: bool) -> Validator {
    let lists = Validator::builder().list_str("urn:l:a", "code,make\nA,M\n");
    let schema = schema(&COMPONENTS.replace("{PAIR}", PAIR));
    lists.schema_str("t.xsd", &schema).show_bindings(true).xsd(xsd).build().unwrap()
}

fn judge(validator: &Validator, (context, members): Form, code: &str) -> Report {
    let (context, members) = (context.trim_matches(['[', ']']), members.replace("CODE", code));
    validator.validate_str(&format!(
        r#"{{"@context": [{CONTEXT}, {context}], "t:Root": {{{members}}}}}"#
    ))
}

#[test]
fn an_applied_form_finds_a_wrong_code_and_passes_a_right_one() {
    for validator in [validator(false), validator(true)] {
        for &form in APPLIED {
            let (right, wrong) = (judge(&validator, form, "A"), judge(&validator, form, "X"));
            let is_clean = right.is_valid() && right.is_complete() && right.summary().warnings == 0;
            assert!(is_clean, "{form:?}\n{right}");
            assert_eq!(verdicts(&wrong).matches('-').count(), 1, "{form:?}\n{wrong}");
        }
    }
}

#[test]
fn any_other_form_is_on_the_record_and_gives_no_error() {
    for validator in [validator(false), validator(true)] {
        for &(name, form) in RECORDED {
            let report = judge(&validator, form, "A");
            assert!(report.is_valid() && !report.is_complete(), "{form:?}\n{report}");
            assert!(
                report.unchecked().iter().any(|entry| entry.name == name),
                "{form:?}\n{report}"
            );
            assert!(has(&report, Rule::UncheckedContent), "{form:?}\n{report}");
        }
    }
}

#[test]
fn a_reference_of_a_simple_type_is_one_item() {
    let report = judge(&validator(false), ("{}", r#""t:Plain": {"@id": "CODE"}"#), "A");
    assert_eq!(report.summary().unchecked, 1, "{report}");
}

#[test]
fn an_array_at_the_top_is_judged_and_recorded() {
    let report = validator(false).validate_str(r#"[{"t:Color": "A"}, "X"]"#);
    assert_eq!(verdicts(&report), "+");
    assert!(report.is_valid() && !report.is_complete(), "{report}");
}

#[test]
fn joined_content_is_judged_once_and_reported_where_it_stands() {
    let references = r#"{"@id": "c"},"#.repeat(1000);
    let message = format!(
        r#"{{"t:Root": {{"t:Car": [{references} null]}},
"@included": [{{}}, {{"@id": "c", "t:Make": "M", "t:Model": "X"}}]}}"#
    );
    let report = validator(false).validate_str(&message.replace(", null", ""));
    assert_eq!(verdicts(&report), "-");
    let finding = report.findings().find(|finding| finding.rule == Rule::CodeNotInList).unwrap();
    assert_eq!((finding.place.line, finding.path.as_deref()), (Some(2), Some("/@included/1")));
}

#[test]
fn a_null_vocabulary_ends_the_one_before_it() {
    let form = (r#"[{"@vocab": "urn:t#"}, {"@vocab": null}]"#, r#""Color": "CODE""#);
    let report = judge(&validator(false), form, "X");
    assert!(report.is_valid() && has(&report, Rule::UndeclaredName), "{report}");
}
