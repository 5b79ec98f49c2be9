//! SDMX's schemes, components, constraints and external references.

use crate::support::{Folder, Run, catalog, message, sdmx, urn};

const MODEL: &str = "urn:sdmx:org.sdmx.infomodel.";
const AREA: &str = "datastructure.Dimension=X:D(1.0).AREA";
const FLOW_AREA: &str = "datastructure.Dataflow=X:F(1.0).AREA";

const GEO: &str = r#"<Codelist agencyID="X" id="GEO"><Code id="EU"/><Code id="DE"><Parent>EU</Parent></Code>
<Code id="DE1"><Parent>DE</Parent></Code><Code id="FR"><Parent>EU</Parent></Code><Code id="US"/></Codelist>"#;
const CONCEPTS: &str = r#"<ConceptScheme agencyID="X" id="C"><Concept id="AREA"><CoreRepresentation><Enumeration>
<Ref agencyID="X" id="GEO"/></Enumeration></CoreRepresentation></Concept><Concept id="AGE"/></ConceptScheme>"#;
const STRUCTURE: &str = r#"<DataStructure agencyID="X" id="D"><DataStructureComponents><DimensionList>
<Dimension><ConceptIdentity><Ref agencyID="X" maintainableParentID="C" id="AREA"/></ConceptIdentity></Dimension>
<Dimension id="TO"><LocalRepresentation><Enumeration><URN>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)</URN></Enumeration></LocalRepresentation></Dimension>
<TimeDimension><ConceptIdentity><Ref agencyID="X" maintainableParentID="C" id="AREA"/></ConceptIdentity><LocalRepresentation><TextFormat/></LocalRepresentation></TimeDimension>
</DimensionList></DataStructureComponents></DataStructure>
<Dataflow agencyID="X" id="F"><Structure><Ref agencyID="X" id="D"/></Structure></Dataflow>"#;

/// A folder in which each of `files` is a message in the subfolder `lists`.
fn folder_of(files: &[&str]) -> Folder {
    let folder = Folder::new();
    for (number, content) in files.iter().enumerate() {
        folder.write(&format!("lists/{number}.xml"), sdmx(content));
    }
    folder
}

fn lookup(folder: &Folder, options: &str, urn: &str) -> Run {
    folder.run(&format!("lookup {options} --format json {MODEL}{urn}"))
}

