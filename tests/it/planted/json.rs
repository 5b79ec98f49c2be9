//! The JSON-LD forms of a planted code.

use super::Holder;

const CONTEXT: &str = r#""@context": {"t": "urn:t#", "o": "urn:o#", "box": "@nest",
"cli": "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/",
"rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
"scoped": {"@id": "t:Lax", "@context": {"t:Left": "t:Color"}},
"indexed": {"@id": "t:Lax", "@container": "@index"}}"#;

/// An object around the member that has the planted code.
#[derive(Clone, Copy, Debug)]
pub enum JsonWrapping {
    Child,
    ArrayItem,
    List,
    Undeclared,
    Graph,
    Included,
    Nest,
    NestAlias,
    Reverse,
    Referenced,
    RepeatedKey,
    ScopedContext,
    IndexMap,
    UnderValue,
    UnknownKeyword,
}

impl JsonWrapping {
    pub const ALL: &[Self] = &[
        Self::Child,
        Self::Child,
        Self::ArrayItem,
        Self::List,
        Self::Undeclared,
        Self::Graph,
        Self::Included,
        Self::Nest,
        Self::NestAlias,
        Self::Reverse,
        Self::Referenced,
        Self::RepeatedKey,
        Self::ScopedContext,
        Self::IndexMap,
        Self::UnderValue,
        Self::UnknownKeyword,
    ];

    /// `inner` and the result are the members of an object.
    fn around(self, inner: &str) -> String {
        let form = match self {
            Self::Child => r#""t:Lax": {INNER}"#,
            Self::ArrayItem => r#""t:Lax": [{"t:Color": "A"}, {INNER}]"#,
            Self::List => r#""t:Lax": {"@list": [{INNER}]}"#,
            Self::Undeclared => r#""o:Box": {INNER}"#,
            Self::Graph => r#""@graph": [{INNER}]"#,
            Self::Included => r#""@included": [{"@id": "urn:n", INNER}]"#,
            Self::Nest => r#""t:Lax": {"@id": "urn:m", "@nest": {INNER}}"#,
            Self::NestAlias => r#""box": {INNER}"#,
            Self::Reverse => r#""@reverse": {"t:Lax": {INNER}}"#,
            Self::Referenced => {
                r#""t:Lax": {"@id": "urn:r"}, "@included": {"@id": "urn:r", INNER}"#
            }
            Self::RepeatedKey => r#""t:Lax": {"t:Color": "A"}, "t:Lax": {INNER}"#,
            Self::ScopedContext => r#""scoped": {INNER}"#,
            Self::IndexMap => r#""indexed": {"first": {INNER}}"#,
            Self::UnderValue => r#""t:Free": {"rdf:value": {INNER}}"#,
            Self::UnknownKeyword => r#""@extra": {INNER}"#,
        };
        form.replace("INNER", inner)
    }
}

pub fn message(holder: Holder, code: &str, wrappings: &[JsonWrapping]) -> String {
    let forms: &[&str] = match holder {
        Holder::BoundElement => &[
            r#""t:Color": "CODE""#,
            r#""t:Color": ["A", {"@value": "CODE"}]"#,
            r#""t:Color": {"@id": "urn:c"}, "@included": {"@id": "urn:c", "rdf:value": "CODE"}"#,
        ],
        Holder::Substitute => &[r#""t:Tint": "CODE""#, r#""t:Tint": "A", "t:Tint": "CODE""#],
        Holder::BoundAttribute => &[r#""t:Free": {"t:shade": "CODE", "rdf:value": "x"}"#],
        Holder::SkippedAttribute => &[r#""t:Opaque": {"t:shade": "CODE"}"#],
        Holder::RunTimeBinding => &[
            r#""t:Free": {"cli:codeListURI": "urn:l:a", "rdf:value": "CODE"}"#,
            r#""@graph": [{"cli:codeListURI": "urn:l:a", "rdf:value": "CODE"}]"#,
        ],
        Holder::ComplexBinding => &[
            r#""t:Pair": {"t:Left": "CODE"}"#,
            r#""t:Pair": {"t:Left": "A", "t:Left": "CODE"}"#,
            r#""t:Pair": {"@id": "urn:p"}, "@included": {"@id": "urn:p", "t:Left": "CODE"}"#,
        ],
        Holder::Enumeration => &[r#""t:Eye": "CODE""#],
        Holder::UnboundCode => &[r#""t:HueCode": "CODE""#],
    };
    // The wrappings are random, so they also serve to pick a form.
    let pick = wrappings.iter().map(|&wrapping| wrapping as usize).sum::<usize>();
    let planted = forms[pick % forms.len()].replace("CODE", code);
    let members = wrappings.iter().fold(planted, |inner, wrapping| wrapping.around(&inner));
    format!(r#"{{{CONTEXT}, "t:Lax": {{{members}}}}}"#)
}
