//! Dates, times and the Gregorian fragments.

use std::cmp::Ordering;
use std::fmt;

use chrono::{Datelike, NaiveDate};

use super::Builtin;

/// Days in 400 years, after which the calendar repeats.
pub(super) const DAYS_PER_CYCLE: i128 = 146_097;

/// The longest year that is read; its seconds still fit an `i128`.
const YEAR_DIGITS: usize = 28;

/// Which fields a type has.
#[derive(Clone, Copy, Debug)]
struct DateTimeFields {
    year: bool,
    month: bool,
    day: bool,
    time: bool,
}

impl DateTimeFields {
    fn of(primitive: Builtin) -> Self {
        use Builtin::*;
        Self {
            year: matches!(primitive, DateTime | Date | GYearMonth | GYear),
            month: matches!(primitive, DateTime | Date | GYearMonth | GMonthDay | GMonth),
            day: matches!(primitive, DateTime | Date | GMonthDay | GDay),
            time: matches!(primitive, DateTime | Time),
        }
    }
}

/// A value of one of the eight date and time types. Missing fields are taken from
/// 1972-01-01T00:00:00, since XPath's comparisons need a leap year and a month of 31 days.
#[derive(Clone, Copy, Debug)]
pub(super) struct DateTimeValue<'a> {
    fields: DateTimeFields,
    /// The year is `400 * cycle + date.year()`.
    cycle: i128,
    date: NaiveDate,
    second_of_day: u32,
    fraction: &'a str,
    zone_minutes: Option<i32>,
}

/// The rest of a date, time or duration that is being parsed.
pub(super) struct LexicalCursor<'a>(pub &'a str);

impl<'a> LexicalCursor<'a> {
    #[inline]
    pub fn take(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(prefix) else { return false };
        self.0 = rest;
        true
    }

    pub fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    /// Reads a point and its digits, and returns the digits without trailing zeros. They are empty
    /// if no point is next; `None` means a point without digits.
    pub fn fraction(&mut self) -> Option<&'a str> {
        if !self.take(".") {
            return Some("");
        }
        Some(self.digits())
            .filter(|digits| !digits.is_empty())
            .map(|digits| digits.trim_end_matches('0'))
    }

    #[inline(always)]
    fn two_digits_after(&mut self, prefix: &str) -> Option<u32> {
        if !self.take(prefix) {
            return None;
        }
        let &[tens, ones] = self.digits().as_bytes() else { return None };
        Some(u32::from(10 * (tens - b'0') + ones - b'0'))
    }

    /// XSD 1.0 has no year 0000, and its leap years include -0004.
    fn year(&mut self) -> Option<i128> {
        let negative = self.take("-");
        let digits = self.digits();
        let is_year = digits.len() == 4
            || ((5..=YEAR_DIGITS).contains(&digits.len()) && !digits.starts_with('0'));
        let year = digits.parse::<i128>().ok().filter(|&year| is_year && year != 0)?;
        Some(if negative { -year } else { year })
    }

    fn zone_minutes(&mut self) -> Option<i32> {
        if self.take("Z") {
            return Some(0);
        }
        let negative = self.0.starts_with('-');
        let hours = self.two_digits_after(if negative { "-" } else { "+" })?;
        let minutes = self.two_digits_after(":").filter(|&minutes| minutes < 60)?;
        let total = (60 * hours + minutes) as i32;
        (total <= 14 * 60).then_some(if negative { -total } else { total })
    }
}