fn column(run: &Run, name: &str) -> String {
    let json = run.json();
    let entries = json["entries"].as_array().unwrap().iter();
    entries.map(|entry| entry[name].as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ")
}

/// The list's codes, and then the rule of each finding.
fn outcome(files: &[&str], urn: &str) -> String {
    let run = lookup(&folder_of(files), "--list lists", urn);
    let rules = run.err.lines().map(|line| line.rsplit_once('[').unwrap().1.trim_end_matches(']'));
    rules.fold(column(&run, "code"), |text, rule| format!("{text} !{rule}"))
}

fn constraint(id: &str, target: &str, body: &str) -> String {
    let (class, name) = if target == "D" { ("DataStructure", "D") } else { ("Dataflow", target) };
    format!(
        r#"<DataConstraint agencyID="X" id="{id}"><ConstraintAttachment><{class}>{MODEL}datastructure.{class}=X:{name}(1.0)</{class}></ConstraintAttachment>{body}</DataConstraint>"#
    )
}

fn region(is_included: bool, members: &[(&str, &str)]) -> String {
    let member = |(id, value): &(&str, &str)| {
        format!(r#"<KeyValue id="{id}"><Value>{value}</Value></KeyValue>"#)
    };
    let members: String = members.iter().map(member).collect();
    format!(r#"<CubeRegion include="{is_included}">{members}</CubeRegion>"#)
}

#[test]
fn schemes_are_lists() {
    let schemes = r#"<CategoryScheme agencyID="X" id="K"><Category id="A"><Category id="B"><Category id="A"/></Category></Category></CategoryScheme>
        <AgencyScheme agencyID="SDMX" id="AGENCIES"><Agency id="ECB"/><Agency id="BIS"/></AgencyScheme>"#;
    assert_eq!(outcome(&[schemes], "categoryscheme.CategoryScheme=X:K(1.0)"), "A A.B A.B.A");
    assert_eq!(outcome(&[schemes], "base.AgencyScheme=SDMX:AGENCIES(1.0)"), "ECB BIS");
    assert_eq!(outcome(&[CONCEPTS], "conceptscheme.ConceptScheme=X:C(1.0)"), "AREA AGE");
    folder_of(&[&format!("{schemes}{GEO}")]).run("lookup lists/0.xml").expect(0, "DE1");
}

#[test]
fn a_component_stands_for_its_list_in_another_file() {
    let files = [STRUCTURE, CONCEPTS, GEO];
    for urn in [AREA, FLOW_AREA, "conceptscheme.Concept=X:C(1.0).AREA"] {
        assert_eq!(outcome(&files, urn), "EU DE DE1 FR US");
    }
    for (files, urn, reason) in [
        (&files[..], "datastructure.TimeDimension=X:D(1.0).TIME_PERIOD", "text format"),
        (&files[..], "conceptscheme.Concept=X:C(1.0).AGE", "no representation"),
        (&files[..], "datastructure.Measure=X:D(1.0).AREA", "class Dimension"),
        (&files[..], "datastructure.Dimension=X:D(1.0).ARAE", "has no"),
        (&files[..2], AREA, "X:GEO(1.0)"),
        (&files[..1], AREA, "X:C(1.0)"),
    ] {
        folder_of(files).run(&format!("lookup --list lists {MODEL}{urn}")).expect(2, reason);
    }
}

#[test]
fn regions_narrow_the_list_or_draw_a_warning() {
    let only = |value| region(true, &[("AREA", value)]);
    let cascading = |how| only("DE").replace("<Value", &format!("<Value cascadeValues='{how}'"));
    let all_with_warning = "EU DE DE1 FR US !unapplied-constraint";
    for (body, expected) in [
        (cascading("true"), "DE DE1"),
        (cascading("excluderoot"), "DE1"),
        (only("D%") + &only("US"), "DE DE1 US"),
        (only("D%") + &region(false, &[("AREA", "DE1")]), "DE"),
        (only("%E%").replace("<KeyValue", "<KeyValue include='false'"), "FR US"),
        (region(true, &[("AREA", "FR"), ("TO", "US")]), "FR"),
        (region(false, &[("TO", "US")]), "EU DE DE1 FR US"),
        (
            only("FR") + &region(true, &[("AREA", "US"), ("TO", "US")]),
            "FR US !unapplied-constraint",
        ),
        (region(false, &[("AREA", "FR"), ("TO", "US")]), all_with_warning),
        (region(false, &[("AREA", "FX")]), all_with_warning),
        (region(true, &[("ARAE", "FR")]), all_with_warning),
        (only("FR").replace("include", "Include"), all_with_warning),
        (cascading("yes"), all_with_warning),
        ("<DataKeySet><Key><KeyValue id='AREA'/></Key></DataKeySet>".to_owned(), all_with_warning),
    ] {
        let files = [STRUCTURE, CONCEPTS, GEO, &constraint("R", "D", &body)];
        assert_eq!(outcome(&files, AREA), expected, "{body}");
    }
}

#[test]
fn a_dataflow_adds_its_constraints_and_actual_content_is_not_applied() {
    let of_structure = constraint("R", "D", &region(false, &[("AREA", "DE1")]));
    let of_flow = constraint("S", "F", &region(true, &[("AREA", "D%")]));
    let codes = |flow: &str, urn| outcome(&[STRUCTURE, CONCEPTS, GEO, &of_structure, flow], urn);
    assert_eq!(codes(&of_flow, AREA), "EU DE FR US");
    for (class, attribute, expected) in [
        ("DataConstraint", "", "DE"),
        ("DataConstraint", "role='Allowed'", "DE"),
        ("DataConstraint", "role='Actual'", "EU DE FR US"),
        ("ContentConstraint", "type='Allowed'", "DE"),
        ("ContentConstraint", "", "EU DE FR US"),
    ] {
        let flow = of_flow.replace("DataConstraint", class);
        let flow = flow.replacen(' ', &format!(" {attribute} "), 1);
        assert_eq!(codes(&flow, FLOW_AREA), expected, "{flow}");
    }
}

#[test]
fn a_finding_names_the_constraint_that_excludes_a_code() {
    let only_france = constraint("R", "D", &region(true, &[("AREA", "FR")]));
    let folder = folder_of(&[STRUCTURE, CONCEPTS, GEO, &only_france]);
    for (code, status, text) in [
        ("FR", 0, "none invalid"),
        ("US", 1, "excluded by the constraint X:R(1.0)"),
        ("XX", 1, "is not a code in GEO"),
    ] {
        folder.write(
            "m.xml",
            message(&format!(r#"<t:V cli:codeListURI="{MODEL}{AREA}">{code}</t:V>"#)),
        );
        folder.run("validate --deny-warnings --list lists m.xml").expect(status, text);
    }
}

#[test]
fn remove_prefix_takes_only_the_prefix_of_an_extension() {
    let base = GEO.replace("GEO", "BASE");
    let union = format!(
        r#"<Codelist agencyID="X" id="GEO"><CodelistExtension prefix="N_"><Codelist>{MODEL}codelist.Codelist=X:BASE(1.0)</Codelist></CodelistExtension><Code id="N_DX"/></Codelist>"#
    );
    let body = region(true, &[("AREA", "N_D%")]).replace("<KeyValue", "<KeyValue removePrefix='1'");
    let files = [STRUCTURE, CONCEPTS, &base, &union, &constraint("R", "D", &body)];
    assert_eq!(outcome(&files, AREA), "DE DE1 N_DX");
}

#[test]
fn a_wildcard_in_an_identifier_means_the_latest_version() {
    let version = |v| {
        format!(r#"<Codelist agencyID="X" id="L" version="{v}.0"><Code id="v{v}"/></Codelist>"#)
    };
    let lists = ["1.0", "1.2", "2.0"].map(version).concat();
    assert_eq!(outcome(&[&lists], "codelist.Codelist=X:L(1.0+.0)"), "v1.2");
    assert_eq!(outcome(&[&lists], "codelist.Codelist=X:L(1+.0.0)"), "v2.0");
    let structure = STRUCTURE.replacen(r#"id="D""#, r#"id="D" version="1.4.0""#, 1);
    let urn = "datastructure.Dimension=X:D(1.0+.0).TO";
    assert_eq!(outcome(&[&structure, GEO], urn), "EU DE DE1 FR US");
}

#[test]
fn a_structure_url_is_followed_if_it_is_local_or_mapped() {
    let stub = |class, id, url| {
        format!(
            r#"<{class} agencyID="X" id="{id}" isExternalReference="true" structureURL="{url}"/>"#
        )
    };
    let folder = folder_of(&[&stub("DataStructure", "D", "../d.xml")]);
    folder.write(
        "d.xml",
        sdmx(&format!("{STRUCTURE}{}", stub("Codelist", "GEO", "https://example.org/geo"))),
    );
    folder.write("geo.xml", sdmx(GEO));
    folder.write(
        "c.xml",
        crate::support::catalog(r#"<uri name="https://example.org/geo" uri="geo.xml"/>"#),
    );
    let urn = "datastructure.Dimension=X:D(1.0).TO";
    assert_eq!(
        column(&lookup(&folder, "--list lists --catalog c.xml", urn), "code"),
        "EU DE DE1 FR US"
    );
    folder.write("self.xml", sdmx(&stub("Codelist", "GEO", "self.xml")));
    folder.run("lookup self.xml").expect(2, "only an external reference");
}

#[test]
fn levels_and_annotations_are_columns() {
    let note = |text| {
        format!(
            "<Annotation><AnnotationType>NOTE</AnnotationType><AnnotationText>{text}</AnnotationText></Annotation>"
        )
    };
    let code = |id| format!("<Code>{MODEL}codelist.Code=X:L(1.0).{id}</Code>");
    let lists = format!(
        r#"<Codelist agencyID="X" id="L"><Code id="A"><Annotations>{}{}</Annotations></Code><Code id="B"/></Codelist>
        <Hierarchy agencyID="X" id="H"><Level id="top"/><HierarchicalCode id="a">{}<HierarchicalCode id="b">{}</HierarchicalCode></HierarchicalCode></Hierarchy>"#,
        note("x"),
        note("y"),
        code("A"),
        code("B")
    );
    let run = lookup(&folder_of(&[&lists]), "--list lists", "codelist.Hierarchy=X:H(1.0)");
    assert_eq!(column(&run, "level"), "top 2");
    assert_eq!(column(&run, "annotation-NOTE"), "x; y -");
}

#[test]
fn a_data_message_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("d.xml", sdmx("").replace("m:Structure", "m:GenericData"));
    folder.write("d.json", r#"{"dataSets": [], "structure": {}}"#);
    folder.run("lookup --list d.xml urn:x").expect(2, "an SDMX data message, which is not read");
    folder.run("lookup --list d.json urn:x").expect(2, "SDMX-JSON, which is not read");
    folder.write("a.xml", sdmx(GEO));
    folder.run("validate --list a.xml d.xml").expect(0, "this is an SDMX data message");
}

#[test]
fn a_code_that_is_excluded_only_for_a_time_stays() {
    let timed = region(false, &[("AREA", "US")]).replace("<Value", "<Value validTo='2001'");
    let files = [STRUCTURE, CONCEPTS, GEO, &constraint("R", "D", &timed)];
    assert_eq!(outcome(&files, AREA), "EU DE DE1 FR US !unapplied-constraint");
}

#[test]
fn select_takes_the_urn_of_a_component() {
    let only_france = constraint("R", "D", &region(true, &[("AREA", "FR")]));
    let folder = folder_of(&[&[STRUCTURE, CONCEPTS, GEO, &only_france].concat()]);
    let run = folder.run(&format!("lookup lists/0.xml --select {MODEL}{AREA} --format json"));
    assert_eq!(column(&run, "code"), "FR");
    let list = format!(
        "version = 1\n[[list]]\nuri = 'urn:l:a'\nfile = 'lists/0.xml'\nselect = '{MODEL}{AREA}'"
    );
    folder.write("niemcl.toml", list).write("m.xml", crate::support::values("#code", &["US"]));
    folder.run("validate m.xml").expect(1, "excluded by the constraint");
}

#[test]
fn the_urn_of_a_whole_structure_is_told_from_a_missing_list() {
    for urn in ["Dataflow=X:F(1.0)", "DataStructure=X:D(1.0)", "DataStructure=X:D(1.0).AREA"] {
        folder_of(&[STRUCTURE, GEO])
            .run(&format!("lookup --list lists {MODEL}datastructure.{urn}"))
            .expect(2, "Dimension=AGENCY:STRUCTURE(VERSION).ID");
    }
}

#[test]
fn the_files_that_a_bound_component_needs_are_not_unused() {
    let only_france = constraint("R", "F", &region(true, &[("AREA", "FR")]));
    let folder = folder_of(&[STRUCTURE, CONCEPTS, GEO, &only_france]);
    let bound = format!(
        r#"<xs:element name="Root" type="xs:token"><xs:annotation><xs:appinfo><clsa:SimpleCodeListBinding codeListURI="{MODEL}{FLOW_AREA}"/></xs:appinfo></xs:annotation></xs:element>"#
    );
    folder.write("s.xsd", crate::support::schema(&bound)).write("m.xml", message("FR"));
    let run = folder.run("validate --schema s.xsd --list lists m.xml");
    run.expect(0, "1 binding: all valid");
    assert!(!run.out.contains("unused-list"), "{}", run.out);
    folder.write("m.xml", message(&format!(r#"<t:V cli:codeListURI="{MODEL}{AREA}">US</t:V>"#)));
    let run = folder.run("validate --list lists m.xml");
    assert!(run.status == 0 && !run.out.contains("unused-list"), "{}", run.out);
}

#[test]
fn structures_may_be_given_as_text() {
    let only_france = constraint("R", "D", &region(true, &[("AREA", "FR")]));
    let text = sdmx(&[STRUCTURE, CONCEPTS, GEO, &only_france].concat());
    let urn = format!("{MODEL}{AREA}");
    for given_as in [urn.as_str(), "urn:l:a"] {
        let lists = niemcl::Validator::builder().list_str(given_as, &text).build_lists().unwrap();
        assert_eq!(lists.get(&urn).unwrap().len(), 1, "{given_as}");
    }
}

#[test]
fn a_hierarchy_of_2_1_takes_the_names_of_its_codes() {
    let by_alias = include_str!("../sdmx/structures-2.1.xml");
    let by_ref = by_alias.replace(
        r#"<s:CodelistAliasRef>G</s:CodelistAliasRef><s:CodeID><Ref id="DE"/></s:CodeID>"#,
        r#"<s:Code><Ref agencyID="X" maintainableParentID="GEO" id="DE"/></s:Code>"#,
    );
    assert_ne!(by_alias, by_ref);
    for text in [by_alias, &by_ref] {
        let run = Folder::new().write("a.xml", text).run("lookup a.xml --select H --format json");
        assert_eq!(column(&run, "definition"), "European Union Germany");
        assert_eq!(column(&run, "level"), "top low");
    }
    let lacking = by_alias.replace(r#"Code id="DE""#, r#"Code id="FR""#);
    let check = |text: &str| Folder::new().write("a.xml", text).run("check a.xml").out;
    assert!(check(&lacking).contains("is no code of"));
    assert!(
        !check(&lacking.replace(r#"isPartial="false""#, r#"isPartial="1""#))
            .contains("is no code of")
    );
}

fn allowing(code: &str) -> String {
    constraint("R", "D", &region(true, &[("AREA", code)]))
}

#[test]
fn the_constraint_of_an_option_wins_over_that_of_the_settings() {
    let folder = folder_of(&[&[GEO, CONCEPTS, STRUCTURE, &allowing("FR")].concat()]);
    folder.write("next.xml", sdmx(&allowing("DE")));
    for list in
        ["file = 'lists'".to_owned(), format!("file = 'lists/0.xml'\nuri = '{MODEL}{AREA}'")]
    {
        folder.write("niemcl.toml", format!("version = 1\n[[list]]\n{list}"));
        assert_eq!(column(&lookup(&folder, "", AREA), "code"), "FR");
        let run = lookup(&folder, "--list next.xml", AREA);
        assert_eq!(column(&run, "code"), "DE");
        run.expect(0, "this copy of the constraint X:R(1.0) is not used");
    }
}

#[test]
fn the_list_of_an_option_wins_where_another_extends_it() {
    let extended = format!(
        r#"<Codelist agencyID="X" id="E"><Code id="XX"/><CodelistExtension><Codelist>{}</Codelist></CodelistExtension></Codelist>"#,
        urn("GEO")
    );
    let folder = folder_of(&[&format!("{GEO}{extended}")]);
    folder.write("niemcl.toml", "version = 1\n[[list]]\nfile = 'lists'");
    folder.write("next.xml", sdmx(r#"<Codelist agencyID="X" id="GEO"><Code id="DE"/></Codelist>"#));
    let codes = |options| column(&lookup(&folder, options, "codelist.Codelist=X:E(1.0)"), "code");
    assert!(codes("").contains("FR"));
    assert!(codes("--list next.xml").contains("DE") && !codes("--list next.xml").contains("FR"));
}

#[test]
fn a_mapped_constraint_that_is_missing_draws_a_warning() {
    let folder = folder_of(&[STRUCTURE, CONCEPTS, GEO]);
    let entry = format!(r#"<uri name="{MODEL}registry.DataConstraint=X:R(1.0)" uri="r.xml"/>"#);
    folder.write("c.xml", catalog(&entry));
    let run = || lookup(&folder, "--list lists --catalog c.xml", AREA);
    run().expect(0, "this constraint is not applied, since r.xml does not exist");
    let version_2_0 = sdmx(&allowing("DE")).replace(
        "www.sdmx.org/resources/sdmxml/schemas/v3",
        "www.SDMX.org/resources/SDMXML/schemas/v2",
    );
    for unread in
        ["\n<?xml version='1.0'?><a/>", r#"{"data": {"dataConstraints": []}}"#, &version_2_0]
    {
        folder.write("r.xml", unread);
        run().expect(0, "this constraint is not applied, since r.xml");
    }
    folder.write("r.xml", sdmx(&allowing("DE")));
    assert_eq!(column(&run(), "code"), "DE");
}

#[test]
fn a_misspelled_type_switches_no_constraint_off_in_silence() {
    let warns = |attribute: &str| {
        let start = format!("<ContentConstraint {attribute}");
        let own = allowing("DE")
            .replace("<DataConstraint", &start)
            .replace("/DataConstraint", "/ContentConstraint");
        outcome(&[STRUCTURE, CONCEPTS, GEO, &own], AREA).contains("!unapplied-constraint")
    };
    assert!(warns("typ='Allowed'") && !warns("isFinal='true'"));
}
