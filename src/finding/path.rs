//! The path of a node, cut so that a finding stays small however deep its node is.

/// The most bytes of a path. Real paths are a few hundred bytes long.
const PATH_BYTES: usize = 2048;

/// An XPath or JSON Pointer. A very long one keeps its last steps, and starts with `…`.
///
/// It is collected from its steps, each with its `/`, from the innermost outwards. Steps that do
/// not fit are never asked for.
pub(crate) struct ElidedPath(pub String);

impl FromIterator<String> for ElidedPath {
    fn from_iter<I: IntoIterator<Item = String>>(innermost_first: I) -> Self {
        let (mut steps, mut bytes) = (Vec::new(), 0);
        for step in innermost_first {
            bytes += step.len();
            if bytes > PATH_BYTES {
                steps.push("…".to_owned());
                break;
            }
            steps.push(step);
        }
        Self(steps.into_iter().rev().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_path_keeps_its_last_steps() {
        let ElidedPath(short) = ["/b", "/a"].map(str::to_owned).into_iter().collect();
        assert_eq!(short, "/a/b");
        let ElidedPath(long) = (0..).map(|level| format!("/e{level}")).collect();
        assert!(long.starts_with("…/e") && long.ends_with("/e1/e0") && long.len() < 2100);
    }
}
