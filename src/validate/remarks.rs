//! What is said about few elements: the root, undeclared ones, and those in the `cli` namespace.

use std::hash::BuildHasher;

use super::cursor::Node;
use super::pass::Pass;
use crate::binding::BindingId;
use crate::finding::{Finding, Place, Rule, Severity};
use crate::schema::{Assigned, AttributeUse, TypeId};
use crate::set::Set;
use crate::text::{bare, quote, trim};
use crate::xml::{XML, XSI};

/// The most undeclared names of one message that are looked into.
const UNDECLARED_NAMES: usize = 1024;

/// What `no-bindings` needs to know of the root element.
pub(super) struct Root {
    place: Place,
    namespace: String,
    is_declared: bool,
    /// Its `xsi:schemaLocation`, which is quoted as advice and never followed.
    schema_hint: Option<String>,
}

impl Root {
    pub fn no_bindings(self, set: &Set) -> Finding {
        let hint = self
            .schema_hint
            .map(|hint| {
                format!("; the message's own hint, which is not followed, is {}", quote(&hint))
            })
            .unwrap_or_default();
        let help = if !set.bound.has_documents() {
            format!(
                "no schema was given, so only cli attributes can bind; name \
                 one with --catalog, --schema or --iepd{hint}"
            )
        } else if !self.is_declared {
            format!(
                "the schema does not declare this root, in the namespace {}{hint}",
                quote(&self.namespace)
            )
        } else if set.bound.bindings.is_empty() {
            "the schema has no clsa bindings, and the message has no cli attributes".to_owned()
        } else {
            "if that is expected, use --allow no-bindings".to_owned()
        };
        Finding::new(
            Rule::NoBindings,
            self.place,
            "nothing in this message is bound to a code list, so no value was checked",
        )
        .with_help(help)
    }
}

