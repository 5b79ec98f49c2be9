//! Checks what SDMX-ML demands of a list beyond its `grammar`: that URNs and levels agree.
//!
//! A violation that could change a verdict is always reported, and the others only by `check`.

use hashbrown::HashSet;

use super::element::{local_reference, urn_body};
use super::list::ListClass;
use super::urn::{PREFIX, Urn};
use super::version::SdmxVersion;
use crate::finding::{Finding, Rule, Severity};
use crate::formats::context::{ListReadContext, ReadMode};
use crate::formats::translations::is_language_tag;
use crate::source::with_stack;
use crate::text::{nearest, printable_name, quote, quote_all, trim};
use crate::value::{Builtin, ValueType, read_boolean};
use crate::xml::{OwnedElement, XML};

/// The children that everything with a name may have.
const COMMON: &[&str] = &["Annotations", "Link", "Name", "Description"];

/// Checks the elements of one file as the reader meets them.
pub(super) struct ConformanceChecker<'a, 'b> {
    pub file: &'a str,
    pub version: SdmxVersion,
    pub cx: &'a mut ListReadContext<'b>,
}

/// The levels of one hierarchy, and the ids that its codes have used so far.
struct HierarchyState<'a> {
    /// The ids of the levels, from the top down.
    levels: Vec<&'a str>,
    is_formal: bool,
    ids: HashSet<&'a str>,
    /// The codes whose ids another branch has used.
    repeats: Vec<&'a OwnedElement>,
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

    /// Reports a violation that could change a verdict, unless `check` has reported it from the
    /// grammar.
    fn warn_in_use(&mut self, at: &OwnedElement, message: String, help: &str) {
        if self.cx.mode == ReadMode::Use {
            self.cx.report_always(self.finding(at, message, help));
        }
    }

    /// Reports children that are in neither `COMMON` nor `own`. A misspelled child may have been
    /// meant to give codes or a parent.
    pub fn check_children(&mut self, element: &OwnedElement, own: &[&str]) {
        for child in &element.children {
            let name = child.name.local.as_str();
            if !COMMON.contains(&name) && !own.contains(&name) {
                let parent = &element.name.local;
                let message = format!(
                    "<{}> does not belong in <{parent}>, and is ignored",
                    printable_name(name)
                );
                let help = format!("it may hold {}", quote_all(COMMON.iter().chain(own)));
                self.warn_in_use(child, message, &help);
            }
            // The grammar asks only for `xs:language`, which allows "english".
            if self.cx.mode == ReadMode::Check
                && let Some(tag) = child.attribute_in(XML, "lang").map(trim)
                && !is_language_tag(tag)
                && ValueType::from(Builtin::Language).is_lexically_valid(tag)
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
        } else if self.version == SdmxVersion::V2_1 {
            let message = format!("{} is no URN of a {}", quote(given), element.name.local);
            self.report_violation(element, message, &help);
        }
    }

    /// The grammar of 2.1 allows any URI as a reference.
    fn check_code_urn(&mut self, reference: &OwnedElement) {
        let fits = |urn: Urn<'_>| urn.class == "Code" && urn.item.is_some();
        if let Some(text) =
            reference.child_text("URN").filter(|urn| !Urn::parse(urn).is_some_and(fits))
        {
            let help = format!("write {PREFIX}Code=AGENCY:ID(VERSION).CODE");
            self.report_violation(reference, format!("{} is no URN of a Code", quote(text)), &help);
        }
    }

    /// Checks the attributes that every maintainable artefact of SDMX has.
    fn check_maintainable(&mut self, list: &OwnedElement, class: &str) {
        self.check_flag_spelling(list);
        self.check_own_urn(list, &format!("{PREFIX}{class}={}", urn_body(list)));
    }

    /// A misspelled attribute would take a warning with it, such as that of a partial list.
    pub fn check_flag_spelling(&mut self, list: &OwnedElement) {
        let known = ["isPartial", "isExternalReference", "validFrom", "validTo"];
        for name in list.attributes.iter().map(|attribute| attribute.name.local.as_str()) {
            if let Some(meant) = nearest(name, known).filter(|&meant| meant != name) {
                let message = format!("the attribute {} is not known, and is ignored", quote(name));
                self.warn_in_use(list, message, &format!("did you mean {}?", quote(meant)));
            }
        }
    }

    /// `list` lacks its codes and extensions, which are checked one at a time as they are read.
    pub fn check_list(&mut self, list: &OwnedElement, class: ListClass) {
        self.check_maintainable(list, class.name_in_urns());
        match class {
            ListClass::Codelist => {
                self.check_children(list, &["Code", "CodelistExtension", "GridDefinition"]);
            }
            ListClass::ValueList => self.check_children(list, &["ValueItem"]),
            ListClass::Hierarchy => self.check_hierarchy(list),
        }
    }

    pub fn check_hierarchical_codelist(&mut self, outer: &OwnedElement) {
        self.check_maintainable(outer, "HierarchicalCodelist");
        outer.children_named("Hierarchy").for_each(|hierarchy| self.check_hierarchy(hierarchy));
    }

    /// Checks a code or another item, whose class allows the children `own`.
    pub fn check_item(&mut self, item: &OwnedElement, own: &[&str]) {
        self.check_children(item, own);
        if item.attribute("id").is_none() {
            let message = format!("this {} has no id, and is ignored", item.name.local);
            self.warn_in_use(item, message, "give it one");
        }
    }

    pub fn check_code(&mut self, code: &OwnedElement, class: ListClass, list: &OwnedElement) {
        self.check_item(code, &["Parent", "GeoCell"]);
        if class == ListClass::Codelist
            && self.cx.mode == ReadMode::Check
            && let Some(id) = code.attribute("id")
        {
            self.check_own_urn(code, &format!("{PREFIX}Code={}.{id}", urn_body(list)));
        }
    }

    fn check_hierarchy(&mut self, hierarchy: &OwnedElement) {
        self.check_children(hierarchy, &["Level", "HierarchicalCode"]);
        let flag = hierarchy.attribute("hasFormalLevels").or(hierarchy.attribute("leveled"));
        let is_formal = flag.and_then(read_boolean) == Some(true);
        let levels =
            || std::iter::successors(hierarchy.child("Level"), |level| level.child("Level"));
        self.check_distinct_ids(levels());
        let ids = levels().map(|level| level.attribute("id").unwrap_or_default());
        let mut state = HierarchyState {
            levels: ids.collect(),
            is_formal,
            ids: HashSet::new(),
            repeats: Vec::new(),
        };
        let is_stub = hierarchy.child("HierarchicalCode").is_none();
        if is_formal && state.levels.is_empty() && !is_stub {
            let message = "the hierarchy claims formal levels, and has no Level".to_owned();
            self.report_violation(
                hierarchy,
                message,
                "define its levels, or say that it has no formal ones",
            );
        }
        self.check_codes_in(hierarchy, 0, &mut state);
        // The schemas of SDMX 3 forbid this, but published hierarchies have it.
        if let Some(first) = state.repeats.first() {
            let ids = quote_all(state.repeats.iter().filter_map(|code| code.attribute("id")));
            let message = format!("ids repeat across the branches of this hierarchy: {ids}");
            self.warn_of_violation(
                first,
                message,
                "give each HierarchicalCode its own; SDMX 3 demands that",
            );
        }
    }

    /// Reports each of `elements` that has the id of an earlier one, and returns the others.
    fn check_distinct_ids<'e>(
        &mut self,
        elements: impl Iterator<Item = &'e OwnedElement>,
    ) -> Vec<&'e OwnedElement> {
        let (mut taken, mut distinct) = (HashSet::new(), Vec::new());
        for element in elements {
            match element.attribute("id") {
                Some(id) if !taken.insert(id) => {
                    let message =
                        format!("an earlier {} has the id {}", element.name.local, quote(id));
                    self.report_violation(element, message, "give each its own");
                }
                _ => distinct.push(element),
            }
        }
        distinct
    }

    /// Checks the codes below `parent`. `depth` is the index of the level just below the parent's.
    fn check_codes_in<'e>(
        &mut self,
        parent: &'e OwnedElement,
        depth: usize,
        state: &mut HierarchyState<'e>,
    ) {
        for code in self.check_distinct_ids(parent.children_named("HierarchicalCode")) {
            if code.attribute("id").is_some_and(|id| !state.ids.insert(id)) {
                state.repeats.push(code);
            }
        }
        for code in parent.children_named("HierarchicalCode") {
            self.check_children(
                code,
                &["Code", "CodeID", "CodelistAliasRef", "HierarchicalCode", "Level"],
            );
            let is_filled = |target: &&OwnedElement| {
                !target.children.is_empty() || !trim(&target.text).is_empty()
            };
            match code.child("Code").or(code.child("CodeID")).filter(is_filled) {
                Some(target) => self.check_code_urn(target),
                None => {
                    let message =
                        "this HierarchicalCode refers to no code, and is ignored".to_owned();
                    self.warn_in_use(code, message, "give it a Code with a code's URN");
                }
            }
            let level = self.level_of(code, depth, state);
            with_stack(|| self.check_codes_in(code, level + 1, state));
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