impl<'a> DateTimeValue<'a> {
    pub fn read(primitive: Builtin, text: &'a str) -> Option<Self> {
        let fields = DateTimeFields::of(primitive);
        let mut cursor = LexicalCursor(text);
        let year = if fields.year { cursor.year()? } else { 1972 };
        let month = if fields.month {
            cursor.two_digits_after(if fields.year { "-" } else { "--" })?
        } else {
            1
        };
        let day = if fields.day {
            cursor.two_digits_after(if fields.month { "-" } else { "---" })?
        } else {
            1
        };
        let mut date = NaiveDate::from_ymd_opt(year.rem_euclid(400) as i32, month, day)?;
        let (mut second_of_day, mut fraction) = (0, "");
        if fields.time {
            let hour = cursor.two_digits_after(if fields.day { "T" } else { "" })?;
            let minute = cursor.two_digits_after(":").filter(|&minute| minute < 60)?;
            let second = cursor.two_digits_after(":").filter(|&second| second < 60)?;
            fraction = cursor.fraction()?;
            match 3600 * hour + 60 * minute + second {
                seconds @ ..86_400 => second_of_day = seconds,
                // 24:00:00 starts the next day.
                86_400 if fraction.is_empty() && fields.day => date = date.succ_opt()?,
                86_400 if fraction.is_empty() => {}
                _ => return None,
            }
        }
        let zone_minutes = if cursor.0.is_empty() { None } else { Some(cursor.zone_minutes()?) };
        let cycle = year.div_euclid(400);
        cursor.0.is_empty().then_some(Self {
            fields,
            cycle,
            date,
            second_of_day,
            fraction,
            zone_minutes,
        })
    }

    pub fn has_zone(self) -> bool {
        self.zone_minutes.is_some()
    }

    /// The instant at which the value starts, in whole seconds. A value without a zone is taken as
    /// UTC, so that all machines agree.
    fn seconds(self) -> i128 {
        let missing_year = if self.cycle < 0 { 366 } else { 0 };
        let days =
            self.cycle * DAYS_PER_CYCLE + i128::from(self.date.num_days_from_ce()) + missing_year;
        86_400 * days + i128::from(self.second_of_day)
            - 60 * i128::from(self.zone_minutes.unwrap_or(0))
    }

    /// XSD 1.0 part 2, section 3.2.7.4: when only one value has a zone, the other may be in any
    /// zone, and the two are ordered only if all zones agree.
    pub fn order(self, other: DateTimeValue<'_>) -> Option<Ordering> {
        let zone_uncertainty = if self.has_zone() == other.has_zone() { 0 } else { 14 * 3600 };
        let [earliest, latest] = [-zone_uncertainty, zone_uncertainty].map(|shift| {
            (self.seconds() + shift)
                .cmp(&other.seconds())
                .then_with(|| self.fraction.cmp(other.fraction))
        });
        (earliest == latest).then_some(earliest)
    }

    pub fn write_key(self, key: &mut Vec<u8>) {
        write_integer_key(self.seconds(), key);
        key.extend(self.fraction.bytes());
        key.push(0);
    }
}

/// The sign and length in one byte, then only the bytes that the number needs.
pub(super) fn write_integer_key(number: i128, key: &mut Vec<u8>) {
    let length = 16 - (if number < 0 { !number } else { number }).leading_zeros() as u8 / 8;
    key.push(if number < 0 { 0x7F - length } else { 0x80 + length });
    key.extend(&number.to_be_bytes()[16 - usize::from(length)..]);
}

/// As XPath 2.0 casts to a string: the zone is kept, and is `Z` if it is zero.
impl fmt::Display for DateTimeValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = self.fields;
        match 400 * self.cycle + i128::from(self.date.year()) {
            _ if !fields.year => {}
            year @ ..0 => write!(f, "-{:04}", -year)?,
            // The end of the last day of -0001.
            0 => f.write_str("0001")?,
            year => write!(f, "{year:04}")?,
        }
        if fields.month {
            write!(f, "{}{:02}", if fields.year { "-" } else { "--" }, self.date.month())?;
        }
        if fields.day {
            write!(f, "{}{:02}", if fields.month { "-" } else { "---" }, self.date.day())?;
        }
        if fields.time {
            let (seconds, separator) = (self.second_of_day, if fields.day { "T" } else { "" });
            write!(
                f,
                "{separator}{:02}:{:02}:{:02}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            )?;
        }
        if !self.fraction.is_empty() {
            write!(f, ".{}", self.fraction)?;
        }
        match self.zone_minutes {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(zone) => write!(
                f,
                "{}{:02}:{:02}",
                if zone < 0 { '-' } else { '+' },
                zone.abs() / 60,
                zone.abs() % 60
            ),
        }
    }
}
