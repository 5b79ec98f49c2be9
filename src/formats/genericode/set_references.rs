//! Checks the references of a `CodeListSet` against the local files that they lead to:
//! genericode's rules 3, 8 and 9 for lists, and 47, 52 and 53 for sets.
//!
//! A reference that leads to no local file is left to the caller, which knows more places to look.

use super::header::{Header, is_root};
use crate::finding::Citation::Genericode;
use crate::finding::{Finding, Rule};
use crate::formats::context::ListReadContext;
use crate::source::Location;
use crate::table::ListReference;
use crate::text::quote_all;
use crate::xml::OwnedElement;

/// The root element that one kind of reference must lead to, and the numbers of its rules.
struct ReferenceRules {
    root: &'static str,
    /// Some document matches the reference.
    matches: u8,
    /// Each location has the right kind of document.
    right_kind: u8,
    /// Each location has a genericode document.
    is_genericode: u8,
}

const TO_LIST: ReferenceRules =
    ReferenceRules { root: "CodeList", matches: 3, right_kind: 8, is_genericode: 9 };
const TO_SET: ReferenceRules =
    ReferenceRules { root: "CodeListSet", matches: 47, right_kind: 52, is_genericode: 53 };

pub(super) fn check(set: &Header, cx: &mut ListReadContext<'_>) {
    for (element, reference) in set.member_elements() {
        check_reference(element, &reference, cx);
    }
}

fn check_reference(
    element: &OwnedElement,
    reference: &ListReference,
    cx: &mut ListReadContext<'_>,
) {
    let rules = if reference.is_set { TO_SET } else { TO_LIST };
    let open = |file: &Location| {
        Header::open(file, cx.limits).ok().filter(|header| is_root(&header.root.name))
    };
    let finding = |number: u8, message: String| {
        Finding::new(Rule::DanglingReference, reference.place.clone(), message)
            .citing(Genericode(number))
    };
    let mut documents = Vec::new();
    for file in reference.locations.iter().filter(|file| file.is_file()) {
        let Some(document) = open(file) else {
            let found = finding(rules.is_genericode, format!("{file} is no genericode document"));
            cx.findings.push(found.advise("correct the LocationUri, or convert the file"));
            continue;
        };
        let kind = &document.root.name.local;
        if kind != rules.root {
            let found =
                finding(rules.right_kind, format!("{file} is a {kind}, not a {}", rules.root));
            cx.findings.push(found.advise("correct the LocationUri, or the kind of reference"));
            continue;
        }
        if element.child("CanonicalVersionUri").is_none() && has_contents(&document) {
            let message =
                format!("the reference names no version, but {file} has more than metadata");
            cx.findings.push(
                finding(rules.right_kind, message).advise("add that file's CanonicalVersionUri"),
            );
        }
        documents.push(document);
    }
    // A catalog may select a local copy, and in NIEM that may be in another format.
    let copy = reference.identifiers.first().and_then(|identifier| (cx.locate)(identifier));
    match copy.filter(Location::is_file).map(|file| open(&file)) {
        Some(None) => return,
        copy => documents.extend(copy.flatten()),
    }
    let wanted = ["CanonicalUri", "CanonicalVersionUri"].map(|local| element.child_text(local));
    let is_match = |document: &Header| {
        let metadata = document.metadata();
        document.root.name.local == rules.root
            && wanted.iter().flatten().all(|uri| metadata.declares_identifier(uri))
    };
    if let Some(first) = documents.first().filter(|_| !documents.iter().any(is_match)) {
        let (kind, wanted) = (rules.root, quote_all(wanted.iter().flatten()));
        let message = format!("this asks for the {kind} {wanted}, but leads to {}", first.location);
        let help = format!("that file declares {}", quote_all(first.metadata().identifiers()));
        cx.findings.push(finding(rules.matches, message).with_help(help));
    }
}

/// Whether a list or a set is more than a Metadata document.
fn has_contents(document: &Header) -> bool {
    let is_member = |child: &OwnedElement| child.name.local.starts_with("CodeList");
    document.has_rows || document.root.children.iter().any(is_member)
}
