//! Warnings and notes about nodes that the schema's bindings do not reach.

use std::hash::BuildHasher;

use hashbrown::HashSet;

use super::{ElementDriver, TypeChecker};
use crate::binding::{BindingId, BoundSchema};
use crate::finding::Citation::Niem;
use crate::finding::{Finding, FindingBuilder, Rule, Severity};
use crate::schema::{AttributeUse, TypeId};
use crate::sink::{Gap, GapWarning, MessageNode};
use crate::text::{printable_name, quote};
use crate::xml::{Name, XML, XSI};

/// The most undeclared names of one message that are reported.
const UNDECLARED_NAMES: usize = 1024;

/// The undeclared names and namespaces of one message that have been reported.
#[derive(Default)]
pub(super) struct UndeclaredNames {
    hashes: HashSet<u64>,
    /// Whether the message has more than [`UNDECLARED_NAMES`].
    has_more: bool,
}

/// The causes that have been reported under one root, and are not reported again.
#[derive(Default)]
pub(super) struct ReportedOnce {
    unreached: HashSet<BindingId>,
    capped: HashSet<TypeId>,
}

impl ElementDriver<'_, '_> {
    /// Reports an element without a declaration, in a schema that has bindings.
    #[inline(never)]
    pub fn warn_of_undeclared_element(&mut self, name: Name<'_>, node: &dyn MessageNode) {
        let (bound, seen, sink) =
            (self.bound, &mut self.message.undeclared, &mut self.message.sink);
        let hasher = seen.hashes.hasher().clone();
        if seen.has_more {
            return;
        }
        let key = hasher.hash_one([name.namespace, name.local]);
        if seen.hashes.contains(&key) {
            return;
        }
        if seen.hashes.len() >= UNDECLARED_NAMES {
            seen.has_more = true;
            return sink.report(node, too_many_undeclared());
        }
        seen.hashes.insert(key);
        let is_new_namespace = seen.hashes.insert(hasher.hash_one(name.namespace));
        let meant = bound.schema.similar_element(name.namespace, name.local);
        if meant.is_none() && !bound.namespaces.iter().any(|known| known == name.namespace) {
            // `unresolved-schema` reports a missing import whose components the schema refers to.
            let is_reported =
                name.namespace_id.is_some() && bound.schema.lacks_document(name.namespace);
            let is_news = is_new_namespace && !is_reported;
            return sink.report_on_set(is_news.then(|| unknown_namespace(name.namespace, node)));
        }
        let misses_bindings = meant.is_some_and(|id| !bound.element_plan(id).bindings.is_empty());
        let severity = if misses_bindings { Severity::Warning } else { Severity::Note };
        sink.report_with(Rule::UndeclaredName, severity, || {
            let message = format!(
                "the schema does not declare <{}> here, so no schema-time binding reaches it",
                printable_name(name.raw)
            );
            let finding = FindingBuilder::without_help(Rule::UndeclaredName, message);
            node.locate(finding.with_help(meant.map(|id| bound.schema.suggest(id))))
        });
    }

    /// Reports a value of a union or list type, where `binding` is on a member or item type only.
    #[cold]
    pub fn warn_of_unreached_type(&mut self, binding: BindingId, node: &dyn MessageNode) {
        self.sink().pass_over(Gap::construct(Rule::UnreachedType.name()), node);
        if !self.reported.unreached.insert(binding) {
            return;
        }
        let (bound, declared) = (self.bound, self.bound.declaration(binding));
        let message = format!(
            "values like this one are not checked against {}: their type is made from the bound {}, \
             and not derived from it",
            quote(&declared.list),
            bound.describe(bound.bindings[binding.0].component),
        );
        let help = format!(
            "the binding is at {}; bind the union or list type too",
            declared.place.brief()
        );
        self.sink().report(node, FindingBuilder::new(Rule::UnreachedType, message, help));
    }

    /// Reports an element whose content model is too large for its children to be matched.
    #[cold]
    pub fn warn_of_capped_model(&mut self, node: &dyn MessageNode) {
        // With `--xsd`, `structure` records the element at its end.
        if let TypeChecker::Enumerations(_) = self.types {
            self.sink().pass_over(Gap::construct(Rule::CapReached.name()), node);
        }
        if self.reported.capped.insert(self.plan().type_id) {
            let message = "this element's content model is too large to follow, so its children are known by their names alone";
            let help = "a child may get the bindings of another declaration of its name; simplify the nested groups of its type";
            self.sink()
                .report(node, FindingBuilder::new(Rule::CapReached, message.to_owned(), help));
        }
    }
}

fn too_many_undeclared() -> FindingBuilder {
    let message = format!(
        "this message has over {UNDECLARED_NAMES} undeclared names and namespaces, \
         and those from here on are not reported"
    );
    let help =
        "a misspelled element among them goes unchecked; add the schemas that the message uses";
    FindingBuilder::new(Rule::CapReached, message, help)
}

fn unknown_namespace(namespace: &str, node: &dyn MessageNode) -> Finding {
    let message = format!(
        "no schema is loaded for {}, so no schema-time binding reaches its elements",
        quote(namespace)
    );
    Finding::new(Rule::UndeclaredName, node.start(), message)
        .advise("if its codes should be checked, add its schema")
}

/// The warning about an undeclared attribute that has the local name of a bound one.
pub(super) fn undeclared_attribute(
    name: Name<'_>,
    owner: TypeId,
    bound: &BoundSchema,
) -> Option<FindingBuilder> {
    let is_meant = |known: &&AttributeUse| {
        bound.schema.names.local(known.name) == name.local
            && known.attribute.is_some_and(|id| !bound.attribute_plan(id).bindings.is_empty())
    };
    let meant = bound.schema.attributes_of(owner).uses.iter().find(is_meant)?;
    if [XSI, XML].contains(&name.namespace) {
        return None;
    }
    let message = format!(
        "the schema does not declare the attribute {}, so no binding reaches it",
        printable_name(name.raw)
    );
    let help = match bound.schema.names.namespace(meant.name) {
        "" => "write it without a prefix".to_owned(),
        namespace => format!("give it a prefix for {}", quote(namespace)),
    };
    let finding = FindingBuilder::new(Rule::UndeclaredName, message, help);
    Some(FindingBuilder { severity: Severity::Warning, ..finding })
}

/// The gap of a code whose element has children where its type has a value. With `--xsd` that is an
/// error instead.
pub(super) fn code_with_children() -> Gap<'static> {
    let warning = Some(GapWarning {
        message: "this element has child elements where a code belongs, so its code is not checked",
        help: "give it nothing but its code",
    });
    Gap { warning, ..Gap::construct(Rule::ElementContent.name()) }
}

/// Rule 4-1.
pub(crate) fn cli_element(name: &str) -> FindingBuilder {
    let message =
        format!("<{}> is in the cli namespace, which has no elements", printable_name(name));
    let help = "put cli:codeListURI, as an attribute, on the element that has the value";
    FindingBuilder::new(Rule::InvalidCliContent, message, help).citing(Niem(4, 1))
}

/// The warning about a bound element that is nil, although it is not nillable.
pub(crate) fn not_nillable(name: &str) -> FindingBuilder {
    let message = format!("<{}> is nilled, but is not nillable", printable_name(name));
    FindingBuilder::new(
        Rule::NotNillable,
        message,
        "without content it has no binding, and goes unchecked",
    )
}
