//! The long parts and the repeated parts of an XML message.
//!
//! The prefix `t` is the schema's namespace, and `o` is one that no schema has.

use super::input::{Message, Names, Row, Scale};
use crate::workload::CLI;

/// The elements that repeated parts use, for which a DTD may declare attributes.
const ITEM_NAMES: [&str; 9] =
    ["t:Open", "t:Text", "t:Number", "t:Name", "t:Code", "t:Bound", "t:Key", "t:KeyRef", "o:Other"];

#[derive(Clone, Default)]
pub struct Xml {
    names: Names,
    other_namespace: Option<String>,
    internal_subset: String,
    /// Attributes of the document element, which is the envelope if there is one.
    top_attributes: String,
    /// The root, if it is not `t:Open`.
    root: Option<&'static str>,
    /// The elements between the root and the parent of the items, outermost first.
    ancestors: Vec<String>,
    parent_attributes: String,
    items: String,
    soap_prefix: Option<String>,
    soap_headers: String,
    soap_roots: String,
    /// If present, this comment starts the only line.
    line_start: Option<String>,
}

impl Xml {
    fn declare_attributes(&mut self, definitions: &str) {
        let lists = ITEM_NAMES.map(|name| format!("<!ATTLIST {name} {definitions}>"));
        self.internal_subset += &lists.concat();
    }

    /// Puts a run-time binding with these attributes before the items.
    fn bind_first(&mut self, attributes: &str) {
        self.items.insert_str(0, &format!("<t:Bound {attributes}>A</t:Bound>\n"));
    }

    fn in_key_scope(&mut self, items: String) {
        self.root = Some("t:Keyed");
        self.items = items;
    }

    fn root_element(&self, attributes: &str) -> String {
        let Self { parent_attributes, items, ancestors, .. } = self;
        let root = self.root.unwrap_or("t:Open");
        let starts: String = ancestors.iter().map(|name| format!("<{name}>")).collect();
        let ends: String = ancestors.iter().rev().map(|name| format!("</{name}>")).collect();
        let parent = format!("<t:Open {parent_attributes}>\n{items}</t:Open>");
        format!("<{root} {attributes}>{starts}{parent}{ends}</{root}>\n")
    }

    fn document_element(&self) -> String {
        let Self { top_attributes, soap_headers, soap_roots, .. } = self;
        let attributes = format!(
            r#"xmlns:t="{}" xmlns:o="{}" xmlns:c="{CLI}" xmlns:xs="http://www.w3.org/2001/XMLSchema"
xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" {top_attributes}"#,
            self.names.namespace,
            self.other_namespace.as_deref().unwrap_or("urn:example:other/"),
        );
        if soap_headers.is_empty() && soap_roots.is_empty() {
            return self.root_element(&attributes);
        }
        let s = self.soap_prefix.as_deref().unwrap_or("s");
        format!(
            r#"<{s}:Envelope xmlns:{s}="http://www.w3.org/2003/05/soap-envelope" {attributes}>
<{s}:Header>{soap_headers}</{s}:Header><{s}:Body>{}{soap_roots}</{s}:Body></{s}:Envelope>"#,
            self.root_element("")
        )
    }
}

