//! The ways in which text and ground files get into a control.

use myrmex::{ErrorKind, OwnedTerm, Program};

use super::Control;
use crate::error::{Error, Result};
use crate::scripts;
use crate::symbol::Symbol;

pub fn is_aspif(start: &[u8]) -> bool {
    matches!(start, [b'a', b's', b'p', b' ', b'0'..=b'9', ..])
}

impl Control {
    /// Adds statements to the program, and reports what is wrong with them as clingo would.
    pub fn read(&self, add: impl FnOnce(&mut Program) -> myrmex::Result<()>) -> Result<()> {
        let mut program =
            self.program.try_write().ok_or_else(|| Error::runtime("the program cannot be changed now"))?;
        let Err(error) = add(&mut program) else { return Ok(()) };
        drop(program);
        if error.diagnostics().iter().all(|it| it.code == "unsafe-variable") {
            self.deferred.lock().get_or_insert(error);
            return Ok(());
        }
        Err(scripts::take_failure().unwrap_or_else(|| self.logger.fail(error, "parsing failed")))
    }

    /// Adds a file of text or aspif, or with `-` standard input.
    pub fn load(&self, path: &str) -> Result<()> {
        if path != "-" && std::fs::metadata(path).is_err() {
            self.logger.send_missing_file(path);
            return Err(Error::runtime("parsing failed"));
        }
        self.read(
            |program| if path == "-" { program.add_reader("-", std::io::stdin()) } else { program.add_file(path) },
        )?;
        self.take_in_ground_files()
    }

    /// Adds a text for which [`is_aspif`] holds. As in clingo, a control takes only one step of aspif.
    pub fn add_aspif(&self, name: &str, text: &[u8]) -> Result<()> {
        if self.has_aspif.get() || text.split(|&byte| byte == b'\n').filter(|line| *line == b"0").count() > 1 {
            return Err(Error::runtime("incremental aspif programs are not supported"));
        }
        self.read(|program| program.add_reader(name, text))?;
        self.has_aspif.set(true);
        self.take_in_ground_files()
    }

    /// Their atoms are there at once.
    fn take_in_ground_files(&self) -> Result<()> {
        if self.grounder()?.lacks_ground_files(&*self.program()?) { self.update() } else { Ok(()) }
    }

    /// Adds aspif files as one program, in which they share their numbers.
    pub fn load_aspif(&self, paths: &[&str]) -> Result<()> {
        let [first, _, ..] = paths else { return paths.iter().try_for_each(|path| self.load(path)) };
        let mut whole = b"asp 1 0 0\n".to_vec();
        for path in paths {
            let bytes =
                std::fs::read(path).map_err(|cause| Error::runtime(format!("cannot read `{path}`: {cause}")))?;
            let lines = bytes.strip_prefix(b"asp ").and_then(|rest| rest.trim_ascii_end().strip_suffix(b"\n0"));
            let lines = lines.ok_or_else(|| Error::runtime(format!("`{path}` is not a whole program in aspif")))?;
            whole.extend(lines.iter().chain(b"\n").skip_while(|&&byte| byte != b'\n').skip(1));
        }
        whole.extend(b"0\n");
        self.read(|program| program.add_reader(first, &whole[..]))?;
        self.update()
    }

    pub fn constant(&self, name: &str) -> Result<Option<Symbol>> {
        let text = match self.program()?.constant(name) {
            Err(error) if error.kind() == ErrorKind::Semantic => return Err(self.logger.fail(error, "parsing failed")),
            text => text?,
        };
        text.map(|text| Symbol::from_nodes(&mut text.parse::<OwnedTerm>()?.nodes())).transpose()
    }
}
