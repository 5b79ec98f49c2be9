//! Both dialects by example, and both matchers against the `regex` crate.

use std::panic::{RefUnwindSafe, UnwindSafe};

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{CompileBudget, CountingAutomaton, Pattern, PatternOutcome, parse};
use crate::seeded;

impl Pattern {
    fn matches(&self, text: &str) -> bool {
        let outcome = self.outcome(text);
        assert_ne!(outcome, PatternOutcome::Undecided, "{}", self.source);
        outcome == PatternOutcome::Match
    }
}

#[test]
fn patterns_are_read_in_xsd_s_dialect() {
    let cases = [
        ("AB|CD", "AB", "ABX"),
        ("[A-Z-[X]]\\d", "A1", "X1"),
        ("[^a-c-[x]]", "d", "x"),
        ("\\i\\c*", "École", "1a"),
        ("^a$", "^a$", "a"),
        ("[a&&b]\\p{IsBasicLatin}", "&!", "&é"),
        ("\\w\\s.", "é\tx", "_ x"),
    ];
    for (source, good, bad) in cases {
        let pattern = Pattern::xsd(source).unwrap();
        assert!(pattern.matches(good) && !pattern.matches(bad), "{source}");
    }
}

#[test]
fn json_patterns_have_ascii_words_and_digits() {
    let cases = [
        (r"^\W$", "é", "_"),
        (r"^\D$", "٣", "3"),
        (r"^[\w&&]$", "&", "é"),
        (r"\ba", "éa", "ba"),
        (r"^\\d$", r"\d", "1"),
    ];
    for (source, good, bad) in cases {
        let pattern = Pattern::ecma(source).unwrap();
        assert!(pattern.matches(good) && !pattern.matches(bad), "{source}");
    }
}

/// Each case is a pattern, values that match it, and values that do not.
fn check(cases: &[(&str, &[&str], &[&str])]) {
    for (source, good, bad) in cases {
        let pattern = Pattern::xsd(source).unwrap_or_else(|| panic!("{source} should compile"));
        for text in *good {
            assert!(pattern.matches(text), "{source} should match {text:?}");
        }
        for text in *bad {
            assert!(!pattern.matches(text), "{source} should not match {text:?}");
        }
    }
}

#[test]
fn branches_and_counts_cover_the_whole_value() {
    check(&[
        ("", &[""], &["a"]),
        ("a|ab|", &["a", "ab", ""], &["b", "abb"]),
        ("a{0}b", &["b"], &["ab"]),
        ("(ab){2,}", &["abab", "ababab"], &["ab", "ababa"]),
        ("(a?){2,3}()*", &["", "aaa"], &["aaaa"]),
        (".", &["\u{2028}", "😀"], &["\n", "\r", ""]),
    ]);
}

#[test]
fn classes_are_negated_and_subtracted() {
    check(&[
        ("[a-z-[b-y-[m]]]", &["a", "m", "z"], &["b", "-"]),
        ("[^a-z-[^0-9]]", &["1"], &["a", "A"]),
        ("[a-[a]]?", &[""], &["a"]),
        ("[-a][a-]", &["--", "aa"], &["ba"]),
        ("[+--[+]]", &["-"], &["+", ","]),
        (r"[\t-\r^$.]", &["\n", "^", "$", "."], &["a"]),
        ("[a~~b]", &["a", "~"], &["c"]),
        ("[^\u{D7FF}\u{E000}]", &["a"], &["\u{D7FF}", "\u{E000}"]),
        (r"\S\I\C\D\W", &["a1 a_"], &[" 1 a_", "aa a_", "a11a_", "a1 ٣_", "a1 a+"]),
    ]);
}

