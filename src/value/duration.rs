//! Durations: a number of months and a number of seconds.

use std::cmp::Ordering;
use std::fmt;

use chrono::{Datelike, NaiveDate};

use super::Builtin;
use super::date_time::{DAYS_PER_CYCLE, LexicalCursor, write_integer_key};
use super::decimal::Decimal;

/// The sign applies to all parts. `fraction` holds the digits after the point of the seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duration<'a> {
    is_year_month: bool,
    negative: bool,
    months: i128,
    seconds: i128,
    fraction: &'a str,
}

/// A designator, and how many months or seconds it stands for.
struct Unit(&'static str, i128);

const MONTH_UNITS: [Unit; 2] = [Unit("Y", 12), Unit("M", 1)];
const DAY_UNITS: [Unit; 1] = [Unit("D", 86_400)];
const CLOCK_UNITS: [Unit; 2] = [Unit("H", 3600), Unit("M", 60)];

/// XSD 1.0 part 2, section 3.2.6.2: the months from which durations are compared, counted from
/// January of the year 0.
const REFERENCE_MONTHS: [i128; 4] = [1696 * 12 + 8, 1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6];

/// The day number of the first day of `month`. The calendar repeats every 4,800 months.
fn first_day(month: i128) -> Option<i128> {
    let (cycle, within) = (month.div_euclid(4800), month.rem_euclid(4800) as u32);
    let date = NaiveDate::from_ymd_opt((within / 12) as i32, within % 12 + 1, 1)?;
    cycle.checked_mul(DAYS_PER_CYCLE)?.checked_add(date.num_days_from_ce().into())
}

/// Reads any of `units` that come next, in order, and returns their total in months or seconds.
fn sum(cursor: &mut LexicalCursor<'_>, units: &[Unit]) -> Option<i128> {
    let mut total = 0i128;
    for Unit(designator, size) in units {
        let mut ahead = LexicalCursor(cursor.0);
        let digits = ahead.digits();
        if ahead.take(designator) {
            total = total.checked_add(digits.parse::<i128>().ok()?.checked_mul(*size)?)?;
            *cursor = ahead;
        }
    }
    Some(total)
}

impl<'a> Duration<'a> {
    pub fn read(builtin: Builtin, text: &'a str) -> Option<Self> {
        let mut cursor = LexicalCursor(text);
        let negative = cursor.take("-");
        if !cursor.take("P") || text.ends_with(['P', 'T']) {
            return None;
        }
        let is_year_month = builtin == Builtin::YearMonthDuration;
        let months =
            if builtin == Builtin::DayTimeDuration { 0 } else { sum(&mut cursor, &MONTH_UNITS)? };
        let (mut seconds, mut fraction) = (0, "");
        if !is_year_month {
            seconds = sum(&mut cursor, &DAY_UNITS)?;
            if cursor.take("T") {
                seconds = seconds.checked_add(sum(&mut cursor, &CLOCK_UNITS)?)?;
                if !cursor.0.is_empty() {
                    seconds = seconds.checked_add(cursor.digits().parse().ok()?)?;
                    fraction = cursor.fraction()?;
                    if !cursor.take("S") {
                        return None;
                    }
                }
            }
        }
        cursor.0.is_empty().then_some(Self { is_year_month, negative, months, seconds, fraction })
    }

    /// The length in whole seconds, without sign, if the duration starts on the first of `month`.
    fn seconds_from(self, month: i128) -> Option<i128> {
        let end = month.checked_add(if self.negative { -self.months } else { self.months })?;
        let days = first_day(end)?.checked_sub(first_day(month)?)?.checked_abs()?;
        days.checked_mul(86_400)?.checked_add(self.seconds)
    }

    /// The number of seconds `whole`, with this duration's fraction and sign.
    fn signed<'d>(self, whole: &'d str) -> Decimal<'d>
    where
        'a: 'd,
    {
        let magnitude = Decimal::from_digits(whole, self.fraction);
        if self.negative { magnitude.negated() } else { magnitude }
    }

    /// Months differ in length, so two durations are ordered only if all reference months agree.
    pub fn order(self, other: Duration<'_>) -> Option<Ordering> {
        let orders = REFERENCE_MONTHS.map(|month| {
            let (own, others) =
                (self.seconds_from(month)?.to_string(), other.seconds_from(month)?.to_string());
            Some(self.signed(&own).order(other.signed(&others)))
        });
        orders[0].filter(|_| orders.iter().all(|order| *order == orders[0]))
    }

    pub fn write_key(self, key: &mut Vec<u8>) {
        write_integer_key(if self.negative { -self.months } else { self.months }, key);
        self.signed(&self.seconds.to_string()).write_key(key);
    }
}

/// As XPath 2.0 casts to a string: each unit as large as it can be, and none that is zero.
impl fmt::Display for Duration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_clock = self.seconds % 86_400 != 0 || !self.fraction.is_empty();
        if self.months == 0 && self.seconds == 0 && !has_clock {
            return f.write_str(if self.is_year_month { "P0M" } else { "PT0S" });
        }
        let write_units = |f: &mut fmt::Formatter<'_>, mut amount: i128, units: &[Unit]| {
            for Unit(designator, size) in units {
                if amount >= *size {
                    write!(f, "{}{designator}", amount / size)?;
                }
                amount %= size;
            }
            Ok(())
        };
        f.write_str(if self.negative { "-P" } else { "P" })?;
        write_units(f, self.months, &MONTH_UNITS)?;
        write_units(f, self.seconds, &DAY_UNITS)?;
        if has_clock {
            f.write_str("T")?;
            write_units(f, self.seconds % 86_400, &CLOCK_UNITS)?;
        }
        if self.seconds % 60 != 0 || !self.fraction.is_empty() {
            write!(
                f,
                "{}S",
                Decimal::from_digits(&(self.seconds % 60).to_string(), self.fraction)
            )?;
        }
        Ok(())
    }
}
