//! Renames a name, a type or a declared constructor.
//!
//! A rename must not change what any word refers to. Renaming `a` to `b` in `fun a b -> a + b` would. Instead of
//! reasoning about scopes here, the rename is tried: each program is checked again with the new texts, and its
//! mentions of both words must fall into the same groups as before.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, from_value, json};

use super::buffers::Buffers;
use super::client::{Answer, Refusal};
use super::programs::with_program;
use super::references::{References, find, location};
use super::uri::Uri;
use super::view::{View, workspace_edit};
use super::workspace::Workspace;
use crate::document::mentions::Mention;
use crate::document::words::{PunSide, Subject};
use crate::document::{Change, Document, apply};
use crate::driver::host::{FileError, Files};
use crate::session::prelude;
use crate::syntax::lexer::{Lexer, continues_name};
use crate::syntax::reader::PRELUDE;
use crate::syntax::source::{Place, Source, Span};
use crate::syntax::token::Token;

/// The range of the word that a rename at this position would change.
pub fn prepare(view: &mut View<'_>, params: &Value) -> Answer {
    let mention = renamable(view, params)?;
    Ok(json!(view.range(mention.place.span)))
}

fn renamable(view: &mut View<'_>, params: &Value) -> Result<Mention, Refusal> {
    let mention = view.document.mention_at(view.offset(&params["position"])?);
    let mention = mention.ok_or_else(|| {
        Refusal::failed("only a name, a type or a declared constructor can be renamed".into())
    })?;
    let definition = view.document.definition(mention);
    let (word, reader) = (view.document.word(mention.subject), &view.document.engine.reader);
    let why = match (mention.subject, definition) {
        (Subject::Tag(_), _) if is_in_prelude(word) => "the prelude uses it",
        (Subject::Tag(_), None) => "no type declares it",
        (_, None) => "this program does not define it",
        (_, Some(place)) if place.source == PRELUDE => "this program does not define it",
        _ if !word.chars().all(continues_name) || reader.text(mention.place) != word => {
            "an operator's spelling decides how it is parsed"
        }
        (_, Some(place)) if reader.text(place) != word || word == "_" => {
            "it has no definition that can be changed"
        }
        _ => return Ok(mention),
    };
    Err(Refusal::failed(format!("`{word}` cannot be renamed: {why}")))
}

fn is_in_prelude(constructor: &str) -> bool {
    Lexer::new(prelude::TEXT, 0).any(|own| {
        prelude::TEXT[own.span.range()].trim_start_matches('`') == constructor
            && !prelude::TEXT[own.span.end as usize..].starts_with('.')
    })
}

pub fn rename(workspace: &mut Workspace, params: &Value) -> Answer {
    let (uri, new): (Uri, String) = (Uri::of_request(params)?, from_value(params["newName"].clone())?);
    check_spelling(renamable(&mut workspace.view(&uri)?, params)?.subject, &new)?;
    let Some(found) = find(workspace, params)? else { return Ok(Value::Null) };
    let old = &found.word;

    let mut changes: BTreeMap<&Uri, (&Arc<Source>, Vec<Change>)> = BTreeMap::new();
    for ((uri, ..), (mention, source)) in found.all.iter().filter(|_| *old != new) {
        let text = match mention.pun {
            None => new.clone(),
            Some(PunSide::Right) => format!("{old} = {new}"),
            Some(PunSide::Left) => format!("{new} = {old}"),
        };
        changes.entry(uri).or_insert((source, Vec::new())).1.push((mention.place.span, text));
    }
    let whole = |source: &Source| Span::new(0..source.text().len());
    let texts = changes
        .iter()
        .map(|(&uri, (source, changes))| (uri.clone(), apply(source, whole(source), changes)))
        .collect();
    for main in &found.programs {
        try_in(workspace, main, &found, &new, &texts)?;
    }

    let encoding = workspace.client.encoding;
    let edits = changes.into_iter().flat_map(|(uri, (source, changes))| {
        changes.into_iter().map(move |(span, text)| (location(uri, source, span, encoding), text))
    });
    Ok(workspace_edit(edits, &workspace.buffers, &workspace.client))
}

