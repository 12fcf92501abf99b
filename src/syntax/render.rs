//! A diagnostic for a terminal: the message, the source line with a caret, and the hint.

use annotate_snippets::{Level, Renderer, Snippet};

use crate::error::{Diagnostic, Place, Severity};

/// The characters of a long line that are shown on either side of the place.
const CONTEXT: usize = 100;

impl Diagnostic {
    /// The diagnostic as a compiler would print it, on several lines, with ANSI colours if `colour` is set.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::Error } else { Level::Warning };
        let excerpt =
            self.place.as_ref().zip(self.source_line.as_deref()).map(|(place, line)| Excerpt::new(place, line));
        let place_as_text = self.place.as_ref().map(|place| format!("at {place}"));
        let mut message = level.title(&self.message).id(self.code);
        if let (Some(place), Some(excerpt)) = (&self.place, &excerpt) {
            let snippet = Snippet::source(&excerpt.text).line_start(place.line as usize);
            let snippet = snippet.annotation(level.span(excerpt.marked.clone()));
            message = message.snippet(if excerpt.starts_the_line { snippet.origin(&place.file) } else { snippet });
        }
        // The renderer counts the column itself, and so cannot name the place within a line that was cut.
        if let Some(place) = place_as_text.as_deref().filter(|_| excerpt.as_ref().is_none_or(|it| !it.starts_the_line))
        {
            message = message.footer(Level::Note.title(place));
        }
        message = message.footers(self.hint.iter().map(|hint| Level::Help.title(hint)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(8 * CONTEXT).render(message).to_string()
    }
}

struct Excerpt {
    text: String,
    marked: std::ops::Range<usize>,
    starts_the_line: bool,
}

impl Excerpt {
    fn new(place: &Place, line: &str) -> Self {
        let column = place.column.saturating_sub(1) as usize;
        let skipped = column.saturating_sub(CONTEXT);
        let visible = |character: char| if character.is_control() { ' ' } else { character };
        let mut text: String = line.chars().skip(skipped).take(2 * CONTEXT).map(visible).collect();
        // A caret after the end of the line needs something to stand under.
        if text.chars().count() <= column - skipped {
            text.push(' ');
        }
        let offset = |characters: usize| text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at);
        let start = offset(column - skipped).min(text.len() - 1);
        let marked = start..offset(column - skipped + place.length.max(1) as usize);
        Self { text, marked, starts_the_line: skipped == 0 }
    }
}
