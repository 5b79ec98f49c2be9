//! Full schema validation, by the `xsd-schema` crate, of the documents that we have resolved.
//!
//! A compiled schema cannot be shared between threads, so one thread owns it and serves them all.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::validation::{
    SchemaValidator, ValidationError, ValidationFlags, ValidationSink, ValidationWarning,
};
use xsd_schema::{
    LocationRequest, SchemaError, SchemaLoader, SchemaResolver, SchemaResult, SchemaSet,
    SchemaSetBuilder,
};

use crate::finding::{Fault, Finding, Log, Place, Position, Rule};
use crate::schema::{Document, Documents};
use crate::source::{Limits, unreadable, without_declared_encoding};
use crate::text::{bare, cut};
use crate::validate::Cursor;
use crate::xml::{Event, Reader, XSI};

/// The crate keeps every name that a message uses. Past this much, the schema is compiled anew.
const NAME_BYTES: usize = 32 << 20;

/// Its compiler recurses.
const STACK_BYTES: usize = 64 << 20;

#[derive(Debug)]
pub(crate) struct XsdValidator {
    jobs: Sender<Job>,
}

struct Job {
    message: Vec<u8>,
    file: String,
    log: Log,
    reply: Sender<Log>,
}

/// The schema's documents. The crate knows each as `/niemcl/NUMBER.xsd`, and opens nothing else.
#[derive(Debug)]
struct Served {
    documents: Vec<ServedDocument>,
    roots: Vec<usize>,
}

#[derive(Debug)]
struct ServedDocument {
    file: String,
    text: String,
    /// Where each `schemaLocation` in it leads.
    links: HashMap<String, usize>,
}

fn alias(number: usize) -> String {
    format!("/niemcl/{number}.xsd")
}

impl Served {
    fn find(&self, alias: &str) -> Option<&ServedDocument> {
        self.documents
            .get(alias.rsplit(['/', '\\']).next()?.strip_suffix(".xsd")?.parse::<usize>().ok()?)
    }

    /// The crate's text, with our files in place of their aliases.
    fn translate(&self, text: &str) -> String {
        self.documents.iter().enumerate().fold(text.to_owned(), |text, (number, document)| {
            text.replace(&alias(number), &document.file)
        })
    }
}

#[derive(Debug)]
struct Loader(Arc<Served>);

impl SchemaLoader for Loader {
    fn load(&self, location: &str) -> SchemaResult<String> {
        let document = self
            .0
            .find(location)
            .ok_or_else(|| SchemaError::resolution(format!("{location} is not in the set")))?;
        Ok(document.text.clone())
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}

impl XsdValidator {
    pub fn start<T>(documents: Documents<T>, limits: Limits) -> Result<Self, Fault> {
        let roots = documents.heads.clone();
        let serve = |document: Document<T>| {
            let links =
                document.links().map(|(written, number)| (written.to_owned(), number)).collect();
            ServedDocument {
                text: without_declared_encoding(&document.source.text).into_owned(),
                file: document.source.file,
                links,
            }
        };
        let served = Arc::new(Served {
            documents: documents.documents.into_iter().map(serve).collect(),
            roots,
        });
        let ((jobs, queue), (report, compiled)) = (channel(), channel());
        let thread =
            std::thread::Builder::new().name("niemcl-xsd".to_owned()).stack_size(STACK_BYTES);
        thread
            .spawn(move || serve_jobs(&served, &limits, &queue, &report))
            .map_err(|error| unreadable("the schema", &error))?;
        compiled.recv().map_err(|_| stopped("the schema"))?.map(|()| Self { jobs })
    }

