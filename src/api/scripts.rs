//! `#script (language) ... #end.`, which goes to the host's handler for that language.

use rustc_hash::FxHashMap;

use super::functions::{checked_name, host_function};
use super::{Call, FunctionError, Program, Values};
use crate::error::{ErrorKind, Place, Result};
use crate::grounder::{Function, ScriptBlock};
use crate::syntax::Fault;

/// A script of a text that is being added.
#[non_exhaustive]
pub struct Script<'a> {
    /// The name in the parentheses.
    pub language: &'a str,
    /// What stands between those and `#end`. It starts on the line of the closing one.
    pub code: &'a str,
    /// Where `#script` stands.
    pub place: Place,
    /// The line and the column after its period.
    pub end: (u32, u32),
    definitions: &'a mut Definitions,
}

/// The functions that scripts have defined, each with its name.
pub(super) type Definitions = Vec<(Option<String>, Function)>;

impl Script<'_> {
    /// Does as [`Program::define_function`] does, once all scripts of the text have succeeded.
    pub fn define_function(
        &mut self,
        name: Option<&str>,
        function: impl Fn(&Call<'_>) -> Result<Values, FunctionError> + Send + Sync + 'static,
    ) -> Result<()> {
        self.definitions.push((checked_name(name)?.map(String::from), host_function(function)));
        Ok(())
    }
}

type Handler = Box<dyn Fn(&mut Script<'_>) -> Result<(), FunctionError> + Send + Sync>;

/// By their languages.
#[derive(Default)]
pub(super) struct ScriptHandlers(FxHashMap<Option<String>, Handler>);

impl ScriptHandlers {
    /// Runs none of the scripts unless each has a handler.
    pub fn run(&self, scripts: &[ScriptBlock], definitions: &mut Definitions) -> Result<()> {
        let handlers = scripts.iter().map(|(file, script)| {
            let language = script.language.of(&file.text);
            let handler = self.0.get(&Some(language.into())).or_else(|| self.0.get(&None));
            handler.ok_or_else(|| {
                let message = format!("nothing is set up to run a script in `{language}`");
                let fault = Fault::new(ErrorKind::Unsupported, "unsupported", script.span, message);
                file.error(fault.hint(how_to_get_a_handler(language)))
            })
        });
        for (handler, (file, script)) in handlers.collect::<Result<Vec<_>>>()?.into_iter().zip(scripts) {
            let (language, code) = (script.language.of(&file.text), script.code.of(&file.text));
            let (place, end) = (file.place(script.span), file.end_of(script.span));
            handler(&mut Script { language, code, place, end, definitions }).map_err(|cause| {
                let message = format!("the script has failed: {cause}");
                file.error(Fault::new(ErrorKind::Function, "script-failed", script.span, message))
            })?;
        }
        Ok(())
    }
}

fn how_to_get_a_handler(language: &str) -> &'static str {
    match language {
        "python" => "install the Python package `myrmex`, and run `python -m myrmex -m clingo FILES`",
        "prolog" => "load the program from SWI-Prolog, after the source `scripts(prolog)`",
        _ => "a host registers a handler through the API, with `on_script`",
    }
}

impl Program {
    /// Has `handler` run the scripts in a language, or without one all that have no handler of their own. A script
    /// without a handler is an error.
    ///
    /// Scripts run in order within the call that adds their text, once all of that has been found correct. If one fails,
    /// nothing is added or defined.
    pub fn on_script(
        &mut self,
        language: Option<&str>,
        handler: impl Fn(&mut Script<'_>) -> Result<(), FunctionError> + Send + Sync + 'static,
    ) {
        self.script_handlers.0.insert(language.map(String::from), Box::new(handler));
    }

    /// Removes such a handler.
    pub fn clear_on_script(&mut self, language: Option<&str>) {
        self.script_handlers.0.remove(&language.map(String::from));
    }
}
