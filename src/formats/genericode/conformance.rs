//! Checks a document against the grammar (Rule 6-3) and genericode's rules on names, in one pass.

use hashbrown::HashSet;

use super::grammar::{self, ValueSyntax};
use super::header::{NAMESPACE, NAMESPACE_0_4};
use crate::finding::{Citation, Fault, Finding, FindingBuilder, FoldedFindings, Rule};
use crate::formats::context::why_relative;
use crate::formats::grammar::{Dialect, GrammarChecker, Versions};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::niem::ConformanceTarget;
use crate::text::{is_xml_space, quote, trim};
use crate::value::{Builtin, ValueType};
use crate::xml::{Reader, TextMode, is_ncname};

/// The state of one document's check.
struct Genericode {
    /// The `Id`s seen so far, which must be unique.
    ids: HashSet<String>,
    is_code_list: bool,
    /// Genericode 0.4 has `xml:lang` where 1.0 has `Lang`.
    is_version_0_4: bool,
}

pub(super) fn check_document(
    reader: &mut Reader<'_>,
    findings: &mut FoldedFindings,
    hint_style: HintStyle,
) -> Result<(), Fault> {
    reader.next(TextMode::Skip)?;
    let production = match reader.name().local {
        "CodeListSet" => &grammar::CODE_LIST_SET,
        "ColumnSet" => &grammar::COLUMN_SET,
        _ => &grammar::CODE_LIST,
    };
    if reader.name().namespace == NAMESPACE_0_4 {
        let finding = Finding::new(
            Rule::GenericodeStructure,
            reader.tag_place(),
            "this is genericode 0.4, not 1.0",
        );
        let convert = hint_style.name(HintedSetting::Convert("genericode"));
        let help = format!("change the namespace to {NAMESPACE}, or run {convert}");
        findings.push(finding.with_help(help));
    }
    let dialect = Genericode {
        is_version_0_4: reader.name().namespace == NAMESPACE_0_4,
        is_code_list: reader.name().local == "CodeList",
        ids: HashSet::new(),
    };
    GrammarChecker { reader, findings, dialect }.check_element(production)
}

impl Dialect for Genericode {
    type ValueSyntax = ValueSyntax;
    const RULE: Rule = Rule::GenericodeStructure;
    const CITATION: Option<Citation> = Some(Citation::Niem(6, 3));

    fn version(&self) -> Versions {
        Versions::ALL
    }

    fn namespace_violation(&self, reader: &Reader<'_>, _: Option<&str>) -> Option<Finding> {
        (!reader.name().namespace.is_empty()).then(|| {
            let message = "an element below the root must have no namespace";
            Finding::new(Self::RULE, reader.tag_place(), message)
                .advise("give the root a prefix, and declare no default namespace")
        })
    }

    /// A valid `Id` is added to `ids`.
    fn attribute_violation(
        &mut self,
        name: &str,
        value: &str,
        syntax: ValueSyntax,
    ) -> Option<FindingBuilder> {
        let value = trim(value);
        let is_language = || {
            ValueType::from(Builtin::Language).is_lexically_valid(value)
                || (name == "xml:lang" && value.is_empty())
        };
        let breaks = |number, rule, message| {
            Some(FindingBuilder::without_help(rule, message).citing(Citation::Genericode(number)))
        };
        let wanted = match syntax {
            ValueSyntax::ExternalRef if value.starts_with('#') => {
                let message = format!("the ExternalRef {} must not start with #", quote(value));
                return breaks(24, Rule::InvalidName, message);
            }
            ValueSyntax::Datatype if value.contains(':') => {
                let message = format!("the Type {} must not have a prefix", quote(value));
                return breaks(19, Rule::InvalidDatatype, message);
            }
            ValueSyntax::Id | ValueSyntax::Name | ValueSyntax::ExternalRef if !is_ncname(value) => {
                "an XML name without a colon"
            }
            ValueSyntax::Id if !self.ids.insert(value.to_owned()) => "unique in the file",
            ValueSyntax::Use if !matches!(value, "optional" | "required") => {
                "\"optional\" or \"required\""
            }
            ValueSyntax::Language if !is_language() => "a language tag, such as \"en\"",
            _ => return None,
        };
        let message = format!("{name} is {}, but must be {wanted}", quote(value));
        Some(Self::violation(message))
    }

    fn text_violation(
        &self,
        name: &str,
        text: &str,
        syntax: ValueSyntax,
    ) -> Option<FindingBuilder> {
        let text = trim(text);
        match syntax {
            ValueSyntax::ShortName if text.contains(is_xml_space) => {
                let message = format!("the ShortName {} holds white space", quote(text));
                let help = "remove the spaces; prose belongs in LongName";
                Some(
                    FindingBuilder::new(Rule::InvalidName, message, help)
                        .citing(Citation::Genericode(39)),
                )
            }
            ValueSyntax::Identifier(number) => {
                let why = why_relative(text)?;
                let message = format!("the {name} {} is not an absolute URI: {why}", quote(text));
                let help = "start it with a scheme, such as urn: or https:";
                Some(
                    FindingBuilder::new(Rule::RelativeIdentifier, message, help)
                        .citing(Citation::Genericode(number)),
                )
            }
            _ => None,
        }
    }

    fn is_common_attribute(&self, name: &str) -> bool {
        self.is_version_0_4 && name == "xml:lang"
    }

    /// Rules 3-2 and 6-2: checks the conformance targets that an element in an annotation claims.
    fn foreign_violation(&self, reader: &Reader<'_>) -> Option<Finding> {
        let claims = reader
            .attributes()
            .find(|attribute| attribute.name.local == ConformanceTarget::ATTRIBUTE)?;
        let is_false = |target: &ConformanceTarget| {
            target.is_claimed_in(claims.value)
                && !(*target == ConformanceTarget::Genericode && self.is_code_list)
        };
        let target = [ConformanceTarget::Schema, ConformanceTarget::Genericode]
            .into_iter()
            .find(is_false)?;
        Some(target.false_claim(reader.tag_place()))
    }
}
