//! The XML forms of a planted code.

use super::Holder;
use crate::support::PREFIXES;

const SOAP_1_1: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const SOAP_1_2: &str = "http://www.w3.org/2003/05/soap-envelope";
const SOUND: &str = "<t:Color>A</t:Color>";

/// An element around the planted code.
#[derive(Clone, Copy, Debug)]
pub enum XmlWrapping {
    Lax,
    Strict,
    Skip,
    AfterSibling,
    Undeclared,
    Misspelled,
    NamedType,
}

/// Where the planted code stands in a SOAP envelope.
#[derive(Clone, Copy, Debug)]
pub enum Envelope {
    None,
    Body,
    SecondChild,
    Header,
    UndeclaredHeader,
    FaultDetail,
    SecondBody,
    AfterBody,
    TextInBody,
    TextInHeader,
}

impl XmlWrapping {
    pub const ALL: &[Self] = &[
        Self::Lax,
        Self::Strict,
        Self::Skip,
        Self::AfterSibling,
        Self::Undeclared,
        Self::Misspelled,
        Self::NamedType,
    ];

    fn around(self, inner: String) -> String {
        match self {
            Self::Lax => format!("<t:Lax>{inner}</t:Lax>"),
            Self::Strict => format!("<t:Strict>{inner}</t:Strict>"),
            Self::Skip => format!("<t:Skip>{inner}</t:Skip>"),
            Self::AfterSibling => format!("<t:Lax>{SOUND}\n{inner}{SOUND}</t:Lax>"),
            Self::Undeclared => format!(r#"<o:Box xmlns:o="urn:o">{inner}</o:Box>"#),
            Self::Misspelled => inner.replace("t:Color", "t:Colour"),
            Self::NamedType => format!(r#"<t:Box xsi:type="xs:anyType">{inner}</t:Box>"#),
        }
    }
}

impl Envelope {
    pub const ALL: &[Self] = &[
        Self::None,
        Self::None,
        Self::None,
        Self::Body,
        Self::SecondChild,
        Self::Header,
        Self::UndeclaredHeader,
        Self::FaultDetail,
        Self::SecondBody,
        Self::AfterBody,
        Self::TextInBody,
        Self::TextInHeader,
    ];

    fn around(self, inner: &str) -> String {
        let body = format!("<s:Body>{SOUND}</s:Body>");
        let content = match self {
            Self::None => return format!("<t:Lax {PREFIXES}>{inner}</t:Lax>"),
            Self::Body => format!("<s:Body>{inner}</s:Body>"),
            Self::SecondChild => format!("<s:Body>{SOUND}{inner}</s:Body>"),
            Self::Header => format!("<s:Header>{inner}</s:Header>{body}"),
            Self::UndeclaredHeader => format!("<s:Header><s:Box>{inner}</s:Box></s:Header>{body}"),
            Self::FaultDetail => {
                format!("<s:Body><s:Fault><s:Detail>{inner}</s:Detail></s:Fault></s:Body>")
            }
            Self::SecondBody => format!("{body}<s:Body>{inner}</s:Body>"),
            Self::AfterBody => format!("{body}{inner}"),
            Self::TextInBody => format!("<s:Body>{SOUND}<![CDATA[{inner}]]></s:Body>"),
            Self::TextInHeader => format!("<s:Header><![CDATA[{inner}]]></s:Header>{body}"),
        };
        let version = if inner.len().is_multiple_of(2) { SOAP_1_1 } else { SOAP_1_2 };
        format!(r#"<s:Envelope xmlns:s="{version}" {PREFIXES}>{content}</s:Envelope>"#)
    }
}

pub fn message(
    holder: Holder,
    code: &str,
    wrappings: &[XmlWrapping],
    envelope: Envelope,
) -> String {
    let planted = match holder {
        Holder::BoundElement => format!("<t:Color>{code}</t:Color>"),
        Holder::Substitute => format!("<t:Tint>{code}</t:Tint>"),
        Holder::BoundAttribute => format!(r#"<t:Free t:shade="{code}">x</t:Free>"#),
        Holder::SkippedAttribute => format!(r#"<t:Opaque t:shade="{code}"/>"#),
        Holder::RunTimeBinding => format!(r#"<t:Free cli:codeListURI="urn:l:a">{code}</t:Free>"#),
        Holder::ComplexBinding => format!("<t:Pair><t:Left>{code}</t:Left></t:Pair>"),
        Holder::Enumeration => format!("<t:Eye>{code}</t:Eye>"),
        Holder::UnboundCode => format!("<t:HueCode>{code}</t:HueCode>"),
    };
    envelope.around(&wrappings.iter().fold(planted, |inner, wrapping| wrapping.around(inner)))
}
