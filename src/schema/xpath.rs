//! The paths of identity constraints (XSD 1.0 part 1, section 3.11.6).

use crate::text::trim;
use crate::xml::is_ncname;

/// One alternative of a selector or field. `T` is the name test of a step.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ConstraintPath<T> {
    /// Whether it starts with `.//`.
    pub is_at_any_depth: bool,
    pub steps: Vec<T>,
    /// In a field, the attribute that it ends with.
    pub attribute: Option<T>,
}

/// A name test before linking. `None` stands for `*`.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct UnlinkedNameTest {
    pub namespace: Option<Box<str>>,
    pub local: Option<Box<str>>,
}

impl<T> ConstraintPath<T> {
    pub(super) fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> ConstraintPath<U> {
        ConstraintPath {
            is_at_any_depth: self.is_at_any_depth,
            steps: self.steps.iter().map(&mut convert).collect(),
            attribute: self.attribute.as_ref().map(convert),
        }
    }
}

/// The alternatives of an expression; `None` if it is outside the subset of XPath.
pub(super) fn parse_paths<'a>(
    expression: &str,
    namespace_of: &dyn Fn(&str) -> Option<&'a str>,
) -> Option<Vec<ConstraintPath<UnlinkedNameTest>>> {
    expression.split('|').map(|path| parse_path(path, namespace_of)).collect()
}

fn parse_path<'a>(
    text: &str,
    namespace_of: &dyn Fn(&str) -> Option<&'a str>,
) -> Option<ConstraintPath<UnlinkedNameTest>> {
    let after_descent = trim(text).strip_prefix('.').and_then(|rest| trim(rest).strip_prefix("//"));
    let mut path = ConstraintPath {
        is_at_any_depth: after_descent.is_some(),
        steps: Vec::new(),
        attribute: None,
    };
    for step in after_descent.unwrap_or(text).split('/').map(trim) {
        if path.attribute.is_some() {
            return None;
        }
        if let Some(name) = step.strip_prefix('@').or_else(|| after_axis(step, "attribute")) {
            path.attribute = Some(parse_test(trim(name), namespace_of)?);
        } else if step != "." {
            path.steps.push(parse_test(after_axis(step, "child").unwrap_or(step), namespace_of)?);
        }
    }
    Some(path)
}

fn after_axis<'t>(step: &'t str, axis: &str) -> Option<&'t str> {
    trim(step.strip_prefix(axis)?).strip_prefix("::").map(trim)
}

/// A name without a prefix is in no namespace, whatever the default.
fn parse_test<'a>(
    text: &str,
    namespace_of: &dyn Fn(&str) -> Option<&'a str>,
) -> Option<UnlinkedNameTest> {
    let (namespace, local) = match text.split_once(':') {
        None if text == "*" => (None, text),
        None => (Some(""), text),
        Some((prefix, local)) if is_ncname(prefix) => (Some(namespace_of(prefix)?), local),
        Some(_) => return None,
    };
    let test = UnlinkedNameTest {
        namespace: namespace.map(Into::into),
        local: (local != "*").then(|| local.into()),
    };
    (local == "*" || is_ncname(local)).then_some(test)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(expression: &str) -> Option<Vec<ConstraintPath<UnlinkedNameTest>>> {
        parse_paths(expression, &|prefix| (prefix == "p").then_some("urn:p"))
    }

    #[test]
    fn long_and_short_spellings_mean_the_same() {
        assert_eq!(parse(" . // child:: p:a / . / * | attribute::b "), parse(".//p:a/*|@b"));
        let paths = parse(".//p:*/@b").unwrap();
        assert!(
            paths[0].is_at_any_depth
                && paths[0].steps[0].local.is_none()
                && paths[0].attribute.is_some()
        );
    }

    #[test]
    fn other_xpath_is_refused() {
        for expression in ["", "/a", "a//b", "@a/b", "a[1]", "../a", "q:a", ":a", "a|"] {
            assert_eq!(parse(expression), None, "{expression}");
        }
    }
}
