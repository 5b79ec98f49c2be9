//! Trees against those of `roxmltree`.

use proptest::prelude::*;

use super::{Node, Tree};
use crate::finding::Place;
use crate::seeded;
use crate::source::{Limits, Location, MemoryFiles};
use crate::xml::tests::documents;

fn tree(document: &str) -> Tree {
    let files = MemoryFiles::from([("t.xml".to_owned(), document.as_bytes().to_vec().into())]);
    Tree::read(&Location::in_memory(files).join("t.xml"), &Limits::default(), |_| true).unwrap()
}

fn marked(place: Place) -> String {
    format!("{}:{} {}", place.line.unwrap(), place.column.unwrap(), place.excerpt.unwrap().marked)
}

fn assert_alike(ours: Node<'_>, theirs: roxmltree::Node<'_, '_>, mark_length: usize) {
    let name = theirs.tag_name();
    assert!(ours.is(name.namespace().unwrap_or_default(), name.name()));
    assert_eq!(ours.offset() + mark_length, theirs.range().start);
    assert_eq!(ours.ancestors().count(), theirs.ancestors().count() - 1);
    assert_eq!(ours.descendants().count(), theirs.descendants().filter(|n| n.is_element()).count());
    let attributes =
        theirs.attributes().map(|a| [a.namespace().unwrap_or(""), a.name(), a.value()]);
    assert!(ours.attributes().map(|a| [a.namespace(), a.local(), a.value()]).eq(attributes));
    let texts = theirs.descendants().filter(|n| n.is_text()).filter_map(|n| n.text());
    assert_eq!(ours.text(), texts.collect::<String>());
    let namespace = |name| ours.split_name(name).map(|[namespace, _]| namespace);
    assert_eq!(namespace("n"), theirs.lookup_namespace_uri(None).or(Some("")));
    assert_eq!(namespace("p:n"), theirs.lookup_namespace_uri(Some("p")));
    let children: Vec<_> = theirs.children().filter(|child| child.is_element()).collect();
    assert_eq!(ours.children().count(), children.len());
    ours.children()
        .zip(children)
        .for_each(|(ours, theirs)| assert_alike(ours, theirs, mark_length));
}

proptest! {
    #![proptest_config(seeded::config(1500))]

    #[test]
    fn generated_documents_give_the_trees_of_roxmltree(document in documents()) {
        // Joined pieces of text can spell "]]>".
        let Ok(theirs) = roxmltree::Document::parse(&document) else { return Ok(()) };
        let ours = tree(&document);
        assert_eq!(ours.source.text, document.trim_start_matches('\u{FEFF}'));
        assert_alike(ours.root(), theirs.root_element(), document.len() - ours.source.text.len());
    }
}

#[test]
fn a_prefix_ends_with_the_element_that_declares_it() {
    let tree = tree("<r><a xmlns:p='1'><b xmlns:p='2'/></a><c xmlns:p='3'/><d/></r>");
    let meanings = tree.root().descendants().map(|node| node.split_name("p:n").map(|[uri, _]| uri));
    assert_eq!(meanings.collect::<Vec<_>>(), [None, Some("1"), Some("2"), Some("3"), None]);
}

#[test]
fn places_hold_far_into_a_file_with_windows_line_ends() {
    let filler = "<a>é</a>\r\n".repeat(20_000);
    let tree = tree(&format!(
        "<!DOCTYPE r [<!ENTITY e \"<c k='v'/>\"><!ATTLIST b d CDATA 'x'>]><r xmlns:p='p'>\r\n\
         {filler}<b p:k = 'v&amp;w'> stray</b>&e;</r>"
    ));
    let [b, c] = ["b", "c"].map(|name| tree.root().children().find(|n| n.local() == name).unwrap());
    let places = [
        b.place(),
        b.attributes().next().unwrap().name_place(),
        b.attribute_place("k"),
        b.attribute_place("d"),
        b.text_places().next().unwrap(),
        c.attribute_place("k"),
    ];
    assert_eq!(
        places.map(marked),
        [
            "20002:1 <b",
            "20002:4 p:k",
            "20002:11 v&amp;w",
            "20002:1 <b",
            "20002:21 stray",
            "20002:30 &e"
        ]
    );
}
