//! Inputs whose cost could grow faster than they do, each at one size and at ten times that.

use std::ffi::OsStr;
use std::fs;
use std::io::Result;
use std::path::{Path, PathBuf};

use crate::measure::{NIEMCL, TimedCommand, measure, print};
use crate::workload::{Workload, scatter, write_lines};

const TYPES: [&str; 20] = [
    "string",
    "normalizedString",
    "token",
    "NMTOKEN",
    "anyURI",
    "decimal",
    "integer",
    "long",
    "int",
    "short",
    "nonNegativeInteger",
    "positiveInteger",
    "unsignedLong",
    "unsignedInt",
    "unsignedShort",
    "float",
    "double",
    "gYear",
    "hexBinary",
    "base64Binary",
];

const MIXED_SCHEMA: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
  xmlns:clsa="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-schema-appinfo/">
<xs:element name="R"/><xs:element name="A"/><xs:element name="B"/><xs:element name="C"/>
<xs:element name="P"><xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:example:list">
  <clsa:ElementCodeListBinding elementName="A" columnName="a"/>
  <clsa:ElementCodeListBinding elementName="B" columnName="b"/>
  <clsa:ElementCodeListBinding elementName="C" columnName="c"/>
</clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation></xs:element></xs:schema>"#;

fn niemcl(name: &'static str, args: &[&dyn AsRef<OsStr>]) -> TimedCommand {
    TimedCommand::new(name, &[&[&NIEMCL as &dyn AsRef<OsStr>], args].concat(), |_| None)
}

/// A JSON list on one line, with a finding in each row.
fn one_line(name: &'static str, folder: &Path, scale: usize) -> Result<TimedCommand> {
    let rows: Vec<_> =
        (0..5000 * scale).map(|row| format!(r#"{{"code":"é{row}","extra":1}}"#)).collect();
    let path = folder.join(format!("line-{scale}.json"));
    let columns = r#""columnSet":{"columns":[{"id":"code","type":"string"}]}"#;
    fs::write(
        &path,
        format!(r#"{{"codeList":{{{columns},"dataSet":{{"rows":[{}]}}}}}}"#, rows.join(",")),
    )?;
    Ok(niemcl(name, &[&"check", &path]))
}

/// Messages that each name 400 namespaces of their own.
fn namespaces(name: &'static str, folder: &Path, scale: usize) -> Result<TimedCommand> {
    let messages = folder.join(format!("namespaces-{scale}"));
    fs::create_dir_all(&messages)?;
    for message in 0..20 * scale {
        let elements = (0..400).map(|number| format!(r#"<X xmlns="urn:x:{message}:{number}"/>"#));
        write_lines(&messages.join(format!("{message}.xml")), "<R>", elements, "</R>")?;
    }
    Ok(niemcl(name, &[&"validate", &"--schema", &mixed_schema(folder)?, &messages]))
}

/// A complex binding to 100,000 rows, whose children have a new mix of types each time.
fn mixed_types(name: &'static str, folder: &Path, scale: usize) -> Result<TimedCommand> {
    let cells = |row: usize| [1000 + row / 2500, 1000 + row / 50 % 50, 1000 + row % 50];
    let list = folder.join("mixed.csv");
    write_lines(
        &list,
        "a,b,c",
        (0..100_000).map(|row| cells(row).map(|cell| cell.to_string()).join(",")),
        "",
    )?;
    let parent = |number: usize| {
        let children = ["A", "B", "C"].into_iter().zip(cells(scatter(number, 100_000))).enumerate();
        let children = children.map(|(index, (name, value))| {
            let of = TYPES[scatter(3 * number + index, TYPES.len())];
            format!(r#"<{name} i:type="x:{of}">{value}</{name}>"#)
        });
        format!("<P>{}</P>", children.collect::<String>())
    };
    let root = r#"<R xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">"#;
    let message = folder.join(format!("mixed-{scale}.xml"));
    write_lines(&message, root, (0..450 * scale).map(parent), "</R>")?;
    let supplied = format!("urn:example:list={}", list.display());
    Ok(niemcl(
        name,
        &[&"validate", &"--schema", &mixed_schema(folder)?, &"--list", &supplied, &message],
    ))
}

fn mixed_schema(folder: &Path) -> Result<PathBuf> {
    let path = folder.join("mixed.xsd");
    fs::write(&path, MIXED_SCHEMA).map(|()| path)
}

pub fn growth(workload: &Workload) -> Result<()> {
    type Input = fn(&'static str, &Path, usize) -> Result<TimedCommand>;
    let inputs: [(&str, Input); 3] = [
        ("a JSON list on one line", one_line),
        ("unknown namespaces", namespaces),
        ("mixes of xsi:type", mixed_types),
    ];
    for (title, input) in inputs {
        let commands =
            [input("once", &workload.folder, 1)?, input("ten times", &workload.folder, 10)?];
        let measured = measure(&commands, 5)?;
        print(title, &commands, &measured);
        println!("=> {:.1} times the time\n", measured[1].seconds / measured[0].seconds);
    }
    Ok(())
}
