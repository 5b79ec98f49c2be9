//! The schema with its bindings, and which of them reach each declaration and type.

use std::sync::{LazyLock, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::annotation::Annotations;
use super::attach::{UnqualifiedNames, attach, attach_site, impossible_path};
use super::declaration::{
    AttachedBinding, BindingDeclaration, BindingId, DefaultList, SiteBinding,
};
use super::plan::{AttributePlan, DefaultValue, ElementPlan, FastAttribute, PlanCache};
use super::run_time::{CliAttribute, CliName, KnownNamespaces};
use crate::finding::{Citation, Fault, Finding, FoldedFindings, Rule};
use crate::hint_style::HintStyle;
use crate::niem::{CLI, is_augmentation, is_code_name, is_reference_attribute, why_not_absolute};
use crate::schema::{
    AttributeId, AttributeUse, CollectedDocuments, Component, ElementId, FastContent, GlobalNode,
    LinkOutput, PrefixTable, Schema, TypeId,
};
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
    plans: PlanCache,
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

/// Rules 4-11 to 4-15.
impl BoundSchema {
    #[inline]
    pub fn element_plan(&self, id: ElementId) -> &ElementPlan {
        self.plans.elements[id.index()].get_or_init(|| {
            let plan = self.plan(Some(id), self.schema.element(id).type_id);
            let fast_path = self.fast_path(id, &plan);
            let uses = self.schema.attributes_of(plan.type_id).uses.iter();
            let fast_attributes = uses
                .filter(|_| fast_path.is_some())
                .filter_map(|known| self.fast_attribute(known))
                .collect();
            Box::new(ElementPlan { fast_path, fast_attributes, ..plan })
        })
    }

    fn fast_path(&self, id: ElementId, plan: &ElementPlan) -> Option<FastContent> {
        let namespace = self.schema.names.namespace_id(self.schema.element(id).name);
        let needs_start_tag_checks = !plan.path_bindings.is_empty()
            || plan.member_type_binding.is_some()
            || plan.has_capped_content_model
            || self.known_namespaces.cli_version(Some(namespace)).is_some();
        if needs_start_tag_checks {
            return None;
        }
        FastContent::of(id, &self.schema)
            .filter(|&content| content == FastContent::Elements || !plan.has_complex_binding)
    }

    fn fast_attribute(&self, known: &AttributeUse) -> Option<FastAttribute> {
        let (id, names) = (known.attribute?, &self.schema.names);
        let (namespace, local) = (names.namespace_id(known.name), names.local(known.name));
        let plan = self.attribute_plan(id);
        let needs_more_checks = plan.may_be_bound()
            || plan.member_type_binding.is_some()
            || self.schema.content_summary(self.schema.attribute(id).type_id).missing.is_some()
            || (is_code_name(local) && !plan.is_enumerated)
            || CliAttribute::resembles(local)
            || self.known_namespaces.cli_version(Some(namespace)).is_some()
            || self.known_namespaces.is_xsi(Some(namespace));
        (!needs_more_checks).then(|| FastAttribute {
            namespace,
            local: local.into(),
            type_id: self.schema.attribute(id).type_id,
            is_enumerated: plan.is_enumerated,
            is_reference: is_reference_attribute(names.uri(namespace), local),
        })
    }

    #[inline]
    pub fn type_plan(&self, id: TypeId) -> &ElementPlan {
        self.plans.types[id.index()].get_or_init(|| Box::new(self.plan(None, id)))
    }

    pub fn attribute_plan(&self, id: AttributeId) -> &AttributePlan {
        self.plans.attributes[id.index()].get_or_init(|| {
            let type_id = self.schema.attribute(id).type_id;
            let bindings =
                self.on(Component::Attribute(id)).iter().copied().chain(self.through_type(type_id));
            let simple = bindings.filter(|&id| !self.declaration(id).is_complex());
            let (bindings, path_bindings): (Vec<_>, _) =
                simple.partition(|&id| self.declaration(id).ancestors.is_empty());
            Box::new(AttributePlan {
                member_type_binding: self.member_type_binding(type_id, &bindings),
                bindings,
                path_bindings,
                values: self.schema.values(type_id),
                is_enumerated: self.schema.code_list_type(type_id).is_some(),
            })
        })
    }

    /// The augmentations that an element of this type may hold, and that have complex bindings.
    /// Only JSON needs them, so they are found on first use.
    #[inline]
    pub fn bound_augmentations(&self, of: TypeId) -> &[ElementId] {
        let plan = self.type_plan(of);
        plan.bound_augmentations.get_or_init(|| {
            let schema = &self.schema;
            (schema.children(plan.type_id).names().into_iter())
                .filter(|&name| is_augmentation(schema.names.local(name)))
                .filter_map(|name| schema.globals(name).element)
                .filter(|&id| self.element_plan(id).has_complex_binding)
                .collect()
        })
    }

    /// Rules 4-13 and 4-15: the bindings on a type and on all its base types.
    pub fn through_type(&self, id: TypeId) -> impl Iterator<Item = BindingId> {
        self.schema.base_chain(id).flat_map(|id| self.on(Component::Type(id))).copied()
    }

    /// Rules 4-12 and 4-14: the bindings on an element, and on the head of every substitution group
    /// that it is in.
    pub fn through_element(&self, id: ElementId) -> impl Iterator<Item = BindingId> {
        self.schema
            .heads_of(id)
            .into_iter()
            .flat_map(|head| self.on(Component::Element(head)))
            .copied()
    }

    /// A binding on a union's member type or a list's item type, to a code list that none of the
    /// `reaching` bindings names. It does not apply to the type `id`, which draws a warning.
    fn member_type_binding(&self, id: TypeId, reaching: &[BindingId]) -> Option<BindingId> {
        let is_missed = |&binding: &BindingId| {
            let list = &self.declaration(binding).list;
            reaching.iter().all(|&other| self.declaration(other).list != *list)
        };
        let parts = self.schema.constituent_types(id).into_iter();
        parts.flat_map(|part| self.through_type(part)).find(is_missed)
    }

    /// The plan of an element whose valid `xsi:type` names `type_id`.
    pub fn retyped_plan(&self, element: ElementId, type_id: TypeId) -> ElementPlan {
        let mut plan = self.plan(Some(element), type_id);
        let as_declared = self.element_plan(element);
        plan.drops_binding = as_declared.bindings.iter().any(|id| !plan.bindings.contains(id));
        plan
    }

    fn plan(&self, element: Option<ElementId>, type_id: TypeId) -> ElementPlan {
        let schema = &self.schema;
        let (bindings, path_bindings): (Vec<_>, _) = element
            .into_iter()
            .flat_map(|id| self.through_element(id))
            .chain(self.through_type(type_id))
            .partition(|&id| self.declaration(id).ancestors.is_empty());
        let default = |known: &AttributeUse| {
            let cli =
                CliName::of(schema.names.namespace(known.name), schema.names.local(known.name));
            let attribute = known.attribute?;
            let value_constraint = known
                .value_constraint
                .as_ref()
                .filter(|_| cli.is_some() || self.attribute_plan(attribute).may_be_bound())?;
            Some(DefaultValue {
                name: known.name,
                attribute,
                cli,
                value_constraint: value_constraint.clone(),
            })
        };
        let is_enumerated = schema.code_list_type(type_id).is_some();
        ElementPlan {
            type_id,
            has_simple_binding: bindings.iter().any(|&id| !self.declaration(id).is_complex()),
            has_complex_binding: bindings.iter().any(|&id| self.declaration(id).is_complex()),
            member_type_binding: self.member_type_binding(type_id, &bindings),
            has_capped_content_model: schema.children(type_id).has_capped_content_model(),
            bindings,
            path_bindings,
            drops_binding: false,
            values: schema.values(type_id),
            is_enumerated,
            needs_list: !is_enumerated
                && element
                    .is_some_and(|id| is_code_name(schema.names.local(schema.element(id).name))),
            substitution_names: element
                .into_iter()
                .flat_map(|id| schema.heads_of(id))
                .map(|head| schema.element(head).name)
                .collect(),
            has_global_children: schema.children(type_id).are_global(),
            defaults: schema.attributes_of(type_id).uses.iter().filter_map(default).collect(),
            fast_path: None,
            fast_attributes: Vec::new(),
            bound_augmentations: OnceLock::new(),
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

/// Whether any attribute could be bound or enumerated.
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
