//! The commands that ask about a part: `:type x in f`, `:bounds x in f`, and `:why`.

use super::argument::Argument;
use super::host::{Done, Refused};
use super::state::Driver;
use super::stepper::show_bounds;
use crate::present::short::TypeForm;
use crate::render::report;
use crate::session::Query;
use crate::syntax::diagnostic::quote;
use crate::syntax::part::Part;
use crate::syntax::source::Span;
use crate::syntax::term::Statement;

/// A name that is bound inside a statement.
pub struct Local {
    name: String,
    query: Query,
    statement: Statement,
    part: Part,
}

/// Splits `WORD in NAME`, and finds that definition. A lone word is about the last query.
fn about<'a>(driver: &mut Driver<'_>, line: &'a str) -> Result<Option<(&'a str, Query)>, Refused> {
    Ok(match line.split_whitespace().collect::<Vec<_>>()[..] {
        [word] => driver.last.map(|query| (word, query)),
        [word, "in", name] => {
            let binding = driver
                .engine
                .find(name)
                .ok_or_else(|| Refused::Message(format!("{} is not defined", quote(name))))?;
            Some((word, Query::of(&driver.engine.environment[binding])))
        }
        _ => None,
    })
}

pub fn local(driver: &mut Driver<'_>, line: &str) -> Result<Option<Local>, Refused> {
    let Some((name, query)) = about(driver, line)? else { return Ok(None) };
    let statement = driver.engine.reread(query)?;
    match Part::named(&statement.tree, name, &driver.engine.reader.names) {
        Some(part) => Ok(Some(Local { name: name.into(), query, statement, part })),
        None if line.trim() == name => Ok(None),
        None => Err(Refused::Message(format!("that definition binds no {}", quote(name)))),
    }
}

impl Local {
    fn print_type(&self, driver: &mut Driver<'_>) -> Done {
        let Some(found) =
            driver.engine.type_of_part(self.query.moment, &self.statement, self.part, TypeForm::Principal)
        else {
            return Err(Refused::Message(format!(
                "{} has no type, as its statement has none",
                quote(&self.name)
            )));
        };
        driver.last = Some(self.query);
        driver.console.result(&self.name, &found.ty, None);
        found.within.inspect(|whole| driver.console.say(&format!("  where the whole is {whole}")));
        Ok(())
    }

    /// The history of each variable that the trace gives the name.
    pub fn bounds(&self, driver: &mut Driver<'_>) -> Done {
        let (recording, _) = driver.engine.trace(self.query)?;
        let before = Span { end: self.part.span(&self.statement.tree).start, ..self.query.place.span };
        let start = driver.engine.reader.text(before.of(self.query.place.source)).chars().count();
        let mut binders = recording.steps.iter().flat_map(|step| &step.binds);
        let told = binders.find(|own| own.name == self.name && own.span.is_none_or(|span| span.0 == start));
        // The bounds of an ill-typed statement are still worth seeing.
        self.print_type(driver).unwrap_or(());
        driver.last = Some(self.query);
        let told =
            told.ok_or_else(|| Refused::Message(format!("the trace does not reach {}", quote(&self.name))))?;
        driver.console.print(
            &(driver.console.style.spell_solver(&format!("in the trace, {} : {}", told.name, told.text))
                + "\n"),
        );
        for variable in recording.types.variables([told.ty].into_iter()) {
            driver.console.print(&show_bounds(&recording, usize::MAX, &[variable], driver.console.style)?);
        }
        Ok(())
    }
}

/// A name that means nothing at the top level may be a local of the last statement.
pub fn type_of(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let name = argument.statement.as_ref().and_then(Statement::bare_name);
    let word = name.map(|name| driver.engine.reader.names.of_name(name).to_owned());
    let line = word.filter(|word| driver.engine.find(word).is_none()).unwrap_or(argument.words.concat());
    if let Some(local) = local(driver, &line)? {
        return local.print_type(driver);
    }
    let typed = driver.infer(&argument.statement.ok_or(Refused::Usage)?)?;
    driver.print_results(&typed, TypeForm::Principal);
    Ok(())
}

pub fn why(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let marks = if let Some(line) = argument.words.first() {
        let (word, query) = about(driver, line)?.ok_or(Refused::Usage)?;
        let marks = Some(driver.engine.origins(query, word)?).filter(|marks| !marks.is_empty());
        marks.ok_or_else(|| {
            Refused::Message(format!("{} is no field, tag or constructor of that type", quote(word)))
        })?
    } else if let Some(explanation) =
        driver.last_error.map(|query| driver.engine.why(query)).transpose()?.flatten()
    {
        driver.console.say(&explanation.problem.message);
        if explanation.path.is_empty() { explanation.problem.marks } else { explanation.path }
    } else {
        driver.console.say("there has been no type error to explain");
        return Ok(());
    };
    driver.console.print(&report::path(&marks, &driver.engine.reader.sources, driver.console.style));
    Ok(())
}
