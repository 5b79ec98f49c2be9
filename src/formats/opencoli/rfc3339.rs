//! Dates and times of RFC 3339, section 5.6. As in OpenCoLi's examples, the zone is optional.

use crate::value::{Builtin, ValueType};

pub(super) fn is_temporal(of: Builtin) -> bool {
    matches!(of, Builtin::Date | Builtin::Time | Builtin::DateTime)
}

fn time_start(of: Builtin) -> usize {
    if of == Builtin::Time { 0 } else { "2024-12-31T".len() }
}

/// `text` as XML Schema spells it. XML Schema has no leap second, so one becomes the last instant
/// of its minute.
pub(super) fn as_xsd(text: &str, of: Builtin) -> String {
    let mut spelled = text.replace('t', "T").replace('z', "Z");
    let second = time_start(of) + "23:59:".len();
    if let Some(rest) = spelled.get(second..).and_then(|rest| rest.strip_prefix("60")) {
        let zone = rest.trim_start_matches(|c: char| c == '.' || c.is_ascii_digit());
        spelled = format!("{}59.999999999{zone}", &spelled[..second]);
    }
    if ValueType::from(of).is_lexically_valid(&spelled) { spelled } else { text.to_owned() }
}

/// Stricter than XML Schema, which also allows the hour 24, years of other lengths, and zones on
/// dates.
pub(super) fn is_rfc_3339(text: &str, of: Builtin) -> bool {
    let has_short_year = text.find('-') == Some(4);
    let has_hour = text.get(time_start(of)..).is_some_and(|time| !time.starts_with("24"));
    let fits = match of {
        Builtin::Date => text.len() == "2024-12-31".len(),
        Builtin::Time => has_hour,
        _ => has_short_year && has_hour,
    };
    fits && text.trim() == text && ValueType::from(of).is_lexically_valid(&as_xsd(text, of))
}

pub(super) fn example(of: Builtin) -> &'static str {
    match of {
        Builtin::Date => "a date of RFC 3339, such as 2024-12-31",
        Builtin::Time => "a time of RFC 3339, such as 23:59:00Z",
        _ => "a date and time of RFC 3339, such as 2024-12-31T00:00:00Z",
    }
}
