//! The state shared while one schema document is parsed.

use std::sync::Arc;

use crate::finding::{Finding, Rule};
use crate::schema::syntax::{
    ComponentReference, DerivationMethods, Literal, UsedPrefix, UsedPrefixes, ValueConstraint,
};
use crate::text::{is_xml_space, printable_name, trim};
use crate::value::{Builtin, read_boolean};
use crate::xml::{TreeElement, XSD};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

const TYPES_OF_1_1: [&str; 3] = ["dateTimeStamp", "dayTimeDuration", "yearMonthDuration"];
const FACETS: &str = "length minLength maxLength pattern enumeration whiteSpace maxInclusive \
                      maxExclusive minInclusive minExclusive totalDigits fractionDigits";

/// The most namespaces that are kept for references to share; a document has few.
const SHARED_NAMESPACES: usize = 64;

pub(super) fn attribute<'a>(node: TreeElement<'a>, name: &str) -> Option<&'a str> {
    node.attribute(name).map(trim)
}

pub(super) fn flag(node: TreeElement<'_>, name: &str) -> Option<bool> {
    node.attribute(name).and_then(read_boolean)
}

/// The `form` of a local declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameForm {
    Qualified,
    Unqualified,
}

impl NameForm {
    pub fn of(node: TreeElement<'_>, name: &str) -> Option<Self> {
        Some(if attribute(node, name)? == "qualified" {
            Self::Qualified
        } else {
            Self::Unqualified
        })
    }
}

/// A document's defaults, the strings that its references share, and its warnings.
pub(super) struct DocumentContext<'a> {
    pub element_form: NameForm,
    pub attribute_form: NameForm,
    blocked: DerivationMethods,
    namespaces: Vec<Arc<str>>,
    /// The prefixes of the previous literal, which the next literal most likely shares.
    prefixes: Arc<UsedPrefixes>,
    warnings: &'a mut Vec<Finding>,
}

/// XSD 1.1 part 1, section 4.2.2: whether `vc:` attributes hide this element from an XSD 1.0
/// processor.
fn is_for_other_processors(node: TreeElement<'_>) -> bool {
    let has_all = |condition: &str, is_known: fn(&str) -> bool| {
        let mut names = node.attribute_in(VERSIONING, condition)?.split_whitespace();
        Some(names.all(|name| {
            node.split_name(name)
                .is_some_and(|[namespace, local]| namespace == XSD && is_known(local))
        }))
    };
    let is_type = |local: &str| {
        let is_builtin =
            Builtin::from_name(local).is_some() || Builtin::LIST_NAMES.contains(&local);
        (is_builtin && !TYPES_OF_1_1.contains(&local))
            || ["anyType", "anySimpleType"].contains(&local)
    };
    let is_facet = |local: &str| FACETS.split(' ').any(|facet| facet == local);
    let last_version = node
        .attribute_in(VERSIONING, "maxVersion")
        .and_then(|version| trim(version).parse::<f32>().ok());
    last_version.is_some_and(|version| version <= 1.0)
        || has_all("typeAvailable", is_type) == Some(false)
        || has_all("facetAvailable", is_facet) == Some(false)
        || has_all("typeUnavailable", is_type) == Some(true)
        || has_all("facetUnavailable", is_facet) == Some(true)
}

fn methods(listed: &str) -> DerivationMethods {
    let has =
        |word: &str| listed.split(is_xml_space).any(|listed| listed == word || listed == "#all");
    DerivationMethods {
        extension: has("extension"),
        restriction: has("restriction"),
        substitution: has("substitution"),
    }
}

impl<'a> DocumentContext<'a> {
    pub fn new(root: TreeElement<'_>, warnings: &'a mut Vec<Finding>) -> Self {
        let form = |name: &str| NameForm::of(root, name).unwrap_or(NameForm::Unqualified);
        let mut context = Self {
            element_form: form("elementFormDefault"),
            attribute_form: form("attributeFormDefault"),
            blocked: methods(root.attribute("blockDefault").unwrap_or_default()),
            namespaces: Vec::new(),
            prefixes: Arc::default(),
            warnings,
        };
        if root.attribute("defaultAttributes").is_some() {
            context.ignored(root, "defaultAttributes of XSD 1.1 is not applied");
        }
        for node in root.descendants() {
            if let Some(prefixed) = node.attributes().find(|attribute| attribute.namespace() == XSD)
                && node.namespace() == XSD
            {
                let name = printable_name(prefixed.local());
                context.ignored(
                    node,
                    &format!("the attribute {name} has a prefix, and so is ignored"),
                );
            }
        }
        context
    }