#[test]
fn departures_with_one_evident_meaning_are_accepted() {
    check(&[
        (r"\/\'\<\$[\#\ ]", &["/'<$#", "/'<$ "], &[r"/'<$\"]),
        ("[a-z-_]", &["-", "_", "q"], &["`"]),
        ("[a-c-x-z]", &["-", "y"], &["d"]),
        (r"[\d-a][_-\d]", &["--", "a1", "1_"], &["A1"]),
        (r"{\d}", &["{1}"], &["1"]),
    ]);
}

#[test]
fn other_dialects_and_broken_patterns_are_refused() {
    let sources = r"(?i)a (?:a) a*? a++ a{2}{3} a{,2} a{2,1} a{1 a{+1} [[:alpha:]]
        [] [^] [a [z-a] [a-[b]c] [-[a]] a] (a a) \ \b \1 \x41 \pL \p{L \p{Greek} \p{IsNowhere} \p{Is}";
    for source in sources.split_whitespace() {
        assert!(Pattern::xsd(source).is_none(), "{source}");
    }
}

#[test]
fn categories_and_blocks_are_known() {
    check(&[
        (r"\p{Lu}\P{Lu}\p{Sc}\p{Zl}", &["Éé€\u{2028}"], &["ÉÉ€\u{2028}"]),
        (r"\p{C}", &["\u{378}", "\u{E000}", "\t"], &["a"]),
        (r"\p{Cn}", &["\u{378}", "\u{10FFFF}"], &["\u{E000}"]),
        (r"[\p{Cs}\p{IsHighSurrogates}\p{IsLowSurrogates}]", &[], &["", "a", "😀"]),
        (r"\P{Cs}\P{IsHighPrivateUseSurrogates}", &["a😀"], &["a"]),
        (r"\p{IsGreek}\p{IsGreekandCoptic}", &["αω"], &["aω"]),
        (r"\p{IsCombiningMarksforSymbols}", &["\u{20D0}"], &["\u{300}"]),
        (r"\p{IsPrivateUse}+", &["\u{E000}\u{F0000}\u{10FFFD}"], &["\u{FFFFE}"]),
        (r"\p{IsLatin-1Supplement}\p{IsEmoticons}", &["é😀"], &["e😀"]),
        (r"\p{IsSupplementaryPrivateUseArea-B}", &["\u{100000}"], &["\u{F0000}"]),
    ]);
}

#[test]
fn large_counts_are_exact() {
    let cases =
        [(r"\w{1,4000}", 4000), (".{0,100000}", 100_000), (r"[\i-[:]][\c-[:]]{0,255}", 256)];
    for (source, most) in cases {
        check(&[(source, &[&"é".repeat(most)], &[&"é".repeat(most + 1)])]);
    }
}

#[test]
fn counts_of_any_size_are_applied() {
    let a = |count| "a".repeat(count);
    check(&[
        ("[0-9]{0,10000000}", &["", "123"], &["abc", "1a"]),
        ("a{99999999999}|b", &["b"], &["", "aaa"]),
        ("a{2,99999999999999999999999}", &["aa", "aaa"], &["a"]),
        ("((a{9999}){9999}){9999}", &[], &["", "a"]),
        ("(a?b?){4000000000}(){4000000000}", &["", "ba"], &["c"]),
        ("(a{1,3}){3000}", &[&a(3000), &a(9000)], &[&a(2999), &a(9001)]),
        (
            r"(\w{1,100} ?){1,200}",
            &[&a(20_000), &"ab ".repeat(200)],
            &[&a(20_001), &"a ".repeat(201)],
        ),
        (".{0,4000}a.{0,4000}", &[&a(8001)], &[&a(8002)]),
    ]);
}

#[test]
fn a_value_with_too_many_ways_to_count_is_undecided() {
    let pattern = Pattern::xsd(".*a.{10000000}").unwrap();
    assert_eq!(pattern.outcome(&"ab".repeat(5000)), PatternOutcome::Undecided);
    assert_eq!(pattern.outcome("abab"), PatternOutcome::Mismatch);
}

#[test]
fn a_pattern_may_tell_thousands_of_characters_apart() {
    let words: Vec<String> = ('\u{4E00}'..'\u{5800}').map(|c| format!("{c}{c}")).collect();
    check(&[(&words.join("|"), &[&words[0], &words[2500]], &["\u{4E00}\u{4F00}"])]);
}

#[test]
fn depth_and_size_are_bounded() {
    let groups = |depth| format!("{}a{}", "(b|c".repeat(depth), ")*".repeat(depth));
    assert!(Pattern::xsd(&groups(super::budget::MAX_DEPTH)).is_some());
    assert!(Pattern::xsd(&groups(100_000)).is_none());
    assert!(Pattern::xsd(&"[a-".repeat(100_000)).is_none());
}

#[test]
fn streams_are_independent_and_patterns_can_be_shared() {
    fn shared<T: Clone + Send + Sync + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let pattern = shared(Pattern::xsd("ab").unwrap());
    let mut stream = pattern.stream().unwrap();
    stream.feed("a");
    assert!(!pattern.matches("b"));
    stream.feed("b");
    assert_eq!(stream.finish(), PatternOutcome::Match);
}

/// Patterns that mean the same to the `regex` crate.
fn common_pattern() -> impl Strategy<Value = String> {
    let atom = select(&["a", "b", "é", "", ".", "[^a]", "[a-é]", r"\d", r"\p{Ll}", r"\P{L}"][..]);
    atom.prop_map(str::to_owned).prop_recursive(4, 16, 2, |inner| {
        let count = select(&["?", "*", "+", "{0}", "{2}", "{2,}", "{1,3}"][..]);
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
            (inner, count).prop_map(|(a, count)| format!("({a}){count}")),
        ]
    })
}

/// Patterns over two letters, so that values often match in several ways.
fn counted_pattern() -> impl Strategy<Value = String> {
    let atom = select(&["a", "a", "b", "[ab]", ""][..]);
    atom.prop_map(str::to_owned).prop_recursive(4, 16, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}{b}")),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
            (inner.clone(), 0..3).prop_map(|(a, min)| format!("({a}){{{min},}}")),
            (inner, 0..4, 0..3).prop_map(|(a, min, more)| format!("({a}){{{min},{}}}", min + more)),
        ]
    })
}

proptest! {
    #![proptest_config(seeded::config(300))]

    #[test]
    fn counters_match_as_the_regex_crate_does(
        source in counted_pattern(),
        texts in prop::collection::vec("a{0,14}|[ab]{0,8}", 30),
    ) {
        let automaton = CountingAutomaton::new(parse::parse(&source, &mut CompileBudget::new()).unwrap());
        let oracle = regex::Regex::new(&format!("^(?:{source})$")).unwrap();
        for text in texts {
            let mut stream = automaton.stream();
            stream.feed(&text);
            prop_assert_eq!(stream.finish(), PatternOutcome::of(oracle.is_match(&text)), "{:?}", text);
        }
    }

    #[test]
    fn any_pieces_match_as_the_whole_does(
        source in common_pattern(),
        texts in prop::collection::vec("[abé٣😀\n]{0,5}", 20),
        cuts: [Index; 3],
    ) {
        let pattern = Pattern::xsd(&source).unwrap();
        let oracle = regex::Regex::new(&format!("^(?:{source})$")).unwrap();
        for text in texts {
            let mut stream = pattern.stream().unwrap();
            let mut rest = text.as_str();
            for cut in cuts {
                let (piece, after) = rest.split_at(rest.floor_char_boundary(cut.index(rest.len() + 1)));
                stream.feed(piece);
                rest = after;
            }
            stream.feed(rest);
            prop_assert_eq!(stream.finish(), pattern.outcome(&text));
            prop_assert_eq!(pattern.matches(&text), oracle.is_match(&text), "{:?}", text);
        }
    }
}
