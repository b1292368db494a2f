//! The engine behind the playground's page, for WebAssembly. A request and its answer are JSON, and their offsets
//! count UTF-16 units, as the editor's do.

mod prompt;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use self::prompt::{Captured, Prompt};
use crate::document::Document;
use crate::document::tokens::{CLASSES, tokens};
use crate::driver::console::Console;
use crate::driver::export::{Format, Options, TraceFormat, sliced};
use crate::driver::host::{Nothing, Refused};
use crate::driver::state::{Commands, Driver, Results};
use crate::render::style::Style;
use crate::render::{bounds, derivation};
use crate::session::Engine;
use crate::syntax::source::Span;
use crate::trace::bounds::bounds_after;

const NAME: &str = "playground";

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "snake_case")]
enum Request {
    Check {
        text: String,
    },
    Hover {
        text: String,
        offset: usize,
    },
    /// `format` is one of `:export`'s, `bounds` or `tree`.
    Show {
        text: String,
        offset: usize,
        format: String,
        only: Option<String>,
    },
    Run {
        text: String,
        width: Option<usize>,
        json: bool,
    },
    /// A line for the prompt, which knows what `text` and the `past` lines define.
    Line {
        text: String,
        past: Vec<String>,
        line: String,
        width: usize,
    },
}

/// One worker's state.
#[wasm_bindgen]
pub struct Playground {
    document: Document,
    /// For each byte of the editor's text and for its end, how many units stand before it.
    units: Vec<u32>,
    prompt: Option<Prompt>,
}

#[wasm_bindgen]
impl Playground {
    /// With no text yet.
    #[wasm_bindgen]
    pub fn start() -> Self {
        Self { document: Document::new(NAME.into()), units: vec![0], prompt: None }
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
        Ok(match request {
            Request::Check { text } => {
                self.open(text);
                let problems = self.document.problems().map(|(place, problem)| {
                    let marks = problem.marks.iter().filter(|mark| mark.place.source == place.source);
                    let story: Vec<_> = marks.map(|mark| json!({"range": self.range(mark.place.span), "message": mark.message})).collect();
                    json!({"range": self.range(place.span), "warning": problem.kind.is_warning(), "message": problem.message, "help": problem.help, "story": story})
                });
                let colours = tokens(self.document.source().text())
                    .map(|(span, class)| json!({"range": self.range(span), "kind": CLASSES[class]}));
                json!({"problems": problems.collect::<Vec<_>>(), "tokens": colours.collect::<Vec<_>>()})
            }
            Request::Hover { text, offset } => {
                self.open(text);
                let found = self.document.hover(self.offset(offset));
                found.map_or(json!({}), |(span, text)| json!({"range": self.range(span), "text": text}))
            }
            Request::Show { text, offset, format, only } => {
                self.open(text);
                let query = self.document.query_at(self.offset(offset)).ok_or_else(|| {
                    Refused::Message("put the cursor in a statement that can be read".into())
                })?;
                let (engine, style) = (&mut self.document.engine, Style::default());
                let text = match (format.as_str(), Format::named(&format)) {
                    (_, Ok(format)) => {
                        format.write(engine, query, Options { only: only.as_deref(), ..Options::default() })?
                    }
                    ("tree", _) => derivation::derivation(&engine.derive(query)?, 2_000, style),
                    _ => sliced(vec![engine.trace(query)?.0], only.as_deref(), TraceFormat::Text)?
                        .iter()
                        .map(|own| bounds::table(&bounds_after(own, usize::MAX), style))
                        .collect(),
                };
                json!({"range": self.range(query.place.span), "text": text})
            }
            Request::Run { text, width, json } => {
                let (mut engine, mut files, mut output) = (Engine::default(), Nothing, Captured::default());
                let shown = output.clone();
                let mut driver = Driver::new(&mut engine, &mut files, Console::plain(&mut output));
                (driver.commands, driver.settings.eval, driver.console.style.width) =
                    (Commands::Batch, true, width);
                driver.results = if json { Results::Json } else { Results::Text };
                driver.run_as_file(NAME.as_ref(), NAME, text);
                shown.take()
            }
            Request::Line { text, past, line, width } => {
                self.prompt.get_or_insert_with(Prompt::new).line(text, &past, &line, width)
            }
        })
    }

    fn open(&mut self, text: String) {
        let mut count = 0;
        let before = |c: char| {
            count += c.len_utf16() as u32;
            std::iter::repeat_n(count - c.len_utf16() as u32, c.len_utf8())
        };
        self.units = text.chars().flat_map(before).collect();
        self.units.push(count);
        self.document.set_text(text);
        self.document.check(&mut Nothing);
    }

    fn range(&self, span: Span) -> [u32; 2] {
        let bytes = self.document.source().given_span(span);
        [bytes.start, bytes.end].map(|at| self.units[at.min(self.units.len() - 1)])
    }

    fn offset(&self, units: usize) -> u32 {
        let text = self.document.source().text();
        let boundaries: Vec<u32> = text.char_indices().map(|(at, _)| at as u32).collect();
        let index =
            boundaries.partition_point(|&at| (self.range(Span { start: at, end: at })[0] as usize) < units);
        boundaries.get(index).copied().unwrap_or(text.len() as u32)
    }
}
