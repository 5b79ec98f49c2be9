//! What is said about nodes that bindings do not reach.

use std::hash::BuildHasher;

use hashbrown::HashSet;

use super::node::{Node, Remark};
use super::verdict::Judge;
use crate::binding::{BindingId, BoundSchema};
use crate::finding::Citation::Niem;
use crate::finding::{Finding, Rule, Severity};
use crate::schema::{AttributeUse, TypeId};
use crate::text::{bare, quote};
use crate::xml::{Name, XML, XSI};

/// The most undeclared names of one message that are looked into.
const UNDECLARED_NAMES: usize = 1024;

/// The undeclared names and namespaces of one message that have been looked into.
#[derive(Default)]
pub(super) struct UndeclaredNames {
    hashes: HashSet<u64>,
    /// Whether more were met than that set takes.
    has_more: bool,
}

/// What has been said under one root already.
#[derive(Default)]
pub(crate) struct Remarks {
    unreached: HashSet<BindingId>,
    capped: HashSet<TypeId>,
}

impl Remarks {
    /// An element that no schema-time binding can reach, in a schema that has some.
    #[inline(never)]
    pub fn undeclared_element(&mut self, name: Name<'_>, judge: &mut Judge<'_>, node: &dyn Node) {
        let (bound, seen) = (judge.bound(), &mut judge.undeclared);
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
            return judge.report(node, too_many_undeclared());
        }
        seen.hashes.insert(key);
        let is_new_namespace = seen.hashes.insert(hasher.hash_one(name.namespace));
        let meant = bound.schema.similar_element(name.namespace, name.local);
        if meant.is_none() && !bound.namespaces.iter().any(|known| known == name.namespace) {
            if is_new_namespace {
                judge.report_on_set(unknown_namespace(name.namespace, node));
            }
            return;
        }
        let misses_bindings = meant.is_some_and(|id| !bound.element_plan(id).bindings.is_empty());
        let remark = Remark {
            rule: Rule::UndeclaredName,
            severity: if misses_bindings { Severity::Warning } else { Severity::Note },
            spec: None,
            message: format!(
                "the schema does not declare <{}> here, so no schema-time binding reaches it",
                bare(name.raw)
            ),
            help: meant.map(|id| bound.schema.suggest(id)),
        };
        judge.report(node, remark);
    }

    /// A value of a union or list, one of whose parts has `binding`.
    #[cold]
    pub fn unreached(&mut self, binding: BindingId, judge: &mut Judge<'_>, node: &dyn Node) {
        if !self.unreached.insert(binding) {
            return;
        }
        let bound = judge.bound();
        let declared = bound.declared(binding);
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
        judge.report(node, Remark::new(Rule::UnreachedType, message, help));
    }

    #[cold]
    pub fn capped_model(&mut self, of: TypeId, judge: &mut Judge<'_>, node: &dyn Node) {
        if self.capped.insert(of) {
            let message = "this element's content model is too large to follow, so its children are known by their names alone";
            let help = "a child may get the bindings of another declaration of its name; simplify the nested groups of its type";
            judge.report(node, Remark::new(Rule::CapReached, message.to_owned(), help));
        }
    }
}

fn too_many_undeclared() -> Remark {
    let message = format!(
        "this message has over {UNDECLARED_NAMES} undeclared names and namespaces, \
         and those from here on are not reported"
    );
    let help =
        "a misspelled element among them goes unchecked; add the schemas that the message uses";
    Remark::new(Rule::CapReached, message, help)
}

fn unknown_namespace(namespace: &str, node: &dyn Node) -> Finding {
    let message = format!(
        "no schema is loaded for {}, so no schema-time binding reaches its elements",
        quote(namespace)
    );
    Finding::new(Rule::UndeclaredName, node.start(), message)
        .advise("if its codes should be checked, add its schema")
}

/// The remark on an undeclared attribute, if it has the local name of a bound one.
pub(crate) fn undeclared_attribute(
    name: Name<'_>,
    owner: TypeId,
    bound: &BoundSchema,
) -> Option<Remark> {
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
        bare(name.raw)
    );
    let help = match bound.schema.names.namespace(meant.name) {
        "" => "write it without a prefix".to_owned(),
        namespace => format!("give it a prefix for {}", quote(namespace)),
    };
    Some(Remark { severity: Severity::Warning, ..Remark::new(Rule::UndeclaredName, message, help) })
}

/// Rule 4-1.
pub(crate) fn cli_element(name: &str) -> Remark {
    let message = format!("<{}> is in the cli namespace, which has no elements", bare(name));
    let help = "put cli:codeListURI, as an attribute, on the element that has the value";
    Remark::new(Rule::InvalidCliContent, message, help).citing(Niem(4, 1))
}

/// A bound element that is nilled against its declaration.
pub(crate) fn not_nillable(name: &str) -> Remark {
    let message = format!("<{}> is nilled, but is not nillable", bare(name));
    Remark::new(Rule::NotNillable, message, "without content it has no binding, and goes unchecked")
}
