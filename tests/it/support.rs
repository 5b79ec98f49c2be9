//! Small documents, and a folder to run the program in.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use niemcl::{Builder, Report, Rule, Status, Validator};
use serde_json::Value;

pub const PREFIXES: &str = concat!(
    r#"xmlns:t="urn:t" xmlns:xs="http://www.w3.org/2001/XMLSchema" "#,
    r#"xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" "#,
    r#"xmlns:cli="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/" "#,
    r#"xmlns:clsa="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-schema-appinfo/""#
);

/// A simple binding to `urn:l:a`, to put inside a component.
pub const BOUND: &str = r#"<xs:annotation><xs:appinfo><clsa:SimpleCodeListBinding codeListURI="urn:l:a"/></xs:appinfo></xs:annotation>"#;

pub fn schema(body: &str) -> String {
    let claim = r#"xmlns:ct="urn:ct" ct:conformanceTargets="http://reference.niem.gov/niem/specification/code-lists/4.0/#SchemaDocument""#;
    format!(
        "<xs:schema targetNamespace=\"urn:t\" {PREFIXES} {claim}>\n{}\n</xs:schema>",
        body.replace("{BOUND}", BOUND)
    )
}

pub fn message(body: &str) -> String {
    format!("<t:Root {PREFIXES}>\n{body}\n</t:Root>")
}

/// A message with a run-time binding of each value to a column of `urn:l:a`.
pub fn values(column: &str, values: &[&str]) -> String {
    let element = |value| {
        format!(
            "<t:V cli:codeListURI=\"urn:l:a\" cli:codeListColumnName=\"{column}\">{value}</t:V>\n"
        )
    };
    message(&values.iter().map(element).collect::<String>())
}

pub fn catalog(body: &str) -> String {
    format!("<catalog xmlns=\"urn:oasis:names:tc:entity:xmlns:xml:catalog\">\n{body}\n</catalog>")
}

/// A genericode document whose identifier is `urn:l:NAME`.
pub fn genericode(root: &str, name: &str, body: &str) -> String {
    format!(
        r#"<gc:{root} xmlns:gc="http://docs.oasis-open.org/codelist/ns/genericode/1.0/">
<Identification><ShortName>{name}</ShortName><Version>1</Version><CanonicalUri>urn:l:{name}</CanonicalUri><CanonicalVersionUri>urn:l:{name}:1</CanonicalVersionUri></Identification>
{body}
</gc:{root}>"#
    )
}

pub const CODE_COLUMN: &str =
    r#"<Column Id="code" Use="required"><ShortName>code</ShortName><Data Type="token"/></Column>"#;
pub const CODE_KEY: &str =
    r#"<Key Id="key"><ShortName>key</ShortName><ColumnRef Ref="code"/></Key>"#;

/// A genericode list of codes.
pub fn codes(name: &str, codes: &[&str]) -> String {
    let rows: String = codes
        .iter()
        .map(|code| format!("<Row><Value><SimpleValue>{code}</SimpleValue></Value></Row>\n"))
        .collect();
    genericode(
        "CodeList",
        name,
        &format!(
            "<ColumnSet>{CODE_COLUMN}{CODE_KEY}</ColumnSet>\n<SimpleCodeList>\n{rows}</SimpleCodeList>"
        ),
    )
}

/// An OpenCodeList whose identifier is `urn:l:a`, and whose key is its first column.
pub fn opencodelist(version: &str, mut columns: Value, rows: Value) -> Value {
    for column in columns.as_array_mut().unwrap() {
        column["name"] = column["id"].clone();
    }
    let keys = serde_json::json!([{"id": "k", "columnIds": [columns[0]["id"]]}]);
    serde_json::json!({"$opencodelist": version, "codeList": {
        "identification": {"shortName": "a", "canonicalUri": "urn:l:a", "canonicalVersionUri": "urn:l:a:1"},
        "columnSet": {"columns": columns, "keys": keys},
        "dataSet": {"rows": rows},
    }})
}

pub fn sdmx(lists: &str) -> String {
    format!(
        "<m:Structure xmlns:m=\"http://www.sdmx.org/resources/sdmxml/schemas/v3_0/message\">\n{lists}\n</m:Structure>"
    )
}

pub fn urn(id: &str) -> String {
    format!("urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:{id}(1.0)")
}

/// A set that keeps its bindings, in which `urn:l:a` has the one code `A`.
pub fn with_list() -> Builder {
    Validator::builder().list_str("urn:l:a", "code\nA\n").show_bindings(true)
}

/// One letter for each binding: `+` matched, `-` unmatched, `?` unresolved, `~` skipped.
pub fn verdicts(report: &Report) -> String {
    let letter = |status| match status {
        Status::Matched => '+',
        Status::Unmatched => '-',
        Status::Unresolved => '?',
        _ => '~',
    };
    report.bindings().map(|binding| letter(binding.status)).collect()
}

pub fn has(report: &Report, rule: Rule) -> bool {
    report.findings().any(|finding| finding.rule == rule)
}

pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.err))
    }

    /// The status must be this, and the output must hold `text`.
    #[track_caller]
    pub fn expect(&self, status: i32, text: &str) {
        let said = format!("{}{}", self.out, self.err);
        assert!(
            self.status == status && said.contains(text),
            "expected {status} and {text:?}, but got {}:\n{said}",
            self.status
        );
    }
}

pub fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_niemcl"));
    for name in ["XML_CATALOG_FILES", "GITHUB_STEP_SUMMARY", "GITHUB_WORKSPACE"] {
        command.env_remove(name);
    }
    command.stdin(Stdio::null());
    command
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with these arguments, which are separated by spaces.
    pub fn command(&self, args: &str) -> Command {
        let mut command = program();
        command.args(args.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &str) -> Run {
        Run::of(&mut self.command(args))
    }
}

/// The findings of a JSON report: the set's, and then the messages'.
pub fn json_findings(report: &Value) -> Vec<&Value> {
    let documents = report["documents"].as_array().into_iter().flatten();
    std::iter::once(report)
        .chain(documents)
        .filter_map(|part| part["findings"].as_array())
        .flatten()
        .collect()
}
