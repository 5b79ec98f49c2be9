//! The reader against `roxmltree`, and against itself with the window's edge at every offset.

use proptest::prelude::*;

use super::{Event, Reader, TextMode};
use crate::finding::{Fault, Rule};
use crate::seeded;
use crate::source::Limits;

/// The elements, attributes and text of a document, in a form that both parsers can give.
fn outline(document: &[u8], step: usize) -> Result<String, Fault> {
    let mut reader =
        Reader::new(Box::new(document), "m.xml", &Limits::default()).with_chunk_size(step);
    let mut outline = String::new();
    loop {
        match reader.next(TextMode::Keep)? {
            Event::Start => {
                outline += &format!("«{{{}}}{}", reader.name().namespace, reader.name().local);
                outline.extend(
                    reader.attributes().map(|a| {
                        format!(" {{{}}}{}={:?}", a.name.namespace, a.name.local, a.value)
                    }),
                );
                outline += "|";
            }
            Event::Text => outline += reader.text(),
            Event::End => outline += "»",
            Event::Finish => return Ok(outline),
        }
    }
}

fn outline_of_tree(node: roxmltree::Node<'_, '_>) -> String {
    if !node.is_element() {
        return node.text().filter(|_| node.is_text()).unwrap_or_default().to_owned();
    }
    let attributes: String = node
        .attributes()
        .map(|a| format!(" {{{}}}{}={:?}", a.namespace().unwrap_or_default(), a.name(), a.value()))
        .collect();
    let (name, content) =
        (node.tag_name(), node.children().map(outline_of_tree).collect::<String>());
    format!("«{{{}}}{}{attributes}|{content}»", name.namespace().unwrap_or_default(), name.name())
}

/// Parts of our messages for errors that XML 1.0 or Namespaces defines, and `roxmltree` accepts.
const STRICTER: [&str; 7] = [
    "a processing instruction must start",
    "the XML declaration",
    "expected a name here",
    "declared with an empty namespace",
    "are reserved",
    "no character that XML allows",
    "the attribute xmlns is repeated",
];

fn assert_agreement(document: &str) {
    let whole = outline(document.as_bytes(), usize::MAX);
    let verdict = |result: &Result<String, Fault>| {
        result.clone().map_err(|fault| (fault.message, fault.place.line, fault.place.column))
    };
    for step in [1, 2, 3, 7] {
        assert_eq!(
            verdict(&outline(document.as_bytes(), step)),
            verdict(&whole),
            "in steps of {step}: {document:?}"
        );
    }
    match (whole, roxmltree::Document::parse(document)) {
        (Ok(ours), Ok(theirs)) => {
            assert_eq!(ours, outline_of_tree(theirs.root_element()), "{document:?}")
        }
        (Ok(_), Err(error)) => panic!("only roxmltree refuses {document:?}: {error}"),
        (Err(fault), Ok(_)) => assert!(
            STRICTER.iter().any(|known| fault.message.contains(known)),
            "only we refuse {document:?}: {fault}"
        ),
        (Err(fault), Err(_)) => assert_eq!(fault.rule, Rule::NotWellFormed),
    }
}

pub(super) fn documents() -> impl Strategy<Value = String> {
    let name = || prop::sample::select(vec!["a", "p:b", "q:c-1", "é.x", "_d"]);
    let text = prop::sample::select(vec![
        "x",
        " ",
        "\n",
        "\t",
        "é€𝄞",
        "&amp;",
        "&#x20AC;",
        "&#10;",
        ">",
        "]",
        "]]",
        "'\"",
        "<![CDATA[<&]]]>",
        "<![CDATA[]]>",
        "<!-- - -->",
        "<?p a?b ?>",
        "<?q?>",
    ]);
    let attributes = || {
        let all = vec![
            " k='v'",
            "\n p:k = \"a&lt;\tb\"",
            " é=''",
            " xmlns='urn:d'",
            " xmlns:p='urn:other'",
            " xml:lang='en'",
            " q:z='>\n'",
        ];
        prop::sample::subsequence(all, 0..4).prop_map(|some| some.concat())
    };
    let content = text.prop_map(str::to_owned).prop_recursive(3, 16, 4, move |inner| {
        (name(), attributes(), prop::collection::vec(inner, 0..4), any::<bool>()).prop_map(
            |(name, attributes, children, is_spaced)| {
                let space = if is_spaced { " " } else { "" };
                match children.concat() {
                    content if content.is_empty() => format!("<{name}{attributes}{space}/>"),
                    content => format!("<{name}{attributes}{space}>{content}</{name}{space}>"),
                }
            },
        )
    });
    let prolog = prop::sample::select(vec![
        "",
        "\u{FEFF}",
        "<?xml version='1.0' standalone=\"no\" ?>\n",
        "<!--c--> <?p?>",
    ]);
    (prolog, prop::collection::vec(content, 0..4)).prop_map(|(prolog, content)| {
        format!("{prolog}<r xmlns:p='urn:p' xmlns:q='urn:q'>{}</r>\n<!--end-->", content.concat())
    })
}

