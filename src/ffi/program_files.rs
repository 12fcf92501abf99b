//! Text, files and streams, into and out of a program.

use std::ffi::{c_char, c_void};
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::mem::MaybeUninit;
use std::path::Path;

use super::arguments::{self, meaning, null, optional_string, string};
use super::boundary::{Fallible, boundary};
use super::program::{changing, myrmex_program, reading};
use super::status::myrmex_status;
use crate::{Format, Program};

/// The formats in which a ground program can be written.
#[repr(C)]
pub enum myrmex_format {
    MYRMEX_FORMAT_TEXT = 0,
    MYRMEX_FORMAT_ASPIF = 1,
    /// The format of lparse. It refuses a projection, and leaves heuristic statements out with a warning.
    MYRMEX_FORMAT_SMODELS = 2,
    /// Facts about the rules, for meta-encodings.
    MYRMEX_FORMAT_REIFY = 3,
    /// The same with the strongly connected components, with a step in each fact, or with both.
    MYRMEX_FORMAT_REIFY_SCCS = 4,
    MYRMEX_FORMAT_REIFY_STEPS = 5,
    MYRMEX_FORMAT_REIFY_SCCS_STEPS = 6,
}

/// Puts up to `capacity` bytes into `buffer`, and their number into `*length`; 0 is the end. It returns false if it
/// cannot read.
pub type myrmex_read_callback =
    Option<unsafe extern "C" fn(buffer: *mut c_char, capacity: usize, length: *mut usize, user: *mut c_void) -> bool>;

/// Takes the next bytes of the output, which may end inside a character. It returns false if it cannot write.
pub type myrmex_write_callback =
    Option<unsafe extern "C" fn(bytes: *const c_char, length: usize, user: *mut c_void) -> bool>;

/// A closure as a reader.
struct Source<F>(F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for Source<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

/// A closure as a writer. A flush hands it no bytes.
pub(super) struct Sink<F>(pub F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Sink<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0(&[])
    }
}

/// Hands bytes to the host's callback.
pub(super) unsafe fn to_host(
    callback: myrmex_write_callback,
    user: *mut c_void,
) -> Fallible<impl FnMut(&[u8]) -> io::Result<()>> {
    let callback = callback.ok_or_else(|| null("callback"))?;
    Ok(move |bytes: &[u8]| {
        let good = bytes.is_empty() || callback(bytes.as_ptr().cast(), bytes.len(), user);
        if good { Ok(()) } else { Err(io::Error::other("the callback failed")) }
    })
}

unsafe fn write(
    program: &Program,
    format: MaybeUninit<myrmex_format>,
    take: impl FnMut(&[u8]) -> io::Result<()>,
) -> Fallible {
    let formats = [
        (myrmex_format::MYRMEX_FORMAT_TEXT, Format::Text),
        (myrmex_format::MYRMEX_FORMAT_ASPIF, Format::Aspif),
        (myrmex_format::MYRMEX_FORMAT_SMODELS, Format::Smodels),
        (myrmex_format::MYRMEX_FORMAT_REIFY, Format::Reify { sccs: false, steps: false }),
        (myrmex_format::MYRMEX_FORMAT_REIFY_SCCS, Format::Reify { sccs: true, steps: false }),
        (myrmex_format::MYRMEX_FORMAT_REIFY_STEPS, Format::Reify { sccs: false, steps: true }),
        (myrmex_format::MYRMEX_FORMAT_REIFY_SCCS_STEPS, Format::Reify { sccs: true, steps: true }),
    ];
    let format = meaning(&format, "format", &formats)?;
    let mut out = BufWriter::with_capacity(1 << 16, Sink(take));
    let written = program.write(format, &mut out);
    // Dropping it would write again after a failure.
    drop(out.into_parts());
    Ok(written?)
}

/// Adds rules and directives in the input language. Messages call them "<text>". Text with an error adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_text(
    program: *mut myrmex_program,
    text: *const c_char,
    length: usize,
) -> myrmex_status {
    myrmex_program_add_named_text(program, c"<text>".as_ptr(), text, length)
}

/// Adds text that messages and dropped rules call `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_named_text(
    program: *mut myrmex_program,
    name: *const c_char,
    text: *const c_char,
    length: usize,
) -> myrmex_status {
    changing(program, |program| {
        Ok(program.add_named_text(string(name, "name")?, arguments::bytes(text, length, "text")?)?)
    })
}

/// Adds a file of text, aspif or smodels, which are told apart by content.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_file(program: *mut myrmex_program, path: *const c_char) -> myrmex_status {
    changing(program, |program| Ok(program.add_file(string(path, "path")?)?))
}

/// Adds what such a file holds, from memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_bytes(
    program: *mut myrmex_program,
    name: *const c_char,
    bytes: *const c_char,
    length: usize,
) -> myrmex_status {
    changing(program, |program| {
        Ok(program.add_reader(string(name, "name")?, arguments::bytes(bytes, length, "bytes")?)?)
    })
}

/// Adds what such a file holds, from a callback. A ground program is never held whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_stream(
    program: *mut myrmex_program,
    name: *const c_char,
    callback: myrmex_read_callback,
    user: *mut c_void,
) -> myrmex_status {
    changing(program, |program| {
        let callback = callback.ok_or_else(|| null("callback"))?;
        let read = |buffer: &mut [u8]| {
            let mut length = 0;
            let good = callback(buffer.as_mut_ptr().cast(), buffer.len(), &raw mut length, user);
            if good && length <= buffer.len() { Ok(length) } else { Err(io::Error::other("the callback failed")) }
        };
        Ok(program.add_reader(string(name, "name")?, Source(read))?)
    })
}

/// From now on, #include and myrmex_program_add_file() read only files within this folder, after links are followed; a
/// relative path may also start there. With a null folder they read no file at all. Any other file gives
/// MYRMEX_ERROR_IO, with the same message whether it exists or not. Copies inherit this. A later call replaces it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_confine_files(
    program: *mut myrmex_program,
    folder: *const c_char,
) -> myrmex_status {
    changing(program, |program| Ok(program.confine_files(optional_string(folder, "folder")?.map(Path::new))?))
}

/// Defines a constant of the text as `-c name=value` does: it overrides #const. `value` is the text of a term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_define_constant(
    program: *mut myrmex_program,
    name: *const c_char,
    value: *const c_char,
) -> myrmex_status {
    changing(program, |program| Ok(program.define_constant(string(name, "name")?, string(value, "value")?)?))
}

/// Hands the ground program to a callback. It grounds if nobody has yet, under the program's own limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_write(
    program: *const myrmex_program,
    format: MaybeUninit<myrmex_format>,
    callback: myrmex_write_callback,
    user: *mut c_void,
) -> myrmex_status {
    boundary(|| reading(program, |program| write(program, format, to_host(callback, user)?)))
}

/// Writes the ground program to a file, which is not touched unless grounding succeeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_write_file(
    program: *const myrmex_program,
    format: MaybeUninit<myrmex_format>,
    path: *const c_char,
) -> myrmex_status {
    boundary(|| {
        reading(program, |program| {
            let (path, mut file) = (string(path, "path")?, None);
            write(program, format, |bytes| {
                let written = match &mut file {
                    Some(file) => Ok(file),
                    None => File::create(path).map(|created| file.insert(created)),
                };
                written
                    .and_then(|file| file.write_all(bytes))
                    .map_err(|cause| io::Error::other(format!("`{path}`: {cause}")))
            })
        })
    })
}
