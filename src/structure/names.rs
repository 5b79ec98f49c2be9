//! How findings name the components of a schema.

use hashbrown::HashSet;

use crate::schema::{ElementId, LeafTerm, Schema, TypeId, Wildcard};
use crate::text::{nearest, printable_name, quote, quote_all};
use crate::xml::NameId;

/// The most elements or attributes that help lists.
const LISTED: usize = 12;

/// The most names in [`Finding::expected`](crate::Finding::expected). A substitution group can have
/// thousands of members, and a report a thousand findings.
const EXPECTED_NAMES: usize = 256;

/// The distinct names, each as `{namespace}local`.
pub(super) fn expanded_names(schema: &Schema, names: &[NameId]) -> Vec<String> {
    let mut seen = HashSet::new();
    let expand = |&name| match (schema.names.namespace(name), schema.names.local(name)) {
        ("", local) => local.to_owned(),
        (namespace, local) => format!("{{{namespace}}}{local}"),
    };
    names.iter().filter(|&&name| seen.insert(name)).take(EXPECTED_NAMES).map(expand).collect()
}

pub(super) fn local(schema: &Schema, name: NameId) -> String {
    printable_name(schema.names.local(name))
}

pub(super) fn describe_namespace(uri: &str) -> String {
    if uri.is_empty() { "no namespace".to_owned() } else { format!("the namespace {}", quote(uri)) }
}

/// `help`, and then where the type is declared.
pub(super) fn with_declaration(
    help: Option<String>,
    schema: &Schema,
    id: TypeId,
) -> Option<String> {
    let Some(site) = schema.type_definition(id).defined_at else { return help };
    let (name, place) = (schema.type_name(id), schema.place(site).brief());
    Some(match help {
        Some(help) => format!("{help} ({name} is declared at {place})"),
        None => format!("{name} is declared at {place}"),
    })
}

/// "a, b or c"; a long series ends with a count.
pub(super) fn one_of(mut items: Vec<String>) -> String {
    if items.len() > LISTED {
        let more = items.split_off(LISTED).len();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} or {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// The names that a message can write where a content model has `head`.
pub(super) fn concrete_names(schema: &Schema, head: ElementId) -> impl Iterator<Item = NameId> {
    let members = schema.unblocked_substitutes(head).map(|member| schema.element(member));
    members.filter(|member| !member.is_abstract).map(|member| member.name)
}

/// The elements and wildcards that a content model allows next.
pub(super) struct ExpectedChildren {
    pub names: Vec<NameId>,
    wildcards: Vec<String>,
}

impl ExpectedChildren {
    pub fn at(leaves: &[&LeafTerm], schema: &Schema) -> Self {
        let (mut names, mut wildcards, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        for term in leaves {
            match term {
                LeafTerm::Element(head) => {
                    heads.push(schema.element(*head).name);
                    names.extend(concrete_names(schema, *head));
                }
                LeafTerm::Missing(name) => names.push(*name),
                LeafTerm::Any(wildcard) => wildcards.push(describe_wildcard(wildcard)),
                LeafTerm::Unknown => {}
            }
        }
        // An abstract element is only worth naming if it has no substitute.
        if names.is_empty() && wildcards.is_empty() {
            wildcards.extend(
                heads.iter().map(|&head| {
                    format!("a substitute for the abstract <{}>", local(schema, head))
                }),
            );
        }
        Self { names, wildcards }
    }

    /// `None` if no more children are allowed.
    pub fn describe(&self, schema: &Schema) -> Option<String> {
        let names = self.names.iter().map(|&name| format!("<{}>", local(schema, name)));
        let mut items: Vec<_> = names.chain(self.wildcards.iter().cloned()).collect();
        items.dedup();
        (!items.is_empty()).then(|| one_of(items))
    }
}

fn describe_wildcard(wildcard: &Wildcard) -> String {
    let listed =
        quote_all(wildcard.namespaces.iter().filter(|uri| !wildcard.is_negated || !uri.is_empty()));
    if !wildcard.is_negated {
        format!("an element of {listed}")
    } else if wildcard.namespaces.is_empty() {
        "any element".to_owned()
    } else if listed.is_empty() {
        "an element of any namespace".to_owned()
    } else {
        format!("an element of another namespace than {listed}")
    }
}

/// Suggests the candidate whose local name is nearest to `written`.
pub(super) fn did_you_mean(
    namespace: &str,
    written: &str,
    candidates: &[NameId],
    schema: &Schema,
) -> Option<String> {
    let meant = nearest(written, candidates.iter().map(|&name| schema.names.local(name)))?;
    let name = *candidates.iter().find(|&&name| schema.names.local(name) == meant)?;
    match schema.names.namespace(name) {
        own if own == namespace => {
            (meant != written).then(|| format!("did you mean {}?", printable_name(meant)))
        }
        "" => Some(format!("did you mean {}, in no namespace?", printable_name(meant))),
        other => Some(format!(
            "did you mean {}, in the namespace {}?",
            printable_name(meant),
            quote(other)
        )),
    }
}
