//! The text of a new settings file.

use std::path::{Path, PathBuf};

use super::entries::{
    DraftEntries, DraftList, DraftOutcome, ListEntry, PolicyBinding, SuggestedBinding,
};
use super::samples::SampleSurvey;
use crate::config::VERSION;
use crate::finding::UncheckedReason;
use crate::report::Unchecked;
use crate::source::without_verbatim_prefix;
use crate::text::{count, printable, quote_all};

/// Spells paths as they are seen from the settings file's folder.
pub(crate) struct RelativePaths {
    folder: PathBuf,
}

/// Whether a line is written as it is, or commented out.
#[derive(Clone, Copy)]
enum LineState {
    Active,
    Commented,
}

/// The settings file, as it is written line by line.
#[derive(Default)]
struct TomlText(String);

impl From<&Path> for RelativePaths {
    fn from(folder: &Path) -> Self {
        Self { folder: absolute(folder) }
    }
}

/// An absolute path without `..`. Only the part up to the last `..` has its links resolved.
fn absolute(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    if cfg!(windows) {
        // Windows removes `..` before it follows any link.
        let whole = std::path::absolute(&path).unwrap_or(path);
        return without_verbatim_prefix(&whole.to_string_lossy()).as_ref().into();
    }
    let real = path.ancestors().find(|ancestor| ancestor.ends_with("..")).and_then(|parents| {
        Some(parents.canonicalize().ok()?.join(path.strip_prefix(parents).ok()?))
    });
    real.or_else(|| std::path::absolute(&path).ok()).unwrap_or(path)
}

impl RelativePaths {
    fn spell(&self, path: &Path) -> String {
        let (whole, mut parents) = (absolute(path), PathBuf::new());
        let mut spelled = whole.clone();
        for ancestor in self.folder.ancestors().filter(|_| path.is_relative()) {
            if let Ok(rest) = whole.strip_prefix(ancestor) {
                spelled = parents.join(rest);
                break;
            }
            parents.push("..");
        }
        let spelled = spelled.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        if spelled.is_empty() { ".".to_owned() } else { spelled }
    }
}

