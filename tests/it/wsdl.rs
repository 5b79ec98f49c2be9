//! Messages that a WSDL in rpc style, or in version 2.0, describes.

use crate::support::{Folder, PREFIXES, schema};

const CODE: &str = r#"<xs:simpleType name="Code"><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType>"#;

const INTERFACE: &str = r#"
<types><xs:schema><xs:import namespace="urn:t" schemaLocation="types.xsd"/></xs:schema></types>
<message name="In"><part name="key" element="t:Key"/><part name="code" type="t:Code"/><part name="n" type="xs:int"/></message>
<message name="Out"/>
<portType name="P"><operation name="file"><input message="t:In"/><output message="t:Out"/></operation></portType>"#;

fn wsdl(body: &str) -> String {
    format!(
        r#"<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/" {PREFIXES} targetNamespace="urn:t">{body}</definitions>"#
    )
}

fn binding(usage: &str) -> String {
    let body = format!(r#"<s:body use="{usage}" namespace="urn:t"/>"#);
    format!(
        r#"<binding name="B" type="t:P"><s:binding style="rpc"/><operation name="file">
<input>{body}<s:header message="t:In" part="key" use="literal"/></input><output>{body}</output></operation></binding>"#
    )
}

fn package(service: &str) -> Folder {
    let folder = Folder::new();
    folder
        .write("p/types.xsd", schema(&format!(r#"{CODE}<xs:element name="Key" type="xs:int"/>"#)));
    folder.write("p/service.wsdl", service);
    folder
}

#[track_caller]
fn expect(folder: &Folder, root: &str, content: &str, status: i32, text: &str) {
    let envelope = format!(
        r#"<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:t="urn:t"><e:Body><t:{root}>{content}</t:{root}></e:Body></e:Envelope>"#
    );
    folder.write("m.xml", envelope);
    for set in ["--iepd p", "--schema p/service.wsdl"] {
        folder.run(&format!("validate --xsd {set} m.xml")).expect(status, text);
    }
}

fn expect_rpc_verdicts(folder: &Folder) {
    expect(folder, "file", "<code>A</code><n>1</n>", 0, "valid; 1 enumerated value valid\n");
    expect(folder, "file", "<code>B</code><n>1</n>", 1, "\"B\" is not a code");
    expect(folder, "file", "<code>A</code>", 1, "ends too soon");
    expect(folder, "file", "<n>1</n><code>A</code>", 1, "<n> is not allowed here");
    expect(folder, "fileResponse", "\n", 0, "structure valid\n");
    expect(folder, "fileResponse", "<n>1</n>", 1, "<n> is not allowed here");
    folder.run("check --xsd p").expect(0, "0 errors");
}

#[test]
fn an_rpc_literal_message_is_judged_by_its_operation() {
    expect_rpc_verdicts(&package(&wsdl(&format!("{INTERFACE}{}", binding("literal")))));
}

#[test]
fn the_port_type_may_be_in_a_file_that_imports_the_binding_back() {
    let import = |file: &str| format!(r#"<import namespace="urn:t" location="{file}.wsdl"/>"#);
    let folder = package(&wsdl(&(import("interface") + &binding("literal"))));
    folder.write("p/interface.wsdl", wsdl(&(import("service") + INTERFACE)));
    expect_rpc_verdicts(&folder);
}

#[test]
fn an_operation_without_a_wrapper_is_refused_with_the_reason() {
    let header = r#"<s:header message="t:In" part="key" use="literal"/>"#;
    for (body, reason) in [
        (INTERFACE.to_owned() + &binding("encoded"), "rpc/encoded, which is not supported"),
        (INTERFACE.to_owned() + &binding("literal").replace(header, ""), "a part without a type"),
        (binding("literal"), "its message is missing"),
    ] {
        let folder = package(&wsdl(&body));
        expect(&folder, "file", "<code>A</code><n>1</n>", 1, reason);
        folder.run("validate --iepd p m.xml").expect(0, reason);
    }
}

#[test]
fn the_types_of_wsdl_2_are_read() {
    let folder = package(&format!(
        r#"<description xmlns="http://www.w3.org/ns/wsdl" {PREFIXES} targetNamespace="urn:s"><types>
<xs:import namespace="urn:t" schemaLocation="types.xsd"/>{}</types></description>"#,
        schema(r#"<xs:element name="Count" type="xs:int"/>"#)
    ));
    expect(&folder, "Count", "1", 0, "structure valid");
    expect(&folder, "Count", "x", 1, "structure invalid");
    expect(&folder, "Key", "1", 0, "structure valid");
}
