//! Traces and derivations as LaTeX.
//!
//! An export is a whole document. Its body is a fragment that defines its own macros, so it can be pasted into a
//! paper. The type is 8 pt, and 7 pt in subscripts and the names of rules. Nothing is ever scaled.

mod listing;
mod math;
mod rules;
mod text;
mod tree;
mod width;

pub use self::listing::trace;
pub use self::rules::Rules;
pub use self::tree::derivations;
pub use self::width::{BadWidth, Width};

pub const HEADER: &str = "% rowsub export.";

/// `\rssub` is a subscript, which TeX itself would set in 6 pt. Its font is a little over 7 pt, so that it is
/// still 7 pt when a publisher measures it in PDF's points, which are slightly larger than TeX's.
const COMMON: &str = r"\par\normalfont\fontsize{8}{10}\selectfont\frenchspacing
\parindent=0pt \parskip=0pt \lineskip=0pt \leftskip=0pt \rightskip=0pt plus 1fil \parfillskip=0pt plus 1fil
\font\rssmall=cmr7 at 7.1pt \def\rssub#1{\lower1.5pt\hbox{\rssmall#1}}
\def\rstypewriter{\fontencoding{OT1}\fontfamily{cmtt}\selectfont}";

/// With no width, the figure takes that of the line that it is pasted into.
fn document(package: Option<&str>, width: Option<Width>, macros: &str, body: &str) -> String {
    let package = package.map(|name| format!("\\usepackage{{{name}}}\n")).unwrap_or_default();
    let page = width.map(|width| {
        format!("\\textwidth={width} \\oddsidemargin=0pt \\pdfpagewidth=\\dimexpr\\textwidth+2in\\relax\n")
    });
    let line = width.map(|width| format!("\\hsize={width} \\linewidth=\\hsize\n"));
    format!(
        "{HEADER} All from \\begingroup to \\endgroup can be pasted into a paper.\n\
         \\documentclass{{article}}\n{package}{}\\pagestyle{{empty}}\n\\begin{{document}}\n\
         \\begingroup\n{COMMON}\n{}{macros}\n{body}\\endgroup\n\\end{{document}}\n",
        page.unwrap_or_default(),
        line.unwrap_or_default(),
    )
}