fn check_spelling(subject: Subject, new: &str) -> Result<(), Refusal> {
    let (first, is_constructor) = (Lexer::new(new, 0).significant(), matches!(subject, Subject::Tag(_)));
    let why = match first.token {
        _ if first.span.range() != (0..new.len()) || new == "_" => "is not a name",
        Token::Name if is_constructor && !new.starts_with(char::is_uppercase) => {
            "cannot be a constructor, which starts with a capital"
        }
        Token::Name if is_constructor && is_in_prelude(new) => "is a constructor of the prelude",
        Token::Name if !is_constructor && new.starts_with(char::is_uppercase) => {
            "would be read as a constructor"
        }
        Token::Name => return Ok(()),
        token if token.is_word() => "is a keyword",
        _ => "is not a name",
    };
    Err(Refusal::failed(format!("`{new}` {why}")))
}

/// What a rename must leave as it is in one program.
struct Meaning {
    /// For each mention of the old and the new word, the index of the first that refers to the same thing, and its place.
    groups: Vec<(usize, String)>,
    errors: usize,
}

impl Meaning {
    fn of(document: &mut Document, words: [&str; 2]) -> Self {
        let (mentions, mut first) = (document.mentions(&words), FxHashMap::default());
        let group = |(index, mention): (usize, &Mention)| {
            (*first.entry(mention.subject).or_insert(index), spelt(document, mention.place))
        };
        let groups = mentions.iter().enumerate().map(group).collect();
        Self { groups, errors: document.problems().filter(|own| !own.1.kind.is_warning()).count() }
    }
}

/// A place, for a message: `line 3 of lib.rsub`.
fn spelt(document: &Document, place: Place) -> String {
    let source = &document.engine.reader.sources[place.source];
    format!(
        "line {} of {}",
        source.line_of(place.span.start),
        Path::new(&source.name).file_name().unwrap_or_default().display()
    )
}

/// Checks that a program means the same with `texts` in place of its files.
fn try_in(
    workspace: &mut Workspace,
    main: &Uri,
    found: &References,
    new: &str,
    texts: &BTreeMap<Uri, String>,
) -> Result<(), Refusal> {
    let (old, is_local) = (&*found.word, matches!(found.first.subject, Subject::Local(..)));
    let before = with_program(workspace, main, |document, _| {
        let unread = document.unread_mention(old).filter(|_| !is_local).map(|place| spelt(document, place));
        (Meaning::of(document, [old, new]), unread, document.source().text().to_owned())
    })?;
    let Some((before, unread, text)) = before else { return Ok(()) };
    if let Some(place) = unread {
        return Err(Refusal::failed(format!(
            "`{old}` stands at {place}, in a command or a syntax error, where it cannot be renamed"
        )));
    }
    let (text, files) =
        (texts.get(main).cloned().unwrap_or(text), &mut Renamed { buffers: &mut workspace.buffers, texts });
    let after =
        Meaning::of(&mut Document::checked(main.path(), text, files, &workspace.interrupt), [old, new]);
    let changed = before.groups.iter().zip(&after.groups).find(|(before, after)| before.0 != after.0);
    match changed {
        _ if before.groups.len() != after.groups.len() => {
            Err(Refusal::failed(format!("renaming `{old}` to `{new}` would cause a syntax error")))
        }
        Some(((_, place), _)) => Err(Refusal::failed(format!(
            "renaming `{old}` to `{new}` would capture a name: the `{new}` at {place} would mean something else"
        ))),
        None if after.errors != before.errors => Err(Refusal::failed(format!(
            "renaming `{old}` to `{new}` would change which statements have errors"
        ))),
        None => Ok(()),
    }
}

/// The files as a rename would leave them.
struct Renamed<'a> {
    buffers: &'a mut Buffers,
    texts: &'a BTreeMap<Uri, String>,
}

impl Files for Renamed<'_> {
    fn read(&mut self, path: &Path) -> Result<String, FileError> {
        self.texts.get(&self.buffers.uri(path)).cloned().map_or_else(|| self.buffers.read(path), Ok)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.buffers.identity(path)
    }

    fn home(&self) -> Option<PathBuf> {
        self.buffers.home()
    }
}
