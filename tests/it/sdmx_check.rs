//! What `check` demands of an SDMX message. `tests/sdmx/run` compares that with SDMX's schemas.

use crate::support::Folder;

const V2_1: &str = include_str!("../sdmx/structures-2.1.xml");
const V3_1: &str = include_str!("../sdmx/structures-3.1.xml");
const MODEL: &str = "urn:sdmx:org.sdmx.infomodel.";

fn v3_0() -> String {
    V3_1.replace("v3_1", "v3_0")
        .replace("<s:DataConstraint ", r#"<s:DataConstraint role="Allowed" "#)
}

/// A folder whose `a.xml` is `sound`, with `new` for each `old`.
#[track_caller]
fn changed(sound: &str, old: &str, new: &str) -> Folder {
    assert!(sound.contains(old), "{old}");
    let folder = Folder::new();
    folder.write("a.xml", sound.replace(old, new));
    folder
}

#[test]
fn sound_messages_pass_and_give_the_same_codes_in_each_version() {
    for sound in [V2_1, &v3_0(), V3_1] {
        let folder = Folder::new();
        folder.write("a.xml", sound).run("check a.xml --deny-warnings").expect(0, "0 errors");
        let lookup = |rest| {
            folder
                .run(&format!("lookup --list a.xml {MODEL}datastructure.Dataflow=X:F(1.0).{rest}"))
        };
        lookup("AREA DE").expect(0, "Germany");
        lookup("AREA US").expect(1, r#"excludes "US""#);
        lookup("TO US").expect(0, "United States");
        lookup("TO DE").expect(1, r#"excludes "DE""#);
    }
}

#[test]
fn check_holds_a_message_to_the_schema_and_the_information_model() {
    let parent = "<s:Parent>EU</s:Parent>";
    for (old, new, said) in [
        (r#"id="US""#, r#"id="U.S""#, r#"the id "U.S""#),
        (r#"id="US""#, r#"id="US" urn="urn:c""#, r#"the urn "urn:c""#),
        (r#""H" agencyID="X""#, r#""H" agencyID="1 X""#, "the agencyID"),
        (r#""1.2.0""#, r#""v1""#, "the version"),
        ("isPartial", "ispartial", r#"did you mean "isPartial"?"#),
        ("s:ValueList>", "s:ValueList><s:Valuelist/>", r#"did you mean "ValueList"?"#),
        ("<c:Name>Germany</c:Name>", "", "<s:Code> lacks <Name>"),
        ("<c:Name>Germany</c:Name>", "<s:Name>Germany</s:Name>", "wrong namespace"),
        (parent, &parent.repeat(2), "<s:Parent> is not allowed here"),
        ("<m:Test>true", "<m:Test>yes", "write true or false"),
        (">low<", ">mid<", "has no level"),
        (">low<", ">top<", "is not below"),
        (r#" hasFormalLevels="true""#, "", "lacks the attribute"),
        (r#"Attribute id="TO""#, r#"Attribute id="AREA""#, "an earlier part"),
        (r#"Concept id="TO""#, r#"Concept id="AREA""#, "duplicate-key"),
        ("2001-Q1", "2001-Q5", "2024-Q4"),
    ] {
        changed(V3_1, old, new).run("check a.xml").expect(1, said);
    }
    changed(V2_1, r#"class="Codelist""#, r#"class="Code""#).run("check a.xml").expect(1, "class");
    changed(&v3_0(), r#"role="Allowed""#, "").run("check a.xml").expect(1, "attribute role");
}

#[test]
fn a_misspelling_that_could_change_a_verdict_is_a_warning_in_use() {
    let geo = "codelist.Codelist=X:GEO(1.0)";
    let area = "datastructure.Dataflow=X:F(1.0).AREA";
    for (old, new, urn, said) in [
        (r#"isPartial="false""#, r#"ispartial="true""#, geo, r#"did you mean "isPartial"?"#),
        (
            "s:CategoryScheme>",
            "s:CategoryScheme><s:CodeList agencyID='X' id='B'/>",
            geo,
            "<CodeList>",
        ),
        (
            r#"<s:Concept id="TIME_PERIOD">"#,
            "<s:concept id='A'/><s:Concept id='T'>",
            geo,
            "<concept>",
        ),
        ("<s:ConstraintAttachment>", "<s:ConstraintAttachment><s:DataFlow/>", area, "attached to"),
        ("Dataflow=X:F(1.0)<", "Dataflow=X:F<", area, "attached to"),
    ] {
        changed(V3_1, old, new).run(&format!("lookup --list a.xml {MODEL}{urn}")).expect(0, said);
    }
    let closed = V3_1.replace("</s:DataConstraint>", "</s:Dataconstraint>");
    changed(&closed, "<s:DataConstraint ", "<s:Dataconstraint ")
        .run(&format!("lookup --list a.xml {MODEL}{area}"))
        .expect(0, "unapplied-constraint");
}

#[test]
fn an_enumeration_that_leads_nowhere_is_reported_once() {
    let folder = changed(V3_1, "GEO(1.0)</s:Enumeration>", "OTHER(1.0)</s:Enumeration>");
    let run = folder.run("check a.xml --deny-warnings");
    run.expect(1, "X:OTHER(1.0)");
    assert_eq!(run.out.matches("this Enumeration leads to no list").count(), 1);
    folder.write("b.csv", "code\nA\n");
    folder.run(&format!(
        "convert b.csv --to sdmx --uri {MODEL}codelist.Codelist=X:OTHER(1.0) -o b.xml"
    ));
    folder.run("check a.xml b.xml --deny-warnings").expect(0, "0 errors");
}

#[test]
fn a_message_of_only_constraints_is_checked() {
    let lists =
        &V3_1[V3_1.find("<s:Codelists>").unwrap()..V3_1.find("<s:DataConstraints>").unwrap()];
    changed(V3_1, lists, "").run("check a.xml --deny-warnings").expect(0, "0 errors");
    changed(&V3_1.replace(lists, ""), "isIncluded", "included")
        .run("check a.xml")
        .expect(1, "isIncluded");
}

#[test]
fn ids_that_repeat_across_branches_are_one_warning() {
    let code = |id, inner: &str| {
        format!(
            r#"<s:HierarchicalCode id="{id}"><s:Code>{MODEL}codelist.Code=X:GEO(1.0).US</s:Code>{inner}</s:HierarchicalCode>"#
        )
    };
    let with = |codes: &str| {
        changed(V3_1, "</s:Hierarchy>", &format!("{codes}</s:Hierarchy>")).run("check a.xml")
    };
    with(&(code("c", &code("b", "")) + &code("d", &code("a", ""))))
        .expect(0, "0 errors; 1 warning");
    with(&code("a", "")).expect(1, "an earlier HierarchicalCode");
}

#[test]
fn a_parent_may_start_with_a_digit_only_from_3_1() {
    let folder = Folder::new();
    folder.write("a.csv", "code,subclass-of\n1,\n11,1\n");
    let convert = |to| folder.run(&format!("convert a.csv --to {to} --uri urn:l:a -o a.xml"));
    convert("sdmx-3.0").expect(0, r#"allows no Parent "1""#);
    assert!(folder.read("a.xml").contains("/v3_0/structure"));
    folder.run("check a.xml --deny-warnings").expect(0, "0 errors");
    convert("sdmx").expect(0, "");
    folder.run("check a.xml --deny-warnings").expect(0, "0 errors");
    folder.run("lookup a.xml subclass-of=1").expect(0, "11");
    folder.write("a.xml", folder.read("a.xml").replace("v3_1", "v3_0"));
    folder.run("check a.xml").expect(1, r#"the Parent "1""#);
}
