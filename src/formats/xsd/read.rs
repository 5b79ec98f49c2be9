//! Reads each enumerated type of a schema as a list.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use crate::finding::{Fault, Place};
use crate::formats::context::{ListReadContext, not_a_list};
use crate::formats::translations::{Translation, TranslationCollector, is_english};
use crate::source::{Location, with_stack};
use crate::table::{Column, Table};
use crate::value::{Builtin, ValueType, WhiteSpace};
use crate::xml::{Tree, TreeElement, TreeElementId, XML, XSD};

pub(in crate::formats) fn read(
    location: &Location,
    cx: &mut ListReadContext<'_>,
) -> Result<Vec<Table>, Fault> {
    let tree = Tree::read(location, cx.limits)?;
    cx.findings.extend(tree.warnings.iter().cloned());
    let tables = tree.with_root(|root| {
        let components = root.children().filter(|node| node.attribute("name").is_some());
        components
            .filter_map(|component| read_component(component, cx).transpose())
            .collect::<Result<Vec<_>, _>>()
    })??;
    if tables.is_empty() {
        return Err(not_a_list(
            location.place(),
            "no type in this schema has enumerations",
            "name the schema that defines the codes",
        ));
    }
    Ok(tables)
}

/// The `xs:restriction` elements whose enumerations are a component's values.
#[derive(Default)]
struct Restrictions<'a> {
    restrictions: Vec<TreeElement<'a>>,
    /// Whether some member of a union is not enumerated here.
    is_incomplete: bool,
    seen: HashSet<TreeElementId>,
}

impl<'a> Restrictions<'a> {
    /// Collects the restrictions at or below `node`. Follows references to simple types in the same
    /// document, but never the type of a child element or an attribute.
    fn add(&mut self, node: TreeElement<'a>) {
        if !self.seen.insert(node.id()) {
            return;
        }
        let inner = node.children().filter(|child| {
            ["simpleType", "simpleContent", "restriction", "union"]
                .iter()
                .any(|&name| child.is(XSD, name))
        });
        if node.children().any(|facet| facet.is(XSD, "enumeration")) {
            return self.restrictions.push(node);
        }
        let is_simple = node.parent().is_some_and(|parent| parent.is(XSD, "simpleType"));
        let names = node
            .attribute("memberTypes")
            .or(node.attribute("base").filter(|_| is_simple))
            .unwrap_or_default();
        let schema = node.root();
        for name in names.split_whitespace().filter_map(|name| node.expand_name(name)) {
            let is_meant = |other: &TreeElement<'_>| {
                other.is(XSD, "simpleType") && other.attribute("name") == Some(name.local.as_str())
            };
            match schema.children().find(is_meant).filter(|_| {
                schema.attribute("targetNamespace").unwrap_or_default() == name.namespace
            }) {
                Some(named) => with_stack(|| self.add(named)),
                None => self.is_incomplete = true,
            }
        }
        inner.for_each(|child| with_stack(|| self.add(child)));
    }
}

fn read_component<'a>(
    component: TreeElement<'a>,
    cx: &ListReadContext<'_>,
) -> Result<Option<Table>, Fault> {
    let mut sources = Restrictions::default();
    sources.add(component);
    let Some(first) = sources.restrictions.first() else { return Ok(None) };
    let source = component.source();
    let file = &source.file;
    let line = |node: TreeElement<'_>| source.line(node.offset());
    let code = Column {
        value_type: builtin_base(*first)
            .filter(|_| sources.restrictions.len() == 1)
            .map(Into::into),
        ..Column::named("code")
    };
    let mut table =
        Table::new(Place::on_line(file, line(component)), vec![code, Column::named("definition")]);
    table.metadata.name = component.attribute("name").map(str::to_owned);
    table.metadata.long_name = documentation(component);
    let mut names = translated_documentation(component).into_iter();
    let name = names.find(|name| Some(&name.text) == table.metadata.long_name.as_ref());
    table.metadata.language = name.map(|name| name.language);
    if sources.is_incomplete {
        table.note_dropped_content(
            "the values of union members that this schema does not enumerate",
        );
    }
    let mut translations = TranslationCollector::default();
    for facet in sources.restrictions.iter().flat_map(|restriction| restriction.children()) {
        match (facet.local(), facet.attribute("value")) {
            ("enumeration", Some(value)) => {
                let base = facet.parent().and_then(builtin_base).unwrap_or(Builtin::String);
                let code = ValueType::from(base).white_space.apply(value);
                translations.add(table.cells.len(), 1, &translated_documentation(facet));
                table.cells.push(
                    [Some(&*code), documentation(facet).as_deref()],
                    line(facet),
                    file,
                    cx.limits,
                )?;
            }
            (_, Some(_)) => table.note_dropped_content(
                "the type's other facets, which may exclude some of its enumerations",
            ),
            (_, None) => {}
        }
    }
    translations.add_to(&mut table, cx.limits)?;
    Ok(Some(table))
}

fn builtin_base(restriction: TreeElement<'_>) -> Option<Builtin> {
    let base = restriction.expand_name(restriction.attribute("base")?.trim())?;
    Builtin::from_name(&base.local).filter(|_| base.namespace == XSD)
}

/// The text of a component's `xs:documentation`, in one language.
pub(crate) fn documentation<'a>(node: TreeElement<'a>) -> Option<String> {
    let annotation = node.children().find(|child| child.is(XSD, "annotation"))?;
    let parts = annotation.children().filter(|child| child.is(XSD, "documentation"));
    // Of several languages, English is taken, or else the first.
    let language = |part: &TreeElement<'a>| part.attribute_in(XML, "lang").unwrap_or("en");
    let chosen = parts.clone().map(|part| language(&part)).find(|tag| is_english(tag)).or(parts
        .clone()
        .next()
        .as_ref()
        .map(language));
    let texts = parts.filter(|part| Some(language(part)) == chosen).map(TreeElement::text);
    let text = WhiteSpace::Collapse.apply(&texts.collect::<Vec<_>>().join(" ")).into_owned();
    (!text.is_empty()).then_some(text)
}

/// The documentation that names its language. Several parts in one language are one text.
fn translated_documentation(node: TreeElement<'_>) -> Vec<Translation> {
    let annotations = node.children().filter(|child| child.is(XSD, "annotation"));
    let mut by_language = BTreeMap::<_, Vec<_>>::new();
    for part in annotations.flat_map(|annotation| annotation.children()) {
        if let Some(tag) = part.attribute_in(XML, "lang").filter(|_| part.is(XSD, "documentation"))
        {
            by_language.entry(tag.to_owned()).or_default().push(part.text());
        }
    }
    let mut texts = Vec::new();
    for (language, parts) in by_language {
        let text = WhiteSpace::Collapse.apply(&parts.join(" ")).into_owned();
        texts.push(Translation { language, text });
    }
    texts
}
