//! Bindings: the `clsa` and `cli` syntax, and which bindings reach each declaration and type.

mod annotation;
mod plan;
mod run_time;

use hashbrown::{HashMap, HashSet};

pub(crate) use annotation::Annotations;
pub(crate) use plan::Plan;
use plan::Plans;
pub(crate) use run_time::{CliAttribute, CliName, CliVersion, RunTime, Vocabulary};

use crate::finding::{Citation, Fault, Finding, FoldedFindings, Place, Rule};
use crate::niem::{CLI, why_not_absolute};
use crate::schema::{Component, Documents, GlobalNode, Schema};
use crate::text::{bare, quote, trim};
use crate::xml::{ExpandedName, NameId, XSI, tag_place};

/// A schema-time binding, by its place in [`BoundSchema::bindings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BindingId(pub usize);

/// A schema-time binding.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub list: String,
    pub constraining: bool,
    /// One without an element for a simple binding; one with an element each for a complex one.
    pub pairs: Vec<Pair>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub column: String,
    pub element: Option<ChildName>,
}

/// The `elementName` of a complex binding.
#[derive(Clone, Debug)]
pub(crate) struct ChildName {
    pub written: String,
    pub expanded: ExpandedName,
    /// Set when the binding joins the schema.
    pub id: Option<NameId>,
    pub place: Place,
}

impl Declared {
    pub fn is_complex(&self) -> bool {
        self.pairs.iter().any(|pair| pair.element.is_some())
    }
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub component: Component,
    pub declared: Declared,
}

/// A list that a default or fixed `cli:codeListURI` names.
#[derive(Debug)]
pub(crate) struct DefaultList {
    pub identifier: String,
    pub place: Place,
}

/// The schema, with its bindings.
#[derive(Debug)]
pub(crate) struct BoundSchema {
    pub schema: Schema,
    pub bindings: Vec<Binding>,
    pub default_lists: Vec<DefaultList>,
    pub vocabulary: Vocabulary,
    /// The namespaces that have a schema document.
    pub namespaces: Vec<String>,
    /// Whether any binding could reach an attribute.
    pub has_bound_attributes: bool,
    on_component: HashMap<Component, Vec<BindingId>>,
    plans: Plans,
}

impl BoundSchema {
    /// What only `check` reports goes to `audits`.
    pub fn new(
        documents: &Documents<Annotations>,
        findings: &mut FoldedFindings,
        audits: &mut FoldedFindings,
    ) -> Result<Self, Fault> {
        let mut used: Vec<_> = documents.parts.iter().map(|part| part.document).collect();
        used.sort_unstable();
        used.dedup();
        let owners = |&document: &usize| {
            documents.documents[document]
                .extract
                .bindings
                .iter()
                .map(move |found| GlobalNode { document, node: found.owner })
        };
        let wanted: HashSet<_> = used.iter().flat_map(owners).collect();
        let reserved: Vec<_> = CLI.into_iter().chain([XSI]).collect();
        let linked = documents.link(&reserved, &wanted, findings)?;
        let (mut schema, mut bindings) = (linked.schema, Vec::new());
        for document in used {
            let annotations = &documents.documents[document].extract;
            findings.extend(annotations.findings.iter().cloned());
            audits.extend(annotations.audits.iter().cloned());
            for found in &annotations.bindings {
                let components = linked
                    .components
                    .get(&GlobalNode { document, node: found.owner })
                    .map_or(&[][..], Vec::as_slice);
                for &component in components {
                    bindings.push(join(
                        &mut schema,
                        component,
                        found.declared.clone(),
                        annotations.is_chameleon,
                    ));
                }
            }
        }
        for document in documents.shadowed.iter().map(|&number| &documents.documents[number]) {
            if !document.extract.bindings.is_empty() || document.could_add_to(&schema) {
                let message = "this schema is not used, since an earlier one has its namespace";
                let finding =
                    Finding::new(Rule::ShadowedSchema, document.location.place(), message);
                findings.push(finding.advise(
                    "its types and bindings go unchecked; join the two \
                     with xs:include, or name it with --schema",
                ));
            }
        }
        let mut on_component: HashMap<_, Vec<_>> = HashMap::new();
        bindings.iter().enumerate().for_each(|(index, binding)| {
            on_component.entry(binding.component).or_default().push(BindingId(index))
        });
        let default_lists = default_lists(&schema, documents, findings);
        let (vocabulary, plans) = (Vocabulary::new(&schema.names), Plans::new(&schema));
        let has_bound_attributes = bindings.iter().any(|binding| {
            !matches!(binding.component, Component::Element(_)) && !binding.declared.is_complex()
        });
        Ok(Self {
            schema,
            bindings,
            default_lists,
            vocabulary,
            namespaces: documents.parts.iter().map(|part| part.namespace.clone()).collect(),
            has_bound_attributes,
            on_component,
            plans,
        })
    }

    pub fn has_documents(&self) -> bool {
        !self.namespaces.is_empty()
    }

    /// The bindings that are written on a component.
    pub fn on(&self, component: Component) -> &[BindingId] {
        self.on_component.get(&component).map_or(&[], Vec::as_slice)
    }

    pub fn declared(&self, id: BindingId) -> &Declared {
        &self.bindings[id.0].declared
    }

    /// "element Make"
    pub fn describe(&self, component: Component) -> String {
        let kind = match component {
            Component::Element(_) => "element",
            Component::Attribute(_) => "attribute",
            Component::Type(_) => "type",
        };
        match self.schema.name_of(component) {
            Some(name) => format!("{kind} {}", bare(self.schema.names.local(name))),
            None => format!("anonymous {kind}"),
        }
    }
}

fn join(
    schema: &mut Schema,
    component: Component,
    mut declared: Declared,
    is_chameleon: bool,
) -> Binding {
    let own_namespace = schema
        .name_of(component)
        .map(|name| schema.names.namespace(name).to_owned())
        .unwrap_or_default();
    for child in declared.pairs.iter_mut().filter_map(|pair| pair.element.as_mut()) {
        // In an included document without a namespace, a bare name is one of the includer's.
        let adopted = schema
            .names
            .find_expanded(&own_namespace, &child.expanded.local)
            .filter(|_| is_chameleon && child.expanded.namespace.is_empty());
        let namespace = schema.names.add_namespace(&child.expanded.namespace);
        child.id =
            Some(adopted.unwrap_or_else(|| schema.names.add(namespace, &child.expanded.local)));
    }
    Binding { component, declared }
}

/// Rule 4-2 holds for a default too.
fn default_lists(
    schema: &Schema,
    documents: &Documents<Annotations>,
    findings: &mut FoldedFindings,
) -> Vec<DefaultList> {
    let is_list = |name| {
        CliName::of(schema.names.namespace(name), schema.names.local(name))
            .is_some_and(|cli| cli.attribute == CliAttribute::List)
    };
    let mut lists = Vec::new();
    for given in schema.given_defaults().filter(|given| is_list(given.name)) {
        let (identifier, place) = (
            trim(given.value),
            tag_place(&documents.documents[given.site.document].source, given.site.offset),
        );
        findings.extend(why_not_absolute(identifier).map(|why| {
            let message =
                format!("the default list {} is not an absolute URI: {why}", quote(identifier));
            Finding::new(Rule::RelativeIdentifier, place.clone(), message)
                .citing(Citation::Niem(4, 2))
        }));
        lists.push(DefaultList { identifier: identifier.to_owned(), place });
    }
    lists
}
