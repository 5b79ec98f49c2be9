//! The code lists that a court's policy response assigns to elements (ECF 4 and ECF 5).

use std::path::Path;

use crate::finding::{Fault, Finding, Rule};
use crate::source::{Limits, Location};
use crate::text::trim;
use crate::xml::{Tree, TreeElement};

/// The element names that one version of ECF uses for an assignment and its parts.
struct EcfVocabulary {
    entry: &'static str,
    element: &'static str,
    list: &'static str,
}

const ECF_VOCABULARIES: [EcfVocabulary; 2] = [
    EcfVocabulary {
        entry: "CodeListExtension",
        element: "ECFElementNameText",
        list: "ExtensionCanonicalURI",
    },
    EcfVocabulary { entry: "CourtCodelist", element: "ECFElementName", list: "CourtCodelistURI" },
];

/// The policy's statement that an element takes its values from a list.
pub(crate) struct PolicyAssignment {
    /// The element's name or path, as it is written. It may be empty.
    pub written: String,
    pub steps: Vec<PolicyPathStep>,
    /// The list's identifier. It may be empty.
    pub list: String,
    pub line: u64,
}

/// One qualified name in an element's path.
pub(crate) struct PolicyPathStep {
    pub prefix: String,
    /// What the prefix means in the policy, if it is declared there.
    pub namespace: Option<String>,
    pub local: String,
}

pub(crate) fn read_policy(file: &Path, limits: &Limits) -> Result<Vec<PolicyAssignment>, Fault> {
    let location = Location::on_disk(file)?;
    let assignments: Vec<_> = Tree::read(&location, limits)?
        .with_root(|root| root.descendants().flat_map(assignments).collect())?;
    if assignments.is_empty() {
        let finding = Finding::new(
            Rule::InvalidSettings,
            location.place(),
            "this file has no CodeListExtension and no CourtCodelist",
        );
        return Err(finding.advise("name a court's ECF policy response").into());
    }
    Ok(assignments)
}

fn assignments(entry: TreeElement<'_>) -> Vec<PolicyAssignment> {
    let Some(dialect) = ECF_VOCABULARIES.iter().find(|dialect| dialect.entry == entry.local())
    else {
        return Vec::new();
    };
    let named = |local: &'static str| entry.children().filter(move |child| child.local() == local);
    let list = named(dialect.list).next().map(identifier).unwrap_or_default();
    let assign = |node: TreeElement<'_>, written: &str| PolicyAssignment {
        written: written.to_owned(),
        steps: written
            .split(['/', '\\'])
            .map(trim)
            .filter(|step| !step.is_empty())
            .map(|written| step(node, written))
            .collect(),
        list: list.clone(),
        line: node.place().line.unwrap_or_default(),
    };
    let assignments: Vec<_> =
        named(dialect.element).map(|node| assign(node, trim(&node.text()))).collect();
    if assignments.is_empty() { vec![assign(entry, "")] } else { assignments }
}

/// ECF 4 wraps the identifier in an element.
fn identifier(node: TreeElement<'_>) -> String {
    let inner = node.children().find(|child| child.local() == "IdentificationID");
    trim(&inner.unwrap_or(node).text()).to_owned()
}

fn step(node: TreeElement<'_>, written: &str) -> PolicyPathStep {
    let (prefix, local) = written
        .trim_start_matches('@')
        .rsplit_once(':')
        .unwrap_or(("", written.trim_start_matches('@')));
    let namespace = node.namespace_of(prefix).filter(|_| !prefix.is_empty());
    PolicyPathStep {
        prefix: prefix.to_owned(),
        namespace: namespace.map(str::to_owned),
        local: trim(local).to_owned(),
    }
}