/// A TOML string. TOML has the escapes of JSON, but needs one for DEL as well.
fn toml_string(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

impl TomlText {
    fn line(&mut self, state: LineState, line: &str) {
        match state {
            LineState::Active => self.0 += line,
            LineState::Commented => self.0 += &format!("# {}", printable(line)),
        }
        self.0.push('\n');
    }

    /// A comment that starts a paragraph.
    fn paragraph(&mut self, remark: &str) {
        self.0.push('\n');
        self.line(LineState::Commented, remark);
    }

    fn bind(&mut self, state: LineState, name: &str, list: &str) {
        self.line(state, "[[bind]]");
        self.line(state, &format!("name = {}", toml_string(name)));
        self.line(state, &format!("list = {}", toml_string(list)));
    }

    fn list(&mut self, entry: &ListEntry, paths: &RelativePaths) {
        let package = entry
            .lack
            .map_or("has codes of its own".to_owned(), |lack| format!("is {}", lack.adjective()));
        let (state, remedy) = match entry.file {
            Some(_) => (LineState::Active, "This file takes its place."),
            None => (LineState::Commented, "Name your file."),
        };
        self.paragraph(&format!("In the package, this list {package}. {remedy}"));
        self.line(state, "[[list]]");
        self.line(state, &format!("uri = {}", toml_string(&entry.identifier)));
        let file = entry.file.as_ref().map(|file| paths.spell(Path::new(file)));
        self.line(state, &format!("file = {}", toml_string(&file.unwrap_or_default())));
    }

    /// A code of the samples, with the lists that have its name.
    fn sample_code(&mut self, code: &Unchecked, lists: &[String]) {
        let examples = quote_all(code.examples.iter().map(String::as_str));
        let values =
            format!("{} in the samples, such as {examples}", count(code.count, "unchecked value"));
        if !code.is_bindable {
            self.paragraph(&format!("{}: {values}.", code.name));
            return self.line(
                LineState::Commented,
                "It has no global declaration, so only a binding on its type could reach it.",
            );
        }
        if lists.is_empty() {
            self.paragraph(&format!("{values}. Name your list."));
            self.bind(LineState::Commented, &code.name, "");
        }
        for list in lists {
            self.paragraph(&format!("{values}. This list has the element's name."));
            self.bind(LineState::Commented, &code.name, list);
        }
    }

    /// The `payloads` key, and what the survey of the samples could not see.
    fn survey(&mut self, samples: &SampleSurvey) {
        if samples.has_payloads {
            self.paragraph(
                "The samples have payloads, which are messages inside a message. Judge those too.",
            );
            self.line(LineState::Active, "payloads = true");
        }
        for unread in &samples.unread {
            self.paragraph(&format!("This sample could not be read: {unread}"));
        }
        let undeclared = samples.gaps(UncheckedReason::Undeclared);
        if !undeclared.is_empty() {
            self.paragraph("The package does not declare these names of the samples, so codes in them have no entry:");
        }
        for gap in undeclared {
            self.line(LineState::Commented, &format!("  {}", gap.name));
        }
    }

    fn policy_binding(&mut self, entry: &PolicyBinding) {
        let source = format!("Line {} of the policy", entry.line);
        match &entry.outcome {
            DraftOutcome::Bound { also } => {
                self.paragraph(&format!("{source}."));
                for other in also {
                    let remark = format!(
                        "The package binds this element to {other}, and a value must be in both. \
                         To replace that list, give your file for its uri in a [[list]]."
                    );
                    self.line(LineState::Commented, &remark);
                }
                self.bind(LineState::Active, &entry.name, &entry.list);
            }
            DraftOutcome::Unclear(why) => {
                self.paragraph(&format!("{source} is unclear: {why}."));
                self.bind(LineState::Commented, &entry.name, &entry.list);
            }
            DraftOutcome::Redundant => {
                self.paragraph(&format!("{source}: {} is bound to that list already.", entry.name))
            }
        }
    }
}

impl DraftEntries {
    pub fn text(&self, package: &Path, paths: &RelativePaths) -> String {
        let mut text = TomlText::default();
        text.line(
            LineState::Commented,
            "Settings for niemcl. Paths start from this file's folder.",
        );
        text.line(LineState::Commented, "To use an entry, remove the # before each of its lines.");
        text.line(LineState::Active, &format!("version = {VERSION}"));
        text.line(LineState::Active, &format!("iepd = [{}]", toml_string(&paths.spell(package))));
        text.paragraph("Judge the structure of messages as well as their codes.");
        text.line(LineState::Active, "xsd = true");
        text.paragraph(
            "Accept any value for a list without entries, as ECF 5.0 section 5.2.2 does.",
        );
        text.line(
            if self.has_policy { LineState::Active } else { LineState::Commented },
            "skip-empty-lists = true",
        );
        text.survey(&self.samples);
        for entry in &self.lists {
            text.list(entry, paths);
        }
        for file in &self.unmatched_files {
            text.paragraph(
                "This list of yours is named like no bound list and no unbound element.",
            );
            text.bind(LineState::Commented, "", &paths.spell(Path::new(file)));
        }
        for entry in &self.policy_bindings {
            text.policy_binding(entry);
        }
        self.write_suggestions(&mut text, paths);
        text.0
    }

    /// The samples' codes come first. A list that is named like one of them goes in that entry.
    fn write_suggestions(&self, text: &mut TomlText, paths: &RelativePaths) {
        let list_of = |suggestion: &SuggestedBinding| match &suggestion.list {
            DraftList::Identifier(identifier) => identifier.clone(),
            DraftList::File(file) => paths.spell(Path::new(file)),
        };
        let mut remaining: Vec<_> = self.suggestions.iter().collect();
        for code in self.sample_codes() {
            let own = remaining.extract_if(.., |suggestion| suggestion.element == code.name);
            text.sample_code(code, &own.map(list_of).collect::<Vec<_>>());
        }
        for suggestion in remaining {
            text.paragraph("This element has no binding, and a list has its name.");
            text.bind(LineState::Commented, &suggestion.element, &list_of(suggestion));
        }
    }
}
