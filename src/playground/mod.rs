//! The engine behind the playground's page, for WebAssembly. A request and its answer are JSON.
//!
//! Text for the page to show is printed as for a terminal, with its colour codes. So it is wrapped and coloured
//! by the same code as at the prompt.

mod offsets;
mod program;
mod prompt;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use self::program::Program;
use self::prompt::Prompt;
use crate::driver::export::{Format, Options};
use crate::driver::host::Refused;
use crate::render::style::Style;

/// The name of the editor's text, in messages.
const NAME: &str = "playground";

/// A question about a program. Each kind reads only the fields that it needs.
#[derive(Deserialize)]
struct Request {
    ask: Ask,
    text: String,
    /// The cursor, which chooses the statement.
    #[serde(default)]
    offset: u32,
    /// How many characters fit on a line of the answer.
    columns: Option<usize>,
    /// The subject of a slice.
    only: Option<String>,
    /// The format of an export, and its width.
    #[serde(default)]
    format: String,
    width: Option<String>,
    /// What was typed at the prompt, and the `session` of the prompt's last answer.
    #[serde(default)]
    line: String,
    #[serde(default)]
    session: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Ask {
    Results,
    Values,
    Hover,
    Completions,
    Trace,
    Bounds,
    Derivation,
    Export,
    Line,
}

/// One worker's state.
#[wasm_bindgen]
pub struct Playground {
    program: Program,
    prompt: Option<Prompt>,
}

#[wasm_bindgen]
impl Playground {
    /// With no text yet.
    #[wasm_bindgen]
    pub fn start() -> Self {
        Self { program: Program::new(), prompt: None }
    }

    /// The answer, or an object whose `refused` says why there is none.
    pub fn ask(&mut self, request: &str) -> String {
        let answer = serde_json::from_str(request)
            .map_err(|error| Refused::Message(error.to_string()))
            .and_then(|request| self.answer(request));
        answer.unwrap_or_else(|refusal| json!({"refused": refusal.to_string()})).to_string()
    }
}

impl Playground {
    fn answer(&mut self, request: Request) -> Result<Value, Refused> {
        let (only, columns) = (request.only.as_deref(), request.columns.unwrap_or(usize::MAX));
        let (program, cursor) = (&mut self.program, request.offset);
        match request.ask {
            Ask::Results => Ok(program.open(request.text, cursor).results(columns)),
            Ask::Values => Ok(program.open(request.text, cursor).values()),
            Ask::Hover => Ok(program.open(request.text, cursor).hover()),
            Ask::Completions => Ok(program.open(request.text, cursor).completions()),
            Ask::Trace => program.open(request.text, cursor).trace(only),
            Ask::Bounds => program.open(request.text, cursor).bounds(only, columns),
            Ask::Derivation => program.open(request.text, cursor).derivation(columns),
            Ask::Export => {
                let width = request.width.as_deref().map(str::parse).transpose()?;
                let options = Options { only, width, ..Options::default() };
                program.open(request.text, cursor).export(Format::named(&request.format)?, options)
            }
            Ask::Line => {
                let prompt = self.prompt.get_or_insert_with(Prompt::new);
                Ok(prompt.line(request.text, request.session, &request.line, columns))
            }
        }
    }
}

fn coloured(columns: usize) -> Style {
    Style { color: true, ascii: false, width: Some(columns) }
}
