//! The command line, as clap reads it.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};

use crate::driver::export::{Options, TraceFormat, check_width};
use crate::driver::host::Refused;
use crate::eval::Budget;
use crate::render::latex::Width;
use crate::render::listing::View;
use crate::render::style::Style;
use crate::trace::recording::Detail;

/// Infers principal types for a language with subtyping, extensible records and open variants.
///
/// With no command it loads the files and then reads statements: at a prompt, or from a pipe.
#[derive(Debug, Parser)]
#[command(
    name = "rowsub",
    version,
    after_help = "Exit status: 0 if all is well, 1 if some input was in error, 2 for a bad call or an unreadable file."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Files to load first
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Run TEXT as if it had been piped in
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// When to use colour; `auto` respects NO_COLOR and TERM=dumb
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Print `|`, `&`, `top`, `bot` and `<=` for the symbols
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Report warnings as errors
    #[arg(long, global = true, conflicts_with = "no_warnings")]
    pub deny_warnings: bool,
    /// Report no warnings
    #[arg(long, global = true)]
    pub no_warnings: bool,
    /// Report the time spent parsing, inferring and printing, and the peak memory
    #[arg(long, global = true)]
    pub timings: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Type each statement of some files, going on after errors
    Check(Check),
    /// Type each statement, then print its value
    Run {
        #[command(flatten)]
        program: Program,
        /// The step budget of each statement
        #[arg(long, value_name = "N", default_value_t = Budget::default().steps)]
        steps: u64,
        /// How many records deep a value is printed
        #[arg(long, value_name = "N", default_value_t = Budget::default().depth)]
        depth: usize,
        #[arg(long, default_value = "text")]
        format: CheckFormat,
    },
    /// Show how each statement is typed
    Trace {
        #[command(flatten)]
        program: Program,
        #[command(flatten)]
        showing: Showing,
    },
    /// Show each statement's typing derivation
    Derive {
        #[command(flatten)]
        program: Program,
        #[arg(long, default_value = "text")]
        format: DerivationFormat,
        #[command(flatten)]
        figure: Figure,
    },
    /// Show or step through a JSON trace, with no inference
    Replay {
        /// What `rowsub trace --format json` or `:export json` wrote
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
        /// Walk through it with the stepper
        #[arg(long, conflicts_with = "format")]
        step: bool,
        #[command(flatten)]
        showing: Showing,
    },
    /// Be a language server, on standard input and output
    #[cfg(feature = "lsp")]
    Lsp {
        /// Some editors say this; there is no other way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Check {
    /// The files, which share one environment; `-` is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
    /// Check again whenever a file changes
    #[arg(long)]
    pub watch: bool,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub struct Program {
    /// The program; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The program's text, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

#[derive(Debug, Args)]
pub struct Showing {
    #[arg(long, default_value = "text")]
    pub format: TraceFormat,
    /// How much to show
    #[arg(long, default_value = "normal")]
    pub detail: Detail,
    /// Fold a listing that is longer than this; 0 for never
    #[arg(long, value_name = "LINES", default_value_t = View::default().fold)]
    pub fold: usize,
    /// Keep only the steps that a variable, a label, a subterm or `clash` depends on; `all` hides none
    #[arg(long, value_name = "WHAT")]
    pub only: Option<String>,
    #[command(flatten)]
    pub figure: Figure,
}

#[derive(Debug, Args)]
pub struct Figure {
    /// The width of a LaTeX figure, such as 395pt, 12cm, column or page. Without it, the figure adapts to its line
    #[arg(long, value_name = "LENGTH")]
    pub width: Option<Width>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DerivationFormat {
    /// Each conclusion, with its premises indented below it
    Text,
    /// One object for each statement
    Json,
    /// A tree for pdflatex, which needs no package
    Latex,
    /// The same tree, drawn by the LaTeX package mathpartir
    Mathpartir,
}

/// Lets clap read an enum of the core from its table of names and meanings.
macro_rules! choices {
    ($choice:ty, $all:expr) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &$all
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let (_, name, meaning) = Self::ALL.into_iter().find(|entry| entry.0 == *self)?;
                Some(PossibleValue::new(name).help(meaning))
            }
        }
    };
}

choices!(Detail, [Self::Figure, Self::Normal, Self::Full]);
choices!(TraceFormat, [Self::Text, Self::Json, Self::Latex, Self::Html, Self::Dot]);

impl Showing {
    pub fn options(&self, style: Style) -> Result<Options<'_>, Refused> {
        check_width(self.figure.width, self.format == TraceFormat::Latex)?;
        let view = View { detail: self.detail, fold: self.fold };
        Ok(Options { only: self.only.as_deref(), view, width: self.figure.width, style })
    }
}
