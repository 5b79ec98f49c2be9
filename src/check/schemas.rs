//! Which schemas `check` judges, so that each document is seen once, and in its own company.

use hashbrown::HashSet;

use crate::binding::BoundComponent;
use crate::catalog::is_builtin;
use crate::choice::{Company, Start, shadowed_warnings};
use crate::finding::{Finding, Severity};
use crate::schema::Gravity;
use crate::set::Set;

/// A schema, and those of its files that no earlier one has covered.
pub(super) struct Judged<'s> {
    pub company: &'s Company,
    files: HashSet<&'s str>,
    /// Likewise, the bindings from outside the schema.
    site: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Survey<'s> {
    pub schemas: Vec<Judged<'s>>,
    /// All the files, in the order in which they were met.
    pub files: Vec<&'s str>,
    pub findings: Vec<Finding>,
    /// What `validate` leaves out, or takes more lightly.
    pub audits: Vec<Finding>,
    covered: HashSet<&'s str>,
    covered_site: HashSet<usize>,
}

impl Judged<'_> {
    pub fn covers(&self, file: &str) -> bool {
        self.files.contains(file)
    }

    /// The bindings that are written in those files.
    pub fn bindings(&self) -> impl Iterator<Item = &BoundComponent> {
        self.company.bound().bindings.iter().filter(|binding| match binding.site {
            Some(number) => self.site.contains(&number),
            None => self.covers(&binding.declared.place.file),
        })
    }
}

impl<'s> Survey<'s> {
    pub fn of(set: &'s Set) -> Self {
        let (mut survey, shelf) = (Self::default(), set.schemas.shelf());
        if set.for_check.has_stated_schema || !set.schemas.has_choice() {
            survey.add(set, Start::Stated(None));
        }
        // Those that nothing imports come first, since their companies cover most of the others.
        let imported: HashSet<_> = shelf
            .documents()
            .filter(|document| !document.is_hollow())
            .flat_map(|document| document.imports())
            .collect();
        let mut heads: Vec<_> = shelf.heads.iter().map(|head| &head.document).enumerate().collect();
        heads.sort_by_key(|(_, document)| {
            (document.is_hollow(), imported.contains(document.namespace()))
        });
        for (number, document) in heads {
            if !survey.covered.contains(document.source.text().file.as_str()) {
                survey.add(set, Start::Head(number));
            }
        }
        survey.findings.extend(
            shelf.broken.iter().map(|broken| broken.finding.clone().with_severity(Severity::Error)),
        );
        let mut seen = HashSet::new();
        survey.findings.retain(|finding| seen.insert(finding.clone()));
        survey
    }

    fn add(&mut self, set: &'s Set, start: Start) {
        let company = match set.company(start) {
            Ok(company) => company,
            Err(fault) => return self.findings.push(*fault),
        };
        let (own, mut files) = (&company.own, HashSet::new());
        for document in own.used().into_iter().map(|number| &own.documents[number]) {
            let file = document.source.text().file.as_str();
            if self.covered.insert(file) {
                files.insert(file);
                self.files.extend((!is_builtin(&document.location)).then_some(file));
            }
        }
        let is_news = |finding: &&Finding| {
            files.contains(finding.place.file.as_str())
                || !self.covered.contains(finding.place.file.as_str())
        };
        let gathered = own.concerns.iter().map(|concern| &concern.finding).filter(is_news);
        self.findings.extend(gathered.cloned());
        let broken = company.concerns.iter().filter(|concern| concern.gravity == Gravity::Broken);
        self.findings.extend(broken.map(|concern| concern.finding.clone()));
        let is_of_site = |finding: &Finding| {
            set.schemas.site.iter().any(|site| site.declared.place == finding.place)
        };
        let is_own =
            |finding: &&Finding| files.contains(finding.place.file.as_str()) || is_of_site(finding);
        self.findings.extend(company.linkage.findings.iter().filter(is_own).cloned());
        self.findings.extend(shadowed_warnings(own, &company.bound().schema));
        self.audits
            .extend(own.audits.iter().chain(&company.linkage.audits).filter(is_own).cloned());
        let site = company.bound().bindings.iter().filter_map(|binding| binding.site);
        let site = site.filter(|&number| self.covered_site.insert(number)).collect();
        self.schemas.push(Judged { company, files, site });
    }
}
