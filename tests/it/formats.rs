//! What each kind of list means, through `lookup` and `diff`.

use niemcl::{CodeList, ColumnValue, Validator};

use crate::support::*;

fn read(text: &str, identifier: &str) -> CodeList {
    Validator::builder().list_str(identifier, text).build_lists().unwrap().get(identifier).unwrap()
}

fn column(list: &CodeList, name: &str) -> String {
    list.entries()
        .map(|entry| entry.get(name).unwrap_or("∅").to_owned())
        .collect::<Vec<_>>()
        .join(" ")
}

fn codelist(id: &str, inner: &str) -> String {
    format!(r#"<Codelist agencyID="X" id="{id}" version="1.0">{inner}</Codelist>"#)
}

fn extension(of: &str, prefix: &str, selection: &str) -> String {
    format!(
        r#"<CodelistExtension prefix="{prefix}"><Codelist>{}</Codelist>{selection}</CodelistExtension>"#,
        urn(of)
    )
}

#[test]
fn sdmx_selections_follow_the_hierarchy() {
    let base = codelist(
        "B",
        r#"<Code id="EU"/><Code id="DE"><Parent>EU</Parent></Code><Code id="DE1"><Parent>DE</Parent></Code><Code id="US"/>"#,
    );
    for (kind, member, codes, parents) in [
        ("In", r#"cascadeValues="true">DE"#, "p_DE p_DE1", "∅ p_DE"),
        ("In", r#"cascadeValues="excluderoot">EU"#, "p_DE p_DE1", "∅ p_DE"),
        ("Ex", r#"cascadeValues="True">DE"#, "p_EU p_US", "∅ ∅"),
        ("In", ">%E%", "p_EU p_DE p_DE1", "∅ p_EU p_DE"),
        ("Ex", ">D%1", "p_EU p_DE p_US", "∅ p_EU ∅"),
    ] {
        let selection = format!(
            "<{kind}clusiveCodeSelection><MemberValue {member}</MemberValue></{kind}clusiveCodeSelection>"
        );
        let list = read(
            &sdmx(&format!("{base}{}", codelist("A", &extension("B", "p_", &selection)))),
            &urn("A"),
        );
        assert_eq!(
            [column(&list, "code"), column(&list, "subclass-of")],
            [codes, parents],
            "{member}"
        );
    }
}

#[test]
fn own_codes_override_later_extensions_which_override_earlier_ones() {
    let named = |codes: &[&str], name: &str| {
        codes
            .iter()
            .map(|id| {
                format!(
                    r#"<Code id="{id}"><Name xml:lang="fr">fr</Name><Name>{name}</Name></Code>"#
                )
            })
            .collect::<String>()
    };
    let folder = Folder::new();
    let own =
        codelist("A", &(named(&["3"], "own") + &extension("B", "", "") + &extension("C", "", "")));
    folder
        .write("a.xml", sdmx(&(own + &codelist("B", &named(&["1", "2", "3"], "early")))))
        .write("c.xml", sdmx(&codelist("C", &named(&["2", "3"], "late"))));
    folder.write("xml-catalog.xml", catalog(&format!(r#"<uri name="{}" uri="c.xml"/>"#, urn("C"))));
    let entries = folder.run("lookup a.xml --select A --format json").json()["entries"].clone();
    assert_eq!(
        [0, 1, 2].map(|row| entries[row]["definition"].as_str().unwrap()),
        ["early", "late", "own"]
    );
    assert_eq!(entries[1]["definition@fr"], "fr");
    folder.run("lookup a.xml").expect(2, &urn("B"));
    folder
        .write("c.xml", sdmx(&codelist("C", &extension("C", "", ""))))
        .run("lookup a.xml --select A")
        .expect(2, "circular");
}

#[test]
fn opencodelist_numbers_keep_their_digits() {
    let rows =
        ["123456789012345678901234567890.123456789012345678901", "1.50", "1.5e3", "-25E-3", "null"]
            .map(|number| format!(r#"{{"n":{number}}}"#))
            .join(",");
    let text = format!(
        r#"{{"$opencodelist":"0.2.0","codeList":{{"columnSet":{{"columns":[{{"id":"n","type":"number"}}]}},"dataSet":{{"rows":[{rows}]}}}}}}"#
    );
    let list = read(&text, "urn:l:a");
    assert_eq!(
        column(&list, "n"),
        "123456789012345678901234567890.123456789012345678901 1.50 1500 -0.025 ∅"
    );
    let hits = |value: &str| list.lookup(&[ColumnValue::new("n", value)]).unwrap().entries().len();
    assert_eq!(["1.5", "123456789012345678901234567890.123456789012345678902"].map(hits), [1, 0]);
}

#[test]
fn a_meta_file_has_the_rows_beside_it_and_its_references_are_checked() {
    let list = |name: &str, more: &str| {
        format!(
            r#"{{"$opencodelist":"0.3.0","codeList":{{"identification":{{"shortName":"{name}","canonicalUri":"urn:l:{name}","canonicalVersionUri":"urn:l:{name}:1"}},
            "columnSet":{{"columns":[{{"id":"id","name":"Id","type":"integer"}}],"keys":[{{"id":"k","columnIds":["id"]}}]{more}}}}}}}"#
        )
    };
    let reference = r#","foreignKeys":[{"id":"f","columnIds":["id"],"keyRef":{"codeListRef":{"canonicalUri":"urn:l:b"},"keyId":"k"}}]"#;
    let folder = Folder::new();
    folder
        .write("a.meta.ocl", list("a", reference))
        .write("b.meta.ocl", list("b", ""))
        .write("b.csv", "id\n7\n");
    folder.run("lookup a.meta.ocl").expect(2, "a.csv does not exist");
    folder
        .write("a.csv", "id\n007\n")
        .run("check . --deny-warnings")
        .expect(0, "2 lists: 0 errors");
    folder.write("a.csv", "id\n8\n").run("check .").expect(1, r#""8" refers to no entry of b"#);
}

#[test]
fn a_genericode_value_without_its_simple_value_is_not_lost_in_silence() {
    let folder = Folder::new();
    folder
        .write("a.gc", codes("a", &["A"]).replace("<SimpleValue>A</SimpleValue>", "A"))
        .run("lookup a.gc")
        .expect(2, "not inside a SimpleValue");
}

#[test]
fn lookup_aligns_and_finds_descendants() {
    let folder = Folder::new();
    folder.write("a.csv", "code,subclass-of\n車,\ncar,車\nvan,car\nboat,\n<=5,\n");
    assert_eq!(
        folder.run("lookup a.csv 車 --descendants").out,
        "code  subclass-of\n----  -----------\n車\ncar   車\nvan   car\n"
    );
    folder.run("lookup a.csv <=5").expect(0, "<=5");
    folder.run("lookup a.csv Boat").expect(1, r#"did you mean "boat"?"#);
    folder.run("lookup a.csv cod=car").expect(2, r#"did you mean "code"?"#);
}

#[test]
fn diff_pairs_by_key_and_puts_removed_codes_first() {
    let diff = |old: &str, new: &str| {
        read(old, "urn:l:a").diff(&read(new, "urn:l:a"), &[]).unwrap().to_string()
    };
    let expected = "- code \"C\", name \"c\"\n+ code \"D\", name \"d\"\n~ code \"A\": name \"a\" → \"z\"\n1 removed, 1 added, 1 changed\n";
    assert_eq!(
        diff("code,name\nA,a\nB,1\nB,2\nC,c\n", "name,code\nd,D\n2,B\n1,B\nz,A\n"),
        expected
    );
    assert!(
        diff("make,model\nF,1\nF,2\n", "make,model\nF,1\nF,3\n")
            .ends_with("1 removed, 1 added, 0 changed\n")
    );
    assert_eq!(
        diff("code\n007\n", &codes("a", &["7"]).replace("token", "integer")),
        "no difference\n"
    );
    assert!(diff("code\nA\n", "code,name\nA,a\n").starts_with("columns added: \"name\""));
}
