//! Lexical spaces, casts to a string, and the order of keys.

use chrono::FixedOffset;
use proptest::prelude::*;

use super::Builtin::{self, *};
use super::{Comparison, KeyEncoder};
use crate::seeded;

fn key(of: Builtin, text: &str) -> Vec<u8> {
    KeyEncoder::from(of).key(text).unwrap_or_else(|| panic!("{text} should be of {of}"))
}

/// Each case is `text`, or `text → its cast to a string`; one that is not of the type starts with `!`.
const LEXICAL_CASES: &[(Builtin, &str)] = &[
    (Boolean, "1 → true; false; !True; !yes"),
    (
        Decimal,
        "+007.50 → 7.5; -0.0 → 0; .5 → 0.5; 5. → 5; !.; !1e3; !1,5; !--1; 123456789012345678901234567890123456789012345.000000000000000000000000000000001",
    ),
    (Integer, "-007 → -7; !1.0; !1_000; !+"),
    (Byte, "-128; 127; !128; !-129"),
    (UnsignedLong, "18446744073709551615; !18446744073709551616; -0 → 0"),
    (PositiveInteger, "!0; 99999999999999999999999999999999999999999999"),
    (NegativeInteger, "!-0; -99999999999999999999999999999999999999999999"),
    (
        Double,
        "1e6 → 1.0E6; 999999.5; 1E-6 → 0.000001; 1.5e-7 → 1.5E-7; -0; 0.0 → 0; INF; -INF; NaN; 1e999 → INF; !+INF; !inf; !nan; !1e; !e1",
    ),
    (Float, "0.1; 16777217 → 1.6777216E7"),
    (
        DateTime,
        "2024-12-31T24:00:00 → 2025-01-01T00:00:00; 2024-01-01T00:00:00.500+00:00 → 2024-01-01T00:00:00.5Z; 12024-02-29T01:02:03-14:00; !2024-01-01T24:00:01; !2024-01-01T00:00:60; !2024-01-01T00:00; !2024-01-01T00:00:00.; !2024-01-01T00:00:00+14:01; -0001-12-31T24:00:00 → 0001-01-01T00:00:00",
    ),
    (DateTimeStamp, "2024-01-01T00:00:00Z; !2024-01-01T00:00:00"),
    (
        Date,
        "2000-02-29; !1900-02-29; -0004-02-29; !-0001-02-29; !0000-01-01; !02024-01-01; !24-01-01; !2024-1-1; 123456789012-01-01+05:30",
    ),
    (Time, "24:00:00 → 00:00:00; 09:05:00-00:00 → 09:05:00Z; !9:05:00"),
    (GYear, "2024; -0044Z; !24"),
    (GYearMonth, "2024-02-05:00; !2024-13"),
    (GMonthDay, "--02-29; !--02-30"),
    (GDay, "---31; !---32"),
    (GMonth, "--12; !--12--"),
    (
        Duration,
        "P14M → P1Y2M; PT90M → PT1H30M; -P1DT0.50S → -P1DT0.5S; -P0Y → PT0S; PT86400S → P1D; !P; !PT; !P1DT; !P1S; !P1M1Y; !P-1D; !P1.5Y",
    ),
    (YearMonthDuration, "P0Y → P0M; !P1D"),
    (DayTimeDuration, "PT36H → P1DT12H; !P1M"),
    (HexBinary, "0aFf → 0AFF; !abc; !0g"),
    (Base64Binary, "QU JD RA== → QUJDRA==; !QUJDRB==; !QUJ"),
    (Language, "en-US; !en_US; !1en; !abcdefghi"),
    (NcName, "a.b-é; !a:b; !1a"),
    (NmToken, "1:a; !a b"),
    (QName, "p:a; !p:a:b; !:a"),
];

#[test]
fn lexical_spaces_and_casts_to_string() {
    for &(of, cases) in LEXICAL_CASES {
        for case in cases.split("; ") {
            let (text, expected) = match case.strip_prefix('!') {
                Some(text) => (text, None),
                None => case
                    .split_once(" → ")
                    .map_or((case, Some(case)), |(text, cast)| (text, Some(cast))),
            };
            assert_eq!(KeyEncoder::from(of).canonical(text).as_deref(), expected, "{text} as {of}");
        }
    }
}

