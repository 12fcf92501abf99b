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

/// No system takes a longer path, and following one takes a call for each of its parts.
const LONGEST_PATH: usize = 1 << 15;

pub(crate) struct Located {
    /// The way by which the file was found. It names the file, and its own includes start beside it.
    pub path: PathBuf,
    pub to_open: PathBuf,
}

impl FileAccess {
    /// Looks in the working directory and then in `folders`, as clingo does, and last in the folder that files are
    /// confined to. A refusal says nothing of what lies outside that folder.
    pub fn locate<'f>(&self, name: &Path, folders: impl IntoIterator<Item = &'f PathBuf>) -> Result<Located, String> {
        let mut paths = std::iter::once(name.into()).chain(folders.into_iter().map(|folder| folder.join(name)));
        match self {
            Self::Any => {
                let path = paths.find(|path| path.exists()).unwrap_or_else(|| name.into());
                Ok(Located { to_open: path.clone(), path })
            }
            Self::Within(folder) => (paths.chain([folder.join(name)]))
                .find_map(|path| Some(Located { to_open: follow_into(folder, &path)?, path }))
                .ok_or_else(|| "there is no such file in the folder that files are confined to".into()),
            Self::Nothing => Err("reading files is turned off".into()),
        }
    }
}

/// The canonical path, if it lies within `folder`. It follows links and `..` as the system does, but a detour outside
/// may lead through folders that do not exist, so that it cannot test which ones do.
fn follow_into(folder: &Path, path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok().filter(|path| path.as_os_str().len() <= LONGEST_PATH)?;
    let (mut real, mut missing) = (PathBuf::new(), 0);
    for component in path.components() {
        match component {
            Component::ParentDir if missing > 0 => missing -= 1,
            Component::ParentDir if real.starts_with(folder) && !real.is_dir() => return None,
            Component::ParentDir => drop(real.pop()),
            Component::Normal(_) if missing > 0 => missing += 1,
            Component::Normal(name) => match real.join(name).canonicalize() {
                Ok(next) => real = next,
                Err(_) if real.starts_with(folder) => return None,
                Err(_) => missing = 1,
            },
            _ => real.push(component),
        }
    }
    (missing == 0 && real.starts_with(folder)).then_some(real)
}
