//! Reads a `CodelistExtension`.

use crate::finding::{Finding, Place, Rule};
use crate::formats::context::ListReadContext;
use crate::table::{Cascade, CodeSelection, CodelistExtension, SelectedCodes};
use crate::text::{printable_name, quote, trim};
use crate::xml::OwnedElement;

const INCLUSIVE: &str = "InclusiveCodeSelection";
const EXCLUSIVE: &str = "ExclusiveCodeSelection";

pub(super) fn read(
    element: &OwnedElement,
    file: &str,
    cx: &mut ListReadContext<'_>,
) -> CodelistExtension {
    let selection = if let Some(included) = element.child(INCLUSIVE) {
        CodeSelection::Only(selected_codes(included, file, cx))
    } else if let Some(excluded) = element.child(EXCLUSIVE) {
        CodeSelection::AllBut(selected_codes(excluded, file, cx))
    } else {
        CodeSelection::AllBut(Vec::new())
    };
    CodelistExtension {
        list: element.child_text("Codelist").unwrap_or_default().to_owned(),
        prefix: element.attribute("prefix").unwrap_or_default().to_owned(),
        selection,
        place: element.place(file),
        fault: element.descendants().find_map(|part| ambiguity_in(part, file)),
    }
}

/// A fault in `element` that leaves it unclear which codes are inherited. Ignoring such a fault
/// could admit wrong codes.
fn ambiguity_in(element: &OwnedElement, file: &str) -> Option<Finding> {
    let name = element.name.local.as_str();
    let (children, attributes): (&[&str], &[&str]) = match name {
        "CodelistExtension" => (&["Codelist", INCLUSIVE, EXCLUSIVE], &["prefix"]),
        INCLUSIVE | EXCLUSIVE => (&["MemberValue"], &[]),
        "MemberValue" => (&[], &["cascadeValues"]),
        _ => (&[], &[]),
    };
    if let Some(child) = element.children.iter().find(|c| !children.contains(&&*c.name.local)) {
        let problem =
            format!("<{}> does not belong in <{name}>", printable_name(&child.name.local));
        return Some(ambiguous_extension(child.place(file), &problem));
    }
    let mut plain = element.attributes.iter().filter(|known| known.name.namespace.is_empty());
    let lists = element.children_named("Codelist").count();
    let problem = if let Some(unknown) = plain.find(|a| !attributes.contains(&&*a.name.local)) {
        format!("<{name}> has no attribute {}", quote(&unknown.name.local))
    } else if children.is_empty() && trim(&element.text).is_empty() {
        format!("<{name}> is empty")
    } else if !children.is_empty() && !trim(&element.text).is_empty() {
        format!("the text {} does not belong in <{name}>", quote(trim(&element.text)))
    } else if name == "CodelistExtension" && (lists != 1 || element.children.len() > 2) {
        "it does not have one Codelist and at most one selection".to_owned()
    } else if !children.is_empty() && element.children.is_empty() {
        format!("<{name}> has no MemberValue")
    } else {
        return None;
    };
    Some(ambiguous_extension(element.place(file), &problem))
}

fn ambiguous_extension(place: Place, problem: &str) -> Finding {
    let message = format!("it is unclear which codes this extension takes: {problem}");
    Finding::new(Rule::ListStructure, place, message).with_help(format!(
        "write a Codelist, and then at most one {INCLUSIVE} or {EXCLUSIVE} with MemberValue elements"
    ))
}

fn selected_codes(
    selection: &OwnedElement,
    file: &str,
    cx: &mut ListReadContext<'_>,
) -> Vec<SelectedCodes> {
    let mut members = Vec::new();
    for value in selection.children_named("MemberValue") {
        let cascade = cascade(value).unwrap_or_else(|| {
            let written = quote(trim(value.attribute("cascadeValues").unwrap_or_default()));
            let message = format!("cascadeValues is {written}, and is taken as false");
            let finding = Finding::new(Rule::ListStructure, value.place(file), message);
            cx.report_always(finding.advise("write true, false or excluderoot"));
            Cascade::None
        });
        members.push(SelectedCodes { pattern: trim(&value.text).to_owned(), cascade });
    }
    members
}

/// `None` if `cascadeValues` has a value that SDMX does not define.
pub(super) fn cascade(value: &OwnedElement) -> Option<Cascade> {
    match value.attribute("cascadeValues").map(|text| trim(text).to_lowercase()).as_deref() {
        Some("true" | "1") => Some(Cascade::WithDescendants),
        Some("excluderoot") => Some(Cascade::DescendantsOnly),
        None | Some("false" | "0") => Some(Cascade::None),
        Some(_) => None,
    }
}
