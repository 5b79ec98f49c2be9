//! Turns a cell's value and number format into text.

use calamine::{Data, ExcelDateTime};

/// A cell as XML Schema would spell it, with the zeros that its format shows.
pub(super) fn cell_text(data: Data, format: Option<&str>) -> String {
    match data {
        Data::Int(number) => apply_number_format(number.to_string(), format),
        // Excel shows 15 significant digits; the rest is binary noise.
        Data::Float(number) => apply_number_format(
            format!("{number:.14e}").parse().unwrap_or(number).to_string(),
            format,
        ),
        Data::DateTime(date_time) => iso_8601(date_time),
        other => other.to_string(),
    }
}

fn iso_8601(date_time: ExcelDateTime) -> String {
    if date_time.is_duration() {
        let seconds = (date_time.as_f64() * 86_400.0).round();
        return format!("{}PT{}S", if seconds < 0.0 { "-" } else { "" }, seconds.abs());
    }
    let (year, month, day, hour, minute, second, milli) = date_time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
    let time = format!("{hour:02}:{minute:02}:{second:02}{fraction}");
    match date_time.as_f64() {
        days if days < 1.0 => time,
        days if days.fract() == 0.0 => date,
        _ => format!("{date}T{time}"),
    }
}

/// A digit placeholder or a literal character in a number format.
enum FormatPart {
    /// `0` shows a zero where the number has no digit; `#` does not.
    Digit {
        pads: bool,
    },
    Literal(char),
}

/// Applies a format of digits and literal text, such as `00000` or `000\-00\-0000`. Digits are
/// never rounded away. Any other format, such as a currency, leaves the plain number.
fn apply_number_format(number: String, format: Option<&str>) -> String {
    let Some(format) = format.and_then(|format| section_for(&number, format)) else {
        return number;
    };
    let format = without_layout(format);
    let (whole_format, fraction_format) = match format.rsplit_once('.') {
        Some((whole, fraction))
            if !whole.ends_with('\\') && fraction.bytes().all(|b| b"0#".contains(&b)) =>
        {
            (whole, fraction)
        }
        _ => (format.as_str(), ""),
    };
    let Some(parts) = parse_format(whole_format) else { return number };
    let unsigned = number.trim_start_matches('-');
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = whole.chars().rev();
    let mut placeholders =
        parts.iter().filter(|part| matches!(part, FormatPart::Digit { .. })).count();
    let mut reversed = String::new();
    for part in parts.iter().rev() {
        match part {
            FormatPart::Literal(c) => reversed.push(*c),
            FormatPart::Digit { pads } => {
                placeholders -= 1;
                match digits.next() {
                    Some(digit) => reversed.push(digit),
                    None if *pads => reversed.push('0'),
                    None => {}
                }
                // The leftmost placeholder takes all the remaining digits.
                if placeholders == 0 {
                    reversed.extend(digits.by_ref());
                }
            }
        }
    }
    let sign = &number[..number.len() - unsigned.len()];
    let zeros = fraction_format.matches('0').count().saturating_sub(fraction.len());
    let fraction = fraction.to_owned() + &"0".repeat(zeros);
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{}{point}{fraction}", reversed.chars().rev().collect::<String>())
}

/// A format without the parts that only align a column or group its digits.
fn without_layout(format: &str) -> String {
    let (mut kept, mut chars) = (String::new(), format.chars());
    while let Some(c) = chars.next() {
        match c {
            // `_x` leaves a space as wide as `x`, and `*x` fills the cell with `x`.
            '_' | '*' => drop(chars.next()),
            // A digit, or else a space.
            '?' if !format.contains('/') => kept.push('#'),
            '\\' => kept.extend([c].into_iter().chain(chars.next())),
            '"' => kept
                .extend([c].into_iter().chain(chars.by_ref().take_while(|&c| c != '"')).chain([c])),
            _ => kept.push(c),
        }
    }
    let mut bare = kept.as_str();
    for space in ["\\ ", "\" \"", " "] {
        bare = bare.trim_start_matches(space).trim_end_matches(space);
    }
    // With anything else around it, `#,##0` is an amount, which stays a plain number.
    match bare.strip_prefix("#,##") {
        Some(rest) if rest.bytes().all(|byte| b"0#.".contains(&byte)) => format!("#{rest}"),
        _ => bare.to_owned(),
    }
}

/// The first section of a format whose condition holds, without its colour and locale. Excel's own
/// formats for postal codes and telephone numbers have such conditions.
fn section_for<'a>(number: &str, format: &'a str) -> Option<&'a str> {
    let number: f64 = number.parse().ok()?;
    format.split(';').find_map(|mut section| {
        while let Some((bracketed, rest)) =
            section.strip_prefix('[').and_then(|rest| rest.split_once(']'))
        {
            let operand = bracketed.trim_start_matches(['<', '>', '=']);
            let operator = &bracketed[..bracketed.len() - operand.len()];
            let order = operand.parse().ok().and_then(|limit| number.partial_cmp(&limit));
            let sign = order.map(|order| ['<', '=', '>'][(order as i8 + 1) as usize]);
            if !operator.is_empty() && !operator.contains(sign?) {
                return None;
            }
            section = rest;
        }
        Some(section)
    })
}

fn parse_format(format: &str) -> Option<Vec<FormatPart>> {
    let mut parts = Vec::new();
    let mut chars = format.chars();
    while let Some(c) = chars.next() {
        match c {
            '0' | '#' => parts.push(FormatPart::Digit { pads: c == '0' }),
            '\\' => parts.push(FormatPart::Literal(chars.next()?)),
            '"' => parts.extend(chars.by_ref().take_while(|&c| c != '"').map(FormatPart::Literal)),
            '-' | '+' | '/' | ':' | ' ' | '(' | ')' => parts.push(FormatPart::Literal(c)),
            _ => return None,
        }
    }
    parts.iter().any(|part| matches!(part, FormatPart::Digit { .. })).then_some(parts)
}
