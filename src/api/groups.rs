//! Statements under a tag, which can be taken out of the program again.

use super::Program;
use crate::error::{Error, ErrorKind, Result};

impl Program {
    /// Sends all that is added from now on to the group with this tag, which is made if it is new. With none, additions
    /// go to the program itself again, as they do in a new program and in a clone.
    ///
    /// A group cannot have `#const` or parts. Its statements count as if they were added last, after every step.
    pub fn use_group(&mut self, tag: Option<&str>) {
        self.group = tag.map(|tag| self.snapshot.find_group(tag).unwrap_or_else(|| self.snapshot.add_group(tag)));
    }

    /// Removes a group, as if it had never been added. If it is in use, additions go to the program itself again.
    pub fn retract_group(&mut self, tag: &str) -> Result<()> {
        let unknown = || Error::new(ErrorKind::Argument, format!("the program has no group `{tag}`"));
        let group = self.snapshot.find_group(tag).ok_or_else(unknown)?;
        self.snapshot.remove_group(group);
        self.group.take_if(|in_use| *in_use == group);
        Ok(())
    }
}
