//! What is said about bad input, before any drawing or colour.

use super::source::Place;
use crate::base::limits::Limit;

/// The class of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a statement.
    Syntax,
    /// The statement has no type, or uses an unbound name.
    Type,
    /// A stated limit was passed, or the job was interrupted.
    Limit,
    /// Evaluation failed, for example by dividing by zero.
    Runtime,
    /// A file could not be read.
    File,
    /// A bug in rowsub: a well-typed term got stuck, or rowsub panicked.
    Stuck,
    /// A warning: a match can fail.
    Partial,
    /// A warning: an arm is never taken.
    Unused,
    /// A warning: a word is read as a name, where OCaml would read a constructor or a pattern.
    Name,
    /// A warning: indentation, spacing or punctuation suggests another reading than the one that the text has.
    Layout,
    /// A warning: no value fits a parameter, or a part of one.
    Unsatisfiable,
    /// A warning: nothing can consume a definition's result, or a part of one.
    Unusable,
    /// A warning from evaluation: two declarations order the compared values in different ways.
    Order,
    /// A warning: a tag or a label that no declaration has is nearly one that a declaration has.
    Spelling,
    /// A warning: the payload of a declared constructor cannot fit any of its declarations.
    Declared,
    /// A warning: two values are compared whose types have different shapes.
    Disjoint,
}

impl ErrorKind {
    /// Whether it leaves its statement in force.
    pub fn is_warning(self) -> bool {
        matches!(
            self,
            Self::Partial
                | Self::Unused
                | Self::Name
                | Self::Layout
                | Self::Unsatisfiable
                | Self::Unusable
                | Self::Order
                | Self::Spelling
                | Self::Declared
                | Self::Disjoint
        )
    }

    /// The word that reports and JSON use. Only `Runtime` differs in JSON, where it is `run`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Type => "type",
            Self::Limit => "limit",
            Self::Runtime => "runtime",
            Self::File => "file",
            Self::Stuck => "stuck",
            Self::Partial => "partial",
            Self::Unused => "unused",
            Self::Name => "name",
            Self::Layout => "layout",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unusable => "unusable",
            Self::Order => "order",
            Self::Spelling => "spelling",
            Self::Declared => "declared",
            Self::Disjoint => "disjoint",
        }
    }
}

/// A message about one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub place: Place,
    pub message: String,
    pub role: MarkRole,
}

/// The part that a place plays in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkRole {
    /// Where the value was made, or the bracket opened.
    Origin,
    /// A place on the way.
    Flow,
    /// Where it goes wrong.
    Fault,
}

/// One error in one statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ErrorKind,
    pub message: String,
    /// Always inside the statement that failed; the marks may point anywhere.
    pub place: Place,
    pub marks: Vec<Mark>,
    pub help: Option<String>,
    /// What the help proposes, as data. If there are several, each is a whole proposal, and only one is to be made.
    pub edits: Vec<Edit>,
}

/// A text to put in the place of another. An empty place is an insertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub place: Place,
    pub replacement: String,
}

/// A line of help, with the edits that it proposes.
#[derive(Clone, Debug)]
pub struct Advice {
    pub help: String,
    pub edits: Vec<Edit>,
}

impl Advice {
    pub fn new(help: impl Into<String>) -> Self {
        Self { help: help.into(), edits: Vec::new() }
    }

    pub fn edit(mut self, place: impl Into<Option<Place>>, replacement: impl Into<String>) -> Self {
        self.edits.extend(place.into().map(|place| Edit { place, replacement: replacement.into() }));
        self
    }
}

/// Boxed, so that the results that carry one stay small.
pub type Fallible<T> = Result<T, Box<Problem>>;

impl Problem {
    pub fn new(kind: ErrorKind, place: Place, message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            kind,
            message: message.into(),
            place,
            marks: Vec::new(),
            help: None,
            edits: Vec::new(),
        })
    }

    pub fn limit(limit: Limit, place: Place) -> Box<Self> {
        Self::new(ErrorKind::Limit, place, limit.to_string()).fault("stopped here")
    }

    /// Says what is wrong at the problem's own place.
    pub fn fault(self: Box<Self>, message: impl Into<String>) -> Box<Self> {
        let place = self.place;
        self.mark(MarkRole::Fault, place, message)
    }

    pub fn mark(mut self: Box<Self>, role: MarkRole, place: Place, message: impl Into<String>) -> Box<Self> {
        self.marks.push(Mark { place, message: message.into(), role });
        self
    }

    pub fn help(mut self: Box<Self>, help: impl Into<Option<String>>) -> Box<Self> {
        self.help = help.into();
        self
    }

    /// Sets the help and its edits, if there is any advice.
    pub fn advise(mut self: Box<Self>, advice: impl Into<Option<Advice>>) -> Box<Self> {
        if let Some(Advice { help, edits }) = advice.into() {
            (self.help, self.edits) = (Some(help), edits);
        }
        self
    }
}

/// At most `most` characters of `text`, with `…` where it was cut.
pub fn clip(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A piece of the user's text inside a message: clipped, and in backquotes unless it is a tag.
pub fn quote(text: &str) -> String {
    let text = clip(text, 60);
    if text.starts_with('`') { text } else { format!("`{text}`") }
}

/// `a`, `a and b`, `a, b and c`; a long list ends with a count.
pub fn listed(items: &[String], conjunction: &str) -> String {
    const MOST: usize = 8;
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MOST => {
            format!("{} {conjunction} {} more", items[..MOST - 1].join(", "), items.len() - (MOST - 1))
        }
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}
