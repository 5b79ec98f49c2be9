//! Checks a structure message against what the schemas of SDMX-ML 2.1, 3.0 and 3.1 demand.
//!
//! `table` has the elements and attributes, and `values` the `ValueSyntax` of their values. Structures
//! that neither hold nor narrow codes, such as mappings, are not looked into.

mod table;
mod values;

use hashbrown::HashSet;

use super::version::SdmxVersion;
use crate::finding::{Citation, Fault, Finding, FindingBuilder, FoldedFindings, Rule};
use crate::formats::grammar::{Dialect, GrammarChecker, Versions};
use crate::text::{printable_name, quote};
use crate::xml::{Event, Reader, TextMode};
use values::ValueSyntax;

const V2: Versions = Versions(0b001);
const V3_0: Versions = Versions(0b010);
const V3_1: Versions = Versions(0b100);
const V3: Versions = Versions(V3_0.0 | V3_1.0);
const BEFORE_3_1: Versions = Versions(V2.0 | V3_0.0);

/// The other messages that can hold `Structures`.
const REGISTRY_MESSAGES: [&str; 2] = ["RegistryInterface", "SubmitStructureRequest"];

/// The state of one message's check.
struct Sdmx {
    version: Versions,
    /// The namespaces of the version, without their last segment.
    namespace_start: &'static str,
    /// The class, agency, id and version of the artefacts so far.
    artefacts: HashSet<[String; 4]>,
    /// The values of `ValueSyntax::Unique` in the current artefact.
    unique_values: HashSet<String>,
}

pub(super) fn check_document(
    reader: &mut Reader<'_>,
    findings: &mut FoldedFindings,
) -> Result<(), Fault> {
    reader.next(TextMode::Skip)?;
    let declared = SdmxVersion::of_namespace(reader.name().namespace);
    let namespace_start = declared.namespace_start();
    let version = match declared {
        SdmxVersion::V2_1 => V2,
        SdmxVersion::V3_0 => V3_0,
        SdmxVersion::V3_1 => V3_1,
    };
    let (root, place) = (reader.name().local.to_owned(), reader.tag_place());
    let dialect =
        Sdmx { version, namespace_start, artefacts: HashSet::new(), unique_values: HashSet::new() };
    let mut checker = GrammarChecker { reader, findings, dialect };
    if root == "Structure" {
        return checker.check_element(&table::MESSAGE);
    }
    loop {
        match checker.reader.next(TextMode::Skip)? {
            Event::Start if checker.reader.name().local == "Structures" => break,
            Event::Finish => return Ok(()),
            _ => {}
        }
    }
    if !REGISTRY_MESSAGES.contains(&root.as_str()) {
        let message = format!("<{}> is no SDMX message with structures", printable_name(&root));
        let finding = Finding::new(Rule::ListStructure, place, message);
        checker.findings.push(finding.advise("name the root Structure"));
    }
    checker.check_element(&table::STRUCTURES)
}

impl Dialect for Sdmx {
    type ValueSyntax = ValueSyntax;
    const RULE: Rule = Rule::ListStructure;
    const CITATION: Option<Citation> = None;

    fn version(&self) -> Versions {
        self.version
    }

    fn namespace_violation(&self, reader: &Reader<'_>, prefix: Option<&str>) -> Option<Finding> {
        let (name, start) = (reader.name(), self.namespace_start);
        let (start, end) = match prefix {
            None => (start, "structure"),
            Some("c") => (start, "common"),
            Some("m") => (start, "message"),
            Some("f") => (start, "message/footer"),
            Some(_) => ("", ""),
        };
        if name.namespace.strip_prefix(start) == Some(end) {
            return None;
        }
        let message = format!("<{}> is in the wrong namespace", printable_name(name.raw));
        let help = match end {
            "" => "it has no namespace: remove its prefix, or give it xmlns=\"\"".to_owned(),
            _ => format!("its namespace is {start}{end}"),
        };
        Some(Finding::new(Self::RULE, reader.tag_place(), message).with_help(help))
    }

    fn attribute_violation(
        &mut self,
        name: &str,
        value: &str,
        syntax: ValueSyntax,
    ) -> Option<FindingBuilder> {
        if matches!(syntax, ValueSyntax::Unique(_)) && !self.unique_values.insert(value.to_owned())
        {
            let message =
                format!("an earlier part of this structure has the {name} {}", quote(value));
            return Some(FindingBuilder::new(
                Self::RULE,
                message,
                "change or remove one of the two",
            ));
        }
        self.text_violation(name, value, syntax)
    }

    fn text_violation(
        &self,
        name: &str,
        text: &str,
        syntax: ValueSyntax,
    ) -> Option<FindingBuilder> {
        (!syntax.allows(text, self.version)).then(|| {
            let message = format!("SDMX does not allow the {name} {}", quote(text));
            FindingBuilder::new(Self::RULE, message, syntax.help(self.version))
        })
    }

    fn start_tag_violation(&mut self, reader: &Reader<'_>) -> Option<Finding> {
        let class = reader.name().local;
        let agency = reader.unqualified_attribute("agencyID").filter(|_| class != "Ref")?;
        self.unique_values = HashSet::new();
        // The reader reports the lists whose URNs repeat.
        if class.ends_with("Scheme") || ["Codelist", "ValueList", "Hierarchy"].contains(&class) {
            return None;
        }
        let id = reader.unqualified_attribute("id")?;
        let version = reader.unqualified_attribute("version").unwrap_or("1.0");
        (!self.artefacts.insert([class, agency, id, version].map(str::to_owned))).then(|| {
            let message = format!("an earlier {class} has the same agency, id and version");
            Finding::new(Self::RULE, reader.tag_place(), message).advise("remove one of the two")
        })
    }
}
