//! Finds and reads the file that `#include` names.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::Input;
use super::access::Located;
use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode};
use crate::ground::format::{Format, detect};
use crate::grounder::Warn;
use crate::runtime::Limits;
use crate::syntax::{Fault, SourceFile, Span};

const AS_A_FILE: &str = "name it on the command line, or add it to the program as a file or a stream";

/// An `#include`, with the file that it stands in.
pub(crate) struct Include<'a> {
    pub name: &'a str,
    pub span: Span,
    pub file: &'a SourceFile,
    pub folder: Option<&'a PathBuf>,
}

impl Include<'_> {
    /// Gives nothing for a file whose canonical path `is_read`. `held` is what the caller holds meanwhile.
    pub fn read(
        &self,
        input: Input,
        is_read: impl Fn(&Path) -> bool,
        held: usize,
        limits: &mut Limits,
        warn: Warn,
    ) -> Result<Option<(SourceFile, Located)>> {
        let refusal = |cause: &dyn std::fmt::Display| {
            Fault::new(ErrorKind::Io, "include", self.span, format!("cannot include `{}`: {cause}", self.name))
        };
        let folders = self.folder.into_iter().chain(input.include_path);
        let found =
            input.access.locate(Path::new(self.name), folders).map_err(|cause| self.file.error(refusal(&cause)))?;
        if found.to_open.canonicalize().is_ok_and(|path| is_read(&path)) {
            warn(self.file.locate(already_read(self.name), self.span));
            return Ok(None);
        }
        let cannot_read = |cause: &dyn std::fmt::Display| {
            let hint = match input.include_path {
                [] => "a relative path starts in the working directory, or else beside this file",
                _ => "a relative path starts in the working directory, beside this file, or in the include path",
            };
            self.file.error(refusal(cause).hint(hint))
        };
        let mut bytes = match found.to_open.metadata() {
            Ok(found) if found.is_dir() => Err(cannot_read(&"it is a folder")),
            Ok(found) if !found.is_file() => Err(cannot_read(&"it is not a regular file")),
            _ => File::open(&found.to_open).map(BufReader::new).map_err(|cause| cannot_read(&cause)),
        }?;
        let file = SourceFile::read(&found.path.to_string_lossy(), &mut bytes, held, limits, warn)?;
        if let Some(format) = ground_format_of(&file.text) {
            return Err(self.file.error(refusal(&format_args!("it is a ground program in {format}")).hint(AS_A_FILE)));
        }
        input.announce(&file.name);
        (input.observe)(file.text.as_bytes());
        Ok(Some((file, found)))
    }
}

/// Refuses a ground program where text must stand.
pub(crate) fn ensure_text(file: &SourceFile) -> Result<(), Error> {
    ground_format_of(&file.text).map_or(Ok(()), |format| {
        let message = format!("this is a ground program in {format}, not text");
        Err(file.error(Fault::syntax("syntax", Span::default(), message).hint(AS_A_FILE)))
    })
}

/// A single line is more likely a slip.
fn ground_format_of(text: &str) -> Option<&'static str> {
    // Telling the format takes longer than reading a short text.
    if !text.starts_with("asp") && !text.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let name = match detect(text.as_bytes()) {
        Format::Text => return None,
        Format::Aspif => "aspif",
        Format::Smodels => "the smodels format",
    };
    text.trim_end().contains('\n').then_some(name)
}

pub(crate) fn already_read(name: &str) -> Diagnostic {
    Diagnostic::warning(WarningCode::FileIncluded, format!("`{name}` has been read already, and is skipped"))
}