    /// Warns that a construct is not applied.
    pub fn ignored(&mut self, node: TreeElement<'_>, message: &str) {
        let finding = Finding::new(Rule::IgnoredConstruct, node.place(), message);
        self.warnings
            .push(finding.advise("the rules and bindings that only this would bring go unchecked"));
    }

    /// The children that define something. Of alternatives by version, XSD 1.0's is taken.
    pub fn children<'n>(&mut self, node: TreeElement<'n>) -> Vec<TreeElement<'n>> {
        let mut children = Vec::new();
        for child in node.children().filter(|child| child.namespace() == XSD) {
            if child.local() == "annotation" {
                continue;
            }
            let has_conditions = child.attributes().any(|one| one.namespace() == VERSIONING);
            let least_version = child
                .attribute_in(VERSIONING, "minVersion")
                .and_then(|v| trim(v).parse::<f32>().ok());
            match child.local() {
                _ if least_version > Some(1.0) => {
                    self.ignored(child, "this is for XSD 1.1 only, and is left out")
                }
                name @ ("alternative" | "openContent" | "defaultOpenContent") => {
                    self.ignored(child, &format!("xs:{name} of XSD 1.1 is not applied"));
                }
                _ if has_conditions && is_for_other_processors(child) => {}
                _ => children.push(child),
            }
        }
        children
    }

    pub fn blocked(&self, node: TreeElement<'_>) -> DerivationMethods {
        node.attribute("block").map_or(self.blocked, methods)
    }

    fn reference(&mut self, node: TreeElement<'_>, name: &str) -> ComponentReference {
        // With an undeclared prefix the name finds nothing, and is reported as it is written.
        let [namespace, local] = node.split_name(name).unwrap_or(["", name]);
        let known = self.namespaces.iter().find(|known| ***known == *namespace).cloned();
        let namespace = known.unwrap_or_else(|| {
            self.namespaces.truncate(SHARED_NAMESPACES - 1);
            self.namespaces.push(namespace.into());
            Arc::clone(&self.namespaces[self.namespaces.len() - 1])
        });
        ComponentReference { namespace, local: local.into(), offset: node.offset() }
    }

    pub fn reference_in(
        &mut self,
        node: TreeElement<'_>,
        attribute_name: &str,
    ) -> Option<ComponentReference> {
        attribute(node, attribute_name).map(|name| self.reference(node, name))
    }

    pub fn references_in(
        &mut self,
        node: TreeElement<'_>,
        attribute_name: &str,
    ) -> Vec<ComponentReference> {
        let names = node.attribute(attribute_name).unwrap_or_default().split_whitespace();
        names.map(|name| self.reference(node, name)).collect()
    }

    /// The value's type is not yet known, so the prefixes are kept in case it is `xs:QName`.
    pub fn literal(&mut self, node: TreeElement<'_>, text: &str) -> Literal {
        let written = text.split(is_xml_space).filter_map(|word| Some(word.split_once(':')?.0));
        let declared = std::iter::once("")
            .chain(written)
            .filter_map(|prefix| Some([prefix, node.namespace_of(prefix)?]));
        let known = self.prefixes.0.iter().map(|used| [&*used.prefix, &*used.namespace]);
        if !declared.clone().eq(known) {
            let used = declared.map(|[prefix, namespace]| UsedPrefix {
                prefix: prefix.into(),
                namespace: namespace.into(),
            });
            self.prefixes = Arc::new(UsedPrefixes(used.collect()));
        }
        Literal { text: text.into(), prefixes: Arc::clone(&self.prefixes) }
    }

    pub fn value_constraint(&mut self, node: TreeElement<'_>) -> Option<ValueConstraint> {
        let fixed = node.attribute("fixed");
        let value = self.literal(node, fixed.or(node.attribute("default"))?);
        Some(ValueConstraint { value, is_fixed: fixed.is_some() })
    }
}