    /// Adds the findings about a well-formed message to its log.
    pub fn validate(&self, message: Vec<u8>, file: &str, log: Log) -> Result<Log, Fault> {
        let (reply, answer) = channel();
        self.jobs
            .send(Job { message, file: file.to_owned(), log, reply })
            .ok()
            .and_then(|()| answer.recv().ok())
            .ok_or_else(|| stopped(file))
    }
}

fn stopped(file: &str) -> Fault {
    unreadable(file, &io::Error::other("the schema validator has stopped"))
}

fn serve_jobs(
    served: &Arc<Served>,
    limits: &Limits,
    queue: &Receiver<Job>,
    report: &Sender<Result<(), Fault>>,
) {
    loop {
        let schema = match compile(served) {
            Ok(schema) => schema,
            Err(fault) => return drop(report.send(Err(fault))),
        };
        let validator = SchemaValidator::new(&schema, ValidationFlags::empty());
        let _ = report.send(Ok(()));
        let most = schema.name_table.heap_bytes() + NAME_BYTES;
        while schema.name_table.heap_bytes() < most {
            let Ok(Job { message, file, mut log, reply }) = queue.recv() else { return };
            let reader = Reader::new(Box::new(message.as_slice()), &file, limits, None);
            if let Err(fault) = drive(Cursor::new(reader), &validator, &schema, &mut log) {
                log.add(*fault);
            }
            let _ = reply.send(log);
        }
    }
}

fn compile(served: &Arc<Served>) -> Result<SchemaSet, Fault> {
    let mut builder = SchemaSetBuilder::with_loader(Box::new(Loader(Arc::clone(served))));
    let links = Arc::clone(served);
    builder.set_location_rewriter(move |request: &LocationRequest<'_>, _: &SchemaResolver| {
        // A document that is added outright comes by no directive, and keeps its alias.
        request.kind?;
        let linked =
            links.find(request.base_uri).and_then(|from| from.links.get(request.location.trim()));
        Some(linked.map_or_else(|| "/niemcl/unresolved".to_owned(), |&number| alias(number)))
    });
    let loaded =
        served.roots.iter().try_fold(builder, |builder, &number| builder.add("", &alias(number)));
    loaded.and_then(SchemaSetBuilder::compile).map(|compiled| compiled.into_schema_set()).map_err(|error| {
        let located = error.location().and_then(|at| {
            let position = Position { line: at.line as u64, column: at.column as u64 };
            Some(Place::at(&served.find(&at.base_uri)?.file, position, None))
        });
        let place = located.unwrap_or_else(|| Place::in_file(served.documents.first().map_or("the schema", |first| &first.file)));
        let message = format!("the schema cannot be compiled for --xsd: {}", served.translate(&error.to_string()));
        Finding::new(Rule::InvalidSchema, place, message).advise("correct it, or map the schemas that it lacks; bindings alone can be checked without --xsd").into()
    })
}

struct Sink<'a>(&'a RefCell<Vec<ValidationError>>);

impl ValidationSink for Sink<'_> {
    fn on_error(&mut self, error: ValidationError) {
        self.0.borrow_mut().push(error);
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

/// Feeds our reader's events to the crate, so that both agree on the message and its places.
fn drive(
    mut cursor: Cursor<'_>,
    validator: &SchemaValidator<'_>,
    schema: &SchemaSet,
    log: &mut Log,
) -> Result<(), Fault> {
    let errors = RefCell::new(Vec::new());
    let mut run = validator.start_run(Sink(&errors));
    let mut tags = Vec::new();
    loop {
        let event = cursor.reader.next(true)?;
        let reader = &mut cursor.reader;
        match event {
            Event::Start => {
                tags.push(reader.pin(reader.tag_mark()));
                let (name, xsi) = (reader.name(), |local: &str| {
                    reader.attributes().find(|a| a.name.namespace == XSI && a.name.local == local)
                });
                run.validate_element_novalue(
                    name.local,
                    name.namespace,
                    xsi("type").map(|a| a.value),
                    xsi("nil").map(|a| a.value),
                    &prefixes(reader, schema),
                );
                reader.attributes().for_each(|a| {
                    drop(run.validate_attribute(a.name.local, a.name.namespace, a.value))
                });
                run.validate_end_of_attributes_novalue();
                cursor.enter(None);
            }
            Event::Text if crate::text::trim(reader.text()).is_empty() => {
                run.validate_whitespace(reader.text())
            }
            Event::Text => run.validate_text(reader.text()),
            Event::End => {
                run.validate_end_element_novalue();
                // References to IDs are judged last, while the root can still give them a place.
                if tags.len() == 1 {
                    let last = run.end_validation().err();
                    errors.borrow_mut().extend(last);
                }
            }
            Event::Finish => return Ok(()),
        }
        let Some(&tag) = tags.last() else { continue };
        for error in errors.take() {
            log.add_with(Rule::SchemaInvalid, Rule::SchemaInvalid.severity(), || {
                let finding = Finding::new(
                    Rule::SchemaInvalid,
                    cursor.reader.pinned_place(tag),
                    cut(&error.message, 600),
                );
                Finding {
                    path: Some(cursor.path(None)),
                    ..finding.with_help(format!(
                        "this breaks XML Schema's constraint {}",
                        bare(error.constraint)
                    ))
                }
            });
        }
        if event == Event::End {
            tags.pop();
            cursor.reader.release(tag);
            cursor.leave();
        }
    }
}

fn prefixes(reader: &Reader<'_>, schema: &SchemaSet) -> NamespaceContextSnapshot {
    let mut snapshot = NamespaceContextSnapshot::default();
    reader.each_prefix(|prefix, uri| match (prefix, uri) {
        (_, "") => {}
        ("", uri) => snapshot.default_ns = Some(schema.name_table.add(uri)),
        (prefix, uri) => {
            snapshot.bindings.push((schema.name_table.add(prefix), schema.name_table.add(uri)))
        }
    });
    snapshot
}

/// A reader that keeps a copy of all that passes through it.
pub(crate) struct Recording<'a, R> {
    pub input: R,
    pub copy: &'a mut Vec<u8>,
}

impl<R: io::Read> io::Read for Recording<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        self.copy.try_reserve(read)?;
        self.copy.extend(&buffer[..read]);
        Ok(read)
    }
}
