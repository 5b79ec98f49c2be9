//! The manual says what the program does.

use std::fs;

use niemcl::{Limit, Rule};

use crate::support::{Run, program};

fn rules_page() -> String {
    let mut page = "# Rules\n\n<!-- Made from the table of rules by `UPDATE_MANUAL=1 cargo test manual`. -->\n\n\
        Each error, warning or note names a rule. `niemcl explain RULE` prints its entry, and `--allow RULE` drops\n\
        its findings. An entry starts with the usual severity, and the specifications' rules that it cites.\n\
        [The authors' guide](authors.md) explains bindings, `cli` and `clsa`, and [List formats](lists.md) explains\n\
        columns and formats.\n"
        .to_owned();
    for rule in Rule::all() {
        let about: Vec<_> = std::iter::once(rule.severity().to_string())
            .chain(rule.citations().iter().map(ToString::to_string))
            .collect();
        page += &format!(
            "\n## {rule}\n\n*{}*\n\n{} {}\n\n**Fix:** {}\n",
            about.join(", "),
            rule.summary(),
            rule.reason(),
            rule.remedy()
        );
        let related: Vec<_> = rule.related_citations().iter().map(ToString::to_string).collect();
        if !related.is_empty() {
            page += &format!("\n**Related:** {}\n", related.join(", "));
        }
    }
    page
}

#[test]
fn the_page_of_rules_is_current() {
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        fs::write("docs/rules.md", rules_page()).unwrap();
    }
    assert!(
        fs::read_to_string("docs/rules.md").unwrap() == rules_page(),
        "run UPDATE_MANUAL=1 cargo test manual"
    );
}

#[test]
fn the_page_of_limits_has_each_default() {
    let page = fs::read_to_string("docs/limits.md").unwrap();
    for limit in Limit::all() {
        let value = limit.default_value();
        let written =
            if value % (1 << 20) == 0 { format!("{}M", value >> 20) } else { value.to_string() };
        assert!(page.contains(&format!("| `{limit}` | {written} |")), "{limit}");
    }
}

/// In a `console` block, each `$` line is run, and must print the lines below it. A line of `…`
/// stands for any lines.
#[test]
fn every_command_in_the_manual_prints_what_it_shows() {
    let pages = fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain(["README.md".into()]);
    let mut commands = 0;
    for page in pages.map(|path| fs::read_to_string(path).unwrap()) {
        let blocks = page
            .split("```console\n")
            .skip(1)
            .map(|rest| format!("\n{}", rest.split("```").next().unwrap()));
        for transcript in blocks
            .flat_map(|block| block.split("\n$ ").skip(1).map(str::to_owned).collect::<Vec<_>>())
        {
            let (command, shown) = transcript.split_once('\n').unwrap_or((&transcript, ""));
            let args =
                command.strip_prefix("niemcl ").or(command.strip_prefix("cargo run -- ")).unwrap();
            let run = Run::of(program().args(args.split(' ').map(|arg| arg.trim_matches('\''))));
            let printed =
                format!("{}{}", run.err, run.out).replace('\\', "/").replace("\r\n", "\n");
            let parts: Vec<_> = shown
                .trim_end()
                .split("\n…")
                .flat_map(|part| part.strip_prefix('…').map_or(vec![part], |rest| vec!["", rest]))
                .collect();
            let rest = parts[1..]
                .iter()
                .try_fold(printed.trim_end().strip_prefix(parts[0]), |rest, part| {
                    Some(Some(rest?.split_once(part)?.1))
                })
                .flatten();
            assert!(
                rest.is_some_and(|rest| rest.is_empty() || parts.last() == Some(&"")),
                "$ {command}\n{printed}"
            );
            commands += 1;
        }
    }
    assert!(commands >= 6);
}

/// `4-2, 4-8` or `5-1 to 5-3`, as single numbers.
fn rule_numbers(cell: &str) -> Vec<String> {
    let Some((first, last)) = cell.split_once(" to ") else {
        return cell.split(", ").map(str::to_owned).collect();
    };
    let [(section, first), (_, last)] = [first, last].map(|rule| rule.split_once('-').unwrap());
    let numbers = first.parse::<u8>().unwrap()..=last.parse().unwrap();
    numbers.map(|number| format!("{section}-{number}")).collect()
}

#[test]
fn each_rule_of_the_specification_is_explained() {
    let page = fs::read_to_string("docs/conformance.md").unwrap();
    let cells = page.lines().filter_map(|line| line.strip_prefix("| ")?.split(" |").next());
    let numbers: Vec<_> =
        cells.filter(|cell| cell.starts_with(char::is_numeric)).flat_map(rule_numbers).collect();
    assert_eq!(numbers.len(), 29);
    for number in numbers {
        Run::of(program().args(["explain", &number])).expect(0, "What:");
    }
    Run::of(program().args(["explain", "4-13"])).expect(0, "unreached-type");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .chain(["README.md".into(), "CONTRIBUTING.md".into()])
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
    {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_heading = |line: &str| {
                line.starts_with('#')
                    && line.replace(['#', '.'], "").trim().replace(' ', "-").to_lowercase()
                        == anchor
            };
            let has_anchor = || fs::read_to_string(&target).unwrap().lines().any(is_heading);
            assert!(
                target.exists() && (anchor.is_empty() || has_anchor()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
