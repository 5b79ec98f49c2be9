//! For each rule, and each specification's rule that it cites: an input that draws it, and the
//! nearest that does not.
//!
//! In a case's files and arguments, `«bad¦good»` stands for one text and then the other.

use std::collections::HashSet;

use niemcl::Rule;

use crate::support::*;

struct Case {
    /// The rule's name, and after a space any citation.
    expects: &'static str,
    args: String,
    files: Vec<(&'static str, String)>,
}

fn case(expects: &'static str, args: &str, files: &[(&'static str, &str)]) -> Case {
    Case {
        expects,
        args: args.to_owned(),
        files: files.iter().map(|&(name, text)| (name, text.to_owned())).collect(),
    }
}

fn choose(text: &str, is_bad: bool) -> String {
    let chosen =
        text.split(['«', '»']).enumerate().map(|(index, part)| match part.split_once('¦') {
            Some((bad, good)) if index % 2 == 1 => {
                if is_bad {
                    bad
                } else {
                    good
                }
            }
            _ => part,
        });
    chosen.collect()
}

impl Case {
    fn fires(&self, is_bad: bool) -> Result<String, String> {
        let folder = Folder::new();
        folder.write("a.csv", "code\nA\n");
        self.files.iter().for_each(|(name, text)| _ = folder.write(name, choose(text, is_bad)));
        let run = folder.run(&format!("{} --format json", choose(&self.args, is_bad)));
        let (rule, spec) = self.expects.split_once(' ').unwrap_or((self.expects, ""));
        let report = serde_json::from_str(&run.out).unwrap_or_default();
        let is_it = |finding: &&serde_json::Value| {
            finding["rule"] == rule && (spec.is_empty() || finding["spec"] == spec)
        };
        let said = format!("{}{}", run.out, run.err);
        assert!(
            is_bad || run.status != 2,
            "{}: the good input does not run:\n{said}",
            self.expects
        );
        if json_findings(&report).iter().any(is_it) || run.err.contains(&format!("[{rule}]")) {
            Ok(said)
        } else {
            Err(said)
        }
    }
}

const ROOT: &str = r#"<xs:element name="Root"/>"#;

