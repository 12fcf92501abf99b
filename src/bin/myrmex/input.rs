//! Reads the files and standard input into the program.

use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use myrmex::{Program, Result};

use crate::watch::Watch;

pub fn read(program: &mut Program, file: &Path, watch: &Watch) -> Result<()> {
    if file == Path::new("-") { program.add_reader("<stdin>", Stdin::new(watch)) } else { program.add_file(file) }
}

/// Standard input, read by a thread of its own, so that waiting for it does not outlast a signal or a limit.
struct Stdin<'a> {
    watch: &'a Watch,
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl<'a> Stdin<'a> {
    fn new(watch: &'a Watch) -> Self {
        let (sender, chunks) = sync_channel(4);
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                let chunk = match io::stdin().read(&mut buffer) {
                    Ok(0) => return,
                    chunk => chunk.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(chunk).is_err() {
                    return;
                }
            }
        });
        Self { watch, chunks, chunk: Cursor::default() }
    }
}

impl Read for Stdin<'_> {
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
