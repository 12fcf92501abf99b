//! Lets one piece of code serve both large work, which must obey the limits, and small work, which has none.

use std::convert::Infallible;

use super::{Limits, Stop, bytes_of};

/// Whom work is reported to: the [`Limits`], or `()`, which never refuses and costs nothing.
pub(crate) trait Budget {
    type Refusal;

    /// After so many ticks of work.
    fn go_on(&mut self, ticks: usize) -> Result<(), Self::Refusal>;

    /// Before so many more bytes are taken.
    fn take(&mut self, bytes: usize) -> Result<(), Self::Refusal>;

    /// Copies in portions, as fresh memory is slow to touch.
    fn copy<T: Copy>(&mut self, items: &[T]) -> Result<Vec<T>, Self::Refusal> {
        const PORTION: usize = 1 << 14;
        let mut copy = Vec::with_capacity(items.len());
        for portion in items.chunks(PORTION) {
            self.go_on(bytes_of(portion) / 32)?;
            copy.extend_from_slice(portion);
        }
        Ok(copy)
    }
}

impl Budget for () {
    type Refusal = Infallible;

    #[inline(always)]
    fn go_on(&mut self, _: usize) -> Result<(), Infallible> {
        Ok(())
    }

    fn take(&mut self, _: usize) -> Result<(), Infallible> {
        Ok(())
    }
}

impl Budget for Limits<'_> {
    type Refusal = Stop;

    #[inline(always)]
    fn go_on(&mut self, ticks: usize) -> Result<(), Stop> {
        self.tick(ticks)
    }

    fn take(&mut self, bytes: usize) -> Result<(), Stop> {
        self.hold_more(bytes)
    }
}
