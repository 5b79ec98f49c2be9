//! JSON's numbers, in the spelling of XML Schema.

use std::borrow::Cow;

use crate::value::Builtin;

/// The largest exponent that is written out; it is beyond any double's.
pub(crate) const MAX_EXPONENT: i64 = 400;

/// A JSON number as XML Schema spells it: the same digits, without an exponent.
pub(crate) fn plain_number(raw: &str, of: Builtin) -> Cow<'_, str> {
    let may_change = |byte| matches!(byte, b'e' | b'E') || (byte == b'.' && of == Builtin::Integer);
    if raw.bytes().any(may_change) { respelled(raw, of).into() } else { raw.into() }
}

fn respelled(raw: &str, of: Builtin) -> String {
    let exponent = raw
        .split_once(['e', 'E'])
        .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i64>().ok()?)));
    let plain = match exponent {
        Some((mantissa, exponent)) if (-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) => {
            let unsigned = mantissa.trim_start_matches('-');
            let point = unsigned.find('.').unwrap_or(unsigned.len()) as i64 + exponent;
            let zeros = "0".repeat((1 - point).max(0) as usize);
            let mut digits = zeros + &unsigned.replace('.', "");
            digits += &"0".repeat((point.max(0) as usize).saturating_sub(digits.len()));
            let (whole, fraction) = digits.split_at(point.max(1) as usize);
            let whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
            format!(
                "{}{whole}{}{fraction}",
                &mantissa[..mantissa.len() - unsigned.len()],
                if fraction.is_empty() { "" } else { "." }
            )
        }
        _ => raw.to_owned(),
    };
    // To JSON Schema, 1.0 is an integer.
    match plain.split_once('.') {
        Some((whole, fraction))
            if of == Builtin::Integer && fraction.bytes().all(|digit| digit == b'0') =>
        {
            whole.to_owned()
        }
        _ => plain,
    }
}
