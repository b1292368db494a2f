//! The one table of commands. Help, completion and prefixes are all read from it.

use std::path::PathBuf;

use super::argument::Argument;
pub use super::argument::Takes;
use super::host::{Done, Refused};
use super::state::Driver;
use super::{actions, questions, settings, topics, tour, tracing};
use crate::render::prose;
use crate::render::style::{Style, Tone};
use crate::render::wrap::wrap_words;
use crate::syntax::diagnostic::{listed, quote};
use crate::syntax::names::nearest;
use crate::syntax::token::Token;

pub struct Command {
    pub name: &'static str,
    pub arguments: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    pub example: &'static str,
    pub takes: Takes,
    pub(super) action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Run(fn(&mut Driver<'_>, Argument) -> Done),
    /// It chooses files, which the loop then loads.
    Load(fn(&mut Driver<'_>, Argument) -> Result<Vec<PathBuf>, Refused>),
}

const TERM: Takes = Takes::Statement { is_word: |_, _, _| false };

pub static COMMANDS: [Command; 21] = [
    Command {
        name: "type",
        arguments: "TERM",
        summary: "print a term's principal type, and bind nothing",
        details: "This is always the principal type, and never a short form. \
                  `:type x in f` gives the type of a name that is bound inside f's definition, with the \
                  variables of f's type. Without `in f` it looks in the last statement.",
        example: ":type fun r -> r with {y = 1}",
        takes: Takes::StatementOrLocal,
        action: Action::Run(questions::type_of),
    },
    Command {
        name: "eval",
        arguments: "TERM",
        summary: "print a term's type and its value",
        details: "Evaluation is call-by-need. `:set eval on` does this for every statement; `:set steps \
                  N` changes the step budget.",
        example: ":eval let rec ones = {head = 1; tail = ones} in ones.tail.head",
        takes: TERM,
        action: Action::Run(actions::eval),
    },
    Command {
        name: "raw",
        arguments: "TERM",
        summary: "print a term's type before simplification",
        details: "Each variable is shown joined with its lower bounds in outputs, and met with its upper \
                  bounds in inputs.",
        example: ":raw fun r -> (r with {y = 1}).x",
        takes: TERM,
        action: Action::Run(actions::raw),
    },
    Command {
        name: "sub",
        arguments: "A <= B",
        summary: "ask whether type A is at least as general as B",
        details: "The answer is `yes`, or `no: ` and the place where it fails.",
        example: ":sub 'a -> 'a <= int -> int",
        takes: Takes::Comparison(Token::LessEq),
        action: Action::Run(|driver, argument| actions::compare(driver, &argument, false)),
    },
    Command {
        name: "equiv",
        arguments: "A == B",
        summary: "ask whether two types are equivalent",
        details: "Each must be at least as general as the other.",
        example: ":equiv 'a -> 'b -> 'a | 'b == 'a -> 'a -> 'a",
        takes: Takes::Comparison(Token::EqEq),
        action: Action::Run(|driver, argument| actions::compare(driver, &argument, true)),
    },
    Command {
        name: "assume",
        arguments: "NAME : TYPE",
        summary: "add a constant of a given type",
        details: "It has no value, so a term that needs it cannot be evaluated.",
        example: ":assume length : string -> int",
        takes: Takes::Assumption,
        action: Action::Run(actions::assume),
    },
    Command {
        name: "why",
        arguments: "[PART [in NAME]]",
        summary: "explain the last error, or a part of a type",
        details: "With no argument, it shows the whole path of the value in the last type error. PART is a \
                  field, a tag, or a constructor such as int, list, * or ->. Given one, it shows the terms that put \
                  PART into the type of NAME, or of the last statement.",
        example: ":why",
        takes: Takes::Line,
        action: Action::Run(questions::why),
    },
    Command {
        name: "trace",
        arguments: "[TERM | on | off]",
        summary: "show how a term, or the last one, is typed",
        details: "Before the term, `--figure` shows fewer steps, `--full` shows more, and `--unfolded` hides \
                  nothing of a long trace. `on` traces every statement. `--only WHAT` keeps the steps that a \
                  variable, a label, a quoted subterm or `clash` depends on. A bare name stands for its \
                  definition. A traced `let` is bound as usual.",
        example: ":trace --figure (fun r -> r.x) {x = 1}",
        takes: Takes::Statement { is_word: tracing::is_trace_option },
        action: Action::Run(tracing::trace),
    },
    Command {
        name: "step",
        arguments: "[TERM]",
        summary: "walk through a trace, forwards and back",
        details: "Inside, `help` lists the stepper's commands and `quit` leaves it. `--only` is as for `:trace`.",
        example: ":step (fun r -> r with {y = 2}) {x = 1}",
        takes: Takes::Statement { is_word: tracing::is_slice_option },
        action: Action::Run(tracing::step),
    },
    Command {
        name: "bounds",
        arguments: "[TERM | VARIABLE]",
        summary: "list the solver's variables and their bounds",
        details: "With no argument it is about the last term that was typed. It also takes a term, the name of \
                  a definition, or `x in f` for a name that is bound inside f. Given a variable, such as alpha, \
                  theta1 or rho2, it tells where each of its bounds came from. `--dot` gives a Graphviz graph.",
        example: ":bounds choose --dot",
        takes: Takes::Line,
        action: Action::Run(tracing::bounds),
    },
    Command {
        name: "derive",
        arguments: "[TERM]",
        summary: "show a typing derivation",
        details: "Each conclusion comes first, and its premises are indented under it.",
        example: ":derive (fun r -> r with {y = 2}) {x = 1}",
        takes: TERM,
        action: Action::Run(tracing::derive),
    },
    Command {
        name: "export",
        arguments: "FORMAT FILE [TERM]",
        summary: "write a trace or a derivation to a file",
        details: "FORMAT is json, latex, html, text or dot for the trace. It is derivation for the derivation \
                  in LaTeX, or mathpartir for the same with that package. Without a term, it exports the last one \
                  that was typed. Before FORMAT, `--width 12cm` sets the width of a LaTeX figure, and `--force` \
                  replaces a file that rowsub did not write.",
        example: ":export html trace.html fun r -> r.x",
        takes: Takes::Statement { is_word: tracing::is_export_word },
        action: Action::Run(tracing::export),
    },
    Command {
        name: "env",
        arguments: "",
        summary: "list the bindings",
        details: "",
        example: ":env",
        takes: Takes::Line,
        action: Action::Run(actions::env),
    },
    Command {
        name: "load",
        arguments: "FILE",
        summary: "read a file's statements",
        details: "It goes on after an error. A failed definition is not kept, and nor is any that depends on it.",
        example: ":load session.rsub",
        takes: Takes::Path,
        action: Action::Load(actions::load),
    },
    Command {
        name: "reload",
        arguments: "",
        summary: "read the last loaded file again",
        details: "What the file defined before is forgotten; all else stays.",
        example: ":reload",
        takes: Takes::Line,
        action: Action::Load(actions::reload),
    },
    Command {
        name: "save",
        arguments: "FILE",
        summary: "write the session as source, for :load",
        details: "`--force` before FILE replaces a file that rowsub did not write, or that was edited.",
        example: ":save session.rsub",
        takes: Takes::Path,
        action: Action::Run(actions::save),
    },
    Command {
        name: "reset",
        arguments: "",
        summary: "forget every binding",
        details: "",
        example: ":reset",
        takes: Takes::Line,
        action: Action::Run(actions::reset),
    },
    Command {
        name: "set",
        arguments: "[NAME [VALUE]]",
        summary: "show or change the settings",
        details: "",
        example: ":set eval on",
        takes: Takes::Line,
        action: Action::Run(settings::set),
    },
    Command {
        name: "tour",
        arguments: "[STEP | answer]",
        summary: "read the tutorial, one step at a time",
        details: "`:tour` shows the next step and runs its examples, and `:tour 5` goes to step 5. \
                  `:tour answer` answers the last exercise. The examples run in a session of their own. \
                  Their definitions are then made in yours, as if you had typed them. One is left out if \
                  you have defined that name, or have redefined something so that it fails.",
        example: ":tour 2",
        takes: Takes::Line,
        action: Action::Run(tour::tour),
    },
    Command {
        name: "help",
        arguments: "[COMMAND | WORD]",
        summary: "list the commands, or explain a word",
        details: "Any unique prefix of a command's name will do. `:help glossary` lists the words.",
        example: ":help trace",
        takes: Takes::Line,
        action: Action::Run(help),
    },
    Command {
        name: "quit",
        arguments: "",
        summary: "leave; so does Ctrl-D",
        details: "",
        example: ":quit",
        takes: Takes::Line,
        action: Action::Run(actions::quit),
    },
];

/// Why a word names no command.
pub struct NoCommand {
    pub message: String,
    pub help: String,
    /// The commands that the help suggests.
    pub near: Vec<&'static str>,
}

/// The command that `word` is, or is a unique prefix of.
pub fn find(word: &str) -> Result<&'static Command, NoCommand> {
    // As in GHCi, two letters stand for the commonest of their commands.
    let word = [("?", "help"), ("t", "type"), ("r", "reload")]
        .iter()
        .find(|short| short.0 == word)
        .map_or(word, |short| short.1);
    let matching: Vec<&Command> =
        COMMANDS.iter().filter(|command| !word.is_empty() && command.name.starts_with(word)).collect();
    let typed = quote(&format!(":{word}"));
    match matching[..] {
        [only] => Ok(only),
        [] => {
            let near = nearest(word, COMMANDS.iter().map(|command| command.name))
                .or((word == "exit").then_some("quit"));
            let help =
                near.map_or("`:help` lists the commands".into(), |near| format!("did you mean `:{near}`?"));
            Err(NoCommand {
                message: format!("unknown command {typed}"),
                help,
                near: near.into_iter().collect(),
            })
        }
        _ => {
            let names: Vec<String> = matching.iter().map(|command| format!("`:{}`", command.name)).collect();
            Err(NoCommand {
                message: format!("the command {typed} is ambiguous"),
                help: format!("did you mean {}?", listed(&names, "or")),
                near: matching.iter().map(|command| command.name).collect(),
            })
        }
    }
}

impl Command {
    pub fn usage(&self) -> String {
        format!(":{} {}", self.name, self.arguments).trim_end().into()
    }

    fn help(&self, style: Style) -> String {
        let text = format!("{}{}. {}", self.summary[..1].to_uppercase(), &self.summary[1..], self.details);
        let lines = wrap_words(&style.spell(text.trim_end()), prose::width(style) - 2).join("\n  ");
        format!("{}\n  {lines}\nExample:\n  {}\n", style.paint(Tone::Action, &self.usage()), self.example)
    }

    /// Whether the statements after it may need it to have run.
    pub(super) fn changes_environment(&self) -> bool {
        matches!(self.name, "assume" | "load" | "reset")
    }
}

fn help(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let style = driver.console.style;
    let text = match argument.words.first() {
        None => list_of_commands(style),
        // `:help trace` shows both the command and the word, while `:help :trace` shows only the command.
        Some(word) => match (find(word.trim_start_matches(':')), topics::explain(word, style)) {
            (Ok(command), Some(topic)) if command.name == word => format!("{}\n{topic}", command.help(style)),
            (_, Some(topic)) => topic,
            (Ok(command), None) => command.help(style),
            (Err(no_command), None) => return Err(no_help(word, no_command)),
        },
    };
    driver.console.print(&text);
    Ok(())
}

fn list_of_commands(style: Style) -> String {
    let lines = COMMANDS.iter().map(|command| {
        format!("  {} {}\n", style.paint(Tone::Action, &format!("{:<27}", command.usage())), command.summary)
    });
    format!(
        "Type a term to see its type, or `let name = term` to bind it.\nThe last term is `it`.\n\n{}\n\
         `:help COMMAND` gives an example. `:help syntax` shows the language, and\n\
         `:help prelude` its functions. `:help subtyping` explains a word or a symbol,\n\
         and `:help glossary` lists the words.\n",
        lines.collect::<String>()
    )
}

fn no_help(word: &str, NoCommand { message, help, near }: NoCommand) -> Refused {
    if word.starts_with(':') || near.len() > 1 {
        return Refused::Message(format!("{message}; {help}"));
    }
    let help = match nearest(word, COMMANDS.iter().map(|command| command.name).chain(topics::names())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`:help` lists the commands, and `:help glossary` the words".into(),
    };
    Refused::Message(format!("there is no help on {}; {help}", quote(word)))
}