impl Pass<'_> {
    #[cold]
    pub(super) fn remember_root(&mut self, assigned: Assigned) {
        let reader = &mut self.cursor.reader;
        let is_hint = |local: &str| matches!(local, "schemaLocation" | "noNamespaceSchemaLocation");
        let hint = reader.attributes().find(|a| a.name.namespace == XSI && is_hint(a.name.local));
        let (schema_hint, namespace) =
            (hint.map(|hint| trim(hint.value).to_owned()), reader.name().namespace.to_owned());
        self.root = Some(Root {
            place: reader.tag_place(),
            namespace,
            is_declared: assigned != Assigned::Undeclared,
            schema_hint,
        });
    }

    /// Rule 4-1.
    #[cold]
    pub(super) fn cli_element(&mut self) {
        let node = self.cursor.element();
        self.judge.report(
            Rule::InvalidCliContent,
            Severity::Error,
            &mut self.cursor,
            node,
            |place, cursor| {
                let message = format!(
                    "<{}> is in the cli namespace, which has no elements",
                    bare(cursor.element_name())
                );
                Finding::new(Rule::InvalidCliContent, place, message).advise(
                    "put cli:codeListURI, as an attribute, on the element that has the value",
                )
            },
        );
    }

    /// An element that no schema-time binding can reach, in a schema that has some.
    #[inline(never)]
    pub(super) fn undeclared_element(&mut self) {
        let (bound, name) = (self.bound, self.cursor.reader.name());
        let key = self.undeclared.hasher().hash_one([name.namespace, name.local]);
        if self.undeclared.contains(&key) {
            return;
        }
        if self.undeclared.len() >= UNDECLARED_NAMES {
            if !std::mem::replace(&mut self.has_more_undeclared, true) {
                self.cap_reached(
                    format!("this message has over {UNDECLARED_NAMES} undeclared names and namespaces, and those from here on are not reported"),
                    "a misspelled element among them goes unchecked; add the schemas that the message uses",
                );
            }
            return;
        }
        self.undeclared.insert(key);
        let meant = bound.schema.similar_element(name.namespace, name.local);
        let has_schema = bound.namespaces.iter().any(|known| known == name.namespace);
        let is_new_namespace =
            self.undeclared.insert(self.undeclared.hasher().hash_one(name.namespace));
        if meant.is_none() && !has_schema {
            // This is about the set, and so is said once however many messages use the namespace.
            if is_new_namespace {
                let message = format!(
                    "no schema is loaded for {}, so no schema-time binding reaches its elements",
                    quote(name.namespace)
                );
                let finding =
                    Finding::new(Rule::UndeclaredName, self.cursor.reader.tag_place(), message);
                self.judge.remark_on_set(
                    finding.advise("that is right for an envelope; otherwise add its schema"),
                );
            }
            return;
        }
        let misses_bindings = meant.is_some_and(|id| !bound.element_plan(id).bindings.is_empty());
        let (severity, node) = (
            if misses_bindings { Severity::Warning } else { Severity::Note },
            self.cursor.element(),
        );
        self.judge.report(
            Rule::UndeclaredName,
            severity,
            &mut self.cursor,
            node,
            |place, cursor| {
                let message = format!(
                    "the schema does not declare <{}> here, so no schema-time binding reaches it",
                    bare(cursor.element_name())
                );
                Finding::new(Rule::UndeclaredName, place, message)
                    .with_help(meant.map(|id| bound.schema.suggest(id)))
            },
        );
    }

    /// An attribute that has the local name of a bound one, and another namespace or none.
    pub(super) fn undeclared_attribute(&mut self, index: usize, owner: TypeId) {
        let (bound, attribute) = (self.bound, self.cursor.reader.attribute(index));
        let is_meant = |known: &&AttributeUse| {
            bound.schema.names.local(known.name) == attribute.name.local
                && !bound.attribute_plan(known.attribute).bindings.is_empty()
        };
        let Some(meant) = bound.schema.attributes_of(owner).uses.iter().find(is_meant) else {
            return;
        };
        if [XSI, XML].contains(&attribute.name.namespace) {
            return;
        }
        let name = attribute.name.raw.to_owned();
        let node = self.cursor.attribute(&name, attribute.mark);
        self.judge.report(
            Rule::UndeclaredName,
            Severity::Warning,
            &mut self.cursor,
            node,
            |place, _| {
                let message = format!(
                    "the schema does not declare the attribute {}, so no binding reaches it",
                    bare(&name)
                );
                Finding::new(Rule::UndeclaredName, place, message).with_help(
                    match bound.schema.names.namespace(meant.name) {
                        "" => "write it without a prefix".to_owned(),
                        namespace => format!("give it a prefix for {}", quote(namespace)),
                    },
                )
            },
        );
    }

    #[cold]
    fn cap_reached(&mut self, message: String, help: &str) {
        let node = self.cursor.element();
        self.judge.report(
            Rule::CapReached,
            Severity::Warning,
            &mut self.cursor,
            node,
            |place, _| Finding::new(Rule::CapReached, place, message).advise(help),
        );
    }

    #[cold]
    pub(super) fn capped_model(&mut self) {
        self.cap_reached(
            "this element's content model is too large to follow, so its children are known by their names alone".to_owned(),
            "a child may get the bindings of another declaration of its name; lower the large minOccurs in its type",
        );
    }

    /// A value of a union or list, one of whose parts has `binding`.
    #[cold]
    pub(super) fn unreached(&mut self, binding: BindingId, node: Node<'_>) {
        if !self.unreached.insert(binding) {
            return;
        }
        let bound = self.bound;
        self.judge.report(Rule::UnreachedType, Severity::Warning, &mut self.cursor, node, |place, _| {
            let declared = bound.declared(binding);
            let message = format!(
                "values like this one are not checked against {}: their type is made from the bound {}, and not derived from it",
                quote(&declared.list),
                bound.describe(bound.bindings[binding.0].component),
            );
            let help = format!("the binding is at {}; bind the union or list type too", declared.place.brief());
            Finding::new(Rule::UnreachedType, place, message).with_help(help)
        });
    }

    /// A bound element that is nilled against its declaration.
    #[cold]
    pub(super) fn not_nillable(&mut self) {
        let node = self.cursor.element();
        self.judge.report(
            Rule::NotNillable,
            Severity::Warning,
            &mut self.cursor,
            node,
            |place, cursor| {
                let message =
                    format!("<{}> is nilled, but is not nillable", bare(cursor.element_name()));
                Finding::new(Rule::NotNillable, place, message)
                    .advise("without content it has no binding, and goes unchecked")
            },
        );
    }
}
