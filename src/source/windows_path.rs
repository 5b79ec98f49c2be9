//! The `\\?\` form of a Windows path, which .NET, Java and `fs::canonicalize` give for long paths.

use std::borrow::Cow;

/// A path on a drive or a share without its `\\?\`, for a report or a settings file. The prefix has
/// no meaning in a URI, or once the backslashes have become slashes. Other paths are unchanged.
pub(crate) fn without_verbatim_prefix(path: &str) -> Cow<'_, str> {
    if let Some(share) = path.strip_prefix(r"\\?\UNC\") {
        return format!(r"\\{share}").into();
    }
    path.strip_prefix(r"\\?\").filter(|rest| rest.get(1..2) == Some(":")).unwrap_or(path).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_drives_and_shares_lose_the_prefix() {
        assert_eq!(without_verbatim_prefix(r"\\?\C:\a.xml"), r"C:\a.xml");
        assert_eq!(without_verbatim_prefix(r"\\?\UNC\host\share\a.xml"), r"\\host\share\a.xml");
        for path in [r"\\?\Volume{1}\a.xml", r"\\host\share", r"C:\a.xml", "/a.xml", r"\\?\"] {
            assert_eq!(without_verbatim_prefix(path), path);
        }
    }
}