fn message_cases() -> Vec<Case> {
    let listed = |expects, list: &str, message: &str| {
        case(expects, "validate --list urn:l:a=a.csv m.xml", &[("a.csv", list), ("m.xml", message)])
    };
    let plain = |expects, body: &str| listed(expects, "code\nA\n", &message(body));
    let typed = |expects, list: &str, types: &str, body: &str| {
        case(
            expects,
            "validate --schema t.xsd --list urn:l:a=a.csv m.xml",
            &[
                ("a.csv", list),
                ("t.xsd", &schema(&format!("{ROOT}{types}"))),
                ("m.xml", &message(body)),
            ],
        )
    };
    let bound = |expects, body: &str| {
        typed(
            expects,
            "code\nA\n",
            r#"<xs:element name="Color" type="xs:token">{BOUND}</xs:element>"#,
            body,
        )
    };
    let range = |expects, of: &str, value: &str| {
        let element = format!(
            r##"<t:V cli:codeListURI="urn:l:a" cli:codeListColumnName="#range" xsi:type="xs:{of}">{value}</t:V>"##
        );
        typed(expects, "minimum-inclusive\n2000\n", "", &element)
    };
    vec![
        case(
            "unchecked-content",
            "validate --schema t.xsd --deny-unchecked m.xml «¦--bind {urn:t}ColorCode=a.csv»",
            &[
                (
                    "t.xsd",
                    &schema(&format!(r#"{ROOT}<xs:element name="ColorCode" type="xs:token"/>"#)),
                ),
                ("m.xml", &message("<t:ColorCode>A</t:ColorCode>")),
            ],
        ),
        typed(
            "fixed-binding",
            "code\nA\n",
            r#"<xs:import namespace="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/"/>
            <xs:element name="V"><xs:complexType mixed="true"><xs:attribute ref="cli:codeListURI" fixed="urn:l:a"/></xs:complexType></xs:element>"#,
            r#"<t:V cli:codeListURI="urn:l:«b¦a»">A</t:V>"#,
        ),
        bound(
            "cap-reached",
            &format!("«{}¦»", (0..1100).map(|n| format!("<t:X{n}/>")).collect::<String>()),
        ),
        listed("code-not-in-list NIEM 4-16", "code\nA\n", &values("#code", &["«a¦A»"])),
        plain("unresolved-code-list NIEM 4-16", r#"<t:V cli:codeListURI="urn:l:«b¦a»">A</t:V>"#),
        listed("unknown-column NIEM 4-16", "code\nA\n", &values("«Code¦code»", &["A"])),
        case(
            "wrong-identifier NIEM 4-18",
            "validate --catalog c.xml m.xml",
            &[
                ("c.xml", &catalog(r#"<uri name="urn:l:a" uri="a.gc"/>"#)),
                ("a.gc", &codes("«b¦a»", &["A"])),
                ("m.xml", &values("#code", &["A"])),
            ],
        ),
        case(
            "unresolved-context",
            "validate --schema t.xsd m.json",
            &[
                ("t.xsd", &schema(ROOT)),
                (
                    "m.json",
                    r#"{"@context": «"https://example.org/c"¦{"t": "urn:t"}», "t:Root": {}}"#,
                ),
            ],
        ),
        case(
            "invalid-settings",
            "validate m.xml",
            &[("niemcl.toml", "version = 1\n«xds¦xsd» = false"), ("m.xml", &message(""))],
        ),
        listed("cell-formatting", "code\n101«²¦»\n", &values("#code", &["101"])),
        range("unordered-range NIEM 4-17", "«gYear¦integer»", "2024"),
        range("text-range NIEM 4-17", "«token¦integer»", "2024"),
        listed(
            "unreadable-cell NIEM 4-17",
            "minimum-inclusive\n1\n\"2«,¦.»5\"\n",
            &values("#range", &["3"]),
        ),
        plain("no-bindings", r#"<t:V «¦cli:codeListURI="urn:l:a"»>A</t:V>"#),
        plain("lookalike-binding", r#"<t:V «t¦cli»:codeListURI="urn:l:a">A</t:V>"#),
        bound("element-content", "<t:Color>«<t:X/>¦A»</t:Color>"),
        typed(
            "not-nillable",
            "code\nA\n",
            r#"<xs:element name="C" nillable="«false¦true»">{BOUND}</xs:element>"#,
            r#"<t:C xsi:nil="true"/>"#,
        ),
        bound("unknown-type", r#"<t:Color xsi:type="xs:«string¦NCName»">A</t:Color>"#),
        bound("undeclared-name", "<t:«Colour¦Color» />"),
        typed(
            "undeclared-name",
            "code\nA\n",
            r#"<xs:attribute name="c">{BOUND}</xs:attribute><xs:element name="E"><xs:complexType><xs:attribute ref="t:c"/></xs:complexType></xs:element>"#,
            r#"<t:E «¦t:»c="A"/>"#,
        ),
        plain(
            "invalid-cli-content NIEM 4-1",
            r#"<t:V cli:codeListURI="urn:l:a" cli:codeListConstrainingIndicator="«no¦0»">A</t:V>"#,
        ),
        plain("relative-identifier NIEM 4-2", r#"<t:V cli:codeListURI="urn:l:a«#x¦»">A</t:V>"#),
        plain(
            "missing-identifier NIEM 4-3",
            r#"<t:V cli:codeListColumnName="code" «¦cli:codeListURI="urn:l:a"»>A</t:V>"#,
        ),
        plain(
            "missing-identifier NIEM 4-4",
            r#"<t:V cli:codeListConstrainingIndicator="1" «¦cli:codeListURI="urn:l:a"»>A</t:V>"#,
        ),
        case(
            "schema-invalid",
            "validate --xsd --schema t.xsd m.xml",
            &[
                ("t.xsd", &schema(r#"<xs:element name="Root" type="xs:int"/>"#)),
                ("m.xml", &message("«x¦1»")),
            ],
        ),
        case(
            "not-in-enumeration",
            "validate --schema t.xsd m.xml",
            &[
                (
                    "t.xsd",
                    &schema(
                        r#"<xs:element name="Root"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>"#,
                    ),
                ),
                ("m.xml", &message("«B¦A»")),
            ],
        ),
        case("unreadable-file", "validate «gone¦m».xml", &[("m.xml", "<a/>")]),
        plain("not-well-formed", "<t:V«¦/»>"),
        case("limit-exceeded", "validate --limit depth=«1¦2» m.xml", &[("m.xml", "<a><b/></a>")]),
        listed(
            "external-entity",
            "code\nA\n",
            "<!DOCTYPE a [<!ENTITY e «SYSTEM¦» 'a.csv'>]><a>&e;</a>",
        ),
        listed("guessed-encoding", "code\nA\n", "<?xml version='1.0' encoding='UTF-«16¦8»'?><a/>"),
        listed("ignored-dtd", "code\nA\n", "<!DOCTYPE a «SYSTEM 'a.dtd'¦»><a/>"),
        case(
            "unused-list",
            "validate --list a.gc «--list b.gc ¦»m.xml",
            &[
                ("a.gc", &codes("a", &["A"])),
                ("b.gc", &codes("a", &["B"])),
                ("m.xml", &values("#code", &["A"])),
            ],
        ),
    ]
}

fn schema_cases() -> Vec<Case> {
    let whole =
        |expects, text: &str| case(expects, "check t.xsd --list urn:l:a=a.csv", &[("t.xsd", text)]);
    let of = |expects, body: &str| whole(expects, &schema(body));
    let binding = |kind: &str, attributes: &str, inner: &str| {
        format!(
            "<xs:annotation><xs:appinfo><clsa:{kind}CodeListBinding {attributes}>{inner}</clsa:{kind}CodeListBinding></xs:appinfo></xs:annotation>"
        )
    };
    let simple = |attributes: &str| {
        format!(
            r#"<xs:element name="E" type="xs:token">{}</xs:element>"#,
            binding("Simple", attributes, "")
        )
    };
    let complex = |child: &str| {
        binding(
            "Complex",
            r#"codeListURI="urn:l:a""#,
            &format!(r#"<clsa:ElementCodeListBinding elementName="t:{child}"/>"#),
        )
    };
    let children = r#"<xs:element name="A"/><xs:element name="B"/><xs:complexType name="T"><xs:sequence><xs:element ref="t:A"/></xs:sequence></xs:complexType>"#;
    let bound_element = schema(r#"<xs:element name="E">{BOUND}</xs:element>"#);
    let import = r#"<xs:import namespace="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/"/>"#;
    let defaulted = |list: &str| {
        format!(
            r#"{import}<xs:attributeGroup name="G"><xs:attribute ref="cli:codeListURI" fixed="{list}"/></xs:attributeGroup>"#
        )
    };
    let cataloged = |expects, entries: &str| {
        case(
            expects,
            "check xml-catalog.xml",
            &[("xml-catalog.xml", &catalog(entries)), ("d/b.csv", "code\nB\n")],
        )
    };
    let manifest = r#"<c:Catalog xmlns:c="http://reference.niem.gov/niem/resource/mpd/catalog/3.0/"><c:XMLCatalog c:pathURI="xml-catalog.xml"/></c:Catalog>"#;
    vec![
        of(
            "invalid-schema",
            r#"<xs:element name="A" substitutionGroup="t:B"/><xs:element name="B" «substitutionGroup="t:A"¦»/>"#,
        ),
        case(
            "unresolved-schema",
            "check t.xsd",
            &[
                ("t.xsd", &schema(r#"<xs:include schemaLocation="«gone¦u».xsd"/>"#)),
                ("u.xsd", &schema("")),
            ],
        ),
        of("shadowed-schema", r#"<xs:element name="A"/><xs:element name="«A¦B»"/>"#),
        of("missing-component", r#"<xs:element name="A" type="xs:«tokn¦token»"/>"#),
        of(
            "ignored-construct",
            r#"<xs:element name="A">«<xs:alternative type="xs:int"/>¦»</xs:element>"#,
        ),
        whole(
            "missing-conformance-target NIEM 3-1",
            &bound_element.replace("#SchemaDocument", "#«Other¦Schema»Document"),
        ),
        whole(
            "false-conformance-claim NIEM 6-2",
            &bound_element.replace("#SchemaDocument", "#«GenericodeCodeList¦Schema»Document"),
        ),
        whole("lookalike-binding", &bound_element.replace("clsa:Simple", "«t¦clsa»:Simple")),
        of(
            "invalid-clsa-content NIEM 4-6",
            &simple(r#"codeListURI="urn:l:a" column«n¦N»ame="code""#),
        ),
        of("relative-identifier NIEM 4-8", &simple(r#"codeListURI="«a.csv¦urn:l:a»""#)),
        whole(
            "misplaced-binding NIEM 4-7",
            &bound_element.replace("xs:appinfo", "xs:«documentation¦appinfo»"),
        ),
        of(
            "misplaced-binding NIEM 4-9",
            r#"<xs:«group¦complexType» name="G">{BOUND}</xs:«group¦complexType»>"#,
        ),
        of(
            "misplaced-binding NIEM 4-10",
            &format!(
                r#"{children}<xs:«attribute¦element» name="E">{}</xs:«attribute¦element»>"#,
                complex("A")
            ),
        ),
        of(
            "unreachable-element",
            &format!(
                r#"{children}<xs:element name="E" type="t:T">{}</xs:element>"#,
                complex("«B¦A»")
            ),
        ),
        of(
            "unintended-column",
            &format!(
                r#"{children}<xs:element name="E" type="t:T">{}</xs:element>"#,
                complex(r#"A«"/><clsa:ElementCodeListBinding elementName="t:A¦»"#)
            ),
        ),
        of(
            "element-content",
            &format!(
                r#"{children}<xs:element name="E" type="«t:T¦xs:token»">{BOUND}</xs:element>"#
            ),
        ),
        of(
            "unreadable-cell NIEM 4-17",
            r#"<xs:element name="E" type="xs:«integer¦token»">{BOUND}</xs:element>"#,
        ),
        of(
            "unreached-type",
            r#"<xs:simpleType name="M">{BOUND}<xs:restriction base="xs:token"/></xs:simpleType><xs:simpleType name="U">«¦{BOUND}»<xs:list itemType="t:M"/></xs:simpleType>"#,
        ),
        of(
            "enumeration-drift",
            r#"<xs:element name="H">{BOUND}</xs:element><xs:element name="M" substitutionGroup="t:H"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="«Z¦A»"/></xs:restriction></xs:simpleType></xs:element>"#,
        ),
        of("unresolved-code-list", &defaulted("urn:l:«gone¦a»")),
        of("relative-identifier NIEM 4-2", &defaulted("«a.csv¦urn:l:a»")),
        cataloged("invalid-catalog", r#"<uri name="urn:l:a" «url¦uri»="a.csv"/>"#),
        cataloged("dangling-reference", r#"<uri name="urn:l:a" uri="«gone¦a».csv"/>"#),
        cataloged("remote-target", r#"<uri name="urn:l:a" uri="«https://example.org/¦»a.csv"/>"#),
        cataloged(
            "shadowed-entry",
            r#"<uri name="urn:l:a" uri="a.csv"/><uri name="urn:l:«a¦b»" uri="d/b.csv"/>"#,
        ),
        cataloged("path-spelling", r#"<uri name="urn:l:a" uri="d«\¦/»b.csv"/>"#),
        case(
            "no-manifest",
            "check «p¦q»",
            &[
                ("p/xml-catalog.xml", &catalog("")),
                ("q/xml-catalog.xml", &catalog("")),
                ("q/mpd-catalog.xml", manifest),
            ],
        ),
        case(
            "unchecked-file",
            "check q«¦/t.xsd»",
            &[("q/t.xsd", &schema("")), ("q/inner.zip", "")],
        ),
        case(
            "ambiguous-schema",
            "validate --iepd q m.xml",
            &[
                ("q/t.xsd", &schema(r#"<xs:element name="Root"/>"#)),
                ("q/old/t.xsd", &schema(r#"<xs:element name="Root"«  nillable="true"¦»/>"#)),
                ("m.xml", &message("")),
            ],
        ),
    ]
}

fn list_cases() -> Vec<Case> {
    let of = |expects, list: &str| case(expects, "check a.csv", &[("a.csv", list)]);
    let ranges = |expects, rows: &str| {
        of(expects, &format!("minimum-inclusive,maximum-inclusive\n{rows}\n"))
    };
    let sdmx_list = |expects, attributes: &str, inner: &str| {
        of(
            expects,
            &sdmx(&format!(
                r#"<Codelist agencyID="X" id="A" {attributes}><Code id="A"/>{inner}</Codelist>"#
            )),
        )
    };
    let opencoli = |expects, column: &str, cell: &str| {
        let columns = format!(r#""columnSet":{{"columns":[{{"id":"code",{column}}}]}}"#);
        of(
            expects,
            &format!(
                r#"{{"opencoli":"0.1.2","codeList":{{"info":{{"canonicalUri":"urn:l:a"}},{columns},"dataSet":{{"rows":[[{{"value":{cell}}}]]}}}}}}"#
            ),
        )
    };
    vec![
        of("not-a-code-list NIEM 6-1", "«<a/>¦code»"),
        of("csv-syntax NIEM 5-1", "code,name\nA,«5\" pipe¦\"5\"\" pipe\"»\n"),
        of("csv-no-header NIEM 5-2", "«¦code»"),
        of("empty-column-name NIEM 5-3", "code,«¦name»\nA,x\n"),
        of("csv-dialect", "code«;¦,»name\nA«;¦,»x\n"),
        of("misleading-header", "name,«Code¦code»\nx,A\n"),
        of("misleading-header", "minimum-inclusive,«max¦maximum-inclusive»\n1,5\n"),
        of("duplicate-key", "code\nA\n«A¦B»\n"),
        of("similar-codes", "code\n7\n«007¦70»\n"),
        of("stray-space", "code\nA« ¦»\n"),
        of("unreadable-cell", "code\n«25/12/2024¦2024-12-25»\n"),
        of("broken-hierarchy", "code,subclass-of\nA,«B¦»\nB,A\n"),
        of("empty-list", "code\n«¦A»"),
        ranges("range-gap", "0,9\n«11¦10»,19"),
        ranges("range-gap", "2024-01-01,2024-01-31\n2024-02-0«2¦1»,"),
        ranges("range-overlap", "0,9\n«9¦10»,19"),
        ranges("empty-range", "5,«4¦5»"),
        case(
            "unapplied-constraint",
            "validate --list s.xml m.xml",
            &[
                ("s.xml", &crate::support::sdmx(CONSTRAINED_DIMENSION)),
                (
                    "m.xml",
                    &crate::support::message(
                        r#"<t:V cli:codeListURI="urn:sdmx:org.sdmx.infomodel.datastructure.Dimension=X:D(1.0).V">A</t:V>"#,
                    ),
                ),
            ],
        ),
        sdmx_list("partial-list", r#"isPartial="«true¦false»""#, ""),
        sdmx_list("outside-validity", r#"validTo="«2001¦9001»-01-01T00:00:00""#, ""),
        sdmx_list("outside-validity", r#"validFrom="«9001¦2001»-01-01""#, ""),
        sdmx_list("duplicate-key", "", r#"<Code id="«A¦B»"/>"#),
        sdmx_list("broken-hierarchy", "", r#"<Code id="B"><Parent>«Z¦A»</Parent></Code>"#),
        opencoli("list-structure", r#""«kind¦type»":"string""#, r#""A""#),
        opencoli("missing-value", r#""type":"string","nullable":«false¦true»"#, "null"),
        opencoli("invalid-cell", r#""type":"integer""#, r#"«"1"¦1»"#),
        opencoli("invalid-cell", r#""type":"number","maxValue":1e2"#, "100.«01¦00»"),
        opencoli("invalid-cell", r#""type":"string","maxLength":1"#, r#""é«é¦»""#),
        opencoli("invalid-cell", r#""type":"string","pattern":"^\\d""#, r#""«x¦1»y""#),
        opencoli("invalid-cell", r#""type":"enum","members":[{"value":"A"}]"#, r#""«B¦A»""#),
        opencoli(
            "invalid-cell",
            r#""type":"enum-set","delimiterChar":";","members":[{"value":"A"},{"value":"B"}]"#,
            r#""A;«C¦B»""#,
        ),
        case(
            "lossy-conversion",
            "convert a.csv --to xsd",
            &[("a.csv", "code,«colour¦definition»\nA,x\n")],
        ),
        case("formula-cell", "convert a.csv --to csv", &[("a.csv", "code\n«=1+1¦-1»\n")]),
    ]
}

fn genericode_cases() -> Vec<Case> {
    let columns = genericode(
        "ColumnSet",
        "c",
        &format!("{}{CODE_KEY}", CODE_COLUMN.replace("Type", "Lang=\"en\" Type")),
    );
    let whole = |expects, text: &str| {
        case(expects, "check a.gc c.gc", &[("a.gc", text), ("c.gc", &columns)])
    };
    let edited =
        |expects, from: &str, to: &str| whole(expects, &codes("a", &["A"]).replacen(from, to, 1));
    let with_column = |expects, column: &str, value: &str| {
        let rows = format!(
            "<SimpleCodeList><Row><Value><SimpleValue>A</SimpleValue></Value>{value}</Row></SimpleCodeList>"
        );
        whole(
            expects,
            &genericode(
                "CodeList",
                "a",
                &format!("<ColumnSet>{CODE_COLUMN}{column}{CODE_KEY}</ColumnSet>{rows}"),
            ),
        )
    };
    let with_data = |expects, data: &str, value: &str| {
        with_column(
            expects,
            &format!(r#"<Column Id="x" Use="optional"><ShortName>x</ShortName>{data}</Column>"#),
            value,
        )
    };
    let complex = |expects, data: &str| {
        with_data(
            expects,
            &format!("<Data {data}/>"),
            r#"<Value><ComplexValue><x:e xmlns:x="urn:x"/></ComplexValue></Value>"#,
        )
    };
    let simple = |text: &str| format!("<Value><SimpleValue>{text}</SimpleValue></Value>");
    let target = |version: &str| {
        format!(
            "<CanonicalVersionUri>{version}</CanonicalVersionUri><LocationUri>c.gc</LocationUri>"
        )
    };
    let column_ref = |expects, id: &str, inner: &str| {
        with_column(
            expects,
            &format!(r#"<ColumnRef Id="x" Use="optional" ExternalRef="{id}">{inner}</ColumnRef>"#),
            "",
        )
    };
    let in_set = |expects, kind: &str, uris: [&str; 2]| {
        let member = format!(
            "<{kind}><CanonicalUri>{}</CanonicalUri><CanonicalVersionUri>{}</CanonicalVersionUri></{kind}>",
            uris[0], uris[1]
        );
        case(
            expects,
            "check a.gc b.gc --list urn:l:s=s.gc",
            &[
                ("a.gc", &genericode("CodeListSet", "a", &member)),
                ("b.gc", &codes("b", &["B"])),
                ("s.gc", &genericode("CodeListSet", "s", "")),
            ],
        )
    };
    let located = |expects, kind: &str, name: &str, file: &str| {
        let member = format!(
            "<{kind}><CanonicalUri>urn:l:{name}</CanonicalUri><CanonicalVersionUri>urn:l:{name}:1</CanonicalVersionUri><LocationUri>{file}</LocationUri></{kind}>"
        );
        case(
            expects,
            "check a.gc",
            &[
                ("a.gc", &genericode("CodeListSet", "a", &member)),
                ("b.gc", &codes("b", &["B"])),
                ("s.gc", &genericode("CodeListSet", "s", "")),
            ],
        )
    };
    let claim = r#"<Annotation><AppInfo><x:c xmlns:x="urn:x" x:conformanceTargets="http://reference.niem.gov/niem/specification/code-lists/4.0/#«Schema¦GenericodeCodeList»Document"/></AppInfo></Annotation><Identification>"#;
    vec![
        edited("false-conformance-claim NIEM 3-2", "<Identification>", claim),
        edited("genericode-structure NIEM 6-3", "<Version>1</Version>", "«¦<Version>1</Version>»"),
        edited("genericode-structure NIEM 6-3", r#"Id="key""#, r#"Id="«code¦key»""#),
        edited("dangling-reference NIEM 6-3", "<Value>", r#"<Value ColumnRef="«gone¦code»">"#),
        edited("missing-key genericode 1", CODE_KEY, &format!("«¦{CODE_KEY}»")),
        edited("invalid-datatype genericode 19", r#""token""#, r#""«xs:¦»token""#),
        edited("relative-identifier genericode 25", "urn:l:a<", "«a¦urn:l:a»<"),
        edited("optional-key-column genericode 34", "required", "«optional¦required»"),
        edited(
            "missing-value genericode 37",
            "<SimpleValue>A</SimpleValue>",
            "«¦<SimpleValue>A</SimpleValue>»",
        ),
        edited("invalid-name genericode 39", ">key<", ">«the ¦»key<"),
        edited("relative-identifier genericode 44", "urn:l:a:1", "«¦urn:l:a:1»"),
        whole("duplicate-key", &codes("a", &["7", "«007¦70»"]).replace("token", "integer")),
        with_column("invalid-cell genericode 38", "", &format!("«{}¦»", simple("B"))),
        with_data(
            "relative-identifier genericode 30",
            r#"<CanonicalUri>«¦urn:»x</CanonicalUri><Data Type="token"/>"#,
            "",
        ),
        with_data(
            "relative-identifier genericode 32",
            r#"<CanonicalUri>urn:x</CanonicalUri><CanonicalVersionUri>«¦urn:»y</CanonicalVersionUri><Data Type="token"/>"#,
            "",
        ),
        with_data(
            "invalid-cell genericode 41",
            r#"<Data Type="date"/>"#,
            &simple("2023-02-2«9¦8»"),
        ),
        with_data(
            "invalid-cell genericode 41",
            r#"<Data Type="decimal"><Parameter ShortName="fractionDigits">1</Parameter></Data>"#,
            &simple("1.2«5¦0»"),
        ),
        with_data(
            "unknown-datatype NIEM 6-4",
            r#"<Data Type="token" DatatypeLibrary="«urn:other¦http://www.w3.org/2001/XMLSchema-datatypes»"/>"#,
            &simple("x"),
        ),
        complex("invalid-datatype genericode 20", r#"Type="«string¦e»""#),
        complex("invalid-datatype genericode 22", r#"Type="e" «¦DatatypeLibrary="*"»"#),
        complex("invalid-cell genericode 42", r#"Type="«f¦*»" DatatypeLibrary="urn:x""#),
        complex("invalid-cell genericode 43", r#"Type="e" DatatypeLibrary="urn:«y¦x»""#),
        column_ref("dangling-reference genericode 12", "«gone¦code»", &target("urn:l:c:1")),
        column_ref(
            "invalid-datatype genericode 23",
            "code",
            &format!("{}<Data «Lang=\"de\"¦»/>", target("urn:l:c:1")),
        ),
        column_ref("invalid-name genericode 24", "«#¦»code", &target("urn:l:c:1")),
        column_ref("relative-identifier genericode 27", "code", &target("«c¦urn:l:c:1»")),
        whole(
            "dangling-reference genericode 17",
            &genericode(
                "CodeList",
                "a",
                "<ColumnSetRef><CanonicalVersionUri>urn:l:«gone¦c»:1</CanonicalVersionUri></ColumnSetRef>",
            ),
        ),
        edited(
            "dangling-reference genericode 35",
            CODE_KEY,
            &format!(r#"<KeyRef Id="k" ExternalRef="«gone¦key»">{}</KeyRef>"#, target("urn:l:c:1")),
        ),
        in_set("dangling-reference genericode 3", "CodeListRef", ["urn:l:«z¦b»", "urn:l:«z¦b»:1"]),
        located("dangling-reference genericode 8", "CodeListRef", "b", "«s¦b».gc"),
        located("dangling-reference genericode 9", "CodeListRef", "b", "«a.csv¦b.gc»"),
        located("dangling-reference genericode 52", "CodeListSetRef", "s", "«b¦s».gc"),
        located("dangling-reference genericode 53", "CodeListSetRef", "s", "«a.csv¦s.gc»"),
        in_set("relative-identifier genericode 4", "CodeListRef", ["«b¦urn:l:b»", "urn:l:b:1"]),
        in_set("relative-identifier genericode 6", "CodeListRef", ["urn:l:b", "«b¦urn:l:b:1»"]),
        in_set(
            "dangling-reference genericode 47",
            "CodeListSetRef",
            ["urn:l:«z¦s»", "urn:l:«z¦s»:1"],
        ),
        in_set("relative-identifier genericode 48", "CodeListSetRef", ["«s¦urn:l:s»", "urn:l:s:1"]),
        in_set("relative-identifier genericode 50", "CodeListSetRef", ["urn:l:s", "«s¦urn:l:s:1»"]),
    ]
}

fn all_cases() -> impl Iterator<Item = Case> {
    [message_cases(), schema_cases(), list_cases(), genericode_cases()].into_iter().flatten()
}

#[test]
fn each_rule_fires_on_the_bad_input_and_not_on_the_good() {
    let mut faults = Vec::new();
    for case in all_cases() {
        faults.extend(
            case.fires(true).err().map(|said| format!("{} does not fire:\n{said}", case.expects)),
        );
        faults.extend(
            case.fires(false)
                .ok()
                .map(|said| format!("{} fires on the good input:\n{said}", case.expects)),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_rule_and_citation_has_a_case() {
    let covered: HashSet<_> = all_cases()
        .flat_map(|case| [case.expects, case.expects.split(' ').next().unwrap()])
        .collect();
    for rule in Rule::all() {
        for wanted in rule
            .citations()
            .iter()
            .map(|citation| format!("{rule} {citation}"))
            .chain([rule.to_string()])
        {
            assert!(covered.contains(wanted.as_str()), "no case for {wanted}");
        }
    }
}

const CONSTRAINED_DIMENSION: &str = r#"<Codelist agencyID="X" id="L"><Code id="A"/></Codelist>
<DataStructure agencyID="X" id="D"><DataStructureComponents><DimensionList><Dimension id="V"><LocalRepresentation>
<Enumeration><Ref agencyID="X" id="L"/></Enumeration></LocalRepresentation></Dimension></DimensionList></DataStructureComponents></DataStructure>
<DataConstraint agencyID="X" id="R"><ConstraintAttachment><DataStructure><Ref agencyID="X" id="D"/></DataStructure></ConstraintAttachment>
«<DataKeySet><Key><KeyValue id="V"/></Key></DataKeySet>¦»</DataConstraint>"#;
