//! Shows paragraphs of the manual in a terminal, for `:tour` and `:help`.
//!
//! It knows only the Markdown that the tutorial and the glossary use: code spans, and emphasis by stars.
//! The stars are dropped, so `**Exercise.** Try it` becomes `Exercise. Try it`. Code keeps its backquotes, as it
//! does in messages.

use unicode_width::UnicodeWidthStr;

use super::style::Style;
use super::wrap::wrap_words;

/// Stands for a space inside code while a paragraph is wrapped, so that no line ends there.
const GLUE: &str = "\u{a0}";

/// The width of prose: that of the terminal, but no more than is easy to read.
pub fn width(style: Style) -> usize {
    style.width.unwrap_or(80).clamp(30, 80)
}

/// The wrapped lines of some paragraphs, with a blank line between one paragraph and the next.
pub fn paragraphs(markdown: &str, style: Style) -> String {
    let wrapped = markdown.trim().split("\n\n").map(|paragraph| {
        let lines = wrap_words(&without_markup(&paragraph.replace('\n', " "), style), width(style));
        lines.join("\n").replace(GLUE, " ") + "\n"
    });
    wrapped.collect::<Vec<_>>().join("\n")
}

/// Drops the `*` of emphasis, and spells symbols in ASCII if the style asks for that. The spaces inside a short
/// span of code become [`GLUE`], so that no line is broken there.
fn without_markup(mut rest: &str, style: Style) -> String {
    let spell = |text: &str| style.spell_solver(&text.replace('Γ', style.context()));
    let mut out = String::new();
    while let Some(start) = rest.find('`') {
        let fence = if rest[start..].starts_with("``") { "``" } else { "`" };
        let Some((code, after)) = rest[start + fence.len()..].split_once(fence) else { break };
        let code = spell(code.trim());
        // Long code may be broken, or it would leave the line before it nearly empty.
        let space = if code.width() <= width(style) * 2 / 3 { GLUE } else { " " };
        out += &format!("{}`{}`", spell(&rest[..start].replace('*', "")), code.replace(' ', space));
        rest = after;
    }
    out + &spell(&rest.replace('*', ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_dropped_and_code_is_kept_whole() {
        let style = Style { width: Some(30), ascii: true, ..Style::default() };
        let text = "**Try** a *pair*, of the\ntype `α * ⊤`.\n\nOr ``[`A: int]``.";
        let shown = "Try a pair, of the type\n`alpha * top`.\n\nOr `[`A: int]`.\n";
        assert_eq!(paragraphs(text, style), shown);
    }
}
