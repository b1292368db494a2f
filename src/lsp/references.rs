//! Finds all the references to a name, across the programs that share its file.
//!
//! `lib.rsub` may be part of several [programs](super::programs), and renaming one of its
//! names must change them all. So each program gives the mentions of the word, grouped by what they refer to. Two groups
//! that have a place in common are about the same thing, and are joined.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use lsp_types::DocumentHighlightKind;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::buffers::{Buffers, Location};
use super::client::{Answer, Refusal};
use super::places::Encoding;
use super::programs::{main_files, with_program};
use super::uri::Uri;
use super::view::View;
use super::workspace::Workspace;
use crate::document::Document;
use crate::document::mentions::Mention;
use crate::document::words::Subject;
use crate::driver::host::Files;
use crate::syntax::source::{Source, Span};

/// A mention's file, its first byte there, and whether it defines. The `x` of `let* x in` is two mentions.
type Start = (Uri, u32, bool);
type Group = BTreeMap<Start, (Mention, Arc<Source>)>;

pub struct References {
    pub word: String,
    /// The mention at the cursor.
    pub first: Mention,
    pub all: Group,
    /// The main file of each program that has one of them.
    pub programs: Vec<Uri>,
}

pub fn highlights(view: &mut View<'_>, params: &Value) -> Answer {
    let Some(first) = view.document.mention_at(view.offset(&params["position"])?) else {
        return Ok(Value::Null);
    };
    let word = view.document.word(first.subject).to_owned();
    let same = view.document.mentions(&[&word]).into_iter();
    let same = same.filter(|own| own.subject == first.subject && own.place.source == first.place.source);
    let kind =
        |own: Mention| if own.defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
    let sorted: BTreeMap<_, _> = same.map(|own| (own.place.span.start, own)).collect();
    Ok(sorted
        .into_values()
        .map(|own| json!({"range": view.range(own.place.span), "kind": kind(own)}))
        .collect())
}

pub fn references(workspace: &mut Workspace, params: &Value) -> Answer {
    let Some(found) = find(workspace, params)? else { return Ok(Value::Null) };
    let wanted = found
        .all
        .iter()
        .filter(|(_, (mention, _))| !mention.defines || params["context"]["includeDeclaration"] != false);
    let encoding = workspace.client.encoding;
    Ok(json!(
        wanted
            .map(|(start, (mention, source))| location(&start.0, source, mention.place.span, encoding))
            .collect::<Vec<_>>()
    ))
}

pub fn location(uri: &Uri, source: &Source, span: Span, encoding: Encoding) -> Location {
    Location { uri: uri.clone(), range: encoding.range(source, span) }
}

/// The references to what stands at a request's position.
pub fn find(workspace: &mut Workspace, params: &Value) -> Result<Option<References>, Refusal> {
    let uri: Uri = Uri::of_request(params)?;
    let view = workspace.view(&uri)?;
    let Some(first) = view.document.mention_at(view.offset(&params["position"])?) else { return Ok(None) };
    let word = view.document.word(first.subject).to_owned();
    let mut groups = groups(&uri, view.document, view.buffers, &word);
    let mut all = groups.remove(&first.subject).unwrap_or_default();
    let mut programs = vec![uri.clone()];
    if matches!(first.subject, Subject::Local(..)) {
        return Ok(Some(References { word, first, all, programs }));
    }

    let mut others: Vec<(Uri, Group)> = groups.into_values().map(|group| (uri.clone(), group)).collect();
    for main in main_files(workspace, &uri) {
        let found = with_program(workspace, &main, |document, buffers| {
            self::groups(&main, document, buffers, &word)
        })?;
        others.extend(found.into_iter().flat_map(FxHashMap::into_values).map(|group| (main.clone(), group)));
    }
    // The editor may have one file open under two names, through a link.
    let mut files = BTreeMap::new();
    let mut on_disk = |(uri, offset, defines): &Start| {
        let real = || {
            if uri.is_file() { Uri::of_file(&workspace.buffers.identity(&uri.path())) } else { uri.clone() }
        };
        (files.entry(uri.clone()).or_insert_with(real).clone(), *offset, *defines)
    };
    let mut starts: BTreeSet<Start> = all.keys().map(&mut on_disk).collect();
    while let Some(index) =
        others.iter().position(|other| other.1.keys().any(|start| starts.contains(&on_disk(start))))
    {
        let (main, group) = others.swap_remove(index);
        programs.extend((!programs.contains(&main)).then_some(main));
        starts.extend(group.keys().map(&mut on_disk));
        all.extend(group);
    }
    Ok(Some(References { word, first, all, programs }))
}

/// The mentions of a word in one program, by what they refer to.
fn groups(main: &Uri, document: &mut Document, buffers: &Buffers, word: &str) -> FxHashMap<Subject, Group> {
    let (mut groups, mut uris) = (FxHashMap::<_, Group>::default(), FxHashMap::default());
    for mention in document.mentions(&[word]) {
        let id = mention.place.source;
        if let Some(uri) = uris.entry(id).or_insert_with(|| buffers.source_uri(main, document, id)) {
            let source = Arc::clone(&document.engine.reader.sources[id]);
            groups
                .entry(mention.subject)
                .or_default()
                .insert((uri.clone(), mention.place.span.start, mention.defines), (mention, source));
        }
    }
    groups
}
