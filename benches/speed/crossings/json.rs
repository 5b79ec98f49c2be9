//! The long parts and the repeated parts of a JSON message.
//!
//! The prefix `t` is the schema's namespace, and `o` is one that no schema has.

use super::input::{Message, Names, Row};
use crate::workload::CLI;

/// Each part that holds members or values ends with a comma, unless it is empty.
#[derive(Clone, Default)]
pub struct Json {
    names: Names,
    other_namespace: Option<String>,
    /// The contexts before the one that defines the prefixes.
    earlier_contexts: String,
    terms: String,
    /// For each object between the root and the parent, its text up to the value that nests.
    ancestors: Vec<String>,
    /// The arrays around the parent, or around the values if there are any.
    array_depth: usize,
    parent_members: String,
    /// The key of the parent whose array has the values.
    key: &'static str,
    values: String,
    roots: String,
    /// If present, this member starts the only line.
    line_start: Option<String>,
}

impl Json {
    fn set_array(&mut self, key: &'static str, values: String) {
        self.key = key;
        self.values = values;
    }

    fn parent(&self) -> String {
        let Self { parent_members, key, values, .. } = self;
        let (starts, ends) = ("[".repeat(self.array_depth), "]".repeat(self.array_depth));
        match values.trim_end().strip_suffix(',') {
            Some(values) => format!(r#"{{{parent_members}"{key}":{starts}[{values}]{ends}}}"#),
            None => format!(r#"{starts}{{{parent_members}"t:Code":"A"}}{ends}"#),
        }
    }
}

impl Message for Json {
    const FORMAT: &str = "json";

    const LONG: &[Row<Self>] = &[
        ("refused-namespace", |m, s| m.other_namespace = Some(s.iri())),
        ("unknown-namespace", |m, s| m.other_namespace = Some(s.allowed_iri())),
        ("declared-namespace", |m, s| m.names.namespace = s.allowed_iri()),
        ("prefix", |m, s| {
            m.terms = format!(r#""{}":"{}","#, s.letters(), m.names.namespace);
            m.ancestors = vec![format!(r#""{}:Open":"#, s.letters())];
        }),
        ("vocab", |m, s| m.terms = format!(r#""@vocab":"{}","#, s.allowed_iri())),
        ("term", |m, s| m.terms = format!(r#""term":{{"@id":"{}a"}},"#, s.allowed_iri())),
        ("context", |m, s| m.terms = s.declarations(|n| format!(r#""p{n}":"urn:example:{n}/","#))),
        ("context-array", |m, s| {
            let context = |n| format!(r#"{{"p{n}":"urn:example:{n}/"}},"#);
            m.earlier_contexts = (0..s.depth()).map(context).collect();
        }),
        ("nested-contexts", |m, s| {
            let level = |n| format!(r#""@context":{{"p{n}":"urn:example:{n}/"}},"t:Open":"#);
            m.ancestors = (0..s.depth()).map(level).collect();
        }),
        ("scoped-contexts", |m, s| {
            let layers = vec![r#"{"@unknown":1}"#; s.depth() / 10].join(",");
            m.terms = format!(r#""t:Open":{{"@context":[{layers}]}},"#);
        }),
        ("base", |m, s| m.terms = format!(r#""@base":"{}","#, s.allowed_iri())),
        ("term-chain", |m, s| {
            let term = |n: usize| format!("{}{n}", s.allowed_letters());
            let chain: String =
                (0..7).map(|n| format!(r#""{}":"{}","#, term(n), term(n + 1))).collect();
            m.terms = format!(r#""term":"{}",{chain}"#, term(0));
        }),
        ("key", |m, s| m.ancestors = vec![format!(r#""t:{}":"#, s.allowed_letters())]),
        ("depth", |m, s| m.ancestors = vec![r#""t:Open":"#.into(); s.depth()]),
        ("path", |m, s| m.ancestors = vec![format!(r#""o:{}":"#, "x".repeat(500)); s.depth()]),
        ("graph-depth", |m, s| m.ancestors = vec![r#""@graph":"#.into(); s.depth()]),
        ("array-depth", |m, s| m.array_depth = s.depth()),
        ("type", |m, s| m.parent_members += &format!(r#""@type":"t:{}","#, s.letters())),
        ("schema-list-uri", |m, s| m.names.list = s.iri()),
        ("schema-column-name", |m, s| m.names.column = s.letters()),
        ("run-time-list-uri", |m, s| {
            let binding =
                format!(r#""t:Bound":{{"c:codeListURI":"{}","@value":"A"}},"#, s.allowed_iri());
            m.parent_members.insert_str(0, &binding);
        }),
        ("line", |m, s| {
            m.line_start = Some(format!(r#""$schema":"{}","#, s.letters().replace('x', "é")));
        }),
    ];

    const REPEATED: &[Row<Self>] = &[
        ("declared-keys", |m, s| m.parent_members = s.copies(r#""t:Text":"a","#)),
        ("undeclared-keys", |m, s| m.parent_members = s.copies(r#""o:Other":1,"term":1,"#)),
        ("distinct-keys", |m, s| {
            m.parent_members = s.items(|n| format!(r#""o:k{n}":1,"t:k{n}":1,"k{n}":1,"#));
        }),
        ("values", |m, s| m.set_array("t:Text", s.copies(r#""a","b","c","d","#))),
        ("undeclared-values", |m, s| m.set_array("o:Other", s.copies("1,{},"))),
        ("wrong-values", |m, s| m.set_array("t:Number", s.items(|n| format!(r#""n{n}","#)))),
        ("codes", |m, s| m.set_array("t:Code", s.copies(r#""A","#))),
        ("wrong-codes", |m, s| m.set_array("t:Code", s.items(|n| format!(r#""c{n}","#)))),
        ("objects", |m, s| m.set_array("t:Open", s.copies(r#"{"t:Text":"a","term":1},"#))),
        ("types", |m, s| m.set_array("t:Open", s.copies(r#"{"@type":"t:OpenType"},"#))),
        ("unknown-types", |m, s| {
            m.set_array("t:Open", s.items(|n| format!(r#"{{"@type":"o:T{n}"}},"#)))
        }),
        ("references", |m, s| {
            m.set_array("t:Open", s.items(|n| format!(r#"{{"@id":"o:i{n}"}},"#)))
        }),
        ("identified-codes", |m, s| {
            m.set_array("t:Code", s.items(|n| format!(r#"{{"@id":"i{n}","@value":"A"}},"#)))
        }),
        ("run-time-bindings", |m, s| {
            let binding = r#"{"c:codeListURI":"urn:example:list","@value":"A"},"#;
            m.set_array("t:Bound", s.copies(binding));
        }),
        ("empty-contexts", |m, s| {
            m.set_array("t:Open", s.copies(r#"{"@context":{},"t:Text":"a","o:k":1,"term":1},"#));
        }),
        ("distinct-contexts", |m, s| {
            let object = |n| format!(r#"{{"@context":{{"q":"o:{n}/"}},"q:k":1,"term":1}},"#);
            m.set_array("t:Open", s.items(object));
        }),
        ("roots", |m, s| m.roots = s.copies(r#""t:Code":"A","#)),
        ("undeclared-roots", |m, s| {
            m.roots = s.items(|n| format!(r#""o:k{n}":{{}},"k{n}":{{}},"#))
        }),
    ];

    fn names(&self) -> &Names {
        &self.names
    }

    fn text(&self) -> String {
        let Self { earlier_contexts, terms, ancestors, roots, .. } = self;
        let context = format!(
            r#"[{earlier_contexts}{{{terms}"t":"{}","o":"{}","c":"{CLI}"}}]"#,
            self.names.namespace,
            self.other_namespace.as_deref().unwrap_or("urn:example:other/"),
        );
        let starts: String = ancestors.iter().map(|members| format!("{{{members}")).collect();
        let (parent, ends) = (self.parent(), "}".repeat(ancestors.len()));
        let members = format!("\"@context\":{context},\n{roots}\"t:Open\":{starts}{parent}{ends}");
        match &self.line_start {
            Some(member) => format!("{{{member}{}}}", members.replace('\n', "")),
            None => format!("{{{members}}}"),
        }
    }
}
