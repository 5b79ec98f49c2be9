//! Checks a list's identifiers, URNs, parents and levels against SDMX-ML.
//!
//! A violation that could change a verdict is always reported, and the others only by `check`.

use hashbrown::HashSet;

use super::read::{ListClass, urn_body};
use super::urn::{PREFIX, Urn, is_agency, is_id, is_name, is_version, is_version_of_2_1};
use crate::finding::{Finding, Rule, Severity};
use crate::formats::context::{ListReadContext, ReadMode};
use crate::formats::translations::is_language_tag;
use crate::source::with_stack;
use crate::text::{printable_name, quote, quote_all, trim};
use crate::value::read_boolean;
use crate::xml::{OwnedElement, XML};

const ID_HELP: &str = "use only A to Z, a to z, digits, and _ @ $ -";
const NAME_HELP: &str = "start with a letter, and use only A to Z, a to z, digits, _ and -";

/// The children that everything with a name may have.
const COMMON: &[&str] = &["Annotations", "Link", "Name", "Description"];

/// The major version of SDMX-ML.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SdmxVersion {
    V2,
    V3,
}

/// Checks the elements of one file as the reader meets them.
pub(super) struct ConformanceChecker<'a, 'b> {
    pub file: &'a str,
    pub version: SdmxVersion,
    pub cx: &'a mut ListReadContext<'b>,
}

/// The id that a `Parent` or a `Level` names: the element's text, or in 2.1 the `id` of its `Ref`.
pub(super) fn local_reference(element: &OwnedElement) -> Option<&str> {
    element.child("Ref").map_or(Some(trim(&element.text)), |target| target.attribute("id"))
}

/// The levels of one hierarchy, and the ids that its codes have used so far.
struct HierarchyState<'a> {
    /// The ids of the levels, from the top down.
    levels: Vec<&'a str>,
    is_formal: bool,
    ids: HashSet<&'a str>,
}

impl ConformanceChecker<'_, '_> {
    fn finding(&self, at: &OwnedElement, message: String, help: &str) -> Finding {
        Finding::new(Rule::ListStructure, at.place(self.file), message).advise(help)
    }

    /// Reports a violation, in `ReadMode::Check` only.
    fn report_violation(&mut self, at: &OwnedElement, message: String, help: &str) {
        let finding = self.finding(at, message, help);
        self.cx.report_in_check(|| finding);
    }

    /// Reports a violation that is common in published lists: as a warning, in `ReadMode::Check`
    /// only.
    fn warn_of_violation(&mut self, at: &OwnedElement, message: String, help: &str) {
        let finding = self.finding(at, message, help).with_severity(Severity::Warning);
        self.cx.report_in_check(|| finding);
    }

    fn check_attribute(
        &mut self,
        element: &OwnedElement,
        name: &str,
        fits: fn(&str) -> bool,
        help: &str,
    ) {
        match element.attribute(name) {
            Some(value) if !fits(value) => {
                self.report_violation(
                    element,
                    format!("SDMX does not allow the {name} {}", quote(value)),
                    help,
                );
            }
            _ => {}
        }
    }

    fn require_attribute(&mut self, element: &OwnedElement, name: &str) {
        if element.attribute(name).is_none() {
            let message = format!("<{}> lacks the attribute {name}", element.name.local);
            self.report_violation(element, message, "add it");
        }
    }

    /// Reports children that are in neither `COMMON` nor `own`. A misspelled child may have been
    /// meant to give codes or a parent, so it is reported in every mode.
    fn check_children(&mut self, element: &OwnedElement, own: &[&str]) {
        for child in &element.children {
            let name = child.name.local.as_str();
            if !COMMON.contains(&name) && !own.contains(&name) {
                let parent = &element.name.local;
                let message = format!(
                    "<{}> does not belong in <{parent}>, and is ignored",
                    printable_name(name)
                );
                let help = format!("it may hold {}", quote_all(COMMON.iter().chain(own)));
                self.cx.report_always(self.finding(child, message, &help));
            }
            if self.cx.mode == ReadMode::Check
                && let Some(tag) =
                    child.attribute_in(XML, "lang").filter(|tag| !is_language_tag(tag))
            {
                let message = format!("{} is no language tag", quote(tag));
                self.warn_of_violation(child, message, "write one such as de or en-US");
            }
        }
    }

