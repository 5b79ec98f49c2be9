//! A progress bar over the bytes of all messages, shown only during a long run.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that is shorter than this shows no progress.
const SHOW_AFTER: Duration = Duration::from_millis(500);

pub struct Progress {
    bar: ProgressBar,
    shown: Once,
}

impl Progress {
    pub fn new<'a>(messages: impl Iterator<Item = &'a Path>) -> Self {
        let bytes =
            messages.filter_map(|path| path.metadata().ok()).map(|metadata| metadata.len()).sum();
        let style = ProgressStyle::with_template("{wide_bar} {bytes}/{total_bytes}, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(bytes), ProgressDrawTarget::hidden());
        Self {
            bar: bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            shown: Once::new(),
        }
    }

    pub fn track(&self, input: impl Read) -> impl Read {
        ProgressReader { input, progress: self }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Advances the progress bar by the bytes that are read.
struct ProgressReader<'a, R> {
    input: R,
    progress: &'a Progress,
}

impl<R: Read> Read for ProgressReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Progress { bar, shown } = self.progress;
        if bar.elapsed() > SHOW_AFTER {
            shown.call_once(|| bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.input.read(buffer).inspect(|&bytes| bar.inc(bytes as u64))
    }
}
