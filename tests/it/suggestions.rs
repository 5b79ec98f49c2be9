//! What is suggested for a wrong value, and when one code is offered as the fix.

use niemcl::{Finding, Rule, Validator};

use crate::support::*;

fn finding(list: &str, value: &str) -> Finding {
    let validator = Validator::builder().list_str("urn:l:a", list).build().unwrap();
    let report = validator.validate_str(&values("#code", &[value]));
    report.findings().find(|finding| finding.rule == Rule::CodeNotInList).unwrap().clone()
}

#[test]
fn all_that_tie_are_named_in_short_and_long_lists() {
    for others in [0, 5000] {
        let filler: String = (0..others).map(|number| format!("{number:06},x\n")).collect();
        let found =
            finding(&format!("code,name\n13A,Assault\n13B,Battery\n13Q,Threat\n{filler}"), "X3Q");
        assert_eq!((found.suggestions, found.fix), (vec!["13Q".to_owned()], None));
        let found =
            finding(&format!("code,name\nK3A,Assault\nK3B,Battery\nK3Q,Threat\n{filler}"), "K3X");
        let help = r#"these are equally near: "K3A" (Assault), "K3B" (Battery), "K3Q" (Threat)"#;
        assert_eq!((found.help.as_deref(), found.fix), (Some(help), None));
    }
    let many: String = ('A'..='T').map(|letter| format!("13{letter}\n")).collect();
    let found = finding(&format!("code\n{many}"), "13X");
    assert!(found.suggestions.len() == 12 && found.help.unwrap().ends_with("and 8 more"));
}

#[test]
fn a_fix_needs_a_plain_cause_and_no_tie() {
    let list = "code,name,group\n007,Agent,g1\n09A,Murder,g4\nAB,Twin,g2\nAb,Twin,g2\nRED,Crimson,g3\n25361,Adoption,g3\n";
    for (value, fix) in [("7", "007"), ("9A", "09A"), ("red", "RED"), ("crimson", "RED")] {
        assert_eq!(finding(list, value).fix.as_deref(), Some(fix));
    }
    for (value, suggested) in [("ab", 2), ("Twin", 2), ("g1", 1), ("25362", 1)] {
        let found = finding(list, value);
        assert_eq!((found.suggestions.len(), found.fix), (suggested, None), "{value}");
        assert!(!found.help.unwrap().contains("did you mean"));
    }
}

#[test]
fn an_enumeration_names_its_ties_and_the_html_report_offers_only_a_fix() {
    let code = |code: &str, meaning: &str| {
        format!(
            r#"<xs:enumeration value="{code}"><xs:annotation><xs:documentation>{meaning}</xs:documentation></xs:annotation></xs:enumeration>"#
        )
    };
    let codes = code("13A", "Assault") + &code("13B", "Battery");
    let body = format!(
        r#"<xs:element name="Root"><xs:simpleType><xs:restriction base="xs:token">{codes}</xs:restriction></xs:simpleType></xs:element>"#
    );
    let folder = Folder::new();
    folder.write("t.xsd", schema(&body));
    let html = |value| {
        folder
            .write("m.xml", message(value))
            .run("validate --schema t.xsd --xsd m.xml --format html")
    };
    html("13X").expect(1, "&quot;13A&quot; (Assault), &quot;13B&quot; (Battery)");
    assert!(!html("13X").out.contains(r#"class="suggestion""#));
    html("13a").expect(1, r#"class="suggestion">13A"#);
}
