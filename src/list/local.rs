//! Numbers and dates as spreadsheets and people spell them. They are never read, only recognized.

use chrono::NaiveDate;

use crate::value::Builtin;

const DATE_FORMATS: [&str; 9] = [
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%-d/%-m/%Y",
    "%-m/%-d/%Y",
    "%d.%m.%Y",
    "%-d.%-m.%Y",
    "%d-%m-%Y",
    "%Y/%m/%d",
    "%d-%b-%Y",
];

/// The ways in which a list might have `value`, if that is a date or a decimal as XML Schema spells it.
pub(super) fn local_spellings(value: &str) -> impl Iterator<Item = String> {
    let date = value.parse::<NaiveDate>().ok();
    let dates = date
        .into_iter()
        .flat_map(|date| DATE_FORMATS.map(|format| date.format(format).to_string()));
    dates
        .chain(Some(value.replace('.', ",")).filter(|spelling| locally_spelled(spelling).is_some()))
}

/// The type that `text` is a local spelling of, if it looks like one.
pub(crate) fn locally_spelled(text: &str) -> Option<Builtin> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let has_comma = text
        .trim_start_matches('-')
        .split_once(',')
        .is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction));
    let has_year = text.split(['/', '.', '-']).any(|part| part.len() == 4);
    let is_date = || {
        has_year
            && DATE_FORMATS.iter().any(|format| NaiveDate::parse_from_str(text, format).is_ok())
            && text.parse::<NaiveDate>().is_err()
    };
    if has_comma { Some(Builtin::Decimal) } else { is_date().then_some(Builtin::Date) }
}

/// The likely reason why `text` is not of a type, as the end of a sentence.
pub(crate) fn spelling_hint(text: &str, read_as: Builtin) -> &'static str {
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    match read_as.primitive() {
        Builtin::Decimal | Builtin::Float | Builtin::Double if has_digit && text.contains(',') => {
            "; write a decimal point, not a decimal comma, and no thousands separator"
        }
        Builtin::Decimal if has_digit => {
            "; write plain digits, with no exponent, unit or separator"
        }
        Builtin::Date if has_digit => "; write a date as 2024-12-31, not in a local spelling",
        Builtin::DateTime if has_digit => {
            "; write a date and time as 2024-12-31T23:59:00, not in a local spelling"
        }
        Builtin::Time if has_digit => "; write a time as 23:59:00",
        Builtin::Boolean => "; write true or false, in lower case",
        _ => "",
    }
}