    /// Compares the `urn` attribute with `built`, the URN that follows from the other attributes.
    fn check_own_urn(&mut self, element: &OwnedElement, built: &str) {
        let Some(given) = element.attribute("urn").map(trim).filter(|&urn| urn != built) else {
            return;
        };
        let help = format!("its agency, id and version make {}", printable_name(built));
        let kind = |urn| Urn::parse(urn).map(|urn| (urn.class, urn.item.is_some()));
        if kind(given).is_some() && (kind(given) == kind(built) || kind(built).is_none()) {
            self.warn_of_violation(
                element,
                format!("the URN {} is that of something else", quote(given)),
                &help,
            );
        } else {
            let message = format!("{} is no URN of a {}", quote(given), element.name.local);
            self.report_violation(element, message, &help);
        }
    }

    fn check_reference(&mut self, element: &OwnedElement, text: &str, class: &str) {
        let fits = |urn: Urn<'_>| urn.class == class && urn.item.is_some() == (class == "Code");
        if !text.is_empty() && !Urn::parse(text).is_some_and(fits) {
            let item = if class == "Code" { ".CODE" } else { "" };
            let help = format!("write {PREFIX}{class}=AGENCY:ID(VERSION){item}");
            self.report_violation(
                element,
                format!("{} is no URN of a {class}", quote(text)),
                &help,
            );
        }
    }

    /// Checks the attributes that every maintainable artefact of SDMX has.
    fn check_maintainable(&mut self, list: &OwnedElement, class: &str) {
        self.require_attribute(list, "agencyID");
        self.check_attribute(list, "agencyID", is_agency, NAME_HELP);
        match class {
            "Codelist" => self.check_attribute(list, "id", is_name, NAME_HELP),
            _ => self.check_attribute(list, "id", is_id, ID_HELP),
        }
        match self.version {
            SdmxVersion::V2 => {
                self.check_attribute(list, "version", is_version_of_2_1, "write it as 1.0")
            }
            SdmxVersion::V3 => {
                self.check_attribute(list, "version", is_version, "write it as 1.0 or 1.0.0")
            }
        }
        for flag in ["isPartial", "isExternalReference", "hasFormalLevels"] {
            self.check_attribute(
                list,
                flag,
                |text| read_boolean(text).is_some(),
                "write true or false",
            );
        }
        self.check_own_urn(list, &format!("{PREFIX}{class}={}", urn_body(list)));
    }

    /// `list` lacks its codes and extensions, which are checked one at a time as they are read.
    pub fn check_list(&mut self, list: &OwnedElement, class: ListClass) {
        self.check_maintainable(list, class.name_in_urns());
        match class {
            ListClass::Codelist => {
                self.check_children(list, &["Code", "CodelistExtension", "GridDefinition"]);
            }
            ListClass::ValueList => self.check_children(list, &["ValueItem"]),
            ListClass::Hierarchy => {
                self.require_attribute(list, "hasFormalLevels");
                self.check_hierarchy(list);
            }
        }
    }

    pub fn check_hierarchical_codelist(&mut self, outer: &OwnedElement) {
        self.check_maintainable(outer, "HierarchicalCodelist");
        outer.children_named("Hierarchy").for_each(|hierarchy| self.check_hierarchy(hierarchy));
    }

    pub fn check_extension(&mut self, extension: &OwnedElement) {
        if let Some(target) = extension.child("Codelist") {
            self.check_reference(target, trim(&target.text), "Codelist");
        }
    }

    pub fn check_code(&mut self, code: &OwnedElement, class: ListClass, list: &OwnedElement) {
        self.check_children(code, &["Parent", "GeoCell"]);
        let Some(id) = code.attribute("id") else {
            let message = "this code has no id, and is ignored".to_owned();
            return self.cx.report_always(self.finding(code, message, "give it one"));
        };
        if class != ListClass::Codelist || self.cx.mode != ReadMode::Check {
            return;
        }
        self.check_attribute(code, "id", is_id, ID_HELP);
        self.check_own_urn(code, &format!("{PREFIX}Code={}.{id}", urn_body(list)));
        if let Some(second) = code.children_named("Parent").nth(1) {
            let message = "a code has at most one Parent, and the first is used".to_owned();
            self.report_violation(second, message, "a Hierarchy can put a code in several places");
        }
        if let Some(parent) = code.child("Parent")
            && let Some(name) = local_reference(parent).filter(|name| !is_name(name))
            && self.version == SdmxVersion::V3
        {
            let message = format!("SDMX's schema does not allow the Parent {}", quote(name));
            self.warn_of_violation(parent, message, "it wants a letter first, and no @ or $");
        }
    }

