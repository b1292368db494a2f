//! Answers the page's questions about the program in its editor. `web/engine.js` has the type of each answer.

use serde_json::{Value, json};

use super::offsets::{Offsets, Range};
use super::{NAME, coloured};
use crate::document::results::Checked;
use crate::document::tokens::{CLASSES, tokens};
use crate::document::{Candidate, Completion, Document};
use crate::driver::console::Console;
use crate::driver::export::{Format, Options, TraceFormat, sliced};
use crate::driver::host::{Nothing, Refused, Transcript};
use crate::eval::Evaluated;
use crate::render::{bounds, derivation, html};
use crate::session::Query;
use crate::syntax::diagnostic::{MarkRole, Problem};
use crate::syntax::source::{Place, Span};
use crate::trace::bounds::bounds_after;
use crate::trace::recording::{Detail, Recording};

/// The most lines of a derivation. The page shows them all at once.
const MOST_LINES: usize = 2_000;

pub struct Program {
    document: Document,
    offsets: Offsets,
    cursor: u32,
}

impl Program {
    pub fn new() -> Self {
        Self { document: Document::with_listings(NAME), offsets: Offsets::of(""), cursor: 0 }
    }

    /// Checks a text, from where it differs from the last one. The questions below are about its cursor.
    pub fn open(&mut self, text: String, cursor: u32) -> &mut Self {
        self.offsets = Offsets::of(&text);
        self.document.set_text(text);
        self.document.check(&mut Nothing);
        self.cursor = self.offsets.offset(self.document.source(), cursor);
        self
    }

    fn range(&self, span: Span) -> Range {
        self.offsets.range(self.document.source(), span)
    }

    /// The colours of the text, and the types and problems of each statement. Types wrap at `columns`.
    pub fn results(&self, columns: usize) -> Value {
        let statements = self.document.results().map(|checked| self.statement(checked, columns));
        let colours = tokens(self.document.source().text())
            .map(|(span, class)| json!({"range": self.range(span), "kind": CLASSES[class]}));
        json!({"statements": statements.collect::<Value>(), "tokens": colours.collect::<Value>()})
    }

    fn statement(&self, Checked { span, listing, problems }: Checked<'_>, columns: usize) -> Value {
        let printed = |print: &dyn Fn(&mut Console<'_>)| {
            let (mut output, style) = (Transcript::default(), coloured(columns));
            print(&mut Console { output: &mut output, style, error_style: style });
            output.0.trim_end().to_owned()
        };
        let bindings =
            listing.bindings.iter().map(|(name, ty)| printed(&|console| console.result(name, ty, None)));
        let declarations =
            listing.declarations.iter().map(|text| printed(&|console| console.declaration(text)));
        json!({
            "range": self.range(span),
            "types": bindings.chain(declarations).collect::<Value>(),
            "printed": listing.printed.trim_end(),
            "problems": problems.iter().map(|problem| self.problem(problem)).collect::<Value>(),
            "provisional": listing.is_provisional,
            "hasValue": listing.has_value,
        })
    }

    fn problem(&self, problem: &Problem) -> Value {
        // A place in the prelude has no range.
        let range = |place: Place| (place.source == self.document.id()).then(|| self.range(place.span));
        let story = problem.marks.iter().map(|mark| {
            json!({"range": range(mark.place), "message": mark.message, "isFault": mark.role == MarkRole::Fault})
        });
        let fixes = problem
            .edits
            .iter()
            .filter_map(|edit| Some(json!({"range": range(edit.place)?, "text": edit.replacement})));
        json!({
            "range": range(problem.place),
            "isWarning": problem.kind.is_warning(),
            "message": problem.message,
            "help": problem.help,
            "story": story.collect::<Value>(),
            "fixes": fixes.collect::<Value>(),
        })
    }

    pub fn values(&mut self) -> Value {
        let (values, problem) = match self.document.evaluate(self.cursor) {
            Ok(Evaluated { values, warning }) => (values, warning),
            Err(error) => (Vec::new(), Some(*error)),
        };
        let style = coloured(usize::MAX);
        json!({
            "values": values.iter().map(|value| style.highlight(&style.spell(value)).into_owned()).collect::<Value>(),
            "problems": problem.iter().map(|problem| self.problem(problem)).collect::<Value>(),
        })
    }

    pub fn hover(&mut self) -> Value {
        let Some((span, text)) = self.document.hover(self.cursor) else { return json!({}) };
        json!({"range": self.range(span), "text": coloured(usize::MAX).highlight(&text)})
    }

    pub fn completions(&mut self) -> Value {
        let options =
            self.document.complete(self.cursor).into_iter().map(|Completion { label, kind, .. }| {
                let detail = match kind {
                    Candidate::Field => "field",
                    Candidate::Local | Candidate::Name => "name",
                    Candidate::Type => "type",
                    Candidate::Constructor => "constructor",
                    Candidate::Keyword => "keyword",
                };
                json!({"label": label, "detail": detail})
            });
        json!({"options": options.collect::<Value>()})
    }

    fn query(&self) -> Result<Query, Refused> {
        let message = "Put the cursor in a definition or a term that has no syntax error.";
        self.document.query_at(self.cursor).ok_or_else(|| Refused::Message(message.into()))
    }

    fn record(&mut self, query: Query, only: Option<&str>) -> Result<Vec<Recording>, Refused> {
        sliced(vec![self.document.engine.trace(query)?.0], only, TraceFormat::Text)
    }

    /// What the tracer shows. `offsets` places each character of the statement, and its end, in the editor.
    pub fn trace(&mut self, only: Option<&str>) -> Result<Value, Refused> {
        let query = self.query()?;
        let (recordings, source, span) =
            (self.record(query, only)?, self.document.source(), query.place.span);
        let starts =
            source.slice(span).char_indices().map(|(at, _)| span.start + at as u32).chain([span.end]);
        let offsets: Value = starts.map(|at| self.offsets.units(source, at)).collect();
        Ok(json!({"data": html::data(&recordings, Detail::default()), "offsets": offsets}))
    }

    pub fn bounds(&mut self, only: Option<&str>, columns: usize) -> Result<Value, Refused> {
        let recordings = self.record(self.query()?, only)?;
        let tables =
            recordings.iter().map(|own| bounds::table(&bounds_after(own, usize::MAX), coloured(columns)));
        Ok(json!({"text": tables.collect::<String>()}))
    }

    pub fn derivation(&mut self, columns: usize) -> Result<Value, Refused> {
        let tree = self.document.engine.derive(self.query()?).map_err(|problem| {
            Refused::Message(format!("This statement has no derivation: {}.", problem.message))
        })?;
        Ok(json!({"text": derivation::derivation(&tree, MOST_LINES, coloured(columns))}))
    }

    pub fn export(&mut self, format: Format, options: Options<'_>) -> Result<Value, Refused> {
        let query = self.query()?;
        Ok(json!({"text": format.write(&mut self.document.engine, query, options)?}))
    }
}
