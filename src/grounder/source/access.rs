//! Which files a program may read, and where a path leads.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) enum FileAccess {
    #[default]
    Any,
    /// By its canonical path.
    Within(Arc<Path>),
    Nothing,
}

impl FileAccess {
    /// Looks in the working directory and then `beside` the including file, as clingo does, and last in the folder that
    /// files are confined to. A refusal says nothing of what lies outside that folder.
    pub fn locate(&self, name: &Path, beside: Option<&Path>) -> Result<PathBuf, String> {
        let beside = beside.map(|folder| folder.join(name));
        match self {
            Self::Any => Ok(beside.filter(|beside| !name.exists() && beside.exists()).unwrap_or_else(|| name.into())),
            Self::Within(folder) => ([Some(name.into()), beside, Some(folder.join(name))].into_iter().flatten())
                .filter_map(|path| without_detours(&path)?.canonicalize().ok())
                .find(|path| path.starts_with(folder))
                .ok_or_else(|| "there is no such file in the folder that files are confined to".into()),
            Self::Nothing => Err("reading files is turned off".into()),
        }
    }
}

/// The absolute path with each `..` taken out by its text, so that a detour cannot test which folders exist.
fn without_detours(path: &Path) -> Option<PathBuf> {
    let mut direct = PathBuf::new();
    for component in std::path::absolute(path).ok()?.components() {
        if component == Component::ParentDir {
            direct.pop();
        } else {
            direct.push(component);
        }
    }
    Some(direct)
}
