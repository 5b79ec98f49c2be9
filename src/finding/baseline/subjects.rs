//! What a finding is about, for those that have no `values` field.
//!
//! Such a finding, as about a date that is no date or a file that is missing, has its value only in
//! its message. The value is taken from there, and the words around it are ignored.

use crate::finding::Rule;

/// What tells apart the findings of one rule at one place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    /// The key's other fields say all that is known.
    #[default]
    None,
    /// The values that the message quotes. For a finding without a path, also the files it names.
    Values(Vec<String>),
    /// The clause of XML Schema that is broken.
    Clause(String),
}

/// The parts of a finding, of this run or of the baseline, that give its [`Subject`].
pub(super) struct Wording<'f> {
    pub rule: Rule,
    pub message: &'f str,
    pub citation: Option<String>,
    pub has_path: bool,
    pub has_values: bool,
}

impl Wording<'_> {
    /// The subjects, from the most telling to [`Subject::None`].
    pub fn subjects(self) -> Vec<Subject> {
        let is_needed = match self.rule {
            // It is about the identifier, which `values` lacks.
            Rule::UnresolvedCodeList => true,
            // Its gaps are compared one by one.
            Rule::UncheckedContent => false,
            _ => !self.has_values,
        };
        let mut subjects = Vec::new();
        if is_needed {
            let values = self.values();
            subjects.extend((!values.is_empty()).then_some(Subject::Values(values)));
            let clause = self.citation.filter(|citation| citation.starts_with("XSD "));
            subjects.extend(clause.map(Subject::Clause));
        }
        subjects.push(Subject::None);
        subjects
    }

    fn values(&self) -> Vec<String> {
        let (mut values, mut rest) = (Vec::new(), self.message);
        loop {
            let (words, quoted) = rest.split_once('"').unwrap_or((rest, ""));
            if !self.has_path {
                values.extend(words.split(' ').filter_map(file_name).map(str::to_owned));
            }
            let Some(end) = closing_quote(quoted) else { return values };
            values.push(quoted[..end].to_owned());
            rest = &quoted[end + 1..];
        }
    }
}

/// A quote inside a value is not escaped, so the closing one is known by what follows it.
fn closing_quote(text: &str) -> Option<usize> {
    let is_last = |at: &usize| text[at + 1..].chars().next().is_none_or(|c| " ,;:.)?".contains(c));
    text.match_indices('"').map(|(at, _)| at).find(is_last)
}

/// A file's name without its folders and its line, which differ from run to run.
fn file_name(word: &str) -> Option<&str> {
    let name = word.rsplit(['/', '\\']).next()?.split(':').next()?;
    let name = name.trim_matches(|c: char| !c.is_alphanumeric());
    name.contains('.').then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(message: &str) -> Vec<String> {
        let rule = Rule::DanglingReference;
        Wording { rule, message, citation: None, has_path: false, has_values: false }.values()
    }

    #[test]
    fn values_and_file_names_are_taken_from_among_the_words() {
        assert_eq!(
            values(r#""a"b"c", "" and "é" at ..\p/x.gc:3, too."#),
            ["a\"b\"c", "", "é", "x.gc"]
        );
        assert_eq!(values(r#"the ReadMe (read.me) in "../p"#), ["read.me"]);
    }
}