fn ids(scale: Scale) -> String {
    scale.items(|n| format!(r#"<t:Open id="i{n}"/>"#))
}

fn idrefs(scale: Scale) -> String {
    scale.items(|n| format!(r#"<t:Open ref="i{n}"/>"#))
}

fn keys(scale: Scale) -> String {
    scale.items(|n| format!(r#"<t:Key key="k{n}"/>"#))
}

fn keyrefs(scale: Scale) -> String {
    scale.items(|n| format!(r#"<t:KeyRef key="k{n}"/>"#))
}

impl Message for Xml {
    const FORMAT: &str = "xml";

    const LONG: &[Row<Self>] = &[
        ("refused-namespace", |m, s| m.other_namespace = Some(s.iri())),
        ("unknown-namespace", |m, s| m.other_namespace = Some(s.allowed_iri())),
        ("declared-namespace", |m, s| m.names.namespace = s.allowed_iri()),
        ("prefix", |m, s| {
            m.soap_prefix = Some(format!("s{}", s.letters()));
            m.top_attributes = format!(r#"xmlns:{}="{}""#, s.letters(), m.names.namespace);
            m.ancestors = vec![format!("{}:Open", s.letters())];
        }),
        ("element-name", |m, s| m.ancestors = vec![format!("t:{}", s.letters())]),
        ("attribute-name", |m, s| m.parent_attributes = format!(r#"o:{}="1""#, s.letters())),
        ("depth", |m, s| m.ancestors = vec!["t:Open".into(); s.depth()]),
        ("path", |m, s| m.ancestors = vec![format!("o:{}", "x".repeat(500)); s.depth()]),
        ("key-scopes", |m, s| m.ancestors = vec!["t:Unique".into(); s.depth()]),
        ("namespaces-in-scope", |m, s| {
            m.top_attributes = s.declarations(|n| format!(r#" xmlns:p{n}="urn:example:{n}""#));
        }),
        ("dtd-default", |m, s| m.declare_attributes(&format!(r#"key CDATA "{}""#, s.letters()))),
        ("dtd-attributes", |m, s| {
            m.declare_attributes(&s.declarations(|n| format!(" a{n} NMTOKEN #IMPLIED")));
        }),
        ("dtd-entity", |m, s| {
            m.internal_subset += &format!(r#"<!ENTITY long "{}">"#, s.allowed_iri());
            m.other_namespace = Some("&long;".into());
        }),
        ("dtd-entities", |m, s| {
            m.internal_subset.insert_str(0, &s.declarations(|n| format!(r#"<!ENTITY e{n} "A">"#)));
        }),
        ("schema-list-uri", |m, s| m.names.list = s.iri()),
        ("schema-column-name", |m, s| m.names.column = s.letters()),
        ("run-time-list-uri", |m, s| m.bind_first(&format!(r#"c:codeListURI="{}""#, s.iri()))),
        ("run-time-column-name", |m, s| {
            let column = s.letters();
            m.bind_first(&format!(
                r#"c:codeListURI="urn:example:list" c:codeListColumnName="{column}""#
            ));
        }),
        ("dtd-list-uri", |m, s| {
            m.declare_attributes(&format!(r#"c:codeListURI CDATA "{}""#, s.iri()))
        }),
        ("schema-location", |m, s| {
            let pairs = s.declarations(|n| format!("urn:example:{n} {n}.xsd "));
            let (namespace, file) = (&m.names.namespace, s.letters());
            m.top_attributes = format!(r#"xsi:schemaLocation="{pairs}{namespace} {file}.xsd""#);
        }),
        ("xsi-type", |m, s| m.parent_attributes = format!(r#"xsi:type="t:{}""#, s.letters())),
        ("line", |m, s| m.line_start = Some(format!("<!--{}-->", s.letters().replace('x', "é")))),
    ];

    const REPEATED: &[Row<Self>] = &[
        ("declared-elements", |m, s| m.items = s.copies("<t:Text>a</t:Text>")),
        ("undeclared-elements", |m, s| m.items = s.copies("<o:Other/><t:Other/>")),
        ("distinct-elements", |m, s| m.items = s.items(|n| format!("<o:E{n}/><t:E{n}/>"))),
        ("wrong-elements", |m, s| m.items = s.copies("<t:Closed><o:Other/></t:Closed>")),
        ("missing-elements", |m, s| m.items = s.copies("<t:Closed/>")),
        ("attributes", |m, s| m.items = s.copies(r#"<t:Open count="1" o:a="1" t:b="1"/>"#)),
        ("wrong-attributes", |m, s| m.items = s.items(|n| format!(r#"<t:Text o:a{n}="1"/>"#))),
        ("namespace-declarations", |m, s| {
            m.items = s.items(|n| format!(r#"<t:Open xmlns:q="urn:example:q{n}"/>"#));
        }),
        ("xsi-types", |m, s| m.items = s.copies(r#"<t:Text xsi:type="xs:NCName">a</t:Text>"#)),
        ("unknown-xsi-types", |m, s| {
            m.items = s.items(|n| format!(r#"<t:Open xsi:type="o:T{n}"/>"#))
        }),
        ("qnames", |m, s| m.items = s.copies("<t:Name>o:a</t:Name>")),
        ("entity-references", |m, s| {
            m.internal_subset = r#"<!ENTITY short "A">"#.into();
            m.items = s.copies("<t:Text>&short;</t:Text>");
        }),
        ("wrong-values", |m, s| m.items = s.items(|n| format!("<t:Number>n{n}</t:Number>"))),
        ("codes", |m, s| m.items = s.copies("<t:Code>A</t:Code>")),
        ("wrong-codes", |m, s| m.items = s.items(|n| format!("<t:Code>c{n}</t:Code>"))),
        ("run-time-bindings", |m, s| {
            m.items = s.copies(r#"<t:Bound c:codeListURI="urn:example:list">A</t:Bound>"#);
        }),
        ("unknown-lists", |m, s| {
            m.items =
                s.items(|n| format!(r#"<t:Bound c:codeListURI="urn:example:{n}">A</t:Bound>"#));
        }),
        ("ids", |m, s| m.items = ids(s)),
        ("duplicate-ids", |m, s| m.items = s.copies(r#"<t:Open id="i"/>"#)),
        ("forward-idrefs", |m, s| m.items = idrefs(s) + &ids(s)),
        ("dangling-idrefs", |m, s| m.items = idrefs(s)),
        ("keys", |m, s| m.in_key_scope(keys(s))),
        ("duplicate-keys", |m, s| m.in_key_scope(s.copies(r#"<t:Key key="k"/>"#))),
        ("forward-keyrefs", |m, s| m.in_key_scope(keyrefs(s) + &keys(s))),
        ("dangling-keyrefs", |m, s| m.in_key_scope(keyrefs(s))),
        ("soap-roots", |m, s| m.soap_roots = s.copies("<t:Code>A</t:Code>")),
        ("undeclared-soap-roots", |m, s| m.soap_roots = s.items(|n| format!("<o:E{n}/>"))),
        ("soap-headers", |m, s| m.soap_headers = s.copies("<t:Code>A</t:Code><o:Other/>")),
    ];

    fn names(&self) -> &Names {
        &self.names
    }

    fn text(&self) -> String {
        let doctype = match self.internal_subset.as_str() {
            "" => String::new(),
            subset => format!("<!DOCTYPE t:Open [{subset}]>\n"),
        };
        let text = doctype + &self.document_element();
        match &self.line_start {
            Some(comment) => format!("{comment}{}", text.replace('\n', " ")),
            None => text,
        }
    }
}
