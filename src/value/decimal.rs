//! Decimals and integers, exact at any length.

use std::cmp::Ordering;
use std::fmt;

/// A decimal as its digits, without leading or trailing zeros. Zero has none, and no sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
}

pub(super) fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Decimal<'a> {
    pub fn read(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) =
            unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
        let is_number = all_digits(fraction) && whole.len() + fraction.len() > 0;
        if !is_number {
            return None;
        }
        let magnitude = Self::from_digits(whole, fraction);
        Some(if text.starts_with('-') { magnitude.negated() } else { magnitude })
    }

    pub fn from_digits(whole: &'a str, fraction: &'a str) -> Self {
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        Self { negative: false, whole, fraction }
    }

    pub fn negated(self) -> Self {
        Self { negative: !self.negative && self.total_digits() > 0, ..self }
    }

    /// The whole part, clamped to an `i128`. A clamped number is beyond every bounded built-in
    /// type.
    pub fn saturated(self) -> i128 {
        let magnitude =
            if self.whole.is_empty() { 0 } else { self.whole.parse().unwrap_or(i128::MAX) };
        if self.negative { -magnitude } else { magnitude }
    }

    pub fn order(self, other: Decimal<'_>) -> Ordering {
        let by_size = (self.whole.len().cmp(&other.whole.len()))
            .then_with(|| self.whole.cmp(other.whole))
            .then_with(|| self.fraction.cmp(other.fraction));
        other.negative.cmp(&self.negative).then(if self.negative {
            by_size.reverse()
        } else {
            by_size
        })
    }

    pub fn total_digits(self) -> usize {
        self.whole.len() + self.fraction.len()
    }

    pub fn fraction_digits(self) -> usize {
        self.fraction.len()
    }

    /// Appends the order of magnitude, the digits in pairs, and a terminator. A negative number has
    /// all those bytes inverted.
    pub fn write_key(self, key: &mut Vec<u8>) {
        if self.total_digits() == 0 {
            return key.push(0x80);
        }
        let start = key.len();
        let zeros = if self.whole.is_empty() {
            self.fraction.bytes().take_while(|&b| b == b'0').count()
        } else {
            0
        };
        match self.whole.len() as i64 - zeros as i64 {
            magnitude @ -60..=60 => key.push((0xC0 + magnitude) as u8),
            magnitude => {
                key.push(if magnitude < 0 { 0x81 } else { 0xFF });
                key.extend(magnitude.to_be_bytes());
            }
        }
        let whole =
            if self.fraction.is_empty() { self.whole.trim_end_matches('0') } else { self.whole };
        let mut digits =
            whole.bytes().chain(self.fraction.bytes().skip(zeros)).map(|digit| digit - b'0');
        while let Some(tens) = digits.next() {
            key.push(1 + 10 * tens + digits.next().unwrap_or(0));
        }
        key.push(0);
        if self.negative {
            key[start..].iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

/// As XPath 2.0 casts to a string: a whole number has no point.
impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negative { "-" } else { "" };
        let whole = if self.whole.is_empty() { "0" } else { self.whole };
        let point = if self.fraction.is_empty() { "" } else { "." };
        write!(f, "{sign}{whole}{point}{}", self.fraction)
    }
}