proptest! {
    #![proptest_config(seeded::config(1500))]

    #[test]
    fn generated_documents_read_as_roxmltree_reads_them(document in documents()) {
        assert_agreement(&document);
    }

    #[test]
    fn mutated_documents_get_roxmltree_s_verdict(
        document in documents(),
        at: prop::sample::Index,
        removed in 0..3usize,
        inserted in prop::sample::select(vec!["", "<", ">", "&", ";", "'", "\"", ":", "/", "=", " ", "--", "]]>", "?", "!", "\u{1}", "\u{FFFE}", "1", "<a>", "</r>", " k='w'"]),
    ) {
        let mut chars: Vec<char> = document.chars().collect();
        let at = at.index(chars.len());
        chars.splice(at..chars.len().min(at + removed), inserted.chars());
        assert_agreement(&String::from_iter(chars));
    }
}

#[test]
fn errors_that_lenient_parsers_accept_are_refused() {
    let doctype = |subset: &str| format!("<!DOCTYPE a [{subset}]><a>&e;</a>");
    let plain = [
        "<:a/>",
        "<a::b xmlns:a='u'/>",
        "<a :b=''/>",
        "<a xmlns:p=''/>",
        "<a xmlns:xmlns='u'/>",
        "<a xmlns='u' xmlns='u'/>",
        "<xmlns:a/>",
        "<a xmlns:p='u' xmlns:q='u' p:k='' q:k=''/>",
        "<a>&#0;</a>",
        "<a>&#xD800;</a>",
        "<a>&#X41;</a>",
        "<a>&nbsp;</a>",
        "<a><?XML x?></a>",
        "<a><?p:q?></a>",
        " <?xml version='1.0'?><a/>",
        "<?xml version='1.'?><a/>",
        "<?xml?><a/>",
        "<a/><!DOCTYPE a>",
        "<a/>x",
        "<a><!--x---></a>",
    ];
    let subsets = [
        "<!ENTITY e '<b>'>",
        "<!ENTITY e '</a><a>'>",
        "<!ENTITY e '&e;'>",
        "<!ENTITY e '&#38;'>",
        "<!ENTITY e '%p;'>",
        "<!ENTITY e 'x'><!ELEMENT a (b,c|d)>",
        "<!ENTITY e 'x'><!ELEMENT a (#PCDATA|b)>",
        "<!ENTITY e 'x'><!ATTLIST a k CDATA '<'>",
        "<!ENTITY e 'x'><!ATTLIST a k WORD #IMPLIED>",
        "<!ENTITY e 'x'>junk",
    ];
    for document in plain.map(str::to_owned).into_iter().chain(subsets.map(doctype)) {
        for step in [1, usize::MAX] {
            assert_eq!(
                outline(document.as_bytes(), step).map_err(|fault| fault.rule),
                Err(Rule::NotWellFormed),
                "{document}"
            );
        }
    }
}

#[test]
fn the_internal_subset_is_applied() {
    let document = r#"<?xml
        version="1.1"?><!DOCTYPE a PUBLIC "-//x" "never.dtd" [ <!-- ]> --> <?p ]> ?>
        <!ENTITY % declare "<!ENTITY late 'L'>"> %declare;
        <!ENTITY e "<b k='&late;&#38;#60;'/>&late;"> <!ENTITY e "ignored"> <!NOTATION n PUBLIC "n">
        <!ELEMENT a (#PCDATA | b)*> <!ELEMENT b ((c, d?)+ | e)>
        <!ATTLIST a xmlns:p CDATA #FIXED "urn:p" p:k CDATA "x>y" t NMTOKENS #IMPLIED u (v|w) "w">
        ]><a t="  1   2 " u="v">[&e;]</a>"#;
    for step in [1, 5, usize::MAX] {
        assert_eq!(
            outline(document.as_bytes(), step).unwrap(),
            r#"«{}a {}t="1 2" {}u="v" {urn:p}k="x>y"|[«{}b {}k="L<"|»L]»"#
        );
    }
}

#[test]
fn line_ends_become_line_feeds_and_count_once() {
    for step in [1, 2, usize::MAX] {
        assert_eq!(
            outline(b"<a k='1\r\n2'>x\r\ny\rz\r\r\n&#13;</a>", step).unwrap(),
            "«{}a {}k=\"1 2\"|x\ny\nz\n\n\r»"
        );
        let place = outline("<a>\r\n\r\né<b></c>".as_bytes(), step).unwrap_err().place;
        assert_eq!((place.line, place.column), (Some(3), Some(5)));
    }
}

#[test]
fn a_pinned_place_outlives_the_window() {
    let document = format!("<r>\n  <a>{}</a></r>", "<b>text</b>\n".repeat(50_000));
    let mut reader = Reader::new(Box::new(document.as_bytes()), "m.xml", &Limits::default());
    reader.next(TextMode::Skip).unwrap();
    reader.next(TextMode::Skip).unwrap();
    let pin = reader.pin(reader.tag_mark());
    reader.skip_element().unwrap();
    let place = reader.pinned_place(pin);
    assert!(reader.into_text().len() < document.len() / 4);
    assert_eq!(
        (place.line, place.column, place.excerpt.unwrap().marked.as_str()),
        (Some(2), Some(3), "<a")
    );
}