#[test]
fn keys_follow_equality_and_order_and_none_starts_another() {
    let table = [
        (
            Decimal,
            "-100 < -99.9 < -1 = -1.0 < -0.01 < -0 = 0.0 < 0.009 < 0.01 < 0.1 < 1 = +01 < 9 < 10 < 10.01 < 100",
        ),
        (Double, "-INF < -1e308 < -1 < -0 = 0 < 5e-324 < 1 = 10e-1 < INF"),
        (Float, "16777216 = 16777217 < 16777218"),
        (String, "A < AA < a < é < \u{FFFD} < 𝄞"),
        (Boolean, "0 = false < 1 = true"),
        (
            DateTime,
            "-0001-12-31T24:00:00 = 0001-01-01T00:00:00 < 2024-01-01T00:00:00 = 2023-12-31T19:00:00-05:00 < 2024-01-01T00:00:00.01 < 2024-01-01T00:00:00.1 < 10000-01-01T00:00:00",
        ),
        (Date, "2024-01-02+14:00 = 2024-01-01-10:00 < 2024-01-02 = 2024-01-02Z"),
        (Time, "01:00:00+02:00 < 00:00:00 = 24:00:00 < 23:00:00 < 23:00:00-02:00"),
        (GDay, "---02+12:00 = ---01-12:00"),
        (Duration, "P1Y = P12M"),
        (DayTimeDuration, "-PT1.5S < -PT1S < PT0S = -P0D < PT24H = P1D"),
        (YearMonthDuration, "-P1Y < P0M < P300M"),
    ];
    for (of, chain) in table {
        let words: Vec<_> = chain.split(' ').collect();
        for step in words.windows(3).step_by(2) {
            let expected =
                if step[1] == "<" { std::cmp::Ordering::Less } else { std::cmp::Ordering::Equal };
            assert_eq!(key(of, step[0]).cmp(&key(of, step[2])), expected, "{step:?} as {of}");
        }
        let keys: Vec<_> = words.iter().step_by(2).map(|word| key(of, word)).collect();
        for (a, b) in keys.iter().flat_map(|a| keys.iter().map(move |b| (a, b))) {
            assert!(a == b || !a.starts_with(b), "a key of {of} starts another: {a:?}, {b:?}");
        }
    }
    assert_eq!(KeyEncoder::from(Double).key("NaN"), None);
    assert_ne!(key(Duration, "P1M"), key(Duration, "P30D"));
}

#[test]
fn the_comparison_type_is_the_common_ancestor_or_a_string() {
    let is_equal = |value: Builtin, text: &str, column: Option<Builtin>, cell: &str| {
        let comparison = Comparison::for_equality(Some(value.into()), column.map(Into::into));
        comparison.value.key(text).is_some_and(|key| Some(key) == comparison.cell.key(cell))
    };
    assert!(is_equal(Integer, "007", None, "7"));
    assert!(is_equal(Integer, "007", Some(Token), "7"));
    assert!(!is_equal(Integer, "007", Some(Token), "007"));
    assert!(is_equal(UnsignedByte, "7", Some(Decimal), "7.0"));
    assert!(is_equal(Float, "0.1", Some(Double), "1e-1"));
    assert!(!is_equal(Decimal, "1000000", Some(Double), "1000000"));
    assert!(!is_equal(Token, "A", Some(String), " A"));
    assert!(!is_equal(Byte, "300", Some(Integer), "300"));
    assert_eq!(
        Comparison::for_equality(Some(Int.into()), Some(UnsignedByte.into())).compared_as,
        Integer
    );
}

/// `units / 10^scale`, with zeros on either side.
fn spell(units: i64, scale: usize, padding: usize) -> std::string::String {
    let digits = format!("{:0>width$}", units.unsigned_abs(), width = scale + padding);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    format!("{}{whole}.{fraction}{}", if units < 0 { "-" } else { "" }, "0".repeat(padding))
}

proptest! {
    #![proptest_config(seeded::config(2000))]

    #[test]
    fn decimal_keys_sort_as_numbers_do(a in -300..300i64, b in -300..300i64, shift in 0..3u32, scale in prop_oneof![0..4usize, 55..70usize], padding in 0..3usize) {
        let (left, right) = (spell(a * 10i64.pow(shift), scale + shift as usize, padding), spell(b, scale, 1));
        prop_assert_eq!(key(Decimal, &left).cmp(&key(Decimal, &right)), a.cmp(&b));
        prop_assert_eq!(key(Decimal, &left), key(Decimal, &spell(a, scale, 0)));
        let huge = |units: i64| format!("{units}{}", "0".repeat(scale));
        prop_assert_eq!(key(Integer, &huge(a)).cmp(&key(Integer, &huge(b))), a.cmp(&b));
    }

    #[test]
    fn double_keys_sort_as_doubles_do(a: f64, b: f64) {
        prop_assert_eq!(Some(key(Double, &format!("{a:e}")).cmp(&key(Double, &b.to_string()))), a.partial_cmp(&b));
        prop_assert_eq!(key(Double, &KeyEncoder::from(Double).canonical(&a.to_string()).unwrap()), key(Double, &a.to_string()));
    }

    #[test]
    fn instants_have_one_key_in_every_zone(a in -60_000_000_000..250_000_000_000i64, difference in -2..3i64, zones in prop::array::uniform2(-840..=840i32)) {
        let spell = |seconds, zone: i32| chrono::DateTime::from_timestamp(seconds, 0).unwrap().with_timezone(&FixedOffset::east_opt(60 * zone).unwrap()).to_rfc3339();
        let keys = [spell(a, zones[0]), spell(a + difference, zones[1])].map(|text| key(Builtin::DateTime, &text));
        prop_assert_eq!(keys[1].cmp(&keys[0]), difference.cmp(&0));
    }
}
