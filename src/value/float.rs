//! `xs:float` and `xs:double`.

use std::cmp::Ordering;
use std::fmt::{Display, UpperExp};
use std::str::FromStr;

use super::decimal::Decimal;

pub(super) fn read<F: FromStr>(text: &str) -> Option<F> {
    // Rust also reads "infinity" and "nan", which XML Schema does not.
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let is_number = matches!(text, "INF" | "-INF" | "NaN") || Decimal::read(mantissa).is_some();
    is_number.then(|| text.parse().ok())?
}

/// XPath 2.0 Functions and Operators, section 17.1.2.
pub(super) fn cast_to_string<F>(number: F) -> String
where
    F: Copy + Display + UpperExp + Into<f64>,
{
    let wide: f64 = number.into();
    let scientific = format!("{number:E}");
    let Some((mantissa, exponent)) = scientific.split_once('E') else {
        return if wide.is_nan() {
            "NaN"
        } else if wide < 0.0 {
            "-INF"
        } else {
            "INF"
        }
        .to_owned();
    };
    match exponent.parse() {
        Ok(-6..=5) => number.to_string(),
        _ if mantissa.contains('.') => scientific,
        _ => format!("{mantissa}.0E{exponent}"),
    }
}

/// XSD 1.0 part 2, section 3.2.4: NaN equals itself, and has no order with any other value.
pub(super) fn order(own: f64, other: f64) -> Option<Ordering> {
    if own.is_nan() && other.is_nan() { Some(Ordering::Equal) } else { own.partial_cmp(&other) }
}

/// NaN has no key, since it equals nothing. The two zeros share one.
pub(super) fn write_key(number: f64, key: &mut Vec<u8>) -> bool {
    let bits = (number + 0.0).to_bits();
    let sortable = if bits >> 63 == 1 { !bits } else { bits | 1 << 63 };
    key.extend(sortable.to_be_bytes());
    !number.is_nan()
}
