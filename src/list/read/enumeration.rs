//! The enumerations of a schema's simple types, as lists.

use roxmltree::Node;

use super::{Context, not_a_list};
use crate::finding::{Fault, Place};
use crate::list::{Column, Kind, Table};
use crate::source::{Location, with_stack};
use crate::value::{Builtin, WhiteSpace};
use crate::xml::{Tree, XSD};

pub(super) fn read(location: &Location, cx: &mut Context<'_>) -> Result<Vec<Table>, Fault> {
    let tree = Tree::read(location, cx.limits)?;
    cx.findings.extend(tree.warnings.iter().cloned());
    let tables = tree.with_root(|root| {
        let components = root.children().filter(|node| node.has_attribute("name"));
        components
            .filter_map(|component| read_component(component, &tree, cx).transpose())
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

/// The restrictions that give `node` its values, and not those of its attributes or children.
fn restrictions<'a>(node: Node<'a, 'a>, found: &mut Vec<Node<'a, 'a>>) {
    for child in node.children().filter(|child| child.tag_name().namespace() == Some(XSD)) {
        match child.tag_name().name() {
            "restriction"
                if child.children().any(|facet| facet.has_tag_name((XSD, "enumeration"))) =>
            {
                found.push(child)
            }
            "simpleType" | "simpleContent" | "restriction" | "union" => {
                with_stack(|| restrictions(child, found))
            }
            _ => {}
        }
    }
}

fn read_component<'a>(
    component: Node<'a, 'a>,
    tree: &Tree,
    cx: &Context<'_>,
) -> Result<Option<Table>, Fault> {
    let mut found = Vec::new();
    restrictions(component, &mut found);
    let Some(first) = found.first() else { return Ok(None) };
    let file = &tree.source.file;
    let line = |node: Node<'_, '_>| tree.source.line(node.range().start);
    let code = Column {
        value_type: builtin_base(*first).filter(|_| found.len() == 1).map(Into::into),
        ..Column::named("code")
    };
    let mut table = Table::new(
        Kind::Plain,
        Place::on_line(file, line(component)),
        vec![code, Column::named("definition")],
    );
    table.about.name = component.attribute("name").map(str::to_owned);
    table.about.long_name = documentation(component);
    if component.descendants().any(|node| node.has_attribute("memberTypes")) {
        table.note_unmodelled("the values of the union's named member types");
    }
    for facet in found
        .iter()
        .flat_map(Node::children)
        .filter(|facet| facet.has_tag_name((XSD, "enumeration")))
    {
        table.cells.push(
            [facet.attribute("value"), documentation(facet).as_deref()],
            line(facet),
            file,
            cx.limits,
        )?;
    }
    Ok(Some(table))
}

fn builtin_base(restriction: Node<'_, '_>) -> Option<Builtin> {
    let base = restriction.attribute("base")?.trim();
    let (prefix, local) =
        base.split_once(':').map_or((None, base), |(prefix, local)| (Some(prefix), local));
    Builtin::from_name(local).filter(|_| restriction.lookup_namespace_uri(prefix) == Some(XSD))
}

fn documentation(node: Node<'_, '_>) -> Option<String> {
    let annotation = node.children().find(|child| child.has_tag_name((XSD, "annotation")))?;
    let parts = annotation.children().filter(|child| child.has_tag_name((XSD, "documentation")));
    let texts = parts.map(|part| {
        part.descendants().filter(Node::is_text).filter_map(|text| text.text()).collect::<String>()
    });
    let text = WhiteSpace::Collapse.apply(&texts.collect::<Vec<_>>().join(" ")).into_owned();
    (!text.is_empty()).then_some(text)
}
