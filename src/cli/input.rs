//! Reads the files and standard input into the program.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use crate::{Program, Result};

use crate::cli::watch::Watch;

/// What the user names may lie anywhere, even if the program `is_confined`.
pub fn read(program: &mut Program, file: &Path, is_confined: bool, watch: &Watch) -> Result<()> {
    if file == Path::new("-") {
        program.add_reader("<stdin>", Pipe::new(watch, || Ok(io::stdin())))
    } else if file.metadata().is_ok_and(|about| !about.is_file() && !about.is_dir()) {
        let path = file.to_owned();
        program.add_reader(&file.to_string_lossy(), Pipe::new(watch, || File::open(path)))
    } else if is_confined {
        program.add_unconfined_file(file)
    } else {
        program.add_file(file)
    }
}

/// A pipe or a terminal, read by a thread of its own, so that waiting for it does not outlast a signal or a limit.
struct Pipe<'a> {
    watch: &'a Watch,
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl<'a> Pipe<'a> {
    fn new<R: Read>(watch: &'a Watch, open: impl FnOnce() -> io::Result<R> + Send + 'static) -> Self {
        let (sender, chunks) = sync_channel(4);
        std::thread::spawn(move || {
            let pass_on = |mut input: R| loop {
                let mut chunk = vec![0; 1 << 16];
                let length = input.read(&mut chunk)?;
                chunk.truncate(length);
                if length == 0 || sender.send(Ok(chunk)).is_err() {
                    return Ok(());
                }
            };
            open().and_then(pass_on).or_else(|cause| sender.send(Err(cause)))
        });
        Self { watch, chunks, chunk: Cursor::default() }
    }
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let received = self.chunks.recv_timeout(Duration::from_millis(10));
            // A signal may have ended the writer too, and then what it left is not the whole input.
            if !self.watch.may_go_on() {
                return Err(io::Error::other("the run was stopped"));
            }
            match received {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        self.chunk.read(buffer)
    }
}
