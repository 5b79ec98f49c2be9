//! What our first pass adds to `roxmltree`.

use proptest::prelude::*;

use super::{Tree, TreeElement};
use crate::finding::Place;
use crate::seeded;
use crate::source::{Limits, Location, MemoryFiles};
use crate::xml::tests::documents;

fn tree(document: &str) -> Option<Tree> {
    let files = MemoryFiles::from([("t.xml".to_owned(), document.as_bytes().to_vec().into())]);
    Tree::read(&Location::in_memory(files).join("t.xml"), &Limits::default()).ok()
}

fn marked(place: Place) -> String {
    format!("{}:{} {}", place.line.unwrap(), place.column.unwrap(), place.excerpt.unwrap().marked)
}

fn outline(root: TreeElement<'_>) -> Vec<String> {
    let describe = |node: TreeElement<'_>| {
        let attributes = node.attributes().map(|a| {
            format!("{} {} {:?} {}", a.namespace(), a.local(), a.value(), a.value_place())
        });
        let attributes: Vec<_> = attributes.collect();
        format!(
            "{} {} {} {attributes:?} {:?} {:?}",
            node.namespace(),
            node.local(),
            node.place(),
            node.text(),
            node.split_name("p:n")
        )
    };
    root.descendants().map(describe).collect()
}

proptest! {
    #![proptest_config(seeded::config(1000))]

    #[test]
    fn a_doctype_changes_no_node_and_no_place(document in documents()) {
        let [plain, unfolded] = ["\n<r ", "<!DOCTYPE r>\n<r "].map(|start| tree(&document.replacen("<r ", start, 1)));
        let [plain, unfolded] = [plain, unfolded].map(|tree| tree.map(|tree| tree.with_root(outline).unwrap()));
        prop_assert_eq!(plain, unfolded);
    }
}

#[test]
fn places_hold_far_into_a_file_with_windows_line_ends() {
    let filler = "<a>é</a>\r\n".repeat(20_000);
    let document = format!(
        "<!DOCTYPE r [<!ENTITY e \"<c k='v'/>\"><!ATTLIST b d CDATA 'x'>]><r xmlns:p='p'>\r\n\
         {filler}<b p:k = 'v&amp;w'> stray</b>&e;</r>"
    );
    let places = |root: TreeElement<'_>| {
        let [b, c] = ["b", "c"].map(|name| root.children().find(|n| n.local() == name).unwrap());
        assert_eq!([b.attribute("d"), b.attribute("k")], [Some("x"), None]);
        [
            b.place(),
            b.attributes().next().unwrap().name_place(),
            b.attribute_place("k"),
            b.attribute_place("d"),
            b.text_places().next().unwrap(),
            c.attribute_place("k"),
        ]
    };
    assert_eq!(
        tree(&document).unwrap().with_root(places).unwrap().map(marked),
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
