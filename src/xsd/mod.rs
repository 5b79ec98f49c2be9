//! Full schema validation, by the `xsd-schema` crate, of the documents that we have resolved.
//!
//! A compiled schema cannot be shared between threads, so one thread owns it and serves them all.

mod compile;
mod drive;

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use compile::Served;
use xsd_schema::validation::{SchemaValidator, ValidationFlags};

use crate::finding::{CappedFindings, Fault};
use crate::schema::Documents;
use crate::source::{Limit, Limits, unreadable};
use crate::xml::Reader;

/// The crate keeps every name that a message uses. Past this much, the schema is compiled anew.
const NAME_BYTES: usize = 32 << 20;

/// Its compiler recurses, once for each level of a schema and each link between documents.
const STACK_PER_LEVEL: u64 = 64 << 10;

#[derive(Debug)]
pub(crate) struct XsdValidator {
    jobs: Sender<Job>,
}

struct Job {
    message: Vec<u8>,
    file: String,
    log: CappedFindings,
    reply: Sender<CappedFindings>,
}

impl XsdValidator {
    pub fn start<T>(documents: Documents<T>, limits: Limits) -> Result<Self, Fault> {
        let levels =
            documents.documents.iter().map(|document| document.depth).max().unwrap_or(0) as u64;
        let links = limits.get(Limit::Chain).min(documents.documents.len() as u64);
        let served = Arc::new(Served::new(documents, &limits)?);
        let ((jobs, queue), (report, compiled)) = (channel(), channel());
        let stack = (256 + levels + links) * STACK_PER_LEVEL;
        let thread =
            std::thread::Builder::new().name("niemcl-xsd".to_owned()).stack_size(stack as usize);
        thread
            .spawn(move || serve_jobs(&served, &limits, &queue, &report))
            .map_err(|error| unreadable("the schema", &error))?;
        compiled.recv().map_err(|_| stopped("the schema"))?.map(|()| Self { jobs })
    }

    /// Adds the findings about a well-formed message to its log.
    pub fn validate(
        &self,
        message: Vec<u8>,
        file: &str,
        log: CappedFindings,
    ) -> Result<CappedFindings, Fault> {
        let (reply, answer) = channel();
        let sent = self.jobs.send(Job { message, file: file.to_owned(), log, reply });
        sent.ok().and_then(|()| answer.recv().ok()).ok_or_else(|| stopped(file))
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
        let schema = match served.compile(limits) {
            Ok(schema) => schema,
            Err(fault) => return drop(report.send(Err(fault))),
        };
        let validator = SchemaValidator::new(&schema, ValidationFlags::empty());
        let _ = report.send(Ok(()));
        let most = schema.name_table.heap_bytes() + NAME_BYTES;
        while schema.name_table.heap_bytes() < most {
            let Ok(Job { message, file, mut log, reply }) = queue.recv() else { return };
            let reader = Reader::new(Box::new(message.as_slice()), &file, limits, None);
            if let Err(fault) = drive::drive(reader, &validator, &schema, &mut log) {
                log.add(*fault);
            }
            let _ = reply.send(log);
        }
    }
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
