//! A box around a set of tuples, with a place for each tuple that could lie in it. Where integers, or constants that
//! were made in a row, fill a fair share of their box, that place serves as a hash that never collides and keeps
//! neighbours together.

use crate::runtime::{Limits, Stop};
use crate::symbol::Symbol;

/// An axis has room for one part in so many beyond either end.
const MARGIN_SHARE: i64 = 16;

/// The symbols of one column: `span` of them, whose words go up from `first` in steps of two.
#[derive(Clone, Copy)]
struct Axis {
    first: u32,
    span: u32,
    stride: usize,
}

#[derive(Clone, Default)]
pub(super) struct Grid(Box<[Axis]>);

impl Grid {
    /// A grid for the rows in `cells` and for `next`, and its number of places, if that is no more than `most`.
    pub fn around(
        cells: &[Symbol],
        next: &[Symbol],
        most: usize,
        limits: &mut Limits,
    ) -> Result<Option<(Self, usize)>, Stop> {
        let word = |cell: Symbol| i64::from(cell.bits() as i32);
        let mut ends: Vec<(i64, i64)> = next.iter().map(|&cell| (word(cell), word(cell))).collect();
        let span = |&(least, greatest): &(i64, i64)| ((greatest - least) / 2 + 1) as usize;
        let volume = |ends: &[(i64, i64)]| ends.iter().map(span).fold(1, usize::saturating_mul);
        for rows in cells.chunks(next.len() << 10) {
            limits.tick(rows.len() / 4)?;
            for (column, (least, greatest)) in ends.iter_mut().enumerate() {
                let mut differences = 0;
                for cell in rows[column..].iter().step_by(next.len()).map(|&cell| word(cell)) {
                    differences |= cell ^ *least;
                    (*least, *greatest) = (cell.min(*least), cell.max(*greatest));
                }
                if differences & 1 == 1 {
                    return Ok(None);
                }
            }
            if volume(&ends) > most {
                return Ok(None);
            }
        }
        // The set is likely to grow along the longest axis at whose end the next tuple lies.
        let is_at_an_end = |&column: &usize| [ends[column].0, ends[column].1].contains(&word(next[column]));
        let leading = (0..next.len()).rev().filter(is_at_an_end).max_by_key(|&column| span(&ends[column]));
        for (column, end) in ends.iter_mut().enumerate() {
            let (length, at) = (span(end) as i64, word(next[column]));
            let room = |is_here: bool| if is_here && leading == Some(column) { length } else { length / MARGIN_SHARE };
            *end = (end.0 - 2 * room(at == end.0 && length > 1), end.1 + 2 * room(at == end.1));
        }
        if volume(&ends) > most.min(1 << 31) {
            return Ok(None);
        }
        let mut axes: Box<[Axis]> =
            ends.iter().map(|end| Axis { first: end.0 as u32, span: span(end) as u32, stride: 0 }).collect();
        let mut places = 1;
        for column in (0..axes.len()).rev().filter(|&column| leading != Some(column)).chain(leading) {
            axes[column].stride = places;
            places *= axes[column].span as usize;
        }
        Ok(Some((Self(axes), places)))
    }

    #[inline]
    pub fn place(&self, tuple: impl Iterator<Item = Symbol>) -> Option<usize> {
        self.0.iter().zip(tuple).try_fold(0, |place, (axis, cell)| {
            // An odd difference becomes a step that is out of range.
            let step = cell.bits().wrapping_sub(axis.first).rotate_right(1);
            (step < axis.span).then(|| place + step as usize * axis.stride)
        })
    }
}
