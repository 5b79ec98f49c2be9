//! A linked schema with its bindings attached. `planning` finds those that reach each node.

use std::sync::LazyLock;

use hashbrown::{HashMap, HashSet};

use super::annotation::Annotations;
use super::attach::{UnqualifiedNames, attach, attach_site, impossible_path};
use super::declaration::{
    AttachedBinding, BindingDeclaration, BindingId, DefaultList, SiteBinding,
};
use super::plan::PlanCache;
use super::run_time::{CliAttribute, CliName, KnownNamespaces};
use crate::finding::{Citation, Fault, Finding, FoldedFindings, Rule};
use crate::hint_style::HintStyle;
use crate::niem::{CLI, why_not_absolute};
use crate::schema::{CollectedDocuments, Component, GlobalNode, LinkOutput, PrefixTable, Schema};
use crate::text::{printable_name, quote, trim};
use crate::xml::XSI;

/// A linked schema, with its bindings attached to their components.
#[derive(Debug)]
pub(crate) struct BoundSchema {
    pub schema: Schema,
    /// The documents that were linked.
    pub documents: CollectedDocuments<Annotations>,
    pub bindings: Vec<AttachedBinding>,
    pub default_lists: Vec<DefaultList>,
    pub known_namespaces: KnownNamespaces,
    /// The namespaces that have a schema document.
    pub namespaces: Vec<String>,
    pub prefixes: PrefixTable,
    /// Whether any attribute could be bound or enumerated.
    pub has_coded_attributes: bool,
    on_component: HashMap<Component, Vec<BindingId>>,
    pub(super) plans: PlanCache,
}

impl BoundSchema {
    /// Links the documents and attaches the bindings. Findings that only `check` reports go to
    /// `audits`.
    pub fn new(
        documents: &CollectedDocuments<Annotations>,
        site: &[SiteBinding],
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let used = documents.used_numbers();
        let annotations = |document: usize| &documents.documents[document].extract;
        let owners = |&document: &usize| {
            annotations(document)
                .bindings
                .iter()
                .map(move |found| GlobalNode { document, node: found.owner })
        };
        let wanted: HashSet<_> = used.iter().flat_map(owners).collect();
        // A namespace whose document is missing or broken gets an id too, so that a message which
        // uses the namespace gets that diagnostic.
        let diagnosed =
            documents.diagnostics.iter().filter_map(|diagnostic| diagnostic.namespace.as_deref());
        let reserved: Vec<_> = CLI.into_iter().chain([XSI]).chain(diagnosed).collect();
        let mut linked = documents.link(&reserved, &wanted, findings)?;
        for &document in &used {
            findings.extend(annotations(document).findings.iter().cloned());
            audits.extend(annotations(document).audits.iter().cloned());
        }
        let mut bindings = annotated(documents, &mut linked);
        let mut schema = linked.schema;
        bindings.extend(
            site.iter()
                .enumerate()
                .filter_map(|(number, site)| attach_site(&mut schema, number, site)),
        );
        let mut on_component = HashMap::<_, Vec<_>>::new();
        for (number, binding) in bindings.iter().enumerate() {
            on_component.entry(binding.component).or_default().push(BindingId(number));
            findings.extend(impossible_path(&schema, binding));
        }
        let default_lists = default_lists(&schema, findings);
        let (known_namespaces, plans) =
            (KnownNamespaces::new(&schema.names), PlanCache::new(&schema));
        let has_coded_attributes = has_coded_attributes(&schema, &bindings);
        Ok(Self {
            schema,
            documents: documents.clone(),
            bindings,
            default_lists,
            known_namespaces,
            namespaces: documents
                .used_documents
                .iter()
                .map(|used| used.namespace.clone())
                .collect(),
            prefixes: PrefixTable::of(used.iter().map(|&number| &*documents.documents[number])),
            has_coded_attributes,
            on_component,
            plans,
        })
    }

    /// A schema without documents, used until a message's first root is read.
    pub fn empty() -> &'static Self {
        static EMPTY: LazyLock<BoundSchema> = LazyLock::new(|| {
            let (none, mut findings) =
                (CollectedDocuments::new(HintStyle::default()), FoldedFindings::default());
            BoundSchema::new(&none, &[], &mut findings, &mut FoldedFindings::default())
                .expect("only a cycle fails to link, and an empty schema has none")
        });
        &EMPTY
    }

    pub fn has_documents(&self) -> bool {
        !self.namespaces.is_empty()
    }

    /// The bindings that are written on a component.
    pub fn on(&self, component: Component) -> &[BindingId] {
        self.on_component.get(&component).map_or(&[], Vec::as_slice)
    }

    pub fn declaration(&self, id: BindingId) -> &BindingDeclaration {
        &self.bindings[id.0].declaration
    }

    /// A component as findings name it, such as "element Make".
    pub fn describe(&self, component: Component) -> String {
        let kind = match component {
            Component::Element(_) => "element",
            Component::Attribute(_) => "attribute",
            Component::Type(_) => "type",
        };
        match self.schema.name_of(component) {
            Some(name) => format!("{kind} {}", printable_name(self.schema.names.local(name))),
            None => format!("anonymous {kind}"),
        }
    }
}

/// The bindings that the documents' annotations make.
fn annotated(
    documents: &CollectedDocuments<Annotations>,
    linked: &mut LinkOutput,
) -> Vec<AttachedBinding> {
    let mut bindings = Vec::new();
    for document in documents.used_numbers() {
        let annotations = &documents.documents[document].extract;
        let unqualified_names = if annotations.is_chameleon {
            UnqualifiedNames::AreTheIncluders
        } else {
            UnqualifiedNames::HaveNoNamespace
        };
        for found in &annotations.bindings {
            let components = linked.components.get(&GlobalNode { document, node: found.owner });
            for &component in components.into_iter().flatten() {
                bindings.push(attach(
                    &mut linked.schema,
                    component,
                    found.declaration.clone(),
                    unqualified_names,
                ));
            }
        }
    }
    bindings
}

/// The lists that defaults of `cli:codeListURI` name. Rule 4-2 applies to a default too.
fn default_lists(schema: &Schema, findings: &mut FoldedFindings) -> Vec<DefaultList> {
    let is_list = |name| {
        CliName::of(schema.names.namespace(name), schema.names.local(name))
            .is_some_and(|cli| cli.attribute == CliAttribute::List)
    };
    let mut lists = Vec::new();
    for given in schema.attribute_defaults().filter(|given| is_list(given.name)) {
        let (identifier, place) = (trim(given.value), schema.place(given.defined_at));
        if let Some(why) = why_not_absolute(identifier) {
            let message =
                format!("the default list {} is not an absolute URI: {why}", quote(identifier));
            findings.push(
                Finding::new(Rule::RelativeIdentifier, place.clone(), message)
                    .citing(Citation::Niem(4, 2)),
            );
        }
        lists.push(DefaultList { identifier: identifier.to_owned(), place });
    }
    lists
}

/// Whether any attribute could be bound or enumerated, or lacks its type.
fn has_coded_attributes(schema: &Schema, bindings: &[AttachedBinding]) -> bool {
    let may_reach_attribute = |binding: &AttachedBinding| {
        !matches!(binding.component, Component::Element(_)) && !binding.declaration.is_complex()
    };
    let mut types = schema.attributes.iter().map(|attribute| attribute.type_id);
    // A missing type may have had a binding.
    let may_be_coded =
        |id| schema.code_list_type(id).is_some() || schema.content_summary(id).missing.is_some();
    bindings.iter().any(may_reach_attribute) || types.any(may_be_coded)
}
