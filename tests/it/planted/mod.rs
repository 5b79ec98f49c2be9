//! Content is judged, or it is on record.
//!
//! One wrong code is planted at a random place in a generated message, under random wrappings. The
//! report must then have an error, or the message must not be complete.

mod json;
mod transport;
mod xml;

use niemcl::{Report, Validator};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::seeded;
use crate::support::schema;
use json::JsonWrapping;
use transport::Transport;
use xml::{Envelope, XmlWrapping};

const SCHEMA: &str = r#"
<xs:element name="Color" type="xs:token">{BOUND}</xs:element>
<xs:element name="Tint" type="xs:token" substitutionGroup="t:Color"/>
<xs:element name="Free" type="t:FreeType"/>
<xs:element name="HueCode" type="xs:token"/>
<xs:element name="Eye"><xs:simpleType><xs:restriction base="xs:token"><xs:enumeration value="A"/></xs:restriction></xs:simpleType></xs:element>
<xs:element name="Left" type="xs:token"/>
<xs:element name="Pair"><xs:annotation><xs:appinfo><clsa:ComplexCodeListBinding codeListURI="urn:l:a">
  <clsa:ElementCodeListBinding elementName="t:Left" columnName="code"/></clsa:ComplexCodeListBinding></xs:appinfo></xs:annotation>
  <xs:complexType><xs:sequence><xs:element ref="t:Left"/></xs:sequence></xs:complexType></xs:element>
<xs:attribute name="shade" type="xs:token">{BOUND}</xs:attribute>
<xs:complexType name="FreeType"><xs:simpleContent><xs:extension base="xs:string"><xs:anyAttribute processContents="lax"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:element name="Opaque"><xs:complexType><xs:anyAttribute processContents="skip"/></xs:complexType></xs:element>
<xs:element name="Lax"><xs:complexType><xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>
<xs:element name="Strict"><xs:complexType><xs:sequence><xs:any maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>
<xs:element name="Skip"><xs:complexType><xs:sequence><xs:any processContents="skip" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>
"#;

const RIGHT: &str = "A";
const WRONG: &str = "Z";

/// What holds the planted code.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Holder {
    BoundElement,
    Substitute,
    BoundAttribute,
    SkippedAttribute,
    RunTimeBinding,
    ComplexBinding,
    Enumeration,
    UnboundCode,
}

#[derive(Clone, Debug)]
enum Syntax {
    Xml(Vec<XmlWrapping>, Envelope),
    Json(Vec<JsonWrapping>),
}

#[derive(Clone, Debug)]
struct Planting {
    holder: Holder,
    syntax: Syntax,
    /// From the innermost outwards.
    transports: Vec<Transport>,
}

impl Planting {
    fn message(&self, code: &str) -> Vec<u8> {
        let body = match &self.syntax {
            Syntax::Xml(wrappings, envelope) => {
                xml::message(self.holder, code, wrappings, *envelope)
            }
            Syntax::Json(wrappings) => json::message(self.holder, code, wrappings),
        };
        transport::send(body, &self.transports)
    }
}

fn plantings() -> impl Strategy<Value = Planting> {
    use Holder::*;
    let holders = [
        BoundElement,
        Substitute,
        BoundAttribute,
        SkippedAttribute,
        RunTimeBinding,
        ComplexBinding,
        Enumeration,
        UnboundCode,
    ];
    let xml = (prop::collection::vec(select(XmlWrapping::ALL), 0..4), select(Envelope::ALL));
    let syntax = prop_oneof![
        xml.prop_map(|(wrappings, envelope)| Syntax::Xml(wrappings, envelope)),
        prop::collection::vec(select(JsonWrapping::ALL), 0..4).prop_map(Syntax::Json),
    ];
    (select(holders.to_vec()), syntax, prop::collection::vec(select(Transport::ALL), 0..3))
        .prop_map(|(holder, syntax, transports)| Planting { holder, syntax, transports })
}

fn passes(validator: &Validator, message: &[u8]) -> Option<Report> {
    let report = validator.validate_reader("m", message).unwrap_or_else(Report::from);
    (report.is_valid() && report.is_complete()).then_some(report)
}

#[test]
fn a_wrong_code_draws_an_error_or_leaves_the_message_incomplete() {
    const CASES: u32 = 1500;
    for (xsd, payloads) in [(false, false), (false, true), (true, false), (true, true)] {
        let builder = Validator::builder().list_str("urn:l:a", "code\nA\n");
        let builder = builder.schema_str("t.xsd", &schema(SCHEMA)).xsd(xsd).payloads(payloads);
        let validator = builder.build().unwrap();
        let right_codes_passed = std::cell::Cell::new(0);
        let property = |planting: Planting| {
            // Without `xsd`, a value outside its enumeration is only a warning.
            if planting.holder == Holder::Enumeration && !xsd {
                return Ok(());
            }
            let message = planting.message(WRONG);
            if let Some(report) = passes(&validator, &message) {
                let message = String::from_utf8_lossy(&message);
                return Err(TestCaseError::fail(format!(
                    "xsd {xsd}, payloads {payloads}\n{message}\n{report}"
                )));
            }
            let passed = passes(&validator, &planting.message(RIGHT)).is_some();
            right_codes_passed.set(right_codes_passed.get() + u32::from(passed));
            Ok(())
        };
        TestRunner::new(seeded::config(CASES)).run(&plantings(), property).unwrap();
        // A validator that passed nothing would satisfy the property too.
        assert!(right_codes_passed.get() > CASES / 10, "{right_codes_passed:?}");
    }
}
