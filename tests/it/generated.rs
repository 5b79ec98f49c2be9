//! Random schemas, each with a message that is valid for it.
//!
//! Each global declaration and named type is bound to a list that is named after it.

use proptest::prelude::*;
use proptest::test_runner::TestRng;

use crate::support::{BOUND, PREFIXES, schema};

const SIMPLE_TYPES: usize = 4;
const GLOBALS: usize = 5;
const COMPLEX_TYPES: usize = 6;

/// A piece of a schema, and content that is valid for it.
#[derive(Clone, Default)]
pub struct SchemaAndXml {
    pub xsd: String,
    pub xml: String,
}

#[derive(Clone, Default)]
struct Complex {
    base: Option<usize>,
    attributes: String,
    content: String,
    /// Whether its content ends with a wildcard, after which nothing can be added.
    is_closed: bool,
}

pub struct Generator {
    rng: TestRng,
    is_qualified: bool,
    globals: String,
    heads: Vec<Option<usize>>,
    complex: Vec<Complex>,
    names: usize,
}

fn bound(kind: char, name: &str) -> String {
    BOUND.replace("urn:l:a", &format!("urn:{kind}:{name}"))
}

impl Generator {
    /// A schema and a message that is valid for it. Local elements are qualified in even rounds.
    pub fn case(rng: TestRng, round: usize) -> SchemaAndXml {
        let is_qualified = round.is_multiple_of(2);
        let (globals, heads, complex) = Default::default();
        Self { rng, is_qualified, globals, heads, complex, names: 0 }.generate()
    }

