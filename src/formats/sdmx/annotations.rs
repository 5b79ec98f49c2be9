//! Turns an item's annotations into cells: one column `annotation-TYPE` for each type.

use super::element::names;
use super::items::{ANNOTATION, ExtraCell};
use crate::formats::translations::preferred_text;
use crate::xml::OwnedElement;

pub(super) fn cells(item: &OwnedElement) -> Vec<ExtraCell> {
    let annotations = item.children_named("Annotations").flat_map(|all| &all.children);
    annotations.map(cell).collect()
}

fn cell(annotation: &OwnedElement) -> ExtraCell {
    let kind = annotation.child_text("AnnotationType").or(annotation.attribute("id"));
    let texts = names(annotation, "AnnotationText");
    let text = annotation
        .child_text("AnnotationValue")
        .or(preferred_text(&texts).filter(|text| !text.is_empty()))
        .or(annotation.child_text("AnnotationTitle"))
        .or(annotation.child_text("AnnotationURL"));
    ExtraCell {
        column: kind.map_or(ANNOTATION.to_owned(), |kind| format!("{ANNOTATION}-{kind}")),
        // An annotation with only a type is a flag.
        text: text.unwrap_or("true").to_owned(),
    }
}