    fn check_hierarchy(&mut self, hierarchy: &OwnedElement) {
        self.check_children(hierarchy, &["Level", "HierarchicalCode"]);
        let flag = hierarchy.attribute("hasFormalLevels").or(hierarchy.attribute("leveled"));
        let is_formal = flag.and_then(read_boolean) == Some(true);
        let mut state = HierarchyState { levels: Vec::new(), is_formal, ids: HashSet::new() };
        for level in std::iter::successors(hierarchy.child("Level"), |level| level.child("Level")) {
            self.check_unique_id(level, &mut state.ids);
            state.levels.push(level.attribute("id").unwrap_or_default());
        }
        state.ids.clear();
        if let Some(second) =
            hierarchy.descendants().find_map(|part| part.children_named("Level").nth(1))
        {
            let message = "this Level stands beside another, and is ignored".to_owned();
            self.report_violation(second, message, "put each level inside the one above it");
        }
        let is_stub = hierarchy.child("HierarchicalCode").is_none();
        if is_formal && state.levels.is_empty() && !is_stub {
            let message = "the hierarchy claims formal levels, and has no Level".to_owned();
            self.report_violation(
                hierarchy,
                message,
                "define its levels, or say that it has no formal ones",
            );
        }
        for code in hierarchy.children_named("HierarchicalCode") {
            self.check_hierarchical_code(code, 0, &mut state);
        }
    }

    fn check_unique_id<'e>(&mut self, element: &'e OwnedElement, taken: &mut HashSet<&'e str>) {
        self.require_attribute(element, "id");
        self.check_attribute(element, "id", is_id, ID_HELP);
        if let Some(id) = element.attribute("id").filter(|id| !taken.insert(id)) {
            let message = format!("an earlier {} has the id {}", element.name.local, quote(id));
            self.report_violation(element, message, "each has its own within the hierarchy");
        }
    }

    /// `depth` is the index of the level just below the level of the code's parent.
    fn check_hierarchical_code<'e>(
        &mut self,
        code: &'e OwnedElement,
        depth: usize,
        state: &mut HierarchyState<'e>,
    ) {
        self.check_children(
            code,
            &["Code", "CodeID", "CodelistAliasRef", "HierarchicalCode", "Level"],
        );
        self.check_unique_id(code, &mut state.ids);
        let is_filled =
            |target: &&OwnedElement| !target.children.is_empty() || !trim(&target.text).is_empty();
        match code.child("Code").or(code.child("CodeID")).filter(is_filled) {
            Some(target) => {
                self.check_reference(
                    target,
                    target.child_text("URN").unwrap_or(trim(&target.text)),
                    "Code",
                );
            }
            None => {
                let message = "this HierarchicalCode refers to no code, and is ignored".to_owned();
                self.cx.report_always(self.finding(
                    code,
                    message,
                    "give it a Code with a code's URN",
                ));
            }
        }
        let level = self.level_of(code, depth, state);
        for child in code.children_named("HierarchicalCode") {
            with_stack(|| self.check_hierarchical_code(child, level + 1, state));
        }
    }

    /// The index of the code's level: the level that the code names, or else `depth`.
    fn level_of(&mut self, code: &OwnedElement, depth: usize, state: &HierarchyState<'_>) -> usize {
        let HierarchyState { levels, is_formal, .. } = state;
        let help = || format!("the levels are, from the top, {}", quote_all(levels));
        let Some(named) = code.child("Level") else {
            if *is_formal && depth == levels.len() && depth > 0 {
                self.report_violation(
                    code,
                    "this code lies below the last level".to_owned(),
                    &help(),
                );
            }
            return depth;
        };
        let id = local_reference(named).unwrap_or_default();
        match levels.iter().position(|&level| level == id) {
            Some(level) if level >= depth || !is_formal => return level,
            Some(_) => {
                let message =
                    format!("the level {} is not below that of the code's parent", quote(id));
                self.report_violation(named, message, &help());
            }
            None => {
                let help = if levels.is_empty() { "define it".to_owned() } else { help() };
                self.report_violation(
                    named,
                    format!("the hierarchy has no level {}", quote(id)),
                    &help,
                );
            }
        }
        depth
    }
}
