//! Each limit refuses what is past it by name, and can be raised.

use std::io::Read;

use niemcl::{Limit, Rule};

use crate::support::*;

fn nested(open: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + &close.repeat(depth)
}

#[test]
fn each_limit_refuses_by_name_and_can_be_raised() {
    let folder = Folder::new();
    let long = "x".repeat(3000);
    folder
        .write("m.xml", values("#code", &["A"]))
        .write("a.csv", format!("code\nA\n{long}\n"))
        .write("t.xsd", schema(&format!("<!--{long}-->")));
    folder
        .write("deep.xml", nested("<a>", "</a>", 1025))
        .write("tag.xml", format!("<a b='{long}'/>"))
        .write("value.xml", values("#code", &[&long]));
    folder
        .write("entity.xml", format!("<!DOCTYPE a [<!ENTITY e '{long}'>]><a>&e;</a>"))
        .write("attributes.xml", "<a b='' c='' d=''/>");
    folder.write(
        "p.zip",
        zip(&[
            ("xml-catalog.xml", catalog(&format!("<!--{long}-->")).as_bytes()),
            ("a", b""),
            ("b", b""),
        ]),
    );
    for number in 0..4 {
        folder.write(
            &format!("c{number}.xml"),
            catalog(&format!(r#"<nextCatalog catalog="c{}.xml"/>"#, number + 1)),
        );
        folder.write(
            &format!("s{number}.xsd"),
            schema(&format!(r#"<xs:include schemaLocation="s{}.xsd"/>"#, number + 1)),
        );
    }
    let extending = |number: usize| {
        format!(
            r#"<Codelist agencyID="X" id="L{number}"><CodelistExtension><Codelist>{}</Codelist></CodelistExtension></Codelist>"#,
            urn(&format!("L{}", number + 1))
        )
    };
    folder.write(
        "e.xml",
        sdmx(&((0..4).map(extending).collect::<String>() + r#"<Codelist agencyID="X" id="L4"/>"#)),
    );
    folder.write("m.json", format!("{{\"a\": \"{long}\"}}"));
    folder.write("name.xml", format!("<a xmlns='urn:{long}'/>"));
    folder.write("k.xsd", crate::growth::nesting_schema(crate::growth::KEY_AND_KEYREF));
    folder.write("k.xml", crate::growth::nested_n(4, "<N id='a'/><N id='b'/><N id='c'/>"));
    let cases = [
        (Limit::NameSize, 2000, "validate name.xml"),
        (Limit::IdSize, 50, "validate --xsd --schema k.xsd k.xml"),
        (Limit::KeyDepth, 3, "validate --xsd --schema k.xsd k.xml"),
        (Limit::JsonSize, 2000, "validate m.json"),
        (Limit::Depth, 1024, "validate deep.xml"),
        (Limit::EntitySize, 2000, "validate entity.xml"),
        (Limit::TagSize, 2000, "validate tag.xml"),
        (Limit::ValueSize, 2000, "validate value.xml"),
        (Limit::Attributes, 2, "validate attributes.xml"),
        (Limit::ListSize, 2000, "validate --list urn:l:a=a.csv m.xml"),
        (Limit::SchemaSize, 2000, "validate --schema t.xsd m.xml"),
        (Limit::ZipSize, 2000, "check p.zip"),
        (Limit::ZipEntries, 2, "check p.zip"),
        (Limit::Chain, 3, "check c0.xml"),
        (Limit::Chain, 3, "check s0.xsd"),
        (Limit::Chain, 3, "check e.xml"),
    ];
    // Expansion has a test of its own, among those of captures.
    assert!(
        Limit::all()
            .filter(|&limit| limit != Limit::GzipRatio)
            .all(|limit| cases.iter().any(|case| case.0 == limit))
    );
    for (limit, value, args) in cases {
        let [low, high] =
            [value, 2 * value].map(|value| folder.run(&format!("{args} --limit {limit}={value}")));
        let said = |run: &Run| format!("{}{}", run.out, run.err);
        assert!(
            low.status != 0
                && said(&low).contains("limit-exceeded")
                && said(&low).contains(&format!("--limit {limit}=")),
            "{args}: {}",
            said(&low)
        );
        assert!(
            high.status != 2 && !said(&high).contains("limit-exceeded"),
            "{args}: {}",
            said(&high)
        );
    }
}

/// Test threads have small stacks, and this is an unoptimized build.
#[test]
fn no_depth_overflows_the_stack() {
    for depth in [1000, 20_000] {
        let group = format!(
            r#"<xs:complexType name="T">{}</xs:complexType>"#,
            nested("<xs:sequence>", "</xs:sequence>", depth)
        );
        let complex = format!("<ComplexValue>{}</ComplexValue>", nested("<a>", "</a>", depth));
        let builders = [
            with_list().schema_str("t.xsd", &schema(&group)),
            with_list().catalog_str("c.xml", &catalog(&nested("<group>", "</group>", depth))),
            with_list().list_str(
                "urn:l:b",
                &codes("b", &["B"]).replace("<SimpleValue>B</SimpleValue>", &complex),
            ),
            with_list().list_str(
                "urn:l:b",
                &genericode("CodeListSet", "b", &nested("<CodeListSet>", "</CodeListSet>", depth)),
            ),
            with_list().list_str(
                "urn:l:b",
                &sdmx(&format!(
                    r#"<Hierarchy id="H">{}</Hierarchy>"#,
                    nested("<HierarchicalCode>", "</HierarchicalCode>", depth)
                )),
            ),
            with_list()
                .list_str("urn:l:b", &format!(r#"{{"codeList":{}}}"#, nested("[", "]", depth))),
        ];
        for builder in builders {
            let is_refused = |builder: niemcl::Builder| match builder
                .build()
                .and_then(|validator| validator.check())
            {
                Ok(report) => has(&report, Rule::LimitExceeded),
                Err(error) => error.to_string().contains("limit-exceeded"),
            };
            assert_eq!(is_refused(builder.clone()), depth > 1024);
            assert!(!is_refused(builder.limit(Limit::Depth, 30_000)));
        }
    }
}

#[test]
fn text_that_nothing_binds_is_under_no_limit() {
    let validator =
        with_list().limit(Limit::ValueSize, 100).limit(Limit::TagSize, 1000).build().unwrap();
    for [open, close] in [["", ""], ["<![CDATA[", "]]>"], ["<!--", "-->"], ["<?p ", "?>"]] {
        let whole = message(&format!(
            "<t:File>{open}|{close}</t:File><t:V cli:codeListURI=\"urn:l:a\">B</t:V>"
        ));
        let (head, tail) = whole.split_once('|').unwrap();
        let stream =
            head.as_bytes().chain(std::io::repeat(b'Q').take(2_000_000)).chain(tail.as_bytes());
        let report = validator.validate_reader("m.xml", stream).unwrap();
        assert_eq!(verdicts(&report), "-");
        assert!(report.bindings().all(|binding| binding.line == 2 && binding.column > 2_000_000));
    }
}
