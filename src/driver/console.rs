//! The front end's output, with the colour, spelling and width that it was asked for.

use super::host::Output;
use crate::render::style::{Style, Tone};
use crate::render::{layout, report};

pub struct Console<'a> {
    pub output: &'a mut dyn Output,
    pub style: Style,
    pub error_style: Style,
}

impl<'a> Console<'a> {
    pub fn plain(output: &'a mut dyn Output) -> Self {
        Self { output, style: Style::default(), error_style: Style::default() }
    }

    pub fn print(&mut self, text: &str) {
        self.output.print(text);
    }

    /// Prints one sentence as a command's answer.
    pub fn say(&mut self, sentence: &str) {
        self.print(&format!("{}\n", self.style.spell(sentence)));
    }

    /// `name : type`, or `name : type = value`.
    pub fn result(&mut self, name: &str, ty: &str, value: Option<&String>) {
        let style = self.style;
        let ty = if style.ascii { style.spell(ty) } else { ty.into() };
        let value = value.map(|value| style.spell(value));
        if style.color || style.width.is_some() {
            let line = layout::binding(name, &ty, value.as_deref(), style.width.unwrap_or(usize::MAX));
            let rest = style.highlight(line.get(name.len()..).unwrap_or_default());
            return self.print(&format!("{}{rest}\n", style.paint(Tone::Strong, name)));
        }
        [name, " : ", &ty]
            .into_iter()
            .chain(value.iter().flat_map(|value| [" = ", value]))
            .chain(["\n"])
            .for_each(|piece| self.print(piece));
    }

    /// `type name = body`
    pub fn declaration(&mut self, text: &str) {
        let line = layout::declaration(&self.style.spell(text), self.style.width.unwrap_or(usize::MAX));
        self.print(&format!("{}\n", self.style.highlight(&line)));
    }

    pub fn warn(&mut self, text: &str) {
        self.output.warn(text);
    }

    pub fn error(&mut self, message: &str) {
        self.warn(&report::error(message, self.error_style));
    }

    pub fn note(&mut self, message: &str) {
        self.warn(&format!("{}\n", self.error_style.paint(Tone::Faint, &self.error_style.spell(message))));
    }
}
