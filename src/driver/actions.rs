//! The commands about types, the environment and files.

use std::path::PathBuf;

use super::argument::Argument;
use super::host::{Done, MayReplace, Refused};
use super::state::Driver;
use crate::infer::generalise::NamedScheme;
use crate::present::short::TypeForm;
use crate::session::{Typed, is_as_saved};
use crate::syntax::print_type::print_declaration;
use crate::syntax::reader::PRELUDE;
use crate::types::environment::{DeclaredType, Origin};

pub fn eval(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let statement = argument.statement.ok_or(Refused::Usage)?;
    let verdict = driver.infer(&statement);
    driver.conclude(&statement, verdict, true);
    Ok(())
}

pub fn raw(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let statement = argument.statement.ok_or(Refused::Usage)?;
    driver.ask(&statement);
    let typed = driver.engine.raw(&statement)?;
    driver.print_results(&typed, TypeForm::Principal);
    Ok(())
}

pub fn compare(driver: &mut Driver<'_>, argument: &Argument, both_ways: bool) -> Done {
    let verdict = driver.engine.compare(argument.comparison.as_ref().ok_or(Refused::Usage)?, both_ways)?;
    let answer = verdict.map_or_else(|reason| format!("no: {reason}"), |()| "yes".into());
    driver.console.say(&answer);
    Ok(())
}

pub fn assume(driver: &mut Driver<'_>, argument: Argument) -> Done {
    driver.statement(Ok(argument.statement.ok_or(Refused::Usage)?));
    Ok(())
}

pub fn env(driver: &mut Driver<'_>, _: Argument) -> Done {
    let (environment, names) = (&driver.engine.environment, &driver.engine.reader.names);
    let declared = environment
        .declared(environment.now())
        .filter(|own| environment[own.binding].statement.source != PRELUDE);
    let declared: Vec<String> = declared
        .map(|&DeclaredType { ref family, index, .. }| {
            print_declaration(&family.types, &family.declarations[index], index == 0, names)
        })
        .collect();
    let own = environment.visible().filter(|binding| binding.origin != Origin::Term);
    let typed = Typed {
        bindings: own
            .map(|binding| NamedScheme { name: Some(binding.name), scheme: binding.scheme.clone() })
            .collect(),
        ..Typed::default()
    };
    if typed.bindings.is_empty() && declared.is_empty() && driver.is_interactive {
        driver.console.note("no bindings yet; `:help prelude` lists the names that are built in");
    }
    declared.iter().for_each(|text| driver.console.declaration(text));
    driver.print_results(&typed, TypeForm::Short);
    Ok(())
}

pub fn load(driver: &mut Driver<'_>, argument: Argument) -> Result<Vec<PathBuf>, Refused> {
    Ok(vec![driver.path(argument.words.first().ok_or(Refused::Usage)?)])
}

pub fn reload(driver: &mut Driver<'_>, _: Argument) -> Result<Vec<PathBuf>, Refused> {
    if driver.loaded.is_empty() {
        return Err(Refused::Message("no file has been loaded yet; use `:load FILE`".into()));
    }
    // A file that has gone must not take the old definitions with it.
    driver.loaded.iter().try_for_each(|path| driver.files.read(path).map(drop))?;
    let [from, until] = driver.loaded_between;
    driver.engine.withdraw(from, |binding| binding.moment < until);
    Ok(driver.loaded.clone())
}

pub fn save(driver: &mut Driver<'_>, argument: Argument) -> Done {
    let line = argument.words.first().filter(|line| *line != "--force").ok_or(Refused::Usage)?;
    let forced = line.strip_prefix("--force ").or(line.strip_suffix(" --force"));
    let path = driver.path(forced.unwrap_or(line).trim());
    let may_replace: MayReplace<'_> = if forced.is_some() { None } else { Some(&is_as_saved) };
    let replaces = driver.files.write(&path, &driver.engine.to_source(), may_replace)?;
    driver.console.note(&format!(
        "saved the session to {}{}",
        path.display(),
        if replaces { ", replacing it" } else { "" }
    ));
    Ok(())
}

pub fn reset(driver: &mut Driver<'_>, _: Argument) -> Done {
    driver.engine.reset();
    driver.forget_queries();
    Ok(())
}

pub fn quit(driver: &mut Driver<'_>, _: Argument) -> Done {
    driver.has_quit = true;
    Ok(())
}
