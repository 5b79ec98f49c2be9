//! Recognizing numbers and dates in local spellings, such as `1,5` and `31/12/2024`. They serve
//! hints and warnings only, and are never accepted as values.

use chrono::NaiveDate;

use crate::finding::{Finding, Place, Rule};
use crate::text::quote;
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

/// The local spellings of `value`, if it is a date or a decimal in XML Schema's spelling.
pub(crate) fn local_spellings(value: &str) -> impl Iterator<Item = String> {
    let date = value.parse::<NaiveDate>().ok();
    let dates = date
        .into_iter()
        .flat_map(|date| DATE_FORMATS.map(|format| date.format(format).to_string()));
    dates.chain(
        Some(value.replace('.', ",")).filter(|spelling| type_of_local_spelling(spelling).is_some()),
    )
}

/// The type that `text` is a local spelling of, if it looks like one.
pub(crate) fn type_of_local_spelling(text: &str) -> Option<Builtin> {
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
        Builtin::DateTime if read_as == Builtin::DateTimeStamp => {
            "; write a date and time with its zone, as 2024-12-31T23:59:00Z"
        }
        Builtin::DateTime if has_digit => {
            "; write a date and time as 2024-12-31T23:59:00, not in a local spelling"
        }
        Builtin::Time if has_digit => "; write a time as 23:59:00",
        Builtin::Boolean => "; write true or false, in lower case",
        _ => "",
    }
}

/// What separates the cells of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Spreadsheets use it where the comma marks decimals, and the point groups thousands.
    Semicolon,
    Other,
}

/// The index of the first cell with a point, if the points in `cells` probably group thousands, as
/// in `3.500`.
pub(crate) fn first_with_thousands_point<'a>(
    cells: impl Iterator<Item = &'a str>,
    separator: Separator,
) -> Option<usize> {
    let (mut first, mut is_likely) = (None, separator == Separator::Semicolon);
    for (index, cell) in cells.enumerate() {
        let number = cell.trim().trim_start_matches(['-', '+']);
        let whole = number.split(',').next().unwrap_or(number);
        let Some((first_group, groups)) = whole.split_once('.') else { continue };
        let is_grouped = (1..=3).contains(&first_group.len())
            && !first_group.starts_with('0')
            && whole.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && groups.split('.').all(|group| group.len() == 3);
        if !is_grouped {
            return None;
        }
        // Few people write 3.5 with two trailing zeros, and no decimal has two separators.
        is_likely |= groups.ends_with("00") || groups.contains('.') || number.contains(',');
        first.get_or_insert(index);
    }
    first.filter(|_| is_likely)
}

/// The warning for a cell whose point probably groups thousands.
pub(crate) fn thousands_point_warning(cell: &str, place: Place) -> Finding {
    let message = format!(
        "the point in {} is read as a decimal point, but the list's points probably group thousands",
        quote(cell.trim())
    );
    Finding::new(Rule::UnreadableCell, place, message)
        .advise("write numbers without a thousands separator, as in 3500, and decimals as in 3.5")
}