    fn pick(&mut self, choices: usize) -> usize {
        self.rng.random_range(0..choices)
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A `form` attribute, if any, and the prefix that goes with it.
    fn form(&mut self, is_qualified: bool) -> [&'static str; 2] {
        [
            ["", if is_qualified { "t:" } else { "" }],
            [r#"form="qualified""#, "t:"],
            [r#"form="unqualified""#, ""],
        ][self.pick(3)]
    }

    fn simple_type(&mut self, element: &str, attributes: &str) -> String {
        match (self.pick(SIMPLE_TYPES), self.pick(3)) {
            (number, 0) => format!(
                r#"<xs:{element} {attributes}><xs:simpleType><xs:restriction base="t:S{number}"/></xs:simpleType></xs:{element}>"#
            ),
            (number, _) => format!(r#"<xs:{element} {attributes} type="t:S{number}"/>"#),
        }
    }

    fn local(&mut self, name: &str) -> SchemaAndXml {
        let [form, prefix] = self.form(self.is_qualified);
        if self.complex.is_empty() || self.pick(2) == 0 {
            return SchemaAndXml {
                xsd: self.simple_type("element", &format!(r#"name="{name}" {form}"#)),
                xml: format!("<{prefix}{name}>v</{prefix}{name}>"),
            };
        }
        let declared = self.pick(self.complex.len());
        let derived =
            (0..self.complex.len()).rfind(|&other| self.complex[other].base == Some(declared));
        let retyped =
            derived.map(|number| format!(r#" xsi:type="t:C{number}""#)).unwrap_or_default();
        let Complex { attributes, content, .. } = &self.complex[derived.unwrap_or(declared)];
        SchemaAndXml {
            xsd: format!(r#"<xs:element name="{name}" {form} type="t:C{declared}"/>"#),
            xml: format!("<{prefix}{name}{retyped}{attributes}>{content}</{prefix}{name}>"),
        }
    }

    /// Each particle is required and ends with a name of its own, which keeps the model unambiguous.
    fn particle(&mut self, depth: usize) -> SchemaAndXml {
        let name = self.fresh("e");
        let head = self.pick(GLOBALS);
        let member = (0..GLOBALS).rfind(|&other| self.heads[other] == Some(head)).unwrap_or(head);
        let both = |a: SchemaAndXml, b: SchemaAndXml| SchemaAndXml {
            xsd: format!("<xs:sequence>{}{}</xs:sequence>", a.xsd, b.xsd),
            xml: a.xml + &b.xml,
        };
        match self.pick(if depth > 1 { 3 } else { 6 }) {
            0 => self.local(&name),
            1 => SchemaAndXml {
                xsd: format!(r#"<xs:element ref="t:G{head}"/>"#),
                xml: format!("<t:G{member}>v</t:G{member}>"),
            },
            2 => {
                let process = ["skip", "lax", "strict"][self.pick(3)];
                let any = SchemaAndXml {
                    xsd: format!(
                        r###"<xs:any namespace="##targetNamespace" processContents="{process}" minOccurs="2" maxOccurs="2"/>"###
                    ),
                    xml: format!("<t:G{head}>v</t:G{head}>").repeat(2),
                };
                both(any, self.local(&name))
            }
            3 => {
                let (other, chosen) = (self.fresh("e"), self.local(&name));
                SchemaAndXml {
                    xsd: format!(
                        r#"<xs:choice minOccurs="2" maxOccurs="2"><xs:element name="{other}"/>{}</xs:choice>"#,
                        chosen.xsd
                    ),
                    xml: chosen.xml.repeat(2),
                }
            }
            4 => {
                let inner = both(self.particle(depth + 1), self.particle(depth + 1));
                self.globals += &format!(r#"<xs:group name="{name}">{}</xs:group>"#, inner.xsd);
                SchemaAndXml { xsd: format!(r#"<xs:group ref="t:{name}"/>"#), xml: inner.xml }
            }
            _ => {
                // A local element that has the name of a global one.
                self.globals += &format!(
                    r#"<xs:element name="{name}" type="t:S0">{}</xs:element>"#,
                    bound('d', &name)
                );
                self.local(&name)
            }
        }
    }

    fn attributes(&mut self) -> SchemaAndXml {
        let (name, [form, prefix]) = (self.fresh("a"), self.form(false));
        let local = self.simple_type("attribute", &format!(r#"name="{name}" {form}"#));
        let global = format!(
            r#"<xs:attribute name="{name}" type="t:S1">{}</xs:attribute>"#,
            bound('d', &name)
        );
        let (xsd, prefix) = match self.pick(3) {
            0 => (local, prefix),
            1 => (format!(r#"<xs:attribute ref="t:{name}"/>"#), "t:"),
            _ => {
                self.globals +=
                    &format!(r#"<xs:attributeGroup name="{name}">{local}</xs:attributeGroup>"#);
                (format!(r#"<xs:attributeGroup ref="t:{name}"/>"#), prefix)
            }
        };
        self.globals += &global;
        SchemaAndXml { xsd, xml: format!(r#" {prefix}{name}="v""#) }
    }

    fn complex_type(&mut self) {
        let (name, mut attributes) = (format!("C{}", self.complex.len()), self.attributes());
        let base = Some(self.pick(COMPLEX_TYPES))
            .filter(|&base| self.complex.get(base).is_some_and(|base| !base.is_closed));
        let inherited = base.map(|base| self.complex[base].clone()).unwrap_or_default();
        let (first, second, is_closed) = (self.particle(0), self.particle(0), self.pick(3) == 0);
        let mut content = SchemaAndXml {
            xsd: first.xsd + &second.xsd,
            xml: inherited.content + &first.xml + &second.xml,
        };
        if is_closed {
            let process = ["skip", "lax"][self.pick(2)];
            content.xsd += &format!(
                r#"<xs:any processContents="{process}" minOccurs="0" maxOccurs="unbounded"/>"#
            );
            content.xml += r#"<t:G1>v</t:G1><envelope t:wild="v"><t:G2>v</t:G2></envelope>"#;
            attributes.xsd += &format!(r#"<xs:anyAttribute processContents="{process}"/>"#);
            attributes.xml += r#" t:wild="v""#;
        }
        let body = format!("<xs:sequence>{}</xs:sequence>{}", content.xsd, attributes.xsd);
        let body = base.map_or(body.clone(), |base| format!(r#"<xs:complexContent><xs:extension base="t:C{base}">{body}</xs:extension></xs:complexContent>"#));
        self.globals += &format!(
            r#"<xs:complexType name="{name}">{}{body}</xs:complexType>"#,
            bound('t', &name)
        );
        self.complex.push(Complex {
            base,
            attributes: inherited.attributes + &attributes.xml,
            content: content.xml,
            is_closed,
        });
    }

    fn generate(mut self) -> SchemaAndXml {
        for number in 0..SIMPLE_TYPES {
            let base = if number == 0 {
                "xs:token".to_owned()
            } else {
                format!("t:S{}", self.pick(number))
            };
            self.globals += &format!(
                r#"<xs:simpleType name="S{number}">{}<xs:restriction base="{base}"/></xs:simpleType>"#,
                bound('t', &format!("S{number}"))
            );
        }
        for number in 0..GLOBALS {
            let head = Some(self.pick(GLOBALS)).filter(|&head| head < number);
            let kind = head.map_or(format!(r#"type="t:S{}""#, self.pick(SIMPLE_TYPES)), |head| {
                format!(r#"substitutionGroup="t:G{head}""#)
            });
            self.globals += &format!(
                r#"<xs:element name="G{number}" {kind}>{}</xs:element>"#,
                bound('d', &format!("G{number}"))
            );
            self.heads.push(head);
        }
        self.globals += &format!(
            r#"<xs:attribute name="wild" type="t:S2">{}</xs:attribute>"#,
            bound('d', "wild")
        );
        (0..COMPLEX_TYPES).for_each(|_| self.complex_type());
        let children = ["x", "y", "z"].map(|name| self.local(name));
        let (xsd, xml): (String, String) = (
            children.iter().map(|c| c.xsd.as_str()).collect(),
            children.iter().rev().map(|c| c.xml.as_str()).collect(),
        );
        let text = schema(&format!(
            r#"{}<xs:element name="Root"><xs:complexType><xs:all>{xsd}</xs:all></xs:complexType></xs:element>"#,
            self.globals
        ));
        let form = if self.is_qualified {
            r#"elementFormDefault="qualified" targetNamespace"#
        } else {
            "targetNamespace"
        };
        // With each start tag on a line of its own, a line names an element.
        SchemaAndXml {
            xsd: text.replacen("targetNamespace", form, 1),
            xml: format!("<t:Root {PREFIXES}>{xml}</t:Root>").replace("><", ">\n<"),
        }
    }
}

pub fn pick<T: Copy>(rng: &mut TestRng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())]
}

/// The message with one of its lines dropped, repeated, moved or changed.
pub fn changed(xml: &str, rng: &mut TestRng) -> String {
    let mut lines: Vec<_> = xml.lines().map(str::to_owned).collect();
    let at = rng.random_range(1..lines.len() - 1);
    match rng.random_range(0..6) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, lines[at].clone()),
        2 => lines.swap(at, at + 1),
        3 => lines[at] = lines[at].replacen('>', r#" stray="v">"#, 1),
        4 => lines[at] = lines[at].replace("t:G", "t:H"),
        _ => lines[at] = lines[at].replace(">v<", ">other<"),
    }
    lines.join("\n")
}
