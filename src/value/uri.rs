//! The lexical space of `xs:anyURI`.

/// XSD 1.0 part 2, section 3.2.17: a reference of RFC 2396, once the characters that a URI cannot
/// hold are escaped. That leaves only escapes, fragments and schemes to be wrong.
pub(super) fn is_uri_reference(text: &str) -> bool {
    let is_escape = |after: &str| {
        after.as_bytes().get(..2).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
    };
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let has_sound_start = match text.split_once(':') {
        Some((before, after)) if !before.contains(['/', '?', '#']) => {
            is_scheme(before) && !after.is_empty()
        }
        _ => true,
    };
    has_sound_start && text.matches('#').count() <= 1 && text.split('%').skip(1).all(is_escape)
}
