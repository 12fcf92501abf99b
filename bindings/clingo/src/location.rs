//! A stretch of source text, in the layout of `clingo_location_t`.

use std::ffi::c_char;

use myrmex::Place;

use crate::strings::Name;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Location {
    pub begin_file: *const c_char,
    pub end_file: *const c_char,
    pub begin_line: usize,
    pub end_line: usize,
    pub begin_column: usize,
    pub end_column: usize,
}

impl Location {
    /// One that has only a name.
    pub fn of_file(name: &str) -> Self {
        let file = Name::new(name).as_ptr();
        Self { begin_file: file, end_file: file, begin_line: 1, end_line: 1, begin_column: 1, end_column: 1 }
    }
}

impl From<&Place> for Location {
    fn from(place: &Place) -> Self {
        let (file, line, column) = (Name::new(&place.file).as_ptr(), place.line as usize, place.column as usize);
        Self {
            begin_file: file,
            end_file: file,
            begin_line: line,
            end_line: line,
            begin_column: column,
            end_column: column + place.length as usize,
        }
    }
}
